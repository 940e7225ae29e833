//! The answers for one tiny matrix, by Bareiss's elimination in a few limbs.

use super::bareiss::{Bareiss, Goal, MAX_LIMBS, MAX_LINES, MAX_WORDS};
use super::full_rank;
use crate::results::{Echelon, Envelope, FactorIndex, Factorization, pivot_bits};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values};
use ldu_core::{PivotOrder, Quotients};
use std::borrow::Cow;
use std::sync::OnceLock;

// The work of an elimination is rows × columns × order × limbs². Up to these amounts it beats the primes. To
// measure again: `ldu-bench det dense:12:12:8`, without and with `method=multimodular`.
const FACTOR_WORK: u64 = 1_500_000;
const SOLVE_WORK: u64 = 300_000;
pub const DET_WORK: u64 = 50_000;
/// It is the lowest, since by primes a rank mostly takes a single elimination.
pub const RANK_WORK: u64 = 25_000;

/// Room for the largest matrix twice while it widens, or once beside its result.
pub const MOST_BYTES: u64 = (3 * 8 * MAX_WORDS + 64 * MAX_LINES * MAX_LINES) as u64;

/// Whether the minors are likely to fit, and the products of limbs to be fewer than about `most_work`.
#[inline]
pub fn suits((rows, cols): (usize, usize), bits: u64, most_work: u64) -> bool {
    if rows.max(cols) > MAX_LINES {
        return false;
    }
    let order = rows.min(cols).max(1) as u64;
    let limbs = (order * (bits + 1)) / 64 + 1;
    // Each prime has a cost of its own, so longer minors may take more work. But GMP is faster in the first steps,
    // whose divisors are short.
    limbs <= (MAX_LIMBS as u64).min(2 * order + 1).max(12)
        && (rows * cols) as u64 * order * limbs * limbs.min(12) <= most_work
}

/// `suits`, for a matrix whose few long entries may leave the minors far shorter than their length suggests.
#[inline]
fn suits_entries<'a>(
    shape: (usize, usize),
    bits: u64,
    most_work: u64,
    entry: impl Fn(usize, usize) -> Entry<'a>,
) -> bool {
    /// All entries are as wide as the longest, so GMP is faster if that has more bits, or the minors more limbs.
    const UNEVEN_BITS: u64 = 128;
    const UNEVEN_LIMBS: u64 = 12;
    // The minors are then long from the first step on, which triples the work.
    let fits = |limbs| {
        limbs <= UNEVEN_LIMBS
            && 3 * (shape.0 * shape.1 * shape.0.min(shape.1)) as u64 * limbs * limbs <= most_work
    };
    suits(shape, bits, most_work)
        || shape.0.max(shape.1) <= MAX_LINES
            && bits <= UNEVEN_BITS
            && fits(bits / 32 + 1)
            && fits((pivot_bits(shape, entry).iter().sum::<u64>() + bits) / 64 + 1)
}

#[inline]
fn eliminate(bareiss: &mut Bareiss, matrix: &DenseMatrix, goal: Goal, most_work: u64) -> Option<()> {
    let (shape, bits) = ((matrix.nrows(), matrix.ncols()), matrix.values().max_bits());
    suits_entries(shape, bits, most_work, |row, col| matrix.get(row, col)).then_some(())?;
    match matrix.values().as_words() {
        Some(words) => bareiss.load_words(words, shape),
        None => bareiss.load(shape, bits as u32, |row, col| matrix.get(row, col)),
    }
    bareiss.eliminate(goal)
}

/// The factors.
pub fn factor(matrix: &DenseMatrix) -> Option<Factorization> {
    /// Most matrices of one order have the same index, which takes longer to build than their factors.
    static DIAGONAL: [OnceLock<FactorIndex>; MAX_LINES + 1] = [const { OnceLock::new() }; MAX_LINES + 1];
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, Goal::Factors, FACTOR_WORK)?;
    let (rows, cols, rank) = (matrix.nrows(), matrix.ncols(), bareiss.rank);
    let mut values = Values::try_with_capacity(rank * (rows + cols - rank))?;
    for k in 0..rank {
        (k..cols).for_each(|col| bareiss.push_to(&mut values, k, col));
        (k + 1..rows).for_each(|row| bareiss.push_to(&mut values, row, k));
    }
    let origins = |axis: usize, len| bareiss.lines[axis][..len].iter().map(|&line| line.into()).collect();
    let index = || {
        let order = PivotOrder { rank, rows: origins(0, rows), cols: origins(1, cols) };
        FactorIndex::new(order, &Envelope::full((rows, cols), rank))
    };
    let is_diagonal =
        (rows, cols) == (rank, rank) && bareiss.lines.iter().all(|lines| lines[..rank].is_sorted());
    let index =
        if is_diagonal { Cow::Borrowed(DIAGONAL[rank].get_or_init(index)) } else { Cow::Owned(index()) };
    Some(Factorization { index, values })
}

