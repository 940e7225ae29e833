//! From binary to decimal, as a product: an integer's binary digits times a table of powers of two.
//!
//! The table is written in a base B = 10¹⁵ or 10⁸, whose digits are called groups here. Each lane sums
//! one group of the result. Two rounds of division by B then make all the carries at once.

use crate::Kernel;
use crate::matrix::Aligned;
use crate::modular::reduce::digits;
use crate::simd::{Backend, Limits, MAX_WIDTH, Simd, dispatch};
use crate::tile;
use std::sync::OnceLock;

/// An integer has fewer than 2 to this power binary digits, which every kernel can sum.
const DEPTH_BITS: u32 = 8;
const MAX_DEPTH: usize = (1 << DEPTH_BITS) - 1;
/// No kernel's longest integer has more groups, in whole panels.
const MAX_GROUPS: usize = 17 * MAX_WIDTH;
/// The characters in a word.
const WORD_CHARS: usize = 8;
const WORD_BASE: u64 = 10u64.pow(WORD_CHARS as u32);

/// The two bases, for one kernel.
#[derive(Clone, Copy)]
struct Radix {
    /// The length of a binary digit.
    digit_bits: u32,
    /// The decimal digits in a group.
    group_chars: usize,
    /// B, which is below 2^`base_bits`, and that at most 2^`digit_bits`.
    base: u64,
    base_bits: u32,
}

impl Radix {
    const fn of(limits: Limits) -> Radix {
        let (digit_bits, group_chars) = if limits.digit_bits >= 52 { (52, 15) } else { (28, WORD_CHARS) };
        assert!(digit_bits <= limits.digit_bits && MAX_DEPTH <= limits.max_depth);
        let base = 10u64.pow(group_chars as u32);
        Radix { digit_bits, group_chars, base, base_bits: base.ilog2() + 1 }
    }

    /// ⌊2^`power` / B⌋.
    const fn reciprocal(self, power: u32) -> u64 {
        ((1u128 << power) / self.base as u128) as u64
    }
}

/// Two vectors of groups of 2^(k·digit_bits), for each k. It is made when an integer first reaches it.
struct Panel {
    /// The powers before this one are too short to reach the panel.
    first: usize,
    lines: Aligned<u64>,
    /// For each power, what its making carried into the next panel.
    carries: Vec<u64>,
    next: OnceLock<Box<Panel>>,
}

impl Panel {
    /// Each power is the one before it times 2^digit_bits, plus what the panel below has `carried`.
    #[cold]
    fn new(limits: Limits, carried: &[u64]) -> Box<Panel> {
        let (radix, width) = (Radix::of(limits), 2 * limits.lanes);
        let first = carried.iter().position(|&carry| carry != 0).unwrap_or(MAX_DEPTH);
        let (mut lines, mut carries) = (Aligned::zeros((MAX_DEPTH - first) * width), carried.to_vec());
        let mut power = vec![0; width];
        for (line, carry) in lines.chunks_exact_mut(width).zip(&mut carries[first..]) {
            for group in &mut power {
                let value = (u128::from(*group) << radix.digit_bits) + u128::from(*carry);
                *carry = (value / u128::from(radix.base)) as u64;
                *group = (value as u64).wrapping_sub(carry.wrapping_mul(radix.base));
            }
            line.copy_from_slice(&power);
        }
        Box::new(Panel { first, lines, carries, next: OnceLock::new() })
    }

    /// The start of the table that all threads share. The whole of it takes about 300 KB.
    fn lowest(limits: Limits) -> &'static Panel {
        static BY_LANES_AND_RADIX: [[OnceLock<Box<Panel>>; 2]; 4] =
            [const { [const { OnceLock::new() }; 2] }; 4];
        BY_LANES_AND_RADIX[limits.lanes.ilog2() as usize]
            [usize::from(Radix::of(limits).group_chars > WORD_CHARS)]
        .get_or_init(|| Panel::new(limits, &std::array::from_fn::<_, MAX_DEPTH, _>(|k| (k == 0).into())))
    }
}

/// Converts integers of up to some thousands of bits to decimal, without allocating for any.
pub struct Decimal {
    backend: Backend,
    words: Aligned<u64>,
    text: Vec<u8>,
}

/// A list of groups, with room for the quotient of the last.
const LIST_WORDS: usize = MAX_GROUPS + MAX_WIDTH;

