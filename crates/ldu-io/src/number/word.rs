//! The fast path: integers that fit a word, eight digits at a time.

use crate::error::Result;
use crate::sink::Sink;
use crate::text::byte_at;

/// This many digits always fit a word.
pub(super) const SMALL_DIGITS: usize = 18;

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
pub(super) fn leading_digits(chunk: [u8; 8]) -> (u64, usize) {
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