/// The determinant of a square matrix.
pub fn det(matrix: &DenseMatrix) -> Option<Entry<'static>> {
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, Goal::Factors, DET_WORK).map(|()| signed_minor(bareiss, matrix.nrows()))
}

/// The determinant of a matrix of this order that has been eliminated.
#[inline]
pub fn signed_minor(bareiss: &Bareiss, order: usize) -> Entry<'static> {
    match order.checked_sub(1) {
        None => 1.into(),
        Some(_) if bareiss.rank < order => 0.into(),
        Some(last) if bareiss.is_odd => bareiss.get(last, last).negated(),
        Some(last) => bareiss.get(last, last),
    }
}

/// The rank.
pub fn rank(matrix: &DenseMatrix) -> Option<usize> {
    let (lines, order) = (matrix.nrows().max(matrix.ncols()), matrix.nrows().min(matrix.ncols()));
    // While the minors fit a word, Bareiss's elimination is as fast.
    if lines <= MAX_LINES
        && order as u64 * matrix.values().max_bits() > 64
        && full_rank::has_full_rank(matrix)
    {
        return Some(order);
    }
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, Goal::Factors, RANK_WORK).map(|()| bareiss.rank)
}

/// All columns as combinations of the earliest independent ones.
pub fn echelon(matrix: &DenseMatrix) -> Option<Echelon> {
    let (bareiss, (rows, cols)) = (&mut Bareiss::default(), (matrix.nrows(), matrix.ncols()));
    let origins =
        |bareiss: &Bareiss| Vec::from_iter(bareiss.lines[1][..cols].iter().map(|&col| usize::from(col)));
    // The leading square of a wide matrix is mostly nonsingular, and one elimination then serves.
    let is_wide = (1..cols).contains(&rows);
    if is_wide {
        eliminate(bareiss, matrix, Goal::Solution, SOLVE_WORK)?;
    }
    let mut pivot_cols;
    if is_wide && bareiss.rank == rows {
        pivot_cols = origins(bareiss);
    } else {
        eliminate(bareiss, matrix, Goal::Factors, SOLVE_WORK)?;
        // The pivots' rows span all rows, and their columns are the rank profile.
        let (rank, pivot_rows, bits) = (bareiss.rank, bareiss.lines[0], matrix.values().max_bits() as u32);
        pivot_cols = origins(bareiss);
        if (1..cols).contains(&rank) {
            bareiss.load((rank, cols), bits, |row, col| matrix.get(pivot_rows[row].into(), pivot_cols[col]));
            // No leading minor is zero in this order, so nothing moves.
            bareiss.eliminate(Goal::Solution)?;
        }
    }
    let rank = bareiss.rank;
    let mut numerators = Values::try_with_capacity(rank * (cols - rank))?;
    (rank..cols).for_each(|col| (0..rank).for_each(|row| bareiss.push_to(&mut numerators, row, col)));
    let denominator = if numerators.is_empty() { 1.into() } else { bareiss.get(rank - 1, rank - 1).into() };
    let free_cols = pivot_cols.split_off(rank);
    Some(Echelon { pivot_cols, free_cols, coefficients: Quotients { numerators, denominator } })
}

/// A⁻¹·B row by row, where B is `rhs` or else the identity. It is also `None` unless A is nonsingular.
pub fn solve(matrix: &DenseMatrix, rhs: Option<&DenseMatrix>) -> Option<Quotients> {
    let (order, bareiss) = (matrix.nrows(), &mut Bareiss::default());
    let (count, rhs_bits) = rhs.map_or((order, 1), |rhs| (rhs.ncols(), rhs.values().max_bits()));
    let (shape, bits) = ((order, order.checked_add(count)?), matrix.values().max_bits().max(rhs_bits));
    let entry = |row, col: usize| match (col.checked_sub(order), rhs) {
        (None, _) => matrix.get(row, col),
        (Some(rhs_col), Some(rhs)) => rhs.get(row, rhs_col),
        (Some(rhs_col), None) => (row == rhs_col).into(),
    };
    (order > 0 && order == matrix.ncols() && suits_entries(shape, bits, SOLVE_WORK, entry)).then_some(())?;
    bareiss.load(shape, bits as u32, entry);
    bareiss.eliminate(Goal::Solution).filter(|()| bareiss.rank == order)?;
    let mut places = [0; MAX_LINES];
    (0..order).for_each(|place| places[usize::from(bareiss.lines[1][place])] = place);
    let mut numerators = Values::try_with_capacity(order * count)?;
    for &place in &places[..order] {
        (order..shape.1).for_each(|col| bareiss.push_to(&mut numerators, place, col));
    }
    Some(Quotients { numerators, denominator: bareiss.get(order - 1, order - 1).into() })
}
