//! Brings the many spellings of text down to one, in place, so that parsers see ASCII and line feeds.

use crate::ReadOptions;
use crate::budget::Budget;
use crate::error::{Result, ambiguous};
use crate::text::{FENCE, byte_at, digits_end, line_end, locate, skip_while};
use memchr::{memchr, memchr_iter};

/// Stands for a no-break or thin space until it is known whether these group thousands.
const HARD_SPACE: u8 = 0x1f;

pub(crate) struct Normalized {
    pub bytes: Vec<u8>,
    /// Where a backslash and a line end were taken out of a number.
    joins: Vec<usize>,
}

impl Normalized {
    pub fn new(mut bytes: Vec<u8>, options: &ReadOptions, budget: &mut Budget) -> Result<Self> {
        // Ctrl-Z ends a DOS file.
        while bytes.pop_if(|byte| matches!(byte, 0 | 0x1a)).is_some() {}
        unify_line_ends(&mut bytes)?;
        remove_colour_codes(&mut bytes)?;
        blank_out_fences(&mut bytes);
        if !bytes.is_ascii() {
            respell(&mut bytes, budget)?;
            let settled = settle_hard_spaces(&mut bytes, options);
            settled.map_err(|error| error.located(|offset| locate(&bytes, offset)))?;
        }
        let joins = join_continued_numbers(&mut bytes, budget)?;
        Ok(Normalized { bytes, joins })
    }

    /// The line and column that `offset` had in the input.
    pub fn locate(&self, offset: usize) -> (u64, u64) {
        let (line, column) = locate(&self.bytes, offset);
        let joins = &self.joins[..self.joins.partition_point(|&join| join <= offset)];
        let since_join = joins.last().map_or(u64::MAX, |join| (offset - join) as u64 + 1);
        (line + joins.len() as u64, column.min(since_join))
    }
}

/// At each `mark`, takes out as many bytes as `len` says. That sees the text from just before the mark on unmoved.
fn take_out(
    bytes: &mut Vec<u8>,
    mark: u8,
    mut len: impl FnMut(&mut [u8], usize) -> Result<usize>,
) -> Result<()> {
    let (mut read, mut write, mut search) = (0, 0, 0);
    while let Some(at) = memchr(mark, &bytes[search..]).map(|found| search + found) {
        let len = len(bytes, at)?;
        search = at + len.max(1);
        if len > 0 {
            bytes.copy_within(read..at, write);
            (write, read) = (write + at - read, at + len);
        }
    }
    bytes.drain(write..read);
    Ok(())
}

/// Turns CR, CR LF and the CR CR LF of a twice-translated file into LF.
fn unify_line_ends(bytes: &mut Vec<u8>) -> Result<()> {
    take_out(bytes, b'\r', |bytes, at| {
        bytes[at] = b'\n';
        Ok(usize::from(matches!(bytes[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..])))
    })
}

/// A saved terminal session has `ESC [ 1 ; 31 m` and the like. Other codes stay: they may part two entries.
fn remove_colour_codes(bytes: &mut Vec<u8>) -> Result<()> {
    take_out(bytes, 0x1b, |bytes, at| {
        let last = skip_while(bytes, at + 2, |byte| byte.is_ascii_digit() || byte == b';');
        let is_colour = byte_at(bytes, at + 1) == b'[' && matches!(byte_at(bytes, last), b'm' | b'K');
        Ok(if is_colour { last + 1 - at } else { 0 })
    })
}

/// Text copied from Markdown may start and end with a line of backticks.
fn blank_out_fences(bytes: &mut [u8]) {
    let first = skip_while(bytes, 0, |byte| byte.is_ascii_whitespace());
    let end = bytes.trim_ascii_end().len();
    if bytes[first..].starts_with(FENCE) && bytes[..end].ends_with(FENCE) && line_end(bytes, first) < end {
        let first_end = line_end(bytes, first);
        bytes[first..first_end].fill(b' ');
        bytes[end - FENCE.len()..end].fill(b' ');
    }
}

