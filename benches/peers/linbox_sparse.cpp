// Times LinBox's sparse elimination modulo a prime:  linbox_sparse rank SECONDS MATRIX
#include <linbox/linbox-config.h>

#include <givaro/modular.h>
#include <linbox/algorithms/gauss.h>
#include <linbox/matrix/sparse-matrix.h>
#include <string>

#include "common.h"

using Field = Givaro::Modular<double>;
using Elimination = LinBox::GaussDomain<Field>;

// The largest prime of 26 bits, which doubles hold.
constexpr int64_t PRIME = 67108859;

int main(int argc, char** argv) {
    if (argc != 4 || std::string(argv[1]) != "rank") return 2;
    const Field field(PRIME);
    const Triplets input = read_triplets(argv[3]);
    Elimination::Matrix a(field, input.rows, input.cols);
    // The elimination destroys its matrix.
    auto fill = [&] {
        for (size_t row = 0; row < input.rows; ++row) a[row].clear();
        for (const auto& entry : input.entries) {
            Field::Element residue;
            field.init(residue, entry.value);
            if (!field.isZero(residue)) a[entry.row].emplace_back(entry.col, residue);
        }
    };
    ready();

    size_t rank = 0;
    double seconds = best_seconds(std::stod(argv[2]), fill, [&] {
        Elimination(field).rankInPlace(rank, a, LinBox::PivotStrategy::Linear);
    });
    report(seconds, rank);
}
