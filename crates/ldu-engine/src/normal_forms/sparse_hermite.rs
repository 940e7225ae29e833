//! The Hermite form of a sparse matrix, one connected block at a time.
//!
//! Inserting the rows one by one is fastest while the order of the columns causes little fill. Otherwise the form is
//! found as in the dense case: that of the earliest independent columns, times the reduced echelon form. The lattice L
//! of those columns is found with pivots in any order:
//!
//! 1. Pivots of ±1 leave a core, whose Hermite basis has a few essential columns.
//! 2. Modulo L, each unit vector equals one on the essential columns. The steps, replayed, give that image.
//! 3. L holds just the vectors whose image lies in the lattice of the essential rows.

use super::congruences::solutions;
use super::full_rank::full_rank_lattice;
use super::hermite::hermite_basis;
use super::lattice::Lattice;
use crate::sparse::{Goal, SparseEchelon, echelon, is_sparse_block, trial_terms, unit_pivots};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Storage};
use ldu_core::{Context, Cutoff, Result};
use ldu_crt::bounds;
use ldu_sparse::{Blocks, Compacted, Csr, HermiteBasis, SparseVector, Sums, Unimodular, triangular_order};

/// The handicap of inserting the rows one by one.
pub const INSERTION_HANDICAP: Cutoff = Cutoff::handicap("insertion_handicap");

/// Insertion first gets this many terms for each entry. It goes on while it takes no more for each word that it holds,
/// and has at most `MOST_FILL` times the entries. Then the time goes into the length of the answer.
const FIRST_LIMIT: f64 = 32.0;
const MOST_FILL: usize = 4;

/// The Hermite form, with its zero rows.
pub fn sparse_hermite(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let part = context.timed("ordering", || Compacted::new(matrix, context))?;
    let context = &context.holding(4.0 * part.matrix.bytes());
    // Each row, and the columns of its block.
    let (blocks, mut rows, mut bytes) = (Blocks::connected(&part.matrix), Vec::new(), 0.0);
    for (block, [_, cols]) in blocks.iter() {
        for row in block_basis(&block, &context.holding(bytes))?.into_iter().filter(|row| !row.is_empty()) {
            bytes += 200.0 + row.bytes();
            rows.push((row, cols));
        }
    }
    context.record("sparse blocks");
    rows.sort_unstable_by_key(|(row, cols)| cols[row.cols()[0] as usize]);
    let count = rows.iter().map(|row| row.0.cols().len()).sum();
    context.holding(bytes).require(Storage::placed_bytes(matrix.shape(), count))?;
    let original = &part.cols;
    let entries = rows.into_iter().enumerate().flat_map(|(index, (row, cols))| {
        row.into_terms().map(move |(col, value)| (index, original[cols[col as usize] as usize], value))
    });
    Ok(Storage::placed(matrix.shape(), count, entries))
}

/// The Hermite form H of a matrix, and a unimodular U with U·A = H. Together they are the form of (A | I).
pub fn sparse_hermite_with_transform(matrix: &Storage, context: &Context<'_>) -> Result<[Storage; 2]> {
    let (rows, cols) = matrix.shape();
    let joined = matrix.beside(&Storage::identity(rows, context)?, context)?;
    let both = sparse_hermite(&joined, &context.holding(joined.bytes()))?;
    drop(joined);
    context.holding(both.bytes()).require(both.transposing_bytes())?;
    Ok([(0, cols), (cols, rows)].map(|(first, width)| {
        let entries = || both.nonzeros().filter(|entry| (first..first + width).contains(&entry.1));
        Storage::placed(
            (rows, width),
            entries().count(),
            entries().map(|(row, col, value)| (row, col - first, value)),
        )
    }))
}

