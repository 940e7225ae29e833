//! The library against plain definitions and planted answers.

mod generate;
mod known;
mod laws;
mod manners;
mod methods;
mod naive;
mod rationals;
mod unlucky;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}
