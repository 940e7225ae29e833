//! Multimodular and p-adic algorithms for integer matrices.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.

mod basis;
mod bounds;
mod checkpoint;
mod cluster;
mod context;
mod driver;
mod factors;
mod lifting;
pub mod matrix;
mod memory;
mod monitor;
mod pivots;
mod plan;
mod primes;
mod quotients;
mod reducer;
mod select;
mod stop;
mod tuning;

pub use basis::Basis;
pub use checkpoint::Checkpoint;
pub use cluster::Cluster;
pub use context::{Context, thread_count, threads_of_current_pool};
pub use driver::Residues;
pub use factors::{FactorIndex, Side, inverse_factors};
pub use memory::{ALWAYS_AVAILABLE, available_memory, default_memory_limit, require_memory};
pub use monitor::{Progress, Stats};
pub use pivots::{PivotOrder, Position, z_order};
pub use plan::{Envelope, Product, Proved};
pub use primes::primes;
pub use quotients::Quotients;
pub use reducer::Reducer;
pub use select::{Echelon, adjugate, det, echelon, inverse, pivot_inverse, pivots, product, prove, rank};
pub use stop::{Result, Stop};
pub use tuning::{Tuning, prefers_bareiss, rough_cost};
