//! The start and the end of an exact elimination.

use super::Markowitz;
use super::exact::Exact;
use crate::csr::{Csr, places_of};
use crate::{Lists, Unimodular};
use ldu_core::cost::Costs;
use ldu_core::matrix::Values;
use ldu_core::{Context, Result, Ring};

impl Markowitz<Exact> {
    /// The elimination with pivots of ±1, over the context's ring. It records the steps on the rows, and those on the
    /// columns, if they are `wanted`.
    pub fn exact(matrix: &Csr, wanted: [bool; 2], context: &Context<'_>) -> Result<Self> {
        context.require(2.0 * matrix.bytes())?;
        let mut numbers = Exact::new(wanted, context.ring.modulus());
        let words: Vec<u64> = matrix.values().iter().map(|value| numbers.store(value)).collect();
        let mut elimination = Markowitz::new(matrix, numbers, &words, context)?;
        // Steps on the integers may become multipliers, which must not depend on the kernel.
        if wanted.contains(&true) && context.ring == Ring::Integers {
            elimination.costs = Costs::REFERENCE;
        }
        Ok(elimination)
    }

    /// From now on, any unit of the modulus may be a pivot.
    pub fn take_any_unit(&mut self) {
        self.numbers.takes_any_unit = true;
        // Lines without a pivot were left out of the search.
        for (buckets, len) in [(&mut self.by_rows, self.rows.len()), (&mut self.by_cols, self.holders.len())]
        {
            (0..len as u32).rev().for_each(|line| buckets.set(line, buckets.count(line)));
        }
    }

    /// Takes the first `rank` diagonal entries as pivots, each of which must be a unit at its turn. Returns false once the
    /// work passes `limit`.
    pub fn take_diagonal(&mut self, rank: usize, limit: u64, context: &Context<'_>) -> Result<bool> {
        let budget = context.budget();
        for k in 0..rank as u32 {
            let fill = self.by_rows.count(k) as f64 * self.by_cols.count(k) as f64;
            if self.work() as f64 + fill > limit as f64 {
                return Ok(false);
            }
            budget.require(self.bytes() + super::BYTES_PER_TERM * fill).and(context.check())?;
            self.eliminate(k, k);
            context.report("elimination", k as usize, rank);
        }
        Ok(true)
    }

    /// Makes the choice of pivots keep the multipliers sparse too. Taken from one end, a path's would be dense.
    pub fn weigh_multipliers(&mut self) {
        self.by_rows.weigh();
        self.by_cols.weigh();
    }

    /// The steps so far, and what they leave.
    pub fn finish(mut self) -> Unimodular {
        let lines @ [rows, cols] = &self.core_lines();
        let (places, mut pattern, mut values) =
            (places_of(cols, self.shape().1), Lists::default(), Values::default());
        for &row in rows {
            let terms = self.take_row(row);
            pattern.push(terms.iter().map(|term| places[term.col as usize]));
            terms.iter().for_each(|term| values.push(self.numbers.take(term.value)));
        }
        Unimodular {
            pivots: self.numbers.pivots,
            core: Csr::new(pattern, cols.len(), values),
            lines: lines.clone(),
            steps: self.numbers.steps.map(Option::unwrap_or_default),
        }
    }
}
