//! A dense determinant modulo many primes: a vector of primes at a time, or one.

use crate::lifting::{DenseImage, LiftingPlan};
use crate::primes::{DetImages, FirstImage, Workspace, cofactor_bits, det_from_divisor, remembered_divisor};
use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, signed_limbs};
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_crt::bounds;
use ldu_crt::checkpoint::{self, Key};
use ldu_field::{Elimination, Field, LaneDigits, LaneLines};
use rug::Integer;

/// Up to this order, the block LU of `LaneDigits` eliminates modulo one prime in each vector lane.
pub const BLOCK_LANES_ORDER: Cutoff = Cutoff::new("block_lanes_order", 176.0, 9.0);
/// That LU is used only if there are primes for at least this many vectors.
pub const BLOCK_LANES_VECTORS: Cutoff = Cutoff::new("block_lanes_vectors", 8.0, 0.0);

/// With long entries, a prime in a lane costs this share of one on its own.
const LANES_SHARE: f64 = 0.7;

/// Cutting big entries into digits costs about as much as reducing them this many times.
const DIGITS_COST: f64 = 2.0;

struct DenseDet<'a> {
    matrix: &'a DenseMatrix,
    reducer: Reducer<'a>,
    lanes: Option<Lanes>,
}

/// The matrix for a vector of primes, with the bytes that it takes and that each thread adds.
struct Lanes {
    digits: LaneDigits,
    count: usize,
    bytes: (f64, f64),
}

#[derive(Default)]
struct DetWorkspace {
    dense: Workspace,
    lines: LaneLines,
    /// Primes that were done ahead of their turn, with their determinants.
    found: Vec<(u64, u64)>,
}

/// The determinant from a lifted divisor, where that saves more primes than it costs, and primes for the rest.
/// `hadamard` bounds all minors, and the result is right if its magnitude is at most 2^`known`.
pub fn det_by_divisor(
    matrix: &DenseMatrix,
    first: FirstImage,
    (hadamard, known): (f64, f64),
    context: &Context<'_>,
) -> Result<Integer> {
    let bounds = context.timed("bounds", || bounds::sharpened(matrix, hadamard, context))?;
    let key = |label: &[u64]| checkpoint::key(label, (matrix.nrows(), matrix.ncols()), matrix.nonzeros());
    let image = DenseImage::new(matrix, &first);
    let may_lift = first.rank() == matrix.nrows() && !lanes_beat_lifting(&image, context);
    let divisor = remembered_divisor(key, context, || match may_lift {
        true => {
            let plan = LiftingPlan::with_bound(image, bounds.minors, context);
            let has_lanes =
                matrix.nrows() <= BLOCK_LANES_ORDER.count(context) && matrix.values().max_bits() > 128;
            let by_primes =
                plan.cost_of_primes(bounds.minors, 0.0) * if has_lanes { LANES_SHARE } else { 1.0 };
            plan.against(by_primes).dense_divisor(bounds.det)
        }
        false => Ok(None),
    })?;
    dense_det_from_divisor(matrix, Workspace::new(first, true), bounds.det.min(known), divisor, context)
}

/// The determinant of a matrix that has this positive divisor of it, and whose magnitude is at most 2^`known`.
pub fn det_with_divisor(
    matrix: &DenseMatrix,
    divisor: Integer,
    known: f64,
    context: &Context<'_>,
) -> Result<Integer> {
    let bits = context.timed("bounds", || bounds::sharpened(matrix, bounds::det_bits(matrix), context))?.det;
    dense_det_from_divisor(matrix, Workspace::default(), bits.min(known), divisor, context)
}

/// The determinant, from a positive divisor of it and a bound of 2^`bits`.
fn dense_det_from_divisor(
    matrix: &DenseMatrix,
    first: Workspace,
    bits: f64,
    divisor: Integer,
    context: &Context<'_>,
) -> Result<Integer> {
    let primes = cofactor_bits(bits, &divisor) / f64::from(context.prime_bits());
    let images = context.timed("reduction", || {
        let lanes = Lanes::new(matrix, primes, context);
        lanes.iter().for_each(|_| context.record("primes in blocked lanes"));
        let is_rare = lanes.is_some() || primes < DIGITS_COST;
        let reducer = if is_rare { Reducer::once(matrix) } else { Reducer::new(matrix, context)? };
        Ok(DenseDet { matrix, reducer, lanes })
    })?;
    det_from_divisor(images, DetWorkspace { dense: first, ..Default::default() }, bits, divisor, context)
}

/// Whether to run all primes in lanes, without lifting a divisor first. That is faster for a small matrix with a
/// few entries that are far longer than the rest.
fn lanes_beat_lifting(image: &DenseImage<'_>, context: &Context<'_>) -> bool {
    image.matrix.nrows() <= BLOCK_LANES_ORDER.count(context) && image.outlier_bits().is_some()
}

impl Lanes {
    /// `None` where single primes are faster, memory is short, or the first prime would need a row swap.
    fn new(matrix: &DenseMatrix, primes: f64, context: &Context<'_>) -> Option<Self> {
        let field = context.field(ldu_crt::primes(&[], context.prime_bits()).next()?);
        let (order, bits) = (matrix.nrows(), matrix.values().max_bits());
        let (count, bytes) =
            (ldu_field::limits(context.kernel).lanes, LaneDigits::bytes(&field, order, bits));
        let all_bytes = bytes.0 + context.threads as f64 * (bytes.1 + Elimination::bytes(order, order));
        let is_wanted = order <= BLOCK_LANES_ORDER.count(context)
            && primes >= BLOCK_LANES_VECTORS.of(context) * count as f64
            && LaneDigits::fits(&field, order, bits);
        if !is_wanted || context.require(2.0 * all_bytes).is_err() {
            return None;
        }
        let digits = LaneDigits::new(&field, order, |row, col| signed_limbs(&matrix.get(row, col)));
        digits.dets(&[field], &mut LaneLines::default())[0].map(|_| Lanes { digits, count, bytes })
    }
}

impl DetImages for DenseDet<'_> {
    type Workspace = DetWorkspace;

    fn key(&self, label: &[u64]) -> Key {
        checkpoint::key(label, (self.matrix.nrows(), self.matrix.ncols()), self.matrix.nonzeros())
    }

    fn bytes(&self) -> (f64, f64) {
        let (shared, each) = self.lanes.as_ref().map_or((0.0, 0.0), |lanes| lanes.bytes);
        (
            Elimination::bytes(self.matrix.nrows(), self.matrix.ncols()) + self.reducer.batch_bytes() + each,
            self.reducer.bytes() + shared,
        )
    }

    fn batch(&self, primes: usize) -> usize {
        self.lanes.as_ref().map_or_else(|| self.reducer.batch_for(primes), |lanes| lanes.count)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut DetWorkspace, context: &Context<'_>) {
        let Some(lanes) = &self.lanes else {
            return workspace.dense.reduce_ahead(&self.reducer, fields, context);
        };
        let dets = context.timed("elimination", || lanes.digits.dets(&fields, &mut workspace.lines));
        workspace.found =
            fields.iter().zip(dets).filter_map(|(field, det)| Some((field.prime(), det?))).collect();
    }

    fn det(&self, field: &Field, workspace: &mut DetWorkspace, context: &Context<'_>) -> Option<u64> {
        if let Some(found) = workspace.found.iter().find(|found| found.0 == field.prime()) {
            context.count_primes(1);
            return Some(found.1);
        }
        workspace.dense.factor(&self.reducer, field, context);
        Some(workspace.dense.elimination.det(field))
    }
}
