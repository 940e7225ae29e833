//! The sparse methods, each forced by its cutoffs, against plain definitions and known answers.

use crate::methods::{inverse, parts, solve};
use crate::naive::{self, Table};
use crate::processes::on_processes;
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{CancelToken, Error, Integer, Kernel, Matrix, Options, RationalMatrix, Stats};
use ldu_benches::{families, matrices::named};
use ldu_core::matrix::{SparseMatrix, Storage};
use ldu_core::{Context, Ring, Tuning};
use ldu_engine::cutoffs::*;
use ldu_test_support::kernels;
use proptest::prelude::*;

const NEVER: f64 = f64::INFINITY;
/// Every matrix counts as sparse, and stays so.
pub const SPARSE: Tuning = Tuning::SHRUNK.with(SPARSE_RATIO, 1.0).with(DENSE_HANDICAP, NEVER);
/// No exact method comes before the primes.
pub const BY_PRIMES: Tuning =
    SPARSE.with(NARROW_HANDICAP, NEVER).with(EXACT_FACTORS_HANDICAP, NEVER).with(PATTERN_HANDICAP, NEVER);
const TUNINGS: [Tuning; 8] = [
    // Gauss–Jordan, then primes or lifting.
    BY_PRIMES.with(MARKOWITZ_HANDICAP, NEVER).with(LIFTING_HANDICAP, NEVER).with(SPARSE_TERM_COST, 0.0),
    BY_PRIMES.with(MARKOWITZ_HANDICAP, NEVER).with(LIFTING_HANDICAP, 0.0),
    // Markowitz with no core, some core, and an early one.
    BY_PRIMES.with(MARKOWITZ_HANDICAP, 0.0).with(LIFTING_HANDICAP, 0.0).with(SPARSE_TERM_COST, 0.0),
    BY_PRIMES.with(MARKOWITZ_HANDICAP, 0.0).with(LIFTING_HANDICAP, NEVER),
    BY_PRIMES.with(MARKOWITZ_HANDICAP, 0.0).with(SPARSE_TERM_COST, NEVER),
    // Determinants by expansion, and pivots by exchange.
    SPARSE.with(NARROW_HANDICAP, 0.0).with(EXCHANGE_HANDICAP, 0.0),
    // The race, with and without the dense methods.
    SPARSE,
    SPARSE.with(DENSE_HANDICAP, 1.0).with(PATTERN_HANDICAP, 0.0),
];

fn check_operations(a: &Table, b: &Table, context: &Context<'_>) {
    let (storage, modulus) = (a.storage(true), context.prime());
    let factors = naive::factor(a, modulus);
    assert_eq!(crate::methods::factor(a, context), factors);
    let pivots = factors.positions();
    assert_eq!(ldu_engine::rank(&storage, context), Ok(pivots.len()));
    assert_eq!(ldu_engine::profile(&storage, context).as_ref(), Ok(&pivots));
    // Only where the dense methods are allowed may an echelon form be left to them.
    let by_sparse_method = |check: &dyn Fn(&Context<'_>)| {
        let stats = Stats::new();
        check(&Context { stats: Some(&stats), ..*context });
        let is_sparse = stats
            .methods()
            .iter()
            .any(|method| ["sparse Gauss–Jordan", "Markowitz", "replayed steps"].contains(method));
        assert!(is_sparse || pivots.is_empty() || DENSE_HANDICAP.of(context).is_finite(), "{stats:?}");
    };
    by_sparse_method(&|context| {
        assert_eq!(parts(ldu_engine::rref(&storage, context).unwrap()), naive::rref(a, modulus).0);
    });
    by_sparse_method(&|context| {
        assert_eq!(
            Table::stored(&ldu_engine::nullspace(&storage, context).unwrap()),
            naive::nullspace(a, modulus)
        );
    });
    by_sparse_method(&|context| {
        assert_eq!(solve(&storage, &b.storage(true), context), naive::solve(a, b, modulus))
    });
    if a.height() == a.cols {
        assert_eq!(ldu_engine::det(&storage, context), Ok(naive::det(a, modulus)));
        assert_eq!(inverse(&storage, context), naive::solve(a, &Table::identity(a.cols), modulus));
    }
}

