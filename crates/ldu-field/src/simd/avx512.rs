//! AVX-512: eight lanes, which multiply 32 bits unless `ifma.rs` extends them.
#![allow(unsafe_code)]

use super::mul32::Mul32;
use super::{Short, Vectors};
use std::arch::x86_64::*;

/// Proof that the CPU has AVX-512 F, BW, DQ and VL, and whatever the extension proves.
#[derive(Clone, Copy, Debug)]
pub struct Avx512<Extension = ()>(Extension);

/// What the shared vector code must know of an extension's multiplies.
pub trait FactorWidth: Copy + Send + Sync {
    /// How many low bits of a lane they read.
    const FACTOR_BITS: u32;
}

impl FactorWidth for () {
    const FACTOR_BITS: u32 = 32;
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        present.then_some(Avx512(()))
    }

    pub fn with<Extension>(self, extension: Extension) -> Avx512<Extension> {
        Avx512(extension)
    }
}

impl<Extension> Avx512<Extension> {
    #[inline(always)]
    pub fn extension(self) -> Extension {
        self.0
    }
}

#[inline(always)]
fn first_lanes(count: usize) -> __mmask8 {
    ((1u32 << count.min(8)) - 1) as __mmask8
}

impl<Extension: FactorWidth> Vectors for Avx512<Extension> {
    const LANES: usize = 8;

    type Vector = __m512i;

    #[inline(always)]
    fn splat(self, value: u64) -> __m512i {
        registers!(_mm512_set1_epi64(value as i64))
    }

    /// This is a plain load. Of `splat` before a 32-bit multiply, the compiler makes a load and two shuffles.
    #[inline(always)]
    fn splat_factor(self, value: u64) -> __m512i {
        if Extension::FACTOR_BITS > 32 {
            self.splat(value)
        } else {
            registers!(_mm512_set1_epi32(value as i32))
        }
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m512i {
        let from = &from[..8];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm512_loadu_si512(from.as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_u32(self, from: &[u32]) -> __m512i {
        let from = &from[..8];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm512_cvtepu32_epi64(_mm256_loadu_si256(from.as_ptr().cast())) }
    }

    #[inline(always)]
    fn load_u16(self, from: &[u16]) -> __m512i {
        let from = &from[..8];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm512_cvtepu16_epi64(_mm_loadu_si128(from.as_ptr().cast())) }
    }

    #[inline(always)]
    fn load_u8(self, from: &[u8]) -> __m512i {
        let from = &from[..8];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm512_cvtepu8_epi64(_mm_loadl_epi64(from.as_ptr().cast())) }
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], value: __m512i) {
        let to = &mut to[..8];
        // SAFETY: `self` proves the features, and the slice is as long as the unaligned access.
        unsafe { _mm512_storeu_si512(to.as_mut_ptr().cast(), value) }
    }

    #[inline(always)]
    fn load_partial(self, from: &[u64]) -> __m512i {
        // SAFETY: `self` proves the features, and masked lanes are not accessed.
        unsafe { _mm512_maskz_loadu_epi64(first_lanes(from.len()), from.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_partial(self, to: &mut [u64], value: __m512i) {
        // SAFETY: `self` proves the features, and masked lanes are not accessed.
        unsafe { _mm512_mask_storeu_epi64(to.as_mut_ptr().cast(), first_lanes(to.len()), value) }
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        // SAFETY: `self` proves the features, and a prefetch changes nothing and cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_add_epi64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_sub_epi64(a, b))
    }

    #[inline(always)]
    fn wrapping_mul(self, a: __m512i, factor: u64) -> __m512i {
        registers!(_mm512_mullo_epi64(a, self.splat(factor)))
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_and_si512(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_or_si512(a, b))
    }

    #[inline(always)]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_xor_si512(a, b))
    }

    #[inline(always)]
    fn shift_left(self, a: __m512i, bits: u32) -> __m512i {
        registers!(_mm512_sllv_epi64(a, self.splat(bits.into())))
    }

    #[inline(always)]
    fn shift_right(self, a: __m512i, bits: u32) -> __m512i {
        registers!(_mm512_srlv_epi64(a, self.splat(bits.into())))
    }

    #[inline(always)]
    fn is_zero(self, a: __m512i) -> bool {
        registers!(_mm512_test_epi64_mask(a, a) == 0)
    }

    #[inline(always)]
    fn float_mul_add(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_castpd_si512(_mm512_fmadd_pd(
            _mm512_castsi512_pd(a),
            _mm512_castsi512_pd(b),
            _mm512_castsi512_pd(sum)
        )))
    }

    #[inline(always)]
    fn float_sub(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_castpd_si512(_mm512_sub_pd(_mm512_castsi512_pd(a), _mm512_castsi512_pd(b))))
    }

    #[inline(always)]
    fn has_short_products(self) -> bool {
        true
    }

    #[inline(always)]
    fn splat_halves(self, value: u32) -> __m512i {
        registers!(_mm512_set1_epi32(value as i32))
    }

    #[inline(always)]
    fn load_shorts<T: Short>(self, from: &[T]) -> __m512i {
        let from = from[..32].as_ptr();
        // SAFETY: `self` proves the features, and each unaligned access reads 32 values of its size.
        unsafe {
            match size_of::<T>() {
                1 => _mm512_cvtepi8_epi16(_mm256_loadu_si256(from.cast())),
                _ => _mm512_loadu_si512(from.cast()),
            }
        }
    }

    #[inline(always)]
    fn short_mul_add(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_add_epi32(sum, _mm512_madd_epi16(a, b)))
    }
}

impl Mul32 for Avx512 {
    // As fast as 4 on a Zen 5, with fewer loads for each product.
    const TILE_ROWS: usize = 6;

    type Halves = __m512i;

    #[inline(always)]
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only after `detect` found these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn low(self, a: __m512i) -> __m512i {
        a
    }

    #[inline(always)]
    fn high(self, a: __m512i) -> __m512i {
        self.shift_right(a, 32)
    }

    #[inline(always)]
    fn widen(self, a: __m512i) -> __m512i {
        a
    }

    #[inline(always)]
    fn mul_wide(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_mul_epu32(a, b))
    }

    #[inline(always)]
    fn mul_low(self, a: __m512i, b: __m512i) -> __m512i {
        self.mul_wide(a, b)
    }

    #[inline(always)]
    fn add_halves(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_add_epi32(a, b))
    }

    #[inline(always)]
    fn sub_halves(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_sub_epi32(a, b))
    }

    #[inline(always)]
    fn min_halves(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_min_epu32(a, b))
    }

    #[inline(always)]
    fn shift_halves_right(self, a: __m512i, bits: __m512i) -> __m512i {
        registers!(_mm512_srlv_epi64(a, bits))
    }
}
