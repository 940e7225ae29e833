//! Fraction-free substitution in finished factors. Vectors are in pivot order, and every
//! intermediate value is a minor of the matrix bordered by the vector, so divisions are exact.

use super::Ldu;
use super::direct::minor_bits;
use crate::modulus::negated;
use crate::{Entry, Error, Integer, Result};
use ldu_core::matrix::{DenseMatrix, Values, bit_length};
use ldu_core::products::{ExactDivisor, Multiplier, is_transformed, multiply, sum_of_products};
use ldu_core::{Context, Quotients, integer_bytes, scratch_bytes};
use ldu_engine::{Echelon, Side};
use rug::ops::RemRounding;

/// Exact division by a minor, over the integers or modulo a prime.
enum Divisor<'a> {
    Exact(&'a Integer, Option<ExactDivisor>),
    Modular { inverse: Integer, prime: Integer },
}

impl Divisor<'_> {
    fn divide(&self, value: Integer, context: &Context<'_>) -> Integer {
        match self {
            Divisor::Exact(divisor, _) if value.is_zero() || **divisor == 1 => value,
            Divisor::Exact(divisor, long) => long
                .as_ref()
                .and_then(|long| long.divide(&value, context))
                .unwrap_or_else(|| value.div_exact(divisor)),
            Divisor::Modular { inverse, prime } => (value * inverse).rem_euc(prime),
        }
    }
}

/// The factors, ready to divide by each minor.
struct Substitution<'a> {
    factors: &'a Ldu,
    divisors: Vec<Divisor<'a>>,
    context: &'a Context<'a>,
}

impl<'a> Substitution<'a> {
    /// For `count` columns, whose entries have at most `side_bits`.
    fn new(factors: &'a Ldu, count: usize, side_bits: u64, context: &'a Context<'a>) -> Result<Self> {
        let bits = factors.require_columns(count, side_bits, context)?;
        // Inverting a divisor takes as long as a few divisions, and gains nothing where GMP would multiply.
        let is_long = count * factors.rank() >= 8 && is_transformed(bits, context);
        let divisor = |k| {
            let minor = factors.minor(k);
            Ok(match factors.modulus.clone() {
                Some(prime) => Divisor::Modular {
                    inverse: minor.clone().invert(&prime).expect("minors are nonzero modulo the prime"),
                    prime,
                },
                // GMP's time follows the divisor's length, and the transform's that of the quotient.
                None if !is_long || bit_length(minor) < bits / 16 => Divisor::Exact(minor, None),
                None => Divisor::Exact(minor, ExactDivisor::new(minor, bits, context)),
            })
        };
        Ok(Substitution { factors, divisors: context.map((0..=factors.rank()).collect(), divisor)?, context })
    }

    fn divide(&self, k: usize, value: Integer) -> Integer {
        self.divisors[k].divide(value, self.context)
    }

    /// Applies the elimination to one more column. A step at which the column is 0 would only scale it, so the
    /// next one divides by the minor of the last that was taken.
    fn forward(&self, mut column: Vec<Integer>) -> Result<Vec<Integer>> {
        let (factors, mut steps) = (self.factors, 0);
        let catch_up = |value: &mut Integer, steps, k| {
            if steps < k && !value.is_zero() {
                *value = self.divide(steps, multiply(value, factors.minor(k), self.context));
            }
        };
        for k in 0..factors.rank() {
            self.context.check()?;
            let (done, later) = column.split_at_mut(k + 1);
            if done[k].is_zero() {
                continue;
            }
            let negated = Integer::from(-&done[k]);
            for (value, place) in later.iter_mut().zip(k + 1..) {
                let weight = factors.permuted(Side::Lower, k, place);
                let terms = [[&*value, factors.minor(k + 1)], [&negated, &weight.as_integer()]];
                *value = self.divide(steps, sum_of_products(&terms, self.context));
            }
            catch_up(&mut done[k], steps, k);
            steps = k + 1;
        }
        column[factors.rank()..].iter_mut().for_each(|value| catch_up(value, steps, factors.rank()));
        Ok(column)
    }

    /// From an eliminated column to d_r times its coefficients on the pivot columns. The last is that already.
    fn backward(&self, mut column: Vec<Integer>) -> Result<Vec<Integer>> {
        let (factors, rank) = (self.factors, self.factors.rank());
        column.truncate(rank);
        for k in (0..rank.saturating_sub(1)).rev() {
            self.context.check()?;
            let row: Vec<_> = (k + 1..rank).map(|place| factors.permuted(Side::Upper, k, place)).collect();
            let row: Vec<_> = row.iter().map(Entry::as_integer).collect();
            let negated = -std::mem::take(&mut column[k]);
            let known = row.iter().zip(&column[k + 1..]).map(|(entry, known)| [&**entry, known]);
            let terms: Vec<_> = known.chain([[&negated, factors.minor(rank)]]).collect();
            column[k] = self.divide(k + 1, -sum_of_products(&terms, self.context));
        }
        Ok(column)
    }

