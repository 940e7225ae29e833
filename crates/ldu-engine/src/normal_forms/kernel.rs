//! From a basis of a rational kernel to the Hermite basis of its integer vectors.

use super::congruences::solutions;
use ldu_core::matrix::{Arithmetic, Entry, SparseMatrix, Storage, Values};
use ldu_core::{Context, Result, integer_bytes};
use ldu_sparse::{Compacted, Csr, Lists, SparseVector, Sums};
use rug::Integer;
use std::borrow::Borrow;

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
    let mut previous = None;
    let firsts = basis.nonzeros().filter(|entry| previous.replace(entry.0) != Some(entry.0));
    let involved: Vec<usize> = firsts.filter(|entry| entry.2 != 1.into()).map(|entry| entry.0).collect();
    if involved.is_empty() {
        return Ok(basis);
    }
    let ((height, width), basis) = ((basis.nrows(), basis.ncols()), Storage::Sparse(basis));
    let context = &context.holding(basis.bytes()).reserving(4.0 * basis.transposing_bytes())?;
    let part = Compacted::new(&basis.select(Some(&involved), None), context)?;
    let rows = part.matrix.vectors();
    let leading: Vec<Entry<'_>> = rows.iter().filter_map(|row| Some(row.first()?.1)).collect();
    let (images, relations) = congruences(&part.matrix, &leading, context)?;
    let (combinations, mut sums) = (solutions(images, relations, context)?, Sums::new(part.cols.len()));
    let budget = context.holding(combinations.iter().map(SparseVector::bytes).sum()).budget();
    let (mut positions, mut values) = (Vec::new(), Values::default());
    for (&row, weights) in involved.iter().zip(&combinations) {
        let common = least_multiple(weights.cols().iter().map(|&place| &leading[place as usize]));
        for (place, weight) in weights.terms() {
            sums.add(
                &common.clone().div_exact(&leading[place as usize]).times(&weight),
                &rows[place as usize],
            );
        }
        for (col, sum) in sums.drain().filter(|sum| !sum.1.is_zero()) {
            positions.push((row, part.cols[col as usize]));
            values.push(sum.div_exact(&common));
        }
        budget.require(80.0 * values.len() as f64 + 2.0 * values.long_bytes() as f64).and(context.check())?;
    }
    for (row, col, value) in basis.nonzeros().filter(|entry| involved.binary_search(&entry.0).is_err()) {
        positions.push((row, col));
        values.push(value);
    }
    Ok(SparseMatrix::new(height, width, positions, values))
}

/// The least common multiple of positive numbers.
pub(super) fn least_multiple<'a>(numbers: impl Iterator<Item = impl Borrow<Entry<'a>>>) -> Entry<'static> {
    let mut multiple = Integer::from(1);
    for entry in numbers {
        let number = entry.borrow().as_integer();
        // This test is much cheaper than a gcd.
        if !multiple.is_divisible(&number) {
            multiple.lcm_mut(&number);
        }
    }
    multiple.into()
}

/// The arguments of `solutions` for the v with which the rows, each over its `leading` entry, add up to integers.
/// Each column is over its own denominator, so that unrelated rows do not lengthen each other.
fn congruences(
    rows: &Csr,
    leading: &[Entry<'_>],
    context: &Context<'_>,
) -> Result<(Vec<SparseVector>, Vec<SparseVector>)> {
    let (columns, budget) = (rows.transposed(), context.budget());
    let (mut pattern, mut values, mut relations) = (Lists::default(), Values::default(), Vec::new());
    for col in 0..columns.nrows() {
        let is_fraction =
            |(row, value): &(usize, Entry<'_>)| !value.as_integer().is_divisible(&leading[*row].as_integer());
        let fractions: Vec<_> = columns.row(col).filter(is_fraction).collect();
        if fractions.is_empty() {
            continue;
        }
        let modulus = least_multiple(fractions.iter().map(|entry| &leading[entry.0]));
        let added = fractions.len() as f64 * integer_bytes(modulus.bits());
        budget.require(3.0 * (values.bytes() as f64 + added)).and(context.check())?;
        pattern.push(fractions.iter().map(|entry| entry.0 as u32));
        for (row, value) in fractions {
            values.push(value.times(&modulus.clone().div_exact(&leading[row])));
        }
        relations.push(SparseVector::from_iter([(relations.len() as u32, modulus)]));
    }
    Ok((Csr::new(pattern, rows.nrows(), values).transposed().vectors(), relations))
}
