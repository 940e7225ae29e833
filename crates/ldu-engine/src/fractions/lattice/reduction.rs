//! Reducing a basis of long integers. As in Lehmer's algorithm, floats find the steps and the integers follow.
//!
//! The weight of q starts at M and falls a few bits in each round, so that the basis is never far from reduced. A few
//! rounds need only the leading digits, and the whole integers follow once the steps have nearly filled a word.

use super::floats;
use ldu_core::matrix::{bit_length, limbs};
use ldu_core::{Context, Result};
use ldu_field::{Kernel, digits, vectorized};
use rug::Integer;
use rug::integer::Order;
use std::array::from_fn;

/// The fall of the weight in one round. The floats lose as many bits.
pub const ROUND_BITS: u64 = 38;

/// Vectors count as short if the next orthogonalised one is 2^`GAP_BITS` times as long.
pub const GAP_BITS: i32 = 20;

/// A step has two parts, a digit and the 30 bits above it. A sum of their products with digits fits a word, so the
/// vectors of the basis are updated side by side in lanes.
const DIGIT_BITS: u64 = 28;
const STEP_BITS: u32 = 58;

/// The leading digits of a column. Steps cancel some, and spoil as many at the other end.
const LEADING_DIGITS: usize = 9;

type Steps<const N: usize> = [[i64; N]; N];

/// One entry of each vector, in signed digits from the lowest up. The highest are not all 0.
#[derive(Default)]
struct Column<const N: usize>(Vec<[i32; N]>);

/// The residue nearest 0 modulo 2^`DIGIT_BITS`, and the quotient.
#[inline(always)]
fn split(value: i64) -> (i32, i64) {
    const HALF: i64 = 1 << (DIGIT_BITS - 1);
    ((((value + HALF) & (2 * HALF - 1)) - HALF) as i32, (value + HALF) >> DIGIT_BITS)
}

/// Applies steps of at most `STEP_BITS` bits. The digits come out nearest 0, so that none cancels a higher one.
fn apply<const N: usize>(steps: &Steps<N>, basis: &mut [Column<N>; N], kernel: Kernel) {
    let lows: [[i32; N]; N] = from_fn(|k| from_fn(|row| split(steps[row][k]).0));
    let highs: [[i32; N]; N] = from_fn(|k| from_fn(|row| split(steps[row][k]).1 as i32));
    for Column(column) in basis {
        column.extend([[0; N]; 3]);
        vectorized(
            kernel,
            #[inline(always)]
            || {
                let mut carries = [0; N];
                for digits in column.iter_mut() {
                    let [low, high] = [product(&lows, digits), product(&highs, digits)];
                    for row in 0..N {
                        let (digit, carry) = split(carries[row] + low[row]);
                        (digits[row], carries[row]) = (digit, carry + high[row]);
                    }
                }
            },
        );
        while column.pop_if(|digits| *digits == [0; N]).is_some() {}
    }
}

/// The sum of the `lines`, each times its digit.
#[inline(always)]
fn product<const N: usize>(lines: &[[i32; N]; N], digits: &[i32; N]) -> [i64; N] {
    let mut sums = [0; N];
    for (line, &digit) in lines.iter().zip(digits) {
        for row in 0..N {
            sums[row] += i64::from(line[row]) * i64::from(digit);
        }
    }
    sums
}

impl<const N: usize> Column<N> {
    fn new(entries: [Integer; N]) -> Self {
        let len = entries.iter().map(bit_length).fold(0, u64::max).div_ceil(DIGIT_BITS);
        let mut column = vec![[0; N]; len as usize];
        for (row, entry) in entries.iter().enumerate() {
            for (place, digit) in column.iter_mut().zip(digits(&limbs(entry), DIGIT_BITS as u32)) {
                place[row] = digit as i32 * entry.cmp0() as i32;
            }
        }
        Column(column)
    }

    fn entry(&self, row: usize) -> Integer {
        let [positive, negative] = [1, -1].map(|sign| {
            let join = |high: u64, low: &[i32; N]| high << DIGIT_BITS | (sign * low[row]).max(0) as u64;
            let bytes = |pair: &[[i32; N]]| pair.iter().rfold(0, join).to_le_bytes().into_iter().take(7);
            Integer::from_digits(&Vec::from_iter(self.0.chunks(2).flat_map(bytes)), Order::Lsf)
        });
        positive - negative
    }

    /// The entries as floats, and the power of 2 that those lack.
    fn floats(&self) -> ([f64; N], u64) {
        let dropped = self.0.len().saturating_sub(5);
        let horner = |high: [f64; N], low: &[i32; N]| {
            from_fn(|row| high[row] * (1u64 << DIGIT_BITS) as f64 + f64::from(low[row]))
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
        let Some((steps, short)) = leading.rounds(&basis, context.kernel) else { break };
        apply(&steps, &mut basis, context.kernel);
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
    fn rounds(&mut self, whole: &[Column<N>; N], kernel: Kernel) -> Option<(Steps<N>, Option<usize>)> {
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
            if bits > STEP_BITS {
                return Some((all, None));
            }
            (all, self.weight) = (product.map(|row| row.map(|step| step as i64)), weight);
            let short = (1..N).find(|&short| squares[short] > squares[short - 1] * 4f64.powi(GAP_BITS));
            // The steps grow by m/(k + m) bits for each bit that the weight falls.
            fall = ROUND_BITS
                .min(u64::from((STEP_BITS - 2).saturating_sub(bits)) * N as u64 / (N - self.columns) as u64);
            if short.is_some() || weight == 0 || fall < LEAST_FALL {
                return Some((all, short));
            }
            apply(&steps, &mut self.basis, kernel);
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
