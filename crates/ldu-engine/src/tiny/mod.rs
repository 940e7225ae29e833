//! Matrices so small that they need neither primes nor arithmetic on big integers.
//!
//! Each function gives `None` for a matrix that another method does faster, or whose minors turn out to
//! be too long. No function takes more than [`MOST_BYTES`], or more than about a millisecond for one
//! matrix. A full rank is proved for entries of any length.

mod bareiss;
mod charpoly;
mod full_rank;
mod stack;
mod wide;

pub(crate) use bareiss::negate;

pub use charpoly::charpoly;
pub use stack::{dets, ranks};

use crate::{Echelon, Envelope, FactorIndex};
use bareiss::{Bareiss, Goal, MAX_LIMBS, MAX_LINES};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values};
use ldu_core::tuning::tiny::{DET_WORK, FACTOR_WORK, RANK_WORK, SOLVE_WORK};
use ldu_core::{PivotOrder, Quotients};
use std::borrow::Cow;
use std::sync::OnceLock;

/// Room for the largest matrix twice while it widens, or once beside its result.
pub const MOST_BYTES: u64 = (MAX_LINES * MAX_LINES * (3 * 8 * MAX_LIMBS + 64)) as u64;

/// Whether the minors are likely to fit, and the products of limbs to be fewer than about `most_work`.
#[inline]
fn suits((rows, cols): (usize, usize), bits: u64, most_work: u64) -> bool {
    if rows.max(cols) > MAX_LINES {
        return false;
    }
    let order = rows.min(cols).max(1) as u64;
    let limbs = (order * (bits + 1)) / 64 + 1;
    limbs <= MAX_LIMBS as u64 && (rows * cols) as u64 * order * limbs * limbs <= most_work
}

#[inline]
fn eliminate(bareiss: &mut Bareiss, matrix: &DenseMatrix, most_work: u64) -> Option<()> {
    let (shape, bits) = ((matrix.rows(), matrix.cols()), matrix.values().max_bits());
    suits(shape, bits, most_work).then_some(())?;
    match matrix.values().as_words() {
        Some(words) => bareiss.load_words(words, shape),
        None => bareiss.load(shape, bits as u32, |row, col| matrix.get(row, col)),
    }
    bareiss.eliminate(Goal::Factors)
}

/// The factors, as [`factor`](crate::factor) gives them.
pub fn factor(matrix: &DenseMatrix) -> Option<(Cow<'static, FactorIndex>, Values)> {
    /// Most matrices of one order have the same index, which takes longer to build than their factors.
    static DIAGONAL: [OnceLock<FactorIndex>; MAX_LINES + 1] = [const { OnceLock::new() }; MAX_LINES + 1];
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, FACTOR_WORK)?;
    let (rows, cols, rank) = (matrix.rows(), matrix.cols(), bareiss.rank);
    let mut values = Values::try_with_capacity(rank * (rows + cols - rank))?;
    for k in 0..rank {
        (k..cols).for_each(|col| bareiss.push_to(&mut values, k, col));
        (k + 1..rows).for_each(|row| bareiss.push_to(&mut values, row, k));
    }
    let origins = |side: usize, len| bareiss.lines[side][..len].iter().map(|&line| line.into()).collect();
    let index = || {
        let order = PivotOrder { rank, rows: origins(0, rows), cols: origins(1, cols) };
        FactorIndex::new(order, &Envelope::full((rows, cols), rank))
    };
    let is_diagonal =
        (rows, cols) == (rank, rank) && bareiss.lines.iter().all(|lines| lines[..rank].is_sorted());
    Some((
        if is_diagonal { Cow::Borrowed(DIAGONAL[rank].get_or_init(index)) } else { Cow::Owned(index()) },
        values,
    ))
}

/// The determinant of a square matrix.
pub fn det(matrix: &DenseMatrix) -> Option<Entry<'static>> {
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, DET_WORK).map(|()| signed_minor(bareiss, matrix.rows()))
}

/// The determinant of a matrix of this order that has been eliminated.
#[inline]
fn signed_minor(bareiss: &Bareiss, order: usize) -> Entry<'static> {
    match order.checked_sub(1) {
        None => 1.into(),
        Some(_) if bareiss.rank < order => 0.into(),
        Some(last) if bareiss.is_odd => bareiss.get(last, last).negated(None),
        Some(last) => bareiss.get(last, last),
    }
}

/// The rank.
pub fn rank(matrix: &DenseMatrix) -> Option<usize> {
    let (lines, order) = (matrix.rows().max(matrix.cols()), matrix.rows().min(matrix.cols()));
    // While the minors fit a word, Bareiss's elimination is as fast.
    if lines <= MAX_LINES
        && order as u64 * matrix.values().max_bits() > 64
        && full_rank::has_full_rank(matrix)
    {
        return Some(order);
    }
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, RANK_WORK).map(|()| bareiss.rank)
}

/// All columns as combinations of the earliest independent ones.
pub fn echelon(matrix: &DenseMatrix) -> Option<Echelon> {
    let bareiss = &mut Bareiss::default();
    eliminate(bareiss, matrix, SOLVE_WORK)?;
    // The pivots' rows span all rows, and their columns are the rank profile.
    let (rank, rows) = (bareiss.rank, bareiss.lines[0]);
    let mut cols: Vec<usize> = bareiss.lines[1][..matrix.cols()].iter().map(|&col| col.into()).collect();
    let (mut numerators, mut denominator) =
        (Values::try_with_capacity(rank * (cols.len() - rank))?, 1.into());
    if (1..cols.len()).contains(&rank) {
        let bits = matrix.values().max_bits() as u32;
        bareiss.load((rank, cols.len()), bits, |row, col| matrix.get(rows[row].into(), cols[col]));
        // No leading minor is zero in this order, so nothing moves.
        bareiss.eliminate(Goal::Solution)?;
        (rank..cols.len())
            .for_each(|col| (0..rank).for_each(|row| bareiss.push_to(&mut numerators, row, col)));
        denominator = bareiss.get(rank - 1, rank - 1).into();
    }
    let free_cols = cols.split_off(rank);
    Some(Echelon { pivot_cols: cols, free_cols, coefficients: Quotients { numerators, denominator } })
}

/// A⁻¹·B row by row, where B is `sides` or else the identity. It is also `None` unless A is nonsingular.
pub fn solve(matrix: &DenseMatrix, sides: Option<&DenseMatrix>) -> Option<Quotients> {
    let (order, bareiss) = (matrix.rows(), &mut Bareiss::default());
    let (count, side_bits) = sides.map_or((order, 1), |sides| (sides.cols(), sides.values().max_bits()));
    let (shape, bits) = ((order, order.checked_add(count)?), matrix.values().max_bits().max(side_bits));
    (order > 0 && order == matrix.cols() && suits(shape, bits, SOLVE_WORK)).then_some(())?;
    bareiss.load(shape, bits as u32, |row, col| match (col.checked_sub(order), sides) {
        (None, _) => matrix.get(row, col),
        (Some(side), Some(sides)) => sides.get(row, side),
        (Some(side), None) => (row == side).into(),
    });
    bareiss.eliminate(Goal::Solution).filter(|()| bareiss.rank == order)?;
    let mut places = [0; MAX_LINES];
    (0..order).for_each(|place| places[usize::from(bareiss.lines[1][place])] = place);
    let mut numerators = Values::try_with_capacity(order * count)?;
    for &place in &places[..order] {
        (order..shape.1).for_each(|col| bareiss.push_to(&mut numerators, place, col));
    }
    Some(Quotients { numerators, denominator: bareiss.get(order - 1, order - 1).into() })
}
