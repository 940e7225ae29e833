//! AVX-512 IFMA: eight lanes of 52-bit multiplies, with R = 2⁵².
#![allow(unsafe_code)]

use super::avx512::{Avx512, FactorWidth};
use super::{Limits, MAX_WIDTH, RowTerm, Simd, Tile, Vectors};
use crate::word::{LOW_52, Pair52, Word};
use std::arch::x86_64::*;

/// Proof that the CPU has AVX-512 F, BW, DQ, VL and IFMA.
pub type Ifma = Avx512<Extension>;

/// Only `detect` makes one, after it has found IFMA.
#[derive(Clone, Copy, Debug)]
pub struct Extension {
    winograd: bool,
}

impl FactorWidth for Extension {
    const FACTOR_BITS: u32 = 52;
}

/// The value `low + high·2⁵²`. After Winograd's corrections either part may be negative.
#[derive(Clone, Copy)]
pub struct Sum {
    low: __m512i,
    high: __m512i,
}

#[derive(Clone, Copy)]
pub struct Modulus {
    p: __m512i,
    p_inverse: __m512i,
    reciprocal: __m512i,
    shift: __m512i,
}

pub fn detect(winograd: bool) -> Option<Ifma> {
    let avx512 = Avx512::detect()?;
    is_x86_feature_detected!("avx512ifma").then_some(avx512.with(Extension { winograd }))
}

impl Ifma {
    /// ⌊sum / 2⁵²⌋.
    #[inline(always)]
    fn upper_part(self, sum: Sum) -> __m512i {
        self.add(sum.high, registers!(_mm512_srai_epi64::<52>(sum.low)))
    }

    /// The upper part of the multiple of p that agrees with the sum in its low 52 bits.
    /// The multiplies ignore all higher bits of their operands.
    #[inline(always)]
    fn cancelling(self, sum: Sum, modulus: &Modulus) -> __m512i {
        let zero = self.splat(0);
        let quotient = registers!(_mm512_madd52lo_epu64(zero, sum.low, modulus.p_inverse));
        registers!(_mm512_madd52hi_epu64(zero, quotient, modulus.p))
    }
}

impl Simd for Ifma {
    // Two residues add up within 52 bits, and 2047 low parts within a signed lane.
    const LIMITS: Limits =
        Limits { prime_bits: 51, radix_bits: 52, digit_bits: 52, max_depth: 2047, lanes: Self::LANES };
    const TILE_ROWS: usize = 4;

