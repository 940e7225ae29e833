//! The first phase: random combinations of the solution, lifted until they show its denominator.

use super::cost;
use super::expansion::Expansion;
use super::series::{Series, WEIGHT_BITS, weight};
use super::system::System;
use crate::fractions::lattice::{self, GAP_BITS, ORDER};
use crate::fractions::{GUESS_BITS, Until, common_denominator, reconstruct};
use ldu_core::Cutoff;
use ldu_core::matrix::{Entry, bit_length};
use ldu_core::{Context, Result};
use ldu_crt::bits_of;
use rug::Integer;

/// The handicap of finding a denominator from several combinations by lattice reduction.
pub const LATTICE_HANDICAP: Cutoff = Cutoff::new("lattice_handicap", 1.0, 0.0);

/// What the first phase saw: a fraction's denominator, and the size of its numerator.
pub struct Combination {
    pub denominator: Integer,
    pub numerator_bits: u64,
    /// The denominator is known to divide the determinant of the pivot block.
    pub proved: bool,
}

impl Combination {
    /// The length of its longer part.
    pub fn bits(&self) -> f64 {
        self.numerator_bits.max(bit_length(&self.denominator)) as f64
    }
}

/// When the first phase guesses, and when it gives up.
#[derive(Clone, Copy)]
pub(super) struct SearchLimits {
    /// A bound on the determinant of the pivot block, and on its cofactors.
    pub minor_bits: f64,
    /// A bound on the determinant alone, if only a divisor of that is sought.
    pub det_bits: Option<f64>,
    /// Euclid's algorithm guesses during this share of the way to the bound.
    pub guess_until: f64,
    pub most_steps: f64,
}

impl System {
    /// Whether lattice reduction finds the denominator sooner than Euclid's algorithm. It needs fewer steps of
    /// lifting and more work for each, so it is chosen if `SLOWDOWN`·`fraction_step` < `step_cost`.
    pub(super) fn prefers_lattice(&self, minor_bits: f64, context: &Context<'_>) -> bool {
        /// For each digit, lattice reduction costs this many times as much as Euclid's algorithm.
        const SLOWDOWN: f64 = 2.0;
        let steps = minor_bits / bits_of(self.field.prime());
        SLOWDOWN * cost::fraction_step(steps) * LATTICE_HANDICAP.of(context) < self.step_cost
    }

