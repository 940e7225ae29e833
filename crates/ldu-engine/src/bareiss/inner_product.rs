//! A sum of products of entries.

use ldu_core::Context;
use ldu_core::matrix::Entry;
use ldu_core::products::{ProductSum, sum_of_products};
use std::borrow::Borrow;

/// If it `is_long`, the NTT may multiply.
#[inline]
pub fn inner_product<'t, 'a, 'b: 't>(
    terms: impl Iterator<Item = (impl Borrow<Entry<'a>>, &'t Entry<'b>)>,
    is_long: bool,
    context: &Context<'_>,
) -> Entry<'static> {
    if is_long {
        let terms = Vec::from_iter(terms);
        let terms = Vec::from_iter(terms.iter().map(|(a, b)| [a.borrow().as_integer(), b.as_integer()]));
        return sum_of_products(&Vec::from_iter(terms.iter().map(|[a, b]| [&**a, &**b])), context).into();
    }
    let mut sum = ProductSum::default();
    terms.for_each(|(a, b)| sum.add(a.borrow(), b));
    sum.take()
}