/// Small entries, so that tiny primes divide pivots and cancel fill; some lines that repeat or
/// combine others; and now and then entries near the end of a word, or a dense line.
pub fn pattern(random: &mut Rng, largest: usize) -> Table {
    let rows = random.usize(1..=largest);
    let cols = if random.bool() { rows } else { random.usize(1..=largest) };
    let (per_row, range, long) = (
        random.usize(1..5),
        [1, 1, 3, 30][random.usize(..4)],
        [0, 0, 0, 15, 30, 31, 61, 62, 200][random.usize(..9)],
    );
    let (full_diagonal, dense_line) = (random.bool(), random.usize(..4 * rows));
    let mut a = Table::new(rows, cols, |row, col| {
        let present = random.usize(..cols) < per_row
            || (full_diagonal && row == col)
            || row == dense_line
            || col == dense_line;
        let value = Integer::from(random.i32(1..=range) * (1 - 2 * random.i32(0..2)) * i32::from(present));
        if present && random.u8(..4) == 0 { (value << long) - u8::from(long > 0) } else { value }
    });
    for _ in 0..random.usize(..3) * random.usize(..=rows / 2) {
        let ([target, first, second], factor) = ([(); 3].map(|()| random.usize(..rows)), random.i8(-2..=2));
        a.rows[target] =
            (0..cols).map(|col| Integer::from(&a.rows[first][col] * factor) + &a.rows[second][col]).collect();
    }
    if random.bool() { a.transposed() } else { a }
}

