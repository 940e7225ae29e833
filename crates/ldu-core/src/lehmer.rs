//! Euclid's algorithm, a word of steps at a time (Lehmer, 1938; with two leading words, Jebelean, 1995).

use crate::matrix::{bit_length, from_limbs, limbs};
use rug::Integer;

/// Steps `[[a, b], [c, d]]` take x and y to a·x − b·y and d·y − c·x. The determinant is 1.
pub type Steps = [[u64; 2]; 2];

const NO_STEPS: Steps = [[1, 0], [0, 1]];
/// From here on GMP's recursive gcd is faster, as measured on a Zen 5.
const MOST_LIMBS: usize = 400;
/// Without a cofactor, GMP is also faster below this length.
const LEAST_LIMBS: usize = 32;

/// Subtractions that leave both numbers positive and less than 64 bits shorter than the longer one was, if the leading
/// bits show any. The entries are below 2⁶², and no quotient reaches 2³¹.
///
/// 1. Steps that leave the leading 128 bits at 2⁶⁶ or more have entries below 2⁶², as their inverse has no negative one.
/// 2. So the bits that were dropped change each result by less than a sixteenth.
/// 3. Those steps are found from a leading word, which stays at 2³³ or more. The bits after it change each result by less
///    than a quarter, so it is stopped where it stands for 2⁶⁷.
#[inline]
pub fn steps(numbers: [&[u64]; 2]) -> Option<Steps> {
    let ([mut x, mut y], mut all) = (leading(numbers), NO_STEPS);
    for _ in 0..2 {
        let dropped = 64u32.saturating_sub((x | y).leading_zeros());
        let floor = 1 << (67 - dropped).clamp(33, 63);
        let [[a, b], [c, d]] = word_steps([x, y].map(|part| (part >> dropped) as u64), floor);
        let difference = |(k, plus): (u64, u128), (l, minus): (u64, u128)| {
            plus.wrapping_mul(k.into()).wrapping_sub(minus.wrapping_mul(l.into()))
        };
        (x, y) = (difference((a, x), (b, y)), difference((d, y), (c, x)));
        all = [[a, b], [c, d]].map(|[k, l]| [0, 1].map(|col| k * all[0][col] + l * all[1][col]));
    }
    (all != NO_STEPS).then_some(all)
}

/// Both numbers times the power of 2 that gives the longer one 128 bits.
#[inline]
fn leading(numbers: [&[u64]; 2]) -> [u128; 2] {
    let len = numbers[0].len().max(numbers[1].len());
    let tops = numbers.map(|limbs| [1, 2, 3].map(|back| *limbs.get(len.wrapping_sub(back)).unwrap_or(&0)));
    let shift = (tops[0][0] | tops[1][0] | 1).leading_zeros();
    tops.map(|top| top.map(u128::from)).map(|[a, b, c]| (a << 64 | b) << shift | c >> (64 - shift))
}

/// The divisions that leave both words at `floor` or more.
#[inline]
fn word_steps([mut x, mut y]: [u64; 2], floor: u64) -> Steps {
    let [[mut a, mut b], [mut c, mut d]] = NO_STEPS;
    while y >= floor && x % y >= floor {
        let quotient = x / y;
        (x, a, b) = (x % y, a + quotient * c, b + quotient * d);
        if y % x < floor {
            break;
        }
        let quotient = y / x;
        (y, c, d) = (y % x, c + quotient * a, d + quotient * b);
    }
    [[a, b], [c, d]]
}

/// The gcd g of `value` and `modulus`, and a number whose product with `value` is g modulo `modulus`.
///
/// The remainders are −u·|value| and v·|value| modulo `modulus` throughout. For some thousands of bits this is faster than
/// GMP, as it takes its quotients from the CPU's division and updates both numbers of a pair in one pass.
pub fn gcd_and_cofactor(value: &Integer, modulus: &Integer) -> (Integer, Integer) {
    if *value == 0 || *modulus == 0 || bit_length(value).max(bit_length(modulus)) > 64 * MOST_LIMBS as u64 {
        return value.extended_gcd_ref(modulus).into();
    }
    // Leading bits cannot show a first quotient that is long.
    let (quotient, rest) = <(Integer, Integer)>::from(modulus.as_abs().div_rem_ref(&value.as_abs()));
    let mut remainders = padded([&limbs(&rest), &limbs(value)], 0);
    let mut cofactors = padded([&limbs(&quotient), &[1]], remainders[0].len());
    while let Some([[a, b], [c, d]]) = shorten(&mut remainders) {
        let (mut carries, [u, v]) = ([0; 2], &mut cofactors);
        for (u, v) in u.iter_mut().zip(&mut *v) {
            let (k, l) = (u128::from(*u), u128::from(*v));
            let sums = [a * k + b * l + carries[0], c * k + d * l + carries[1]];
            ([*u, *v], carries) = (sums.map(|sum| sum as u64), sums.map(|sum| sum >> 64));
        }
        if carries != [0; 2] {
            u.push(carries[0] as u64);
            v.push(carries[1] as u64);
        }
    }
    // What is left is the last division, unless a quotient was long.
    let [[x, y], [u, v]] = [remainders, cofactors].map(|pair| pair.map(|limbs| from_limbs(false, &limbs)));
    let (common, s, t) = x.extended_gcd(y, Integer::new());
    let cofactor = t * v - s * u;
    (common, if value.is_negative() { -cofactor } else { cofactor })
}

