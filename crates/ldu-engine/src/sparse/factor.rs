//! The factorization of a sparse matrix, in which zeros cost neither time nor memory.
//!
//! The proof is that of the dense method: a prime counts only if the pivots are nonzero, nothing is
//! left after them, and L and U are triangular in the original indices. The first prime's are, as the
//! pivots are its own, and the others must keep to its pattern. So must an exact elimination, which is tried
//! before them while its fractions fit a word.

use super::contexts::reproducible;
use super::profile;
use super::suitability::{compacted, dense_cost, is_sparse_block};
use crate::dense::Output;
use crate::fractions::prove_factors;
use crate::primes::pivots_label;
use crate::results::{FactorIndex, ProvedFactors};
use ldu_core::matrix::{Arithmetic, Entry, SparseMatrix, Storage, Values};
use ldu_core::pivots::{beats, sorted};
use ldu_core::{Context, Cutoff, PivotOrder, Position, Result, Ring, integer_bytes};
use ldu_crt::bounds;
use ldu_crt::checkpoint::{self, Checkpoint, Key};
use ldu_crt::driver::{Image, Layout, Part, Supply, Task, Verdict, settled};
use ldu_field::{Field, Kernel};
use ldu_sparse::Lists;
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Compacted, Csr, Markowitz, NONE, OrderedLu, SmallFractions};

/// Infinity forbids the exact elimination.
pub const EXACT_FACTORS_HANDICAP: Cutoff = Cutoff::handicap("exact_factors_handicap");

/// Names the task in checkpoints.
const LABEL: u64 = 11;
/// The bytes for each row and column: its place in an order, in the inverse, and in their copies.
const BYTES_PER_LINE: f64 = 64.0;
/// The bytes for each pivot: its two lines, its bound, its part and perhaps its segment.
const BYTES_PER_PIVOT: f64 = 300.0;

/// `None` for a matrix that the dense method should have.
pub fn factor(matrix: &Storage, context: &Context<'_>) -> Result<Option<(FactorIndex, ProvedFactors)>> {
    let ((rows, cols), Some(part)) = (matrix.shape(), compacted(matrix, context)?) else {
        return Ok(None);
    };
    let lines_bytes = BYTES_PER_LINE * (rows as f64 + cols as f64);
    context.require(lines_bytes)?;
    let context = &context.holding(lines_bytes + 3.0 * part.matrix.bytes());
    if rows.max(cols) >= NONE as usize
        || (part.matrix.shape() == (rows, cols) && !is_sparse_block(&part.matrix, context))
    {
        return Ok(None);
    }
    // The sparse elimination may cost a quarter of a dense one. That would include the empty lines, and so be
    // `whole` times as large as the occupied part.
    let whole =
        rows as f64 * cols as f64 / (part.matrix.nrows() as f64 * part.matrix.ncols() as f64).max(1.0);
    let limit = (whole * dense_cost(&part.matrix, 0, context) / SPARSE_TERM / 4.0) as u64;
    if let Ring::General(_) = context.ring {
        return modulo_long_prime(matrix, &part, limit, context);
    }
    // All but finitely many primes are lucky.
    for prime in ldu_crt::primes(context.first_primes, context.prime_bits()) {
        let field = context.field(context.prime().unwrap_or(prime));
        let Some(pivots) = pivots_modulo(&part, &field, limit, &reproducible(context))? else {
            break;
        };
        // Under a modulus `part` holds residues, but `permuted` copies the long entries, and for a while twice.
        let unreduced = context.prime().map_or(0.0, |_| matrix.long_bytes() as f64);
        let context = &context.holding(BYTES_PER_PIVOT * pivots.len() as f64 + unreduced);
        context.require(part.matrix.bytes() * 4.0 + unreduced)?;
        let order = PivotOrder::new(&pivots, (rows, cols));
        let permuted = permuted(matrix, &order);
        let dense_task = || {
            checkpoint::key(&pivots_label(Output::Factors as u64, &pivots), (rows, cols), permuted.nonzeros())
        };
        let dense_pieces =
            Checkpoint::of(context).map(|checkpoint| checkpoint.list(&dense_task())).transpose()?;
        if !context.everywhere(dense_pieces.is_none_or(|pieces| pieces.is_empty())) {
            break;
        }
        let Some(first) = eliminate(&permuted, order.rank, &field, limit, context)? else {
            break;
        };
        let lines = lines_of(&first);
        if let Some(values) = exact_factors(&permuted, &lines, &context.holding(first.peak_bytes()))? {
            return Ok(Some((FactorIndex::sparse(order, &lines), ProvedFactors::Integers(values))));
        }
        let bits = match context.prime() {
            Some(_) => vec![0.0; order.rank + 1],
            None => bounds::sparse_step_bits((rows, cols), permuted.nonzeros(), order.rank),
        };
        let parts: Vec<Part> = (0..order.rank)
            .map(|k| Part { len: lines[2 * k].len() + lines[2 * k + 1].len(), bits: bits[k] })
            .collect();
        let (layout, bytes) = (Layout::new(&parts, bits[order.rank], context)?, first.peak_bytes());
        let index = FactorIndex::sparse(order, &lines);
        let context = &context.holding(8.0 * lines.items().len() as f64);
        let task = Plan { part: &part, permuted, order: &index.order, lines, layout, bytes };
        let entry_bits = Some(matrix.max_bits());
        if let Ok(factors) =
            settled(prove_factors(Supply::new(&task, Some(first)), &index, entry_bits, context))?
        {
            context.record("sparse LU");
            return Ok(Some((index, factors)));
        }
    }
    Ok(None)
}

