//! `ldu-mpi` under a real `mpirun`, against the library.

mod answers;
mod checkpoints;
mod failures;
mod fixture;
#[path = "../launch/mod.rs"]
mod launch;
