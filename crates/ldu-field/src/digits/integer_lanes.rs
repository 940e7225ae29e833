//! A panel of long integers, one to a lane, and its product with a table of digits.
//!
//! A *line* holds one digit of each integer. Digits are as long as the kernel's primes, so that Winograd's inner
//! product can take them.

use crate::Kernel;
use crate::matrix::Aligned;
use crate::modular::reduce::{digit_count, digits};
use crate::simd::{Backend, MAX_WIDTH, RowTerm, Simd, dispatch};
use crate::tile::{self, for_tiles, load_line, store_line};
use std::ops::Range;

/// The most rows of any kernel's tile.
const MAX_TILE_ROWS: usize = 6;

/// As many integers as a panel of the kernel is wide. By default they are 0.
#[derive(Debug, Default)]
pub struct IntegerLanes {
    /// The digits of the magnitudes, lowest line first. Only the first `len` words count.
    words: Aligned<u64>,
    len: usize,
    /// All ones in each negative lane.
    pub(super) signs: [u64; MAX_WIDTH],
}

/// A constant that integers are multiplied by on their way out of the lanes.
#[derive(Debug)]
pub struct LaneFactor {
    is_negative: bool,
    /// How many of the lowest digits are 0.
    zeros: usize,
    /// The others, highest first, between two runs of `MAX_TILE_ROWS` zeros.
    digits: Vec<u64>,
}

impl LaneFactor {
    /// From a sign and the limbs of a magnitude that is not 0.
    pub fn new(kernel: Kernel, is_negative: bool, limbs: &[u64]) -> Self {
        let bits = crate::limits(kernel).prime_bits;
        let zeros = digits(limbs, bits).take_while(|&digit| digit == 0).count();
        let mut padded = vec![0; MAX_TILE_ROWS];
        padded.extend(digits(limbs, bits).take(digit_count(limbs, bits) + MAX_TILE_ROWS).skip(zeros));
        padded.reverse();
        LaneFactor { is_negative, zeros, digits: padded }
    }
}

/// One thread's memory for work on panels.
pub struct LaneScratch {
    pub(super) backend: Backend,
    /// The most lines that one pass of a product takes.
    pub(super) depth: usize,
    pub(super) terms: Aligned<u64>,
    pub(super) sums: Aligned<u64>,
    limbs: Vec<u64>,
}

impl LaneScratch {
    /// `depth` is that of a [`Blocking`](crate::Blocking).
    pub fn new(kernel: Kernel, depth: usize) -> Self {
        let (terms, sums, limbs) = Default::default();
        LaneScratch { backend: Backend::for_prime(kernel, 2), depth, terms, sums, limbs }
    }
}

impl IntegerLanes {
    pub(super) fn words(&self) -> &[u64] {
        &self.words[..self.len]
    }

    /// Puts the integer with this sign and these limbs in a lane that holds 0.
    pub fn set(&mut self, kernel: Kernel, lane: usize, is_negative: bool, limbs: &[u64]) {
        let backend = Backend::for_prime(kernel, 2);
        let (width, bits) = (backend.width(), backend.limits().prime_bits);
        let len = self.len.max(digit_count(limbs, bits) * width);
        if len > self.words.len() {
            let shorter = std::mem::take(&mut self.words);
            self.words.at_least(len)[..self.len].copy_from_slice(&shorter[..self.len]);
        }
        self.words[std::mem::replace(&mut self.len, len)..len].fill(0);
        let lines = self.words[..len].chunks_exact_mut(width);
        lines.zip(digits(limbs, bits)).for_each(|(line, digit)| line[lane] = digit);
        self.signs[lane] = u64::from(is_negative).wrapping_neg();
    }

    /// Takes the integers in two's complement that `lines` hold, negated where `signs` say. Those outside
    /// `lanes` become 0.
    #[inline(always)]
    pub(super) fn assign<S: Simd>(&mut self, simd: S, lines: &[u64], signs: &[u64], lanes: Range<usize>) {
        let (bits, words) = (S::LIMITS.prime_bits, self.words.at_least(lines.len()));
        let mut masks = [0; MAX_WIDTH];
        masks[lanes].fill((1 << bits) - 1);
        for lane in [0, S::LANES] {
            let mask = simd.load(&masks[lane..]);
            let mut carry = simd.shift_right(simd.load(&lines[lines.len() - S::WIDTH + lane..]), bits - 1);
            let sign = simd.sub(simd.splat(0), carry);
            simd.store(&mut self.signs[lane..], simd.xor(sign, simd.load(&signs[lane..])));
            let flip = simd.and(sign, mask);
            for (from, to) in lines.chunks_exact(S::WIDTH).zip(words.chunks_exact_mut(S::WIDTH)) {
                let sum = simd.add(simd.xor(simd.load(&from[lane..]), flip), carry);
                simd.store(&mut to[lane..], simd.and(sum, mask));
                carry = simd.shift_right(sum, bits);
            }
        }
        self.len =
            words.iter().rposition(|&digit| digit != 0).map_or(0, |top| (top / S::WIDTH + 1) * S::WIDTH);
    }

