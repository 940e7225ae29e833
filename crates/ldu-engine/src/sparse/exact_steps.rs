//! Which sparse pivots to take in exact arithmetic, over the integers or modulo any number.

use super::interleaving::MARKOWITZ_HANDICAP;
use ldu_core::cost::Costs;
use ldu_core::{Context, Cutoff, Result};
use ldu_sparse::cost::{EXACT_TERM, SPARSE_TERM};
use ldu_sparse::{Csr, Exact, Markowitz, PatternPivots, Unimodular};

/// The handicap of pivots that are no units, against the methods on primes.
pub const EUCLID_HANDICAP: Cutoff = Cutoff::handicap("euclid_handicap");

/// A normal form of a dense core takes about as long as this many eliminations.
const CORE_IMAGES: f64 = 10.0;
/// A try that may save the work on a dense core gets this share of it.
const TRIAL_SHARE: f64 = 0.1;
/// A pivot that fills no more than this is taken however long the entries get.
const SLIGHT_FILL: u64 = 6;
/// Steps that only shorten the way are kept if they remove at least this share of the lines. Fewer save less than
/// the longer entries cost.
const LEAST_SHARE: f64 = 0.2;
/// A matrix counts as diagonally dominant if at least this share of its rows have a dominant entry.
const DOMINATED_SHARE: f64 = 0.9;
/// The pattern's pivots are the first choice while they leave entries of at most this many bits.
const SHORT_BITS: u64 = 31;

/// The terms that a try may take, if it would save a normal form of a dense matrix of this shape.
pub fn trial_terms((rows, cols): (usize, usize), costs: Costs) -> f64 {
    let order = rows.min(cols);
    TRIAL_SHARE
        * (costs.image((rows, cols), order, 1.0) + CORE_IMAGES * costs.image((order, order), order, 1.0))
        / SPARSE_TERM
}

/// Whether an entry is ±1.
pub fn has_units(matrix: &Csr) -> bool {
    matrix.values().pattern().iter().any(|word| word.abs() == 1)
}

/// Markowitz's elimination over the integers, which records the steps on the rows and the columns that are `wanted`.
pub fn start_exact(matrix: &Csr, wanted: [bool; 2], context: &Context<'_>) -> Result<Markowitz<Exact>> {
    let mut elimination = Markowitz::exact(matrix, wanted, context)?;
    elimination.most_long_fill = SLIGHT_FILL;
    Ok(elimination)
}

/// Goes on for up to `limit` terms in all, and returns whether it has ended.
pub fn advance_exact(elimination: &mut Markowitz<Exact>, limit: u64, context: &Context<'_>) -> Result<bool> {
    context.timed("exact steps", || elimination.advance(limit, EXACT_TERM, context))
}

/// The same elimination modulo the context's number, for `advance_units`.
pub fn start_units(matrix: &Csr, wanted: [bool; 2], context: &Context<'_>) -> Result<Markowitz<Exact>> {
    /// Pivots of ±1 keep the residues short, so they come first while they fill no more than this.
    const SHORT_FILL: u64 = 100;
    let mut elimination = Markowitz::exact(matrix, wanted, context)?;
    elimination.most_fill = SHORT_FILL;
    Ok(elimination)
}

/// `advance_exact` with any units as pivots.
pub fn advance_units(elimination: &mut Markowitz<Exact>, limit: u64, context: &Context<'_>) -> Result<bool> {
    /// The cost of a term with long residues.
    const LONG_TERM: f64 = 2000.0;
    let is_long = context.ring.modulus().is_some_and(|modulus| modulus.significant_bits() > 31);
    context.timed("exact steps", || {
        if elimination.most_fill != u64::MAX {
            if !elimination.advance(limit, 2.0 * SPARSE_TERM, context)? {
                return Ok(false);
            }
            elimination.most_fill = u64::MAX;
            elimination.take_any_unit();
        }
        elimination.advance(limit, if is_long { LONG_TERM } else { 2.0 * SPARSE_TERM }, context)
    })
}

/// Takes the pivots up to this fill. `None` if they are few.
fn if_many(
    mut elimination: Markowitz<Exact>,
    most_fill: u64,
    context: &Context<'_>,
) -> Result<Option<Unimodular>> {
    let (rows, cols) = elimination.core_shape();
    elimination.most_fill = most_fill;
    advance_exact(&mut elimination, u64::MAX, context)?;
    let are_many = elimination.rank() as f64 >= LEAST_SHARE * rows.min(cols) as f64;
    Ok(are_many.then(|| elimination.finish()).inspect(|_| context.record("exact steps")))
}

