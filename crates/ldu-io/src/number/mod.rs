//! Exact numbers from text. No value passes through a float.

mod element_type;
mod expression;
mod literal;

use crate::error::{ReadError, Result, quote};
use crate::sink::Sink;
use crate::text::{byte_at, is_spreadsheet_error, skip_while};
use crate::value::Value;

pub(crate) use element_type::ElementType;
pub(crate) use expression::{is_constructor, quotient, scan};
pub(crate) use literal::plain_integer;

/// This many digits always fit a word.
const SMALL_DIGITS: usize = 18;

/// The fast path: an integer of few digits, and where it ends. The caller checks what follows.
#[inline(always)]
pub(crate) fn small(text: &[u8], at: usize) -> Option<(i64, usize)> {
    let negative = byte_at(text, at) == b'-';
    let start = at + usize::from(negative);
    let (mut value, mut end) = (0u64, start);
    // Eight bytes at a time, so that no branch depends on how many digits a short number has.
    while let Some(chunk) = text.get(end..).and_then(<[u8]>::first_chunk::<8>) {
        let (digits, count) = leading_digits(*chunk);
        value = value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(digits);
        end += count;
        if count < 8 || end - start > SMALL_DIGITS {
            let value = if negative { value.wrapping_neg() } else { value };
            return (1..=SMALL_DIGITS).contains(&(end - start)).then_some((value as i64, end));
        }
    }
    while let digit @ b'0'..=b'9' = byte_at(text, end) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        end += 1;
    }
    let value = if negative { value.wrapping_neg() } else { value };
    (1..=SMALL_DIGITS).contains(&(end - start)).then_some((value as i64, end))
}

/// One to seven digits and then `separator`: their value, and where the next field starts.
#[inline(always)]
pub(crate) fn index(text: &[u8], at: usize, separator: u8) -> Option<(usize, usize)> {
    let chunk = text.get(at..)?.first_chunk::<8>()?;
    let (value, count) = leading_digits(*chunk);
    (count > 0 && chunk.get(count) == Some(&separator)).then_some((value as usize, at + count + 1))
}

/// Pushes short integers for as long as `step` finds a separator after them, and returns where that ends.
///
/// `step` takes the end of a number to the start of the next. Most of a large file passes through here.
#[inline(always)]
pub(crate) fn push_run(
    text: &[u8],
    mut at: usize,
    most: usize,
    sink: &mut Sink,
    step: impl Fn(usize) -> Option<usize>,
) -> Result<usize> {
    for _ in 0..most {
        let Some((value, next)) = small(text, at).and_then(|(value, end)| Some((value, step(end)?))) else {
            break;
        };
        sink.push_small(value)?;
        at = next;
    }
    Ok(at)
}

