//! From words back to integers: Σ yᵢ·Cᵢ for fixed big constants Cᵢ, one sum in each lane.
//!
//! Chinese remaindering and p-adic expansion are both such sums. A leaf multiplies a
//! table of digits by the words; a join multiplies two results by a constant each, which
//! is the same register tile with rows that slide along the constant. Digits are no longer than
//! the primes, so that both can use Winograd's inner product.

use super::congruence::negated_digits;
use crate::matrix::Aligned;
use crate::modular::multiply::WINOGRAD_FROM;
use crate::modular::reduce::{digit_count, digits};
use crate::simd::{Backend, MAX_WIDTH, RowTerm, Simd, dispatch};
use crate::tile::{self, load_line, store_line};
use crate::{Field, Kernel};
use std::ops::Range;

/// Digits are computed this many at a time, and lengths are rounded up to it.
const ROWS: usize = 4;

/// A sum Σ yᵢ·Cᵢ. Big numbers are given as 64-bit limbs, lowest first.
#[derive(Debug)]
pub struct Combination {
    shape: Shape,
    terms: usize,
    digits: usize,
    /// The lines of digits that the parts need.
    scratch: usize,
}

#[derive(Debug)]
enum Shape {
    /// For each digit, that digit of every constant, and Winograd's term for them.
    Leaf(Vec<u64>, Vec<RowTerm>),
    Join(Box<[(Combination, Factor); 2]>),
}

/// A constant that multiplies one part of a join.
#[derive(Debug)]
struct Factor {
    /// The digits, highest first, between two runs of `ROWS` zeros.
    digits: Vec<u64>,
    /// Winograd's term for the row that gives each digit of the product.
    terms: Vec<RowTerm>,
}

impl Factor {
    /// For a product of `lines` digits with a part of `part_lines`.
    fn new(backend: Backend, limbs: &[u64], part_lines: usize, lines: usize) -> Self {
        let bits = backend.limits().prime_bits;
        let mut factor = Factor { digits: vec![0; ROWS], terms: Vec::new() };
        factor.digits.extend(digits(limbs, bits).take(digit_count(limbs, bits) + ROWS));
        factor.digits.reverse();
        let rows = (0..lines).step_by(ROWS).flat_map(|first| factor.rows(first, part_lines).1);
        factor.terms = rows.map(|row| dispatch!(backend, |simd| simd.winograd_row(row))).collect();
        factor
    }

    /// The lines of the part, in whole pairs, that reach the `ROWS` digits of the product from `first` on, and
    /// what they are multiplied by: digit j is Σ part[i]·factor[j − i].
    #[inline(always)]
    fn rows(&self, first: usize, part_lines: usize) -> (Range<usize>, [&[u64]; ROWS]) {
        let (length, end) = (self.digits.len() - 2 * ROWS, (first + ROWS).min(part_lines));
        let steps = ((first + 1).saturating_sub(length) & !1).min(end)..end;
        if steps.is_empty() {
            return (steps, [&[]; ROWS]);
        }
        let start = ROWS + length - 1 + steps.start - first;
        (steps.clone(), std::array::from_fn(|row| &self.digits[start - row..][..steps.len()]))
    }
}

impl Combination {
    /// The sum over these constants. It must stay below 2^`bits`.
    pub fn leaf(kernel: Kernel, constants: &[impl AsRef<[u64]>], bits: u64) -> Self {
        let (limits, terms) = (crate::limits(kernel), constants.len());
        assert!((1..=limits.max_depth).contains(&terms));
        let length = bits.div_ceil(limits.prime_bits.into()) as usize;
        let mut table = vec![0; length.next_multiple_of(ROWS) * terms];
        for (term, constant) in constants.iter().enumerate() {
            table
                .chunks_exact_mut(terms)
                .zip(digits(constant.as_ref(), limits.prime_bits))
                .for_each(|(row, digit)| row[term] = digit);
        }
        let backend = Backend::for_prime(kernel, 2);
        let row_terms =
            table.chunks_exact(terms).map(|row| dispatch!(backend, |simd| simd.winograd_row(row))).collect();
        Combination { shape: Shape::Leaf(table, row_terms), terms, digits: length, scratch: 0 }
    }

