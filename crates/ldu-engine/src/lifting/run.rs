//! One step of lifting: a digit of the solution, and the exact residual that it leaves.

use super::base::Base;
use super::expansion::Expansion;
use super::plane::Plane;
use super::system::System;
use ldu_field::{Exec, Mat, PackedIntegers};
use ldu_sparse::Lists;
use std::borrow::Cow;

/// The most products of two digits that a residual can sum.
pub const MAX_TERMS: f64 = (1 << 22) as f64;

/// The high planes of long entries are multiplied by up to this many vectors of digits at a time.
/// To measure again: `ldu-bench solve hilbert:400`.
const DEFERRED_VECTORS: usize = 8;

/// The state of lifting A·Y = scale·B, for a few columns of B.
///
/// After k steps, scale·B − A·Y = pᵏ·(residual + B·(the digits of scale still to come)).
/// The residual is kept as one unreduced sum for each power of p. A sum takes a product
/// of two digits, below 2¹⁰⁰, for each entry in its row and plane of A and each plane of B; the caller
/// keeps their number below `MAX_TERMS`.
///
/// A digit times plane j is needed only j steps later. So the dense planes from the `period`-th on wait for the
/// digits of so many steps, and are read once for them all. Until then the residual lacks those products.
pub(super) struct Run<'a> {
    system: &'a System,
    rhs: Cow<'a, Expansion>,
    scale: std::vec::IntoIter<i64>,
    residual: Vec<Vec<i128>>,
    base: Base,
    /// The residual modulo p on the pivots' rows. It has rows only for a short plane, which may need them.
    residues: Mat,
    digits: Mat,
    scratch: [Mat; 2],
    period: usize,
    /// The digits that wait, and of how many steps they are.
    deferred: (Mat, usize),
}

impl<'a> Run<'a> {
    /// `rhs` holds the columns of B one after another; `scale` holds one integer.
    pub fn new(system: &'a System, rhs: Cow<'a, Expansion>, scale: &Expansion) -> Self {
        let count = rhs.len / system.row_order.len();
        // Of P planes, a step reads `period` + P / `period` on average, which is least at a period of √P.
        let planes = system.dense_planes().last().map_or(1, |plane| plane.0 + 1);
        let period = planes.isqrt().next_power_of_two().min(DEFERRED_VECTORS.div_ceil(count));
        let is_short = matches!(system.planes[..], [Plane::Short(_), ..]);
        Run {
            period,
            deferred: (Mat::zeros(if period > 1 { period * count } else { 0 }, system.rank), 0),
            system,
            scale: scale.planes.concat().into_iter(),
            residual: vec![vec![0; rhs.len]; system.planes.len().max(rhs.planes.len()) + 1],
            rhs,
            base: Base::new(&system.field),
            residues: Mat::zeros(if is_short { count } else { 0 }, system.rank),
            digits: Mat::zeros(count, system.rank),
            scratch: Default::default(),
        }
    }

