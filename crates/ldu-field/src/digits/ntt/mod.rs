//! Sums of products of long integers, by number-theoretic transforms modulo three primes (Pollard, 1971).
//!
//! An integer is a polynomial in x = 2⁶⁴. Products are taken modulo (xⁿ − 1)·(xᵐ − c), where n and m < n
//! are powers of 2, or m is 0, and c^(n/m) = −1. So a length is rounded up by an eighth on average.

mod butterflies;
#[cfg(target_arch = "x86_64")]
mod floats;
mod lazy;
mod words;

use crate::matrix::Aligned;
use crate::simd::{Backend, MAX_LANES, MAX_WIDTH, Simd, Vectors};
use crate::tile::store_line;
use crate::{Field, Kernel};
use butterflies::{Butterflies, Roots};
use lazy::{Constant, Lazy, dispatch_lazy};
use std::cell::Cell;

/// Primes less than 2²⁸ below 2⁵⁰, each with a root of order 2²².
const PRIMES: [(u64, u64); 3] = [
    (1_125_899_831_345_153, 57_307_345_249_754),
    (1_125_899_818_762_241, 919_458_410_433_766),
    (1_125_899_726_487_553, 680_903_392_342_992),
];

/// The transform of one length.
#[derive(Debug)]
pub struct Ntt {
    backend: Backend,
    roots: [Roots; 3],
    /// n and m.
    lengths: (usize, usize),
    /// For each prime: n/m, and 1/2.
    merging: [[Constant; 2]; 3],
    /// For each of Garner's digits, the weights of the transform's residue and of the digits before it.
    garner: [[Constant; 3]; 3],
}

/// A transformed integer.
#[derive(Debug)]
pub struct Spectrum(Aligned<u64>);

