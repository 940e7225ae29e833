//! The second phase: lifting until the residual is zero, which gives exact solutions.

use super::denominator::{Combination, weight};
use super::expansion::Expansion;
use super::system::{Run, System};
use ldu_core::matrix::{Entry, Values, bit_length};
use ldu_core::tuning::lifting::GUESS_UNTIL;
use ldu_core::{Context, Quotients, Result};
use ldu_crt::bits_of;
use ldu_crt::{Basis, power};
use rug::Integer;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What a combination misses is most likely a divisor of this, so further rounds include it.
const LIKELY_FACTOR: u32 = 16 * 9 * 5 * 7;

/// How far an entry's numerator may exceed that of the combination, in bits.
const NUMERATOR_SLACK: f64 = 32.0;

/// What lifting may spend, and what it may assume.
#[derive(Clone, Copy)]
pub struct Budget {
    /// A bound on the determinant of the pivot block, and on its cofactors.
    pub minor_bits: f64,
    /// Give up if the numerators need more steps than this.
    pub steps: f64,
}

impl System {
    fn expand<'a>(&self, count: usize, entry: impl Fn(usize, usize) -> Entry<'a>) -> Expansion {
        let entry = &entry;
        let entries = (0..count).flat_map(|side| self.row_order.iter().map(move |&row| entry(row, side)));
        Expansion::new(self.field.prime(), count * self.row_order.len(), entries)
    }

    pub(super) fn digits_of(&self, value: &Integer) -> Expansion {
        Expansion::new(self.field.prime(), 1, std::iter::once(value.into()))
    }

    /// A divisor of the determinant of a square system, and usually nearly all of it: the
    /// denominator of the solution for a random right-hand side (Abbott, Bronstein and
    /// Mulders, 1999). `minor_bits` is as in `Budget`.
    pub fn divisor(&self, minor_bits: f64, context: &Context<'_>) -> Result<Integer> {
        let mut random = fastrand::Rng::with_seed(1);
        let side: Vec<i64> = (0..self.rank).map(|_| weight(&mut random)).collect();
        let side = self.expand(1, |row, _| side[row].into());
        let bounds = self.fraction_bits(&side, minor_bits);
        let lifted =
            match self.find_denominator(&side, bounds, (GUESS_UNTIL, f64::INFINITY), &mut random, context)? {
                Some(Combination { denominator, proved: true, .. }) => return Ok(denominator),
                guess => self.finish(vec![side], guess, minor_bits, true, &mut random, context)?,
            };
        let Some(mut solution) = lifted else {
            return Ok(Integer::from(1));
        };
        solution.cancel_common_factor(context)?;
        Ok(solution.denominator)
    }

    /// Solves A·X = B exactly on every row, where `entry(row, side)` is B. For each side
    /// there is a numerator for each pivot column, if `keep`. `None` if there is no
    /// solution, or finding it is over the budget.
    pub fn solve<'a>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'a> + Sync,
        budget: Budget,
        keep: bool,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let (most, mut random) = (context.tuning.lifted_vectors, fastrand::Rng::with_seed(1));
        let groups = context.map((0..count).step_by(most).collect(), |first| {
            Ok(self.expand(most.min(count - first), |row, side| entry(row, first + side)))
        })?;
        let mixed = self.mix(&groups, &mut random);
        let bounds = self.fraction_bits(&mixed, budget.minor_bits);
        // A numerator of some length shows only after about twice as many steps.
        let Some(combination) =
            self.find_denominator(&mixed, bounds, (1.0, 2.0 * budget.steps + 4.0), &mut random, context)?
        else {
            return Ok(None);
        };
        let numerator_bits = combination.numerator_bits.max(bit_length(&combination.denominator)) as f64;
        if numerator_bits / bits_of(self.field.prime()) > budget.steps + 1.0 {
            return Ok(None);
        }
        if keep {
            let basis = Basis::bytes(numerator_bits / bits_of(self.field.prime()));
            context.require((count * self.rank) as f64 * (numerator_bits / 3.0 + 64.0) + basis)?;
        }
        self.finish(groups, Some(combination), budget.minor_bits, keep, &mut random, context)
    }

    /// Lifts until every residual is zero. Throughout, for each group of right-hand sides,
    /// A·numerators + shift·residual = denominator·B.
    fn finish(
        &self,
        sides: Vec<Expansion>,
        mut combination: Option<Combination>,
        minor_bits: f64,
        keep: bool,
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let prime = self.field.prime();
        let (mut residuals, mut numerators) = (sides, Vec::new());
        let (mut denominator, mut shift) = (Integer::from(1), Integer::from(1));
        for round in 1.. {
            let Some(Combination { denominator: factor, numerator_bits, .. }) = combination else {
                break;
            };
            let extra = if round == 1 { 1 } else { LIKELY_FACTOR };
            let (factor, numerator_bits) = (factor * extra, numerator_bits + u64::from(extra.ilog2()));
            let scale = self.digits_of(&factor);
            // The residual takes a few steps to run out after the last digit.
            let steps = ((numerator_bits as f64 + NUMERATOR_SLACK) / bits_of(prime)) as usize
                + self.plane_count()
                + 3;
            let steps = steps.max(scale.planes.len());
            let (done, total) = (AtomicUsize::new(0), steps * residuals.len());
            let inner = Context {
                threads: if residuals.len() < context.threads { context.threads } else { 1 },
                ..*context
            };
            let lifted = context.map(residuals, |sides| {
                self.lift(&sides, &scale, steps, keep, &inner, || {
                    context.report("checking", done.fetch_add(1, Relaxed) + 1, total)
                })
            })?;
            let Some(lifted) = lifted.into_iter().collect::<Option<Vec<_>>>() else {
                break;
            };
            let digits: Vec<Values>;
            (digits, residuals) = lifted.into_iter().unzip();
            numerators = if round == 1 {
                digits
            } else {
                let merge = |(old, new): (Entry<'_>, Entry<'_>)| {
                    Integer::from(old) * &factor + &*new.as_integer() * &shift
                };
                let pairs: Vec<(Values, Values)> = numerators.into_iter().zip(digits).collect();
                context
                    .map(pairs, |(old, new)| Ok(old.into_entries().zip(new.iter()).map(merge).collect()))?
            };
            denominator *= factor;
            if residuals.iter().all(|residual| residual.planes.is_empty()) {
                return Ok(Some(Quotients { numerators: Values::concat(numerators), denominator }));
            }
            shift *= power(prime, steps);
            let mixed = self.mix(&residuals, random);
            let guess_until = if round < context.tuning.guessing_rounds { 1.0 } else { 0.0 };
            combination = self.find_denominator(
                &mixed,
                self.fraction_bits(&mixed, minor_bits),
                (guess_until, f64::INFINITY),
                random,
                context,
            )?;
        }
        Ok(None)
    }

    /// The first `steps` digits of A⁻¹·scale·`sides` as integers, and the residual.
    fn lift(
        &self,
        sides: &Expansion,
        scale: &Expansion,
        steps: usize,
        keep: bool,
        context: &Context<'_>,
        report: impl Fn(),
    ) -> Result<Option<(Values, Expansion)>> {
        let (mut run, mut columns, exec) = (Run::new(self, sides, scale), Vec::new(), context.exec());
        for _ in 0..steps {
            let digits = context.timed("lifting", || run.step(&exec));
            context.check()?;
            let Some(digits) = digits else {
                return Ok(None);
            };
            if keep {
                columns.push((0..digits.rows()).map(|side| &digits[side]).collect::<Vec<_>>().concat());
            }
            report();
            if run.is_solved() {
                break;
            }
        }
        let columns: Vec<&[u64]> = columns.iter().map(Vec::as_slice).collect();
        let rebuild =
            || Basis::for_digits(self.field.prime(), columns.len(), context).rebuild(&columns, context);
        let values = if keep { context.timed("reconstruction", rebuild)? } else { Values::default() };
        Ok(Some((values, run.into_residual())))
    }
}
