//! The multimodular method for everything that rests on the pivots.
//!
//! The pivots of one prime are put on the diagonal, and each further prime is accepted
//! only if it has the same rank profile matrix. Every entry that must vanish for those
//! pivots to be the true ones is a minor that vanishes modulo all accepted primes; once
//! their product exceeds its bound, it is zero. Pivots are nonzero modulo a prime, hence
//! nonzero.

mod envelope;
mod output;
mod plan;
mod short_quotients;
mod stage;

pub use envelope::Envelope;
pub use output::Output;
pub(crate) use short_quotients::short_quotients;

use crate::dense::{FirstImage, Workspace};
use crate::factors::{self, FactorIndex, Factors, LowestTerms, Search};
use ldu_core::cost::mean_words;
use ldu_core::matrix::DenseMatrix;
use ldu_core::pivots::{self, PivotOrder};
use ldu_core::tuning::short_factors::MOST_ENTRIES;
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_crt::bounds;
use ldu_crt::driver::{self, Layout, Outcome, Residues, Task};
use ldu_field::{Elimination, Field};
use plan::Plan;
use rug::Integer;
use stage::Stage;
use std::borrow::Cow;

/// An output's residues, and the proved pivots that they refer to.
pub struct Proved {
    /// The pivots.
    pub order: PivotOrder,
    /// The integers of the output, in the order that [`Output`] gives.
    pub residues: Residues,
}

/// Computes `output` for the true pivots, starting from those of `first`.
pub(crate) fn prove(
    matrix: &DenseMatrix,
    first: FirstImage,
    output: Output,
    context: &Context<'_>,
) -> Result<Proved> {
    with_true_pivots(matrix, first, (output, None), context, |plan, workspace| {
        Ok(match driver::run(plan, workspace, context)? {
            Outcome::Done(residues) => Ok(Proved { order: plan.order.clone(), residues }),
            Outcome::Refuted(field) => Err(field),
        })
    })
}

/// The true pivots.
pub(crate) fn prove_pivots(
    matrix: &DenseMatrix,
    first: FirstImage,
    context: &Context<'_>,
) -> Result<PivotOrder> {
    match lowest_terms(matrix, first, context)? {
        Ok((order, _)) => Ok(order),
        Err(first) => Ok(prove(matrix, first, Output::Pivots, context)?.order),
    }
}

/// Whether primes whose product reaches `bits` have the pivots of `first`, and none on the way better ones.
pub(crate) fn keeps_pivots(
    matrix: &DenseMatrix,
    first: FirstImage,
    bits: f64,
    context: &Context<'_>,
) -> Result<bool> {
    with_true_pivots(
        matrix,
        first,
        (Output::Pivots, Some((Integer::ONE, bits))),
        context,
        |plan, workspace| Ok(Ok(matches!(driver::run(plan, workspace, context)?, Outcome::Done(_)))),
    )
}

/// The factors, after a search for short ones if `is_searched`.
pub(crate) fn factor(
    matrix: &DenseMatrix,
    first: FirstImage,
    is_searched: bool,
    context: &Context<'_>,
) -> Result<(FactorIndex, Factors)> {
    with_true_pivots(matrix, first, (Output::Factors, None), context, |plan, workspace| {
        let index = FactorIndex::new(plan.order.clone(), plan.envelope);
        let factors =
            factors::run(plan, &index, is_searched.then(|| matrix.values().max_bits()), workspace, context)?;
        Ok(factors.map(|factors| (index, factors)))
    })
}

