//! The two phases, for a divisor of the determinant and for solutions.

use super::plan::MultiPrime;
use super::primes::{Primes, for_images};
use super::residual::{Residual, Vectors, carrying_bits};
use crate::lifting::block::Goal;
use crate::lifting::combinations::{
    Combination, Combinations, LIKELY_FACTOR, Lift, NUMERATOR_SLACK, SearchLimits, continued, weight,
};
use ldu_core::matrix::{DenseMatrix, Values, bit_length, montgomery_form};
use ldu_core::products::{Multiplier, multiply};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::Reducer;
use ldu_field::{Mat, PackedResidues};
use rug::Integer;
use rug::ops::Pow;
use std::borrow::Cow;

/// The first phase.
struct Series<'a, 'p> {
    plan: &'a MultiPrime<'a>,
    primes: &'a mut Primes<'p>,
    residual: Residual,
    combinations: Combinations,
    /// Their weights modulo each prime.
    weights: Vec<PackedResidues>,
    /// The primes that were tried for X, and the cost of the steps since the last.
    widened: (usize, f64),
}

impl Lift for Series<'_, '_> {
    fn combinations(&self) -> &Combinations {
        &self.combinations
    }

    fn bit_cost(&self) -> f64 {
        (self.primes.inverses.len() + self.primes.matrices.len()) as f64 * self.plan.pass_cost
            / self.primes.radix.1
    }

    fn step(&mut self, context: &Context<'_>) -> Result<bool> {
        /// A short solution should not pay for all the primes. So their number is tripled only once the steps have
        /// cost this share of setting up the new ones.
        const PATIENCE: f64 = 0.2;
        let (tried, spent) = self.widened;
        let more = (2 * tried).min(self.plan.lifting_primes - tried);
        if more > 0 && spent >= PATIENCE * more as f64 * self.plan.prime_cost {
            self.primes.widen(more, context)?;
            self.widened = (tried + more, 0.0);
        }
        let (primes, (radix, bits), weights) =
            (&*self.primes, &self.primes.radix, &self.combinations.weights);
        if self.weights.len() < primes.fields().count() {
            let packed = |field| {
                let form = |row: usize, col: usize| montgomery_form(&weights[row][col].into(), field);
                let forms = Mat::from_fn(weights.len(), weights[0].len(), form);
                PackedResidues::transposed(field, &context.exec(), forms.as_ref())
            };
            self.weights = primes.fields().map(packed).collect();
        }
        context.timed("lifting", || {
            let sums = self.residual.step(primes, context)?.combined(&self.weights, primes, context)?;
            self.combinations.push(sums.into_entries().map(Integer::from), radix, *bits);
            Ok(())
        })?;
        self.widened.1 += self.bit_cost() * bits;
        Ok(true)
    }
}

