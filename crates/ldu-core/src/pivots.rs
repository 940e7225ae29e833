//! The order of pivots, and how it shows an unlucky prime.

use crate::matrix::Values;
use std::cmp::Ordering;

/// A row and a column.
pub type Position = (usize, usize);

/// The paper's block order 11, 21, 12, 22 at every scale: the highest bit in which two
/// positions differ decides, and a column's bit outranks a row's.
pub fn z_order(a: &Position, b: &Position) -> Ordering {
    if (a.0 ^ b.0).leading_zeros() < (a.1 ^ b.1).leading_zeros() { a.0.cmp(&b.0) } else { a.1.cmp(&b.1) }
}

/// Sorts the ones of a rank profile matrix into the order of elimination.
pub fn sorted(pivots: impl Iterator<Item = Position>) -> Vec<Position> {
    let mut pivots: Vec<_> = pivots.collect();
    pivots.sort_unstable_by(z_order);
    pivots
}

/// Whether one prime's pivots are nearer the truth than another's. A prime can only turn
/// a nonzero minor into zero, which delays or loses a pivot; so the true sequence is the
/// least, and a longer one beats its prefix.
pub fn beats(challenger: &[Position], holder: &[Position]) -> bool {
    let first_difference =
        challenger.iter().zip(holder).map(|(a, b)| z_order(a, b)).find(|order| order.is_ne());
    first_difference.map_or(challenger.len() > holder.len(), Ordering::is_lt)
}

/// All the indices below `len`.
pub fn all(len: usize) -> Vec<usize> {
    (0..len).collect()
}

/// `leading`, followed by the other indices below `len` in ascending order.
pub fn completed(leading: impl Iterator<Item = usize>, len: usize) -> Vec<usize> {
    let (mut order, mut taken): (Vec<usize>, _) = (leading.collect(), vec![false; len]);
    order.iter().for_each(|&index| taken[index] = true);
    order.reserve_exact(len - order.len());
    order.extend((0..len).filter(|&index| !taken[index]));
    order
}

/// The place of each index in a permutation.
pub fn inverted(permutation: &[usize]) -> Vec<usize> {
    let mut places = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(place, &index)| places[index] = place);
    places
}

/// Whether a permutation of `0..len` is odd.
pub fn is_odd(permutation: &[usize]) -> bool {
    let (mut rest, mut odd) = (permutation.to_vec(), false);
    for index in 0..rest.len() {
        while rest[index] != index {
            let target = rest[index];
            rest.swap(index, target);
            odd = !odd;
        }
    }
    odd
}

/// The orders of rows and columns that put the pivots on the diagonal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PivotOrder {
    /// The number of pivots.
    pub rank: usize,
    /// The pivots' rows in Z-order, then the other rows ascending.
    pub rows: Vec<usize>,
    /// The pivots' columns in Z-order, then the other columns ascending.
    pub cols: Vec<usize>,
}

impl PivotOrder {
    /// From pivots in Z-order.
    pub fn new(pivots: &[Position], (rows, cols): (usize, usize)) -> Self {
        PivotOrder {
            rank: pivots.len(),
            rows: completed(pivots.iter().map(|pivot| pivot.0), rows),
            cols: completed(pivots.iter().map(|pivot| pivot.1), cols),
        }
    }

    /// The pivots in Z-order.
    pub fn pivots(&self) -> Vec<Position> {
        self.rows.iter().copied().zip(self.cols.iter().copied()).take(self.rank).collect()
    }

    /// Whether the two permutations together change the sign of a determinant.
    pub fn is_odd(&self) -> bool {
        is_odd(&self.rows) != is_odd(&self.cols)
    }

    /// Whether no row or column moves.
    pub fn is_identity(&self) -> bool {
        self.rows.is_sorted() && self.cols.is_sorted()
    }

    /// Takes a block of order `order` whose rows stand for the leading columns here and
    /// whose columns for the leading rows, and puts it in its n×m matrix.
    pub fn place_inverse(&self, block: Values, order: usize) -> Values {
        let width = self.rows.len();
        if (order, order) == (width, self.cols.len()) && block.len() == order * order && self.is_identity() {
            return block;
        }
        block.scattered(self.cols.len() * width, |index| {
            self.cols[index / order] * width + self.rows[index % order]
        })
    }
}
