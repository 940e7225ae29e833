//! The determinant of a sparse matrix. It is split into diagonal blocks, and loses the pivots of ±1 that keep its
//! entries short. The rest is expanded along a narrow pattern, or reduced to a small core by the pattern's pivots, or
//! else eliminated in one order that every prime repeats.

use super::exact_steps::{advance_units, det_pivots, has_units, start_units};
use super::fixed_order::{FixedOrder, FixedOrderWorkspace};
use super::markowitz::{SPARSE_TERM_COST, start_markowitz};
use super::narrow::narrow_plan;
use super::rank::rank;
use super::suitability::{dense_cost, is_sparse_block};
use crate::lifting::{Factored, LiftingPlan, SparseImage, cost};
use crate::modular;
use crate::multiply::terms_cost;
use crate::primes::{det_from_divisor, lifting_fields, remembered_divisor};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, bit_length};
use ldu_core::pivots::is_odd;
use ldu_core::products::product;
use ldu_core::{Context, Cutoff, Result, Ring, scratch_bytes};
use ldu_crt::bounds;
use ldu_crt::checkpoint;
use ldu_sparse::{BlockTriangular, Csr, NarrowPlan, PatternPivots, SparseLu, triangular_order};
use rug::Integer;

/// The handicap of the pattern's pivots, against primes on the whole matrix.
pub const PATTERN_HANDICAP: Cutoff = Cutoff::new("pattern_handicap", 1.5, 1.5);

/// The sparse factors are used only if eliminating their core costs at most this share of a dense elimination.
const MOST_OF_DENSE: f64 = 0.5;

