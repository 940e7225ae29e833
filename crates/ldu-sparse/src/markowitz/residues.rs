//! Markowitz's elimination modulo a prime.

use super::Pivot;
use super::pivoting::Pivoting;
use crate::Lists;
use crate::scalars::{Scalars, Term};
use ldu_field::Field;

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
