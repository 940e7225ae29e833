//! The weights of the Chinese remainder theorem: (M/p)⁻¹ modulo each prime p, where M is their product.

use ldu_core::Context;
use ldu_core::Cutoff;
use ldu_core::matrix::montgomery_form;
use ldu_core::products::multiply;
use ldu_field::{Field, Kernel, multiply_in_lanes};
use rug::Integer;
use std::borrow::Cow;

/// The most words that reconstruction takes from one table.
pub const LEAF_TERMS: Cutoff = Cutoff::new("leaf_terms", 64.0, 2.0);

/// The product of some primes, and of each half of them.
pub struct ProductTree {
    pub value: Integer,
    pub halves: Option<Box<[ProductTree; 2]>>,
}

impl ProductTree {
    pub fn new(fields: &[Field], context: &Context<'_>) -> Self {
        if fields.len() <= LEAF_TERMS.count(context) {
            return ProductTree {
                value: fields.iter().fold(Integer::from(1), |product, field| product * field.prime()),
                halves: None,
            };
        }
        let (left, right) = fields.split_at(fields.len() / 2);
        let halves = [ProductTree::new(left, context), ProductTree::new(right, context)];
        ProductTree {
            value: multiply(&halves[0].value, &halves[1].value, context),
            halves: Some(Box::new(halves)),
        }
    }

    /// The plain weights of its primes, which are `fields` and share a kernel.
    pub fn weights(&self, fields: &[Field]) -> Vec<u64> {
        let mut weights = Vec::with_capacity(fields.len());
        self.push_weights(fields, Integer::ONE, &mut weights);
        weights
    }

    /// `outside` is the product of the primes outside this node, modulo the node's own product.
    fn push_weights(&self, fields: &[Field], outside: &Integer, weights: &mut Vec<u64>) {
        let Some([left, right]) = self.halves.as_deref() else {
            // Σ M/pᵢ is M/p modulo p.
            let others: Integer = fields.iter().map(|field| self.without(field)).sum();
            let others = others * outside % &self.value;
            return weights.extend(
                fields
                    .iter()
                    .map(|field| field.to_plain(field.inverse(montgomery_form(&(&others).into(), field)))),
            );
        };
        let (first, second) = fields.split_at(fields.len() / 2);
        for (half, other, fields) in [(left, right, first), (right, left, second)] {
            half.push_weights(
                fields,
                &(Integer::from(outside % &half.value) * &other.value % &half.value),
                weights,
            );
        }
    }

    /// The product of all its primes but one.
    pub fn without(&self, field: &Field) -> Integer {
        self.value.div_exact_ref(&field.prime().into()).into()
    }
}

/// The fields on one kernel. A checkpoint from another CPU may bring primes that this one cannot hold.
pub fn on_one_kernel<'a>(fields: &'a [Field], context: &Context<'_>) -> Cow<'a, [Field]> {
    match fields.iter().all(|field| field.kernel() == context.kernel) {
        true => Cow::Borrowed(fields),
        false => fields.iter().map(|field| Field::new(field.prime(), Kernel::Portable)).collect(),
    }
}

/// The plain weights of distinct primes.
pub fn weights(fields: &[Field], context: &Context<'_>) -> Vec<u64> {
    ProductTree::new(fields, context).weights(fields)
}

/// The weights of each list of ascending indices into `fields`, where a list includes those before it.
/// Leaving a prime out multiplies the other weights by it, so only the last list needs inverses.
pub fn nested_weights(fields: &[Field], lists: &[&[usize]], context: &Context<'_>) -> Vec<Vec<u64>> {
    let fields = on_one_kernel(fields, context);
    let chosen = |list: &[usize]| list.iter().map(|&index| fields[index]).collect::<Vec<_>>();
    let mut all = Vec::from_iter(lists.last().map(|last| weights(&chosen(last), context)));
    for pair in lists.windows(2).rev() {
        let (mut kept, mut dropped, mut fewer) = (Vec::new(), Vec::new(), pair[0].iter().peekable());
        for (index, &weight) in pair[1].iter().zip(&all[all.len() - 1]) {
            match fewer.next_if_eq(&index) {
                Some(_) => kept.push(weight),
                None => dropped.push(fields[*index].prime()),
            }
        }
        assert_eq!(kept.len(), pair[0].len());
        multiply_in_lanes(&chosen(pair[0]), &mut kept, &dropped);
        all.push(kept);
    }
    all.reverse();
    all
}
