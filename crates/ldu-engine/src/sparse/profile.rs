//! The rank profile matrix of a sparse matrix: each row's first column after the rows above it.

use super::contexts::{reproducible, scalar, scalar_fields};
use super::rank::rank;
use super::suitability::{dense_cost, is_sparse_block};
use crate::dense;
use crate::primes::pivots_label;
use ldu_core::pivots::{beats, sorted};
use ldu_core::{Context, Position, Result};
use ldu_crt::bounds;
use ldu_crt::checkpoint::{self, Key};
use ldu_crt::driver::{self, Image, Layout, Outcome, Task, Verdict};
use ldu_field::Field;
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Csr, GaussJordan, RowOrder, Scalars, SmallFractions};

/// Names the task in checkpoints.
const LABEL: u64 = 10;

/// The pivots, in any order.
pub fn pivots(mut matrix: Csr, context: &Context<'_>) -> Result<Vec<Position>> {
    // Redundant rows are cheap, and free columns are not.
    if matrix.nrows() < matrix.ncols() {
        return Ok(pivots(matrix.transposed(), context)?.into_iter().map(|(row, col)| (col, row)).collect());
    }
    if is_sparse_block(&matrix, context) {
        if context.prime().is_none() {
            matrix.remove_all_contents();
        }
        let dense = dense_cost(&matrix, 0, context);
        match sparse_pivots(&matrix, (dense / SPARSE_TERM / 2.0) as u64, context) {
            Ok(Some(pivots)) => {
                context.record("sparse Gauss–Jordan");
                return Ok(pivots);
            }
            Err(stop) if dense.is_infinite() || !context.may_retry_after(&stop) => {
                return Err(stop);
            }
            _ => {}
        }
    }
    matrix.with_dense(context, dense::pivots)
}

/// `None` if one elimination takes more than `limit` terms.
fn sparse_pivots(matrix: &Csr, limit: u64, context: &Context<'_>) -> Result<Option<Vec<Position>>> {
    let first_context = &reproducible(context);
    if let Some(words) = matrix.values().as_words().filter(|_| context.prime().is_none()) {
        // Exact arithmetic needs no proof.
        let fractions = SmallFractions::default();
        let values = words.iter().map(|&word| fractions.quotient(word, 1)).collect();
        if let Some((pivots, _)) = eliminate(matrix, &fractions, values, limit, first_context)? {
            return Ok(Some(pivots));
        }
    }
    for field in scalar_fields(context) {
        let Some((pivots, bytes)) = modulo(matrix, &field, limit, first_context)? else {
            break;
        };
        // No pivots come earlier than the leading diagonal, so only their number is in doubt.
        let is_diagonal = pivots.iter().copied().eq((0..pivots.len()).map(|k| (k, k)));
        if context.prime().is_some()
            || (is_diagonal && (pivots.len() == matrix.ncols() || rank(matrix, context)? == pivots.len()))
        {
            return Ok(Some(pivots));
        }
        // A minor that would make other pivots vanishes modulo all primes that agree, so it is 0
        // once their product exceeds its bound.
        let layout =
            Layout::new(&[], bounds::sparse_det_bits(matrix.shape(), matrix.nonzeros()), &scalar(context))?;
        if let Outcome::Done(_) =
            driver::run(&Agreement { matrix, pivots: &pivots, bytes, layout }, (), &scalar(context))?
        {
            return Ok(Some(pivots));
        }
    }
    Ok(None)
}

/// The pivots in Z-order, and the bytes that finding them took.
type Found = Option<(Vec<Position>, f64)>;

pub fn modulo(matrix: &Csr, field: &Field, limit: u64, context: &Context<'_>) -> Result<Found> {
    context.count_primes(1);
    eliminate(matrix, *field, matrix.residues(field.prime()), limit, context)
}

fn eliminate(
    matrix: &Csr,
    scalars: impl Scalars,
    values: Vec<u64>,
    limit: u64,
    context: &Context<'_>,
) -> Result<Found> {
    context.timed("sparse elimination", || {
        let mut elimination = GaussJordan::new(matrix, scalars, values, RowOrder::Natural, context)?;
        let finished = elimination.advance(limit, context)?;
        Ok(finished.then(|| (sorted(elimination.pivots().iter().copied()), elimination.bytes())))
    })
}

/// Accepts the primes that have these pivots.
struct Agreement<'a> {
    matrix: &'a Csr,
    pivots: &'a [Position],
    bytes: f64,
    layout: Layout,
}

impl Task for Agreement<'_> {
    type Workspace = ();

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        (self.bytes, 0.0)
    }

    fn key(&self) -> Key {
        checkpoint::key(&pivots_label(LABEL, self.pivots), self.matrix.shape(), self.matrix.nonzeros())
    }

    fn image(&self, field: &Field, (): &mut (), _: &mut Image<'_>, context: &Context<'_>) -> Result<Verdict> {
        Ok(match modulo(self.matrix, field, u64::MAX, context)? {
            Some((own, _)) if own == self.pivots => Verdict::Accepted,
            Some((own, _)) if beats(&own, self.pivots) => Verdict::Refutes,
            _ => Verdict::Unlucky,
        })
    }
}
