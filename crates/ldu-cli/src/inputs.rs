//! Files, folders and standard input as one sequence of matrices.

use crate::size::Size;
use ldu::{Integer, RationalMatrix};
use ldu_front::sources::{self, FileId, is_stdin};
use ldu_front::{Failure, names};
use ldu_io::{Chunk, Item, ReadError, ReadOptions, Reader};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// One matrix to work on, or the failure that stands in its place.
pub struct Job {
    pub name: String,
    pub matrix: Result<RationalMatrix, Failure>,
    pub modulus: Option<Integer>,
    /// What a lone matrix calls itself, if that is not the name of its file.
    pub own_name: Option<String>,
    /// Whether the input held nothing but the matrix, its modulus and its name.
    pub is_whole: bool,
    pub size: Size,
    pub notes: Vec<String>,
    /// How many bytes of all the inputs had been read by then.
    pub position: u64,
}

type Files = Box<dyn Iterator<Item = (PathBuf, Result<(), Failure>)> + Send>;

/// Opens one file at a time, as its turn comes.
pub struct Inputs {
    files: Files,
    reading: ReadOptions,
    /// Whether the position within a batch file is wanted, for a progress bar.
    tracks_position: bool,
    current: Option<Source>,
    finished_bytes: u64,
}

struct Source {
    name: String,
    /// A failure to open is taken out when it is reported.
    reader: Result<Reader, Option<Failure>>,
    bytes_read: Arc<AtomicU64>,
}

impl Inputs {
    /// `output` is left out of folders, so that a second run does not read the results of the first.
    pub fn new(
        paths: Vec<PathBuf>,
        reading: ReadOptions,
        output: Option<FileId>,
        tracks_position: bool,
    ) -> Self {
        Inputs { files: files(paths, output), reading, tracks_position, current: None, finished_bytes: 0 }
    }

    /// Opens the first input, and tells whether it is a batch by itself.
    pub fn starts_with_batch(&mut self) -> bool {
        self.source().is_some_and(|source| source.reader.as_ref().is_ok_and(Reader::is_batch))
    }

    /// Up to `most` matrices that follow the latest job in its input, if they are there without waiting.
    pub fn followers(&mut self, most: usize) -> Option<Followers> {
        let source = self.current.as_mut()?;
        let chunk = source.reader.as_mut().ok()?.chunk(most)?;
        let bytes_read = source.bytes_read.load(Ordering::Relaxed);
        Some(Followers { chunk, source: source.name.clone(), bytes_read })
    }

    fn source(&mut self) -> Option<&mut Source> {
        if self.current.is_none() {
            let (path, found) = self.files.next()?;
            let bytes_read = Arc::default();
            let reader = found.and_then(|()| self.open(&path, &bytes_read)).map_err(Some);
            self.current = Some(Source { name: name_of(&path), reader, bytes_read });
        }
        self.current.as_mut()
    }

    fn open(&self, path: &Path, bytes_read: &Arc<AtomicU64>) -> Result<Reader, Failure> {
        if is_stdin(path) {
            return Ok(Reader::new(Counted(io::stdin(), Arc::clone(bytes_read)), &self.reading)?);
        }
        let metadata = fs::metadata(path).map_err(unreadable)?;
        let reader = Reader::open(path, &self.reading)?;
        if self.tracks_position && reader.is_batch() && metadata.is_file() {
            let file = File::open(path).map_err(unreadable)?;
            return Ok(Reader::new(Counted(file, Arc::clone(bytes_read)), &self.reading)?);
        }
        bytes_read.store(metadata.len(), Ordering::Relaxed);
        Ok(reader)
    }
}

impl Iterator for Inputs {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        loop {
            let finished_bytes = self.finished_bytes;
            let source = self.source()?;
            let read = source.reader.as_mut().map(Reader::next).map_err(Option::take);
            let bytes_read = source.bytes_read.load(Ordering::Relaxed);
            let position = finished_bytes + bytes_read;
            match read {
                Ok(Some(read)) => return Some(Job { position, ..Job::of(read, &source.name, bytes_read) }),
                Err(Some(failure)) => {
                    return Some(Job { position, ..Job::failed(source.name.clone(), failure) });
                }
                Ok(None) | Err(None) => (self.current, self.finished_bytes) = (None, position),
            }
        }
    }
}

