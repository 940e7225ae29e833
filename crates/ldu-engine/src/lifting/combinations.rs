//! Random combinations of a solution, lifted until they show its denominator.

use super::block::{Block, Goal, euclid_cost};
use crate::fractions::lattice::{self, GAP_BITS, ROUND_BITS, Relations};
use crate::fractions::{GUESS_BITS, Until, common_denominator, reconstruct};
use ldu_core::matrix::{Entry, Values, bit_length};
use ldu_core::{Context, Result};
use ldu_crt::bounds::COFACTOR_BITS;
use rug::Integer;

/// Random weights have this many bits. A prime factor q of the denominator escapes a
/// combination with probability about 1/q, and is then found in a further short round.
pub const WEIGHT_BITS: u32 = 12;

/// A combination may lack small factors of the denominator, most likely a divisor of this.
pub(super) const LIKELY_FACTOR: u32 = 16 * 9 * 5 * 7;

/// How far an entry's numerator may exceed that of the combination, in bits.
pub(super) const NUMERATOR_SLACK: f64 = 32.0;

pub fn weight(random: &mut fastrand::Rng) -> i64 {
    random.i64(-(1 << WEIGHT_BITS)..=1 << WEIGHT_BITS)
}

/// The numerators after a later round, which multiplied the denominator by `factor` and found `new` digits of weight `shift`.
pub(super) fn continued(old: Values, factor: &Integer, new: &Values, shift: &Integer) -> Values {
    let pairs = old.into_entries().zip(new.iter());
    pairs.map(|(old, new)| Integer::from(old) * factor + &*new.as_integer() * shift).collect()
}

/// What the first phase saw: a fraction's denominator, and the size of its numerator.
pub struct Combination {
    pub denominator: Integer,
    pub numerator_bits: u64,
    /// The denominator is known to divide the determinant of the pivot block.
    pub proved: bool,
    /// What the denominator came from, if the series may be too short to show the numerators.
    pub relations: Option<Relations>,
}

impl Combination {
    pub fn new(denominator: Integer, numerator_bits: u64, proved: bool) -> Self {
        Combination { denominator, numerator_bits, proved, relations: None }
    }

    fn of_relations(relations: Relations) -> Self {
        let numerator_bits =
            relations.bits + relations.adjugate.iter().flatten().map(bit_length).fold(0, u64::max);
        let denominator = relations.det.clone().abs();
        Combination { denominator, numerator_bits, proved: false, relations: Some(relations) }
    }

    /// The length of its longer part.
    pub fn bits(&self) -> f64 {
        self.numerator_bits.max(bit_length(&self.denominator)) as f64
    }
}

/// When the first phase guesses, and when it gives up.
#[derive(Clone, Copy)]
pub(super) struct SearchLimits {
    /// A bound on the determinant of the pivot block and on its cofactors. With `COFACTOR_BITS` more for each
    /// further line that they lack, it holds for smaller minors too.
    pub minor_bits: f64,
    /// A bound on the determinant alone, if only a divisor of that is sought.
    pub det_bits: Option<f64>,
    /// Euclid's algorithm guesses during this share of the way to the bound.
    pub guess_until: f64,
    pub most_bits: f64,
}

impl SearchLimits {
    /// For a solution, however long it takes.
    pub fn solution(minor_bits: f64) -> Self {
        SearchLimits { minor_bits, det_bits: None, guess_until: 1.0, most_bits: f64::INFINITY }
    }

    /// For a divisor of the determinant. A guess at t bits takes t/2 more to check, so a late one saves nothing.
    pub fn divisor(minor_bits: f64, det_bits: f64) -> Self {
        SearchLimits { det_bits: Some(det_bits), guess_until: 0.6, ..SearchLimits::solution(minor_bits) }
    }
}

/// Random combinations of the entries of A⁻¹·B, for a few columns, as far as they are lifted.
pub(super) struct Combinations {
    block: Block,
    goal: Goal,
    pub weights: Vec<Vec<i64>>,
    /// For each column, its combinations modulo `modulus`.
    pub sums: Vec<Vec<Integer>>,
    pub modulus: Integer,
    /// At most log₂ `modulus`.
    bits: f64,
    /// A bound on the bits of B's entries.
    pub rhs_bits: f64,
    /// The leading columns whose solution is sought. Others let the lattice find it from fewer digits.
    pub wanted: usize,
}

