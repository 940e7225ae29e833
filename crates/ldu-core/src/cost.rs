//! The unit of all costs, and what the kernels' own operations take in it.
//!
//! The unit is the time of one product in the block multiply of `avx512ifma`. It is the same on every kernel, so
//! the cost of scalar work is a constant. Each method has its own estimate, built from these. No estimate changes
//! an answer.

use crate::Ring;
use crate::matrix::{Values, bit_length};
use ldu_field::{BitMatrix, Kernel};

/// The cost of one word streamed from memory, as in a product with a single vector.
const STREAMED_WORD: f64 = 3.5;
/// A product with such a word takes as long as this many in the block multiply.
const STREAMED_PRODUCT: f64 = 1.4;
/// The cost of the scalar work on one pivot's row in an elimination.
pub const ELIMINATED_ROW: f64 = 3500.0;

/// The products in an elimination of an m×n matrix of rank r: m·n·r − (m + n)·r²/2 + r³/3.
pub fn elimination_products((rows, cols): (usize, usize), rank: usize) -> f64 {
    let (m, n, r) = (rows as f64, cols as f64, rank as f64);
    m * n * r - (m + n) * r * r / 2.0 + r * r * r / 3.0
}

/// The mean length of an entry in words, as the costs here take it.
pub fn mean_words(values: &Values) -> f64 {
    values.bytes() as f64 / (8 * values.len().max(1)) as f64
}

/// The estimates that depend on the kernel. [`Context::costs`](crate::Context::costs) gives those of a computation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Costs {
    /// The cost of a product in the block multiply, of residues and of floats.
    product: f64,
    float: f64,
    /// The bits of a prime.
    pub prime_bits: f64,
    /// The bits of a digit, into which long entries are cut.
    pub digit_bits: f64,
    /// The words that an entry takes in a dense elimination.
    pub entry_words: f64,
    /// Whether integers of up to 16 bits have products of their own.
    pub has_short_products: bool,
}

impl Costs {
    /// Those of `avx512ifma`, on which the constants were measured, whether or not this CPU has it.
    pub const REFERENCE: Costs = Costs {
        product: 1.0,
        float: 1.0,
        prime_bits: 51.0,
        digit_bits: 52.0,
        entry_words: 1.0,
        has_short_products: true,
    };

    /// Those of a kernel that this CPU has.
    pub fn new(kernel: Kernel) -> Self {
        let (speed, limits) = (ldu_field::speed(kernel), ldu_field::limits(kernel));
        Costs {
            product: speed.product_cost,
            float: speed.float_cost,
            prime_bits: limits.prime_bits.into(),
            digit_bits: limits.digit_bits.into(),
            entry_words: 1.0,
            has_short_products: ldu_field::has_short_products(kernel),
        }
    }

    /// Those of a dense elimination in this ring. Modulo 2 an entry is a bit. With a modulus that the kernels do not
    /// hold, it is a residue modulo each of enough primes for a sum of products.
    pub fn in_ring(self, ring: Ring<'_>) -> Self {
        let (speed, entry_words) = match ring {
            _ if ring.is_binary() => (1.0 / BitMatrix::PER_PRODUCT, 1.0 / 64.0),
            Ring::General(modulus) => {
                [2.0 * bit_length(modulus.value()) as f64 / self.prime_bits + 2.0; 2].into()
            }
            Ring::Integers | Ring::WordPrime(_) => return self,
        };
        Costs { product: speed * self.product, entry_words, ..self }
    }

    /// The cost of this many products in the block multiply.
    pub fn products(self, count: f64) -> f64 {
        self.product * count
    }

    /// The same for products of floats.
    pub fn float_products(self, count: f64) -> f64 {
        self.float * count
    }

    /// The bits that each prime surely adds to a modulus.
    pub fn residue_bits(self) -> f64 {
        self.prime_bits - 1.0
    }

    /// The kernel's digits in an entry of w = `mean_words`: 1 + (w − 1)·52/`digit_bits`. The constants were
    /// measured with one digit of 52 bits to a word. The first word is seldom full, so it counts as one digit on
    /// every kernel.
    pub fn digits(self, words: f64) -> f64 {
        words + (words - 1.0).max(0.0) * (Costs::REFERENCE.digit_bits / self.digit_bits - 1.0)
    }

    /// The cost of fetching a word or of multiplying it once, whichever takes longer.
    fn streamed_word(self) -> f64 {
        STREAMED_WORD.max(self.products(STREAMED_PRODUCT))
    }

    /// The cost of reducing an m×n matrix of rank r modulo one prime and eliminating it, where an entry has d
    /// digits: `elimination_products` + `ELIMINATED_ROW`·r + m·n·(d + 2) streamed words.
    pub fn image(self, shape: (usize, usize), rank: usize, digits: f64) -> f64 {
        let entries = shape.0 as f64 * shape.1 as f64;
        self.products(elimination_products(shape, rank))
            + ELIMINATED_ROW * rank as f64
            + self.streamed_word() * entries * (digits + 2.0) * self.entry_words
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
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