    /// `count` random combinations of all the right-hand sides, or these themselves if there are no more.
    pub(super) fn mix(&self, groups: &[Expansion], count: usize, random: &mut fastrand::Rng) -> Expansion {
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

    /// Starts the series of one or two right-hand sides, with as many random combinations as the lattice or
    /// Euclid's algorithm needs.
    pub(super) fn series(
        &self,
        mut rhs: Expansion,
        (by_lattice, keeps_digits): (bool, bool),
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Series<'_> {
        let (rows, wanted) = (self.row_order.len(), rhs.len / self.row_order.len());
        // A second column shortens the series by a quarter. Only a square system has a solution for any.
        if by_lattice && wanted == 1 && self.is_streamed && self.rank == rows {
            let other = Expansion::new(&self.field, rows, (0..rows).map(|_| weight(random).into()), context);
            rhs = rhs.joined(other);
        }
        // One more than the lattice takes, to test its guess.
        let combinations =
            if by_lattice { ORDER + 1 - rhs.len / rows } else { 1 + usize::from(keeps_digits) };
        Series::new(self, (rhs, wanted), combinations, keeps_digits, random)
    }
}

impl Series<'_> {
    /// Lifts until the combinations show a fraction. `None` if there is no solution, or the steps ran out.
    pub(super) fn find_denominator(
        &mut self,
        search: SearchLimits,
        context: &Context<'_>,
    ) -> Result<Option<Combination>> {
        let (per_step, columns) = (bits_of(self.system.field.prime()), self.sums.len());
        let (rank_bits, denominator) = ((self.system.rank as f64).log2(), search.minor_bits);
        // Why the fraction at `bound` steps is the true one:
        // 1. By Cramer's rule the solution is y/Δ, where |Δ| ≤ 2^denominator and each yᵢ sums `rank` cofactors
        //    times an entry of B.
        // 2. The combination's numerator sums `rank` of the yᵢ for each of up to two columns, with weights up to
        //    2^WEIGHT_BITS. With one more bit it is strictly below 2^numerator.
        // 3. `bits_of` rounds down, so p^bound > 2·2^numerator·|Δ|. Only one fraction with such a
        //    numerator and denominator has the residue, and `Until::NumeratorBelow` finds it.
        let excess = self.rhs_bits + 2.0 * rank_bits + f64::from(WEIGHT_BITS) + self.wanted as f64;
        let numerator = (denominator + excess).ceil();
        let bound = ((numerator + denominator + 1.0) / per_step).ceil() as usize;
        let by_lattice = (columns + self.sums[0].len() > ORDER).then(|| {
            let bits = denominator * ORDER as f64 / (columns * (ORDER - columns)) as f64 + excess;
            // The test of the guess wants a margin that grows with the modulus.
            ((1.04 * bits + 2.0 * f64::from(GAP_BITS)) / per_step).ceil() as usize
        });
        let (last, mut next_guess) = (bound.min(search.most_steps as usize), 2);
        while self.steps < last && self.step(context)? {
            let (step, expected) = (self.steps, by_lattice.filter(|&steps| self.steps <= steps));
            context.report("lifting", step, expected.unwrap_or(last).min(last));
            let is_due =
                (step >= next_guess || step == last) && step as f64 <= search.guess_until * bound as f64;
            let found = context.timed("fractions", || match expected {
                _ if step == bound => self.by_euclid(Until::NumeratorBelow(numerator as u64), context),
                Some(steps) if step == steps => {
                    let Some(found) = lattice::reduced(&self.sums, &self.modulus, context)? else {
                        return Ok(None);
                    };
                    // The determinant, with itself times each combination, is in the lattice.
                    let is_proved = |bits| columns == 1 && found.is_proved((bits, numerator), &self.modulus);
                    let combination = match search.det_bits.is_some_and(is_proved) {
                        true => Some(Combination {
                            denominator: found.denominator,
                            numerator_bits: numerator as u64,
                            proved: true,
                        }),
                        false => self.completed(&found.denominator, context)?,
                    };
                    Ok(combination.inspect(|_| context.record("lattice reduction")))
                }
                // In the last third of the steps before the lattice's turn, a guess costs more than it could
                // save.
                Some(steps) if 3 * step > 2 * steps && step < last => Ok(None),
                _ if is_due => {
                    // A guess at step t costs O(t²), so with t growing by 5/4 all cost about three times the
                    // last.
                    next_guess = step + step.div_ceil(4);
                    let Some(guess) =
                        self.by_euclid(Until::QuotientAbove(GUESS_BITS.of(context) as u32), context)?
                    else {
                        return Ok(None);
                    };
                    Ok(self.completed(&guess.denominator, context)?.or(Some(guess)))
                }
                _ => Ok(None),
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn by_euclid(&self, until: Until, context: &Context<'_>) -> Result<Option<Combination>> {
        let sum: Integer =
            self.sums[..self.wanted].iter().zip(0..).map(|(sums, k)| &sums[k % sums.len()]).sum();
        Ok(reconstruct(&sum, &self.modulus, until, context)?.map(|(numerator, denominator)| Combination {
            denominator,
            numerator_bits: bit_length(&numerator),
            proved: matches!(until, Until::NumeratorBelow(_)),
        }))
    }

    /// The guess with the small factors that it lacks, if all the wanted combinations then have short numerators.
    fn completed(&self, guess: &Integer, context: &Context<'_>) -> Result<Option<Combination>> {
        let sums: Vec<Entry<'_>> = self.sums[..self.wanted].iter().flatten().map(Entry::from).collect();
        Ok(common_denominator(&sums, guess, &self.modulus, 0, context)?.map(|found| Combination {
            denominator: found.denominator * guess,
            numerator_bits: found.numerators.max_bits(),
            proved: false,
        }))
    }
}
