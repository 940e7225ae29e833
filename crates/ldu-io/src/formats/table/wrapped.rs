//! A wide matrix that MATLAB, Octave, R or pandas has wrapped into blocks of columns.

use super::block::{read_block, shape_in_comments};
use super::cells::SAMPLE_LINES;
use super::layout::shape_in_title;
use crate::error::{Result, ambiguous, quote, syntax};
use crate::sink::{Declared, Order, Sink, Value};
use crate::text::{content_lines, head, natural, next_line, rest_of_line, skip_blanks, words};
use crate::{ReadOptions, prose};
use ldu::RationalMatrix;
use std::collections::HashSet;

/// How the blocks are headed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Heading {
    /// `Columns 1 through 8`
    Range,
    /// The columns' names, above rows with labels.
    Names,
}

/// The first and the last column that a heading names.
fn range(line: &[u8]) -> Option<(usize, usize)> {
    let line = line.trim_ascii();
    match words(line.strip_suffix(b":").unwrap_or(line)).take(5).collect::<Vec<_>>()[..] {
        [b"Column" | b"column", only] => natural(only).zip(natural(only)),
        [b"Columns" | b"column", first, b"through" | b"and" | b"to", last] => {
            natural(first).zip(natural(last))
        }
        _ => None,
    }
}

/// pandas ends a heading with a backslash if another block follows.
fn names(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(line).filter(|name| *name != b"\\")
}

impl Heading {
    fn is_at(self, text: &[u8], at: usize) -> bool {
        let line = rest_of_line(text, at);
        if self == Heading::Range {
            return range(line).is_some();
        }
        let (indent, row) = (skip_blanks(line, 0), rest_of_line(text, next_line(text, at)));
        words(row).next().is_some_and(|label| indent >= skip_blanks(row, 0) + label.len())
            && names(line).count() + 1 == words(row).count()
    }

    fn all(self, text: &[u8]) -> impl Iterator<Item = usize> {
        content_lines(text, 0).filter(move |&at| self.is_at(text, at))
    }

    /// Whether the user has said nothing against this heading's header and labels.
    pub fn suits(self, options: &ReadOptions) -> bool {
        [options.header, options.index].into_iter().flatten().all(|given| given == (self == Heading::Names))
    }

    pub fn find(text: &[u8]) -> Option<Self> {
        let is_early = |heading: Heading| {
            content_lines(head(text), 0).take(SAMPLE_LINES).any(|at| heading.is_at(head(text), at))
        };
        let is_numbered = || {
            Heading::Range.all(text).next().is_some_and(|at| words(rest_of_line(text, at)).count() > 2)
                || Heading::Range.all(text).nth(1).is_some()
        };
        if is_early(Heading::Range) && is_numbered() {
            return Some(Heading::Range);
        }
        (is_early(Heading::Names) && Heading::Names.all(text).nth(1).is_some()).then_some(Heading::Names)
    }
}

fn labels(block: &[u8], rows: usize) -> impl Iterator<Item = Option<&[u8]>> {
    content_lines(block, 0).skip(1).take(rows).map(|at| words(rest_of_line(block, at)).next())
}

/// Each block would settle the decimal mark for itself.
fn refuse_commas(text: &[u8], top: usize) -> Result<()> {
    let is_comma = |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']);
    text[top..].windows(3).position(is_comma).map_or(Ok(()), |at| {
        Err(ambiguous(top + at, "this comma may be a decimal mark or may group thousands")
            .with_hint("say --decimal comma or --decimal point"))
    })
}

pub(super) fn read(
    text: &[u8],
    heading: Heading,
    given: &ReadOptions,
    sink: &mut Sink,
) -> Result<RationalMatrix> {
    let is_named = heading == Heading::Names;
    let options = ReadOptions::new().delimiter(' ').size_line(false).header(is_named).index(is_named);
    let options = ReadOptions { decimal: given.decimal, ..options };
    let (mut starts, mut seen) = (heading.all(text).peekable(), HashSet::new());
    let top = starts.peek().copied().unwrap_or(0);
    if given.decimal.is_none() {
        refuse_commas(text, top)?;
    }
    let (mut rows, mut cols) = (0, 0);
    while let Some(at) = starts.next() {
        let (line, start) = (rest_of_line(text, at), if is_named { at } else { next_line(text, at) });
        let block = &text[start..starts.peek().copied().unwrap_or(text.len())];
        let part = sink.read_part(start, at == top, |sink| read_block(block, &options, sink))?;
        if part.nrows() == 0 {
            return Err(syntax(at, "this block has no rows").with_hint("paste all blocks of one matrix"));
        }
        rows = if at == top { part.nrows() } else { rows };
        let continues = if is_named {
            sink.budget.take(4 * (part.ncols() * size_of::<&[u8]>()) as u64)?;
            let is_next = |(name, col): (&[u8], usize)| {
                !name.starts_with(b"[,") || name == format!("[,{col}]").as_bytes()
            };
            let is_cut_short = starts.peek().is_none() && line.trim_ascii_end().ends_with(b"\\");
            !is_cut_short
                && names(line).all(|name| seen.insert(name))
                && names(line).zip(cols + 1..).all(is_next)
                && labels(block, rows).eq(labels(&text[top..], rows))
        } else {
            range(line) == Some((cols + 1, cols + part.ncols()))
        };
        if !continues || part.nrows() != rows {
            let cause = format!(
                "the {}×{} block under {} does not continue the {cols} columns before it",
                part.nrows(),
                part.ncols(),
                quote(line)
            );
            return Err(syntax(at, cause).with_hint("paste all blocks of one matrix"));
        }
        for (row, col) in (0..part.ncols()).flat_map(|col| (0..rows).map(move |row| (row, col))) {
            sink.push(Value::of_entry(&part, row, col))?;
        }
        cols += part.ncols();
    }
    for at in content_lines(&text[..top], 0) {
        let declared = shape_in_title(rest_of_line(text, at)).map(|(rows, cols)| Declared { rows, cols, at });
        Declared::check(declared, (rows, cols))?;
        prose::check_title(text, at, (rows, cols))?;
    }
    Declared::check(shape_in_comments(text), (rows, cols))?;
    sink.warn(top, "joined the blocks of columns that start here");
    sink.finish(rows, cols, Order::Columns)
}
