//! Factors that are short in lowest terms, proved by far fewer primes than their bound needs.
//!
//! Divided by its minor, pivot k's column of L is lₖ/aₖ and its row of U is uₖ/bₖ, with integer
//! vectors; and dₖ/dₖ₋₁ is sₖ/tₖ. These are guessed from their residues modulo M. With
//! cₖ = sₖ/(tₖ·aₖ·bₖ), and Q a common denominator of the cₖ:
//!
//! 1. Q·A ≡ Σ Q·cₖ·lₖ·uₖ modulo M, as each accepted prime factors A in this way, provided that the
//!    denominators are prime to M.
//! 2. Both sides are integers, which differ by at most Q·max|A| + Σ |Q·cₖ|·max|lₖ|·max|uₖ|.
//! 3. If that is below M, they are equal. No cₖ is 0, and the vectors have the zeros that make L and
//!    U triangular. Only one factorization has that shape, so it is the true one.

use super::short::{GUESS_BITS, common_denominator, short_fraction};
use crate::results::{FactorIndex, ProvedFactors, Side};
use ldu_core::Cutoff;
use ldu_core::Ring;
use ldu_core::matrix::{Arithmetic, Entry, Values, bit_length};
use ldu_core::products::product;
use ldu_core::{Context, Quotients, Result, integer_bytes};
use ldu_crt::driver::{Halt, Residues, Supply, Task};
use rug::Integer;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A search may take this share of the primes that the bound needs.
pub const SEARCH_SHARE: Cutoff = Cutoff::new("search_share", 0.3, 2.0);
/// Each round has this many times the primes of the last.
const GROWTH: f64 = 1.5;
/// The proof of a complete guess may take this share of the primes that the bound needs.
const GUESSED_SHARE: f64 = 0.6;

/// This many entries of a line are tried before any round rebuilds them all.
const SAMPLES: usize = 3;
/// A guess is given up if Q is more than this many times as long as M.
const MOST_MODULI: u64 = 256;

/// A step without its vectors' entries, in two lists, and the allocator's headers.
const STEP_BYTES: f64 = 2.0 * size_of::<Step>() as f64 + 300.0;

/// One pivot's s/t, u/b and l/a. The vectors leave out their diagonal entry, which is the denominator.
struct Step {
    ratio: (Integer, Integer),
    lines: [Quotients; 2],
}

/// A proved factorization.
pub struct LowestTerms(Vec<Step>);

/// Runs a task whose integers are those of `index`, to the proof that takes fewer primes. `entry_bits` is as for
/// `search`, or `None` for no search.
pub fn prove_factors<T: Task>(
    mut supply: Supply<'_, T>,
    index: &FactorIndex,
    entry_bits: Option<u64>,
    context: &Context<'_>,
) -> Result<ProvedFactors, Halt> {
    let found = entry_bits.map(|bits| search(&mut supply, index, bits, f64::INFINITY, context));
    Ok(match found.transpose()?.flatten() {
        Some(terms) => ProvedFactors::Integers(terms.into_factors(context)?),
        None => ProvedFactors::Residues(supply.finish(context)?),
    })
}

