//! Opens an output path, so that a file appears whole or not at all.

use ldu_core::{StagedFile, folder_of};
use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// What an output path leads to.
pub enum Destination {
    /// Standard output, a device or a pipe: what is written cannot be taken back.
    Stream(File),
    /// A regular file, which need not exist. Links to it have been followed.
    Staged(StagedFile),
}

impl Destination {
    /// Standard output.
    pub fn stdout() -> io::Result<Destination> {
        // The standard handle would scan every byte for line ends.
        Ok(Destination::Stream(io::stdout().as_fd().try_clone_to_owned()?.into()))
    }

    /// Leaves an existing file as it is. The one that replaces it gets its permissions.
    pub fn open(path: &Path) -> io::Result<Destination> {
        let target = follow_links(path)?;
        if target == Path::new("/dev/stdout") {
            return Destination::stdout();
        }
        let permissions = match fs::metadata(&target) {
            Ok(existing) => {
                // This also refuses a folder, and a read-only file that a rename would replace.
                let file = OpenOptions::new().append(true).open(&target)?;
                if !existing.is_file() || is_descriptor(&target) {
                    return Ok(Destination::Stream(file));
                }
                Some(existing.permissions())
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if target.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let file = StagedFile::beside(&target)?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            let _ = file.as_file().set_permissions(permissions);
        }
        Ok(Destination::Staged(file))
    }

    /// The file to write to.
    pub fn as_file(&self) -> &File {
        match self {
            Destination::Stream(file) => file,
            Destination::Staged(staged) => staged.as_file(),
        }
    }
}

/// The file that `path` leads to, which need not exist. A rename onto a link would replace the link.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        if path == Path::new("/dev/stdout") || is_descriptor(&path) || !path.is_symlink() {
            break;
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Ok(path)
}

/// Whether the path names a file that is already open, as `/dev/fd/3` does.
fn is_descriptor(path: &Path) -> bool {
    folder_of(path)
        .canonicalize()
        .is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}
