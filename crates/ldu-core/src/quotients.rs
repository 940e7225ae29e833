//! Integers over a common denominator.

use crate::lehmer::gcd;
use crate::matrix::{Values, bit_length};
use crate::{Context, Result};
use rug::Integer;

/// Integers over a common nonzero denominator.
#[derive(Clone, Debug)]
pub struct Quotients {
    /// The numerators.
    pub numerators: Values,
    /// The denominator.
    pub denominator: Integer,
}

impl Quotients {
    /// Takes the first value as the denominator of the others.
    pub fn from_values(mut values: Values) -> Self {
        Quotients { denominator: values.remove_first().map_or(1.into(), Integer::from), numerators: values }
    }

    /// From `count` columns that each hold a value for these `rows`, to the whole matrix of this `height`, row by row.
    pub fn placed(self, rows: &[usize], height: usize, count: usize) -> Self {
        let place = |index: usize| rows[index % rows.len()] * count + index / rows.len();
        Quotients { numerators: self.numerators.scattered(height * count, place), ..self }
    }

    /// Makes the denominator the least positive one.
    pub fn cancel_common_factor(&mut self, context: &Context<'_>) -> Result<()> {
        let (len, magnitude) = (self.numerators.len(), self.denominator.clone().abs());
        let share = len.div_ceil(context.threads).max(1);
        let divisors = context.map((0..len).step_by(share).collect(), |start| {
            let (mut common, mut index) = (magnitude.clone(), start);
            while common != 1 && index < len.min(start + share) {
                context.check()?;
                let entry = self.numerators.get(index);
                // Once the divisor has settled, this test is much cheaper than a gcd.
                if !entry.is_zero() && !entry.as_integer().is_divisible(&common) {
                    common = gcd(&common, &entry.as_integer());
                }
                index += 1;
            }
            Ok(common)
        })?;
        let common = divisors.into_iter().reduce(|a, b| gcd(&a, &b)).unwrap_or(magnitude);
        let common = if self.denominator.is_negative() { -common } else { common };
        if common != 1 {
            self.denominator.div_exact_mut(&common);
            self.numerators.divide_exact(&common, context)?;
        }
        Ok(())
    }
}

/// [`common_divisors`] gains nothing from more numbers at a time than this.
pub const DIVISORS_BATCH: usize = 64;

/// The gcd of each number and a positive denominator.
///
/// A long gcd takes several times as long as a product modulo the denominator. The gcd of a product is a multiple of
/// those of its factors, and mostly short. So products are formed in a tree, and gcds are passed down from its root.
pub fn common_divisors(numbers: &[Integer], denominator: &Integer) -> Vec<Integer> {
    /// With a shorter denominator, a gcd is as fast as a product and a division.
    const LONG_BITS: u64 = 1024;
    if numbers.len() > DIVISORS_BATCH {
        return numbers
            .chunks(DIVISORS_BATCH)
            .flat_map(|batch| common_divisors(batch, denominator))
            .collect();
    }
    if numbers.len() < 2 || bit_length(denominator) < LONG_BITS {
        return numbers.iter().map(|number| gcd(number, denominator)).collect();
    }
    // Zeros are left out of the products.
    let product =
        |pair: &[Integer]| pair.iter().filter(|number| !number.is_zero()).product::<Integer>() % denominator;
    let multiples = common_divisors(&Vec::from_iter(numbers.chunks(2).map(product)), denominator);
    let divisor = |(place, number): (usize, &Integer)| {
        gcd(number, if number.is_zero() { denominator } else { &multiples[place / 2] })
    };
    numbers.iter().enumerate().map(divisor).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn divisors_from_a_tree_are_the_plain_ones() {
        let random = &mut ldu_test_support::random();
        let parts =
            [Integer::from(12), (Integer::from(1) << 700u32) + 1u8, (Integer::from(1) << 607u32) - 1u8];
        let denominator: Integer = parts.iter().product();
        for len in [0, 1, 3, 8, 63, 200] {
            let mut number = || {
                let shared: Integer = parts.iter().filter(|_| random.u8(..3) == 0).product();
                shared * random.i8(-2..=2) * random.u128(..)
            };
            let numbers = Vec::from_iter((0..len).map(|_| number()));
            let expected = Vec::from_iter(numbers.iter().map(|number| number.clone().gcd(&denominator)));
            assert_eq!(common_divisors(&numbers, &denominator), expected);
        }
    }
}