/// The factors from recorded steps, each of which holds a line over its pivot. `None` after `limit` terms.
fn modulo_long_prime(
    matrix: &Storage,
    part: &Compacted,
    limit: u64,
    context: &Context<'_>,
) -> Result<Option<(FactorIndex, ProvedFactors)>> {
    let pivots = profile::pivots(&part.matrix, context)?
        .into_iter()
        .map(|(row, col)| (part.rows[row], part.cols[col]));
    let order = PivotOrder::new(&sorted(pivots), matrix.shape());
    let context =
        &context.reserving(BYTES_PER_PIVOT * order.rank as f64 + 3.0 * matrix.long_bytes() as f64)?;
    let mut elimination = Markowitz::exact(&permuted(matrix, &order), [true; 2], context)?;
    if !context.timed("exact steps", || elimination.take_diagonal(order.rank, limit, context))? {
        return Ok(None);
    }
    let exact = elimination.finish();
    let (budget, mut steps) = (
        context.holding(exact.bytes()).budget(),
        exact.steps.each_ref().map(|steps| steps.iter().peekable()),
    );
    let (mut lines, mut values, mut minor) = (Lists::default(), Values::default(), Entry::from(1));
    for (k, pivot) in exact.pivots.iter().enumerate() {
        minor = context.ring.reduced(minor.times(&pivot.2));
        for (axis, diagonal) in [(1, Some((k, Entry::from(1)))), (0, None)] {
            let step = steps[axis].next_if(|step| step.0 == k);
            let mut terms = Vec::from_iter(step.into_iter().flat_map(|step| step.1).chain(diagonal));
            terms.sort_unstable_by_key(|term| term.0);
            lines.push(terms.iter().map(|term| term.0 as u32));
            terms.into_iter().for_each(|term| values.push(context.ring.reduced(term.1.times(&minor))));
        }
        budget.require(2.0 * values.bytes() as f64).and(context.check())?;
    }
    context.record("exact steps");
    Ok(Some((FactorIndex::sparse(order, &lines), ProvedFactors::Integers(values))))
}

/// The places of each pivot's row of U, and then of its column of L.
fn lines_of<S>(lu: &OrderedLu<S>) -> Lists<u32> {
    let mut lines = Lists::default();
    for k in 0..lu.pivots.len() {
        lines.push([k as u32].into_iter().chain(lu.upper[k].iter().map(|term| term.col)));
        lines.push(lu.lower[k].iter().map(|term| term.col));
    }
    lines
}

/// The integers on these `lines`, if an elimination in small fractions has just those.
fn exact_factors(permuted: &Csr, lines: &Lists<u32>, context: &Context<'_>) -> Result<Option<Values>> {
    let (fractions, rank) = (&SmallFractions::default(), lines.len() / 2);
    // A checkpoint may already hold primes.
    let is_allowed = context.prime().is_none()
        && context.checkpoint.is_none()
        && EXACT_FACTORS_HANDICAP.of(context).is_finite();
    let Some(words) = fractions.of(permuted).filter(|_| is_allowed) else { return Ok(None) };
    let eliminate = || OrderedLu::new(permuted, rank, (fractions, &words), u64::MAX, context);
    let Some(lu) =
        context.timed("exact steps", eliminate)?.filter(|lu| lu.is_complete && lines_of(lu) == *lines)
    else {
        return Ok(None);
    };
    // Times dₖ₋₁, the entries of the Schur complement are minors. U's row was divided by dₖ/dₖ₋₁.
    let times = |minor: &Entry<'static>, fraction: u64| {
        let (numerator, denominator) = SmallFractions::parts(fraction);
        minor.clone().div_exact(&denominator.into()).times(&numerator.into())
    };
    let (mut values, mut before, budget) =
        (Values::default(), Entry::from(1), context.holding(lu.peak_bytes()).budget());
    for k in 0..rank {
        let (minor, count) = (times(&before, lu.pivots[k]), lines[2 * k].len() + lines[2 * k + 1].len());
        budget.require(1.5 * values.bytes() as f64 + count as f64 * integer_bytes(minor.bits() + 62))?;
        context.check()?;
        values.push(minor.clone());
        lu.upper[k].iter().for_each(|term| values.push(times(&minor, term.value)));
        lu.lower[k].iter().for_each(|term| values.push(times(&before, term.value)));
        before = minor;
    }
    context.record("exact steps");
    Ok(Some(values))
}

