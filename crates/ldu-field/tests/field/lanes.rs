use crate::{naive, seeded};
use ldu_field::{Field, Kernel, MAX_LANES_ORDER, det_in_lanes, is_modulus, limits};
use ldu_test_support::kernels;
use proptest::prelude::*;
use proptest::sample::select;

fn check(kernel: Kernel, count: usize, words: &[i64], order: usize, bits: u32) {
    let primes = (2..1 << limits(kernel).prime_bits).rev().filter(|&candidate| is_modulus(candidate));
    let fields: Vec<Field> =
        primes.take(count.min(limits(kernel).lanes)).map(|prime| Field::new(prime, kernel)).collect();
    let expected = fields.iter().map(|field| {
        let row = |row: &[i64]| row.iter().map(|word| word.rem_euclid(field.prime() as i64) as u64).collect();
        naive::eliminate(words.chunks(order.max(1)).map(row).collect(), field.prime()).1
    });
    let mut dets = Vec::new();
    assert!(det_in_lanes(&fields, words, order, bits, &mut dets));
    assert_eq!(dets, expected.collect::<Vec<_>>());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_lane_has_its_primes_determinant(kernel in select(kernels()), count in 1..=8usize, order in 0..20usize, bits in 1..=62u32, zeros in 0..4u8, seed: u64) {
        let (random, most) = (&mut fastrand::Rng::with_seed(seed), (1i64 << bits) - 1);
        let words: Vec<i64> = (0..order * order).map(|_| if random.u8(..4) < zeros { 0 } else { random.i64(-most..=most) }).collect();
        check(kernel, count, &words, order, bits);
    }
}

#[test]
fn the_largest_order_does_not_overflow() {
    let random = &mut ldu_test_support::random();
    let words: Vec<i64> = (0..MAX_LANES_ORDER.pow(2)).map(|_| random.i64(-9..9)).collect();
    kernels().into_iter().for_each(|kernel| check(kernel, 1, &words, MAX_LANES_ORDER, 4));
}

#[test]
fn primes_that_need_different_pivots_are_refused() {
    for kernel in kernels().into_iter().filter(|&kernel| limits(kernel).lanes > 1) {
        let fields = [3, 5].map(|prime| Field::new(prime, kernel));
        assert!(!det_in_lanes(&fields, &[3, 1, 5, 1], 2, 3, &mut Vec::new()));
    }
}
