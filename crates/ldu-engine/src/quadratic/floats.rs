//! The inertia of a nonsingular symmetric matrix, proved in floats.
//!
//! 1. Powers of 2 bring the largest entry of each line near 1, and random rotations make the pivots unlikely to be small.
//!    That gives H = Qᵀ·A·Q + Δ. Where Qᵀ·A·Q is definite on a subspace, A is so on one of the same dimension.
//! 2. H − σ·I is factored as Rᵀ·J·R with signs J. The error is at most ε·|R|ᵀ·|R| in each entry, for ε = (n + 16)·2⁻⁵³:
//!    the proof of Theorem 10.3 in Higham, "Accuracy and Stability of Numerical Algorithms", uses no signs. So its norm is
//!    at most ε times the sum of R's squares.
//! 3. If σ exceeds that and the norm of Δ, then Qᵀ·A·Q − Rᵀ·J·R is positive definite. So A has at least as many positive
//!    eigenvalues as J. S. Rump (2006) proves a matrix definite in this way.
//! 4. H + σ·I gives a least number of negative ones. The two are the answer if they add up to n.

use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Cutoff, Result};
use ldu_crt::bounds;
use ldu_field::{Mat, signed_cholesky, vectorized};

/// Infinity keeps the inertia to exact methods.
pub const FLOAT_INERTIA_HANDICAP: Cutoff = Cutoff::handicap("float_inertia_handicap");

/// The numbers of positive and of negative eigenvalues, unless the matrix is too near to a singular one.
pub fn by_floats(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Option<[usize; 2]>> {
    /// The factorizations for each sign. Each shows how large a shift the next one needs.
    const TRIES: usize = 3;
    let (order, n) = (matrix.nrows(), matrix.nrows() as f64);
    let bytes = 2.0 * Mat::bytes(order, order) + 200.0 * n;
    if order == 0 || FLOAT_INERTIA_HANDICAP.of(context).is_infinite() || context.require(bytes).is_err() {
        return Ok(None);
    }
    let exponents = balancing_exponents(matrix, context)?;
    let mut factored = Mat::from_fn(order, order, |row, col| {
        bounds::scaled(&matrix.get(row, col), exponents[row] + exponents[col]).to_bits()
    });
    let (norm, layers) = (upper_squares(&factored).sqrt() * 1.5, order.ilog2() + 2);
    let mut mixed = Mat::default();
    rotate_rows(&mut factored, layers, context)?;
    mixed.set_transposed(factored.as_ref());
    rotate_rows(&mut mixed, layers, context)?;
    // `norm` bounds the Frobenius norm, which rotations keep. Reading errs by 2⁻⁵² times that, and each layer by less
    // than twice as much. Taking the upper triangle for the whole may double the sum. The last term covers underflow.
    let mixing_error = f64::from(8 * layers + 8) * f64::EPSILON * norm + f64::EPSILON;
    // Twice the ε above leaves room for the rounding of the sums of squares, and of the shifted diagonal.
    let epsilon = (n + 16.0) * f64::EPSILON;
    let (mut shift, mut counts) = (2.0 * (epsilon * n.sqrt() * norm + mixing_error), [0; 2]);
    for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
        for _ in 0..if counts[0] < order { TRIES } else { 0 } {
            for row in 0..order {
                factored[row].copy_from_slice(&mixed[row]);
                factored[row][row] = (f64::from_bits(mixed[row][row]) - sign * shift).to_bits();
            }
            let work = |exec: &ldu_field::Exec<'_>| signed_cholesky(context.kernel, exec, &mut factored);
            let diagonal =
                context.timed("elimination", || context.tracked("elimination", n.powi(3) / 6.0, work));
            context.check()?;
            let Some(diagonal) = diagonal else { return Ok(None) };
            let error = epsilon * upper_squares(&factored) + mixing_error;
            if error < shift {
                counts[side] = diagonal.iter().filter(|&entry| entry * sign > 0.0).count();
                break;
            }
            shift = 4.0 * error;
        }
    }
    Ok((counts[0] + counts[1] == order).then_some(counts).inspect(|_| context.record("congruence in floats")))
}

/// An e for which each entry is below 2^(eᵢ + eⱼ), and one in each line comes near that (Ruiz, 2001).
fn balancing_exponents(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Vec<i64>> {
    /// Each round about halves the imbalance, which is below 2³² bits.
    const MOST_ROUNDS: usize = 40;
    let mut exponents = vec![0; matrix.nrows()];
    for _ in 0..MOST_ROUNDS {
        context.check()?;
        let mut excess = vec![None; exponents.len()];
        for (row, col, value) in matrix.nonzeros() {
            excess[row] = excess[row].max(Some(value.bits() as i64 - exponents[row] - exponents[col]));
        }
        let changes = Vec::from_iter(excess.into_iter().map(|bits| (bits.unwrap_or(0) + 1) >> 1));
        exponents.iter_mut().zip(&changes).for_each(|(exponent, change)| *exponent += change);
        if changes.iter().all(|change| change.abs() <= 1) {
            break;
        }
    }
    Ok(exponents)
}

/// Rotates random pairs of rows, alike in each call.
fn rotate_rows(matrix: &mut Mat, layers: u32, context: &Context<'_>) -> Result<()> {
    let (mut random, mut rows) = (fastrand::Rng::with_seed(1), Vec::from_iter(0..matrix.nrows()));
    for _ in 0..layers {
        context.check()?;
        random.shuffle(&mut rows);
        for pair in rows.chunks_exact(2) {
            let sine = 0.5 + 0.35 * random.f64();
            let cosine = (1.0 - sine * sine).sqrt();
            let (mut top, mut bottom) = matrix.as_mut().split_rows(pair[0].max(pair[1]));
            let pairs = top.row_mut(pair[0].min(pair[1])).iter_mut().zip(bottom.row_mut(0));
            vectorized(
                context.kernel,
                #[inline(always)]
                || {
                    for (first, second) in pairs {
                        let (x, y) = (f64::from_bits(*first), f64::from_bits(*second));
                        (*first, *second) =
                            ((cosine * x + sine * y).to_bits(), (cosine * y - sine * x).to_bits());
                    }
                },
            );
        }
    }
    Ok(())
}

/// The sum of the squares on and above the diagonal.
fn upper_squares(matrix: &Mat) -> f64 {
    (0..matrix.nrows())
        .map(|row| matrix[row][row..].iter().map(|&bits| f64::from_bits(bits).powi(2)).sum::<f64>())
        .sum()
}
