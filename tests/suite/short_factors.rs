//! Factors that are short in lowest terms: found with few primes, and never accepted wrongly.

use crate::methods::factor;
use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Integer, Kernel, Options, Stats};
use ldu_benches::families::{complete, hadamard, pascal, vandermonde};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Tuning};
use ldu_engine::cutoffs::*;
use proptest::prelude::*;

fn check(a: &Table, context: &Context<'_>) {
    let (expected, storage) = (naive::factor(a, None), Storage::Dense(a.dense()));
    assert_eq!(factor(a, context), expected);
    assert_eq!(ldu_engine::profile(&storage, context), Ok(expected.positions()));
    if a.height() == a.cols {
        assert_eq!(ldu_engine::det(&storage, context), Ok(naive::det(a, None)));
    }
}

#[test]
fn classical_matrices_take_few_primes() {
    for a in [pascal(60), vandermonde(60), complete(120), hadamard(128)].iter().map(Table::of) {
        let primes = |tuning: &Tuning| {
            let stats = Stats::new();
            let factors =
                factor(&a, &Context { tuning, stats: Some(&stats), ..crate::by_primes(Kernel::Portable) });
            (factors, stats.primes())
        };
        let (short, bound) = (
            primes(&Tuning::TUNED),
            primes(&Tuning::TUNED.with(SEARCH_SHARE, 0.0).with(PIVOT_MODULUS_HANDICAP, f64::INFINITY)),
        );
        assert!(short.0 == bound.0 && 2 * short.1 < bound.1, "{} against {}", short.1, bound.1);
    }
    let stats = Stats::new();
    let options = Options::new().kernel(Kernel::Portable).stats(stats.clone());
    assert_eq!(pascal(100).det(&options).unwrap(), 1);
    assert!(stats.primes() <= 10, "{}", stats.primes());
    assert_eq!(complete(199).det(&options).unwrap(), Integer::from(Integer::u_pow_u(200, 198)));
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Modulo the first primes the matrix is a nice one, with short factors that are not its own.
    #[test]
    fn a_matrix_that_only_looks_short_is_not_taken_for_it(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let order = random.usize(2..9);
        let large = Integer::from(1) << random.u32(..40);
        let diagonal = Vec::from_iter((0..order - random.usize(..2)).map(|_| Integer::from(random.u8(1..4))));
        let nice = match random.u8(..4) {
            0 => Table::of(&pascal(order)),
            1 => Table::of(&complete(order)),
            2 => generate::planted(random, order, order, &diagonal),
            _ => {
                let bidiagonal = Table::new(order, order, |i, j| if i == j { 1.into() } else { large.clone() * u8::from(j == i + 1) });
                bidiagonal.transposed().times(&bidiagonal)
            }
        };
        let tiny = generate::primes(11..400);
        let first_primes = if random.bool() { &tiny[..] } else { &[] };
        let count = random.usize(1..if first_primes.is_empty() { 3 } else { 14 });
        let modulus = ldu_crt::primes(first_primes, 60).take(count).fold(Integer::from(1), |all, prime| all * prime);
        // Reducing the entries makes them short, and adding to one makes it long.
        let mut a = Table::new(order, order, |i, j| nice.rows[i][j].clone().div_rem_round(modulus.clone()).1);
        a.rows[random.usize(..order)][random.usize(..order)] += modulus * random.u8(..2);
        for sparse_order in [0, usize::MAX] {
            let tuning = &Tuning::SHRUNK.with(SPARSE_RATIO, 1.0).with(SPARSE_ORDER, sparse_order as f64).with(DENSE_HANDICAP, f64::INFINITY);
            check(&a, &Context { tuning, first_primes, ..crate::by_primes(Kernel::Portable) });
        }
    }
}