/// The pivots that hardly fill, if they are many. They finish a path or a tree.
pub fn slight_pivots(matrix: &Csr, context: &Context<'_>) -> Result<Option<Unimodular>> {
    // With three entries in a row and four in a column, a pivot fills six places.
    let has_short_line = || {
        [matrix.pattern(), &matrix.column_pattern()]
            .iter()
            .any(|lines| lines.iter().any(|line| line.len() <= 3))
    };
    if !has_units(matrix) || !has_short_line() {
        return Ok(None);
    }
    if_many(start_exact(matrix, [false; 2], context)?, SLIGHT_FILL, context)
}

/// The pivots that shorten the way to a determinant by primes, if they are many. Entries stay within a word.
pub fn det_pivots(matrix: &Csr, context: &Context<'_>) -> Result<Option<Unimodular>> {
    let Some(words) = matrix.values().as_words().filter(|_| has_units(matrix)) else { return Ok(None) };
    // Hadamard's bound is nearly sharp for such a matrix, and its best pivots are the dominant entries. Beyond the
    // ends of paths, other pivots would only make more fill and a worse bound.
    let dominated = (0..matrix.nrows()).filter(|&row| is_dominated(&words[matrix.pattern().span(row)]));
    let is_dominant = dominated.count() as f64 >= DOMINATED_SHARE * matrix.nrows() as f64;
    if_many(Markowitz::exact(matrix, [false; 2], context)?, if is_dominant { 2 } else { u64::MAX }, context)
}

/// Whether one entry is as large as the others together.
fn is_dominated(row: &[i64]) -> bool {
    let magnitudes = row.iter().map(|word| u128::from(word.unsigned_abs()));
    magnitudes.clone().max().is_some_and(|largest| 2 * largest >= magnitudes.sum::<u128>())
}

/// As many pivots as can be found, in a matrix whose columns are in their triangular order. The steps on the columns
/// are recorded if they are `wanted`.
///
/// Markowitz's search keeps the entries short, but uses the units up. The pattern's pivots leave a narrower core with
/// longer entries: for a grid, about as many columns as one side has vertices.
pub fn unit_pivots(matrix: &Csr, wanted: bool, context: &Context<'_>) -> Result<Unimodular> {
    context.record("exact steps");
    let (pattern, mut markowitz) =
        (PatternPivots::new(matrix), start_exact(matrix, [false, wanted], context)?);
    let (width, pivots) = (pattern.core_cols.len(), matrix.ncols() - pattern.core_cols.len());
    // The pattern's pivots cost up to `width` terms for each entry.
    let terms = TRIAL_SHARE * matrix.values().len() as f64 * width as f64
        + trial_terms((matrix.nrows() - pivots, width), context.costs());
    let has_ended = advance_exact(&mut markowitz, (terms / MARKOWITZ_HANDICAP.of(context)) as u64, context)?;
    let by_pattern = |bits, held| context.timed("exact steps", || pattern.take(bits, &context.holding(held)));
    if (!has_ended || markowitz.rank() < pivots)
        && let Some(found) = by_pattern(SHORT_BITS, markowitz.bytes())?
    {
        return Ok(found);
    }
    advance_exact(&mut markowitz, u64::MAX, context)?;
    if 3 * width >= 2 * markowitz.core_shape().1 {
        return Ok(markowitz.finish());
    }
    drop(markowitz);
    Ok(by_pattern(u64::MAX, 0.0)?.expect("there is no limit"))
}

/// Takes all pivots, of any size, unless that takes more than a few terms for each of the `entries` and the `spare` ones.
pub fn all_pivots(
    mut elimination: Markowitz<Exact>,
    entries: usize,
    spare: f64,
    context: &Context<'_>,
) -> Result<Option<Unimodular>> {
    const TERMS_PER_ENTRY: f64 = 64.0;
    let terms = (TERMS_PER_ENTRY * entries as f64 + spare) / EUCLID_HANDICAP.of(context);
    let is_done = context.timed("exact steps", || elimination.diagonalize(terms as u64, context))?;
    Ok(is_done.then(|| elimination.finish()).inspect(|_| context.record("Euclid's steps")))
}
