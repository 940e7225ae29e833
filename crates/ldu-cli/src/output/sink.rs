//! Where results go: a stream, or a file that appears whole or not at all.

use super::lines;
use ldu_core::{StagedFile, folder_of};
use ldu_front::destination::Destination;
use ldu_front::names;
use ldu_front::overwrite::Receipt;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The destination of results. The thread that handles signals may close it at any time.
pub enum Sink {
    /// Standard output, a device or a pipe: what is written cannot be taken back.
    Stream(File),
    /// A hidden file that is renamed at the end; `None` once closed.
    Staged(Mutex<Option<Box<Staged>>>),
}

pub struct Staged {
    file: StagedFile,
    written: u64,
    /// The length up to the end of the latest whole result.
    whole: u64,
    has_success: bool,
    /// Whether it may replace an existing file, as it holds no less.
    is_complete: bool,
    /// If the target lies in an input folder.
    receipt: Option<Receipt>,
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
    pub fn new(destination: Destination, receipt: Option<Receipt>) -> Sink {
        match destination {
            Destination::Stream(file) => Sink::Stream(file),
            Destination::Staged(file) => {
                let staged = Staged {
                    file,
                    written: 0,
                    whole: 0,
                    has_success: false,
                    is_complete: false,
                    receipt,
                    is_sealed: false,
                };
                Sink::Staged(Mutex::new(Some(Box::new(staged))))
            }
        }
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

    /// Records that the run has come to its end. If some input failed, the results count as complete only
    /// if they include those in the target.
    pub fn finish(&self, has_failures: bool) {
        let Sink::Staged(staged) = self else { return };
        let paths = lock(staged)
            .as_ref()
            .map(|staged| [staged.file.path(), staged.file.target()].map(Path::to_path_buf));
        let is_complete =
            !has_failures || paths.is_some_and(|[new, old]| lines::includes(&new, &old).unwrap_or(false));
        if let Some(staged) = lock(staged).as_mut() {
            staged.is_complete = is_complete;
        }
    }

    /// Puts the whole results in place, unless none was a success. If they are not complete and the target
    /// exists, they go beside it. Gives what the user must be told. `sync` waits for the disk: for the file
    /// after its last change, and for its folder after the rename.
    pub fn close(&self, sync: impl Fn(File) -> io::Result<()>) -> io::Result<Option<String>> {
        let Sink::Staged(staged) = self else { return Ok(None) };
        let sealed = lock(staged).as_mut().filter(|staged| staged.has_success).map(|staged| staged.seal());
        // The lock stays free meanwhile, so that Ctrl-C need not wait.
        if let Some(Err(error)) = sealed.map(|file| file.and_then(&sync)) {
            self.discard();
            return Err(error);
        }
        let mut guard = lock(staged);
        let Some(staged) = guard.take().filter(|staged| staged.is_sealed) else { return Ok(None) };
        let Staged { file, is_complete, receipt, .. } = *staged;
        let target = file.target().to_path_buf();
        let path = match is_complete {
            true => file.rename().map(|()| target.clone()),
            // In an input folder the part is hidden, or the next run would read it.
            false => {
                file.rename_to_first_free(partial_paths(&target, if receipt.is_some() { "." } else { "" }))
            }
        }?;
        let [name, taken] = [&target, &path].map(|path| names::of_path(path));
        let message = match receipt {
            _ if path != target => Some(format!("{name} is left as it was; the finished part is in {taken}")),
            Some(receipt) => receipt.write().err().map(|error| {
                format!("cannot write the receipt of {name}, so remove that file before a rerun: {error}")
            }),
            None => None,
        };
        drop(guard);
        // Not every file system can sync a folder, and the results are in place either way.
        let _ = File::open(folder_of(&target)).and_then(sync);
        Ok(message)
    }

    /// Removes the hidden file, and leaves the target as it was.
    pub fn discard(&self) {
        if let Sink::Staged(staged) = self {
            *lock(staged) = None;
        }
    }
}

/// `out.csv`, and then `out.partial-1.csv`, `out.partial-2.csv` and so on with `prefix` in front.
fn partial_paths(target: &Path, prefix: &str) -> impl Iterator<Item = PathBuf> {
    let numbered = move |count: u64| {
        let mut name = OsString::from(prefix);
        name.push(target.file_stem().unwrap_or_default());
        name.push(format!(".partial-{count}"));
        name.extend(target.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
        target.with_file_name(name)
    };
    std::iter::once(target.into()).chain((1..).map(numbered))
}

fn lock(staged: &Mutex<Option<Box<Staged>>>) -> MutexGuard<'_, Option<Box<Staged>>> {
    staged.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;
    use std::fs;

    fn half_printed(target: &Path) -> Sink {
        let sink = Sink::new(Destination::open(target).unwrap(), None);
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
