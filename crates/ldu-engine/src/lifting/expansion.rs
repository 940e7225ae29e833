//! Integers in balanced base p.

use ldu_core::matrix::Entry;
use rug::Integer;

/// A list of integers as planes of digits between −(p − 1)/2 and (p − 1)/2.
/// The last plane is not all zero.
#[derive(Clone, Default)]
pub struct Expansion {
    pub len: usize,
    pub planes: Vec<Vec<i64>>,
}

/// The balanced lowest digit of `value`, and what remains.
fn split(value: i128, prime: u64) -> (i64, i128) {
    let half = i128::from(prime / 2);
    if value.abs() <= half {
        return (value as i64, 0);
    }
    let rest = (value + half).div_euclid(prime.into());
    ((value - rest * i128::from(prime)) as i64, rest)
}

impl Expansion {
    /// `prime` must be odd.
    pub fn new<'a>(prime: u64, len: usize, values: impl Iterator<Item = Entry<'a>>) -> Self {
        let (mut expansion, base) = (Expansion { len, planes: Vec::new() }, Integer::from(prime));
        let (mut rest, mut digit) = (Integer::new(), Integer::new());
        for (index, value) in values.enumerate() {
            let mut plane = 0;
            let small = value
                .to_i64()
                .map(i128::from)
                .or_else(|| value.as_integer().to_i128().filter(|_| value.bits() < 126));
            let mut small = small.unwrap_or_else(|| {
                rest = value.into();
                while rest.significant_bits() >= 126 {
                    rug::Assign::assign(&mut digit, &base);
                    rest.div_rem_round_mut(&mut digit);
                    expansion.set(plane, index, digit.to_i64_wrapping());
                    plane += 1;
                }
                rest.to_i128_wrapping()
            });
            while small != 0 {
                let digit;
                (digit, small) = split(small, prime);
                expansion.set(plane, index, digit);
                plane += 1;
            }
        }
        expansion
    }

    /// The integers Σ pʲ·`sums[j][index]`.
    pub fn carried<'a>(prime: u64, len: usize, sums: impl Iterator<Item = &'a Vec<i128>> + Clone) -> Self {
        let mut expansion = Expansion { len, planes: Vec::new() };
        for index in 0..len {
            let (mut sums, mut carry, mut plane) = (sums.clone().map(|sums| sums[index]), 0, 0);
            while let Some(sum) = sums.next().or((carry != 0).then_some(0)) {
                let digit;
                (digit, carry) = split(carry + sum, prime);
                expansion.set(plane, index, digit);
                plane += 1;
            }
        }
        expansion
    }

    #[inline]
    fn set(&mut self, plane: usize, index: usize, digit: i64) {
        if digit != 0 {
            while self.planes.len() <= plane {
                self.planes.push(vec![0; self.len]);
            }
            self.planes[plane][index] = digit;
        }
    }

    /// An upper bound on the bits of a magnitude.
    pub fn bits(&self, prime: u64) -> f64 {
        let Some((top, lower)) = self.planes.split_last() else {
            return 0.0;
        };
        let largest = top.iter().map(|digit| digit.unsigned_abs()).max().unwrap_or(0);
        ((largest + 1) as f64).log2() + lower.len() as f64 * (prime as f64).log2()
    }
}
