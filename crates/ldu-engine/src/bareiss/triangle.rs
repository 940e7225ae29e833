//! A triangular system with long entries, by substitution in lowest terms. Its time follows the solution's length,
//! and not that of the determinant.

use super::cost::is_nearly_triangular;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry};
use ldu_core::products::ProductSum;
use ldu_core::{Context, Quotients, Result, integer_bytes, scratch_bytes};

/// With more right-hand sides, the block products of lifting are faster.
const MOST_SIDES: usize = 4;

/// The solution of A·X = B row by row. `None` unless A is a nonsingular triangle.
pub fn solve_triangle(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<Option<Quotients>> {
    let (order, count) = (a.nrows(), b.ncols());
    let is_zero =
        |row: usize, cols: std::ops::Range<usize>| a.row_pattern(row)[cols].iter().all(|&word| word == 0);
    if order != a.ncols() || count > MOST_SIDES || !is_nearly_triangular(a, context) {
        return Ok(None);
    }
    let is_upper = (0..order).all(|row| is_zero(row, 0..row));
    if !(0..order).all(|row| !is_zero(row, row..row + 1) && (is_upper || is_zero(row, row + 1..order))) {
        return Ok(None);
    }
    // Unknowns that are still to be found are 0.
    let (mut numerators, mut denominator, mut longest) =
        (vec![Entry::from(0); order * count], Entry::from(1), 0);
    for (step, row) in (0..order).map(|step| if is_upper { order - 1 - step } else { step }).enumerate() {
        let bits = longest + 2 * a.values().max_bits() + b.values().max_bits();
        context.require((order * count + 2) as f64 * integer_bytes(bits) + scratch_bytes(bits))?;
        context.check()?;
        context.report("substitution", step, order);
        let (pivot, negated) = (a.get(row, row), denominator.clone().negated());
        let excesses = Vec::from_iter((0..count).map(|side| {
            let mut sum = ProductSum::default();
            sum.add(&negated, &b.get(row, side));
            let known = (0..order).filter(|&col| !is_zero(row, col..col + 1));
            known.for_each(|col| sum.add(&a.get(row, col), &numerators[col * count + side]));
            sum.take()
        }));
        // The unknown is −excess/(pivot·denominator). What remains of the pivot in lowest terms joins the denominator.
        let common = excesses.iter().fold(pivot.gcd(&0.into()), |common, excess| common.gcd(excess));
        let factor = pivot.div_exact(&common);
        for value in numerators.iter_mut().chain([&mut denominator]) {
            *value = std::mem::replace(value, 0.into()).times(&factor);
        }
        for (value, excess) in numerators[row * count..].iter_mut().zip(excesses) {
            *value = excess.div_exact(&common).negated();
        }
        longest = numerators.iter().map(Entry::bits).fold(denominator.bits(), u64::max);
    }
    context.record("triangular substitution");
    Ok(Some(Quotients { numerators: numerators.into_iter().collect(), denominator: denominator.into() }))
}
