//! The third stage: tells a batch or an array from a text, and yields what the parser of its format finds.

mod choice;
mod chunk;
mod diagnosis;

use crate::budget::Budget;
use crate::error::{ReadError, Result, Warning};
use crate::formats::json_lines::{self, Lines};
use crate::formats::numpy::{Archive, Array, read_archive};
use crate::input::Input;
use crate::sink::Item;
use crate::{Format, ReadOptions};
use chunk::Layout;
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use chunk::Chunk;

/// An iterator over the matrices of a file or a stream.
///
/// Most inputs hold one matrix. JSON Lines, three-dimensional `.npy` files and `.npz` files with several
/// arrays are batches: they are read a matrix at a time, and a bad matrix is an error in its place, after
/// which the others still come. Only a failure of the stream itself, or cancelling, ends a batch early.
///
/// Time is linear in the input, but for the conversion of very long numbers, which is subquadratic.
/// Memory is the text of one matrix and its entries. A `.npz` file, and an array in Fortran order, are held
/// whole.
///
/// ```
/// use ldu_io::{ReadOptions, Reader};
///
/// let text = "[[1, 2], [3, 4]]\n[[1, 2], [3]]\n{\"name\": \"half\", \"matrix\": [[\"1/2\"]]}\n";
/// let items: Vec<_> = Reader::new(text.as_bytes(), &ReadOptions::new())?.collect();
/// assert_eq!(items[0].as_ref().unwrap().matrix.nrows(), 2);
/// assert_eq!(items[1].as_ref().unwrap_err().line(), Some(2));
/// assert_eq!(items[2].as_ref().unwrap().name.as_deref(), Some("half"));
/// # Ok::<(), ldu_io::ReadError>(())
/// ```
pub struct Reader {
    input: Input,
    budget: Budget,
    options: ReadOptions,
    content: Content,
    position: u64,
    finished: bool,
    /// False if something was passed over before the first matrix.
    is_whole: bool,
    /// Goes with the first matrix of a batch or an array.
    unused_options: Option<Warning>,
}

enum Content {
    Text,
    Lines(Lines),
    Npy(Array),
    Npz(Archive),
}

