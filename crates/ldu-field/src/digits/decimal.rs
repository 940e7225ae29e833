//! From binary to decimal, as a product: an integer's binary digits times a table of powers of two.
//!
//! The table is written in a base B = 10¹⁵ or 10⁸, whose digits are called groups here. Each lane sums
//! one group of the result. Two rounds of division by B then make all the carries at once.

use crate::Kernel;
use crate::matrix::Aligned;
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
    #[inline(always)]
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
    /// An integer's limbs as bytes, and then its groups in fours of decimal digits.
    bytes: Vec<u8>,
    fours: Vec<[u16; 2]>,
    text: Vec<u8>,
}

/// A list of groups, with room for the quotient of the last.
const LIST_WORDS: usize = MAX_GROUPS + MAX_WIDTH;
/// The room for one integer's text.
const TEXT_BYTES: usize = 2 * WORD_CHARS * LIST_WORDS;

/// One integer's binary digits, its groups, and what each group carries to the next.
type Lists = [[u64; LIST_WORDS]; 3];

impl Decimal {
    /// Integers of about the same length are converted fastest this many at a time, as they share the table.
    pub const BATCH: usize = 4;

    /// With this kernel, or the portable one if it cannot run.
    pub fn new(kernel: Kernel) -> Self {
        Decimal {
            backend: Backend::for_prime(kernel, 2),
            words: Aligned::zeros(3 * Self::BATCH * LIST_WORDS),
            bytes: vec![0; 8 * LIST_WORDS],
            fours: vec![[0; 2]; 2 * LIST_WORDS],
            text: vec![0; Self::BATCH * TEXT_BYTES],
        }
    }

    /// The length of the longest integer that it takes.
    pub fn max_bits(&self) -> u64 {
        MAX_DEPTH as u64 * u64::from(Radix::of(self.backend.limits()).digit_bits)
    }

    /// Hints that these limbs will be converted soon.
    #[inline]
    pub fn prefetch(&self, limbs: &[u64]) {
        const LIMBS_PER_LINE: usize = 8;
        let lines = limbs.iter().step_by(LIMBS_PER_LINE).chain(limbs.last());
        dispatch!(self.backend, |simd| lines.for_each(|limb| simd.prefetch(limb)));
    }

    /// The decimal digits of up to `BATCH` magnitudes, in ASCII. Limbs come lowest first, and the last is not 0.
    /// So 0 has no limbs, and it gets no digits.
    pub fn convert<const N: usize>(&mut self, integers: [&[u64]; N]) -> [&[u8]; N] {
        let length =
            |limbs: &[u64]| limbs.last().map_or(0, |top| 64 * limbs.len() - top.leading_zeros() as usize);
        let bits = integers.into_iter().map(length).max().unwrap_or(0);
        assert!(N <= Self::BATCH && bits as u64 <= self.max_bits());
        let len = dispatch!(self.backend, |simd| self.spell_all(simd, integers, bits));
        std::array::from_fn(|index| {
            let text = &self.text[index * TEXT_BYTES..][..len];
            &text[text.iter().take_while(|&&digit| digit == b'0').count()..]
        })
    }

    /// Writes the digits of each integer after some zeros, and returns the length of both.
    #[inline(always)]
    fn spell_all<S: Simd, const N: usize>(&mut self, simd: S, integers: [&[u64]; N], bits: usize) -> usize {
        let radix = const { Radix::of(S::LIMITS) };
        // 0.30103 is above log₁₀ 2.
        let (count, depth) = (
            (bits * 30_103 / 100_000 + 1).div_ceil(radix.group_chars),
            bits.div_ceil(radix.digit_bits as usize),
        );
        let lists: &mut [Lists] = &mut self.words.as_chunks_mut().0.as_chunks_mut().0[..N];
        for (limbs, [digits, ..]) in integers.into_iter().zip(&mut *lists) {
            cut::<S>(limbs, &mut self.bytes, &mut digits[..depth.next_multiple_of(2)]);
        }
        // No quotient is too large, so no group turns negative, and those from `count` on stay 0.
        let mut panel = Panel::lowest(S::LIMITS);
        for start in (0..count).step_by(S::WIDTH) {
            if start > 0 {
                panel = panel.next.get_or_init(|| Panel::new(S::LIMITS, &panel.carries));
            }
            let mut rows: [&[u64]; N] = [&[]; N];
            for (row, [digits, ..]) in rows.iter_mut().zip(&*lists) {
                *row = &digits[panel.first.min(depth)..depth];
            }
            let tile = tile::product(simd, rows, &panel.lines, S::WIDTH);
            for (sums, [_, groups, carries]) in tile.into_iter().zip(&mut *lists) {
                let [(a, b), (c, d)] = [divide_sum(simd, sums[0]), divide_sum(simd, sums[1])];
                tile::store_line(simd, &mut groups[start..][..S::WIDTH], [b, d]);
                tile::store_line(simd, &mut carries[start + 1..][..S::WIDTH], [a, c]);
            }
        }
        let mut len = 0;
        for (lists, text) in lists.iter_mut().zip(self.text.chunks_exact_mut(TEXT_BYTES)) {
            carry(simd, count, lists);
            len = spell(simd, lists, count, &mut self.fours, text);
        }
        len
    }
}

