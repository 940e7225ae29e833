//! Errors, limits, threads, progress and cancellation.

use crate::generate;
use fastrand::Rng;
use ldu::{CancelToken, Error, Integer, Matrix, Options, Result, Stats};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

type Operation = fn(&Matrix, &Options) -> Result<()>;

const OPERATIONS: [Operation; 21] = [
    |a, options| a.factor(options).map(drop),
    |a, options| a.det(options).map(drop),
    |a, options| a.rank(options).map(drop),
    |a, options| a.profile(options).map(drop),
    |a, options| a.inverse(options).map(drop),
    |a, options| a.adjugate(options).map(drop),
    |a, options| a.solve(a, options).map(drop),
    |a, options| a.rref(options).map(drop),
    |a, options| a.left_nullspace(options).map(drop),
    |a, options| a.pinv(options).map(drop),
    |a, options| a.multiply(a, options).map(drop),
    |a, options| a.charpoly(options).map(drop),
    |a, options| a.hermite(options).map(drop),
    |a, options| a.hermite_with_transform(options).map(drop),
    |a, options| a.smith(options).map(drop),
    |a, options| a.smith_with_transform(options).map(drop),
    |a, options| a.lattice_nullspace(options).map(drop),
    |a, options| a.solve_in_integers(a, options).map(drop),
    |a, options| a.minpoly(options).map(drop),
    |a, options| a.homology(None, options).map(drop),
    |a, options| a.transpose().multiply(a, options)?.inertia(options).map(drop),
];

fn dense(order: usize) -> Matrix {
    generate::dense(&mut Rng::with_seed(1), order, order, 8).matrix()
}

#[test]
fn bad_input_names_its_cause_and_place() {
    let message = |result: Result<Matrix>| result.unwrap_err().to_string();
    assert_eq!(
        message(Matrix::from_rows([vec![1, 2], vec![3]])),
        "row 2 has 1 entries, but the first row has 2"
    );
    assert_eq!(
        message(Matrix::from_triplets(2, 2, [(0, 2, 1)])),
        "row 1, column 3 lies outside the 2×2 matrix"
    );
    assert!(matches!(Matrix::from_fn(1 << 40, 1 << 40, |_, _| 0), Err(Error::Memory { .. })));
    assert!(matches!(
        dense(2).solve(&dense(3), &Options::new()),
        Err(Error::Shape { expected: 2, found: 3, .. })
    ));
    for (modulus, operation) in [0, 1].into_iter().cycle().zip(OPERATIONS) {
        assert!(matches!(
            operation(&dense(2), &Options::new().modulus(modulus)),
            Err(Error::NotPrime { .. })
        ));
    }
    let factors = dense(2).factor(&Options::new()).unwrap();
    assert!(matches!(factors.solve(&dense(2), &Options::new().modulus(5)), Err(Error::Unsupported { .. })));
}

#[test]
fn an_entry_of_two_to_the_32_bits_is_refused() {
    let (long, options) =
        (Matrix::from_fn(1, 1, |_, _| Integer::from(1) << u32::MAX).unwrap(), Options::new());
    let short = dense(1);
    for result in [
        long.rank(&options).map(drop),
        long.multiply(&short, &options).map(drop),
        short.multiply(&long, &options).map(drop),
    ] {
        assert!(matches!(result, Err(Error::TooLarge { bits: 0x1_0000_0000, .. })), "{result:?}");
    }
}

#[test]
fn every_primitive_integer_keeps_its_value() {
    assert_eq!(Matrix::from_rows([[u128::MAX]]).unwrap().det(&Options::new()), Ok(u128::MAX.into()));
    let edges = [i64::MIN, -(1 << 62), 1 - (1 << 62), (1 << 62) - 1, 1 << 62, i64::MAX];
    let a = Matrix::from_rows([&edges]).unwrap();
    assert_eq!(a.nonzeros().map(|entry| entry.2.to_i64().unwrap()).collect::<Vec<_>>(), edges);
    assert_eq!(Matrix::from_rows([edges.map(Integer::from)]), Ok(a));
}

#[test]
fn absurd_shapes_are_refused_or_answered_at_once() {
    for (rows, cols) in
        [(1 << 40, 1 << 40), (usize::MAX, usize::MAX), (usize::MAX, 0), (0, usize::MAX), (1 << 50, 1)]
    {
        let sparse = Matrix::from_triplets(rows, cols, [(0, 0, 1)].into_iter().take(rows.min(cols))).unwrap();
        assert_eq!(sparse.rank(&Options::new()), Ok(rows.min(cols).min(1)));
        for (a, algorithm) in [Ok(sparse), Matrix::from_fn(rows, cols, |_, _| 0)]
            .iter()
            .flatten()
            .flat_map(|a| crate::laws::ALGORITHMS.map(|algorithm| (a, algorithm)))
        {
            for operation in OPERATIONS {
                let result = operation(a, &Options::new().algorithm(algorithm));
                assert!(
                    matches!(
                        result,
                        Ok(())
                            | Err(Error::Memory { .. }
                                | Error::NotSquare { .. }
                                | Error::Singular
                                | Error::Shape { .. })
                    ),
                    "{result:?}"
                );
            }
        }
    }
}

