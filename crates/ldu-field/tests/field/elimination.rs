use crate::naive::{self, Rows, montgomery, plain};
use crate::{execs, fields, seeded};
use ldu_field::{Elimination, Exec, Mat};
use proptest::prelude::*;
use proptest::sample::select;
use std::sync::atomic::AtomicBool;

fn table(rows: usize, cols: usize, entry: impl Fn(usize, usize) -> u64) -> Rows {
    (0..rows).map(|row| (0..cols).map(|col| entry(row, col)).collect()).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn factors_multiply_back_and_reveal_the_profile(field in select(fields()), (m, n, inner) in (0..75usize, 0..75usize, 0..150usize), square: bool, seed: u64) {
        let (p, n, random) = (field.prime(), if square { m } else { n }, &mut fastrand::Rng::with_seed(seed));
        let a = match inner {
            0..75 => naive::product(&naive::random(random, m, inner, p), &naive::random(random, inner, n, p), n, p),
            _ => naive::random(random, m, n, p),
        };
        let (pivots, det) = naive::eliminate(a.clone(), p);
        let (mut elimination, r) = (Elimination::default(), pivots.len());
        for exec in execs() {
            elimination.matrix = montgomery(&field, &a, n);
            elimination.find_pivots(&field, &exec);
            prop_assert_eq!(&elimination.pivots().collect::<Vec<_>>(), &pivots);
            elimination.matrix = montgomery(&field, &a, n);
            elimination.factor(&field, &exec);
            prop_assert_eq!(&elimination.pivots().collect::<Vec<_>>(), &pivots);
            prop_assert!(m != n || elimination.det(&field) == det);

            let lu = plain(&field, &elimination.matrix);
            let lower = table(m, r, |row, col| if col < row { lu[row][col] } else { u64::from(row == col) });
            let upper = table(r, n, |row, col| if col < row { 0 } else { lu[row][col] });
            let permuted = table(m, n, |row, col| a[elimination.row_order()[row]][elimination.col_order()[col]]);
            prop_assert_eq!(&naive::product(&lower, &upper, n, p), &permuted);

            let (mut inverse, mut scratch, identity) = (Mat::default(), Mat::default(), table(r, r, |row, col| u64::from(row == col)));
            elimination.invert_upper(&field, &exec, &mut inverse);
            prop_assert_eq!(&naive::product(&plain(&field, &inverse), &upper, r, p), &identity);
            elimination.invert_lower_transposed(&field, &exec, &mut inverse, &mut scratch);
            scratch.set_transposed(inverse.as_ref());
            prop_assert_eq!(&naive::product(&plain(&field, &scratch), &lower, r, p), &identity);
            elimination.invert_reversed(&field, &exec, &mut inverse, &mut scratch);
            (0..r).for_each(|row| inverse[row].reverse());
            let block = table(r, r, |row, col| permuted[row][col]);
            prop_assert_eq!(&naive::product(&plain(&field, &inverse), &block, r, p), &identity);
        }
    }
}

#[test]
fn a_cancelled_elimination_does_no_work() {
    let (field, mut elimination) = (fields()[3], Elimination::default());
    elimination.matrix = Mat::from_fn(40, 40, |row, col| u64::from(row == col));
    elimination.factor(&field, &Exec { cancel: Some(&AtomicBool::new(true)), ..Exec::SERIAL });
    assert_eq!(elimination.rank(), 0);
}