/// Runs more and more of a task's primes, up to `most_bits` or a share of its own bound, until they
/// prove short factors. Its integers are those of `index`, and A's have at most `entry_bits` bits.
pub fn search<T: Task>(
    supply: &mut Supply<'_, T>,
    index: &FactorIndex,
    entry_bits: u64,
    most_bits: f64,
    context: &Context<'_>,
) -> Result<Option<LowestTerms>, Halt> {
    let task = supply.task;
    let mut most_bits = most_bits.min(task.layout().most_bits() * SEARCH_SHARE.of(context));
    let mut bits = entry_bits as f64 + GUESS_BITS.of(context) / 2.0;
    while bits <= most_bits && context.prime().is_none() && index.order.rank > 0 {
        let residues = supply.reach(&task.layout().capped(bits), context)?;
        let Some(modulus) = residues.modulus(task.layout()) else { break };
        let length = bit_length(&modulus);
        // The residues, their copy that becomes the integers, and the guess.
        let bytes = STEP_BYTES * index.order.rank as f64
            + index.line(Side::Lower, index.order.rank - 1).end as f64
                * (length as f64 / 8.0 + 2.0 * integer_bytes(length));
        if context.timed("fractions", || samples_are_short(residues, index, &modulus, context))? {
            if !context.everywhere(context.require(bytes).is_ok()) {
                break;
            }
            let values = residues.clone().into_values(context)?;
            let found = context
                .timed("fractions", || LowestTerms::new(&values, index, &modulus, entry_bits, context))?;
            match found {
                Some((terms, needed)) if needed < length => {
                    context.record("short factors");
                    drop(supply.take());
                    return Ok(Some(terms));
                }
                // The guess is most likely right, and only its proof takes more primes.
                Some((_, needed)) if (needed as f64) < GUESSED_SHARE * task.layout().most_bits() => {
                    bits = needed as f64;
                    most_bits = most_bits.max(bits);
                    continue;
                }
                _ => {}
            }
        }
        bits = GROWTH * length as f64;
    }
    Ok(None)
}

