//! One entry as text, without a big integer for a small one.

use super::decimal::push_big;
use crate::factoring::decimal_places;
use ldu::{Entry, Integer};

/// An entry in lowest terms. This serves the commands, and is not a stable interface.
pub enum Number<'a> {
    /// The denominator is 1.
    Integer(Entry<'a>),
    /// An integer that is in decimal already.
    Spelled(&'a [u8]),
    /// The denominator is above 1.
    Fraction(Entry<'a>, Entry<'a>),
}

impl<'a> Number<'a> {
    /// `denominator` is positive.
    pub(super) fn quotient(numerator: Entry<'a>, denominator: &Integer) -> Self {
        let (top, bottom): (Entry<'a>, Entry<'a>) = match (numerator.to_i64(), denominator.to_i64()) {
            (Some(0), _) | (_, Some(1)) => return Number::Integer(numerator),
            (Some(top), Some(bottom)) => {
                // It divides `bottom`, so it fits.
                let common = num_integer::gcd(top.unsigned_abs(), bottom as u64) as i64;
                ((top / common).into(), (bottom / common).into())
            }
            _ => {
                let top = Integer::from(numerator);
                let common = Integer::from(top.gcd_ref(denominator));
                (top.div_exact(&common).into(), Integer::from(denominator.div_exact_ref(&common)).into())
            }
        };
        if bottom.to_i64() == Some(1) { Number::Integer(top) } else { Number::Fraction(top, bottom) }
    }

    /// Appends its text.
    #[inline]
    pub fn push(&self, text: &mut Vec<u8>) {
        match self {
            Number::Integer(value) => push_integer(text, value),
            Number::Spelled(digits) => text.extend_from_slice(digits),
            Number::Fraction(top, bottom) => {
                push_integer(text, top);
                text.push(b'/');
                push_integer(text, bottom);
            }
        }
    }

    /// As `push`, but a fraction is a `\frac`, with its sign in front.
    pub(super) fn push_latex(&self, text: &mut Vec<u8>) {
        let Number::Fraction(top, bottom) = self else { return self.push(text) };
        let top = top.as_integer();
        text.extend_from_slice(if top.is_negative() { br"-\frac{" } else { br"\frac{" });
        push_integer(text, &(&*top.as_abs()).into());
        text.extend_from_slice(b"}{");
        push_integer(text, bottom);
        text.push(b'}');
    }

    /// The number of decimals that it needs, if that is finite.
    pub(super) fn decimal_places(&self) -> Option<u32> {
        let Number::Fraction(_, bottom) = self else { return Some(0) };
        decimal_places(&bottom.as_integer())
    }

    /// As `push`, but a fraction that has a finite decimal form is written in it.
    #[inline]
    pub(super) fn push_decimal(&self, text: &mut Vec<u8>) {
        let Number::Fraction(top, bottom) = self else { return self.push(text) };
        let Some(places) = self.decimal_places() else { return self.push(text) };
        let scaled = Integer::from(Integer::u_pow_u(10, places)).div_exact(&bottom.as_integer());
        let scaled = scaled * &*top.as_integer();
        let sign = if scaled.is_negative() { "-" } else { "" };
        let mut digits = scaled.abs().to_string();
        digits.insert_str(0, &"0".repeat((places as usize + 1).saturating_sub(digits.len())));
        let (whole, decimals) = digits.split_at(digits.len() - places as usize);
        text.extend_from_slice(format!("{sign}{whole}.{decimals}").as_bytes());
    }
}

#[inline(always)]
pub(crate) fn push_integer(text: &mut Vec<u8>, value: &Entry<'_>) {
    let Some(word) = value.to_i64() else {
        return push_big(std::array::from_mut(text), [&value.as_integer()]);
    };
    // Signs are often random, so this takes no branch.
    text.push(b'-');
    text.truncate(text.len() - usize::from(word >= 0));
    push_natural(text, word.unsigned_abs());
}

/// Up to eight digits are made side by side in one word, and copied without a call.
#[inline]
pub(crate) fn push_natural(text: &mut Vec<u8>, value: u64) {
    if value < 10 {
        return text.push(b'0' + value as u8);
    } else if value >= 100_000_000 {
        return text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
    // x·10486 >> 20 is x/100 below 10⁴, and x·103 >> 10 is x/10 below 100.
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | ((pairs - 10 * tens) << 8);
    let zeros = (digits.trailing_zeros() / 8).min(7);
    text.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    text.truncate(text.len() - zeros as usize);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text_of(number: Number<'_>) -> String {
        let mut text = Vec::new();
        number.push(&mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn words_of_every_length_are_printed_as_the_standard_library_does() {
        let edges = (0..19).flat_map(|power| [-1, 0, 1].map(|offset| 10i64.pow(power) + offset));
        let both_halves = (0..10_000).flat_map(|four| [four, 10_000 * four + 9999 - four]);
        for word in edges.chain(both_halves).flat_map(|word| [word, -word]).chain([i64::MIN, i64::MAX]) {
            assert_eq!(text_of(Number::Integer(word.into())), word.to_string());
        }
    }

    #[test]
    fn quotients_are_in_lowest_terms_on_both_sides_of_a_word() {
        let power = |bits: u32| Integer::from(1) << bits;
        for (top, bottom, expected) in [
            ((-6).into(), 4.into(), "-3/2"),
            (0.into(), power(70), "0"),
            (i64::MIN.into(), power(62), "-2"),
            (i64::MIN.into(), power(64), "-1/2"),
            (power(70) * 3, power(71), "3/2"),
        ] {
            assert_eq!(text_of(Number::quotient(Entry::from(&top), &bottom)), expected);
        }
    }
}
