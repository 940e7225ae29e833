//! Writing a folder of shards. This serves the commands, and may change in any release.
//!
//! Each run has a subfolder of its own, so it never writes to a file that a manifest lists.
//! Renaming the manifest into place is the one step that replaces a result.

pub use super::file::{Receipt, ShardWriter};
pub use super::manifest::FILE_NAME as MANIFEST_NAME;

use super::error::{Result, ShardsError, VERSION, cannot, malformed};
use super::file::check_length;
use super::manifest::{FILE_NAME, FORMAT, ListedShard, Manifest};
use crate::saved::{Decimal, SavedPivot};
use ldu::{Integer, Pivot};
use ldu_core::{StagedFile, sync_folder, sync_to_disk};
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The endings of a subfolder's name, in the order that it takes them.
const UNFINISHED: &str = ".unfinished";
const FINISHED: &str = "";
const DISCARDED: &str = ".discarded";
const SHARD_EXTENSION: &str = "shard";

/// What the manifest says of the factors.
#[derive(Clone, Copy, Debug)]
pub struct Summary<'a> {
    /// Where the matrix came from.
    pub name: Option<&'a str>,
    /// The numbers of its rows and columns.
    pub shape: (usize, usize),
    /// The prime that the factors are modulo, if any.
    pub modulus: Option<&'a Integer>,
    /// The pivots, in order.
    pub pivots: &'a [Pivot],
}

/// A result that is being written, by any number of processes.
#[derive(Clone, Debug)]
pub struct Draft {
    folder: PathBuf,
    id: u64,
}

impl Draft {
    /// Starts a result in `folder`, which is made if need be. What unfinished runs left there is removed.
    /// A `manifest.json` of another program or version is refused, as it would be replaced.
    pub fn begin(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).map_err(cannot("create", folder))?;
        let manifest = folder.join(FILE_NAME);
        if manifest.symlink_metadata().is_ok() {
            Manifest::read(&manifest).map_err(|error| match error {
                ShardsError::Malformed { reason, .. } => {
                    malformed(&manifest, format!("{reason}; remove it or choose another folder"))
                }
                other => other,
            })?;
        }
        for ending in [DISCARDED, UNFINISHED] {
            subfolders(folder, ending).for_each(|draft| draft.remove(ending));
        }
        let draft = Draft::join(folder, RandomState::new().hash_one(std::time::SystemTime::now()));
        let subfolder = draft.subfolder(UNFINISHED);
        fs::create_dir(&subfolder).map_err(cannot("create", &subfolder))?;
        Ok(draft)
    }

    /// The draft that another process began.
    pub fn join(folder: &Path, id: u64) -> Self {
        Draft { folder: folder.into(), id }
    }

    /// What [`join`](Self::join) needs.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Creates the shard with this number.
    pub fn shard(&self, index: usize) -> Result<ShardWriter> {
        let subfolder = self.subfolder(UNFINISHED);
        if !subfolder.is_dir() {
            return Err(malformed(&self.folder, "this is not the folder that the other processes write to"));
        }
        ShardWriter::create(subfolder.join(shard_name(index)))
    }

    /// Makes the finished shards the folder's result, and then removes the result before it.
    /// Returns the manifest, a line of JSON.
    pub fn commit(&self, summary: Summary<'_>, receipts: &[Receipt]) -> Result<String> {
        let (unfinished, finished) = (self.subfolder(UNFINISHED), self.subfolder(FINISHED));
        for (index, receipt) in receipts.iter().enumerate() {
            check_length(&unfinished.join(shard_name(index)), *receipt)?;
        }
        let text = self.manifest(summary, receipts);
        let (staged, manifest) = (unfinished.join(FILE_NAME), self.folder.join(FILE_NAME));
        let write = |file: StagedFile| {
            file.as_file().write_all(text.as_bytes())?;
            sync_to_disk(file.as_file())?;
            file.rename()
        };
        StagedFile::beside(&staged).and_then(write).map_err(cannot("write", &staged))?;
        sync_folder(&unfinished);
        fs::rename(&unfinished, &finished).map_err(cannot("create", &finished))?;
        sync_folder(&self.folder);
        fs::rename(finished.join(FILE_NAME), &manifest).map_err(cannot("write", &manifest))?;
        sync_folder(&self.folder);
        // The folder itself may be new.
        sync_folder(&self.folder.join(".."));
        subfolders(&self.folder, FINISHED)
            .filter(|old| old.id != self.id)
            .for_each(|old| old.remove(FINISHED));
        Ok(text)
    }

    /// Removes the shards, unless they are committed.
    pub fn discard(&self) {
        self.remove(UNFINISHED);
    }

    fn manifest(&self, summary: Summary<'_>, receipts: &[Receipt]) -> String {
        let decimal = |value: &Integer| Decimal(value.clone().into());
        let pivot =
            |pivot: &Pivot| SavedPivot { row: pivot.row, col: pivot.col, minor: decimal(&pivot.minor) };
        let shard = |(index, &Receipt { bytes, crc32 })| {
            let file = format!("{}/{}", subfolder_name(self.id, FINISHED), shard_name(index));
            ListedShard { file, bytes, crc32 }
        };
        let manifest = Manifest {
            format: FORMAT.into(),
            version: VERSION,
            name: summary.name.map(Into::into),
            rows: summary.shape.0,
            cols: summary.shape.1,
            modulus: summary.modulus.map(decimal),
            rank: summary.pivots.len(),
            pivots: summary.pivots.iter().map(pivot).collect(),
            shards: receipts.iter().enumerate().map(shard).collect(),
        };
        serde_json::to_string(&manifest).expect("strings and numbers can be written") + "\n"
    }

    fn subfolder(&self, ending: &str) -> PathBuf {
        self.folder.join(subfolder_name(self.id, ending))
    }

    /// Renaming comes first, so that a half-removed subfolder can never be committed. A failure costs
    /// only disk space, and a later run tries again.
    fn remove(&self, ending: &str) {
        let discarded = self.subfolder(DISCARDED);
        let _ = fs::rename(self.subfolder(ending), &discarded).and_then(|()| fs::remove_dir_all(&discarded));
    }
}

/// What a new result in `folder` will remove, with all that it holds.
pub fn replaced_subfolders(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let with = move |ending| subfolders(folder, ending).map(move |draft| draft.subfolder(ending));
    [UNFINISHED, FINISHED, DISCARDED].into_iter().flat_map(with)
}

/// Whether a file in such a subfolder is named as a shard or a manifest.
pub fn has_stored_name(path: &Path) -> bool {
    path.ends_with(FILE_NAME) || path.extension().is_some_and(|extension| extension == SHARD_EXTENSION)
}

fn subfolder_name(id: u64, ending: &str) -> String {
    format!("shards-{id:016x}{ending}")
}

fn shard_name(index: usize) -> String {
    format!("{index}.{SHARD_EXTENSION}")
}

/// The subfolders with this ending. Whatever has any other name is the user's.
fn subfolders(folder: &Path, ending: &str) -> impl Iterator<Item = Draft> {
    let id = |name: &str| {
        let id = u64::from_str_radix(name.strip_prefix("shards-")?.strip_suffix(ending)?, 16).ok()?;
        (name == subfolder_name(id, ending)).then_some(id)
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let ids: Vec<u64> = entries.filter_map(|entry| id(entry.file_name().to_str()?)).collect();
    ids.into_iter().map(move |id| Draft::join(folder, id))
}
