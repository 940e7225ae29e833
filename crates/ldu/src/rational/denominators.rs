//! The one place where denominators are cleared.

use crate::{Entry, Integer};
use ldu_core::matrix::{Values, bit_length};
use ldu_core::{integer_bytes, scratch_bytes};
use std::collections::BTreeMap;

/// The denominators other than 1, by row.
pub(crate) type RowDenominators = BTreeMap<usize, Integer>;

/// What a row takes in a tree of counts or denominators, whose nodes may be half empty.
pub(crate) const ROW_BYTES: f64 = 56.0;

/// An entry of a row, as a fraction that need not be in lowest terms.
pub(crate) struct Quotient<'a> {
    pub row: usize,
    pub numerator: Entry<'a>,
    pub denominator: Entry<'a>,
}

/// Multiplies each of the `quotients` by the least common multiple of its row's `denominators`,
/// which must make it an integer. Returns those integers, and the multiples.
///
/// Each entry may grow as long as all the denominators of its row together, so `require` is
/// told the total of bytes at every step, and may stop the work.
pub(crate) fn clear_denominators<'a, E, Quotients: Iterator<Item = Quotient<'a>>>(
    denominators: impl Iterator<Item = (usize, Entry<'a>)>,
    quotients: impl Fn() -> Quotients,
    require: impl Fn(f64) -> Result<(), E>,
) -> Result<(Values, RowDenominators), E> {
    let (mut nonzeros, mut len, mut bits) = (BTreeMap::<usize, usize>::new(), 0, 0.0);
    for Quotient { row, numerator, denominator } in quotients() {
        len += 1;
        if !numerator.is_zero() {
            *nonzeros.entry(row).or_default() += 1;
            bits += numerator.bits() as f64 - denominator.bits() as f64;
            require(ROW_BYTES * nonzeros.len() as f64)?;
        }
    }

    // `bits` follows the length of the result as the multiples grow, so a hopeless row is refused
    // long before its multiple is complete.
    let (mut multiples, mut total) = (RowDenominators::new(), ROW_BYTES * nonzeros.len() as f64);
    for (row, denominator) in denominators {
        let multiple = multiples.entry(row).or_insert_with(|| {
            total += ROW_BYTES + integer_bytes(u64::BITS.into());
            1.into()
        });
        let before = bit_length(multiple);
        require(total + bits.max(0.0) / 8.0 + scratch_bytes(before + denominator.bits()))?;
        multiple.lcm_mut(&denominator.as_integer());
        let growth = (bit_length(multiple) - before) as f64;
        total += growth / 8.0;
        bits += growth * nonzeros.get(&row).map_or(0.0, |&count| count as f64);
    }
    total += 8.0 * len as f64;
    require(total + bits.max(0.0) / 8.0)?;

    let mut values = Values::zeros(len);
    for (index, Quotient { row, numerator, denominator }) in quotients().enumerate() {
        let multiple = multiples.get(&row).unwrap_or(Integer::ONE);
        require(total + scratch_bytes(numerator.bits() + bit_length(multiple)))?;
        let value = scaled(numerator, multiple, &denominator);
        total += integer_bytes(value.bits()) - 8.0;
        values.set(index, value);
    }
    Ok((values, multiples))
}

/// `numerator · multiple / denominator`, which is an integer.
fn scaled<'a>(numerator: Entry<'a>, multiple: &Integer, denominator: &Entry<'_>) -> Entry<'a> {
    if numerator.is_zero() || Entry::from(multiple) == *denominator {
        return numerator;
    }
    let product = Integer::from(numerator) * multiple;
    match denominator.to_i64() {
        Some(1) => product.into(),
        Some(_) => product.div_exact(&denominator.as_integer()).into(),
        // Divided in place, it would keep the room of a far longer product.
        None => Integer::from(product.div_exact_ref(&denominator.as_integer())).into(),
    }
}
