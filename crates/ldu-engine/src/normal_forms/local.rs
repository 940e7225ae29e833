//! The Smith form of a sparse matrix whose units have run out, one prime at a time.
//!
//! Let the rank be r, and P a nonsingular block of that order. The product of the first k invariants divides every
//! minor of order k.
//!
//! - If the other lines are integer combinations of P's, the invariants are P's. All but the last divide det P and
//!   v·adj P·u, whose gcd is mostly short or smooth for random u and v. The last is the rest of det P.
//! - Otherwise, by Cramer's rule, the other lines' least denominators leave a divisor of det P that all r divide.
//!
//! Modulo the power of a prime, entries stay short, and each is a unit or a multiple of the prime. So sparse
//! elimination finds the invariants there.

use super::invariants::Invariants;
use super::kernel::least_multiple;
use super::smith::{from_parts, local_smith, short_power, with_last};
use crate::sparse::{
    self, DenseDet, Goal, SparseEchelon, advance_units, echelon, is_sparse_block, start_units,
};
use ldu_core::matrix::Values;
use ldu_core::{Context, GeneralModulus, Result, Ring};
use ldu_sparse::{Csr, Lists};
use rug::Integer;
use rug::ops::Pow;

/// Primes below this are found by trial division, and get an elimination each.
const SMALL_PRIMES: u32 = 1 << 16;

/// The invariants of a nonzero matrix. `None` if it fills in at once.
pub fn by_local_forms(
    matrix: &Csr,
    dense_det: DenseDet,
    context: &Context<'_>,
) -> Result<Option<Invariants>> {
    let context = &context.reserving(4.0 * matrix.bytes())?;
    let Some((transposed, right)) = independent_columns(matrix, context)? else { return Ok(None) };
    let Some((block, left)) = independent_columns(&transposed, context)? else { return Ok(None) };
    let (rank, det) = (block.nrows(), sparse::det(&block, dense_det, context)?.abs());
    let local = |modulus| sparse_local_smith(matrix, rank, modulus, context);
    context.record("local forms");
    let denominator = left.lcm(&right);
    if denominator != 1 {
        return from_parts(prime_parts(det.div_exact(&denominator), context)?, rank, local).map(Some);
    }
    let multiple = sparse::det(&bordered(&block), dense_det, context)?.gcd(&det);
    Ok(Some(with_last(from_parts(prime_parts(multiple, context)?, rank - 1, local)?, det)))
}

/// The earliest independent columns as rows, and the least denominator with which they give the others.
fn independent_columns(matrix: &Csr, context: &Context<'_>) -> Result<Option<(Csr, Integer)>> {
    Ok(echelon(matrix, &|_| None, Goal::Kernel, context)?.map(
        |SparseEchelon { pivot_cols, denominators, .. }| {
            (matrix.columns(&pivot_cols).transposed(), least_multiple(denominators.iter()).into())
        },
    ))
}

/// The matrix with a random column u and row v appended. Its determinant is −v·adj P·u.
fn bordered(block: &Csr) -> Csr {
    let (order, mut random) = (block.nrows(), fastrand::Rng::with_seed(1));
    let (mut pattern, mut values) = (Lists::default(), Values::default());
    for (row, cols) in block.pattern().iter().enumerate() {
        pattern.push(cols.iter().copied().chain([order as u32]));
        block.row(row).for_each(|entry| values.push(entry.1));
        values.push(random.i8(1..).into());
    }
    pattern.push(0..order as u32);
    (0..order).for_each(|_| values.push(random.i8(1..).into()));
    Csr::new(pattern, order + 1, values)
}

/// The parts for `from_parts`: the power of each small prime, and the rest.
fn prime_parts(mut number: Integer, context: &Context<'_>) -> Result<Vec<(Integer, Integer)>> {
    let mut parts = Vec::new();
    for prime in (2..SMALL_PRIMES).filter(|&prime| ldu_field::is_modulus(prime.into())) {
        if number == 1 {
            break;
        }
        context.check()?;
        if number.is_divisible_u(prime) {
            let power = Integer::from(prime).pow(number.remove_factor_mut(&prime.into()));
            parts.push((power.clone(), power.min(short_power(prime))));
        }
    }
    parts.extend((number != 1).then(|| (number.clone(), number)));
    Ok(parts)
}

/// `local_smith` of a sparse matrix.
fn sparse_local_smith(
    matrix: &Csr,
    count: usize,
    mut modulus: Integer,
    context: &Context<'_>,
) -> Result<Vec<Integer>> {
    // Throughout, the invariants that remain are `scale` times those of `core` modulo `modulus`.
    let (mut values, mut scale, mut core) = (Vec::new(), Integer::from(1), matrix.clone());
    while values.len() < count && modulus != 1 && is_sparse_block(&core, context) {
        let general = GeneralModulus::new(modulus.clone());
        let modular = &Context { ring: Ring::General(&general), ..context.holding(core.bytes()) };
        let mut elimination = start_units(&core, [false; 2], modular)?;
        advance_units(&mut elimination, u64::MAX, modular)?;
        let pivots = elimination.rank();
        values.extend(std::iter::repeat_n(scale.clone(), pivots));
        core = elimination.finish().core;
        let common =
            core.values().iter().fold(modulus.clone(), |common, value| common.gcd(&value.as_integer()));
        if pivots == 0 && common == 1 {
            break;
        }
        let mut quotients = core.values().clone();
        quotients.divide_exact(&common, context)?;
        core = Csr::new(core.pattern().clone(), core.ncols(), quotients);
        (modulus, scale) = (modulus.div_exact(&common), scale * common);
    }
    if values.len() < count && modulus != 1 {
        let left = count - values.len();
        let rest = core.with_dense(context, |core, context| local_smith(core, left, modulus, context))?;
        values.extend(rest.into_iter().map(|value| value * &scale));
    }
    values.resize(count, scale);
    Ok(values)
}
