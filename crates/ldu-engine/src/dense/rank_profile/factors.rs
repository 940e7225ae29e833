//! L and U, and M and W: with each pivot as the modulus of the next step, or by primes alone.

use super::output::Output;
use super::plan::Plan;
use super::prove::{Bounds, with_true_pivots};
use super::shortness::{Shortness, shortness};
use crate::fractions::prove_factors;
use crate::primes::FirstImage;
use crate::results::{FactorIndex, Factorization, ProvedFactors, Side, Stripe, Stripes, times_last_minor};
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, Cutoff, Result, integer_bytes};
use ldu_crt::driver::{Halt, Supply, Task};
use ldu_crt::pivot_modulus::{self, Destination, Leading, Pivot};

/// From this rank on, a factorization by primes alone tries them for short factors on the way.
pub const ALWAYS_SEARCH_RANK: Cutoff = Cutoff::new("always_search_rank", 400.0, 1.0);

/// The factors of a matrix of any shape and rank. Entries that are passed to `stripes` are not among those returned.
pub fn factor(
    matrix: &DenseMatrix,
    mut stripes: Option<Stripes<'_>>,
    context: &Context<'_>,
) -> Result<(FactorIndex, ProvedFactors)> {
    let first = FirstImage::new(matrix, context)?;
    let (shortness, entry_bits) = (shortness(matrix, &first, context)?, matrix.values().max_bits());
    let is_searched = shortness != Shortness::Unlikely || first.rank() >= ALWAYS_SEARCH_RANK.count(context);
    let mut attempt = |first, bounds| {
        with_true_pivots(matrix, first, (Output::Factors, bounds), context, |supply| {
            let index = FactorIndex::new(supply.task.order.clone(), supply.task.writer.envelope);
            let factors = match supply.task.share {
                Some(share) => {
                    by_recurrence(supply, &index, share, &mut stripes, context)?.map(ProvedFactors::Integers)
                }
                None => Some(prove_factors(supply, &index, is_searched.then_some(entry_bits), context)?),
            };
            Ok(factors.map(|factors| (index, factors)))
        })
    };
    // A short ratio of two pivots means that they share nearly all.
    match attempt(first, if shortness == Shortness::Likely { Bounds::Sharp } else { Bounds::Running })? {
        Some(found) => Ok(found),
        None => {
            Ok(attempt(FirstImage::new(matrix, context)?, Bounds::Sharp)?
                .expect("primes alone always finish"))
        }
    }
}

/// The entries that did not go to `stripes`. `None` if consecutive pivots have more than this `share` in common.
fn by_recurrence(
    mut supply: Supply<'_, Plan<'_>>,
    index: &FactorIndex,
    share: f64,
    stripes: &mut Option<Stripes<'_>>,
    context: &Context<'_>,
) -> Result<Option<Values>, Halt> {
    let (plan, mut values) = (supply.task, Values::default());
    let mut push = stripes.as_mut().map(|emit| |first, values| emit(Stripe::Run(index, first, values)));
    let destination = match &mut push {
        Some(push) => Destination::Stripes(push),
        None => Destination::Whole(&mut values),
    };
    let leading = Leading { matrix: plan.permuted, order: plan.order, ends: &plan.writer.envelope.ends };
    let done = pivot_modulus::factors(leading, share, &mut supply, destination, context);
    if let Some(emit) = stripes.as_mut().filter(|_| matches!(done, Ok(false) | Err(Halt::Refuted(_)))) {
        emit(Stripe::Restart)?;
    }
    Ok(done?.then_some(values))
}

/// The entries of M and W, as `assemble_inverse_factors` takes them, for a matrix with these factors.
pub fn inverse_factors(
    matrix: &DenseMatrix,
    factors: &Factorization,
    context: &Context<'_>,
) -> Result<Values> {
    let (order, rank, entry_bits) = (&factors.index.order, factors.rank(), matrix.values().max_bits());
    let attempt = |bounds| {
        with_true_pivots(
            matrix,
            FirstImage::new(matrix, context)?,
            (Output::InverseFactors, bounds),
            context,
            |mut supply| {
                // Primes up to the bound refute any other pivots.
                let Some(share) = supply.task.share.filter(|_| supply.task.order == order) else {
                    return Ok(Some(times_last_minor(
                        factors,
                        supply.finish(context)?.into_values(context)?,
                        context,
                    )?));
                };
                let (copied, (each, shared)) =
                    (order.rows.len() + order.cols.len() + rank, supply.task.bytes());
                let context = &context.holding(copied as f64 * integer_bytes(factors.values.max_bits()));
                context.require(each + shared)?;
                let rest =
                    |side, len| (rank..len).map(|place| factors.permuted(side, rank - 1, place)).collect();
                let last = [rest(Side::Lower, order.rows.len()), rest(Side::Upper, order.cols.len())];
                let pivots = (0..rank).map(|k| pivot(factors, k)).collect();
                pivot_modulus::inverse_factors((pivots, last), (entry_bits, share), &mut supply, context)
            },
        )
    };
    match attempt(Bounds::Running)? {
        Some(values) => Ok(values),
        None => Ok(attempt(Bounds::Sharp)?.expect("primes alone always finish")),
    }
}

fn pivot(factors: &Factorization, k: usize) -> Pivot {
    let sides = [Side::Upper, Side::Lower];
    let bits =
        |side| factors.index.line(side, k).map(|index| factors.values.get(index).bits()).max().unwrap_or(0);
    let next = sides.map(|side| factors.permuted(side, k, k + 1).into());
    Pivot { minor: factors.minor(k + 1).into(), next, bits: sides.map(bits) }
}
