//! A sparse matrix and its elimination, as lifting uses them.

use super::factorization::{Factored, Solver, planes};
use crate::lifting::cost;
use crate::lifting::plane::Plane;
use ldu_core::cost::Costs;
use ldu_core::{Context, Result};
use ldu_field::{Field, Mat};
use ldu_sparse::Lists;
use ldu_sparse::{Csr, SparseLu};

pub struct SparseImage<'a> {
    pub matrix: &'a Csr,
    pub lu: &'a SparseLu,
}

impl Factored for SparseImage<'_> {
    fn field(&self) -> Field {
        self.lu.field
    }

    fn rank(&self) -> usize {
        self.lu.order.rank
    }

    fn row_order(&self) -> &[usize] {
        &self.lu.order.rows
    }

    fn entry_bits(&self) -> u64 {
        self.matrix.values().max_bits()
    }

    fn column_bits(&self) -> u64 {
        self.entry_bits()
    }

    fn longest_row(&self) -> usize {
        self.matrix.longest_row()
    }

    fn prime_cost(&self, costs: Costs) -> f64 {
        let core = self.lu.core.rank();
        costs.image((core, core), core, 0.0)
            + cost::sparse_prime(costs, self.lu.products(), self.lu.terms(), self.lu.sparse_rank())
    }

    fn setup_cost(&self, digits: f64, costs: Costs) -> f64 {
        let core = self.lu.core.rank();
        cost::lifting_setup(costs, core, core, 0.0) + 4.0 * self.step_cost(digits, 1, costs)
    }

    fn step_cost(&self, digits: f64, rhs_count: usize, costs: Costs) -> f64 {
        let digits_in_all = self.matrix.values().len() + self.matrix.values().long_bytes() as usize / 6;
        cost::sparse_step(
            costs,
            self.matrix.nrows() * digits as usize,
            self.lu.terms() + digits_in_all,
            self.lu.core.rank(),
            rhs_count,
        )
    }

    fn bytes(&self, digits: f64) -> f64 {
        let core = self.lu.core.rank();
        let planes =
            (digits + 1.0) * (24.0 * self.matrix.values().len() as f64 + 8.0 * self.matrix.nrows() as f64);
        3.0 * Mat::bytes(core, core) + 24.0 * self.lu.terms() as f64 + planes
    }

    fn solver(&self, context: &Context<'_>) -> Result<Solver> {
        Solver::new(&self.lu.field, Some(self.lu.substitution()), &self.lu.core, context)
    }

    fn planes(&self, context: &Context<'_>) -> Vec<Plane> {
        let block = self.lu.pivot_columns(self.matrix);
        planes(block.values(), &self.lu.field, context, |digits| {
            let mut rows = Lists::default();
            for row in 0..block.nrows() {
                let entries = block.pattern()[row].iter().zip(&digits[block.pattern().span(row)]);
                rows.push(entries.filter(|entry| *entry.1 != 0).map(|(&col, &digit)| (col as usize, digit)));
            }
            Plane::Sparse(rows)
        })
    }
}
