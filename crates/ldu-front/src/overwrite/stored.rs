//! The files of shards and checkpoints, known by their content so that no link hides them.

use crate::{Failure, names};
use ldu_core::StagedFile;
use ldu_io::shards::Shards;
use ldu_io::shards::write::{MANIFEST_NAME, has_stored_name, replaced_subfolders};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

const SHARD_MAGIC: &[u8] = b"LDUSHARD";
const PIECE_MAGIC: &[u8] = b"LDUPIECE";

/// The first bytes of a regular file.
pub(super) fn start(path: &Path) -> Option<Vec<u8>> {
    let mut start = Vec::new();
    path.is_file().then(|| File::open(path).ok()?.take(128).read_to_end(&mut start).ok())??;
    Some(start)
}

/// What the file is, if it is a part of saved factors or of a checkpoint.
pub(super) fn kind(path: &Path) -> Option<&'static str> {
    let start = start(path)?;
    // Under another name, a manifest is only what `--json` printed.
    let is_manifest =
        || path.canonicalize().is_ok_and(|real| real.ends_with(MANIFEST_NAME) && Shards::are_at(real));
    match start {
        _ if start.starts_with(SHARD_MAGIC) => Some("a shard of saved factors"),
        _ if start.starts_with(PIECE_MAGIC) => Some("a piece of a checkpoint"),
        _ => is_manifest().then_some("the manifest of saved factors"),
    }
}

/// New shards remove each `shards-ID` in their folder. This fails if anything else would go with those.
pub fn check_shard_folder(folder: &Path) -> Result<(), Failure> {
    let contents = |path: PathBuf| match path.is_dir() && !path.is_symlink() {
        true => children(&path).find(|file| !is_written_with_shards(file)),
        false => Some(path),
    };
    match replaced_subfolders(folder).find_map(contents) {
        None => Ok(()),
        Some(path) => Err(Failure::usage(format!(
            "new shards would remove {}, which is no shard; move it, or choose another folder",
            names::of_path(&path)
        ))),
    }
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn is_written_with_shards(path: &Path) -> bool {
    // A run that was killed may have left a file empty. NFS renames a removed file that is still open.
    let is_nfs = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".nfs"));
    let has_our_content = || start(path).is_some_and(|start| start.is_empty()) || kind(path).is_some();
    StagedFile::has_hidden_name(path) || (has_stored_name(path) || is_nfs) && has_our_content()
}
