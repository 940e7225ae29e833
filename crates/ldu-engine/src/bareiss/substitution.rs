//! Fraction-free substitution in finished factors. Vectors are in pivot order, and every
//! intermediate value is a minor of the matrix bordered by the vector, so divisions are exact.

use super::inner_product::inner_product;
use crate::results::{Echelon, Factorization, Side, minor_bits};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Storage, Values, bit_length};
use ldu_core::products::{ExactDivisor, Multiplier, prefers_ntt};
use ldu_core::{Context, Cutoff, Quotients, Result, Ring, Stop, integer_bytes, scratch_bytes};
use rug::Integer;
use rug::ops::RemRounding;

/// Below this rank, finished factors solve faster by substitution than by lifting.
pub const SUBSTITUTION_ORDER: Cutoff = Cutoff::new("substitution_order", 26.0, 4.0);

/// Exact division by a minor, over the integers or modulo a prime.
enum Divisor {
    Exact(Option<ExactDivisor>),
    Modular { inverse: Integer, prime: Integer },
}

/// The factors, ready to divide by each minor.
struct Steps<'a> {
    factors: &'a Factorization,
    /// d₀ … d_r.
    minors: Vec<Entry<'a>>,
    divisors: Vec<Divisor>,
    /// Whether the NTT may multiply.
    is_long: bool,
    context: &'a Context<'a>,
}

type Column<'a> = Vec<Entry<'a>>;

