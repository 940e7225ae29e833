//! Files that appear whole or not at all: outputs, the manifest of shards, and the pieces of a checkpoint.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile};

const HIDDEN_PREFIX: &str = ".ldu-";
const HIDDEN_SUFFIX: &str = ".part";

/// A file that is written beside its target, and then renamed. Dropping it removes it.
pub struct StagedFile {
    file: NamedTempFile,
    target: PathBuf,
}

impl StagedFile {
    /// Creates a hidden file with a random name, and with the permissions of any new file.
    pub fn beside(target: &Path) -> io::Result<Self> {
        let mut name = Builder::new();
        name.prefix(HIDDEN_PREFIX).suffix(HIDDEN_SUFFIX);
        let file = name.make_in(folder_of(target), |path| File::create_new(path))?;
        Ok(StagedFile { file, target: target.into() })
    }

    /// Whether [`beside`](Self::beside) gives such names.
    pub fn has_hidden_name(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with(HIDDEN_PREFIX) && name.ends_with(HIDDEN_SUFFIX)
    }

    /// Creates or empties the file that has the target's name with another extension. By that name a later run
    /// can tell whose leftover it is.
    pub fn with_extension(target: &Path, extension: &str) -> io::Result<Self> {
        let (stem, suffix) = (target.file_stem().unwrap_or_default(), format!(".{extension}"));
        let mut name = Builder::new();
        name.prefix(stem).rand_bytes(0).suffix(&suffix);
        let file = name.make_in(folder_of(target), |path| File::create(path))?;
        Ok(StagedFile { file, target: target.into() })
    }

    /// The file to write to.
    pub fn as_file(&self) -> &File {
        self.file.as_file()
    }

    /// Where it is until the rename.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// The file that it is to become.
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Replaces the target. To outlast a crash of the machine, sync the file before and the folder after.
    pub fn rename(self) -> io::Result<()> {
        self.file.persist(&self.target)?;
        Ok(())
    }

    /// Takes the first of these paths that is free, and gives it.
    pub fn rename_to_first_free(mut self, paths: impl IntoIterator<Item = PathBuf>) -> io::Result<PathBuf> {
        for path in paths {
            match self.file.persist_noclobber(&path) {
                Ok(_) => return Ok(path),
                Err(failed) if failed.error.kind() == io::ErrorKind::AlreadyExists => self.file = failed.file,
                Err(failed) => return Err(failed.error),
            }
        }
        Err(io::ErrorKind::AlreadyExists.into())
    }
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Orders renames across a crash, on the file systems that allow it.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| sync_to_disk(&folder));
}

/// Returns when the file is on its disk, as far as the file system can promise that.
pub fn sync_to_disk(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| retry(file, error))
}

/// On macOS `sync_all` also flushes the drive's cache, which a network file system refuses to do.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no plain `fsync` on macOS")]
fn retry(file: &File, error: io::Error) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    let is_refusal = matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY | libc::EINVAL));
    // SAFETY: `fsync` takes a descriptor, which `file` keeps open.
    if is_refusal && unsafe { libc::fsync(file.as_raw_fd()) } == 0 { Ok(()) } else { Err(error) }
}

#[cfg(not(unix))]
fn retry(_: &File, error: io::Error) -> io::Result<()> {
    Err(error)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::fs;
    use std::io::Write;

    #[test]
    fn a_target_changes_only_at_the_rename() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("a.piece");
        let named = |target: &Path| StagedFile::with_extension(target, "7.unfinished");
        for stage in [StagedFile::beside, named] {
            fs::write(&target, "old").unwrap();
            let usual = target.metadata().unwrap().permissions();
            for (is_renamed, expected) in [(false, "old"), (true, "new")] {
                let staged = stage(&target).unwrap();
                let path = staged.path();
                assert!(StagedFile::has_hidden_name(path) != path.ends_with("a.7.unfinished"));
                staged.as_file().write_all(b"new").unwrap();
                if is_renamed {
                    staged.rename().unwrap()
                } else {
                    drop(staged)
                }
                assert_eq!(fs::read_to_string(&target).unwrap(), expected);
                assert_eq!(target.metadata().unwrap().permissions(), usual);
                assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
            }
        }
    }

    #[test]
    fn only_a_refusal_is_tried_again() {
        let file = File::open(env!("CARGO_MANIFEST_DIR")).unwrap();
        let is_synced = |code| retry(&file, io::Error::from_raw_os_error(code)).is_ok();
        assert_eq!([libc::ENOTSUP, libc::EIO, libc::ENOSPC].map(is_synced), [true, false, false]);
    }
}
