//! A quick guess at whether the factors are short in lowest terms. No answer rests on it.

use crate::bareiss::Bareiss;
use crate::fractions::is_short_word_fraction;
use crate::primes::FirstImage;
use ldu_core::matrix::{Arithmetic, DenseMatrix, bit_length};
use ldu_core::{Context, Cutoff, Result};
use ldu_crt::bounds;
use ldu_crt::pivot_modulus::contents;

/// From this rank on, factors that are short in lowest terms are looked for where the guess suggests them.
pub const SEARCH_RANK: Cutoff = Cutoff::new("search_rank", 16.0, 1.0);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shortness {
    Unlikely,
    /// An early ratio of pivots is short, but zeros in the leading block may be the only reason.
    Possible,
    Likely,
}

/// Looks at the ratios of late pivots modulo the first prime. Where the entries are too long for that to show
/// anything, it computes an early ratio.
pub(super) fn shortness(
    matrix: &DenseMatrix,
    first: &FirstImage,
    context: &Context<'_>,
) -> Result<Shortness> {
    const EARLY: usize = 5;
    let (rank, FirstImage { field, elimination }) = (first.rank(), first);
    if rank < SEARCH_RANK.count(context) || context.prime().is_some() {
        return Ok(Shortness::Unlikely);
    }
    let is_short = |k: usize| is_short_word_fraction(field.to_plain(elimination.matrix[k][k]), field.prime());
    // One random residue in ten is short, so several must agree.
    if is_short(rank - 1)
        && is_short(rank / 2)
        && (1..=4).filter(|fifth| is_short(rank * fifth / 5)).count() >= 2
    {
        return Ok(Shortness::Likely);
    }
    if rank <= EARLY || matrix.values().max_bits() < u64::from(field.prime().ilog2()) / 3 {
        return Ok(Shortness::Unlikely);
    }
    let block = matrix.select(&elimination.row_order()[..EARLY], &elimination.col_order()[..EARLY]);
    // Contents shorten the ratios of any matrix, and say nothing of the rest.
    let [of_rows, of_cols] = contents(&block, context)?;
    let primitive = |row, col| block.get(row, col).div_exact(&of_rows[row]).div_exact(&of_cols[col]);
    let block = DenseMatrix::from_fn(EARLY, EARLY, primitive);
    let alone = Context { threads: 1, stats: None, progress: None, ..*context };
    // No leading minor of the block is 0, so these are its last two.
    let minors = Bareiss::run(&block, false, &alone)?;
    let (before, minor) = (minors.minor(EARLY - 1).as_integer(), minors.minor(EARLY).as_integer());
    // A random ratio is twice as long as Hadamard's bound.
    let length = bit_length(&before) + bit_length(&minor) - 2 * bit_length(&before.gcd_ref(&minor).into());
    // Zeros there explain no short entries at the end of L.
    let late = elimination.matrix[rank - 1][..rank - 1].iter().rev().filter(|&&entry| entry != 0).take(EARLY);
    let ends_short =
        late.filter(|&&entry| is_short_word_fraction(field.to_plain(entry), field.prime())).count() == EARLY;
    Ok(match length as f64 <= bounds::det_bits(&block) {
        false => Shortness::Unlikely,
        true if block.values().count_nonzeros() < EARLY * EARLY && !ends_short => Shortness::Possible,
        true => Shortness::Likely,
    })
}
