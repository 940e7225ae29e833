//! The files that a command's paths stand for.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use walkdir::{DirEntry, WalkDir};

/// A file, whatever name, link or descriptor leads to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FileId(u64, u64);

impl FileId {
    /// The file that has this metadata.
    pub fn of(metadata: &Metadata) -> Self {
        FileId(metadata.dev(), metadata.ino())
    }

    /// The file or folder that `path` leads to, if any.
    pub fn at(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().as_ref().map(FileId::of)
    }
}

/// Whether the path stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The metadata of an input, which may be standard input.
pub fn metadata(path: &Path) -> io::Result<Metadata> {
    match is_stdin(path) {
        true => File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata(),
        false => fs::metadata(path),
    }
}

/// The folder and all that it holds at any depth, through links, sorted by name, without what is hidden.
pub fn walk(folder: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> + Send + use<> {
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let all = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    // Editors leave hidden links that lead nowhere.
    all.filter_entry(move |entry| entry.depth() == 0 || !is_hidden(entry.path())).filter(move |entry| {
        !entry.as_ref().is_err_and(|error| error.depth() > 0 && error.path().is_some_and(is_hidden))
    })
}
