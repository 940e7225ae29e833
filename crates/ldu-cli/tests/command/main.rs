//! The `ldu` binary, tried from outside.

mod answers;
mod batches;
mod desk;
mod manners;
mod output;
mod usage;
mod verify;
