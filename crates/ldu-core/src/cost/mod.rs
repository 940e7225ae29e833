//! The cost model: what each method is expected to take, in products of the block multiply of `avx512ifma`.
//!
//! The unit is the same on every kernel, so the cost of scalar work is a constant or a plain function.
//! Whatever has vector work in it is a method of [`Costs`].
//!
//! No estimate changes an answer. `cargo bench -p ldu-benches -- cutoffs` times the methods
//! on both sides of each choice.

mod choices;

pub use choices::{
    Wanted, is_dense_sooner, is_filled_in, is_nearly_triangular, most_sparse_entries, prefers_bareiss,
    prefers_inverse,
};

use crate::Context;
use crate::matrix::{Storage, Values};
use ldu_field::{Kernel, Transform};

/// The cost of one word streamed from memory, as in a product with a single vector.
const STREAMED_WORD: f64 = 3.5;
/// A product with such a word takes as long as this many in the block multiply.
const STREAMED_PRODUCT: f64 = 1.4;
/// The cost of the scalar work on one row, in an elimination or a step of lifting.
const ELIMINATED_ROW: f64 = 3500.0;
const LIFTED_ROW: f64 = 200.0;
/// On the way to a fraction of t digits, each step costs `FRACTION_STEP + FRACTION_PAIR·t` more.
const FRACTION_STEP: f64 = 50_000.0;
const FRACTION_PAIR: f64 = 300.0;
/// The cost of setting up reconstruction for t primes is `t·(BASIS_PRIME + BASIS_PAIR·t)`.
const BASIS_PRIME: f64 = 8000.0;
const BASIS_PAIR: f64 = 30.0;

/// The cost of adding one term of a sparse row to another row.
pub const SPARSE_TERM: f64 = 45.0;
/// The same in exact steps, for their choice of where to stop. It is lower, as each saves every prime.
pub const EXACT_TERM: f64 = 10.0;
/// The same in substitution.
const SUBSTITUTED_TERM: f64 = 20.0;
/// For one prime of a full vector, in the kernel's own products: a term, and a pivot's inverse.
const LANE_TERM: f64 = 5.0;
const LANE_PIVOT: f64 = 600.0;
/// The cost for each prime of rebuilding a long coefficient whose denominator is unknown.
pub const GUESSED_TERM: f64 = 4000.0;
/// Setting a sparse elimination up takes as long as this many terms for each entry.
pub const SPARSE_SETUP_TERMS: u64 = 10;

/// The products in an elimination.
pub fn elimination_products((rows, cols): (usize, usize), rank: usize) -> f64 {
    let (m, n, r) = (rows as f64, cols as f64, rank as f64);
    m * n * r - (m + n) * r * r / 2.0 + r * r * r / 3.0
}

/// The mean length of an entry in words, as the costs here take it.
pub fn mean_words(values: &Values) -> f64 {
    values.bytes() as f64 / (8 * values.len().max(1)) as f64
}

/// What rational reconstruction adds to each step, for a numerator of `steps` digits.
pub fn fraction_step_cost(steps: f64) -> f64 {
    FRACTION_STEP + FRACTION_PAIR * steps
}

/// The cost of setting up reconstruction.
pub fn basis_cost(primes: f64) -> f64 {
    primes * (BASIS_PRIME + BASIS_PAIR * primes)
}

/// The cost of adding up `terms` products of integers with these numbers of words, one at a time.
pub fn terms_cost(terms: f64, (left, right): (f64, f64)) -> f64 {
    /// GMP's call, and a product of two limbs. From `KARATSUBA` limbs on it is subquadratic.
    const CALL: f64 = 150.0;
    const LIMB: f64 = 8.0;
    const KARATSUBA: f64 = 30.0;
    let (short, long) = (left.min(right), left.max(right));
    terms * if long <= 1.0 { 2.0 * LIMB } else { CALL + LIMB * long * short.min((KARATSUBA * short).sqrt()) }
}

/// The cost of a product of matrices on the transform, if entries of these bits are long enough for it.
/// To measure again: `ldu-bench product dense:16:16:50000`.
pub fn spectra_cost(
    (m, k, n): (f64, f64, f64),
    [left, right]: [u64; 2],
    context: &Context<'_>,
) -> Option<f64> {
    /// For each limb of a product, on the reference kernel: an entry's transform, a term, and a sum's way back.
    const FORWARD: f64 = 150.0;
    const TERM: f64 = 80.0;
    const BACKWARD: f64 = 250.0;
    context.transform_limbs().filter(|&least| left.min(right) >= 64 * least as u64)?;
    let slowdown = ldu_field::speed(context.kernel).transform_length.unwrap_or(1) as f64;
    let limb =
        FORWARD * k * (m + n) + m * n * (TERM * k + BACKWARD * (k / Transform::MAX_TERMS as f64).ceil());
    Some(context.tuning.spectra_handicap * slowdown * limb * (left + right) as f64 / 64.0)
}

