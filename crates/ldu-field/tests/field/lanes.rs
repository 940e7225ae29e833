use crate::{naive, seeded};
use ldu_field::{Field, Kernel, LaneDigits, LaneLines, MAX_LANES_ORDER, det_in_lanes, is_modulus, limits};
use ldu_test_support::kernels;
use proptest::prelude::*;
use proptest::sample::select;

fn check(kernel: Kernel, count: usize, words: &[i64], order: usize, bits: u32) {
    let fields: Vec<Field> = widest_fields(kernel).take(count).collect();
    let expected = fields.iter().map(|field| {
        let row = |row: &[i64]| row.iter().map(|word| word.rem_euclid(field.prime() as i64) as u64).collect();
        naive::eliminate(words.chunks(order.max(1)).map(row).collect(), field.prime()).1
    });
    let mut dets = Vec::new();
    assert!(det_in_lanes(&fields, words, order, bits, &mut dets));
    assert_eq!(dets, expected.collect::<Vec<_>>());
}

/// Entries are `(negative, limbs)`. The block LU must refuse exactly the primes that divide a leading minor.
fn check_blocks(fields: &[Field], entries: &[(bool, Vec<u64>)], order: usize) {
    let expected = fields.iter().map(|field| {
        let p = field.prime();
        let residue = |(is_negative, limbs): &(bool, Vec<u64>)| {
            let magnitude =
                limbs.iter().rev().fold(0, |high, &limb| (high << 64 | u128::from(limb)) % u128::from(p));
            (if *is_negative { p - magnitude as u64 } else { magnitude as u64 }) % p
        };
        let minor = |size: usize| {
            let rows = (0..size).map(|row| entries[row * order..][..size].iter().map(residue).collect());
            naive::eliminate(rows.collect(), p).1
        };
        Some(minor(order))
            .filter(|&det| det != 0 && p != 2 && (4..order).step_by(4).all(|size| minor(size) != 0))
    });
    let entry = |row: usize, col: usize| (entries[row * order + col].0, &entries[row * order + col].1);
    let dets = LaneDigits::new(&fields[0], order, entry).dets(fields, &mut LaneLines::default());
    assert_eq!(dets, expected.collect::<Vec<_>>());
}

fn widest_fields(kernel: Kernel) -> impl Iterator<Item = Field> {
    let primes = (2..1 << limits(kernel).prime_bits).rev().filter(|&candidate| is_modulus(candidate));
    primes.take(limits(kernel).lanes).map(move |prime| Field::new(prime, kernel))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_lane_has_its_primes_determinant(kernel in select(kernels()), count in 1..=8usize, order in 0..20usize, bits in 1..=62u32, zeros in 0..4u8, seed: u64) {
        let (random, most) = (&mut fastrand::Rng::with_seed(seed), (1i64 << bits) - 1);
        let words: Vec<i64> = (0..order * order).map(|_| if random.u8(..4) < zeros { 0 } else { random.i64(-most..=most) }).collect();
        check(kernel, count, &words, order, bits);
    }

    #[test]
    fn blocks_of_long_entries_have_each_primes_determinant(kernel in select(kernels()), tiny in 0..4usize, count in 1..=8usize, order in 1..23usize, most in 1..6usize, seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let tiny = [7, 3, 2].into_iter().take(tiny).map(|prime| Field::new(prime, kernel));
        let fields: Vec<Field> = tiny.chain(widest_fields(kernel)).take(count.min(limits(kernel).lanes)).collect();
        let mut entry = |_| {
            let limbs: Vec<u64> = (0..random.usize(..=most)).map(|_| [1, u64::MAX, random.u64(1..)][random.usize(..3)]).collect();
            (!limbs.is_empty() && random.bool(), limbs)
        };
        check_blocks(&fields, &(0..order * order).map(&mut entry).collect::<Vec<_>>(), order);
    }
}

#[test]
fn the_largest_order_does_not_overflow() {
    let random = &mut ldu_test_support::random();
    let words: Vec<i64> = (0..MAX_LANES_ORDER.pow(2)).map(|_| random.i64(-9..9)).collect();
    kernels().into_iter().for_each(|kernel| check(kernel, 1, &words, MAX_LANES_ORDER, 4));
}

#[test]
fn the_longest_entries_that_fit_do_not_overflow_a_block() {
    for kernel in kernels().into_iter().filter(|&kernel| limits(kernel).lanes > 1) {
        let (fields, order): (Vec<Field>, _) = (widest_fields(kernel).collect(), 12);
        let longest =
            (1..).take_while(|&limbs| LaneDigits::fits(&fields[0], order, 64 * limbs as u64)).last();
        let random = &mut ldu_test_support::random();
        let entry = |_| (false, [vec![random.u64(..)], vec![u64::MAX; longest.unwrap() - 1]].concat());
        check_blocks(&fields, &(0..order * order).map(entry).collect::<Vec<_>>(), order);
    }
}

#[test]
fn primes_that_need_different_pivots_are_refused() {
    for kernel in kernels().into_iter().filter(|&kernel| limits(kernel).lanes > 1) {
        let fields = [3, 5].map(|prime| Field::new(prime, kernel));
        assert!(!det_in_lanes(&fields, &[3, 1, 5, 1], 2, 3, &mut Vec::new()));
    }
}

#[test]
fn blocks_of_a_large_order_have_each_primes_determinant() {
    let (random, order) = (&mut ldu_test_support::random(), 101);
    let entries = Vec::from_iter((0..order * order).map(|_| (random.bool(), vec![random.u64(1..)])));
    for kernel in kernels().into_iter().filter(|&kernel| limits(kernel).lanes > 1) {
        check_blocks(&Vec::from_iter(widest_fields(kernel).take(2)), &entries, order);
    }
}
