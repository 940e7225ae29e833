//! The product, by each of its methods.

use crate::methods::in_any_context;
use crate::naive::Table;
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Entries, Error, Integer, Matrix, Options};
use ldu_core::Tuning;
use ldu_engine::cutoffs::*;
use proptest::prelude::*;

/// In pieces, term by term, in floats and on the transform, each where it can; then modulo primes.
const TUNINGS: [Tuning; 5] = [
    Tuning::SHRUNK.with(PIECES_HANDICAP, 0.0),
    Tuning::SHRUNK.with(TERMS_HANDICAP, 0.0),
    Tuning::SHRUNK.with(FLOATS_HANDICAP, 0.0),
    Tuning::SHRUNK.with(NTT_HANDICAP, 0.0),
    Tuning::SHRUNK
        .with(FLOATS_HANDICAP, f64::INFINITY)
        .with(NTT_HANDICAP, f64::INFINITY)
        .with(TERMS_HANDICAP, f64::INFINITY),
];

fn check(random: &mut Rng, a: &Table, b: &Table) {
    let expected = a.times(b);
    for tuning in &TUNINGS {
        let (a, b) = (a.storage(random.bool()), b.storage(random.bool()));
        in_any_context(random, tuning, |context| {
            assert_eq!(Table::stored(&ldu_engine::multiply(&a, &b, context).unwrap()), expected);
        });
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_two_matrices(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let [m, k, n] = [(); 3].map(|()| random.usize(..22));
        let (a, b) = (generate::awkward(random, m, k), generate::awkward(random, k, n));
        check(random, &a, &b);
    }
}

#[test]
fn sums_that_meet_their_bound_are_exact() {
    let random = &mut ldu_test_support::random();
    for (left, right) in (1..66).flat_map(|left| {
        [3, 24u32.abs_diff(left).max(1), 53u32.abs_diff(left).max(2) - 1, 200].map(|right| (left, right))
    }) {
        for inner in [1, 3, 4, 7, 33] {
            let full = |bits: u32| (Integer::from(1) << bits) - 1u8;
            let b = Table::new(inner, 11, |_, col| full(right) * if col % 8 < 7 { 1 } else { -1 });
            check(random, &Table::new(2, inner, |row, _| full(left) - row), &b);
        }
    }
}

#[test]
fn long_entries_on_either_side_are_cut_into_pieces() {
    let random = &mut ldu_test_support::random();
    for (short, long) in [(3, 2049), (70, 3072), (1100, 7000)] {
        let (a, mut b) = (generate::dense(random, 3, 4, short), generate::dense(random, 4, 2, long));
        (b.rows[0][0], b.rows[1][0], b.rows[2][1]) = (0.into(), (-5).into(), Integer::from(-1) << (long - 1));
        check(random, &a, &b);
        check(random, &b.transposed(), &a.transposed());
    }
}

#[test]
fn a_sparse_product_does_not_depend_on_the_shape() {
    let (order, options) = (1 << 50, Options::new());
    let a = Matrix::from_triplets(order, order, [(7, order - 1, 3), (7, 2, 1), (order - 1, 2, 5)]).unwrap();
    assert_eq!(a.multiply(&a, &options), Matrix::from_triplets(order, order, [(7, 2, 15)]));
    assert!(matches!(
        a.multiply(&Matrix::from_rows([[1]]).unwrap(), &options),
        Err(Error::Shape { found: 1, .. })
    ));
}

#[test]
fn fractions_come_out_in_lowest_terms() {
    let mut entries = Entries::new();
    [(1, 2), (1, 3), (2, 1), (-3, 4)]
        .into_iter()
        .for_each(|(a, b)| entries.push_fraction(a.into(), b.into()).unwrap());
    let a = entries.into_rows(2, 2).unwrap();
    let product = a.multiply(&a, &Options::new()).unwrap();
    assert_eq!(
        (product.to_string(), product.denominator()),
        ("[[11/12, -1/12], [-1/2, 59/48]]".into(), &48.into())
    );
    assert_eq!(a.multiply(&a, &Options::new().modulus(35)).unwrap().to_string(), "[[33, 32], [17, 18]]");
}
