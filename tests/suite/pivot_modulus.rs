//! The recurrence and the outer product, on the matrices that strain their proofs.

use crate::generate::{self, dense, integer};
use crate::methods::{as_naive, check_methods, in_any_context, inverse, parts};
use crate::naive::{self, Table};
use crate::processes::on_processes;
use crate::seeded;
use fastrand::Rng;
use ldu::{Integer, Kernel};
use ldu_benches::families::hadamard;
use ldu_core::matrix::Values;
use ldu_core::{Context, Progress, Stats, Stop, Tuning};
use ldu_engine::cutoffs::*;
use ldu_engine::{Factorization, Stripe};
use ldu_test_support::{kernels, random};
use proptest::prelude::*;
use std::borrow::Cow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const NEVER: f64 = f64::INFINITY;
/// Both methods wherever they can run, and nothing that would come before them.
pub const FORCED: Tuning = Tuning::SHRUNK
    .with(OUTER_PRODUCT_HANDICAP, 0.0)
    .with(MANY_RHS_HANDICAP, NEVER)
    .with(SPARSE_ORDER, NEVER)
    .with(TRIANGLE_ORDER, NEVER)
    .with(MOST_SHARE, 1.0)
    .with(SEARCH_RANK, NEVER);

fn forced<'a>(kernel: Kernel, stats: &'a Stats) -> Context<'a> {
    Context { tuning: &FORCED, stats: Some(stats), ..crate::by_primes(kernel) }
}

/// Factors on each kernel by the recurrence, and returns the most primes that one took.
#[track_caller]
fn factor_by_recurrence(a: &Table, first_primes: &[u64]) -> u64 {
    let expected = naive::factor(a, None);
    let primes = |kernel| {
        let stats = Stats::new();
        assert_eq!(crate::methods::factor(a, &Context { first_primes, ..forced(kernel, &stats) }), expected);
        assert!(stats.methods().contains(&"pivot modulus"), "{kernel} ran {:?}", stats.methods());
        stats.primes()
    };
    kernels().into_iter().map(primes).max().unwrap()
}

fn block_triangular(a: &Table, size: usize) -> Table {
    Table::new(a.height(), a.cols, |row, col| a.rows[row][col].clone() * u8::from(row / size <= col / size))
}

/// A dense matrix with one of the structures that the recurrence must get past.
fn structured(random: &mut Rng) -> Table {
    let (rows, bits) = (random.usize(3..=13), [3, 12, 40, 150][random.usize(..4)]);
    let cols = if random.bool() { rows } else { random.usize(3..=20) };
    let (mut a, least) = (dense(random, rows, cols, bits), rows.min(cols));
    let long = integer(random, 90) | 1u8;
    match random.u8(..10) {
        // Pivots of ±1 among others, and pivots with a large common factor.
        0 => {
            let ratios = [1.into(), (-1).into(), long.clone(), integer(random, 30) | 1u8];
            let diagonal = Vec::from_iter((0..least).map(|_| random.choice(&ratios).unwrap().clone()));
            a = generate::planted(random, rows, cols, &diagonal);
        }
        1 => a.rows[0][0] = random.choice([-1, 1]).unwrap().into(),
        // Two blocks, whose lines are shuffled together.
        2 => a = Table::new(rows, cols, |row, col| a.rows[row][col].clone() * u8::from(row % 2 == col % 2)),
        // A zero beside a pivot makes the next line a multiple of the modulus.
        3 => {
            let next = random.usize(1..least);
            a.rows[..next].iter_mut().for_each(|row| row[next] *= 0);
        }
        4 => {
            let scales = Vec::from_iter((0..rows + cols).map(|_| integer(random, 25)));
            a = Table::new(rows, cols, |row, col| {
                a.rows[row][col].clone() * &scales[row] * &scales[rows + col]
            });
        }
        5 => a = Table::new(rows, cols, |row, col| a.rows[row][col].clone() * &long + (row + 1) * (col + 3)),
        8 => a = block_triangular(&a, random.usize(2..6)),
        6 => a = a.times(&a.transposed()),
        7 => {
            a = Table::new(rows, cols, |row, col| a.rows[row][col].clone() * u8::from(row.abs_diff(col) < 4))
        }
        _ => a = dense(random, rows, least - 1, bits).times(&dense(random, least - 1, cols, bits)),
    }
    for _ in 0..random.usize(..3) {
        a.rows[random.usize(..rows)][0] *= 0;
    }
    a
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn structured_matrices_with_tiny_primes(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = structured(random);
        let b = generate::sides(random, &a);
        for tuning in [&FORCED, &FORCED.with(MOST_SHARE, 0.3)] {
            in_any_context(random, tuning, |context| check_methods(&a, &b, context));
        }
    }
}

