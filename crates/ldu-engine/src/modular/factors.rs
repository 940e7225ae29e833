//! L and U, and M and W, modulo a prime of any size.
//!
//! With the pivots on the diagonal, row k at its turn in the elimination is that of a Schur complement, and dₖ times
//! it is row k of U. Beside the identity, it also holds row k of the inverse of L with a unit diagonal, which dₖ
//! turns into M's row over d_r. L and W come from the transpose in the same way.

use super::echelon::{as_in_a_field, pivots};
use super::elimination::UnitElimination;
use crate::results::{Envelope, FactorIndex, Factorization, times_last_minor};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values, least_residue};
use ldu_core::{Context, PivotOrder, Result};
use rug::Integer;

/// The factors of a matrix of any shape and rank.
pub fn factor(matrix: &DenseMatrix, prime: &Integer, context: &Context<'_>) -> Result<Factorization> {
    let (shape, context) =
        ((matrix.nrows(), matrix.ncols()), &context.reserving(matrix.values().bytes() as f64)?);
    let order = PivotOrder::new(&pivots(matrix, prime, context)?, shape);
    let PivotOrder { rank, rows, cols } = &order;
    let upper = schur_rows(&matrix.select(&rows[..*rank], cols), cols.len(), prime, context)?;
    let context = &context.holding(upper.iter().map(|row| row.bytes() as f64).sum());
    let lower = schur_rows(&matrix.select(rows, &cols[..*rank]).transposed(), rows.len(), prime, context)?;
    let (mut values, mut minor) = (Values::default(), Entry::from(1));
    for (upper, lower) in upper.into_iter().zip(lower) {
        context.check()?;
        let start = values.len();
        for entry in upper.into_entries().chain(lower.into_entries().skip(1)) {
            values.push(least_residue(entry.times(&minor), prime));
        }
        minor = values.get(start).to_integer().into();
    }
    let envelope = Envelope::full(shape, *rank);
    Ok(Factorization::new(FactorIndex::new(order, &envelope), values))
}

/// The entries of M and W, as `assemble_inverse_factors` takes them.
pub fn inverse_factors(
    matrix: &DenseMatrix,
    factors: &Factorization,
    prime: &Integer,
    context: &Context<'_>,
) -> Result<Values> {
    let PivotOrder { rank, rows, cols } = &factors.index.order;
    let context = &context.reserving(3.0 * matrix.values().bytes() as f64)?;
    // Each row's weights on the pivots' rows before it. A last column of ones keeps any row from vanishing.
    let weights = |lines: DenseMatrix, context: &Context<'_>| -> Result<Vec<Values>> {
        let beside = DenseMatrix::from_fn(lines.nrows(), rank + 1, |row, col| col == row.min(*rank));
        let found = schur_rows(&lines.beside(&beside), *rank, prime, context)?;
        let scaled = |(line, row): (usize, Values)| {
            let k = line.min(*rank);
            let weights = row.into_entries().skip(rank - k).take(k);
            weights.map(|weight| least_residue(weight.times(&factors.minor(k)), prime)).collect()
        };
        Ok(found.into_iter().enumerate().map(scaled).collect())
    };
    let mut of_m = weights(matrix.select(rows, &cols[..*rank]), context)?;
    let context = &context.holding(of_m.iter().map(|row| row.bytes() as f64).sum());
    let mut of_w = weights(matrix.select(&rows[..*rank], cols).transposed(), context)?;
    let others = [of_m.split_off(*rank), of_w.split_off(*rank)];
    let of_pivots = of_m.into_iter().zip(of_w).flat_map(<[Values; 2]>::from);
    times_last_minor(
        factors,
        Values::concat(of_pivots.chain(others.into_iter().flatten()).collect()),
        context,
    )
}

fn schur_rows(
    matrix: &DenseMatrix,
    unknowns: usize,
    prime: &Integer,
    context: &Context<'_>,
) -> Result<Vec<Values>> {
    Ok(as_in_a_field(UnitElimination::keeping_rows(matrix, unknowns, prime, context)?, prime)?.schur_rows)
}
