//! The first phase: one random combination of the solution, lifted until it shows its fraction.

use super::expansion::Expansion;
use super::rational::{Until, reconstruct};
use super::system::{Run, System};
use ldu_core::matrix::bit_length;
use ldu_core::{Context, Result};
use ldu_crt::bits_of;
use rug::Integer;

/// Random weights have this many bits. A prime factor q of the denominator escapes a
/// combination with probability about 1/q, and is then found in a further short round.
const WEIGHT_BITS: u32 = 12;

/// What the first phase saw: a fraction's denominator, and the size of its numerator.
pub(super) struct Combination {
    pub denominator: Integer,
    pub numerator_bits: u64,
    /// It was lifted to the bound, so it is a combination of the true solution.
    pub proved: bool,
}

pub(super) fn weight(random: &mut fastrand::Rng) -> i64 {
    random.i64(-(1 << WEIGHT_BITS)..=1 << WEIGHT_BITS)
}

impl System {
    /// By Cramer's rule, bounds on the numerators and the denominator of A⁻¹·`side`.
    pub(super) fn fraction_bits(&self, side: &Expansion, minor_bits: f64) -> (f64, f64) {
        (minor_bits + side.bits(self.field.prime()) + (self.rank as f64).log2(), minor_bits)
    }

    /// A random combination of all the right-hand sides.
    pub(super) fn mix(&self, groups: &[Expansion], random: &mut fastrand::Rng) -> Expansion {
        let rows = self.row_order.len();
        if let [only] = groups
            && only.len == rows
        {
            return only.clone();
        }
        let mut sums = vec![vec![0; rows]; groups.iter().map(|group| group.planes.len()).max().unwrap_or(0)];
        for group in groups {
            for side in 0..group.len / rows {
                let weight = i128::from(weight(random));
                for (sums, plane) in sums.iter_mut().zip(&group.planes) {
                    sums.iter_mut()
                        .zip(&plane[side * rows..])
                        .for_each(|(sum, &digit)| *sum += weight * i128::from(digit));
                }
            }
        }
        Expansion::carried(self.field.prime(), rows, sums.iter())
    }

    /// Lifts a random combination of the entries of A⁻¹·`side` until it shows its fraction.
    /// Guesses are made during the first `guess_until` of the way to the bound.
    /// `None` if there is no solution, or `most_steps` were not enough.
    pub(super) fn find_denominator(
        &self,
        side: &Expansion,
        (numerator, denominator): (f64, f64),
        (guess_until, most_steps): (f64, f64),
        random: &mut fastrand::Rng,
        context: &Context<'_>,
    ) -> Result<Option<Combination>> {
        let (prime, exec) = (self.field.prime(), context.exec());
        let weights: Vec<i64> = (0..self.rank).map(|_| weight(random)).collect();
        // Why the fraction at `bound` steps is the true one:
        // 1. By Cramer's rule the solution is y/Δ, with |yᵢ| ≤ 2^numerator and |Δ| ≤ 2^denominator.
        // 2. The combination's numerator sums `rank` of the yᵢ, with weights up to 2^WEIGHT_BITS.
        //    With one more bit it is strictly below 2 to the new `numerator`.
        // 3. `bits_of` rounds down, so p^bound > 2·2^numerator·|Δ|. Only one fraction with such a
        //    numerator and denominator has the residue, and `Until::NumeratorBelow` finds it.
        let numerator = (numerator + f64::from(WEIGHT_BITS) + (self.rank as f64).log2()).ceil() + 1.0;
        let bound = ((numerator + denominator + 1.0) / bits_of(prime)).ceil() as usize;
        let last = bound.min(most_steps as usize);
        let mut run = Run::new(self, side, &self.digits_of(Integer::ONE));
        let (mut sum, mut modulus, mut next_guess) = (Integer::new(), Integer::from(1), 2);
        for step in 1..=last {
            let Some(digits) = context.timed("lifting", || run.step(&exec)) else {
                return context.check().map(|()| None);
            };
            let balanced = digits[0].iter().map(|&digit| i128::from(digit as i64 - (prime / 2) as i64));
            sum += &modulus
                * &Integer::from(
                    balanced.zip(&weights).map(|(digit, &weight)| digit * i128::from(weight)).sum::<i128>(),
                );
            modulus *= prime;
            context.check()?;
            context.report("lifting", step, last);
            let until = if step == bound {
                Until::NumeratorBelow(numerator as u64)
            } else if (step == next_guess || step == last) && step as f64 <= guess_until * bound as f64 {
                // Guesses a quarter apart cost about three times the last one.
                next_guess += step.div_ceil(4);
                Until::QuotientAbove(context.tuning.guess_bits)
            } else {
                continue;
            };
            if let Some((numerator, denominator)) =
                context.timed("fractions", || reconstruct(&sum, &modulus, until, context))?
            {
                return Ok(Some(Combination {
                    denominator,
                    numerator_bits: bit_length(&numerator),
                    proved: step == bound,
                }));
            }
        }
        Ok(None)
    }
}