/// The determinant of a dense block, if its magnitude is at most 2 to the given power.
pub type DenseDet = fn(&DenseMatrix, f64, &Context<'_>) -> Result<Integer>;

/// The determinant of a square matrix.
pub fn det(matrix: &Csr, dense_det: DenseDet, context: &Context<'_>) -> Result<Integer> {
    let mut factors = Vec::new();
    push_factors(matrix, None, dense_det, &mut factors, context)?;
    context.record("sparse blocks");
    let bits = if context.ring != Ring::Integers { 0 } else { factors.iter().map(bit_length).sum() };
    context.require(scratch_bytes(bits))?;
    Ok(product(&mut factors, context.ring))
}

/// Appends factors of the determinant, and stops at one that is 0. `known` is a bound on it, once
/// the exact steps have been taken. That bounds each block too, unless another block makes it 0.
fn push_factors(
    matrix: &Csr,
    known: Option<f64>,
    dense_det: DenseDet,
    factors: &mut Vec<Integer>,
    context: &Context<'_>,
) -> Result<()> {
    let Some(triangular) = context.timed("ordering", || BlockTriangular::new(matrix, context))? else {
        factors.push(Integer::new());
        return Ok(());
    };
    factors.extend(triangular.singletons().filter(|value| value.to_i64() != Some(1)).map(Integer::from));
    factors.extend(triangular.is_odd.then(|| Integer::from(-1)));
    let known_bits = known.unwrap_or(f64::INFINITY);
    let as_dense =
        |block: &Csr, bits| block.with_dense(context, |dense, context| dense_det(dense, bits, context));
    let of_sparse =
        |block: &Csr, minor_bits, bits| match by_primes(block, (minor_bits, bits), dense_det, context)? {
            Some(det) => Ok(det),
            None => as_dense(block, bits),
        };
    for mut block in triangular.blocks() {
        context.check()?;
        if let Ring::General(_) | Ring::WordPrime(2) = context.ring {
            push_residues(&block, known.is_none(), dense_det, factors, context)?;
        } else if !is_sparse_block(&block, context) {
            factors.push(as_dense(&block, known_bits)?);
        } else if context.prime().is_some() {
            factors.push(of_sparse(&block, 0.0, 0.0)?);
        } else {
            factors.extend(block.remove_all_contents());
            let hadamard = bounds::sparse_det_bits(block.shape(), block.nonzeros());
            if let Some(exact) = known.map_or_else(|| det_pivots(&block, context), |_| Ok(None))? {
                let factor = exact.det_factor(block.nrows());
                factors.push(factor.into());
                if factor != 0 {
                    push_factors(&exact.core, Some(hadamard), dense_det, factors, context)?;
                }
            } else if let Some(det) = if_narrow(&block, hadamard.min(known_bits), context)? {
                factors.push(det);
            } else {
                factors.push(of_sparse(&block, hadamard, hadamard.min(known_bits))?);
            }
        }
        if factors.last().is_some_and(Integer::is_zero) {
            break;
        }
    }
    Ok(())
}

/// Appends factors of a block's determinant modulo 2, a long prime or a composite. It loses its units first, unless
/// it is what such steps have left.
fn push_residues(
    block: &Csr,
    is_whole: bool,
    dense_det: DenseDet,
    factors: &mut Vec<Integer>,
    context: &Context<'_>,
) -> Result<()> {
    let is_sparse = is_sparse_block(block, context);
    if is_sparse && is_whole {
        let mut elimination = start_units(block, [false; 2], context)?;
        advance_units(&mut elimination, u64::MAX, context)?;
        let exact = elimination.finish();
        let sign = exact.det_factor(block.nrows());
        context.record("exact steps");
        factors.extend(
            exact.pivots.iter().filter(|pivot| pivot.2.bits() > 1).map(|pivot| pivot.2.to_integer().abs()),
        );
        factors.push(sign.into());
        return if sign == 0 {
            Ok(())
        } else {
            push_factors(&exact.core, Some(0.0), dense_det, factors, context)
        };
    }
    let words =
        |_, _| context.ring.modulus().map_or(1.0, |modulus| modulus.significant_digits::<u64>() as f64);
    let plan = is_sparse.then(|| narrow_plan(block.pattern(), words, dense_cost(block, 0, context), context));
    factors.push(match plan.transpose()?.flatten() {
        Some(plan) => expanded(block, &plan, context)?,
        None => modular::det(&block.to_storage(), &context.holding(3.0 * block.bytes()))?,
    });
    Ok(())
}

fn expanded(matrix: &Csr, plan: &NarrowPlan, context: &Context<'_>) -> Result<Integer> {
    let entry = |index| matrix.values().get(index).into_owned();
    Ok(context.timed("minors", || plan.det::<Entry<'_>>(entry, context))?.into())
}

/// The determinant, if an expansion costs less than the primes for these bits. Those are taken to fill little.
fn if_narrow(matrix: &Csr, bits: f64, context: &Context<'_>) -> Result<Option<Integer>> {
    let (entries, costs) = (matrix.values().len(), context.costs());
    let by_primes = bits / costs.prime_bits
        * cost::sparse_prime(costs, 4.0 * entries as f64, 2 * entries, matrix.nrows());
    let words = |count: f64, _| 1.0 + bits / 64.0 * count / entries as f64;
    narrow_plan(matrix.pattern(), words, by_primes, context)?
        .map(|plan| expanded(matrix, &plan, context))
        .transpose()
}

/// The determinant from the dense core that the pattern's pivots of ±1 leave, if that costs well below `other`.
fn by_pattern(
    matrix: &Csr,
    bits: f64,
    other: f64,
    dense_det: DenseDet,
    context: &Context<'_>,
) -> Result<Option<Integer>> {
    /// The core's entries are taken to be this many times as long as their share of the determinant.
    const EXCESS: f64 = 2.0;
    if !has_units(matrix) {
        return Ok(None);
    }
    let order = context.timed("ordering", || triangular_order(matrix).0);
    let (ordered, costs) = (matrix.columns(&order), context.costs());
    let (pattern, context) = (PatternPivots::new(&ordered), &context.holding(ordered.bytes()));
    let width = pattern.core_cols.len();
    let entry_bits = EXCESS * bits / width.max(1) as f64;
    let cost = terms_cost((matrix.values().len() * width) as f64, (1.0, 1.0 + entry_bits / 64.0), context)
        + bits / costs.prime_bits * costs.image((width, width), width, entry_bits / costs.digit_bits);
    if cost * PATTERN_HANDICAP.of(context) >= other {
        return Ok(None);
    }
    let take = || pattern.take((4.0 * entry_bits) as u64 + 64, context);
    let Some(exact) = context.timed("exact steps", take)? else { return Ok(None) };
    context.record("pattern pivots");
    let is_odd = is_odd(&Vec::from_iter(order.iter().map(|&col| col as usize)));
    let factor = exact.det_factor(matrix.nrows()) * if is_odd { -1 } else { 1 };
    let core = |core: &DenseMatrix, context: &Context<'_>| dense_det(core, bits, context);
    Ok(Some(if factor == 0 {
        Integer::new()
    } else {
        exact.core.with_dense(&context.holding(exact.bytes()), core)? * factor
    }))
}

/// Every minor's magnitude is at most 2^`minor_bits`, and the determinant's at most 2^`bits`. `None` if the
/// matrix fills in.
fn by_primes(
    matrix: &Csr,
    (minor_bits, mut bits): (f64, f64),
    dense_det: DenseDet,
    context: &Context<'_>,
) -> Result<Option<Integer>> {
    let (order, dense, mut is_nonsingular) = (matrix.nrows(), dense_cost(matrix, 0, context), false);
    for field in lifting_fields(context) {
        let mut sparse = start_markowitz(matrix, field, context)?;
        context.timed("sparse elimination", || {
            sparse.advance(u64::MAX, SPARSE_TERM_COST.of(context), context)
        })?;
        let core = sparse.core_shape();
        if context.costs().image(core, core.0.min(core.1), 0.0) > MOST_OF_DENSE * dense {
            break;
        }
        let lu = SparseLu::new(sparse, context)?;
        context.record("Markowitz");
        if context.prime().is_some() {
            return Ok(Some(lu.det().into()));
        }
        if lu.order.rank < order {
            if !is_nonsingular && rank(matrix, context)? < order {
                return Ok(Some(Integer::new()));
            }
            is_nonsingular = true;
            continue;
        }
        let (context, image) = (&context.holding(lu.bytes()), SparseImage { matrix, lu: &lu });
        let prime_cost = image.prime_cost(context.costs());
        let by_primes = bits / context.costs().prime_bits * prime_cost / context.place().1 as f64;
        if let Some(det) = by_pattern(matrix, bits, by_primes, dense_det, context)? {
            return Ok(Some(det));
        }
        let key = |label: &[u64]| checkpoint::key(label, matrix.shape(), matrix.nonzeros());
        let divisor = remembered_divisor(key, context, || {
            LiftingPlan::with_bound(image, minor_bits, context).divisor(f64::INFINITY)
        })?;
        // The Gram bound costs about two dense eliminations. Try it where the primes still to run cost twice that.
        let primes = (bits - bit_length(&divisor) as f64) / f64::from(context.prime_bits());
        if divisor != 1 && primes * prime_cost > 4.0 * dense {
            let gram_bound =
                || matrix.with_dense(context, |dense, context| bounds::sharpened(dense, bits, context));
            bits = context.timed("bounds", gram_bound)?.det;
        }
        let images = context.timed("ordering", || FixedOrder::new(matrix, &lu, context))?;
        let first = FixedOrderWorkspace::after(field, lu);
        return det_from_divisor(images, first, bits, divisor, context).map(Some);
    }
    Ok(None)
}
