//! The dense methods on primes, under cutoffs that force or forbid lifting, with tiny primes and shrunk blocks.
//! An unlucky prime hands the work to another method here, so `forced.rs` asserts each method by name.

use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Integer, Kernel};
use ldu_benches::families::hadamard;
use ldu_core::matrix::Storage;
use ldu_core::{Context, Stats, Stop, Tuning};
use ldu_engine::cutoffs::*;
use ldu_engine::{Factorization, Scaled, Side};
use ldu_test_support::kernels;
use proptest::prelude::*;

/// Lifting always: with a lattice and scaled digits, with neither, with primes for the numerators, and as
/// tuned. Then primes always, the second time with the determinant in lanes and Hadamard's bound alone. Then the
/// pivot as a modulus wherever it can be one, which the other shrunk ones use for the factors, and nowhere.
/// Last, lifting by several primes, with a lattice and without.
pub const TUNINGS: [Tuning; 10] = [
    Tuning::SHRUNK.with(LIFTING_HANDICAP, 0.0),
    Tuning::SHRUNK
        .with(LIFTING_HANDICAP, 0.0)
        .with(LATTICE_HANDICAP, f64::INFINITY)
        .with(SCALING_HANDICAP, f64::INFINITY),
    Tuning::SHRUNK.with(LIFTING_HANDICAP, 0.0).with(MANY_RHS_HANDICAP, f64::INFINITY),
    Tuning::TUNED.with(LIFTING_HANDICAP, 0.0),
    Tuning::SHRUNK.with(LIFTING_HANDICAP, f64::INFINITY),
    Tuning::TUNED.with(LIFTING_HANDICAP, f64::INFINITY),
    crate::pivot_modulus::FORCED,
    Tuning::SHRUNK.with(PIVOT_MODULUS_HANDICAP, f64::INFINITY).with(OUTER_PRODUCT_HANDICAP, f64::INFINITY),
    Tuning::SHRUNK.with(LIFTING_HANDICAP, 0.0).with(MULTI_PRIME_HANDICAP, 0.0),
    Tuning::TUNED
        .with(LIFTING_HANDICAP, 0.0)
        .with(MULTI_PRIME_HANDICAP, 0.0)
        .with(LATTICE_HANDICAP, f64::INFINITY),
];

pub fn parts(Scaled { numerator, denominator }: Scaled) -> (Table, Integer) {
    (Table::stored(&numerator), denominator)
}

/// `None` if there is no solution.
pub fn solve(a: &Storage, b: &Storage, context: &Context<'_>) -> Option<(Table, Integer)> {
    ldu_engine::solve(a, b, context).inspect_err(|stop| assert_eq!(*stop, Stop::Inconsistent)).ok().map(parts)
}

/// `None` if there is no inverse.
pub fn inverse(a: &Storage, context: &Context<'_>) -> Option<(Table, Integer)> {
    ldu_engine::inverse(a, context).inspect_err(|stop| assert_eq!(*stop, Stop::Singular)).ok().map(parts)
}

pub fn factor(a: &Table, context: &Context<'_>) -> naive::Factors {
    as_naive(a, &ldu_engine::factor(&a.storage(false), context).unwrap())
}

/// The factors of `a`, from the list in which the engine holds them.
pub fn as_naive(a: &Table, Factorization { index, values }: &Factorization) -> naive::Factors {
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

/// Checks all that `ldu-engine` computes of `a`.
pub fn check_methods(a: &Table, b: &Table, context: &Context<'_>) {
    let stats = Stats::new();
    let (storage, expected) = (a.storage(false), naive::factor(a, None));
    let context = &Context { stats: Some(&stats), ..*context };
    let factors = ldu_engine::factor(&storage, context).unwrap();
    assert_eq!(as_naive(a, &factors), expected);
    assert_eq!(ldu_engine::rank(&storage, context), Ok(expected.pivots.len()));
    assert_eq!(ldu_engine::profile(&storage, context), Ok(expected.positions()));
    assert_eq!(parts(ldu_engine::rref(&storage, context).unwrap()), naive::rref(a, None).0);
    assert_eq!(solve(&storage, &b.storage(false), context), naive::solve(a, b, None));

    let direct = ldu::Options::new().algorithm(ldu::Algorithm::Direct);
    let inverses = a.matrix().factor(&direct).unwrap().inverse_factors(&direct).unwrap();
    let [m, w] = ldu_engine::inverse_factors(&storage, &factors, context).unwrap();
    assert!(m.nonzeros().eq(inverses.m().nonzeros()) && w.nonzeros().eq(inverses.w().nonzeros()));

    if a.height() == a.cols {
        assert_eq!(ldu_engine::det(&storage, context), Ok(naive::det(a, None)));
        assert_eq!(inverse(&storage, context), naive::solve(a, &Table::identity(a.cols), None));
        let adjugate = ldu_engine::adjugate(&storage, context).unwrap();
        assert_eq!(Table::stored(&adjugate), Table::of(&a.matrix().adjugate(&direct).unwrap()));
    }
    assert!(!stats.methods().iter().any(|method| ["tiny", "recursion", "substitution"].contains(method)));
}

/// Solves, and asserts that lifting from the first prime did it all. Wrong digits could also end the lifting, and
/// leave the right answer to more primes.
fn lifted_solution(a: &Table, b: &Table, tuning: &Tuning, kernel: Kernel) -> (Table, Integer) {
    let (stats, tuning) =
        (Stats::new(), &tuning.with(SPARSE_ORDER, f64::INFINITY).with(MULTI_PRIME_HANDICAP, f64::INFINITY));
    let context = Context { tuning, stats: Some(&stats), ..crate::by_primes(kernel) };
    let solution = solve(&a.storage(false), &b.storage(false), &context).unwrap();
    assert!(stats.primes() == 1 && stats.methods().contains(&"lifting"), "{stats:?}");
    solution
}

/// Runs `check` with this tuning on any kernel and number of threads, and mostly with tiny primes first.
pub fn in_any_context(random: &mut Rng, tuning: &Tuning, check: impl FnOnce(&Context<'_>) + Send) {
    let tiny = generate::primes(2..1500);
    // Lifting cannot use 2, so some lists start after it.
    let first_primes = [&tiny[..], &tiny[1..], &tiny[2..], &[]][random.usize(..4)];
    let context = Context { tuning, first_primes, ..crate::by_primes(random.choice(kernels()).unwrap()) };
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
                let (numerator, denominator) = lifted_solution(&a.scaled(divisor), &a.times(&solution), tuning, kernel);
                assert_eq!(numerator.scaled(divisor), solution.scaled(&denominator));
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
        let solution = generate::dense(random, 10, 1, 9);
        assert_eq!(lifted_solution(&a, &a.times(&solution), &TUNINGS[0], Kernel::Portable), (solution, 1.into()));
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
                &Context { tuning, ..crate::by_primes(kernels[scale as usize % kernels.len()]) },
            );
        }
    }
}

#[test]
fn every_small_value_survives_the_smallest_primes() {
    // A product of tiny primes is often just above a bound, so a bit too few shows at once.
    for tuning in &TUNINGS {
        for first_primes in [&[2, 3, 5, 7, 11, 13][..], &[3, 2, 7, 5, 13, 11]] {
            let context = Context { tuning, first_primes, ..crate::by_primes(Kernel::Portable) };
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
