//! Plain rows, CSV and TSV.

pub(crate) mod ambiguity;
mod blocks;
mod cells;
mod decimal_marks;
mod delimiter;
mod gaps;
mod layout;
mod mixed_numbers;
mod split_numbers;
pub(crate) mod triplets;
mod values;

use crate::error::{ReadError, Result, quote};
use crate::message::naming;
use crate::number::not_a_number;
use crate::paste::{head, is_bare_prompt};
use crate::records::{self, Record};
use crate::setting::{DECIMAL, DELIMITER, FORMAT, HEADER, INDEX};
use crate::sink::{Declared, Order, Sink};
use crate::text::{content_lines, line_start, natural, rest_of_line, words};
use crate::{ReadOptions, digit_rows, octave, prose};
use ambiguity::Spacing;
use cells::{BLANKS, Cell, Cells, Kind, Line, next_filled};
use delimiter::Delimiter;
use gaps::Gaps;
use layout::Layout;
use ldu::RationalMatrix;
use values::Values;

pub(crate) use split_numbers::{is_grouped_number, is_one_number};

/// The most lines that are looked at to find the delimiter and the first row.
const SAMPLE_LINES: usize = 64;
/// This many like rows in succession end the search.
const SETTLING_ROWS: usize = 3;
/// The most lines of text that are skipped after the rows.
const FOOTER_LINES: usize = 8;

struct Table<'a> {
    text: &'a [u8],
    options: &'a ReadOptions,
    delimiter: Delimiter,
}

pub(crate) fn read(text: &[u8], options: &ReadOptions, sink: &mut Sink) -> Result<RationalMatrix> {
    refuse_scale_factor(text)?;
    octave::check_rows(text)?;
    if let Some(shape) = octave::diagonal_shape(text) {
        return octave::read_diagonal(text, shape, sink);
    }
    let (text, declared) = without_ending(text);
    let matrix = match blocks::Heading::find(text).filter(|heading| heading.suits(options)) {
        Some(heading) => blocks::read(text, heading, options, sink),
        None => read_block(text, options, sink),
    }?;
    declared.map_or(Ok(()), |declared| declared.check((matrix.nrows(), matrix.ncols()))).map(|()| matrix)
}

fn last_line(text: &[u8]) -> usize {
    line_start(text, text.trim_ascii_end().len())
}

/// Takes a prompt and pandas' `[3 rows x 4 columns]` off the end.
fn without_ending(text: &[u8]) -> (&[u8], Option<Declared>) {
    let (rest, last) = text.split_at(last_line(text));
    // A question mark may also be a missing entry.
    let text = if is_bare_prompt(last) && last.trim_ascii() != b"?" { rest } else { text };
    let at = last_line(text);
    let declared = match words(&text[at..]).take(6).collect::<Vec<_>>()[..] {
        [[b'[', rows @ ..], b"rows", b"x", cols, b"columns]"] => natural(rows).zip(natural(cols)),
        _ => None,
    };
    declared.map_or((text, None), |(rows, cols)| (&text[..at], Some(Declared { rows, cols, at })))
}

/// Reads a table that is not wrapped.
fn read_block(text: &[u8], options: &ReadOptions, sink: &mut Sink) -> Result<RationalMatrix> {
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
        sink.warn(
            footer,
            format!("skipped the text after the rows, from {} on", quote(rest_of_line(text, footer))),
        );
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
        let delimiter = DELIMITER.char(table.delimiter.byte.into());
        digit_rows::check(table.text, layout.start, (rows, cols))
            .map_err(|error| error.with_hint(naming("for a number, say {}", [delimiter])))?;
    }
    Ok(matrix)
}