/// The pivots and the factors if those are short in lowest terms, or else the first image again.
pub(crate) fn lowest_terms(
    matrix: &DenseMatrix,
    first: FirstImage,
    context: &Context<'_>,
) -> Result<std::result::Result<(PivotOrder, LowestTerms), FirstImage>> {
    if !factors::may_be_short(matrix, &first, context)? {
        return Ok(Err(first));
    }
    let entry_bits = matrix.values().max_bits();
    let most_bits = (MOST_ENTRIES * entry_bits + 4 * u64::from(context.prime_bits())) as f64;
    let found = with_true_pivots(matrix, first, (Output::Factors, None), context, |plan, mut workspace| {
        let index = FactorIndex::new(plan.order.clone(), plan.envelope);
        Ok(match factors::search(plan, &index, entry_bits, most_bits, &mut workspace, context)? {
            Search::Found(terms) => Ok(Some((index.order, terms))),
            Search::Open(_) => Ok(None),
            Search::Refuted(field) => Err(field),
        })
    });
    match found {
        Ok(Some(found)) => Ok(Ok(found)),
        Err(stop) if !context.may_retry_after(&stop) => Err(stop),
        _ => FirstImage::new(matrix, context).map(Err),
    }
}

/// Calls `run` with the plan for the best pivots so far, until it returns no prime that refutes them.
/// With a `guess` of a denominator and a bound, the plan takes those for the last minor and the true bounds.
fn with_true_pivots<R>(
    matrix: &DenseMatrix,
    first: FirstImage,
    (output, guess): (Output, Option<(&Integer, f64)>),
    context: &Context<'_>,
    run: impl Fn(&Plan<'_>, Workspace) -> Result<std::result::Result<R, Field>>,
) -> Result<R> {
    let shape = (matrix.rows(), matrix.cols());
    let order_of = |image: &FirstImage| PivotOrder::new(&pivots::sorted(image.elimination.pivots()), shape);
    let mut order = order_of(&first);
    let mut workspace = Workspace::new(first, order.is_identity());
    // Each restart brings strictly better pivots, so there are finitely many.
    loop {
        let permuted = if order.is_identity() {
            Cow::Borrowed(matrix)
        } else {
            context.require(matrix.values().bytes() as f64 + Elimination::bytes(shape.0, shape.1))?;
            Cow::Owned(matrix.select(&order.rows, &order.cols))
        };
        let envelope = if output == Output::Factors {
            Envelope::of(&permuted, order.rank)
        } else {
            Envelope::full(shape, order.rank)
        };
        let bits = match guess.map(|guess| guess.1).or(context.modulus.map(|_| 0.0)) {
            Some(bits) => vec![bits; order.rank + 1],
            None => context.timed("bounds", || bounds::step_bits(&permuted, order.rank, context))?,
        };
        // At full rank there is no trailing block, and the last step has the last zeros.
        let proof_bits = if order.rank < shape.0.min(shape.1) {
            bits[order.rank]
        } else {
            bits[order.rank.saturating_sub(1)]
        };
        let layout = Layout::new(&output.parts(shape, &envelope, &bits), proof_bits, context)?;
        let beside_first = context.holding(Elimination::bytes(shape.0, shape.1));
        let reducer = context.timed("reduction", || Reducer::new(&permuted, &beside_first))?;
        let mut plan = Plan {
            permuted: &permuted,
            order: &order,
            envelope: &envelope,
            output,
            layout,
            reducer,
            stage: None,
            denominator: guess.map(|guess| guess.0).or(context.modulus.map(|_| Integer::ONE)),
        };
        if output == Output::Factors {
            let (each, shared) = plan.bytes();
            let (size, held) =
                ((shape, mean_words(permuted.values())), shared + context.threads as f64 * each);
            plan.stage = Stage::plan(size, (&envelope, &bits), &plan.layout, held, context);
        }
        match run(&plan, std::mem::take(&mut workspace))? {
            Ok(result) => return Ok(result),
            Err(field) => order = order_of(&FirstImage::for_rank_in(matrix, field, context)?),
        }
    }
}

/// Names a task that rests on these pivots in checkpoints.
pub(crate) fn pivots_label(task: u64, pivots: &[pivots::Position]) -> Vec<u64> {
    [task].into_iter().chain(pivots.iter().flat_map(|&(row, col)| [row as u64, col as u64])).collect()
}
