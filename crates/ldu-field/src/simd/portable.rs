//! Scalar arithmetic as a vector of one lane, which every CPU runs.

use super::{Limits, Simd, Vectors};

/// With `WIDE`, sums count their overflows, so that primes may reach 2⁶³.
#[derive(Clone, Copy, Debug)]
pub struct Portable<const WIDE: bool>;

#[derive(Clone, Copy)]
pub struct Sum {
    low: u128,
    overflows: u64,
}

#[derive(Clone, Copy)]
pub struct Modulus {
    p: u64,
    p_inverse: u64,
    /// ⌊2⁶⁴ / p⌋.
    reciprocal: u64,
}

#[inline(always)]
fn high_product(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

impl<const WIDE: bool> Vectors for Portable<WIDE> {
    const LANES: usize = 1;

    type Vector = u64;

    #[inline(always)]
    fn splat(self, value: u64) -> u64 {
        value
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> u64 {
        from[0]
    }

    #[inline(always)]
    fn load_u32(self, from: &[u32]) -> u64 {
        from[0].into()
    }

    #[inline(always)]
    fn load_u16(self, from: &[u16]) -> u64 {
        from[0].into()
    }

    #[inline(always)]
    fn load_u8(self, from: &[u8]) -> u64 {
        from[0].into()
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], value: u64) {
        to[0] = value;
    }

    #[inline(always)]
    fn load_partial(self, from: &[u64]) -> u64 {
        from.first().copied().unwrap_or(0)
    }

    #[inline(always)]
    fn store_partial(self, to: &mut [u64], value: u64) {
        if let Some(first) = to.first_mut() {
            *first = value;
        }
    }

    #[inline(always)]
    fn prefetch<T>(self, _: *const T) {}

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
    }

    #[inline(always)]
    fn wrapping_mul(self, a: u64, factor: u64) -> u64 {
        a.wrapping_mul(factor)
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn xor(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn shift_left(self, a: u64, bits: u32) -> u64 {
        a << bits
    }

    #[inline(always)]
    fn shift_right(self, a: u64, bits: u32) -> u64 {
        a >> bits
    }

    #[inline(always)]
    fn is_zero(self, a: u64) -> bool {
        a == 0
    }

    #[inline(always)]
    fn float_mul_add(self, sum: u64, a: u64, b: u64) -> u64 {
        (f64::from_bits(sum) + f64::from_bits(a) * f64::from_bits(b)).to_bits()
    }

    #[inline(always)]
    fn float_sub(self, a: u64, b: u64) -> u64 {
        (f64::from_bits(a) - f64::from_bits(b)).to_bits()
    }
}

impl<const WIDE: bool> Simd for Portable<WIDE> {
    // 255 products below 2¹²⁰ and a carry fit 128 bits.
    const LIMITS: Limits = Limits {
        prime_bits: if WIDE { 63 } else { 60 },
        radix_bits: 64,
        digit_bits: 60,
        max_depth: 255,
        lanes: Self::LANES,
    };
    const TILE_ROWS: usize = 2;

    type Sum = Sum;
    type Modulus = Modulus;

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn modulus_from(self, [p, p_inverse, reciprocal, _]: [u64; 4]) -> Modulus {
        Modulus { p, p_inverse, reciprocal }
    }

    #[inline(always)]
    fn sub_mod(self, a: u64, b: u64, modulus: &Modulus) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(modulus.p))
    }

    #[inline(always)]
    fn zero_sum(self) -> Sum {
        Sum { low: 0, overflows: 0 }
    }

    #[inline(always)]
    fn mul_add(self, sum: Sum, a: u64, b: u64) -> Sum {
        self.add_sums(sum, Sum { low: u128::from(a) * u128::from(b), overflows: 0 })
    }

    #[inline(always)]
    fn add_sums(self, a: Sum, b: Sum) -> Sum {
        let (low, overflow) = a.low.overflowing_add(b.low);
        debug_assert!(WIDE || !overflow);
        Sum { low, overflows: if WIDE { a.overflows + b.overflows + u64::from(overflow) } else { 0 } }
    }

    #[inline(always)]
    fn reduce(self, sum: Sum, modulus: &Modulus) -> u64 {
        let high = (sum.low >> 64) as u64;
        let high = if WIDE {
            ((u128::from(sum.overflows) << 64 | u128::from(high)) % u128::from(modulus.p)) as u64
        } else {
            // Barrett's quotient is short by at most 1.
            let rest = high - high_product(high, modulus.reciprocal) * modulus.p;
            rest.min(rest.wrapping_sub(modulus.p))
        };
        self.sub_mod(high, high_product((sum.low as u64).wrapping_mul(modulus.p_inverse), modulus.p), modulus)
    }

    #[inline(always)]
    fn reduce_short(self, sum: Sum, modulus: &Modulus) -> u64 {
        let cancelling = high_product((sum.low as u64).wrapping_mul(modulus.p_inverse), modulus.p);
        self.sub_mod((sum.low >> 64) as u64, cancelling, modulus)
    }

    #[inline(always)]
    fn split_digit(self, sum: Sum) -> (u64, Sum) {
        let bits = Self::LIMITS.digit_bits;
        let carry = sum.low >> bits | u128::from(sum.overflows) << (128 - bits);
        (sum.low as u64 & ((1 << bits) - 1), Sum { low: carry, overflows: 0 })
    }

    #[inline(always)]
    fn store_sum(self, to: &mut [i128], sum: Sum) {
        to[0] = sum.low as i128;
    }
}
