//! The transform modulo one prime below 2⁵⁰.
//!
//! Block i of any length m is a polynomial modulo xᵐ − roots[i]². It splits into the blocks 2i and
//! 2i + 1, modulo x^(m/2) ∓ roots[i]. Splitting ends at one vector, so no butterfly crosses lanes.

use super::lazy::{Constant, Lazy, Vector};
use crate::Field;
use crate::simd::Vectors;

/// The order of the given roots is 2 to this power.
const ORDER_BITS: u32 = 22;

/// Blocks of at most this many words are finished one by one, in L1.
const CACHED_WORDS: usize = 2048;

/// A prime and its roots of unity.
#[derive(Debug)]
pub struct Roots {
    pub field: Field,
    table: Vec<Constant>,
    minus_one: Constant,
}

impl Roots {
    /// The first `count` roots, given a plain one of order 2^`ORDER_BITS`.
    pub fn new<L: Lazy>(field: Field, root: u64, count: usize) -> Self {
        assert!(count <= 1 << (ORDER_BITS - 1));
        let squares = std::iter::successors(Some(field.to_montgomery(root)), |&x| Some(field.mul(x, x)));
        let (mut plain, mut by_order) = (vec![1], Vec::from_iter(squares.take(ORDER_BITS as usize - 1)));
        while plain.len() < count
            && let Some(factor) = by_order.pop()
        {
            (0..plain.len()).for_each(|index| plain.push(field.mul(plain[index], factor)));
        }
        let constant = |plain| L::constant(plain, field.prime());
        Roots {
            field,
            table: plain.into_iter().map(constant).collect(),
            minus_one: constant(field.prime() - 1),
        }
    }

    /// c, where block `index` is modulo xᵐ − c.
    #[inline(always)]
    pub fn twist<L: Lazy>(&self, index: usize) -> Constant {
        let root = self.table[index / 2];
        if index.is_multiple_of(2) { root } else { L::negated(root, self.field.prime()) }
    }

    /// −1/roots[index], which stands mirrored between the same two powers of 2.
    #[inline(always)]
    fn negated_inverse(&self, index: usize) -> Constant {
        index.checked_ilog2().map_or(self.minus_one, |level| self.table[index ^ ((1 << level) - 1)])
    }
}

/// The two directions of the transform, on loose lanes.
pub struct Butterflies<L>(pub L);

impl<L: Lazy> Butterflies<L> {
    const LANES: usize = L::Simd::LANES;

    #[inline(always)]
    fn split(&self, a: Vector<L>, b: Vector<L>, root: Constant) -> (Vector<L>, Vector<L>) {
        let (a, b) = (self.0.shrink(a), self.0.times(b, root));
        (self.0.plus(a, b), self.0.minus(a, b))
    }

    /// Undoes `split` but for a factor 2, on small lanes.
    #[inline(always)]
    fn join(&self, a: Vector<L>, b: Vector<L>, negated_inverse: Constant) -> (Vector<L>, Vector<L>) {
        (self.0.shrink(self.0.plus(a, b)), self.0.times(self.0.minus(b, a), negated_inverse))
    }

    /// Splits block `index`, which is all of `words`, down to single vectors.
    #[inline(always)]
    pub fn forward(&self, roots: &Roots, words: &mut [u64], index: usize) {
        let (mut len, mut first) = (words.len(), index);
        if (len / Self::LANES).ilog2() % 2 == 1 {
            self.one_level::<true>(words, roots.table[index]);
            (len, first) = (len / 2, 2 * first);
        }
        while len > CACHED_WORDS {
            self.two_levels::<true>(roots, words, len, first);
            (len, first) = (len / 4, 4 * first);
        }
        for (index, block) in (first..).zip(words.chunks_exact_mut(len)) {
            let (mut len, mut first) = (len, index);
            while len > Self::LANES {
                self.two_levels::<true>(roots, block, len, first);
                (len, first) = (len / 4, 4 * first);
            }
        }
    }

    /// Undoes `forward` but for a factor, the number of vectors. Lanes are small before and after.
    #[inline(always)]
    pub fn backward(&self, roots: &Roots, words: &mut [u64], index: usize) {
        let (whole, mut cached) = (words.len(), Self::LANES);
        while 4 * cached <= whole.min(CACHED_WORDS) {
            cached *= 4;
        }
        for (index, block) in (index * (whole / cached)..).zip(words.chunks_exact_mut(cached)) {
            let mut len = 4 * Self::LANES;
            while len <= cached {
                self.two_levels::<false>(roots, block, len, index * (cached / len));
                len *= 4;
            }
        }
        let mut len = 4 * cached;
        while len <= whole {
            self.two_levels::<false>(roots, words, len, index * (whole / len));
            len *= 4;
        }
        if len == 2 * whole {
            self.one_level::<false>(words, roots.negated_inverse(index));
        }
    }

    #[inline(always)]
    fn one_level<const FORWARD: bool>(&self, words: &mut [u64], root: Constant) {
        let (simd, (left, right)) = (self.0.simd(), words.split_at_mut(words.len() / 2));
        for (left, right) in left.chunks_exact_mut(Self::LANES).zip(right.chunks_exact_mut(Self::LANES)) {
            let (a, b) = (simd.load(left), simd.load(right));
            let (a, b) = if FORWARD { self.split(a, b, root) } else { self.join(a, b, root) };
            simd.store(left, a);
            simd.store(right, b);
        }
    }

    /// On each block of `len` words, which are numbered from `first`.
    #[inline(always)]
    fn two_levels<const FORWARD: bool>(&self, roots: &Roots, words: &mut [u64], len: usize, first: usize) {
        let simd = self.0.simd();
        for (index, block) in (first..).zip(words.chunks_exact_mut(len)) {
            let root = |index| if FORWARD { roots.table[index] } else { roots.negated_inverse(index) };
            let (outer, left, right) = (root(index), root(2 * index), root(2 * index + 1));
            let (front, back) = block.split_at_mut(len / 2);
            let ((first, second), (third, fourth)) =
                (front.split_at_mut(len / 4), back.split_at_mut(len / 4));
            let front = first.chunks_exact_mut(Self::LANES).zip(second.chunks_exact_mut(Self::LANES));
            let back = third.chunks_exact_mut(Self::LANES).zip(fourth.chunks_exact_mut(Self::LANES));
            for ((first, second), (third, fourth)) in front.zip(back) {
                let (a, b, c, d) = (simd.load(first), simd.load(second), simd.load(third), simd.load(fourth));
                let ((a, b), (c, d)) = if FORWARD {
                    let ((a, c), (b, d)) = (self.split(a, c, outer), self.split(b, d, outer));
                    (self.split(a, b, left), self.split(c, d, right))
                } else {
                    let ((a, b), (c, d)) = (self.join(a, b, left), self.join(c, d, right));
                    let ((a, c), (b, d)) = (self.join(a, c, outer), self.join(b, d, outer));
                    ((a, b), (c, d))
                };
                simd.store(first, a);
                simd.store(second, b);
                simd.store(third, c);
                simd.store(fourth, d);
            }
        }
    }
}
