//! Factors in shards: the folder that `ldu factor --to shards` and `ldu-mpi factor` write.
//!
//! The folder holds `manifest.json`, with the shape and the pivots, and one binary file of entries
//! for each process. The manual's page on stored formats specifies both.
//!
//! ```no_run
//! use ldu::SavedFactors;
//! use ldu_io::shards::Shards;
//!
//! let shards = Shards::open("factors")?;
//! shards.for_each_entry(&mut |factor, row, col, value| println!("{factor} {row} {col} {value}"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod file;
mod manifest;
mod read;
#[doc(hidden)]
pub mod write;

pub use error::{ShardsError, VERSION};
pub use read::Shards;
