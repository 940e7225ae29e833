//! Conversion to decimal, against GMP.

use crate::kernels;
use ldu_field::Decimal;
use rug::Integer;
use rug::integer::Order;

/// Checks the values that `values` gives for each kernel's longest length, on that kernel.
fn check<I: Iterator<Item = Integer>>(mut values: impl FnMut(u32) -> I) {
    for kernel in kernels() {
        let mut decimal = Decimal::new(kernel);
        let values = Vec::from_iter(values(decimal.max_bits() as u32));
        for batch in values.chunks(Decimal::BATCH) {
            let limbs: [Vec<u64>; Decimal::BATCH] =
                std::array::from_fn(|k| batch.get(k).map_or(Vec::new(), |value| value.to_digits(Order::Lsf)));
            let together = decimal.convert(limbs.each_ref().map(Vec::as_slice)).map(<[u8]>::to_vec);
            for ((value, limbs), text) in batch.iter().zip(&limbs).zip(together) {
                assert_eq!(String::from_utf8_lossy(&text), value.to_string(), "{kernel}");
                assert_eq!(decimal.convert([limbs]), [text], "{kernel}");
            }
        }
    }
}

#[test]
fn the_least_and_the_largest_of_every_length() {
    let power = |bits| Integer::from(1) << bits;
    check(|max_bits| (1..=max_bits).flat_map(move |bits| [power(bits - 1), power(bits) - 1]));
}

#[test]
fn carries_run_through_zeros_and_nines() {
    check(|max_bits| {
        let powers = (1..).map(|digits| Integer::from(Integer::u_pow_u(10, digits)));
        let powers = powers.take_while(move |power| power.significant_bits() <= max_bits);
        powers.flat_map(|power| [power.clone() - 1, power.clone() + 1, power])
    });
}

#[test]
fn every_four_digits_are_spelled_in_every_place() {
    let repeated = |four: u32| format!("1{}", format!("{four:04}").repeat(16)).parse().unwrap();
    check(|_| (0..10_000).map(repeated));
}

#[test]
fn random_integers_of_mixed_lengths() {
    let mut random = ldu_test_support::random();
    check(|max_bits| {
        let mut random = random.fork();
        (0..5000).map(move |_| {
            let bits = random.u32(1..=max_bits);
            let limbs: Vec<u64> = (0..bits.div_ceil(64)).map(|_| random.u64(..)).collect();
            Integer::from_digits(&limbs, Order::Lsf).keep_bits(bits) | Integer::from(1) << (bits - 1)
        })
    });
}
