//! The rank of a small matrix of very long entries, whose rows or columns have short relations.
//!
//! The kernel modulo a prime is read as fractions. If the matrix annihilates those exactly, then its rank is at most that
//! modulo the prime, which it is never below.

use crate::fractions::common_denominator;
use crate::modular;
use crate::multiply::multiply;
use ldu_core::matrix::Storage;
use ldu_core::{Context, Cutoff, GeneralModulus, Result, Ring};
use rug::Integer;

/// Relations are sought where the order less 2, times the bits of an entry, is at least this. A search that finds none
/// then adds little to Bareiss's elimination. To measure it again: `cargo bench -p ldu-benches -- cutoffs/short_kernel`.
pub const SHORT_KERNEL_BITS: Cutoff = Cutoff::new("short_kernel_bits", 32768.0, 0.0);
/// The exponent of a Mersenne prime. Relations of up to nearly half these bits are found.
const PRIME_BITS: u32 = 521;

/// The rank over the integers, if one of the two kernels is short.
pub fn rank(matrix: &Storage, context: &Context<'_>) -> Result<Option<usize>> {
    let order = matrix.shape().0.min(matrix.shape().1);
    if (order as f64 - 2.0) * (matrix.max_bits() as f64) < SHORT_KERNEL_BITS.of(context) {
        return Ok(None);
    }
    let search = || match by_columns(matrix, context)? {
        None => {
            let context = &context.reserving(matrix.transposing_bytes())?;
            by_columns(&matrix.transposed(), context)
        }
        found => Ok(found),
    };
    match search() {
        Err(stop) if context.may_retry_after(&stop) => Ok(None),
        found => found,
    }
}

fn by_columns(matrix: &Storage, context: &Context<'_>) -> Result<Option<usize>> {
    let prime = GeneralModulus::new((Integer::from(1) << PRIME_BITS) - 1u8);
    let kernel =
        modular::kernel(matrix, 0, &Context { ring: Ring::General(&prime), stats: None, ..*context })?;
    let context = &context.reserving(3.0 * kernel.bytes())?;
    let residues = Vec::from_iter(kernel.values().iter());
    let Some(fractions) = common_denominator(&residues, Integer::ONE, prime.value(), 0, context)? else {
        return Ok(None);
    };
    drop(residues);
    // The denominator is below the prime, so the vectors stay independent.
    let relations = kernel.with_values(|_| Ok(fractions.numerators))?.transposed();
    if multiply(matrix, &relations, context)?.count_nonzeros() > 0 {
        return Ok(None);
    }
    context.record("short kernel");
    Ok(Some(relations.shape().0 - relations.shape().1))
}
