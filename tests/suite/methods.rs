//! Each method of `ldu-engine` alone: forced by its cutoff, with tiny primes and shrunk blocks.

use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Integer, Kernel};
use ldu_benches::families::hadamard;
use ldu_core::matrix::{Storage, Values};
use ldu_core::{Context, Quotients, Stats, Tuning};
use ldu_engine::{FactorIndex, Side};
use ldu_test_support::kernels;
use proptest::prelude::*;

/// Lifting always: with a lattice and scaled digits, with neither, with primes for the numerators, and as
/// tuned. Then primes always, the second time with the determinant in lanes and Hadamard's bound alone.
pub const TUNINGS: [Tuning; 6] = [
    Tuning { lifting_handicap: 0.0, ..Tuning::SHRUNK },
    Tuning {
        lifting_handicap: 0.0,
        lattice_handicap: f64::INFINITY,
        scaling_handicap: f64::INFINITY,
        ..Tuning::SHRUNK
    },
    Tuning { lifting_handicap: 0.0, sides_handicap: f64::INFINITY, ..Tuning::SHRUNK },
    Tuning { lifting_handicap: 0.0, ..Tuning::TUNED },
    Tuning { lifting_handicap: f64::INFINITY, ..Tuning::SHRUNK },
    Tuning { lifting_handicap: f64::INFINITY, ..Tuning::TUNED },
];

fn table(rows: usize, cols: usize, values: &Values) -> Table {
    assert_eq!(values.len(), rows * cols);
    Table::new(rows, cols, |row, col| values.get(row * cols + col))
}

fn canonical(rows: usize, cols: usize, mut quotients: Quotients, context: &Context<'_>) -> (Table, Integer) {
    quotients.cancel_common_factor(context).unwrap();
    (table(rows, cols, &quotients.numerators), quotients.denominator)
}

pub fn factor(a: &Table, context: &Context<'_>) -> naive::Factors {
    let (index, factors) = ldu_engine::factor(&Storage::Dense(a.dense()), context).unwrap();
    as_naive(a, &index, &factors.into_values(context).unwrap())
}

/// The factors of `a`, from the list in which the engine holds them.
pub fn as_naive(a: &Table, index: &FactorIndex, values: &Values) -> naive::Factors {
    let side =
        |side, order| Table::new(order, order, |row, col| index.entry(values, side, row, col).unwrap());
    for (side, whole) in
        [(Side::Lower, side(Side::Lower, a.height())), (Side::Upper, side(Side::Upper, a.cols))]
    {
        assert!(index.nonzeros(values, side).eq(whole.matrix().nonzeros()));
    }
    let pivots = index
        .order
        .pivots()
        .into_iter()
        .enumerate()
        .map(|(k, (row, col))| (row, col, values.get(index.minor(k)).into()));
    naive::Factors {
        lower: side(Side::Lower, a.height()),
        upper: side(Side::Upper, a.cols),
        pivots: pivots.collect(),
    }
}

fn check_echelon(a: &Table, wanted_from: usize, context: &Context<'_>) {
    let (((numerator, denominator), pivot_cols), found) =
        (naive::rref(a, None), ldu_engine::echelon(&a.dense(), wanted_from, context).unwrap());
    assert!(found.pivot_cols.iter().all(|col| pivot_cols.contains(col)));
    assert!((wanted_from..a.cols).all(|col| found.free_cols.contains(&col) != pivot_cols.contains(&col)));
    assert!((wanted_from..a.cols).all(|col| found.pivot_cols.contains(&col) == pivot_cols.contains(&col)));
    let coefficients = table(found.free_cols.len(), found.pivot_cols.len(), &found.coefficients.numerators);
    let expected = |free: usize, pivot: usize| {
        found
            .pivot_cols
            .iter()
            .position(|&col| col == pivot_cols[pivot])
            .map_or(Integer::new(), |place| coefficients.rows[free][place].clone())
    };
    assert_eq!(
        Table::new(found.free_cols.len(), pivot_cols.len(), expected).scaled(&denominator),
        Table::new(found.free_cols.len(), pivot_cols.len(), |free, row| &numerator.rows[row]
            [found.free_cols[free]])
        .scaled(&found.coefficients.denominator),
    );
}

/// Checks all that `ldu-engine` computes of `a`.
pub fn check_methods(a: &Table, b: &Table, context: &Context<'_>) {
    let (dense, expected) = (a.dense(), naive::factor(a, None));
    let storage = Storage::Dense(dense.clone());
    assert_eq!(factor(a, context), expected);
    assert_eq!(ldu_engine::rank(&storage, context), Ok(expected.pivots.len()));
    assert_eq!(ldu_engine::pivots(&storage, context), Ok(expected.positions()));
    check_echelon(a, 0, context);
    check_echelon(&a.beside(b), a.cols, context);

    let direct = ldu::Options::new().algorithm(ldu::Algorithm::Direct);
    let inverses = a.matrix().factor(&direct).unwrap().inverse_factors(&direct).unwrap();
    let minors: Vec<&Integer> = expected.pivots.iter().map(|pivot| &pivot.2).collect();
    let [m, w] = ldu_engine::inverse_factors(&dense, &minors, context).unwrap();
    assert!(m.nonzeros().eq(inverses.m().nonzeros()) && w.nonzeros().eq(inverses.w().nonzeros()));

    if a.height() == a.cols {
        assert_eq!(ldu_engine::det(&storage, context), Ok(naive::det(a, None)));
        let inverse = ldu_engine::inverse(&dense, context)
            .unwrap()
            .map(|inverse| canonical(a.cols, a.cols, inverse, context));
        assert_eq!(inverse, naive::solve(a, &Table::identity(a.cols), None));
        assert_eq!(
            table(a.cols, a.cols, &ldu_engine::adjugate(&dense, context).unwrap()),
            Table::of(&a.matrix().adjugate(&direct).unwrap())
        );
    }
}

