//! Published, planted and notorious cases.

use crate::generate::{self, planted};
use crate::laws::{ALGORITHMS, check_all, parts};
use crate::naive::Table;
use fastrand::Rng;
use ldu::{Integer, Matrix, Options, Stats};
use ldu_benches::families::hadamard;
use ldu_test_support::kernels;
use rug::ops::Pow;

fn matrix<const M: usize, const N: usize>(rows: [[i64; N]; M]) -> Matrix {
    Matrix::from_rows(rows).unwrap()
}

fn all_options() -> impl Iterator<Item = Options> {
    let with = |algorithm| {
        kernels().into_iter().map(move |kernel| Options::new().algorithm(algorithm).kernel(kernel))
    };
    ALGORITHMS
        .into_iter()
        .flat_map(with)
        .flat_map(|options| [1, 3].map(|threads| options.clone().threads(threads)))
}

#[test]
fn the_papers_example() {
    let a = matrix([[0, 2, 3, 0], [0, 0, 0, -3], [5, 3, 2, 1], [0, -1, 0, 0]]);
    for options in all_options() {
        let factors = a.factor(&options).unwrap();
        assert_eq!(factors.l(), matrix([[2, 0, 0, 0], [0, -30, 0, 0], [3, 0, 10, 0], [-1, 0, 0, -45]]));
        assert_eq!(
            factors.d().to_string(),
            "[[0, 1/2, 0, 0], [0, 0, 0, -1/300], [1/20, 0, 0, 0], [0, 0, 1/1350, 0]]"
        );
        assert_eq!(factors.u(), matrix([[10, 0, -5, 2], [0, 2, 3, 0], [0, 0, -45, 0], [0, 0, 0, -30]]));
        let inverses = factors.inverse_factors(&options).unwrap();
        assert_eq!(
            *inverses.m(),
            matrix([[135, 0, -90, 0], [-45, 0, 0, 0], [675, 0, 0, 1350], [0, -450, 0, 0]])
        );
        assert_eq!(
            *inverses.w(),
            matrix([[0, 90, -90, 675], [-45, 0, 0, -2025], [0, 0, 0, 1350], [0, -450, 0, 0]])
        );
        assert_eq!((factors.det(), a.det(&options)), (Ok(45.into()), Ok(45.into())));
    }
}

#[test]
fn small_cases_that_are_easy_to_get_wrong() {
    for options in all_options() {
        let a = matrix([[1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, 1], [0, 0, 1, 2]]);
        assert_eq!(
            (a.rank(&options), a.adjugate(&options)),
            (Ok(3), Matrix::from_triplets(4, 4, [(1, 1, 1)]))
        );
        assert_eq!(
            matrix([[0, 1, 2]]).solve(&matrix([[1]]), &options).unwrap().to_string(),
            "[[0], [1], [0]]"
        );
        let x = matrix([[1, 0, 0], [0, 1, 1], [0, -1, 2]])
            .solve(&matrix([[-3491943], [157936], [590604]]), &options)
            .unwrap();
        assert_eq!(
            (x.numerator(), x.denominator()),
            (&matrix([[-10475829], [-274732], [748540]]), &3.into())
        );
        let a = matrix([[1, 0, 1, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0]]);
        for options in [options.clone(), options.modulus(3)] {
            assert_eq!(a.profile(&options).unwrap().row_profile(), [0, 1, 3]);
            assert_eq!(
                a.rref(&options).unwrap().to_string(),
                "[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 0]]"
            );
        }
    }
}

#[test]
fn thin_and_empty_shapes_go_through_every_operation() {
    for (rows, cols) in [(1, 5), (5, 1), (1, 1), (5, 0), (0, 5), (0, 0)] {
        for (options, step) in all_options().zip([1, 0].into_iter().cycle()) {
            let (a, b) = (
                Table::new(rows, cols, |row, col| step * 2 * (row + col)),
                Table::new(rows, 2, |row, col| row * col),
            );
            [None, Some(3)]
                .into_iter()
                .for_each(|modulus| check_all(&a, &a.matrix(), &b, modulus, options.clone()));
        }
    }
}

#[test]
fn planted_answers_at_the_real_cutoffs() {
    let random = &mut Rng::with_seed(1);
    let diagonal: Vec<Integer> =
        (0..150).map(|k| Integer::from(if k % 10 == 0 { 1009 * k + 2 } else { -1 })).collect();
    let (regular, deficient) =
        (planted(random, 150, 150, &diagonal).matrix(), planted(random, 150, 170, &diagonal[..97]).matrix());
    let (dense, x) = (generate::dense(random, 200, 200, 8), generate::dense(random, 200, 3, 70));
    let (b, dense) = (dense.times(&x).matrix(), dense.matrix());
    let mut dets = Vec::new();
    for options in kernels()
        .into_iter()
        .zip([1, 2, 3].into_iter().cycle())
        .map(|(kernel, threads)| Options::new().kernel(kernel).threads(threads))
    {
        assert_eq!(regular.det(&options), Ok(diagonal.iter().product()));
        assert_eq!(deficient.rank(&options), Ok(97));
        assert_eq!(
            deficient.factor(&options).unwrap().pivots()[96].minor,
            diagonal[..97].iter().product::<Integer>()
        );
        assert_eq!(hadamard(128).det(&options), Ok(Integer::from(128).pow(64)));
        let factors = dense.factor(&options).unwrap();
        dense.verify(&factors, &options).unwrap();
        assert_eq!(*factors.solve(&b, &options).unwrap().numerator(), x.matrix());
        dets.extend([factors.det(), dense.det(&options)]);
    }
    assert!(dets.iter().all(|det| *det == dets[0]));
}