/// A way to lift some combinations.
pub(super) trait Lift {
    fn combinations(&self) -> &Combinations;
    /// The cost of lifting one bit.
    fn bit_cost(&self) -> f64;
    /// Appends a digit to the combinations, or returns false as there is no solution.
    fn step(&mut self, context: &Context<'_>) -> Result<bool>;

    /// Lifts until the combinations show a fraction. `None` if there is no solution, or the bits ran out.
    fn find_denominator(
        &mut self,
        search: SearchLimits,
        context: &Context<'_>,
    ) -> Result<Option<Combination>> {
        let Combinations { block, weights, rhs_bits, wanted, .. } = self.combinations();
        let rank_bits = (weights[0].len() as f64).log2();
        // Why the fraction at `bound` bits is the true one:
        // 1. By Cramer's rule the solution is y/Δ, where |Δ| ≤ 2^minor_bits and each yᵢ sums `rank` cofactors
        //    times an entry of B.
        // 2. The combination's numerator sums `rank` of the yᵢ for each of up to two columns, with weights up to
        //    2^WEIGHT_BITS. With one more bit it is strictly below 2^numerator.
        // 3. `bits_of` rounds down, so the modulus exceeds 2·2^numerator·|Δ|. Only one fraction with such a
        //    numerator and denominator has the residue, and `Until::NumeratorBelow` finds it.
        let excess = rhs_bits + 2.0 * rank_bits + f64::from(WEIGHT_BITS) + *wanted as f64;
        let numerator = (search.minor_bits + excess).ceil();
        let bound = numerator + search.minor_bits + 1.0;
        // Likewise the determinant times a minor of order j of the combinations is a sum of minors that lack j
        // lines, each times a minor of B and one of the weights. So each line adds at most `step` bits.
        let det_bits = search.det_bits.map(|bits| (bits, numerator - bits + COFACTOR_BITS));
        let margin = f64::from(GAP_BITS) + ROUND_BITS as f64;
        let mut lattice_at = block.order.map(|_| match det_bits {
            Some((bits, step)) => block.length * bits + step + margin,
            // The test of a guess wants a margin that grows with the modulus.
            None => block.length * search.minor_bits + 1.04 * excess + margin,
        });
        let (last, mut next_guess) = (bound.min(search.most_bits), GUESS_BITS.of(context));
        while self.combinations().bits < last && self.step(context)? {
            let (lifted, bits) = (self.combinations(), self.combinations().bits);
            let end = lattice_at.unwrap_or(last).min(last);
            let in_primes = |bits: f64| (bits / f64::from(context.prime_bits())).ceil() as usize;
            context.report("lifting", in_primes(bits.min(end)), in_primes(end));
            // In the last third of the way to the lattice's turn, a guess costs more than it could save.
            let is_due = (bits >= last
                || bits >= next_guess && lattice_at.is_none_or(|at| 3.0 * bits <= 2.0 * at))
                && bits <= search.guess_until * bound;
            let found = context.timed("fractions", || {
                if bits >= bound {
                    lifted.by_euclid(Until::NumeratorBelow(numerator as u64), context)
                } else if lattice_at.take_if(|at| bits >= *at).is_some() {
                    Ok(lifted.by_lattice(det_bits, context)?.unwrap_or_else(|missing| {
                        lattice_at = Some(bits + missing + margin);
                        None
                    }))
                } else if is_due {
                    // Guesses are so far apart that they cost a quarter of the lifting, within limits.
                    next_guess = bits
                        + (4.0 * euclid_cost(bits / 2.0) / self.bit_cost()).clamp(bits / 4.0, 2.0 * bits);
                    lifted.guess(context)
                } else {
                    Ok(None)
                }
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}

impl Combinations {
    /// For columns of `rank` entries.
    pub fn new(
        (block, goal): (Block, Goal),
        wanted: usize,
        rank: usize,
        rhs_bits: f64,
        random: &mut fastrand::Rng,
    ) -> Self {
        let count = block.combinations(goal);
        Combinations {
            block,
            goal,
            weights: (0..count).map(|_| (0..rank).map(|_| weight(random)).collect()).collect(),
            sums: vec![vec![Integer::new(); count]; block.columns],
            modulus: 1.into(),
            bits: 0.0,
            rhs_bits,
            wanted,
        }
    }

    /// Takes the combinations of the next digits, column by column, in a radix of at least `bits` bits.
    pub fn push(&mut self, digits: impl Iterator<Item = Integer>, radix: &Integer, bits: f64) {
        self.sums.iter_mut().flatten().zip(digits).for_each(|(sum, digit)| *sum += &self.modulus * &digit);
        self.modulus *= radix;
        self.bits += bits;
    }

    fn guess(&self, context: &Context<'_>) -> Result<Option<Combination>> {
        let Some(guess) = self.by_euclid(Until::QuotientAbove(GUESS_BITS.of(context) as u32), context)?
        else {
            return Ok(None);
        };
        Ok(self.completed(&guess.denominator, context)?.or(Some(guess)))
    }

    fn by_euclid(&self, until: Until, context: &Context<'_>) -> Result<Option<Combination>> {
        let sum: Integer =
            self.sums[..self.wanted].iter().zip(0..).map(|(sums, k)| &sums[k % sums.len()]).sum();
        Ok(reconstruct(&sum, &self.modulus, until, context)?.map(|(numerator, denominator)| {
            Combination::new(denominator, bit_length(&numerator), matches!(until, Until::NumeratorBelow(_)))
        }))
    }

    /// With bounds as for `Reduced::divisor`, it may ask for more bits to prove a divisor.
    fn by_lattice(
        &self,
        bounds: Option<(f64, f64)>,
        context: &Context<'_>,
    ) -> Result<std::result::Result<Option<Combination>, f64>> {
        let order = self.block.order.expect("only a block with a lattice has a turn for it");
        let Some(found) = lattice::reduced(&self.sums, order, &self.modulus, context)? else {
            return Ok(Ok(None));
        };
        let relations =
            (self.goal == Goal::Scaled && self.block.length < 1.0).then(|| found.relations()).flatten();
        let combination = match bounds.map(|bounds| found.divisor(bounds, &self.modulus)) {
            Some(Ok(denominator)) => Some(Combination::new(denominator, 0, true)),
            Some(Err(missing)) if missing.is_finite() => return Ok(Err(missing)),
            None if relations.is_some() => relations.map(Combination::of_relations),
            _ => found.denominator().map(|guess| self.completed(&guess, context)).transpose()?.flatten(),
        };
        Ok(Ok(combination.inspect(|_| context.record("lattice reduction"))))
    }

    /// The guess with the small factors that it lacks, if all the wanted combinations then have short numerators.
    fn completed(&self, guess: &Integer, context: &Context<'_>) -> Result<Option<Combination>> {
        let sums: Vec<Entry<'_>> = self.sums[..self.wanted].iter().flatten().map(Entry::from).collect();
        Ok(common_denominator(&sums, guess, &self.modulus, 0, context)?
            .map(|found| Combination::new(found.denominator * guess, found.numerators.max_bits(), false)))
    }
}
