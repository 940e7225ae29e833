//! Reduction modulo a long number N, for integers that are known by their residues modulo word primes.
//!
//! Let M be the product of the primes pᵢ, and |x| ≤ M/4. With γᵢ = x/(M/pᵢ) modulo pᵢ, x = Σ γᵢ·M/pᵢ − α·M, where α is
//! Σ γᵢ/pᵢ rounded. Floats give that with an error far below 1/4. Replacing each M/pᵢ and −M by its residue modulo N
//! gives a number that is congruent to x and below (Σ pᵢ + α)·N. Its residues are one small matrix product (Bernstein and
//! Sorenson, 2007; Doliskani, Giorgi, Lebreton and Schost, 2018).

use crate::simd::{MAX_WIDTH, Simd, dispatch};
use crate::tile::{self, for_tiles, load_line, reduce_line, store_line};
use crate::{Field, Mat};

/// The constants of N and the primes, which are odd and share a kernel.
pub struct Folding {
    fields: Vec<Field>,
    /// The plain residue of 1/(M/pᵢ), and 1/pᵢ.
    weights: Vec<(u64, f64)>,
    /// For each prime, the Montgomery form of the Montgomery form of each constant.
    table: Vec<u64>,
}

impl Folding {
    /// Takes the plain residue of each 1/(M/pᵢ). It gives only the `coordinates`, until it has `constants`.
    pub fn new(fields: Vec<Field>, weights: impl Iterator<Item = u64>) -> Self {
        let weights =
            weights.zip(&fields).map(|(weight, field)| (weight, 1.0 / field.prime() as f64)).collect();
        Folding { fields, weights, table: Vec::new() }
    }

