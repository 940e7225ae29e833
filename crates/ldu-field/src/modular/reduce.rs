//! From words to Montgomery form: the digits of the entries times the powers of the radix.

use crate::Field;
use crate::matrix::Mat;
use crate::simd::{MAX_WIDTH, Simd, dispatch};

/// The digits of an integer's magnitude, given as 64-bit limbs, and then zeros for ever.
#[inline]
pub fn digits(limbs: &[u64], digit_bits: u32) -> impl Iterator<Item = u64> {
    // `pending` holds `filled` bits, fewer than 64.
    let (mut limbs, mut pending, mut filled) = (limbs.iter(), 0, 0);
    std::iter::repeat_with(move || {
        let mut digit = pending;
        if filled < digit_bits {
            let limb = limbs.next().copied().unwrap_or(0);
            digit |= limb << filled;
            (pending, filled) = (limb >> (digit_bits - filled), filled + 64 - digit_bits);
        } else {
            (pending, filled) = (pending >> digit_bits, filled - digit_bits);
        }
        digit & ((1 << digit_bits) - 1)
    })
}

/// How many of those digits the magnitude needs.
#[inline]
pub(crate) fn digit_count(limbs: &[u64], digit_bits: u32) -> usize {
    let bits = limbs.last().map_or(0, |top| 64 * limbs.len() - top.leading_zeros() as usize);
    bits.div_ceil(digit_bits as usize)
}

impl Field {
    /// `weights_of_digits` for the kernel's own digits.
    pub(crate) fn digit_weights(&self) -> impl Iterator<Item = u64> {
        self.weights_of_digits(self.backend.limits().digit_bits)
    }

    /// The Montgomery forms of 2^(k·bits)·R for k = 0, 1, …: a digit times one reduces to Montgomery form.
    pub(crate) fn weights_of_digits(&self, bits: u32) -> impl Iterator<Item = u64> {
        let base = self.to_montgomery(1 << bits);
        std::iter::successors(Some(self.to_montgomery(self.one())), move |&weight| {
            Some(self.mul(weight, base))
        })
    }

    /// Fills `matrix` with `words` in Montgomery form, row by row. Magnitudes are below 2^`bits` ≤ 2⁶².
    pub fn reduce_words(&self, words: &[i64], bits: u32, matrix: &mut Mat) {
        assert!(bits <= 62 && words.len() == matrix.nrows() * matrix.ncols());
        if !words.is_empty() {
            dispatch!(self.backend, |simd| reduce_words(simd, self, words, bits, matrix));
        }
    }
}

#[inline(always)]
fn reduce_words<S: Simd>(simd: S, field: &Field, words: &[i64], bits: u32, matrix: &mut Mat) {
    let mut weights = field.digit_weights();
    let [a, b, c] = std::array::from_fn(|_| weights.next().unwrap_or(0));
    let reducer = WordReducer::<S> {
        modulus: simd.modulus(field),
        weights: [simd.splat(a), simd.splat(b), simd.splat(c)],
        offset: simd.splat(field.to_montgomery(1 << bits)),
        bits,
    };
    for (index, row) in words.chunks_exact(matrix.ncols()).enumerate() {
        let (mut targets, mut chunks) =
            (matrix[index].chunks_exact_mut(S::LANES), row.chunks_exact(S::LANES));
        for (target, chunk) in (&mut targets).zip(&mut chunks) {
            simd.store(target, reducer.reduce(simd, unsigned(simd, chunk)));
        }
        if !chunks.remainder().is_empty() {
            simd.store_partial(
                targets.into_remainder(),
                reducer.reduce(simd, unsigned(simd, chunks.remainder())),
            );
        }
    }
}

#[inline(always)]
fn unsigned<S: Simd>(simd: S, words: &[i64]) -> S::Vector {
    let mut lanes = [0; MAX_WIDTH];
    for (lane, &word) in lanes.iter_mut().zip(words) {
        *lane = word as u64;
    }
    simd.load(&lanes)
}

/// Reduces signed words by adding 2^`bits`, which makes them positive, and taking it off again.
pub(crate) struct WordReducer<S: Simd> {
    pub modulus: S::Modulus,
    /// The first three of `digit_weights`, which cover 63 bits on every kernel.
    pub weights: [S::Vector; 3],
    /// The Montgomery form of 2^`bits`.
    pub offset: S::Vector,
    pub bits: u32,
}

impl<S: Simd> WordReducer<S> {
    #[inline(always)]
    pub fn reduce(&self, simd: S, words: S::Vector) -> S::Vector {
        let digit_bits = S::LIMITS.digit_bits;
        let mut positive = simd.add(words, simd.splat(1 << self.bits));
        if self.bits < digit_bits {
            return simd.sub_mod(
                simd.mul_mod(positive, self.weights[0], &self.modulus),
                self.offset,
                &self.modulus,
            );
        }
        let mut sum = simd.zero_sum();
        for &weight in &self.weights[..63usize.div_ceil(digit_bits as usize)] {
            sum = simd.mul_add(sum, simd.and(positive, simd.splat((1 << digit_bits) - 1)), weight);
            positive = simd.shift_right(positive, digit_bits);
        }
        simd.sub_mod(simd.reduce(sum, &self.modulus), self.offset, &self.modulus)
    }
}
