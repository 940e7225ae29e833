//! Runs primes for the best pivots so far, until none refutes them.

use super::output::{Output, OutputWriter};
use super::plan::Plan;
use super::stage::Stage;
use crate::bareiss::Bareiss;
use crate::fractions::{LowestTerms, Search, is_short_word_fraction, prove_factors, search};
use crate::primes::{FirstImage, Workspace};
use crate::results::{Envelope, FactorIndex, ProvedFactors};
use ldu_core::Cutoff;
use ldu_core::cost::mean_words;
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_core::pivots::{self, PivotOrder};
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_crt::bounds;
use ldu_crt::driver::{self, Layout, Outcome, Residues, Task};
use ldu_field::{Elimination, Field};
use rug::Integer;
use std::borrow::Cow;

/// From this rank on, factors that are short in lowest terms are looked for where a test suggests them,
pub const SEARCH_RANK: Cutoff = Cutoff::new("search_rank", 16.0, 1.0);
/// ... and from this one on by every factorization, which loses no prime by it.
pub const ALWAYS_SEARCH_RANK: Cutoff = Cutoff::new("always_search_rank", 400.0, 1.0);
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
    with_true_pivots(matrix, first, (output, None), context, |plan, workspace| {
        Ok(match driver::run(plan, workspace, context)? {
            Outcome::Done(residues) => {
                context.record("primes");
                Ok(Proved { order: plan.order.clone(), residues })
            }
            Outcome::Refuted(field) => Err(field),
        })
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
        (Output::Pivots, Some((Integer::ONE, bits))),
        context,
        |plan, workspace| Ok(Ok(matches!(driver::run(plan, workspace, context)?, Outcome::Done(_)))),
    )
}

/// The factors, after a search for short ones where that may pay.
pub fn factor(
    matrix: &DenseMatrix,
    first: FirstImage,
    context: &Context<'_>,
) -> Result<(FactorIndex, ProvedFactors)> {
    let is_searched =
        first.rank() >= ALWAYS_SEARCH_RANK.count(context) || may_be_short(matrix, &first, context)?;
    with_true_pivots(matrix, first, (Output::Factors, None), context, |plan, workspace| {
        let index = FactorIndex::new(plan.order.clone(), plan.writer.envelope);
        let factors =
            prove_factors(plan, &index, is_searched.then(|| matrix.values().max_bits()), workspace, context)?;
        Ok(factors.map(|factors| (index, factors)))
    })
}

/// The pivots and the factors if those are short in lowest terms, or else the first image again.
pub fn lowest_terms(
    matrix: &DenseMatrix,
    first: FirstImage,
    context: &Context<'_>,
) -> Result<std::result::Result<(PivotOrder, LowestTerms), FirstImage>> {
    if !may_be_short(matrix, &first, context)? {
        return Ok(Err(first));
    }
    let entry_bits = matrix.values().max_bits();
    let most_bits = (MOST_ENTRIES * entry_bits + 4 * u64::from(context.prime_bits())) as f64;
    let found = with_true_pivots(matrix, first, (Output::Factors, None), context, |plan, mut workspace| {
        let index = FactorIndex::new(plan.order.clone(), plan.writer.envelope);
        Ok(match search(plan, &index, entry_bits, most_bits, &mut workspace, context)? {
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

/// Whether a search is worth its primes: the first prime shows a short last ratio, or the entries
/// are too long for that and an early ratio is short.
fn may_be_short(matrix: &DenseMatrix, first: &FirstImage, context: &Context<'_>) -> Result<bool> {
    const EARLY: usize = 5;
    let (rank, FirstImage { field, elimination }) = (first.rank(), first);
    if rank < SEARCH_RANK.count(context) || context.prime().is_some() {
        return Ok(false);
    }
    let is_short = |k: usize| is_short_word_fraction(field.to_plain(elimination.matrix[k][k]), field.prime());
    if is_short(rank - 1) && is_short(rank / 2) {
        return Ok(true);
    }
    if rank <= EARLY || matrix.values().max_bits() < u64::from(field.prime().ilog2()) / 3 {
        return Ok(false);
    }
    let block = matrix.select(&elimination.row_order()[..EARLY], &elimination.col_order()[..EARLY]);
    let alone = Context { threads: 1, stats: None, progress: None, ..*context };
    // No leading minor of the block is 0, so these are its last two.
    let minors = Bareiss::run(&block, false, &alone)?;
    let (before, minor) = (minors.minor(EARLY - 1).as_integer(), minors.minor(EARLY).as_integer());
    // A random ratio is twice as long as Hadamard's bound.
    let length = bit_length(&before) + bit_length(&minor) - 2 * bit_length(&before.gcd_ref(&minor).into());
    Ok(length as f64 <= bounds::det_bits(&block))
}

/// Calls `run` with the plan for the best pivots so far, until it returns no prime that refutes them.
/// With a `guess` of a denominator and a bound, the plan takes those for the last minor and the true bounds.
pub(super) fn with_true_pivots<R>(
    matrix: &DenseMatrix,
    first: FirstImage,
    (output, guess): (Output, Option<(&Integer, f64)>),
    context: &Context<'_>,
    run: impl Fn(&Plan<'_>, Workspace) -> Result<std::result::Result<R, Field>>,
) -> Result<R> {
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
        let bits = match guess.map(|guess| guess.1).or(context.prime().map(|_| 0.0)) {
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
            writer: OutputWriter {
                output,
                order: &order,
                envelope: &envelope,
                denominator: guess.map(|guess| guess.0).or(context.prime().map(|_| Integer::ONE)),
            },
            layout,
            reducer,
            stage: None,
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
