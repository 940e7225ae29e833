//! A matrix as lifting reads it: its digits in base p, and a solver modulo p.

use super::block::COLUMNS;
use super::factored::{Factored, Solver};
use super::plane::Plane;
use ldu_core::{Context, Result};
use ldu_field::{Field, PackedIntegers};

/// The pivot columns A of a matrix, ready for lifting. Rows are in the elimination's order,
/// so the first `rank` of them are invertible modulo p.
pub struct System {
    pub(super) field: Field,
    pub(super) rank: usize,
    pub(super) row_order: Vec<usize>,
    pub(super) solver: Solver,
    /// The digits of A in base p.
    pub(super) planes: Vec<Plane>,
    /// A row of A times a vector is at most 2 to this power times the vector's largest entry.
    pub row_bits: f64,
    /// The cost of a step for each number of `COLUMNS`.
    step_costs: [f64; COLUMNS.len()],
}

impl System {
    /// The prime of `factored` must be odd.
    pub fn new(factored: &impl Factored, context: &Context<'_>) -> Result<Self> {
        let (solver, row_order) = (factored.solver(context)?, factored.row_order().to_vec());
        let planes = context.timed("expansion", || factored.planes(context));
        context.check()?;
        Ok(System {
            field: factored.field(),
            rank: factored.rank(),
            row_bits: factored.entry_bits() as f64 + (factored.longest_row().max(1) as f64).log2(),
            step_costs: COLUMNS.map(|count| factored.step_cost(planes.len() as f64, count, context.costs())),
            row_order,
            solver,
            planes,
        })
    }

    /// The cost of lifting one bit of a few right-hand sides.
    pub(super) fn bit_cost(&self, columns: usize) -> f64 {
        self.step_costs[COLUMNS.partition_point(|&most| most < columns)]
            / ldu_crt::bits_of(self.field.prime())
    }

    /// With their places.
    pub(super) fn dense_planes(&self) -> impl Iterator<Item = (usize, &PackedIntegers)> {
        self.planes.iter().enumerate().filter_map(|(place, plane)| match plane {
            Plane::Dense(packed) => Some((place, packed)),
            _ => None,
        })
    }
}
