//! Rational reconstruction, by Euclid's algorithm. Lehmer's variant takes a word of steps at a time, and long numbers
//! are halved recursively (Schönhage, 1971; Möller, 2008).

use ldu_core::matrix::{bit_length, limbs};
use ldu_core::products::sum_of_products;
use ldu_core::{Context, Cutoff, Result, lehmer};
use rug::ops::RemRounding;
use rug::{Assign, Integer};

/// Above this length, steps are found from the leading part of the remainders.
pub const HALVING_BITS: Cutoff = Cutoff::new("halving_bits", 3000.0, 400.0);

/// Two remainders, or their coefficients of one of the numbers that they came from.
type Pair = [Integer; 2];

/// When Euclid's algorithm has reached the fraction.
#[derive(Clone, Copy)]
pub enum Until {
    /// At the first remainder below 2^bits. If a fraction with such a numerator has the
    /// residue, and 2·2^bits·denominator < modulus, this is it (Wang, 1981).
    NumeratorBelow(u64),
    /// Before the first quotient of about 2^bits, which a random residue rarely has
    /// (Monagan, 2004). It is only a guess.
    QuotientAbove(u32),
}

/// The magnitudes of a numerator and a denominator, in lowest terms, whose quotient is
/// `residue` up to sign.
pub fn reconstruct(
    residue: &Integer,
    modulus: &Integer,
    until: Until,
    context: &Context<'_>,
) -> Result<Option<(Integer, Integer)>> {
    let mut pairs = [[modulus.clone(), residue.rem_euc(modulus).into()], [0.into(), 1.into()]];
    let mut scratch = Integer::new();
    match until {
        _ if bit_length(modulus) <= HALVING_BITS.count(context) as u64 => {}
        Until::NumeratorBelow(bits) => descend(&mut pairs, bits, u64::MAX, &mut scratch, context)?,
        Until::QuotientAbove(bits) => descend(&mut pairs, 0, bits.into(), &mut scratch, context)?,
    }
    loop {
        context.check()?;
        let [larger, smaller] = pairs[0].each_ref().map(bit_length);
        let (reached, may_skip) = match until {
            // A run of Lehmer's steps shortens the remainders by less than a word, so it cannot pass the goal.
            Until::NumeratorBelow(bits) => (smaller <= bits, smaller > bits + 64),
            // Nor does it take a quotient of 31 bits, and a guess waits for a longer one.
            Until::QuotientAbove(bits) => (larger >= smaller + u64::from(bits), true),
        };
        if reached {
            let [[_, numerator], [_, denominator]] = pairs;
            let common = Integer::from(numerator.gcd_ref(&denominator));
            return Ok(Some((numerator.div_exact(&common), denominator.div_exact(&common).abs())));
        }
        if smaller == 0 {
            return Ok(None);
        }
        step(&mut pairs, may_skip, &mut scratch);
    }
}

/// Takes the remainders, which are the first pair, down to nearly `floor` bits, or to a quotient of `gap` bits.
/// The other pairs follow.
///
/// Why they end in a state that Euclid's algorithm passes, if it subtracts one at a time:
/// 1. Such states are exactly the positive pairs that some steps lead to.
/// 2. Steps that leave parts of 2·h + 4 bits above 2^(h + 4) have coefficients below 2ʰ.
/// 3. So the bits that were dropped change each remainder by less than a quarter, and it stays positive.
fn descend(
    pairs: &mut [Pair],
    floor: u64,
    gap: u64,
    scratch: &mut Integer,
    context: &Context<'_>,
) -> Result<()> {
    /// What must be left above the floor, to be worth a step.
    const WORD: u64 = 64;
    let (most, mut may_halve) = (bit_length(&pairs[0][0]) / 4, true);
    loop {
        context.check()?;
        let [larger, smaller] = pairs[0].each_ref().map(bit_length);
        if smaller <= floor + WORD || larger - smaller >= gap {
            return Ok(());
        }
        let half = most.min(larger - floor - 4).min(larger / 2 - 2);
        if may_halve && 4 * most > HALVING_BITS.count(context) as u64 && half > 2 * WORD {
            let leading =
                pairs[0].each_ref().map(|whole| Integer::from(whole >> (larger - 2 * half - 4) as usize));
            let mut found = [leading, [1.into(), 0.into()], [0.into(), 1.into()]];
            descend(&mut found, half + 4, gap, scratch, context)?;
            for pair in &mut *pairs {
                *pair = [0, 1]
                    .map(|k| sum_of_products(&[[&found[1][k], &pair[0]], [&found[2][k], &pair[1]]], context));
            }
            // A plain step follows, as this one may have got nowhere.
            may_halve = false;
        } else {
            step(pairs, true, scratch);
            may_halve = true;
            if bit_length(&pairs[0][1]) <= floor {
                // The last subtraction is undone.
                pairs.iter_mut().for_each(|[first, second]| *second += &*first);
                pairs.iter_mut().for_each(|pair| pair.swap(0, 1));
                return Ok(());
            }
        }
        sort(pairs);
    }
}

