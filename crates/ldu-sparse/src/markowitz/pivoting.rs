//! What Markowitz's elimination asks of its numbers.

use super::Pivot;
use crate::scalars::Term;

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
