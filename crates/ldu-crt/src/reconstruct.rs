//! Rebuilding integers from residues, or from p-adic digits.
//!
//! Both are sums Σ yᵢ·Cᵢ, taken along a product tree. Its lower levels run in vector
//! lanes, many integers at once; subquadratic products take over above them.

use crate::remainder::Divisor;
use crate::weights::{LEAF_TERMS, ProductTree, on_one_kernel};
use ldu_core::Cutoff;
use ldu_core::cost::Costs;
use ldu_core::matrix::{Values, bit_length, from_limbs, least_residue, limbs};
use ldu_core::products::{Factor, Multiplier};
use ldu_core::{Context, Result};
use ldu_field::{Combination, Combiner, Field, Kernel};
use rug::Integer;
use rug::ops::Pow;
use std::ops::Range;

/// The most words that reconstruction joins in vector lanes, where GMP joins the rest,
pub const LANES_TERMS: Cutoff = Cutoff::new("lanes_terms", 2000.0, 7.0);
/// ... and where the NTT does.
pub const NTT_TERMS: Cutoff = Cutoff::new("ntt_terms", 400.0, 7.0);

pub(crate) fn lanes_terms(context: &Context<'_>) -> usize {
    if context.ntt_limbs().is_some() { NTT_TERMS } else { LANES_TERMS }.count(context)
}

/// The constants for one list of primes, or for one number of p-adic digits.
pub struct Basis {
    root: Node,
    /// The product of the primes, where the root's sum still has to be reduced by it.
    modulus: Option<Integer>,
    /// What the integers are reduced by on their way out.
    divisor: Option<Divisor>,
}

enum Node {
    Lanes(Combiner),
    Join(Box<Join>),
}

/// The sum of two sums times a factor each.
struct Join {
    parts: [(Node, Factor<'static>); 2],
    split: usize,
    multiplier: Multiplier,
}

struct Builder<'a> {
    kernel: Kernel,
    context: &'a Context<'a>,
}

impl Builder<'_> {
    /// Whether this many terms can be joined in lanes. A term adds at most one digit, and
    /// each part at most two more.
    fn fits_lanes(&self, terms: usize) -> bool {
        let most = lanes_terms(self.context).min(ldu_field::limits(self.kernel).max_depth - 4);
        // Scalar lanes do not beat GMP's assembly.
        terms <= LEAF_TERMS.count(self.context) || (self.kernel != Kernel::Portable && terms <= most)
    }

    /// The parts' sums have at most `part_bits` bits.
    fn join(&self, parts: [(Node, Integer); 2], split: usize, part_bits: u64) -> Node {
        let factor_bits = bit_length(&parts[0].1).max(bit_length(&parts[1].1));
        let multiplier = Multiplier::new([part_bits, factor_bits], 2, self.context);
        let parts = parts.map(|(node, factor)| (node, multiplier.prepare(factor)));
        Node::Join(Box::new(Join { parts, split, multiplier }))
    }

    fn residue_node(&self, fields: &[Field], product: &ProductTree, weights: &[u64]) -> Node {
        match product.halves.as_deref() {
            Some(halves) if !self.fits_lanes(fields.len()) => {
                let split = fields.len() / 2;
                let left = self.residue_node(&fields[..split], &halves[0], &weights[..split]);
                let right = self.residue_node(&fields[split..], &halves[1], &weights[split..]);
                // Each leaf's sum is below its own product, so a part's is below one product for each leaf.
                let longest = bit_length(&halves[0].value).max(bit_length(&halves[1].value));
                let parts = [(left, halves[1].value.clone()), (right, halves[0].value.clone())];
                self.join(parts, split, longest + u64::from(fields.len().ilog2()) + 1)
            }
            _ => self.lanes(fields, self.residue_sum(fields, product), &product.value, weights),
        }
    }

    fn lanes(&self, fields: &[Field], sum: Combination, product: &Integer, weights: &[u64]) -> Node {
        let weights =
            fields.iter().zip(weights).map(|(field, &weight)| (*field, field.to_montgomery(weight)));
        Node::Lanes(Combiner::with_weights(self.kernel, sum, &limbs(product), weights.collect()))
    }

