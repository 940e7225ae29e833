//! One unsigned literal: an integer, a decimal or an exponent form.

use super::word::{SMALL_DIGITS, leading_digits};
use crate::error::{Place, Result, ambiguous, quote};
use crate::sink::{Sink, Value};
use crate::text::{byte_at, digits_end, natural, skip_while};
use ldu::Integer;
use std::borrow::Cow;

/// A double holds this many decimal digits for certain.
const DOUBLE_DIGITS: usize = 15;
/// `%g` and spreadsheets round to an exponent form from this many digits on.
const ROUNDED_DISPLAY_DIGITS: i64 = 7;
/// Up to here one multiplication by a word for each 16 digits beats GMP's general conversion, with its
/// two passes and a copy. Measure with the `speed` example.
const SCHOOLBOOK_DIGITS: usize = 400;

/// Reads the literal at `at`, if one starts there; `offset` is its place in the input.
pub(super) fn scan(text: &[u8], at: usize, offset: usize, sink: &mut Sink) -> Result<Option<(Value, usize)>> {
    if let [b'0', b'x', first, ..] = text[at..]
        && first.is_ascii_hexdigit()
    {
        let end = skip_while(text, at + 2, |byte| byte.is_ascii_hexdigit());
        sink.allow_digits(end - at)?;
        return Ok(Integer::parse_radix(&text[at + 2..end], 16)
            .ok()
            .map(|big| (Value::Big(big.into()), end)));
    }
    let (whole, mut end) = grouped_digits(text, at, sink)?;
    let mut decimals: &[u8] = &[];
    if byte_at(text, end) == b'.' {
        decimals = &text[end + 1..digits_end(text, end + 1)];
        end += 1 + decimals.len();
    }
    if whole.is_empty() && decimals.is_empty() {
        return Ok(None);
    }
    let exponent = exponent(text, end);
    end = exponent.map_or(end, |found| found.1);
    let exponent = exponent.map(|found| found.0);
    if let Some(exponent) = exponent {
        sink.allow_power(offset, exponent.unsigned_abs())?;
    }
    if looks_rounded(&whole, decimals, exponent) {
        if sink.is_display
            && text[at..end].contains(&b'+')
            && hides_digits(&whole, decimals, exponent.unwrap_or(0))
        {
            let cause =
                format!("{} is a float whose last digits may have been rounded away", quote(&text[at..end]));
            return Err(ambiguous(offset, cause)
                .with_hint("save it with all its digits, or if it is exact, remove the `+`"));
        }
        sink.warn_of_rounding(Place::Offset(offset), || quote(&text[at..end]));
    }
    let decimals = without_trailing_zeros(decimals);
    let scale = exponent.unwrap_or(0) - decimals.len() as i64;
    Ok(Some((scaled(&whole, decimals, scale, sink)?, end)))
}

/// A shortcut for an integer that nothing follows but a separator.
pub(crate) fn plain_integer(text: &[u8], at: usize, sink: &mut Sink) -> Result<Option<(Value, usize)>> {
    let start = at + usize::from(byte_at(text, at) == b'-');
    let mut end = start;
    while text.get(end..).and_then(<[u8]>::first_chunk).is_some_and(|chunk| leading_digits(*chunk).1 == 8) {
        end += 8;
    }
    end = digits_end(text, end);
    if end == start || !matches!(byte_at(text, end), b'\n' | b' ' | b'\t' | b',' | b';' | b']' | b'}' | b'"')
    {
        return Ok(None);
    }
    let value = scaled(&text[start..end], &[], 0, sink)?;
    Ok(Some((if start > at { value.negated() } else { value }, end)))
}

/// Digits, which underscores may group in threes.
fn grouped_digits<'a>(text: &'a [u8], at: usize, sink: &mut Sink) -> Result<(Cow<'a, [u8]>, usize)> {
    let ungrouped = digits_end(text, at);
    let mut end = ungrouped;
    while end > at && byte_at(text, end) == b'_' && digits_end(text, end + 1) == end + 4 {
        end += 4;
    }
    if end == ungrouped {
        return Ok((Cow::Borrowed(&text[at..end]), end));
    }
    sink.allow_digits(end - at)?;
    Ok((text[at..end].iter().copied().filter(u8::is_ascii_digit).collect(), end))
}

/// `e5`, Fortran's `D+05` or Mathematica's `*^5`, and its end. An absurd one saturates.
fn exponent(text: &[u8], at: usize) -> Option<(i64, usize)> {
    let sign = match text[at..] {
        [b'e' | b'E' | b'd' | b'D', ..] => at + 1,
        [b'*', b'^', ..] => at + 2,
        _ => return None,
    };
    let start = sign + usize::from(matches!(byte_at(text, sign), b'+' | b'-'));
    let end = digits_end(text, start);
    let magnitude =
        natural(&text[start..end]).and_then(|value| i64::try_from(value).ok()).unwrap_or(i64::MAX);
    (end > start).then(|| (if text[sign] == b'-' { -magnitude } else { magnitude }, end))
}

