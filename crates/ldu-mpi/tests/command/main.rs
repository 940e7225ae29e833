//! `ldu-mpi` under a real `mpirun`, against the library.

mod answers;
mod checkpoints;
mod desk;
mod failures;
#[path = "../launch/mod.rs"]
mod launch;
