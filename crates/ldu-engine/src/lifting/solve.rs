//! The two phases with one prime: a guess at the denominator, and from it exact solutions.

use super::block::{Block, COLUMNS, Goal};
use super::combinations::{
    Combination, LIKELY_FACTOR, Lift, NUMERATOR_SLACK, SearchLimits, continued, weight,
};
use super::cost;
use super::expansion::Expansion;
use super::run::Run;
use super::series::Series;
use super::system::System;
use ldu_core::Cutoff;
use ldu_core::matrix::{Entry, Values};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::{Basis, bits_of, power};
use rug::Integer;
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The handicap of multiplying the lifted digits by their denominator, against lifting again.
pub const SCALING_HANDICAP: Cutoff = Cutoff::new("scaling_handicap", 1.0, 0.0);
/// The right-hand sides that are lifted together.
pub const LIFTED_VECTORS: Cutoff = Cutoff::new("lifted_vectors", 32.0, 2.0);
/// The rounds that may act on a guess. Later ones run to the bound, which ensures an end.
pub const GUESSING_ROUNDS: Cutoff = Cutoff::new("guessing_rounds", 16.0, 2.0);

/// What lifting may spend, and what it may assume.
#[derive(Clone, Copy)]
pub struct Budget {
    /// A bound on the determinant of the pivot block, and on its cofactors.
    pub minor_bits: f64,
    /// Give up if the numerators need more steps than this.
    pub steps: f64,
}

