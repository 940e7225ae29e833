// Times M4RI:  m4ri rank|rref|product SECONDS MATRIX 2, on matrices with a digit for each entry.
#include <m4ri/m4ri.h>
#include <string>

#include "common.h"

static mzd_t* read_bits(const char* path) {
    std::ifstream file(path);
    rci_t rows, cols;
    file >> rows >> cols;
    mzd_t* matrix = mzd_init(rows, cols);
    std::string line;
    for (rci_t row = 0; row < rows && file >> line; ++row)
        for (rci_t col = 0; col < cols; ++col) mzd_write_bit(matrix, row, col, line[col] == '1');
    return matrix;
}

static uint64_t fingerprint(const mzd_t* matrix) {
    uint64_t answer = 0;
    for (rci_t row = 0; row < matrix->nrows; ++row)
        for (rci_t col = 0; col < matrix->ncols; ++col) answer = fold(answer, mzd_read_bit(matrix, row, col));
    return answer;
}

int main(int argc, char** argv) {
    if (argc < 5) return 2;
    const std::string operation = argv[1];
    const double budget = std::stod(argv[2]);
    mzd_t *a = read_bits(argv[3]), *c = mzd_copy(nullptr, a);
    auto copy = [&] { mzd_copy(c, a); };
    ready();
    if (operation == "product") {
        double seconds = best_seconds(budget, [] {}, [&] { mzd_mul(c, a, a, 0); });
        report(seconds, fingerprint(c));
        return 0;
    }
    // It has two eliminations, and the faster one counts.
    const bool is_reduced = operation == "rref";
    rci_t rank = 0;
    double seconds = std::min(best_seconds(budget, copy, [&] { rank = mzd_echelonize_pluq(c, is_reduced); }),
                              best_seconds(budget, copy, [&] { rank = mzd_echelonize_m4ri(c, is_reduced, 0); }));
    report(seconds, is_reduced ? fingerprint(c) : rank);
}