fn check_any(random: &mut Rng, largest: usize) {
    let a =
        if random.u8(..4) == 0 { generate::any(random, largest.min(9)) } else { pattern(random, largest) };
    let b = generate::sides(random, &a);
    let tiny = generate::primes(2..200);
    for tuning in &TUNINGS {
        let first_primes = [&tiny[..], &tiny[1..], &tiny[4..8], &[]][random.usize(..4)];
        let ring = [2, 3, 251, (1 << 63) - 25]
            .map(Ring::WordPrime)
            .get(random.usize(..12))
            .copied()
            .unwrap_or(Ring::Integers);
        let context =
            Context { tuning, first_primes, ring, ..crate::by_primes(random.choice(kernels()).unwrap()) };
        context
            .with_threads(Some(random.usize(1..=3)), f64::MAX, |context| check_operations(&a, &b, context));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn small_patterns(seed: u64) {
        check_any(&mut Rng::with_seed(seed), 9);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn larger_patterns(seed: u64) {
        check_any(&mut Rng::with_seed(seed), 30);
    }
}

#[test]
fn a_multiple_of_the_first_primes_is_not_taken_for_zero() {
    // Modulo those primes each matrix has a smaller rank, or a small kernel vector that is none.
    let firsts =
        |bits, count| ldu_crt::primes(&[], bits).take(count).fold(Integer::from(1), |all, prime| all * prime);
    for multiple in
        [firsts(60, 1), firsts(60, 2), firsts(60, 5), firsts(60, 1) * firsts(51, 1), firsts(51, 3)]
    {
        for large in [Integer::from(1), Integer::from(1) << 30, Integer::from(1) << 100] {
            let product = Integer::from(&large * &large);
            let rows = [
                [1.into(), large.clone(), 3.into()],
                [large.clone(), &product + multiple.clone(), large * 3],
                [0.into(), 0.into(), 0.into()],
            ];
            let a = Table::new(3, 3, |row, col| rows[row][col].clone());
            for (tuning, a) in
                TUNINGS.iter().flat_map(|tuning| [(tuning, a.clone()), (tuning, a.transposed())])
            {
                check_operations(
                    &a,
                    &Table::identity(3),
                    &Context { tuning, ..crate::by_primes(Kernel::Portable) },
                );
            }
        }
    }
    // Here every entry is short, and only a row's sum reaches the prime.
    let prime = firsts(60, 1);
    let (root, rest) = prime.sqrt_rem(Integer::new());
    let a = Table::new(2, 2, |row, col| {
        [[1.into(), root.clone()], [root.clone(), -rest.clone()]][row][col].clone()
    });
    check_operations(
        &a,
        &Table::identity(2),
        &Context { tuning: &TUNINGS[0], ..crate::by_primes(Kernel::Portable) },
    );
}

#[test]
fn long_rows_and_deep_sums_keep_the_determinant() {
    // The border's row is indexed, and meets more pivots than any kernel can sum unreduced.
    let order = 9000;
    let entries = (1..order).flat_map(|k| [(k, k, 3), (0, k, 2 + k as i64 % 2), (k, 0, 2)]);
    let a = Storage::Sparse(SparseMatrix::from_entries(
        order,
        order,
        entries.chain([(0, 0, 5)]).map(|(row, col, value)| (row, col, value.into())),
    ));
    let border: i64 = (1..order as i64).map(|k| 2 * (2 + k % 2)).sum();
    let expected = Integer::from(Integer::u_pow_u(3, order as u32 - 2)) * (15 - border);
    for kernel in kernels() {
        let tuning = &Tuning::TUNED.with(LIFTING_HANDICAP, NEVER).with(NARROW_HANDICAP, NEVER);
        assert!(
            ldu_engine::det(&a, &Context { tuning, ..crate::by_primes(kernel) }).unwrap() == expected,
            "{kernel}"
        );
    }
}

#[test]
fn boundary_maps_have_their_published_ranks_in_any_disguise() {
    let options = Options::new().max_memory(40 << 20);
    // The modular symbols of level 1019 have dimension 2·85 + 1.
    for (name, rank) in [
        ("chessboard:5:5:3", 424),
        ("chessboard:6:6:3", 1985),
        ("matching:9:3", 875),
        ("matching:10:3", 2564),
        ("manin:1019", 849),
    ] {
        for disguise in ["", "transposed:", "shuffled:", "scaled:", "unitless:"] {
            assert_eq!(
                named(&format!("{disguise}{name}")).unwrap().rank(&options),
                Ok(rank),
                "{disguise}{name}"
            );
        }
    }
    // The homology of this matching complex has 8 factors of order 3.
    assert_eq!(families::matching(9, 3).rank(&options.clone().modulus(3)), Ok(867));
    assert_eq!(families::matching(9, 3).rank(&options.modulus(2)), Ok(875));
}

#[test]
fn the_tuned_choices_agree_with_the_dense_methods() {
    let (options, dense) = (Options::new(), Tuning::TUNED.with(SPARSE_ORDER, f64::INFINITY));
    let context = Context { tuning: &dense, ..crate::by_primes(ldu_field::best_kernel()) };
    for name in [
        "grid:14:14",
        "random:200:2",
        "random:200:9",
        "shuffled:chessboard:4:4:2",
        "unitless:manin:101",
        "scattered:150:260",
    ] {
        let a = named(name).unwrap();
        let storage = Table::of(&a).storage(true);
        let pivots = ldu_engine::profile(&storage, &context).unwrap();
        assert_eq!(a.profile(&options).unwrap().pivots(), pivots, "{name}");
        let kernel = Table::of(&a.nullspace(&options).unwrap());
        assert_eq!(kernel.height(), a.ncols() - pivots.len(), "{name}");
        assert_eq!(
            Table::of(&a).times(&kernel.transposed()),
            Table::new(a.nrows(), kernel.height(), |_, _| 0),
            "{name}"
        );
        let b = Table::of(&a).times(&Table::new(a.ncols(), 1, |row, _| row % 7));
        let x = a.solve(&b.matrix(), &options).unwrap();
        assert_eq!(Table::of(&a).times(&Table::of(x.numerator())), b.scaled(x.denominator()), "{name}");
        if a.nrows() == a.ncols() {
            assert_eq!(a.det(&options).ok(), ldu_engine::det(&storage, &context).ok(), "{name}");
        }
    }
    assert_eq!(families::grid(7, 7).det(&options).unwrap().to_string(), "19872369301840986112");
}

#[test]
fn memory_follows_the_nonzeros() {
    let (order, options) = (60_000, Options::new().max_memory(100 << 20));
    let cycle =
        Matrix::from_triplets(order, order, (0..order).flat_map(|k| [(k, k, 1), (k, (k + 1) % order, -1)]))
            .unwrap();
    assert_eq!(cycle.rank(&options), Ok(order - 1));
    assert_eq!(cycle.profile(&options).unwrap().rank(), order - 1);
    assert_eq!(cycle.det(&options).unwrap(), 0);
    assert_eq!(cycle.left_nullspace(&options).unwrap(), Matrix::from_fn(1, order, |_, _| 1).unwrap());
    assert_eq!(cycle.inverse(&options), Err(Error::Singular));

    let diagonal = |entry: fn(usize) -> usize| {
        Matrix::from_triplets(order, order, (0..order).map(|k| (k, k, entry(k)))).unwrap()
    };
    assert_eq!(diagonal(|k| k % 3).nullspace(&options).unwrap().nonzeros().count(), order / 3);
    assert_eq!(diagonal(|k| k % 3).rref(&options).unwrap().numerator().nonzeros().count(), 2 * order / 3);
    let inverse = diagonal(|k| 1 + k % 3).inverse(&options).unwrap();
    assert!(*inverse.numerator() == diagonal(|k| 6 / (1 + k % 3)) && *inverse.denominator() == 6);
    assert!(*RationalMatrix::from(inverse).inverse(&options).unwrap().numerator() == diagonal(|k| 1 + k % 3));

    let arrow = families::arrow(order);
    assert_eq!(arrow.det(&options).unwrap(), 5 - 4 * order as i64);
    assert_eq!(arrow.rank(&options), Ok(order));
    let x = arrow.solve(&Matrix::from_triplets(order, 1, [(0, 0, 1)]).unwrap(), &options).unwrap();
    assert_eq!(x.get(7, 0).unwrap().to_string(), format!("2/{}", 4 * order - 5));
}

#[test]
fn fill_is_counted_and_can_be_cancelled() {
    let a = named("random:6000:6").unwrap();
    assert_eq!(a.rank(&Options::new().max_memory(12 << 20)).unwrap_err().kind(), "memory");
    for a in [a, families::chessboard(7, 6, 4)] {
        let token = CancelToken::new();
        let (options, stats) = (Options::new().cancel(token.clone()), Stats::new());
        assert_eq!(
            a.nullspace(&options.stats(stats.clone()).progress(move |_| token.cancel())),
            Err(Error::Cancelled)
        );
        assert_eq!(stats.primes(), 0);
    }
}

#[test]
fn a_checkpoint_saves_the_primes_of_sparse_matrices() {
    // The kernel of the second has long entries, as its lines are scaled by long, distinct factors.
    let long = |k: usize| (Integer::from(k + 2) << 70u32) + 1u8;
    let chain = (0..200).flat_map(|k| {
        [
            (k, k, long(k % 4)),
            (k, (k + 1) % 200, -long((k + 1) % 4) * 3u8),
            (k, (k + 2) % 200, long((k + 2) % 4) * 2u8),
        ]
    });
    let tuning = &Tuning::TUNED.with(LIFTING_HANDICAP, NEVER).with(PATTERN_HANDICAP, NEVER);
    let matrices = [families::grid(20, 20), Matrix::from_triplets(200, 200, chain).unwrap()];
    for (a, is_det) in matrices.iter().zip([true, false]) {
        let (storage, root) = (Table::of(a).storage(true), tempfile::tempdir().unwrap());
        let folder = ldu_crt::Checkpoint::open(root.path(), &storage).unwrap();
        let [first, second] = [(); 2].map(|()| {
            let stats = Stats::new();
            let context = Context {
                tuning,
                checkpoint: Some(&folder),
                stats: Some(&stats),
                ..crate::by_primes(Kernel::Portable)
            };
            let answer = match is_det {
                true => ldu_engine::det(&storage, &context).unwrap(),
                false => ldu_engine::nullspace(&storage, &context).unwrap().values().get(0).into(),
            };
            (answer, stats.primes())
        });
        assert!(first.1 > 3 && second == (first.0, 1), "{} primes", first.1);
    }
}

#[test]
fn shared_work_takes_the_same_primes_on_any_number_of_threads() {
    // The kernel's entries are 3⁻ᵏ. From the first row on, each denominator follows from the one before;
    // a thread that starts half way finds none.
    let (chain, rows) = (33, 60);
    let entry = |row: usize| match row {
        0 => [(0, 0, 3), (0, rows, -1)],
        _ => [(row, row, if row < chain { 3 } else { 1 }), (row, row.min(chain) - 1, -1)],
    };
    let matrix = Matrix::from_triplets(rows, rows + 1, (0..rows).flat_map(entry)).unwrap();
    let a = Table::of(&matrix).storage(true);
    for threads in [1, 2] {
        let (root, stats) = (tempfile::tempdir().unwrap(), Stats::new());
        let folder = ldu_crt::Checkpoint::open(root.path(), &a).unwrap();
        let context = Context {
            tuning: &TUNINGS[0],
            checkpoint: Some(&folder),
            stats: Some(&stats),
            ..crate::by_primes(Kernel::Portable)
        };
        let kernel =
            context.with_threads(Some(threads), f64::MAX, |context| ldu_engine::nullspace(&a, context));
        assert_eq!(Integer::from(kernel.unwrap().values().get(rows)), 3u64.pow(chain as u32));
        assert_eq!(stats.primes(), 1, "{threads} threads");
    }
}

#[test]
fn processes_with_different_threads_lift_the_same_columns_together() {
    let (random, tuning) = (&mut ldu_test_support::random(), &TUNINGS[2].with(SCALING_HANDICAP, 0.0));
    for rank in 5..9 {
        let generators = Table::new(rank, 12, |_, _| Integer::from(random.i32(..)));
        let a = Table::new(12, 12, |row, col| {
            (0..rank)
                .map(|k| generators.rows[k][col].clone() * (row as u32 + 2).pow(k as u32))
                .sum::<Integer>()
        });
        let (storage, stats) = (a.storage(true), Stats::new());
        let context = Context { tuning, stats: Some(&stats), ..Context::new(Kernel::Portable) };
        assert_eq!(
            on_processes(2, &context, |context| ldu_engine::rank(&storage, context)),
            [Ok(rank), Ok(rank)]
        );
        assert!(["Markowitz", "lifting"].iter().all(|method| stats.methods().contains(method)), "{stats:?}");
    }
}
