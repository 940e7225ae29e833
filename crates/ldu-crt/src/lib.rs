//! Multimodular and p-adic algorithms for integer matrices.

pub mod matrix;
mod memory;
mod monitor;

pub use memory::*;
pub use monitor::{Progress, Stats};
mod stop;
pub use stop::{Result, Stop};
