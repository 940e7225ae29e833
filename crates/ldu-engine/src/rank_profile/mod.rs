//! The multimodular method for everything that rests on the pivots.
//!
//! The pivots of one prime are put on the diagonal, and each further prime is accepted
//! only if it has the same rank profile matrix. Every entry that must vanish for those
//! pivots to be the true ones is a minor that vanishes modulo all accepted primes; once
//! their product exceeds its bound, it is zero. Pivots are nonzero modulo a prime, hence
//! nonzero.

mod envelope;
mod output;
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
use ldu_crt::checkpoint::{self, Key};
use ldu_crt::driver::{self, Image, Layout, Outcome, Residues, Task, Verdict};
use ldu_field::{Elimination, Exec, Field, Mat};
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

struct Plan<'a> {
    permuted: &'a DenseMatrix,
    order: &'a PivotOrder,
    envelope: &'a Envelope,
    output: Output,
    layout: Layout,
    reducer: Reducer<'a>,
    stage: Option<Stage>,
    /// That of the quotients, unless it is the last minor.
    denominator: Option<&'a Integer>,
}

impl Task for Plan<'_> {
    type Workspace = Workspace;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn batch(&self, primes: usize) -> usize {
        self.current_reducer().batch_for(primes)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut Workspace, context: &Context<'_>) {
        workspace.reduce_ahead(self.current_reducer(), fields, context);
    }

    fn pause_at(&self) -> Option<f64> {
        self.stage.as_ref()?.pause_at()
    }

    fn restart(&self, context: &Context<'_>) -> Result<()> {
        self.stage.iter().try_for_each(|stage| context.timed("extension", || stage.restart(context)))
    }

    fn bytes(&self) -> (f64, f64) {
        let (rows, cols) = (self.permuted.rows(), self.permuted.cols());
        let spare = self.output.spare_matrices() * Mat::bytes(rows, cols);
        let copy = if self.order.is_identity() { 0.0 } else { self.permuted.values().bytes() as f64 };
        let staged = self.stage.as_ref().map_or((0.0, 0.0), |stage| stage.bytes);
        let batch = self.reducer.batch_bytes().max(staged.0);
        (Elimination::bytes(rows, cols) + spare + batch, copy + self.reducer.bytes() + staged.1)
    }

    fn key(&self) -> Key {
        let label = pivots_label(self.output as u64, &self.order.pivots());
        checkpoint::key(&label, (self.permuted.rows(), self.permuted.cols()), self.permuted.nonzeros())
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        let exec = &context.exec();
        let (mut skipped, mut minors) = (None, None);
        match self.stage.as_ref().map(|stage| (stage, stage.later_start())) {
            Some((stage, Some(restart))) => {
                let Some(scale) = restart.scale(field) else { return Ok(Verdict::Unlucky) };
                workspace.factor(&restart.reducer, field, context);
                skipped = Some((stage.steps, scale));
            }
            Some((stage, None)) if stage.wants_minors() => {
                workspace.factor_by(&self.reducer, field, context, |elimination| {
                    minors =
                        elimination.factor_in_two(field, exec, stage.steps, |rest| stage.minors(field, rest));
                });
            }
            _ => workspace.factor(&self.reducer, field, context),
        }
        if !self.agrees_with(&workspace.elimination, skipped.map_or(0, |skipped| skipped.0)) {
            return Ok(self.compare_pivots(field, exec, workspace));
        }
        if let Some((stage, minors)) = self.stage.as_ref().zip(minors) {
            stage.keep(minors);
        }
        if !image.is_empty() {
            context.timed("scaling", || match self.output {
                Output::Factors => self.write_factors(field, &workspace.elimination.matrix, skipped, image),
                _ => self.write(field, exec, workspace, image),
            });
        }
        Ok(Verdict::Accepted)
    }
}

impl Plan<'_> {
    /// That of the matrix which primes start from now.
    fn current_reducer(&self) -> &Reducer<'_> {
        self.stage.as_ref().and_then(Stage::later_start).map_or(&self.reducer, |restart| &restart.reducer)
    }

    /// Whether the pivots are nonzero, the trailing block is zero, and L and U are triangular in the
    /// original indices. The elimination leaves out `skipped` steps, whose zeros earlier primes proved.
    fn agrees_with(&self, elimination: &Elimination, skipped: usize) -> bool {
        let (rows, cols) = (&self.order.rows[skipped..], &self.order.cols[skipped..]);
        let (rank, lu) = (self.order.rank - skipped, &elimination.matrix);
        if !elimination.pivots().eq((0..rank).map(|k| (k, k))) {
            return false;
        }
        let lower_row_fits = |i: usize| {
            lu[i][..i.min(rank)]
                .iter()
                .zip(rows)
                .fold(true, |fits, (&entry, &row)| fits & ((entry == 0) | (row < rows[i])))
        };
        let upper_row_fits = |k: usize| {
            lu[k][k..]
                .iter()
                .zip(&cols[k..])
                .fold(true, |fits, (&entry, &col)| fits & ((entry == 0) | (col >= cols[k])))
        };
        (rows.is_sorted() || (0..rows.len()).all(lower_row_fits))
            && (cols.is_sorted() || (0..rank).all(upper_row_fits))
    }

    /// Finds a disagreeing prime's own pivots, to see which of the two was unlucky.
    fn compare_pivots(&self, field: &Field, exec: &Exec<'_>, workspace: &mut Workspace) -> Verdict {
        let elimination = &mut workspace.elimination;
        self.reducer.reduce(field, &mut elimination.matrix);
        elimination.matrix.unpermute(&self.order.rows, &self.order.cols);
        elimination.find_pivots(field, exec);
        let own = pivots::sorted(elimination.pivots());
        if pivots::beats(&own, &self.order.pivots()) { Verdict::Refutes } else { Verdict::Unlucky }
    }
}

/// Names a task that rests on these pivots in checkpoints.
pub(crate) fn pivots_label(task: u64, pivots: &[pivots::Position]) -> Vec<u64> {
    [task].into_iter().chain(pivots.iter().flat_map(|&(row, col)| [row as u64, col as u64])).collect()
}
