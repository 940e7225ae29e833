// Times SuiteSparse's SLIP_LU with its default options:  slip solve SECONDS MATRIX SIDE
// These come first, as they declare C++ of their own.
#include <gmp.h>
#include <mpfr.h>

#include <string>

#include "common.h"

extern "C" {
#include <SLIP_LU.h>
}

static void require(SLIP_info status) {
    if (status != SLIP_OK) std::exit(1);
}

static SLIP_matrix* read(const char* path, SLIP_kind kind, const SLIP_options* options) {
    const Triplets input = read_triplets(path);
    SLIP_matrix *triplets, *matrix;
    require(SLIP_matrix_allocate(&triplets, SLIP_TRIPLET, SLIP_MPZ, input.rows, input.cols, input.entries.size(),
                                 false, true, options));
    for (const auto& entry : input.entries) {
        const int64_t k = triplets->nz++;
        triplets->i[k] = entry.row;
        triplets->j[k] = entry.col;
        mpz_set_si(triplets->x.mpz[k], entry.value);
    }
    require(SLIP_matrix_copy(&matrix, kind, SLIP_MPZ, triplets, options));
    require(SLIP_matrix_free(&triplets, options));
    return matrix;
}

int main(int argc, char** argv) {
    if (argc != 5 || std::string(argv[1]) != "solve") return 2;
    require(SLIP_initialize());
    const SLIP_options* options = SLIP_create_default_options();
    SLIP_matrix *a = read(argv[3], SLIP_CSC, options), *b = read(argv[4], SLIP_DENSE, options), *x = nullptr;
    ready();

    double seconds = best_seconds(
        std::stod(argv[2]), [&] { SLIP_matrix_free(&x, options); },
        [&] { require(SLIP_backslash(&x, SLIP_MPQ, a, b, options)); });
    mpz_t prime, quotient;
    mpz_init_set_ui(prime, FINGERPRINT_PRIME);
    mpz_init(quotient);
    uint64_t answer = 0;
    for (int64_t row = 0; row < x->m; ++row) {
        mpz_invert(quotient, mpq_denref(x->x.mpq[row]), prime);
        mpz_mul(quotient, quotient, mpq_numref(x->x.mpq[row]));
        answer = fold(answer, mpz_fdiv_ui(quotient, FINGERPRINT_PRIME));
    }
    report(seconds, answer);
}
