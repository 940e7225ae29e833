//! Integer matrices, and the memory, threads, progress and cancellation of a computation.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.

mod algorithm;
mod cluster;
mod context;
pub mod cost;
mod disk;
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_pointer_width = "64"))]
mod gmp_loops;
pub mod lehmer;
pub mod matrix;
mod memory;
mod monitor;
mod names;
pub mod pivots;
pub mod products;
mod quotients;
mod ring;
mod stop;
mod threads;
mod tuning;

pub use algorithm::Algorithm;
pub use bytesize::ByteSize;
pub use cluster::Cluster;
pub use context::{Context, NTT_LIMBS, POOL_PRODUCTS};
pub use disk::{StagedFile, folder_of, sync_folder, sync_to_disk};
pub use memory::{
    ALWAYS_AVAILABLE, InitialRoom, MemoryBudget, available_memory, integer_bytes, memory_share,
    require_memory, scratch_bytes, share_heap_if_capped,
};
pub use monitor::{Progress, Stats};
pub use names::{UnknownName, unknown_name};
pub use pivots::{PivotOrder, Position, z_order};
pub use quotients::{DIVISORS_BATCH, Quotients, common_divisors};
pub use ring::{GeneralModulus, Ring};
pub use stop::{Result, Stop};
pub use threads::{Threads, thread_count};
pub use tuning::{Cutoff, Tuning};
