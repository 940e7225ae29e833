//! The pivots and the kernel modulo any number, and the answers that follow from a kernel.

use super::elimination::{Elimination, NonUnits};
use crate::bits;
use ldu_core::matrix::{Arithmetic, Entry, Storage};
use ldu_core::pivots::{completed, sorted};
use ldu_core::{Context, Position, Result, Ring, Stop};
use rug::Integer;

/// The ones of the rank profile matrix, in Z-order.
pub fn pivots(matrix: &Storage, context: &Context<'_>) -> Result<Vec<Position>> {
    let Ring::General(prime) = context.ring else {
        return Ok(sorted(bits::pivots(matrix, context)?.into_iter()));
    };
    matrix.with_dense(context, |matrix, context| {
        Ok(sorted(Elimination::new(matrix, prime.value(), NonUnits::Refused, context)?.positions()))
    })
}

/// Howell's form of the kernel with the columns reversed, by ascending last column: those rows that end in column `first`
/// or later. Modulo a prime, they are the kernel vectors of the columns without a pivot.
///
/// Where the matrix's own form has a pivot g, a kernel vector's entry is fixed modulo N/g by the later ones. So one row
/// ends there in N/g, unless g is 1, and the others are least there.
pub fn kernel(matrix: &Storage, first: usize, context: &Context<'_>) -> Result<Storage> {
    let Ring::General(modulus) = context.ring else { return bits::kernel(matrix, first, context) };
    let (width, modulus) = (matrix.shape().1, modulus.value());
    let found = matrix.with_dense(context, |matrix, context| {
        Elimination::new(matrix, modulus, NonUnits::Annihilated, context)
    })?;
    let (cols, rank) = (found.cols.clone(), found.pivots.len());
    let last_entry = |line: usize| {
        found.pivots.get(line).map_or(1.into(), |pivot| modulus.div_exact_ref(&pivot.divisor).into())
    };
    let wanted = (0..width).filter(|&line| cols[line] >= first).map(|line| (line, last_entry(line)));
    let wanted: Vec<(usize, Integer)> = wanted.filter(|line| line.1 != *modulus).collect();
    let weights = found.into_weights(&wanted, context)?;
    let (shape, count) = ((wanted.len(), width), weights.count_nonzeros() + wanted.len());
    context.holding(weights.bytes() as f64).require(Storage::placed_bytes(shape, count))?;
    let mut ends = Vec::from_iter(wanted.iter().map(|line| cols[line.0]));
    ends.sort_unstable();
    let rows = Vec::from_iter(wanted.iter().map(|line| ends.partition_point(|&end| end < cols[line.0])));
    let entries = weights
        .into_entries()
        .enumerate()
        .map(|(index, weight)| (rows[index / rank], cols[index % rank], weight));
    let own = wanted.into_iter().zip(&rows).map(|((line, entry), &row)| (row, cols[line], entry.into()));
    Ok(Storage::placed(shape, count, entries.filter(|entry| !entry.2.is_zero()).chain(own)))
}

/// The solution of A·X = B, from the rows of the `kernel` of (A | −B) that end after the `unknowns`. They must all end in
/// 1, and then hold nothing else there.
pub fn solution(kernel: Storage, unknowns: usize, context: &Context<'_>) -> Result<Storage> {
    let (count, width) = kernel.shape();
    if count < width - unknowns || (0..count).any(|row| kernel.get(row, unknowns + row) != 1.into()) {
        return Err(Stop::Inconsistent);
    }
    context.holding(kernel.bytes()).require(2.0 * kernel.transposing_bytes())?;
    Ok(match kernel {
        Storage::Dense(dense) => Storage::Dense(dense.transposed().split_rows(unknowns).0),
        Storage::Packed(_) => kernel.select(None, Some(&Vec::from_iter(0..unknowns))).transposed(),
        Storage::Sparse(_) => {
            let entries = kernel.nonzeros().filter(|entry| entry.1 < unknowns);
            let entries = entries.map(|(row, col, value)| (col, row, value));
            Storage::placed((unknowns, count), kernel.count_nonzeros(), entries)
        }
    })
}

/// The reduced row echelon form of a matrix with this many `rows`, from its whole `kernel`.
pub fn rref_from_kernel(kernel: &Storage, rows: usize, context: &Context<'_>) -> Result<Storage> {
    let ((nullity, cols), count) = (kernel.shape(), kernel.count_nonzeros() + kernel.shape().1);
    let bytes = Storage::placed_bytes((rows, cols), count) + kernel.long_bytes() as f64 + 40.0 * cols as f64;
    context.holding(kernel.bytes()).require(bytes)?;
    let mut ends = vec![(0, Entry::from(0)); nullity];
    kernel.nonzeros().for_each(|(row, col, value)| ends[row] = (col, value));
    if ends.iter().any(|end| end.1 != 1.into()) {
        return Err(Stop::NotPrime(context.ring.modulus().unwrap_or_default()));
    }
    let pivots = completed(ends.iter().map(|end| end.0), cols).split_off(nullity);
    let free = kernel.nonzeros().filter_map(|(row, col, value)| {
        Some((pivots.binary_search(&col).ok()?, ends[row].0, context.ring.reduced(value.negated())))
    });
    Ok(Storage::placed(
        (rows, cols),
        count,
        free.chain(pivots.iter().enumerate().map(|(row, &col)| (row, col, 1.into()))),
    ))
}
