/* Succeeds if its processes can reach each other. */
#include <mpi.h>

int main(void) { return MPI_Init(0, 0) || MPI_Barrier(MPI_COMM_WORLD) || MPI_Finalize(); }
