//! Reducing a basis of long integers. As in Lehmer's algorithm, floats find the steps and the integers follow.
//!
//! The weight of q starts at M and falls a few bits in each round, so that the basis is never far from reduced. A few
//! rounds need only the leading digits, and the whole integers follow once the steps have filled a word.

use super::floats;
use ldu_core::{Context, Result};
use rug::Integer;
use rug::integer::Order;
use std::array::from_fn;

/// The fall of the weight in one round. The floats lose as many bits.
pub const ROUND_BITS: u64 = 38;

/// Vectors count as short if the next orthogonalised one is 2^`GAP_BITS` times as long.
pub const GAP_BITS: i32 = 20;

/// With digits of this many bytes, a sum of their products with words fits two words.
const DIGIT_BYTES: usize = 7;
const DIGIT_BITS: u64 = 8 * DIGIT_BYTES as u64;

/// The leading digits of a column. Steps that fill a word cancel some, and spoil as many at the other end.
const LEADING_DIGITS: usize = 5;

type Steps<const N: usize> = [[i64; N]; N];

/// One entry of each vector, in signed digits from the lowest up. The highest are not all 0.
#[derive(Default)]
struct Column<const N: usize>(Vec<[i64; N]>);

impl<const N: usize> Column<N> {
    fn new(entries: [Integer; N]) -> Self {
        let mut digits = Vec::new();
        for (row, entry) in entries.iter().enumerate() {
            for (place, bytes) in entry.to_digits::<u8>(Order::Lsf).chunks(DIGIT_BYTES).enumerate() {
                digits.resize(digits.len().max(place + 1), [0; N]);
                let magnitude = bytes.iter().rfold(0, |high, &byte| high << 8 | i64::from(byte));
                digits[place][row] = magnitude * entry.cmp0() as i64;
            }
        }
        Column(digits)
    }

    fn entry(&self, row: usize) -> Integer {
        let [positive, negative] = [1, -1].map(|sign| {
            let bytes =
                |digits: &[i64; N]| (sign * digits[row]).max(0).to_le_bytes().into_iter().take(DIGIT_BYTES);
            Integer::from_digits(&Vec::from_iter(self.0.iter().flat_map(bytes)), Order::Lsf)
        });
        positive - negative
    }

    /// The digits come out nearest 0, so that none cancels a higher one.
    fn apply(&mut self, steps: &Steps<N>) {
        let mut carries = [0; N];
        self.0.extend([[0; N]; 2]);
        for digits in &mut self.0 {
            let old = *digits;
            for ((digit, carry), steps) in digits.iter_mut().zip(&mut carries).zip(steps) {
                let sum = *carry + dot(steps, &old);
                *digit = (sum as i64) << (64 - DIGIT_BITS) >> (64 - DIGIT_BITS);
                *carry = (sum - i128::from(*digit)) >> DIGIT_BITS;
            }
        }
        while self.0.pop_if(|digits| *digits == [0; N]).is_some() {}
    }

    /// The entries as floats, and the power of 2 that those lack.
    fn floats(&self) -> ([f64; N], u64) {
        let dropped = self.0.len().saturating_sub(3);
        let horner = |high: [f64; N], low: &[i64; N]| {
            from_fn(|row| high[row] * (1u64 << DIGIT_BITS) as f64 + low[row] as f64)
        };
        (self.0[dropped..].iter().rfold([0.0; N], horner), dropped as u64 * DIGIT_BITS)
    }
}

#[inline(always)]
fn dot<const N: usize>(a: &[i64; N], b: &[i64; N]) -> i128 {
    (0..N).map(|k| i128::from(a[k]) * i128::from(b[k])).sum()
}

/// A basis whose first `columns` are q and count 2^`weight` times, and in which the first `short` vectors stand out.
pub struct Reduced {
    pub(super) basis: Vec<Vec<Integer>>,
    pub(super) weight: u64,
    pub(super) columns: usize,
    pub(super) short: usize,
}

