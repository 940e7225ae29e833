//! Lists of numbers, and lists of such lists.

use super::comments;
use super::parser::{Parser, closer_of};
use crate::error::{ReadError, Result, ambiguous, limit, quote, syntax, unsupported};
use crate::formats::plain_json;
use crate::formats::records::{self, Record};
use crate::sink::{Grid, Shape};
use crate::text::{byte_at, is_object, line_start, rest_of_line, skip_while};

/// How lists follow one another. Lists that lie both beside and below each other are blocks, not rows.
#[derive(Default)]
pub(super) struct Junctions {
    /// On one line, with nothing between them.
    beside: bool,
    /// On one line, with a comma.
    comma: bool,
    /// With a comma at the end of the line.
    wrapped: bool,
    /// With a semicolon or just a line end.
    below: bool,
}

impl Junctions {
    /// Takes note of what stands between `row` and the list at `at`.
    #[inline]
    pub fn add(&mut self, row: &Flat, text: &[u8], at: usize) -> Result<()> {
        let before = text[..at].trim_ascii_end();
        let starts_line = text[before.len()..at].contains(&b'\n');
        *match (before.last(), starts_line) {
            (Some(b','), false) => &mut self.comma,
            (Some(b','), true) => &mut self.wrapped,
            (Some(b';'), _) | (Some(b']' | b'}' | b')'), true) => &mut self.below,
            (Some(b']' | b'}' | b')'), false) => &mut self.beside,
            _ => return Ok(()),
        } = true;
        // A list of several lines is a block, unless it is a long row and the next starts below it.
        self.below |= row.parts.rows > 1;
        let cause =
            if self.beside && (self.comma || self.wrapped) || self.below && (self.beside || self.comma) {
                "lists stand both beside and below each other, so they may be blocks or several matrices"
            } else if self.below && self.wrapped && row.parts.rows == 1 && row.count > 1 && !row.has_commas {
                "a comma follows only some of the rows, so they may be several matrices"
            } else {
                return Ok(());
            };
        Err(ambiguous(at, cause).with_hint("write each row of one matrix as one list"))
    }
}

/// A list of numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Flat {
    pub count: usize,
    /// Its parts between semicolons and line ends, or between Maple's bars.
    parts: Grid,
    /// Its lines, and where one first ends in a comma.
    lines: Grid,
    wrap: Option<usize>,
    has_semicolons: bool,
    has_commas: bool,
    /// Maple's `<1, 2>` is a column, and `<1 | 2>` two of them.
    is_angled: bool,
}

impl Flat {
    pub fn of_length(count: usize, at: usize) -> Self {
        let mut flat = Flat { count, ..Flat::default() };
        flat.parts.add(count, at);
        flat
    }

    /// Fails if the lines of a bare list may be rows: a line end after a comma ends one in MATLAB only.
    pub fn unwrapped(self) -> Result<Self> {
        match self.wrap {
            Some(at)
                if self.lines.rows > self.parts.rows
                    && self.lines.misfit.is_none()
                    && self.lines.cols > 1 =>
            {
                let cause = "this line ends in a comma, so the next may be a new row or the rest of this one";
                Err(ambiguous(at, cause).with_hint(
                    "end each row with a semicolon, or for one row put a second pair of brackets around it",
                ))
            }
            _ => Ok(self),
        }
    }

    /// Its length, as one row among others. There a line end only wraps a long row.
    pub fn as_row(&self, at: usize) -> Result<usize> {
        if self.has_semicolons && self.parts.rows > 1 { Err(nested_too_deeply(at)) } else { Ok(self.count) }
    }

    pub fn is_one_part(&self) -> bool {
        self.parts.rows <= 1 && !self.has_semicolons && !self.is_angled
    }

    pub fn shape(&self) -> Result<Shape> {
        if self.is_angled && !self.has_semicolons { self.parts.columns() } else { self.parts.shape() }
    }
}

pub(super) enum List {
    Flat(Flat),
    Nested(Shape),
}

impl List {
    pub fn shape(&self) -> Result<Shape> {
        match self {
            List::Flat(flat) => flat.shape(),
            List::Nested(shape) => Ok(*shape),
        }
    }
}

impl Parser<'_, '_> {
    fn closer_here(&self) -> Option<u8> {
        closer_of(self.peek()).filter(|&closer| !self.is_json || closer == b']')
    }

