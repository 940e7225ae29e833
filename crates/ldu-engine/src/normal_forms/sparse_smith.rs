//! The Smith form of a sparse matrix. It first loses the pivots that exact steps can take.

use super::chain::Chain;
use super::full_rank::full_rank_lattice;
use super::invariants::Invariants;
use super::lattice::Lattice;
use super::local::by_local_forms;
use super::smith::dense_smith;
use crate::multiply::dense_multiply;
use crate::sparse::{
    DenseDet, Goal, SparseEchelon, all_pivots, echelon, has_units, is_sparse_block, slight_pivots,
    start_exact, unit_pivots,
};
use ldu_core::matrix::{Arithmetic, DenseMatrix};
use ldu_core::{Context, Result};
use ldu_crt::bounds;
use ldu_sparse::{Blocks, Csr, NONE, Unimodular, places_of, triangular_order};
use rug::Integer;

/// Diagonal entries with their counts, and perhaps a matrix. Together they are equivalent to a block.
type Reduced = (Vec<(Integer, usize)>, Option<Csr>);

/// The nonzero invariant factors.
pub fn sparse_smith(matrix: Csr, dense_det: DenseDet, context: &Context<'_>) -> Result<Invariants> {
    context.record("sparse blocks");
    // The matrix is equivalent to the chain, beside multiples of the matrices that are left. Each of those comes with
    // a bound on its minors.
    let (mut chain, mut left) = (Chain::new(), vec![(Integer::from(1), matrix, f64::INFINITY)]);
    let mut held = left[0].1.bytes();
    while let Some((scale, whole, known)) = left.pop() {
        let context = &context.holding(held).reserving(2.0 * whole.bytes())?;
        for (mut block, _) in Blocks::connected(&whole).iter() {
            let scale = block.remove_content() * &scale;
            let known = known.min(bounds::sparse_det_bits(block.shape(), block.nonzeros()));
            let (diagonal, core) = reduce(block, known, dense_det, context)?;
            for (value, count) in diagonal {
                let value = value * &scale;
                (0..count).try_for_each(|_| chain.insert(value.clone(), (), |_, _| context.check()))?;
            }
            held += core.as_ref().map_or(0.0, Csr::bytes);
            left.extend(core.map(|core| (scale, core, known)));
        }
        held -= whole.bytes();
    }
    Ok(chain.into_parts().0)
}

/// For a connected block whose entries have the gcd 1. With pivots of ±1, the core's minors are minors of the block.
fn reduce(mut block: Csr, known: f64, dense_det: DenseDet, context: &Context<'_>) -> Result<Reduced> {
    let ones = |exact: Unimodular| Ok((vec![(1.into(), exact.pivots.len())], Some(exact.core)));
    let as_dense = |block: &Csr| {
        Ok((block.with_dense(context, |block, context| dense_smith(block, known, context))?.0, None))
    };
    if block.nrows().min(block.ncols()) == 1 {
        return Ok((vec![(1.into(), 1)], None));
    }
    if !is_sparse_block(&block, context) {
        return as_dense(&block);
    }
    if let Some(exact) = slight_pivots(&block, context)? {
        return ones(exact);
    }
    if !has_units(&block) {
        return without_units(&block, dense_det, context)?.map_or_else(|| as_dense(&block), Ok);
    }
    context.timed("ordering", || {
        // A tall matrix has the smaller kernel.
        if block.nrows() < block.ncols() {
            block = block.transposed();
        }
        block = block.columns(&triangular_order(&block).0);
    });
    let found =
        echelon(&block, &|_| None, Goal::Kernel, context)?.filter(|found| !found.free_cols.is_empty());
    let Some(found) = found else {
        let exact = unit_pivots(&block, false, context)?;
        if !exact.pivots.is_empty() {
            return ones(exact);
        }
        return without_units(&block, dense_det, context)?.map_or_else(|| as_dense(&block), Ok);
    };
    let context = &context.holding(found.bytes());
    let Unimodular { core, lines: [_, cols], .. } =
        unit_pivots(&block.columns(&found.pivot_cols), false, context)?;
    let context = &context.holding(core.bytes());
    if is_sparse_block(&core, context)
        && let Some(reduced) = without_units(&block, dense_det, context)?
    {
        return Ok(reduced);
    }
    let (lattice, _) = core.with_dense(context, |core, context| full_rank_lattice(core, known, context))?;
    let essential: Vec<u32> = lattice.cols.iter().map(|&col| cols[col]).collect();
    let columns = essential_columns(&lattice, &essential, &found, context)?;
    let mut diagonal =
        dense_smith(&columns, f64::INFINITY, &context.holding(columns.values().bytes() as f64))?.0;
    diagonal.push((1.into(), found.pivot_cols.len() - essential.len()));
    Ok((diagonal, None))
}

/// The whole diagonal, unless the block fills in at once.
fn without_units(block: &Csr, dense_det: DenseDet, context: &Context<'_>) -> Result<Option<Reduced>> {
    let diagonal =
        match all_pivots(start_exact(block, [false; 2], context)?, block.values().len(), 0.0, context)? {
            Some(exact) => {
                Some(exact.pivots.into_iter().map(|pivot| (Integer::from(pivot.2).abs(), 1)).collect())
            }
            None => by_local_forms(block, dense_det, context)?.map(|invariants| invariants.0),
        };
    Ok(diagonal.map(|diagonal| (diagonal, None)))
}

/// The columns of the essential rows of a Hermite form, one to a row, without those that are zero.
///
/// The matrix is its independent columns times its echelon form. So after steps that make a Hermite basis
/// of those columns, its rows are that basis times the echelon form. The other rows have a pivot of 1.
/// `essential` are the places of the lattice's essential columns among the pivots.
fn essential_columns(
    lattice: &Lattice,
    essential: &[u32],
    found: &SparseEchelon,
    context: &Context<'_>,
) -> Result<DenseMatrix> {
    let (places, mut entries, mut denominators) =
        (places_of(essential, found.pivot_cols.len()), Vec::new(), Vec::new());
    for (free, denominator) in found.denominators.iter().enumerate() {
        let terms =
            found.places[free].iter().map(|&place| places[place as usize]).zip(found.places.span(free));
        let before = entries.len();
        entries.extend(
            terms
                .filter(|term| term.0 != NONE)
                .map(|(place, index)| (denominators.len(), place as usize, index)),
        );
        denominators.extend((entries.len() > before).then_some(denominator));
    }
    let (height, width) = (denominators.len(), essential.len());
    let context = &context.holding(found.bytes()).reserving(40.0 * height as f64 * width as f64)?;
    let entries = entries.into_iter().map(|(row, col, index)| (row, col, found.numerators.get(index)));
    let basis = lattice.essential_block().transposed();
    let product =
        dense_multiply(&DenseMatrix::from_entries(height, width, entries), &basis, context)?.into_values();
    let quotients = product
        .into_entries()
        .enumerate()
        .map(|(index, value)| value.div_exact(&denominators[index / width]));
    Ok(basis.above(DenseMatrix::new(height, width, quotients.collect())))
}
