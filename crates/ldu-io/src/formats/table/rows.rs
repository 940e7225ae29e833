//! Reads the rows of a table, once its layout is known.

use super::cells::{self, BLANKS, Cell, Cells, Kind, next_filled};
use super::sheet::{Layout, Table};
use super::values::Values;
use crate::error::{ReadError, Result, ambiguous, syntax};
use crate::formats::records::{self, Record};
use crate::number::not_a_number;
use crate::sink::Sink;
use crate::text::{content_lines, next_line, rest_of_line, starts_comment, words};

impl Table<'_> {
    pub fn read_rows(&self, layout: &Layout, sink: &mut Sink) -> Result<(usize, usize)> {
        let (text, delimiter) = (self.text, self.delimiter.byte);
        let mut values = Values::new(self, layout.margin + usize::from(layout.has_index));
        let (mut at, mut rows, mut cols, mut gaps) = (layout.start, 0, 0, Gaps::default());
        let mut always_trailing = true;
        while let Some(line) = next_filled(text, at, delimiter) {
            if line != at && rows > 0 {
                gaps.note(&text[..line], at, delimiter)?;
            }
            let mut cells = Cells::new(text, line, delimiter);
            if let Some(cell) = cells.by_ref().take(layout.margin).find(|cell| !cell.text.is_empty()) {
                return Err(syntax(cell.at, "this column is empty in the rows above; write 0 for a zero"));
            }
            if layout.has_index {
                cells.next();
            }
            let (before, mut empty) = (sink.len(), None);
            loop {
                while empty.is_none()
                    && let Some(value) = cells.small()
                {
                    sink.push_small(value)?;
                }
                match (cells.next(), empty) {
                    (None, _) => break,
                    (Some(cell), _) if cell.text.is_empty() => empty = empty.or(Some(cell.at)),
                    (Some(_), Some(empty)) => return Err(self.empty_cell(empty)),
                    (Some(cell), None) => {
                        let in_first_column = sink.len() == before && !layout.has_index;
                        let value = values.read(cell, line, sink);
                        sink.push(
                            value.map_err(|error| with_setting(error, cell, rows == 0, in_first_column))?,
                        )?;
                    }
                }
            }
            let found = sink.len() - before;
            if rows == 0 {
                cols = found;
            }
            let named = layout.header.map_or(0, |header| header.width.saturating_sub(layout.margin));
            if let Some(empty) =
                empty.filter(|_| found < cols || found + usize::from(layout.has_index) < named)
            {
                return Err(self.empty_cell(empty));
            } else if found != cols {
                return Err(self.ragged(line, found, cols));
            }
            // A separator that ends every line may also be a column whose entries were lost.
            always_trailing &= empty.is_some() && delimiter != BLANKS;
            (at, rows) = (cells.at, rows + 1);
            // After a row with no empty cell, one of plain integers changes nothing but the count.
            if !always_trailing
                && cols > 0
                && layout.margin == 0
                && !layout.has_index
                && b" \t,;".contains(&delimiter)
            {
                let row = |record: &mut Record, at| cells::plain_row(record, at, delimiter, cols);
                let (more, next) = records::push(text, at, usize::MAX, sink, records::second_line, row)?;
                (at, rows) = (next, rows + more);
            }
        }
        if always_trailing && rows > 0 {
            sink.warn(layout.start, "skipped the empty cells at the end of each row");
        }
        gaps.report(text, (rows, cols), sink)?;
        values.check_truth_values(sink.len())?;
        let Some(cell) = values.inferred_comma else { return Ok((rows, cols)) };
        let (other_reading, option) = match delimiter {
            b'|' if cols == 2 && !self.delimiter.is_stated => ("the entries beside a bar", "--delimiter ,"),
            b';' | BLANKS
                if rows == 1 && cols > 1 && layout.header.is_none() && !self.delimiter.is_stated =>
            {
                ("the entries of rows in one line", "--format brackets")
            }
            _ => {
                sink.warn(cell, "commas are read as decimal marks");
                return Ok((rows, cols));
            }
        };
        let cause = format!("these commas may be decimal, or may separate {other_reading}");
        Err(ambiguous(cell, cause).with_hint(format!("say --decimal comma or {option}")))
    }

    fn empty_cell(&self, at: usize) -> ReadError {
        let remedy = match self.delimiter.byte {
            b'\t' => "if tabs only align the columns, say --delimiter ' '",
            _ if self.text[..at].trim_ascii().is_empty() => "if labels follow, say --header yes --index yes",
            _ => return not_a_number(&[], at),
        };
        not_a_number(&[], at).with_hint(remedy)
    }

    fn ragged(&self, line: usize, found: usize, cols: usize) -> ReadError {
        ReadError::ragged(line, found, cols).with_hint(match (self.delimiter.byte, cols) {
            (BLANKS, ..=2) => {
                "make the rows equally long, or say --format flint if the first line is the size"
            }
            (b',', ..=3) => "make the rows equally long, or say --decimal comma if commas are decimal",
            _ => "make the rows equally long",
        })
    }
}

/// Adds the setting that would skip a cell which is no number.
fn with_setting(error: ReadError, cell: Cell, in_first_row: bool, in_first_column: bool) -> ReadError {
    let remedy = match (in_first_row, in_first_column) {
        _ if error.kind() != "syntax" || cell.kind() == Kind::NonValue => return error,
        (true, true) if cell.kind() == Kind::Odd && words(cell.text).nth(1).is_some() => {
            "for several entries, set --delimiter or say --format brackets"
        }
        (true, true) => "for labels, say --header yes or --index yes",
        (true, false) => "if this line is a header, say --header yes",
        (false, true) => "if this column holds labels, say --index yes",
        (false, false) => return error,
    };
    error.with_hint(remedy)
}

/// The lines between the rows, which may hide a lost row or the start of another matrix.
#[derive(Default)]
struct Gaps {
    /// How many rows follow an empty line.
    spaced_rows: usize,
    first_empty_line: Option<usize>,
    first_empty_cells: Option<usize>,
}

impl Gaps {
    /// Takes note of the lines from `at` to the end of `text`, where the next row starts.
    fn note(&mut self, text: &[u8], mut at: usize, delimiter: u8) -> Result<()> {
        let mut is_spaced = false;
        while at < text.len() {
            let line = rest_of_line(text, at);
            if starts_comment(line.trim_ascii_start()) {
                if is_spaced {
                    let cause = "after an empty line, this comment may start another matrix";
                    let remedy = "remove the empty line if the rows make one matrix; for a batch, write one JSON \
                                  matrix to a line";
                    return Err(ambiguous(at, cause).with_hint(remedy));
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

    fn report(&self, text: &[u8], (rows, cols): (usize, usize), sink: &mut Sink) -> Result<()> {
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
            return Err(ambiguous(at, cause));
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