    /// The sum of two sums times a factor each. It must stay below 2^`bits`, and the
    /// digits of the two sums together must be within the kernel's `max_depth`.
    pub fn join(kernel: Kernel, parts: [(Combination, &[u64]); 2], bits: u64) -> Self {
        let limits = crate::limits(kernel);
        let [first, second] = [&parts[0].0, &parts[1].0];
        assert!(first.digits + second.digits <= limits.max_depth);
        let terms = first.terms + second.terms;
        let scratch = first.lines() + second.lines() + first.scratch.max(second.scratch);
        let (backend, digits) =
            (Backend::for_prime(kernel, 2), bits.div_ceil(limits.prime_bits.into()) as usize);
        let parts = parts.map(|(part, limbs)| {
            let factor = Factor::new(backend, limbs, part.digits.next_multiple_of(2), digits);
            (part, factor)
        });
        Combination { shape: Shape::Join(Box::new(parts)), terms, digits, scratch }
    }

    fn lines(&self) -> usize {
        self.digits.next_multiple_of(ROWS)
    }

    fn evaluate(&self, backend: Backend, words: &[u64], result: &mut [u64], scratch: &mut [u64]) {
        let width = backend.width();
        match &self.shape {
            Shape::Leaf(table, terms) => {
                dispatch!(backend, |simd| self.evaluate_leaf(simd, (table, terms), words, result))
            }
            Shape::Join(parts) => {
                let [(first, first_factor), (second, second_factor)] = &**parts;
                let (left, scratch) = scratch.split_at_mut(first.lines() * width);
                let (right, scratch) = scratch.split_at_mut(second.lines() * width);
                first.evaluate(backend, words, left, scratch);
                second.evaluate(backend, &words[first.terms * width..], right, scratch);
                let products = [
                    (&left[..first.digits.next_multiple_of(2) * width], first_factor),
                    (&right[..second.digits.next_multiple_of(2) * width], second_factor),
                ];
                dispatch!(backend, |simd| self.evaluate_join(simd, products, result));
            }
        }
    }

    #[inline(always)]
    fn evaluate_leaf<S: Simd>(
        &self,
        simd: S,
        (table, terms): (&[u64], &[RowTerm]),
        words: &[u64],
        result: &mut [u64],
    ) {
        let (mut carry, words) = ([simd.zero_sum(); 2], &words[..self.terms * S::WIDTH]);
        let winograd = simd.has_winograd() && self.terms >= WINOGRAD_FROM;
        let panel_term = if winograd { simd.winograd_panel(words) } else { carry };
        let tables = table.chunks_exact(ROWS * self.terms).zip(terms.chunks_exact(ROWS));
        for ((table, terms), lines) in tables.zip(result.chunks_exact_mut(ROWS * S::WIDTH)) {
            let rows: [&[u64]; ROWS] = std::array::from_fn(|row| &table[row * self.terms..][..self.terms]);
            let sums = match winograd {
                true => simd.winograd_tile(rows, terms, words, panel_term),
                false => tall_product(simd, rows, words),
            };
            carry_out(simd, sums, &mut carry, lines);
        }
    }

    #[inline(always)]
    fn evaluate_join<S: Simd>(&self, simd: S, products: [(&[u64], &Factor); 2], result: &mut [u64]) {
        let (mut carry, mut waiting) = ([simd.zero_sum(); 2], [[simd.zero_sum(); 2]; ROWS]);
        // For each part, the lines that were used last, and Winograd's term for them.
        let mut windows = [(0..0, carry), (0..0, carry)];
        for (group, lines) in result[..self.lines() * S::WIDTH].chunks_exact_mut(ROWS * S::WIDTH).enumerate()
        {
            // The sums wait in memory, as two tiles would not fit the registers.
            let (first, sums) = (group * ROWS, std::hint::black_box(&mut waiting));
            *sums = [[simd.zero_sum(); 2]; ROWS];
            for ((part, factor), (window, term)) in products.into_iter().zip(&mut windows) {
                let (steps, rows) = factor.rows(first, part.len() / S::WIDTH);
                if steps.is_empty() {
                    continue;
                }
                let panel = |steps: Range<usize>| &part[steps.start * S::WIDTH..steps.end * S::WIDTH];
                let tile = if simd.has_winograd() {
                    slide(simd, term, panel(window.end..steps.end), panel(window.start..steps.start));
                    *window = steps.clone();
                    simd.winograd_tile(rows, &factor.terms[first..], panel(steps), *term)
                } else {
                    tall_product(simd, rows, panel(steps))
                };
                let sums = std::hint::black_box(&mut *sums);
                for (sum, more) in sums.as_flattened_mut().iter_mut().zip(tile.as_flattened()) {
                    *sum = simd.add_sums(*sum, *more);
                }
            }
            carry_out(simd, *sums, &mut carry, lines);
        }
    }
}

