//! Floats with a fused multiply-add, as the number-theoretic transform needs them where there is no IFMA.
#![allow(unsafe_code)]

use super::avx2::Avx2;
use std::arch::x86_64::*;

/// An operation on lanes that hold the bits of `f64` values.
macro_rules! on_floats {
    ($(#[$doc:meta])* $name:ident($($lanes:ident),*) = $body:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, $($lanes: __m256i),*) -> __m256i {
            registers!({
                $(let $lanes = _mm256_castsi256_pd($lanes);)*
                _mm256_castpd_si256($body)
            })
        }
    };
}

impl Avx2 {
    on_floats!(float_add(a, b) = _mm256_add_pd(a, b));
    on_floats!(float_mul(a, b) = _mm256_mul_pd(a, b));
    on_floats!(
        /// `a·b + c`, rounded once. So are the next two.
        fused_add(a, b, c) = _mm256_fmadd_pd(a, b, c)
    );
    on_floats!(
        /// `a·b − c`.
        fused_sub(a, b, c) = _mm256_fmsub_pd(a, b, c)
    );
    on_floats!(
        /// `c − a·b`.
        fused_negated(a, b, c) = _mm256_fnmadd_pd(a, b, c)
    );
    on_floats!(
        /// `b` in the lanes where `a` is below 0, and 0 elsewhere.
        where_negative(a, b) = _mm256_and_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a, _mm256_setzero_pd()), b)
    );

    /// As `Mul52::shifts`.
    #[inline(always)]
    pub fn shifts(self, lower: __m256i, upper: __m256i) -> [__m256i; 4] {
        registers!({
            let middle = _mm256_permute2x128_si256::<0x21>(lower, upper);
            [upper, _mm256_alignr_epi8::<8>(upper, middle), middle, _mm256_alignr_epi8::<8>(middle, lower)]
        })
    }
}
