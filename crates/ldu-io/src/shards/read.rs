//! Opening a folder of shards.

use super::error::{Result, ShardsError, malformed};
use super::file::{Receipt, check_length, read_shard};
use super::manifest::{FILE_NAME, FORMAT, ListedShard, Manifest};
use ldu::{CancelToken, Entry, Factor, Pivot, SavedFactors};
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

/// A manifest names its format within this many bytes.
const SNIFFED_BYTES: u64 = 256;

/// Factors in shards, for [`ldu::Matrix::verify`] or to stream through
/// [`for_each_entry`](SavedFactors::for_each_entry).
///
/// Only the pivots are held. Each pass reads the shards one after another, a block of about 256 KiB
/// at a time, and ends with [`ldu::Error::Io`] at a block that is damaged or cannot be read.
#[derive(Clone, Debug)]
pub struct Shards {
    rows: usize,
    cols: usize,
    modulus: Option<ldu::Integer>,
    pivots: Vec<Pivot>,
    files: Vec<(PathBuf, Receipt)>,
    cancel: CancelToken,
}

impl Shards {
    /// Whether `path` is for [`open`](Self::open): a folder, or a file that starts as a manifest does.
    /// A pipe is never read from.
    pub fn are_at(path: impl AsRef<Path>) -> bool {
        let (path, mut start) = (path.as_ref(), Vec::new());
        if !path.is_file() {
            return path.is_dir();
        }
        let read = File::open(path).and_then(|file| file.take(SNIFFED_BYTES).read_to_end(&mut start));
        start.retain(|byte| !byte.is_ascii_whitespace());
        read.is_ok() && String::from_utf8_lossy(&start).contains(&format!("\"format\":\"{FORMAT}\""))
    }

    /// Reads the manifest, given its path or its folder's, and checks that each shard is there with
    /// the right length.
    ///
    /// # Errors
    /// See [`ShardsError`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let given = path.as_ref();
        let path = &if given.is_dir() { given.join(FILE_NAME) } else { given.into() };
        if given.is_dir() && path.try_exists().is_ok_and(|exists| !exists) {
            return Err(malformed(path, "there is no manifest, so no run of `factor` has finished here"));
        }
        let Manifest { rows, cols, modulus, rank, pivots, shards, .. } = Manifest::read(path)?;
        if rank != pivots.len() {
            return Err(malformed(path, format!("`rank` is {rank}, but there are {} pivots", pivots.len())));
        }
        Ok(Shards {
            rows,
            cols,
            modulus: modulus.map(|modulus| modulus.0.into()),
            pivots: pivots.into_iter().map(Pivot::from).collect(),
            files: shards.into_iter().map(|shard| locate(path, shard)).collect::<Result<_>>()?,
            cancel: CancelToken::new(),
        })
    }

    /// Ends a pass with [`ldu::Error::Cancelled`] soon after `token` is cancelled.
    #[must_use]
    pub fn cancel(self, token: CancelToken) -> Self {
        Shards { cancel: token, ..self }
    }

    /// About how many bytes of memory the pivots take.
    pub fn bytes(&self) -> u64 {
        self.pivots.iter().map(|pivot| (size_of::<Pivot>() + pivot.minor.capacity() / 8) as u64).sum()
    }
}

fn locate(manifest: &Path, ListedShard { file, bytes, crc32 }: ListedShard) -> Result<(PathBuf, Receipt)> {
    if !Path::new(&file).components().all(|part| matches!(part, Component::Normal(_))) {
        return Err(malformed(manifest, format!("the shard {file:?} lies outside the folder")));
    }
    let (path, receipt) = (manifest.with_file_name(file), Receipt { bytes, crc32 });
    check_length(&path, receipt)?;
    Ok((path, receipt))
}

impl SavedFactors for Shards {
    fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> ldu::Result<()> {
        let unreadable = |error: ShardsError| ldu::Error::Io { reason: error.to_string() };
        for (path, receipt) in &self.files {
            if !read_shard(path, *receipt, &self.cancel, visit).map_err(unreadable)? {
                return Err(ldu::Error::Cancelled);
            }
        }
        Ok(())
    }

    fn has_inverse_factors(&self) -> bool {
        false
    }

    fn pivots(&self) -> &[Pivot] {
        &self.pivots
    }

    fn nrows(&self) -> usize {
        self.rows
    }

    fn ncols(&self) -> usize {
        self.cols
    }

    fn modulus(&self) -> Option<ldu::Integer> {
        self.modulus.clone()
    }
}
