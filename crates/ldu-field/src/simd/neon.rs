//! NEON: four lanes in a pair of registers, so that their 32-bit halves fill one.
#![allow(unsafe_code)]

use super::mul32::Mul32;
use super::{Vectors, to_lanes};
use std::arch::aarch64::*;
use std::arch::{asm, is_aarch64_feature_detected};

/// Proof that the CPU has NEON.
#[derive(Clone, Copy, Debug)]
pub struct Neon(());

type Pair = [uint64x2_t; 2];

/// Applies an intrinsic, which touches no memory, to both registers of two pairs.
macro_rules! both {
    ($intrinsic:ident, $a:expr, $b:expr) => {
        registers!([$intrinsic($a[0], $b[0]), $intrinsic($a[1], $b[1])])
    };
}

/// The same value, in one vector register whose origin LLVM cannot see.
macro_rules! opaque {
    ($value:expr) => {{
        let mut value = $value;
        // SAFETY: there is no instruction.
        unsafe { asm!("/* {0:v} */", inout(vreg) value, options(pure, nomem, nostack, preserves_flags)) };
        value
    }};
}

impl Neon {
    pub fn detect() -> Option<Self> {
        is_aarch64_feature_detected!("neon").then_some(Neon(()))
    }

    /// To the left, or for negative `bits` to the right.
    #[inline(always)]
    fn shift(self, a: Pair, bits: i64) -> Pair {
        both!(vshlq_u64, a, [vdupq_n_s64(bits); 2])
    }

    #[inline(always)]
    fn floats(self, a: Pair) -> [float64x2_t; 2] {
        registers!([vreinterpretq_f64_u64(a[0]), vreinterpretq_f64_u64(a[1])])
    }

    #[inline(always)]
    fn bits(self, a: [float64x2_t; 2]) -> Pair {
        registers!([vreinterpretq_u64_f64(a[0]), vreinterpretq_u64_f64(a[1])])
    }
}

impl Vectors for Neon {
    const LANES: usize = 4;

    type Vector = Pair;

    #[inline(always)]
    fn splat(self, value: u64) -> Pair {
        [registers!(vdupq_n_u64(value)); 2]
    }

