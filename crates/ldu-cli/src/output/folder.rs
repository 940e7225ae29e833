//! The folder of `--to shards`, in which factors appear whole or not at all.

use ldu::{Options, RationalMatrix};
use ldu_front::Failure;
use ldu_front::shards::{self, Written};
use ldu_io::shards::write::Draft;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// The thread that handles signals may discard its draft at any time.
pub struct ShardFolder {
    path: PathBuf,
    is_new: bool,
    draft: OnceLock<Draft>,
}

impl ShardFolder {
    pub fn new(path: &Path) -> Self {
        ShardFolder { path: path.into(), is_new: !path.exists(), draft: OnceLock::new() }
    }

    /// Factors `a` into a single shard.
    pub fn write(&self, a: &RationalMatrix, options: &Options) -> Result<Written<'_>, Failure> {
        shards::write(a.as_integer()?, options, 0, || {
            let draft = Draft::begin(&self.path)?;
            Ok(self.draft.get_or_init(|| draft))
        })
    }

    /// Removes shards that are not committed, and the folder if it was made for them alone.
    pub fn discard(&self) {
        let Some(draft) = self.draft.get() else { return };
        draft.discard();
        if self.is_new {
            // This fails unless the folder is empty.
            let _ = fs::remove_dir(&self.path);
        }
    }
}
