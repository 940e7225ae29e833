//! Integers in balanced base p.

use super::base::Base;
use ldu_core::Context;
use ldu_core::matrix::{Entry, bit_length, signed_limbs};
use ldu_core::tuning::lifting::EXPANDED_TOGETHER;
use ldu_crt::bits_of;
use ldu_field::{Field, PrimeRadix};
use rug::Integer;

/// An integer this short is divided in two words.
const SHORT_BITS: u64 = 120;

/// A list of integers as planes of digits between −(p − 1)/2 and (p − 1)/2.
/// The last plane is not all zero.
#[derive(Clone, Default)]
pub struct Expansion {
    pub len: usize,
    pub planes: Vec<Vec<i64>>,
}

impl Expansion {
    /// The prime must be odd. Once the work is cancelled, the digits mean nothing.
    pub fn new<'a>(
        field: &Field,
        len: usize,
        values: impl Iterator<Item = Entry<'a>>,
        context: &Context<'_>,
    ) -> Self {
        let (mut expansion, base) = (Expansion { len, planes: Vec::new() }, Base::new(field));
        let (mut waiting, mut radix, most_bits) = (Vec::new(), None, PrimeRadix::max_bits(field));
        for (index, value) in values.enumerate() {
            if value.bits() <= SHORT_BITS {
                let (is_negative, limbs) = signed_limbs(&value);
                let magnitude =
                    limbs.as_ref().iter().rev().fold(0, |high, &limb| high << 64 | i128::from(limb));
                expansion.set_sums(&base, index, [magnitude * (1 - 2 * i128::from(is_negative))].into_iter());
            } else if value.bits() > most_bits {
                expansion.set_long(&base, index, value.into());
            } else {
                waiting.push((index, value));
            }
            if waiting.len() == EXPANDED_TOGETHER.end && context.check().is_ok() {
                expansion.set_together(field, &std::mem::take(&mut waiting), &mut radix);
            }
        }
        match waiting.len() < EXPANDED_TOGETHER.start {
            true => {
                waiting.into_iter().for_each(|(index, value)| expansion.set_long(&base, index, value.into()))
            }
            false if context.check().is_ok() => expansion.set_together(field, &waiting, &mut radix),
            false => {}
        }
        expansion
    }

    /// The integers Σ pʲ·`sums[j][index]`.
    pub fn carried<'a>(field: &Field, len: usize, sums: impl Iterator<Item = &'a Vec<i128>> + Clone) -> Self {
        let (mut expansion, base) = (Expansion { len, planes: Vec::new() }, Base::new(field));
        (0..len).for_each(|index| expansion.set_sums(&base, index, sums.clone().map(|sums| sums[index])));
        expansion
    }

    /// These integers, and then the others.
    pub fn joined(mut self, other: Expansion) -> Self {
        self.planes.resize(self.planes.len().max(other.planes.len()), vec![0; self.len]);
        self.len += other.len;
        self.planes.iter_mut().zip(other.planes).for_each(|(plane, more)| plane.extend(more));
        self.planes.iter_mut().for_each(|plane| plane.resize(self.len, 0));
        self
    }

    /// Sets one integer to Σ pʲ·`sums[j]`.
    #[inline]
    fn set_sums(&mut self, base: &Base, index: usize, mut sums: impl Iterator<Item = i128>) {
        let (half, mut carry, mut plane) = (u128::from(base.field.prime() / 2), 0, 0);
        while let Some(sum) = sums.next().or((carry != 0).then_some(0)) {
            let value: i128 = carry + sum;
            let digit;
            (digit, carry) = if value.unsigned_abs() <= half { (value as i64, 0) } else { base.split(value) };
            if digit != 0 {
                self.plane(plane)[index] = digit;
            }
            plane += 1;
        }
    }

    fn set_long(&mut self, base: &Base, index: usize, value: Integer) {
        let sign = if value.is_negative() { -1 } else { 1 };
        let places = (bit_length(&value) as f64 / bits_of(base.field.prime())).ceil() as usize;
        self.set_sums(
            base,
            index,
            base.digits(value.abs()).take(places).map(|digit| sign * i128::from(digit)),
        );
    }

    /// `kept` holds a table between calls, with the length that it serves.
    fn set_together(
        &mut self,
        field: &Field,
        values: &[(usize, Entry<'_>)],
        kept: &mut Option<(u64, PrimeRadix)>,
    ) {
        let longest =
            |values: &[(usize, Entry<'_>)]| values.iter().map(|value| value.1.bits()).max().unwrap_or(0);
        let needed = longest(values);
        kept.take_if(|kept| kept.0 < needed);
        let bits = (2 * needed).min(PrimeRadix::max_bits(field));
        let radix = &mut kept.get_or_insert_with(|| (bits, PrimeRadix::new(field, bits))).1;
        let (mut signs, mut magnitudes) = (Vec::new(), Vec::new());
        for values in values.chunks(radix.width()) {
            signs.clear();
            magnitudes.clear();
            for (index, value) in values {
                let (is_negative, limbs) = signed_limbs(value);
                signs.push((*index, 1 - 2 * i64::from(is_negative)));
                magnitudes.push(limbs);
            }
            radix.expand(&magnitudes, longest(values), |place, digits| {
                if digits.iter().any(|&digit| digit != 0) {
                    let plane = self.plane(place);
                    signs.iter().zip(digits).for_each(|(&(index, sign), digit)| plane[index] = sign * digit);
                }
            });
        }
    }

    /// For a digit that is not 0.
    #[inline]
    fn plane(&mut self, place: usize) -> &mut [i64] {
        while self.planes.len() <= place {
            self.planes.push(vec![0; self.len]);
        }
        &mut self.planes[place]
    }

    /// An upper bound on the bits of a magnitude.
    pub fn bits(&self, prime: u64) -> f64 {
        let Some((top, lower)) = self.planes.split_last() else {
            return 0.0;
        };
        let largest = top.iter().map(|digit| digit.unsigned_abs()).max().unwrap_or(0);
        ((largest + 1) as f64).log2() + lower.len() as f64 * (prime as f64).log2()
    }
}
