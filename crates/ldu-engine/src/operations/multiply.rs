//! The product.

use super::start::{checked_bits, with_threads};
use crate::bits;
use crate::modular::{reduced, shortened};
use crate::multiply::{cost, multiply as exact_product, residues_by_primes, terms_cost};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// The product. The columns of `a` must be as many as the rows of `b`.
pub fn multiply(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    checked_bits(a, context).and(checked_bits(b, context))?;
    if a.shape().1 == 0 {
        return Ok(Storage::placed((a.shape().0, b.shape().1), 0, std::iter::empty()));
    }
    if context.ring.is_binary() {
        let ((rows, inner), cols) = (a.shape(), b.shape().1);
        // Bits come in stripes of 512 columns, and their tables cost about 128 more rows.
        let products = (rows as f64 + 128.0) * inner as f64 * (cols as f64 + 512.0);
        let terms = a.count_nonzeros() as f64 * b.count_nonzeros() as f64 / inner.max(1) as f64;
        let on_bits = context.costs().in_ring(context.ring).products(products);
        if on_bits < 4.0 * terms_cost(terms, (1.0, 1.0), context) {
            return with_threads(on_bits, context, |context| bits::multiply(a, b, context));
        }
        a.unpack(context).and(b.unpack(context))?;
    }
    let (modulus, context) = (context.ring.modulus(), &context.over_integers());
    with_threads(cost(a, b, context), context, |context| {
        let Some(modulus) = &modulus else { return exact_product(a, b, context) };
        let left = shortened(a, modulus, context)?;
        let held = left.as_ref().map_or(0.0, Storage::bytes);
        let right = shortened(b, modulus, &context.holding(held))?;
        let beside = &context.holding(held + right.as_ref().map_or(0.0, Storage::bytes));
        let (a, b) = (left.as_ref().unwrap_or(a), right.as_ref().unwrap_or(b));
        if let Some(residues) = residues_by_primes(a, b, modulus, beside)? {
            return Ok(residues);
        }
        let product = exact_product(a, b, beside)?;
        drop((left, right));
        reduced(&product, modulus, &context.holding(product.bytes()))
    })
}
