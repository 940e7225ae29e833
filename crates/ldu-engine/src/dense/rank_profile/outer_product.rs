//! Many right-hand sides from two lifted solutions: one combination of the columns of A⁻¹·B, and one of its rows.
//!
//! A is the pivot columns, and B the other columns or the identity. `ldu_crt::pivot_modulus::quotients` has the rest
//! of the method, and its proof.

use super::output::Output;
use super::prove::{Bounds, with_true_pivots};
use crate::lifting::{Combination, DenseImage, LIFTING_HANDICAP, LiftingPlan, WEIGHT_BITS, weight};
use crate::multiply::dense_multiply;
use crate::primes::FirstImage;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values, bit_length};
use ldu_core::pivots::{self, all, inverted};
use ldu_core::{Context, Cutoff, PivotOrder, Quotients, Result};
use ldu_crt::pivot_modulus::{self, Projections};
use rug::Integer;

/// The handicap of the outer product, against lifting all right-hand sides or running primes to the bound.
pub const OUTER_PRODUCT_HANDICAP: Cutoff = Cutoff::handicap("outer_product_handicap");

type Plan<'a> = LiftingPlan<'a, DenseImage<'a>>;

/// Two random combinations of the columns of A⁻¹·B, over their least denominator.
pub struct Columns {
    order: PivotOrder,
    /// B, unless it is the identity.
    rhs: Option<DenseMatrix>,
    /// c and c′, as the two columns.
    row_weights: DenseMatrix,
    /// For each combination, a numerator for each pivot in `order`.
    pub lifted: Quotients,
    /// The part of their denominator that can serve as the modulus.
    modulus: Integer,
}

/// What became of the first lifting.
pub enum Attempt {
    /// The outer product should follow.
    Promising(Box<Columns>),
    /// The solution, or the part of its denominator that could be the modulus, is too short for that.
    Short(Combination),
    /// The pivots are wrong, or lifting cannot run.
    Failed,
}

/// The cost of the outer product for `count` right-hand sides, if it is less than that of primes to the bound. Each
/// prime costs `extra` besides its elimination.
pub fn outer_product_cost(plan: &Plan<'_>, count: usize, extra: f64, context: &Context<'_>) -> Option<f64> {
    let handicap = OUTER_PRODUCT_HANDICAP.of(context);
    let cost = handicap
        * (plan.exact_cost(2, plan.minor_bits) + rest_cost(plan, count, extra, plan.minor_bits, context));
    let may_lift = context.prime().is_none() && plan.rank() > 0 && LIFTING_HANDICAP.of(context).is_finite();
    (may_lift && (handicap == 0.0 || count > 2 && cost < plan.cost_of_primes(plan.minor_bits, extra)))
        .then_some(cost)
}

/// The cost after the first lifting, for numerators of these bits: an elimination, the second lifting, and the lines.
/// `NUMERATOR_WORD` is the work on each word of the lifted numerators: lowest terms, and a common denominator.
fn rest_cost(plan: &Plan<'_>, count: usize, extra: f64, bits: f64, context: &Context<'_>) -> f64 {
    const NUMERATOR_WORD: f64 = 5000.0;
    let (sizes, image) = ([bits, plan.entry_bits() as f64], plan.prime_cost() + extra);
    plan.prime_cost()
        + plan.exact_cost(1, bits)
        + NUMERATOR_WORD * plan.rank() as f64 * bits / 64.0
        + pivot_modulus::outer_product_cost((count, plan.rank()), sizes, image, context)
}

