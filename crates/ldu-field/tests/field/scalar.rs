use crate::naive::{mul, plain};
use crate::{fields, largest_prime};
use ldu_field::{DigitMatrix, Field, Kernel, Mat, is_modulus};
use ldu_test_support::kernels;

#[test]
fn montgomery_forms_multiply_and_invert_like_residues() {
    let mut random = ldu_test_support::random();
    for field in fields() {
        let p = field.prime();
        let values: Vec<u64> =
            [0, 1, p - 1, p / 2].into_iter().chain((0..21).map(|_| random.u64(..p))).collect();
        for &a in &values {
            let mut row: Vec<u64> = values.iter().map(|&b| field.to_montgomery(b)).collect();
            assert!(
                row.iter()
                    .zip(&values)
                    .all(|(&montgomery, &b)| field.to_plain(field.mul(field.to_montgomery(a), montgomery))
                        == mul(a, b, p))
            );
            field.scale(&mut row, a);
            assert_eq!(row, values.iter().map(|&b| mul(a, b, p)).collect::<Vec<_>>(), "{field:?}");
            assert!(a == 0 || mul(a, field.to_plain(field.inverse(field.to_montgomery(a))), p) == 1);
        }
    }
}

#[test]
fn a_long_sum_of_the_largest_products_is_reduced_in_time() {
    for field in fields() {
        let (p, largest) = (field.prime(), field.prime() - 1);
        let sum = field.dot(&[largest; 9001], |&word| (word, word));
        assert_eq!(sum, mul(field.mul(largest, largest), 9001, p), "{field:?}");
    }
}

#[test]
fn moduli_are_the_primes_below_two_to_the_63() {
    assert!(is_modulus(2) && is_modulus((1 << 63) - 25));
    // The last two are a strong pseudoprime to the first nine prime bases, and a prime too large.
    for other in [0, 1, 561, 3_825_123_056_546_413_051, u64::MAX - 58] {
        assert!(!is_modulus(other), "{other}");
    }
}

#[test]
fn a_prime_too_wide_for_its_kernel_runs_on_the_portable_one() {
    for kernel in kernels() {
        assert_eq!(Field::new(largest_prime(52), kernel).kernel(), Kernel::Portable);
        assert_eq!(Field::new(largest_prime(28), kernel).kernel(), kernel);
    }
}

#[test]
fn words_of_every_length_reduce() {
    let mut random = ldu_test_support::random();
    for (field, bits) in fields().into_iter().flat_map(|field| (0..=62).map(move |bits| (field, bits))) {
        let most = (1i64 << bits) - 1;
        let words: Vec<i64> =
            [most, -most, 0].into_iter().chain((0..19).map(|_| random.i64(-most..=most))).collect();
        let mut matrix = Mat::zeros(2, 11);
        field.reduce_words(&words, bits, &mut matrix);
        let expected: Vec<u64> =
            words.iter().map(|word| word.rem_euclid(field.prime() as i64) as u64).collect();
        assert_eq!(plain(&field, &matrix).concat(), expected, "{bits} bits, {field:?}");
    }
}

#[test]
fn big_integers_reduce_past_the_greatest_unreduced_depth() {
    let mut random = ldu_test_support::random();
    let mut entries: Vec<Vec<u64>> = (0..18).map(|len| (0..len).map(|_| random.u64(1..)).collect()).collect();
    entries.push(vec![u64::MAX; 4000]);
    for field in fields() {
        let p = u128::from(field.prime());
        let residue = |(col, limbs): (usize, &Vec<u64>)| {
            let magnitude = limbs.iter().rev().fold(0, |high, &limb| (high << 64 | u128::from(limb)) % p);
            (if col % 3 == 0 { (p - magnitude) % p } else { magnitude }) as u64
        };
        let entry = |_, col: usize| (col.is_multiple_of(3), &entries[col]);
        let digits = DigitMatrix::new(field.kernel(), (1, 19), entry, |_| Ok::<(), ()>(())).unwrap();
        let mut matrices: Vec<Mat> = (0..5).map(|_| Mat::zeros(1, 19)).collect();
        digits.reduce(&[field; 5], &mut matrices);
        assert!(matrices.iter().all(|matrix| matrix[0] == matrices[0][0]));
        assert_eq!(
            plain(&field, &matrices[0])[0],
            entries.iter().enumerate().map(residue).collect::<Vec<_>>(),
            "{field:?}"
        );
    }
}
