//! Hermite and Smith forms, and the integer kernel.

use crate::methods::{TUNINGS, in_any_context};
use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Error, Integer, Matrix, Options, Stats};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Tuning};
use ldu_engine::Invariants;
use ldu_engine::cutoffs::*;
use proptest::prelude::*;

fn listed(invariants: &Invariants) -> Vec<Integer> {
    assert!(invariants.0.is_sorted_by(|a, b| a.0 < b.0));
    invariants.0.iter().flat_map(|(value, count)| vec![value.clone(); *count]).collect()
}

fn diagonal(rows: usize, cols: usize, values: &[Integer]) -> Table {
    Table::new(rows, cols, |row, col| values.get(row).filter(|_| row == col).cloned().unwrap_or_default())
}

fn expect_unimodular(matrix: Storage) -> Table {
    let table = Table::stored(&matrix);
    assert_eq!(table.matrix().det(&Options::new()).unwrap().abs(), 1);
    table
}

/// Returns the transforms.
pub fn check_forms(
    a: &Table,
    (form, invariants): (&Table, &[Integer]),
    is_sparse: bool,
    context: &Context<'_>,
) -> [Table; 3] {
    assert_eq!(Table::stored(&ldu_engine::hermite(&a.storage(is_sparse), context).unwrap()), *form);
    assert_eq!(listed(&ldu_engine::smith(&a.storage(is_sparse), context).unwrap()), invariants);
    let [found, transform] = ldu_engine::hermite_with_transform(&a.storage(is_sparse), context).unwrap();
    let transform = expect_unimodular(transform);
    assert_eq!([Table::stored(&found), transform.times(a)], [form.clone(), form.clone()]);
    let (found, multipliers) = ldu_engine::smith_with_transform(&a.storage(is_sparse), context).unwrap();
    let [left, right] = multipliers.map(expect_unimodular);
    assert_eq!(listed(&found), invariants);
    assert_eq!(left.times(a).times(&right), diagonal(a.height(), a.cols, invariants));
    [transform, left, right]
}

fn check(random: &mut Rng, a: &Table, invariants: &[Integer]) {
    let (form, mut transforms) = (naive::hermite(a), Vec::new());
    // The multipliers depend on whether a matrix counts as sparse, and on nothing else.
    let base = TUNINGS[random.usize(..TUNINGS.len())];
    for solved_share in [0.0, f64::INFINITY] {
        let (tuning, is_sparse) = (base.with(SOLVED_SHARE, solved_share), random.bool());
        in_any_context(random, &tuning, |context| {
            transforms.push(check_forms(a, (&form, invariants), is_sparse, context))
        });
    }
    assert_eq!(transforms[0], transforms[1]);

    let both = naive::hermite(&a.transposed().beside(&Table::identity(a.cols)));
    let kernel = Table::new(a.cols - invariants.len(), a.cols, |row, col| {
        &both.rows[invariants.len() + row][a.height() + col]
    });
    assert_eq!(Table::of(&a.matrix().lattice_nullspace(&Options::new()).unwrap()), kernel);
}

