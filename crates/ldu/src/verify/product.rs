//! One identity modulo one prime, multiplied out row by row (Gustavson's sparse product).

use super::field::Field;
use super::identity::{Identity, Weight};
use super::residue_matrix::Image;
use super::run::{PARALLEL_PRODUCTS, Run};
use super::{invalid, place};
use crate::Result;
use ldu_core::Threads;

/// Rows differ in cost, so each thread gets several runs of them.
const TASKS_PER_THREAD: usize = 16;

pub struct Product<'a> {
    pub identity: Identity,
    pub field: Field,
    pub left: &'a Image<'a>,
    pub middle: Vec<Weight>,
    pub right: &'a Image<'a>,
    /// The target, unless that is the identity.
    pub a: Option<Image<'a>>,
}

impl Product<'_> {
    /// The weights, and their index by row.
    pub fn shared_bytes(order: usize) -> f64 {
        order as f64 * (size_of::<Weight>() + 8) as f64
    }

    /// A row of sums, and the list of those that were touched.
    pub fn thread_bytes(order: usize) -> f64 {
        order as f64 * (16 + 8) as f64
    }

    pub fn check(&self, order: usize, threads: &Threads, run: &Run) -> Result<()> {
        let mut weight_in_row = vec![None; order];
        for weight in &self.middle {
            weight_in_row[weight.row] = Some(weight);
        }
        let work = self.left.residues.len().saturating_mul(self.right.residues.len() / order.max(1) + 1);
        let is_large = work >= PARALLEL_PRODUCTS;
        let task_rows = order.div_ceil(TASKS_PER_THREAD * if is_large { threads.count() } else { 1 }).max(1);
        threads.try_each(is_large, (0..order).step_by(task_rows).collect(), |first| {
            let mut difference = Row { sums: vec![0; order], touched: Vec::with_capacity(order) };
            for row in first..order.min(first + task_rows) {
                run.check_cancelled()?;
                for (inner, x) in self.left.row(row) {
                    if let Some(weight) = weight_in_row[inner] {
                        let factor = self.field.product(x, weight.value);
                        difference.add(self.field, factor, self.right.row(weight.col));
                    }
                }
                let minus_one = self.field.prime - 1;
                match &self.a {
                    Some(a) => difference.add(self.field, minus_one, a.row(row)),
                    None => difference.add(self.field, minus_one, [(row, 1)].into_iter()),
                }
                if let Some(col) = difference.take_first_nonzero(self.field) {
                    return invalid(format!("{} at {}", self.identity.denial(), place(row, col)));
                }
            }
            Ok(())
        })
    }
}

/// A row of sums that costs only as much to clear as it did to fill.
struct Row {
    sums: Vec<u128>,
    /// The columns added to, with repeats. Once it is as long as `sums`, it stands for all.
    touched: Vec<usize>,
}

impl Row {
    fn add(&mut self, field: Field, factor: u64, entries: impl Iterator<Item = (usize, u64)> + Clone) {
        let room = self.sums.len() - self.touched.len();
        self.touched.extend(entries.clone().take(room).map(|(col, _)| col));
        entries.for_each(|(col, x)| field.accumulate(&mut self.sums[col], factor, x));
    }

    /// Leaves the row zero.
    fn take_first_nonzero(&mut self, field: Field) -> Option<usize> {
        if self.touched.len() == self.sums.len() {
            self.touched.iter_mut().enumerate().for_each(|(col, slot)| *slot = col);
        }
        self.touched.drain(..).filter(|&col| field.of_sum(std::mem::take(&mut self.sums[col])) != 0).min()
    }
}
