//! JSON Lines: a batch that is read a line at a time.

use super::json;
use crate::budget::Budget;
use crate::error::{Place, ReadError, Result, Warning};
use crate::input::{CHUNK, Input};
use crate::lines::is_bare_prompt;
use crate::sink::Item;
use crate::text::{FENCE, first_visible, locate, next_line, rest_of_line, skip_while};
use std::borrow::Cow;
use std::ops::Range;

/// How many lines may pass before two matrices must have been seen.
const SAMPLE_LINES: usize = 8;
/// The same, counting blank lines and comments.
const MAX_PREAMBLE_LINES: usize = 10_000;

/// The line without its padding, or nothing if it is blank or a comment.
fn content(line: &[u8]) -> &[u8] {
    match without_mark(line).trim_ascii() {
        [b'#', ..] | [b'/', b'/', ..] | [0x1a | 0 | b';'] => &[],
        line if line.starts_with(FENCE) || is_bare_prompt(line) => &[],
        line => line,
    }
}

/// Files that were joined with `cat` have byte-order marks in the middle.
fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}

/// Whether the first lines are whole matrices. One of them may be damaged, the first too.
pub(crate) fn is_batch(input: &mut Input, budget: &mut Budget) -> Result<bool> {
    let (mut start, mut seen, mut records) = (0, 0, 0);
    let (mut first_opens, mut first_is_whole) = (false, false);
    for _ in 0..MAX_PREAMBLE_LINES {
        let end = input.line_end(start, budget)?;
        let line = content(&input.bytes()[start..end]);
        if !line.is_empty() {
            records += usize::from(json::is_record(line));
            if first_is_whole && matches!(line[0], b'[' | b'{') || records == 2 {
                return Ok(true);
            }
            if seen == 0 {
                (first_opens, first_is_whole) = (json::opens_record(line), records == 1 || line == b"[]");
            }
            seen += 1;
        }
        if end == input.bytes().len() || seen == SAMPLE_LINES {
            break;
        }
        start = end + 1;
    }
    Ok(seen == 2 && first_opens && !first_is_whole && records == 1)
}

/// The text without the comments and fences around it, and the number of its first line.
pub(crate) fn document(bytes: &[u8]) -> (&[u8], u64) {
    let (mut start, mut line) = (0, 1);
    while start < bytes.len() && content(rest_of_line(bytes, start)).is_empty() {
        (start, line) = (next_line(bytes, start), line + 1);
    }
    let text = bytes[start..].trim_ascii_end();
    (text.strip_suffix(FENCE).unwrap_or(text), line)
}

/// Reads a document that starts on line `first_line`.
pub(crate) fn read_json(bytes: &[u8], first_line: u64, budget: &mut Budget) -> Result<Item> {
    let text = match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => {
            // Each stray byte becomes three, in a string that grows by doubling.
            budget.take(6 * bytes.len() as u64)?;
            String::from_utf8_lossy(bytes)
        }
    };
    let locate = |offset| {
        let (line, column) = locate(text.as_bytes(), offset);
        (first_line + line - 1, column)
    };
    let document = text.trim_end_matches(['\0', '\x1a']);
    let is_lossy = matches!(text, Cow::Owned(_));
    let mut item = Item::parse(budget, locate, |sink| json::read(document, sink)).map_err(|error| {
        if is_lossy { error.with_hint("the text is not UTF-8, as JSON must be") } else { error }
    })?;
    if is_lossy && item.name.as_ref().is_some_and(|name| name.contains('\u{fffd}')) {
        let message = "the name is not UTF-8, so some of its letters were replaced; save the file as UTF-8";
        let place = Place::Located { line: first_line, column: 1 };
        item.warnings.push(Warning::new(place, message));
        item.is_whole = false;
    }
    Ok(item)
}

/// Reads a line that holds something.
pub(crate) fn read_line(line: &[u8], number: u64, budget: &mut Budget) -> Result<Item> {
    read_json(without_mark(line), number, budget)
}

/// A line that holds something: where it lies in a text, and its number in the input.
pub(crate) struct Line {
    pub bytes: Range<usize>,
    pub number: u64,
}

