//! Reads a table that is not wrapped: finds its layout, reads its rows, and checks what was dropped.

use super::ambiguity::{self, Spacing};
use super::cells::{BLANKS, Cells, Line, next_filled};
use super::delimiter;
use super::sheet::{Layout, Table};
use crate::error::{ReadError, Result, ambiguous, quote, syntax};
use crate::formats::{digit_rows, octave};
use crate::sink::{Declared, Order, Sink};
use crate::text::{content_lines, head, last_line, rest_of_line, words};
use crate::{ReadOptions, prose};
use ldu::RationalMatrix;

/// The most lines of text that are skipped after the rows.
const FOOTER_LINES: usize = 8;

pub(super) fn read_block(text: &[u8], options: &ReadOptions, sink: &mut Sink) -> Result<RationalMatrix> {
    let (delimiter, start) = delimiter::choose(text, options)?;
    let mut table = Table { text, options, delimiter };
    let mut sample = table.sample(start);
    let (layout, footer) =
        match sample.iter().filter(|line| line.is_row()).max_by_key(|line| line.width).copied() {
            Some(model) => {
                let footer = table.footer(&model);
                table.text = &text[..footer.unwrap_or(text.len())];
                sample.retain(|line| line.next <= table.text.len());
                (table.layout(&sample, &model, sink)?, footer)
            }
            // Some cell is no number: reading finds it, and says why.
            None if !sample.is_empty() => {
                let start = sample.iter().find(|line| line.numbers > 0).unwrap_or(&sample[0]).at;
                let has_header = options.header == Some(true) || start != sample[0].at;
                let start = if has_header { sample[0].next.max(start) } else { start };
                let dropped = sample.iter().map(|line| line.at).filter(|&at| at < start);
                let dropped = dropped.skip(usize::from(options.header == Some(true))).collect();
                (Layout { start, has_index: options.index == Some(true), dropped, ..Layout::default() }, None)
            }
            None => {
                return Err(ReadError::new("syntax", "the input is empty but for comments and separators"));
            }
        };
    let (rows, cols) = table.read_rows(&layout, sink)?;
    let (rows, cols) = table.check_shape(&layout, rows, cols)?;
    layout.dropped.iter().try_for_each(|&at| prose::check_title(text, at, (rows, cols)))?;
    if let Some(footer) = footer {
        content_lines(text, footer).try_for_each(|at| prose::check_footer(text, at, (rows, cols)))?;
        let message =
            format!("skipped the text after the rows, from {} on", quote(rest_of_line(text, footer)));
        sink.warn(footer, message);
    }
    let matrix = sink.finish(rows, cols, Order::Rows)?;
    if !table.delimiter.is_stated {
        table.check_mixed_numbers(layout.start)?;
    }
    let declared = layout.declared.or_else(|| shape_in_comments(text));
    if declared.is_none() && !layout.has_index && !table.is_marked_as_row(layout.start) {
        let names = layout.header.map(|header| header.width);
        if cols > 1 && !table.delimiter.is_stated && names != Some(cols) {
            table.check_split_numbers(&layout, rows, sink)?;
        }
        if names.is_none() {
            table.check_ambiguity(&matrix, layout.start, sink)?;
        }
    }
    if !table.delimiter.is_stated {
        digit_rows::check(table.text, layout.start, (rows, cols))
            .map_err(|error| error.with_hint(format!("for a number, say {}", table.delimiter.option())))?;
    }
    Ok(matrix)
}

impl Table<'_> {
    /// Where closing lines of prose start, such as a source.
    fn footer(&self, model: &Line) -> Option<usize> {
        let (mut end, mut footer) = (self.text.len(), None);
        for _ in 0..FOOTER_LINES {
            let before = self.text[..end].trim_ascii_end();
            end = last_line(before);
            if end < model.next {
                break;
            }
            if next_filled(before, end, self.delimiter.byte).is_none() {
                continue;
            }
            let content = &before[end..];
            let line = Line::new(before, end, self.delimiter.byte, model.width);
            let is_prose = line.values() == 0 && line.words > 0 && line.width < model.width;
            if !is_prose || words(content).nth(1).is_none() {
                break;
            }
            footer = Some(end);
        }
        footer
    }

    fn check_shape(&self, layout: &Layout, rows: usize, cols: usize) -> Result<(usize, usize)> {
        match layout.declared.or_else(|| shape_in_comments(self.text)) {
            Some(empty) if rows == 0 && (empty.rows == 0 || empty.cols == 0) => Ok((empty.rows, empty.cols)),
            None if rows == 0 || cols == 0 => Err(syntax(layout.start, "the table has no entries")),
            declared => Declared::check(declared, (rows, cols)).map(|()| (rows, cols)),
        }
    }

    /// No program writes a size or a header with a plus sign, so the writer marks a row with one.
    fn is_marked_as_row(&self, line: usize) -> bool {
        Cells::new(self.text, line, self.delimiter.byte).take(2).any(|cell| cell.text.starts_with(b"+"))
    }

    fn check_ambiguity(&self, matrix: &RationalMatrix, start: usize, sink: &mut Sink) -> Result<()> {
        let spacing = if self.delimiter.byte == BLANKS { Spacing::Blanks } else { Spacing::Delimited };
        // Sparse formats have such comments, and a damaged banner is one.
        let has_percent_comment = || {
            self.text[..start]
                .split(|&byte| byte == b'\n')
                .any(|line| line.trim_ascii_start().starts_with(b"%"))
        };
        match ambiguity::find(matrix, spacing, self.options) {
            Some(ambiguity) if ambiguity.refuses || ambiguity.may_be_sparse && has_percent_comment() => {
                return Err(ambiguous(start, ambiguity.message));
            }
            Some(ambiguity) => sink.remark(start, format!("read as it stands, but {}", ambiguity.message)),
            None => {}
        }
        Ok(())
    }
}

/// The shape above a tibble of R's, which may be printed in part, or in the comments of Octave's `save`.
pub(super) fn shape_in_comments(text: &[u8]) -> Option<Declared> {
    const TIBBLE: &[u8] = b"# A tibble: ";
    if let Some(at) = memchr::memmem::find(head(text), TIBBLE) {
        return prose::size_at(text, at + TIBBLE.len()).map(|(rows, cols, _)| Declared { rows, cols, at });
    }
    octave::shape(text)
}
