//! Blank-separated fields, of which Matrix Market, SMS, triplets and FLINT's format are made.

use super::records::{self, Record};
use crate::error::{ReadError, Result, entries, limit, quote, syntax};
use crate::number;
use crate::sink::{Sink, Value};
use crate::text::{byte_at, natural, next_content, next_line, skip_blanks, skip_while, starts_comment};

#[derive(Clone)]
pub(crate) struct Fields<'a> {
    text: &'a [u8],
    pub at: usize,
}

impl<'a> Fields<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Fields { text, at }
    }

    /// From the start of a line, moves to the next field past blank lines and comments. False at the end.
    #[inline]
    pub fn start_line(&mut self) -> bool {
        let line = next_content(self.text, self.at);
        self.at = line.map_or(self.text.len(), |line| skip_blanks(self.text, line));
        line.is_some()
    }

    /// Moves to the next field of this line; if there is none, returns true and moves to the next line.
    #[inline]
    pub fn line_is_over(&mut self) -> bool {
        self.at = skip_blanks(self.text, self.at);
        match byte_at(self.text, self.at) {
            b'\n' => self.at = self.text.len().min(self.at + 1),
            b'%' | b'#' if starts_comment(&self.text[self.at..]) => self.at = next_line(self.text, self.at),
            _ => return false,
        }
        true
    }

    /// Moves to the next field on any line. False at the end.
    #[inline]
    pub fn advance(&mut self) -> bool {
        !self.line_is_over() || self.start_line()
    }

    #[inline]
    pub fn end_line(&mut self, expected: &str) -> Result<()> {
        if self.line_is_over() {
            return Ok(());
        }
        let at = self.at;
        Err(syntax(at, format!("{} is one field too many; expected `{expected}`", quote(self.word()))))
    }

    pub fn word(&mut self) -> &'a [u8] {
        let start = skip_blanks(self.text, self.at);
        self.at = skip_while(self.text, start, |byte| !byte.is_ascii_whitespace());
        &self.text[start..self.at]
    }

    #[inline(always)]
    fn small(&mut self) -> Option<i64> {
        self.at = skip_blanks(self.text, self.at);
        let (value, end) = number::small(self.text, self.at)?;
        byte_at(self.text, end).is_ascii_whitespace().then(|| {
            self.at = end;
            value
        })
    }

    /// A size, a count or an index.
    #[inline]
    pub fn natural(&mut self, what: &str) -> Result<usize> {
        let start = self.at;
        self.small()
            .and_then(|value| value.try_into().ok())
            .map_or_else(|| self.unusual_natural(start, what), Ok)
    }

    #[cold]
    fn unusual_natural(&mut self, start: usize, what: &str) -> Result<usize> {
        self.at = skip_blanks(self.text, start);
        let (at, word) = (self.at, self.word());
        let digits = word.strip_prefix(b"+").unwrap_or(word);
        match natural(digits) {
            Some(value) if isize::try_from(value).is_ok() => Ok(value),
            _ if word.is_empty() => Err(syntax(at, format!("the line ends before {what}"))),
            _ if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
                Err(limit(at, format!("{} is too large for {what}: no memory holds it", quote(word))))
            }
            _ => Err(syntax(at, format!("expected {what}, but found {}", quote(word)))),
        }
    }

    pub fn shape(&mut self) -> Result<(usize, usize)> {
        if !self.start_line() {
            return Err(syntax(self.at, "the input ends before the line with the size"));
        }
        Ok((self.natural("the number of rows")?, self.natural("the number of columns")?))
    }

    /// A row and a column as they are written.
    #[inline]
    pub fn position(&mut self) -> Result<(usize, usize)> {
        Ok((self.natural("a row number")?, self.natural("a column number")?))
    }

    #[inline(always)]
    pub fn value(&mut self, sink: &mut Sink) -> Result<Value> {
        self.small().map_or_else(|| self.unusual_value(sink), |value| Ok(Value::Small(value)))
    }

    fn unusual_value(&mut self, sink: &mut Sink) -> Result<Value> {
        let at = self.at;
        match number::scan(self.text, at, 0, sink)? {
            Some((value, end)) if byte_at(self.text, end).is_ascii_whitespace() => {
                self.at = end;
                Ok(value)
            }
            _ => match self.word() {
                [] => Err(syntax(at, "the line ends before the value")),
                word if number::lacks_exponent_letter(word) => number::parse_fortran(word, 0, at, sink),
                word => Err(number::not_a_number(word, at)),
            },
        }
    }

    /// Pushes the rest of the fields, which must be `count` values. Returns where a line first holds several.
    pub fn push_values(&mut self, count: u128, sink: &mut Sink) -> Result<Option<usize>> {
        let (mut crowded, mut found) = (None, 0u64);
        loop {
            if !self.line_is_over() {
                crowded.get_or_insert(self.at);
            } else if !self.start_line() {
                return self.check_count(count, found.into()).map(|()| crowded);
            }
            let (text, before) = (self.text, sink.len());
            // Lines with one number each, for as long as another such line seems to follow.
            let step = |end: usize| {
                (byte_at(text, end) == b'\n' && matches!(byte_at(text, end + 1), b'-' | b'0'..=b'9'))
                    .then_some(end + 1)
            };
            let room = usize::try_from(count - u128::from(found)).unwrap_or(usize::MAX);
            let separator = if crowded.is_some() { b' ' } else { b'\n' };
            let next_value = |text: &[u8]| memchr::memchr2(b'\n', separator, text).map(|end| end + 1);
            let value = |record: &mut Record, at| {
                let end = record.integer(at)?;
                let &[after, b'-' | b'0'..=b'9', ..] = &record.text[end..] else { return None };
                (after == b'\n' || after == separator).then_some(end + 1)
            };
            let (pushed, at) = records::push(text, self.at, room, sink, next_value, value)?;
            self.at = number::push_run(text, at, room - pushed, sink, step)?;
            found += (sink.len() - before) as u64;
            if u128::from(found) == count {
                return Err(self.surplus(count));
            }
            match self.small() {
                Some(value) => sink.push_small(value)?,
                None => {
                    let value = self.unusual_value(sink)?;
                    sink.push(value)?;
                }
            }
            found += 1;
        }
    }

    /// Reads the rest of the text as `count` entries, one to a line.
    ///
    /// `entry` reads a line, and says whether those after it may be pushed as plain triplets inside `shape`.
    pub fn push_entries(
        &mut self,
        shape: (usize, usize),
        count: usize,
        sink: &mut Sink,
        mut entry: impl FnMut(&mut Self, &mut Sink) -> Result<bool>,
    ) -> Result<()> {
        // A line takes at least four bytes.
        sink.expect_positions(count.min((self.text.len() - self.at).div_ceil(4)))?;
        let mut found = 0;
        while self.start_line() {
            if found == count {
                return Err(self.surplus(count as u128));
            }
            found += 1;
            if entry(self, sink)? {
                found += self.push_triplets(shape, count - found, sink)?;
            }
        }
        self.check_count(count as u128, found as u128)
    }

    /// From the start of a line, pushes up to `most` lines that are just `row col value` in short integers,
    /// inside `shape`. Returns their number. Most of a large sparse file passes through here.
    pub fn push_triplets(&mut self, shape: (usize, usize), most: usize, sink: &mut Sink) -> Result<usize> {
        let triplet = |record: &mut Record, at| {
            let (row, col, next) = plain_position(record.text, at, shape)?;
            record.position(row, col);
            record.integer(next).filter(|&end| record.text.get(end) == Some(&b'\n')).map(|end| end + 1)
        };
        let text = self.text;
        let (mut count, mut at) = records::push(text, self.at, most, sink, records::second_line, triplet)?;
        while count < most
            && let Some((row, col, next)) = plain_position(text, at, shape)
            && let Some((value, end)) = number::small(text, next)
            && text.get(end) == Some(&b'\n')
        {
            sink.push_position(row, col)?;
            sink.push_small(value)?;
            (at, count) = (end + 1, count + 1);
        }
        self.at = at;
        Ok(count)
    }

    pub fn surplus(&self, declared: u128) -> ReadError {
        let cause = format!("the size line declares {}, but more follow", entries(declared));
        syntax(self.at, cause).with_hint("correct the size line")
    }

    pub fn check_count(&self, declared: u128, found: u128) -> Result<()> {
        if found == declared {
            return Ok(());
        }
        let cause = format!("the size line declares {}, but the input ends after {found}", entries(declared));
        let end = self.text.trim_ascii_end().len();
        Err(syntax(end, cause).with_hint("the file may be cut short, or its size too large"))
    }
}

/// `row col ` inside `shape`: the position, counted from 0, and where the value starts.
#[inline(always)]
fn plain_position(text: &[u8], at: usize, shape: (usize, usize)) -> Option<(usize, usize, usize)> {
    let (row, next) = number::index(text, at, b' ')?;
    let (col, next) = number::index(text, next, b' ')?;
    ((1..=shape.0).contains(&row) && (1..=shape.1).contains(&col)).then(|| (row - 1, col - 1, next))
}

/// Turns a position that counts from 1 into one that counts from 0.
#[inline]
pub(crate) fn inside(
    position: (usize, usize),
    shape: (usize, usize),
    offset: usize,
) -> Result<(usize, usize)> {
    let ((row, col), (rows, cols)) = (position, shape);
    if (1..=rows).contains(&row) && (1..=cols).contains(&col) {
        return Ok((row - 1, col - 1));
    }
    let remedy = if row == 0 || col == 0 { "rows and columns count from 1" } else { "correct the size line" };
    let cause = format!("row {row}, column {col} lies outside the {rows}×{cols} matrix");
    Err(syntax(offset, cause).with_hint(remedy))
}
