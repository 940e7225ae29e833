//! From binary to digits in an odd prime base p, as a product: an integer's binary digits times a table of
//! the powers of their radix. Each lane holds one integer.

use crate::Field;
use crate::matrix::{Aligned, Mat};
use crate::modular::reduce::{digit_count, digits};
use crate::simd::{MAX_WIDTH, Simd, dispatch};
use crate::tile::{self, for_tiles};

/// A sum takes this many binary digits on every kernel, and two more terms for the carry.
const MAX_DIGITS: usize = 250;

/// Expands integers in base p.
pub struct PrimeRadix {
    field: Field,
    /// Column k holds the digits of 2^(k·`bits`). It has at most k + 1, as that radix is below p.
    table: Mat,
    bits: u32,
    panel: Aligned<u64>,
}

impl PrimeRadix {
    /// The length of the longest integer that can be expanded.
    pub fn max_bits(field: &Field) -> u64 {
        MAX_DIGITS as u64 * u64::from(field.prime().ilog2())
    }

    /// How many places `expand` gives integers of this length.
    pub fn places(field: &Field, bits: u64) -> usize {
        bits.div_ceil(field.prime().ilog2().into()) as usize + 1
    }

    /// For integers of at most `longest` bits. The prime is below 2⁵¹.
    pub fn new(field: &Field, longest: u64) -> Self {
        let (prime, bits) = (u128::from(field.prime()), field.prime().ilog2());
        let length = PrimeRadix::places(field, longest) - 1;
        assert!(length <= MAX_DIGITS && bits < 51);
        let (mut table, mut power) = (Mat::zeros(length + 1, length), vec![1]);
        for col in 0..length {
            power.push(0);
            power.iter_mut().enumerate().fold(0, |carry, (row, digit)| {
                table[row][col] = *digit;
                let value = (u128::from(*digit) << bits) + carry;
                *digit = (value % prime) as u64;
                value / prime
            });
        }
        PrimeRadix { field: *field, table, bits, panel: Aligned::zeros(length * MAX_WIDTH) }
    }

    /// How many integers `expand` takes.
    pub fn width(&self) -> usize {
        self.field.backend.width()
    }

    /// Calls `emit(place, digits)` with the digits from −(p − 1)/2 to (p − 1)/2 of these integers. Each is given
    /// by whether it is negative, and its limbs. The highest places may hold only zeros.
    pub fn expand(
        &mut self,
        values: &[(bool, impl AsRef<[u64]>)],
        emit: impl FnMut(usize, [i64; MAX_WIDTH]),
    ) {
        let (width, mut signs) = (self.width(), [0; MAX_WIDTH]);
        let length = values.iter().map(|value| digit_count(value.1.as_ref(), self.bits)).max().unwrap_or(0);
        if length == 0 {
            return;
        }
        let panel = &mut self.panel[..length * width];
        for lane in 0..width {
            let (is_negative, limbs) =
                values.get(lane).map_or((false, &[][..]), |(sign, limbs)| (*sign, limbs.as_ref()));
            signs[lane] = u64::from(is_negative).wrapping_neg();
            panel
                .chunks_exact_mut(width)
                .zip(digits(limbs, self.bits))
                .for_each(|(line, digit)| line[lane] = digit);
        }
        dispatch!(self.field.backend, |simd| self.carry_out(simd, (length, &signs), emit));
    }

    #[inline(always)]
    fn carry_out<S: Simd>(
        &self,
        simd: S,
        (length, signs): (usize, &[u64; MAX_WIDTH]),
        mut emit: impl FnMut(usize, [i64; MAX_WIDTH]),
    ) {
        let (field, digit_bits) = (&self.field, S::LIMITS.digit_bits);
        let (modulus, half) = (simd.modulus(field), simd.splat(field.prime() / 2));
        let [one, radix, undo] = [1, (1 << digit_bits) % field.prime(), field.to_montgomery(field.one())];
        let mut carries = [simd.splat(0); 2];
        // The integers are below p^length, so one more place ends the balanced digits.
        for_tiles!(S, length + 1, |first, ROWS| {
            let rows = self.table.as_ref().row_slices::<ROWS>(first, first..length);
            let sums = tile::product(simd, rows, &self.panel[first * S::WIDTH..], S::WIDTH);
            for (place, sums) in (first..).zip(sums) {
                let mut line = [0; MAX_WIDTH];
                for (side, (sum, carry)) in sums.into_iter().zip(&mut carries).enumerate() {
                    // The carry is below 2⁸·p. The sum takes a number that is congruent to it.
                    let (low, high) = (
                        simd.and(*carry, simd.splat((1 << digit_bits) - 1)),
                        simd.shift_right(*carry, digit_bits),
                    );
                    let both = simd.mul_add(simd.mul_add(sum, low, simd.splat(one)), high, simd.splat(radix));
                    let residue = simd.mul_mod(simd.reduce(both, &modulus), simd.splat(undo), &modulus);
                    let digit = simd.sub(simd.add_mod(residue, half, &modulus), half);
                    let sign = simd.load(&signs[side * S::LANES..]);
                    simd.store(&mut line[side * S::LANES..], simd.sub(simd.xor(digit, sign), sign));
                    // The quotient is exact and fits a word, so the lowest word of the dividend gives it.
                    let (mut rest, mut word) = (sum, simd.sub(*carry, digit));
                    for shift in (0..64).step_by(digit_bits as usize) {
                        let part;
                        (part, rest) = simd.split_digit(rest);
                        word = simd.add(word, simd.shift_left(part, shift));
                    }
                    *carry = simd.wrapping_mul(word, field.vector_constants()[1]);
                }
                emit(place, line.map(|digit| digit as i64));
            }
        });
    }
}
