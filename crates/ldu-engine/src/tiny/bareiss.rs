//! Bareiss's elimination in a few limbs, with the pivots in Z-order.
//!
//! A step replaces a by (a·p − l·u)/d, where p is its pivot and d the one before. With d = 2^s·o and o odd,
//! 2^s times the quotient is (a·p − l·u)·o⁻¹ modulo any power of two, so no product is formed at its full
//! length. Every entry has the same number of limbs, which grows when a step needs more.

use super::wide::{self, Wide};
use ldu_core::matrix::negate;
use ldu_core::matrix::{Entry, Values, from_limbs};
use ldu_core::{Position, z_order};
use std::array;

/// The most rows, and the most columns.
pub const MAX_LINES: usize = 64;
/// The most limbs of an entry.
pub const MAX_LIMBS: usize = 32;
/// The most limbs of all entries.
pub const MAX_WORDS: usize = 12 * MAX_LINES * MAX_LINES;

/// A matrix under elimination. Its memory serves one matrix after another.
pub struct Bareiss {
    /// The entries row by row, `width` limbs to each. The pivots move to the diagonal.
    limbs: Vec<u64>,
    width: usize,
    shape: (usize, usize),
    /// Each entry lies in −2^`bits`..2^`bits`, without the upper end.
    bits: u32,
    pub rank: usize,
    /// Where each row and each column came from. Those without a pivot stay in ascending order.
    pub lines: [[u8; MAX_LINES]; 2],
    /// Whether the moves of rows and columns have changed the sign of a determinant.
    pub is_odd: bool,
}

/// What is eliminated.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// The rows below each pivot. L and U are left in the matrix's place.
    Factors,
    /// All other rows, with pivots from the leading square only. If that is a nonsingular A, the columns
    /// B after it become d·A⁻¹·B, where d is the last pivot.
    Solution,
}

/// How the steps at one width have ended.
enum End {
    Done,
    /// The next step needs this many limbs.
    Needs(usize),
}

impl Default for Bareiss {
    #[inline]
    fn default() -> Self {
        Bareiss {
            limbs: Vec::new(),
            width: 1,
            shape: (0, 0),
            bits: 0,
            rank: 0,
            lines: IN_ORDER,
            is_odd: false,
        }
    }
}

const IN_ORDER: [[u8; MAX_LINES]; 2] = {
    let (mut lines, mut line) = ([0; MAX_LINES], 0);
    while line < MAX_LINES {
        lines[line] = line as u8;
        line += 1;
    }
    [lines; 2]
};

impl Bareiss {
    /// Takes a matrix of words, row by row.
    #[inline]
    pub fn load_words(&mut self, words: &[i64], shape: (usize, usize)) {
        let longest = words.iter().fold(0, |all, &word| all | wide::significant([word as u64])[0]);
        self.restart(shape, 1, wide::bits([longest]));
        self.limbs.extend(words.iter().map(|&word| word as u64));
    }

