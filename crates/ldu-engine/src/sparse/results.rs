//! Kernels, echelon forms and solutions that are read off a sparse echelon form, and stay sparse.
//!
//! Each function returns `None` for a matrix that the dense methods should have, or modulo 2 those of
//! `any_modulus`.

use super::echelon;
use super::echelon_form::SparseEchelon;
use super::image::Goal;
use super::suitability::{compacted, is_sparse, is_sparse_block};
use crate::dense;
use crate::results::Scaled;
use ldu_core::Stop;
use ldu_core::matrix::{Arithmetic, Entry, SparseMatrix, Storage, Values, bit_length};
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use ldu_sparse::{Compacted, triangular_order};
use rug::Integer;

/// The bytes of a sparse entry: a position and a word.
const ENTRY_BYTES: f64 = 24.0;

/// The dense methods get the whole matrix if the occupied part is this much of it.
const MOSTLY_OCCUPIED: f64 = 0.75;

/// The echelon form of the occupied part, and the original index of each of its columns. If the
/// columns of the `unknowns` are independent, they may come in any order.
fn eliminate(
    matrix: &Storage,
    unknowns: Option<usize>,
    is_independent: bool,
    context: &Context<'_>,
) -> Result<Option<(SparseEchelon, Vec<usize>)>> {
    let Some(Compacted { matrix: mut part, mut cols, .. }) = compacted(matrix, context)? else {
        return Ok(None);
    };
    let context = &context.holding(2.0 * part.bytes());
    let goal =
        unknowns.map_or(Goal::Kernel, |unknowns| Goal::Solve(cols.partition_point(|&col| col < unknowns)));
    if is_sparse_block(&part, context) {
        if context.prime().is_none() {
            part.remove_row_contents();
        }
        if is_independent {
            let unknowns = goal.unknowns(&part) as u32;
            let (mut order, _) = triangular_order(&part.columns(&Vec::from_iter(0..unknowns)));
            order.extend(unknowns..part.ncols() as u32);
            (part, cols) = (part.columns(&order), order.iter().map(|&col| cols[col as usize]).collect());
        }
        if let Some(echelon) = echelon::echelon(&part, &|_| None, goal, context)? {
            return Ok(Some((echelon, cols)));
        }
    }
    let area = |(rows, cols): (usize, usize)| rows as f64 * cols as f64;
    if context.ring.is_binary() || area(part.shape()) > MOSTLY_OCCUPIED * area(matrix.shape()) {
        return Ok(None);
    }
    let wanted_from = if let Goal::Solve(unknowns) = goal { unknowns } else { 0 };
    let dense = part.with_dense(context, |part, context| dense::echelon(part, wanted_from, context))?;
    context
        .holding(dense.coefficients.numerators.bytes() as f64)
        .require(ENTRY_BYTES * dense.coefficients.numerators.len() as f64)?;
    let narrow = |cols: &[usize]| cols.iter().map(|&col| col as u32).collect::<Vec<_>>();
    let (ascending, places) = dense.sorted_pivots();
    let mut echelon = SparseEchelon::new(narrow(&ascending));
    echelon.push_dense(&narrow(&dense.free_cols), &narrow(&places), dense.coefficients, context)?;
    Ok(Some((echelon, cols)))
}

/// The primitive kernel vector of each column without a pivot, one to a row.
pub fn nullspace(matrix: &Storage, context: &Context<'_>) -> Result<Option<Storage>> {
    let Some((echelon, cols)) = eliminate(matrix, None, false, context)? else {
        return Ok(None);
    };
    let width = matrix.shape().1;
    let height = width - echelon.pivot_cols.len();
    context
        .holding(echelon.bytes())
        .require(ENTRY_BYTES * (echelon.numerators.len() as f64 + height as f64))?;
    let count = echelon.numerators.len() + height;
    let (mut positions, mut values) = (Vec::with_capacity(count), Values::default());
    values.try_reserve_words(count);
    let pivot_cols: Vec<usize> = echelon.pivot_cols.iter().map(|&col| cols[col as usize]).collect();
    let (mut numerators, mut pivots) = (echelon.numerators.into_entries(), pivot_cols.iter().peekable());
    let mut expressed = echelon
        .free_cols
        .iter()
        .zip(echelon.places.iter().zip(echelon.denominators.into_entries()))
        .peekable();
    for (row, free) in (0..width).filter(|col| pivots.next_if_eq(&col).is_none()).enumerate() {
        context.check()?;
        // A column that is not expressed is empty.
        let (places, denominator) = expressed
            .next_if(|next| cols[*next.0 as usize] == free)
            .map_or((&[][..], 1.into()), |next| next.1);
        positions.extend(places.iter().map(|&place| (row, pivot_cols[place as usize])).chain([(row, free)]));
        numerators.by_ref().take(places.len()).for_each(|value| values.push(context.ring.negated(value)));
        values.push(denominator);
    }
    Ok(Some(Storage::Sparse(SparseMatrix::new(height, width, positions, values))))
}

