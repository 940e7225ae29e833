//! Matrices built so that the very primes that the library starts with mislead it.

use crate::generate::{self, planted};
use crate::methods::{TUNINGS, check_methods};
use crate::naive::Table;
use fastrand::Rng;
use ldu::Integer;
use ldu_core::Context;
use ldu_test_support::kernels;

/// Runs `build` on products of each kernel's first primes: the first, the second, and six.
fn check(build: impl Fn(&mut Rng, &Integer) -> Table) {
    let random = &mut ldu_test_support::random();
    for kernel in kernels() {
        // The first elimination takes a prime of at most 51 bits, which lifting can use.
        let bits = ldu_field::limits(kernel).prime_bits;
        let product = |skip, count| -> Integer {
            let sizes = [bits, 51].into_iter().take(if bits > 51 { 2 } else { 1 });
            sizes
                .flat_map(|bits| ldu_crt::primes(&[], bits).skip(skip).take(count))
                .map(Integer::from)
                .product()
        };
        for multiple in [product(0, 1), product(1, 1), product(0, 6)] {
            let a = build(random, &multiple);
            let b = generate::sides(random, &a);
            TUNINGS
                .iter()
                .for_each(|tuning| check_methods(&a, &b, &Context { tuning, ..Context::new(kernel) }));
        }
    }
}

fn diagonal(len: usize, place: usize, value: &Integer) -> Vec<Integer> {
    (0..len).map(|k| if k == place { value.clone() } else { Integer::from(k + 1) }).collect()
}

#[test]
fn they_divide_every_entry() {
    check(|random, multiple| generate::dense(random, 5, 5, 4).scaled(multiple));
}

#[test]
fn they_divide_the_determinant() {
    check(|random, multiple| planted(random, 6, 6, &diagonal(6, 5, multiple)));
}

#[test]
fn they_hide_the_last_unit_of_a_deficient_rank() {
    check(|random, multiple| planted(random, 7, 6, &diagonal(4, 3, multiple)));
    check(|random, multiple| planted(random, 6, 6, &diagonal(5, 4, multiple)));
}

#[test]
fn they_divide_one_pivot_minor() {
    check(|random, multiple| {
        let mut a = planted(random, 5, 5, &diagonal(5, 2, multiple));
        a.rows[2][3] += 1;
        a.rows[3][2] += 1;
        a
    });
}

#[test]
fn they_hide_an_earlier_pivot_without_changing_the_rank() {
    let rows = |multiple: &Integer| [[multiple.clone(), 1.into(), 2.into()], [0.into(), 0.into(), 1.into()]];
    check(|_, multiple| Table::new(2, 3, |row, col| rows(multiple)[row][col].clone()));
    check(|_, multiple| Table::new(3, 2, |row, col| rows(multiple)[col][row].clone()));
}
