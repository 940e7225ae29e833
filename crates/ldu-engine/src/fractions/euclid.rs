//! Rational reconstruction, by Lehmer's variant of Euclid's algorithm.

use ldu_core::matrix::bit_length;
use ldu_core::{Context, Result};
use rug::ops::RemRounding;
use rug::{Assign, Integer};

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
    let mut remainders = [modulus.clone(), Integer::from(residue.rem_euc(modulus))];
    let mut cofactors = [Integer::new(), Integer::from(1)];
    let mut scratch = Integer::new();
    loop {
        context.check()?;
        let [larger, smaller] = [0, 1].map(|k| bit_length(&remainders[k]));
        let (reached, may_skip) = match until {
            // A run of Lehmer's steps shortens the remainders by less than a word, so it cannot pass the goal.
            Until::NumeratorBelow(bits) => (smaller <= bits, smaller > bits + 64),
            Until::QuotientAbove(bits) => (larger >= smaller + u64::from(bits), true),
        };
        if reached {
            let ([_, numerator], [_, denominator]) = (remainders, cofactors);
            let common = Integer::from(numerator.gcd_ref(&denominator));
            return Ok(Some((numerator.div_exact(&common), denominator.div_exact(&common).abs())));
        }
        if smaller == 0 {
            return Ok(None);
        }
        if let Some(matrix) =
            (may_skip && larger > 64).then(|| lehmer_steps(&remainders, larger, &mut scratch)).flatten()
        {
            apply(matrix, &mut remainders, &mut scratch);
            apply(matrix, &mut cofactors, &mut scratch);
        } else {
            let (quotient, rest) = <(Integer, Integer)>::from(remainders[0].div_rem_ref(&remainders[1]));
            remainders[0] = rest;
            let [older, newer] = &mut cofactors;
            *older -= &quotient * &*newer;
            remainders.swap(0, 1);
            cofactors.swap(0, 1);
        }
    }
}

/// The product of the steps whose quotients the leading 62 bits decide, if there are any.
fn lehmer_steps(remainders: &[Integer; 2], length: u64, scratch: &mut Integer) -> Option<[[i64; 2]; 2]> {
    let [mut x, mut y] = [0, 1].map(|k| {
        scratch.assign(&remainders[k] >> (length - 62) as usize);
        scratch.to_i64_wrapping()
    });
    let [[mut a, mut b], [mut c, mut d]] = [[1, 0], [0, 1]];
    while y + c > 0 && y + d > 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        (a, c) = (c, a - quotient * c);
        (b, d) = (d, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([[a, b], [c, d]])
}

fn apply([[a, b], [c, d]]: [[i64; 2]; 2], [first, second]: &mut [Integer; 2], scratch: &mut Integer) {
    scratch.assign(&*first * a);
    *scratch += &*second * b;
    *second *= d;
    *second += &*first * c;
    std::mem::swap(first, scratch);
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_crt::power;
    use ldu_field::Kernel;

    #[test]
    fn planted_fractions_come_back_at_the_least_modulus() {
        let context = Context::new(Kernel::Portable);
        for (threes, fives) in [(0, 0), (1, 300), (40, 27), (41, 1), (500, 0), (900, 700)] {
            let fraction = (power(3, threes), power(5, fives));
            let bits = bit_length(&fraction.0);
            let residue = |modulus: &Integer| -fraction.1.clone().invert(modulus).unwrap() * &fraction.0;
            let above = |least: Integer| (1..).map(|k| power(7, k)).find(|power| *power > least).unwrap();
            let modulus = above(fraction.1.clone() << (bits as u32 + 1));
            let found = reconstruct(&residue(&modulus), &modulus, Until::NumeratorBelow(bits), &context);
            assert_eq!(found, Ok(Some(fraction.clone())));
            let modulus = above(modulus << 45u32);
            let found = reconstruct(&residue(&modulus), &modulus, Until::QuotientAbove(40), &context);
            assert_eq!(found, Ok(Some(fraction.clone())));
        }
    }
}
