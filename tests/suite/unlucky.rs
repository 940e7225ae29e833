//! Matrices built so that the very primes that the library starts with mislead it.

use crate::generate::{self, planted};
use crate::methods::{TUNINGS, check_methods, factor};
use crate::naive::{self, Table};
use fastrand::Rng;
use ldu::Integer;
use ldu_core::{Context, Tuning};
use ldu_engine::cutoffs::*;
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
                .for_each(|tuning| check_methods(&a, &b, &Context { tuning, ..crate::by_primes(kernel) }));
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

/// Aims at the bound of `rank_divisors`, which is reached only if the random combinations of the other
/// columns and rows both miss the Schur complement. That is −b·c·u·uᵀ here, for u orthogonal to their weights.
#[test]
fn they_divide_a_bordered_minor_that_meets_its_bound() {
    // As `System::denominator` draws them. If that changes, the faults "rank divisors" of `scripts/mutate` survive.
    let mut random = Rng::with_seed(2);
    let weights = [(); 2].map(|()| random.i64(-4096..=4096));
    let u = [weights[1], -weights[0]];
    let first_primes: &[u64] = &Vec::from_iter(ldu_crt::primes(&[], 28).take(24));
    let [b, c] = [&first_primes[..12], &first_primes[12..]].map(|half| half.iter().product::<Integer>());
    // The pivots are 1 and 3²⁰⁰, which is nearly all in the columns' denominator. So a bordered minor over the
    // denominators is the product of two entries, and the bound exceeds the 24 primes by about one more.
    let a = Table::new(4, 4, |row, col| match (row, col) {
        (0, 0) | (1, 2) => Integer::from(1),
        (1, 1) => Integer::u_pow_u(3, 200).into(),
        (0 | 2, 2..) => b.clone() * u[col - 2],
        // Row 0 is added to row 2, so that the rows' combination is not zero.
        (2.., 0) => c.clone() * u[row - 2] + u8::from(row == 2),
        _ => Integer::new(),
    });
    let tuning = &Tuning::TUNED
        .with(DIVISORS_HANDICAP, 0.0)
        .with(LIFTING_HANDICAP, f64::INFINITY)
        .with(MANY_RHS_HANDICAP, 0.0);
    for kernel in kernels() {
        let context = Context { tuning, first_primes, ..crate::by_primes(kernel) };
        for a in [&a, &a.transposed()] {
            assert_eq!(ldu_engine::rank(&a.storage(false), &context), Ok(3), "{kernel}");
        }
    }
}

/// A prime that only the later pivots need may divide an earlier minor.
#[test]
fn a_late_one_divides_the_first_minor() {
    let (random, order) = (&mut ldu_test_support::random(), 40);
    let first_primes: &[u64] = &Vec::from_iter(ldu_crt::primes(&[], 28).take(40));
    let [lower, upper] = [(); 2].map(|()| {
        Table::new(order, order, |row, col| if col < row { random.i8(-1..=1) } else { i8::from(row == col) })
    });
    let mut middle = Table::identity(order);
    (order - 4..order).for_each(|k| middle.rows[k][k] = generate::integer(random, 100) | 1);
    (middle.rows[0][1], middle.rows[1][0], middle.rows[1][1]) = (1.into(), 1.into(), 0.into());
    let context = Context { tuning: &Tuning::SHRUNK, first_primes, ..crate::by_primes(kernels()[0]) };
    for &prime in first_primes {
        middle.rows[0][0] = prime.into();
        let a = lower.times(&middle).times(&upper.transposed());
        assert_eq!(factor(&a, &context), naive::factor(&a, None));
    }
}

/// The Hermite form solves for seeded right-hand sides, which then need no other column.
#[test]
fn they_hide_a_column_that_no_seeded_side_depends_on() {
    let (random, order) = (&mut ldu_test_support::random(), 12);
    for kernel in kernels() {
        let prime = ldu_crt::primes(&[], ldu_field::limits(kernel).prime_bits.min(51)).next().unwrap();
        // As `random_solutions` draws them.
        let mut seeded = Rng::with_seed(1);
        let a = Table::new(order, order, |_, col| match col {
            0 | 1 => seeded.i64(..) >> 51,
            _ => random.i64(-3..=3) * if col == order - 1 { prime as i64 } else { 1 },
        });
        let hermite = |tuning| {
            let context = Context { tuning, ..crate::by_primes(kernel) };
            Table::stored(&ldu_engine::hermite(&a.storage(false), &context).unwrap())
        };
        assert_eq!(hermite(&TUNINGS[1]), naive::hermite(&a));
        assert_eq!(hermite(&TUNINGS[2]), naive::hermite(&a));
    }
}
