//! AVX2: four lanes of 32-bit multiplies.
#![allow(unsafe_code)]

use super::mul32::Mul32;
use super::{Short, Vectors};
use std::arch::x86_64::*;

/// Proof that the CPU has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Avx2(()))
    }

    #[inline(always)]
    fn first_lanes(self, count: usize) -> __m256i {
        registers!(_mm256_cmpgt_epi64(self.splat(count as u64), _mm256_setr_epi64x(0, 1, 2, 3)))
    }
}

impl Vectors for Avx2 {
    const LANES: usize = 4;

    type Vector = __m256i;

    #[inline(always)]
    fn splat(self, value: u64) -> __m256i {
        registers!(_mm256_set1_epi64x(value as i64))
    }

    /// This is a plain load. Of `splat` before a multiply, the compiler makes a load and two shuffles.
    #[inline(always)]
    fn splat_factor(self, value: u64) -> __m256i {
        registers!(_mm256_set1_epi32(value as i32))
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
    fn load_u8(self, from: &[u8]) -> __m256i {
        let bytes = i32::from_le_bytes([from[0], from[1], from[2], from[3]]);
        registers!(_mm256_cvtepu8_epi64(_mm_cvtsi32_si128(bytes)))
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
    fn prefetch<T>(self, address: *const T) {
        // SAFETY: `self` proves the features, and a prefetch changes nothing and cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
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
        self.wrapping_mul_by_halves(a, factor)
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
    fn has_short_products(self) -> bool {
        true
    }

    #[inline(always)]
    fn splat_halves(self, value: u32) -> __m256i {
        registers!(_mm256_set1_epi32(value as i32))
    }

    #[inline(always)]
    fn load_shorts<T: Short>(self, from: &[T]) -> __m256i {
        let from = from[..16].as_ptr();
        // SAFETY: `self` proves the features, and each unaligned access reads 16 values of its size.
        unsafe {
            match size_of::<T>() {
                1 => _mm256_cvtepi8_epi16(_mm_loadu_si128(from.cast())),
                _ => _mm256_loadu_si256(from.cast()),
            }
        }
    }

    #[inline(always)]
    fn short_mul_add(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_add_epi32(sum, _mm256_madd_epi16(a, b)))
    }
}

impl Mul32 for Avx2 {
    // 6 would take all 16 registers, and is no faster.
    const TILE_ROWS: usize = 4;

    type Halves = __m256i;

    #[inline(always)]
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only after `detect` found these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn low(self, a: __m256i) -> __m256i {
        a
    }

    #[inline(always)]
    fn high(self, a: __m256i) -> __m256i {
        self.shift_right(a, 32)
    }

    #[inline(always)]
    fn widen(self, a: __m256i) -> __m256i {
        a
    }

    #[inline(always)]
    fn mul_wide(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_mul_epu32(a, b))
    }

    #[inline(always)]
    fn mul_low(self, a: __m256i, b: __m256i) -> __m256i {
        self.mul_wide(a, b)
    }

    #[inline(always)]
    fn add_halves(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_add_epi32(a, b))
    }

    #[inline(always)]
    fn sub_halves(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_sub_epi32(a, b))
    }

    #[inline(always)]
    fn min_halves(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_min_epu32(a, b))
    }

    #[inline(always)]
    fn shift_halves_right(self, a: __m256i, bits: __m256i) -> __m256i {
        registers!(_mm256_srlv_epi64(a, bits))
    }
}