/// Whether the ratios of a few late pivots, and a few entries of their lines, are short fractions.
fn samples_are_short(
    residues: &Residues,
    index: &FactorIndex,
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<bool> {
    let (last, mut quotients) = (index.order.rank - 1, Vec::new());
    for k in [last, last * 2 / 3, last / 3] {
        quotients.extend(k.checked_sub(1).map(|before| [index.minor(k), index.minor(before)]));
        for line in [Side::Upper, Side::Lower].map(|side| index.line(side, k)) {
            quotients.extend(
                line.clone().rev().step_by(line.len() / SAMPLES + 1).map(|entry| [entry, index.minor(k)]),
            );
        }
    }
    let mut indices = quotients.concat();
    indices.sort_unstable();
    indices.dedup();
    let values = residues.select(&indices).into_values(&context.quiet())?;
    for pair in quotients {
        let [above, below] = pair.map(|index| values.get(indices.partition_point(|&other| other < index)));
        if quotient(&above, &below, modulus, context)?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `None` if a prime divides the minor. One that only later pivots need is not tried on the earlier ones.
fn inverse(minor: &Entry<'_>, modulus: &Integer) -> Option<Integer> {
    minor.to_integer().invert(modulus).ok()
}

/// The short fraction that is `above` over the minor `below`, if there is one.
fn quotient(
    above: &Entry<'_>,
    below: &Entry<'_>,
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<Option<(Integer, Integer)>> {
    inverse(below, modulus)
        .map_or(Ok(None), |inverse| short_fraction(&(inverse * &*above.as_integer()), modulus, context))
}

impl Step {
    fn new(
        values: &Values,
        index: &FactorIndex,
        k: usize,
        modulus: &Integer,
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let (minor, before) =
            (values.get(index.minor(k)), k.checked_sub(1).map_or(1.into(), |k| values.get(index.minor(k))));
        let Some((ratio, scale)) = quotient(&minor, &before, modulus, context)?.zip(inverse(&minor, modulus))
        else {
            return Ok(None);
        };
        let line = |side| -> Result<Option<Quotients>> {
            let residues: Vec<Entry<'_>> = index.line(side, k).map(|entry| values.get(entry)).collect();
            let mut line = common_denominator(&residues, &scale, modulus, 0, context)?
                .filter(|line| is_unit(&line.denominator, modulus));
            line.as_mut().map(|line| line.cancel_common_factor(context)).transpose().map(|_| line)
        };
        let Some(upper) = line(Side::Upper)? else {
            return Ok(None);
        };
        Ok(line(Side::Lower)?
            .filter(|_| is_unit(&ratio.1, modulus))
            .map(|lower| Step { ratio, lines: [upper, lower] }))
    }
}

fn is_unit(value: &Integer, modulus: &Integer) -> bool {
    *value == 1 || Integer::from(value.gcd_ref(modulus)) == 1
}

impl LowestTerms {
    /// A guess from the factors modulo `modulus`, and the bits of its bound. It is proved if `modulus`
    /// is longer than that.
    fn new(
        values: &Values,
        index: &FactorIndex,
        modulus: &Integer,
        entry_bits: u64,
        context: &Context<'_>,
    ) -> Result<Option<(Self, u64)>> {
        let (failed, serial) = (AtomicBool::new(false), &Context { threads: 1, ..*context });
        let steps = context.map((0..index.order.rank).rev().collect(), |k| {
            let step =
                if failed.load(Relaxed) { None } else { Step::new(values, index, k, modulus, serial)? };
            failed.fetch_or(step.is_none(), Relaxed);
            Ok(step)
        })?;
        let Some(steps) = steps.into_iter().rev().collect::<Option<Vec<Step>>>() else {
            return Ok(None);
        };
        // Over Q, each of the r + 1 terms of the bound is below 2^longest.
        let (mut common, mut longest) = (Integer::from(1), entry_bits as i64);
        for Step { ratio: (above, below), lines } in &steps {
            context.check()?;
            let below = Integer::from(below * &lines[0].denominator) * &lines[1].denominator;
            let vectors: u64 =
                lines.iter().map(|line| line.numerators.max_bits().max(bit_length(&line.denominator))).sum();
            longest = longest.max((bit_length(above) + vectors + 1) as i64 - bit_length(&below) as i64);
            common.lcm_mut(&Integer::from(below.div_exact_ref(&Integer::from(below.gcd_ref(above)))));
            // So long a denominator is of no use, and would take long to finish.
            if bit_length(&common) > MOST_MODULI * bit_length(modulus) {
                return Ok(None);
            }
        }
        let terms = ldu_core::products::sum_bits(steps.len() + 1);
        Ok(Some((LowestTerms(steps), bit_length(&common) + longest as u64 + terms)))
    }

    /// The minor of the last pivot.
    pub fn last_minor(self) -> Integer {
        let (mut above, mut below): (Vec<_>, Vec<_>) = self.0.into_iter().map(|step| step.ratio).unzip();
        product(&mut above, Ring::Integers).div_exact(&product(&mut below, Ring::Integers))
    }

    /// The integers of L and U.
    pub fn into_factors(self, context: &Context<'_>) -> Result<Values> {
        let held: u64 = self.0.iter().flat_map(|step| &step.lines).map(|line| line.numerators.bytes()).sum();
        let (budget, mut bytes) =
            (context.holding(held as f64 + STEP_BYTES * self.0.len() as f64).budget(), 0.0);
        let (mut minor, mut steps) = (Integer::from(1), Vec::new());
        for Step { ratio: (above, below), lines } in self.0 {
            context.check()?;
            minor = (minor * above).div_exact(&below);
            for line in &lines {
                let added = bit_length(&minor).saturating_sub(bit_length(&line.denominator)) + 1;
                let nonzeros = line.numerators.iter().filter(|value| !value.is_zero());
                bytes += 16.0 * line.numerators.len() as f64
                    + nonzeros.map(|value| integer_bytes(added + value.bits()) - 8.0).sum::<f64>();
            }
            bytes += 200.0 + 4.0 * integer_bytes(bit_length(&minor));
            budget.require(bytes)?;
            steps.push((minor.clone(), lines));
        }
        let scaled = |(minor, lines): (Integer, [Quotients; 2])| {
            let mut values = Values::from_iter([&minor]);
            for Quotients { numerators, denominator } in lines {
                // The line is primitive and its multiple is of integers, so this is exact.
                let factor = Entry::from(&minor).div_exact(&denominator.into());
                numerators.into_entries().for_each(|value| values.push(value.times(&factor)));
            }
            Ok(values)
        };
        Ok(Values::concat(context.timed("scaling", || context.map(steps, scaled))?))
    }
}
