// Times calls for flint_peer.py, as a call through ctypes takes longer than FLINT does on a tiny matrix.
#include <math.h>
#include <time.h>

// Each function that is timed takes at most five pointers or integers. They travel in registers, so one
// that takes fewer ignores the rest.
typedef long (*Function)(void*, void*, void*, void*, void*);

// The least seconds of `calls` calls. As on ldu's side, each includes one reading of the clock.
double best_of(long calls, long* returned, Function function, void* a, void* b, void* c, void* d, void* e) {
    double best = INFINITY;
    while (calls--) {
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        *returned = function(a, b, c, d, e);
        clock_gettime(CLOCK_MONOTONIC, &end);
        double seconds = (end.tv_sec - start.tv_sec) + 1e-9 * (end.tv_nsec - start.tv_nsec);
        if (seconds < best) best = seconds;
    }
    return best;
}