/// One step on the remainders, which are the first pair, or a run of steps if it `may_skip`. The other pairs follow.
fn step(pairs: &mut [Pair], may_skip: bool, scratch: &mut Integer) {
    if may_skip && let Some(steps) = lehmer::steps([&limbs(&pairs[0][0]), &limbs(&pairs[0][1])]) {
        pairs.iter_mut().for_each(|pair| apply(steps, pair, scratch));
        return sort(pairs);
    }
    scratch.assign(&pairs[0][0] / &pairs[0][1]);
    for [older, newer] in pairs {
        *older -= &*scratch * &*newer;
        std::mem::swap(older, newer);
    }
}

/// Puts the larger remainder first.
fn sort(pairs: &mut [Pair]) {
    if pairs[0][0] < pairs[0][1] {
        pairs.iter_mut().for_each(|pair| pair.swap(0, 1));
    }
}

fn apply([[a, b], [c, d]]: lehmer::Steps, [first, second]: &mut Pair, scratch: &mut Integer) {
    scratch.assign(&*first * a);
    *scratch -= &*second * b;
    *second *= d;
    *second -= &*first * c;
    std::mem::swap(first, scratch);
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_core::Tuning;
    use ldu_crt::power;
    use ldu_field::Kernel;

    #[test]
    fn planted_fractions_come_back_at_the_least_modulus() {
        let lengths = [
            (0, 0),
            (1, 300),
            (40, 27),
            (41, 1),
            (500, 0),
            (900, 700),
            (9000, 40),
            (30, 7000),
            (20_000, 14_000),
        ];
        let more = (1..60).map(|k| (97 * k, 61 * k));
        for ((threes, fives), tuning) in lengths
            .into_iter()
            .chain(more)
            .flat_map(|lengths| [&Tuning::TUNED, &Tuning::SHRUNK].map(|tuning| (lengths, tuning)))
        {
            let context = Context { tuning, ..Context::new(Kernel::Portable) };
            let fraction = (power(3, threes), power(5, fives));
            let bits = bit_length(&fraction.0);
            let residue = |modulus: &Integer| -fraction.1.clone().invert(modulus).unwrap() * &fraction.0;
            let above = |least: Integer| {
                (bit_length(&least) as usize * 100 / 281..)
                    .map(|k| power(7, k))
                    .find(|power| *power > least)
                    .unwrap()
            };
            let modulus = above(fraction.1.clone() << (bits as u32 + 1));
            let found = reconstruct(&residue(&modulus), &modulus, Until::NumeratorBelow(bits), &context);
            assert_eq!(found, Ok(Some(fraction.clone())));
            // With room to spare, the fraction stands before a huge quotient.
            let roomy = above(modulus.clone().square());
            let found = reconstruct(&residue(&roomy), &roomy, Until::NumeratorBelow(2 * bits), &context);
            assert_eq!(found, Ok(Some(fraction.clone())));
            let modulus = above(modulus << 45u32);
            let found = reconstruct(&residue(&modulus), &modulus, Until::QuotientAbove(40), &context);
            assert_eq!(found, Ok(Some(fraction.clone())));
        }
    }
}
