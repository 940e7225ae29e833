// Times FFLAS's fgemm (A·A) or FFPACK's PLUQ:  fflas multiply|lu SECONDS MATRIX PRIME
#include <fflas-ffpack/fflas-ffpack-config.h>
#include <fflas-ffpack/fflas/fflas.h>
#include <fflas-ffpack/ffpack/ffpack.h>
#include <givaro/modular-balanced.h>
#include <string>
#include <vector>

#include "common.h"

int main(int argc, char** argv) {
    if (argc != 5) return 2;
    const int64_t prime = std::stoll(argv[4]);
    const double budget = std::stod(argv[2]);
    // Balanced residues let four times as many products go unreduced as positive ones.
    const Givaro::ModularBalanced<double> field(prime);
    auto plain = [&](double x) { return static_cast<uint64_t>(x < 0 ? x + prime : x); };

    std::ifstream file(argv[3]);
    size_t n;
    file >> n >> n;
    double *a = FFLAS::fflas_new(field, n, n), *c = FFLAS::fflas_new(field, n, n);
    for (size_t k = 0; k < n * n; ++k) {
        int64_t entry;
        if (!(file >> entry)) return 1;
        field.init(a[k], entry % prime);
    }
    ready();

    if (std::string(argv[1]) == "multiply") {
        double seconds = best_seconds(budget, [] {}, [&] {
            FFLAS::fgemm(field, FFLAS::FflasNoTrans, FFLAS::FflasNoTrans, n, n, n, field.one, a, n, a, n,
                         field.zero, c, n);
        });
        uint64_t answer = 0;
        for (size_t k = 0; k < n * n; ++k) answer = fold(answer, plain(c[k]));
        report(seconds, answer);
        return 0;
    }
    std::vector<size_t> rows(n), cols(n);
    size_t rank = 0;
    double seconds = best_seconds(budget, [&] { std::copy(a, a + n * n, c); }, [&] {
        rank = FFPACK::PLUQ(field, FFLAS::FflasNonUnit, n, n, c, n, rows.data(), cols.data());
    });
    double det = rank == n;
    for (size_t k = 0; k < rank; ++k) {
        field.mulin(det, c[k * n + k]);
        if ((rows[k] != k) != (cols[k] != k)) field.negin(det);
    }
    report(seconds, plain(det));
}
