//! Lists of integers with nothing unusual about them, which need no general parser.
//!
//! These functions accept a part of what the general parser does, with the same meaning and no warning.
//! They give `None` for all else, and report no error.

use crate::number;

/// The shape and the name of a matrix whose entries are words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordMatrix<'a> {
    /// Its rows and columns, neither of them 0.
    pub shape: (usize, usize),
    /// Its own name, if it has one. It starts with a letter or a digit, and is printable ASCII with
    /// no quote or backslash.
    pub name: Option<&'a str>,
}

/// What follows `byte` at `at`, and the blank that may come after it.
#[inline(always)]
fn after(text: &[u8], at: usize, byte: u8) -> Option<usize> {
    (text.get(at) == Some(&byte)).then(|| at + 1 + usize::from(text.get(at + 1) == Some(&b' ')))
}

/// Reads `[1, -2]` or `["1","-2"]` in these brackets. `integer` takes one number, and finds its end.
/// Returns the length of the list, and its end.
#[inline(always)]
pub(crate) fn row(
    text: &[u8],
    at: usize,
    [opener, closer]: [u8; 2],
    mut integer: impl FnMut(usize) -> Option<usize>,
) -> Option<(usize, usize)> {
    let (mut at, mut count) = (after(text, at, opener)?, 0);
    let is_quoted = text.get(at) == Some(&b'"');
    let quote =
        |at: usize| if is_quoted { (text.get(at) == Some(&b'"')).then_some(at + 1) } else { Some(at) };
    loop {
        let end = quote(integer(quote(at)?)?)?;
        count += 1;
        match after(text, end, b',') {
            Some(next) => at = next,
            None => return (text.get(end) == Some(&closer)).then_some((count, end + 1)),
        }
    }
}

/// Appends the entries of a list of rows. Returns its shape, and its end. Leading zeros are left to the
/// general parser: they may make a row of digits, and are not valid in an object.
#[inline(always)]
fn rows(text: &[u8], at: usize, words: &mut Vec<i64>) -> Option<((usize, usize), usize)> {
    let (mut at, mut shape) = (after(text, at, b'[')?, (0, 0));
    loop {
        let (len, end) = row(
            text,
            at,
            *b"[]",
            #[inline(always)]
            |at| {
                let (word, end) = number::small(text, at)?;
                words.push(word);
                let is_padded = matches!(text[at..end], [b'0', _, ..] | [b'-', b'0', _, ..]);
                (!is_padded).then_some(end)
            },
        )?;
        shape = (shape.0 == 0 || len == shape.1).then_some((shape.0 + 1, len))?;
        match after(text, end, b',') {
            Some(next) => at = next,
            None => return (text.get(end) == Some(&b']')).then_some((shape, end + 1)),
        }
    }
}

/// Appends the entries of the list of rows at `at`, or of an object with just `matrix` and perhaps `name`.
/// Returns the end too. After a failure `words` may hold some of them.
pub(crate) fn matrix<'a>(text: &'a [u8], at: usize, words: &mut Vec<i64>) -> Option<(WordMatrix<'a>, usize)> {
    let Some(mut at) = after(text, at, b'{') else {
        return rows(text, at, words).map(|(shape, end)| (WordMatrix { shape, name: None }, end));
    };
    let (mut shape, mut name) = (None, None);
    loop {
        let value_of = |key: &[u8]| after(text, at + key.len(), b':').filter(|_| text[at..].starts_with(key));
        let end = if let Some(value) = value_of(b"\"matrix\"").filter(|_| shape.is_none()) {
            let (found, end) = rows(text, value, words)?;
            shape = Some(found);
            end
        } else {
            let value = value_of(b"\"name\"").filter(|_| name.is_none())?;
            value + name.insert(plain_string(&text[value..])?).len() + 2
        };
        match after(text, end, b',') {
            Some(next) => at = next,
            None => {
                return (text.get(end) == Some(&b'}'))
                    .then_some((WordMatrix { shape: shape?, name }, end + 1));
            }
        }
    }
}

/// What is in the quotes that `text` starts with, if it may be a [`WordMatrix::name`].
fn plain_string(text: &[u8]) -> Option<&str> {
    let inner = text.strip_prefix(b"\"")?;
    let len = inner.iter().position(|byte| !matches!(byte, b' '..=b'~') || matches!(byte, b'"' | b'\\'))?;
    str::from_utf8(&inner[..len]).ok().filter(|_| inner[0].is_ascii_alphanumeric() && inner[len] == b'"')
}
