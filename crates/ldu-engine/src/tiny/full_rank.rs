//! A proof of full rank from the lowest word of each entry, however long the entries are.
//!
//! 1. Modulo 2⁶⁴, an entry with the fewest trailing zeros divides all the others. So steps that are
//!    invertible over the integers clear its row and column, and leave the rest to be treated alike.
//! 2. After r steps with pivots other than 0, the Smith form modulo 2⁶⁴ has r nonzero entries. It is
//!    the true Smith form, reduced, so the rank is at least r.

use super::wide;
use ldu_core::matrix::{DenseMatrix, low_word};

/// The proof takes about m·n·min(m, n)/3 products for an m×n matrix. It is tried if those are at most
/// `LOW_WORD_PRODUCTS` + `LOW_WORD_PRODUCTS_PER_LIMB`·(the limbs of all long entries).
const LOW_WORD_PRODUCTS: u64 = 2500;
/// What a prime would spend on reading one limb, in those products.
const LOW_WORD_PRODUCTS_PER_LIMB: u64 = 1;

/// Whether the rank is proved to be full. It is not tried where a prime would be faster.
pub fn has_full_rank(matrix: &DenseMatrix) -> bool {
    let (rows, cols, values) = (matrix.nrows(), matrix.ncols(), matrix.values());
    let products = (rows * cols * rows.min(cols) / 3) as u64;
    if products > LOW_WORD_PRODUCTS + LOW_WORD_PRODUCTS_PER_LIMB * values.long_bytes() / 8 {
        return false;
    }
    let mut words: Vec<u64> = values.iter().map(|entry| low_word(&entry)).collect();
    // A finished row is left behind, and a finished column holds zeros.
    (0..rows.min(cols)).all(|k| eliminate_one(&mut words[k * cols..], cols))
}

/// Moves a pivot's row to the top and clears its column below, unless all is 0.
fn eliminate_one(words: &mut [u64], cols: usize) -> bool {
    let fewest_zeros = || (0..words.len()).min_by_key(|&index| words[index].trailing_zeros());
    let place = words.iter().position(|word| word % 2 == 1).or_else(fewest_zeros);
    let Some(place) = place.filter(|&place| words[place] != 0) else { return false };
    (0..cols).for_each(|col| words.swap(col, place - place % cols + col));
    let (upper, below) = words.split_at_mut(cols);
    let (col, zeros) = (place % cols, upper[place % cols].trailing_zeros());
    let [inverse] = wide::inverse([upper[col] >> zeros]);
    let start = upper.iter().position(|&word| word != 0).unwrap_or(col);
    for row in below.chunks_exact_mut(cols) {
        let weight = (row[col] >> zeros).wrapping_mul(inverse);
        for (word, above) in row[start..].iter_mut().zip(&upper[start..]) {
            *word = word.wrapping_sub(weight.wrapping_mul(*above));
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::Integer;

    /// L·D·U with unit triangles, where D starts with powers of 2 and ends in zeros.
    fn planted((rows, cols): (usize, usize), powers: &[u32], random: &mut fastrand::Rng) -> DenseMatrix {
        let mut triangle = |len: usize| {
            let entry = |index: usize| match (index / powers.len()).cmp(&(index % powers.len())) {
                std::cmp::Ordering::Greater => random.i128(..),
                order => order.is_eq().into(),
            };
            Vec::from_iter((0..len * powers.len()).map(entry))
        };
        let (left, right, rank) = (triangle(rows), triangle(cols), powers.len());
        let term = |index: usize, k: usize| {
            (Integer::from(left[index / cols * rank + k]) * right[index % cols * rank + k]) << powers[k]
        };
        let entry = |index| (0..rank).map(|k| term(index, k)).sum::<Integer>();
        DenseMatrix::new(rows, cols, (0..rows * cols).map(entry).collect())
    }

    #[test]
    fn the_rank_is_proved_full_exactly_if_no_invariant_vanishes_modulo_a_word() {
        let random = &mut ldu_test_support::random();
        for _ in 0..1000 {
            let shape = (random.usize(1..8), random.usize(1..8));
            let (full, most) = (shape.0.min(shape.1), [1, 5, 70][random.usize(..3)]);
            let powers = Vec::from_iter((0..full - random.usize(..2)).map(|_| random.u32(..most)));
            let expected = powers.len() == full && powers.iter().all(|&power| power < 64);
            assert_eq!(has_full_rank(&planted(shape, &powers, random)), expected, "{shape:?} {powers:?}");
        }
    }
}
