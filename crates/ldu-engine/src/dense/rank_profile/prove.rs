//! Runs primes for the best pivots so far, until none refutes them.

use super::output::{Output, OutputWriter};
use super::plan::Plan;
use super::shortness::{Shortness, shortness};
use super::stage::Stage;
use crate::fractions::{LowestTerms, search};
use crate::primes::{FirstImage, Workspace};
use crate::results::{Envelope, FactorIndex};
use ldu_core::cost::mean_words;
use ldu_core::matrix::DenseMatrix;
use ldu_core::pivots::{self, PivotOrder};
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_crt::bounds;
use ldu_crt::driver::{Halt, Layout, Residues, Supply, Task, settled};
use ldu_crt::pivot_modulus::useful_share;
use ldu_field::Elimination;
use rug::Integer;
use std::borrow::Cow;

/// A search whose primes are lost if it fails is kept to this many times the length of an entry.
const MOST_ENTRIES: u64 = 8;

/// An output's residues, and the proved pivots that they refer to.
pub struct Proved {
    /// The pivots.
    pub order: PivotOrder,
    /// The integers of the output, in the order that [`Output`] gives.
    pub residues: Residues,
}

/// Computes `output` for the true pivots, starting from those of `first`.
pub fn prove(
    matrix: &DenseMatrix,
    first: FirstImage,
    output: Output,
    context: &Context<'_>,
) -> Result<Proved> {
    with_true_pivots(matrix, first, (output, Bounds::Sharp), context, |supply| {
        Ok(Proved { order: supply.task.order.clone(), residues: supply.finish(context)? })
    })
}

/// The true pivots.
pub fn prove_pivots(matrix: &DenseMatrix, first: FirstImage, context: &Context<'_>) -> Result<PivotOrder> {
    match lowest_terms(matrix, first, context)? {
        Ok((order, _)) => Ok(order),
        Err(first) => Ok(prove(matrix, first, Output::Pivots, context)?.order),
    }
}

/// Whether primes whose product reaches `bits` have the pivots of `first`, and none on the way better ones.
pub fn keeps_pivots(
    matrix: &DenseMatrix,
    first: FirstImage,
    bits: f64,
    context: &Context<'_>,
) -> Result<bool> {
    with_true_pivots(
        matrix,
        first,
        (Output::Pivots, Bounds::Guessed(Integer::ONE, bits)),
        context,
        |mut supply| Ok(settled(supply.reach(&supply.task.layout, context))?.is_ok()),
    )
}

/// The pivots and the factors if those are short in lowest terms, or else the first image again.
pub fn lowest_terms(
    matrix: &DenseMatrix,
    first: FirstImage,
    context: &Context<'_>,
) -> Result<std::result::Result<(PivotOrder, LowestTerms), FirstImage>> {
    if shortness(matrix, &first, context)? == Shortness::Unlikely {
        return Ok(Err(first));
    }
    let entry_bits = matrix.values().max_bits();
    let most_bits = (MOST_ENTRIES * entry_bits + 4 * u64::from(context.prime_bits())) as f64;
    let found =
        with_true_pivots(matrix, first, (Output::Factors, Bounds::Hadamard), context, |mut supply| {
            let index = FactorIndex::new(supply.task.order.clone(), supply.task.writer.envelope);
            Ok(search(&mut supply, &index, entry_bits, most_bits, context)?.map(|terms| (index.order, terms)))
        });
    match found {
        Ok(Some(found)) => Ok(Ok(found)),
        Err(stop) if !context.may_retry_after(&stop) => Err(stop),
        _ => FirstImage::new(matrix, context).map(Err),
    }
}

/// What a plan takes as the bounds on its integers.
#[derive(Clone, Copy)]
pub(super) enum Bounds<'a> {
    Hadamard,
    /// For primes up to the bound: sharpened in floats and with a stage, where those save more than they cost.
    Sharp,
    /// Hadamard's if the pivots can serve as moduli, which brings a bound of its own, and otherwise `Sharp`.
    Running,
    /// These bits, for numerators over this denominator in place of the last minor.
    Guessed(&'a Integer, f64),
}

/// Calls `run` with the primes of the plan for the best pivots so far, until none refutes them.
pub(super) fn with_true_pivots<R>(
    matrix: &DenseMatrix,
    first: FirstImage,
    (output, bounds): (Output, Bounds<'_>),
    context: &Context<'_>,
    mut run: impl FnMut(Supply<'_, Plan<'_>>) -> Result<R, Halt>,
) -> Result<R> {
    let bounds = if context.prime().is_some() { Bounds::Guessed(Integer::ONE, 0.0) } else { bounds };
    let shape = (matrix.nrows(), matrix.ncols());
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
        let mut bits = match bounds {
            Bounds::Guessed(_, bits) => vec![bits; order.rank + 1],
            _ => context.timed("bounds", || bounds::step_bits(&permuted, order.rank, context))?,
        };
        // At full rank there is no trailing block, and the last step has the last zeros.
        let last = if order.rank < shape.0.min(shape.1) { order.rank } else { order.rank.saturating_sub(1) };
        let layout_for =
            |bits: &[f64]| Layout::new(&output.parts(shape, &envelope, bits), bits[last], context);
        let mut layout = layout_for(&bits)?;
        let is_running = matches!(bounds, Bounds::Running);
        let share =
            is_running.then(|| recurrence_share(&permuted, output, (&layout, order.rank), context)).flatten();
        let is_sharp = matches!(bounds, Bounds::Sharp) || is_running && share.is_none();
        if is_sharp && context.timed("bounds", || bounds::sharpen_step_bits(&permuted, &mut bits, context))? {
            layout = layout_for(&bits)?;
        }
        let beside_first = context.holding(Elimination::bytes(shape.0, shape.1));
        let reducer = context.timed("reduction", || Reducer::new(&permuted, &beside_first))?;
        let mut plan = Plan {
            permuted: &permuted,
            order: &order,
            writer: OutputWriter {
                output,
                order: &order,
                envelope: &envelope,
                denominator: if let Bounds::Guessed(denominator, _) = bounds {
                    Some(denominator)
                } else {
                    None
                },
            },
            layout,
            reducer,
            stage: None,
            share,
        };
        if output == Output::Factors && is_sharp {
            let (each, shared) = plan.bytes();
            let (size, held) =
                ((shape, mean_words(permuted.values())), shared + context.threads as f64 * each);
            plan.stage = Stage::plan(size, (&envelope, &bits), &plan.layout, held, context);
        }
        match settled(run(Supply::new(&plan, std::mem::take(&mut workspace))))? {
            Ok(result) => return Ok(result),
            Err(field) => order = order_of(&FirstImage::for_rank_in(matrix, field, context)?),
        }
    }
}

/// `useful_share` for the factors of this matrix, or for M and W, which cost a prime two eliminations.
fn recurrence_share(
    matrix: &DenseMatrix,
    output: Output,
    (layout, rank): (&Layout, usize),
    context: &Context<'_>,
) -> Option<f64> {
    let (costs, values) = (context.costs(), matrix.values());
    let image = costs.image((matrix.nrows(), matrix.ncols()), rank, costs.digits(mean_words(values)));
    let (sides, image) = match output {
        Output::Factors => (2 - usize::from(matrix.is_symmetric()), image),
        _ => (2, 2.0 * image),
    };
    useful_share((layout, rank, sides), image, values.max_bits(), context)
}