#[test]
fn a_few_primes_do_whatever_the_shape_rank_and_contents() {
    let random = &mut random();
    let (a, signs) =
        (dense(random, 40, 45, 20), Table::new(130, 130, |_, _| random.choice([-1, 1]).unwrap()));
    let scaled =
        Table::new(40, 45, |row, col| a.rows[row][col].clone() * (1_000_003 + 2 * row) * (901 + col));
    let low_rank = dense(random, 45, 30, 10).times(&dense(random, 30, 50, 10));
    let holes = Table::new(45, 50, |row, col| {
        low_rank.rows[row][col].clone() * u8::from(row % 7 != 0 && col % 9 != 1)
    });
    for (a, most) in [(a.transposed(), 4), (a.times(&a.transposed()), 5), (scaled, 6), (holes, 5), (signs, 3)]
    {
        assert!(factor_by_recurrence(&a, &[]) <= most);
    }
}

#[test]
fn a_line_that_ends_with_its_block_leaves_nothing_behind() {
    let a = block_triangular(&dense(&mut random(), 22, 22, 40), 11);
    assert!(factor_by_recurrence(&a, &[]).max(factor_by_recurrence(&a.transposed(), &[])) <= 4);
}

#[test]
fn pivots_that_share_everything_go_to_primes_alone() {
    // In the Kronecker product with a unimodular matrix, every other minor is a square of one that came before.
    let half = dense(&mut random(), 8, 8, 60);
    let a = Table::new(16, 16, |row, col| half.rows[row / 2][col / 2].clone() * (1 + row % 2 * (col % 2)));
    for processes in [1, 2] {
        let stats = Stats::new();
        assert_eq!(
            as_naive(
                &a,
                &streamed(
                    &a,
                    processes,
                    &Context { tuning: &FORCED.with(MOST_SHARE, 0.6), ..forced(Kernel::Portable, &stats) }
                )
            ),
            naive::factor(&a, None)
        );
        assert!(stats.primes() > 16 && !stats.methods().contains(&"pivot modulus"));
    }
}

#[test]
fn zeros_beside_the_diagonal() {
    // Each U[k, k + 1] is 0, so each column of L is a multiple of the modulus.
    let random = &mut random();
    let lower = Table::new(12, 12, |row, col| integer(random, 40) * u8::from(col <= row));
    let upper = Table::new(12, 12, |row, col| integer(random, 40) * u8::from(col == row || col > row + 1));
    let mut a = lower.times(&upper);
    a.rows
        .iter_mut()
        .skip(6)
        .for_each(|row| row.iter_mut().skip(6).for_each(|entry| *entry += integer(random, 80)));
    factor_by_recurrence(&a, &[]);
    factor_by_recurrence(&a.transposed(), &generate::primes(2..900));
}

