//! Exact quotients of long integers, as products.

use super::{low_bits, multiply};
use crate::Context;
use crate::matrix::bit_length;
use ldu_field::Ntt;
use rug::Integer;

/// A divisor 2ˢ·o with the inverse of the odd o modulo a power of 2, which turns an exact division into
/// a product (Jebelean, 1993): if d·q = x and |q| < 2ᵇ⁻¹, then 2ˢ·q is the low b + s bits of x/o.
pub struct ExactDivisor {
    /// s.
    pub shift: u32,
    /// b + s.
    pub bits: u64,
    odd_bits: u64,
    inverse: Integer,
}

impl ExactDivisor {
    /// For quotients of at most `quotient_bits` bits. `None` where GMP divides faster.
    pub fn new(divisor: &Integer, quotient_bits: u64, context: &Context<'_>) -> Option<Self> {
        let shift = divisor.find_one(0)?;
        let bits = quotient_bits + 1 + u64::from(shift);
        let limbs = context.ntt_limbs()?..Ntt::MAX_LIMBS / 4;
        if !limbs.contains(&(bits.div_ceil(64) as usize)) {
            return None;
        }
        let odd = Integer::from(divisor >> shift);
        Some(ExactDivisor {
            shift,
            bits,
            odd_bits: bit_length(&odd),
            inverse: inverse_modulo(&odd, bits, context),
        })
    }

    /// `value`/o modulo 2^`bits`, nearest 0.
    pub fn over_odd_part(&self, value: &Integer, context: &Context<'_>) -> Integer {
        self.low_product(value, self.bits, context)
    }

    /// The quotient of a multiple of the divisor, unless it may be longer than was announced.
    pub fn divide(&self, value: &Integer, context: &Context<'_>) -> Option<Integer> {
        let bits = (bit_length(value) + 2).saturating_sub(self.odd_bits).max(u64::from(self.shift) + 1);
        (bits <= self.bits).then(|| self.low_product(value, bits, context) >> self.shift)
    }

    fn low_product(&self, value: &Integer, bits: u64, context: &Context<'_>) -> Integer {
        let [value, inverse] = [value, &self.inverse].map(|factor| low_bits(factor.clone(), bits));
        low_bits(multiply(&value, &inverse, context), bits)
    }
}

/// The inverse of an odd number modulo 2^`bits`, nearest 0. Each of Newton's steps doubles its length.
fn inverse_modulo(odd: &Integer, bits: u64, context: &Context<'_>) -> Integer {
    let odd = low_bits(odd.clone(), bits.max(3));
    // An odd square is 1 modulo 8.
    if bits <= 3 || odd == 1 {
        return odd;
    }
    let half = bits.div_ceil(2);
    let inverse = inverse_modulo(&odd, half, context);
    let error = low_bits((multiply(&odd, &inverse, context) - 1u32) >> half as u32, bits - half);
    let correction = low_bits(multiply(&error, &inverse, context), bits - half) << half as u32;
    low_bits(inverse - correction, bits)
}