fn without_trailing_zeros(digits: &[u8]) -> &[u8] {
    &digits[..digits.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1)]
}

/// Whether the literal looks like a float that was printed after it had been rounded.
fn looks_rounded(whole: &[u8], decimals: &[u8], exponent: Option<i64>) -> bool {
    if decimals.is_empty() && exponent.is_none() {
        return false;
    }
    let zeros = whole.iter().chain(decimals).take_while(|&&digit| digit == b'0').count();
    if zeros == whole.len() + decimals.len() {
        return false;
    }
    let shift = exponent.unwrap_or(0);
    let whole_digits = whole.len() as i64 - zeros as i64 + shift;
    let needed_decimals = without_trailing_zeros(decimals).len();
    let is_padded = shift > decimals.len() as i64 && !decimals.is_empty();
    let is_long_fraction =
        needed_decimals as i64 > shift && whole.len() + needed_decimals >= DOUBLE_DIGITS + zeros;
    whole_digits > DOUBLE_DIGITS as i64
        || is_padded && whole_digits >= ROUNDED_DISPLAY_DIGITS
        || is_long_fraction
}

/// Whether a printed float has many digits, yet stops short of its units or lies where doubles skip integers.
fn hides_digits(whole: &[u8], decimals: &[u8], exponent: i64) -> bool {
    /// MATLAB shows this many, and others more.
    const SHOWN_DECIMALS: usize = 4;
    const TWO_TO_53: &[u8] = b"9007199254740992";
    let order = (whole.len() as i64 + exponent).cmp(&(TWO_TO_53.len() as i64));
    without_trailing_zeros(decimals).len() >= SHOWN_DECIMALS
        && (exponent > decimals.len() as i64
            || order.then_with(|| whole.iter().chain(decimals).cmp(TWO_TO_53)).is_ge())
}

/// The digits of `whole` and `decimals` together, times 10^`scale`.
fn scaled(whole: &[u8], decimals: &[u8], scale: i64, sink: &mut Sink) -> Result<Value> {
    let len = whole.len() + decimals.len();
    let magnitude = u32::try_from(scale.unsigned_abs()).unwrap_or(u32::MAX);
    let digits = if len <= SMALL_DIGITS {
        let digits = word(whole.iter().chain(decimals)) as i64;
        match 10i64.checked_pow(magnitude) {
            Some(power) if scale < 0 && digits % power == 0 => return Ok(Value::Small(digits / power)),
            Some(power) if scale < 0 => return Ok(Value::Ratio(digits.into(), power.into())),
            Some(power) if digits.checked_mul(power).is_some() => return Ok(Value::Small(digits * power)),
            _ => Integer::from(digits),
        }
    } else {
        sink.allow_digits(len)?;
        if decimals.is_empty() { integer(whole) } else { integer(&[whole, decimals].concat()) }
    };
    let power = || Integer::from(Integer::u_pow_u(10, magnitude));
    Ok(match scale {
        0 => Value::Big(digits),
        1.. => Value::Big(digits * power()),
        _ => Value::Ratio(digits, power()),
    })
}

fn word<'a>(digits: impl IntoIterator<Item = &'a u8>) -> u64 {
    digits.into_iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'))
}

fn integer(digits: &[u8]) -> Integer {
    const CHUNK: usize = 16;
    if digits.len() > SCHOOLBOOK_DIGITS {
        return Integer::parse(digits).expect("only digits were collected").into();
    }
    let (head, chunks) = digits.as_rchunks::<CHUNK>();
    let mut limbs = [0u64; SCHOOLBOOK_DIGITS / CHUNK + 1];
    limbs[0] = word(head);
    let mut len = 1;
    for chunk in chunks {
        let eights = chunk.as_chunks::<8>().0.iter().map(|eight| leading_digits(*eight).0);
        let mut carry = eights.fold(0, |value, eight| value * 100_000_000 + eight);
        for limb in &mut limbs[..len] {
            let wide = u128::from(*limb) * 10u128.pow(CHUNK as u32) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        limbs[len] = carry;
        len += usize::from(carry != 0);
    }
    match len {
        1 => limbs[0].into(),
        _ => Integer::from_digits(&limbs[..len], rug::integer::Order::Lsf),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_conversions_agree_with_gmp_around_the_cutoff() {
        for pattern in ["9", "0", "1000000007"] {
            for len in 1..SCHOOLBOOK_DIGITS + 20 {
                let digits = &pattern.repeat(len)[..len];
                assert_eq!(integer(digits.as_bytes()), digits.parse::<Integer>().unwrap());
            }
        }
    }
}
