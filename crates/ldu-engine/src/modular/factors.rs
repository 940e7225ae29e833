//! L and U, and M and W, modulo a prime of any size.
//!
//! With the pivots on the diagonal, the elimination's factors times the minors are L and U. The weights with which the
//! pivots' rows cancel the start of another row are a row of the inverse of L with a unit diagonal, which dₖ turns into
//! M's row over d_r. W comes from the columns in the same way.

use super::elimination::{Elimination, NonUnits};
use super::residues::residue_bytes;
use crate::bits;
use crate::results::{Envelope, FactorIndex, Factorization, times_last_minor};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Storage, Values, least_residue};
use ldu_core::{Context, PivotOrder, Result, Ring};
use rug::Integer;

/// The factors of a matrix of any shape and rank.
pub fn factor(matrix: &Storage, context: &Context<'_>) -> Result<Factorization> {
    let Ring::General(prime) = context.ring else { return bits::factor(matrix, context) };
    let (shape, prime) = (matrix.shape(), prime.value());
    let mut found = matrix
        .with_dense(context, |matrix, context| Elimination::new(matrix, prime, NonUnits::Refused, context))?;
    let order = PivotOrder::new(&ldu_core::pivots::sorted(found.positions()), shape);
    let PivotOrder { rank, rows, cols } = &order;
    if !order.is_identity() {
        drop(found);
        found = matrix.with_dense(context, |matrix, context| {
            let context = &context.reserving(matrix.values().bytes() as f64)?;
            Elimination::new(&matrix.select(rows, cols), prime, NonUnits::Refused, context)
        })?;
    }
    context.holding(found.bytes()).require(1.5 * residue_bytes(rank * (shape.0 + shape.1 - rank), prime))?;
    let (mut values, mut before) = (Values::default(), Entry::from(1));
    for k in 0..*rank {
        context.check()?;
        let minor = least_residue(Entry::from(&found.pivots[k].value).times(&before), prime);
        values.push(minor.clone());
        (k + 1..shape.1).for_each(|col| values.push(least_residue(found.get(col, k).times(&before), prime)));
        (k + 1..shape.0).for_each(|row| values.push(least_residue(found.get(k, row).times(&minor), prime)));
        before = minor;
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
    // Each column's weights on the pivots' columns before it.
    let weights = |block: DenseMatrix, context: &Context<'_>| -> Result<Vec<Values>> {
        let wanted = Vec::from_iter((0..block.ncols()).map(|line| (line, 1.into())));
        let found =
            Elimination::new(&block, prime, NonUnits::Refused, context)?.into_weights(&wanted, context)?;
        context.require(2.0 * found.bytes() as f64)?;
        let scaled = |line: usize| {
            let k = line.min(*rank);
            (0..k)
                .map(|place| least_residue(found.get(line * rank + place).times(&factors.minor(k)), prime))
                .collect()
        };
        Ok((0..block.ncols()).map(scaled).collect())
    };
    let mut of_m = weights(matrix.select(rows, &cols[..*rank]).transposed(), context)?;
    let context = &context.holding(of_m.iter().map(|row| row.bytes() as f64).sum());
    let mut of_w = weights(matrix.select(&rows[..*rank], cols), context)?;
    let others = [of_m.split_off(*rank), of_w.split_off(*rank)];
    let of_pivots = of_m.into_iter().zip(of_w).flat_map(<[Values; 2]>::from);
    times_last_minor(
        factors,
        Values::concat(of_pivots.chain(others.into_iter().flatten()).collect()),
        context,
    )
}