impl Decimal {
    /// With this kernel, or the portable one if it cannot run.
    pub fn new(kernel: Kernel) -> Self {
        let (words, text) = (Aligned::zeros(5 * LIST_WORDS), vec![0; 2 * WORD_CHARS * MAX_GROUPS]);
        Decimal { backend: Backend::for_prime(kernel, 2), words, text }
    }

    /// The length of the longest integer that it takes.
    pub fn max_bits(&self) -> u64 {
        MAX_DEPTH as u64 * u64::from(Radix::of(self.backend.limits()).digit_bits)
    }

    /// The decimal digits of a positive integer, in ASCII. Its limbs come lowest first, and the last is not 0.
    pub fn convert(&mut self, limbs: &[u64]) -> &[u8] {
        let bits = 64 * limbs.len() - limbs[limbs.len() - 1].leading_zeros() as usize;
        assert!(bits as u64 <= self.max_bits());
        let len = dispatch!(self.backend, |simd| convert(simd, limbs, bits, &mut self.words, &mut self.text));
        let zeros = self.text[..len].iter().take_while(|&&digit| digit == b'0').count();
        &self.text[zeros..len]
    }
}

/// Writes the digits after some zeros, and returns the length of both.
#[inline(always)]
fn convert<S: Simd>(simd: S, limbs: &[u64], bits: usize, words: &mut [u64], text: &mut [u8]) -> usize {
    let radix = const { Radix::of(S::LIMITS) };
    // 0.30103 is above log₁₀ 2.
    let count = (bits * 30_103 / 100_000 + 1).div_ceil(radix.group_chars);
    let [row, groups, first_carries, second_carries, upper] = words.as_chunks_mut::<LIST_WORDS>().0 else {
        unreachable!("there are five lists")
    };
    let row = &mut row[..bits.div_ceil(radix.digit_bits as usize)];
    row.iter_mut().zip(digits(limbs, radix.digit_bits)).for_each(|(slot, digit)| *slot = digit);

    // No quotient is too large, so no group turns negative, and those from `count` on stay 0.
    let mut panel = Panel::lowest(S::LIMITS);
    for start in (0..count).step_by(S::WIDTH) {
        if start > 0 {
            panel = panel.next.get_or_init(|| Panel::new(S::LIMITS, &panel.carries));
        }
        let [sums] = tile::product(simd, [&row[panel.first.min(row.len())..]], &panel.lines, S::WIDTH);
        for (half, sum) in sums.into_iter().enumerate() {
            let (at, (quotient, rest)) = (start + half * S::LANES, divide_sum(simd, sum));
            simd.store(&mut groups[at..], rest);
            simd.store(&mut first_carries[at + 1..], quotient);
        }
    }
    for at in (0..count).step_by(S::LANES) {
        let value = simd.add(simd.load(&groups[at..]), simd.load(&first_carries[at..]));
        let (quotient, rest) = divide_word(simd, value);
        simd.store(&mut groups[at..], rest);
        simd.store(&mut second_carries[at + 1..], quotient);
    }
    let mut room = simd.splat(0);
    for at in (0..count).step_by(S::LANES) {
        let group = simd.add(simd.load(&groups[at..]), simd.load(&second_carries[at..]));
        simd.store(&mut groups[at..], group);
        room = simd.or(room, simd.sub(simd.splat(radix.base - 1), group));
    }
    // A group is seldom still too large, unless the digits have long runs of zeros.
    if !simd.is_zero(simd.shift_right(room, 63)) {
        groups[..count].iter_mut().fold(0, |carry, group| {
            let value = *group + carry;
            *group = value % radix.base;
            value / radix.base
        });
    }
    spell(simd, count, groups, upper, text)
}

/// ⌊a·b / 2^digit_bits⌋, for two of the kernel's own digits.
#[inline(always)]
fn high_product<S: Simd>(simd: S, a: S::Vector, b: u64) -> S::Vector {
    simd.split_digit(simd.split_digit(simd.mul_add(simd.zero_sum(), a, simd.splat(b))).1).0
}

