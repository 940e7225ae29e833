//! Splits a line of a table into cells, and says what each looks like.
//!
//! A library for CSV would not give the place of each cell for messages, nor take runs of blanks as one delimiter.

use crate::formats::records::Record;
use crate::number::{self, mixed_parts};
use crate::text::{
    byte_at, digits_end, first_char, name_end, next_content, next_line, skip_while, starts_comment,
};
use memchr::memchr;

/// The most lines that are looked at to find the delimiter and the first row.
pub(super) const SAMPLE_LINES: usize = 64;
/// This many like rows in succession end the search.
pub(super) const SETTLING_ROWS: usize = 3;

/// As a delimiter, a space stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub at: usize,
    /// Without quotes and padding.
    pub text: &'a [u8],
    pub quoted: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Empty,
    Number,
    /// `NaN`, `#N/A` and the like.
    NonValue,
    Word,
    /// Might be a label or a mistyped number: `1O`, `$5`, `2024-01-02`.
    Odd,
}

impl Cell<'_> {
    pub fn kind(&self) -> Kind {
        let text = self.text;
        let unsigned = &text[usize::from(matches!(text.first(), Some(b'-' | b'+')))..];
        let is_currency = ["$", "€", "£", "¥"].iter().any(|sign| text.starts_with(sign.as_bytes()));
        let has_letter = || text.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
        match unsigned {
            _ if text.is_empty() => Kind::Empty,
            [b'0'..=b'9', ..] | [b'.' | b',', b'0'..=b'9', ..] if is_numeric(unsigned) => Kind::Number,
            [b'0'..=b'9', ..] if mixed_parts(text).is_some() => Kind::Number,
            [b'0'..=b'9', ..] => Kind::Odd,
            _ if number::is_non_value(text) => Kind::NonValue,
            // R labels rows `[1,]` and columns `[,1]`.
            [b'[', b',', .., b']'] | [b'[', .., b',', b']'] | [b'#'] => Kind::Word,
            _ if is_formula(text) => Kind::Odd,
            _ if has_letter() && !is_currency && unsigned.len() == text.len() => Kind::Word,
            _ => Kind::Odd,
        }
    }
}

/// `½`, `sqrt(2)`, or a number after a stray byte, which may be a minus sign in another encoding.
fn is_formula(text: &[u8]) -> bool {
    let is_number = |rest: &[u8]| rest.iter().any(u8::is_ascii_digit) && is_numeric(rest);
    first_char(text).map_or_else(|| is_number(text[1..].trim_ascii()), char::is_numeric)
        || matches!(text[name_end(text, 0)..], [b'(', b'0'..=b'9', ..])
}

/// Whether the text is made of what numbers are made of. Whether it is one is found when it is read.
fn is_numeric(text: &[u8]) -> bool {
    let is_hexadecimal = text.strip_prefix(b"0x").is_some_and(|rest| rest.iter().all(u8::is_ascii_hexdigit));
    is_hexadecimal
        || text.iter().enumerate().all(|(at, byte)| match byte {
            b'0'..=b'9' | b'.' | b'/' | b'^' | b'*' | b'(' | b')' => true,
            b',' | b'e' | b'E' | b'd' | b'D' => at + 1 < text.len(),
            b'+' | b'-' => at > 0 && (!text[at - 1].is_ascii_digit() || text[..at.min(64)].contains(&b'^')),
            b' ' | b'\'' | b'_' => digits_end(text, at + 1) == at + 4,
            _ => false,
        })
}

/// The cells of one line. Once they are used up, `at` is the start of the next line.
#[derive(Clone)]
pub(super) struct Cells<'a> {
    text: &'a [u8],
    delimiter: u8,
    pub at: usize,
    done: bool,
}

impl<'a> Cells<'a> {
    pub fn new(text: &'a [u8], at: usize, delimiter: u8) -> Self {
        Cells { text, delimiter, at, done: false }
    }

    #[inline(always)]
    fn past_padding(&self, at: usize) -> usize {
        skip_while(self.text, at, |byte| byte == b' ' || byte == b'\t' && self.delimiter != b'\t')
    }

