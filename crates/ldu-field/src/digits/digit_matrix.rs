//! From big integers to forms, as a product: the weights of several primes times the entries' digits.
//!
//! The digits are those of a radix, or the terms of the Chinese remainder theorem. With the latter,
//! residues pass from some primes to others and no integer is rebuilt: a base extension.

use crate::digits::combine::pack_terms;
use crate::matrix::{Aligned, Mat, MatRef};
use crate::modular::multiply::WINOGRAD_FROM;
use crate::modular::reduce::digit_count;
use crate::simd::{Backend, Limits, MAX_WIDTH, RowTerm, Simd, dispatch};
use crate::tile::{self, for_tiles, join_halves, load_line, reduce_line, split_halves, store_line};
use crate::{Field, Kernel};

/// A matrix of big integers, cut into digits no longer than the primes of one kernel.
#[derive(Debug)]
pub struct DigitMatrix {
    rows: Vec<DigitRow>,
    places: Places,
}

/// What the digits stand for.
#[derive(Debug)]
enum Places {
    /// This many powers of 2^`bits`.
    Powers { bits: u32, count: usize },
    /// M/p for each of these primes, whose product is M, and then −M.
    Cofactors(Vec<u64>),
}

/// Each run of entries as wide as a panel keeps a line of sign masks and only as many
/// lines of digits as its own largest entry needs.
#[derive(Debug)]
pub struct DigitRow {
    lines: Aligned<u64>,
    /// The number of digits of each panel.
    lengths: Vec<usize>,
}

impl DigitRow {
    /// `residues[i]` is the row modulo the i-th prime. The rest is as for `Combiner::with_weights`.
    pub fn of_residues(weights: &[(Field, u64)], residues: &[&[u64]]) -> Self {
        let backend = weights[0].0.backend;
        let (width, length) = (backend.width(), weights.len() + 1);
        let lengths = vec![length; residues[0].len().div_ceil(width)];
        let words = line_words(backend.limits());
        let (mut lines, mut terms) =
            (Aligned::zeros(lengths.len() * (length + 1) * words), Aligned::zeros(length * width));
        for (index, panel) in lines.chunks_exact_mut((length + 1) * words).enumerate() {
            dispatch!(backend, |simd| {
                if let Some(multiples) = pack_terms(simd, weights, residues, index * width, &mut terms) {
                    terms[weights.len() * width..].copy_from_slice(&multiples[..width]);
                    for (line, term) in panel[words..].chunks_exact_mut(words).zip(terms.chunks_exact(width))
                    {
                        store_digits(simd, line, load_line(simd, term));
                    }
                }
            });
        }
        DigitRow { lines, lengths }
    }
}

/// Whether two digits share a word. That is on the kernels whose multiplies read half a lane.
const fn has_halves(limits: Limits) -> bool {
    limits.radix_bits == 32
}

/// The words of a line of digits or signs.
const fn line_words(limits: Limits) -> usize {
    if has_halves(limits) { limits.lanes } else { 2 * limits.lanes }
}

#[inline(always)]
fn store_digits<S: Simd>(simd: S, to: &mut [u64], line: [S::Vector; 2]) {
    if has_halves(S::LIMITS) { simd.store(to, join_halves(simd, line)) } else { store_line(simd, to, line) }
}