    /// The next digit of each unknown, plus (p − 1)/2, with a row for each column of B.
    /// `None` if an equation outside the pivot rows fails, so that there is no solution.
    pub fn step(&mut self, exec: &Exec<'_>) -> Option<&Mat> {
        let System { field, rank, row_order, solver, planes, .. } = self.system;
        let (prime, digits) = (field.prime(), &mut self.digits);
        if let Some(scale) = self.scale.next() {
            for (sums, plane) in self.residual.iter_mut().zip(&self.rhs.planes) {
                sums.iter_mut()
                    .zip(plane)
                    .for_each(|(sum, &digit)| *sum += i128::from(scale) * i128::from(digit));
            }
        }
        for (vector, sums) in self.residual[0].chunks_exact(row_order.len()).enumerate() {
            digits[vector]
                .iter_mut()
                .zip(&sums[..*rank])
                .for_each(|(word, &sum)| *word = self.base.lowest_digit(sum));
        }
        (0..self.residues.nrows()).for_each(|vector| self.residues[vector].copy_from_slice(&digits[vector]));
        // After the last digit of a solution in integers, only the residual's carries are left to run out.
        let is_zero = (0..digits.nrows()).all(|vector| digits[vector].iter().all(|&digit| digit == 0));
        if !is_zero {
            solver.solve(field, exec, digits, &mut self.scratch);
        }
        for vector in 0..digits.nrows() {
            digits[vector].iter_mut().for_each(|digit| *digit = field.add(*digit, prime / 2));
        }
        if !is_zero {
            for (plane, sums) in planes.iter().zip(&mut self.residual) {
                match plane {
                    Plane::Dense(_) => {}
                    Plane::Short(shorts) => {
                        shorts.subtract_products(exec, [digits.as_ref(), self.residues.as_ref()], sums)
                    }
                    Plane::Sparse(rows) => subtract_rows(rows, digits, prime / 2, sums),
                    Plane::Scattered(terms) => subtract_terms(terms, digits, prime / 2, sums),
                }
            }
            let due =
                self.system.dense_planes().take_while(|plane| self.period == 1 || plane.0 < self.period);
            PackedIntegers::subtract_products(exec, digits.as_ref(), due, &mut self.residual);
        }

        let (inverse, largest, mut exact) = (self.base.inverse, i128::MAX / i128::from(prime), true);
        let [lowest, next] = self.residual.first_chunk_mut()?;
        for (sum, next) in lowest.iter_mut().zip(next) {
            let quotient = std::mem::take(sum).wrapping_mul(inverse);
            exact &= (-largest..=largest).contains(&quotient);
            *next = next.wrapping_add(quotient);
        }
        self.residual.rotate_left(1);

        let (waiting, steps) = &mut self.deferred;
        if self.period > 1 && (*steps > 0 || !is_zero) {
            (0..digits.nrows())
                .for_each(|row| waiting[*steps * digits.nrows() + row].copy_from_slice(&digits[row]));
            *steps += 1;
            if *steps == self.period || is_zero {
                self.subtract_deferred(exec);
            }
        }
        exact.then_some(&self.digits)
    }

    fn subtract_deferred(&mut self, exec: &Exec<'_>) {
        let steps = std::mem::take(&mut self.deferred.1);
        if steps > 0 {
            let digits = self.deferred.0.block(0..steps * self.digits.nrows(), 0..self.system.rank);
            let late = self.system.dense_planes().filter(|plane| plane.0 >= self.period);
            // The residual has moved on by as many places.
            let late = late.map(|(place, packed)| (place - steps, packed));
            PackedIntegers::subtract_products(exec, digits, late, &mut self.residual);
        }
    }

    /// Whether the digits so far solve the system exactly.
    pub fn is_solved(&self) -> bool {
        self.scale.len() == 0 && self.deferred.1 == 0 && self.residual.iter().flatten().all(|&sum| sum == 0)
    }

    /// The residual, once every digit of the scale has been taken.
    pub fn into_residual(mut self, exec: &Exec<'_>) -> Expansion {
        assert_eq!(self.scale.len(), 0);
        self.subtract_deferred(exec);
        Expansion::carried(&self.system.field, self.rhs.len, self.residual.iter())
    }
}

/// Subtracts a sparse plane times the digits, which are given plus `half`.
fn subtract_rows(rows: &Lists<(usize, i64)>, digits: &Mat, half: u64, residual: &mut [i128]) {
    for (vector, residual) in residual.chunks_exact_mut(rows.len()).enumerate() {
        for (value, row) in residual.iter_mut().zip(rows.iter()) {
            *value -= dot(row.iter().copied(), &digits[vector], half);
        }
    }
}

/// The same for a scattered plane.
fn subtract_terms(terms: &[(usize, usize, i64)], digits: &Mat, half: u64, residual: &mut [i128]) {
    let rows = residual.len() / digits.nrows();
    for (vector, residual) in residual.chunks_exact_mut(rows).enumerate() {
        for row in terms.chunk_by(|a, b| a.0 == b.0) {
            residual[row[0].0] -= dot(row.iter().map(|term| (term.1, term.2)), &digits[vector], half);
        }
    }
}

/// A row's entries, with their columns, times digits that are given plus `half`.
#[inline]
fn dot(row: impl Iterator<Item = (usize, i64)>, digits: &[u64], half: u64) -> i128 {
    row.map(|(col, entry)| i128::from(entry) * i128::from(digits[col] as i64 - half as i64)).sum()
}
