//! The characteristic polynomial, modulo primes up to a bound on its coefficients.

use super::lengths::Lengths;
use super::moments::by_moments;
use crate::multiply::dense_multiply;
use crate::primes::Workspace;
use ldu_core::Cutoff;
use ldu_core::cost::ELIMINATED_ROW;
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, Result, integer_bytes};
use ldu_crt::driver::{self, Image, Layout, Part, Task, Verdict};
use ldu_crt::{Reducer, bounds};
use ldu_field::{Field, Krylov, Mat};

/// The handicap of finding a Krylov sequence over the integers, once for all primes.
pub const SEQUENCE_HANDICAP: Cutoff = Cutoff::new("sequence_handicap", 1.0, 0.0);
/// The number of start vectors, below `NARROW_BELOW` and from it on. More vectors shorten the entries of the
/// sequence, and make the final determinant of polynomials cost more. To measure again:
/// `ldu-bench charpoly dense:200:200:8`.
const WIDTHS: [usize; 2] = [4, 8];
/// Below this order the first width is used.
const NARROW_BELOW: usize = 200;

struct Charpoly<'a> {
    matrix: Reducer<'a>,
    /// The first Krylov sequence, if it was found once over the integers for all primes.
    sequence: Option<Reducer<'a>>,
    order: usize,
    width: usize,
    layout: Layout,
}

/// The coefficients of det(x·I − A), from the constant term up, where A has at most this `rank`.
pub fn by_primes(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> Result<Values> {
    let order = matrix.nrows();
    let width = WIDTHS[usize::from(order >= NARROW_BELOW)].min(order).max(1);
    let bits = if context.prime().is_some() {
        0.0
    } else {
        let bound = || bounds::sharpened_charpoly_bits(matrix, bounds::charpoly_bits(matrix, rank), context);
        context.timed("bounds", bound)?
    };
    let layout = Layout::new(&[Part { len: order + 1, bits }], 0.0, context)?;
    let lengths = Lengths::new(matrix, bits);
    if context.prime().is_none() && order > 0 {
        match by_moments(matrix, (&layout, lengths), cost(order, width, lengths, context), context) {
            Ok(Some(found)) => return Ok(found),
            Err(stop) if !context.may_retry_after(&stop) => return Err(stop),
            _ => {}
        }
    }
    let shared = context.timed("sequence", || shared_sequence(matrix, width, lengths, context))?;
    let context = &context.holding(shared.as_ref().map_or(0.0, |shared| shared.values().bytes() as f64));
    let reducer = |matrix| context.timed("reduction", || Reducer::new(matrix, context));
    let task = Charpoly {
        matrix: reducer(matrix)?,
        sequence: shared.as_ref().map(reducer).transpose()?,
        order,
        width,
        layout,
    };
    let residues = driver::residues(&task, Default::default(), context)?;
    context.record(if shared.is_some() { "shared Krylov sequence" } else { "Krylov sequences" });
    residues.into_values(context)
}

/// The cost of a sequence, its elimination and a determinant of polynomials, summed over this process's primes.
fn cost(order: usize, width: usize, lengths: Lengths, context: &Context<'_>) -> f64 {
    let (n, costs) = (order as f64, context.costs());
    let products = shared_products(order, width, lengths, context).min(n) + 0.45 * n + 6.0 * width as f64;
    let prime = costs.products(products * n * n) + 2.0 * ELIMINATED_ROW * n;
    prime * lengths.coefficients / costs.prime_bits / context.place().1 as f64
}

/// What a shared sequence costs, in products for each entry and prime. At order n, a prime's own costs n.
///
/// It is (d + 8)·(1 + (n + 100)/p), with d digits to an entry and p primes. The first part reduces the entry, and the
/// second is this prime's share of computing it once.
fn shared_products(order: usize, width: usize, lengths: Lengths, context: &Context<'_>) -> f64 {
    let [primes, digits] = [lengths.coefficients, lengths.likely_power() / (2 * width) as f64]
        .map(|bits| bits / f64::from(context.prime_bits()));
    (digits + 8.0) * (1.0 + (order as f64 + 100.0) / primes)
}

/// The vectors V, A·V, A²·V, … as rows, if reducing them costs each prime less than computing them.
fn shared_sequence(
    matrix: &DenseMatrix,
    width: usize,
    lengths: Lengths,
    context: &Context<'_>,
) -> Result<Option<DenseMatrix>> {
    /// Random vectors this short are almost surely as good as any.
    const LARGEST: i64 = 1 << 7;
    let (order, prime_bits) = (matrix.nrows(), f64::from(context.prime_bits()));
    let rows = Krylov::rows_for(order, width);
    // The sequence has n/w products, and the mean entry has half the bits of the last.
    let mean_bits = lengths.power / (2 * width) as f64;
    let bytes =
        (rows * order) as f64 * (integer_bytes(mean_bits as u64) + 16.0 * (1.0 + mean_bits / prime_bits));
    if context.prime().is_some()
        || order == 0
        || shared_products(order, width, lengths, context) * SEQUENCE_HANDICAP.of(context) > order as f64
        || !context.everywhere(
            context.require(2.0 * bytes + context.threads as f64 * Krylov::bytes(order, width)).is_ok(),
        )
    {
        return Ok(None);
    }
    let mut random = fastrand::Rng::with_seed(1);
    let start = DenseMatrix::from_fn(order, width, |_, _| random.i64(-LARGEST..=LARGEST));
    exact_sequence(matrix, start, rows, context).map(Some)
}

/// The first `rows` vectors of V, A·V, A²·V, … as rows. V is `start`, whose width must divide `rows`.
pub fn exact_sequence(
    matrix: &DenseMatrix,
    start: DenseMatrix,
    rows: usize,
    context: &Context<'_>,
) -> Result<DenseMatrix> {
    let (width, mut blocks, quiet) = (start.ncols(), vec![start], context.quiet());
    while blocks.len() * width < rows {
        context.report("sequence", blocks.len() * width, rows);
        blocks.push(dense_multiply(matrix, &blocks[blocks.len() - 1], &quiet)?);
    }
    let values = Values::concat(blocks.into_iter().map(|block| block.transposed().into_values()).collect());
    Ok(DenseMatrix::new(rows, matrix.nrows(), values))
}

impl Task for Charpoly<'_> {
    type Workspace = Workspace;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        let (batch, shared) =
            self.sequence.as_ref().map_or((0.0, 0.0), |sequence| (sequence.batch_bytes(), sequence.bytes()));
        (Krylov::bytes(self.order, self.width) + batch, self.matrix.bytes() + shared)
    }

    fn batch(&self, primes: usize) -> usize {
        self.sequence.as_ref().map_or(1, |sequence| sequence.batch_for(primes))
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut Workspace, context: &Context<'_>) {
        if let Some(sequence) = &self.sequence {
            workspace.reduce_ahead(sequence, fields, context);
        }
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        if let Some(sequence) = &self.sequence {
            workspace.reduce(sequence, field, context);
        }
        let matrix = || {
            let mut matrix = Mat::default();
            self.matrix.reduce(field, &mut matrix);
            matrix
        };
        let (mut krylov, sizes) = (Krylov { sequence: &mut workspace.elimination }, (self.order, self.width));
        let coefficients = context.timed("elimination", || {
            krylov.charpoly((field, &context.exec()), sizes, self.sequence.is_some(), matrix)
        });
        if let Some(residues) = image.part(0) {
            residues
                .iter_mut()
                .zip(coefficients)
                .for_each(|(residue, montgomery)| *residue = field.to_plain(montgomery));
        }
        context.count_primes(1);
        Ok(Verdict::Accepted)
    }
}