    /// Takes a matrix whose entries have at most `bits` bits, which is less than `MAX_LIMBS` hold.
    pub fn load<'a>(&mut self, shape: (usize, usize), bits: u32, entry: impl Fn(usize, usize) -> Entry<'a>) {
        self.restart(shape, rounded(bits as usize / 64 + 1), bits);
        self.limbs.resize(shape.0 * shape.1 * self.width, 0);
        let places = (0..shape.0).flat_map(|row| (0..shape.1).map(move |col| (row, col)));
        for (limbs, (row, col)) in self.limbs.chunks_exact_mut(self.width).zip(places) {
            let value = entry(row, col);
            if let Some(word) = value.to_i64() {
                limbs.fill((word >> 63) as u64);
                limbs[0] = word as u64;
            } else {
                value.as_integer().write_digits(limbs, rug::integer::Order::Lsf);
                if value.as_integer().is_negative() {
                    negate(limbs);
                }
            }
        }
    }

    #[inline]
    fn restart(&mut self, shape: (usize, usize), width: usize, bits: u32) {
        assert!(shape.0.max(shape.1) <= MAX_LINES);
        self.limbs.clear();
        (self.shape, self.width, self.bits) = (shape, width, bits);
        (self.rank, self.lines, self.is_odd) = (0, IN_ORDER, false);
    }

    /// Eliminates to the end, unless the entries outgrow `MAX_LIMBS`, or together `MAX_WORDS`.
    pub fn eliminate(&mut self, goal: Goal) -> Option<()> {
        loop {
            let end = match self.width {
                1 => self.steps::<1>(goal),
                2 => self.steps::<2>(goal),
                3 => self.steps::<3>(goal),
                4 => self.steps::<4>(goal),
                6 => self.steps::<6>(goal),
                8 => self.steps::<8>(goal),
                10 => self.steps::<10>(goal),
                12 => self.steps::<12>(goal),
                16 => self.steps::<16>(goal),
                20 => self.steps::<20>(goal),
                24 => self.steps::<24>(goal),
                28 => self.steps::<28>(goal),
                _ => self.steps::<MAX_LIMBS>(goal),
            };
            match end {
                End::Done => return Some(()),
                End::Needs(width)
                    if width <= MAX_LIMBS && rounded(width) * self.shape.0 * self.shape.1 <= MAX_WORDS =>
                {
                    self.widen(rounded(width))
                }
                End::Needs(_) => return None,
            }
        }
    }

    fn steps<const L: usize>(&mut self, goal: Goal) -> End {
        let (rows, cols) = self.shape;
        let searched = if goal == Goal::Solution { rows } else { cols };
        let a = self.limbs.as_chunks_mut::<L>().0;
        for k in self.rank..rows.min(searched) {
            // Z-order rises along rows and columns, so the corner comes first if it is nonzero.
            if a[k * cols + k] == [0; L] {
                let Some((row, col)) = first_nonzero(a, cols, k, searched, &self.lines) else { break };
                a[k * cols..(row + 1) * cols].rotate_right(cols);
                a.chunks_exact_mut(cols).for_each(|line| line[k..=col].rotate_right(1));
                self.lines[0][k..=row].rotate_right(1);
                self.lines[1][k..=col].rotate_right(1);
                self.is_odd ^= (row + col) % 2 == 1;
            }
            if k + 1 < cols && (k + 1 < rows || goal == Goal::Solution) {
                let previous =
                    k.checked_sub(1).map_or(array::from_fn(|k| u64::from(k == 0)), |k| a[k * cols + k]);
                let shift = previous[0].trailing_zeros();
                if shift == 64 {
                    return End::Needs(usize::MAX);
                }
                let odd = wide::shift_right(previous, shift);
                // |a·p − l·u| < 2^(2·bits + 1), as no product reaches −2^(2·bits). If o has b significant
                // bits, |o| ≥ 2^(b − 1). So their quotient is below 2^(2·bits + 2 − b). One bit is the sign.
                let needed = 2 * self.bits + 3 - wide::bits(wide::significant(odd)).max(1);
                if needed > 64 * L as u32 {
                    return End::Needs(needed.div_ceil(64) as usize);
                }
                let (above, rest) = a.split_at_mut(k * cols);
                let (pivot_row, below) = rest.split_at_mut(cols);
                let mut step = Step::new(&pivot_row[k..], odd, shift);
                step.update(below, cols);
                if goal == Goal::Solution {
                    step.update(above, cols);
                }
                self.bits = self.bits.max(wide::bits(step.longest));
            }
            self.rank = k + 1;
        }
        End::Done
    }

    fn widen(&mut self, width: usize) {
        let mut limbs = Vec::with_capacity(self.shape.0 * self.shape.1 * width);
        for entry in self.limbs.chunks_exact(self.width) {
            limbs.extend((0..width).map(|k| entry.get(k).copied().unwrap_or(wide::sign(entry))));
        }
        (self.limbs, self.width) = (limbs, width);
    }

    /// Appends the entry that now stands at this position.
    #[inline(always)]
    pub fn push_to(&self, values: &mut Values, row: usize, col: usize) {
        match self.word(row, col) {
            Some(word) => values.push(word.into()),
            None => self.with_magnitude(row, col, |negative, limbs| values.push_limbs(negative, limbs)),
        }
    }

    /// The entry that now stands at this position.
    #[inline]
    pub fn get(&self, row: usize, col: usize) -> Entry<'static> {
        let long = |negative, limbs: &[u64]| from_limbs(negative, limbs).into();
        self.word(row, col).map_or_else(|| self.with_magnitude(row, col, long), Entry::from)
    }

    #[inline(always)]
    fn at(&self, row: usize, col: usize) -> &[u64] {
        &self.limbs[(row * self.shape.1 + col) * self.width..][..self.width]
    }

    #[inline(always)]
    fn word(&self, row: usize, col: usize) -> Option<i64> {
        let (low, high) = self.at(row, col).split_at(1);
        high.iter().all(|&limb| limb == wide::sign(low)).then_some(low[0] as i64)
    }

    fn with_magnitude<R>(&self, row: usize, col: usize, take: impl FnOnce(bool, &[u64]) -> R) -> R {
        let limbs = &mut [0; MAX_LIMBS][..self.width];
        limbs.copy_from_slice(self.at(row, col));
        let negative = wide::sign(limbs) != 0;
        if negative {
            negate(limbs);
        }
        take(negative, limbs)
    }
}

