//! From a basis of a rational kernel to the Hermite basis of its integer vectors.

use super::lattice::Lattice;
use crate::multiply::multiply;
use ldu_core::matrix::{Arithmetic, Entry, SparseMatrix, Storage, bit_length};
use ldu_core::pivots::all;
use ldu_core::{Context, Result, integer_bytes};
use rug::Integer;
use std::collections::BTreeMap;

/// The `nullspace` of the matrix with its columns reversed. Its free columns are then the earliest possible in the
/// matrix itself: those of the Hermite basis's pivots.
pub fn mirrored_nullspace(
    matrix: &Storage,
    nullspace: impl FnOnce(&Storage, &Context<'_>) -> Result<Storage>,
    context: &Context<'_>,
) -> Result<Storage> {
    let (shape, count) = (matrix.shape(), matrix.values().len());
    let copy = Storage::placed_bytes(shape, count) + matrix.values().long_bytes() as f64;
    let beside_copy = &context.reserving(copy)?;
    let entries = matrix.nonzeros().map(|(row, col, value)| (row, shape.1 - 1 - col, value));
    nullspace(&Storage::placed(shape, count, entries), beside_copy)
}

/// The Hermite basis of the integer kernel, from the `basis` that `mirrored_nullspace` gives.
pub fn kernel_lattice(basis: Storage, context: &Context<'_>) -> Result<SparseMatrix> {
    context.require(basis.bytes() + 80.0 * basis.values().count_nonzeros() as f64)?;
    let (rows, cols) = basis.shape();
    let entries = basis.nonzeros().map(|(row, col, value)| (rows - 1 - row, cols - 1 - col, value));
    let turned = SparseMatrix::from_entries(rows, cols, entries);
    drop(basis);
    saturated(turned, context)
}

/// The Hermite basis of the integer vectors in the span of some primitive rows. Their first nonzero entries
/// are positive, stand in ascending columns, and are alone in those.
///
/// Divided by these entries, the rows are a reduced echelon form R. The integer vectors are the v·R for which
/// v is an integer vector that meets one congruence for each column, and the Hermite basis of those v
/// times R is in Hermite form too.
fn saturated(basis: SparseMatrix, context: &Context<'_>) -> Result<SparseMatrix> {
    // A row that starts with 1 is an integer row of R, and so no congruence concerns it.
    let (mut involved, mut leading, mut denominator) = (Vec::new(), Vec::new(), Integer::from(1));
    let mut previous = None;
    for (row, _, value) in basis.nonzeros().filter(|entry| previous.replace(entry.0) != Some(entry.0)) {
        if value != 1.into() {
            context.check()?;
            denominator.lcm_mut(&value.as_integer());
            involved.push(row);
            leading.push(value);
        }
    }
    if involved.is_empty() {
        return Ok(basis);
    }
    let each = 128.0 + 3.0 * integer_bytes(bit_length(&denominator) + basis.values().max_bits());
    let count =
        basis.positions().iter().filter(|position| involved.binary_search(&position.0).is_ok()).count();
    let bytes = (basis.values().bytes() + 16 * basis.values().len() as u64) as f64;
    let context = &context.holding(bytes).reserving(count as f64 * each + 2.0 * bytes)?;
    let scales: Vec<Entry<'_>> =
        leading.iter().map(|value| Entry::from(&denominator).div_exact(value)).collect();
    let scaled = basis.nonzeros().filter_map(|(row, col, value)| {
        involved.binary_search(&row).ok().map(|place| (place, col, value.times(&scales[place])))
    });
    let scaled = SparseMatrix::from_entries(involved.len(), basis.ncols(), scaled);
    let mut columns = BTreeMap::<usize, Vec<_>>::new();
    for (place, col, value) in
        scaled.nonzeros().filter(|entry| !entry.2.as_integer().is_divisible(&denominator))
    {
        columns.entry(col).or_default().push((place, value));
    }
    let (mut lattice, total) = (Lattice::whole(involved.len()), columns.len());
    for (done, column) in columns.into_values().enumerate() {
        context.report("congruences", done, total);
        let mut weights = vec![Integer::new(); involved.len()];
        column.into_iter().for_each(|(place, value)| weights[place] = value.into());
        context.timed("congruences", || lattice.restrict(&weights, &denominator, context))?;
    }
    let rows = all(involved.len());
    let left = SparseMatrix::from_entries(rows.len(), rows.len(), lattice.entries(&rows));
    let product = multiply(&Storage::Sparse(left), &Storage::Sparse(scaled), context)?;
    context.require(3.0 * product.bytes() + 80.0 * product.values().count_nonzeros() as f64)?;
    let divisor = Entry::from(&denominator);
    let new = product.nonzeros().map(|(place, col, value)| (involved[place], col, value.div_exact(&divisor)));
    let kept = basis.nonzeros().filter(|entry| involved.binary_search(&entry.0).is_err());
    Ok(SparseMatrix::from_entries(basis.nrows(), basis.ncols(), kept.chain(new)))
}
