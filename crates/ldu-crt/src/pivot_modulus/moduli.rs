//! A long modulus with a few primes, made ready for the vector lanes.

use crate::driver::MARGIN_BITS;
use ldu_core::Context;
use ldu_core::lehmer::gcd_and_cofactor;
use ldu_core::matrix::{bit_length, limbs, residue};
use ldu_core::products::sum_bits;
use ldu_field::{Congruence, Field, LaneFactor, LaneModuli, LanePrime};
use rug::Integer;
use rug::ops::RemRounding;

/// The largest divisor of a positive `value` that is prime to `other`.
pub fn coprime_part(mut value: Integer, other: &Integer) -> Integer {
    let mut common = Integer::from(value.gcd_ref(other));
    while common != 1 {
        value.div_exact_mut(&common);
        common = common.square().gcd(&value);
    }
    value
}

/// The largest divisor m of `value` that is prime to `other`, and the inverse of `other` modulo m.
pub fn invert_in_coprime_part(other: &Integer, value: &Integer) -> (Integer, Integer) {
    let (common, cofactor) = gcd_and_cofactor(other, value);
    let modulus = coprime_part(value.clone().abs(), &common);
    // cofactor·other ≡ common, which is mostly short and so quick to invert.
    let inverse = common.invert(&modulus).expect("it is prime to the modulus");
    (modulus, inverse * cofactor)
}

/// The digits of the kernel in an integer of these bits, and at least one.
pub fn digits(bits: u64, context: &Context<'_>) -> usize {
    bits.div_ceil(context.prime_bits().into()).max(1) as usize
}

/// The bits of P that determine y from y ≡ c·x modulo m, where |x| < 2^`x_bits` and |y| < 2^`y_bits`.
///
/// [`Congruence`] needs P ≥ 4·(|y|/m + n·B), where x has n digits in the base B. That is at most 8 times the larger
/// term, and m is at least half of 2 to its length.
pub fn prime_bits([x_bits, y_bits]: [u64; 2], modulus: &Integer, context: &Context<'_>) -> f64 {
    let quotient_bits = (y_bits + 1).saturating_sub(bit_length(modulus));
    let digit_sum_bits = sum_bits(digits(x_bits, context)) + u64::from(context.prime_bits());
    quotient_bits.max(digit_sum_bits) as f64 + 1.0 + MARGIN_BITS
}

/// `factor` for the lanes, unless it is 1.
pub fn lane_factor(factor: &Integer, context: &Context<'_>) -> Option<LaneFactor> {
    (*factor != 1).then(|| LaneFactor::new(context.kernel, factor.is_negative(), &limbs(factor)))
}

/// m, and primes that do not divide it.
pub struct Moduli {
    modulus: Integer,
    fields: Vec<Field>,
    /// m·P.
    pub product: Integer,
    pub lanes: LaneModuli,
}

impl Moduli {
    /// For integers below 2^`bits`, or with `None` for any below m·P. Their residues modulo the j-th prime will have to
    /// be multiplied by `scale(j)`.
    pub fn new(
        modulus: Integer,
        fields: &[Field],
        bits: Option<u64>,
        scale: impl Fn(usize) -> u64,
        context: &Context<'_>,
    ) -> Self {
        let product = fields.iter().map(Field::prime).product::<Integer>() * &modulus;
        let cofactors =
            Vec::from_iter(fields.iter().map(|field| product.clone().div_exact(&field.prime().into())));
        let cofactor_limbs = Vec::from_iter(cofactors.iter().map(limbs));
        let primes = Vec::from_iter(fields.iter().enumerate().map(|(j, &field)| LanePrime {
            field,
            cofactor: &cofactor_limbs[j],
            residues: [&cofactors[j], &modulus].map(|value| residue(&value.into(), field.prime())),
            scale: scale(j),
        }));
        let bits = bits.unwrap_or(bit_length(&product));
        let lanes = LaneModuli::new(context.kernel, bits, [&limbs(&modulus), &limbs(&product)], &primes);
        Moduli { modulus, fields: fields.to_vec(), product, lanes }
    }

    /// Fills `table` for y ≡ `factor`·x, where |x| < 2^`x_bits`.
    pub fn fill(&self, table: &mut Congruence, factor: Integer, x_bits: u64, context: &Context<'_>) {
        let (factor, steps) = (factor.rem_euc(&self.modulus), digits(x_bits, context));
        let quotient =
            Integer::from(&factor << ((steps - 1) * context.prime_bits() as usize)) / &self.modulus;
        let residues =
            Vec::from_iter(self.fields.iter().map(|field| residue(&(&factor).into(), field.prime())));
        let depth = context.exec().blocking.depth;
        table.fill(&self.lanes, (steps, depth), [&limbs(&factor), &limbs(&quotient)], &residues);
    }
}

/// The plain residue of `above`/`below`, where the prime does not divide `below`.
pub fn quotient_modulo(field: &Field, above: u64, below: u64) -> u64 {
    field.mul(above, field.inverse(field.to_montgomery(below)))
}
