//! An inverse or an echelon form that is far shorter than its bound, from a guess at its denominator.
//!
//! 1. Each accepted prime gives N with A·N ≡ d·B. Here A is the pivot columns, which the first prime shows
//!    to be independent, and B is the other columns or the identity.
//! 2. So that holds modulo their product M. Each side is at most rank·max|A|·max(|N|, d).
//! 3. If that is below M/2, the two sides are equal. No product is formed.

use super::output::Output;
use super::prove::{Bounds, with_true_pivots};
use crate::fractions::common_denominator;
use crate::lifting::{Combination, WEIGHT_BITS};
use crate::primes::FirstImage;
use ldu_core::matrix::{DenseMatrix, Entry, bit_length};
use ldu_core::{Context, PivotOrder, Quotients, Result};

/// `Output::Echelon`, or `Output::PivotInverse` of a nonsingular matrix. `None` if the guess fails or memory
/// is short.
///
/// Only the rank and the independence of the pivots' columns are proved, and not that they are the earliest.
pub fn short_quotients(
    matrix: &DenseMatrix,
    first: FirstImage,
    output: Output,
    guess: &Combination,
    context: &Context<'_>,
) -> Result<Option<(PivotOrder, Quotients)>> {
    /// The numerators are expected this many bits above what their combination suggests, and then this many.
    const SLACK: [u64; 2] = [8, 72];
    // Residues over another denominator must not meet those in a checkpoint.
    let context = &Context { checkpoint: None, ..*context };
    let margin = matrix.values().max_bits() + u64::from(matrix.ncols().max(1).ilog2()) + 2;
    // The combination has weights for the columns and for the rows.
    let longest =
        guess.numerator_bits.saturating_sub(2 * u64::from(WEIGHT_BITS)).max(bit_length(&guess.denominator));
    let bits = SLACK.map(|slack| (longest + margin + slack) as f64);
    let found = with_true_pivots(
        matrix,
        first,
        (output, Bounds::Guessed(&guess.denominator, bits[1])),
        context,
        |mut supply| {
            let plan = supply.task;
            // A prime with earlier pivots may have fewer. The inverse of their block says nothing of the rest,
            // which primes up to a guessed bound do not prove to be 0.
            if output == Output::PivotInverse && plan.order.rank < matrix.nrows() {
                return Ok(None);
            }
            for bits in bits {
                let layout = plan.layout.capped(bits);
                let residues = supply.reach(&layout, context)?;
                let modulus = residues.product();
                let has_room = context.everywhere(context.require(3.0 * layout.held_bytes(context)).is_ok());
                let values = if has_room { residues.clone() } else { supply.take() }.into_values(context)?;
                // M is at least half of 2 to its length.
                let is_proved = |quotients: &Quotients| {
                    quotients.numerators.max_bits().max(bit_length(&quotients.denominator)) + margin
                        < bit_length(&modulus)
                };
                let mut quotients =
                    Quotients { denominator: guess.denominator.clone(), ..Quotients::from_values(values) };
                if !is_proved(&quotients) && has_room {
                    // The guess may lack a small factor.
                    let entries: Vec<Entry<'_>> = quotients.numerators.iter().collect();
                    if let Some(found) = common_denominator(&entries, &1.into(), &modulus, margin, context)? {
                        quotients =
                            Quotients { denominator: found.denominator * &guess.denominator, ..found };
                    }
                }
                if is_proved(&quotients) {
                    context.record("short quotients");
                    return Ok(Some((plan.order.clone(), quotients)));
                }
            }
            Ok(None)
        },
    );
    match found {
        Err(stop) if context.may_retry_after(&stop) => Ok(None),
        found => found,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_field::Kernel;
    use rug::Integer;

    #[test]
    fn a_wrong_guess_does_not_pass_off_a_block_as_the_inverse() {
        // Modulo 3 the rank is full, but the first pivot is late. The next primes all divide the determinant.
        let first_primes = &[3, 65521, 65519, 65497, 65479];
        let det: Integer = first_primes[1..].iter().map(|&prime| Integer::from(prime)).product();
        let (root, rest) = det.sqrt_rem(Integer::new());
        let [root, rest] = [root, rest].map(|value| value.to_i64().unwrap());
        let rows = [[3, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, root], [0, 0, -root, rest]];
        let matrix = DenseMatrix::from_fn(4, 4, |row, col| rows[row][col]);
        let context = &Context { first_primes, ..Context::new(Kernel::Portable) };
        let first = FirstImage::new(&matrix, context).unwrap();
        let guess = Combination::new(1.into(), 0, false);
        let found = short_quotients(&matrix, first, Output::PivotInverse, &guess, context).unwrap();
        assert!(found.is_none_or(|(order, _)| order.rank == 4));
    }
}
