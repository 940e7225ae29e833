//! Deciding between lifting and more primes.

use super::block::{Block, Goal};
use super::combinations::Combination;
use super::cost;
use super::factored::{DenseImage, Factored};
use super::multi_prime::{MULTI_PRIME_HANDICAP, MultiPrime};
use super::run::MAX_TERMS;
use super::solve::Budget;
use super::system::System;
use crate::primes::FirstImage;
use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, Entry};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::{bits_of, bounds};

/// The handicap of lifting, against primes to the bound.
pub const LIFTING_HANDICAP: Cutoff = Cutoff::handicap("lifting_handicap");
/// The handicap of proving a rank by lifted divisors of its bordered minors, as in `dense/rank_divisors.rs`.
pub const DIVISORS_HANDICAP: Cutoff = Cutoff::new("divisors_handicap", 1.0, 0.0);
/// The handicap of lifting many right-hand sides, against lifting only their denominator and finding the
/// numerators by primes.
pub const MANY_RHS_HANDICAP: Cutoff = Cutoff::new("many_rhs_handicap", 1.0, 0.0);

/// Lifting is not set up for a budget of fewer steps than this.
const LEAST_STEPS: f64 = 4.0;
/// Where primes are cheaper than lifting to the bound, lifting still gets `TRIAL_SHARE` of their cost, in case
/// the solution is short. Most solutions are nearly as long as the bound, or far shorter.
const TRIAL_SHARE: f64 = 0.25;
/// Where several primes will lift, one alone first gets this share of their cost.
const SINGLE_PRIME_TRIAL: f64 = 0.15;
/// Where primes will find the numerators, the search for a short denominator gets `PROBE_SHARE` of the cost of
/// primes to the bound.
const PROBE_SHARE: f64 = 0.05;

/// The outcome of lifting some right-hand sides.
pub enum Lifted {
    Solved(Quotients),
    /// The solution seems far shorter than its bound, and primes find its numerators sooner.
    Short(Combination),
    /// Primes to the bound are cheaper, or the first prime was unlucky.
    Unsolved,
}

/// What lifting from a first image would cost, against running primes to the bound.
pub struct LiftingPlan<'a, F> {
    factored: F,
    context: &'a Context<'a>,
    /// A bound on the pivot block's determinant and cofactors.
    pub minor_bits: f64,
    /// The digits of the largest entry in base p.
    digits: f64,
    /// The cost of a third method, if there is one. Lifting must be cheaper than that too.
    ceiling: f64,
}

