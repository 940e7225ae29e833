use crate::{largest_prime, naive};
use ldu_field::{Exec, Field, LanePattern, LaneValues, Mat, RowPattern, limits};
use ldu_test_support::{kernels, random};

/// The last row of an arrow meets every pivot, and its corner sums a product for each.
#[test]
fn a_row_that_meets_many_pivots_does_not_overflow() {
    let pivots = 30_000;
    let count = pivots as usize;
    let cols = Vec::from_iter((0..pivots).flat_map(|pivot| [pivot, pivots]).chain(0..pivots));
    let pattern = LanePattern {
        entries: RowPattern {
            starts: &Vec::from_iter((0..=count).map(|row| 2 * row).chain([3 * count])),
            cols: &cols,
        },
        lower: RowPattern { starts: &[vec![0; count + 1], vec![count]].concat(), cols: &cols[2 * count..] },
        upper: RowPattern { starts: &Vec::from_iter(0..=count), cols: &vec![pivots; count] },
    };
    for kernel in kernels() {
        let (p, random) = (largest_prime(limits(kernel).prime_bits), &mut random());
        let mut border = || Vec::from_iter((0..pivots).map(|_| random.u64(..p)));
        let (column, row) = (border(), border());
        // With pivots of −1, the Schur complement is the inner product of the two borders.
        let above = column.iter().flat_map(|&entry| [-1, entry as i64]);
        let words = Vec::from_iter(above.chain(row.iter().map(|&entry| entry as i64)));
        let expected = row.iter().zip(&column).fold(0, |sum, (&a, &b)| (sum + naive::mul(a, b, p)) % p);
        let (field, mut cores) = (Field::new(p, kernel), [Mat::default()]);
        let values = LaneValues::Words(&words, limits(kernel).prime_bits);
        assert_eq!(pattern.eliminate(&[field], &Exec::SERIAL, values, &mut cores), [1], "{kernel}");
        assert_eq!(naive::plain(&field, &cores[0]), [[expected]], "{kernel}");
    }
}
