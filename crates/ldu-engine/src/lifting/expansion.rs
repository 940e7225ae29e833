//! Integers in balanced base p.

use super::base::Base;
use ldu_core::Context;
use ldu_core::matrix::{DoubleWords, Entry, bit_length, signed_limbs};
use ldu_crt::{bits_of, power};
use ldu_field::{Field, PrimeRadix};
use rug::Integer;

/// This many long entries are cut into digits at a time, in vector lanes.
const EXPANDED_TOGETHER: std::ops::Range<usize> = 8..1024;

/// An integer this short is divided in two words.
const SHORT_BITS: u64 = 120;

/// A list of integers as planes of digits between −(p − 1)/2 and (p − 1)/2.
/// The last plane is not all zero.
#[derive(Clone, Default)]
pub struct Expansion {
    pub len: usize,
    pub planes: Vec<Vec<i64>>,
}

/// Where the digits of a part go: the index of its integer, and its first plane.
type Start = (usize, usize);

/// Halves integers that are too long for a [`PrimeRadix`], by powers of p.
struct Splitter {
    prime: u64,
    most_bits: u64,
    /// The powers so far, each the square of the one before, with their exponents.
    powers: Vec<(Integer, usize)>,
}

impl Splitter {
    fn new(field: &Field) -> Self {
        Splitter { prime: field.prime(), most_bits: PrimeRadix::max_bits(field), powers: Vec::new() }
    }