#[test]
fn a_prime_that_divides_a_late_pivot_is_dropped() {
    let (mut a, first_primes) = (dense(&mut random(), 12, 12, 30), [65521, 65519, 65497]);
    for (order, prime) in [(10, first_primes[1]), (11, first_primes[2])] {
        let minor =
            |a: &Table, order| naive::det(&Table::new(order, order, |row, col| &a.rows[row][col]), None);
        let step = minor(&a, order) * minor(&a, order - 1).invert(&prime.into()).unwrap() % prime;
        a.rows[order - 1][order - 1] -= step;
        assert!(minor(&a, order).is_divisible_u(prime as u32));
    }
    factor_by_recurrence(&a, &first_primes);
}

#[test]
fn entries_at_the_bound() {
    // A tiny leading minor makes the later entries far longer than the pivots, and Hadamard's matrices meet his bound.
    let (random, tiny) = (&mut random(), generate::primes(2..3000));
    for bits in (30..160).step_by(3) {
        let mut a = dense(random, 7, 7, bits);
        a.rows[3] = Vec::from_iter((0..7).map(|col| {
            if col < 4 { a.rows[2][col].clone() + u8::from(col == 3) } else { a.rows[3][col].clone() }
        }));
        factor_by_recurrence(&a, &tiny);
        let signs = Table::of(&hadamard(8));
        let near = Table::new(8, 8, |row, col| (signs.rows[row][col].clone() << bits) + integer(random, 20));
        factor_by_recurrence(&near, &tiny);
    }
}

/// Nine rows and columns of short entries, whose determinant is a multiple of all these primes.
fn singular_modulo(primes: &[u64]) -> Table {
    let top = dense(&mut random(), 8, 9, 20);
    let with_row = |row: Vec<Integer>| Table { rows: [top.rows.clone(), vec![row]].concat(), ..top };
    let (mut common, mut row) = (Integer::new(), Vec::<Integer>::new());
    for col in 0..9 {
        let cofactor = naive::det(&with_row((0..9).map(|other| Integer::from(other == col)).collect()), None);
        let (gcd, old, new) = common.extended_gcd(cofactor, Integer::new());
        (common, row) = (gcd, row.into_iter().map(|weight| weight * &old).chain([new]).collect());
    }
    let row = Table::new(1, 9, |_, col| primes.iter().product::<Integer>() * &row[col]);
    // The nearest combination of the other rows is taken off, which keeps the determinant.
    let leading = |a: &Table| Table::new(8, a.height(), |col, row| &a.rows[row][col]);
    let (weights, denominator) = naive::solve(&leading(&top), &leading(&row), None).unwrap();
    let near = Table::new(1, 8, |_, k| weights.rows[k][0].clone() / &denominator).times(&top);
    with_row((0..9).map(|col| row.rows[0][col].clone() - &near.rows[0][col]).collect())
}

#[test]
fn what_all_the_primes_take_for_zero_is_found() {
    let (first_primes, random) = (&Vec::from_iter(ldu_crt::primes(&[], 27).take(6)), &mut random());
    let square = singular_modulo(first_primes);
    // Its last minor is the block after the pivots, or with a border an entry that breaks a triangle.
    let bordered = Table::new(11, 11, |row, col| match row.max(col) {
        ..9 => square.rows[row][col].clone(),
        _ => integer(random, 20),
    });
    for a in [square, bordered] {
        assert!(factor_by_recurrence(&a, first_primes) > 6);
        let stats = Stats::new();
        let context = Context { first_primes, ..forced(Kernel::Portable, &stats) };
        assert_eq!(as_naive(&a, &streamed(&a, 2, &context)), naive::factor(&a, None));
    }
}

#[test]
fn a_block_that_the_modulus_divides_is_not_taken_for_zero() {
    // The only pivot modulo these primes is 1, and its lines need half of them. Only the bound calls for more.
    let first_primes = &Vec::from_iter(ldu_crt::primes(&[], 27).take(16));
    let (product, base) = (first_primes.iter().product::<Integer>(), Integer::from(1) << 216u32);
    let (high, low) = product.div_rem(base.clone());
    let a = Table { rows: vec![vec![1.into(), -base], vec![high, low]], cols: 2 };
    for kernel in kernels() {
        let stats = Stats::new();
        let context = Context { first_primes, ..forced(kernel, &stats) };
        assert_eq!(crate::methods::factor(&a, &context), naive::factor(&a, None));
    }
}

