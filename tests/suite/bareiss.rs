//! Bareiss's elimination on big integers, which leaves alone the rows that a step would only scale.

use crate::methods::{as_naive, in_any_context, inverse, solve};
use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Algorithm, Integer, Options, Stats};
use ldu_core::{Context, Tuning};
use ldu_engine::Bareiss;
use ldu_engine::cutoffs::BAREISS_HANDICAP;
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
fn triangles_are_solved_by_substitution() {
    let random = &mut random();
    let [upper, lower] = [usize::le, usize::ge].map(|is_kept| masked(random, |row, col| is_kept(&row, &col)));
    let (singular, hessenberg) =
        (masked(random, |row, col| row <= col && row != 7), masked(random, |row, col| row <= col + 1));
    for (a, is_triangle) in [
        (&upper, true),
        (&lower, true),
        (&upper.scaled(&Integer::from(-6)), true),
        (&singular, false),
        (&hessenberg, false),
    ] {
        for b in [
            generate::dense(random, 24, 1, 8),
            a.times(&generate::dense(random, 24, 3, 70)),
            Table::new(24, 2, |_, _| 0),
        ] {
            let stats = Stats::new();
            let context = Context { stats: Some(&stats), ..Context::new(ldu::Kernel::Portable) };
            let tuning = &Tuning::TUNED.with(BAREISS_HANDICAP, f64::INFINITY);
            assert_eq!(
                solve(&a.storage(false), &b.storage(false), &Context { tuning, ..context }),
                naive::solve(a, &b, None)
            );
            assert_eq!(stats.methods().contains(&"triangular substitution"), is_triangle);
        }
    }
}

#[test]
fn long_lines_may_stand_anywhere() {
    let (random, tuning) = (&mut random(), &Tuning::TUNED.with(BAREISS_HANDICAP, 0.0));
    for _ in 0..40 {
        let (order, [long_row, long_col]) = (random.usize(6..10), [(); 2].map(|()| random.usize(..12)));
        let long = generate::dense(random, order, order, 900);
        let a = Table::new(order, order, |row, col| match row == long_row || col == long_col {
            true => long.rows[row][col].clone(),
            false => Integer::from(random.i8(-1..=1) * random.i8(0..=1)),
        });
        let (b, stats) = (generate::sides(random, &a), Stats::new());
        let context = &Context { tuning, stats: Some(&stats), ..Context::new(ldu::Kernel::Portable) };
        assert_eq!(ldu_engine::det(&a.storage(false), context), Ok(naive::det(&a, None)));
        assert!(stats.methods().contains(&if long_row.min(long_col) < order { "Bareiss" } else { "tiny" }));
        assert_eq!(solve(&a.storage(false), &b.storage(false), context), naive::solve(&a, &b, None));
        assert_eq!(inverse(&a.storage(false), context), naive::solve(&a, &Table::identity(order), None));
        let direct = a.matrix().adjugate(&Options::new().algorithm(Algorithm::Direct)).unwrap();
        assert_eq!(
            Table::stored(&ldu_engine::adjugate(&a.storage(false), context).unwrap()),
            Table::of(&direct)
        );
    }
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