/// Runs `check` with this tuning on any kernel and number of threads, and mostly with tiny primes first.
pub fn in_any_context(random: &mut Rng, tuning: &Tuning, check: impl FnOnce(&Context<'_>) + Send) {
    let tiny = generate::primes(2..1500);
    // Lifting cannot use 2, so some lists start after it.
    let first_primes = [&tiny[..], &tiny[1..], &tiny[2..], &[]][random.usize(..4)];
    let context = Context { tuning, first_primes, ..Context::new(random.choice(kernels()).unwrap()) };
    context.with_threads(Some(random.usize(1..=3)), f64::MAX, check);
}

fn check_any(random: &mut Rng, largest: usize) {
    let a = generate::any(random, largest);
    let b = generate::sides(random, &a);
    for tuning in &TUNINGS {
        in_any_context(random, tuning, |context| check_methods(&a, &b, context));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn small_matrices(seed: u64) {
        check_any(&mut Rng::with_seed(seed), 8);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn beyond_one_block(seed: u64) {
        check_any(&mut Rng::with_seed(seed), 36);
    }

    #[test]
    fn long_entries_are_lifted_with_their_high_planes_deferred(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (rows, bits) = (random.usize(18..=19), random.u32(120..2500));
        // Lengths grow along the rows, so the high planes have panels that start late.
        let a = Table::new(rows, 18, |_, col| generate::integer(random, bits * (col as u32 + 1) / 18));
        let (count, scale) = (random.usize(1..=5), generate::integer(random, 70) | 1);
        let solution = generate::dense(random, 18, count, 200);
        // The digits of a solution in integers end, and those of a fraction do not.
        for (divisor, kernel) in [Integer::ONE, &scale].into_iter().flat_map(|divisor| kernels().into_iter().map(move |kernel| (divisor, kernel))) {
            for tuning in &TUNINGS[..2] {
                let (stats, whole) = (Stats::new(), a.scaled(divisor).beside(&a.times(&solution)).dense());
                let context = Context { tuning, stats: Some(&stats), ..Context::new(kernel) };
                let Quotients { numerators, denominator } = ldu_engine::echelon(&whole, 18, &context).unwrap().coefficients;
                assert_eq!(table(count, 18, &numerators).transposed().scaled(divisor), solution.scaled(&denominator));
                // Wrong digits could also end the lifting, and leave the right answer to more primes.
                assert_eq!(stats.primes(), 1);
            }
        }
    }

    #[test]
    fn a_few_long_entries_among_short_ones(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (rows, bits) = (random.usize(10..=11), [3, 70][random.usize(..2)]);
        let mut a = generate::dense(random, rows, 10, bits);
        for _ in 0..random.usize(1..=4) {
            a.rows[random.usize(..3)][random.usize(..10)] = generate::integer(random, 1500);
        }
        let b = generate::sides(random, &a);
        for tuning in &TUNINGS[..4] {
            in_any_context(random, tuning, |context| check_methods(&a, &b, context));
        }
        // Wrong digits could also end the lifting, and leave the right answer to more primes.
        let (stats, sides) = (Stats::new(), a.times(&generate::dense(random, 10, 1, 9)));
        let context = Context { tuning: &TUNINGS[0], stats: Some(&stats), ..Context::new(Kernel::Portable) };
        check_echelon(&a.beside(&sides), a.cols, &context);
        assert_eq!(stats.primes(), 1);
    }
}

#[test]
fn hadamard_matrices_meet_their_bounds() {
    // Among these scales, each bound lands just past each count of primes.
    for scale in 1..=130 {
        for (order, tuning) in
            [1, 2, 4].into_iter().flat_map(|order| TUNINGS.iter().map(move |tuning| (order, tuning)))
        {
            let a = Table::of(&hadamard(order)).scaled(&(Integer::from(scale % 7 + 8) << (scale / 2)));
            let kernels = kernels();
            check_methods(
                &a,
                &Table::identity(order),
                &Context { tuning, ..Context::new(kernels[scale as usize % kernels.len()]) },
            );
        }
    }
}

#[test]
fn every_small_value_survives_the_smallest_primes() {
    // A product of tiny primes is often just above a bound, so a bit too few shows at once.
    for tuning in &TUNINGS {
        for first_primes in [&[2, 3, 5, 7, 11, 13][..], &[3, 2, 7, 5, 13, 11]] {
            let context = Context { tuning, first_primes, ..Context::new(Kernel::Portable) };
            for value in -220..=220 {
                check_methods(&Table::new(1, 1, |_, _| value), &Table::identity(1), &context);
                check_methods(
                    &Table::new(2, 2, |row, col| [[1, 0], [0, value]][row][col]),
                    &Table::identity(2),
                    &context,
                );
            }
        }
    }
}