/// The factors, put together from the stripes of some processes.
fn streamed(a: &Table, processes: usize, context: &Context<'_>) -> Factorization {
    let mut shares = on_processes(processes, context, |context| {
        let mut entries = Vec::new();
        let index = ldu_engine::factor_in_stripes(&a.storage(false), context, &mut |stripe| {
            match stripe {
                Stripe::Run(_, first, values) => entries.extend((first..).zip(values.into_entries())),
                Stripe::Restart => entries.clear(),
            }
            Ok(())
        });
        assert!(entries.is_sorted_by_key(|entry| entry.0));
        (index.unwrap(), entries)
    });
    let mut entries = Vec::from_iter(shares.iter_mut().flat_map(|share| share.1.drain(..)));
    entries.sort_by_key(|entry| entry.0);
    assert!(entries.iter().map(|entry| entry.0).eq(0..entries.len()));
    Factorization {
        index: Cow::Owned(shares.remove(0).0),
        values: Values::from_iter(entries.into_iter().map(|entry| entry.1)),
    }
}

#[test]
fn processes_split_the_rows_and_share_the_few_primes() {
    let random = &mut random();
    let (square, low_rank) =
        (dense(random, 40, 40, 20), dense(random, 50, 20, 10).times(&dense(random, 20, 37, 10)));
    for (a, processes) in [(&square, 2), (&square.times(&square.transposed()), 3), (&low_rank, 5)] {
        let stats = Stats::new();
        let context = &forced(random.choice(kernels()).unwrap(), &stats);
        assert_eq!(as_naive(a, &streamed(a, processes, context)), naive::factor(a, None));
        // Each process repeats the first elimination.
        assert!(stats.methods().contains(&"pivot modulus") && stats.primes() <= processes as u64 + 5);
    }
    let (a, b) = (dense(random, 18, 20, 30), dense(random, 18, 3, 9));
    for a in [Table::new(18, 18, |row, col| &a.rows[row][col]), a] {
        on_processes(3, &forced(Kernel::Portable, &Stats::new()), |context| check_methods(&a, &b, context));
    }
}