#[test]
fn easy_answers_take_few_primes() {
    let primes = |work: &dyn Fn(&Options)| {
        let stats = Stats::new();
        work(&Options::new().stats(stats.clone()));
        stats.primes()
    };
    let mut a = generate::dense(&mut Rng::with_seed(1), 300, 300, 8);
    assert_eq!(primes(&|options| assert_eq!(a.matrix().rank(options), Ok(300))), 0);
    assert!(primes(&|options| assert!(a.matrix().det(options).unwrap().significant_bits() > 2500)) <= 3);
    a.rows[299] = a.rows[7].clone();
    assert_eq!(primes(&|options| assert_eq!(a.matrix().det(options), Ok(0.into()))), 1);
    assert_eq!(primes(&|options| assert_eq!(a.matrix().rank(options), Ok(299))), 1);
    let counting = Matrix::from_fn(300, 300, |row, col| 300 * row + col).unwrap();
    assert!(primes(&|options| assert_eq!(counting.rank(options), Ok(2))) <= 3);
    assert!(primes(&|options| assert_eq!(counting.det(options), Ok(0.into()))) <= 3);
}

#[test]
fn huge_sparse_matrices_stay_sparse() {
    const ORDER: usize = 1_000_000;
    let options = Options::new().max_memory(64 << 20);
    let few = Matrix::from_triplets(
        ORDER,
        ORDER,
        [(5, 7, 1), (5, 9, 2), (99, 7, 2), (99, 9, 4), (ORDER - 1, 0, 3)],
    )
    .unwrap();
    assert_eq!((few.rank(&options), few.det(&options)), (Ok(2), Ok(0.into())));
    assert_eq!(few.rank(&options.clone().modulus(3)), Ok(1));
    assert_eq!(few.profile(&options).unwrap().pivots(), [(5, 7), (ORDER - 1, 0)]);
    assert_eq!(
        Ok(few.rref(&options).unwrap().numerator()),
        Matrix::from_triplets(ORDER, ORDER, [(0, 0, 1), (1, 7, 1), (1, 9, 2)]).as_ref()
    );
    let kernel = few.nullspace(&Options::new()).unwrap();
    assert_eq!(
        (kernel.nrows(), kernel.nonzeros().count(), kernel.get(7, 7)),
        (ORDER - 2, ORDER - 1, Some((-2).into()))
    );
    // Blocks [[1, 2], [3, 5]] on the diagonal, of determinant −1.
    let blocks = (0..20_002)
        .flat_map(|row| [0, 1].map(|col| (row, row / 2 * 2 + col, [[1, 2], [3, 5]][row % 2][col])));
    assert_eq!(Matrix::from_triplets(20_002, 20_002, blocks).unwrap().det(&options), Ok((-1).into()));
}

#[test]
fn a_second_right_hand_side_takes_no_elimination() {
    let (random, options) = (&mut ldu_test_support::random(), Options::new());
    let thin = generate::dense(random, 150, 140, 8);
    let is_entry =
        |row: usize, col: usize| (7 * row * row + 13 * col * (row + col + 1)) % 307 < 12 || row == col;
    let entry = |row, col| if is_entry(row, col) { random.i8(2..9) } else { 0 };
    let sparse = Matrix::from_fn(300, 300, entry).unwrap();
    for a in [thin.matrix(), thin.transposed().matrix(), sparse] {
        let factors = a.factor(&options).unwrap();
        for round in 0..3 {
            let x = generate::dense(random, a.ncols(), 1, 8 + 100 * round).matrix();
            let (b, stats) = (a.multiply(&x, &options).unwrap(), Stats::new());
            assert_eq!(factors.solve(&b, &options.clone().stats(stats.clone())), a.solve(&b, &options));
            assert!(round == 0 || stats.primes() == 0, "{}×{}", a.nrows(), a.ncols());
        }
        let any = generate::dense(random, a.nrows(), 2, 8).matrix();
        assert_eq!(factors.solve(&any, &options), a.solve(&any, &options));
    }
}

#[test]
fn long_right_hand_sides_of_a_short_matrix() {
    let random = &mut ldu_test_support::random();
    for (order, rank) in [(2, 2), (9, 9), (20, 20), (9, 8)] {
        let a = planted(random, order, order, &vec![3.into(); rank]);
        for b in [generate::dense(random, order, 2, 9000), a.times(&generate::dense(random, order, 1, 9000))]
        {
            let found = a.matrix().solve(&b.matrix(), &Options::new()).ok();
            assert_eq!(found.as_ref().map(parts), crate::naive::solve(&a, &b, None));
        }
    }
}

#[test]
fn a_long_matrix_may_get_its_rank_from_its_last_line() {
    let a = Matrix::from_fn(60, 4, |row, col| {
        if row == 59 { 1 + u8::from(col == 3) } else { (row * col.min(2) + col.min(2).pow(2) + 1) as u8 }
    })
    .unwrap();
    assert_eq!(
        [a.transpose(), a].map(|a| a.rank(&Options::new().algorithm(ldu::Algorithm::Multimodular))),
        [Ok(3), Ok(3)]
    );
}