    /// Takes for each prime a row with the Montgomery forms of each M/pᵢ mod N, and then of −M mod N.
    pub fn set_constants<'a>(&mut self, rows: impl Iterator<Item = &'a [u64]>) {
        let rows = self.fields.iter().zip(rows);
        self.table =
            rows.flat_map(|(field, row)| row.iter().map(|&form| field.to_montgomery(form))).collect();
    }

    /// The primes.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Gives `visit` the index and the value of each γᵢ, and then of α, from the Montgomery forms of x.
    #[inline]
    pub fn coordinates(&self, forms: impl Iterator<Item = u64>, mut visit: impl FnMut(usize, u64)) {
        let mut sum = 0.5;
        for (index, ((field, &(weight, reciprocal)), form)) in
            self.fields.iter().zip(&self.weights).zip(forms).enumerate()
        {
            let coordinate = field.mul(form, weight);
            sum += coordinate as i64 as f64 * reciprocal;
            visit(index, coordinate);
        }
        visit(self.fields.len(), sum as u64);
    }

    /// Reduces the first `count` integers, of which row i holds the Montgomery forms modulo pᵢ. The columns must be a
    /// whole number of panels.
    pub fn fold(&self, forms: &mut Mat, count: usize, panel: &mut Vec<u64>) {
        panel.resize((self.fields.len() + 1) * MAX_WIDTH, 0);
        dispatch!(self.fields[0].backend, |simd| self.fold_with(simd, forms, count, panel));
    }

    /// The most `sources` of `subtract`.
    pub const MOST_SOURCES: usize = 16;

    /// Subtracts each of the `sources` times `weight(prime, source)`, a Montgomery form. All are laid out as for `fold`.
    pub fn subtract(
        &self,
        forms: &mut Mat,
        sources: &[Mat],
        count: usize,
        weight: impl Fn(usize, usize) -> u64,
    ) {
        dispatch!(self.fields[0].backend, |simd| self.subtract_with(simd, forms, sources, count, &weight));
    }

    #[inline(always)]
    fn subtract_with<S: Simd>(
        &self,
        simd: S,
        forms: &mut Mat,
        sources: &[Mat],
        count: usize,
        weight: impl Fn(usize, usize) -> u64,
    ) {
        let mut terms: [(u64, &[u64]); Folding::MOST_SOURCES] = Default::default();
        let terms = &mut terms[..sources.len()];
        for (prime, field) in self.fields.iter().enumerate() {
            for (index, (term, source)) in terms.iter_mut().zip(sources).enumerate() {
                *term = (weight(prime, index), &source[prime]);
            }
            let modulus = simd.modulus(field);
            for (line, start) in forms[prime].chunks_exact_mut(S::WIDTH).zip((0..count).step_by(S::WIDTH)) {
                let mut sums = [simd.zero_sum(); 2];
                for &(weight, source) in &*terms {
                    let (weight, [a, b]) =
                        (simd.splat_factor(weight), load_line(simd, &source[start..start + S::WIDTH]));
                    sums = [simd.mul_add(sums[0], weight, a), simd.mul_add(sums[1], weight, b)];
                }
                let ([a, b], [x, y]) = (load_line(simd, line), reduce_line(simd, sums, &modulus));
                store_line(simd, line, [simd.sub_mod(a, x, &modulus), simd.sub_mod(b, y, &modulus)]);
            }
        }
    }

    /// `count`, rounded up to whole panels of any kernel.
    pub fn padded(count: usize) -> usize {
        count.next_multiple_of(MAX_WIDTH)
    }

    #[inline(always)]
    fn fold_with<S: Simd>(&self, simd: S, forms: &mut Mat, count: usize, panel: &mut [u64]) {
        let (primes, terms) = (self.fields.len(), self.fields.len() + 1);
        for start in (0..count).step_by(S::WIDTH) {
            let (mut sums, lanes) = ([0.5; MAX_WIDTH], start..start + S::WIDTH);
            for (prime, line) in panel.chunks_exact_mut(S::WIDTH).take(primes).enumerate() {
                let (modulus, (weight, reciprocal)) =
                    (simd.modulus(&self.fields[prime]), self.weights[prime]);
                let ([a, b], weight) = (load_line(simd, &forms[prime][lanes.clone()]), simd.splat(weight));
                store_line(
                    simd,
                    line,
                    [simd.mul_mod(a, weight, &modulus), simd.mul_mod(b, weight, &modulus)],
                );
                for lane in 0..S::WIDTH {
                    sums[lane] += as_float::<S>(line[lane]) * reciprocal;
                }
            }
            for lane in 0..S::WIDTH {
                panel[primes * S::WIDTH + lane] = u64::from(sums[lane] as u32);
            }
            for pass in (0..terms).step_by(S::LIMITS.max_depth) {
                let steps = pass..terms.min(pass + S::LIMITS.max_depth);
                for_tiles!(S, primes, |first, ROWS| {
                    let mut rows: [&[u64]; ROWS] = [&[]; ROWS];
                    for (row, prime) in rows.iter_mut().zip(first..) {
                        *row = &self.table[prime * terms..][steps.clone()];
                    }
                    let tile = tile::product(simd, rows, &panel[pass * S::WIDTH..], S::WIDTH);
                    for (sums, prime) in tile.into_iter().zip(first..) {
                        let (modulus, line) =
                            (simd.modulus(&self.fields[prime]), &mut forms[prime][lanes.clone()]);
                        let mut new = reduce_line(simd, sums, &modulus);
                        if pass > 0 {
                            let [a, b] = load_line(simd, line);
                            new = [simd.add_mod(new[0], a, &modulus), simd.add_mod(new[1], b, &modulus)];
                        }
                        store_line(simd, line, new);
                    }
                });
            }
        }
    }
}

/// A residue as a float. Below 2⁵² its bits are those of a mantissa, which every vector unit can take.
#[inline(always)]
fn as_float<S: Simd>(residue: u64) -> f64 {
    const OFFSET: f64 = (1u64 << 52) as f64;
    if S::LIMITS.prime_bits <= 52 {
        f64::from_bits(residue | OFFSET.to_bits()) - OFFSET
    } else {
        residue as i64 as f64
    }
}
