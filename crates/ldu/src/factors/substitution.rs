//! Fraction-free substitution in finished factors. Vectors are in pivot order, and every
//! intermediate value is a minor of the matrix bordered by the vector, so divisions are exact.

use super::Ldu;
use super::direct::minor_bits;
use crate::run::negated;
use crate::{Error, Integer, Result};
use ldu_core::matrix::{DenseMatrix, Values, bit_length};
use ldu_core::{Context, Quotients, integer_bytes, scratch_bytes};
use ldu_engine::{Echelon, Side};
use rug::ops::RemRounding;

/// Exact division by a minor, over the integers or modulo a prime.
enum Divisor<'a> {
    Exact(&'a Integer),
    Modular { inverse: Integer, prime: Integer },
}

impl Divisor<'_> {
    fn divide(&self, value: Integer) -> Integer {
        match self {
            Divisor::Exact(divisor) => value.div_exact(divisor),
            Divisor::Modular { inverse, prime } => (value * inverse).rem_euc(prime),
        }
    }
}

impl Ldu {
    fn divisor(&self, k: usize) -> Divisor<'_> {
        let Some(prime) = self.modulus.map(Integer::from) else {
            return Divisor::Exact(self.minor(k));
        };
        Divisor::Modular {
            inverse: self.minor(k).clone().invert(&prime).expect("minors are nonzero modulo the prime"),
            prime,
        }
    }

    /// Applies the elimination to one more column.
    fn forward(&self, mut column: Vec<Integer>, context: &Context<'_>) -> Result<Vec<Integer>> {
        for k in 0..self.rank() {
            context.check()?;
            let ((done, later), divisor) = (column.split_at_mut(k + 1), self.divisor(k));
            for (value, place) in later.iter_mut().zip(k + 1..) {
                let scaled = std::mem::take(value) * self.minor(k + 1);
                *value =
                    divisor.divide(scaled - &*self.permuted(Side::Lower, k, place).as_integer() * &done[k]);
            }
        }
        Ok(column)
    }

    /// From an eliminated column to d_r times its coefficients on the pivot columns.
    fn backward(&self, mut column: Vec<Integer>, context: &Context<'_>) -> Result<Vec<Integer>> {
        column.truncate(self.rank());
        for k in (0..self.rank()).rev() {
            context.check()?;
            let mut sum = std::mem::take(&mut column[k]) * self.minor(self.rank());
            for (place, known) in column.iter().enumerate().skip(k + 1) {
                sum -= &*self.permuted(Side::Upper, k, place).as_integer() * known;
            }
            column[k] = self.divisor(k + 1).divide(sum);
        }
        Ok(column)
    }

    /// `count` columns of numerators over d_r, one after another. Modulo a prime the
    /// division is done. The entries of the right-hand sides have at most `side_bits`.
    fn over_last_minor(
        &self,
        count: usize,
        side_bits: u64,
        context: &Context<'_>,
        column: impl Fn(usize) -> Result<Vec<Integer>> + Sync,
    ) -> Result<Quotients> {
        let (last, divisor) = (self.minor(self.rank()), self.divisor(self.rank()));
        self.require_columns(count, side_bits, context)?;
        let failures = context.map((0..count).collect(), |index| Ok(column(index)))?;
        let numerators = failures.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
        Ok(match self.modulus {
            Some(_) => Quotients {
                numerators: numerators.map(|value| divisor.divide(value)).collect(),
                denominator: 1.into(),
            },
            None => Quotients { numerators: numerators.collect(), denominator: last.clone() },
        })
    }

    /// Room to solve for `count` columns, whose entries have at most `side_bits`.
    fn require_columns(&self, count: usize, side_bits: u64, context: &Context<'_>) -> Result<()> {
        // A number keeps the room of the product of two minors that it was divided from.
        let bits = match self.modulus {
            Some(_) => 128,
            None => {
                minor_bits(self.matrix.nonzeros(), self.rank()) as u64
                    + bit_length(self.minor(self.rank()))
                    + side_bits
            }
        };
        let working = context.threads.min(count) as f64;
        let numbers = count as f64 * (self.rank() + 1) as f64 + working * self.rows() as f64;
        Ok(context.require(numbers * integer_bytes(bits.max(64)) + working * scratch_bytes(bits))?)
    }

    fn unit(&self, place: usize) -> Vec<Integer> {
        (0..self.rows()).map(|other| Integer::from(other == place)).collect()
    }

    /// d_r times the coefficients of the column at `place`.
    fn express(&self, place: usize, context: &Context<'_>) -> Result<Vec<Integer>> {
        self.backward(
            (0..self.rank()).map(|k| self.permuted(Side::Upper, k, place).into()).collect(),
            context,
        )
    }

    /// The solution with the free variables at 0, row by row.
    pub(crate) fn substitute(&self, sides: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
        let (order, rank, count) = (&self.index.order, self.rank(), sides.cols());
        context.require(8.0 * self.cols() as f64 * count as f64)?;
        let solved = self.over_last_minor(count, sides.values().max_bits(), context, |side| {
            // Dividing by d₀ = 1 reduces modulo a prime.
            let column = order.rows.iter().map(|&row| self.divisor(0).divide(sides.get(row, side).into()));
            let column = self.forward(column.collect(), context)?;
            if !column[rank..].iter().all(Integer::is_zero) {
                return Err(Error::Inconsistent);
            }
            self.backward(column, context)
        })?;
        let numerators = solved
            .numerators
            .scattered(self.cols() * count, |index| order.cols[index % rank] * count + index / rank);
        Ok(Quotients { numerators, ..solved })
    }

    pub(crate) fn echelon(&self, context: &Context<'_>) -> Result<Echelon> {
        let (pivot_cols, free_cols) = self.index.order.cols.split_at(self.rank());
        let coefficients = self
            .over_last_minor(free_cols.len(), 0, context, |free| self.express(self.rank() + free, context))?;
        Ok(Echelon { pivot_cols: pivot_cols.to_vec(), free_cols: free_cols.to_vec(), coefficients })
    }

    /// As `ldu_engine::pivot_inverse`.
    pub(crate) fn pivot_inverse(&self, context: &Context<'_>) -> Result<Quotients> {
        let rank = self.rank();
        let block = self.over_last_minor(rank, 0, context, |place| {
            self.backward(self.forward(self.unit(place), context)?, context)
        })?;
        Ok(Quotients {
            numerators: self.index.order.place_inverse(block.numerators.transposed(rank), rank),
            ..block
        })
    }

    /// As `ldu_engine::adjugate`.
    pub(crate) fn adjugate(&self, context: &Context<'_>) -> Result<Values> {
        let (order, rank) = (self.rows(), self.rank());
        if rank + 1 < order {
            return Ok(Values::zeros(order * order));
        }
        self.require_columns(order, 0, context)?;
        // At rank n − 1 each column is a multiple of the one kernel vector.
        let mut kernel = Vec::new();
        if rank < order {
            kernel.extend(self.express(rank, context)?.into_iter().map(|value| negated(value, self.modulus)));
            kernel.push(self.minor(rank).clone());
        }
        let column = |place| -> Result<Vec<Integer>> {
            let mut unit = self.unit(place);
            unit[place] = self.signed(1.into());
            let eliminated = self.forward(unit, context)?;
            match eliminated.get(rank) {
                Some(left) => Ok(kernel
                    .iter()
                    .map(|right| self.divisor(rank).divide(Integer::from(left * right)))
                    .collect()),
                None => self.backward(eliminated, context),
            }
        };
        let columns = context.map((0..order).collect(), |place| Ok(column(place)))?;
        let values: Values = columns.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        Ok(self.index.order.place_inverse(values.transposed(order), order))
    }
}
