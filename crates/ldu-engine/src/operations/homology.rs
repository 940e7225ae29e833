//! Homology, over the integers.

use super::hermite::{hermite_with_transform, lattice_nullspace};
use super::multiply::multiply;
use super::smith::smith_with_transform;
use crate::normal_forms::Complex;
use ldu_core::matrix::{Arithmetic, Storage};
use ldu_core::pivots::all;
use ldu_core::{Context, Result};
use rug::Integer;

/// The group {x : x·B = 0} modulo the rows of A, for A·B = 0: the orders above 1 of its cyclic factors, and a cycle for
/// each of those and then for each free one.
pub fn homology(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<(Vec<Integer>, Storage)> {
    a.unpack(context).and(b.unpack(context))?;
    let complex = Complex::new(a, b, context)?;
    let ([a, b], context) = (&complex.maps, &context.holding(complex.bytes()));
    let (orders, multiples) = torsion(a, context)?;
    let free = free_cycles(a, b, &context.holding(multiples.bytes()))?;
    let entries =
        multiples.nonzeros().map(|(row, col, value)| (row, col, value.div_exact(&(&orders[row]).into())));
    let entries = entries.chain(free.nonzeros().map(|(row, col, value)| (orders.len() + row, col, value)));
    let context = &context.reserving(2.0 * (multiples.transposing_bytes() + free.transposing_bytes()))?;
    let generators = complex.cycles(orders.len() + free.shape().0, entries, context)?;
    Ok((orders, generators))
}

/// The invariants above 1, and each one times its generator. For U·A·V = S, those are rows of U·A = S·V⁻¹. A vector with a
/// multiple among the boundaries is a cycle.
fn torsion(a: &Storage, context: &Context<'_>) -> Result<(Vec<Integer>, Storage)> {
    let (invariants, [left, _]) = smith_with_transform(a, context)?;
    let each = invariants.0.iter().flat_map(|(value, count)| std::iter::repeat_n(value, *count));
    let context = &context.holding(left.bytes()).reserving(left.transposing_bytes())?;
    let (rows, orders): (Vec<usize>, Vec<Integer>) =
        each.cloned().enumerate().filter(|order| order.1 != 1).unzip();
    Ok((orders, multiply(&left.select(Some(&rows), None), a, context)?))
}

/// Cycles that are a basis modulo the torsion. Products with a basis of A's kernel vanish just on that, so those of the
/// cycles are a copy of the free part. Its Hermite form gives a basis.
fn free_cycles(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    let cycles = lattice_nullspace(&b.transposed(), &context.reserving(b.transposing_bytes())?)?;
    let kernel = lattice_nullspace(a, &context.holding(cycles.bytes()))?;
    let context = &context.holding(cycles.bytes() + kernel.bytes()).reserving(kernel.transposing_bytes())?;
    let products = multiply(&cycles, &kernel.transposed(), context)?;
    let [form, transform] = hermite_with_transform(&products, &context.holding(products.bytes()))?;
    let rank = form.nonzeros().last().map_or(0, |entry| entry.0 + 1);
    let context = &context.holding(products.bytes() + form.bytes() + transform.bytes());
    let context = &context.reserving(transform.transposing_bytes())?;
    multiply(&transform.select(Some(&all(rank)), None), &cycles, context)
}