/// The rows of the Hermite basis in their order, and perhaps some empty ones.
fn block_basis(block: &Csr, context: &Context<'_>) -> Result<Vec<SparseVector>> {
    context.require(2.0 * block.bytes() + 200.0 * block.nrows() as f64)?;
    let (entries, mut basis) = (block.values().len(), HermiteBasis::of_matrix(block, context)?);
    let insert = |basis: &mut HermiteBasis, terms: f64, context: &Context<'_>| {
        let terms = terms / INSERTION_HANDICAP.of(context);
        let is_done =
            terms >= 1.0 && context.timed("exact steps", || basis.advance(terms as u64, context))?;
        Ok(is_done.then(|| context.record("insertion of rows")).is_some())
    };
    let (mut limit, fixed_bytes) = (FIRST_LIMIT * entries as f64, basis.bytes());
    loop {
        if insert(&mut basis, limit, context)? {
            return Ok(basis.into_rows());
        }
        if basis.terms() > MOST_FILL * entries || limit > FIRST_LIMIT * (basis.bytes() - fixed_bytes) / 16.0 {
            break;
        }
        limit *= 2.0;
    }
    let beside = &context.holding(basis.bytes());
    let found = is_sparse_block(block, context).then(|| echelon(block, &|_| None, Goal::Kernel, beside));
    let Some(found) = found.transpose()?.flatten() else {
        drop(basis);
        return Ok(rows_of(&block.with_dense(context, hermite_basis)?));
    };
    let independent = block.columns(&found.pivot_cols);
    let order = context.timed("ordering", || triangular_order(&independent).0);
    let (independent, context) =
        (independent.columns(&order), &context.holding(found.bytes() + 2.0 * block.bytes()));
    let exact = unit_pivots(&independent, true, &context.holding(basis.bytes()))?;
    let context = &context.holding(exact.bytes());
    if is_sparse_block(&exact.core, context)
        && insert(&mut basis, limit + trial_terms(exact.core.shape(), context.costs()), context)?
    {
        return Ok(basis.into_rows());
    }
    drop(basis);
    let known = bounds::sparse_det_bits(independent.shape(), independent.nonzeros());
    let (lattice, _) =
        exact.core.with_dense(context, |core, context| full_rank_lattice(core, known, context))?;
    let basis = lattice_from_core(&lattice, &exact, &order, context)?;
    context.record("replayed steps");
    times_echelon(basis, found, context)
}

/// The rows of a dense matrix.
pub(super) fn rows_of(matrix: &DenseMatrix) -> Vec<SparseVector> {
    let row = |row| (0..matrix.ncols()).map(|col| (col as u32, matrix.get(row, col))).collect();
    (0..matrix.nrows()).map(row).collect()
}

/// The Hermite basis of independent columns. The `exact` steps had them in this `order`, and left this `lattice`.
fn lattice_from_core(
    lattice: &Lattice,
    exact: &Unimodular,
    order: &[u32],
    context: &Context<'_>,
) -> Result<Vec<SparseVector>> {
    let (width, bits) = (lattice.cols.len(), lattice.diagonal().map(|value| Entry::from(value).bits()).sum());
    let context = &context
        .reserving(3.0 * Lattice::bytes(lattice.rows.len(), width, bits) + 200.0 * order.len() as f64)?;
    let (relations, mut images) =
        (rows_of(&lattice.essential_block()), vec![SparseVector::default(); order.len()]);
    for (&col, image) in exact.lines[1].iter().zip(rows_of(&lattice.images())) {
        images[col as usize] = image;
    }
    let mut quotient = HermiteBasis::new(width, relations.clone(), context)?.finished(context)?;
    let reduced = |image| Ok(quotient.reduced(&image));
    context.timed("substitution", || exact.steps[1].replay(&mut images, width, reduced, context))?;
    let mut placed = vec![SparseVector::default(); order.len()];
    order.iter().zip(images).for_each(|(&col, image)| placed[col as usize] = image);
    solutions(placed, relations, context)
}

/// Rows on the pivots' columns, times the reduced echelon form.
fn times_echelon(
    rows: Vec<SparseVector>,
    found: SparseEchelon,
    context: &Context<'_>,
) -> Result<Vec<SparseVector>> {
    let context = &context.reserving(4.0 * found.bytes() + 100.0 * found.pivot_cols.len() as f64)?;
    let SparseEchelon { pivot_cols, free_cols, places, numerators, denominators } = found;
    let coefficients = Csr::new(places, pivot_cols.len(), numerators).transposed().vectors();
    let (mut sums, budget) = (Sums::new(free_cols.len()), context.budget());
    let mut bytes: f64 = rows.iter().map(SparseVector::bytes).sum();
    let product = |row: SparseVector| {
        row.terms().for_each(|(place, weight)| sums.add(&weight, &coefficients[place as usize]));
        let mut terms =
            Vec::from_iter(row.into_terms().map(|(place, value)| (pivot_cols[place as usize], value)));
        let free = sums.drain().map(|(free, sum)| (free as usize, sum));
        terms.extend(
            free.map(|(free, sum)| (free_cols[free], sum.div_exact(&denominators.get(free)).into_owned())),
        );
        terms.sort_by_key(|term| term.0);
        let row = SparseVector::from_iter(terms);
        bytes += row.bytes();
        budget.require(bytes).and(context.check()).map(|()| row)
    };
    rows.into_iter().map(product).collect()
}