/// Updates a panel's term of Winograd's, the negated sum of the products of its pairs of lines.
#[inline(always)]
fn slide<S: Simd>(simd: S, term: &mut [S::Sum; 2], entering: &[u64], leaving: &[u64]) {
    let more = simd.winograd_panel(entering);
    for (half, (term, more)) in term.iter_mut().zip(more).enumerate() {
        *term = simd.add_sums(*term, more);
        for pair in leaving.chunks_exact(2 * S::WIDTH) {
            let (even, odd) = (&pair[half * S::LANES..], &pair[S::WIDTH + half * S::LANES..]);
            *term = simd.mul_add(*term, simd.load(even), simd.load(odd));
        }
    }
}

/// A tile of `ROWS` rows, in two halves where the kernel has too few registers.
#[inline(always)]
fn tall_product<S: Simd>(simd: S, rows: [&[u64]; ROWS], panel: &[u64]) -> [[S::Sum; 2]; ROWS] {
    if S::TILE_ROWS >= ROWS {
        return tile::product(simd, rows, panel, S::WIDTH);
    }
    let [a, b] = tile::product(simd, [rows[0], rows[1]], panel, S::WIDTH);
    let [c, d] = tile::product(simd, [rows[2], rows[3]], panel, S::WIDTH);
    [a, b, c, d]
}

#[inline(always)]
fn carry_out<S: Simd>(simd: S, sums: [[S::Sum; 2]; ROWS], carry: &mut [S::Sum; 2], lines: &mut [u64]) {
    for (row, sums) in sums.into_iter().enumerate() {
        for half in 0..2 {
            let digit;
            (digit, carry[half]) = simd.split_short_digit(simd.add_sums(sums[half], carry[half]));
            simd.store(&mut lines[row * S::WIDTH + half * S::LANES..], digit);
        }
    }
}

/// Turns columns of words into signed integers Σ yᵢ·Cᵢ − q·M.
#[derive(Debug)]
pub struct Combiner {
    backend: Backend,
    sum: Combination,
    /// The digits of −M in two's complement, as many as the sum has.
    negated: Vec<u64>,
    /// For Chinese remaindering: each prime, and the form that its residue is multiplied by.
    weights: Vec<(Field, u64)>,
}

impl Combiner {
    /// The yᵢ are the words as given, and q is 1. The sum's bound must leave a bit for the sign.
    pub fn with_offset(kernel: Kernel, sum: Combination, offset: &[u64]) -> Self {
        let backend = Backend::for_prime(kernel, 2);
        let negated = negated_digits(offset, backend.limits().prime_bits).take(sum.digits).collect();
        Combiner { backend, sum, negated, weights: Vec::new() }
    }

    /// yᵢ is the i-th residue times its weight modulo pᵢ, M is the product of the primes,
    /// Cᵢ = M/pᵢ, and q is Σ yᵢ/pᵢ rounded. That sum is taken in floating point, with an
    /// error far below 1/4, so the result is the one nearest 0 if that is within M/4.
    pub fn with_weights(
        kernel: Kernel,
        sum: Combination,
        product: &[u64],
        weights: Vec<(Field, u64)>,
    ) -> Self {
        assert_eq!(weights.len(), sum.terms);
        Combiner { weights, ..Combiner::with_offset(kernel, sum, product) }
    }

    /// `columns[i][k]` is the i-th word of the k-th integer, and has no more bits than the kernel's primes.
    /// Calls `emit(negative, limbs)` for each of these `integers` in turn; the limbs may end in zeros.
    pub fn run(&self, columns: &[&[u64]], integers: Range<usize>, mut emit: impl FnMut(bool, &[u64])) {
        assert_eq!(columns.len(), self.sum.terms);
        let limits = self.backend.limits();
        let width = self.backend.width();
        let limb_count = (self.sum.digits * limits.prime_bits as usize).div_ceil(64);
        let mut buffer = Aligned::zeros((self.sum.terms + self.sum.lines() + self.sum.scratch) * width);
        let (words, rest) = buffer.split_at_mut(self.sum.terms * width);
        let (result, scratch) = rest.split_at_mut(self.sum.lines() * width);
        let mut limbs = vec![0; limb_count];
        for start in integers.clone().step_by(width) {
            let lanes = width.min(integers.end - start);
            let Some(multiples) =
                dispatch!(self.backend, |simd| pack_terms(simd, &self.weights, columns, start, words))
            else {
                (0..lanes).for_each(|_| emit(false, &[]));
                continue;
            };
            self.sum.evaluate(self.backend, words, result, scratch);
            let signs = dispatch!(self.backend, |simd| self.finish(simd, &multiples, result));
            for lane in 0..lanes {
                limbs.iter_mut().zip(result.chunks_exact(width)).for_each(|(limb, line)| *limb = line[lane]);
                emit(signs[lane] != 0, &limbs);
            }
        }
    }