    fn residue_sum(&self, fields: &[Field], product: &ProductTree) -> Combination {
        // Each term is below the product.
        let bits = bit_length(&product.value) + u64::from(fields.len().ilog2()) + 2;
        let Some(halves) = product.halves.as_deref() else {
            return self.leaf(fields.iter().map(|field| product.without(field)).collect(), bits);
        };
        let (first, second) = fields.split_at(fields.len() / 2);
        let (left, right) = (self.residue_sum(first, &halves[0]), self.residue_sum(second, &halves[1]));
        Combination::join(
            self.kernel,
            [(left, &limbs(&halves[1].value)), (right, &limbs(&halves[0].value))],
            bits,
        )
    }

    fn leaf(&self, constants: Vec<Integer>, bits: u64) -> Combination {
        Combination::leaf(self.kernel, &constants.iter().map(limbs).collect::<Vec<_>>(), bits)
    }

    fn digit_node(&self, prime: u64, count: usize) -> Node {
        if self.fits_lanes(count) {
            // The digit (p − 1)/2 in every place.
            let offset = power(prime, count) >> 1;
            return Node::Lanes(Combiner::with_offset(
                self.kernel,
                self.digit_sum(prime, count),
                &limbs(&offset),
            ));
        }
        let split = count / 2;
        let parts = [
            (self.digit_node(prime, split), Integer::from(1)),
            (self.digit_node(prime, count - split), power(prime, split)),
        ];
        self.join(parts, split, (count - split) as u64 * u64::from(prime.ilog2() + 1))
    }

    fn digit_sum(&self, prime: u64, count: usize) -> Combination {
        let bits = count as u64 * u64::from(prime.ilog2() + 1) + 1;
        if count <= LEAF_TERMS.count(self.context) {
            let powers =
                std::iter::successors(Some(Integer::from(1)), |power| Some(Integer::from(power * prime)));
            return self.leaf(powers.take(count).collect(), bits);
        }
        let (low, high) = (self.digit_sum(prime, count / 2), self.digit_sum(prime, count - count / 2));
        Combination::join(self.kernel, [(low, &[1]), (high, &limbs(&power(prime, count / 2)))], bits)
    }
}

/// `prime` to the power `exponent`.
pub fn power(prime: u64, exponent: usize) -> Integer {
    Integer::from(prime).pow(exponent as u32)
}

impl Basis {
    /// About what a basis of this many primes or digits takes while it is in use: for each, a line
    /// of a leaf's table, its part of the product tree, and lines of lanes.
    pub fn bytes(terms: f64) -> f64 {
        1280.0 * terms
    }

    /// The cost of setting one up for t primes: t·(`PRIME` + `PAIR`·t).
    pub fn cost(primes: f64) -> f64 {
        const PRIME: f64 = 8000.0;
        const PAIR: f64 = 30.0;
        primes * (PRIME + PAIR * primes)
    }

    /// The cost of rebuilding one integer from t primes: 0.6·t² + `DIGIT`·t products along the tree in lanes. Above the lanes,
    /// each level of the tree costs `LIMB` for each limb.
    pub fn integer_cost(primes: f64, costs: Costs) -> f64 {
        const DIGIT: f64 = 12.0;
        const LIMB: f64 = 1000.0;
        let levels = (primes / NTT_TERMS.tuned).log2().max(0.0);
        let limbs = primes * costs.prime_bits / 64.0;
        costs.products(primes * (DIGIT + 0.6 * primes.min(NTT_TERMS.tuned)) + LIMB * levels * limbs)
    }

    /// For integers of magnitude at most a quarter of the product of these distinct primes.
    pub fn for_residues(fields: &[Field], context: &Context<'_>) -> Self {
        Basis::with_weights(fields, None, context)
    }

