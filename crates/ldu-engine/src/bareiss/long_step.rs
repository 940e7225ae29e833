//! A step of Bareiss's elimination with its products taken by the number-theoretic transform (NTT).
//!
//! With p/d and each u/d taken modulo a power of 2 once for the step, (a·p − l·u)/d costs one forward and one
//! backward NTT, and no division.

use ldu_core::matrix::{Entry, bit_length};
use ldu_core::products::{ExactDivisor, Factor, Multiplier};
use ldu_core::{Context, Result};
use rug::Integer;

pub struct LongStep {
    divisor: ExactDivisor,
    multiplier: Multiplier,
    /// The pivot's row over the divisor's odd part, from the pivot on.
    scaled: Vec<Factor<'static>>,
    col: usize,
}

impl LongStep {
    /// For rows with entries and weights l of these lengths, the pivot in column `col` of `upper`, and
    /// products of at most `product_bits` bits. `None` where GMP is faster, or memory is short.
    pub fn new(
        (upper, col): (&[Entry<'_>], usize),
        previous: &Entry<'_>,
        (lengths, weights): (impl Iterator<Item = u64>, impl Iterator<Item = u64>),
        product_bits: u64,
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let least = context.ntt_limbs().map(|least| 32 * least as u64);
        let Some(least) = least.filter(|&least| product_bits >= least) else { return Ok(None) };
        let lengths = lengths.filter(|&bits| bits > 0);
        let (count, total, longest) = lengths
            .fold((0, 0, weights.max().unwrap_or(0)), |(count, total, longest), bits| {
                (count + 1, total + bits, bits.max(longest))
            });
        // The NTT pads each entry to the longest, so the mean length must be at least a quarter of that. GMP
        // multiplies and divides by a short number in linear time, so a product's factors or the divisor must
        // have `least` bits. Few entries repay the divisor's inverse only if they are longer still.
        if count == 0
            || 4 * total < count * longest
            || (total / count).min(upper[col].bits()).max(previous.bits()) < least + 16 * least / count
        {
            return Ok(None);
        }
        // The difference has one bit more than a product, and the divisor is at least half of 2 to its length.
        let quotient_bits = (product_bits + 2).saturating_sub(previous.bits());
        let prepared_bytes = Multiplier::prepared_bytes(2.0 * quotient_bits as f64);
        let fits = context.require((upper.len() + 4 * context.threads) as f64 * prepared_bytes).is_ok();
        let Some(divisor) =
            fits.then(|| ExactDivisor::new(&previous.as_integer(), quotient_bits, context)).flatten()
        else {
            return Ok(None);
        };
        let scaled = context.map(upper[col..].iter().collect(), |value| {
            Ok(divisor.over_odd_part(&value.as_integer(), context))
        })?;
        let multiplier =
            Multiplier::new([longest, scaled.iter().map(bit_length).max().unwrap_or(0)], 2, context);
        let scaled = context.map(scaled, |value| Ok(multiplier.prepare(value)))?;
        Ok(Some(LongStep { divisor, multiplier, scaled, col }))
    }

    /// Updates these entries of one of the rows, which come with their columns. `weight` is its l.
    pub fn update<'r, 'a: 'r>(
        &self,
        mut entries: impl Iterator<Item = (usize, &'r mut Entry<'a>)>,
        weight: &Entry<'_>,
        context: &Context<'_>,
    ) -> Result<()> {
        let (weight, zero) = (self.multiplier.prepare(-weight.to_integer()), Integer::new());
        let zero = Factor::from(&zero);
        entries.try_for_each(|(col, entry)| {
            // The pivot is the first nonzero of its row.
            let above = col.checked_sub(self.col).map_or(&zero, |place| &self.scaled[place]);
            let value = entry.as_integer();
            let terms = [[&(&*value).into(), &self.scaled[0]], [&weight, above]];
            *entry = self.multiplier.bits_of_sum(&terms, self.divisor.shift.into()..self.divisor.bits).into();
            context.check()
        })
    }
}
