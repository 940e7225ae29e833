use crate::naive::{self, forms};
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
        let (vectors, matrix, mut transposed) = (Mat::from_fn(count, k, |row, col| a[row][col]), forms(&field, &b, n), Mat::default());
        transposed.set_transposed(matrix.as_ref());
        for exec in execs() {
            for packed in [PackedResidues::new(&field, &exec, &matrix), PackedResidues::transposed(&field, &exec, transposed.as_ref())] {
                let mut product = Mat::default();
                packed.multiply(&field, &exec, vectors.as_ref(), &mut product);
                prop_assert_eq!((0..count).map(|row| product[row].to_vec()).collect::<Vec<_>>(), naive::product(&a, &b, n, p));
            }
            if p >> 51 == 0 {
                let fill = |col: usize, column: &mut [u64]| column.iter_mut().zip(&b).for_each(|(word, row)| *word = row[col]);
                let mut sums = vec![0; count * n];
                PackedIntegers::new(&field, &exec, (k, n), largest, fill).subtract_product(&exec, &vectors, &mut sums);
                let exact = |index: usize| -a[index / n].iter().zip(&b).map(|(&x, row)| i128::from(x) * i128::from(row[index % n])).sum::<i128>();
                prop_assert_eq!(sums, (0..count * n).map(exact).collect::<Vec<_>>());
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
            let mut sums = vec![0; count];
            PackedIntegers::new(&field, &exec, (depth, 1), largest, |_, column| column.fill(largest))
                .subtract_product(&exec, &vectors, &mut sums);
            assert_eq!(sums, vec![-i128::from(largest).pow(2) * depth as i128; count]);
        }
    }
}
