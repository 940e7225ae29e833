//! Big integers in decimal: in vector lanes, after GMP has cut the long ones into pieces.

use ldu::{Entry, Integer};
use ldu_core::matrix::{bit_length, limbs};
use ldu_field::Decimal;
use rug::Complete;
use std::cell::RefCell;
use std::sync::OnceLock;

/// The digits of a piece, which every kernel takes whole.
const PIECE_DIGITS: usize = 2048;
/// An integer is halved this many times at most. In longer ones the divisions are nearly all of the
/// work, so GMP converts them alone.
const LEVELS: usize = 7;

pub(super) const BATCH: usize = Decimal::BATCH;

thread_local! {
    static LANES: RefCell<Decimal> = RefCell::new(Decimal::new(ldu::internal::default_kernel()));
}

/// Appends each integer to its text. None is 0. A `BATCH` of about one length takes less time than each alone.
pub(super) fn push_big<const N: usize>(texts: &mut [Vec<u8>; N], values: [&Integer; N]) {
    LANES.with_borrow_mut(|lanes| push(lanes, texts, values));
}

/// Brings big integers towards the cache, while others are converted. A row of L is scattered in memory.
#[inline]
pub(super) fn prefetch(entries: &[Entry<'_>]) {
    for entry in entries.iter().filter(|entry| entry.to_i64().is_none()) {
        LANES.with_borrow(|lanes| lanes.prefetch(&limbs(&entry.as_integer())));
    }
}

fn push<const N: usize>(lanes: &mut Decimal, texts: &mut [Vec<u8>; N], values: [&Integer; N]) {
    if fewest_digits(longest(values)) > (PIECE_DIGITS << LEVELS) as u64 {
        return texts
            .iter_mut()
            .zip(values)
            .for_each(|(text, value)| text.extend(value.to_string_radix(10).bytes()));
    }
    for (text, value) in texts.iter_mut().zip(values) {
        // Signs are often random, so this takes no branch.
        text.push(b'-');
        text.truncate(text.len() - usize::from(!value.is_negative()));
    }
    push_magnitudes(lanes, texts, values, [0; N]);
}

fn longest<const N: usize>(values: [&Integer; N]) -> u64 {
    values.into_iter().map(bit_length).max().unwrap_or(0)
}

/// Zeros in front make up the `widths`. They are all that is written of 0.
fn push_magnitudes<const N: usize>(
    lanes: &mut Decimal,
    texts: &mut [Vec<u8>; N],
    values: [&Integer; N],
    widths: [usize; N],
) {
    let bits = longest(values);
    if bits <= lanes.max_bits() {
        let limbs = values.map(limbs);
        for ((text, digits), width) in
            texts.iter_mut().zip(lanes.convert(limbs.each_ref().map(|limbs| &limbs[..]))).zip(widths)
        {
            text.resize(text.len() + width.saturating_sub(digits.len()), b'0');
            text.extend_from_slice(digits);
        }
        return;
    }
    let level = (fewest_digits(bits) as usize / PIECE_DIGITS).ilog2().min(LEVELS as u32 - 1);
    let digits = PIECE_DIGITS << level;
    let halves = values.map(|value| {
        // 10ᵏ = 2ᵏ·5ᵏ, and the shorter divisor is the cheaper.
        let value = value.as_abs();
        let (high, rest) =
            Integer::from(&*value >> digits).div_rem_ref(power_of_five(level as usize)).complete();
        [high, (rest << digits) + Integer::from(value.keep_bits_ref(digits as u32))]
    });
    let low_widths =
        std::array::from_fn(|k| if halves[k][0].is_zero() { widths[k].min(digits) } else { digits });
    push_magnitudes(
        lanes,
        texts,
        halves.each_ref().map(|half| &half[0]),
        widths.map(|width| width.saturating_sub(digits)),
    );
    push_magnitudes(lanes, texts, halves.each_ref().map(|half| &half[1]), low_widths);
}

/// An integer of this length is at least 10 to this power, as 0.3 is below log₁₀ 2.
fn fewest_digits(bits: u64) -> u64 {
    bits.saturating_sub(1) * 3 / 10
}

/// 5 to the power `PIECE_DIGITS`·2^`level`. All of them together take 75 KB.
fn power_of_five(level: usize) -> &'static Integer {
    static POWERS: [OnceLock<Integer>; LEVELS] = [const { OnceLock::new() }; LEVELS];
    POWERS[level].get_or_init(|| Integer::u_pow_u(5, (PIECE_DIGITS << level) as u32).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_join_up_on_every_kernel_and_on_both_sides_of_every_cut() {
        let power = |base, exponent: usize| Integer::from(Integer::u_pow_u(base, exponent as u32));
        for kernel in ldu_test_support::kernels() {
            let mut lanes = Decimal::new(kernel);
            let longest = power(2, lanes.max_bits() as usize);
            let cuts = (0..=LEVELS).map(|level| PIECE_DIGITS << level);
            let lengths = cuts.flat_map(|cut| [cut, cut + cut / 100]);
            let values = lengths.flat_map(|digits| [power(10, digits), power(3, 2 * digits + digits / 10)]);
            for value in
                values.chain([longest]).flat_map(|value| [1 - value.clone(), -value.clone(), value + 1])
            {
                // The others of a batch are cut where its longest is.
                let batch = [&value, &power(10, PIECE_DIGITS), &(value.clone() / 77 + 1), &(-5).into()];
                let mut texts: [Vec<u8>; BATCH] = Default::default();
                push(&mut lanes, &mut texts, batch);
                assert!(
                    texts == batch.map(|value| value.to_string().into_bytes()),
                    "{kernel}, {} bits",
                    bit_length(&value)
                );
            }
        }
    }
}
