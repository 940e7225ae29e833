//! What a run may write over. Both commands ask here before any work.

mod receipt;
mod stored;

pub use receipt::Receipt;
pub use stored::check_shard_folder;

use crate::destination::Destination;
use crate::sources::{self, FileId, is_stdin};
use crate::{Failure, Operation, Output, Second, names};
use ldu_core::folder_of;
use ldu_io::shards::write::MANIFEST_NAME;
use std::fs;
use std::path::{Path, PathBuf};

/// What a run reads.
#[derive(Clone, Copy)]
pub struct Reads<'a> {
    /// What it computes.
    pub operation: &'static Operation,
    /// Files, folders, and `-` for standard input.
    pub inputs: &'a [PathBuf],
    /// B or FACTORS.
    pub operand: Option<&'a Path>,
}

/// How the output stands to the inputs.
#[derive(Default)]
pub struct Overlap {
    /// Whether `convert` replaces its only input. The caller must see that nothing is dropped.
    pub is_in_place: bool,
    /// The output file, which is to be left out of the input folders.
    pub skipped: Option<FileId>,
    /// If the output lies in an input folder, the receipt by which the next run will know it.
    pub receipt: Option<Receipt>,
}

impl Reads<'_> {
    /// Refuses a destination that would replace or change an input, a shard, a manifest or a piece of a
    /// checkpoint. `path` is that of `--output`.
    pub fn check(self, destination: &Destination, path: Option<&Path>) -> Result<Overlap, Failure> {
        let (target, existing) = match destination {
            Destination::Staged(staged) => (Some(staged.target()), fs::metadata(staged.target()).ok()),
            Destination::Stream(file) => match file.metadata() {
                Ok(metadata) if metadata.is_file() => (None, Some(metadata)),
                // A terminal or a socket may well be both read and written.
                _ => return Ok(Overlap::default()),
            },
        };
        let refuse = |what: String| {
            let act = if target.is_some() { "--output would replace" } else { "the output would go into" };
            Err(Failure::usage(format!("{act} {what}")))
        };
        let id = existing.as_ref().map(FileId::of);
        if let Some(input) = id.and_then(|id| self.named(id)) {
            let is_conversion = self.operation.output == Output::Input && self.inputs.len() == 1;
            if is_conversion && target.is_some() && !is_stdin(&input) {
                return Ok(Overlap { is_in_place: true, ..Overlap::default() });
            }
            let name = if is_stdin(&input) { "standard input".into() } else { names::of_path(&input) };
            return refuse(format!("an input, {name}; choose another path"));
        }
        if let Some(what) = stored::kind(target.or(path).unwrap_or(Path::new("/dev/stdout"))) {
            return refuse(format!("{what}; choose another path"));
        }

        let home = target.and_then(|target| FileId::at(folder_of(target)));
        let (mut found, mut is_inside) = (None, false);
        let folders = self.inputs.iter().filter(|path| !is_stdin(path) && path.is_dir());
        for entry in folders.flat_map(|folder| sources::walk(folder)).flatten() {
            if entry.file_type().is_dir() {
                is_inside |= home.is_some() && FileId::at(entry.path()) == home;
            } else if id.is_some() && FileId::at(entry.path()) == id {
                found = Some(entry.into_path());
                break;
            }
        }
        let receipt = target.filter(|_| is_inside || found.is_some());
        let receipt = receipt.map(|target| Receipt::beside(target, self.operation.name));
        // A shell's `>` has made an empty file, in which there is nothing to lose.
        if let Some(input) = found.filter(|_| existing.is_some_and(|existing| existing.len() > 0))
            && !receipt.as_ref().is_some_and(Receipt::matches)
        {
            return refuse(format!(
                "an input, {}, which is not known as a result of `{}` on its folder; choose another path, \
                 or remove the file first if it is an old result",
                names::of_path(&input),
                self.operation.name
            ));
        }
        Ok(Overlap { is_in_place: false, skipped: id, receipt })
    }

    /// The path on the command line that leads to this file, or the manifest that it stands for.
    fn named(self, id: FileId) -> Option<PathBuf> {
        let folder =
            self.operand.filter(|path| self.operation.second == Some(Second::Factors) && path.is_dir());
        let manifest = folder.map(|folder| folder.join(MANIFEST_NAME));
        let mut paths =
            self.inputs.iter().map(PathBuf::as_path).chain(self.operand).chain(manifest.as_deref());
        paths.find(|path| sources::metadata(path).is_ok_and(|found| FileId::of(&found) == id)).map(Into::into)
    }
}
