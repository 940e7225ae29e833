//! The dense methods modulo 2, on one bit for each entry.

use crate::results::{Envelope, FactorIndex, Factorization};
use ldu_core::cost::elimination_products;
use ldu_core::matrix::{PackedMatrix, Storage, Values, residue};
use ldu_core::pivots::{completed, sorted};
use ldu_core::{Context, PivotOrder, Position, Result};
use ldu_field::{BitElimination, BitMatrix, Exec};
use std::borrow::Cow;

/// The residues of a matrix.
pub fn of<'a>(matrix: &'a Storage, context: &Context<'_>) -> Result<Cow<'a, BitMatrix>> {
    let (rows, cols) = matrix.shape();
    if let Storage::Packed(packed) = matrix {
        return Ok(Cow::Borrowed(packed.bits()));
    }
    context.require(BitMatrix::bytes(rows, cols))?;
    Ok(Cow::Owned(context.timed("reduction", || match (matrix, matrix.values().as_words()) {
        (Storage::Dense(_), Some(words)) => {
            let mut bits = BitMatrix::zeros(rows, cols);
            words.chunks(cols.max(1)).enumerate().for_each(|(row, words)| bits.set_parities(row, words));
            bits
        }
        _ => {
            let mut bits = BitMatrix::zeros(rows, cols);
            matrix
                .nonzeros()
                .filter(|entry| residue(&entry.2, 2) == 1)
                .for_each(|(row, col, _)| bits.flip(row, col));
            bits
        }
    })))
}