    /// The same, sooner if the primes' weights are given.
    pub(crate) fn with_weights(fields: &[Field], weights: Option<Vec<u64>>, context: &Context<'_>) -> Self {
        let fields = on_one_kernel(fields, context);
        let product = ProductTree::new(&fields, context);
        let weights = weights.unwrap_or_else(|| product.weights(&fields));
        let root = Builder { kernel: fields[0].kernel(), context }.residue_node(&fields, &product, &weights);
        Basis { modulus: matches!(root, Node::Join(_)).then_some(product.value), root, divisor: None }
    }

    /// For the least residues of those integers. With its constants reduced, the sum stays congruent and is only about a
    /// word longer than the `modulus` (Bernstein and Sorenson, 2007).
    pub fn modulo(fields: &[Field], modulus: &Integer, context: &Context<'_>) -> Self {
        let (fields, divisor) = (on_one_kernel(fields, context), Some(Divisor::new(modulus.clone())));
        let builder = Builder { kernel: fields[0].kernel(), context };
        if !builder.fits_lanes(fields.len()) {
            return Basis { divisor, ..Basis::for_residues(&fields, context) };
        }
        let product = ProductTree::new(&fields, context);
        let primes: Integer = fields.iter().map(Field::prime).sum();
        let bits = bit_length(modulus) + bit_length(&primes) + 1;
        let sum = builder.leaf(fields.iter().map(|field| product.without(field) % modulus).collect(), bits);
        let root = builder.lanes(&fields, sum, &(&product.value % modulus).into(), &product.weights(&fields));
        Basis { root, modulus: None, divisor }
    }

    /// For integers with `count` balanced digits in an odd base, each given plus (p − 1)/2.
    pub fn for_digits(prime: u64, count: usize, context: &Context<'_>) -> Self {
        Basis {
            root: Builder { kernel: context.kernel, context }.digit_node(prime, count),
            modulus: None,
            divisor: None,
        }
    }

    /// `columns[i][k]` is the i-th residue or digit of the k-th integer.
    pub fn rebuild(&self, columns: &[&[u64]], context: &Context<'_>) -> Result<Values> {
        let mut values = Values::default();
        values.reserve(columns[0].len());
        if let Node::Lanes(combiner) = &self.root {
            let (all, rest) = (0..columns[0].len(), &mut Vec::new());
            match &self.divisor {
                None => combiner.run(columns, all, |negative, limbs| values.push_limbs(negative, limbs)),
                Some(divisor) => combiner.run(columns, all, |negative, limbs| {
                    divisor.push_remainder(negative, limbs, rest, &mut values)
                }),
            }
            return Ok(values);
        }
        /// Sums on their way up the tree stay in the cache, if this many integers go together.
        const TOGETHER: usize = 32;
        for start in (0..columns[0].len()).step_by(TOGETHER) {
            for mut sum in self.root.sums(columns, start..columns[0].len().min(start + TOGETHER), context)? {
                if let Some(modulus) = &self.modulus {
                    // The sum is within a quarter of a small multiple of the modulus, which floats find.
                    let [(above, high), (below, low)] = [&sum, modulus].map(Integer::to_f64_exp);
                    sum -=
                        modulus * (above / below * (f64::from(high) - f64::from(low)).exp2()).round() as i64;
                }
                values.push(match &self.divisor {
                    None => sum.into(),
                    Some(divisor) => least_residue(sum.into(), &divisor.value),
                });
            }
        }
        Ok(values)
    }
}

