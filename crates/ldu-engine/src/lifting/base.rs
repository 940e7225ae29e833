//! Arithmetic on digits in an odd prime base p.

use ldu_core::{Context, Result};
use ldu_field::{Field, Mat, PackedIntegers, odd_inverse};
use rug::{Assign, Integer};

/// Divides by p without a division.
#[derive(Clone, Copy)]
pub struct Base {
    pub field: Field,
    /// p⁻¹ modulo 2¹²⁸. It maps exactly the multiples of p to small numbers: their quotients.
    pub inverse: i128,
    /// What `Field::reduce_limbs` takes for a plain residue of two limbs.
    weights: [u64; 2],
    /// The residue of 2¹²⁸.
    wrap: u64,
}

impl Base {
    pub fn new(field: &Field) -> Self {
        // One more of Newton's steps doubles the bits of the inverse.
        let [prime, half] = [field.prime(), odd_inverse(field.prime())].map(i128::from);
        let inverse = half.wrapping_mul(2 - prime * half);
        let [low, high, ..] = field.limb_weights();
        let weights = [low, high].map(|montgomery| field.to_plain(montgomery));
        Base { field: *field, inverse, weights, wrap: weights[1] }
    }

    /// The residue in `0..p`.
    #[inline]
    pub fn lowest_digit(&self, value: i128) -> u64 {
        let unsigned = self.field.reduce_limbs(&[value as u64, (value >> 64) as u64], &self.weights);
        self.field.sub(unsigned, self.wrap & (value >> 127) as u64)
    }

    /// The lowest digit between −(p − 1)/2 and (p − 1)/2, and what remains.
    #[inline]
    pub fn split(&self, value: i128) -> (i64, i128) {
        let half = (self.field.prime() / 2) as i64;
        let digit = self.lowest_digit(value + i128::from(half)) as i64 - half;
        (digit, (value - i128::from(digit)).wrapping_mul(self.inverse))
    }

    /// The digits in `0..p` of a number that is not negative, and then zeros for ever.
    pub fn digits(&self, mut rest: Integer) -> impl Iterator<Item = u64> {
        let (prime, mut digit) = (self.field.prime(), Integer::new());
        std::iter::repeat_with(move || {
            digit.assign(prime);
            rest.div_rem_mut(&mut digit);
            digit.to_u64_wrapping()
        })
    }

    /// The lowest `places` balanced digits of `count` integers Σₛ pˢ·Σᵢ w[s][i]·words[i], where
    /// each integer has a column of `words`. `weights(s, row)` writes w[s], which is below p, and is 0
    /// from `width(s)` on. `emit(s, digits)` gets each place of all the integers.
    pub fn carry_product(
        &self,
        (words, count): (&PackedIntegers, usize),
        (places, width): (usize, impl Fn(usize) -> usize),
        weights: impl Fn(usize, &mut [u64]),
        mut emit: impl FnMut(usize, &[i64]),
        context: &Context<'_>,
    ) -> Result<()> {
        /// Places that share a pass over the words.
        const TOGETHER: usize = 16;
        let (mut carries, mut digits) = (vec![0; count], vec![0; count]);
        let (mut rows, mut negated) = (Mat::default(), Vec::new());
        for first in (0..places).step_by(TOGETHER) {
            let height = TOGETHER.min(places - first);
            rows.clear(height, width(first + height - 1));
            (0..height).for_each(|row| weights(first + row, &mut rows[row]));
            negated.clear();
            negated.resize(height * count, 0);
            let sums = std::slice::from_mut(&mut negated);
            PackedIntegers::subtract_products(&context.exec(), rows.as_ref(), [(0, words)].into_iter(), sums);
            context.check()?;
            for (row, negated) in negated.chunks_exact(count).enumerate() {
                for ((digit, carry), negated) in digits.iter_mut().zip(&mut carries).zip(negated) {
                    (*digit, *carry) = self.split(*carry - negated);
                }
                emit(first + row, &digits);
            }
        }
        Ok(())
    }
}