/// One pivot's update of other rows.
struct Step<'a, const L: usize> {
    /// The pivot's row after the pivot.
    upper: &'a [Wide<L>],
    /// o⁻¹, and p·o⁻¹.
    inverse: Wide<L>,
    scaled_pivot: Wide<L>,
    shift: u32,
    /// The bitwise or of the results' significant bits.
    longest: Wide<L>,
}

impl<'a, const L: usize> Step<'a, L> {
    #[inline(always)]
    fn new(from_pivot: &'a [Wide<L>], odd: Wide<L>, shift: u32) -> Self {
        let inverse = wide::inverse(odd);
        let scaled_pivot = wide::mul(from_pivot[0], inverse);
        Step { upper: &from_pivot[1..], inverse, scaled_pivot, shift, longest: [0; L] }
    }

    #[inline(always)]
    fn update(&mut self, mut rows: &mut [Wide<L>], cols: usize) {
        while let Some(row) = rows.split_off_mut(..cols) {
            let (left, right) = row.split_at_mut(cols - self.upper.len());
            let weight = wide::mul(left[left.len() - 1], self.inverse);
            for (entry, &upper) in right.iter_mut().zip(self.upper) {
                let scaled = wide::sub(wide::mul(*entry, self.scaled_pivot), wide::mul(weight, upper));
                *entry = wide::shift_right(scaled, self.shift);
                let significant = wide::significant(*entry);
                self.longest = array::from_fn(|k| self.longest[k] | significant[k]);
            }
        }
    }
}

/// Among the rows from k on and the columns `k..end`, the nonzero whose origin is the first in Z-order.
#[cold]
fn first_nonzero<const L: usize>(
    a: &[Wide<L>],
    cols: usize,
    k: usize,
    end: usize,
    [row_origins, col_origins]: &[[u8; MAX_LINES]; 2],
) -> Option<Position> {
    let leading = |(row, line): (usize, &[Wide<L>])| Some((row, (k..end).find(|&col| line[col] != [0; L])?));
    let origin = |&(row, col): &Position| (row_origins[row].into(), col_origins[col].into());
    a.chunks_exact(cols)
        .enumerate()
        .skip(k)
        .filter_map(leading)
        .min_by(|p, q| z_order(&origin(p), &origin(q)))
}

/// The next width that has code of its own.
fn rounded(width: usize) -> usize {
    match width {
        ..=4 => width,
        5..=12 => width.next_multiple_of(2),
        _ => width.next_multiple_of(4),
    }
}
