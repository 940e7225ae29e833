//! A sparse determinant modulo many primes, a vector of them at a time.

use crate::primes::DetImages;
use crate::primes::with_lane_values;
use ldu_core::{Context, Result};
use ldu_crt::checkpoint::{self, Key};
use ldu_field::{Elimination, Field, Mat};
use ldu_sparse::{Csr, FillPattern, SparseLu, fill_pattern};

/// The dense cores of the primes in one vector may take this many bytes together. Lanes speed up only the sparse
/// part, which is short beside the elimination of a larger core.
const LANE_CORE_BYTES: f64 = (16 << 20) as f64;

/// An elimination in the order that the first prime found.
pub struct FixedOrder<'a> {
    matrix: &'a Csr,
    permuted: Csr,
    is_odd: bool,
    pattern: FillPattern,
    lanes: usize,
}

/// One thread's memory.
#[derive(Default)]
pub struct FixedOrderWorkspace {
    /// Primes whose sparse part is done, with the product of their pivots. Where there is no
    /// matrix for one in `cores`, that is the whole determinant.
    pending: Vec<(Field, u64)>,
    cores: Vec<Mat>,
    core: Elimination,
}

impl FixedOrderWorkspace {
    /// It knows the determinant modulo the first prime, and takes over that elimination's memory.
    pub fn after(field: Field, lu: SparseLu) -> Self {
        FixedOrderWorkspace { pending: vec![(field, lu.det())], core: lu.core, cores: Vec::new() }
    }
}

impl<'a> FixedOrder<'a> {
    pub fn new(matrix: &'a Csr, lu: &SparseLu, context: &Context<'_>) -> Result<Self> {
        let permuted = lu.pivot_columns(matrix);
        let pattern = fill_pattern(&permuted, lu.sparse_rank(), context)?;
        let fitting = LANE_CORE_BYTES / Mat::bytes(pattern.view().core_order(), pattern.view().core_order());
        let lanes = (fitting as usize).clamp(1, ldu_field::limits(context.kernel).lanes);
        Ok(FixedOrder { matrix, permuted, is_odd: lu.order.is_odd(), pattern, lanes })
    }
}

impl DetImages for FixedOrder<'_> {
    type Workspace = FixedOrderWorkspace;

    fn key(&self, label: &[u64]) -> Key {
        checkpoint::key(label, self.matrix.shape(), self.matrix.nonzeros())
    }

    fn bytes(&self) -> (f64, f64) {
        let core = Elimination::bytes(self.pattern.view().core_order(), self.pattern.view().core_order());
        let cores = if self.lanes > 1 { self.lanes + 1 } else { 2 } as f64 * core;
        (cores + self.pattern.view().scratch_bytes(), 0.0)
    }

    fn batch(&self, primes: usize) -> usize {
        self.lanes.min(primes)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut FixedOrderWorkspace, context: &Context<'_>) {
        workspace.cores.resize_with(fields.len(), Mat::default);
        let products = with_lane_values(self.permuted.values(), |values| {
            let eliminate =
                || self.pattern.view().eliminate(&fields, &context.exec(), values, &mut workspace.cores);
            context.timed("sparse elimination", eliminate)
        });
        let signed =
            |(field, product): (Field, u64)| (field, if self.is_odd { field.neg(product) } else { product });
        workspace.pending = fields.into_iter().zip(products).map(signed).collect();
    }

    fn det(&self, field: &Field, workspace: &mut FixedOrderWorkspace, context: &Context<'_>) -> Option<u64> {
        let lane =
            workspace.pending.iter().position(|pending| pending.0.prime() == field.prime()).unwrap_or_else(
                || {
                    self.prepare(vec![*field], workspace, context);
                    0
                },
            );
        // A prime that divides one of the pivots cannot follow their order.
        let product = Some(workspace.pending[lane].1).filter(|&product| product != 0)?;
        let Some(core) = workspace.cores.get_mut(lane) else {
            return Some(product);
        };
        std::mem::swap(core, &mut workspace.core.matrix);
        context.timed("elimination", || workspace.core.factor(field, &context.exec()));
        context.count_primes(1);
        let det = field.mul(product, field.to_montgomery(workspace.core.det(field)));
        std::mem::swap(core, &mut workspace.core.matrix);
        Some(det)
    }
}
