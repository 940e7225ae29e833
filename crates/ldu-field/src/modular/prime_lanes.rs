//! Arithmetic with a different prime in each lane.

use crate::Field;
use crate::modular::reduce::WordReducer;
use crate::simd::{MAX_LANES, Simd, dispatch};

/// One field in each lane, ready for words below 2^`bits`, and their Montgomery forms of 1.
#[inline(always)]
pub(crate) fn word_reducer<S: Simd>(simd: S, fields: &[Field], bits: u32) -> (WordReducer<S>, S::Vector) {
    let mut constants = [[0; MAX_LANES]; 9];
    for lane in 0..S::LANES {
        // Spare lanes repeat the last prime.
        let field = &fields[lane.min(fields.len() - 1)];
        let values = field
            .vector_constants()
            .into_iter()
            .chain([field.one(), field.to_montgomery(1 << bits)])
            .chain(field.digit_weights());
        constants.iter_mut().zip(values).for_each(|(constant, value)| constant[lane] = value);
    }
    let mut vectors = [simd.splat(0); 9];
    for (vector, constant) in vectors.iter_mut().zip(&constants) {
        *vector = simd.load(constant);
    }
    let [p, p_inverse, reciprocal, shift, one, offset, weights @ ..] = vectors;
    let modulus = simd.modulus_from([p, p_inverse, reciprocal, shift]);
    (WordReducer { modulus, weights, offset, bits }, one)
}

/// A value for each field. Spare lanes repeat the last.
#[inline(always)]
pub(crate) fn from_lanes<S: Simd>(simd: S, fields: &[Field], value: impl Fn(&Field) -> u64) -> S::Vector {
    let mut lanes = [0; MAX_LANES];
    lanes.iter_mut().zip(fields).for_each(|(lane, field)| *lane = value(field));
    let last = lanes[fields.len() - 1];
    lanes[fields.len()..].fill(last);
    simd.load(&lanes)
}

/// The Montgomery form of `factor`·`base`^`exponent`, with an exponent for each lane.
#[inline(always)]
pub(crate) fn times_power<S: Simd>(
    simd: S,
    (modulus, one): (&S::Modulus, S::Vector),
    factor: S::Vector,
    (base, mut exponent): (S::Vector, S::Vector),
) -> S::Vector {
    let (mut product, mut power) = (factor, base);
    while !simd.is_zero(exponent) {
        let is_odd = simd.sub(simd.splat(0), simd.and(exponent, simd.splat(1)));
        product = simd.mul_mod(product, simd.xor(one, simd.and(is_odd, simd.xor(one, power))), modulus);
        (power, exponent) = (simd.mul_mod(power, power, modulus), simd.shift_right(exponent, 1));
    }
    product
}

/// Multiplies each residue, modulo its own field's prime, by all the `factors`. Those are primes of the
/// same kernel.
pub fn multiply_in_lanes(fields: &[Field], residues: &mut [u64], factors: &[u64]) {
    let Some(backend) = fields.first().map(|field| field.backend) else { return };
    let lanes = backend.limits().lanes;
    for (fields, residues) in fields.chunks(lanes).zip(residues.chunks_mut(lanes)) {
        dispatch!(backend, |simd| multiply_vector(simd, fields, residues, factors));
    }
}

#[inline(always)]
fn multiply_vector<S: Simd>(simd: S, fields: &[Field], residues: &mut [u64], factors: &[u64]) {
    /// Products that hide each other's latency.
    const CHAINS: usize = 4;
    let (WordReducer { modulus, weights: [to_montgomery, ..], .. }, one) = word_reducer(simd, fields, 0);
    let mut products = [one; CHAINS];
    for factors in factors.chunks(CHAINS) {
        for (product, &factor) in products.iter_mut().zip(factors) {
            *product =
                simd.mul_mod(*product, simd.mul_mod(simd.splat(factor), to_montgomery, &modulus), &modulus);
        }
    }
    let mut all = simd.load_partial(residues);
    for product in products {
        all = simd.mul_mod(all, product, &modulus);
    }
    simd.store_partial(residues, all);
}