const POWERS_OF_TEN: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// The value of the digits that start `chunk`, and their count.
#[inline(always)]
fn leading_digits(chunk: [u8; 8]) -> (u64, usize) {
    const ONES: u64 = u64::MAX / 255;
    let bytes = u64::from_le_bytes(chunk) ^ (ONES * u64::from(b'0'));
    // A byte above 9 has its top bit set now or after adding 118; a carry only spoils later bytes.
    let others = (bytes.wrapping_add(ONES * 118) | bytes) & (ONES * 128);
    let count = others.trailing_zeros() / 8;
    let digits = bytes.unbounded_shl(64 - 8 * count);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

/// Reads all of `word`, which stands at `offset` in the input, as one number.
pub(crate) fn parse(word: &[u8], offset: usize, sink: &mut Sink) -> Result<Value> {
    parse_respelled(word, word, offset, sink)
}

/// The same, where the input has `original` for it.
#[inline]
pub(crate) fn parse_respelled(word: &[u8], original: &[u8], offset: usize, sink: &mut Sink) -> Result<Value> {
    match scan(word, 0, offset, sink)? {
        Some((value, end)) if end == word.len() => Ok(value),
        _ => Err(not_a_number(original, offset)),
    }
}

/// 1 or 0 for a truth value, as Python, R and Julia spell it.
pub(crate) fn truth(word: &[u8]) -> Option<Value> {
    ["false", "true"]
        .iter()
        .position(|name| word.eq_ignore_ascii_case(name.as_bytes()))
        .map(|bit| Value::Small(bit as i64))
}

/// Whether this is Fortran's `0.5+100`: an exponent of three digits takes the place of its letter.
pub(crate) fn lacks_exponent_letter(word: &[u8]) -> bool {
    matches!(word, [mantissa @ .., b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] if mantissa.contains(&b'.'))
}

/// Reads a field as Fortran does. An exponent may lack its letter, or have a blank for its plus sign.
/// Without one, the value is divided by 10^`scale`.
pub(crate) fn parse_fortran(field: &[u8], scale: usize, offset: usize, sink: &mut Sink) -> Result<Value> {
    sink.allow_digits(field.len())?;
    let signed = usize::from(matches!(field.first(), Some(b'+' | b'-')));
    let (mantissa, exponent) =
        field.split_at(skip_while(field, signed, |byte| byte.is_ascii_digit() || byte == b'.'));
    let spelled = match exponent {
        [] if scale == 0 => return parse(field, offset, sink),
        [] => [mantissa, format!("e-{scale}").as_bytes()].concat(),
        [b'E' | b'e' | b'D' | b'd', rest @ ..] | rest @ [b'+' | b'-', ..] => {
            [mantissa, b"e", rest.trim_ascii()].concat()
        }
        _ => Vec::new(),
    };
    parse_respelled(&spelled, field, offset, sink)
}

/// Whether `word` stands where a value is missing or has no exact meaning, and so is never a label.
pub(crate) fn is_non_value(word: &[u8]) -> bool {
    const WORDS: &[&str] = &[
        "", "nan", "na", "n/a", "<na>", "inf", "infinity", "∞", "null", "none", "nil", "missing", "nothing",
        "true", "false", "?", ".", "—",
    ];
    let word = word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(word);
    WORDS.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
        || word.starts_with(b"##")
        || is_spreadsheet_error(word)
        || is_elision(word)
}

fn is_elision(word: &[u8]) -> bool {
    ["..", "…", "⋮", "⋯", "⋱", "<<"].iter().any(|dots| word.starts_with(dots.as_bytes()))
}

#[cold]
pub(crate) fn not_a_number(word: &[u8], offset: usize) -> ReadError {
    let digit_first = word.iter().take(2).any(u8::is_ascii_digit);
    let (cause, remedy) = match word {
        [] => return ReadError::syntax(offset, "this entry is empty; write 0 if it is zero"),
        _ if is_elision(word) => ("marks entries that were left out", "print or save the matrix in full"),
        [b'-' | b'+'] => ("is a sign without a number", "join it to its number, or write 0 if it means zero"),
        _ if is_non_value(word) => ("is not a number", "every entry needs an exact, finite value"),
        [.., b'i' | b'j' | b'I'] | [.., b'i', b'm'] if digit_first => {
            ("is complex", "only integers, fractions and decimals are read")
        }
        [.., b'%'] if digit_first => ("is a percentage", "write it as a decimal or a fraction"),
        [b'(', .., b')'] if digit_first => ("is in parentheses", "write a negative number with a minus sign"),
        _ if str::from_utf8(word).is_err() => ("is not a number, nor UTF-8", "save the file as UTF-8"),
        _ => ("is not a number", "write an integer, a fraction or a decimal"),
    };
    ReadError::syntax(offset, format!("{} {cause}; {remedy}", quote(word)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_agrees_with_the_standard_library_at_every_length() {
        let digits = "98765432109876543210987654";
        for len in 0..=digits.len() {
            for sign in ["", "-"] {
                for tail in ["", " ", ",1234567890", "/9999999999", ":0000000000", "é2345678901"] {
                    let number = format!("{sign}{}", &digits[..len]);
                    let expected = number.parse().ok().filter(|_| len <= SMALL_DIGITS);
                    let found = small(format!("{number}{tail}").as_bytes(), 0);
                    assert_eq!(found, expected.map(|value| (value, number.len())), "{number}{tail}");
                }
            }
        }
    }
}
