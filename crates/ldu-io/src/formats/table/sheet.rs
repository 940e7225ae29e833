//! A table whose delimiter is known, and where its parts lie.

use super::cells::{BLANKS, Cell, Cells, Line, SAMPLE_LINES, SETTLING_ROWS, next_filled, summaries};
use super::delimiter::Delimiter;
use crate::ReadOptions;
use crate::error::quote;
use crate::sink::Declared;
use crate::text::{byte_at, next_line, rest_of_line};

pub(super) struct Table<'a> {
    pub text: &'a [u8],
    pub options: &'a ReadOptions,
    pub delimiter: Delimiter,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The first row.
    pub start: usize,
    /// Empty columns on the left.
    pub margin: usize,
    pub has_index: bool,
    pub header: Option<Line>,
    /// The shape that a size line or a title states.
    pub declared: Option<Declared>,
    /// The lines above the rows that must prove to be words.
    pub dropped: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn cells(&self, line: usize, skipped: usize) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        Cells::new(self.text, line, self.delimiter.byte).skip(skipped)
    }

    pub fn first_cells(&self, start: usize, margin: usize) -> impl Iterator<Item = Cell<'a>> {
        let (text, delimiter) = (self.text, self.delimiter.byte);
        let next = move |&line: &usize| next_filled(text, next_line(text, line), delimiter);
        let starts = std::iter::successors(next_filled(text, start, delimiter), next);
        starts.filter_map(move |line| self.cells(line, margin).next())
    }

    pub fn shown(&self, line: &Line) -> String {
        quote(rest_of_line(self.text, line.at))
    }

    /// R quotes a header; R and pandas indent one that they print.
    pub fn is_marked(&self, header: &Line) -> bool {
        let first = byte_at(self.text, header.at);
        first == b'"' || first == b' ' && self.delimiter.byte == BLANKS
    }

    /// The first lines, up to a few rows in succession.
    pub fn sample(&self, start: usize) -> Vec<Line> {
        let (mut sample, mut streak) = (Vec::new(), 0);
        for line in summaries(self.text, start, self.delimiter.byte).take(SAMPLE_LINES) {
            let same_width = sample.last().is_some_and(|last: &Line| last.width == line.width);
            streak = if line.is_row() { 1 + usize::from(same_width) * streak } else { 0 };
            sample.push(line);
            if streak == SETTLING_ROWS {
                break;
            }
        }
        sample
    }
}
