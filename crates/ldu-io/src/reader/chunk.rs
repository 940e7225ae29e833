//! Matrices of a batch that have been taken from the input, for any thread to parse.

use crate::budget::Budget;
use crate::error::{ReadError, Result};
use crate::formats::json_lines::{self, Line};
use crate::formats::numpy::Array;
use crate::formats::plain_json::{self, WordMatrix};
use crate::sink::Item;

/// Successive matrices of a batch, from [`Reader::chunk`](crate::Reader::chunk).
pub struct Chunk {
    pub(super) bytes: Vec<u8>,
    pub(super) layout: Layout,
    /// Whether nothing is passed over around the matrices.
    pub(super) is_whole: bool,
    pub(super) position: u64,
    pub(super) budget: Budget,
}

pub(super) enum Layout {
    Lines(Vec<Line>),
    /// An array of just these matrices.
    Npy(Array),
}

impl Chunk {
    /// How many matrices it holds: at least one.
    pub fn count(&self) -> usize {
        match &self.layout {
            Layout::Lines(lines) => lines.len(),
            Layout::Npy(array) => array.count,
        }
    }

    /// The position in the batch of its matrix `index`.
    pub fn position(&self, index: usize) -> u64 {
        self.position + index as u64
    }

    /// What the reader itself would have yielded for that matrix.
    ///
    /// # Errors
    /// Those that the reader would have yielded.
    pub fn item(&self, index: usize) -> Result<Item, ReadError> {
        let (budget, position) = (&mut self.budget.fork(), self.position(index));
        let item = budget.poll().and_then(|()| match &self.layout {
            Layout::Lines(lines) => {
                json_lines::read_line(&self.bytes[lines[index].bytes.clone()], lines[index].number, budget)
            }
            Layout::Npy(array) => array.item(array.part(&self.bytes, index), index, budget),
        });
        Item::in_batch(item.map(|item| Item { is_whole: item.is_whole && self.is_whole, ..item }), position)
    }

    /// Appends the entries of that matrix row by row, if they are plainly words. It allocates nothing else.
    /// Otherwise it appends nothing, and [`item`](Self::item) tells what is there.
    #[inline]
    pub fn push_words(&self, index: usize, words: &mut Vec<i64>) -> Option<WordMatrix<'_>> {
        let before = words.len();
        let found = match &self.layout {
            Layout::Lines(lines) => {
                let line = &lines[index].bytes;
                let found = plain_json::matrix(&self.bytes, line.start, words);
                found.filter(|&(_, end)| end == line.end).map(|(matrix, _)| matrix)
            }
            Layout::Npy(array) => array
                .push_words(array.part(&self.bytes, index), index, words)
                .then_some(WordMatrix { shape: array.shape_of_matrix(), name: None }),
        };
        if found.is_none() {
            words.truncate(before);
        }
        found
    }
}
