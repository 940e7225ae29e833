//! The `ldu` binary, tried from outside.

mod answers;
mod batches;
mod fixture;
mod forms;
mod json;
mod limits;
mod moduli;
mod output;
mod overwrite;
mod shards;
mod signals;
mod sparse;
mod terminal;
mod usage;
mod verify;
