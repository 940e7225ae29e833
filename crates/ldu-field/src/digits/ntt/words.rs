//! The transform's arithmetic on 52-bit words. Small lanes are below 2p, and loose ones below 4p < 2⁵².

use super::lazy::{Constant, Lazy};
use crate::Field;
use crate::simd::mul52::Mul52;
use crate::tile::{load_line, reduce_line};

#[derive(Clone, Copy)]
pub struct Words<S: Mul52> {
    simd: S,
    p: S::Vector,
    twice: S::Vector,
    negated: S::Vector,
    /// 2⁵⁰ − p.
    excess: S::Vector,
    modulus: S::Modulus,
}

impl<S: Mul52> Words<S> {
    /// Takes `bound` off the lanes that reach it.
    #[inline(always)]
    fn below(&self, a: S::Vector, bound: S::Vector) -> S::Vector {
        self.simd.min(a, self.simd.sub(a, bound))
    }
}

impl<S: Mul52> Lazy for Words<S> {
    type Simd = S;
    const DIVIDES: bool = true;

    #[inline(always)]
    fn new(simd: S, field: &Field) -> Self {
        let p = field.prime();
        Words {
            simd,
            p: simd.splat(p),
            twice: simd.splat(2 * p),
            negated: simd.splat((1 << 52) - p),
            excess: simd.splat((1 << 50) - p),
            modulus: simd.modulus(field),
        }
    }

    #[inline(always)]
    fn simd(&self) -> S {
        self.simd
    }

    fn constant(plain: u64, prime: u64) -> Constant {
        Constant(plain, ((u128::from(plain) << 52) / u128::from(prime)) as u64)
    }

    #[inline(always)]
    fn negated(Constant(value, quotient): Constant, prime: u64) -> Constant {
        Constant(prime - value, (1 << 52) - 1 - quotient)
    }

    #[inline(always)]
    fn of_words(&self, words: S::Vector) -> S::Vector {
        // This is below 2⁵⁰ + 2⁴² < 2p.
        let simd = self.simd;
        simd.add_low(simd.and(words, simd.splat((1 << 50) - 1)), simd.shift_right(words, 50), self.excess)
    }

    #[inline(always)]
    fn least(&self, a: S::Vector) -> [S::Vector; 2] {
        [self.below(a, self.p); 2]
    }

    #[inline(always)]
    fn shrink(&self, a: S::Vector) -> S::Vector {
        self.below(a, self.twice)
    }

    #[inline(always)]
    fn times(&self, a: S::Vector, Constant(value, quotient): Constant) -> S::Vector {
        let simd = self.simd;
        let low = simd.add_low(simd.splat(0), a, simd.splat(value));
        let rest = simd.add_low(low, simd.high(a, simd.splat(quotient)), self.negated);
        simd.and(rest, simd.splat((1 << 52) - 1))
    }

    #[inline(always)]
    fn plus(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.simd.add(a, b)
    }

    #[inline(always)]
    fn minus(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.simd.sub(self.simd.add(a, self.twice), b)
    }

    #[inline(always)]
    fn multiply(&self, terms: &[[&[u64]; 2]], start: usize, twists: [Constant; 2]) -> [S::Vector; 2] {
        let (simd, mut sums) = (self.simd, [self.simd.zero_sum(); 2]);
        for [a, b] in terms {
            let (a, b) = (&a[start..start + S::WIDTH], load_line(simd, &b[start..start + S::WIDTH]));
            let shifts = [
                simd.shifts(self.times(b[0], twists[0]), b[0]),
                simd.shifts(self.times(b[1], twists[1]), b[1]),
            ];
            for lane in 0..S::LANES {
                for half in 0..2 {
                    sums[half] =
                        simd.mul_add(sums[half], simd.splat(a[half * S::LANES + lane]), shifts[half][lane]);
                }
            }
        }
        reduce_line(simd, sums, &self.modulus)
    }
}
