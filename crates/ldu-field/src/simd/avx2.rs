//! AVX2: four lanes of 32-bit multiplies, with R = 2³².
#![allow(unsafe_code)]

use super::{Limits, Simd};
use std::arch::x86_64::*;

/// Proof that the CPU has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

#[derive(Clone, Copy)]
pub struct Modulus {
    p: __m256i,
    p_inverse: __m256i,
    reciprocal: __m256i,
    shift: __m256i,
}

/// Intrinsics that touch no memory, in a method of the token.
macro_rules! registers {
    ($($code:tt)*) => {
        // SAFETY: these intrinsics need only the CPU features, which the token proves.
        unsafe { $($code)* }
    };
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Avx2(()))
    }

    #[inline(always)]
    fn first_lanes(self, count: usize) -> __m256i {
        registers!(_mm256_cmpgt_epi64(self.splat(count as u64), _mm256_setr_epi64x(0, 1, 2, 3)))
    }

    /// The full product of the low 32 bits of each lane.
    #[inline(always)]
    fn mul(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_mul_epu32(a, b))
    }

    /// The upper half of the multiple of p that agrees with the sum in its low 32 bits.
    #[inline(always)]
    fn cancelling(self, sum: __m256i, modulus: &Modulus) -> __m256i {
        self.shift_right(self.mul(self.mul(sum, modulus.p_inverse), modulus.p), 32)
    }
}

impl Simd for Avx2 {
    // 255 products below 2⁵⁶ and a carry fit a lane.
    const LIMITS: Limits =
        Limits { prime_bits: 28, radix_bits: 32, digit_bits: 28, max_depth: 255, lanes: 4 };
    const TILE_ROWS: usize = 4;

    type Vector = __m256i;
    type Sum = __m256i;
    type Modulus = Modulus;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only after `detect` found these features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m256i {
        registers!(_mm256_set1_epi64x(value as i64))
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m256i {
        let from = &from[..4];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm256_loadu_si256(from.as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_u32(self, from: &[u32]) -> __m256i {
        let from = &from[..4];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm256_cvtepu32_epi64(_mm_loadu_si128(from.as_ptr().cast())) }
    }

    #[inline(always)]
    fn load_u16(self, from: &[u16]) -> __m256i {
        let from = &from[..4];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm256_cvtepu16_epi64(_mm_loadl_epi64(from.as_ptr().cast())) }
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], value: __m256i) {
        let to = &mut to[..4];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), value) }
    }

    #[inline(always)]
    fn load_partial(self, from: &[u64]) -> __m256i {
        if from.is_empty() {
            return self.splat(0);
        }
        // SAFETY: `self` proves the features, and masked lanes are not accessed.
        unsafe { _mm256_maskload_epi64(from.as_ptr().cast(), self.first_lanes(from.len())) }
    }

    #[inline(always)]
    fn store_partial(self, to: &mut [u64], value: __m256i) {
        if to.is_empty() {
            return;
        }
        // SAFETY: `self` proves the features, and masked lanes are not accessed.
        unsafe { _mm256_maskstore_epi64(to.as_mut_ptr().cast(), self.first_lanes(to.len()), value) }
    }

    #[inline(always)]
    fn prefetch(self, value: &u64) {
        // SAFETY: `self` proves the features, and a prefetch changes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_add_epi64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_sub_epi64(a, b))
    }

    #[inline(always)]
    fn wrapping_mul(self, a: __m256i, factor: u64) -> __m256i {
        let (low, high) = (self.splat(factor), self.splat(factor >> 32));
        let crossed = self.add(self.mul(self.shift_right(a, 32), low), self.mul(a, high));
        self.add(self.mul(a, low), self.shift_left(crossed, 32))
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_xor_si256(a, b))
    }

    #[inline(always)]
    fn shift_left(self, a: __m256i, bits: u32) -> __m256i {
        registers!(_mm256_sllv_epi64(a, self.splat(bits.into())))
    }

    #[inline(always)]
    fn shift_right(self, a: __m256i, bits: u32) -> __m256i {
        registers!(_mm256_srlv_epi64(a, self.splat(bits.into())))
    }

    #[inline(always)]
    fn is_zero(self, a: __m256i) -> bool {
        registers!(_mm256_testz_si256(a, a) == 1)
    }

    #[inline(always)]
    fn float_mul_add(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_castpd_si256(_mm256_fmadd_pd(
            _mm256_castsi256_pd(a),
            _mm256_castsi256_pd(b),
            _mm256_castsi256_pd(sum)
        )))
    }

    #[inline(always)]
    fn float_sub(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_castpd_si256(_mm256_sub_pd(_mm256_castsi256_pd(a), _mm256_castsi256_pd(b))))
    }

    #[inline(always)]
    fn modulus_from(self, [p, p_inverse, reciprocal, shift]: [__m256i; 4]) -> Modulus {
        Modulus { p, p_inverse, reciprocal, shift }
    }

    #[inline(always)]
    fn sub_mod(self, a: __m256i, b: __m256i, modulus: &Modulus) -> __m256i {
        // The upper halves of the lanes are 0 and stay so.
        let difference = registers!(_mm256_sub_epi32(a, b));
        registers!(_mm256_min_epu32(difference, _mm256_add_epi32(difference, modulus.p)))
    }

    #[inline(always)]
    fn zero_sum(self) -> __m256i {
        self.splat(0)
    }

    #[inline(always)]
    fn mul_add(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        self.add(sum, self.mul(a, b))
    }

    #[inline(always)]
    fn add_sums(self, a: __m256i, b: __m256i) -> __m256i {
        self.add(a, b)
    }

    #[inline(always)]
    fn reduce(self, sum: __m256i, modulus: &Modulus) -> __m256i {
        // The upper half is below 16p, so Barrett's quotient is short by at most 1.
        let upper = self.shift_right(sum, 32);
        let leading = registers!(_mm256_srlv_epi64(upper, modulus.shift));
        let quotient = self.shift_right(self.mul(leading, modulus.reciprocal), 32);
        let rest = self.sub(upper, self.mul(quotient, modulus.p));
        let rest = registers!(_mm256_min_epu32(rest, _mm256_sub_epi32(rest, modulus.p)));
        self.sub_mod(rest, self.cancelling(sum, modulus), modulus)
    }

    #[inline(always)]
    fn reduce_short(self, sum: __m256i, modulus: &Modulus) -> __m256i {
        self.sub_mod(self.shift_right(sum, 32), self.cancelling(sum, modulus), modulus)
    }

    #[inline(always)]
    fn split_digit(self, sum: __m256i) -> (__m256i, __m256i) {
        let bits = Self::LIMITS.digit_bits;
        (self.and(sum, self.splat((1 << bits) - 1)), self.shift_right(sum, bits))
    }

    #[inline(always)]
    fn store_sum(self, to: &mut [i128], sum: __m256i) {
        let mut lanes = [0; 4];
        self.store(&mut lanes, sum);
        to[..4].copy_from_slice(&lanes.map(i128::from));
    }
}
