//! Polynomials over the context's ring.

use ldu_core::matrix::{Arithmetic, Entry, Values, signed_limbs};
use ldu_core::products::{ProductSum, multiply, sum_bits};
use ldu_core::{Context, Cutoff, Result, integer_bytes, scratch_bytes};
use ldu_sparse::Minor;
use rug::Integer;
use rug::integer::Order;

/// Polynomials are multiplied as long integers where each coefficient of the product has more terms than this.
pub const KRONECKER_TERMS: Cutoff = Cutoff::new("kronecker_terms", 6.0, 0.5);

/// An exponent and its coefficient.
type Term = (usize, Entry<'static>);

/// The nonzero terms, ascending. A cycle's are few.
#[derive(Clone, Default)]
pub struct Polynomial(Vec<Term>);

/// From the constant term up.
impl<'a> FromIterator<Entry<'a>> for Polynomial {
    fn from_iter<I: IntoIterator<Item = Entry<'a>>>(coefficients: I) -> Self {
        Polynomial(
            coefficients
                .into_iter()
                .map(Entry::into_owned)
                .enumerate()
                .filter(|term| !term.1.is_zero())
                .collect(),
        )
    }
}

impl Polynomial {
    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |term| term.0)
    }

    /// The coefficients from the constant term up.
    pub fn into_values(self) -> Values {
        let mut values = Values::zeros(self.degree() + 1);
        self.0.into_iter().for_each(|(exponent, value)| values.set(exponent, value));
        values
    }

    /// The product of many, taken in a tree that is balanced by their degrees. It uses them up.
    pub fn product(factors: &mut [Polynomial], context: &Context<'_>) -> Result<Polynomial> {
        if factors.len() <= 1 {
            return Ok(factors.first_mut().map_or(Polynomial::constant(true), std::mem::take));
        }
        let mut rest = factors.iter().map(Polynomial::degree).sum::<usize>() as isize;
        let is_first_half = |factor: &&Polynomial| {
            rest -= 2 * factor.degree() as isize;
            rest > 0
        };
        let middle = factors.iter().take_while(is_first_half).count().clamp(1, factors.len() - 1);
        let (left, right) = factors.split_at_mut(middle);
        let left = Polynomial::product(left, context)?;
        let right = Polynomial::product(right, &context.holding(left.bytes()))?;
        let mut product = Polynomial::default();
        product.add_product([&left, &right], false, &context.holding(left.bytes() + right.bytes()))?;
        Ok(product)
    }

    fn max_bits(&self) -> u64 {
        self.0.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    /// The distance from the lowest exponent to the highest.
    fn span(&self) -> usize {
        self.degree() - self.0[0].0
    }

    /// The value at 2^(64·`limbs`), with the exponents counted from the lowest in units of `stride`.
    fn packed(&self, stride: usize, limbs: usize) -> Integer {
        let [positive, negative] = [false, true].map(|sign| {
            let mut all = vec![0u64; (self.span() / stride + 1) * limbs];
            for (exponent, value) in self.0.iter().filter(|term| term.1.is_negative() == sign) {
                let (magnitude, start) = (signed_limbs(value).1, (exponent - self.0[0].0) / stride * limbs);
                all[start..][..magnitude.as_ref().len()].copy_from_slice(magnitude.as_ref());
            }
            Integer::from_digits(&all, Order::Lsf)
        });
        positive - negative
    }
}

/// The terms of a·b, by Kronecker's substitution of a power of 2 that keeps coefficients of these `bits` apart.
fn by_substitution(
    [a, b]: [&Polynomial; 2],
    stride: usize,
    bits: u64,
    context: &Context<'_>,
) -> Result<Vec<Term>> {
    let (limbs, len) = ((bits + 1).div_ceil(64) as usize, (a.span() + b.span()) / stride + 1);
    context.require(2.0 * scratch_bytes(64 * (len * limbs) as u64))?;
    let product = multiply(&a.packed(stride, limbs), &b.packed(stride, limbs), context);
    let (mut digits, mut carry, base) =
        (product.to_digits::<u64>(Order::Lsf), false, Integer::from(1) << (64 * limbs));
    digits.resize(len * limbs, 0);
    // Each coefficient is below half the base in magnitude, so it is the digit nearest 0.
    let term = |(place, digit): (usize, &[u64])| {
        let mut value = Integer::from_digits(digit, Order::Lsf) + u8::from(carry);
        carry = digit[limbs - 1] >> 63 == 1;
        if carry {
            value -= &base;
        }
        (a.0[0].0 + b.0[0].0 + place * stride, if product.is_negative() { -value } else { value }.into())
    };
    Ok(digits.chunks(limbs).enumerate().map(term).collect())
}

impl Minor for Polynomial {
    fn constant(value: bool) -> Self {
        Polynomial::from_iter([value.into()])
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn add_product(
        &mut self,
        factors @ [a, b]: [&Self; 2],
        negate: bool,
        context: &Context<'_>,
    ) -> Result<()> {
        if a.is_zero() || b.is_zero() {
            return Ok(());
        }
        // The polynomials of a bipartite graph have only every other term.
        let gaps = factors.iter().flat_map(|factor| factor.0.windows(2).map(|pair| pair[1].0 - pair[0].0));
        let stride = gaps.fold(0, num_integer::gcd).max(1);
        let (pairs, len) = (a.0.len() as f64 * b.0.len() as f64, ((a.span() + b.span()) / stride + 1) as f64);
        let bits = a.max_bits() + b.max_bits() + sum_bits(a.0.len().min(b.0.len()));
        let is_long = pairs > KRONECKER_TERMS.of(context) * len;
        let context = &context.reserving(2.0 * pairs.min(len) * (64.0 + integer_bytes(bits)))?;
        // With the sign s, the result is s·(s·self + a·b).
        let (one, sign) = (Entry::from(1), Entry::from(if negate { -1 } else { 1 }));
        let product = if is_long { by_substitution(factors, stride, bits, context)? } else { Vec::new() };
        let mut terms = Vec::from_iter(self.0.iter().map(|term| (term.0, &term.1, &sign)));
        terms.extend(product.iter().map(|term| (term.0, &term.1, &one)));
        if !is_long {
            context.require(60.0 * pairs)?;
            terms.extend(a.0.iter().flat_map(|x| b.0.iter().map(move |y| (x.0 + y.0, &x.1, &y.1))));
        }
        terms.sort_by_key(|term| term.0);
        let (mut sum, mut sums) = (ProductSum::default(), Vec::new());
        for like in terms.chunk_by(|first, second| first.0 == second.0) {
            context.check()?;
            like.iter().for_each(|term| sum.add(term.1, term.2));
            let value = context.ring.reduced(if negate { sum.take().negated() } else { sum.take() });
            sums.extend((!value.is_zero()).then_some((like[0].0, value)));
        }
        self.0 = sums;
        Ok(())
    }

    fn bytes(&self) -> f64 {
        self.0.iter().map(|term| 56.0 + integer_bytes(term.1.bits())).sum()
    }
}
