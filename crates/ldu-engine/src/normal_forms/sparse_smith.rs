//! The Smith form of a sparse matrix. It first loses its pivots of ±1, in exact steps that need no proof.

use super::full_rank::full_rank_lattice;
use super::invariants::Invariants;
use super::lattice::Lattice;
use super::smith::dense_smith;
use crate::multiply::dense_multiply;
use crate::sparse::{Goal, MARKOWITZ_HANDICAP, SparseEchelon, echelon, is_sparse_block};
use ldu_core::matrix::{Arithmetic, DenseMatrix};
use ldu_core::{Context, Result};
use ldu_sparse::cost::{EXACT_TERM, SPARSE_TERM};
use ldu_sparse::{
    Blocks, Csr, GaussJordan, Markowitz, NONE, RowOrder, SmallIntegers, places_of, triangular_order,
};
use rug::Integer;
use std::collections::BTreeMap;

/// The Smith form of a dense core takes about as long as this many eliminations.
const CORE_IMAGES: f64 = 10.0;
/// Markowitz's search for more pivots of ±1 gets this share of the cost of going on with the pattern's pivots
/// alone. For a core of r rows and c columns, that cost is c terms for each entry, one r×c elimination, and
/// `CORE_IMAGES` of order c.
const UNIT_SEARCH_SHARE: f64 = 0.1;

/// The nonzero invariant factors.
pub fn sparse_smith(matrix: Csr, context: &Context<'_>) -> Result<Invariants> {
    context.record("sparse blocks");
    // The matrix is equivalent to these diagonal entries, beside multiples of the matrices that are left.
    let (mut diagonal, mut left) = (BTreeMap::<Integer, usize>::new(), vec![(Integer::from(1), matrix)]);
    while let Some((scale, whole)) = left.pop() {
        let held = whole.bytes() + left.iter().map(|other| other.1.bytes()).sum::<f64>();
        let context = &context.holding(held).reserving(2.0 * whole.bytes())?;
        for mut block in Blocks::connected(&whole).iter() {
            let scale = block.remove_content() * &scale;
            let (found, core) = block_smith(block, context)?;
            found
                .0
                .into_iter()
                .for_each(|(value, count)| *diagonal.entry(value * &scale).or_default() += count);
            left.extend(core.map(|core| (scale, core)));
        }
    }
    let mut invariants = Invariants::default();
    for (value, count) in diagonal {
        context.check()?;
        invariants.insert(&value, count);
    }
    Ok(invariants)
}

/// Some invariants of a connected block whose entries have the gcd 1, and a matrix that has the others.
fn block_smith(mut block: Csr, context: &Context<'_>) -> Result<(Invariants, Option<Csr>)> {
    let ones = |count| Invariants(vec![(1.into(), count)]);
    if block.nrows().min(block.ncols()) == 1 {
        return Ok((ones(1), None));
    }
    let has_units = block.values().as_words().is_some_and(|words| words.iter().any(|word| word.abs() == 1));
    if !has_units || !is_sparse_block(&block, context) {
        return Ok((block.with_dense(context, dense_smith)?, None));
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
        return Ok(match unit_pivots(&block, context)? {
            (0, core, _) => {
                (dense_smith(&core.to_dense(context)?, &context.holding(core.dense_bytes()))?, None)
            }
            (pivots, core, _) => (ones(pivots), Some(core)),
        });
    };
    let context = &context.holding(found.bytes());
    let (_, core, cols) = unit_pivots(&block.columns(&found.pivot_cols), context)?;
    let context = &context.holding(core.bytes() + core.dense_bytes() / 2.0);
    let (lattice, _) = full_rank_lattice(&core.to_dense(context)?, context)?;
    let essential: Vec<u32> = lattice.cols.iter().map(|&col| cols[col]).collect();
    let mut invariants = Invariants::default();
    invariants.push(1.into(), found.pivot_cols.len() - essential.len());
    let columns = essential_columns(&lattice, &essential, &found, context)?;
    invariants.append(dense_smith(&columns, &context.holding(columns.values().bytes() as f64))?);
    Ok((invariants, None))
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

/// Takes pivots of ±1 in a matrix of words. Returns their number, their Schur complement, and its columns.
///
/// If the pattern gives nearly all of them, the rest is narrow, and Markowitz's search gets only a short try.
fn unit_pivots(block: &Csr, context: &Context<'_>) -> Result<(usize, Csr, Vec<u32>)> {
    context.record("exact steps");
    let integers = SmallIntegers::default();
    let start = |words| GaussJordan::new(block, &integers, words, RowOrder::Fastest, context);
    let structural = SmallIntegers::words(block.values()).map(start).transpose()?;
    let mut markowitz =
        Markowitz::exact(block, &context.holding(structural.as_ref().map_or(0.0, GaussJordan::bytes)))?;
    if let Some(run) = structural {
        let pivots = run.pivots().len();
        let (rows, cols) = (block.nrows() - pivots, block.ncols() - pivots);
        let dense = context.costs().image((rows, cols), rows.min(cols), 1.0)
            + CORE_IMAGES * context.costs().image((cols, cols), cols, 1.0);
        let terms = block.values().len() as f64 * cols as f64 + dense / SPARSE_TERM;
        let limit = (UNIT_SEARCH_SHARE * terms / MARKOWITZ_HANDICAP.of(context)) as u64;
        let advance = || markowitz.advance(limit, EXACT_TERM, &context.holding(run.bytes()));
        if (!context.timed("sparse elimination", advance)? || markowitz.rank() < pivots)
            && let Some((core, cols)) =
                context.timed("sparse elimination", || run.into_core(&context.holding(markowitz.bytes())))?
        {
            return Ok((pivots, core, cols));
        }
    }
    context.timed("sparse elimination", || markowitz.advance(u64::MAX, EXACT_TERM, context))?;
    let (core, cols) = markowitz.take_core();
    Ok((markowitz.rank(), core, cols))
}