    #[inline(always)]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\t' && self.delimiter == BLANKS
    }

    #[inline(always)]
    fn step_over(&mut self, end: usize) {
        self.done = byte_at(self.text, end) == b'\n';
        self.at = self.text.len().min(end + 1);
    }

    /// The fast path: takes the next cell if it is a short integer and nothing else.
    #[inline(always)]
    pub fn small(&mut self) -> Option<i64> {
        if self.done {
            return None;
        }
        let (value, end) = number::small(self.text, self.past_padding(self.at))?;
        self.ends_cell(byte_at(self.text, end)).then(|| {
            self.step_over(end);
            value
        })
    }

    /// The closing quote and the end of the cell, if the quote at `start` is closed properly.
    fn closing_quote(&self, start: usize) -> Option<(usize, usize)> {
        let mut at = start + 1;
        loop {
            at += memchr(b'"', &self.text[at..])? + 1;
            if byte_at(self.text, at) != b'"' {
                let end = if self.delimiter == BLANKS { at } else { self.past_padding(at) };
                return self.ends_cell(byte_at(self.text, end)).then_some((at - 1, end));
            }
            at += 1;
        }
    }

    fn unquoted_end(&self, start: usize) -> usize {
        let tab = if self.delimiter == BLANKS { b'\t' } else { b'\n' };
        memchr::memchr3(self.delimiter, b'\n', tab, &self.text[start..])
            .map_or(self.text.len(), |len| start + len)
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        if self.done {
            return None;
        }
        let start = self.past_padding(self.at);
        let first = byte_at(self.text, start);
        if self.delimiter == BLANKS
            && (first == b'\n' || first == b'#' && starts_comment(&self.text[start..]))
        {
            (self.at, self.done) = (next_line(self.text, start), true);
            return None;
        }
        // `="12"` is how a spreadsheet is kept from rounding.
        let quote = start + usize::from(first == b'=');
        if byte_at(self.text, quote) == b'"'
            && let Some((closing, end)) = self.closing_quote(quote)
        {
            self.step_over(end);
            return Some(Cell { at: start, text: self.text[quote + 1..closing].trim_ascii(), quoted: true });
        }
        let end = self.unquoted_end(start);
        self.step_over(end);
        let mut text = self.text[start..end].trim_ascii();
        let is_last = byte_at(self.text, self.past_padding(end)) == b'\n';
        if is_last && matches!(self.delimiter, BLANKS | b',') {
            text = text.strip_suffix(b";").unwrap_or(text).trim_ascii_end();
        }
        text = match text {
            [b'\'', inner @ .., b'\''] | [b'\'', inner @ ..] => inner,
            // The frame that Macaulay2 draws.
            b"|" if self.delimiter == BLANKS => &[],
            _ => text,
        };
        Some(Cell { at: start, text, quoted: false })
    }
}

/// Takes a line of just `cols` plain integers, and returns the start of the next.
#[inline(always)]
pub(super) fn plain_row(record: &mut Record, mut at: usize, delimiter: u8, cols: usize) -> Option<usize> {
    let (text, is_space) = (record.text, |byte| byte == b' ');
    for col in 1..=cols {
        let mut end = record.integer(skip_while(text, at, is_space))?;
        if col == cols && delimiter == BLANKS {
            end = skip_while(text, end, is_space);
        }
        at = (*text.get(end)? == if col < cols { delimiter } else { b'\n' }).then_some(end + 1)?;
    }
    Some(at)
}

/// A summary of one line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Line {
    pub at: usize,
    pub next: usize,
    pub cells: usize,
    /// The number of empty cells before the first other one.
    pub lead: usize,
    /// The number of cells up to the last that is not empty.
    pub width: usize,
    /// The kind of the first cell that is not empty.
    pub first: Kind,
    pub numbers: usize,
    pub non_values: usize,
    pub words: usize,
    pub odd: usize,
}

impl Line {
    /// Looks at no more than `limit` cells.
    pub fn new(text: &[u8], at: usize, delimiter: u8, limit: usize) -> Self {
        let mut cells = Cells::new(text, at, delimiter);
        let mut line = Line { at, ..Line::default() };
        while line.cells < limit
            && let Some(kind) =
                cells.small().map(|_| Kind::Number).or_else(|| cells.next().map(|cell| cell.kind()))
        {
            line.cells += 1;
            *match kind {
                Kind::Empty => continue,
                Kind::Number => &mut line.numbers,
                Kind::NonValue => &mut line.non_values,
                Kind::Word => &mut line.words,
                Kind::Odd => &mut line.odd,
            } += 1;
            if line.width == 0 {
                (line.first, line.lead) = (kind, line.cells - 1);
            }
            line.width = line.cells;
        }
        Line { next: cells.at, ..line }
    }

    pub fn values(&self) -> usize {
        self.numbers + self.non_values
    }

    pub fn is_labelled(&self) -> bool {
        matches!(self.first, Kind::Word | Kind::Odd)
    }

    /// Values, perhaps after a label.
    pub fn is_row(&self) -> bool {
        self.values() > 0 && self.words + self.odd == usize::from(self.is_labelled())
    }
}

/// The start of the next line that holds something: no comment, no ruler, not only delimiters.
#[inline]
pub(super) fn next_filled(text: &[u8], mut at: usize, delimiter: u8) -> Option<usize> {
    loop {
        at = next_content(text, at)?;
        let end = skip_while(text, at, |byte| byte == delimiter || b" \t\"-=+|:".contains(&byte));
        let filler = &text[at..end];
        let is_ruler = || filler.windows(3).any(|three| three == b"---" || three == b"===");
        let is_empty = || !filler.iter().any(|&byte| byte != delimiter && b"-=+|:".contains(&byte));
        if byte_at(text, end) != b'\n' || !(is_ruler() || is_empty()) {
            return Some(at);
        }
        at = end + 1;
    }
}

/// The summaries of all such lines from `at` on.
pub(super) fn summaries(text: &[u8], mut at: usize, delimiter: u8) -> impl Iterator<Item = Line> {
    std::iter::from_fn(move || {
        let line = Line::new(text, next_filled(text, at, delimiter)?, delimiter, usize::MAX);
        at = line.next;
        Some(line)
    })
}
