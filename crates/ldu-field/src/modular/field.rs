//! Montgomery arithmetic modulo one prime.

use crate::Kernel;
use crate::simd::Backend;
use num_integer::Integer;

/// The inverse of an odd word modulo 2⁶⁴. Each of Newton's steps doubles the correct bits, from five.
#[inline(always)]
pub fn odd_inverse(odd: u64) -> u64 {
    (0..4).fold(odd.wrapping_mul(3) ^ 2, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// Whether `p` is a prime below 2⁶³.
pub fn is_modulus(p: u64) -> bool {
    p < 1 << 63 && primal::is_prime(p)
}

/// A prime, and the kernel that works modulo it.
///
/// The *Montgomery form* of x is x·R mod p, where R is the kernel's radix. Matrices hold their entries in it.
/// `mul` of two Montgomery forms gives one again, and `mul` of one and a plain residue gives a plain residue.
///
/// 2 has no inverse modulo R. For it the constants are chosen so that the same
/// instructions return the lowest bit, as if R were 1. That holds for sums below R.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    p: u64,
    /// p⁻¹ modulo 2⁶⁴.
    p_inverse: u64,
    /// 2⁶⁴ / R as a shift, with which one scalar product serves every R.
    radix_gap: u32,
    one: u64,
    r_squared: u64,
    /// Barrett's ⌊R·2^shift / p⌋, for values from which `shift` bits are dropped.
    reciprocal: u64,
    shift: u32,
    pub(crate) backend: Backend,
}

impl Field {
    /// `p` must be a prime below 2⁶³. If `kernel` cannot hold it, the portable one is used.
    pub fn new(p: u64, kernel: Kernel) -> Self {
        assert!((2..1 << 63).contains(&p));
        let backend = Backend::for_prime(kernel, p);
        let radix_bits = backend.limits().radix_bits;
        // A scalar multiplies whole words; a vector keeps half of R's bits of the prime.
        let shift = if radix_bits == 64 { 0 } else { (p.ilog2() + 1).saturating_sub(radix_bits / 2) };
        let reciprocal = ((1u128 << (radix_bits + shift)) / u128::from(p)) as u64;
        if p == 2 {
            return Field {
                p,
                p_inverse: 1 << 63,
                radix_gap: 0,
                one: 1,
                r_squared: 1,
                reciprocal,
                shift,
                backend,
            };
        }
        let p_inverse = odd_inverse(p);
        let times_radix = |x: u64| ((u128::from(x) << radix_bits) % u128::from(p)) as u64;
        let one = times_radix(1);
        Field {
            p,
            p_inverse,
            radix_gap: 64 - radix_bits,
            one,
            r_squared: times_radix(one),
            reciprocal,
            shift,
            backend,
        }
    }

    /// The prime.
    #[inline]
    pub fn prime(&self) -> u64 {
        self.p
    }

    /// The kernel in use.
    pub fn kernel(&self) -> Kernel {
        self.backend.kernel()
    }

    /// The Montgomery form of 1.
    #[inline]
    pub fn one(&self) -> u64 {
        self.one
    }

    /// `a·b / R` modulo p, for `b < p`.
    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        debug_assert!(b < self.p && (a.leading_zeros() >= self.radix_gap));
        self.reduce(u128::from(a) * u128::from(b << self.radix_gap))
    }

    /// The sum of `mul` over the pair of residues that each item gives.
    #[inline]
    pub fn dot<T>(&self, items: &[T], pair: impl Fn(&T) -> (u64, u64)) -> u64 {
        // This many products are below p·2⁶⁴ together.
        let most = 1u64 << (self.p.leading_zeros() - self.radix_gap);
        items.chunks(most.try_into().unwrap_or(usize::MAX)).fold(0, |all, run| {
            let products =
                run.iter().map(&pair).map(|(a, b)| u128::from(a) * u128::from(b << self.radix_gap));
            self.add(all, self.reduce(products.sum()))
        })
    }

    /// `product / 2⁶⁴` modulo p, for a product below p·2⁶⁴.
    #[inline]
    fn reduce(&self, product: u128) -> u64 {
        let quotient = (product as u64).wrapping_mul(self.p_inverse);
        self.sub((product >> 64) as u64, ((u128::from(quotient) * u128::from(self.p)) >> 64) as u64)
    }

    /// `a − b` modulo p.
    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.p))
    }

    /// `a + b` modulo p.
    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.p - b)
    }

    /// `−a` modulo p.
    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// The Montgomery form of any word.
    #[inline]
    pub fn to_montgomery(&self, plain: u64) -> u64 {
        self.mul(if plain < self.p { plain } else { plain % self.p }, self.r_squared)
    }

    /// What `reduce_limbs` takes: for each limb, the Montgomery form of its place times 2⁶⁴.
    pub fn limb_weights(&self) -> [u64; 32] {
        let place = self.to_montgomery(((1u128 << 64) % u128::from(self.p)) as u64);
        // 2 reduces a word to its lowest bit, where other primes divide by 2⁶⁴.
        let mut weight = if self.p == 2 { 1 } else { place };
        std::array::from_fn(|_| {
            let next = self.mul(weight, place);
            std::mem::replace(&mut weight, next)
        })
    }

    /// The Montgomery form of the integer with these 64-bit limbs, lowest first and no more than the weights.
    #[inline]
    pub fn reduce_limbs(&self, limbs: &[u64], weights: &[u64]) -> u64 {
        let terms = limbs.iter().zip(weights).map(|(&limb, &weight)| u128::from(limb) * u128::from(weight));
        terms.fold(0, |sum, term| self.add(sum, self.reduce(term)))
    }

    /// The plain residue of a Montgomery form.
    #[inline]
    pub fn to_plain(&self, montgomery: u64) -> u64 {
        self.mul(montgomery, 1)
    }

    /// The inverse of a nonzero residue, both in Montgomery form, by Euclid's algorithm.
    pub fn inverse(&self, montgomery: u64) -> u64 {
        debug_assert!(montgomery != 0);
        let cofactor = (self.p as i64).extended_gcd(&(self.to_plain(montgomery) as i64)).y;
        self.to_montgomery(if cofactor < 0 { self.p - cofactor.unsigned_abs() } else { cofactor as u64 })
    }

    /// What `Simd::modulus_from` takes.
    #[inline(always)]
    pub(crate) fn vector_constants(&self) -> [u64; 4] {
        let p_inverse =
            if self.p == 2 { 1 << (self.backend.limits().radix_bits - 1) } else { self.p_inverse };
        [self.p, p_inverse, self.reciprocal, self.shift.into()]
    }
}
