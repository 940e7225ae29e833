//! The numerators of A⁻¹·B as an outer product, modulo most of their denominator (Storjohann, "On the complexity of
//! inverting integer and polynomial matrices", 2015).
//!
//! Let Y = d·A⁻¹·B be integers. With random b and c, let x = Y·b, z = c·Y and s = c·x. Then s·Y ≡ x·z modulo each prime
//! power of d that divides only A's last invariant factor. That is a guess, which this proves:
//!
//! 1. A·x = d·B·b holds exactly, and m divides d. Each column of the result Y′ is a multiple of x modulo m, so
//!    A·Y′ ≡ 0 ≡ d·B modulo m.
//! 2. Modulo each accepted prime Y′ is d·A⁻¹·B. So A·Y′ ≡ d·B modulo m·P.
//! 3. Each side is at most rank·max|A|·max(|Y′|, d), where max|A| covers B too. Below m·P/2, the two are equal.
//!
//! That proves each column on its own. A may have more rows than columns, if x and the primes solve all of them. For
//! B = I, the rows are proved in the same way from z·A = d·c.

use super::moduli::{self, coprime_part, invert_in_coprime_part};
use super::outer_product::{OuterProduct, TooLong};
use crate::driver::{Halt, MARGIN_BITS, Supply, Task};
use ldu_core::matrix::{Values, bit_length, least_residue};
use ldu_core::products::sum_bits;
use ldu_core::{Context, Cutoff, Quotients, Result};
use rug::Integer;

/// Primes up to this are left out of m, as random projections miss a fault in p with a probability of 1/p.
pub const SMALL_PRIMES: Cutoff = Cutoff::new("small_primes", 1000.0, 3.0);
/// The guesses at d and at the size of Y that are tried.
const TRIES: usize = 4;
/// Up to this many bits of a wanted denominator beyond d are taken into d.
const SHORT_SCALE: u64 = 12;
/// The largest factor of d that the projections may have missed.
const MOST_MISSED: u32 = 4096;

/// Exact projections of Y, which has r rows.
pub struct Projections {
    /// d.
    pub denominator: Integer,
    /// x, with A·x = d·B·b.
    pub column: Values,
    /// z.
    pub row: Values,
    /// s.
    pub corner: Integer,
    /// As `rank_one_part` gives it, of d or of a divisor.
    pub modulus: Integer,
    /// A guess at the bits of Y.
    pub bits: u64,
}

/// The part of the denominator modulo which Y seems to have rank 1, from a `minor` of order 2 of random projections.
pub fn rank_one_part(denominator: &Integer, minor: Integer, context: &Context<'_>) -> Integer {
    let faulty = Integer::from(denominator.div_exact_ref(&minor.gcd(denominator)));
    let small = Integer::from(Integer::primorial(SMALL_PRIMES.count(context) as u32));
    coprime_part(denominator.clone(), &(faulty * small))
}

/// Rebuilds a task whose first part is a denominator, and whose other parts are the numerators of the rows of A⁻¹·B,
/// or with `by_columns` of its columns. Entries of A and B have these bits.
///
/// The result is over d or a small multiple, or over `wanted` if that is given. `None` if the guess fails, or if more
/// than `most_bits` of primes would be needed.
pub fn quotients<T: Task>(
    Projections { mut denominator, column, row, corner, modulus, mut bits }: Projections,
    (by_columns, entry_bits): (bool, u64),
    (wanted, most_bits): (Option<&Integer>, f64),
    supply: &mut Supply<'_, T>,
    context: &Context<'_>,
) -> Result<Option<Quotients>, Halt> {
    let (modulus, mut multiplier) = context.timed("moduli", || invert_in_coprime_part(&corner, &modulus));
    // With the sign, this is what step 3 adds to the bits of Y′.
    let margin = entry_bits + sum_bits(column.len()) + 1;
    let (line, factors) = if by_columns { (column, row) } else { (row, column) };
    let line: Values = line.into_entries().map(|entry| least_residue(entry, &modulus)).collect();
    // A few more bits in the product cost less than a pass to multiply by them afterwards.
    if let Some(wanted) = wanted.filter(|wanted| {
        bit_length(wanted) <= bit_length(&denominator) + SHORT_SCALE && wanted.is_divisible(&denominator)
    }) {
        let scale = Integer::from(wanted / &denominator);
        bits += bit_length(&scale);
        multiplier *= &scale;
        denominator *= scale;
    }
    let mut least_bits = 0.0;
    for _ in 0..TRIES {
        bits = bits.max(bit_length(&denominator));
        let needed = moduli::prime_bits([line.max_bits(), bits + margin], &modulus, context).max(least_bits);
        let scale = wanted.map_or((1.into(), 0.into()), |wanted| wanted.clone().div_rem(denominator.clone()));
        if needed > most_bits.min(supply.task.layout().bits_of_part(0) + MARGIN_BITS) || scale.1 != 0 {
            break;
        }
        supply.reach_bits(0, needed, context)?;
        // Primes are whole, so they mostly allow longer integers than the guess. None divides a pivot, and so none m.
        let fields = supply.part(0, needed, context).0;
        let product = fields.iter().map(|field| field.prime()).product::<Integer>() * &modulus;
        let allowed = bit_length(&product) - 1 - margin;
        let outer = OuterProduct {
            line: &line,
            factors: &factors,
            multiplier: &multiplier,
            modulus: &modulus,
            first_part: 1,
        };
        match outer.rebuild(supply, needed, (Some(&denominator), &scale.0), allowed, context)? {
            Ok(numerators) => return Ok(Some(Quotients { numerators, denominator: denominator * scale.0 })),
            Err(long) => match missed_factor(&long, bits) {
                Some(factor) => {
                    denominator *= factor;
                    multiplier *= factor;
                    bits += u64::from(factor.ilog2()) + 1;
                }
                None => least_bits = (bit_length(&product) - bit_length(&modulus) + 2) as f64,
            },
        }
    }
    Ok(None)
}

/// If d lacks a small factor e, the integer stands for a fraction of about these `bits`, and its quotient by m·P is
/// very near a multiple of 1/e. This is only a guess.
fn missed_factor(TooLong(value, modulus): &TooLong, bits: u64) -> Option<u32> {
    /// The bits of the gap between the true size and m·P that are not used to find e, but to trust it.
    const SPARE_BITS: u64 = 4;
    let (gap, fraction) = (bit_length(modulus) - bits, (value.clone() << 64u32) / modulus);
    let (fraction, error) = (fraction.to_i64_wrapping(), u64::MAX >> gap.min(48));
    let most = MOST_MISSED.min(1 << (gap.saturating_sub(SPARE_BITS) / 2).min(31));
    (2..=most)
        .find(|&factor| fraction.wrapping_mul(factor.into()).unsigned_abs() / u64::from(factor) <= error)
}
