//! Remainders of integers that are at most a word longer than their modulus.

use ldu_core::matrix::{Values, bit_length, from_limbs, least_residue, limbs};
use rug::Integer;

/// The most bits of a quotient that one pass takes.
const QUOTIENT_BITS: u64 = 62;

/// A positive modulus N. For a few limbs, setting up GMP's general division takes longer than the division.
pub struct Divisor {
    pub value: Integer,
    /// The bits of N after its leading 63.
    dropped: u64,
    /// N without those, rounded up.
    leading: u64,
}

impl Divisor {
    pub fn new(value: Integer) -> Self {
        let dropped = bit_length(&value).saturating_sub(63);
        let leading = Integer::from(&value >> dropped as usize).to_u64_wrapping() + u64::from(dropped > 0);
        Divisor { value, dropped, leading }
    }

    /// Appends the least residue of the integer with this sign and these limbs, which may end in zeros.
    #[inline]
    pub fn push_remainder(&self, negative: bool, dividend: &[u64], rest: &mut Vec<u64>, values: &mut Values) {
        if !negative && self.subtract_multiple(dividend, rest) {
            values.push_limbs(false, rest);
        } else {
            values.push(least_residue(from_limbs(negative, dividend).into(), &self.value));
        }
    }

    /// Takes off a multiple of N that is not too large. Returns whether that left less than N, as it mostly does.
    #[inline]
    fn subtract_multiple(&self, dividend: &[u64], rest: &mut Vec<u64>) -> bool {
        let Some(top) = dividend.iter().rposition(|&limb| limb != 0) else { return false };
        let length = 64 * (top as u64 + 1) - u64::from(dividend[top].leading_zeros());
        if length > bit_length(&self.value) + QUOTIENT_BITS {
            return false;
        }
        let limb = |index: usize| dividend.get(index).copied().map_or(0, u128::from);
        let (first, shift) = ((self.dropped / 64) as usize, self.dropped % 64);
        let leading = (limb(first + 1) << 64 | limb(first)) >> shift | limb(first + 2) << 1 << (127 - shift);
        let (quotient, modulus) =
            (u128::from((leading / u128::from(self.leading)) as u64), limbs(&self.value));
        let mut carry = 0;
        rest.clear();
        rest.extend(modulus.iter().enumerate().map(|(index, &factor)| {
            let product = quotient * u128::from(factor) + carry;
            let (difference, borrow) = (limb(index) as u64).overflowing_sub(product as u64);
            carry = (product >> 64) + u128::from(borrow);
            difference
        }));
        limb(modulus.len()) == carry && rest.iter().rev().lt(modulus.iter().rev())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::ops::RemRounding;

    #[test]
    fn remainders_are_least_beside_every_multiple_and_mostly_take_one_pass() {
        let (mut rest, mut passes) = (Vec::new(), 0);
        let power = |bits: u32| Integer::from(1) << bits;
        let moduli = (1..200)
            .flat_map(|bits| [power(bits), power(bits) + 1, power(bits + 1) - 1, power(bits) * 10 / 7]);
        for divisor in moduli.map(Divisor::new) {
            let quotients = [0, 1, 30, 55, 61, 62, 63, 64, 130].map(|bits| power(bits) - 1);
            for quotient in quotients {
                for offset in [Integer::from(-1), 0.into(), 1.into(), divisor.value.clone() / 3] {
                    let (dividend, mut values) = (offset + &quotient * &divisor.value, Values::default());
                    let padded = [&limbs(&dividend), &[0][..]].concat();
                    divisor.push_remainder(dividend.is_negative(), &padded, &mut rest, &mut values);
                    assert_eq!(values.get(0), dividend.rem_euc(&divisor.value).into());
                }
            }
            let usual: Integer = (power(55) * 3 + 1) * &divisor.value / 3;
            passes += usize::from(divisor.subtract_multiple(&limbs(&usual), &mut rest));
        }
        assert_eq!(passes, 4 * 199);
    }
}
