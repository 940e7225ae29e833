//! The product term by term, a row at a time (Gustavson, 1978). Zeros cost nothing.

use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Storage, Values};
use ldu_core::products::ProductSum;
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use ldu_sparse::{Compacted, Sums};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// The handicap of this method.
pub const TERMS_HANDICAP: Cutoff = Cutoff::handicap("terms_handicap");

/// The cost of `terms` products of integers with these numbers of words.
///
/// Two single words cost 2·`LIMB`. Otherwise, with s words in the shorter factor and l in the longer, a product
/// costs `CALL` + `LIMB`·l·min(s, √(`KARATSUBA`·s)): GMP's call, and the schoolbook method or a faster one.
pub fn cost(terms: f64, (left, right): (f64, f64), context: &Context<'_>) -> f64 {
    const CALL: f64 = 150.0;
    const LIMB: f64 = 8.0;
    const KARATSUBA: f64 = 30.0;
    let (short, long) = (left.min(right), left.max(right));
    let term =
        if long <= 1.0 { 2.0 * LIMB } else { CALL + LIMB * long * short.min((KARATSUBA * short).sqrt()) };
    TERMS_HANDICAP.of(context) * terms * term
}

/// Deals the rows to the threads. `work` reports each row's bytes to its second argument, which may fail.
fn by_rows<T: Send>(
    rows: usize,
    context: &Context<'_>,
    work: impl Fn(Range<usize>, &dyn Fn(f64) -> Result<()>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    const RUNS_PER_THREAD: usize = 4;
    let run = rows.div_ceil(if context.threads == 1 { 1 } else { RUNS_PER_THREAD * context.threads }).max(1);
    let (budget, total, done) = (context.budget(), AtomicU64::new(0), AtomicUsize::new(0));
    let account = |bytes: f64| {
        context.report("product", done.fetch_add(1, Relaxed) + 1, rows);
        budget.require(total.fetch_add(bytes as u64, Relaxed) as f64 + bytes).and(context.check())
    };
    context.map((0..rows).step_by(run).collect(), |first| work(first..rows.min(first + run), &account))
}

/// What GMP takes for the longest term.
fn scratch(a: &Values, b: &Values) -> f64 {
    scratch_bytes(a.max_bits() + b.max_bits())
}

pub fn dense_multiply(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    let words = 24.0 * a.nrows() as f64 * b.ncols() as f64
        + (context.threads * size_of::<ProductSum>()) as f64 * b.ncols() as f64;
    // A row is counted once it is finished. It takes at most this.
    let row = b.values().long_bytes() as f64 + b.ncols() as f64 * integer_bytes(a.values().max_bits());
    context.require(words + context.threads as f64 * (row + scratch(a.values(), b.values())))?;
    let parts = by_rows(a.nrows() * b.ncols().min(1), &context.holding(words), |rows, account| {
        let (mut sums, mut values) = (vec![ProductSum::default(); b.ncols()], Values::default());
        for row in rows {
            for inner in (0..a.ncols()).filter(|&inner| a.row_pattern(row)[inner] != 0) {
                let factor = a.get(row, inner);
                sums.iter_mut().enumerate().for_each(|(col, sum)| sum.add(&factor, &b.get(inner, col)));
                context.check()?;
            }
            let before = values.long_bytes();
            sums.iter_mut().for_each(|sum| values.push(sum.take()));
            account(2.0 * (values.long_bytes() - before) as f64)?;
        }
        Ok(values)
    })?;
    Ok(DenseMatrix::new(a.nrows(), b.ncols(), Values::concat(parts)))
}

pub fn multiply(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    /// A position and a word in lists that double, and again where they are joined.
    const ENTRY_BYTES: f64 = 64.0;
    if let (Storage::Dense(a), Storage::Dense(b)) = (a, b) {
        return dense_multiply(a, b, context).map(Storage::Dense);
    }
    let left = Compacted::new(a, context)?;
    let right = Compacted::new(b, &context.holding(left.matrix.bytes()))?;
    let inner: Vec<Option<usize>> = left.cols.iter().map(|col| right.rows.binary_search(col).ok()).collect();
    let sums_bytes = context.threads as f64 * Sums::BYTES * right.cols.len() as f64;
    let context = &context.holding(2.0 * (left.matrix.bytes() + right.matrix.bytes()) + sums_bytes);
    context.require(context.threads as f64 * scratch(a.values(), b.values()))?;
    let parts = by_rows(left.rows.len(), context, |rows, account| {
        let (mut sums, mut positions, mut values) =
            (Sums::new(right.cols.len()), Vec::new(), Values::default());
        for row in rows {
            for (inner, factor) in
                left.matrix.row(row).filter_map(|(col, factor)| Some((inner[col]?, factor)))
            {
                right.matrix.row(inner).for_each(|(col, value)| sums.add_term(col as u32, &factor, &value));
            }
            let mut bytes = 0.0;
            for (col, value) in sums.drain().filter(|sum| !sum.1.is_zero()) {
                bytes += ENTRY_BYTES + integer_bytes(value.bits());
                positions.push((left.rows[row], right.cols[col as usize]));
                values.push(value);
            }
            account(bytes)?;
        }
        Ok((positions, values))
    })?;
    let (positions, values): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    Ok(Storage::Sparse(SparseMatrix::new(
        a.shape().0,
        b.shape().1,
        positions.concat(),
        Values::concat(values),
    )))
}