impl Node {
    fn sums(
        &self,
        columns: &[&[u64]],
        integers: Range<usize>,
        context: &Context<'_>,
    ) -> Result<Vec<Integer>> {
        match self {
            Node::Lanes(combiner) => {
                let mut sums = Vec::with_capacity(integers.len());
                combiner.run(columns, integers, |negative, limbs| sums.push(from_limbs(negative, limbs)));
                Ok(sums)
            }
            Node::Join(join) => {
                let Join { parts: [(left, left_factor), (right, right_factor)], split, multiplier } = &**join;
                let (left, right) = (
                    left.sums(&columns[..*split], integers.clone(), context)?,
                    right.sums(&columns[*split..], integers, context)?,
                );
                let join = |(left, right): (&Integer, &Integer)| {
                    context.check()?;
                    Ok(multiplier.sum(&[[&left.into(), left_factor], [&right.into(), right_factor]]))
                };
                left.iter().zip(&right).map(join).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_core::Tuning;
    use ldu_core::matrix::residue;
    use ldu_test_support::kernels;

    fn contexts() -> impl Iterator<Item = Context<'static>> {
        kernels().into_iter().flat_map(|kernel| {
            [&Tuning::TUNED, &Tuning::SHRUNK].map(|tuning| Context { tuning, ..Context::new(kernel) })
        })
    }

    /// The extremes up to `most`, and a panel's worth of values of other lengths.
    fn planted(most: &Integer) -> Vec<Integer> {
        let others = (0..18).map(|k| {
            (Integer::from(most >> (k * most.significant_bits() / 17)) * 5 / 7) * (1 - 2 * (k as i32 % 2))
        });
        [most.clone(), -most.clone(), Integer::new()].into_iter().chain(others).collect()
    }

    fn rebuilt(basis: &Basis, columns: &[Vec<u64>], context: &Context<'_>) -> Vec<Integer> {
        let columns: Vec<&[u64]> = columns.iter().map(Vec::as_slice).collect();
        basis.rebuild(&columns, context).unwrap().into_entries().map(Integer::from).collect()
    }

    #[test]
    fn residues_give_back_every_value_up_to_a_quarter_of_the_modulus() {
        for context in contexts() {
            for (count, first_primes) in [1, 2, 3, 13, 64, 65, 251, 252, 2000, 2001]
                .map(|count| (count, &[][..]))
                .into_iter()
                .chain([(9, &[2, 3, 5, 7, 11, 13][..])])
            {
                let context = Context { first_primes, ..context };
                let fields: Vec<Field> = crate::primes(first_primes, context.prime_bits())
                    .take(count)
                    .map(|prime| context.field(prime))
                    .collect();
                let values = planted(&(ProductTree::new(&fields, &context).value / 4));
                let column = |field: &Field| {
                    values.iter().map(|value| residue(&value.into(), field.prime())).collect()
                };
                let columns: Vec<Vec<u64>> = fields.iter().map(column).collect();
                assert!(
                    rebuilt(&Basis::for_residues(&fields, &context), &columns, &context) == values,
                    "{count} primes, {}",
                    context.kernel
                );
                for modulus in
                    [2.into(), power(3, 40), power(2, 64), power(7, 9 * count), power(7, 30 * count.min(99))]
                {
                    let least =
                        Vec::from_iter(values.iter().map(|value| Integer::from(value.modulo_ref(&modulus))));
                    let found = rebuilt(&Basis::modulo(&fields, &modulus, &context), &columns, &context);
                    assert!(found == least, "{count} primes, {}, modulo {modulus}", context.kernel);
                }
            }
        }
    }

    #[test]
    fn balanced_digits_give_back_every_value() {
        for context in contexts() {
            for (prime, count) in [3, crate::primes(&[], context.prime_bits().min(51)).next().unwrap()]
                .into_iter()
                .flat_map(|prime| [1, 2, 13, 65, 251, 600].map(|count| (prime, count)))
            {
                let most = power(prime, count) >> 1;
                let values = planted(&most);
                let mut rests: Vec<Integer> =
                    values.iter().map(|value| Integer::from(value + &most)).collect();
                let digit = |rest: &mut Integer| {
                    let digit = residue(&(&*rest).into(), prime);
                    *rest /= prime;
                    digit
                };
                let columns: Vec<Vec<u64>> =
                    (0..count).map(|_| rests.iter_mut().map(digit).collect()).collect();
                assert!(
                    rebuilt(&Basis::for_digits(prime, count, &context), &columns, &context) == values,
                    "{count} digits, {}",
                    context.kernel
                );
            }
        }
    }
}
