use crate::naive::{self, montgomery};
use crate::{execs, fields, seeded};
use ldu_field::{Exec, Mat, PackedIntegers, PackedResidues};
use proptest::prelude::*;
use proptest::sample::select;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn packed_products_equal_the_naive_ones(field in select(fields()), (count, k, n) in (0..7usize, 0..300usize, 0..40usize), bits in 1..52u32, seed: u64) {
        let (p, random) = (field.prime(), &mut fastrand::Rng::with_seed(seed));
        let largest = (p - 1).min((1 << bits) - 1);
        let (a, b) = (naive::random(random, count, k, p), naive::random(random, k, n, largest + 1));
        let (vectors, matrix, mut transposed) = (Mat::from_fn(count, k, |row, col| a[row][col]), montgomery(&field, &b, n), Mat::default());
        transposed.set_transposed(matrix.as_ref());
        for exec in execs() {
            for packed in [PackedResidues::new(&field, &exec, &matrix), PackedResidues::transposed(&field, &exec, transposed.as_ref())] {
                let mut product = Mat::default();
                packed.multiply(&field, &exec, vectors.as_ref(), &mut product);
                prop_assert_eq!((0..count).map(|row| product[row].to_vec()).collect::<Vec<_>>(), naive::product(&a, &b, n, p));
            }
            if p >> 51 == 0 {
                let (shift, entry) = (random.u64(..p), |row: usize, col: usize| b[row][col] as i64 - (largest / 2) as i64);
                let packed = PackedIntegers::new(&field, &exec, (k, n), shift, |col| (0..k).map(move |row| entry(row, col)));
                let mut sums = [vec![0; count * n]];
                PackedIntegers::subtract_products(&exec, vectors.as_ref(), [(0, &packed)].into_iter(), &mut sums);
                let term = |index: usize, step: usize| (i128::from(shift) - i128::from(a[index / n][step])) * i128::from(entry(step, index % n));
                prop_assert_eq!(&sums[0], &Vec::from_iter((0..count * n).map(|index| (0..k).map(|step| term(index, step)).sum::<i128>())));
            }
        }
    }
}

#[test]
fn the_largest_words_survive_a_long_product() {
    // Several vectors take Winograd's products, if one sum holds them all.
    let shapes = [(1, 9000), (2, 2046), (2, 2047), (4, 2047), (4, 2048)];
    for (field, (count, depth)) in fields().into_iter().flat_map(|field| shapes.map(|shape| (field, shape))) {
        let (largest, exec) = (field.prime() - 1, Exec::SERIAL);
        let (vectors, mut product) = (Mat::from_fn(count, depth, |_, _| largest), Mat::default());
        PackedResidues::transposed(&field, &exec, vectors.block(0..1, 0..depth)).multiply(
            &field,
            &exec,
            vectors.as_ref(),
            &mut product,
        );
        assert_eq!(
            product[count - 1],
            [naive::mul(field.mul(largest, largest), depth as u64, field.prime())]
        );
        if largest >> 51 == 0 {
            let (mut sums, column) = ([vec![0; count]], |_| std::iter::repeat(largest as i64));
            let packed = PackedIntegers::new(&field, &exec, (depth, 1), 0, column);
            PackedIntegers::subtract_products(&exec, vectors.as_ref(), [(0, &packed)].into_iter(), &mut sums);
            assert_eq!(sums[0], vec![-i128::from(largest).pow(2) * depth as i128; count]);
        }
    }
}

#[test]
fn planes_hold_the_digits_of_their_entries() {
    let (random, (rows, cols)) = (&mut ldu_test_support::random(), (21, 37));
    for (field, exec) in fields().into_iter().flat_map(|field| execs().map(|exec| (field, exec))) {
        let prime = field.prime();
        if prime == 2 || prime >> 51 != 0 {
            continue;
        }
        // Lengths fall towards a corner, so the high planes have panels that start late or are empty.
        let entries = Vec::from_iter((0..rows * cols).map(|index| {
            random.i128(..) >> 2 >> (3 * (rows - 1 - index / cols) + 2 * (index % cols)).min(125)
        }));
        let planes = PackedIntegers::planes(&field, &exec, ((rows, cols), 128), prime / 2, |row, col| {
            let (entry, magnitude) = (entries[row * cols + col], entries[row * cols + col].unsigned_abs());
            (entry < 0, [magnitude as u64, (magnitude >> 64) as u64])
        });
        // The vectors are those of −I.
        let vectors = Mat::from_fn(rows, rows, |row, col| prime / 2 - u64::from(row == col));
        let mut digits = vec![vec![0; rows * cols]; planes.len()];
        PackedIntegers::subtract_products(&exec, vectors.as_ref(), planes.iter().enumerate(), &mut digits);
        assert!(digits.iter().flatten().all(|digit| digit.unsigned_abs() <= u128::from(prime / 2)));
        let entry =
            |index: usize| digits.iter().rfold(0, |high, plane| high * i128::from(prime) + plane[index]);
        assert_eq!(Vec::from_iter((0..rows * cols).map(entry)), entries);
    }
}
