//! The two halves of a 52-bit product, each on its own, as the number-theoretic transform needs them.

use super::portable::Portable;
use super::{MAX_LANES, Simd};
use crate::word::LOW_52;

/// Multiplies read the low 52 bits of their operands.
pub trait Mul52: Simd {
    /// `sum + (a·b mod 2⁵²)`.
    fn add_low(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `⌊a·b / 2⁵²⌋`.
    fn high(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Element k, for k below `LANES`, is `upper` moved up by k lanes, with the top of `lower` moved in.
    fn shifts(self, lower: Self::Vector, upper: Self::Vector) -> [Self::Vector; MAX_LANES];
}

impl Mul52 for Portable<false> {
    #[inline(always)]
    fn add_low(self, sum: u64, a: u64, b: u64) -> u64 {
        sum.wrapping_add(a.wrapping_mul(b) & LOW_52)
    }

    #[inline(always)]
    fn high(self, a: u64, b: u64) -> u64 {
        ((u128::from(a & LOW_52) * u128::from(b & LOW_52)) >> 52) as u64
    }

    #[inline(always)]
    fn min(self, a: u64, b: u64) -> u64 {
        a.min(b)
    }

    #[inline(always)]
    fn shifts(self, _: u64, upper: u64) -> [u64; MAX_LANES] {
        [upper; MAX_LANES]
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod ifma {
    use super::{MAX_LANES, Mul52};
    use std::arch::x86_64::*;

    impl Mul52 for crate::simd::ifma::Ifma {
        #[inline(always)]
        fn add_low(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
            registers!(_mm512_madd52lo_epu64(sum, a, b))
        }

        #[inline(always)]
        fn high(self, a: __m512i, b: __m512i) -> __m512i {
            registers!(_mm512_madd52hi_epu64(_mm512_setzero_si512(), a, b))
        }

        #[inline(always)]
        fn min(self, a: __m512i, b: __m512i) -> __m512i {
            registers!(_mm512_min_epu64(a, b))
        }

        #[inline(always)]
        fn shifts(self, lower: __m512i, upper: __m512i) -> [__m512i; MAX_LANES] {
            macro_rules! dropping {
                ($($lanes:literal)*) => {
                    registers!([upper, $(_mm512_alignr_epi64::<$lanes>(upper, lower)),*])
                };
            }
            dropping!(7 6 5 4 3 2 1)
        }
    }
}
