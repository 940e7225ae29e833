// What the C++ peers share: the harness's matrix files, its timing rule and its fingerprint.
#pragma once
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

// The Mersenne prime modulo which answers are compared.
constexpr uint64_t FINGERPRINT_PRIME = (uint64_t{1} << 61) - 1;

inline uint64_t fold(uint64_t fingerprint, uint64_t residue) {
    return (static_cast<unsigned __int128>(fingerprint) * 1000003 + residue) % FINGERPRINT_PRIME;
}

struct Triplets {
    struct Entry {
        size_t row, col;
        int64_t value;
    };
    size_t rows, cols;
    std::vector<Entry> entries;
};

// Reads SMS, whose indices start at 1 and which ends in a line of zeros. Entries must fit a word.
inline Triplets read_triplets(const char* path) {
    std::ifstream file(path);
    Triplets matrix;
    char kind;
    file >> matrix.rows >> matrix.cols >> kind;
    for (Triplets::Entry entry; file >> entry.row >> entry.col >> entry.value;) {
        if (entry.row == 0) return matrix;
        matrix.entries.push_back({entry.row - 1, entry.col - 1, entry.value});
    }
    std::fprintf(stderr, "%s is no SMS file with entries of a word\n", path);
    std::exit(1);
}

// The best time of `work`, repeated for `budget` seconds, or a fifth of that after 200 runs.
template <class Prepare, class Work> double best_seconds(double budget, Prepare prepare, Work work) {
    double best = 1e300, total = 0;
    for (int runs = 0; total < (runs < 200 ? budget : budget / 5); ++runs) {
        prepare();
        auto start = std::chrono::steady_clock::now();
        work();
        double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        best = std::min(best, seconds);
        total += seconds;
    }
    return best;
}

// The harness starts its time limit here, so reading does not count.
inline void ready() {
    std::puts("ready");
    std::fflush(stdout);
}

inline void report(double seconds, uint64_t answer) {
    std::printf("{\"seconds\": %.9f, \"answer\": \"%llu\"}\n", seconds, static_cast<unsigned long long>(answer));
}
