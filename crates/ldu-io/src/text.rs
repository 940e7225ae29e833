//! Small steps through normalized text, shared by the parsers.

use memchr::{memchr, memchr_iter, memrchr};

/// What opens and closes code in Markdown.
pub(crate) const FENCE: &[u8] = b"```";

/// The byte at `at`; the end of the text reads as a line end.
#[inline]
pub(crate) fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(b'\n')
}

/// Moves `at` past `token`, if that stands there.
#[inline(always)]
pub(crate) fn eat(text: &[u8], at: &mut usize, token: &[u8]) -> bool {
    let found = text.get(*at..).is_some_and(|rest| rest.starts_with(token));
    *at += if found { token.len() } else { 0 };
    found
}

#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0c')
}

#[inline]
pub(crate) fn skip_while(text: &[u8], mut at: usize, wanted: impl Fn(u8) -> bool) -> usize {
    while at < text.len() && wanted(text[at]) {
        at += 1;
    }
    at
}

#[inline]
pub(crate) fn skip_blanks(text: &[u8], at: usize) -> usize {
    skip_while(text, at, is_blank)
}

#[inline]
pub(crate) fn digits_end(text: &[u8], at: usize) -> usize {
    skip_while(text, at, |byte| byte.is_ascii_digit())
}

/// The end of a name such as `Matrix` or `np.int64`; `at` if none starts there.
pub(crate) fn name_end(text: &[u8], at: usize) -> usize {
    if !byte_at(text, at).is_ascii_alphabetic() {
        return at;
    }
    skip_while(text, at, |byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.')
}

/// A name without its module: `int64` for `np.int64`.
pub(crate) fn unqualified(name: &[u8]) -> &[u8] {
    &name[memrchr(b'.', name).map_or(0, |dot| dot + 1)..]
}

/// Whether `name` is one of the `names`, which blanks separate.
pub(crate) fn is_among(names: &str, name: &[u8]) -> bool {
    names.split(' ').any(|known| known.as_bytes() == name)
}

pub(crate) fn contains(text: &[u8], part: &str) -> bool {
    memchr::memmem::find(text, part.as_bytes()).is_some()
}

/// Where `part`, a slice of `text`, starts in it.
pub(crate) fn offset_in<T: ?Sized>(text: &T, part: &T) -> usize {
    std::ptr::from_ref(part).addr() - std::ptr::from_ref(text).addr()
}

pub(crate) fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1)
}

pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |found| at + found)
}

pub(crate) fn next_line(text: &[u8], at: usize) -> usize {
    text.len().min(line_end(text, at) + 1)
}

pub(crate) fn rest_of_line(text: &[u8], at: usize) -> &[u8] {
    &text[at..line_end(text, at)]
}

pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub(crate) fn first_char(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

pub(crate) fn first_visible(text: &[u8], at: usize) -> usize {
    skip_while(text, at, |byte| byte.is_ascii_whitespace())
}

/// Whether the text opens a JSON object, rather than a list of Mathematica's.
pub(crate) fn is_object(text: &[u8]) -> bool {
    let start = first_visible(text, 0);
    byte_at(text, start) == b'{' && byte_at(text, first_visible(text, start + 1)) == b'"'
}

/// A count or an index: digits alone.
pub(crate) fn natural(word: &[u8]) -> Option<usize> {
    let digit = |byte: &u8| byte.is_ascii_digit().then(|| usize::from(byte - b'0'));
    let value = word.iter().try_fold(0usize, |value, byte| value.checked_mul(10)?.checked_add(digit(byte)?));
    value.filter(|_| !word.is_empty())
}

/// Whether a comment starts here. A spreadsheet's `#N/A` or `####` and a column named `#` are content.
pub(crate) fn starts_comment(rest: &[u8]) -> bool {
    match rest {
        [b'#', ..] => {
            let after_marks = skip_while(rest, 0, |byte| byte == b'#');
            let is_cell = match byte_at(rest, after_marks) {
                b',' | b';' => true,
                b'\t' => after_marks > 2,
                _ => false,
            };
            !is_cell && !is_spreadsheet_error(rest)
        }
        [b'%', ..] | [b'/', b'/', ..] => true,
        _ => false,
    }
}

/// `#N/A`, `#DIV/0!`, `#NAME?` and their translations.
pub(crate) fn is_spreadsheet_error(rest: &[u8]) -> bool {
    let end = skip_while(rest, 1, |byte| byte.is_ascii_uppercase() || matches!(byte, b'/' | b'0' | 128..));
    let ends_as_error = end > 3 && matches!(byte_at(rest, end), b'!' | b'?');
    rest.starts_with(b"#") && (ends_as_error || matches!(&rest[1..end], b"N/A" | b"NV" | b"N/D" | b"N/B"))
}

/// The start of the first line from `at` on that is neither blank nor a comment.
#[inline]
pub(crate) fn next_content(text: &[u8], mut at: usize) -> Option<usize> {
    while at < text.len() {
        let first = skip_blanks(text, at);
        match byte_at(text, first) {
            b'\n' => at = first + 1,
            b'#' | b'%' | b'/' if starts_comment(&text[first..]) => at = next_line(text, first),
            _ => return Some(at),
        }
    }
    None
}

/// The starts of all such lines from `at` on.
pub(crate) fn content_lines(text: &[u8], at: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(next_content(text, at), |&line| next_content(text, next_line(text, line)))
}

/// The line and the column, in characters, both from 1.
pub(crate) fn locate(text: &[u8], offset: usize) -> (u64, u64) {
    let before = &text[..offset.min(text.len())];
    let line = &before[line_start(before, before.len())..];
    let characters = line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
    (memchr_iter(b'\n', before).count() as u64 + 1, characters as u64 + 1)
}

/// A kind of mark is looked for in all of the text only if it occurs this early.
const HEAD_BYTES: usize = 16 << 10;

pub(crate) fn head(text: &[u8]) -> &[u8] {
    &text[..text.len().min(HEAD_BYTES)]
}

pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|&byte| byte == b'\n')
}

pub(crate) fn lines_mut(text: &mut [u8]) -> impl Iterator<Item = &mut [u8]> {
    text.split_mut(|&byte| byte == b'\n')
}

/// The start of the last line that is not blank.
pub(crate) fn last_line(text: &[u8]) -> usize {
    line_start(text, text.trim_ascii_end().len())
}
