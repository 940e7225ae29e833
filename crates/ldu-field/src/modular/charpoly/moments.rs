//! The characteristic polynomial modulo a prime, from the moments Mⱼ = U·Aʲ·V (Kaltofen and Villard, 2005).
//!
//! A has order d·w, U has w rows and V has w columns. Chebyshev's algorithm finds monic polynomials Pₖ of degree k,
//! with square coefficients of order w, whose sums σₖ,ⱼ = Σᵢ Pₖ,ᵢ·Mᵢ₊ⱼ are 0 for j < k:
//!
//! 1. Pₖ₊₁ = x·Pₖ − α·Pₖ − β·Pₖ₋₁, and so σₖ₊₁,ⱼ = σₖ,ⱼ₊₁ − α·σₖ,ⱼ − β·σₖ₋₁,ⱼ.
//! 2. That is 0 for j = k − 1 and j = k, if β = σₖ,ₖ·σₖ₋₁,ₖ₋₁⁻¹ and α = (σₖ,ₖ₊₁ − β·σₖ₋₁,ₖ)·σₖ,ₖ⁻¹.
//! 3. The Pₖ for k < d make the Hankel matrix (Mᵢ₊ⱼ) triangular, with the σₖ,ₖ on its diagonal. If those are all
//!    invertible, then so are its factors: the rows U·Aⁱ and the columns Aʲ·V, for i, j < d.
//! 4. Σᵢ P_d,ᵢ·U·Aⁱ is 0 on all those columns, so it is 0. In the basis of those rows, A is then the companion matrix
//!    of P_d, whose characteristic polynomial is det P_d.

use super::polynomial_det::polynomial_det;
use crate::{Elimination, Exec, Field, Left, Mat, MatRef};

/// The coefficients in Montgomery form, from the constant term up, where `moments` has M₀ to M₂d₋₁ side by side.
/// `None` if some σₖ,ₖ is singular.
pub fn charpoly_of_moments(field: &Field, exec: &Exec<'_>, moments: &Mat) -> Option<Vec<u64>> {
    let (width, end) = (moments.nrows(), moments.ncols() + moments.nrows());
    let (order, block) = (moments.ncols() / 2, |first: usize| first..first + width);
    // A line holds σₖ,ⱼ in block j and Pₖ,ᵢ in block 2d − i, so one product advances both. `pair` has the lines of k and
    // k − 1, which take turns at the top.
    let (mut pair, mut next) = (Mat::zeros(2 * width, end), Mat::zeros(width, end));
    for row in 0..width {
        pair[row][..2 * order].copy_from_slice(&moments[row]);
        pair[row][2 * order + row] = field.one();
    }
    let (mut weights, mut rest) = (Mat::zeros(width, 2 * width), Mat::zeros(width, width));
    let (mut now, mut before, mut earlier) = (0, width, Mat::zeros(width, width));
    let mut elimination = Elimination::default();
    for first in (0..order).step_by(width) {
        let (second, diagonal) = (first + width, pair.block(block(now), block(first)));
        let inverse = negated_inverse(field, exec, diagonal, &mut elimination)?;
        weights.clear(width, 2 * width);
        field.subtract_product(exec, weights.as_mut(), before, Left::Apart(diagonal), earlier.as_ref());
        (0..width).for_each(|row| rest[row].copy_from_slice(&pair[now + row][block(second)]));
        let beta = Left::Apart(weights.block(0..width, block(before)));
        field.subtract_product(exec, rest.as_mut(), 0, beta, pair.block(block(before), block(first)));
        field.subtract_product(exec, weights.as_mut(), now, Left::Apart(rest.as_ref()), inverse.as_ref());

        // The last sums of each line give way to the top coefficient of the next.
        let top = 2 * order - second;
        for row in 0..width {
            pair[before + row][block(top + width)].fill(0);
            next[row][second..2 * order].copy_from_slice(&pair[now + row][second + width..]);
            next[row][2 * order..].fill(0);
        }
        let lines = pair.block(0..2 * width, second..end);
        field.subtract_product(exec, next.as_mut(), second, Left::Apart(weights.as_ref()), lines);
        for row in 0..width {
            next[row][block(top)].fill(0);
            next[row][top + row] = field.one();
            pair[before + row][second..].copy_from_slice(&next[row][second..]);
        }
        (now, before, earlier) = (before, now, inverse);
    }
    let relation = |row| pair[row][order..].rchunks(width).flatten().copied().collect();
    (!exec.is_cancelled()).then(|| polynomial_det(field, block(now).map(relation).collect()))
}

/// The weights with which the rows of a square matrix make up those of −I.
fn negated_inverse(
    field: &Field,
    exec: &Exec<'_>,
    square: MatRef<'_>,
    elimination: &mut Elimination,
) -> Option<Mat> {
    let (order, stacked) = (square.nrows(), &mut elimination.matrix);
    stacked.clear(2 * order, order);
    for row in 0..order {
        stacked[row].copy_from_slice(square.row(row));
        stacked[order + row][row] = field.neg(field.one());
    }
    elimination.factor(field, exec);
    let is_regular = elimination.rank() == order && elimination.row_order().is_sorted();
    is_regular.then(|| elimination.dependencies(field, exec, &Vec::from_iter(0..order)))
}
