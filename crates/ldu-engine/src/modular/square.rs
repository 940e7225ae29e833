//! The determinant, the inverse and the adjugate, which a square matrix has modulo any number.

use super::elimination::{UnitElimination, divided_by_content};
use super::residues::{dense_reduced, residue_bytes};
use crate::dense;
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::pivots::is_odd;
use ldu_core::{Context, Result};
use rug::Integer;
use rug::ops::RemRounding;

/// The map from residues modulo two coprime numbers to the residue modulo their product.
fn joiner<'a>([first, second]: &'a [Integer; 2]) -> impl Fn(Integer, Integer) -> Integer + 'a {
    let inverse = first.clone().invert(second).expect("the parts are coprime");
    move |low, high| ((high - &low) * &inverse).rem_euc(second) * first + low
}

/// The determinant of a square matrix, in `0..modulus`.
pub fn det(matrix: &DenseMatrix, modulus: &Integer, context: &Context<'_>) -> Result<Integer> {
    // Throughout, the answer is `scale` times the determinant of `core` modulo `rest`.
    let (mut scale, mut rest, mut core) = (Integer::from(1), modulus.clone(), None::<DenseMatrix>);
    loop {
        let (current, order) = core.as_ref().map_or((matrix, matrix.nrows()), |core| (core, core.nrows()));
        let found = UnitElimination::new(current, order, &rest, context)?;
        if found.lines.len() < order {
            return Ok(Integer::new());
        }
        let mut spare = found.cols.iter();
        let cols: Vec<usize> =
            found.lines.iter().filter_map(|line| line.1.or_else(|| spare.next().copied())).collect();
        scale = (if is_odd(&cols) { -scale } else { scale } * &found.product).rem_euc(modulus);
        let next = found.core();
        if next.nrows() == 0 {
            return Ok(scale);
        }
        if let Some(parts) = &found.parts {
            let context = &context.holding(next.values().bytes() as f64 + found.rows.values().bytes() as f64);
            let [low, high] = [det(&next, &parts[0], context)?, det(&next, &parts[1], context)?];
            return Ok((scale * joiner(parts)(low, high)).rem_euc(modulus));
        }
        let (content, next) = divided_by_content(next, &mut rest, context)?;
        let power = content.pow_mod(&next.nrows().into(), modulus).expect("the exponent is positive");
        (scale, core) = (scale * power, Some(next));
    }
}

/// A⁻¹·`rhs` for a square A, or `None` if its determinant is no unit.
pub fn solve_invertible(
    matrix: &DenseMatrix,
    rhs: &DenseMatrix,
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<Option<DenseMatrix>> {
    let (order, joined) = (matrix.nrows(), (matrix.values().bytes() + rhs.values().bytes()) as f64);
    context.require(2.0 * joined)?;
    let found = UnitElimination::new(&matrix.beside(rhs), order, modulus, &context.holding(joined))?;
    if found.pivots().count() == order {
        let places = ldu_core::pivots::inverted(&Vec::from_iter(found.pivots().map(|pivot| pivot.1)));
        return Ok(Some(found.rows.select(&places, &Vec::from_iter(0..rhs.ncols()))));
    }
    // Without parts, some row of a Schur complement is 0 modulo each prime factor.
    let Some(parts) = found.into_parts() else { return Ok(None) };
    let Some(low) = solve_invertible(matrix, rhs, &parts[0], context)? else { return Ok(None) };
    let context = &context.holding(2.0 * residue_bytes(low.values().len(), modulus));
    let Some(high) = solve_invertible(matrix, rhs, &parts[1], context)? else { return Ok(None) };
    let join = joiner(&parts);
    let pairs = low.into_values().into_entries().zip(high.into_values().into_entries());
    let values: Values = pairs.map(|(low, high)| join(low.into(), high.into())).collect();
    Ok(Some(DenseMatrix::new(order, rhs.ncols(), values)))
}

/// The adjugate of a square matrix, in `0..modulus`.
pub fn adjugate(matrix: &DenseMatrix, modulus: &Integer, context: &Context<'_>) -> Result<DenseMatrix> {
    let (order, det) = (matrix.nrows(), det(matrix, modulus, context)?);
    let context = &context.reserving(residue_bytes(order * order, modulus))?;
    if Integer::from(det.gcd_ref(modulus)) == 1 {
        let scalar = DenseMatrix::from_entries(order, order, (0..order).map(|k| (k, k, (&det).into())));
        return Ok(solve_invertible(matrix, &scalar, modulus, context)?.expect("the determinant is a unit"));
    }
    // Cofactors are polynomials in the entries.
    let values = dense::adjugate(&dense_reduced(matrix, modulus, context)?, &context.over_integers())?;
    dense_reduced(&DenseMatrix::new(order, order, values), modulus, context)
}
