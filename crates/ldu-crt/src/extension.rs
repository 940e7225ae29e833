//! From residues modulo some primes to residues modulo others, with no integer rebuilt: a base extension.

use crate::weights::weights;
use ldu_core::Context;
use ldu_field::{DigitMatrix, DigitRow, Field, Mat};

/// Distinct primes of the context's kernel, whose product is M.
pub struct Extension {
    fields: Vec<Field>,
    /// Plain weights, which take Montgomery forms to plain terms.
    weights: Vec<(Field, u64)>,
}

impl Extension {
    /// There is at least one prime.
    pub fn new(fields: Vec<Field>, context: &Context<'_>) -> Self {
        Extension { weights: fields.iter().copied().zip(weights(&fields, context)).collect(), fields }
    }

    /// The primes.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Takes a matrix by its Montgomery forms modulo each prime. Gives the forms modulo each target of one integer
    /// matrix that is congruent to it, with entries below 0.51·M. An entry up to M/4 so stays as it is.
    pub fn extend(&self, forms: &[Mat], targets: &[Field]) -> Vec<Mat> {
        let (rows, cols) = (forms[0].nrows(), forms[0].ncols());
        let row = |row| {
            DigitRow::of_residues(&self.weights, &Vec::from_iter(forms.iter().map(|forms| &forms[row])))
        };
        let digits = DigitMatrix::of_residues(
            self.fields.iter().map(Field::prime).collect(),
            (0..rows).map(row).collect(),
        );
        let mut extended = Vec::from_iter(targets.iter().map(|_| Mat::zeros(rows, cols)));
        digits.reduce(targets, &mut extended);
        extended
    }
}
