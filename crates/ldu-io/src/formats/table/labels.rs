//! Tells whether the first column holds row labels.

use super::cells::{Cell, Kind, Line};
use super::sheet::{Layout, Table};
use crate::error::{Result, ambiguous, quote};
use crate::pattern::pattern;
use crate::sink::Sink;
use crate::text::natural;

/// What the column of row labels is often called.
const INDEX_NAMES: [&str; 8] = ["#", "id", "idx", "index", "row", "no", "label", "unnamed: 0"];
/// What a last row or column of sums is often called.
const TOTAL_NAMES: [&str; 5] = ["total", "totals", "grand total", "sum", "all"];

/// What the first cells of the rows have in common.
pub(super) struct Labels {
    pub rows: usize,
    pub are_words: bool,
    /// They are 0, 1, 2, … or 1, 2, 3, …
    pub count_up: bool,
    are_quoted: bool,
}

pub(super) fn counts_up<'a>(mut cells: impl Iterator<Item = Cell<'a>>) -> bool {
    let first = cells.next().and_then(|cell| natural(cell.text)).filter(|&first| first <= 1);
    first.is_some_and(|first| cells.zip(first + 1..).all(|(cell, count)| natural(cell.text) == Some(count)))
}

/// `r1: 5` or `A = [5`.
fn ends_in_entry(label: &Cell) -> bool {
    // Between digits, the mark is part of a time.
    let entry = || pattern!(r"(?:(?:^|\D)[:=(\[{|]|[:=(\[{|][-./ ])[\d./ -]*\d$");
    !label.quoted && label.text.iter().any(|byte| b":=([{|".contains(byte)) && entry().is_match(label.text)
}

impl Table<'_> {
    pub fn labels(&self, start: usize, margin: usize) -> Labels {
        let cells = || self.first_cells(start, margin);
        let is_label = |cell: Cell| matches!(cell.kind(), Kind::Word | Kind::Odd);
        Labels {
            rows: cells().count(),
            are_words: cells().all(is_label) && cells().any(|cell| cell.kind() == Kind::Word),
            count_up: counts_up(cells()),
            are_quoted: cells().next().is_some_and(|cell| cell.quoted),
        }
    }

    /// R quotes names and leaves entries bare. Entries are quoted for their commas or their length.
    pub fn is_quoted_name(&self, cell: Cell) -> bool {
        cell.quoted
            && self.text[cell.at] == b'"'
            && cell.text.len() <= f64::DIGITS as usize
            && cell.text.iter().all(|byte| byte.is_ascii_digit() || b".-".contains(byte))
    }

    fn has_quoted_labels(&self, first: &Line, margin: usize) -> bool {
        self.first_cells(first.at, margin).all(|cell| self.is_quoted_name(cell))
            && self.cells(first.at, margin + 1).any(|cell| !cell.quoted && !cell.text.is_empty())
    }

    /// Whether the rows, of which this is the `first`, start with labels.
    pub fn has_index(&self, layout: &Layout, first: &Line) -> Result<bool> {
        if let Some(stated) = self.options.index {
            return Ok(stated);
        }
        let has_labels = self.shows_labels(layout, first)?;
        if !has_labels && self.has_quoted_labels(first, layout.margin) {
            let cause = "only the first column is in quotes, so it may hold R's labels or entries";
            return Err(ambiguous(first.at, cause).with_hint("say --index yes or --index no"));
        }
        Ok(has_labels)
    }

    fn shows_labels(&self, layout: &Layout, first: &Line) -> Result<bool> {
        if layout.header.is_none() && !first.is_labelled() || first.width < layout.margin + 2 {
            return Ok(false);
        }
        let labels = self.labels(first.at, layout.margin);
        let Some(header) = &layout.header else { return Ok(labels.are_words && labels.rows > 1) };
        if labels.are_words || header.lead > layout.margin && header.width == first.width {
            return Ok(true);
        }
        let cols = first.width - layout.margin;
        let (is_certain, is_possible) = if header.width + 1 == first.width {
            let is_marked = self.is_marked(header);
            (
                is_marked && (labels.count_up || labels.are_quoted),
                header.width > 1 && (is_marked || labels.count_up),
            )
        } else {
            let corner = self.cells(header.at, layout.margin).next().map_or(&[][..], |cell| cell.text);
            let is_named = INDEX_NAMES.iter().any(|name| corner.eq_ignore_ascii_case(name.as_bytes()));
            let over_numbers = header.first == Kind::Word && header.numbers + 1 == cols;
            let is_suspect =
                labels.rows != cols && (labels.rows > 2 || labels.rows + 1 == cols && labels.rows > 1);
            (labels.count_up && (is_named || over_numbers), is_named || labels.count_up && is_suspect)
        };
        if is_possible && !is_certain {
            let cause = format!(
                "under the header {}, the first column may hold labels or entries",
                self.shown(header)
            );
            return Err(ambiguous(first.at, cause).with_hint("say --index yes or --index no"));
        }
        Ok(is_certain)
    }

    pub fn report_labels(&self, layout: &Layout, sink: &mut Sink) -> Result<()> {
        let mut labels = self.first_cells(layout.start, layout.margin);
        if let Some(first) = labels.next() {
            sink.warn(first.at, format!("skipped the row labels, from {} on", quote(first.text)));
        }
        if let Some(cell) = self.first_cells(layout.start, layout.margin).find(ends_in_entry)
            && layout.header.is_none()
            && self.options.index.is_none()
        {
            let cause = format!("the label {} may end in the row's first entry", quote(cell.text));
            return Err(ambiguous(cell.at, cause)
                .with_hint("put the delimiter after each label, or say --index yes to drop it all"));
        }
        let last_name =
            layout.header.and_then(|header| self.cells(header.at, header.width.max(1) - 1).next());
        let is_total =
            |cell: &Cell| TOTAL_NAMES.iter().any(|name| cell.text.eq_ignore_ascii_case(name.as_bytes()));
        match labels.last().into_iter().chain(last_name).find(is_total) {
            Some(cell) if self.options.index.is_none() => {
                let cause =
                    format!("the entries labelled {} may be sums or part of the matrix", quote(cell.text));
                Err(ambiguous(cell.at, cause).with_hint("remove them, or say --index yes to keep them"))
            }
            _ => Ok(()),
        }
    }
}
