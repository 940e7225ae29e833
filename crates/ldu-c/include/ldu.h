/* ldu: exact linear algebra for large integer matrices. docs/c.md is the guide.
 *
 * A pointer that is passed in must be null or valid, and is not kept unless its function says so. Null is
 * LDU_ARGUMENT, unless the function allows it. After a failure, what it would have written is unchanged.
 * Any function may be called from any thread. Only a builder, and options while they are being set, must
 * not be used by two threads at once. Rows and columns count from 0. */

#ifndef LDU_H
#define LDU_H

/* Made by cbindgen. To make it again: LDU_WRITE_HEADER=1 cargo test -p ldu-c header */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// What a call came to. `ldu_last_message` words a failure, and `ldu_last_kind` names its cause.
typedef enum ldu_status {
  // It succeeded.
  LDU_OK = 0,
  // A pointer is null, an index lies outside the matrix, or a name is unknown.
  LDU_ARGUMENT = 1,
  // A file or a number cannot be read.
  LDU_INPUT = 2,
  // The matrix or its modulus does not suit the operation, or a value does not fit its type.
  LDU_UNSUITED = 3,
  // There is no inverse.
  LDU_SINGULAR = 4,
  // There is no solution.
  LDU_INCONSISTENT = 5,
  // The work does not fit in memory.
  LDU_MEMORY = 6,
  // The work was cancelled.
  LDU_CANCELLED = 7,
  // A bug in ldu.
  LDU_INTERNAL = 8,
} ldu_status;

// What an operation gave: one or more matrices by name. A number is a 1×1 matrix, and a list is a row.
typedef struct ldu_answer ldu_answer;

// A matrix of integers of any length or of fractions, which is given entry by entry. It starts as zeros.
typedef struct ldu_builder ldu_builder;

// An immutable matrix of integers or fractions, dense or sparse, and perhaps its modulus.
typedef struct ldu_matrix ldu_matrix;

// Threads, memory, progress and cancellation. None of them changes an answer.
typedef struct ldu_options ldu_options;

// An integer as GMP holds one on a 64-bit system. It owns nothing.
//
// In: `{mpz_limbs_read(z), mpz_sgn(z) * (ptrdiff_t)mpz_size(z)}`. Out: `mpz_roinit_n(z, x.limbs, x.size)`.
typedef struct ldu_integer {
  // The magnitude, lowest limb first.
  const uint64_t *limbs;
  // The number of limbs, negated for a negative integer.
  ptrdiff_t size;
  // Where the library puts a short magnitude, and points `limbs` at it. So such a struct must not be moved.
  uint64_t word;
} ldu_integer;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Runs an operation, which is named as in the command: "det", "solve --integer", "smith --transform". `b` is the second
// matrix of "solve", "multiply" and "homology", and is otherwise null. `options` may be null. The caller owns the answer,
// which does not depend on the operands' lives.
enum ldu_status ldu_run(const char *operation,
                        const struct ldu_matrix *a,
                        const struct ldu_matrix *b,
                        const struct ldu_options *options,
                        struct ldu_answer **out);

// Lends the part with this name for as long as the answer lives. The name may be null if there is only one. The message
// for a wrong name lists the right ones.
enum ldu_status ldu_answer_get(const struct ldu_answer *answer,
                               const char *name,
                               const struct ldu_matrix **out);

// Checks an answer of "factor" against a matrix, and fails with the kind "invalid" if they do not agree. Wrong factors pass
// with a probability below 2 to the power of minus `out`. With `exact` they never do, and `out` is 0. `options` may be null.
enum ldu_status ldu_verify(const struct ldu_matrix *a,
                           const struct ldu_answer *factors,
                           bool exact,
                           const struct ldu_options *options,
                           uint32_t *out);

// Frees an answer with its parts. It may be null.
void ldu_answer_free(struct ldu_answer *answer);

// Copies a dense matrix, whose entry (i, j) is `entries[i * row_stride + j * col_stride]`. The caller owns the result.
enum ldu_status ldu_matrix_from_int64(size_t rows,
                                      size_t cols,
                                      const int64_t *entries,
                                      ptrdiff_t row_stride,
                                      ptrdiff_t col_stride,
                                      struct ldu_matrix **out);

// Copies a sparse matrix from three arrays of `count` elements. Values at one position are summed. The caller owns the
// result.
enum ldu_status ldu_matrix_from_triplets(size_t rows,
                                         size_t cols,
                                         size_t count,
                                         const size_t *row_indices,
                                         const size_t *col_indices,
                                         const int64_t *values,
                                         struct ldu_matrix **out);

// Reads a file that holds one matrix, as residues if it states a modulus. `format` is one of the command's, or null to tell
// it from the content. `ldu_matrix_warnings` says what was skipped or assumed. The caller owns the result.
enum ldu_status ldu_matrix_read(const char *path,
                                const char *format,
                                struct ldu_matrix **out);