fn respell(bytes: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    let (mut read, mut write) = (0, 0);
    while read < bytes.len() {
        let ascii = bytes[read..].iter().take_while(|byte| byte.is_ascii()).count();
        bytes.copy_within(read..read + ascii, write);
        (read, write) = (read + ascii, write + ascii);
        let Some(chunk) = bytes[read..bytes.len().min(read + 4)].utf8_chunks().next() else { break };
        budget.poll()?;
        let before = write.checked_sub(1).map_or(b' ', |last| bytes[last]);
        // A stray byte stays as it is.
        let (c, len) =
            chunk.valid().chars().next().map_or((char::REPLACEMENT_CHARACTER, 1), |c| (c, c.len_utf8()));
        let alone = before.is_ascii_whitespace() && bytes.get(read + len).is_none_or(u8::is_ascii_whitespace);
        match plain_spelling(c, alone) {
            Some(byte) => (bytes[write], write) = (byte, write + 1),
            None if is_invisible(c) => {}
            None => {
                bytes.copy_within(read..read + len, write);
                write += len;
            }
        }
        read += len;
    }
    bytes.truncate(write);
    Ok(())
}

fn plain_spelling(c: char, alone: bool) -> Option<u8> {
    Some(match c {
        '−' | '‐'..='–' | '﹣' => b'-',
        '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' => HARD_SPACE,
        '\u{2000}'..='\u{200a}' | '\u{205f}' | '\u{3000}' => b' ',
        '\u{85}' | '\u{2028}' | '\u{2029}' => b'\n',
        '！'..='～' => (u32::from(c) - u32::from('！')) as u8 + b'!',
        '⎡' | '⎢' | '⎣' | '⎛' | '⎜' | '⎝' => b'[',
        '⎤' | '⎥' | '⎦' | '⎞' | '⎟' | '⎠' => b']',
        '│' => b'|',
        '┌' | '┐' | '└' | '┘' => b' ',
        '“' | '”' | '„' => b'"',
        '‘' | '’' => b'\'',
        '⁄' | '∕' => b'/',
        // Julia prints a structural zero as a raised dot.
        '⋅' if alone => b'0',
        _ => return None,
    })
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}')
}

/// A hard space inside `1 234` groups thousands, unless the text also uses such spaces between entries.
fn settle_hard_spaces(bytes: &mut [u8], options: &ReadOptions) -> Result<()> {
    let digits_before =
        |at: usize| bytes[..at].iter().rev().take(4).take_while(|b| b.is_ascii_digit()).count();
    let groups = |at: usize| (1..=3).contains(&digits_before(at)) && digits_end(bytes, at + 1) == at + 4;
    let follows_digit = |at: &usize| digits_before(*at) > 0;
    let starts_entry = |at: &usize| matches!(bytes.get(at + 1), Some(b'0'..=b'9' | b'-' | &HARD_SPACE));
    let mut inner = memchr_iter(HARD_SPACE, bytes).filter(follows_digit).filter(starts_entry);
    let first = inner.clone().next();
    let mut grouping = first.is_some() && inner.all(groups);
    let is_separator = |byte: &u8| matches!(byte, b' ' | b'\t' | b',' | b';' | b'|');
    if let Some(first) = first.filter(|_| grouping && !bytes.iter().any(is_separator)) {
        let Some(delimiter) = options.delimiter else {
            let cause = "this no-break space may separate entries or group thousands";
            let remedy = "say --delimiter ' ' for entries, or --delimiter ';' for thousands";
            return Err(ambiguous(first, cause).with_hint(remedy));
        };
        grouping = delimiter != ' ';
    }
    let mut from = 0;
    while let Some(at) = memchr(HARD_SPACE, &bytes[from..]).map(|found| from + found) {
        let between_digits =
            at > 0 && bytes[at - 1].is_ascii_digit() && bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
        bytes[at] = if grouping && between_digits { b'_' } else { b' ' };
        from = at;
    }
    Ok(())
}

/// GAP, Magma, Mathematica, Maple and bc break a long number with a backslash.
fn join_continued_numbers(bytes: &mut Vec<u8>, budget: &mut Budget) -> Result<Vec<usize>> {
    let mut joins = Vec::new();
    take_out(bytes, b'\\', |bytes, at| {
        if !matches!(bytes[at.max(1) - 1..], [b'0'..=b'9' | b'-' | b'/', _, b'\n', b'0'..=b'9' | b'/', ..]) {
            return Ok(0);
        }
        joins.push(at - 2 * joins.len());
        budget.take(2 * size_of::<usize>() as u64).map(|()| 2)
    })?;
    Ok(joins)
}