/// The gcd alone. It is found in the same way.
pub fn gcd(a: &Integer, b: &Integer) -> Integer {
    let [short, long] = if bit_length(a) < bit_length(b) { [a, b] } else { [b, a] };
    if !(LEAST_LIMBS..MOST_LIMBS).contains(&(bit_length(short) as usize / 64)) {
        return a.gcd_ref(b).into();
    }
    let mut remainders = padded([&limbs(&(long % short).into()), &limbs(short)], 0);
    while shorten(&mut remainders).is_some() {}
    let [x, y] = remainders.map(|limbs| from_limbs(false, &limbs));
    x.gcd(&y)
}

/// Takes the steps that the leading bits of two numbers of one length show, and returns them.
#[inline]
fn shorten([x, y]: &mut [Vec<u64>; 2]) -> Option<[[u128; 2]; 2]> {
    let taken @ [[a, b], [c, d]] = steps([x, y])?.map(|row| row.map(u128::from));
    let mut carries = [0i128; 2];
    for (x, y) in x.iter_mut().zip(&mut *y) {
        let (k, l) = (u128::from(*x), u128::from(*y));
        let sums =
            [(a * k) as i128 - (b * l) as i128 + carries[0], (d * l) as i128 - (c * k) as i128 + carries[1]];
        ([*x, *y], carries) = (sums.map(|sum| sum as u64), sums.map(|sum| sum >> 64));
    }
    if x.last() == Some(&0) && y.last() == Some(&0) {
        (_, _) = (x.pop(), y.pop());
    }
    Some(taken)
}

/// Copies of one length, with room for `more` limbs.
fn padded(numbers: [&[u64]; 2], more: usize) -> [Vec<u64>; 2] {
    let len = numbers[0].len().max(numbers[1].len());
    numbers.map(|limbs| {
        let mut copy = Vec::with_capacity(len + more);
        copy.extend_from_slice(limbs);
        copy.resize(len, 0);
        copy
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random pairs, and those with the quotients that are hardest on the leading bits: all 1, or one that is long.
    fn pairs() -> Vec<[Integer; 2]> {
        let mut random = ldu_test_support::random();
        let mut number = |most: u32| {
            let bits = random.u32(0..=most);
            from_limbs(false, &Vec::from_iter((0..bits.div_ceil(64)).map(|_| random.u64(..)))).keep_bits(bits)
        };
        let mut pairs =
            Vec::from_iter((1..700).map(|k| <(Integer, Integer)>::from(Integer::fibonacci_2(k)).into()));
        for round in 0..3000 {
            let mut pair = [number(200), Integer::new()];
            for place in 0..round % 150 {
                let quotient = number(if place == round % 149 { 140 } else { round % 7 * 6 }) + 1;
                pair = [quotient * &pair[0] + &pair[1], pair[0].clone()];
            }
            let power = Integer::from(1) << (round % 300);
            pairs.extend([
                pair,
                [number(700), number(700)],
                [power.clone() - 1, power - number(round % 300)],
            ]);
        }
        pairs.extend(pairs.clone().into_iter().map(|[x, y]| [y, x]));
        pairs
    }

    #[test]
    fn steps_keep_both_numbers_positive_and_within_a_word_of_their_length() {
        let mut longest_run = 0;
        for [x, y] in pairs() {
            let Some([[a, b], [c, d]]) = steps([&limbs(&x), &limbs(&y)]) else { continue };
            assert_eq!(Integer::from(a) * d - Integer::from(b) * c, 1);
            assert_eq!((a | b | c | d) >> 62, 0);
            let length = bit_length(&x).max(bit_length(&y));
            let least = (x.clone() * a - y.clone() * b).min(y * d - x * c);
            assert!(least > 0 && bit_length(&least) + 64 > length);
            longest_run = longest_run.max(length - bit_length(&least));
        }
        assert!(longest_run > 58);
    }

    #[test]
    fn the_cofactor_gives_the_gcd_with_any_signs() {
        for (index, [value, modulus]) in pairs().into_iter().enumerate() {
            let (value, modulus) = (value * [1, -1][index % 2], modulus * [1, -1, 1][index % 3]);
            let (common, cofactor) = gcd_and_cofactor(&value, &modulus);
            assert_eq!(common, value.clone().gcd(&modulus));
            assert_eq!(gcd(&value, &modulus), common);
            assert!((cofactor * value).is_congruent(&common, &modulus));
        }
    }
}
