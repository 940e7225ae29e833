// The whole interface, in a program that links the system's GMP too. Its argument is a folder to write in.
#include <gmp.h>
#include <ldu.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(claim) \
    ((claim) ? (void)0 : (fprintf(stderr, "line %d: %s: %s\n", __LINE__, #claim, ldu_last_message()), exit(1)))
#define OK(call) CHECK((call) == LDU_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(ldu_last_message(), words))

static ldu_matrix *dense(size_t rows, size_t cols, const int64_t *entries) {
    ldu_matrix *a;
    OK(ldu_matrix_from_int64(rows, cols, entries, cols, 1, &a));
    return a;
}

// Whether one part of an answer has these entries, row by row.
static bool gives(const char *operation, const ldu_matrix *a, const ldu_matrix *b, const char *name, const char *wanted) {
    ldu_answer *answer;
    const ldu_matrix *part;
    size_t rows, cols;
    char all[200] = "", *text;
    OK(ldu_run(operation, a, b, NULL, &answer));
    OK(ldu_answer_get(answer, name, &part));
    OK(ldu_matrix_shape(part, &rows, &cols));
    for (size_t at = 0; at < rows * cols; at++) {
        OK(ldu_matrix_get_string(part, at / cols, at % cols, &text));
        strcat(strcat(all, at == 0 ? "" : at % cols ? " " : "; "), text);
        ldu_string_free(text);
    }
    ldu_answer_free(answer);
    return strcmp(all, wanted) == 0 || !fprintf(stderr, "%s gave %s\n", operation, all);
}

static void each_operation(void) {
    ldu_matrix *a = dense(2, 2, (int64_t[]){2, 4, 4, 2}), *b = dense(2, 1, (int64_t[]){2, 10}), *row, *residues;
    OK(ldu_matrix_from_triplets(1, 3, 3, (size_t[]){0, 0, 0}, (size_t[]){0, 2, 0}, (int64_t[]){1, 3, 1}, &row));
    OK(ldu_matrix_modulo(a, &(ldu_integer){(uint64_t[]){7}, 1, 0}, NULL, &residues));
    CHECK(gives("det", a, NULL, NULL, "-12") && gives("det", residues, NULL, "det", "2"));
    CHECK(gives("rank", a, NULL, NULL, "2") && gives("rank --probable", a, NULL, "rank", "2"));
    CHECK(gives("factor", a, NULL, "U", "2 4; 0 -12") && gives("factor --inverse-factors", a, NULL, "minors", "2 -12"));
    CHECK(gives("profile", row, NULL, "pivot_cols", "0") && gives("rref", row, NULL, NULL, "1 0 3/2"));
    CHECK(gives("inverse", a, NULL, NULL, "-1/6 1/3; 1/3 -1/6") && gives("adjugate", a, NULL, NULL, "2 -4; -4 2"));
    CHECK(gives("nullspace --lattice", row, NULL, NULL, "3 0 -2; 0 1 0") && gives("pinv", row, NULL, NULL, "2/13; 0; 3/13"));
    CHECK(gives("solve --integer", a, b, NULL, "3; -1") && gives("multiply", residues, b, NULL, "2; 0"));
    CHECK(gives("smith --transform", a, NULL, "invariants", "2 6") && gives("hermite", a, NULL, NULL, "2 4; 0 6"));
    CHECK(gives("charpoly", a, NULL, NULL, "-12 -4 1") && gives("minpoly", a, NULL, "coefficients", "-12 -4 1"));
    CHECK(gives("inertia", a, NULL, NULL, "1 1 0") && gives("homology", a, NULL, "orders", "2 6"));

    ldu_answer *factors, *none = NULL;
    const ldu_matrix *upper;
    uint32_t error_bits;
    OK(ldu_run("factor", a, NULL, NULL, &factors));
    OK(ldu_answer_get(factors, "U", &upper));
    CHECK(gives("det", upper, NULL, NULL, "-24"));
    CHECK(ldu_verify(a, factors, false, NULL, &error_bits) == LDU_OK && error_bits >= 100);
    CHECK(ldu_verify(upper, factors, true, NULL, &error_bits) == LDU_UNSUITED && !strcmp(ldu_last_kind(), "invalid"));

    FAILS(ldu_answer_get(factors, NULL, &upper), LDU_ARGUMENT, "L, D, U");
    FAILS(ldu_run("det", NULL, NULL, NULL, &none), LDU_ARGUMENT, "`a` is null");
    FAILS(ldu_run(NULL, a, NULL, NULL, &none), LDU_ARGUMENT, "`operation` is null");
    FAILS(ldu_run("det", a, NULL, NULL, NULL), LDU_ARGUMENT, "`out` is null");
    FAILS(ldu_run("solve", a, NULL, NULL, &none), LDU_ARGUMENT, "`b` is null");
    FAILS(ldu_run("det --left", a, NULL, NULL, &none), LDU_ARGUMENT, "no flag `--left`");
    FAILS(ldu_run("eigenvalues", a, NULL, NULL, &none), LDU_ARGUMENT, "no operation");
    FAILS(ldu_run("det", row, NULL, NULL, &none), LDU_UNSUITED, "square");
    FAILS(ldu_run("smith", residues, NULL, NULL, &none), LDU_UNSUITED, "over the integers");
    FAILS(ldu_run("solve", b, a, NULL, &none), LDU_INCONSISTENT, "no solution");
    FAILS(ldu_matrix_get_int64(a, 2, 0, &(int64_t){0}), LDU_ARGUMENT, "outside");
    CHECK(none == NULL);
    ldu_answer_free(factors);
    ldu_matrix_free(a), ldu_matrix_free(b), ldu_matrix_free(row), ldu_matrix_free(residues);
}

static ldu_integer limbs_of(const mpz_t z) {
    return (ldu_integer){mpz_limbs_read(z), mpz_sgn(z) * (ptrdiff_t)mpz_size(z), 0};
}

static bool count_visit(void *data, size_t row, size_t col, const ldu_integer *top, const ldu_integer *bottom) {
    *(size_t *)data += 10 * row + col + (top->size != 0 && bottom->size > 0);
    return true;
}

// The host's allocator for GMP must see none of the library's numbers.
static size_t host_allocations;
static void *counted(size_t bytes) { return host_allocations++, malloc(bytes); }

static void long_numbers(void) {
    mpz_t power, top, bottom;
    mpz_init(power);
    mpz_ui_pow_ui(power, 3, 500);
    mpz_neg(power, power);
    mp_set_memory_functions(counted, NULL, NULL);
    ldu_builder *builder;
    ldu_matrix *a;
    ldu_answer *answer;
    const ldu_matrix *det;
    ldu_integer given = limbs_of(power), numerator, denominator;
    OK(ldu_builder_new(2, 2, &builder));
    OK(ldu_builder_add(builder, 1, 1, &given, NULL));
    OK(ldu_builder_add_string(builder, 0, 0, "1/2"));
    FAILS(ldu_builder_add_string(builder, 0, 1, "x"), LDU_INPUT, "not an integer");
    FAILS(ldu_builder_add(builder, 0, 1, &given, &(ldu_integer){NULL, 0, 0}), LDU_INPUT, "zero");
    FAILS(ldu_builder_add(builder, 0, 2, &given, NULL), LDU_ARGUMENT, "outside");
    OK(ldu_builder_finish(builder, &a));
    OK(ldu_run("det", a, NULL, NULL, &answer));
    size_t visited = 0;
    CHECK(ldu_matrix_nonzeros(a, count_visit, &visited) == LDU_OK && visited == 13 && host_allocations == 0);
    ldu_matrix_free(a);
    OK(ldu_answer_get(answer, NULL, &det));
    FAILS(ldu_matrix_get(det, 0, 0, &numerator, NULL), LDU_UNSUITED, "fractions");
    FAILS(ldu_matrix_get_int64(det, 0, 0, &(int64_t){0}), LDU_UNSUITED, "does not fit");
    OK(ldu_matrix_get(det, 0, 0, &numerator, &denominator));
    CHECK(mpz_cmp(mpz_roinit_n(top, numerator.limbs, numerator.size), power) == 0);
    CHECK(mpz_cmp_ui(mpz_roinit_n(bottom, denominator.limbs, denominator.size), 2) == 0);
    ldu_answer_free(answer);
    mpz_clear(power);
}

static void files_and_strides(const char *folder) {
    char path[4096];
    snprintf(path, sizeof path, "%s/a.json", folder);
    ldu_matrix *a;
    ldu_integer modulus;
    FAILS(ldu_matrix_read(path, NULL, &a), LDU_INPUT, "");
    FILE *file = fopen(path, "w");
    fputs("{\"matrix\": [[3, 29], [-24, 5]], \"modulus\": 26}", file);
    fclose(file);
    FAILS(ldu_matrix_read(path, "nonsense", &a), LDU_ARGUMENT, "");
    OK(ldu_matrix_read(path, "json", &a));
    CHECK(ldu_matrix_modulus(a, &modulus) == LDU_OK && modulus.limbs[0] == 26);
    CHECK(gives("inverse", a, NULL, NULL, "15 17; 20 9"));
    ldu_integer entry;
    CHECK(ldu_matrix_get(a, 1, 0, &entry, NULL) == LDU_OK && entry.size == 1 && entry.limbs[0] == 2);
    const char *warnings;
    CHECK(ldu_matrix_warnings(a, &warnings) == LDU_OK && !*warnings);
    ldu_matrix_free(a);
    file = fopen(path, "w");
    fputs("x,y\n1,2\n3,4\n", file);
    fclose(file);
    OK(ldu_matrix_read(path, "csv", &a));
    CHECK(ldu_matrix_warnings(a, &warnings) == LDU_OK && strstr(warnings, "line 1"));
    ldu_matrix_free(a);
    const int64_t entries[] = {1, 2, 3, 4, INT64_MIN, 6};
    OK(ldu_matrix_from_int64(2, 3, entries + 1, -1, 2, &a));
    CHECK(gives("convert", a, NULL, NULL, "2 4 6; 1 3 -9223372036854775808"));
    ldu_matrix_free(a);
    FAILS(ldu_matrix_from_int64(SIZE_MAX, SIZE_MAX, entries, 0, 0, &a), LDU_MEMORY, "memory");
}

static void cancel_at_once(void *options, const char *stage, uint64_t done, uint64_t total) {
    CHECK(strlen(stage) > 0 && done <= total);
    OK(ldu_options_cancel(options));
}

static void *in_a_thread(void *a) {
    CHECK(strlen(ldu_last_message()) == 0 && gives("det", a, NULL, NULL, "101"));
    return NULL;
}

static void options_and_threads(void) {
    enum { ORDER = 100 };
    static int64_t entries[ORDER * ORDER];
    for (int at = 0; at < ORDER * ORDER; at++) entries[at] = 1 + (at % (ORDER + 1) == 0);
    ldu_matrix *a = dense(ORDER, ORDER, entries);
    pthread_t threads[3];
    for (int k = 0; k < 3; k++) pthread_create(&threads[k], NULL, in_a_thread, a);
    for (int k = 0; k < 3; k++) pthread_join(threads[k], NULL);
    ldu_options *options;
    ldu_answer *answer;
    OK(ldu_options_new(&options));
    OK(ldu_options_threads(options, 1));
    OK(ldu_options_max_memory(options, 1000));
    FAILS(ldu_run("factor", a, NULL, options, &answer), LDU_MEMORY, "limit");
    OK(ldu_options_max_memory(options, 1 << 30));
    OK(ldu_options_progress(options, cancel_at_once, options));
    FAILS(ldu_run("factor", a, NULL, options, &answer), LDU_CANCELLED, "cancelled");
    ldu_options_free(options);
    ldu_matrix_free(a);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    each_operation();
    long_numbers();
    files_and_strides(argv[1]);
    options_and_threads();
    ldu_matrix_free(NULL), ldu_answer_free(NULL), ldu_builder_free(NULL), ldu_options_free(NULL), ldu_string_free(NULL);
    puts(ldu_version());
}
