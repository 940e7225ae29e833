//! From y ≡ c·x modulo a long m, and y's residues modulo a few primes, to y itself: one x and y in each lane.
//!
//! Let B be the base of the digits, P the product of the primes pⱼ, and x ≥ 0. Nothing is divided:
//!
//! 1. With Tₜ = c·Bᵗ mod m, the sum z = Σ xₜ·Tₜ over x's n digits is congruent to y, and 0 ≤ z ≤ n·B·m.
//! 2. So y = z + h·m. Let wⱼ = (y − z)/(m·P/pⱼ) modulo pⱼ. Then h = P·(Σ wⱼ/pⱼ − q) for an integer q.
//! 3. If |y|/m + n·B ≤ P/4, then |h| ≤ P/4, and q is that sum rounded. Floats give it with an error far below 1/4.
//! 4. y = Σ xₜ·Tₜ + Σ wⱼ·(m·P/pⱼ) − q·m·P is one product of a table and a panel.
//!
//! Whatever the size of y, the sum in step 4 is congruent to it modulo m·P, and below m·P in magnitude if n·B ≤ P/4.

use super::integer_lanes::{IntegerLanes, LaneScratch, Rows, passes};
use crate::matrix::Aligned;
use crate::modular::multiply::WINOGRAD_FROM;
use crate::modular::reduce::digits;
use crate::simd::{Backend, MAX_LANES, MAX_WIDTH, RowTerm, Simd, dispatch};
use crate::tile::{self, for_tiles, load_line, store_line};
use crate::{Field, Kernel};
use std::ops::Range;

/// One of the primes, with plain residues.
pub struct LanePrime<'a> {
    /// It is odd, and of the same kernel as the others.
    pub field: Field,
    /// The limbs of m·P/p.
    pub cofactor: &'a [u64],
    /// The residues of that, which is not 0, and of m.
    pub residues: [u64; 2],
    /// What the residues that `solve` gets must be multiplied by, to be those of y.
    pub scale: u64,
}

/// The constants of m and the primes.
#[derive(Debug)]
pub struct LaneModuli {
    backend: Backend,
    /// The digits of −m in two's complement, as many as y has.
    negated: Vec<u64>,
    /// For each of those places, that digit of each m·P/pⱼ and of −m·P.
    multiples: Vec<u64>,
    primes: Vec<Weights>,
}

/// With u = 1/(m·P/p), the Montgomery forms of u and of u times the scale, and that of the Montgomery form of u·m.
#[derive(Debug)]
struct Weights {
    field: Field,
    inverse: u64,
    scaled: u64,
    modulus: u64,
    reciprocal: f64,
}

/// The digits of −x in two's complement, for ever.
pub(super) fn negated_digits(limbs: &[u64], bits: u32) -> impl Iterator<Item = u64> {
    digits(limbs, bits).scan(0, move |borrow, digit| {
        let difference = 0u64.wrapping_sub(digit + *borrow);
        *borrow = difference >> 63;
        Some(difference & ((1 << bits) - 1))
    })
}

impl LaneModuli {
    /// For |y| < 2^`bits`, from the limbs of m and of m·P.
    pub fn new(kernel: Kernel, bits: u64, [modulus, product]: [&[u64]; 2], primes: &[LanePrime<'_>]) -> Self {
        let backend = Backend::for_prime(kernel, 2);
        let digit_bits = backend.limits().prime_bits;
        let (count, terms) = ((bits / u64::from(digit_bits)) as usize + 1, primes.len() + 1);
        let mut multiples = vec![0; count * terms];
        for (term, prime) in primes.iter().enumerate() {
            assert!(prime.field.kernel() == backend.kernel() && prime.field.prime() != 2);
            let rows = multiples.chunks_exact_mut(terms);
            rows.zip(digits(prime.cofactor, digit_bits)).for_each(|(row, digit)| row[term] = digit);
        }
        let rows = multiples.chunks_exact_mut(terms);
        rows.zip(negated_digits(product, digit_bits)).for_each(|(row, digit)| row[terms - 1] = digit);
        let weights = |&LanePrime { field, residues: [cofactor, modulus], scale, .. }: &LanePrime<'_>| {
            let inverse = field.inverse(field.to_montgomery(cofactor));
            let times_inverse = |plain| field.mul(field.to_montgomery(plain), inverse);
            let (scaled, modulus) = (times_inverse(scale), field.to_montgomery(times_inverse(modulus)));
            Weights { field, inverse, scaled, modulus, reciprocal: 1.0 / field.prime() as f64 }
        };
        let negated = negated_digits(modulus, digit_bits).take(count).collect();
        LaneModuli { backend, negated, multiples, primes: primes.iter().map(weights).collect() }
    }
}