#[test]
fn the_memory_limit_refuses_with_the_amount_or_takes_a_leaner_way() {
    let a = dense(120);
    for operation in OPERATIONS {
        assert!(matches!(
            operation(&a, &Options::new().max_memory(1000)),
            Err(Error::Memory { limit: 1000, .. })
        ));
    }
    // Asking each time for what was said to be needed gets there, on however many threads.
    let mut limit = 1000;
    while let Err(Error::Memory { needed, .. }) = a.factor(&Options::new().threads(4).max_memory(limit)) {
        assert!(needed >= limit);
        limit = needed + 1;
    }
    assert!((1 << 20..4 << 20).contains(&limit), "{limit}");
    // Room for one matrix modulo p is enough for a determinant.
    assert_eq!(a.det(&Options::new().max_memory(220_000)), a.det(&Options::new()));
}

#[test]
fn a_callers_pool_is_used() {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(3).thread_name(|_| "caller".into()).build().unwrap();
    let (stats, names) = (Stats::new(), Arc::new(Mutex::new(Vec::new())));
    let seen = names.clone();
    let options = Options::new()
        .stats(stats.clone())
        .progress(move |_| seen.lock().unwrap().push(std::thread::current().name().map(String::from)));
    pool.install(|| dense(120).factor(&options)).unwrap();
    let names = names.lock().unwrap();
    assert!(!names.is_empty() && names.iter().all(|name| name.as_deref() == Some("caller")));
    assert_eq!(stats.threads(), 3);
}

#[test]
fn one_long_elimination_reports_its_progress() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let seen = reports.clone();
    let options = Options::new().threads(1).progress(move |progress| seen.lock().unwrap().push(progress));
    let a = Matrix::from_fn(1500, 1500, |row, col| 2 * row.min(col) + 2).unwrap();
    assert_eq!(a.rank(&options), Ok(1500));
    let shares: Vec<f64> =
        reports.lock().unwrap().iter().map(|report| report.done as f64 / report.total as f64).collect();
    assert!(shares.is_sorted() && shares[0] < 0.1 && (0.9..=1.0).contains(&shares[shares.len() - 1]));
}

#[test]
fn small_work_stays_on_the_calling_thread() {
    let stats = Stats::new();
    dense(16).det(&Options::new().threads(8).stats(stats.clone())).unwrap();
    assert_eq!(stats.threads(), 1);
}

#[test]
fn cancelling_at_any_report_gives_the_error_or_the_right_answer() {
    let a = dense(100);
    let expected = (a.det(&Options::new()).unwrap(), a.inverse(&Options::new()).unwrap());
    let mut cancelled = 0;
    for after in (0..90).step_by(3) {
        let (token, reports) = (CancelToken::new(), AtomicUsize::new(0));
        let options = Options::new().cancel(token.clone()).progress(move |progress| {
            assert!(progress.done <= progress.total);
            if reports.fetch_add(1, Relaxed) == after {
                token.cancel();
            }
        });
        match a.det(&options).and_then(|det| Ok((det, a.inverse(&options)?))) {
            Err(Error::Cancelled) => cancelled += 1,
            answer => assert!(answer.as_ref() == Ok(&expected)),
        }
    }
    assert!(cancelled >= 5);
}

#[test]
fn one_long_entry_is_not_taken_for_many() {
    let long = Integer::from(1) << 100_000u32;
    let small = dense(20);
    let a = Matrix::from_fn(20, 20, |row, col| {
        if row + col == 38 { long.clone() } else { small.get(row, col).unwrap().into() }
    })
    .unwrap();
    let det = |algorithm| a.det(&Options::new().algorithm(algorithm).max_memory(16 << 20));
    assert_eq!(
        crate::laws::ALGORITHMS.map(det),
        [(); 3].map(|()| Ok(crate::naive::det(&crate::naive::Table::of(&a), None)))
    );
}

#[test]
fn a_tiny_singular_matrix_of_long_entries_takes_no_primes() {
    let (a, stats) =
        (Matrix::from_fn(2, 2, |_, col| (Integer::from(1) << 1_000_000u32) + col).unwrap(), Stats::new());
    let options = Options::new().stats(stats.clone());
    assert_eq!((a.rank(&options), a.profile(&options).unwrap().pivots()), (Ok(1), &[(0, 0)][..]));
    assert_eq!(stats.primes(), 0);
}

#[test]
fn the_indices_of_an_empty_matrix_count_as_memory() {
    let a = Matrix::from_fn(0, 1_000_000, |_, _| 0).unwrap();
    assert!(matches!(a.factor(&Options::new().max_memory(16 << 20)), Err(Error::Memory { .. })));
}