/// The rank profile matrix modulo a prime, in Z-order, unless it takes more than `limit` terms.
fn pivots_modulo(
    part: &Compacted,
    field: &Field,
    limit: u64,
    context: &Context<'_>,
) -> Result<Option<Vec<Position>>> {
    let transposed = (part.matrix.nrows() < part.matrix.ncols()).then(|| part.matrix.transposed());
    let found = profile::modulo(transposed.as_ref().unwrap_or(&part.matrix), field, limit, context)?;
    let original = |(a, b): Position| {
        if transposed.is_some() { (part.rows[b], part.cols[a]) } else { (part.rows[a], part.cols[b]) }
    };
    Ok(found.map(|(pivots, _)| sorted(pivots.into_iter().map(original))))
}

/// The matrix with its pivots on the diagonal, and each row ascending.
fn permuted(matrix: &Storage, order: &PivotOrder) -> Csr {
    let [rows, cols] = [&order.rows, &order.cols].map(|lines| ldu_core::pivots::inverted(lines));
    let entries = matrix.nonzeros().map(|(row, col, value)| (rows[row], cols[col], value));
    let sorted = SparseMatrix::from_entries(rows.len(), cols.len(), entries);
    let pattern = Lists::grouped(rows.len(), sorted.positions().iter().map(|&(row, col)| (row, col as u32)));
    Csr::new(pattern, cols.len(), sorted.values().clone())
}

fn eliminate(
    permuted: &Csr,
    rank: usize,
    field: &Field,
    limit: u64,
    context: &Context<'_>,
) -> Result<Option<OrderedLu<Field>>> {
    context.count_primes(1);
    let (field, residues) = (Field::new(field.prime(), Kernel::Portable), permuted.residues(field.prime()));
    context.timed("sparse elimination", || OrderedLu::new(permuted, rank, (field, &residues), limit, context))
}

struct Plan<'a> {
    part: &'a Compacted,
    permuted: Csr,
    order: &'a PivotOrder,
    /// The places of each pivot's row of U and then its column of L, as the first prime found them.
    lines: Lists<u32>,
    layout: Layout,
    bytes: f64,
}

impl Task for Plan<'_> {
    /// The first prime's elimination, until its turn comes.
    type Workspace = Option<OrderedLu<Field>>;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        (self.bytes, 0.0)
    }

    fn key(&self) -> Option<Key> {
        let mut label = pivots_label(LABEL, &self.order.pivots());
        label.extend(self.lines.iter().flat_map(|line| line.iter().copied().chain([NONE]).map(u64::from)));
        Some(checkpoint::key(&label, self.permuted.shape(), self.permuted.nonzeros()))
    }

    fn image(
        &self,
        field: &Field,
        first: &mut Self::Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        let PivotOrder { rank, rows, cols } = self.order;
        let own = match first.take().filter(|first| first.field.prime() == field.prime()) {
            Some(first) => first,
            None => eliminate(&self.permuted, *rank, field, u64::MAX, &context.quiet())?
                .expect("there is no limit"),
        };
        if !own.is_complete {
            let pivots = pivots_modulo(self.part, field, u64::MAX, context)?.expect("there is no limit");
            return Ok(if beats(&pivots, &self.order.pivots()) {
                Verdict::Refutes
            } else {
                Verdict::Unlucky
            });
        }
        // `before` is dₖ₋₁ in Montgomery form. Times it, the entries of the Schur complement are minors.
        let field = own.field;
        let (mut before, mut scattered) = (field.one(), vec![0; rows.len().max(cols.len())]);
        for k in 0..*rank {
            let (upper, lower, mut target) =
                (&own.upper[k], &own.lower[k], image.part(k).into_iter().flatten());
            let minor = field.mul(field.to_montgomery(own.pivots[k]), before);
            scattered[k] = 1;
            for (terms, places, factor) in
                [(upper, &self.lines[2 * k], minor), (lower, &self.lines[2 * k + 1], before)]
            {
                terms.iter().for_each(|term| scattered[term.col as usize] = term.value);
                for &place in places {
                    let value = std::mem::take(&mut scattered[place as usize]);
                    target.next().into_iter().for_each(|target| *target = field.mul(value, factor));
                }
                // An entry that the first prime divides is missing from the pattern.
                if terms.iter().any(|term| scattered[term.col as usize] != 0) {
                    return Ok(Verdict::Refutes);
                }
            }
            before = minor;
        }
        Ok(Verdict::Accepted)
    }
}