/// The table for one c. It can be filled again without allocating.
#[derive(Debug, Default)]
pub struct Congruence {
    /// n.
    steps: usize,
    /// For each digit of y, that digit of each Tₜ, and then the multiples of m. Rows are `stride` apart.
    table: Aligned<u64>,
    stride: usize,
    terms: Vec<RowTerm>,
    /// For each prime, the Montgomery form of each Tₜ/(m·P/p).
    weights: Vec<u64>,
}

impl Congruence {
    /// For x of at most n = `steps` ≥ 1 digits. Takes the limbs of c, which is in 0..m, and of ⌊c·Bⁿ⁻¹/m⌋, and the
    /// residue of c modulo each prime. `depth` is that of the [`LaneScratch`].
    pub fn fill(
        &mut self,
        moduli: &LaneModuli,
        (steps, depth): (usize, usize),
        [factor, quotient]: [&[u64]; 2],
        residues: &[u64],
    ) {
        let LaneModuli { backend, negated, multiples, primes } = moduli;
        let (bits, terms) = (backend.limits().prime_bits, primes.len() + 1);
        // Long division of c by m: Tₜ = Tₜ₋₁·B − qₜ·m, where q₁, q₂, … are the quotient's digits, highest first.
        let mut quotients = Vec::with_capacity(steps + MAX_LANES);
        quotients.extend(digits(quotient, bits).take(steps - 1));
        quotients.reverse();

        self.weights.clear();
        for (&Weights { field, inverse, modulus, .. }, &residue) in primes.iter().zip(residues) {
            let (base, mut weight) =
                (field.to_montgomery(1 << bits), field.mul(field.to_montgomery(residue), inverse));
            self.weights.push(weight);
            self.weights.extend(quotients.iter().map(|&digit| {
                weight = field.sub(field.mul(weight, base), field.mul(digit, modulus));
                weight
            }));
        }

        (self.steps, self.stride) = (steps, steps + terms.max(MAX_LANES));
        // The first row is for the digit below the lowest.
        let table = self.table.at_least((negated.len() + 1) * self.stride);
        table[..self.stride].fill(0);
        quotients.resize((steps - 1).next_multiple_of(MAX_LANES), 0);
        let mut carries = vec![0; quotients.len()];
        let rows = negated.iter().zip(digits(factor, bits)).zip(multiples.chunks_exact(terms));
        dispatch!(*backend, |simd| {
            for (s, ((&negated, digit), multiples)) in rows.enumerate() {
                let (below, row) = table[s * self.stride..].split_at_mut(self.stride);
                row[0] = digit;
                next_digits(simd, below, (&quotients, negated), &mut carries, &mut row[1..]);
                row[steps..][..terms].copy_from_slice(multiples);
            }
            self.terms.clear();
            if simd.has_winograd() && steps >= WINOGRAD_FROM {
                for pass in passes(*backend, depth, steps + terms) {
                    for row in table.chunks_exact(self.stride).skip(1) {
                        self.terms.push(simd.winograd_row(&row[pass.clone()]));
                    }
                }
            }
        });
    }

    /// Starts on these x, and returns their signs. None has more digits than the table.
    pub fn load(&self, moduli: &LaneModuli, x: &IntegerLanes, scratch: &mut LaneScratch) -> [u64; MAX_WIDTH] {
        let width = scratch.backend.width();
        let terms = scratch.terms.at_least((self.steps + moduli.primes.len() + 1) * width);
        let (digits, zeros) = terms[..self.steps * width].split_at_mut(x.words().len());
        digits.copy_from_slice(x.words());
        zeros.fill(0);
        x.signs
    }

