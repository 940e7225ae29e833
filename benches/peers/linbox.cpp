// Times LinBox over the integers:  linbox det|rank|solve SECONDS MATRIX [SIDE]
#include <linbox/linbox-config.h>

#include <linbox/matrix/dense-matrix.h>
#include <linbox/solutions/det.h>
#include <linbox/solutions/rank.h>
#include <linbox/solutions/solve.h>
#include <string>

#include "common.h"

using Givaro::Integer;
using Ring = Givaro::ZRing<Integer>;

// With longer entries, the default determinant of LinBox 1.7.0 returns 0 or does not end, so its
// plain Chinese remaindering is timed instead.
constexpr size_t HYBRID_BITS = 20;

static const Integer PRIME(FINGERPRINT_PRIME);

static uint64_t residue(const Integer& value) { return mpz_fdiv_ui(value.get_mpz_const(), FINGERPRINT_PRIME); }

int main(int argc, char** argv) {
    if (argc < 4) return 2;
    const std::string operation = argv[1];
    const double budget = std::stod(argv[2]);
    const Ring ring;
    std::ifstream file(argv[3]);
    size_t rows, cols;
    file >> rows >> cols;
    LinBox::DenseMatrix<Ring> a(ring, rows, cols);
    size_t bits = 0;
    for (size_t k = 0; k < rows * cols; ++k) {
        if (!(file >> a.refEntry(k / cols, k % cols))) return 1;
        bits = std::max(bits, a.refEntry(k / cols, k % cols).bitsize());
    }
    ready();

    if (operation == "det") {
        Integer det;
        double seconds = best_seconds(budget, [] {}, [&] {
            if (bits <= HYBRID_BITS) LinBox::det(det, a);
            else LinBox::cra_det(det, a, LinBox::RingCategories::IntegerTag(), LinBox::Method::DenseElimination());
        });
        report(seconds, residue(det));
    } else if (operation == "rank") {
        size_t rank = 0;
        double seconds = best_seconds(budget, [] {}, [&] { LinBox::rank(rank, a); });
        report(seconds, rank);
    } else {
        if (argc != 5) return 2;
        LinBox::DenseVector<Ring> b(ring, rows), x(ring, cols);
        std::ifstream rhs(argv[4]);
        size_t ignored;
        rhs >> ignored >> ignored;
        for (auto& entry : b) rhs >> entry;
        Integer denominator, inverse;
        double seconds =
            best_seconds(budget, [] {}, [&] { LinBox::solve(x, denominator, a, b, LinBox::Method::Dixon()); });
        mpz_invert(inverse.get_mpz(), denominator.get_mpz_const(), PRIME.get_mpz_const());
        uint64_t answer = 0;
        for (const auto& entry : x) answer = fold(answer, residue(entry * inverse));
        report(seconds, answer);
    }
}
