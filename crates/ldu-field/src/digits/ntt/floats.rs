//! The transform's arithmetic on floats that hold integers (van der Hoeven, Lecerf and Quintin, 2016).
//! Small lanes are at most 0.6·p in magnitude, and loose ones 1.2·p.

use super::lazy::{Constant, Lazy};
use crate::Field;
use crate::simd::avx2::Avx2;
use crate::simd::{ROUNDER, Simd, Vectors};
use std::arch::x86_64::__m256i as Vector;

/// Added to an integer from 0 to 2⁵², this puts it in the lowest bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub struct Floats {
    simd: Avx2,
    p: Vector,
    reciprocal: Vector,
    /// 2⁵⁰ − p, as a word.
    excess: Vector,
}

impl Floats {
    /// The integer nearest to `a·b`, which is below 2⁵¹ in magnitude.
    #[inline(always)]
    fn nearest(&self, a: Vector, b: Vector) -> Vector {
        let rounder = self.simd.splat(ROUNDER.to_bits());
        self.simd.float_sub(self.simd.fused_add(a, b, rounder), rounder)
    }

    /// `a·b − quotient·p`, where `high` is `a·b` rounded. What that rounding lost, the difference of the two
    /// long numbers, and their sum are all integers below 2⁵³, so each is exact.
    #[inline(always)]
    fn rest(&self, [a, b]: [Vector; 2], high: Vector, quotient: Vector) -> Vector {
        self.simd.float_add(self.simd.fused_negated(quotient, self.p, high), self.simd.fused_sub(a, b, high))
    }
}

impl Lazy for Floats {
    type Simd = Avx2;
    const DIVIDES: bool = false;

    #[inline(always)]
    fn new(simd: Avx2, field: &Field) -> Self {
        let p = field.prime() as f64;
        let excess = simd.splat((1 << 50) - field.prime());
        Floats { simd, p: simd.splat(p.to_bits()), reciprocal: simd.splat(p.recip().to_bits()), excess }
    }

    #[inline(always)]
    fn simd(&self) -> Avx2 {
        self.simd
    }

    fn constant(plain: u64, prime: u64) -> Constant {
        let value = plain as f64 - if plain > prime / 2 { prime as f64 } else { 0.0 };
        Constant(value.to_bits(), (value / prime as f64).to_bits())
    }

    #[inline(always)]
    fn negated(Constant(value, quotient): Constant, _: u64) -> Constant {
        Constant(value ^ 1 << 63, quotient ^ 1 << 63)
    }

    #[inline(always)]
    fn of_words(&self, words: Vector) -> Vector {
        let (simd, low_bits) = (self.simd, self.simd.splat(TWO_TO_52.to_bits()));
        // This is below 2⁵⁰ + 2⁴², and so is loose.
        let folded = simd.mul_add(
            simd.and(words, simd.splat((1 << 50) - 1)),
            simd.shift_right(words, 50),
            self.excess,
        );
        self.shrink(simd.float_sub(simd.or(folded, low_bits), low_bits))
    }

    #[inline(always)]
    fn least(&self, a: Vector) -> [Vector; 2] {
        let (simd, low_bits) = (self.simd, self.simd.splat(TWO_TO_52.to_bits()));
        let least = simd.float_add(a, simd.where_negative(a, self.p));
        [least, simd.xor(simd.float_add(least, low_bits), low_bits)]
    }

    /// It takes any lanes below 2⁵³.
    #[inline(always)]
    fn shrink(&self, a: Vector) -> Vector {
        self.simd.fused_negated(self.nearest(a, self.reciprocal), self.p, a)
    }

    /// The stored w/p is below 1/2, so it is off by at most 2⁻⁵⁵, and the quotient by 1/2 + 1.2·2⁻⁵ < 0.6.
    #[inline(always)]
    fn times(&self, a: Vector, Constant(value, quotient): Constant) -> Vector {
        let value = self.simd.splat(value);
        self.rest([a, value], self.simd.float_mul(a, value), self.nearest(a, self.simd.splat(quotient)))
    }

    #[inline(always)]
    fn plus(&self, a: Vector, b: Vector) -> Vector {
        self.simd.float_add(a, b)
    }

    #[inline(always)]
    fn minus(&self, a: Vector, b: Vector) -> Vector {
        self.simd.float_sub(a, b)
    }

    /// A quotient is below 1.44·2⁵⁰, and two roundings leave it off by 1/2 + 1.44·2⁻² < 1. So four rests and a
    /// small sum stay below 5p < 2⁵³.
    #[inline(always)]
    fn multiply(&self, terms: &[[&[u64]; 2]], start: usize, twists: [Constant; 2]) -> [Vector; 2] {
        let (simd, mut sums) = (self.simd, [self.simd.splat(0); 2]);
        for [a, b] in terms {
            for (half, sum) in sums.iter_mut().enumerate() {
                let start = start + half * Avx2::LANES;
                let (a, b) = (&a[start..start + Avx2::LANES], simd.load(&b[start..]));
                for (&a, b) in a.iter().zip(simd.shifts(self.times(b, twists[half]), b)) {
                    let high = simd.float_mul(simd.splat(a), b);
                    let rest = self.rest([simd.splat(a), b], high, self.nearest(high, self.reciprocal));
                    *sum = simd.float_add(*sum, rest);
                }
                *sum = self.shrink(*sum);
            }
        }
        sums
    }
}
