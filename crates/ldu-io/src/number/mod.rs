//! Exact numbers from text. No value passes through a float.

mod element_type;
mod expression;
mod grouping;
mod literal;
mod word;

use crate::error::{ReadError, Result, quote, syntax};
use crate::sink::{Sink, Value};
use crate::text::{is_spreadsheet_error, skip_while};

pub(crate) use element_type::ElementType;
pub(crate) use expression::{is_constructor, quotient, scan};
pub(crate) use grouping::{MAX_SPLIT_NUMBER, is_grouped_number, is_one_number, mixed_parts, respell};
pub(crate) use literal::plain_integer;
pub(crate) use word::{index, push_run, small};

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
        [] => return syntax(offset, "this entry is empty; write 0 if it is zero"),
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
    syntax(offset, format!("{} {cause}; {remedy}", quote(word)))
}
