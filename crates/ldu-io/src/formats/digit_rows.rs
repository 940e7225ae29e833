//! Rows of digits without separators, such as `0110`, which must not be taken for decimal numbers.

use crate::error::{Result, ambiguous, quote};
use crate::text::{natural, offset_in};

/// Objects if the numbers from `start` on have leading zeros, and are all binary or make one column of
/// equal length, perhaps under their count. Most matrices pass at their first entry, and those of zeros and
/// ones at the end of their first row.
pub(crate) fn check(text: &[u8], start: usize, (rows, cols): (usize, usize)) -> Result<()> {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b".-+/_".contains(byte);
    let numbers = text[start..]
        .split(|byte| !is_part(byte))
        .filter(|word| word.first().is_some_and(|byte| !byte.is_ascii_alphabetic()));
    let mut numbers = numbers.peekable();
    numbers.next_if(|&first| cols == 1 && rows > 2 && first[0] != b'0' && natural(first) == Some(rows - 1));
    let (mut len, mut is_binary, mut is_column, mut padded) = (None, true, cols == 1 && rows > 1, None);
    let mut has_groups = false;
    for (index, number) in numbers.enumerate() {
        has_groups |= number.len() > 1;
        let first_len = *len.get_or_insert(number.len());
        is_binary &= number.iter().all(|byte| b"01".contains(byte));
        is_column &= number.len() == first_len && number.iter().all(u8::is_ascii_digit);
        if !has_groups && index + 1 >= cols || !is_binary && !is_column {
            return Ok(());
        } else if matches!(number, [b'0', _, ..]) {
            padded.get_or_insert(number);
        }
    }
    let Some(number) = padded else { return Ok(()) };
    let cause = format!("{} may be one number or a row of digits", quote(number));
    let at = offset_in(text, number);
    Err(ambiguous(at, cause).with_hint("for a row, put blanks between the digits"))
}