/// Reduces the basis with these entries, whose first `columns` are q, from this weight down.
pub fn reduce<const N: usize>(
    entry: impl Fn(usize, usize) -> Integer,
    (columns, weight): (usize, u64),
    context: &Context<'_>,
) -> Result<Option<Reduced>> {
    let mut basis: [Column<N>; N] = from_fn(|col| Column::new(from_fn(|row| entry(row, col))));
    let mut leading = Leading { columns, weight, basis: from_fn(|_| Column::default()) };
    while leading.weight > 0 {
        context.check()?;
        let Some((steps, short)) = leading.rounds(&basis) else { break };
        basis.iter_mut().for_each(|column| column.apply(&steps));
        if let Some(short) = short {
            let basis = (0..N).map(|row| basis.iter().map(|column| column.entry(row)).collect()).collect();
            return Ok(Some(Reduced { basis, weight: leading.weight, columns, short }));
        }
    }
    Ok(None)
}

/// The leading digits of a basis, whose first `columns` are q and count 2^`weight` times.
struct Leading<const N: usize> {
    columns: usize,
    weight: u64,
    basis: [Column<N>; N],
}

impl<const N: usize> Leading<N> {
    /// The steps of some rounds on `whole`, and the number of short vectors if any stand out after them.
    fn rounds(&mut self, whole: &[Column<N>; N]) -> Option<(Steps<N>, Option<usize>)> {
        /// A round that lowers the weight by less is not worth its time.
        const LEAST_FALL: u64 = 20;
        let dropped = whole.each_ref().map(|column| column.0.len().saturating_sub(LEADING_DIGITS));
        for ((leading, whole), dropped) in self.basis.iter_mut().zip(whole).zip(dropped) {
            whole.0[dropped..].clone_into(&mut leading.0);
        }
        let (mut all, mut fall): (Steps<N>, _) =
            (from_fn(|row| from_fn(|col| i64::from(row == col))), ROUND_BITS);
        let first_weight = self.weight;
        loop {
            let weight = self.weight.saturating_sub(fall);
            let shifts =
                from_fn(|col| dropped[col] as u64 * DIGIT_BITS + if col < self.columns { weight } else { 0 });
            let Some((steps, squares)) = floats::reduce(self.floats(shifts)) else {
                return (self.weight < first_weight).then_some((all, None));
            };
            let earlier: Steps<N> = from_fn(|col| from_fn(|row| all[row][col]));
            let product = steps.map(|row| earlier.map(|column| dot(&row, &column)));
            let bits =
                product.as_flattened().iter().fold(1, |all, step| all | step.unsigned_abs()).ilog2() + 1;
            // The first round always fits, so each call lowers the weight.
            if bits > 63 {
                return Some((all, None));
            }
            (all, self.weight) = (product.map(|row| row.map(|step| step as i64)), weight);
            let short = (1..N).find(|&short| squares[short] > squares[short - 1] * 4f64.powi(GAP_BITS));
            // The steps grow by m/(k + m) bits for each bit that the weight falls.
            fall =
                ROUND_BITS.min(u64::from(61u32.saturating_sub(bits)) * N as u64 / (N - self.columns) as u64);
            if short.is_some() || weight == 0 || fall < LEAST_FALL {
                return Some((all, short));
            }
            self.basis.iter_mut().for_each(|column| column.apply(&steps));
        }
    }

    /// The basis with each column shifted left, and all scaled down alike.
    fn floats(&self, shifts: [u64; N]) -> [[f64; N]; N] {
        let parts = self.basis.each_ref().map(Column::floats);
        let powers: [u64; N] = from_fn(|col| parts[col].1 + shifts[col]);
        let top = powers.into_iter().fold(0, u64::max);
        let scales = powers.map(|power| f64::from_bits((1023 - (top - power).min(400)) << 52));
        from_fn(|row| from_fn(|col| parts[col].0[row] * scales[col]))
    }
}