impl<'a> LiftingPlan<'a, DenseImage<'a>> {
    pub fn new(matrix: &'a DenseMatrix, first: &'a FirstImage, context: &'a Context<'a>) -> Self {
        let (elimination, rank) = (&first.elimination, first.rank());
        // One more column of words hardly raises the bound, and leaving it out takes a copy.
        let spare = usize::from(matrix.values().as_words().is_some() && rank >= 200);
        let is_nearly_all = rank == matrix.nrows() && rank + spare >= matrix.ncols();
        let minor_bits = context.timed("bounds", || match is_nearly_all {
            true => bounds::det_bits(matrix),
            false => bounds::block_det_bits(
                matrix,
                &elimination.row_order()[..rank],
                &elimination.col_order()[..rank],
            ),
        });
        LiftingPlan::with_bound(DenseImage::new(matrix, first), minor_bits, context)
    }

    /// `solve`, for columns of the matrix itself.
    pub fn express(&self, cols: &[usize], extra: f64, keep: bool) -> Result<Lifted> {
        let entry = |row, rhs_col: usize| self.factored.matrix.get(row, cols[rhs_col]);
        if keep && let Some(plan) = self.multi_prime(cols.len(), extra) {
            // One prime is set up sooner, so it gets a trial in case the solution is short.
            let ceiling =
                SINGLE_PRIME_TRIAL / TRIAL_SHARE * plan.cost * MULTI_PRIME_HANDICAP.of(self.context);
            if ceiling > 0.0
                && let lifted @ Lifted::Solved(_) =
                    self.against(ceiling).solve(cols.len(), entry, extra, keep)?
            {
                return Ok(lifted);
            }
            if let Some(solution) = plan.express(cols, self.context)? {
                return Ok(Lifted::Solved(solution));
            }
        }
        self.solve(cols.len(), entry, extra, keep)
    }

    /// `divisor`, by one prime or by several.
    pub fn dense_divisor(&self, bits: f64) -> Result<Option<rug::Integer>> {
        let found =
            self.multi_prime(0, 0.0).map(|plan| plan.divisor(bits.min(self.minor_bits), self.context));
        found.transpose()?.flatten().map_or_else(|| self.divisor(bits), |divisor| Ok(Some(divisor)))
    }

    /// Lifting by several primes, if it is cheaper than by one, and than primes to the bound.
    fn multi_prime(&self, count: usize, extra: f64) -> Option<MultiPrime<'a>> {
        let context = self.context;
        if self.digits < 2.0 && MULTI_PRIME_HANDICAP.of(context) > 0.0 {
            return None;
        }
        let by_one = self.exact_cost(count, self.minor_bits);
        let is_cheapest = |plan: &MultiPrime<'_>| {
            let cost = plan.cost * MULTI_PRIME_HANDICAP.of(context);
            cost * if count > 0 { 1.0 + SINGLE_PRIME_TRIAL } else { 1.0 } < by_one
                && cost * LIFTING_HANDICAP.of(context) <= self.cost_by_primes(extra)
        };
        MultiPrime::new(self.factored, self.minor_bits, count, context)
            .filter(is_cheapest)
            .filter(|plan| context.everywhere(context.require(plan.bytes).is_ok()))
    }
}

impl<'a, F: Factored> LiftingPlan<'a, F> {
    pub fn with_bound(factored: F, minor_bits: f64, context: &'a Context<'a>) -> Self {
        let digits = ((factored.entry_bits() + 1) as f64 / bits_of(factored.field().prime())).ceil();
        LiftingPlan { factored, context, minor_bits, digits, ceiling: f64::INFINITY }
    }

    /// The same plan, where a third method costs `ceiling`.
    pub fn against(&self, ceiling: f64) -> LiftingPlan<'a, F>
    where
        F: Copy,
    {
        LiftingPlan { ceiling, ..*self }
    }

    pub fn rank(&self) -> usize {
        self.factored.rank()
    }

    pub fn entry_bits(&self) -> u64 {
        self.factored.entry_bits()
    }

    /// The cost of `solve_exactly` for numerators of these bits.
    pub fn exact_cost(&self, rhs_count: usize, bits: f64) -> f64 {
        self.setup_cost() + bits / bits_of(self.factored.field().prime()) * self.digit_cost(rhs_count)
    }

    /// Expresses the columns of `rhs` by the pivot columns, however long it takes. `None` if they cannot be, or
    /// lifting cannot run.
    pub fn solve_exactly(&self, rhs: &DenseMatrix) -> Result<Option<Quotients>> {
        let Some(system) = self.system(rhs.ncols(), rhs.values().max_bits())? else { return Ok(None) };
        system.solve(rhs.ncols(), |row, col| rhs.get(row, col), self.unlimited(), true, self.context)
    }

    /// Whether a prime, which costs `extra` besides its elimination, is cheaper than a step for `count` columns.
    pub fn leaves_to_primes(&self, count: usize, extra: f64) -> bool {
        let by_prime = (self.prime_cost() + extra) / self.context.place().1 as f64;
        self.step_cost(count) * MANY_RHS_HANDICAP.of(self.context) > by_prime
    }

    pub fn prime_cost(&self) -> f64 {
        self.factored.prime_cost(self.context.costs())
    }

    fn setup_cost(&self) -> f64 {
        self.factored.setup_cost(self.digits, self.context.costs())
    }