impl System {
    fn expand<'a>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'a>,
        context: &Context<'_>,
    ) -> Expansion {
        let entry = &entry;
        let entries =
            (0..count).flat_map(|rhs_col| self.row_order.iter().map(move |&row| entry(row, rhs_col)));
        Expansion::new(&self.field, count * self.row_order.len(), entries, context)
    }

    /// The right-hand sides, in the groups that are lifted together.
    fn groups<'a>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'a> + Sync,
        context: &Context<'_>,
    ) -> Result<Vec<Expansion>> {
        let most = LIFTED_VECTORS.count(context);
        context.map((0..count).step_by(most).collect(), |first| {
            Ok(self.expand(most.min(count - first), |row, rhs_col| entry(row, first + rhs_col), context))
        })
    }

    /// `count` random combinations of all the right-hand sides, or these themselves if there are no more.
    fn mix(&self, groups: &[Expansion], count: usize, random: &mut fastrand::Rng) -> Expansion {
        let rows = self.row_order.len();
        if let [only] = groups
            && only.len <= count * rows
        {
            return only.clone();
        }
        let planes = groups.iter().map(|group| group.planes.len()).max().unwrap_or(0);
        let mut sums = vec![vec![0; count * rows]; planes];
        for (group, mixed) in groups.iter().flat_map(|group| (0..count).map(move |mixed| (group, mixed))) {
            for rhs_col in 0..group.len / rows {
                let weight = i128::from(weight(random));
                for (sums, plane) in sums.iter_mut().zip(&group.planes) {
                    sums[mixed * rows..][..rows]
                        .iter_mut()
                        .zip(&plane[rhs_col * rows..])
                        .for_each(|(sum, &digit)| *sum += weight * i128::from(digit));
                }
            }
        }
        Expansion::carried(&self.field, count * rows, sums.iter())
    }

    fn count_of(&self, groups: &[Expansion]) -> usize {
        groups.iter().map(|group| group.len).sum::<usize>() / self.row_order.len()
    }

    /// Whether multiplying the digits of `count` solutions by their denominator is cheaper than lifting
    /// them again, and has room.
    fn prefers_scaling(&self, count: usize, bits: f64, context: &Context<'_>) -> bool {
        let steps = bits / bits_of(self.field.prime()) + 4.0;
        // For each column of the widest block, up to twice the steps of the numerators, and a packed copy.
        let bytes = (COLUMNS[COLUMNS.len() - 1] * self.rank) as f64 * (32.0 * steps + 600.0);
        count <= 2
            && cost::scaling_step(context.costs(), self.rank, steps) * SCALING_HANDICAP.of(context)
                < self.bit_cost(1) * bits_of(self.field.prime())
            && context.everywhere(context.require(2.0 * bytes).is_ok())
    }

    /// A divisor of the determinant of a square system, and usually nearly all of it: the
    /// denominator of the solution for a random right-hand side (Abbott, Bronstein and
    /// Mulders, 1999). `minor_bits` is as in `Budget`, and `det_bits` bounds the determinant alone.
    pub fn divisor(&self, minor_bits: f64, det_bits: f64, context: &Context<'_>) -> Result<Integer> {
        let mut random = fastrand::Rng::with_seed(1);
        let rhs: Vec<i64> = (0..self.rank).map(|_| weight(&mut random)).collect();
        let rhs = self.expand(1, |row, _| rhs[row].into(), context);
        let (block, _) = Block::cheapest(
            (det_bits, self.rank),
            Goal::Divisor.with_columns(),
            |k| self.bit_cost(k),
            context,
        );
        let search = SearchLimits::divisor(minor_bits, det_bits);
        let guess = match self
            .series(rhs.clone(), (block, Goal::Divisor), &mut random, context)
            .find_denominator(search, context)?
        {
            Some(Combination { denominator, proved: true, .. }) => return Ok(denominator),
            guess => guess,
        };
        let Some(mut solution) = self.finish(vec![rhs], guess, minor_bits, true, &mut random, context)?
        else {
            return Ok(Integer::from(1));
        };
        solution.cancel_common_factor(context)?;
        Ok(solution.denominator)
    }

    /// The first phase for these right-hand sides. Its guess is `None` over the budget, or without a solution.
    fn first_phase(
        &self,
        groups: &[Expansion],
        budget: Budget,
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Result<(Series<'_>, Option<Combination>)> {
        let count = self.count_of(groups);
        let rhs_bits = groups.iter().map(|group| group.bits(self.field.prime())).fold(0.0, f64::max);
        let is_scaled = groups.len() == 1
            && self.prefers_scaling(count, budget.minor_bits + rhs_bits + self.row_bits, context);
        let goal = if is_scaled { Goal::Scaled } else { Goal::Solution };
        // Only a square system has a solution for any further column.
        let most =
            if self.rank == self.row_order.len() { *goal.with_columns().1.end() } else { count.clamp(1, 2) };
        let columns = if is_scaled { count.max(1) } else { 1 }..=most;
        let (block, _) =
            Block::cheapest((budget.minor_bits, self.rank), (goal, columns), |k| self.bit_cost(k), context);
        let mut series = self.series(self.mix(groups, block.columns, random), (block, goal), random, context);
        // A numerator of some length shows only after about twice as many steps.
        let most_bits = (2.0 * budget.steps + 4.0) * bits_of(self.field.prime());
        let search = SearchLimits { most_bits, ..SearchLimits::solution(budget.minor_bits) };
        let guess = series
            .find_denominator(search, context)?
            .filter(|guess| guess.bits() / bits_of(self.field.prime()) <= budget.steps + 1.0);
        Ok((series, guess))
    }

    /// The first phase alone. The arguments are those of `solve`.
    pub fn guess<'a>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'a> + Sync,
        budget: Budget,
        context: &Context<'_>,
    ) -> Result<Option<Combination>> {
        let groups = self.groups(count, entry, context)?;
        Ok(self.first_phase(&groups, budget, &mut fastrand::Rng::with_seed(1), context)?.1)
    }

    /// Solves A·X = B exactly on every row, where `entry(row, rhs_col)` is B. If `keep`, each right-hand side
    /// gets a numerator for each pivot column. `None` if there is no solution, or finding it is over the budget.
    pub fn solve<'a>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'a> + Sync,
        budget: Budget,
        keep: bool,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let solution = self.solve_groups(self.groups(count, entry, context)?, budget, keep, context)?;
        Ok(solution.inspect(|_| context.record("lifting")))
    }

    /// The least denominator of the solution for a random combination of the right-hand sides, if there is one.
    pub fn denominator<'a>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'a> + Sync,
        budget: Budget,
        context: &Context<'_>,
    ) -> Result<Option<Integer>> {
        let rhs = self.mix(&self.groups(count, entry, context)?, 1, &mut fastrand::Rng::with_seed(2));
        let Some(mut solution) = self.solve_groups(vec![rhs], budget, true, context)? else {
            return Ok(None);
        };
        solution.cancel_common_factor(context)?;
        Ok(Some(solution.denominator))
    }

    fn solve_groups(
        &self,
        groups: Vec<Expansion>,
        budget: Budget,
        keep: bool,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let (count, mut random) = (self.count_of(&groups), fastrand::Rng::with_seed(1));
        let (mut series, Some(guess)) = self.first_phase(&groups, budget, &mut random, context)? else {
            return Ok(None);
        };
        if keep {
            let basis = Basis::bytes(guess.bits() / bits_of(self.field.prime()));
            context.require((count * self.rank) as f64 * (guess.bits() / 3.0 + 64.0) + basis)?;
        }
        if let Some((denominator, digits)) =
            context.timed("scaling", || series.scaled(&guess, keep, context))?
        {
            return Ok(Some(Quotients { numerators: self.rebuild(&digits, keep, context)?, denominator }));
        }
        drop(series);
        self.finish(groups, Some(guess), budget.minor_bits, keep, &mut random, context)
    }

    /// The integers with these digits, each given plus (p − 1)/2, if `keep`.
    fn rebuild(&self, digits: &[Vec<u64>], keep: bool, context: &Context<'_>) -> Result<Values> {
        let columns: Vec<&[u64]> = digits.iter().map(Vec::as_slice).collect();
        let rebuild =
            || Basis::for_digits(self.field.prime(), columns.len(), context).rebuild(&columns, context);
        if keep { context.timed("reconstruction", rebuild) } else { Ok(Values::default()) }
    }

    /// Lifts until every residual is zero. Throughout, for each group of right-hand sides,
    /// A·numerators + shift·residual = denominator·B.
    fn finish(
        &self,
        rhs: Vec<Expansion>,
        mut combination: Option<Combination>,
        minor_bits: f64,
        keep: bool,
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let prime = self.field.prime();
        let (mut residuals, mut numerators) = (rhs, Vec::new());
        let (mut denominator, mut shift) = (Integer::from(1), Integer::from(1));
        for round in 1.. {
            let Some(Combination { denominator: factor, numerator_bits, .. }) = combination else {
                break;
            };
            let extra = if round == 1 { 1 } else { LIKELY_FACTOR };
            let (factor, numerator_bits) = (factor * extra, numerator_bits + u64::from(extra.ilog2()));
            let scale = Expansion::new(&self.field, 1, std::iter::once((&factor).into()), context);
            // The residual takes a few steps to run out after the last digit.
            let steps =
                ((numerator_bits as f64 + NUMERATOR_SLACK) / bits_of(prime)) as usize + self.planes.len() + 3;
            let steps = steps.max(scale.planes.len());
            let (done, total) = (AtomicUsize::new(0), steps * residuals.len());
            let inner = Context {
                threads: if residuals.len() < context.threads { context.threads } else { 1 },
                ..*context
            };
            let lifted = context.map(residuals, |rhs| {
                self.lift(&rhs, &scale, steps, keep, &inner, || {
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
                let pairs: Vec<(Values, Values)> = numerators.into_iter().zip(digits).collect();
                context.map(pairs, |(old, new)| Ok(continued(old, &factor, &new, &shift)))?
            };
            denominator *= factor;
            if residuals.iter().all(|residual| residual.planes.is_empty()) {
                return Ok(Some(Quotients { numerators: Values::concat(numerators), denominator }));
            }
            shift *= power(prime, steps);
            let guess_until = if round < GUESSING_ROUNDS.count(context) { 1.0 } else { 0.0 };
            let mut series = self.series(
                self.mix(&residuals, 1, random),
                (Block::EUCLID, Goal::Solution),
                random,
                context,
            );
            combination = series.find_denominator(
                SearchLimits { guess_until, ..SearchLimits::solution(minor_bits) },
                context,
            )?;
        }
        Ok(None)
    }

    /// The first `steps` digits of A⁻¹·scale·`rhs` as integers, and the residual.
    fn lift(
        &self,
        rhs: &Expansion,
        scale: &Expansion,
        steps: usize,
        keep: bool,
        context: &Context<'_>,
        report: impl Fn(),
    ) -> Result<Option<(Values, Expansion)>> {
        let (mut run, mut columns, exec) =
            (Run::new(self, Cow::Borrowed(rhs), scale), Vec::new(), context.exec());
        for _ in 0..steps {
            let digits = context.timed("lifting", || run.step(&exec));
            context.check()?;
            let Some(digits) = digits else {
                return Ok(None);
            };
            if keep {
                columns
                    .push((0..digits.nrows()).map(|rhs_col| &digits[rhs_col]).collect::<Vec<_>>().concat());
            }
            report();
            if run.is_solved() {
                break;
            }
        }
        Ok(Some((self.rebuild(&columns, keep, context)?, run.into_residual(&exec))))
    }
}
