//! How many columns the first phase lifts together, and how it finds their denominator.

use super::cost::scaling_step;
use crate::fractions::lattice::{ORDERS, ROUND_BITS};
use ldu_core::{Context, Cutoff};
use std::ops::RangeInclusive;

/// The handicap of finding a denominator from several combinations by lattice reduction.
pub const LATTICE_HANDICAP: Cutoff = Cutoff::new("lattice_handicap", 1.0, 0.0);
/// The handicap of what further columns add to the cost of a step.
pub const COLUMNS_HANDICAP: Cutoff = Cutoff::new("columns_handicap", 1.0, 0.0);

/// The numbers of columns that the kernels multiply in one pass.
pub const COLUMNS: [usize; 3] = [1, 2, 4];

/// A step waits for memory, so more columns cost little, and a lattice then needs fewer steps.
#[derive(Clone, Copy)]
pub struct Block {
    pub columns: usize,
    /// The order of the lattice, or `None` for Euclid's algorithm.
    pub order: Option<usize>,
    /// The steps to take, as a multiple of those that give a number as long as the denominator.
    pub length: f64,
}

/// What the first phase is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Divisor,
    /// A guess is tested on its numerators, so the series must be as long as those.
    Solution,
    /// The solution follows from the series itself. Each of k relations among k columns has a k-th of its length.
    Scaled,
}

impl Goal {
    /// That of a solution for so many right-hand sides, or with none that of a divisor.
    pub fn for_sides(count: usize) -> Self {
        if count == 0 { Goal::Divisor } else { Goal::Solution }
    }

    /// With the numbers of columns that it may lift together in a square system.
    pub fn with_columns(self) -> (Self, RangeInclusive<usize>) {
        (self, 1..=if self == Goal::Solution { 2 } else { usize::MAX })
    }
}

impl Block {
    pub const EUCLID: Block = Block { columns: 1, order: None, length: 2.0 };

    /// The cheapest block and its cost, for a denominator of these bits. `bit_cost(k)` lifts k columns by one bit.
    pub fn cheapest(
        (bits, rank): (f64, usize),
        (goal, columns): (Goal, RangeInclusive<usize>),
        bit_cost: impl Fn(usize) -> f64,
        context: &Context<'_>,
    ) -> (Block, f64) {
        let least = *columns.start();
        let (handicap, first) = (COLUMNS_HANDICAP.of(context), bit_cost(least));
        let mut best = (Block { columns: least, ..Block::EUCLID }, 2.0 * bits * first + euclid_cost(bits));
        // Relations take a second product, about as long as the one by the denominator.
        let steps = bits / context.costs().prime_bits;
        let joining = least as f64 * steps * scaling_step(context.costs(), rank, steps);
        for k in COLUMNS.into_iter().filter(|k| columns.contains(k)) {
            let lifting = if k == least { first } else { first + handicap * (bit_cost(k) - first) };
            // More combinations than unknowns would depend on each other.
            for order in ORDERS.into_iter().filter(|&order| (2 * k..=k + rank).contains(&order)) {
                let shown = 1.0 / k as f64 + 1.0 / (order - k) as f64;
                let (length, more) = match goal {
                    Goal::Divisor => (shown, 0.0),
                    Goal::Scaled if shown < 1.0 => (shown, joining),
                    _ => (shown.max(1.04), 0.0),
                };
                let block = Block { columns: k, order: Some(order), length };
                let cost = length * bits * lifting
                    + LATTICE_HANDICAP.of(context) * (lattice_cost(shown * bits, k, order, context) + more);
                if cost < best.1 {
                    best = (block, cost);
                }
            }
        }
        best
    }

    /// The combinations that a column needs. A guess at a solution is tested on one more.
    pub fn combinations(self, goal: Goal) -> usize {
        self.order.map_or(1, |order| order - self.columns) + usize::from(goal != Goal::Divisor)
    }
}

/// The cost of rational reconstruction, for a numerator and a denominator of t words each. `SUMMED`·t² builds the
/// residue, and `STEP`·t + `HALVED`·t^1.5 is Euclid's algorithm.
pub fn euclid_cost(bits: f64) -> f64 {
    const SUMMED: f64 = 100.0;
    const STEP: f64 = 25_000.0;
    const HALVED: f64 = 4000.0;
    let words = bits / 64.0;
    words * (STEP + HALVED * words.sqrt() + SUMMED * words)
}

/// The cost of reducing a lattice of order N = k + m, for a modulus of t words. Each round costs `ROUND`·N³, and
/// the whole integers follow in lanes, at `PAIR`·N²·m·t² products of floats.
fn lattice_cost(bits: f64, columns: usize, order: usize, context: &Context<'_>) -> f64 {
    const ROUND: f64 = 1000.0;
    const PAIR: f64 = 8.0;
    let (n, m, words) = (order as f64, (order - columns) as f64, bits / 64.0);
    n * n * (ROUND * n * bits / ROUND_BITS as f64 + context.costs().float_products(PAIR * m * words * words))
}
