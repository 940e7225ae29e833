//! The determinant of a sparse matrix: diagonal blocks, exact steps with unit pivots, and then
//! one order of elimination that every prime repeats.

use super::lifted::start_markowitz;
use super::{dense_cost, is_sparse_block, rank};
use crate::lifting::{Factored, LiftingPlan, SparseImage, lifting_fields};
use crate::operations::{DetImages, dense_det, det_from_divisor, product, remembered_divisor};
use ldu_core::matrix::{bit_length, residue};
use ldu_core::tuning::sparse::{LANE_CORE_BYTES, MOST_OF_DENSE};
use ldu_core::{Context, Result, scratch_bytes};
use ldu_crt::bounds;
use ldu_crt::checkpoint::{self, Key};
use ldu_field::{Elimination, Field, FillPattern, LaneValues, Mat};
use ldu_sparse::{BlockTriangular, Csr, SparseLu, Unimodular, fill_pattern};
use rug::Integer;

/// The determinant of a square matrix.
pub fn det(matrix: &Csr, context: &Context<'_>) -> Result<Integer> {
    let mut factors = Vec::new();
    push_factors(matrix, None, &mut factors, context)?;
    let bits = if context.modulus.is_some() { 0 } else { factors.iter().map(bit_length).sum() };
    context.require(scratch_bytes(bits))?;
    Ok(product(&mut factors, context.modulus))
}

/// Appends factors of the determinant, and stops at one that is 0. `known` is a bound on it, once
/// the exact steps have been taken. That bounds each block too, unless another block makes it 0.
fn push_factors(
    matrix: &Csr,
    known: Option<f64>,
    factors: &mut Vec<Integer>,
    context: &Context<'_>,
) -> Result<()> {
    let Some(form) = context.timed("ordering", || BlockTriangular::new(matrix, context))? else {
        factors.push(Integer::new());
        return Ok(());
    };
    factors.extend(form.singletons().filter(|value| value.to_i64() != Some(1)).map(Integer::from));
    factors.extend(form.is_odd.then(|| Integer::from(-1)));
    let known_bits = known.unwrap_or(f64::INFINITY);
    for mut block in form.blocks() {
        context.check()?;
        if !is_sparse_block(&block, context) {
            factors.push(as_dense(&block, known_bits, context)?);
        } else if context.modulus.is_some() {
            factors.push(by_primes(&block, 0.0, 0.0, context)?);
        } else {
            factors.extend(block.remove_all_contents());
            let hadamard = bounds::sparse_det_bits(block.shape(), block.nonzeros());
            let exact =
                known.is_none().then(|| context.timed("exact steps", || Unimodular::new(&block, context)));
            match exact.transpose()?.flatten() {
                Some(Unimodular { core, is_odd }) => {
                    factors.extend(is_odd.then(|| Integer::from(-1)));
                    push_factors(&core, Some(hadamard), factors, context)?;
                }
                None => factors.push(by_primes(&block, hadamard, hadamard.min(known_bits), context)?),
            }
        }
        if factors.last().is_some_and(Integer::is_zero) {
            break;
        }
    }
    Ok(())
}

fn as_dense(block: &Csr, known: f64, context: &Context<'_>) -> Result<Integer> {
    dense_det(&block.to_dense(context)?, known, &context.holding(block.dense_bytes() / 2.0))
}