/// Each is the one before times a power of 2, a first prime of some kernel, or two large primes.
fn planted_invariants(random: &mut Rng, rank: usize) -> Vec<Integer> {
    let large = |bits: u32| (Integer::from(1) << bits).next_prime();
    let mut factors = vec![
        2.into(),
        8.into(),
        3.into(),
        4099.into(),
        large(40) * large(41),
        large(40),
        large(70) * large(90),
    ];
    factors.extend([28, 51, 60].map(|bits| ldu_crt::primes(&[], bits).next().unwrap().into()));
    let (mut value, rarity) = (Integer::from(1), random.u8(1..8));
    let next = |_| {
        if random.u8(..rarity) == 0 {
            value *= random.choice(&factors).unwrap();
        }
        value.clone()
    };
    (0..rank).map(next).collect()
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn small_matrices(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        // Euclid's algorithm on whole rows takes too long on the longest entries.
        let mut drawn = std::iter::repeat_with(|| generate::any(random, 8));
        let a = drawn.find(|a| a.dense().values().max_bits() < 200).unwrap();
        check(random, &a, &naive::smith(&a));
    }

    /// Few entries of few values, so that pivots of ±1 run out, and multiples of them remain.
    #[test]
    fn sparse_matrices(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (rows, cols, rarity) = (random.usize(1..40), random.usize(1..24), random.u8(3..14));
        let values = [&[1, -1][..], &[1, -1, 2, 3], &[2, -2, 4, 6], &[1, -1, 1, 50_000], &[1, 1 << 40]][random.usize(..5)];
        let a = Table::new(rows, cols, |_, _| -> i64 { if random.u8(..rarity) == 0 { values[random.usize(..values.len())] } else { 0 } });
        let expected = naive::smith(&a);
        for (markowitz_handicap, dense_handicap) in [(0.0, f64::INFINITY), (1.0, 1.0), (f64::INFINITY, f64::INFINITY)] {
            in_any_context(random, &Tuning::SHRUNK.with(MARKOWITZ_HANDICAP, markowitz_handicap).with(DENSE_HANDICAP, dense_handicap), |context| {
                assert_eq!(listed(&ldu_engine::smith(&a.storage(true), context).unwrap()), expected);
            });
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_planted_diagonal(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let rows = random.usize(1..20);
        let cols = if random.bool() { rows } else { random.usize(1..20) };
        let rank = rows.min(cols).saturating_sub(random.usize(..6).saturating_sub(3));
        let invariants = planted_invariants(random, rank);
        let ([left, _], [right, _]) = (generate::unimodular(random, rows, 3), generate::unimodular(random, cols, 3));
        check(random, &left.times(&diagonal(rows, cols, &invariants)).times(&right), &invariants);
    }
}

#[test]
fn a_planted_invariant_that_divides_no_diagonal_entry() {
    let a = diagonal(4, 4, &[2, 2, 3, 3].map(Integer::from)).matrix();
    assert_eq!(a.smith(&Options::new()).unwrap().invariants(), [(1.into(), 2), (6.into(), 2)]);
}

#[test]
fn triangles_and_high_powers_of_small_primes() {
    let random = &mut ldu_test_support::random();
    for order in 1..22 {
        let mut entry = |row: usize, col: usize| match col.checked_sub(row) {
            None => Integer::new(),
            Some(0) => random.choice([1, -1, -6, 1 << 30, 3i64.pow(20)]).unwrap().into(),
            Some(_) => Integer::from(random.i8(..)) << (random.u32(..4) * 13),
        };
        let a = Table::new(order, order, &mut entry);
        check(random, &a, &naive::smith(&a));
    }
    let invariants = [1, 20, 21, 22, 45, 50].map(|bits: u32| Integer::from(1) << bits);
    let [left, _] = generate::unimodular(random, 6, 3);
    check(random, &left.times(&diagonal(6, 6, &invariants)).times(&left), &invariants);
}

#[test]
fn a_common_factor_scales_the_forms_and_leaves_the_transform() {
    let (random, options) = (&mut ldu_test_support::random(), Options::new());
    for (rows, cols) in [(1, 1), (5, 5), (7, 4), (4, 7)] {
        let a = Table::new(rows, cols, |_, _| random.i8(..));
        for content in [Integer::from(6), Integer::from(1) << 63, (Integer::from(1) << 200) + 1] {
            let multiple = a.scaled(&content);
            check(
                random,
                &multiple,
                &Vec::from_iter(naive::smith(&a).into_iter().map(|value| value * &content)),
            );
            let transform = |a: &Table| a.matrix().hermite_with_transform(&options).unwrap().transform;
            assert_eq!(transform(&multiple), transform(&a));
        }
    }
}

#[test]
fn a_common_factor_takes_no_primes() {
    let random = &mut ldu_test_support::random();
    let a = Matrix::from_fn(40, 40, |_, _| random.i8(..)).unwrap();
    let multiple = a.scale((Integer::from(1) << 2000) + 1, &Options::new()).unwrap();
    let primes = |a: &Matrix| {
        let stats = Stats::new();
        let options = Options::new().threads(1).stats(stats.clone());
        a.smith(&options).and(a.hermite(&options)).and(a.hermite_with_transform(&options)).unwrap();
        stats.primes()
    };
    assert_eq!(primes(&multiple), primes(&a));
}

/// Each pivot of the cycle multiplies one entry by 50,000, until no word holds it.
#[test]
fn sparse_steps_stop_before_a_word_overflows() {
    let random = &mut ldu_test_support::random();
    for order in 2..24 {
        let a = Table::new(order, order, |row, col| {
            i64::from(row == col) - 50_000 * i64::from((row + 1) % order == col)
        });
        let mut expected = vec![Integer::from(1); order];
        expected[order - 1] = Integer::from(Integer::u_pow_u(50_000, order as u32)) - 1;
        for markowitz_handicap in [0.0, f64::INFINITY] {
            let tuning = Tuning::SHRUNK
                .with(MARKOWITZ_HANDICAP, markowitz_handicap)
                .with(DENSE_HANDICAP, f64::INFINITY);
            in_any_context(random, &tuning, |context| {
                assert_eq!(listed(&ldu_engine::smith(&a.storage(true), context).unwrap()), expected);
            });
        }
    }
}

#[test]
fn the_sandpile_group_of_a_complete_graph() {
    let laplacian = Matrix::from_fn(70, 70, |row, col| if row == col { 69 } else { -1 }).unwrap();
    assert_eq!(laplacian.smith(&Options::new()).unwrap().invariants(), [(1.into(), 1), (70.into(), 68)]);
}

#[test]
fn time_and_memory_follow_the_entries() {
    let (order, options) = (1 << 45, Options::new());
    let a =
        Matrix::from_triplets(order, order, (0..30_000).map(|k| (7 * k, order - 1 - k, [2, 3, -4][k % 3])))
            .unwrap();
    assert_eq!(
        a.smith(&options).unwrap().invariants(),
        [(1.into(), 10_000), (2.into(), 10_000), (12.into(), 10_000)]
    );
    let a = Matrix::from_triplets(order, order, [(9, 5, -6), (70, 5, 4), (70, 8, 1)]).unwrap();
    assert_eq!(a.hermite(&options), Matrix::from_triplets(order, order, [(0, 5, 2), (0, 8, 2), (1, 8, 3)]));
}

#[test]
fn a_modulus_is_refused() {
    let (a, options) = (Matrix::from_rows([[2]]).unwrap(), Options::new().modulus(5));
    let results =
        [a.smith(&options).map(drop), a.hermite(&options).map(drop), a.lattice_nullspace(&options).map(drop)];
    assert!(results.iter().all(|result| matches!(result, Err(Error::Unsupported { .. }))));
}
