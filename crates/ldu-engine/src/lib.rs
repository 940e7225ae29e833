//! The proved operations on integer matrices, and the methods that they choose from.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.
//!
//! Each function of `operations` chooses by ring, storage and cost, or composes others. The other modules hold the
//! methods. A module imports only those that are listed after it here.

mod operations;

mod normal_forms;

mod pinv;
mod polynomials;
mod quadratic;

mod short_kernel;

mod sparse;

mod modular;

mod bits;
mod dense;

mod bareiss;
mod recursion;

mod multiply;

mod tiny;

mod lifting;

mod fractions;

mod primes;

mod results;

pub use bareiss::Bareiss;
pub use lifting::KeptLifting;
pub use normal_forms::Invariants;
pub use operations::*;
pub use results::{FactorIndex, Factorization, Scaled, Side, Stripe, primitive_rows, primitive_rows_bytes};
pub use tiny::STACKED_ENTRIES;

/// The cutoffs that tests and benchmarks set.
pub mod cutoffs {
    pub use crate::bareiss::{BAREISS_HANDICAP, SUBSTITUTION_ORDER, TRIANGLE_ORDER};
    pub use crate::dense::{
        ALWAYS_SEARCH_RANK, BITS_ORDER, BLOCK_LANES_ORDER, BLOCK_LANES_VECTORS, LANES_ORDER,
        OUTER_PRODUCT_HANDICAP, SEARCH_RANK, STAGE_HANDICAP,
    };
    pub use crate::fractions::{GUESS_BITS, HALVING_BITS, SEARCH_SHARE};
    pub use crate::lifting::{
        COLUMNS_HANDICAP, DIVISORS_HANDICAP, GUESSING_ROUNDS, LATTICE_HANDICAP, LIFTED_VECTORS,
        LIFTING_HANDICAP, MANY_RHS_HANDICAP, MULTI_PRIME_HANDICAP, SCALING_HANDICAP,
    };
    pub use crate::modular::{PLANES_HANDICAP, WORDS_HANDICAP};
    pub use crate::multiply::{FLOATS_HANDICAP, NTT_HANDICAP, PIECES_HANDICAP, TERMS_HANDICAP};
    pub use crate::normal_forms::{INSERTION_HANDICAP, MODULAR_ORDER, SOLVED_SHARE};
    pub use crate::polynomials::{
        KRONECKER_TERMS, MINIMAL_DEGREE, MOMENTS_HANDICAP, SEQUENCE_HANDICAP, SPLIT_ORDER, TRACES_HANDICAP,
    };
    pub use crate::quadratic::FLOAT_INERTIA_HANDICAP;
    pub use crate::short_kernel::SHORT_KERNEL_BITS;
    pub use crate::sparse::{
        DENSE_HANDICAP, EUCLID_HANDICAP, EXACT_FACTORS_HANDICAP, EXCHANGE_HANDICAP, MARKOWITZ_HANDICAP,
        NARROW_HANDICAP, PATTERN_HANDICAP, SPARSE_ORDER, SPARSE_RATIO, SPARSE_TERM_COST,
    };
    pub use ldu_core::{NTT_LIMBS, POOL_PRODUCTS};
    pub use ldu_crt::bounds::{GRAM_ORDER, GRAM_PRIMES};
    pub use ldu_crt::driver::SEGMENT_WORDS;
    pub use ldu_crt::pivot_modulus::{MOST_SHARE, PIVOT_MODULUS_HANDICAP, SAVED_ENTRIES, SMALL_PRIMES};
    pub use ldu_crt::{LANES_TERMS, LEAF_TERMS, NTT_TERMS};
    pub use ldu_sparse::cost::SPARSE_BATCH_TERMS;
}