    /// Reads the list that opens here.
    pub fn list(&mut self) -> Result<List> {
        let (start, closer) = (self.at, self.closer_here().ok_or_else(|| self.expected("a list"))?);
        self.at = self.next_from(start + 1);
        if closer == b']' && is_object(&self.text[self.at..]) {
            let remedy = "for a batch, write one object to a line, as `jq -c '.[]'` does";
            return Err(unsupported(self.at, "this is a list of objects, not of rows").with_hint(remedy));
        }
        if !list_opens(self.text, self.at) {
            return self.flat(Some(closer)).map(List::Flat);
        }
        let (mut grid, mut by_columns) = (Grid::default(), None);
        let mut junctions = Junctions::default();
        loop {
            let at = self.at;
            if (self.peek() == b'<') != (closer == b'>') {
                return Err(self.expected("a row in the same kind of brackets"));
            }
            let row = self.row()?;
            grid.add(row.as_row(at)?, at);
            let row_end = self.at;
            let line_ended = self.skip();
            let separator = self.peek();
            let has_separator =
                self.eat(b',') || !self.is_json && (self.eat(b';') || closer == b'>' && self.eat(b'|'));
            self.skip();
            let is_last = self.eat(closer);
            if closer == b'>' {
                let is_column = row.parts.rows == 1;
                let stated = has_separator.then_some(separator == b'|');
                let columns = *by_columns.get_or_insert(stated.unwrap_or(is_column));
                let fits =
                    if columns { is_column } else { row.parts.cols == 1 && row.parts.misfit.is_none() };
                if !fits || stated.is_some_and(|stated| stated != columns) {
                    let cause = "expected columns <1, 2> between bars, or rows <1 | 2> between commas";
                    return Err(syntax(at, cause));
                }
            }
            if is_last && junctions.beside && self.is_from_matlab_or_julia(start) {
                let cause = "MATLAB and Julia join lists that stand side by side into one row";
                return Err(ambiguous(start, cause)
                    .with_hint("remove the inner brackets, and end each row with a semicolon"));
            } else if is_last {
                return if by_columns == Some(true) { grid.columns() } else { grid.shape() }
                    .map(List::Nested);
            } else if self.closer_here().is_none() || self.is_json && !has_separator {
                return Err(self.expected(&format!("a comma and another row, or `{}`", closer as char)));
            } else if !has_separator && !line_ended && row.has_commas {
                let cause = "lists side by side are columns in Julia but rows elsewhere; write rows with commas between";
                return Err(ambiguous(self.at, cause));
            } else if !self.is_json && closer != b'>' {
                junctions.add(&row, self.text, self.at)?;
            }
            if closer != b'>' {
                grid.rows += self.plain_rows(row_end, grid.cols)?;
            }
        }
    }

    /// Whether the list from `start` up to here has their prompt or closing semicolon, which NTL's has not.
    fn is_from_matlab_or_julia(&self, start: usize) -> bool {
        let line = self.text[line_start(self.text, start)..].trim_ascii_start();
        self.peek() == b';'
            || ["julia>", ">> ", "octave:"].iter().any(|prompt| line.starts_with(prompt.as_bytes()))
    }

    /// From the start of a row, takes the rows of `cols` plain integers that other threads can parse, and
    /// returns their number. Each has the same brackets, and is followed as the one that ended at `row_end`.
    fn plain_rows(&mut self, row_end: usize, cols: usize) -> Result<usize> {
        let (opener, gap) = (self.peek(), &self.text[row_end..self.at]);
        let closer = self.text[row_end - 1];
        if !matches!(&[opener, closer], b"[]" | b"{}") || gap.trim_ascii() != b"," {
            return Ok(0);
        }
        let next_row = |text: &[u8]| memchr::memchr(opener, text);
        let row = |record: &mut Record, at| {
            let text = record.text;
            let (len, end) = plain_json::row(text, at, [opener, closer], |at| record.integer(at))?;
            (len == cols && text[end..].strip_prefix(gap)?.first() == Some(&opener))
                .then_some(end + gap.len())
        };
        let count;
        (count, self.at) = records::push(self.text, self.at, usize::MAX, self.sink, next_row, row)?;
        Ok(count)
    }

    /// Reads a list that must hold numbers.
    pub fn row(&mut self) -> Result<Flat> {
        let closer = self.closer_here().ok_or_else(|| self.expected("a row"))?;
        self.at += 1;
        let rule_end = skip_while(self.text, self.at, |byte| byte == b'-' || byte == b'+');
        if rule_end > self.at + 1 && byte_at(self.text, rule_end) == closer && !self.is_json {
            self.at = rule_end;
        }
        self.skip();
        if list_opens(self.text, self.at) { Err(nested_too_deeply(self.at)) } else { self.flat(Some(closer)) }
    }