/// The reduced row echelon form.
pub fn rref(matrix: &Storage, context: &Context<'_>) -> Result<Option<Scaled>> {
    let Some((echelon, cols)) = eliminate(matrix, None, false, context)? else {
        return Ok(None);
    };
    let ones: Vec<_> = echelon.pivot_cols.iter().map(|&col| cols[col as usize]).enumerate().collect();
    over_one_denominator(matrix.shape(), echelon, |place, free| Some((place, cols[free])), ones, context)
        .map(Some)
}

/// The solution of A·X = B whose free variables are 0. If the columns of A are known to be independent, they are
/// eliminated in the order that fills least.
pub fn solve(
    a: &Storage,
    b: &Storage,
    is_independent: bool,
    context: &Context<'_>,
) -> Result<Option<Scaled>> {
    let (unknowns, rhs_count) = (a.shape().1, b.shape().1);
    if unknowns.checked_add(rhs_count).is_none() || !is_sparse(a, context) {
        return Ok(None);
    }
    let both = a.beside(b, context)?;
    let context = &context.holding(2.0 * both.bytes());
    let Some((echelon, cols)) = eliminate(&both, Some(unknowns), is_independent, context)? else {
        return Ok(None);
    };
    let pivot_cols: Vec<usize> = echelon.pivot_cols.iter().map(|&col| cols[col as usize]).collect();
    if pivot_cols.last().is_some_and(|&last| last >= unknowns) {
        return Err(Stop::Inconsistent);
    }
    let position = |place: usize, free: usize| Some((pivot_cols[place], cols[free].checked_sub(unknowns)?));
    over_one_denominator((unknowns, rhs_count), echelon, position, Vec::new(), context).map(Some)
}

/// Puts each coefficient at `position(place of its pivot, its column)`, or leaves its whole column
/// out, and puts 1 at each of `ones`.
fn over_one_denominator(
    (rows, cols): (usize, usize),
    echelon: SparseEchelon,
    position: impl Fn(usize, usize) -> Option<(usize, usize)>,
    ones: Vec<(usize, usize)>,
    context: &Context<'_>,
) -> Result<Scaled> {
    let (context, columns) = (&context.holding(echelon.bytes()), || {
        echelon.free_cols.iter().zip(echelon.places.iter()).zip(echelon.denominators.iter())
    });
    let is_kept = |free: u32, places: &[u32]| {
        places.first().is_some_and(|&place| position(place as usize, free as usize).is_some())
    };
    let (count, budget) = (echelon.numerators.len() + ones.len(), context.budget());
    let mut common = Integer::from(1);
    for (_, denominator) in columns().filter(|((free, places), _)| is_kept(**free, places)) {
        context.check()?;
        if !common.is_divisible(&denominator.as_integer()) {
            common.lcm_mut(&denominator.as_integer());
            budget.require(scratch_bytes(bit_length(&common)))?;
        }
    }
    let bits = bit_length(&common);
    let factor_bits = columns().flat_map(|((_, places), denominator)| {
        std::iter::repeat_n(bits.saturating_sub(denominator.bits()), places.len())
    });
    let lengths = factor_bits.zip(echelon.numerators.iter()).map(|(factor, value)| factor + value.bits());
    let values_bytes: f64 = lengths.chain(ones.iter().map(|_| bits)).map(integer_bytes).sum();
    budget.require(
        values_bytes
            + (ENTRY_BYTES + SparseMatrix::SORTING_BYTES as f64) * count as f64
            + scratch_bytes(bits),
    )?;

    let (mut positions, mut values) = (Vec::with_capacity(count), Values::default());
    values.try_reserve_words(count);
    let mut numerators = echelon.numerators.into_entries();
    for ((&free, places), denominator) in
        echelon.free_cols.iter().zip(echelon.places.iter()).zip(echelon.denominators.iter())
    {
        context.check()?;
        let factor = is_kept(free, places).then(|| Entry::from(&common).div_exact(&denominator));
        for (&place, value) in places.iter().zip(numerators.by_ref()) {
            if let Some((at, factor)) = position(place as usize, free as usize).zip(factor.as_ref()) {
                positions.push(at);
                values.push(value.times(factor));
            }
        }
    }
    ones.iter().for_each(|_| values.push((&common).into()));
    positions.extend(ones);
    Ok(Scaled {
        numerator: Storage::Sparse(SparseMatrix::new(rows, cols, positions, values)),
        denominator: common,
    })
}