/// Cuts limbs into an even number of binary digits. Two of them are a whole number of bytes.
#[inline(always)]
fn cut<S: Simd>(limbs: &[u64], bytes: &mut [u8], digits: &mut [u64]) {
    let bits = const { Radix::of(S::LIMITS) }.digit_bits as usize;
    let bytes = &mut bytes[..digits.len() * bits / 8 + 16];
    let (filled, zeros) = bytes.split_at_mut(8 * limbs.len());
    filled.as_chunks_mut().0.iter_mut().zip(limbs).for_each(|(bytes, limb)| *bytes = limb.to_le_bytes());
    zeros.fill(0);
    for (pair, bytes) in digits.as_chunks_mut().0.iter_mut().zip(bytes.windows(16).step_by(bits / 4)) {
        let word = |at: usize| u64::from_le_bytes(bytes[at..].as_chunks().0[0]);
        *pair = [word(0), word(bits / 8) >> (bits % 8)].map(|digit| digit & ((1 << bits) - 1));
    }
}

/// Brings each of `count` groups below B. The list of binary digits is free to hold the second carries.
#[inline(always)]
fn carry<S: Simd>(simd: S, count: usize, [second_carries, groups, first_carries]: &mut Lists) {
    let (base, whole) = (const { Radix::of(S::LIMITS) }.base, count.next_multiple_of(S::LANES));
    let carries = first_carries.chunks_exact(S::LANES).zip(second_carries[1..].chunks_exact_mut(S::LANES));
    for (groups, (first, second)) in groups[..whole].chunks_exact_mut(S::LANES).zip(carries) {
        let (quotient, rest) = divide_word(simd, simd.add(simd.load(groups), simd.load(first)));
        simd.store(groups, rest);
        simd.store(second, quotient);
    }
    second_carries[0] = 0;
    let mut room = simd.splat(0);
    for (groups, carries) in
        groups[..whole].chunks_exact_mut(S::LANES).zip(second_carries.chunks_exact(S::LANES))
    {
        let group = simd.add(simd.load(groups), simd.load(carries));
        simd.store(groups, group);
        room = simd.or(room, simd.sub(simd.splat(base - 1), group));
    }
    // A group is seldom still too large, unless the digits have long runs of zeros.
    if !simd.is_zero(simd.shift_right(room, 63)) {
        groups[..count].iter_mut().fold(0, |carry, group| {
            let value = *group + carry;
            *group = value % base;
            value / base
        });
    }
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

/// Writes `count` groups as characters, the highest first, and returns their length. The loops are plain enough for
/// the compiler to put them in lanes of 32 and of 16 bits.
#[inline(always)]
fn spell<S: Simd>(
    simd: S,
    lists: &mut Lists,
    count: usize,
    fours: &mut [[u16; 2]],
    text: &mut [u8],
) -> usize {
    /// Whole vectors of groups leave those loops no remainder.
    const RUN: usize = 8;
    let (chars, [upper_words, groups, _]) = (const { Radix::of(S::LIMITS) }.group_chars, lists);
    let (each, whole) = (chars.div_ceil(WORD_CHARS), count.next_multiple_of(RUN));
    let (fours, groups) = (&mut fours[..each * whole], &mut groups[..whole]);
    let split = |word: u64| [word as u32 / 10_000, word as u32 % 10_000].map(|four| four as u16);
    // The fours are written from the end, so that the lowest group is last and those beyond `count` can be left out.
    if each == 1 {
        fours.iter_mut().rev().zip(&*groups).for_each(|(fours, &group)| *fours = split(group));
    } else {
        split_groups(simd, groups, upper_words);
        for (fours, (&upper, &lower)) in
            fours.as_chunks_mut().0.iter_mut().rev().zip(upper_words.iter().zip(&*groups))
        {
            *fours = [split(upper), split(lower)];
        }
    }
    let fours = fours[each * (whole - count)..].as_flattened();
    let pair = |pair: u16| ((pair / 10) | (pair % 10) << 8 | 0x3030).to_le_bytes();
    for (text, &four) in text.as_chunks_mut::<2>().0.as_chunks_mut().0.iter_mut().zip(fours) {
        *text = [pair(four / 100), pair(four % 100)];
    }
    // The upper word of 15 digits starts with a spare zero. A move of 16 bytes is one instruction.
    if chars % 2 == 1 {
        (0..count).for_each(|index| text.copy_within(16 * index + 1..16 * index + 17, chars * index));
    }
    count * chars
}

/// Divides groups of 15 digits by 10⁸, and leaves the rests. A group is below 2⁵⁰, so rounding the reciprocal up adds
/// less than 2⁻²⁸ < 10⁻⁸ to its quotient.
#[inline(always)]
fn split_groups<S: Simd>(simd: S, groups: &mut [u64], quotients: &mut [u64]) {
    const RECIPROCAL: u64 = (1u128 << 78).div_ceil(WORD_BASE as u128) as u64;
    for (groups, quotients) in groups.chunks_exact_mut(S::LANES).zip(quotients.chunks_exact_mut(S::LANES)) {
        let group = simd.load(groups);
        let quotient = simd.shift_right(high_product(simd, group, RECIPROCAL), 78 - S::LIMITS.digit_bits);
        simd.store(quotients, quotient);
        simd.store(groups, simd.sub(group, simd.wrapping_mul(quotient, WORD_BASE)));
    }
}
