//! What remains of an integer matrix after the pivots of ±1 that its pattern gives.
//!
//! More pivots of ±1 would follow, but entries grow exponentially with them.

use super::GaussJordan;
use crate::Lists;
use crate::csr::{Csr, places_of};
use crate::scalars::{Scalars, SmallIntegers};
use ldu_core::matrix::Values;
use ldu_core::{Context, Result};

/// The bytes of a column and a value, in lists that double.
const BYTES_PER_ENTRY: f64 = 24.0;

impl GaussJordan<'_, &SmallIntegers> {
    /// In place of `advance`: the Schur complement of the pivots so far, without the rows that vanish, and its
    /// columns. `None` if the scalars overflow.
    pub fn into_core(mut self, context: &Context<'_>) -> Result<Option<(Csr, Vec<u32>)>> {
        self.basis.resume(u64::MAX, context);
        let cols: Vec<u32> =
            (0..self.basis.ncols() as u32).filter(|&col| !self.basis.is_pivot(col)).collect();
        let (places, budget) = (places_of(&cols, self.basis.ncols()), context.budget());
        let (mut pattern, mut values, mut loaded) = (Lists::default(), Values::default(), Vec::new());
        for (done, &row) in self.queue.iter().enumerate() {
            self.load(row, &mut loaded);
            let Some(terms) = self.basis.reduce(&loaded, &mut self.accumulators[0], context)? else {
                return Ok(None);
            };
            if !terms.is_empty() {
                pattern.push(terms.iter().map(|term| places[term.col as usize]));
                terms.iter().for_each(|term| values.push((term.value as i64).into()));
            }
            self.basis.commit(&mut self.accumulators);
            budget.require(self.basis.bytes() + BYTES_PER_ENTRY * values.len() as f64)?;
            context.report("elimination", done, self.queue.len());
            context.check()?;
        }
        let is_exact = !self.basis.scalars.overflowed();
        Ok(is_exact.then(|| (Csr::new(pattern, cols.len(), values), cols)))
    }
}