/// A ceiling on the cost of any operation by any algorithm, which may be far too high.
pub fn ceiling_cost(order: usize, bits: u64) -> f64 {
    const CALL: f64 = 4096.0;
    CALL + (order as f64).powi(4) * (bits as f64 / 64.0).max(1.0).powi(2)
}

/// The cost of the gcds that bring fractions of this many bytes in all to lowest terms.
pub fn lowest_terms_cost(bytes: u64) -> f64 {
    256.0 * bytes as f64
}

/// The estimates that depend on the kernel. [`Context::costs`](crate::Context::costs) gives those of a computation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Costs {
    /// The cost of a product in the block multiply, of residues and of floats.
    product: f64,
    float: f64,
    prime_bits: f64,
    digit_bits: f64,
}

impl Costs {
    /// Those of `avx512ifma`, on which the constants were measured, whether or not this CPU has it.
    pub const REFERENCE: Costs = Costs { product: 1.0, float: 1.0, prime_bits: 51.0, digit_bits: 52.0 };

    /// Those of a kernel that this CPU has.
    pub fn new(kernel: Kernel) -> Self {
        let (speed, limits) = (ldu_field::speed(kernel), ldu_field::limits(kernel));
        Costs {
            product: speed.product_cost,
            float: speed.float_cost,
            prime_bits: limits.prime_bits.into(),
            digit_bits: limits.digit_bits.into(),
        }
    }

    /// The cost of this many products in the block multiply.
    pub fn products(self, count: f64) -> f64 {
        self.product * count
    }

    /// The bits that each prime surely adds to a modulus.
    pub fn residue_bits(self) -> f64 {
        self.prime_bits - 1.0
    }

    /// The digits of an entry of this many `mean_words`. The constants count a word as one reference digit,
    /// and the first word is seldom full.
    pub fn digits(self, words: f64) -> f64 {
        words + (words - 1.0).max(0.0) * (Costs::REFERENCE.digit_bits / self.digit_bits - 1.0)
    }

    /// The cost of fetching a word or of multiplying it by `vectors` others, whichever takes longer.
    fn streamed_word(self, vectors: f64) -> f64 {
        STREAMED_WORD.max(self.products(STREAMED_PRODUCT * vectors))
    }

    /// The cost for each prime of repeating a sparse elimination of these sizes in vector lanes.
    pub fn repeated(self, products: f64, terms: usize, pivots: usize) -> f64 {
        self.products(LANE_TERM * (products + 4.0 * terms as f64) + LANE_PIVOT * pivots as f64)
    }

    /// The cost of one step of lifting, where the matrix and its sparse factors have `terms` in all.
    pub fn sparse_step(self, rows: usize, terms: usize, core_rank: usize, vectors: usize) -> f64 {
        let dense = if vectors == 0 { 0.0 } else { self.lifting_step(0, core_rank, 0.0, vectors) };
        dense + vectors as f64 * (SUBSTITUTED_TERM * terms as f64 + 2.0 * LIFTED_ROW * rows as f64)
    }

    /// The cost of reducing and eliminating a matrix whose entries have this many digits.
    pub fn image(self, shape: (usize, usize), rank: usize, digits: f64) -> f64 {
        let entries = shape.0 as f64 * shape.1 as f64;
        self.products(elimination_products(shape, rank))
            + ELIMINATED_ROW * rank as f64
            + self.streamed_word(1.0) * entries * (digits + 2.0)
    }

    /// The cost of `all` primes, if those after the `first` start from the Schur complement of `steps` pivots.
    pub fn staged(
        self,
        (shape, digits): ((usize, usize), f64),
        rank: usize,
        steps: usize,
        first: f64,
        all: f64,
    ) -> f64 {
        /// For each entry and first prime: keeping it, and passing it to one later prime.
        const KEPT: f64 = 60.0;
        const EXTENDED: f64 = 1.5;
        let rest = (shape.0 - steps, shape.1 - steps);
        let terms = if steps == 0 { 0.0 } else { first * rest.0 as f64 * rest.1 as f64 };
        first * self.image(shape, rank, digits)
            + KEPT * terms
            + (all - first) * (self.image(rest, rank - steps, 2.0) + self.products(EXTENDED * terms))
    }

    /// The cost of packing the factors and the digits for lifting.
    pub fn lifting_setup(self, rows: usize, rank: usize, digits: f64) -> f64 {
        /// For each word of the factors, and each digit of an entry.
        const PACKED_WORD: f64 = 60.0;
        const EXPANDED_DIGIT: f64 = 200.0;
        let (m, r) = (rows as f64, rank as f64);
        self.image((rank, rank), rank, 0.0) / 8.0 + PACKED_WORD * r * r + EXPANDED_DIGIT * m * r * digits
    }