    fn step_cost(&self, rhs_count: usize) -> f64 {
        self.factored.step_cost(self.digits, rhs_count, self.context.costs())
    }

    /// The cost of the p primes whose product has this many bits: p·(elimination + `extra`) / processes.
    pub fn cost_of_primes(&self, bits: f64, extra: f64) -> f64 {
        // Primes are dealt to all processes, while each of them would lift alone.
        (bits / f64::from(self.context.prime_bits())).floor() * (self.prime_cost() + extra)
            / self.context.place().1 as f64
    }

    /// The cost of `denominator`: the set-up + `steps_to_bound`·`digit_cost`(1). A rank needs two of them, so it
    /// is `None` unless two cost less than half of the primes to the bound.
    pub fn denominator_cost(&self) -> Option<f64> {
        let cost = self.setup_cost() + self.steps_to_bound() * self.digit_cost(1);
        (4.0 * cost * DIVISORS_HANDICAP.of(self.context) < self.cost_by_primes(0.0)).then_some(cost)
    }

    /// The least denominator with which the pivot columns express a random combination of `count` columns,
    /// given as for `solve`. `None` if they do not, or lifting cannot run.
    pub fn denominator<'e>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'e> + Sync,
    ) -> Result<Option<rug::Integer>> {
        let system = self.system(count, self.rhs_bits())?;
        system.map_or(Ok(None), |system| system.denominator(count, entry, self.unlimited(), self.context))
    }

    /// The steps that give numerators as long as the bound.
    fn steps_to_bound(&self) -> f64 {
        (self.minor_bits / bits_of(self.factored.field().prime())).ceil().max(1.0)
    }

    /// The cost of primes up to the bound, if each costs `extra` besides its elimination.
    fn cost_by_primes(&self, extra: f64) -> f64 {
        self.cost_of_primes(self.minor_bits, extra).min(self.ceiling)
    }

    /// The cost of both phases, for each digit of the numerators. A `rhs_count` of 0 gives the first phase alone,
    /// which finds a divisor of the determinant.
    fn digit_cost(&self, rhs_count: usize) -> f64 {
        let (step, steps) = (|rhs_count| self.step_cost(rhs_count), self.steps_to_bound());
        let (bits, per_step) = (self.minor_bits.max(1.0), self.minor_bits.max(1.0) / steps);
        let wanted = Goal::for_sides(rhs_count).with_columns();
        let first =
            Block::cheapest((bits, self.rank()), wanted, |k| step(k) / per_step, self.context).1 / steps;
        // The second phase lifts again, or for up to two right-hand sides scales the digits if that is cheaper.
        let scaled = rhs_count as f64
            * cost::scaling_step(self.context.costs(), self.factored.rank(), self.steps_to_bound());
        first + if rhs_count > 2 { step(rhs_count) } else { scaled.min(step(rhs_count)) }
    }

    /// The digits of the numerators that lifting can find within `cost`: (`cost` − set-up) / `digit_cost`.
    fn affordable_steps(&self, rhs_count: usize, cost: f64) -> f64 {
        match LIFTING_HANDICAP.of(self.context) {
            0.0 => f64::INFINITY,
            handicap => (cost / handicap - self.setup_cost()) / self.digit_cost(rhs_count),
        }
    }

    /// Whether lifting k = `rhs_count` right-hand sides is cheaper than primes, once it is set up. At rank r,
    /// each prime would cost r²·k products besides its elimination.
    pub fn is_cheaper_again(&self, rhs_count: usize) -> bool {
        let substitution =
            self.context.costs().products((self.factored.rank() as f64).powi(2) * rhs_count as f64);
        let by_lifting =
            self.steps_to_bound() * self.digit_cost(rhs_count) * LIFTING_HANDICAP.of(self.context);
        by_lifting <= self.cost_by_primes(substitution) + self.prime_cost()
    }

    /// `None` where lifting cannot run, or does not fit in memory with this many right-hand sides.
    /// Their entries have `rhs_bits` bits, unless they are no longer than the matrix's.
    pub fn system(&self, rhs_count: usize, rhs_bits: u64) -> Result<Option<System>> {
        let (context, rows, rank) = (self.context, self.factored.row_order().len(), self.factored.rank());
        let rhs_digits = rhs_bits as f64 / bits_of(self.factored.field().prime());
        let possible = context.prime().is_none()
            && self.factored.field().prime() != 2
            && rank > 0
            && self.factored.longest_row() as f64 * self.digits + rhs_digits < MAX_TERMS;
        let bytes = self.factored.bytes(self.digits)
            + (rows * rhs_count) as f64 * (16.0 * (self.digits + 1.0) + 64.0 * rhs_digits);
        if !possible || !context.everywhere(context.require(bytes).is_ok()) {
            return Ok(None);
        }
        System::new(&self.factored, context).map(Some)
    }

    /// The `rhs_bits` of the matrix's own columns.
    fn rhs_bits(&self) -> u64 {
        Some(self.factored.column_bits()).filter(|&bits| bits > self.factored.entry_bits()).unwrap_or(0)
    }

    /// Lets lifting run for as long as it takes.
    pub fn unlimited(&self) -> Budget {
        Budget { minor_bits: self.minor_bits, steps: f64::INFINITY }
    }

    /// A divisor of the determinant, where finding one saves more primes than it costs. The determinant is at most 2^`bits`.
    pub fn divisor(&self, bits: f64) -> Result<Option<rug::Integer>> {
        if self.affordable_steps(0, self.cost_by_primes(0.0)) < self.steps_to_bound() {
            return Ok(None);
        }
        self.system(1, 0)?
            .map(|system| system.divisor(self.minor_bits, bits.min(self.minor_bits), self.context))
            .transpose()
    }

    /// Expresses `count` columns, given by `entry(row, rhs_col)`, by the pivot columns; the
    /// numerators are kept if `keep`. To find them, a prime would cost `extra` besides its elimination.
    pub fn solve<'e>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'e> + Sync,
        extra: f64,
        keep: bool,
    ) -> Result<Lifted> {
        let (context, kept) = (self.context, if keep { extra } else { 0.0 });
        let leaves_to_primes = self.leaves_to_primes(count, extra);
        let mut steps = self.affordable_steps(count, self.cost_by_primes(kept));
        if keep && steps < self.steps_to_bound() {
            steps = self.affordable_steps(count, TRIAL_SHARE * self.cost_by_primes(kept));
        }
        if leaves_to_primes {
            // Primes for numerators of t digits cost t·(prime + extra), and those to the bound cost
            // steps_to_bound·(prime + kept). A guess is useful while the first is under 0.8 times the second.
            let useful =
                0.8 * self.steps_to_bound() * (self.prime_cost() + kept) / (self.prime_cost() + extra);
            let probe = PROBE_SHARE * self.cost_by_primes(kept) / self.digit_cost(0);
            let is_tried = self.setup_cost() < 2.0 * PROBE_SHARE * self.cost_by_primes(kept);
            steps = steps.max(if is_tried { probe.max(LEAST_STEPS).min(useful - self.digits) } else { 0.0 });
        }
        let system = if steps < LEAST_STEPS { None } else { self.system(count, self.rhs_bits())? };
        let Some(system) = system else { return Ok(Lifted::Unsolved) };
        // Long right-hand sides lengthen the numerators for both methods alike.
        let budget = if steps >= self.steps_to_bound() {
            self.unlimited()
        } else {
            Budget { steps, ..self.unlimited() }
        };
        let lifted = match leaves_to_primes {
            true => system.guess(count, entry, budget, context)?.map(Lifted::Short),
            false => system.solve(count, entry, budget, keep, context)?.map(Lifted::Solved),
        };
        Ok(lifted.unwrap_or(Lifted::Unsolved))
    }
}
