//! Bareiss's elimination on big integers, which leaves alone the rows that a step would only scale.

use crate::methods::{as_naive, in_any_context};
use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Algorithm, Integer, Options, Stats};
use ldu_core::Tuning;
use ldu_engine::Bareiss;
use ldu_test_support::random;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_shape_rank_and_density_has_its_canonical_factors(seed: u64, is_shrunk: bool) {
        let random = &mut Rng::with_seed(seed);
        let a = generate::any(random, 10);
        let (dense, expected) = (a.dense(), naive::factor(&a, None));
        // The shrunk cutoffs take every step on the transform.
        in_any_context(random, if is_shrunk { &Tuning::SHRUNK } else { &Tuning::TUNED }, |context| {
            assert_eq!(as_naive(&a, &Bareiss::run(&dense, true, context).unwrap().into_factors()), expected);
            let minors = Bareiss::run(&dense, false, context).unwrap();
            assert_eq!(minors.rank(), expected.pivots.len());
            if a.height() == a.cols {
                assert_eq!(minors.det(), naive::det(&a, None));
            }
        });
    }
}

/// Checks `factor` and `det` against the recursion, and returns the primes that they took.
fn primes_for(a: &Table) -> u64 {
    let (matrix, stats, direct) = (a.matrix(), Stats::new(), Options::new().algorithm(Algorithm::Direct));
    let options = Options::new().stats(stats.clone());
    let [found, expected] = [&options, &direct].map(|options| matrix.factor(options).unwrap());
    assert!((found.l(), found.u(), found.pivots()) == (expected.l(), expected.u(), expected.pivots()));
    assert_eq!(matrix.det(&options), expected.det());
    stats.primes()
}

fn masked(random: &mut Rng, is_kept: impl Fn(usize, usize) -> bool) -> Table {
    Table::new(
        24,
        24,
        |row, col| if is_kept(row, col) { generate::integer(random, 90) } else { Integer::new() },
    )
}

#[test]
fn triangles_and_hessenberg_matrices_take_no_primes() {
    let random = &mut random();
    assert_eq!(primes_for(&masked(random, |row, col| row <= col)), 0);
    assert_eq!(primes_for(&masked(random, |row, col| row >= col)), 0);
    assert_eq!(primes_for(&masked(random, |row, col| row <= col + 1)), 0);
    assert_eq!(primes_for(&masked(random, |row, col| row <= col && row != 7)), 0);
}

#[test]
fn a_near_triangle_that_fills_in_is_left_to_primes() {
    let random = &mut random();
    assert!(primes_for(&masked(random, |row, col| row <= col || col == 0)) > 0);
    assert!(primes_for(&masked(random, |row, col| row < 12 && col >= 12)) > 0);
}

#[test]
fn words_at_both_ends_of_their_range_do_not_overflow() {
    let (low, high) = (i64::MIN, i64::MAX);
    for entries in [[low, low, high, low], [low, high, low, low], [high, low, low, low], [-1, low, low, low]]
    {
        let a = Table::new(2, 2, |row, col| entries[2 * row + col]);
        in_any_context(&mut random(), &Tuning::TUNED, |context| {
            assert_eq!(Bareiss::run(&a.dense(), false, context).unwrap().det(), naive::det(&a, None));
        });
    }
}
