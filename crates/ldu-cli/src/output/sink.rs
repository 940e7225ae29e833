//! Where results go: a stream, or a file that appears whole or not at all.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// The destination of results. The thread that handles signals may close it at any time.
pub enum Sink {
    /// Standard output, a device or a pipe: what is written cannot be taken back.
    Stream(File),
    /// A hidden file that is renamed at the end; `None` once closed.
    Staged(Mutex<Option<Staged>>),
}

pub struct Staged {
    file: NamedTempFile,
    target: PathBuf,
    written: u64,
    /// The length up to the end of the latest whole result.
    whole: u64,
    has_success: bool,
    /// Whether it has had its last change.
    is_sealed: bool,
}

impl Staged {
    /// Cuts off a half-printed result, and gives a second handle of the file.
    fn seal(&mut self) -> io::Result<File> {
        self.is_sealed = true;
        self.file.as_file().set_len(self.whole)?;
        self.file.as_file().try_clone()
    }
}

impl Sink {
    pub fn stdout() -> io::Result<Sink> {
        // The standard handle would scan every byte for line ends.
        Ok(Sink::Stream(io::stdout().as_fd().try_clone_to_owned()?.into()))
    }

    pub fn create(path: &Path) -> io::Result<Sink> {
        let target = follow_links(path)?;
        if target == Path::new("/dev/stdout") {
            return Sink::stdout();
        }
        let permissions = match fs::metadata(&target) {
            Ok(existing) => {
                // This also refuses a folder, and a read-only file that a rename would replace.
                let file = OpenOptions::new().append(true).open(&target)?;
                if !existing.is_file() || is_descriptor(&target) {
                    return Ok(Sink::Stream(file));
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
        Ok(Sink::Staged(Mutex::new(Some(Staged {
            file,
            target,
            written: 0,
            whole: 0,
            has_success: false,
            is_sealed: false,
        }))))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Sink::Stream(file) if file.is_terminal())
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Sink::Stream(file) => (&*file).write_all(bytes),
            Sink::Staged(staged) => {
                lock(staged).as_mut().filter(|staged| !staged.is_sealed).map_or(Ok(()), |staged| {
                    staged.written += bytes.len() as u64;
                    staged.file.as_file().write_all(bytes)
                })
            }
        }
    }

    /// Records that what has been written consists of whole results.
    pub fn mark_whole(&self, has_success: bool) {
        if let Sink::Staged(staged) = self
            && let Some(staged) = lock(staged).as_mut().filter(|staged| !staged.is_sealed)
        {
            staged.whole = staged.written;
            staged.has_success |= has_success;
        }
    }

    /// Puts the whole results in place, unless none was a success. `sync` waits for the disk: for the
    /// file after its last change, and for its folder after the rename.
    pub fn close(&self, sync: impl Fn(File) -> io::Result<()>) -> io::Result<()> {
        let Sink::Staged(staged) = self else { return Ok(()) };
        let sealed = lock(staged).as_mut().filter(|staged| staged.has_success).map(Staged::seal);
        // The lock stays free meanwhile, so that Ctrl-C need not wait.
        if let Some(Err(error)) = sealed.map(|file| file.and_then(&sync)) {
            self.discard();
            return Err(error);
        }
        let mut guard = lock(staged);
        let Some(Staged { file, target, is_sealed: true, .. }) = guard.take() else { return Ok(()) };
        file.persist(&target).map_err(|failed| failed.error)?;
        drop(guard);
        // Not every file system can sync a folder, and the results are in place either way.
        let _ = File::open(folder_of(&target)).and_then(sync);
        Ok(())
    }

    /// Removes the hidden file, and leaves the target as it was.
    pub fn discard(&self) {
        if let Sink::Staged(staged) = self {
            *lock(staged) = None;
        }
    }
}

fn lock(staged: &Mutex<Option<Staged>>) -> MutexGuard<'_, Option<Staged>> {
    staged.lock().unwrap_or_else(PoisonError::into_inner)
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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    fn half_printed(target: &Path) -> Sink {
        let sink = Sink::create(target).unwrap();
        sink.write(b"whole\n").unwrap();
        sink.mark_whole(true);
        sink.write(b"ha").unwrap();
        sink
    }

    #[test]
    fn the_file_is_synced_after_its_last_change_and_the_folder_after_the_rename() {
        let folder = tempfile::tempdir().unwrap();
        let (target, synced) = (folder.path().join("out"), RefCell::new(Vec::new()));
        let sink = half_printed(&target);
        let sync = |file: File| {
            let metadata = file.metadata()?;
            synced.borrow_mut().push((metadata.is_file().then_some(metadata.len()), target.exists()));
            // The run may still be printing when a signal closes the file.
            sink.write(b"lf\n").map(|()| sink.mark_whole(true))
        };
        sink.close(sync).unwrap();
        assert_eq!(*synced.borrow(), [(Some(6), false), (None, true)]);
        assert_eq!(fs::read(&target).unwrap(), b"whole\n");
    }

    #[test]
    fn a_file_that_the_disk_refuses_replaces_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        fs::write(&target, "old").unwrap();
        let sink = half_printed(&target);
        assert!(sink.close(|_| Err(io::ErrorKind::StorageFull.into())).is_err());
        assert_eq!((fs::read(&target).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".into(), 1));
    }
}