/// A quotient q and the rest s − q·B, for a sum s < 2^(8 + digit_bits)·B.
///
/// q comes from the leading digit of s. Three roundings down each take less than 2^`scale` ≤ 2¹¹ from it,
/// so the rest is below 3·2¹¹·B. And q < 2^(8 + digit_bits) < 2¹¹·B, so any rest plus any q is below 2¹³·B.
#[inline(always)]
fn divide_sum<S: Simd>(simd: S, sum: S::Sum) -> (S::Vector, S::Vector) {
    let (radix, split) = (const { Radix::of(S::LIMITS) }, S::LIMITS.digit_bits);
    let (low, carry) = simd.split_digit(sum);
    let (middle, carry) = simd.split_digit(carry);
    let high = simd.or(middle, simd.shift_left(simd.split_digit(carry).0, split));
    let dropped = (DEPTH_BITS + radix.base_bits).max(split);
    let (leading, scale) = (simd.shift_right(high, dropped - split), dropped - radix.base_bits + 1);
    let quotient = high_product(simd, leading, radix.reciprocal(split + radix.base_bits - 1));
    let quotient = simd.shift_left(quotient, scale);
    let wrapped = simd.or(low, simd.shift_left(high, split));
    (quotient, simd.sub(wrapped, simd.wrapping_mul(quotient, radix.base)))
}

/// The same for a value below 2¹³·B. Both factors are below 2³¹, and the quotient is short, by 1, only
/// where the true rest is below B/2¹⁵.
#[inline(always)]
fn divide_word<S: Simd>(simd: S, value: S::Vector) -> (S::Vector, S::Vector) {
    let radix = const { Radix::of(S::LIMITS) };
    let leading = simd.shift_right(value, radix.base_bits - 18);
    let quotient = simd.shift_right(simd.wrapping_mul(leading, radix.reciprocal(radix.base_bits + 30)), 48);
    (quotient, simd.sub(value, simd.wrapping_mul(quotient, radix.base)))
}

/// Writes `count` groups as characters, the highest first, and returns their length.
#[inline(always)]
fn spell<S: Simd>(simd: S, count: usize, groups: &mut [u64], upper: &mut [u64], text: &mut [u8]) -> usize {
    let chars = const { Radix::of(S::LIMITS) }.group_chars;
    for at in (0..count).step_by(S::LANES) {
        let mut group = simd.load(&groups[at..]);
        if chars > WORD_CHARS {
            // 10⁸ = 2⁸·5⁸. Rounding the reciprocal up adds less than 2⁴²/2⁷⁰ < 1/5⁸ to the quotient.
            let reciprocal = (1u128 << (S::LIMITS.digit_bits + 18)).div_ceil(5u128.pow(8)) as u64;
            let high = simd.shift_right(high_product(simd, simd.shift_right(group, 8), reciprocal), 18);
            simd.store(&mut upper[at..], characters(simd, high));
            group = simd.sub(group, simd.wrapping_mul(high, WORD_BASE));
        }
        simd.store(&mut groups[at..], characters(simd, group));
    }
    // The upper word of 15 digits starts with a spare zero, which the next group overwrites.
    let len = count * chars + chars % 2;
    for (index, (group, upper)) in groups[..count].iter().zip(&upper[..count]).enumerate() {
        let end = len - index * chars;
        text[end - WORD_CHARS..end].copy_from_slice(&group.to_le_bytes());
        if chars > WORD_CHARS {
            text[end - 2 * WORD_CHARS..end - WORD_CHARS].copy_from_slice(&upper.to_le_bytes());
        }
    }
    len
}

/// The eight characters of a value below 10⁸, the first in the lowest byte.
#[inline(always)]
fn characters<S: Simd>(simd: S, mut fields: S::Vector) -> S::Vector {
    // Each step halves the fields of a word. For all that a field holds, x·factor >> shift is x/divisor.
    for (divisor, factor, shift, mask, half) in [
        (10_000, 109_951_163, 40, u64::MAX, 32),
        (100, 10_486, 20, 0x0000_007f_0000_007f, 16),
        (10, 103, 10, 0x000f_000f_000f_000f, 8),
    ] {
        let high = simd.and(simd.shift_right(simd.wrapping_mul(fields, factor), shift), simd.splat(mask));
        fields = simd.or(high, simd.shift_left(simd.sub(fields, simd.wrapping_mul(high, divisor)), half));
    }
    simd.or(fields, simd.splat(u64::from_le_bytes([b'0'; WORD_CHARS])))
}