/// Every minor's magnitude is at most 2^`minor_bits`, and the determinant's at most 2^`bits`.
fn by_primes(matrix: &Csr, minor_bits: f64, mut bits: f64, context: &Context<'_>) -> Result<Integer> {
    let (order, dense, mut is_nonsingular) = (matrix.rows(), dense_cost(matrix, 0, context), false);
    for field in lifting_fields(context) {
        let mut sparse = start_markowitz(matrix, field, context)?;
        context.timed("sparse elimination", || {
            sparse.advance(u64::MAX, context.tuning.sparse_term_cost, context)
        })?;
        let core = sparse.core_shape();
        if context.costs().image(core, core.0.min(core.1), 0.0) > MOST_OF_DENSE * dense {
            break;
        }
        let lu = SparseLu::new(sparse, context)?;
        if context.modulus.is_some() {
            return Ok(lu.det().into());
        }
        if lu.order.rank < order {
            if !is_nonsingular && rank(matrix, context)? < order {
                return Ok(Integer::new());
            }
            is_nonsingular = true;
            continue;
        }
        let (context, image) = (&context.holding(lu.bytes()), SparseImage { matrix, lu: &lu });
        let prime_cost = image.prime_cost(context.costs());
        let key = |label: &[u64]| checkpoint::key(label, matrix.shape(), matrix.nonzeros());
        let divisor = remembered_divisor(key, context, || {
            LiftingPlan::with_bound(image, minor_bits, context).divisor()
        })?;
        // Hadamard's bound leaves primes to run that the volume, at the cost of two dense ones, may spare.
        let primes = (bits - bit_length(&divisor) as f64) / f64::from(context.prime_bits());
        if divisor != 1 && primes * prime_cost > 4.0 * dense {
            let volume = || {
                bounds::sharpened(
                    &matrix.to_dense(context)?,
                    bits,
                    &context.holding(matrix.dense_bytes() / 2.0),
                )
            };
            bits = context.timed("bounds", volume)?.det;
        }
        let repeated = context.timed("ordering", || Repeated::new(matrix, &lu, context))?;
        let first = RepeatedWorkspace {
            pending: vec![(field, lu.det())],
            core: lu.core,
            ..RepeatedWorkspace::default()
        };
        return det_from_divisor(repeated, first, bits, divisor, context);
    }
    as_dense(matrix, bits, context)
}

/// An elimination in the order that the first prime found.
struct Repeated<'a> {
    matrix: &'a Csr,
    permuted: Csr,
    is_odd: bool,
    pattern: FillPattern,
    lanes: usize,
}

/// One thread's memory.
#[derive(Default)]
struct RepeatedWorkspace {
    /// Primes whose sparse part is done, with the product of their pivots. Where there is no
    /// matrix for one in `cores`, that is the whole determinant.
    pending: Vec<(Field, u64)>,
    cores: Vec<Mat>,
    core: Elimination,
}

impl<'a> Repeated<'a> {
    fn new(matrix: &'a Csr, lu: &SparseLu, context: &Context<'_>) -> Result<Self> {
        let permuted = lu.pivot_columns(matrix);
        let pattern = fill_pattern(&permuted, lu.sparse_rank(), context)?;
        let fitting = LANE_CORE_BYTES / Mat::bytes(pattern.core_order(), pattern.core_order());
        let lanes = (fitting as usize).clamp(1, ldu_field::limits(context.kernel).lanes);
        Ok(Repeated { matrix, permuted, is_odd: lu.order.is_odd(), pattern, lanes })
    }
}

impl DetImages for Repeated<'_> {
    type Workspace = RepeatedWorkspace;

    fn key(&self, label: &[u64]) -> Key {
        checkpoint::key(label, self.matrix.shape(), self.matrix.nonzeros())
    }

    fn bytes(&self) -> (f64, f64) {
        let core = Elimination::bytes(self.pattern.core_order(), self.pattern.core_order());
        let cores = if self.lanes > 1 { self.lanes + 1 } else { 2 } as f64 * core;
        (cores + self.pattern.scratch_bytes(), 0.0)
    }

    fn batch(&self, primes: usize) -> usize {
        self.lanes.min(primes)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut RepeatedWorkspace, context: &Context<'_>) {
        let values = self.permuted.values();
        let reduced = |index, field: &Field| field.to_montgomery(residue(&values.get(index), field.prime()));
        let values = values.as_words().map_or(LaneValues::Reduced(&reduced), |words| {
            LaneValues::Words(words, values.max_bits() as u32)
        });
        workspace.cores.resize_with(fields.len(), Mat::default);
        let products = context.timed("sparse elimination", || {
            self.pattern.eliminate(&fields, &context.exec(), values, &mut workspace.cores)
        });
        let signed =
            |(field, product): (Field, u64)| (field, if self.is_odd { field.neg(product) } else { product });
        workspace.pending = fields.into_iter().zip(products).map(signed).collect();
    }

    fn det(&self, field: &Field, workspace: &mut RepeatedWorkspace, context: &Context<'_>) -> Option<u64> {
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
