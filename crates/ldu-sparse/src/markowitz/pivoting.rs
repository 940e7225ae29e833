//! What Markowitz's elimination asks of its numbers.

use super::Pivot;
use crate::Lists;
use crate::scalars::{Scalars, Term};
use ldu_field::Field;

/// Arithmetic on words, of which 0 is itself. A word may stand for a longer number, which then belongs to the one
/// place that holds the word.
pub trait Pivoting {
    /// Whether every nonzero value is a unit.
    const IS_FIELD: bool;

    /// Whether a nonzero value can be a pivot.
    fn is_unit(&self, value: u64) -> bool;
    /// Divides a row by a unit, in place.
    fn divide(&mut self, row: &mut [Term], unit: u64);
    /// A value made ready to multiply others. It stays with its owner.
    fn multiplier(&self, value: u64) -> u64;
    /// `sum − multiplier·value`, which takes the place of `sum`.
    fn subtract_product(&mut self, sum: u64, multiplier: u64, value: u64) -> u64;
    /// Takes over a pivot, the other entries of its column with their rows as `col`, and its divided row.
    fn finish_step(&mut self, pivot: Pivot, column: Vec<Term>, row: Vec<Term>);
    /// Roughly the bytes held.
    fn bytes(&self) -> f64;

    /// Whether a step with this row could make entries that are too long.
    fn outgrows(&self, _row: &[Term]) -> bool {
        false
    }

    /// The work on long numbers so far, in terms.
    fn work(&self) -> u64 {
        0
    }
}

/// Plain residues modulo a word prime, and the triangular factors so far.
pub struct Residues {
    pub(crate) field: Field,
    pub(crate) pivots: Vec<Pivot>,
    /// For each pivot the other entries of its column, with their rows as `col`.
    pub(crate) lower: Lists<Term>,
    /// For each pivot the other entries of its row, divided by it.
    pub(crate) upper: Lists<Term>,
}

impl Residues {
    /// With no pivot yet.
    pub fn new(field: Field) -> Self {
        Residues { field, pivots: Vec::new(), lower: Lists::default(), upper: Lists::default() }
    }

    /// The entries of the factors.
    pub fn terms(&self) -> usize {
        self.lower.items().len() + self.upper.items().len() + self.pivots.len()
    }
}

impl Pivoting for Residues {
    const IS_FIELD: bool = true;

    #[inline]
    fn is_unit(&self, _value: u64) -> bool {
        true
    }

    fn divide(&mut self, row: &mut [Term], unit: u64) {
        let inverse = Scalars::inverse(&self.field, unit);
        row.iter_mut().for_each(|term| term.value = Scalars::mul(&self.field, inverse, term.value));
    }

    #[inline]
    fn multiplier(&self, value: u64) -> u64 {
        Scalars::multiplier(&self.field, value)
    }

    #[inline]
    fn subtract_product(&mut self, sum: u64, multiplier: u64, value: u64) -> u64 {
        self.field.sub(sum, Scalars::mul(&self.field, multiplier, value))
    }

    fn finish_step(&mut self, pivot: Pivot, column: Vec<Term>, row: Vec<Term>) {
        self.pivots.push(pivot);
        self.lower.push(column);
        self.upper.push(row);
    }

    fn bytes(&self) -> f64 {
        super::BYTES_PER_TERM * self.terms() as f64
    }
}
