//! Products of long integers: by the number-theoretic transform (NTT) where it is faster, or else by GMP.

mod exact_divisor;
mod sum;

pub use exact_divisor::ExactDivisor;
pub use sum::ProductSum;

use crate::matrix::{bit_length, limbs};
use crate::{Context, Ring};
use ldu_field::{Ntt, Operand, Spectrum};
use rug::Integer;
use rug::integer::Order;
use std::borrow::Cow;
use std::ops::Range;

/// Sums of products of one size, in which a factor can be prepared once and used often.
pub struct Multiplier {
    ntt: Option<Ntt>,
    /// What a sum may need.
    bits: u64,
}

/// A factor, with its spectrum if a [`Multiplier`] has prepared it for its own use.
pub struct Factor<'a> {
    value: Cow<'a, Integer>,
    spectrum: Option<Spectrum>,
}

impl<'a> From<&'a Integer> for Factor<'a> {
    fn from(value: &'a Integer) -> Self {
        Factor { value: Cow::Borrowed(value), spectrum: None }
    }
}

impl Multiplier {
    /// For sums of up to `terms` products, in each of which the factors have at most these bits.
    pub fn new([left, right]: [u64; 2], terms: usize, context: &Context<'_>) -> Self {
        let [left, right] = [left, right].map(|bits| bits.div_ceil(64) as usize);
        let fits = terms <= Ntt::MAX_TERMS && terms * (left + right) <= Ntt::MAX_LIMBS;
        let is_faster = context.ntt_limbs().is_some_and(|least| left.min(right) >= least);
        Multiplier {
            ntt: (fits && is_faster).then(|| Ntt::new(context.kernel, left + right)),
            bits: 64 * (left + right + 1) as u64,
        }
    }

    /// Roughly the bytes of a prepared factor, where a product has these bits.
    pub fn prepared_bytes(bits: f64) -> f64 {
        4.0 * bits / 8.0
    }

