//! Why a folder of shards cannot be used.

use std::io;
use std::path::{Path, PathBuf};

/// The version of the format that is written, and the only one that is read.
pub const VERSION: u64 = 1;

/// Why a folder of shards could not be opened or written.
#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment and message explain its fields")]
pub enum ShardsError {
    /// A file or folder could not be used.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io { action: &'static str, path: PathBuf, source: io::Error },
    /// A file is damaged, or is not what its name promises.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    Malformed { path: PathBuf, reason: String },
    /// The manifest is in a version of the format other than [`VERSION`].
    #[error(
        "the shards are in version {found} of the format, and only version {VERSION} is known; update ldu"
    )]
    #[non_exhaustive]
    Version { found: u64 },
    /// The manifest, or one block of a shard, is larger than the memory that is available.
    #[error("not enough memory: reading {} takes about {}", path.display(), ldu_core::ByteSize(*needed))]
    #[non_exhaustive]
    Memory { path: PathBuf, needed: u64 },
}

impl ShardsError {
    /// A short, stable name for the cause: the variant's name in snake case.
    pub fn kind(&self) -> &'static str {
        self.into()
    }
}

pub(super) type Result<T> = std::result::Result<T, ShardsError>;

pub(super) fn cannot(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> ShardsError {
    move |source| ShardsError::Io { action, path: path.into(), source }
}

pub(super) fn malformed(path: &Path, reason: impl ToString) -> ShardsError {
    ShardsError::Malformed { path: path.into(), reason: reason.to_string() }
}

/// The length of a regular file. Opening any other kind might block for good.
pub(super) fn file_length(path: &Path) -> Result<u64> {
    let metadata = path.metadata().map_err(cannot("read", path))?;
    if metadata.is_file() { Ok(metadata.len()) } else { Err(malformed(path, "this is not a regular file")) }
}

/// Fails unless reading `path` may take this many bytes.
pub(super) fn require_memory(path: &Path, needed: u64) -> Result<()> {
    ldu_core::require_memory(needed as f64, None)
        .map_err(|_| ShardsError::Memory { path: path.into(), needed })
}
