//! The determinant of a small matrix of words: primes in vector lanes, and no driver.

use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, residue};
use ldu_core::{Context, Result};
use ldu_crt::bits_of;
use ldu_field::Field;
use rug::Integer;

/// Up to this order, determinants keep one prime in each vector lane.
pub const LANES_ORDER: Cutoff = Cutoff::new("lanes_order", 56.0, 0.0);

/// `bits` bounds the determinant. `None` if the matrix is too large, an entry is no word, or the primes of one
/// vector disagree on a pivot.
pub fn det_in_lanes(matrix: &DenseMatrix, bits: f64, context: &Context<'_>) -> Result<Option<Integer>> {
    let Some(words) = matrix.values().as_words().filter(|_| matrix.nrows() <= LANES_ORDER.count(context))
    else {
        return Ok(None);
    };
    // One more bit for the sign.
    let (mut fields, mut missing, mut primes) =
        (Vec::with_capacity(8), bits + 1.0, ldu_crt::primes(context.first_primes, context.prime_bits()));
    while missing > 0.0
        && let Some(prime) = primes.next()
    {
        fields.push(context.field(prime));
        missing -= bits_of(prime);
    }
    let (entry_bits, mut residues) = (matrix.values().max_bits() as u32, Vec::with_capacity(fields.len()));
    for fields in fields.chunks(ldu_field::limits(context.kernel).lanes) {
        context.check()?;
        if !ldu_field::det_in_lanes(fields, words, matrix.nrows(), entry_bits, &mut residues) {
            return Ok(None);
        }
    }
    context.count_primes(fields.len());
    context.record("primes in lanes");
    Ok(Some(garner(&fields, &residues)))
}

/// The integer nearest 0 with these residues. For a single integer and few primes this
/// is cheaper than setting up a `Basis`.
fn garner(fields: &[Field], residues: &[u64]) -> Integer {
    let room = || Integer::with_capacity(64 * (fields.len() + 1));
    let (mut value, mut modulus) = (room() + residues[0], room() + fields[0].prime());
    for (field, &wanted) in fields.iter().zip(residues).skip(1) {
        let [have, step] = [&value, &modulus].map(|big| residue(&big.into(), field.prime()));
        value += &modulus * field.mul(field.sub(wanted, have), field.inverse(field.to_montgomery(step)));
        modulus *= field.prime();
    }
    modulus -= &value;
    if modulus < value { -modulus } else { value }
}