impl<'a> Steps<'a> {
    fn divide(&self, k: usize, value: Entry<'static>) -> Entry<'static> {
        match &self.divisors[k] {
            Divisor::Exact(None) if value.to_i64() != Some(i64::MIN) => value.div_exact(&self.minors[k]),
            Divisor::Exact(long) => {
                let value = Integer::from(value);
                let quotient = long.as_ref().and_then(|long| long.divide(&value, self.context));
                quotient.unwrap_or_else(|| value.div_exact(&self.minors[k].as_integer())).into()
            }
            Divisor::Modular { inverse, prime } => (Integer::from(value) * inverse).rem_euc(prime).into(),
        }
    }

    /// The sum of the products over dₖ.
    fn quotient<'t, 'e: 't>(
        &self,
        terms: impl Iterator<Item = [&'t Entry<'e>; 2]>,
        k: usize,
    ) -> Entry<'static> {
        self.divide(k, inner_product(terms.map(|[a, b]| (a, b)), self.is_long, self.context))
    }

    /// a·b/dₖ.
    fn scaled(&self, a: &Entry<'_>, b: &Entry<'_>, k: usize) -> Entry<'static> {
        self.quotient([[a, b]].into_iter(), k)
    }

    /// Applies the elimination to one more column. A step at which the column is 0 would only scale it, so the
    /// next one divides by the minor of the last that was taken.
    fn forward<'e>(&self, mut column: Column<'e>) -> Result<Column<'e>> {
        let (factors, mut steps, mut scratch) = (self.factors, 0, Integer::new());
        let catch_up = |value: &mut Entry<'_>, steps, k: usize| {
            if steps < k && !value.is_zero() {
                *value = self.scaled(value, &self.minors[k], steps);
            }
        };
        for k in 0..factors.rank() {
            self.context.check()?;
            let (done, later) = column.split_at_mut(k + 1);
            if done[k].is_zero() {
                continue;
            }
            let negated =
                (self.is_long || self.context.ring != Ring::Integers).then(|| done[k].clone().negated());
            for (value, place) in later.iter_mut().zip(k + 1..) {
                let (pivot, weight) = (&self.minors[k + 1], &factors.permuted(Side::Lower, k, place));
                match &negated {
                    Some(negated) => {
                        *value = self.quotient([[&*value, pivot], [negated, weight]].into_iter(), steps)
                    }
                    None => value.combine(pivot, [&done[k], weight], &self.minors[steps], &mut scratch),
                }
            }
            catch_up(&mut done[k], steps, k);
            steps = k + 1;
        }
        column[factors.rank()..].iter_mut().for_each(|value| catch_up(value, steps, factors.rank()));
        Ok(column)
    }

    /// From an eliminated column to d_r times its coefficients on the pivot columns. The last is that already.
    fn backward<'e>(&self, mut column: Column<'e>) -> Result<Column<'e>> {
        let (factors, rank) = (self.factors, self.factors.rank());
        column.truncate(rank);
        let (mut row, negated) = (Vec::with_capacity(rank), self.minors[rank].clone().negated());
        for k in (0..rank.saturating_sub(1)).rev() {
            self.context.check()?;
            row.clear();
            row.extend((k + 1..rank).map(|place| factors.permuted(Side::Upper, k, place)));
            let terms = std::iter::once(&negated).chain(&row).zip(&column[k..]).map(<[_; 2]>::from);
            column[k] = self.context.ring.negated(self.quotient(terms, k + 1));
        }
        Ok(column)
    }

    /// d_r times the coefficients of the column at `place`.
    fn express(&self, place: usize) -> Result<Column<'a>> {
        self.backward(
            (0..self.factors.rank()).map(|k| self.factors.permuted(Side::Upper, k, place)).collect(),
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
        let minors = Vec::from_iter((0..=factors.rank()).map(|k| factors.minor(k)));
        // Inverting a divisor takes as long as a few divisions, and gains nothing where GMP would multiply.
        let is_long = prefers_ntt(bits, context);
        let divisor = |minor: &Entry<'_>| {
            Ok(match context.ring.modulus() {
                Some(prime) => Divisor::Modular {
                    inverse: minor.to_integer().invert(&prime).expect("the minors of factors are units"),
                    prime,
                },
                // GMP's division is linear in the divisor's length, while the NTT's cost depends on the
                // quotient's alone. So GMP keeps the divisors below 1/16 of that length.
                None if !is_long || count * factors.rank() < 8 || minor.bits() < bits / 16 => {
                    Divisor::Exact(None)
                }
                None => Divisor::Exact(ExactDivisor::new(&minor.as_integer(), bits, context)),
            })
        };
        context.record("substitution");
        Ok(Steps {
            factors,
            divisors: context.map(minors.iter().collect(), divisor)?,
            minors,
            is_long,
            context,
        })
    }

    /// `count` columns of numerators over d_r, one after another. Modulo a prime the
    /// division is done. The entries of the right-hand sides have at most `rhs_bits`.
    fn over_last_minor<'a>(
        &'a self,
        count: usize,
        rhs_bits: u64,
        context: &'a Context<'a>,
        column: impl Fn(&Steps<'a>, usize) -> Result<Column<'a>> + Sync,
    ) -> Result<Quotients> {
        let (rank, steps) = (self.factors.rank(), self.steps(count, rhs_bits, context)?);
        let (columns, mut numerators) =
            (context.map((0..count).collect(), |index| column(&steps, index))?, Values::default());
        numerators.reserve(count * rank);
        let is_exact = context.ring == Ring::Integers;
        for value in columns.into_iter().flatten() {
            numerators.push(if is_exact { value } else { steps.divide(rank, value.into_owned()) });
        }
        Ok(Quotients {
            numerators,
            denominator: if is_exact { steps.minors[rank].to_integer() } else { 1.into() },
        })
    }

    /// Room to solve for `count` columns, whose entries have at most `rhs_bits`. Returns the most bits
    /// that a value on the way is expected to have.
    fn require_columns(&self, count: usize, rhs_bits: u64, context: &Context<'_>) -> Result<u64> {
        let (quotient, bits) = match &context.ring.modulus() {
            Some(prime) => (bit_length(prime).max(64), 3 * bit_length(prime).max(64)),
            None => {
                /// The exact sizes matter only for minors that may have this many bits.
                const LONG_BITS: u64 = 8192;
                let rough = self.factors.rank() as u64 * (self.matrix.max_bits() + 32);
                let minors = if rough < LONG_BITS {
                    rough
                } else {
                    minor_bits(self.matrix.nonzeros(), self.factors.rank()) as u64
                };
                let quotient = minors + rhs_bits + 64;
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

    fn unit(&self, place: usize) -> Column<'static> {
        (0..self.matrix.shape().0).map(|other| (other == place).into()).collect()
    }

    /// The solution with the free variables at 0, row by row.
    pub fn solve(&self, rhs: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
        let (order, rank, count) = (&self.factors.index.order, self.factors.rank(), rhs.ncols());
        context.require(8.0 * self.matrix.shape().1 as f64 * count as f64)?;
        let solved = self.over_last_minor(count, rhs.values().max_bits(), context, |steps, rhs_col| {
            let column = steps.forward(
                order.rows.iter().map(|&row| context.ring.reduced(rhs.get(row, rhs_col))).collect(),
            )?;
            if !column[rank..].iter().all(Entry::is_zero) {
                return Err(Stop::Inconsistent);
            }
            steps.backward(column)
        })?;
        Ok(solved.placed(&order.cols[..rank], self.matrix.shape().1, count))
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
        let mut kernel = Column::new();
        if rank < order {
            kernel.extend(steps.express(rank)?.into_iter().map(|value| context.ring.negated(value)));
            kernel.push(self.factors.minor(rank));
        }
        let column = |place| -> Result<Column<'static>> {
            let mut unit = self.unit(place);
            unit[place] = self.factors.signed(1.into(), context.ring).into();
            let eliminated = steps.forward(unit)?;
            match eliminated.get(rank) {
                Some(left) => Ok(kernel.iter().map(|right| steps.scaled(left, right, rank)).collect()),
                None => steps.backward(eliminated),
            }
        };
        let values: Values = context.map((0..order).collect(), column)?.into_iter().flatten().collect();
        Ok(self.factors.index.order.place_inverse(values.transposed(order), order))
    }
}
