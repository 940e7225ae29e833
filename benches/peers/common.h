// What the C++ peers share: the harness's matrix file, its timing rule and its fingerprint.
#pragma once
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <fstream>

// The Mersenne prime modulo which answers are compared.
constexpr uint64_t FINGERPRINT_PRIME = (uint64_t{1} << 61) - 1;

inline uint64_t fold(uint64_t fingerprint, uint64_t residue) {
    return (static_cast<unsigned __int128>(fingerprint) * 1000003 + residue) % FINGERPRINT_PRIME;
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