    /// Takes off q·M, and rewrites the digits as the 64-bit limbs of the magnitude.
    /// Returns 1 for each negative lane.
    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, multiples: &[u64; MAX_WIDTH], result: &mut [u64]) -> [u64; MAX_WIDTH] {
        let (bits, mut signs) = (S::LIMITS.prime_bits, [0; MAX_WIDTH]);
        let mask = simd.splat((1 << bits) - 1);
        for lane in [0, S::LANES] {
            let multiple = simd.load(&multiples[lane..]);
            let (mut carry, mut digit) = (simd.zero_sum(), simd.splat(0));
            for (line, &negated) in result.chunks_exact_mut(S::WIDTH).zip(&self.negated) {
                let sum = simd.mul_add(simd.zero_sum(), simd.load(&line[lane..]), simd.splat(1));
                (digit, carry) = simd.split_short_digit(
                    simd.add_sums(simd.mul_add(sum, multiple, simd.splat(negated)), carry),
                );
                simd.store(&mut line[lane..], digit);
            }
            let sign = simd.shift_right(digit, bits - 1);
            simd.store(&mut signs[lane..], sign);

            // Limbs are longer than digits, so none is written over a digit still to be read.
            let flip = simd.and(simd.sub(simd.splat(0), sign), mask);
            let (mut carry, mut limb, mut filled, mut written) = (sign, simd.splat(0), 0, lane);
            for index in 0..self.sum.digits {
                let sum = simd.add(simd.xor(simd.load(&result[index * S::WIDTH + lane..]), flip), carry);
                let digit = simd.and(sum, mask);
                carry = simd.shift_right(sum, bits);
                limb = simd.or(limb, simd.shift_left(digit, filled));
                filled += bits;
                if filled >= 64 {
                    simd.store(&mut result[written..], limb);
                    (written, filled) = (written + S::WIDTH, filled - 64);
                    limb = simd.shift_right(digit, bits - filled);
                }
            }
            if filled > 0 {
                simd.store(&mut result[written..], limb);
            }
        }
        signs
    }
}

/// Packs the yᵢ of one panel and returns each q, or `None` if all the results are 0.
#[inline(always)]
pub(crate) fn pack_terms<S: Simd>(
    simd: S,
    weights: &[(Field, u64)],
    columns: &[&[u64]],
    start: usize,
    words: &mut [u64],
) -> Option<[u64; MAX_WIDTH]> {
    let (mut quotients, mut any) = ([0.5; MAX_WIDTH], simd.splat(0));
    for (term, (column, target)) in columns.iter().zip(words.chunks_exact_mut(S::WIDTH)).enumerate() {
        let line = load_line(simd, &column[start..]);
        // Each column is a stream of its own, and there are too many for the hardware to follow.
        if let Some(later) = columns.get(term + 8).and_then(|column| column.get(start..start + S::WIDTH)) {
            simd.prefetch(&later[0]);
            simd.prefetch(&later[S::WIDTH - 1]);
        }
        if let Some(next) = column.get(start + S::WIDTH + S::LANES) {
            simd.prefetch(next);
            simd.prefetch(&column[start + S::WIDTH]);
        }
        let Some((field, weight)) = weights.get(term) else {
            store_line(simd, target, line);
            continue;
        };
        let (modulus, weight) = (simd.modulus(field), simd.splat(*weight));
        any = simd.or(any, simd.or(line[0], line[1]));
        store_line(
            simd,
            target,
            [simd.mul_mod(line[0], weight, &modulus), simd.mul_mod(line[1], weight, &modulus)],
        );
        let reciprocal = 1.0 / field.prime() as i64 as f64;
        for (quotient, &word) in quotients.iter_mut().zip(&*target) {
            *quotient += word as i64 as f64 * reciprocal;
        }
    }
    if weights.is_empty() {
        return Some([1; MAX_WIDTH]);
    }
    (!simd.is_zero(any)).then(|| quotients.map(|quotient| u64::from(quotient as u32)))
}