/// Runs `work`, and reports its progress through this many products of bits.
fn tracked<R>(
    stage: &'static str,
    products: f64,
    context: &Context<'_>,
    work: impl FnOnce(&Exec<'_>) -> R,
) -> Result<R> {
    let result = context.timed(stage, || context.tracked(stage, products / BitMatrix::PER_PRODUCT, work));
    context.record("Four Russians");
    context.check().map(|()| result)
}

fn eliminated(
    matrix: Cow<'_, BitMatrix>,
    keeps_turns: bool,
    context: &Context<'_>,
) -> Result<BitElimination> {
    let shape @ (rows, cols) = matrix.shape();
    let copies = if keeps_turns { BitMatrix::bytes(rows, cols) } else { 0.0 };
    context.require(BitElimination::bytes(rows, cols, context.threads) + copies + 16.0 * cols as f64)?;
    context.count_primes(1);
    let products = elimination_products(shape, rows.min(cols));
    tracked("elimination", products, context, |exec| {
        BitElimination::new(matrix.into_owned(), cols, keeps_turns, context.kernel, exec)
    })
}

/// The ones of the rank profile matrix, by row.
pub fn pivots(matrix: &Storage, context: &Context<'_>) -> Result<Vec<Position>> {
    Ok(eliminated(of(matrix, context)?, false, context)?.pivots)
}

/// The pivots by column, the columns without one from `first` on, and a matrix in which each pivot's row is that of the
/// reduced echelon form on those.
fn echelon(
    matrix: &Storage,
    first: usize,
    context: &Context<'_>,
) -> Result<(Vec<Position>, Vec<usize>, BitMatrix)> {
    let ((rows, cols), mut found) = (matrix.shape(), eliminated(of(matrix, context)?, false, context)?);
    let rank = found.pivots.len();
    let mut free = completed(found.pivots.iter().map(|pivot| pivot.1), cols).split_off(rank);
    free.retain(|&col| col >= first);
    context.require(
        BitElimination::bytes(rows, cols, context.threads)
            + BitMatrix::bytes(rank, free.len())
            + 40.0 * cols as f64,
    )?;
    let products = (rank as f64).powi(2) * free.len() as f64 / 2.0;
    tracked("substitution", products, context, |exec| found.reduce(&free, exec))?;
    found.pivots.sort_unstable_by_key(|pivot| pivot.1);
    Ok((found.pivots, free, found.matrix))
}

/// The reduced row echelon form.
pub fn rref(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let (shape @ (rows, cols), (pivots, free, mut reduced)) = (matrix.shape(), echelon(matrix, 0, context)?);
    context.require(2.0 * BitMatrix::bytes(rows, cols) + stored_bytes(shape))?;
    reduced.keep_columns(&free);
    let mut form = BitMatrix::zeros(rows, cols);
    for (place, &(row, col)) in pivots.iter().enumerate() {
        form.copy_row(place, (&reduced, row));
        form.flip(place, col);
    }
    drop(reduced);
    Ok(Storage::of_bits(form))
}

/// The kernel vector of each column without a pivot from `first` on, one to a row.
pub fn kernel(matrix: &Storage, first: usize, context: &Context<'_>) -> Result<Storage> {
    let (cols, (pivots, free, reduced)) = (matrix.shape().1, echelon(matrix, first, context)?);
    let coefficients = reduced.select(pivots.iter().map(|pivot| pivot.0), &free);
    drop(reduced);
    let bytes = 2.0 * BitMatrix::bytes(cols, free.len()) + stored_bytes((free.len(), cols));
    context.require(bytes)?;
    let mut columns = BitMatrix::zeros(cols, free.len());
    pivots.iter().enumerate().for_each(|(place, pivot)| columns.copy_row(pivot.1, (&coefficients, place)));
    free.iter().enumerate().for_each(|(place, &col)| columns.flip(col, place));
    drop(coefficients);
    Ok(Storage::of_bits(columns.transposed()))
}

/// The most that a result of this shape takes.
fn stored_bytes(shape @ (rows, cols): (usize, usize)) -> f64 {
    BitMatrix::bytes(rows, cols)
        + if PackedMatrix::suits(shape) { 0.0 } else { 14.0 * rows as f64 * cols as f64 }
}

/// The factors of a matrix of any shape and rank. Every minor is 1, so a pivot's row at its turn is its row of U. L comes
/// from the transpose in the same way.
pub fn factor(matrix: &Storage, context: &Context<'_>) -> Result<Factorization> {
    let (shape @ (height, width), bits) = (matrix.shape(), of(matrix, context)?);
    let context =
        &context.reserving(BitMatrix::bytes(height, width) + 40.0 * (height as f64 + width as f64))?;
    let order =
        PivotOrder::new(&sorted(eliminated(Cow::Borrowed(&bits), false, context)?.pivots.into_iter()), shape);
    let (PivotOrder { rank, rows, cols }, envelope) = (&order, Envelope::full(shape, order.rank));
    let len = rank * (height + width - rank);
    let turns =
        BitMatrix::bytes(*rank, width) + BitMatrix::bytes(*rank, height) + BitMatrix::bytes(height, *rank);
    let context = &context.reserving(8.0 * len as f64 + turns)?;
    let upper =
        eliminated(Cow::Owned(bits.select(rows[..*rank].iter().copied(), cols)), true, context)?.turns;
    let lower = eliminated(
        Cow::Owned(bits.select(rows.iter().copied(), &cols[..*rank]).transposed()),
        true,
        context,
    )?
    .turns;
    let (mut values, mut start) = (Values::zeros(len), 0);
    for k in 0..*rank {
        context.check()?;
        for (turns, first, end) in [(&upper, k, width), (&lower, k + 1, height)] {
            let ones = turns.iter().flat_map(|turns| turns.ones(k)).filter(|&place| place >= first);
            ones.for_each(|place| values.set(start + place - first, 1.into()));
            start += end - first;
        }
    }
    Ok(Factorization::new(FactorIndex::new(order, &envelope), values))
}

/// The product.
pub fn multiply(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    let ((rows, inner), cols) = (a.shape(), b.shape().1);
    let copies = BitElimination::bytes(rows, inner, context.threads) + BitMatrix::bytes(inner, cols);
    context.require(copies + stored_bytes((rows, cols)))?;
    let (a, b, products) = (of(a, context)?, of(b, context)?, rows as f64 * inner as f64 * cols as f64);
    tracked("product", products, context, |exec| a.times(&b, context.kernel, exec)).map(Storage::of_bits)
}

/// (A | B).
pub fn beside(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    let ((rows, cols), more) = (a.shape(), b.shape().1);
    context.require(BitMatrix::bytes(rows, more) + stored_bytes((rows, cols.saturating_add(more))))?;
    Ok(Storage::of_bits(of(a, context)?.into_owned().beside(&*of(b, context)?)))
}
