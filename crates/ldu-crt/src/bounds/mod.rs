//! Proved upper bounds on minors, as base-2 logarithms, which cannot overflow.

mod gram;
mod hadamard;
mod lines;

use ldu_core::matrix::{DenseMatrix, Entry};
use ldu_core::{Context, Result};
use lines::Lines;
use rug::Integer;

pub use gram::{COFACTOR_BITS, GRAM_ORDER, GRAM_PRIMES};
pub use lines::scaled;

/// Covers the rounding in a sum of `terms` logarithms of norms, with u = 2⁻⁵³.
///
/// 1. A squared norm sums k squares of floats that are each off by a factor of at most 1 + 2u, so
///    it is off by about (k + 5)·u. A line in memory has k < 2³², which moves half its logarithm
///    by less than 4·10⁻⁷. Flushed entries and the logarithm's own rounding add far less, so 10⁻⁶
///    for each term covers it.
/// 2. Each addition is off by at most u times the partial sum. No logarithm is below −25 (see
///    `COFACTOR_BITS`), so no partial sum exceeds |bits| + 25·`terms`. The first part makes an
///    error of at most `terms`·u·|bits|, and the second, for fewer than 10⁸ terms, less than
///    3·10⁻⁷ for each.
fn with_slack(bits: f64, terms: usize) -> f64 {
    bits + (1e-9 + terms as f64 * f64::EPSILON) * bits.abs() + 1e-6 * (terms + 1) as f64
}

/// Hadamard's bound on the determinant: the smaller of the row and the column product.
/// It holds for all smaller minors too.
pub fn det_bits(matrix: &DenseMatrix) -> f64 {
    if matrix.values().max_bits() > lines::UNSCALED_BITS {
        return block_det_bits(
            matrix,
            &Vec::from_iter(0..matrix.nrows()),
            &Vec::from_iter(0..matrix.ncols()),
        );
    }
    with_slack(hadamard::product_bits(&Lines::rows(matrix)), matrix.nrows())
}

/// `det_bits` of the block on these rows and columns.
pub fn block_det_bits(matrix: &DenseMatrix, rows: &[usize], cols: &[usize]) -> f64 {
    if matrix.values().as_words().is_some() {
        return det_bits(&matrix.select(rows, cols));
    }
    let row = |(i, &row): (usize, &usize)| {
        cols.iter().enumerate().map(move |(j, &col)| (i, j, matrix.get(row, col)))
    };
    sparse_det_bits((rows.len(), cols.len()), rows.iter().enumerate().flat_map(row))
}

/// `det_bits` of a matrix of any shape that is given by its nonzero entries.
pub fn sparse_det_bits<'a>(
    shape: (usize, usize),
    nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>,
) -> f64 {
    let [by_rows, by_cols] = sparse_norm_bits(shape, nonzeros).map(|norms| norms.iter().sum());
    with_slack(f64::min(by_rows, by_cols), shape.0.max(shape.1))
}

/// `step_bits` of such a matrix, from the norms of its whole lines.
pub fn sparse_step_bits<'a>(
    shape: (usize, usize),
    nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>,
    rank: usize,
) -> Vec<f64> {
    let norms = sparse_norm_bits(shape, nonzeros);
    let mut products = norms.each_ref().map(|norms| norms.iter().copied().fold(0.0, f64::max));
    let step = |k: usize| {
        let bits = with_slack(products[0].min(products[1]), k);
        products.iter_mut().zip(&norms).for_each(|(product, norms)| *product += norms.get(k).unwrap_or(&0.0));
        bits
    };
    (0..=rank).map(step).collect()
}

/// The bits of the norm of each row, and of each column.
fn sparse_norm_bits<'a>(
    (rows, cols): (usize, usize),
    nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>,
) -> [Vec<f64>; 2] {
    // For each row and then each column, the sum of the squares so far, over 4 to the highest power so far.
    let mut norms = vec![(0, 0.0); rows + cols];
    nonzeros.for_each(|(row, col, value)| {
        let (mantissa, power) = lines::leading(&value);
        for line in [row, rows + col] {
            let (highest, sum) = &mut norms[line];
            if power > *highest {
                (*highest, *sum) = (power, *sum * lines::power_of_two(*highest - power).powi(2));
            }
            *sum += (mantissa * lines::power_of_two(power - *highest)).powi(2);
        }
    });
    [&norms[..rows], &norms[rows..]]
        .map(|norms| norms.iter().map(|norm| norm.0 as f64 + hadamard::half_log(norm.1)).collect())
}

/// A bound on the coefficients of the characteristic polynomial, where the rank is at most `rank`. Each sums
/// principal minors, and by Hadamard's bound, over the rows or the columns:
///
/// - all those together are at most the product of 1 + the norm;
/// - there are at most nᵏ of order k ≤ `rank`, each at most the product of the k largest norms.
pub fn charpoly_bits(matrix: &DenseMatrix, rank: usize) -> f64 {
    let [by_rows, by_cols] = [Lines::rows(matrix), Lines::cols(matrix)].map(|lines| {
        let mut norms = hadamard::norm_bits(&lines);
        norms.sort_unstable_by(|a, b| b.total_cmp(a));
        let within_rank = norms[..rank].iter().map(|bits| bits + (lines.count as f64).log2()).sum();
        f64::min(within_rank, principal_bits(&norms))
    });
    with_slack(f64::min(by_rows, by_cols), matrix.nrows())
}