impl DigitMatrix {
    /// `entry(row, col)` tells whether an entry is negative, and gives the 64-bit limbs of its magnitude.
    /// `require` may refuse the bytes that the digits will take.
    pub fn new<L: AsRef<[u64]>, E>(
        kernel: Kernel,
        (rows, cols): (usize, usize),
        entry: impl Fn(usize, usize) -> (bool, L),
        require: impl FnOnce(f64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let backend = Backend::for_prime(kernel, 2);
        let (width, digit_bits) = (backend.width(), backend.limits().prime_bits);
        let panels = || (0..cols).step_by(width).map(|col| col..cols.min(col + width));
        let lengths = |row| {
            let length = |col| digit_count(entry(row, col).1.as_ref(), digit_bits);
            panels().map(|cols| cols.map(length).max().unwrap_or(0)).collect()
        };
        let lengths: Vec<Vec<usize>> = (0..rows).map(lengths).collect();
        let line = line_words(backend.limits());
        let words = |lengths: &[usize]| lengths.iter().map(|length| (length + 1) * line).sum::<usize>();
        let count = lengths.iter().flatten().copied().max().unwrap_or(0);
        // A line for each limb, and one more that the last digit may reach into.
        let limb_lines = |length: usize| length * digit_bits as usize / 64 + 2;
        let bytes: f64 = lengths.iter().map(|lengths| ROW_BYTES + 8.0 * words(lengths) as f64).sum();
        require(bytes + 8.0 * (limb_lines(count) * width) as f64)?;
        // It covers every residue, and no more than its own half of a word.
        let sign_mask = u64::MAX >> (64 - backend.limits().radix_bits);
        let mut limbs = vec![0; limb_lines(count) * width];
        let cut = |(row, lengths): (usize, Vec<usize>)| {
            let mut lines = Aligned::zeros(words(&lengths));
            let mut rest = &mut lines[..];
            for (cols, &length) in panels().zip(&lengths) {
                let (panel, limbs) = (
                    rest.split_off_mut(..(length + 1) * line).expect("it was counted"),
                    &mut limbs[..limb_lines(length) * width],
                );
                let mut signs = [0; MAX_WIDTH];
                limbs.fill(0);
                for (lane, col) in cols.enumerate() {
                    let (is_negative, own) = entry(row, col);
                    signs[lane] = u64::from(is_negative) * sign_mask;
                    own.as_ref()
                        .iter()
                        .enumerate()
                        .for_each(|(index, &limb)| limbs[index * width + lane] = limb);
                }
                dispatch!(backend, |simd| {
                    store_digits(simd, panel, load_line(simd, &signs));
                    cut_limbs(simd, limbs, &mut panel[line..]);
                });
            }
            DigitRow { lines, lengths }
        };
        let rows = lengths.into_iter().enumerate().map(cut).collect();
        Ok(DigitMatrix { rows, places: Places::Powers { bits: digit_bits, count } })
    }

    /// From rows that were made of their residues modulo these primes.
    pub fn of_residues(primes: Vec<u64>, rows: Vec<DigitRow>) -> Self {
        DigitMatrix { rows, places: Places::Cofactors(primes) }
    }

    /// The bytes of the digits.
    pub fn bytes(&self) -> f64 {
        self.rows.iter().map(|row| ROW_BYTES + 8.0 * row.lines.len() as f64).sum()
    }

    /// The digits that are kept for an entry, on average, with its sign as one.
    pub fn mean_digits(&self) -> f64 {
        let lengths = self.rows.iter().flat_map(|row| &row.lengths);
        1.0 + lengths.clone().sum::<usize>() as f64 / lengths.count().max(1) as f64
    }

    /// How many primes are best reduced together, where an entry has this many digits. Reading long
    /// digits takes longer than multiplying them, and they then outweigh the extra matrices.
    pub fn best_batch(digits: f64) -> usize {
        [WINOGRAD_FROM, 8, 4].into_iter().find(|&batch| digits >= 1.25 * batch as f64).unwrap_or(1)
    }

    /// Fills each matrix, which has this one's shape, with the forms of the entries in its field.
    pub fn reduce(&self, fields: &[Field], matrices: &mut [Mat]) {
        let count = match &self.places {
            Places::Powers { count, .. } => *count,
            Places::Cofactors(primes) => primes.len() + 1,
        };
        let mut weights = Mat::zeros(fields.len(), count);
        fields.iter().enumerate().for_each(|(row, field)| self.places.weights(field, &mut weights[row]));
        dispatch!(fields[0].backend, |simd| self.reduce_with(simd, fields, weights.as_ref(), matrices));
    }

    #[inline(always)]
    fn reduce_with<S: Simd>(&self, simd: S, fields: &[Field], weights: MatRef<'_>, matrices: &mut [Mat]) {
        let mut moduli = Vec::with_capacity(fields.len());
        for field in fields {
            moduli.push(simd.modulus(field));
        }
        // Winograd's terms for the weights, and the length that they hold for.
        let (mut row_terms, mut terms_length) = (vec![RowTerm::default(); fields.len()], 0);
        for (row, DigitRow { lines, lengths }) in self.rows.iter().enumerate() {
            let mut rest = &lines[..];
            for (col, &length) in (0..).step_by(S::WIDTH).zip(lengths) {
                let signs =
                    if has_halves(S::LIMITS) { split_halves(simd, rest) } else { load_line(simd, rest) };
                let digits;
                (digits, rest) = rest[line_words(S::LIMITS)..].split_at(length * line_words(S::LIMITS));
                let winograd = simd.has_winograd()
                    && 2 * fields.len() > WINOGRAD_FROM
                    && (WINOGRAD_FROM..=S::LIMITS.max_depth).contains(&length);
                if winograd && terms_length != length {
                    terms_length = length;
                    for (prime, term) in row_terms.iter_mut().enumerate() {
                        *term = simd.winograd_row(&weights.row(prime)[..length]);
                    }
                }
                let panel_term = if winograd { simd.winograd_panel(digits) } else { [simd.zero_sum(); 2] };
                let mut coming = rest.chunks_exact(8).take(digits.len() / 8 + 2);
                let share = ((digits.len() / 8 + 2) >> fields.len().ilog2()) + 1;
                for_tiles!(S, fields.len(), |first, ROWS| {
                    // The next panel comes from memory meanwhile.
                    for line in coming.by_ref().take(share * ROWS) {
                        simd.prefetch(&line[0]);
                    }
                    let mut magnitudes = [[simd.splat(0); 2]; ROWS];
                    for start in (0..length).step_by(S::LIMITS.max_depth) {
                        let rows =
                            weights.row_slices::<ROWS>(first, start..length.min(start + S::LIMITS.max_depth));
                        let sums = match winograd {
                            true => simd.winograd_tile(rows, &row_terms[first..], digits, panel_term),
                            false if has_halves(S::LIMITS) => {
                                tile::product_of_halves(simd, rows, &digits[start * S::LANES..])
                            }
                            false => tile::product(simd, rows, &digits[start * S::WIDTH..], S::WIDTH),
                        };
                        for prime in 0..ROWS {
                            let (modulus, [left, right]) = (&moduli[first + prime], magnitudes[prime]);
                            let part = reduce_line(simd, sums[prime], modulus);
                            magnitudes[prime] = match start {
                                0 => part,
                                _ => [
                                    simd.add_mod(left, part[0], modulus),
                                    simd.add_mod(right, part[1], modulus),
                                ],
                            };
                        }
                    }
                    for (prime, &(mut line)) in (first..).zip(&magnitudes) {
                        for (value, &sign) in line.iter_mut().zip(&signs) {
                            let negated = simd.neg_mod(*value, &moduli[prime]);
                            *value = simd.xor(*value, simd.and(simd.xor(negated, *value), sign));
                        }
                        store_line(simd, &mut matrices[prime][row][col..], line);
                    }
                });
            }
        }
    }
}

/// Rewrites lines of 64-bit limbs as lines of digits.
#[inline(always)]
fn cut_limbs<S: Simd>(simd: S, limbs: &[u64], digits: &mut [u64]) {
    let bits = S::LIMITS.prime_bits as usize;
    for (line, start) in digits.chunks_exact_mut(line_words(S::LIMITS)).zip((0..).step_by(bits)) {
        let (pair, shift) = (&limbs[start / 64 * S::WIDTH..][..2 * S::WIDTH], start as u32 % 64);
        let mut cut = [simd.splat((1 << bits) - 1); 2];
        for (digit, lane) in cut.iter_mut().zip([0, S::LANES]) {
            let low = simd.shift_right(simd.load(&pair[lane..]), shift);
            let high = simd.shift_left(simd.shift_left(simd.load(&pair[S::WIDTH + lane..]), 1), 63 - shift);
            *digit = simd.and(simd.or(low, high), *digit);
        }
        store_digits(simd, line, cut);
    }
}

/// What a row takes besides its digits.
const ROW_BYTES: f64 = 200.0;

impl Places {
    /// The form of each place times R: a digit times one reduces to a form.
    fn weights(&self, field: &Field, weights: &mut [u64]) {
        match self {
            Places::Powers { bits, .. } => {
                assert!(*bits <= field.backend.limits().prime_bits);
                weights
                    .iter_mut()
                    .zip(field.weights_of_digits(*bits))
                    .for_each(|(word, weight)| *word = weight);
            }
            Places::Cofactors(primes) => {
                // Each is the product of the primes before it, and then of those after it.
                let forms: Vec<u64> = primes.iter().map(|&prime| field.to_montgomery(prime)).collect();
                let (mut before, mut after) = (field.to_montgomery(field.one()), field.one());
                for (weight, &form) in weights.iter_mut().zip(&forms) {
                    (*weight, before) = (before, field.mul(before, form));
                }
                weights[primes.len()] = field.neg(before);
                for (weight, &form) in weights.iter_mut().zip(&forms).rev() {
                    (*weight, after) = (field.mul(*weight, after), field.mul(after, form));
                }
            }
        }
    }
}