    /// Calls `emit(is_negative, limbs)` for the integer in each of these lanes, times `factor`. The limbs may end
    /// in zeros.
    pub fn for_each(
        &self,
        lanes: Range<usize>,
        factor: Option<&LaneFactor>,
        scratch: &mut LaneScratch,
        mut emit: impl FnMut(bool, &[u64]),
    ) {
        let LaneScratch { backend, depth, terms, sums, limbs } = scratch;
        let (width, mut magnitudes) = (backend.width(), self.words());
        if let Some(LaneFactor { zeros, digits, .. }) = factor.filter(|_| self.len > 0) {
            let band = digits.len() - 2 * MAX_TILE_ROWS;
            let product = sums.at_least(self.len + (zeros + band) * width);
            product[..zeros * width].fill(0);
            // Digit s of the product is Σ x[t]·factor[s − t], so each row is the one before, shifted.
            let rows = Rows {
                words: digits,
                origin: MAX_TILE_ROWS + band - 1,
                stride: -1,
                band: Some(band),
                terms: &[],
            };
            rows.multiply(*backend, *depth, magnitudes, &mut product[zeros * width..]);
            magnitudes = product;
        }
        let packed = terms.at_least(magnitudes.len());
        let count = dispatch!(*backend, |simd| pack_limbs(simd, magnitudes, packed));
        limbs.resize(count, 0);
        for lane in lanes {
            limbs.iter_mut().zip(packed.chunks_exact(width)).for_each(|(limb, line)| *limb = line[lane]);
            emit((self.signs[lane] != 0) != factor.is_some_and(|factor| factor.is_negative), limbs);
        }
    }
}

/// Rewrites lines of digits as lines of 64-bit limbs, and returns how many there are.
#[inline(always)]
fn pack_limbs<S: Simd>(simd: S, digits: &[u64], limbs: &mut [u64]) -> usize {
    let (bits, zero) = (S::LIMITS.prime_bits, simd.splat(0));
    let (mut limb, mut filled, mut count) = ([zero; 2], 0, 0);
    for line in digits.chunks_exact(S::WIDTH) {
        let line = load_line(simd, line);
        for half in 0..2 {
            limb[half] = simd.or(limb[half], simd.shift_left(line[half], filled));
        }
        filled += bits;
        if filled >= 64 {
            store_line(simd, &mut limbs[count * S::WIDTH..][..S::WIDTH], limb);
            (count, filled) = (count + 1, filled - 64);
            limb = [simd.shift_right(line[0], bits - filled), simd.shift_right(line[1], bits - filled)];
        }
    }
    if filled > 0 {
        store_line(simd, &mut limbs[count * S::WIDTH..][..S::WIDTH], limb);
    }
    count + usize::from(filled > 0)
}

/// A table of digits. Row s gives digit s of a product, and its step t stands at `origin` + s·`stride` + t.
pub(super) struct Rows<'a> {
    pub words: &'a [u64],
    pub origin: usize,
    pub stride: isize,
    /// With a band b, step t of row s is 0 unless s − b < t ≤ s. So are the `MAX_TILE_ROWS` words around those.
    pub band: Option<usize>,
    /// Winograd's term for each pass and each row, or none.
    pub terms: &'a [RowTerm],
}

/// Cuts `steps` into even passes of at most about `depth`. A pass also adds a digit of the one before, which counts
/// as one more product.
pub(super) fn passes(backend: Backend, depth: usize, steps: usize) -> impl Iterator<Item = Range<usize>> {
    let most = (depth + depth / 3).min(backend.limits().max_depth - 1) & !1;
    let each = steps.div_ceil(steps.div_ceil(most)).next_multiple_of(2);
    (0..steps).step_by(each).map(move |start| start..steps.min(start + each))
}

impl Rows<'_> {
    /// Fills `product` with the lowest digits of the table times the lines of `panel`, which has at least one.
    pub fn multiply(&self, backend: Backend, depth: usize, panel: &[u64], product: &mut [u64]) {
        for (pass, steps) in passes(backend, depth, panel.len() / backend.width()).enumerate() {
            dispatch!(backend, |simd| self.add_pass(simd, pass, steps, panel, product));
        }
    }

    #[inline(always)]
    fn add_pass<S: Simd>(
        &self,
        simd: S,
        pass: usize,
        steps: Range<usize>,
        panel: &[u64],
        product: &mut [u64],
    ) {
        let lines = |steps: &Range<usize>| &panel[steps.start * S::WIDTH..steps.end * S::WIDTH];
        let (count, mut carry) = (product.len() / S::WIDTH, [simd.zero_sum(); 2]);
        let winograd = simd.has_winograd() && !self.terms.is_empty();
        let panel_term = if winograd { simd.winograd_panel(lines(&steps)) } else { carry };
        for_tiles!(S, count, |first, ROWS| {
            let steps = match self.band {
                Some(band) => steps.start.max((first + 1).saturating_sub(band))..steps.end.min(first + ROWS),
                None => steps.clone(),
            };
            let mut sums = [[simd.zero_sum(); 2]; ROWS];
            if !steps.is_empty() {
                let mut rows: [&[u64]; ROWS] = [&[]; ROWS];
                for (row, s) in rows.iter_mut().zip(first..) {
                    let start = (self.origin + steps.start).wrapping_add_signed(s as isize * self.stride);
                    *row = &self.words[start..][..steps.len()];
                }
                sums = match winograd {
                    true => simd.winograd_tile(
                        rows,
                        &self.terms[pass * count + first..],
                        lines(&steps),
                        panel_term,
                    ),
                    false => tile::product(simd, rows, lines(&steps), S::WIDTH),
                };
            }
            let target = &mut product[first * S::WIDTH..][..ROWS * S::WIDTH];
            for (row, sums) in sums.into_iter().enumerate() {
                for (half, mut sum) in sums.into_iter().enumerate() {
                    let at = row * S::WIDTH + half * S::LANES;
                    if pass > 0 {
                        sum = simd.mul_add(sum, simd.load(&target[at..]), simd.splat(1));
                    }
                    let digit;
                    (digit, carry[half]) = simd.split_short_digit(simd.add_sums(sum, carry[half]));
                    simd.store(&mut target[at..], digit);
                }
            }
        });
    }
}
