//! The characteristic polynomial χ of a matrix with few eigenvalues, such as that of a strongly regular graph.
//!
//! 1. A random vector gives a guess m = Σ mⱼ·xᵈ⁻ʲ at the minimal polynomial.
//! 2. Horner's rule B₀ = I, Bⱼ = A·Bⱼ₋₁ + mⱼ·I is run exactly. If it ends in 0, then m(A) = 0.
//! 3. Then m·(x·I − A)⁻¹ = Σ Bⱼ·xᵈ⁻¹⁻ʲ. The trace of (x·I − A)⁻¹ is χ′/χ, so m·χ′ = χ·Σ tr Bⱼ·xᵈ⁻¹⁻ʲ.
//! 4. For χ = Σ cₛ·xⁿ⁻ˢ that says s·cₛ = Σ ((n − s + j)·mⱼ − tr Bⱼ)·cₛ₋ⱼ, over j from 1 to d.

use super::krylov::exact_sequence;
use crate::dense::echelon;
use crate::multiply::dense_multiply;
use crate::primes::first_field;
use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, Values, residue};
use ldu_core::{Context, Result, integer_bytes};
use ldu_crt::{Reducer, bounds};
use ldu_field::{Elimination, Mat, PackedResidues};
use rug::Integer;

/// A minimal polynomial is used if its degree is at most `MINIMAL_DEGREE`·√rank. To measure again, time
/// `ldu charpoly` of a dense matrix with that many eigenvalues.
pub const MINIMAL_DEGREE: Cutoff = Cutoff::new("minimal_degree", 1.25, f64::INFINITY);

/// The coefficients from the constant term up, unless the minimal polynomial is too long or the guess fails.
/// `rank` is a bound on that of the matrix.
pub fn by_minimal_polynomial(
    matrix: &DenseMatrix,
    rank: usize,
    context: &Context<'_>,
) -> Result<Option<Values>> {
    let order = matrix.nrows();
    let Some(minimal) = guess(matrix, rank, context)? else { return Ok(None) };
    let (mut horner, mut traces) = (matrix.clone(), Vec::new());
    for (step, coefficient) in minimal.iter().enumerate() {
        context.report("powers", step, minimal.len());
        let holding = &context.holding(2.0 * horner.values().bytes() as f64).quiet();
        let power = if step == 0 { horner } else { dense_multiply(matrix, &horner, holding)? };
        let entries = power.into_values().into_entries().enumerate().map(|(index, entry)| {
            if index % (order + 1) == 0 { (Integer::from(entry) + coefficient).into() } else { entry }
        });
        horner = DenseMatrix::new(order, order, entries.collect());
        traces.push((0..order).map(|k| horner.get(k, k).to_integer()).sum::<Integer>());
    }
    if horner.values().count_nonzeros() > 0 {
        return Ok(None);
    }
    context.require((order + 4) as f64 * integer_bytes(2 * bounds::charpoly_bits(matrix, rank) as u64))?;
    let mut coefficients = vec![Integer::from(1)];
    for s in 1..=order {
        context.check()?;
        let terms = minimal.iter().zip(&traces).zip(coefficients.iter().rev()).zip(1..);
        let sum: Integer =
            terms.map(|(((m, trace), c), j)| (Integer::from(m * (order - s + j)) - trace) * c).sum();
        coefficients.push(sum.div_exact(&s.into()));
    }
    context.record("minimal polynomial");
    Ok(Some(coefficients.into_iter().rev().collect()))
}

/// The coefficients m₁, …, m_d of the first relation among v, A·v, A²·v, …, if it comes early.
fn guess(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> Result<Option<Vec<Integer>>> {
    /// The bound on the entries of v, which misses an eigenvalue with a probability of about 1/`LARGEST`.
    const LARGEST: i64 = 1 << 16;
    let (order, mut random) = (matrix.nrows(), fastrand::Rng::with_seed(1));
    let most = (MINIMAL_DEGREE.of(context) * (rank as f64).sqrt()).min(order as f64 - 1.0) as usize;
    if most == 0 {
        return Ok(None);
    }
    let start = DenseMatrix::from_fn(order, 1, |_, _| random.i64(-LARGEST..=LARGEST));
    let degree = context.timed("sequence", || modular_degree(matrix, &start, most, context))?;
    if !(1..=most).contains(&degree) {
        return Ok(None);
    }
    // The sequence, and the first copies of the matrix.
    let longest = integer_bytes((degree as u64) * (matrix.values().max_bits() + 32));
    let context = &context
        .reserving((2 * order * (degree + 1)) as f64 * longest + 2.0 * matrix.values().bytes() as f64)?;
    let mut found =
        echelon(&exact_sequence(matrix, start, degree + 1, context)?.transposed(), degree, context)?;
    found.coefficients.cancel_common_factor(context)?;
    let is_relation = found.free_cols == [degree] && found.coefficients.denominator == 1;
    let mut minimal = vec![Integer::new(); degree];
    for (&col, weight) in
        found.pivot_cols.iter().zip(found.coefficients.numerators.into_entries()).filter(|_| is_relation)
    {
        minimal[degree - 1 - col] = -Integer::from(weight);
    }
    Ok(is_relation.then_some(minimal))
}

/// The rank modulo a prime of v, A·v, …, up to the power `most`.
fn modular_degree(
    matrix: &DenseMatrix,
    start: &DenseMatrix,
    most: usize,
    context: &Context<'_>,
) -> Result<usize> {
    let (order, field, exec) = (matrix.nrows(), first_field(context), context.exec());
    context.require(2.0 * Mat::bytes(order, order) + Elimination::bytes(most + 1, order))?;
    let (mut reduced, mut sequence) = (Mat::default(), Elimination::default());
    Reducer::once(matrix).reduce(&field, &mut reduced);
    let packed = PackedResidues::transposed(&field, &exec, reduced.as_ref());
    let mut next = Mat::from_fn(1, order, |_, col| residue(&start.get(col, 0), field.prime()));
    sequence.matrix = Mat::zeros(most + 1, order);
    for power in 0..=most {
        if power > 0 {
            packed.multiply(&field, &exec, sequence.matrix.block(power - 1..power, 0..order), &mut next);
        }
        sequence.matrix[power].copy_from_slice(&next[0]);
    }
    sequence.find_pivots(&field, &exec);
    context.check().map(|()| sequence.rank())
}