/// MATLAB and Octave print `1.0e+03 *` above entries that they have divided by it and rounded.
fn refuse_scale_factor(text: &[u8]) -> Result<()> {
    for at in content_lines(text, 0).take(SAMPLE_LINES) {
        if let Some(factor @ [b'0'..=b'9', ..]) = rest_of_line(text, at).trim_ascii().strip_suffix(b"*")
            && factor.trim_ascii().iter().all(|byte| byte.is_ascii_digit() || b".eE+-".contains(byte))
        {
            let cause =
                format!("{} is a scale factor, and the entries under it may be rounded", quote(factor));
            return Err(ReadError::unsupported(at, cause)
                .with_hint("print the matrix in full, as `mat2str(A, 17)` does"));
        }
    }
    Ok(())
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

    fn read_rows(&self, layout: &Layout, sink: &mut Sink) -> Result<(usize, usize)> {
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
                return Err(ReadError::syntax(
                    cell.at,
                    "this column is empty in the rows above; write 0 for a zero",
                ));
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
                return Err(self.ragged(layout, line, found, cols));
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
        if let Some(cell) = values.inferred_comma {
            if cols == 2 && delimiter == b'|' && !self.delimiter.is_stated {
                let ambiguity = "these commas may be decimal, or may separate the entries beside a bar";
                return Err(ReadError::ambiguous(cell, ambiguity)
                    .with_hint(naming("say {} or {}", [DECIMAL.to("comma"), DELIMITER.char(',')])));
            }
            if rows == 1
                && cols > 1
                && layout.header.is_none()
                && !self.delimiter.is_stated
                && matches!(delimiter, b';' | BLANKS)
            {
                let ambiguity =
                    "the commas of this single line may be decimal, or may separate the entries of rows";
                return Err(ReadError::ambiguous(cell, ambiguity)
                    .with_hint(naming("say {} or {}", [DECIMAL.to("comma"), FORMAT.to("brackets")])));
            }
            sink.warn(cell, "commas are read as decimal marks");
        }
        Ok((rows, cols))
    }

    fn empty_cell(&self, at: usize) -> ReadError {
        let error = not_a_number(&[], at);
        match self.delimiter.byte {
            b'\t' => error.with_hint(naming("if tabs only align the columns, say {}", [DELIMITER.char(' ')])),
            _ if self.text[..at].trim_ascii().is_empty() => error.with_hint(naming(
                "if it is the corner of a table with labels, say {} {}",
                [HEADER.yes(), INDEX.yes()],
            )),
            _ => error,
        }
    }

    fn ragged(&self, layout: &Layout, line: usize, found: usize, cols: usize) -> ReadError {
        let is_second = content_lines(self.text, layout.start).nth(1) == Some(line);
        let remedy = match self.delimiter.byte {
            BLANKS if is_second && cols <= 2 => {
                naming("if the first line is the size, say {}", [FORMAT.to("flint")])
            }
            b',' if found.max(cols) <= 3 => {
                naming("make the rows equally long, or say {} if commas are decimal", [DECIMAL.to("comma")])
            }
            _ => "make the rows equally long".into(),
        };
        ReadError::ragged(line, found, cols).with_hint(remedy)
    }

    fn check_shape(&self, layout: &Layout, rows: usize, cols: usize) -> Result<(usize, usize)> {
        match layout.declared.or_else(|| shape_in_comments(self.text)) {
            Some(empty) if rows == 0 && (empty.rows == 0 || empty.cols == 0) => Ok((empty.rows, empty.cols)),
            Some(declared) => declared.check((rows, cols)).map(|()| (rows, cols)),
            None if rows == 0 || cols == 0 => {
                Err(ReadError::syntax(layout.start, "the table has no entries"))
            }
            None => Ok((rows, cols)),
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
                return Err(ReadError::ambiguous(start, ambiguity.message));
            }
            Some(ambiguity) => sink.remark(start, ambiguity.message.after("read as it stands, but ")),
            None => {}
        }
        Ok(())
    }
}

/// Adds the setting that would skip a cell which is no number.
fn with_setting(error: ReadError, cell: Cell, in_first_row: bool, in_first_column: bool) -> ReadError {
    let may_be_label = error.kind() == "syntax" && cell.kind() != Kind::NonValue;
    match (may_be_label, in_first_row, in_first_column) {
        (true, true, true) if cell.kind() == Kind::Odd && words(cell.text).nth(1).is_some() => error
            .with_hint(naming("for several entries, set {} or say {}", [DELIMITER, FORMAT.to("brackets")])),
        (true, true, true) => {
            error.with_hint(naming("for labels, say {} or {}", [HEADER.yes(), INDEX.yes()]))
        }
        (true, true, false) => error.with_hint(naming("if this line is a header, say {}", [HEADER.yes()])),
        (true, false, true) => error.with_hint(naming("if this column holds labels, say {}", [INDEX.yes()])),
        _ => error,
    }
}

/// The shape above a tibble of R's, which may be printed in part, or in the comments of Octave's `save`.
fn shape_in_comments(text: &[u8]) -> Option<Declared> {
    const TIBBLE: &[u8] = b"# A tibble: ";
    if let Some(at) = memchr::memmem::find(head(text), TIBBLE) {
        return prose::size_at(text, at + TIBBLE.len()).map(|(rows, cols, _)| Declared { rows, cols, at });
    }
    octave::shape(text)
}
