//! What lifting by several primes costs, and how many it takes.

use super::residual::carrying_bits;
use crate::lifting::block::{Block, Goal};
use crate::lifting::combinations::WEIGHT_BITS;
use crate::lifting::cost;
use crate::lifting::factored::{DenseImage, Factored};
use ldu_core::cost::mean_words;
use ldu_core::{Context, Cutoff};
use ldu_field::{Elimination, Mat};

/// The handicap of lifting by several primes, against lifting by one and against primes to the bound.
pub const MULTI_PRIME_HANDICAP: Cutoff = Cutoff::new("multi_prime_handicap", 1.0, f64::INFINITY);

/// Every kernel has the primes below 2²⁸, whose product has about 1.44·2²⁸ bits.
const MOST_CARRYING_BITS: f64 = (1 << 27) as f64;

/// The scalar work on each row of a prime's solver.
const INVERTED_ROW: f64 = 25_000.0;

/// A plan for a square block of pivots.
pub struct MultiPrime<'a> {
    pub(super) image: DenseImage<'a>,
    /// A bound on the block's determinant and cofactors.
    pub(super) minor_bits: f64,
    /// The bits of the product of the primes that carry the residual.
    pub(super) carrying_bits: f64,
    /// The best number of primes that find digits, if the solution is as long as its bound.
    pub(super) lifting_primes: usize,
    /// The cost of setting one of those up.
    pub(super) prime_cost: f64,
    pub(super) block: Block,
    /// The cost of passing its columns through one matrix.
    pub(super) pass_cost: f64,
    /// The whole cost, and roughly the peak bytes.
    pub cost: f64,
    pub bytes: f64,
}

impl<'a> MultiPrime<'a> {
    /// For `count` of the matrix's other columns, or with none for a divisor of the determinant. `None` where the
    /// method does not apply.
    pub fn new(image: DenseImage<'a>, minor_bits: f64, count: usize, context: &Context<'_>) -> Option<Self> {
        let (costs, order) = (context.costs(), image.rank());
        if context.prime().is_some()
            || image.field().prime() == 2
            || order == 0
            || order < image.matrix.nrows()
        {
            return None;
        }
        // The residual that a round leaves is about n·|A|, and may become the next right-hand side.
        let n = order as f64;
        let longest = image.entry_bits().max(WEIGHT_BITS.into()) as f64 + n.log2() + 1.0;
        let carrying_bits = carrying_bits(longest.max(image.column_bits() as f64), count);
        if carrying_bits > MOST_CARRYING_BITS {
            return None;
        }
        let (d, digits) =
            ((carrying_bits / costs.prime_bits).ceil(), costs.digits(mean_words(image.matrix.values())));
        let reduction = cost::packed_residues(costs, order, digits);
        let prime_cost = reduction
            + INVERTED_ROW * n
            + costs.image((order, order), order, 0.0)
            + cost::lifting_setup(costs, order, order, 0.0);
        let steps = (minor_bits / costs.prime_bits).max(1.0);
        // With k primes the cost is k·prime_cost + (1 + d/k)·passes, which is least at k = √(d·passes/prime_cost).
        // The block and the passes depend on k in turn, but little.
        let (mut k, mut block, mut cost) = (d, Block::EUCLID, 0.0);
        let pass = |k: f64, vectors| cost::residue_pass(costs, order, k + d, vectors);
        let digit = |k: f64, vectors| {
            (1.0 + d / k) * pass(k, vectors) + d * cost::extension(costs, n * vectors as f64)
        };
        for _ in 0..2 {
            let passes = steps
                * (block.length * pass(k, block.columns) + if count > 0 { pass(k, count) } else { 0.0 });
            k = (d * passes / prime_cost).sqrt().round().clamp(1.0, steps.ceil());
            (block, cost) = Block::cheapest(
                (minor_bits, order),
                Goal::for_sides(count).with_columns(),
                |vectors| digit(k, vectors) / costs.prime_bits,
                context,
            );
        }
        if count > 0 {
            // Primes to the bound and lifting by one rebuild the solution too, but somewhat faster.
            cost += steps * digit(k, count) + n * count as f64 * ldu_crt::Basis::integer_cost(steps, costs);
        }
        // The matrices of all primes, those on their way, the entries' digits and a copy, and the solution twice.
        let bytes = (k + d + 2.0 * digits + 2.0) * Mat::bytes(order + 16, order + 16)
            + (context.threads * super::primes::BATCH + 2) as f64 * 2.0 * Elimination::bytes(order, order)
            + n * count.max(1) as f64 * ((minor_bits + carrying_bits) / 2.0 + 64.0 * (steps / k + k + d));
        let cost = cost
            + (d + 2.0) * reduction
            + (k - 1.0) * prime_cost
            + cost::lifting_setup(costs, order, order, 0.0);
        Some(MultiPrime {
            image,
            minor_bits,
            carrying_bits,
            lifting_primes: k as usize,
            prime_cost,
            block,
            pass_cost: pass(k, block.columns),
            cost,
            bytes,
        })
    }
}
