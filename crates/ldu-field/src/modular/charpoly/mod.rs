//! The characteristic polynomial modulo a prime, from block Krylov sequences.
//!
//! The rows V, V·A, V·A², … of a few vectors V span a subspace that A keeps. The first row of each vector
//! that depends on earlier ones gives a row of a small matrix of polynomials, whose determinant is the
//! characteristic polynomial on that subspace (Keller-Gehrig, 1985). The quotient by it is taken next. Any
//! vectors give the right answer, and random ones mostly give it in one round.

mod moments;
mod polynomial_det;

pub use moments::charpoly_of_moments;

use crate::{Elimination, Exec, Field, Mat, PackedResidues};
use polynomial_det::polynomial_det;

/// The method, with its memory.
pub struct Krylov<'a> {
    /// Whole blocks of the sequence, and then their factors.
    pub sequence: &'a mut Elimination,
}

impl Krylov<'_> {
    /// How many rows of a sequence of `width` vectors are mostly enough, at this order.
    pub fn rows_for(order: usize, width: usize) -> usize {
        order.next_multiple_of(width) + width
    }

    /// Roughly the bytes taken.
    pub fn bytes(order: usize, width: usize) -> f64 {
        4.0 * Elimination::bytes(Krylov::rows_for(order, width), order)
    }

    /// The coefficients in Montgomery form, from the constant term up. `matrix` gives A, if it is needed. If
    /// `is_started`, `sequence` holds whole blocks of `width` rows for the transpose of A.
    pub fn charpoly(
        &mut self,
        (field, exec): (&Field, &Exec<'_>),
        (order, width): (usize, usize),
        is_started: bool,
        matrix: impl FnOnce() -> Mat,
    ) -> Vec<u64> {
        let (mut product, mut blocks) = (vec![field.one()], usize::MAX);
        let first = is_started.then(|| self.relations(field, exec, width)).flatten();
        let mut a = match first {
            Some(factor) if factor.len() > order => return factor,
            Some(factor) => {
                let mut transpose = Mat::default();
                transpose.set_transposed(matrix().as_ref());
                product = factor;
                self.sequence.quotient(field, exec, &transpose)
            }
            None => matrix(),
        };
        let (mut random, mut spare) = (fastrand::Rng::with_seed(field.prime()), 0);
        while a.nrows() > 0 && !exec.is_cancelled() {
            let width = width.min(a.nrows());
            // The invariant factors only get shorter, and so do the sequences of random vectors.
            let rows = Krylov::rows_for(a.nrows(), width).min(blocks.saturating_mul(width)) + spare * width;
            self.fill(field, exec, &a, (rows, width), &mut random);
            let Some(factor) = self.relations(field, exec, width) else {
                spare = 2 * spare + 1;
                continue;
            };
            (blocks, spare) = ((factor.len() - 1).div_ceil(width) + 1, spare / 2);
            product = multiply(field, &product, &factor);
            a = self.sequence.quotient(field, exec, &a);
        }
        product.resize(order + 1, 0);
        product
    }

    fn fill(
        &mut self,
        field: &Field,
        exec: &Exec<'_>,
        a: &Mat,
        (rows, width): (usize, usize),
        random: &mut fastrand::Rng,
    ) {
        let (sequence, packed) = (&mut self.sequence.matrix, PackedResidues::new(field, exec, a));
        let mut block = Mat::from_fn(width, a.ncols(), |_, _| random.u64(..field.prime()));
        sequence.reshape(rows, a.ncols());
        for first in (0..rows).step_by(width).take_while(|_| !exec.is_cancelled()) {
            if first > 0 {
                packed.multiply(field, exec, sequence.block(first - width..first, 0..a.ncols()), &mut block);
            }
            (0..width).for_each(|row| sequence[first + row].copy_from_slice(&block[row]));
        }
    }

    /// Factors the sequence, and gives the polynomial of its span. `None` if it was too short.
    fn relations(&mut self, field: &Field, exec: &Exec<'_>, width: usize) -> Option<Vec<u64>> {
        let sequence = &mut self.sequence;
        sequence.factor(field, exec);
        let (pivots, others) = sequence.row_order().split_at(sequence.rank());
        // Once a row depends on earlier ones, so does its product with A.
        let first_of =
            |vector| (0..others.len()).filter(|&k| others[k] % width == vector).min_by_key(|&k| others[k]);
        let places: Vec<usize> =
            (0..width).map(first_of).collect::<Option<_>>().filter(|_| !exec.is_cancelled())?;
        let weights = sequence.dependencies(field, exec, &places);
        let relation = |(vector, &place): (usize, &usize)| {
            let mut terms = vec![0; others[place] + 1];
            for (&row, &weight) in
                pivots.iter().zip(&weights[vector]).take_while(|term| *term.0 < others[place])
            {
                terms[row] = field.neg(weight);
            }
            terms[others[place]] = field.one();
            terms
        };
        Some(polynomial_det(field, places.iter().enumerate().map(relation).collect()))
    }
}

fn multiply(field: &Field, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let mut product = vec![0; long.len() + short.len() - 1];
    for (shift, &factor) in short.iter().enumerate() {
        field.subtract_multiple(&mut product[shift..][..long.len()], field.neg(factor), long);
    }
    product
}