// Gives the residues of a matrix. Operations on them work modulo this integer, and their answers have it too. `options` may
// be null. The caller owns the result.
enum ldu_status ldu_matrix_modulo(const struct ldu_matrix *matrix,
                                  const struct ldu_integer *modulus,
                                  const struct ldu_options *options,
                                  struct ldu_matrix **out);

// Gives a builder, which the caller owns until it is finished or freed.
enum ldu_status ldu_builder_new(size_t rows, size_t cols, struct ldu_builder **out);

// Adds a copy of a number to an entry. `denominator` may be null for an integer.
enum ldu_status ldu_builder_add(struct ldu_builder *builder,
                                size_t row,
                                size_t col,
                                const struct ldu_integer *numerator,
                                const struct ldu_integer *denominator);

// The same for a decimal string, such as "-3" or "5/2".
enum ldu_status ldu_builder_add_string(struct ldu_builder *builder,
                                       size_t row,
                                       size_t col,
                                       const char *value);

// Gives the matrix, which the caller owns. The builder is freed, even if this fails.
enum ldu_status ldu_builder_finish(struct ldu_builder *builder, struct ldu_matrix **out);

// Frees a builder that was not finished. It may be null.
void ldu_builder_free(struct ldu_builder *builder);

// Frees a matrix that the caller owns. It may be null.
void ldu_matrix_free(struct ldu_matrix *matrix);

// Gives the numbers of rows and of columns.
enum ldu_status ldu_matrix_shape(const struct ldu_matrix *matrix, size_t *rows, size_t *cols);

// Lends the modulus, as `ldu_matrix_get` does an entry. It is 0 if there is none.
enum ldu_status ldu_matrix_modulus(const struct ldu_matrix *matrix, struct ldu_integer *out);

// Lends what `ldu_matrix_read` skipped or assumed, a line for each, until the matrix is freed. It is mostly empty.
enum ldu_status ldu_matrix_warnings(const struct ldu_matrix *matrix,
                                    const char **out);

// Lends an entry. Its limbs lie in the matrix, or for a short number in the struct itself. So they last until the matrix is
// freed, or the struct is moved, reused or out of scope.
//
// The denominator is positive, and is shared with other
// entries, so the two may have a common factor. If `denominator` is null, it must be 1.
enum ldu_status ldu_matrix_get(const struct ldu_matrix *matrix,
                               size_t row,
                               size_t col,
                               struct ldu_integer *numerator,
                               struct ldu_integer *denominator);

// Gives an entry that is an integer and fits.
enum ldu_status ldu_matrix_get_int64(const struct ldu_matrix *matrix, size_t row, size_t col, int64_t *out);

// Gives an entry in lowest terms, such as "-5/2". The caller frees it with `ldu_string_free`.
enum ldu_status ldu_matrix_get_string(const struct ldu_matrix *matrix, size_t row, size_t col, char **out);

// Frees a string from `ldu_matrix_get_string`. It may be null.
void ldu_string_free(char *string);

// Calls `visit` for each nonzero entry, row by row, until it returns false. The two integers are as in `ldu_matrix_get`,
// but are lent only for that call.
enum ldu_status ldu_matrix_nonzeros(const struct ldu_matrix *matrix,
                                    bool (*visit)(void *data,
                                                  size_t row,
                                                  size_t col,
                                                  const struct ldu_integer *numerator,
                                                  const struct ldu_integer *denominator),
                                    void *data);

// Gives the defaults: a thread for each core, and the memory that is available. The caller owns them.
enum ldu_status ldu_options_new(struct ldu_options **out);

// Sets the most threads that an operation computes on. 0 is one for each core.
enum ldu_status ldu_options_threads(struct ldu_options *options, size_t threads);

// Sets the most bytes that an operation may take. One that needs more fails with LDU_MEMORY.
enum ldu_status ldu_options_max_memory(struct ldu_options *options, uint64_t bytes);

// Has `report` called with `data` as the work goes on, from any of the work's threads and perhaps from several at once.
// Both are kept. `stage` is in words for a person, and is lent only for that call.
enum ldu_status ldu_options_progress(struct ldu_options *options,
                                     void (*report)(void *data,
                                                    const char *stage,
                                                    uint64_t done,
                                                    uint64_t total),
                                     void *data);

// Makes each operation with these options fail soon with LDU_CANCELLED, now and later. It may be called while they run,
// from another thread or from their `report`.
enum ldu_status ldu_options_cancel(const struct ldu_options *options);

// Frees options that no operation is using. They may be null.
void ldu_options_free(struct ldu_options *options);

// The stable name of this thread's last failure, as in the command's JSON. The library owns it until the next one.
const char *ldu_last_kind(void);

// That failure in words, in UTF-8. They count rows and columns from 1. The library owns them until the next one.
const char *ldu_last_message(void);

// The library's version, which is never freed.
const char *ldu_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LDU_H */
