//! The shape, modulus and pivots of saved factors, once they are known to be well formed.

use super::field::Field;
use super::run::Run;
use super::{Factor, SavedFactors, invalid, place};
use crate::modulus::Modulus;
use crate::{Entry, Integer, Matrix, Pivot, Result};

pub struct Claim<'a> {
    pub a: &'a Matrix,
    pub saved: &'a dyn SavedFactors,
    pub pivots: &'a [Pivot],
    /// The prime of the factors, if any.
    pub prime: Option<Integer>,
    /// The field of that prime, if it is below 2⁶³.
    pub field: Option<Field>,
    pub has_inverses: bool,
    /// max(m, n).
    pub order: usize,
    /// For each row below `order`, the number of its pivot.
    pub pivot_in_row: Vec<Option<usize>>,
    /// The same for columns.
    pub pivot_in_col: Vec<Option<usize>>,
}

impl<'a> Claim<'a> {
    pub fn new(a: &'a Matrix, saved: &'a dyn SavedFactors, run: &Run) -> Result<Self> {
        let (rows, cols) = (saved.nrows(), saved.ncols());
        if (rows, cols) != (a.nrows(), a.ncols()) {
            let shape = format!("{}×{}", a.nrows(), a.ncols());
            return invalid(format!("they belong to a {rows}×{cols} matrix, but this one is {shape}"));
        }
        let prime = checked_modulus(saved.modulus(), run.modulus.as_ref())?;
        let order = rows.max(cols);
        run.require(Self::bytes_for(order))?;
        let mut claim = Claim {
            a,
            saved,
            pivots: saved.pivots(),
            field: prime.as_ref().and_then(Integer::to_u64).and_then(Field::new),
            prime,
            has_inverses: saved.has_inverse_factors(),
            order,
            pivot_in_row: vec![None; order],
            pivot_in_col: vec![None; order],
        };
        for (k, pivot) in claim.pivots.iter().enumerate() {
            if let Some(fault) = claim.fault_of_pivot(k) {
                return invalid(format!("pivot {} at {} {fault}", k + 1, place(pivot.row, pivot.col)));
            }
            claim.pivot_in_row[pivot.row] = Some(k);
            claim.pivot_in_col[pivot.col] = Some(k);
        }
        Ok(claim)
    }

    /// The memory that a claim of this order holds.
    pub fn bytes_for(order: usize) -> f64 {
        order as f64 * (2 * size_of::<Option<usize>>()) as f64
    }

    pub fn order_of(&self, factor: Factor) -> usize {
        match factor {
            Factor::L => self.a.nrows(),
            Factor::U => self.a.ncols(),
            Factor::M | Factor::W => self.order,
        }
    }

    /// Whether a value lies in `0..prime`, if there is a prime.
    #[inline]
    pub fn is_residue(&self, value: &Entry<'_>) -> bool {
        self.prime.as_ref().is_none_or(|prime| match value.to_i64() {
            Some(word) => word >= 0 && *prime > word,
            None => value.as_integer().is_positive() && *value.as_integer() < *prime,
        })
    }

    /// The prime, if the other checks have no field for it.
    pub fn long_prime(&self) -> Option<&Integer> {
        self.prime.as_ref().filter(|_| self.field.is_none())
    }

    /// The positions of D̄: each row without a pivot, with such a column.
    pub fn free_pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let free_rows = (0..self.order).filter(|&i| self.pivot_in_row[i].is_none());
        free_rows.zip((0..self.order).filter(|&j| self.pivot_in_col[j].is_none()))
    }

    fn fault_of_pivot(&self, k: usize) -> Option<&'static str> {
        let pivot = &self.pivots[k];
        if pivot.row >= self.a.nrows() || pivot.col >= self.a.ncols() {
            Some("lies outside the matrix")
        } else if self.pivot_in_row[pivot.row].or(self.pivot_in_col[pivot.col]).is_some() {
            Some("shares a row or a column with an earlier one")
        } else if k > 0 && z_key(pivot) < z_key(&self.pivots[k - 1]) {
            Some("is out of Z-order")
        } else if pivot.minor.is_zero() {
            Some("has the minor 0")
        } else if !self.is_residue(&(&pivot.minor).into()) {
            Some("has a minor that is negative or not below the modulus")
        } else {
            None
        }
    }
}

fn checked_modulus(saved: Option<Integer>, asked: Option<&Integer>) -> Result<Option<Integer>> {
    match (saved, asked) {
        (None, None) => Ok(None),
        (None, Some(asked)) => invalid(format!("they are over the integers, not modulo {asked}")),
        (Some(saved), Some(asked)) if saved != *asked => {
            invalid(format!("they are modulo {saved}, not modulo {asked}"))
        }
        (Some(saved), _) => match Modulus::from(&saved).require_prime() {
            Ok(()) => Ok(Some(saved)),
            Err(_) => invalid(format!("their modulus {saved} is not a prime")),
        },
    }
}

/// The bits of row and column interleaved, the column's the higher.
fn z_key(pivot: &Pivot) -> u128 {
    let spread = |index: usize| (0..usize::BITS).map(|b| (index as u128 >> b & 1) << (2 * b)).sum::<u128>();
    spread(pivot.row) | spread(pivot.col) << 1
}
