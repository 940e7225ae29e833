//! Fraction-free substitution in finished factors. Vectors are in pivot order, and every
//! intermediate value is a minor of the matrix bordered by the vector, so divisions are exact.

use crate::results::{Echelon, Factorization, Side, minor_bits};
use ldu_core::matrix::{DenseMatrix, Entry, Storage, Values, bit_length};
use ldu_core::products::{ExactDivisor, Multiplier, multiply, prefers_ntt, sum_of_products};
use ldu_core::{Context, Cutoff, Quotients, Result, Ring, Stop, integer_bytes, scratch_bytes};
use rug::Integer;
use rug::ops::RemRounding;

/// Below this rank, finished factors solve faster by substitution than by lifting.
pub const SUBSTITUTION_ORDER: Cutoff = Cutoff::new("substitution_order", 32.0, 4.0);

/// Exact division by a minor, over the integers or modulo a prime.
enum Divisor {
    Exact(Option<ExactDivisor>),
    Modular { inverse: Integer, prime: Integer },
}

/// The factors, ready to divide by each minor.
struct Steps<'a> {
    factors: &'a Factorization,
    /// d₀ … d_r.
    minors: Vec<Integer>,
    divisors: Vec<Divisor>,
    context: &'a Context<'a>,
}

impl Steps<'_> {
    fn divide(&self, k: usize, value: Integer) -> Integer {
        match &self.divisors[k] {
            Divisor::Exact(_) if value.is_zero() || self.minors[k] == 1 => value,
            Divisor::Exact(long) => long
                .as_ref()
                .and_then(|long| long.divide(&value, self.context))
                .unwrap_or_else(|| value.div_exact(&self.minors[k])),
            Divisor::Modular { inverse, prime } => (value * inverse).rem_euc(prime),
        }
    }

    /// Applies the elimination to one more column. A step at which the column is 0 would only scale it, so the
    /// next one divides by the minor of the last that was taken.
    fn forward(&self, mut column: Vec<Integer>) -> Result<Vec<Integer>> {
        let (factors, mut steps) = (self.factors, 0);
        let catch_up = |value: &mut Integer, steps, k| {
            if steps < k && !value.is_zero() {
                *value = self.divide(steps, multiply(value, &self.minors[k], self.context));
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
                let terms = [[&*value, &self.minors[k + 1]], [&negated, &weight.as_integer()]];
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
            let terms: Vec<_> = known.chain([[&negated, &self.minors[rank]]]).collect();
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

/// A matrix and its factors over the context's ring.
pub struct Substitution<'a> {
    pub matrix: &'a Storage,
    pub factors: &'a Factorization,
}

impl Substitution<'_> {
    /// For `count` columns, whose entries have at most `rhs_bits`.
    fn steps<'a>(&'a self, count: usize, rhs_bits: u64, context: &'a Context<'a>) -> Result<Steps<'a>> {
        let (factors, bits) = (self.factors, self.require_columns(count, rhs_bits, context)?);
        let minors = Vec::from_iter((0..=factors.rank()).map(|k| factors.minor(k).into()));
        // Inverting a divisor takes as long as a few divisions, and gains nothing where GMP would multiply.
        let is_long = count * factors.rank() >= 8 && prefers_ntt(bits, context);
        let divisor = |minor: &Integer| {
            Ok(match context.ring.modulus() {
                Some(prime) => Divisor::Modular {
                    inverse: minor.clone().invert(&prime).expect("the minors of factors are units"),
                    prime,
                },
                // GMP's division is linear in the divisor's length, while the NTT's cost depends on the
                // quotient's alone. So GMP keeps the divisors below 1/16 of that length.
                None if !is_long || bit_length(minor) < bits / 16 => Divisor::Exact(None),
                None => Divisor::Exact(ExactDivisor::new(minor, bits, context)),
            })
        };
        context.record("substitution");
        Ok(Steps { factors, divisors: context.map(minors.iter().collect(), divisor)?, minors, context })
    }

    /// `count` columns of numerators over d_r, one after another. Modulo a prime the
    /// division is done. The entries of the right-hand sides have at most `rhs_bits`.
    fn over_last_minor(
        &self,
        count: usize,
        rhs_bits: u64,
        context: &Context<'_>,
        column: impl Fn(&Steps<'_>, usize) -> Result<Vec<Integer>> + Sync,
    ) -> Result<Quotients> {
        let (rank, mut steps) = (self.factors.rank(), self.steps(count, rhs_bits, context)?);
        let numerators =
            context.map((0..count).collect(), |index| column(&steps, index))?.into_iter().flatten();
        Ok(match context.ring {
            Ring::Integers => {
                Quotients { numerators: numerators.collect(), denominator: steps.minors.swap_remove(rank) }
            }
            _ => Quotients {
                numerators: numerators.map(|value| steps.divide(rank, value)).collect(),
                denominator: 1.into(),
            },
        })
    }

    /// Room to solve for `count` columns, whose entries have at most `rhs_bits`. Returns the most bits
    /// that a value on the way is expected to have.
    fn require_columns(&self, count: usize, rhs_bits: u64, context: &Context<'_>) -> Result<u64> {
        let (quotient, bits) = match &context.ring.modulus() {
            Some(prime) => (bit_length(prime).max(64), 3 * bit_length(prime).max(64)),
            None => {
                let quotient = minor_bits(self.matrix.nonzeros(), self.factors.rank()) as u64 + rhs_bits + 64;
                // A number keeps the room of the product of two minors that it was divided from.
                (quotient, quotient + self.factors.minor(self.factors.rank()).bits())
            }
        };
        let working = context.threads.min(count) as f64;
        // The divisors take as much as one more column.
        let numbers =
            (count + 1) as f64 * (self.factors.rank() + 1) as f64 + working * self.matrix.shape().0 as f64;
        let scratch = scratch_bytes(bits) + 4.0 * Multiplier::prepared_bytes(bits as f64);
        context.require(numbers * integer_bytes(bits) + working * scratch)?;
        Ok(quotient)
    }

    fn unit(&self, place: usize) -> Vec<Integer> {
        (0..self.matrix.shape().0).map(|other| Integer::from(other == place)).collect()
    }

    /// The solution with the free variables at 0, row by row.
    pub fn solve(&self, rhs: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
        let (order, rank, count) = (&self.factors.index.order, self.factors.rank(), rhs.ncols());
        context.require(8.0 * self.matrix.shape().1 as f64 * count as f64)?;
        let solved = self.over_last_minor(count, rhs.values().max_bits(), context, |steps, rhs_col| {
            // Dividing by d₀ = 1 reduces modulo a prime.
            let column = order.rows.iter().map(|&row| steps.divide(0, rhs.get(row, rhs_col).into()));
            let column = steps.forward(column.collect())?;
            if !column[rank..].iter().all(Integer::is_zero) {
                return Err(Stop::Inconsistent);
            }
            steps.backward(column)
        })?;
        let numerators = solved.numerators.scattered(self.matrix.shape().1 * count, |index| {
            order.cols[index % rank] * count + index / rank
        });
        Ok(Quotients { numerators, ..solved })
    }

    pub fn echelon(&self, context: &Context<'_>) -> Result<Echelon> {
        let (pivot_cols, free_cols) = self.factors.index.order.cols.split_at(self.factors.rank());
        let coefficients = self.over_last_minor(free_cols.len(), 0, context, |steps, free| {
            steps.express(self.factors.rank() + free)
        })?;
        Ok(Echelon { pivot_cols: pivot_cols.to_vec(), free_cols: free_cols.to_vec(), coefficients })
    }

    /// The n×m matrix, row by row, that holds the inverse of the pivot block and is zero elsewhere.
    pub fn pivot_inverse(&self, context: &Context<'_>) -> Result<Quotients> {
        let rank = self.factors.rank();
        let block = self.over_last_minor(rank, 0, context, |steps, place| {
            steps.backward(steps.forward(self.unit(place))?)
        })?;
        Ok(Quotients {
            numerators: self.factors.index.order.place_inverse(block.numerators.transposed(rank), rank),
            ..block
        })
    }

    /// The adjugate of a square matrix, row by row.
    pub fn adjugate(&self, context: &Context<'_>) -> Result<Values> {
        let (order, rank) = (self.matrix.shape().0, self.factors.rank());
        if rank + 1 < order {
            return Ok(Values::zeros(order * order));
        }
        let steps = self.steps(order, 0, context)?;
        // At rank n − 1 each column is a multiple of the one kernel vector.
        let mut kernel = Vec::<Integer>::new();
        if rank < order {
            kernel.extend(
                steps
                    .express(rank)?
                    .into_iter()
                    .map(|value| Integer::from(context.ring.negated(value.into()))),
            );
            kernel.push(self.factors.minor(rank).into());
        }
        let column = |place| -> Result<Vec<Integer>> {
            let mut unit = self.unit(place);
            unit[place] = self.factors.signed(1.into(), context.ring);
            let eliminated = steps.forward(unit)?;
            match eliminated.get(rank) {
                Some(left) => Ok(kernel
                    .iter()
                    .map(|right| steps.divide(rank, multiply(left, right, context)))
                    .collect()),
                None => steps.backward(eliminated),
            }
        };
        let values: Values = context.map((0..order).collect(), column)?.into_iter().flatten().collect();
        Ok(self.factors.index.order.place_inverse(values.transposed(order), order))
    }
}
