//! The characteristic polynomial.

use crate::methods::in_any_context;
use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Entries, Integer, Options, Stats};
use ldu_benches::families::hadamard;
use ldu_core::Tuning;
use ldu_engine::cutoffs::*;
use proptest::prelude::*;
use rug::ops::RemRounding;

fn check_once(random: &mut Rng, a: &Table, tuning: &Tuning, expected: &[Integer]) {
    in_any_context(random, tuning, |context| {
        let found = ldu_engine::charpoly(&a.storage(false), context).unwrap();
        assert_eq!(Vec::from_iter(found.into_entries().map(Integer::from)), expected);
    });
}

fn check(random: &mut Rng, a: &Table, expected: &[Integer]) {
    for tuning in [
        Tuning::SHRUNK,
        // By primes, with one sequence for all, with moments, and with one sequence for each.
        Tuning::SHRUNK.with(MINIMAL_DEGREE, 0.0),
        Tuning::SHRUNK.with(SPLIT_ORDER, f64::INFINITY),
        Tuning::SHRUNK.with(SPLIT_ORDER, f64::INFINITY).with(MOMENTS_HANDICAP, 0.0),
        Tuning::TUNED.with(SPLIT_ORDER, f64::INFINITY).with(SEQUENCE_HANDICAP, f64::INFINITY),
    ] {
        check_once(random, a, &tuning, expected);
    }
    assert_eq!(a.matrix().charpoly(&Options::new()).unwrap(), expected);
    let modulus = Integer::from([2, 3, 26, (1 << 61) - 1, u64::MAX - 58][random.usize(..5)]);
    let residues: Vec<Integer> = expected.iter().map(|value| value.rem_euc(&modulus).into()).collect();
    assert_eq!(a.matrix().charpoly(&Options::new().modulus(modulus)), Ok(residues));
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_square_matrix(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let order = random.usize(..14);
        let a = generate::awkward(random, order, order);
        check(random, &a, &naive::charpoly(&a));
    }

    /// Jordan blocks of few eigenvalues: derogatory, and with only 0, nilpotent.
    #[test]
    fn planted_jordan_forms(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (order, spread, joined) = (random.usize(1..45), random.i8(0..3), random.u8(..=4));
        let mut values: Vec<i8> = (0..order).map(|_| random.i8(-spread..=spread)).collect();
        values.sort_unstable();
        let entry = |row: usize, col: usize| match col.wrapping_sub(row) {
            0 => values[row],
            offset => i8::from(offset == 1 && random.u8(..4) < joined),
        };
        let jordan = Table::new(order, order, entry);
        let [basis, inverse] = generate::unimodular(random, order, 2);
        let mut expected = vec![Integer::from(1)];
        for &value in &values {
            expected.insert(0, Integer::new());
            (1..expected.len()).for_each(|k| expected[k - 1] = &expected[k - 1] - Integer::from(&expected[k] * value));
        }
        check(random, &basis.times(&jordan).times(&inverse), &expected);
    }
}

#[test]
fn scalar_matrices_come_close_to_the_bound() {
    let random = &mut ldu_test_support::random();
    for (order, scale) in [1, 2, 9, 30].into_iter().flat_map(|order| (1..40).map(move |scale| (order, scale)))
    {
        let a = Table::identity(order).scaled(&if scale < 4 {
            scale.into()
        } else {
            Integer::from(scale) << (scale / 2)
        });
        check(random, &a, &naive::charpoly(&a));
    }
}

#[test]
fn a_matrix_of_rank_one_comes_close_to_its_bound() {
    // The trace is the order times an entry, and a row's norm only its root times one.
    let random = &mut ldu_test_support::random();
    for value in (0..90u32).map(|shift| Integer::from(15) << shift) {
        let mut expected = vec![Integer::new(); 99];
        expected.extend([value.clone() * -100, 1.into()]);
        check_once(random, &Table::new(100, 100, |_, _| &value), &Tuning::TUNED, &expected);
    }
}

#[test]
fn triangles_and_few_eigenvalues_take_few_primes() {
    let random = &mut ldu_test_support::random();
    let triangle = Table::new(32, 32, |row, col| generate::integer(random, 90) * u8::from(row <= col));
    let ones = Table::new(32, 32, |_, _| 1i64 << 60);
    for a in [triangle, ones, Table::of(&hadamard(32)).scaled(&(1i64 << 60).into())] {
        let stats = Stats::new();
        assert_eq!(a.matrix().charpoly(&Options::new().stats(stats.clone())), Ok(naive::charpoly(&a)));
        // The bound takes over 30.
        assert!(stats.primes() < 15);
    }
}

#[test]
fn a_vector_that_misses_an_eigenvalue_is_found_out() {
    // The matrix is u·wᵀ, where w is orthogonal to the first vector that is tried, which suggests A = 0.
    let mut seeded = Rng::with_seed(1);
    let [a, b] = [(); 2].map(|()| seeded.i64(-1 << 16..=1 << 16));
    let a = Table::new(2, 2, |row, col| [3, 5][row] * [b, -a][col]);
    check(&mut ldu_test_support::random(), &a, &naive::charpoly(&a));
}

#[test]
fn fractions_have_their_own_denominators() {
    let mut entries = Entries::new();
    [1, 2, 2, 3].into_iter().for_each(|below| entries.push_fraction(1.into(), below.into()).unwrap());
    let hilbert = entries.into_rows(2, 2).unwrap();
    let texts = |options| Vec::from_iter(hilbert.charpoly(&options).unwrap().iter().map(ToString::to_string));
    assert_eq!(texts(Options::new()), ["1/12", "-4/3", "1"]);
    assert_eq!(texts(Options::new().modulus(7)), ["3", "1", "1"]);
}
