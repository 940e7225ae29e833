//! The library against plain definitions and planted answers.

mod answers;
mod any_modulus;
mod bareiss;
mod charpoly;
mod forced;
mod generate;
mod known;
mod laws;
mod layout;
mod limits;
mod methods;
mod multiply;
mod naive;
mod normal_forms;
mod pivot_modulus;
mod probable_rank;
mod processes;
mod rationals;
mod rings;
mod short_factors;
mod sparse;
mod structure;
mod tiny;
mod unlucky;

use ldu_core::{Algorithm, Context};
use proptest::test_runner::Config;

fn seeded(cases: u32) -> Config {
    Config { max_shrink_iters: 0, ..ldu_test_support::seeded(cases) }
}

/// A context in which even a tiny matrix takes the methods on primes.
fn by_primes(kernel: ldu::Kernel) -> Context<'static> {
    Context { algorithm: Algorithm::Multimodular, ..Context::new(kernel) }
}
