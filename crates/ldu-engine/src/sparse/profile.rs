//! The rank profile matrix of a sparse matrix: each row's first column after the rows above it.

use super::contexts::{reproducible, scalar, scalar_fields};
use super::rank::rank;
use super::suitability::{dense_cost, is_sparse_block};
use crate::{dense, modular};
use ldu_core::pivots::{beats, sorted};
use ldu_core::{Context, Cutoff, Position, Result, Ring};
use ldu_crt::bounds;
use ldu_crt::driver::{self, Image, Layout, Outcome, Task, Verdict};
use ldu_field::Field;
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{
    Blocks, Csr, Division, GaussJordan, Rationals, RowOrder, Scalars, SmallFractions, are_matched_pivots,
    pivots_by_exchange,
};

/// The handicap of exchanging rows, against Gauss–Jordan.
pub const EXCHANGE_HANDICAP: Cutoff = Cutoff::handicap("exchange_handicap");

/// The pivots, in any order. Those of connected blocks do not depend on each other.
pub fn pivots(matrix: &Csr, context: &Context<'_>) -> Result<Vec<Position>> {
    let mut all = Vec::new();
    for (block, [rows, cols]) in context.timed("ordering", || Blocks::connected(matrix)).iter() {
        let found = block_pivots(block, &context.holding(matrix.bytes()))?;
        all.extend(found.into_iter().map(|(row, col)| (rows[row] as usize, cols[col] as usize)));
    }
    context.record("sparse blocks");
    Ok(all)
}

fn block_pivots(mut matrix: Csr, context: &Context<'_>) -> Result<Vec<Position>> {
    if matrix.nrows().min(matrix.ncols()) == 1 && !matches!(context.ring, Ring::General(_)) {
        return Ok(vec![(0, 0)]);
    }
    // Redundant rows are cheap, and free columns are not.
    if matrix.nrows() < matrix.ncols() {
        let found = block_pivots(matrix.transposed(), context)?;
        return Ok(found.into_iter().map(|(row, col)| (col, row)).collect());
    }
    if is_sparse_block(&matrix, context) {
        if context.ring == Ring::Integers {
            matrix.remove_all_contents();
        }
        let dense = dense_cost(&matrix, 0, context);
        match sparse_pivots(&matrix, (dense / SPARSE_TERM / 2.0) as u64, context) {
            Ok(Some(pivots)) => return Ok(pivots),
            Err(stop) if dense.is_infinite() || !context.may_retry_after(&stop) => {
                return Err(stop);
            }
            _ => {}
        }
    }
    match context.ring {
        Ring::General(_) | Ring::WordPrime(2) => {
            modular::pivots(&matrix.to_storage(), &context.holding(3.0 * matrix.bytes()))
        }
        _ => matrix.with_dense(context, dense::pivots),
    }
}

/// `None` if one elimination takes more than `limit` terms.
fn sparse_pivots(matrix: &Csr, limit: u64, context: &Context<'_>) -> Result<Option<Vec<Position>>> {
    if let Ring::General(prime) = context.ring {
        let found = context.timed("exact steps", || pivots_by_exchange(matrix, prime, limit / 8, context))?;
        return Ok(found.map(|found| found.0).inspect(|_| context.record("exchange of rows")));
    }
    let first_context = &reproducible(context);
    // Exact arithmetic needs no proof.
    let fractions = &SmallFractions::default();
    if let Some(values) = fractions.of(matrix).filter(|_| context.prime().is_none())
        && let Some((pivots, _)) = eliminate(matrix, (fractions, values), &Rationals, limit, first_context)?
    {
        return Ok(Some(pivots));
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
        let bits = bounds::sparse_det_bits(matrix.shape(), matrix.nonzeros());
        // The primes would take at least these.
        let terms = matrix.values().len() as f64 * bits / f64::from(context.prime_bits());
        if context.timed("ordering", || {
            are_matched_pivots(matrix.pattern(), matrix.ncols(), &pivots, terms as u64, context)
        })? {
            context.record("matchings");
            return Ok(Some(pivots));
        }
        // Fractions that outgrow a word may still be far shorter than the minors.
        let exchange = || {
            pivots_by_exchange(
                matrix,
                &Rationals,
                (terms / 4.0 / EXCHANGE_HANDICAP.of(context)) as u64,
                context,
            )
        };
        match context.timed("exact steps", exchange) {
            Ok(Some((pivots, _))) => {
                context.record("exchange of rows");
                return Ok(Some(pivots));
            }
            Err(stop) if !context.may_retry_after(&stop) => return Err(stop),
            _ => {}
        }
        // A minor that would make other pivots vanishes modulo all primes that agree, so it is 0
        // once their product exceeds its bound.
        let layout = Layout::new(&[], bits, &scalar(context))?;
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
    eliminate(matrix, (*field, matrix.residues(field.prime())), field, limit, context)
}

/// Gauss–Jordan and the exchange of rows take turns, with a limit that grows fourfold.
fn eliminate(
    matrix: &Csr,
    (scalars, values): (impl Scalars, Vec<u64>),
    numbers: &impl Division,
    limit: u64,
    context: &Context<'_>,
) -> Result<Found> {
    /// The first limit, in terms for each entry. It lets the exchange finish a star.
    const FIRST_LIMIT: f64 = 4.0;
    /// After that, the exchange gets one term for this many of Gauss–Jordan, as its terms are in trees.
    const EXCHANGE_TERM: f64 = 64.0;
    let (first, handicap) = (FIRST_LIMIT * values.len() as f64, EXCHANGE_HANDICAP.of(context));
    context.timed("sparse elimination", || {
        let mut elimination = GaussJordan::new(matrix, scalars, values, RowOrder::Natural, context)?;
        let (mut turn, mut tried) = (first, 0);
        loop {
            if handicap > 0.0 && elimination.advance(limit.min(turn as u64), context)? {
                context.record("sparse Gauss–Jordan");
                return Ok(Some((sorted(elimination.pivots().iter().copied()), elimination.bytes())));
            }
            if scalars.overflowed() {
                return Ok(None);
            }
            let terms = (first.max(turn / EXCHANGE_TERM) / handicap) as u64;
            if std::mem::replace(&mut tried, terms) < terms
                && let Some((pivots, bytes)) =
                    pivots_by_exchange(matrix, numbers, terms, &context.holding(elimination.bytes()))?
            {
                context.record("exchange of rows");
                return Ok(Some((sorted(pivots.into_iter()), bytes + elimination.bytes())));
            }
            if turn >= limit as f64 {
                return Ok(None);
            }
            turn *= 4.0;
        }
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

    fn image(&self, field: &Field, (): &mut (), _: &mut Image<'_>, context: &Context<'_>) -> Result<Verdict> {
        Ok(match modulo(self.matrix, field, u64::MAX, context)? {
            Some((own, _)) if own == self.pivots => Verdict::Accepted,
            Some((own, _)) if beats(&own, self.pivots) => Verdict::Refutes,
            _ => Verdict::Unlucky,
        })
    }
}