/// A factor of a product.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    /// Whether it is negative, and the limbs of its magnitude, lowest first.
    Limbs(bool, &'a [u64]),
    /// From the same transform.
    Transformed(&'a Spectrum),
}

/// A thread keeps up to this many words between products, as fresh pages would take longer than they.
const KEPT_WORDS: usize = 1 << 19;

thread_local! {
    static SCRATCH: Cell<Aligned<u64>> = Cell::default();
}

impl Ntt {
    /// The most products in one sum. Loose words then keep within what `Simd::reduce` takes.
    pub const MAX_TERMS: usize = 32;

    /// The most that the terms of a sum may have of limbs together. A coefficient then sums at most
    /// 2²⁰ products below 2¹²⁸, and so is well within half of the primes' product, which is near 2¹⁵⁰.
    pub const MAX_LIMBS: usize = 1 << 20;

    /// For products whose two factors have at most `limbs` limbs together.
    pub fn new(kernel: Kernel, limbs: usize) -> Self {
        assert!(limbs <= Self::MAX_LIMBS);
        // Without IFMA, the wider vectors gain too little to be worth their own arithmetic.
        let backend = Backend::for_prime(if kernel == Kernel::Avx512 { Kernel::Avx2 } else { kernel }, 2);
        dispatch_lazy!(backend, |_simd, L| Ntt::with::<L>(backend, limbs))
    }

    fn with<L: Lazy>(backend: Backend, limbs: usize) -> Self {
        let (lanes, limbs) = (L::Simd::LANES, limbs.max(MAX_WIDTH));
        let main = 1 << limbs.ilog2();
        let lengths = match limbs - main {
            0 => (main, 0),
            rest if rest.max(MAX_WIDTH) > main / 2 => (2 * main, 0),
            rest => (main, rest.max(MAX_WIDTH).next_power_of_two()),
        };
        let count = (lengths.0 + lengths.1).div_ceil(2 * lanes);
        let roots =
            PRIMES.map(|(prime, root)| Roots::new::<L>(Field::new(prime, backend.kernel()), root, count));
        let merging = roots.each_ref().map(|roots| {
            [(lengths.0 / lengths.1.max(1)) as u64, roots.field.prime().div_ceil(2)]
                .map(|plain| L::constant(plain, roots.field.prime()))
        });
        let garner = std::array::from_fn(|digit| {
            let (roots, field) = (&roots[digit], &roots[digit].field);
            let [first, second] = [0, 1].map(|k| field.to_montgomery(PRIMES[k].0));
            let places = [field.one(), first, field.mul(first, second)];
            let inverse = field.inverse(places[digit]);
            // The form of a value is that value times R, which makes up for a division by R.
            let own = field.mul(inverse, field.inverse(field.to_montgomery((lengths.0 / lanes) as u64)));
            let own = if L::DIVIDES { own } else { field.to_plain(own) };
            let earlier = |k: usize| field.to_plain(field.neg(field.mul(inverse, places[k])));
            [own, earlier(0), earlier(1)].map(|plain| L::constant(plain, roots.field.prime()))
        });
        Ntt { backend, roots, lengths, merging, garner }
    }

    fn len(&self) -> usize {
        self.lengths.0 + self.lengths.1
    }

    /// The two blocks of one prime's words, each with its number.
    fn blocks<'a>(&self, words: &'a mut [u64]) -> impl Iterator<Item = (&'a mut [u64], usize)> {
        let (main, extra) = words.split_at_mut(self.lengths.0);
        let index = self.lengths.0.checked_div(self.lengths.1);
        [(main, 0)].into_iter().chain(index.map(|index| (extra, index)))
    }

    /// The transform of the integer with this sign and these limbs, lowest first.
    pub fn spectrum(&self, negative: bool, limbs: &[u64]) -> Spectrum {
        let mut words = Aligned::zeros(3 * self.len());
        for (roots, words) in self.roots.iter().zip(words.chunks_exact_mut(self.len())) {
            self.forward(roots, (negative, limbs), words);
        }
        Spectrum(words)
    }

    fn forward(&self, roots: &Roots, integer: (bool, &[u64]), words: &mut [u64]) {
        assert!(integer.1.len() <= self.len());
        for (block, index) in self.blocks(words) {
            dispatch_lazy!(self.backend, |simd, L| {
                let lazy = L::new(simd, &roots.field);
                fold_limbs(&lazy, integer, roots.twist::<L>(index), block);
                Butterflies(lazy).forward(roots, block, index);
            });
        }
    }

    /// Fills `limbs` with the lowest limbs of the sum of these products, in two's complement.
    pub fn sum_of_products(&self, terms: &[[Operand<'_>; 2]], limbs: &mut [u64]) {
        assert!(terms.len() <= Self::MAX_TERMS && terms.len() * self.len() <= 2 * Self::MAX_LIMBS);
        let (len, (main, extra), operands) = (self.len(), self.lengths, terms.as_flattened());
        let needed = len
            * (3 + operands.iter().filter(|operand| matches!(operand, Operand::Limbs(..))).count().max(1));
        let mut scratch = Some(SCRATCH.take())
            .filter(|kept| kept.len() >= needed)
            .unwrap_or_else(|| Aligned::zeros(needed));
        let (words, spare) = scratch.split_at_mut(3 * len);
        for (prime, (roots, words)) in self.roots.iter().zip(words.chunks_exact_mut(len)).enumerate() {
            let (mut buffers, mut factors) = (spare.chunks_exact_mut(len), [&[][..]; 2 * Self::MAX_TERMS]);
            for (factor, operand) in factors.iter_mut().zip(operands) {
                *factor = match *operand {
                    Operand::Transformed(spectrum) => &spectrum.0[prime * len..][..len],
                    Operand::Limbs(negative, limbs) => {
                        let buffer = buffers.next().expect("each was counted");
                        self.forward(roots, (negative, limbs), buffer);
                        buffer
                    }
                };
            }
            let terms = factors[..operands.len()].as_chunks().0;
            dispatch_lazy!(self.backend, |simd, L| multiply(
                &L::new(simd, &roots.field),
                roots,
                terms,
                words
            ));
            for (block, index) in self.blocks(words) {
                dispatch_lazy!(self.backend, |simd, L| Butterflies(L::new(simd, &roots.field))
                    .backward(roots, block, index));
            }
            if let Some(ratio) = main.checked_div(extra) {
                let (blocks, folded) = (words.split_at_mut(main), &mut spare[..extra]);
                dispatch_lazy!(self.backend, |simd, L| {
                    merge(
                        &L::new(simd, &roots.field),
                        roots.twist::<L>(ratio),
                        self.merging[prime],
                        blocks,
                        folded,
                    )
                });
            }
        }
        let wanted = limbs.len().min(len);
        let (first, rest) = words.split_at_mut(len);
        let (second, third) = rest.split_at_mut(len);
        let mut digits =
            [first, second, third].map(|digits| &mut digits[..wanted.next_multiple_of(MAX_LANES)]);
        dispatch_lazy!(self.backend, |simd, L| self.mixed_radix::<L>(simd, &mut digits));
        carry_out(digits.map(|digits| &digits[..wanted]), limbs);
        if scratch.len() <= KEPT_WORDS {
            SCRATCH.set(scratch);
        }
    }

    /// Replaces the three residues of each coefficient by its digits v₀ + p₀·(v₁ + p₁·v₂) (Garner, 1959).
    #[inline(always)]
    fn mixed_radix<L: Lazy>(&self, simd: L::Simd, digits: &mut [&mut [u64]; 3]) {
        let [a, b, c] = &self.roots;
        let lazy = [L::new(simd, &a.field), L::new(simd, &b.field), L::new(simd, &c.field)];
        for start in (0..digits[0].len()).step_by(L::Simd::LANES) {
            let mut found = [simd.splat(0); 3];
            for digit in 0..3 {
                let (lazy, weights) = (&lazy[digit], &self.garner[digit]);
                let mut sum = lazy.times(simd.load(&digits[digit][start..]), weights[0]);
                for earlier in 0..digit {
                    sum = lazy.shrink(lazy.plus(sum, lazy.times(found[earlier], weights[1 + earlier])));
                }
                let words;
                [found[digit], words] = lazy.least(sum);
                simd.store(&mut digits[digit][start..], words);
            }
        }
    }
}

/// Writes the integer's polynomial modulo x^len − `twist` to `block`, in loose lanes.
#[inline(always)]
fn fold_limbs<L: Lazy>(lazy: &L, (negative, limbs): (bool, &[u64]), twist: Constant, block: &mut [u64]) {
    let (simd, lanes) = (lazy.simd(), L::Simd::LANES);
    let highest = limbs.chunks(block.len()).next_back().map_or(0, <[u64]>::len);
    block[highest..].fill(0);
    for (round, part) in limbs.chunks(block.len()).rev().enumerate() {
        for (target, limbs) in block.chunks_exact_mut(lanes).zip(part.chunks(lanes)) {
            let value =
                lazy.of_words(if limbs.len() == lanes { simd.load(limbs) } else { simd.load_partial(limbs) });
            let higher = if round > 0 { lazy.times(simd.load(target), twist) } else { simd.splat(0) };
            simd.store(target, if negative { lazy.minus(higher, value) } else { lazy.plus(higher, value) });
        }
    }
}

/// Writes the sum of the products of the transforms, as `Lazy::multiply` gives it.
#[inline(always)]
fn multiply<L: Lazy>(lazy: &L, roots: &Roots, terms: &[[&[u64]; 2]], words: &mut [u64]) {
    /// The second factors are mostly spectra that have left the cache. They are fetched this many words ahead.
    const PREFETCHED: usize = 256;
    let (simd, width) = (lazy.simd(), L::Simd::WIDTH);
    // Two at a time, as one is a long chain of latencies.
    for (pair, target) in words.chunks_exact_mut(width).enumerate() {
        for ahead in terms.iter().filter_map(|[_, b]| b.get(pair * width + PREFETCHED..)?.get(..width)) {
            simd.prefetch(&ahead[0]);
            simd.prefetch(&ahead[width / 2]);
        }
        let twists = [roots.twist::<L>(2 * pair), roots.twist::<L>(2 * pair + 1)];
        store_line(simd, target, lazy.multiply(terms, pair * width, twists));
    }
}

/// From r modulo xⁿ − 1 and s modulo xᵐ − c to r + (xⁿ − 1)·t, where t = (r − s)/2 modulo xᵐ − c.
#[inline(always)]
fn merge<L: Lazy>(
    lazy: &L,
    twist: Constant,
    [ratio, half]: [Constant; 2],
    (main, extra): (&mut [u64], &mut [u64]),
    folded: &mut [u64],
) {
    let (simd, len, lanes) = (lazy.simd(), extra.len(), L::Simd::LANES);
    // `backward` has scaled the two by their own lengths.
    for s in extra.chunks_exact_mut(lanes) {
        simd.store(s, lazy.times(simd.load(s), ratio));
    }
    folded.fill(0);
    for part in main.chunks_exact(len).rev() {
        for (sum, r) in folded.chunks_exact_mut(lanes).zip(part.chunks_exact(lanes)) {
            simd.store(sum, lazy.plus(lazy.times(simd.load(sum), twist), simd.load(r)));
        }
    }
    let lows = main.chunks_exact_mut(lanes).zip(folded.chunks_exact(lanes));
    for (s, (r, folded)) in extra.chunks_exact_mut(lanes).zip(lows) {
        let t = lazy.times(lazy.minus(lazy.shrink(simd.load(folded)), simd.load(s)), half);
        simd.store(s, t);
        simd.store(r, lazy.minus(simd.load(r), t));
    }
}

/// Sums the coefficients, each the one nearest 0 with its digits, into limbs.
fn carry_out([first, second, third]: [&[u64]; 3], limbs: &mut [u64]) {
    let [p0, p1, p2] = PRIMES.map(|(prime, _)| prime);
    let (mut carry, (covered, rest)) = (0i128, limbs.split_at_mut(first.len()));
    for (limb, ((&v0, &v1), &v2)) in covered.iter_mut().zip(first.iter().zip(second).zip(third)) {
        let v2 = v2.wrapping_sub(if v2 > p2 / 2 { p2 } else { 0 }) as i64;
        let upper = i128::from(v2) * i128::from(p1 as i64) + i128::from(v1);
        let low = (u128::from(upper as u64) * u128::from(p0) + u128::from(v0)) as i128 + carry;
        (*limb, carry) = (low as u64, (low >> 64) + i128::from((upper >> 64) as i64) * i128::from(p0 as i64));
    }
    for limb in rest {
        (*limb, carry) = (carry as u64, carry >> 64);
    }
}
