use crate::naive::{self, montgomery, plain};
use crate::{execs, fields, seeded};
use ldu_field::{Blocking, Exec, Left, Mat};
use proptest::prelude::*;
use proptest::sample::select;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn ragged_products_equal_the_naive_ones(field in select(fields()), (m, k, n) in (0..45usize, 0..70usize, 0..45usize), seed: u64) {
        let (p, random) = (field.prime(), &mut fastrand::Rng::with_seed(seed));
        let (a, b, c) = (naive::random(random, m, k, p), naive::random(random, k, n, p), naive::random(random, m, n, p));
        let product = naive::product(&a, &b, n, p);
        let beside = |c: &naive::Rows| a.iter().zip(c).map(|(a, c)| [&a[..], c, &[1]].concat()).collect::<Vec<_>>();
        let expected = c.iter().zip(&product).map(|(c, product)| c.iter().zip(product).map(|(c, x)| (c + p - x) % p).collect()).collect();
        let (left, right) = (montgomery(&field, &a, k), montgomery(&field, &b, n));
        for exec in execs() {
            for left in [Left::Apart(left.as_ref()), Left::Beside(0)] {
                let mut target = montgomery(&field, &beside(&c), k + n + 1);
                field.subtract_product(&exec, target.as_mut(), k, left, right.as_ref());
                prop_assert_eq!(plain(&field, &target), beside(&expected));
            }
        }
    }
}

#[test]
fn the_largest_words_survive_the_greatest_depth() {
    let exec = Exec { blocking: Blocking { depth: usize::MAX, ..Blocking::TUNED }, ..Exec::SERIAL };
    for field in fields() {
        for depth in [254, 255, 256, 510, 4100] {
            let largest = field.prime() - 1;
            let (a, b) = (Mat::from_fn(17, depth, |_, _| largest), Mat::from_fn(depth, 17, |_, _| largest));
            let mut c = Mat::zeros(17, 17);
            field.subtract_product(&exec, c.as_mut(), 0, Left::Apart(a.as_ref()), b.as_ref());
            let expected = naive::mul(field.neg(field.mul(largest, largest)), depth as u64, field.prime());
            assert!((0..17).all(|row| c[row] == [expected; 17]), "depth {depth}, {field:?}");
        }
    }
}

#[test]
fn a_sum_just_past_a_multiple_of_the_prime_is_fully_reduced() {
    // At a kernel's widest prime the sum is a small multiple of R·(p + 1), where Barrett's
    // quotient falls short and the last subtraction is needed.
    for field in fields().into_iter().filter(|field| field.prime() > 2) {
        let (p, power) = (field.prime(), 1 << field.prime().ilog2());
        let (a, b) = (Mat::from_fn(1, 64, |_, _| power), Mat::from_fn(64, 1, |row, _| [p - 1, 2][row % 2]));
        let mut c = Mat::zeros(1, 1);
        field.subtract_product(&Exec::SERIAL, c.as_mut(), 0, Left::Apart(a.as_ref()), b.as_ref());
        assert_eq!(c[0], [naive::mul(field.neg(field.to_plain(power)), 32, p)], "{field:?}");
    }
}