    /// Finds y in these `lanes` for the x that were loaded last, and sets the others to 0. `residues[j][first..]`
    /// are for those lanes and the j-th prime.
    pub fn solve(
        &self,
        moduli: &LaneModuli,
        (signs, scratch): ([u64; MAX_WIDTH], &mut LaneScratch),
        (residues, first): (&[Vec<u64>], usize),
        lanes: Range<usize>,
        y: &mut IntegerLanes,
    ) {
        let (backend, primes) = (moduli.backend, &moduli.primes);
        let terms = &mut scratch.terms[..(self.steps + primes.len() + 1) * backend.width()];
        let (digits, multiples) = terms.split_at_mut(self.steps * backend.width());
        dispatch!(backend, |simd| {
            for ((line, prime), residues) in
                multiples.chunks_exact_mut(backend.width()).zip(primes).zip(residues)
            {
                line.fill(0);
                line[lanes.clone()].copy_from_slice(&residues[first..][..lanes.len()]);
                weigh(simd, prime, &signs, line);
            }
            for pass in passes(backend, scratch.depth, self.steps) {
                self.subtract_sums(simd, primes, pass, digits, multiples);
            }
            round_sum(simd, primes, multiples);
        });
        let sums = scratch.sums.at_least(moduli.negated.len() * backend.width());
        let (origin, stride) = (self.stride, self.stride as isize);
        let rows = Rows { words: &self.table, origin, stride, band: None, terms: &self.terms };
        rows.multiply(backend, scratch.depth, terms, sums);
        dispatch!(backend, |simd| y.assign(simd, sums, &signs, lanes));
    }

    /// Takes these steps' part of z/(m·P/p) off each prime's line.
    #[inline(always)]
    fn subtract_sums<S: Simd>(
        &self,
        simd: S,
        primes: &[Weights],
        steps: Range<usize>,
        x: &[u64],
        lines: &mut [u64],
    ) {
        for_tiles!(S, primes.len(), |first, ROWS| {
            let mut rows: [&[u64]; ROWS] = [&[]; ROWS];
            for (row, prime) in rows.iter_mut().zip(first..) {
                *row = &self.weights[prime * self.steps..][steps.clone()];
            }
            let tile = tile::product(simd, rows, &x[steps.start * S::WIDTH..], S::WIDTH);
            for (sums, prime) in tile.into_iter().zip(first..) {
                let (modulus, line) =
                    (simd.modulus(&primes[prime].field), &mut lines[prime * S::WIDTH..][..S::WIDTH]);
                let ([a, b], [c, d]) = (load_line(simd, line), tile::reduce_line(simd, sums, &modulus));
                store_line(simd, line, [simd.sub_mod(a, c, &modulus), simd.sub_mod(b, d, &modulus)]);
            }
        });
    }
}

/// One digit of T₁, T₂, …, with one t in each lane: the digit `below` of Tₜ₋₁, plus qₜ times that of −m, plus a
/// carry. That is below B², so the next carry is a digit.
#[inline(always)]
fn next_digits<S: Simd>(
    simd: S,
    below: &[u64],
    (quotients, negated): (&[u64], u64),
    carries: &mut [u64],
    row: &mut [u64],
) {
    let inputs = below.chunks_exact(S::LANES).zip(quotients.chunks_exact(S::LANES));
    let outputs = carries.chunks_exact_mut(S::LANES).zip(row.chunks_exact_mut(S::LANES));
    let (negated, one) = (simd.splat_factor(negated), simd.splat(1));
    for ((below, quotients), (carries, row)) in inputs.zip(outputs) {
        let sum = simd.mul_add(simd.zero_sum(), simd.add(simd.load(below), simd.load(carries)), one);
        let (digit, carry) = simd.split_short_digit(simd.mul_add(sum, negated, simd.load(quotients)));
        simd.store(row, digit);
        simd.store(carries, simd.split_short_digit(carry).0);
    }
}

/// Turns a line of residues into those of ±y/(m·P/p). A negative x is taken as positive, and its y negated.
#[inline(always)]
fn weigh<S: Simd>(simd: S, prime: &Weights, signs: &[u64], line: &mut [u64]) {
    let modulus = simd.modulus(&prime.field);
    for lane in [0, S::LANES] {
        let weighted = simd.mul_mod(simd.load(&line[lane..]), simd.splat(prime.scaled), &modulus);
        let change = simd.xor(weighted, simd.neg_mod(weighted, &modulus));
        simd.store(&mut line[lane..], simd.xor(weighted, simd.and(change, simd.load(&signs[lane..]))));
    }
}

/// Writes q to the line after those of the wⱼ.
#[inline(always)]
fn round_sum<S: Simd>(_: S, primes: &[Weights], lines: &mut [u64]) {
    let (weighted, last) = lines.split_at_mut(primes.len() * S::WIDTH);
    let mut sums = [0.5; MAX_WIDTH];
    for (prime, line) in primes.iter().zip(weighted.chunks_exact(S::WIDTH)) {
        sums.iter_mut().zip(line).for_each(|(sum, &word)| *sum += word as i64 as f64 * prime.reciprocal);
    }
    last[..S::WIDTH].iter_mut().zip(sums).for_each(|(quotient, sum)| *quotient = u64::from(sum as u32));
}
