//! What `ldu`, `ldu-mpi`, the C library and the Python package share: the [table](OPERATIONS) of operations, their
//! [answers](Answer) and [failures](Failure), scheduling, output files, and the commands' flags, JSON, text
//! and shards.
//!
//! This is an internal part of the project, and may change in any release.

mod answer;
#[cfg(feature = "flags")]
pub mod command_line;
pub mod destination;
mod failure;
#[cfg(feature = "flags")]
pub mod flags;
pub mod json;
pub mod modulus;
pub mod names;
mod operation;
#[cfg(feature = "flags")]
pub mod overwrite;
pub mod polynomial;
pub mod scheduling;
pub mod shards;
#[cfg(feature = "flags")]
pub mod sources;
mod table;
pub mod text;

pub use answer::{Answer, Grid};
pub use failure::{Failure, Front};
pub use operation::{Moduli, Operation, Output, Request, Second, SecondOperand, Stacked};
pub use table::OPERATIONS;
