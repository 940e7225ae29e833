//! L and U, with the proof that the pivots are the true ones.
//!
//! The pivots' minors are nonzero modulo a prime, so the recurrence gives the true factors of the permuted matrix.
//! They are those of A if the entries that would break a triangle in the original order are 0, and nothing is left
//! after the last pivot.

use super::contents::{common_with, ratios};
use super::recurrence::{Destination, Finished, Recurrence, Settings};
use super::runs::gather;
use super::step::{Pivot, quotient_bits};
use crate::driver::{Halt, Supply, Task};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values};
use ldu_core::{Context, PivotOrder, Result};
use rug::Integer;

/// A matrix with its pivots on the leading diagonal.
pub struct Leading<'a> {
    /// It is permuted already.
    pub matrix: &'a DenseMatrix,
    /// Where its rows and columns came from.
    pub order: &'a PivotOrder,
    /// For each pivot, the row and the column from which on L's column and U's row are 0.
    pub ends: &'a [(usize, usize)],
}

/// Rebuilds a task that has a part for each pivot: its row of U from the diagonal on, and its column of L below.
/// `share` is as `useful_share` gives it.
///
/// Returns false if consecutive pivots have more in common than that. Only after true is all that went to the
/// destination valid.
pub fn factors<T: Task>(
    Leading { matrix, order, ends }: Leading<'_>,
    share: f64,
    supply: &mut Supply<'_, T>,
    destination: Destination<'_>,
    context: &Context<'_>,
) -> Result<bool, Halt> {
    let (lens, entry_bits) = ([matrix.ncols(), matrix.nrows()], matrix.values().max_bits());
    let settings = Settings { lens, is_symmetric: matrix.is_symmetric(), scale: 1.into(), entry_bits, share };
    let mut recurrence = Recurrence::new((supply.task, order.rank), settings, destination, context)?;
    for (k, ratio) in
        context.timed("contents", || ratios(matrix, order.rank, context))?.into_iter().enumerate()
    {
        context.report("reconstruction", k, order.rank);
        let (places, ends_block) = ([k..ends[k].1, k + 1..ends[k].0], ends[k].0.min(ends[k].1) == k + 1);
        if !recurrence.rebuild((k, places), (None, (!ends_block).then_some(&ratio)), supply, context)? {
            return Ok(false);
        }
        let Some(pivot) = pivot(&recurrence.finished, k, order, context) else {
            return Err(supply.refute(context));
        };
        // Where A is block triangular, each later minor is this pivot times a minor of the lower right block. The
        // contents of that block's lines divide those as before.
        let ratio = if ends_block {
            pivot.minor.clone().abs().div_exact(&recurrence.step.contents[1])
        } else {
            ratio
        };
        let bits = pivot.bits;
        recurrence.step.advance(pivot, bits, ratio);
    }
    if order.rank < matrix.nrows().min(matrix.ncols()) {
        prove_rank(&recurrence, order.rank, supply, context)?;
    }
    recurrence.finish(context)?;
    context.report("reconstruction", order.rank, order.rank);
    Ok(true)
}

/// What all processes together know of pivot k. `None` if L or U is not triangular in the original order.
fn pivot(finished: &Finished, k: usize, order: &PivotOrder, context: &Context<'_>) -> Option<Pivot> {
    let mut own = Vec::new();
    for (side, lines) in [&order.cols, &order.rows].into_iter().enumerate() {
        let (mut bits, mut is_triangular, mut at) = (0, true, [k, k + 1].map(|_| Entry::from(0)));
        for (span, values) in finished.of_side(side) {
            bits = values.max_bits().max(bits);
            let mut entries = values.pattern().iter().zip(&lines[span.places.clone()]);
            is_triangular &= entries.all(|(&word, &line)| word == 0 || line >= lines[k]);
            for place in span.places.start..span.places.end.min(k + 2) {
                at[place - k] = values.get(place - span.places.start);
            }
        }
        own.push((side, Values::from_iter([bits.into(), is_triangular.into()].into_iter().chain(at))));
    }
    // Each entry comes from one process, and the others give 0.
    let mut pivot = Pivot::default();
    for (side, told) in gather(own, context) {
        if told.get(1).is_zero() {
            return None;
        }
        pivot.bits[side] = pivot.bits[side].max(told.get(0).to_i64()? as u64);
        pivot.minor += &*told.get(2).as_integer();
        pivot.next[side] += &*told.get(3).as_integer();
    }
    Some(pivot)
}

/// Proves that the block after the last pivot is 0.
///
/// 1. Each accepted prime divides all of it, and none divides m or σ.
/// 2. By the congruence, m divides Tᵣ[i,j] if it divides Tᵣ₋₁[i,r]·Tᵣ₋₁[r,j]. That holds for all i and j if m divides
///    the product of the gcds of those two lines. If the block is 0, it does.
/// 3. So m·P divides Tᵣ, which is 0 once m·P exceeds its bound. Primes that meet the task's own bound prove it too.
fn prove_rank<T: Task>(
    Recurrence { step, finished, .. }: &Recurrence<'_, '_>,
    rank: usize,
    supply: &mut Supply<'_, T>,
    context: &Context<'_>,
) -> Result<(), Halt> {
    let (modulus, content) = (step.modulus().0, Entry::from(&step.contents[0]));
    let gcd = |common, entry: Entry<'_>| common_with(common, &entry);
    let own = |side| {
        let entries = finished.entries(side).filter(|entry| entry.0 >= rank);
        let common = entries.map(|entry| entry.1.div_exact(&content)).fold(modulus.clone().into(), gcd);
        (side, Values::from_iter([common]))
    };
    let mut common = [0, 1].map(|_| Entry::from(0));
    for (side, told) in gather(vec![own(0), own(1)], context) {
        common[side] = common[side].gcd(&told.get(0));
    }
    let [row, col] = common;
    if !Integer::from(row.times(&col)).is_divisible(&modulus) {
        return Err(supply.refute(context));
    }
    let bits = quotient_bits(quotient_bits(step.bits(), &step.contents[1]), &modulus);
    supply.reach_bits(rank, bits as f64, context)
}