    /// Prepares a factor that is used more than once.
    pub fn prepare(&self, value: Integer) -> Factor<'static> {
        let spectrum = |ntt: &Ntt| ntt.spectrum(value.is_negative(), &limbs(&value));
        Factor {
            spectrum: self.ntt.as_ref().filter(|_| !value.is_zero()).map(spectrum),
            value: Cow::Owned(value),
        }
    }

    /// The sum of the products. Prepared factors do best in the second place.
    pub fn sum(&self, terms: &[[&Factor<'_>; 2]]) -> Integer {
        self.bits_of_sum(terms, 0..self.bits)
    }

    /// These bits of the sum, read as a number in two's complement.
    pub fn bits_of_sum(&self, terms: &[[&Factor<'_>; 2]], bits: Range<u64>) -> Integer {
        let terms = terms.iter().filter(|[a, b]| !a.value.is_zero() && !b.value.is_zero());
        let Some(ntt) = &self.ntt else {
            let sum = terms.fold(Integer::new(), |sum, [a, b]| sum + &*a.value * &*b.value);
            return low_bits(sum, bits.end) >> bits.start as usize;
        };
        let magnitudes: Vec<_> =
            terms.map(|pair| pair.map(|factor| (factor, limbs(&factor.value)))).collect();
        if magnitudes.is_empty() {
            return Integer::new();
        }
        let operands = magnitudes.iter().map(|pair| {
            pair.each_ref().map(|(factor, limbs)| match &factor.spectrum {
                Some(spectrum) => Operand::Transformed(spectrum),
                None => Operand::Limbs(factor.value.is_negative(), limbs),
            })
        });
        let end = bits.end.min(self.bits).max(bits.start + 1);
        let mut sum = vec![0; end.div_ceil(64) as usize];
        ntt.sum_of_products(&operands.collect::<Vec<_>>(), &mut sum);
        from_twos_complement(&mut sum, bits.start..end)
    }
}

/// The integer in these bits, which end within the last limb.
fn from_twos_complement(limbs: &mut [u64], bits: Range<u64>) -> Integer {
    let (top, unused) = (limbs.len() - 1, bits.end.wrapping_neg() % 64);
    limbs[top] = ((limbs[top] << unused) as i64 >> unused) as u64;
    let is_negative = (limbs[top] as i64) < 0;
    let (limbs, shift) = (&mut limbs[(bits.start / 64) as usize..], bits.start % 64);
    // −x − 1 has the opposite bits.
    let flip = u64::from(is_negative).wrapping_neg();
    for index in 1..limbs.len() {
        limbs[index - 1] = (limbs[index - 1] >> shift | limbs[index] << 1 << (63 - shift)) ^ flip;
    }
    limbs[limbs.len() - 1] = (limbs[limbs.len() - 1] ^ flip) >> shift;
    let mut value = Integer::with_capacity(64 * (limbs.len() + 1));
    value.assign_digits(limbs, Order::Lsf);
    if is_negative { -(value + 1u32) } else { value }
}

fn low_bits(value: Integer, bits: u64) -> Integer {
    if bit_length(&value) < bits {
        return value;
    }
    value.keep_signed_bits(bits.try_into().expect("callers keep lengths within what GMP's bindings count"))
}

/// Whether the NTT multiplies factors of these bits faster than GMP, where each is used only once. They then need
/// twice the `ntt_limbs` of a factor that is prepared once and used often.
#[inline]
pub fn prefers_ntt(bits: u64, context: &Context<'_>) -> bool {
    context.ntt_limbs().is_some_and(|least| bits >= 64 * 2 * least as u64)
}

/// The sum of the products of these pairs.
pub fn sum_of_products(pairs: &[[&Integer; 2]], context: &Context<'_>) -> Integer {
    let (mut bits, mut total) = ([0; 2], 0);
    for [a, b] in pairs {
        let lengths = (bit_length(a), bit_length(b));
        (bits, total) = ([bits[0].max(lengths.0), bits[1].max(lengths.1)], total + lengths.0.min(lengths.1));
    }
    // The NTT pads each term to the longest factors, so the mean length of the shorter factors decides.
    if !prefers_ntt(total / pairs.len().max(1) as u64, context) {
        let room = Integer::with_capacity((bits[0] + bits[1]) as usize + 192);
        return pairs.iter().fold(room, |sum, [a, b]| sum + *a * *b);
    }
    let sum = |pairs: &[[&Integer; 2]]| {
        let multiplier = Multiplier::new(bits, pairs.len(), context);
        let factors: Vec<[Factor<'_>; 2]> = pairs.iter().map(|pair| pair.map(Factor::from)).collect();
        multiplier.sum(&factors.iter().map(<[_; 2]>::each_ref).collect::<Vec<_>>())
    };
    /// More terms would hold much memory, and save little.
    const TERMS: usize = 4;
    pairs.chunks(TERMS).map(sum).reduce(|a, b| a + b).unwrap_or_default()
}

/// The product.
pub fn multiply(a: &Integer, b: &Integer, context: &Context<'_>) -> Integer {
    sum_of_products(&[[a, b]], context)
}

/// The product of many integers, taken in a balanced tree, as there may be a million. It uses them up.
pub fn product(factors: &mut [Integer], ring: Ring<'_>) -> Integer {
    let whole = match factors {
        [] => Integer::from(1),
        [only] => std::mem::take(only),
        _ => {
            let (left, right) = factors.split_at_mut(factors.len() / 2);
            product(left, ring) * product(right, ring)
        }
    };
    ring.reduced(whole.into()).into()
}

/// ⌈log₂ `terms`⌉: the bits by which a sum of so many terms may be longer than the longest.
pub fn sum_bits(terms: usize) -> u64 {
    u64::from(usize::BITS - terms.saturating_sub(1).leading_zeros())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tuning;
    use ldu_test_support::{kernels, random};

    fn contexts() -> impl Iterator<Item = Context<'static>> {
        kernels().into_iter().map(|kernel| Context { tuning: &Tuning::SHRUNK, ..Context::new(kernel) })
    }

    fn number(random: &mut fastrand::Rng, limbs: usize) -> Integer {
        let is_largest = random.u8(..3) == 0;
        let limbs: Vec<u64> =
            (0..limbs).map(|_| if is_largest { u64::MAX } else { random.u64(..) }).collect();
        Integer::from_digits(&limbs, Order::Lsf) * (1 - 2 * random.i32(0..2))
    }

    #[test]
    fn sums_of_products_equal_those_of_gmp_at_every_kind_of_length() {
        let random = &mut random();
        for context in contexts() {
            for total in (0..70).chain([127, 128, 129, 160, 161, 193, 2048, 2100, 5000, 9000, 17_000]) {
                let left = random.usize(..=total);
                let values: Vec<[Integer; 2]> = (0..1 + total % 5)
                    .map(|_| [left, total - left].map(|limbs| number(random, limbs)))
                    .collect();
                let pairs: Vec<[&Integer; 2]> = values.iter().map(<[_; 2]>::each_ref).collect();
                let expected: Integer = values.iter().map(|[a, b]| a * b).sum();
                assert!(sum_of_products(&pairs, &context) == expected, "{total} limbs, {}", context.kernel);
            }
        }
    }

    #[test]
    fn the_largest_coefficients_keep_their_sign() {
        let context = contexts().last().unwrap();
        let limbs = Ntt::MAX_LIMBS / Ntt::MAX_TERMS / 2;
        let largest = (Integer::from(1) << (64 * limbs)) - 1u32;
        let multiplier = Multiplier::new([64 * limbs as u64; 2], Ntt::MAX_TERMS, &context);
        let [a, b] = [largest.clone(), -largest.clone()].map(|value| multiplier.prepare(value));
        let expected = largest.square() * Ntt::MAX_TERMS;
        assert!(multiplier.sum(&[[&a, &a]; Ntt::MAX_TERMS]) == expected);
        assert!(multiplier.sum(&[[&a, &b]; Ntt::MAX_TERMS]) == -expected);
    }

    #[test]
    fn planted_quotients_come_back() {
        let random = &mut random();
        for context in contexts() {
            for (divisor, quotient, twos) in (0..60).map(|k| (1 + k % 7 * 5, k % 11 * 3, k % 4 * 43)) {
                let (divisor, quotient) = (number(random, divisor) << twos, number(random, quotient));
                let exact = ExactDivisor::new(&divisor, bit_length(&quotient) + 1, &context).unwrap();
                assert_eq!(
                    exact.divide(&(divisor.clone() << (bit_length(&quotient) as u32 + 1)), &context),
                    None
                );
                assert_eq!(exact.divide(&(divisor * &quotient), &context), Some(quotient));
            }
        }
    }
}