    type Sum = Sum;
    type Modulus = Modulus;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma")]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only after `detect` found these features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn modulus_from(self, [p, p_inverse, reciprocal, shift]: [__m512i; 4]) -> Modulus {
        Modulus { p, p_inverse, reciprocal, shift }
    }

    #[inline(always)]
    fn sub_mod(self, a: __m512i, b: __m512i, modulus: &Modulus) -> __m512i {
        let difference = self.sub(a, b);
        registers!(_mm512_min_epu64(difference, self.add(difference, modulus.p)))
    }

    #[inline(always)]
    fn zero_sum(self) -> Sum {
        Sum { low: self.splat(0), high: self.splat(0) }
    }

    #[inline(always)]
    fn mul_add(self, sum: Sum, a: __m512i, b: __m512i) -> Sum {
        let low = registers!(_mm512_madd52lo_epu64(sum.low, a, b));
        Sum { low, high: registers!(_mm512_madd52hi_epu64(sum.high, a, b)) }
    }

    #[inline(always)]
    fn add_sums(self, a: Sum, b: Sum) -> Sum {
        Sum { low: self.add(a.low, b.low), high: self.add(a.high, b.high) }
    }

    #[inline(always)]
    fn reduce(self, sum: Sum, modulus: &Modulus) -> __m512i {
        // The upper part is below 2¹¹·p, so Barrett's quotient is short by at most 1.
        // The rest is then below 2p ≤ 2⁵², and the low halves alone determine it.
        let (zero, upper) = (self.splat(0), self.upper_part(sum));
        let leading = registers!(_mm512_srlv_epi64(upper, modulus.shift));
        let quotient = registers!(_mm512_madd52hi_epu64(zero, leading, modulus.reciprocal));
        let rest = registers!(_mm512_madd52lo_epu64(upper, quotient, self.sub(zero, modulus.p)));
        let rest = self.and(rest, self.splat(LOW_52));
        let rest = registers!(_mm512_min_epu64(rest, self.sub(rest, modulus.p)));
        self.sub_mod(rest, self.cancelling(sum, modulus), modulus)
    }

    #[inline(always)]
    fn reduce_short(self, sum: Sum, modulus: &Modulus) -> __m512i {
        self.sub_mod(self.upper_part(sum), self.cancelling(sum, modulus), modulus)
    }

    #[inline(always)]
    fn split_digit(self, sum: Sum) -> (__m512i, Sum) {
        // A carry on top of the deepest sum may set the sign bit, so this shift is unsigned.
        let carry = self.add(sum.high, self.shift_right(sum.low, 52));
        (self.and(sum.low, self.splat(LOW_52)), Sum { low: carry, high: self.splat(0) })
    }

    #[inline(always)]
    fn split_short_digit(self, sum: Sum) -> (__m512i, Sum) {
        // The carry is below 2⁶². In two parts it counts as one more product, so a signed lane still holds `low`.
        let carry = self.add(self.add(sum.high, sum.high), registers!(_mm512_srai_epi64::<51>(sum.low)));
        let carry = Sum { low: self.and(carry, self.splat(LOW_52)), high: self.shift_right(carry, 52) };
        (self.and(sum.low, self.splat(LOW_52 >> 1)), carry)
    }

    #[inline(always)]
    fn store_sum(self, to: &mut [i128], sum: Sum) {
        let (mut low, mut high) = ([0; 8], [0; 8]);
        self.store(&mut low, sum.low);
        self.store(&mut high, sum.high);
        for (lane, to) in to[..8].iter_mut().enumerate() {
            *to = i128::from(low[lane] as i64) + (i128::from(high[lane] as i64) << 52);
        }
    }

    #[inline(always)]
    fn load_pairs(self, from: &[Pair52]) -> [__m512i; 2] {
        /// For each lane, the four 16-bit words from the one in which its value starts.
        const fn words(first: u64) -> [u64; 8] {
            let (mut lanes, mut lane) = ([0; 8], 0);
            while lane < 8 {
                lanes[lane] = (first + 52 * lane as u64 / 16) * 0x0001_0001_0001_0001 + 0x0003_0002_0001_0000;
                lane += 1;
            }
            lanes
        }
        let (bytes, shifts) = (from[..8].as_flattened(), self.load(&[0, 4, 8, 12, 0, 4, 8, 12]));
        // SAFETY: `self` proves the features, and both unaligned accesses end within the 104 bytes.
        let [front, back] = unsafe {
            [_mm512_loadu_si512(bytes.as_ptr().cast()), _mm512_loadu_si512(bytes[40..].as_ptr().cast())]
        };
        let front = registers!(_mm512_permutexvar_epi16(self.load(&const { words(0) }), front));
        let back = registers!(_mm512_permutexvar_epi16(self.load(&const { words(6) }), back));
        [registers!(_mm512_srlv_epi64(front, shifts)), registers!(_mm512_srlv_epi64(back, shifts))]
    }

    #[inline(always)]
    fn has_winograd(self) -> bool {
        self.extension().winograd
    }

    /// −Σ a₂ₖ·a₂ₖ₊₁, as its low and high parts.
    #[inline(always)]
    fn winograd_row(self, row: &[u64]) -> RowTerm {
        let mut sum = self.zero_sum();
        for chunk in row.chunks(8) {
            let values = self.load_partial(chunk);
            sum = self.mul_add(sum, values, registers!(_mm512_bsrli_epi128::<8>(values)));
        }
        let low = registers!(_mm512_reduce_add_epi64(sum.low));
        let high = registers!(_mm512_reduce_add_epi64(sum.high));
        [low.wrapping_neg() as u64, high.wrapping_neg() as u64]
    }

    /// −Σ b₂ₖ·b₂ₖ₊₁ for each column.
    #[inline(always)]
    fn winograd_panel(self, panel: &[u64]) -> [Sum; 2] {
        let mut sums = [self.zero_sum(); 2];
        for pair in panel.as_chunks::<32>().0 {
            sums[0] = self.mul_add(sums[0], self.load(pair), self.load(&pair[16..]));
            sums[1] = self.mul_add(sums[1], self.load(&pair[8..]), self.load(&pair[24..]));
        }
        for sum in &mut sums {
            *sum = Sum { low: self.sub(self.splat(0), sum.low), high: self.sub(self.splat(0), sum.high) };
        }
        sums
    }

    #[inline(always)]
    fn winograd_columns(self, terms: &[RowTerm; MAX_WIDTH]) -> [Sum; 2] {
        let (low, high) = (terms.map(|term| term[0]), terms.map(|term| term[1]));
        [
            Sum { low: self.load(&low), high: self.load(&high) },
            Sum { low: self.load(&low[8..]), high: self.load(&high[8..]) },
        ]
    }

    /// Winograd (1968): a₀b₀ + a₁b₁ = (a₀ + b₁)(a₁ + b₀) − a₀a₁ − b₀b₁. Half of the
    /// multiplies become additions, which run on other pipes.
    #[inline(always)]
    fn winograd_tile<W: Word, const ROWS: usize>(
        self,
        rows: [&[u64]; ROWS],
        row_terms: &[RowTerm],
        panel: &[W],
        panel_term: [Sum; 2],
    ) -> Tile<Sum, ROWS> {
        let width = Self::WIDTH / W::VALUES;
        let panel_pairs = panel.chunks_exact(2 * width);
        let (count, odd_step) = (panel_pairs.len(), panel_pairs.remainder());
        let mut row_pairs: [&[[u64; 2]]; ROWS] = [&[]; ROWS];
        let mut tile = [panel_term; ROWS];
        for row in 0..ROWS {
            row_pairs[row] = &rows[row].as_chunks().0[..count];
            let term = Sum { low: self.splat(row_terms[row][0]), high: self.splat(row_terms[row][1]) };
            tile[row] = [self.add_sums(panel_term[0], term), self.add_sums(panel_term[1], term)];
        }
        for (step, pair) in (0..count).zip(panel_pairs) {
            crate::tile::fetch_ahead(self, pair);
            let (b0, b1) = (W::load_line(self, pair), W::load_line(self, &pair[width..]));
            for row in 0..ROWS {
                let [a0, a1] = &row_pairs[row][step];
                let (a0, a1) = (self.splat(*a0), self.splat(*a1));
                for half in 0..2 {
                    tile[row][half] =
                        self.mul_add(tile[row][half], self.add(a0, b1[half]), self.add(a1, b0[half]));
                }
            }
        }
        if !odd_step.is_empty() {
            let b = W::load_line(self, odd_step);
            for row in 0..ROWS {
                let a = self.splat(rows[row][2 * count]);
                for half in 0..2 {
                    tile[row][half] = self.mul_add(tile[row][half], a, b[half]);
                }
            }
        }
        tile
    }
}