#[derive(Default)]
pub(crate) struct Lines {
    /// The number of lines that have been taken.
    line: u64,
    after_return: bool,
    /// Whether the input is a file that has held only matrices so far. A stream cannot show in time that
    /// no comment follows its last matrix.
    pub is_whole: bool,
    /// A fault of the input that was met ahead of its turn.
    failure: Option<ReadError>,
}

impl Lines {
    pub fn new(is_whole: bool) -> Self {
        Lines { is_whole, ..Lines::default() }
    }

    /// The outer error ends the input; the inner one concerns one line.
    pub fn next(&mut self, input: &mut Input, budget: &mut Budget) -> Result<Option<Result<Item>>> {
        self.failure.take().map_or(Ok(()), Err)?;
        while input.fill_to(1, budget)? {
            let (feeds, after_return) =
                (skip_while(input.bytes(), 0, |byte| byte == b'\n'), std::mem::take(&mut self.after_return));
            if feeds > 0 {
                self.line += feeds as u64 - u64::from(after_return);
                input.consume(feeds);
                continue;
            }
            self.line += 1;
            let (end, item) = match input.line_end(0, budget) {
                Ok(end) => {
                    let line = &input.bytes()[..end];
                    self.is_whole &= matches!(line.trim_ascii_start(), [] | [b'[' | b'{', ..]);
                    (end, (!content(line).is_empty()).then(|| read_line(line, self.line, budget)))
                }
                Err(error) if error.kind() == "memory" => {
                    (drop_line(input, budget)?, Some(Err(error.at(0).located(|_| (self.line, 1)))))
                }
                Err(error) => return Err(error),
            };
            self.after_return = input.bytes().get(end) == Some(&b'\r');
            input.consume(input.bytes().len().min(end + 1));
            if let Some(item) = item {
                if self.is_whole {
                    self.failure = self.look_ahead(input, budget).err();
                }
                return Ok(Some(item.map(|item| Item { is_whole: item.is_whole && self.is_whole, ..item })));
            }
        }
        Ok(None)
    }

    /// Notes whether the end or another matrix comes next, after a few blanks at most.
    fn look_ahead(&mut self, input: &mut Input, budget: &mut Budget) -> Result<()> {
        const AHEAD: usize = 256;
        self.is_whole = false;
        let has_more =
            input.fill_to(1, budget)? && (input.bytes()[0] > b' ' || input.fill_to(AHEAD, budget)?);
        self.is_whole =
            input.bytes().trim_ascii_start().first().map_or(!has_more, |byte| b"[{".contains(byte));
        Ok(())
    }

    /// Takes up to `most` whole lines that hold something from the buffer, with the text that they lie in.
    pub fn take(&mut self, input: &mut Input, most: usize) -> Option<(Vec<u8>, Vec<Line>)> {
        self.failure.is_none().then_some(())?;
        let text = &input.bytes()[..input.bytes().len().min(CHUNK)];
        let (mut lines, mut start) = (Vec::new(), 0);
        for end in memchr::memchr2_iter(b'\n', b'\r', text) {
            // `next` looks at what is, or may be followed by, something other than a matrix.
            let opens = |at| matches!(text.get(first_visible(text, at)), Some(b'[' | b'{'));
            if lines.len() == most || self.is_whole && start < end && !(opens(start) && opens(end)) {
                break;
            }
            let after_return = std::mem::replace(&mut self.after_return, text[end] == b'\r');
            self.line += u64::from(!(after_return && text[start] == b'\n'));
            if matches!(text[start], b'[' | b'{') || !content(&text[start..end]).is_empty() {
                lines.push(Line { bytes: start..end, number: self.line });
            }
            start = end + 1;
        }
        let taken = (!lines.is_empty()).then(|| (text[..start].to_vec(), lines));
        input.consume(start);
        taken
    }
}

/// Passes over a line that is too long to hold, and returns where it ends.
fn drop_line(input: &mut Input, budget: &mut Budget) -> Result<usize> {
    loop {
        input.consume(input.bytes().len());
        input.fill(budget)?;
        match memchr::memchr2(b'\n', b'\r', input.bytes()) {
            None if !input.bytes().is_empty() => {}
            end => return Ok(end.unwrap_or(0)),
        }
    }
}