/// Sharpens `known`, the result of `charpoly_bits`, where that is worth its time.
///
/// 1. By Cauchy's estimate, no coefficient exceeds the largest |det(z·I − A)| with |z| = 1.
/// 2. (z·I − A)(z·I − A)* ⪯ (1 + n)·I + (1 + 1/n)·A·Aᵀ, which is 1 + 1/n times H = n·I + A·Aᵀ.
/// 3. So the square of that determinant is at most (1 + 1/n)ⁿ·det(H), which is below 4·det(H).
pub fn sharpened_charpoly_bits(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<f64> {
    let order = matrix.nrows();
    let volumes = gram::volume_bits(matrix, order, gram::Minors::Principal, known, context)?;
    Ok(volumes.map_or(known, |volumes| known.min(with_slack(volumes[order] + 1.0, order))))
}

/// The bits of the product of 1 + each norm.
fn principal_bits(norms: &[f64]) -> f64 {
    norms.iter().map(|bits| bits + (1.0 + (-bits).exp2()).log2()).sum()
}

/// `charpoly_bits` at any rank, for a matrix that is given by its nonzero entries.
pub fn sparse_charpoly_bits<'a>(
    order: usize,
    nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>,
) -> f64 {
    let [by_rows, by_cols] = sparse_norm_bits((order, order), nonzeros).map(|norms| principal_bits(&norms));
    with_slack(f64::min(by_rows, by_cols), order)
}

/// A bound on the sum of the magnitudes in any row, from the nonzero entries row by row.
pub fn row_sum_bits<'a>(nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>) -> f64 {
    let (mut largest, mut sum, mut current) = (Integer::from(1), Integer::new(), 0);
    for (row, _, value) in nonzeros {
        if std::mem::replace(&mut current, row) != row {
            sum = Integer::new();
        }
        sum += Integer::from(value).abs();
        if sum > largest {
            largest.clone_from(&sum);
        }
    }
    let (mantissa, power) = lines::leading(&largest.into());
    with_slack(mantissa.log2() + power as f64, 1)
}

/// Bounds for a square matrix of order n.
#[derive(Clone, Copy)]
pub struct SquareBounds {
    /// On the determinant.
    pub det: f64,
    /// On the determinant and on each minor of order n − 1.
    pub minors: f64,
}

/// Sharpens `hadamard`, the result of `det_bits`, where that is worth its time.
pub fn sharpened(matrix: &DenseMatrix, hadamard: f64, context: &Context<'_>) -> Result<SquareBounds> {
    let volumes = gram::volume_bits(matrix, matrix.nrows(), gram::Minors::Maximal, hadamard, context)?;
    let volume =
        volumes.map_or(hadamard, |volumes| with_slack(volumes[matrix.nrows()], matrix.nrows()).max(0.0));
    Ok(SquareBounds { det: hadamard.min(volume), minors: hadamard.min(volume + gram::COFACTOR_BITS) })
}

/// Element k, for k in `0..=rank`, bounds every minor whose rows are among the first k and
/// any one other, and whose columns are too. So it bounds the (k+1)-th column of L and row
/// of U, and the last bounds what must vanish for the rank to be `rank`.
pub fn step_bits(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> Result<Vec<f64>> {
    let sides = vec![Lines::rows(matrix), Lines::cols(matrix)];
    let by_side = context.map(sides, |lines| {
        Ok(ldu_field::vectorized(
            context.kernel,
            #[inline(always)]
            || hadamard::step_bits(&lines, rank),
        ))
    })?;
    let least = by_side[0].iter().zip(&by_side[1]).map(|(rows, &cols)| rows.min(cols));
    Ok(ascending(least.enumerate().map(|(k, bits)| with_slack(bits, k)).collect()))
}

/// Lowers the result of `step_bits` by the volume of the rows. Returns false if that is not worth its time.
pub fn sharpen_step_bits(matrix: &DenseMatrix, bits: &mut Vec<f64>, context: &Context<'_>) -> Result<bool> {
    let rank = bits.len() - 1;
    let Some(volumes) = gram::volume_bits(matrix, rank, gram::Minors::All, bits[rank], context)? else {
        return Ok(false);
    };
    // One more row multiplies det(I + Gram) by at most 1 + its squared norm, which
    // is at most twice the squared norm or 1.
    let norms = hadamard::norm_bits(&Lines::rows(matrix));
    let mut other_row = norms[rank..].iter().fold(0.0, |most, norm| f64::max(most, norm + 0.5));
    for k in (0..=rank).rev() {
        if k < rank {
            other_row = other_row.max(norms[k] + 0.5);
        }
        bits[k] = bits[k].min(with_slack(volumes[k] + other_row, k));
    }
    *bits = ascending(std::mem::take(bits));
    Ok(true)
}

/// A later step's minors include the earlier ones, so its bound holds for them too.
fn ascending(mut bits: Vec<f64>) -> Vec<f64> {
    for k in (1..bits.len()).rev() {
        bits[k - 1] = bits[k - 1].min(bits[k]);
    }
    bits
}

#[cfg(test)]
mod tests;
