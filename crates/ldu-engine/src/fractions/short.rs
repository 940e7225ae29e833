//! Guessing fractions from residues. The caller proves what it takes from here.

use super::euclid::{Until, reconstruct};
use ldu_core::Cutoff;
use ldu_core::matrix::{Entry, Values, balanced, bit_length};
use ldu_core::{Context, Quotients, Result};
use rug::{Assign, Integer};

/// A guess at a fraction is taken from a Euclidean quotient of this many bits.
pub const GUESS_BITS: Cutoff = Cutoff::new("guess_bits", 40.0, 3.0);

/// A residue is taken for an integer if it is this many bits shorter than the modulus. A fraction
/// that looks so by chance costs only more primes.
pub const INTEGER_MARGIN: u32 = 24;

/// The magnitudes of n ≤ √p and d with n ≡ ±d·`residue`, from Euclid's algorithm (Wang, 1981).
pub fn word_fraction(residue: u64, prime: u64) -> (u64, u64) {
    let (mut larger, mut numerator, mut previous, mut denominator) = (prime, residue, 0, 1);
    while numerator > prime.isqrt() {
        (previous, denominator) = (denominator, previous + larger / numerator * denominator);
        (larger, numerator) = (numerator, larger % numerator);
    }
    (numerator, denominator)
}

/// Whether the residue is that of a fraction with three quarters of the prime's bits.
pub fn is_short_word_fraction(residue: u64, prime: u64) -> bool {
    let (numerator, denominator) = word_fraction(residue, prime);
    (numerator * denominator).min(residue).min(prime - residue) >> (3 * prime.ilog2() / 4) == 0
}

/// The most bits that a number may have to count as short: log₂ `modulus` less a margin. The margin is at least
/// 1/32 of those bits, so with enough primes no fraction is mistaken for an integer.
fn longest(modulus: &Integer, margin: u64, context: &Context<'_>) -> Option<u64> {
    let bits = bit_length(modulus) - 1;
    bits.checked_sub(margin.max(INTEGER_MARGIN.min(GUESS_BITS.of(context) as u32).into()).max(bits / 32))
}

/// A numerator ≡ denominator·`residue` and that positive denominator, if together they are short.
pub fn short_fraction(
    residue: &Integer,
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<Option<(Integer, Integer)>> {
    let found = common_denominator(&[residue.into()], Integer::ONE, modulus, 0, context)?;
    let fraction = found.map(|found| (found.numerators.get(0).to_integer(), found.denominator));
    Ok(fraction.filter(|(above, below)| {
        Some(bit_length(above) + bit_length(below) - 1) <= longest(modulus, 0, context)
    }))
}

/// Numerators ≡ denominator·`scale`·`residues` and that positive denominator, if all are below
/// `modulus` / 2^`margin`.
pub fn common_denominator(
    residues: &[Entry<'_>],
    scale: &Integer,
    modulus: &Integer,
    margin: u64,
    context: &Context<'_>,
) -> Result<Option<Quotients>> {
    let Some(longest) = longest(modulus, margin, context) else {
        return Ok(None);
    };
    let (mut product, mut rest, word_modulus) = (Integer::new(), Integer::new(), modulus.to_i64());
    // The product that is nearest 0, if it is short.
    let mut scaled = |residue: &Entry<'_>, multiplier: &Integer| -> Option<Entry<'static>> {
        if let (Some(modulus), Some(residue), Some(multiplier)) =
            (word_modulus, residue.to_i64(), multiplier.to_i64())
        {
            let rest = (i128::from(residue) * i128::from(multiplier)).rem_euclid(modulus.into()) as u64;
            return Some(Entry::from(balanced(rest, modulus as u64))).filter(|rest| rest.bits() <= longest);
        }
        if residue.is_zero() || (*multiplier == 1 && residue.bits() <= longest) {
            return Some(residue.to_i64().map_or_else(|| residue.to_integer().into(), Entry::from));
        }
        product.assign(&*residue.as_integer() * multiplier);
        rest.assign(&product % modulus);
        if bit_length(&rest) > longest {
            if rest.is_negative() { rest += modulus } else { rest -= modulus }
        }
        (bit_length(&rest) <= longest).then(|| rest.to_i64().map_or_else(|| rest.clone().into(), Entry::from))
    };
    let (mut denominator, mut multiplier) = (Integer::from(1), scale.clone());
    // The numerators from `settled` on are over the final denominator.
    let (mut settled, mut later) = (0, Vec::new());
    for (index, residue) in residues.iter().enumerate() {
        context.check()?;
        if let Some(numerator) = scaled(residue, &multiplier) {
            later.push(numerator);
            continue;
        }
        // Only a further factor is sought, so Euclid's algorithm ends after about its length.
        let until = Until::QuotientAbove((bit_length(modulus) - longest).try_into().unwrap_or(u32::MAX));
        let Some((_, factor)) =
            reconstruct(&Integer::from(&*residue.as_integer() * &multiplier), modulus, until, context)?
        else {
            return Ok(None);
        };
        denominator *= factor;
        multiplier = Integer::from(&denominator * scale) % modulus;
        if bit_length(&denominator) > longest || scaled(residue, &multiplier).is_none() {
            return Ok(None);
        }
        (settled, later) = (index + 1, Vec::new());
    }
    let earlier = residues[..settled].iter().map(|residue| scaled(residue, &multiplier));
    let numerators: Option<Values> = earlier.chain(later.into_iter().map(Some)).collect();
    Ok(numerators
        .filter(|_| bit_length(&denominator) <= longest)
        .map(|numerators| Quotients { numerators, denominator }))
}