    /// The remainder nearest 0 modulo pᵏ has k balanced digits, so the parts' digits do not overlap.
    fn split<'a>(&mut self, start: Start, value: Entry<'a>, parts: &mut Vec<(Start, Entry<'a>)>) {
        /// The first power has `most_bits` / `SHARE` bits, as shorter parts need a smaller table.
        const SHARE: u64 = 4;
        let bits = value.bits();
        if bits <= self.most_bits {
            return parts.push((start, value));
        }
        if self.powers.is_empty() {
            let exponent = (self.most_bits / SHARE / u64::from(self.prime.ilog2() + 1)) as usize;
            self.powers.push((power(self.prime, exponent), exponent));
        }
        while let Some((last, exponent)) = self.powers.last().filter(|last| 3 * bit_length(&last.0) < bits) {
            self.powers.push((last.square_ref().into(), 2 * exponent));
        }
        let (divisor, exponent) =
            &self.powers[self.powers.partition_point(|power| 3 * bit_length(&power.0) < bits)];
        let ((high, low), later) = (Integer::from(value).div_rem_round(divisor.clone()), start.1 + exponent);
        self.split(start, low.into(), parts);
        self.split((start.0, later), high.into(), parts);
    }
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
        let (mut waiting, mut radix, mut splitter) = (Vec::new(), None, Splitter::new(field));
        for (index, value) in values.enumerate() {
            if let Some(digit) = value.to_i64().filter(|word| word.unsigned_abs() <= field.prime() / 2) {
                expansion.plane(0)[index] = digit;
            } else if value.bits() <= SHORT_BITS {
                let (is_negative, limbs) = signed_limbs(&value);
                let magnitude =
                    limbs.as_ref().iter().rev().fold(0, |high, &limb| high << 64 | i128::from(limb));
                let sum = magnitude * (1 - 2 * i128::from(is_negative));
                expansion.set_sums(&base, (index, 0), [sum].into_iter());
            } else if value.bits() <= splitter.most_bits {
                waiting.push(((index, 0), value));
            } else if context.check().is_ok() {
                splitter.split((index, 0), value, &mut waiting);
            }
            if waiting.len() >= EXPANDED_TOGETHER.end && context.check().is_ok() {
                expansion.set_together(field, &std::mem::take(&mut waiting), &mut radix);
            }
        }
        match waiting.len() < EXPANDED_TOGETHER.start {
            true => {
                waiting.into_iter().for_each(|(start, value)| expansion.set_long(&base, start, value.into()))
            }
            false if context.check().is_ok() => expansion.set_together(field, &waiting, &mut radix),
            false => {}
        }
        expansion.trimmed()
    }

    /// The values at these indices, whose magnitudes have at most `bits` bits.
    pub fn of_double_words(
        field: &Field,
        (values, bits): (DoubleWords<'_>, u64),
        indices: impl Iterator<Item = usize>,
        len: usize,
    ) -> Self {
        // With p^places > 2^(bits + 1), nothing is left after the last digit.
        let (base, places) = (Base::new(field), ((bits + 1) as f64 / bits_of(field.prime())).ceil() as usize);
        let mut planes = vec![vec![0; len]; places];
        let (last, lower) = planes.split_last_mut().expect("there is at least one place");
        for (place, index) in indices.enumerate() {
            let mut rest = values.get(index);
            lower.iter_mut().for_each(|plane| (plane[place], rest) = base.split(rest));
            last[place] = rest as i64;
        }
        Expansion { len, planes }.trimmed()
    }

    fn trimmed(mut self) -> Self {
        while self.planes.pop_if(|plane| plane.iter().all(|&digit| digit == 0)).is_some() {}
        self
    }

    /// The integers Σ pʲ·`sums[j][index]`.
    pub fn carried<'a>(field: &Field, len: usize, sums: impl Iterator<Item = &'a Vec<i128>> + Clone) -> Self {
        let (mut expansion, base) = (Expansion { len, planes: Vec::new() }, Base::new(field));
        (0..len)
            .for_each(|index| expansion.set_sums(&base, (index, 0), sums.clone().map(|sums| sums[index])));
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

    /// Sets the digits of Σ pʲ·`sums[j]`.
    #[inline]
    fn set_sums(&mut self, base: &Base, (index, mut plane): Start, mut sums: impl Iterator<Item = i128>) {
        let (half, mut carry) = (u128::from(base.field.prime() / 2), 0);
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

    fn set_long(&mut self, base: &Base, start: Start, value: Integer) {
        let sign = if value.is_negative() { -1 } else { 1 };
        let places = (bit_length(&value) as f64 / bits_of(base.field.prime())).ceil() as usize;
        self.set_sums(
            base,
            start,
            base.digits(value.abs()).take(places).map(|digit| sign * i128::from(digit)),
        );
    }

    /// `kept` holds a table between calls, with the length that it serves.
    fn set_together(
        &mut self,
        field: &Field,
        values: &[(Start, Entry<'_>)],
        kept: &mut Option<(u64, PrimeRadix)>,
    ) {
        let needed = values.iter().map(|value| value.1.bits()).max().unwrap_or(0);
        kept.take_if(|kept| kept.0 < needed);
        let bits = (2 * needed).min(PrimeRadix::max_bits(field));
        let radix = &mut kept.get_or_insert_with(|| (bits, PrimeRadix::new(field, bits))).1;
        let mut limbs = Vec::new();
        for values in values.chunks(radix.width()) {
            limbs.clear();
            limbs.extend(values.iter().map(|value| signed_limbs(&value.1)));
            radix.expand(&limbs, |place, digits| {
                // The zeros beyond a part's own digits would fall on those of the next.
                for (&((index, first), _), digit) in values.iter().zip(digits).filter(|part| part.1 != 0) {
                    self.plane(first + place)[index] = digit;
                }
            });
        }
    }

    /// Adds planes up to this one.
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

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_core::matrix::Values;
    use rug::integer::Order;

    #[test]
    fn double_words_get_the_digits_of_other_integers() {
        for (context, bits) in ldu_test_support::kernels()
            .into_iter()
            .flat_map(|kernel| (63..=DoubleWords::BITS).map(move |bits| (Context::new(kernel), bits)))
        {
            let extremes = [0, 1, 62, 63, bits - 1, bits].map(|bits| (1i128 << bits) - 1);
            let values: Values = extremes.into_iter().flat_map(|value| [value, -value]).collect();
            for field in [context.field(3), crate::primes::first_field(&context)] {
                let (double, len) = (values.as_double_words().unwrap(), values.len());
                let expected = Expansion::new(&field, len, values.iter(), &context).planes;
                assert_eq!(Expansion::of_double_words(&field, (double, bits), 0..len, len).planes, expected);
            }
        }
    }

    #[test]
    fn digits_of_any_length_are_balanced_and_sum_to_their_integer() {
        let random = &mut ldu_test_support::random();
        for context in ldu_test_support::kernels().into_iter().map(Context::new) {
            for (field, count) in [(context.field(3), 2), (crate::primes::first_field(&context), 30)] {
                let (prime, longest) = (field.prime(), PrimeRadix::max_bits(&field) as usize / 8);
                let mut values = vec![power(prime, 1000), power(prime, 1000) / -2];
                values.extend((0..count).map(|index| {
                    let limbs = Vec::from_iter((0..random.usize(..longest)).map(|_| random.u64(..)));
                    Integer::from_digits(&limbs, Order::Lsf) * [1, -1][index % 2]
                }));
                let planes =
                    Expansion::new(&field, values.len(), values.iter().map(Entry::from), &context).planes;
                assert!(planes.iter().flatten().all(|digit| digit.unsigned_abs() <= prime / 2));
                for (index, value) in values.iter().enumerate() {
                    assert_eq!(
                        planes.iter().rfold(Integer::new(), |high, plane| high * prime + plane[index]),
                        *value
                    );
                }
            }
        }
    }
}
