//! The lines between the rows of a table, which may hide a lost row or the start of another matrix.

use super::cells::BLANKS;
use crate::error::{ReadError, Result};
use crate::number::not_a_number;
use crate::sink::Sink;
use crate::text::{content_lines, next_line, rest_of_line, starts_comment};

#[derive(Default)]
pub(super) struct Gaps {
    /// How many rows follow an empty line.
    spaced_rows: usize,
    first_empty_line: Option<usize>,
    first_empty_cells: Option<usize>,
}

impl Gaps {
    /// Takes note of the lines from `at` to the end of `text`, where the next row starts.
    pub fn note(&mut self, text: &[u8], mut at: usize, delimiter: u8) -> Result<()> {
        let mut is_spaced = false;
        while at < text.len() {
            let line = rest_of_line(text, at);
            if starts_comment(line.trim_ascii_start()) {
                if is_spaced {
                    let cause = "after an empty line, this comment may start another matrix";
                    let remedy = "remove the empty line if the rows make one matrix; for a batch, write one JSON \
                                  matrix to a line";
                    return Err(ReadError::ambiguous(at, cause).with_hint(remedy));
                }
            } else if line.trim_ascii().is_empty() && (delimiter == BLANKS || !line.contains(&delimiter)) {
                is_spaced = true;
                self.first_empty_line.get_or_insert(at);
            } else if !line.iter().any(|byte| b"-=".contains(byte)) {
                self.first_empty_cells.get_or_insert(at);
            }
            at = next_line(text, at);
        }
        self.spaced_rows += usize::from(is_spaced);
        Ok(())
    }

    pub fn report(&self, text: &[u8], (rows, cols): (usize, usize), sink: &mut Sink) -> Result<()> {
        // This is how a single column is saved with a value missing.
        if cols == 1
            && text.contains(&b'"')
            && let Some(at) =
                content_lines(text, 0).find(|&at| rest_of_line(text, at).trim_ascii() == b"\"\"")
        {
            return Err(not_a_number(&[], at));
        }
        // In a batch that the command printed, such a line stands for a matrix of its own.
        let mut marks = memchr::memmem::find_iter(text, b"\n# empty ").map(|at| at + 1);
        if let Some(at) = marks.find(|&at| rest_of_line(text, at).ends_with(b" matrix")).filter(|_| rows > 0)
        {
            let cause =
                "this comment may stand for another matrix; remove it, or write one JSON matrix to a line";
            return Err(ReadError::ambiguous(at, cause));
        }
        if let Some(at) = self.first_empty_cells {
            sink.warn(at, "skipped a row of empty cells; the rows above and below it are read as one matrix");
        }
        // Empty lines between all rows are only spacing.
        if let Some(at) = self.first_empty_line.filter(|_| self.spaced_rows + 1 < rows) {
            sink.warn_of_gap(at);
        }
        Ok(())
    }
}
