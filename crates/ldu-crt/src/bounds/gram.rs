//! Bounds from the volume that rows span, which real matrices keep far below Hadamard's.
//!
//! By Cauchy–Binet, det(A·Aᵀ) is the sum of the squares of the minors that use all rows,
//! and det(I + A·Aᵀ) that of all minors. Let n be their order, H either matrix or n·I + A·Aᵀ,
//! and u = 2⁻⁵³. Reading A as floats, forming H + S and factoring it gives RᵀR = H + S + Δ with
//! |Δᵢⱼ| ≤ ε·√(hᵢhⱼ), where h is the diagonal of H + S and ε = (cols + n + 16)·u: see
//! Higham, "Accuracy and Stability of Numerical Algorithms", sections 3.1 and 10.1.
//! So Δ ⪰ −n·ε·diag(h), and the shift S = 2n·ε·diag(H) outweighs it. Then RᵀR ⪰ H, and
//! each leading minor of H is at most that of RᵀR, however ill-conditioned A is.

use super::lines::{Lines, sum};
use ldu_core::Cutoff;
use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Result};
use ldu_field::{Mat, SHORT_SQUARES, vectorized};

/// From this order on (a quarter of it for `Minors::Principal`), bounds are sharpened by a Cholesky factorization in floats,
pub const GRAM_ORDER: Cutoff = Cutoff::new("gram_order", 128.0, 1.0);
/// ... if the bound that is known takes at least this many primes.
pub const GRAM_PRIMES: Cutoff = Cutoff::new("gram_primes", 6.0, 0.0);

/// The argument above needs the relative shift to be well below 1.
const MAX_SHIFT: f64 = 0.01;

/// A minor of order n − j exceeds the bound on the determinant by at most j times these bits.
///
/// 1. With the shift below 1/100, Δ uses less than two thirds of S. So RᵀR ⪰ H + S/3.
/// 2. S/3 = (2nε/3)·diag(H), where 2nε ≥ 36u and diag(H) ≥ 1, as a row of integers that is not
///    zero has norm at least 1. (A zero row fails the factorization.) So RᵀR ⪰ H + 2⁻⁵⁰·I.
/// 3. The bound is therefore at least Π √(σᵢ² + 2⁻⁵⁰) over A's singular values, and so at least
///    2^(−25·j) times the product of all but the j least of them.
/// 4. That product is the norm of the matrix of all minors of order n − j, which none of them exceeds.
pub const COFACTOR_BITS: f64 = 25.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Minors {
    /// Those that use all the rows.
    Maximal,
    All,
    /// The sums of the principal ones of each order, for which only the last bound counts.
    Principal,
}

/// For each k in `0..=rows`, a bound on the minors within the first k rows. `None` if
/// that is not worth trying against a bound of `known` bits, or memory is short.
pub fn volume_bits(
    matrix: &DenseMatrix,
    rows: usize,
    minors: Minors,
    known: f64,
    context: &Context<'_>,
) -> Result<Option<Vec<f64>>> {
    let lines = Lines::rows(matrix);
    let relative_shift = rows as f64 * (lines.len + rows + 16) as f64 * f64::EPSILON;
    // A characteristic polynomial takes far more primes than a determinant, so it gains from a lower order on.
    let (multiple, weight) = match minors {
        Minors::Maximal => (0.0, 1),
        Minors::All => (1.0, 1),
        Minors::Principal => (rows as f64, 4),
    };
    let worthwhile = weight * rows >= GRAM_ORDER.count(context)
        && known >= GRAM_PRIMES.of(context) * f64::from(context.prime_bits());
    let bytes = Mat::bytes(rows, rows + 3 * context.exec().blocking.depth)
        + 4.0 * (rows + 40) as f64 * (lines.len + 16) as f64
        + ldu_field::Elimination::bytes(matrix.nrows(), matrix.ncols());
    if !worthwhile || relative_shift > MAX_SHIFT || !context.everywhere(context.require(bytes).is_ok()) {
        return Ok(None);
    }
    let (mut exponents, mut shifts, mut is_short) = (Vec::new(), Vec::new(), true);
    lines.for_each_squared(rows, |_, exponent, squares| {
        let identity = multiple * (-2.0 * exponent).exp2();
        let total = sum(squares);
        // A line that was scaled keeps an entry of 62 bits.
        is_short &= total < SHORT_SQUARES;
        exponents.push(exponent);
        shifts.push(identity + relative_shift * (total + identity));
    });
    let fill = |row: usize, cols, target: &mut [u64]| {
        vectorized(
            context.kernel,
            #[inline(always)]
            || lines.read(row, exponents[row] as u64, cols, target, f64::to_bits),
        )
    };
    let products =
        (rows * rows) as f64 * (lines.len as f64 / if is_short { 4.0 } else { 2.0 } + rows as f64 / 6.0);
    let diagonal = context.tracked("bounds", products, |exec| {
        ldu_field::gram_cholesky(context.kernel, exec, &shifts, (lines.len, is_short), fill)
    });
    context.check()?;
    Ok(diagonal.map(|diagonal| {
        let mut bits = vec![0.0];
        for (entry, exponent) in diagonal.iter().zip(exponents) {
            bits.push(bits[bits.len() - 1] + entry.log2() + exponent);
        }
        bits
    }))
}
