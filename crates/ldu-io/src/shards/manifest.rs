//! `manifest.json`: the shape, the pivots and the list of shards.

use super::error::{Result, ShardsError, VERSION, cannot, file_length, malformed, require_memory};
use crate::saved::{Decimal, SavedPivot};
use serde::{Deserialize, Serialize};
use std::fs;
use std::path::Path;

/// The name of the manifest in its folder.
pub const FILE_NAME: &str = "manifest.json";
pub const FORMAT: &str = "ldu-shards";

/// The text and the values parsed from it take at most this many times the file's length.
const PARSED_GROWTH: u64 = 4;

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: String,
    pub version: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub rows: usize,
    pub cols: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub modulus: Option<Decimal>,
    pub rank: usize,
    pub pivots: Vec<SavedPivot>,
    pub shards: Vec<ListedShard>,
}

#[derive(Serialize, Deserialize)]
pub struct ListedShard {
    pub file: String,
    pub bytes: u64,
    pub crc32: u32,
}

/// What every version has.
#[derive(Deserialize)]
struct Preamble {
    format: String,
    version: u64,
}

impl Manifest {
    pub fn read(path: &Path) -> Result<Self> {
        require_memory(path, file_length(path)?.saturating_mul(PARSED_GROWTH))?;
        let text = fs::read(path).map_err(cannot("read", path))?;
        let foreign = |cause: &dyn std::fmt::Display| {
            malformed(path, format!("this is not a manifest of shards, or is damaged: {cause}"))
        };
        match serde_json::from_slice(&text).map_err(|error| foreign(&error))? {
            Preamble { format, .. } if format != FORMAT => Err(foreign(&"it names another format")),
            Preamble { version: VERSION, .. } => {
                serde_json::from_slice(&text).map_err(|error| foreign(&error))
            }
            Preamble { version, .. } => Err(ShardsError::Version { found: version }),
        }
    }
}
