//! Opens an output path, so that a file appears whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// What an output path leads to.
pub enum Destination {
    /// Standard output, a device or a pipe: what is written cannot be taken back.
    Stream(File),
    /// A regular file, which need not exist.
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
        let folder = folder_of(&target);
        fs::metadata(folder)?;
        let file = tempfile::Builder::new()
            .prefix(".ldu-")
            .suffix(".part")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            let _ = file.as_file().set_permissions(permissions);
        }
        Ok(Destination::Staged(StagedFile { file, target }))
    }

    /// The file to write to.
    pub fn as_file(&self) -> &File {
        match self {
            Destination::Stream(file) => file,
            Destination::Staged(staged) => staged.as_file(),
        }
    }
}

/// A hidden file beside its target. Dropping it removes it.
pub struct StagedFile {
    file: NamedTempFile,
    target: PathBuf,
}

impl StagedFile {
    /// The hidden file.
    pub fn as_file(&self) -> &File {
        self.file.as_file()
    }

    /// The path of the hidden file.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// The file that it is to become, with links followed.
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Becomes the target if there is none. Otherwise `out.csv` stays, and this becomes the first free one of
    /// `out.partial-1.csv`, `out.partial-2.csv` and so on, with `prefix` in front. Gives the path that it took.
    pub fn rename_without_replacing(mut self, prefix: &str) -> io::Result<PathBuf> {
        let (mut path, mut count) = (self.target.clone(), 0);
        loop {
            match self.file.persist_noclobber(&path) {
                Ok(_) => return Ok(path),
                Err(failed) if failed.error.kind() == io::ErrorKind::AlreadyExists => self.file = failed.file,
                Err(failed) => return Err(failed.error),
            }
            count += 1;
            let mut name = OsString::from(prefix);
            name.push(self.target.file_stem().unwrap_or_default());
            name.push(format!(".partial-{count}"));
            name.extend(self.target.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
            path.set_file_name(name);
        }
    }

    /// Replaces the target, and gives its folder. Sync the file before, and the folder after.
    pub fn rename(self) -> io::Result<PathBuf> {
        self.file.persist(&self.target).map_err(|failed| failed.error)?;
        Ok(folder_of(&self.target).into())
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

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