impl MultiPrime<'_> {
    /// A divisor of the determinant, as `System::divisor` finds it. `None` if the guesses were wrong.
    pub fn divisor(&self, det_bits: f64, context: &Context<'_>) -> Result<Option<Integer>> {
        let (block, random) = (self.pivot_columns(), &mut fastrand::Rng::with_seed(1));
        let primes = &mut Primes::new(&block, self.image.first, self.carrying_bits, context)?;
        let rhs = DenseMatrix::new(1, block.nrows(), (0..block.nrows()).map(|_| weight(random)).collect());
        let search = SearchLimits::divisor(self.minor_bits, det_bits);
        let divisor = match self.first_phase(primes, &rhs, search, random, context)? {
            Some(Combination { denominator, proved: true, .. }) => denominator,
            guess => {
                let Some(mut solution) = self.finish(primes, rhs, guess, random, context)? else {
                    return Ok(None);
                };
                solution.cancel_common_factor(context)?;
                solution.denominator
            }
        };
        context.record("multi-prime lifting");
        Ok(Some(divisor))
    }

    /// Expresses these columns of the matrix by those of the pivots. `None` if the guesses were wrong.
    pub fn express(&self, cols: &[usize], context: &Context<'_>) -> Result<Option<Quotients>> {
        let (block, random) = (self.pivot_columns(), &mut fastrand::Rng::with_seed(1));
        let primes = &mut Primes::new(&block, self.image.first, self.carrying_bits, context)?;
        let rhs = DenseMatrix::from_fn(cols.len(), block.nrows(), |side, row| {
            self.image.matrix.get(row, cols[side])
        });
        let guess =
            self.first_phase(primes, &rhs, SearchLimits::solution(self.minor_bits), random, context)?;
        Ok(self
            .finish(primes, rhs, guess, random, context)?
            .inspect(|_| context.record("multi-prime lifting")))
    }

    /// Integers Y with A·Y = d·B, where B has the rows of `rhs` as its columns. Throughout,
    /// A·numerators + shift·residual = denominator·B, and the proof is that the residual ends at 0.
    fn finish(
        &self,
        primes: &mut Primes<'_>,
        mut rhs: DenseMatrix,
        mut guess: Option<Combination>,
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        /// A later round finds a short factor that the denominator still lacks.
        const ROUNDS: usize = 4;
        let mut solution = Quotients { numerators: Values::default(), denominator: 1.into() };
        let mut shift = Integer::from(1);
        for round in 0..ROUNDS {
            let Some(found) = guess else { break };
            let steps = ((found.bits() + 2.0 * NUMERATOR_SLACK) / primes.radix.1).ceil() as usize;
            let factor = found.denominator * LIKELY_FACTOR;
            let (new, residual) = lift(primes, &rhs, &factor, steps, context)?;
            solution.numerators =
                if round == 0 { new } else { continued(solution.numerators, &factor, &new, &shift) };
            solution.denominator *= factor;
            if residual.is_solved() {
                return Ok(Some(solution));
            }
            shift *= primes.radix.0.clone().pow(steps as u32);
            rhs = residual.into_matrix(primes, context)?;
            if carrying_bits(rhs.values().max_bits() as f64, rhs.nrows()) > self.carrying_bits {
                break;
            }
            guess =
                self.first_phase(primes, &rhs, SearchLimits::solution(self.minor_bits), random, context)?;
        }
        Ok(None)
    }

    /// In the order of the pivots.
    fn pivot_columns(&self) -> Cow<'_, DenseMatrix> {
        let (matrix, order) = (self.image.matrix, self.image.matrix.nrows());
        match &self.image.first.elimination.col_order()[..order] {
            cols if cols.iter().copied().eq(0..matrix.ncols()) => Cow::Borrowed(matrix),
            cols => Cow::Owned(matrix.select(&Vec::from_iter(0..order), cols)),
        }
    }

    /// Guesses the denominator of a random combination of the rows of `rhs`.
    fn first_phase(
        &self,
        primes: &mut Primes<'_>,
        rhs: &DenseMatrix,
        search: SearchLimits,
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Result<Option<Combination>> {
        let (goal, order) =
            (if search.det_bits.is_some() { Goal::Divisor } else { Goal::Solution }, rhs.ncols());
        let weights =
            Vec::from_iter((0..rhs.nrows()).map(|_| if rhs.nrows() > 1 { weight(random) } else { 1 }));
        let rhs = DenseMatrix::from_fn(self.block.columns, order, |column, row| match column {
            0 => weights
                .iter()
                .enumerate()
                .map(|(side, &weight)| rhs.get(side, row).to_integer() * weight)
                .sum(),
            _ => Integer::from(weight(random)),
        });
        let combinations =
            Combinations::new((self.block, goal), 1, order, rhs.values().max_bits() as f64, random);
        let residual = Residual::new(carried(&rhs, primes, context)?, 1.into());
        let widened = (primes.inverses.len(), 0.0);
        Series { plan: self, primes, residual, combinations, weights: Vec::new(), widened }
            .find_denominator(search, context)
    }
}

fn carried(rhs: &DenseMatrix, primes: &Primes<'_>, context: &Context<'_>) -> Result<Vectors> {
    for_images(&Reducer::new(rhs, context)?, primes.carrying.fields(), context, |_, image, _| image)
}

/// Up to `steps` digits of A⁻¹·`scale`·B as integers, and the residual. Those steps take all digits of the scale.
fn lift(
    primes: &Primes<'_>,
    rhs: &DenseMatrix,
    scale: &Integer,
    steps: usize,
    context: &Context<'_>,
) -> Result<(Values, Residual)> {
    let (mut residual, mut digits) =
        (Residual::new(carried(rhs, primes, context)?, scale.clone()), Vec::new());
    while digits.len() < steps && !residual.is_solved() {
        let digit = context.timed("lifting", || residual.step(primes, context))?;
        digits.push(context.timed("reconstruction", || digit.into_values(primes, context))?);
        context.report("checking", digits.len(), steps);
    }
    Ok((context.timed("reconstruction", || joined(digits, primes.radix.0.clone(), context))?, residual))
}

/// The sums of each `digits[t]` times radixᵗ, along a tree.
fn joined(mut digits: Vec<Values>, mut radix: Integer, context: &Context<'_>) -> Result<Values> {
    while digits.len() > 1 {
        let multiplier = Multiplier::new([bit_length(&radix) + 1; 2], 1, context);
        let (prepared, last) =
            (multiplier.prepare(radix.clone()), (digits.len() % 2 == 1).then(|| digits.pop()));
        let mut parts = digits.into_iter();
        digits = Vec::new();
        while let (Some(low), Some(high)) = (parts.next(), parts.next()) {
            let sums = context.map(low.iter().zip(high.iter()).collect(), |(low, high)| {
                Ok(multiplier.sum(&[[&(&*high.as_integer()).into(), &prepared]]) + &*low.as_integer())
            })?;
            digits.push(sums.into_iter().collect());
        }
        digits.extend(last.flatten());
        if digits.len() > 1 {
            radix = multiply(&radix, &radix, context);
        }
    }
    Ok(digits.pop().unwrap_or_default())
}