/// Runs `work` with a checkpoint until it has rebuilt this many lines.
fn interrupt(folder: &Path, lines: u64, work: impl Fn(&Context<'_>) -> Option<Stop>) {
    let (cancel, stats) = (AtomicBool::new(false), Stats::new());
    let progress = |Progress { stage, done, .. }| {
        _ = cancel.fetch_or(stage == "reconstruction" && done >= lines, Relaxed)
    };
    let context = forced(*kernels().last().unwrap(), &stats);
    let stop = work(&Context {
        checkpoint: Some(folder),
        cancel: Some(&cancel),
        progress: Some(&progress),
        ..context
    });
    assert_eq!(stop, Some(Stop::Cancelled));
}

fn has_timed(stats: &Stats, stage: &str) -> bool {
    stats.stages().iter().any(|timed| timed.0 == stage)
}

#[test]
fn an_interrupted_recurrence_goes_on_with_any_kernel_and_processes() {
    let a = dense(&mut random(), 36, 36, 20);
    let a = Table::new(36, 36, |row, col| a.rows[row][col].clone() * (3 + row));
    for (kernel, processes) in kernels().into_iter().zip([2, 1].into_iter().cycle()) {
        let folder = tempfile::tempdir().unwrap();
        interrupt(folder.path(), 20, |context| ldu_engine::factor(&a.storage(false), context).err());
        assert!(folder.path().read_dir().unwrap().count() >= 18);
        for (processes, is_finished) in [(processes, false), (3, true)] {
            let stats = Stats::new();
            let context = Context { checkpoint: Some(folder.path()), ..forced(kernel, &stats) };
            assert_eq!(as_naive(&a, &streamed(&a, processes, &context)), naive::factor(&a, None));
            assert_eq!(has_timed(&stats, "recurrence"), !is_finished);
        }
        // Whichever piece is damaged, its lines come again.
        for piece in folder.path().read_dir().unwrap().step_by(5) {
            std::fs::write(piece.unwrap().path(), "damaged").unwrap();
        }
        let stats = Stats::new();
        let context = Context { checkpoint: Some(folder.path()), ..forced(kernel, &stats) };
        assert_eq!(crate::methods::factor(&a, &context), naive::factor(&a, None));
    }
}

#[test]
fn the_stored_sample_of_finished_integers_is_resumed() {
    let sample = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/suite/checkpoint_samples/integers-1"));
    let a = Table::new(8, 8, |row, col| {
        Integer::from(3 + 8 * row + col).pow_mod(&1001.into(), &1_099_511_627_689u64.into()).unwrap()
    });
    for kernel in kernels() {
        let (folder, stats, tuning) =
            (tempfile::tempdir().unwrap(), Stats::new(), &FORCED.with(SAVED_ENTRIES, 4096.0));
        for piece in sample.read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(piece.path(), folder.path().join(piece.file_name())).unwrap();
        }
        let context = Context { checkpoint: Some(folder.path()), tuning, ..forced(kernel, &stats) };
        assert_eq!(crate::methods::factor(&a, &context), naive::factor(&a, None));
        assert!(stats.primes() == 1 && !has_timed(&stats, "recurrence"), "{stats:?}");
    }
}

#[test]
fn an_interrupted_outer_product_goes_on() {
    let (a, folder) = (dense(&mut random(), 20, 20, 30), tempfile::tempdir().unwrap());
    interrupt(folder.path(), 10, |context| ldu_engine::inverse(&a.storage(false), context).err());
    for is_finished in [false, true] {
        let stats = Stats::new();
        let context = Context { checkpoint: Some(folder.path()), ..forced(Kernel::Portable, &stats) };
        assert_eq!(inverse(&a.storage(false), &context), naive::solve(&a, &Table::identity(20), None));
        assert_eq!(has_timed(&stats, "outer product"), !is_finished);
    }
}

#[test]
fn the_outer_product_finds_what_its_projections_miss() {
    // Small invariant factors escape a projection now and then, and repeated large ones break the congruence.
    let (random, mut by_outer_product) = (&mut random(), 0);
    let tuning = &FORCED.with(SMALL_PRIMES, 1000.0);
    for case in 0..60 {
        let ([left, _], [right, _]) =
            (generate::unimodular(random, 10, 3), generate::unimodular(random, 10, 3));
        let shared = if case % 3 == 0 { Integer::from(1_000_003) } else { 2.into() };
        let (core, last) = (dense(random, 8, 8, 40), [shared.clone(), shared * 30]);
        let entry = |row: usize, col: usize| match row.max(col) {
            ..8 => core.rows[row][col].clone(),
            _ => last[row % 2].clone() * u8::from(row == col),
        };
        let (a, stats) = (left.times(&Table::new(10, 10, entry)).times(&right), Stats::new());
        let context = Context { tuning, ..forced(kernels()[case % kernels().len()], &stats) };
        assert_eq!(inverse(&a.storage(false), &context), naive::solve(&a, &Table::identity(10), None));
        let wide = a.beside(&dense(random, 10, 5, 20));
        let rref = ldu_engine::rref(&wide.storage(false), &Context { stats: None, ..context });
        assert_eq!(parts(rref.unwrap()), naive::rref(&wide, None).0);
        by_outer_product += usize::from(stats.methods().contains(&"outer product"));
    }
    assert_eq!(by_outer_product, 60);
}