    /// d_r times the coefficients of the column at `place`.
    fn express(&self, place: usize) -> Result<Vec<Integer>> {
        self.backward(
            (0..self.factors.rank()).map(|k| self.factors.permuted(Side::Upper, k, place).into()).collect(),
        )
    }
}

impl Ldu {
    /// `count` columns of numerators over d_r, one after another. Modulo a prime the
    /// division is done. The entries of the right-hand sides have at most `side_bits`.
    fn over_last_minor(
        &self,
        count: usize,
        side_bits: u64,
        context: &Context<'_>,
        column: impl Fn(&Substitution<'_>, usize) -> Result<Vec<Integer>> + Sync,
    ) -> Result<Quotients> {
        let (last, steps) = (self.minor(self.rank()), Substitution::new(self, count, side_bits, context)?);
        let columns = context.map((0..count).collect(), |index| Ok(column(&steps, index)))?;
        let numerators = columns.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
        Ok(match &self.modulus {
            Some(_) => Quotients {
                numerators: numerators.map(|value| steps.divide(self.rank(), value)).collect(),
                denominator: 1.into(),
            },
            None => Quotients { numerators: numerators.collect(), denominator: last.clone() },
        })
    }

    /// Room to solve for `count` columns, whose entries have at most `side_bits`. Returns the most bits
    /// that a value on the way is expected to have.
    fn require_columns(&self, count: usize, side_bits: u64, context: &Context<'_>) -> Result<u64> {
        let (quotient, bits) = match &self.modulus {
            Some(prime) => (bit_length(prime).max(64), 3 * bit_length(prime).max(64)),
            None => {
                let quotient = minor_bits(self.matrix.nonzeros(), self.rank()) as u64 + side_bits + 64;
                // A number keeps the room of the product of two minors that it was divided from.
                (quotient, quotient + bit_length(self.minor(self.rank())))
            }
        };
        let working = context.threads.min(count) as f64;
        // The divisors take as much as one more column.
        let numbers = (count + 1) as f64 * (self.rank() + 1) as f64 + working * self.rows() as f64;
        let scratch = scratch_bytes(bits) + 4.0 * Multiplier::prepared_bytes(bits as f64);
        context.require(numbers * integer_bytes(bits) + working * scratch)?;
        Ok(quotient)
    }

    fn unit(&self, place: usize) -> Vec<Integer> {
        (0..self.rows()).map(|other| Integer::from(other == place)).collect()
    }

    /// The solution with the free variables at 0, row by row.
    pub(crate) fn substitute(&self, sides: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
        let (order, rank, count) = (&self.index.order, self.rank(), sides.cols());
        context.require(8.0 * self.cols() as f64 * count as f64)?;
        let solved = self.over_last_minor(count, sides.values().max_bits(), context, |steps, side| {
            // Dividing by d₀ = 1 reduces modulo a prime.
            let column = order.rows.iter().map(|&row| steps.divide(0, sides.get(row, side).into()));
            let column = steps.forward(column.collect())?;
            if !column[rank..].iter().all(Integer::is_zero) {
                return Err(Error::Inconsistent);
            }
            steps.backward(column)
        })?;
        let numerators = solved
            .numerators
            .scattered(self.cols() * count, |index| order.cols[index % rank] * count + index / rank);
        Ok(Quotients { numerators, ..solved })
    }

    pub(crate) fn echelon(&self, context: &Context<'_>) -> Result<Echelon> {
        let (pivot_cols, free_cols) = self.index.order.cols.split_at(self.rank());
        let coefficients = self
            .over_last_minor(free_cols.len(), 0, context, |steps, free| steps.express(self.rank() + free))?;
        Ok(Echelon { pivot_cols: pivot_cols.to_vec(), free_cols: free_cols.to_vec(), coefficients })
    }

    /// As `ldu_engine::pivot_inverse`.
    pub(crate) fn pivot_inverse(&self, context: &Context<'_>) -> Result<Quotients> {
        let rank = self.rank();
        let block = self.over_last_minor(rank, 0, context, |steps, place| {
            steps.backward(steps.forward(self.unit(place))?)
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
        let steps = Substitution::new(self, order, 0, context)?;
        // At rank n − 1 each column is a multiple of the one kernel vector.
        let mut kernel = Vec::new();
        if rank < order {
            kernel
                .extend(steps.express(rank)?.into_iter().map(|value| negated(value, self.modulus.as_ref())));
            kernel.push(self.minor(rank).clone());
        }
        let column = |place| -> Result<Vec<Integer>> {
            let mut unit = self.unit(place);
            unit[place] = self.signed(1.into());
            let eliminated = steps.forward(unit)?;
            match eliminated.get(rank) {
                Some(left) => Ok(kernel
                    .iter()
                    .map(|right| steps.divide(rank, multiply(left, right, context)))
                    .collect()),
                None => steps.backward(eliminated),
            }
        };
        let columns = context.map((0..order).collect(), |place| Ok(column(place)))?;
        let values: Values = columns.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        Ok(self.index.order.place_inverse(values.transposed(order), order))
    }
}
