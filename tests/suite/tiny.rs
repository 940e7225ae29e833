//! Elimination in a few limbs, and in lanes of floats, at the lengths where each must give up.

use crate::naive::{self, Table};
use crate::{generate, laws, seeded};
use fastrand::Rng;
use ldu::internal::WordStack;
use ldu::{Algorithm, Integer, Options};
use ldu_test_support::{kernels, random};
use proptest::prelude::*;

fn check(a: &Table, b: &Table) {
    let (matrix, options) = (a.matrix(), Options::new());
    let (factors, expected) = (matrix.factor(&options).unwrap(), naive::factor(a, None));
    assert_eq!(matrix.rank(&options), Ok(expected.pivots.len()));
    assert_eq!(laws::as_naive(&factors), expected);
    let solution = matrix.solve(&b.matrix(), &options);
    assert_eq!(solution.ok().as_ref().map(laws::parts), naive::solve(a, b, None));
    for a in [a, &a.beside(b)] {
        assert_eq!(laws::parts(&a.matrix().rref(&options).unwrap()), naive::rref(a, None).0);
        assert_eq!(Table::of(&a.matrix().nullspace(&options).unwrap()), naive::nullspace(a, None));
    }
    if a.height() == a.cols {
        assert_eq!(matrix.det(&options), Ok(naive::det(a, None)));
        assert_eq!(matrix.inverse(&options), matrix.inverse(&options.algorithm(Algorithm::Multimodular)));
    }
}

/// Entries of nearly ±2^`bits` make a·p − l·u as large as its bound.
fn extreme(random: &mut Rng, rows: usize, cols: usize, bits: u32) -> Table {
    Table::new(rows, cols, |_, _| match random.bool() {
        true => (Integer::from(1) << bits) - 1u8 - random.u8(..2),
        false => random.u8(..2) - (Integer::from(1) << bits),
    })
}

#[test]
fn minors_of_every_length_fit_their_limbs() {
    let random = &mut random();
    for (order, bits) in (1..=5).flat_map(|order| (1..=800 / order as u32).map(move |bits| (order, bits))) {
        check(&extreme(random, order, order, bits), &extreme(random, order, 1, bits));
    }
    // The determinant is 2·2^62 − 2^31, and then one that a word cannot hold with its sign.
    let (low, high) = (-1i64 << 31, (1i64 << 31) - 1);
    check(&Table::new(2, 2, |row, col| if (row, col) == (0, 1) { high } else { low }), &Table::identity(2));
}

#[test]
fn the_last_bit_of_the_bound_is_needed() {
    // The first pivot, 3, has two bits but divides by less than 4. The determinant is above 2^63.
    let c = 1_270_000_000i64;
    let rows = [[3, 0, 0], [0, c, c], [0, -c, c]];
    check(&Table::new(3, 3, |row, col| rows[row][col]), &Table::identity(3));
}

#[test]
fn pivots_with_many_factors_two_are_divided_out() {
    let random = &mut random();
    for shift in [1, 15, 31, 32, 63, 64, 65] {
        let a = generate::dense(random, 4, 4, 4).scaled(&(Integer::from(1) << shift));
        check(&a, &generate::dense(random, 4, 2, 4));
    }
}

fn check_stack(tables: &[Table]) {
    let shape = (tables[0].height(), tables[0].cols);
    let words: Vec<i64> =
        tables.iter().flat_map(|a| a.rows.iter().flatten()).map(|x| x.to_i64().unwrap()).collect();
    let rank = |a| Some(Integer::from(naive::factor(a, None).pivots.len()));
    let det = |a| (shape.0 == shape.1).then(|| naive::det(a, None));
    let expected: Vec<_> = tables.iter().map(det).chain(tables.iter().map(rank)).collect();
    for kernel in kernels() {
        let (stack, options, mut found) =
            (WordStack { words: &words, shape }, Options::new().kernel(kernel), vec![]);
        stack.dets(&options, &mut found);
        stack.ranks(&options, &mut found);
        assert_eq!(found.into_iter().map(|answer| answer.map(Integer::from)).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn floats_give_up_before_they_round() {
    let random = &mut random();
    for order in 1..=6 {
        for bits in 44 / order as u32..=62 / order as u32 {
            check_stack(&Vec::from_iter((0..60).map(|_| extreme(random, order, order, bits))));
            check_stack(&Vec::from_iter((0..60).map(|_| generate::dense(random, order, order, bits + 1))));
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_shape_and_rank_has_its_canonical_factors(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = generate::any(random, 13);
        check(&a, &generate::sides(random, &a));
    }

    #[test]
    fn each_lane_finds_its_own_pivots(seed: u64, rows in 1..7usize, cols in 1..7usize, count in 1..20usize) {
        let random = &mut Rng::with_seed(seed);
        let cols = if random.bool() { rows } else { cols };
        let mut sparse = |_| Table::new(rows, cols, |_, _| random.i8(-2..=2) * random.i8(0..=1));
        check_stack(&Vec::from_iter((0..count).map(&mut sparse)));
    }
}

#[test]
fn larger_orders_take_wider_limbs_and_a_few_long_entries() {
    let (random, one) = (&mut random(), Integer::from(1) << 58u32);
    let short = generate::dense(random, 16, 16, 3);
    let uneven =
        Table::new(16, 16, |row, col| one.clone() * u8::from(row.min(col) >= 10) + &short.rows[row][col]);
    for a in (7..=14).map(|order| generate::dense(random, order, order, 120)).chain([uneven]) {
        let stats = ldu::Stats::new();
        let factors = a.matrix().factor(&Options::new().stats(stats.clone())).unwrap();
        assert_eq!(laws::as_naive(&factors), naive::factor(&a, None));
        assert_eq!(stats.methods(), ["tiny"]);
    }
}