/// Matrices that come after a job in its batch, and are not yet parsed.
pub struct Followers {
    pub chunk: Chunk,
    /// The name of their input.
    pub source: String,
    bytes_read: u64,
}

impl Followers {
    /// Parses one of them.
    pub fn job(&self, index: usize) -> Job {
        Job::of(self.chunk.item(index), &self.source, self.bytes_read)
    }
}

/// The name of a matrix of a batch that has none of its own.
pub fn indexed_name(source: &str, index: u64) -> String {
    format!("{source}[{index}]")
}

impl Job {
    fn of(read: Result<Item, ReadError>, source: &str, bytes_read: u64) -> Job {
        let name =
            |index: Option<u64>| index.map_or_else(|| source.into(), |index| indexed_name(source, index));
        match read {
            Ok(item) => {
                // A lone matrix keeps the name of its file, whatever it calls itself.
                let (name, own_name) = match item.position {
                    Some(_) => (item.name.unwrap_or_else(|| name(item.position)), None),
                    None => (name(None), item.name.filter(|own| own != source)),
                };
                let notes = item.warnings.iter().map(ToString::to_string).collect();
                let size = Size::of(&item.matrix, bytes_read);
                Job {
                    name,
                    matrix: Ok(item.matrix),
                    modulus: item.modulus,
                    own_name,
                    is_whole: item.is_whole,
                    size,
                    notes,
                    position: 0,
                }
            }
            Err(error) => Job::failed(name(error.position()), error.into()),
        }
    }

    pub fn failed(name: String, failure: Failure) -> Job {
        Job {
            name,
            matrix: Err(failure),
            modulus: None,
            own_name: None,
            is_whole: false,
            size: Size::default(),
            notes: Vec::new(),
            position: 0,
        }
    }
}

pub fn name_of(path: &Path) -> String {
    if is_stdin(path) { "stdin".into() } else { names::of_path(path) }
}

pub fn unreadable(error: io::Error) -> Failure {
    let remedy = if error.kind() == io::ErrorKind::NotFound { "; check the path" } else { "" };
    Failure::new("io", format!("cannot read the input: {error}{remedy}"))
}

/// The length of all the inputs, unless one is a pipe.
pub fn total_bytes(paths: Vec<PathBuf>, output: Option<FileId>) -> Option<u64> {
    let length = |path: &Path| match sources::metadata(path) {
        Ok(metadata) => metadata.is_file().then_some(metadata.len()),
        Err(_) => Some(0),
    };
    files(paths, output).filter(|file| file.1.is_ok()).map(|(path, _)| length(&path)).sum()
}

fn files(paths: Vec<PathBuf>, output: Option<FileId>) -> Files {
    Box::new(paths.into_iter().flat_map(move |path| -> Files {
        if is_stdin(&path) || !path.is_dir() {
            return Box::new([(path, Ok(()))].into_iter());
        }
        let mut found = files_under(path.clone(), output).peekable();
        match found.peek() {
            Some(_) => Box::new(found),
            None => Box::new([(path, Err(Failure::new("io", "this folder holds no files")))].into_iter()),
        }
    }))
}

/// The regular files at any depth, sorted by name, without hidden ones.
fn files_under(folder: PathBuf, output: Option<FileId>) -> Files {
    Box::new(sources::walk(&folder).filter_map(move |entry| match entry {
        Ok(entry) => {
            let is_output = output.is_some() && FileId::at(entry.path()) == output;
            (entry.file_type().is_file() && !is_output).then(|| (entry.into_path(), Ok(())))
        }
        Err(error) => {
            let path = error.path().unwrap_or(&folder).to_path_buf();
            let error =
                error.into_io_error().unwrap_or_else(|| io::Error::other("the link leads in a circle"));
            Some((path, Err(unreadable(error))))
        }
    }))
}

struct Counted<R>(R, Arc<AtomicU64>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