impl Reader {
    /// Opens a file and looks at its start.
    ///
    /// # Errors
    /// If the file cannot be read, or is of a kind that holds no matrix. Faults in the matrices come from
    /// the iterator.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Reader, ReadError> {
        let file = File::open(path).map_err(ReadError::io)?;
        let len = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Reader::start(Box::new(file), len, options)
    }

    /// Looks at the start of a stream, which needs no buffering. Unless the format is given, that takes
    /// its first few lines.
    ///
    /// # Errors
    /// As for [`Reader::open`].
    pub fn new(stream: impl Read + Send + 'static, options: &ReadOptions) -> Result<Reader, ReadError> {
        Reader::start(Box::new(stream), None, options)
    }

    /// Whether the input is a batch, which may hold any number of matrices.
    pub fn is_batch(&self) -> bool {
        match &self.content {
            Content::Text => false,
            Content::Lines(_) => true,
            Content::Npy(array) => array.is_batch,
            Content::Npz(archive) => archive.count() > 1,
        }
    }

    /// Takes up to `most` of the next matrices of a batch without parsing them, as far as they have been
    /// read already. It never waits for the input. The iterator then goes on after them.
    #[doc(hidden)]
    pub fn chunk(&mut self, most: usize) -> Option<Chunk> {
        /// Near the memory limit, each matrix is counted on its own.
        const SPARE_BYTES: u64 = 1 << 20;
        if !self.is_batch() {
            return None;
        }
        let Reader { input, budget, .. } = self;
        input.restart(budget);
        if self.finished || self.unused_options.is_some() || budget.check(SPARE_BYTES).is_err() {
            return None;
        }
        let (bytes, layout) = match &mut self.content {
            Content::Lines(lines) => {
                lines.take(input, most).map(|(bytes, lines)| (bytes, Layout::Lines(lines)))
            }
            Content::Npy(array) => array
                .take(input, self.position as usize, most)
                .map(|(bytes, array)| (bytes, Layout::Npy(array))),
            Content::Text | Content::Npz(..) => None,
        }?;
        let is_whole = self.is_whole && !matches!(&self.content, Content::Lines(lines) if !lines.is_whole);
        let chunk = Chunk { bytes, layout, is_whole, position: self.position, budget: budget.fork() };
        self.position += chunk.count() as u64;
        Some(chunk)
    }

    fn start(stream: Box<dyn Read + Send>, len: Option<u64>, options: &ReadOptions) -> Result<Reader> {
        let mut budget = Budget::new(options);
        let mut input = Input::new(stream, len, &mut budget)?;
        if !input.is_numpy() {
            input.blank_lines(options.skip_lines, &mut budget)?;
        }
        let mut is_whole = options.skip_lines == 0;
        let lines = Lines::new(is_whole && len.is_some());
        let content = match (options.format, input.is_numpy()) {
            (Some(Format::Npy) | None, true) if input.is_zip() => {
                let archive = Archive::open(input.read_all(&mut budget)?, &mut budget)?;
                if let Some(only) = archive.only_array(&mut budget)? {
                    input = only;
                    is_whole &= archive.is_unnamed();
                    Content::Npy(Array::open(&mut input, &mut budget)?)
                } else {
                    Content::Npz(archive)
                }
            }
            (Some(Format::Npy), _) | (None, true) => Content::Npy(Array::open(&mut input, &mut budget)?),
            (Some(_), true) => {
                return Err(ReadError::new(
                    "syntax",
                    "this is a .npy file or a zip archive; leave out --format",
                ));
            }
            (Some(Format::JsonLines), _) => Content::Lines(lines),
            (None | Some(Format::Json), _) if json_lines::is_batch(&mut input, &mut budget)? => {
                Content::Lines(lines)
            }
            _ => Content::Text,
        };
        let unused_options = options.unused_by_other_formats().filter(|_| !matches!(content, Content::Text));
        let options = options.clone();
        Ok(Reader { input, budget, options, content, position: 0, finished: false, is_whole, unused_options })
    }

    /// The outer error ends the input; the inner one concerns one matrix.
    fn advance(&mut self) -> Result<Option<Result<Item>>> {
        let Reader { input, budget, options, .. } = self;
        input.restart(budget);
        budget.poll()?;
        let index = self.position as usize;
        match &mut self.content {
            Content::Text => {
                choice::read(input.read_all(budget)?, options, budget).map(|item| Some(Ok(item)))
            }
            Content::Lines(lines) => lines.next(input, budget),
            Content::Npz(archive) => {
                Ok((index < archive.count()).then(|| read_archive(archive, index, budget)))
            }
            Content::Npy(array) if index == array.count => Array::check_end(input, budget).map(|()| None),
            Content::Npy(array) => {
                let len = array.load(input, budget)?;
                let item = array.item(&input.bytes()[..len], index, budget);
                input.consume(array.used(index, len));
                if array.is_batch {
                    return Ok(Some(item));
                }
                // This also makes a decoder compare its checksum before the matrix is trusted.
                Array::check_end(input, budget)?;
                item.map(|item| Some(Ok(item)))
            }
        }
    }
}

impl Iterator for Reader {
    type Item = Result<Item, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let step = self.advance();
        self.finished = !self.is_batch()
            || match &step {
                Ok(Some(Ok(_))) => false,
                Ok(Some(Err(error))) => error.kind() == "cancelled",
                Ok(None) | Err(_) => true,
            };
        let mut outcome = step.transpose()?.and_then(|item| item);
        if let Ok(item) = &mut outcome {
            item.is_whole &= self.is_whole;
            item.warnings.extend(self.unused_options.take());
        }
        let position = self.position;
        self.position += 1;
        Some(if self.is_batch() { Item::in_batch(outcome, position) } else { outcome })
    }
}

impl std::iter::FusedIterator for Reader {}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("is_batch", &self.is_batch()).finish_non_exhaustive()
    }
}