/// Lifts the combinations of the `free` columns, which must be all those without a pivot, or else of the identity.
pub fn project(
    (matrix, first, plan): (&DenseMatrix, &FirstImage, &Plan<'_>),
    free: Option<&[usize]>,
    extra: f64,
    context: &Context<'_>,
) -> Result<Attempt> {
    if !context.everywhere(context.require(3.0 * matrix.values().bytes() as f64).is_ok()) {
        return Ok(Attempt::Failed);
    }
    let (count, rank) = (free.map_or(matrix.nrows(), <[usize]>::len), first.rank());
    let (rhs, weights) =
        (free.map(|free| matrix.select(&all(matrix.nrows()), free)), random_weights(count, 1));
    let combined = rhs
        .as_ref()
        .map_or_else(|| Ok(weights.clone()), |rhs| dense_multiply(rhs, &weights, &unseen(context)))?;
    let Some(mut lifted) = plan.solve_exactly(&combined)? else { return Ok(Attempt::Failed) };
    lifted.cancel_common_factor(context)?;

    let order =
        PivotOrder::new(&pivots::sorted(first.elimination.pivots()), (matrix.nrows(), matrix.ncols()));
    let (places, cols) = (inverted(&order.cols), first.elimination.col_order());
    lifted.numerators =
        lifted.numerators.scattered(2 * rank, |index| index / rank * rank + places[cols[index % rank]]);

    let (row_weights, bits) = (random_weights(rank, 2), lifted.numerators.max_bits());
    let corner = |row, col| combine(lifted.numerators.iter().skip(col * rank), &row_weights, row);
    let minor = corner(0, 0) * corner(1, 1) - corner(0, 1) * corner(1, 0);
    let modulus = pivot_modulus::rank_one_part(&lifted.denominator, minor, context);
    let gains = 3 * bit_length(&modulus) > 2 * bits
        && rest_cost(plan, count, extra, bits as f64, context) < plan.cost_of_primes(bits as f64, extra);
    if !gains && OUTER_PRODUCT_HANDICAP.of(context) > 0.0 {
        // A guess is taken to have weights for the rows too.
        let (denominator, numerator_bits) = (lifted.denominator, bits + u64::from(WEIGHT_BITS));
        return Ok(Attempt::Short(Combination::new(denominator, numerator_bits, true)));
    }
    Ok(Attempt::Promising(Box::new(Columns { order, rhs, row_weights, lifted, modulus })))
}

/// `Output::Echelon`, or for the identity `Output::PivotInverse`, over `wanted` or any denominator. `None` if a guess
/// fails or memory is short.
///
/// Only the rank and the independence of the pivots' columns are proved, and not that they are the earliest.
pub fn outer_product(
    matrix: &DenseMatrix,
    first: FirstImage,
    columns: Columns,
    wanted: Option<&Integer>,
    context: &Context<'_>,
) -> Result<Option<(PivotOrder, Quotients)>> {
    let (order, by_columns, entry_bits) =
        (columns.order.clone(), columns.rhs.is_some(), matrix.values().max_bits());
    let output = if by_columns { Output::Echelon } else { Output::PivotInverse };
    let beside_first = context.holding(ldu_field::Elimination::bytes(matrix.nrows(), matrix.ncols()));
    let found = projections(matrix, columns, &beside_first).and_then(|mut projections| {
        with_true_pivots(matrix, first, (output, Bounds::Hadamard), context, |mut supply| {
            // A second call has other pivots than the projections.
            let Some(projections) = projections.take() else { return Ok(None) };
            // Beyond this, the tables would cost more than Chinese remaindering alone.
            let most_bits = (projections.bits / 2 + entry_bits + 4 * u64::from(context.prime_bits())) as f64;
            pivot_modulus::quotients(
                projections,
                (by_columns, entry_bits),
                (wanted, most_bits),
                &mut supply,
                context,
            )
        })
    });
    match found {
        Err(stop) if context.may_retry_after(&stop) => Ok(None),
        found => Ok(found?.map(|quotients| (order, quotients))),
    }
}

/// Lifts a combination of the rows, and brings all to one denominator.
fn projections(
    matrix: &DenseMatrix,
    Columns { order, rhs, row_weights, lifted, modulus }: Columns,
    context: &Context<'_>,
) -> Result<Option<Projections>> {
    /// The longest entry of a combination is longer than that of Y by about `WEIGHT_BITS`, less these.
    const SLACK: u64 = 4;
    let rank = order.rank;
    let context = &context.reserving(2.0 * matrix.values().bytes() as f64)?;
    let block = matrix.select(&order.rows[..rank], &order.cols[..rank]).transposed();
    // This is the prime that found the pivots, so they are on the diagonal.
    let first = FirstImage::new(&block, context)?;
    let combination = row_weights.select(&all(rank), &[0]);
    let Some(mut row) = LiftingPlan::new(&block, &first, context).solve_exactly(&combination)? else {
        return Ok(None);
    };
    if let Some(rhs) = rhs {
        let left = DenseMatrix::new(
            1,
            rhs.nrows(),
            row.numerators.scattered(rhs.nrows(), |place| order.rows[place]),
        );
        row.numerators = dense_multiply(&left, &rhs, &unseen(context))?.into_values();
    }
    row.cancel_common_factor(context)?;

    let denominator = Integer::from(lifted.denominator.lcm_ref(&row.denominator));
    let over_common = |Quotients { numerators, denominator: own }, len| -> Values {
        let factor = Integer::from(denominator.div_exact_ref(&own));
        numerators.into_entries().take(len).map(|entry| Integer::from(entry) * &factor).collect()
    };
    let (column, row) = (over_common(lifted, rank), over_common(row, usize::MAX));
    let corner = combine(column.iter(), &row_weights, 0);
    let bits = (column.max_bits().max(row.max_bits()) + SLACK).saturating_sub(WEIGHT_BITS.into());
    Ok(Some(Projections { denominator, column, row, corner, modulus, bits }))
}

/// The sum of the first `values`, each times its weight in this column.
fn combine<'a>(values: impl Iterator<Item = Entry<'a>>, weights: &DenseMatrix, col: usize) -> Integer {
    let terms = values.zip(0..weights.nrows()).map(|(value, row)| value.times(&weights.get(row, col)));
    terms.map(Integer::from).sum()
}

/// Two columns of weights.
fn random_weights(rows: usize, seed: u64) -> DenseMatrix {
    let mut random = fastrand::Rng::with_seed(seed);
    DenseMatrix::from_fn(rows, 2, |_, _| Entry::from(weight(&mut random)))
}

/// For a small product, which is not dealt out, saved or named as a method.
fn unseen<'a>(context: &Context<'a>) -> Context<'a> {
    Context { cluster: None, checkpoint: None, stats: None, progress: None, ..*context }
}