    /// A plain load, then multiplies by that element. LLVM would choose a load that copies to all lanes,
    /// which takes a vector pipe and an addition for its address.
    #[inline(always)]
    fn splat_factor(self, value: u64) -> Pair {
        let element = opaque!(registers!(vcreate_u32(value)));
        self.widen(registers!(vdupq_lane_u32::<0>(element)))
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> Pair {
        let from = &from[..4];
        // SAFETY: `self` proves the feature, and each access takes two values of the four.
        unsafe { [vld1q_u64(from.as_ptr()), vld1q_u64(from[2..].as_ptr())] }
    }

    #[inline(always)]
    fn load_u32(self, from: &[u32]) -> Pair {
        let from = &from[..4];
        // SAFETY: `self` proves the feature, and the slice is as long as the access.
        self.widen(unsafe { vld1q_u32(from.as_ptr()) })
    }

    #[inline(always)]
    fn load_u16(self, from: &[u16]) -> Pair {
        let from = &from[..4];
        // SAFETY: `self` proves the feature, and the slice is as long as the access.
        self.widen(unsafe { vmovl_u16(vld1_u16(from.as_ptr())) })
    }

    #[inline(always)]
    fn load_u8(self, from: &[u8]) -> Pair {
        let bytes = u32::from_le_bytes([from[0], from[1], from[2], from[3]]);
        self.widen(registers!(vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(bytes.into()))))))
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], value: Pair) {
        let to = &mut to[..4];
        // SAFETY: `self` proves the feature, and each access takes two values of the four.
        unsafe {
            vst1q_u64(to.as_mut_ptr(), value[0]);
            vst1q_u64(to[2..].as_mut_ptr(), value[1]);
        }
    }

    #[inline(always)]
    fn load_partial(self, from: &[u64]) -> Pair {
        let lane = |index: usize| from.get(index).copied().unwrap_or(0);
        self.load(&[lane(0), lane(1), lane(2), lane(3)])
    }

    #[inline(always)]
    fn store_partial(self, to: &mut [u64], value: Pair) {
        // A loop over `to` would become a call to `memcpy`.
        for (index, &lane) in to_lanes(self, value)[..4].iter().enumerate() {
            if let Some(to) = to.get_mut(index) {
                *to = lane;
            }
        }
    }

    #[inline(always)]
    fn prefetch<T>(self, value: *const T) {
        // SAFETY: a prefetch changes nothing.
        unsafe { asm!("prfm pldl1keep, [{0}]", in(reg) value, options(readonly, nostack, preserves_flags)) }
    }

    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        both!(vaddq_u64, a, b)
    }

    #[inline(always)]
    fn sub(self, a: Pair, b: Pair) -> Pair {
        both!(vsubq_u64, a, b)
    }

    #[inline(always)]
    fn wrapping_mul(self, a: Pair, factor: u64) -> Pair {
        self.wrapping_mul_by_halves(a, factor)
    }

    #[inline(always)]
    fn and(self, a: Pair, b: Pair) -> Pair {
        both!(vandq_u64, a, b)
    }

    #[inline(always)]
    fn or(self, a: Pair, b: Pair) -> Pair {
        both!(vorrq_u64, a, b)
    }

    #[inline(always)]
    fn xor(self, a: Pair, b: Pair) -> Pair {
        both!(veorq_u64, a, b)
    }

    #[inline(always)]
    fn shift_left(self, a: Pair, bits: u32) -> Pair {
        self.shift(a, bits.into())
    }

    #[inline(always)]
    fn shift_right(self, a: Pair, bits: u32) -> Pair {
        self.shift(a, -i64::from(bits))
    }

    #[inline(always)]
    fn is_zero(self, a: Pair) -> bool {
        registers!(vmaxvq_u32(vreinterpretq_u32_u64(vorrq_u64(a[0], a[1]))) == 0)
    }

    #[inline(always)]
    fn float_mul_add(self, sum: Pair, a: Pair, b: Pair) -> Pair {
        let (sum, a, b) = (self.floats(sum), self.floats(a), self.floats(b));
        self.bits(registers!([vfmaq_f64(sum[0], a[0], b[0]), vfmaq_f64(sum[1], a[1], b[1])]))
    }

    #[inline(always)]
    fn float_sub(self, a: Pair, b: Pair) -> Pair {
        self.bits(both!(vsubq_f64, self.floats(a), self.floats(b)))
    }
}

impl Mul32 for Neon {
    // 24 of the 32 registers hold sums.
    const TILE_ROWS: usize = 6;

    type Halves = uint32x4_t;

    #[inline(always)]
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "neon")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only after `detect` found this feature.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn low(self, a: Pair) -> uint32x4_t {
        registers!(vmovn_high_u64(vmovn_u64(a[0]), a[1]))
    }

    #[inline(always)]
    fn high(self, a: Pair) -> uint32x4_t {
        registers!(vshrn_high_n_u64::<32>(vshrn_n_u64::<32>(a[0]), a[1]))
    }

    #[inline(always)]
    fn widen(self, a: uint32x4_t) -> Pair {
        registers!([vmovl_u32(vget_low_u32(a)), vmovl_high_u32(a)])
    }

    #[inline(always)]
    fn mul_wide(self, a: uint32x4_t, b: uint32x4_t) -> Pair {
        // LLVM would narrow each register of a pair on its own, with two instructions instead of one.
        let b = opaque!(b);
        registers!([vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b)])
    }

    #[inline(always)]
    fn mul_low(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        registers!(vmulq_u32(a, b))
    }

    #[inline(always)]
    fn add_halves(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        registers!(vaddq_u32(a, b))
    }

    #[inline(always)]
    fn sub_halves(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        registers!(vsubq_u32(a, b))
    }

    #[inline(always)]
    fn min_halves(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        registers!(vminq_u32(a, b))
    }

    #[inline(always)]
    fn shift_halves_right(self, a: uint32x4_t, bits: uint32x4_t) -> uint32x4_t {
        registers!(vshlq_u32(a, vnegq_s32(vreinterpretq_s32_u32(bits))))
    }
}