    /// The cost for each step of multiplying `steps` digits of `unknowns` integers by one as long.
    pub fn scaling_step(self, unknowns: usize, steps: f64) -> f64 {
        unknowns as f64 * (self.products(0.75 * steps) + LIFTED_ROW)
    }

    /// The cost of one step of lifting.
    pub fn lifting_step(self, rows: usize, rank: usize, digits: f64, vectors: usize) -> f64 {
        let (m, r, k) = (rows as f64, rank as f64, vectors as f64);
        (r * r + m * r * digits) * self.streamed_word(k) + LIFTED_ROW * m * k * (digits + 1.0)
    }

    /// The cost of a product of matrices in floats, if each entry on the right is cut into `digits`.
    pub fn float_product(self, (m, k, n): (f64, f64, f64), digits: f64) -> f64 {
        const CONVERTED: f64 = 25.0;
        20_000.0
            + CONVERTED * m * k
            + digits * (0.5 * self.float * m * k * (n + 2.0) + CONVERTED * (m + k) * n)
    }

    /// The cost of a product of matrices modulo `primes`, if their entries have these numbers of words.
    pub fn modular_product(self, (m, k, n): (f64, f64, f64), (left, right): (f64, f64), primes: f64) -> f64 {
        let reduced = m * k * (self.digits(left) + 8.0) + k * n * (self.digits(right) + 8.0);
        let rebuilt = m * n * (20.0 + self.products(primes.min(2000.0)));
        30_000.0
            + basis_cost(primes)
            + primes * (5000.0 + self.products(0.7 * m * k * n) + self.products(2.0 * reduced) + rebuilt)
    }

    /// The limbs of a piece, and the cost of that product if the entries on the right are cut into such pieces.
    /// `None` unless they have enough bits for several.
    pub fn pieces_product(
        self,
        (m, k, n): (f64, f64, f64),
        (left, right): (f64, f64),
    ) -> Option<(usize, f64)> {
        /// A shorter piece would cost more to allocate and join than to multiply.
        const LEAST_LIMBS: f64 = 16.0;
        const JOINED: f64 = 2500.0;
        let limbs = (left / 64.0).ceil().max(LEAST_LIMBS);
        let (count, bits) = ((right / (64.0 * limbs)).ceil(), left + 64.0 * limbs + k.log2());
        let product =
            self.modular_product((m, k, n * count), (left / 64.0, limbs), bits / self.residue_bits());
        (count > 2.0).then_some((limbs as usize, product + JOINED * (m + k / 2.0) * n * count))
    }

    /// A rough cost of an operation, to decide if threads are worth starting. One that needs
    /// `all_primes` is run to Hadamard's bound.
    pub fn rough(self, matrix: &Storage, all_primes: bool) -> f64 {
        let (shape, bits) = (matrix.shape(), matrix.values().max_bits() as f64);
        let (rank, digits) = (shape.0.min(shape.1), bits / self.digit_bits);
        let primes = if all_primes { 1.0 + rank as f64 * (bits + 2.0) / self.prime_bits } else { 1.0 };
        primes * self.image(shape, rank, digits)
    }

    /// The cost of a whole job on a `rows`×`cols` matrix with entries of `bits` bits, by which batches are
    /// scheduled. Its result has `results` integers of `result_bits` bits.
    pub fn job(
        self,
        (rows, cols): (f64, f64),
        bits: f64,
        results: f64,
        result_bits: f64,
        is_direct: bool,
    ) -> f64 {
        const REDUCED_ENTRY: f64 = 20.0;
        const DIRECT_SLOWDOWN: f64 = 50.0;
        // The direct method runs on GMP, whatever the kernel.
        let (costs, slowdown) = if is_direct { (Costs::REFERENCE, DIRECT_SLOWDOWN) } else { (self, 1.0) };
        let primes = 1.0 + result_bits / costs.residue_bits();
        let image = rows
            * cols
            * (costs.products(rows.min(cols) / 3.0 + bits / costs.residue_bits()) + REDUCED_ENTRY);
        primes * (image + costs.products(results * primes)) * slowdown
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_test_support::kernels;

    #[test]
    fn the_reference_is_the_ifma_kernel() {
        for kernel in kernels() {
            assert_eq!(Costs::new(kernel) == Costs::REFERENCE, kernel == Kernel::Avx512Ifma);
        }
    }

    #[test]
    fn a_checkpoint_gives_every_kernel_the_same_costs() {
        for context in kernels().into_iter().map(Context::new) {
            assert_eq!(context.costs(), Costs::new(context.kernel));
            assert_eq!(Context { checkpoint: Some("primes".as_ref()), ..context }.costs(), Costs::REFERENCE);
        }
    }
}
