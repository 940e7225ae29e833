//! Big integers in decimal: in vector lanes, after GMP has cut the long ones into pieces.

use ldu::Integer;
use ldu_core::matrix::bit_length;
use ldu_field::Decimal;
use rug::Complete;
use rug::integer::Order;
use std::cell::RefCell;
use std::sync::OnceLock;

/// The digits of a piece, which every kernel takes whole.
const PIECE_DIGITS: usize = 2048;
/// An integer is halved this many times at most. In longer ones the divisions are nearly all of the
/// work, so GMP converts them alone.
const LEVELS: usize = 7;

struct Converter {
    lanes: Decimal,
    limbs: Vec<u64>,
}

/// Appends an integer that is not 0.
pub(super) fn push_big(text: &mut Vec<u8>, value: &Integer) {
    thread_local! {
        static CONVERTER: RefCell<Converter> = RefCell::new(Converter::new(ldu::internal::default_kernel()));
    }
    CONVERTER.with_borrow_mut(|converter| converter.push(text, value));
}

impl Converter {
    fn new(kernel: ldu::Kernel) -> Self {
        Converter { lanes: Decimal::new(kernel), limbs: Vec::new() }
    }

    fn push(&mut self, text: &mut Vec<u8>, value: &Integer) {
        if fewest_digits(bit_length(value)) > (PIECE_DIGITS << LEVELS) as u64 {
            return text.extend_from_slice(value.to_string_radix(10).as_bytes());
        }
        // Signs are often random, so this takes no branch.
        text.push(b'-');
        text.truncate(text.len() - usize::from(!value.is_negative()));
        self.push_magnitude(text, &value.as_abs(), 0);
    }

    /// Zeros in front make up `width` digits. They are all that is written of 0.
    fn push_magnitude(&mut self, text: &mut Vec<u8>, value: &Integer, width: usize) {
        let bits = bit_length(value);
        if bits <= self.lanes.max_bits() {
            self.limbs.resize(bits.div_ceil(64) as usize, 0);
            value.write_digits(&mut self.limbs, Order::Lsf);
            let digits = if bits == 0 { &[] } else { self.lanes.convert(&self.limbs) };
            text.resize(text.len() + width.saturating_sub(digits.len()), b'0');
            return text.extend_from_slice(digits);
        }
        let level = (fewest_digits(bits) as usize / PIECE_DIGITS).ilog2().min(LEVELS as u32 - 1);
        let digits = PIECE_DIGITS << level;
        // 10ᵏ = 2ᵏ·5ᵏ, and the shorter divisor is the cheaper.
        let (high, rest) =
            Integer::from(value >> digits).div_rem_ref(power_of_five(level as usize)).complete();
        self.push_magnitude(text, &high, width.saturating_sub(digits));
        let low = (rest << digits) + Integer::from(value.keep_bits_ref(digits as u32));
        self.push_magnitude(text, &low, digits);
    }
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
            let mut converter = Converter::new(kernel);
            let longest = power(2, converter.lanes.max_bits() as usize);
            let cuts = (0..=LEVELS).map(|level| PIECE_DIGITS << level);
            let lengths = cuts.flat_map(|cut| [cut, cut + cut / 100]);
            let values = lengths.flat_map(|digits| [power(10, digits), power(3, 2 * digits + digits / 10)]);
            for value in
                values.chain([longest]).flat_map(|value| [1 - value.clone(), -value.clone(), value + 1])
            {
                let mut text = Vec::new();
                converter.push(&mut text, &value);
                assert!(text == value.to_string().as_bytes(), "{kernel}, {} bits", bit_length(&value));
            }
        }
    }
}