    /// Reads numbers up to `closer`, or to the end of the text.
    pub fn flat(&mut self, closer: Option<u8>) -> Result<Flat> {
        let mut flat = Flat { is_angled: closer == Some(b'>'), ..Flat::default() };
        let (first, mut part_start, mut part_first) = (self.sink.len(), self.at, self.sink.len());
        let (mut has_blanks, mut has_bars) = (false, false);
        let mut line_first = first;
        // PARI's empty matrix.
        if !self.is_json && self.eat(b';') {
            self.skip();
        }
        while self.text.get(self.at).copied() != closer {
            if flat.has_commas {
                self.push_run()?;
            }
            self.entry()?;
            let end = self.at;
            let line_ended = self.skip();
            let mut ends_part = false;
            match self.text.get(self.at).copied() {
                next if next == closer => break,
                Some(b',') => (flat.has_commas, self.at) = (true, self.at + 1),
                _ if self.is_json => return Err(self.expected("a comma or `]`")),
                Some(b';') => {
                    (flat.has_semicolons, ends_part, self.at) = (true, true, self.at + 1);
                    // Julia ends a single column with `;;`.
                    self.at += usize::from(self.text[self.at..].starts_with(b";]"));
                }
                // Between Sage's blocks a bar means nothing.
                Some(b'|') => (has_bars, ends_part, self.at) = (true, flat.is_angled, self.at + 1),
                None | Some(b']' | b'}' | b')' | b'>') => return Err(self.unclosed(closer)),
                _ if comments::starts_with_mark(&self.text[self.at..]) => return Err(self.operator()),
                _ if line_ended && !flat.is_angled => ends_part = true,
                _ if self.at > end && !flat.is_angled => has_blanks = true,
                _ => return Err(self.expected("a comma")),
            }
            if has_blanks && flat.has_commas
                || has_bars && flat.has_semicolons && (flat.is_angled || !has_blanks && !flat.has_commas)
            {
                let cause = "this list separates its entries in two ways, so one may be split or two joined";
                return Err(syntax(end, cause).with_hint("put a comma between entries, and none inside them"));
            }
            if self.skip() || line_ended || ends_part {
                flat.lines.add(self.sink.len() - line_first, end);
                line_first = self.sink.len();
                flat.wrap = flat.wrap.or((!ends_part && !flat.is_angled).then_some(end));
            }
            if ends_part {
                flat.parts.add(self.sink.len() - part_first, part_start);
                (part_start, part_first) = (self.at, self.sink.len());
            }
            if self.at == self.text.len() && closer.is_some() {
                return Err(self.unclosed(closer));
            }
        }
        if self.sink.len() > line_first {
            flat.lines.add(self.sink.len() - line_first, self.at);
        }
        if self.sink.len() > part_first {
            flat.parts.add(self.sink.len() - part_first, part_start);
        }
        self.at += usize::from(closer.is_some());
        self.seen.excludes_python |= has_blanks || flat.parts.rows > 1 || flat.has_semicolons;
        Ok(Flat { count: self.sink.len() - first, ..flat })
    }

    fn operator(&self) -> ReadError {
        let cause = format!("{} may be an operation or a comment", quote(rest_of_line(self.text, self.at)));
        ambiguous(self.at, cause).with_hint("apply it, or start the comment with #")
    }

    fn unclosed(&self, closer: Option<u8>) -> ReadError {
        self.expected(&closer.map_or("an entry".to_owned(), |closer| format!("`{}`", closer as char)))
    }
}

/// Whether a list opens at `at`, rather than an entry such as `(-2)^3` or a spreadsheet's `(5)`.
pub(super) fn list_opens(text: &[u8], at: usize) -> bool {
    match byte_at(text, at) {
        b'(' => {
            let end = skip_while(text, at + 1, |byte| byte.is_ascii_digit() || b".-+/^*".contains(&byte));
            byte_at(text, end) != b')'
        }
        byte => closer_of(byte).is_some(),
    }
}

fn nested_too_deeply(at: usize) -> ReadError {
    let remedy = "a matrix is a list of rows, and a batch has one matrix to a line";
    limit(at, "the brackets are nested more than two deep").with_hint(remedy)
}
