//! The characteristic polynomial of a narrow pattern, as a determinant of polynomials.

use super::polynomial::Polynomial;
use crate::sparse::narrow_plan;
use ldu_core::matrix::{Arithmetic, Values};
use ldu_core::{Context, Result};
use ldu_sparse::{Csr, Lists};

/// The coefficients from the constant term up, if the expansion costs less than `other`. They have at most these `bits`
/// over the integers. The matrix must be irreducible.
pub fn by_expansion(matrix: &Csr, bits: f64, other: f64, context: &Context<'_>) -> Result<Option<Values>> {
    // The pattern of x·I − A, and for each place the index of A's entry there.
    let (mut pattern, mut sources) = (Lists::default(), Vec::new());
    for (cols, row) in matrix.pattern().iter().zip(0u32..) {
        let spans = cols.iter().zip(matrix.pattern().span(row as usize));
        sources.extend(spans.map(|(&col, index)| (col == row, Some(index))));
        let diagonal = (!cols.contains(&row)).then_some(row);
        sources.extend(diagonal.map(|_| (true, None)));
        pattern.push(cols.iter().copied().chain(diagonal));
    }
    let (entries, longest) =
        (sources.len() as f64, context.ring.modulus().map(|modulus| 2 * modulus.significant_bits()));
    let words = |own: f64, other: f64| {
        let bits = longest.map_or(bits * (own + other) / entries, f64::from);
        matrix.nrows() as f64 * own / entries * (1.0 + bits / 64.0)
    };
    let context = &context.holding(40.0 * entries);
    let Some(plan) = narrow_plan(&pattern, words, other, context)? else { return Ok(None) };
    let entry = |place: usize| {
        let (is_diagonal, source) = sources[place];
        let constant = source.map_or(0.into(), |index| matrix.values().get(index).negated());
        Polynomial::from_iter([constant, is_diagonal.into()])
    };
    Ok(Some(context.timed("minors", || plan.det(entry, context))?.into_values()))
}
