//! The inertia, integer solutions, the minimal polynomial and homology, against planted answers and known spaces.

use crate::naive::{self, Table};
use crate::sparse::{SPARSE, pattern};
use crate::{by_primes, generate, seeded};
use fastrand::Rng;
use ldu::{Error, Integer, Kernel, Matrix, Options, RationalMatrix, Stats};
use ldu_benches::families::{chessboard, grid, hilbert};
use ldu_core::{Context, Tuning};
use ldu_engine::cutoffs::*;
use ldu_test_support::{kernels, random};
use proptest::prelude::*;

const NO_FLOATS: Tuning = Tuning::SHRUNK.with(FLOAT_INERTIA_HANDICAP, f64::INFINITY);
const SPARSE_MINORS: Tuning = SPARSE.with(FLOAT_INERTIA_HANDICAP, f64::INFINITY);

/// All roots are real, so Descartes' rule of signs counts them.
fn inertia_by_signs(a: &Table) -> [usize; 2] {
    [0, 1].map(|parity| {
        let terms = naive::charpoly(a).into_iter().enumerate().filter(|term| term.1 != 0);
        let signs = Vec::from_iter(terms.map(|(power, value)| (value < 0) != (power * parity % 2 == 1)));
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    })
}

/// The first relation among the powers.
fn minpoly_by_powers(a: &Table, modulus: Option<u64>) -> Vec<Integer> {
    let powers =
        std::iter::successors(Some(Table::identity(a.cols)), |power| Some(power.times(a).reduced(modulus)));
    let powers = Vec::from_iter(powers.take(a.cols + 1));
    let columns =
        Table::new(a.cols * a.cols, a.cols + 1, |at, power| &powers[power].rows[at / a.cols][at % a.cols]);
    let mut relation = naive::nullspace(&columns, modulus).rows.swap_remove(0);
    while relation.pop_if(|term| *term == 0).is_some() {}
    relation
}

fn above(top: &Table, bottom: &Table) -> Table {
    top.transposed().beside(&bottom.transposed()).transposed()
}

/// The generators are cycles that generate all with the boundaries, and have their orders. The group is then as claimed,
/// since its invariants are.
fn check_homology(a: &Matrix, b: &Matrix, options: &Options) -> (usize, Vec<Integer>) {
    let found = a.homology(Some(b), options).unwrap();
    let (plain, cycles) = (Options::new(), Table::of(&found.generators));
    let smith = |rows: &Table| rows.matrix().smith(&plain).unwrap();
    let (boundaries, cycle_rank) = (smith(&Table::of(a)), b.nrows() - b.rank(&plain).unwrap());
    let orders = boundaries.invariants().iter().flat_map(|(value, count)| vec![value.clone(); *count]);
    assert_eq!(found.torsion, Vec::from_iter(orders.filter(|order| *order != 1)));
    assert_eq!(
        (found.free_rank, cycles.height()),
        (cycle_rank - boundaries.rank(), found.free_rank + found.torsion.len())
    );
    assert_eq!(found.generators.multiply(b, &plain).unwrap().nonzeros().count(), 0);
    let all = smith(&above(&Table::of(a), &cycles));
    assert!(all.rank() == cycle_rank && all.invariants().iter().all(|run| run.0 == 1));
    let multiples = Table::new(found.torsion.len(), cycles.cols, |row, col| {
        cycles.rows[row][col].clone() * &found.torsion[row]
    });
    assert_eq!(smith(&above(&Table::of(a), &multiples)).invariants(), boundaries.invariants());
    assert_eq!(a.homology(Some(b), &Options::new().kernel(Kernel::Portable).threads(3)).as_ref(), Ok(&found));
    (found.free_rank, found.torsion)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn inertias(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let half = if random.bool() { pattern(random, 10) } else { generate::any(random, 9) };
        let (order, is_hollow) = (half.height().min(half.cols), random.bool());
        let mut a = match random.bool() {
            true => half.transposed().times(&Table::new(half.height(), half.cols, |row, col| half.rows[row][col].clone() * (row as i8 % 3 - 1))),
            false => Table::new(order, order, |i, j| (half.rows[i][j].clone() + &half.rows[j][i]) * u8::from(i != j || !is_hollow)),
        };
        // Eigenvalues near the limits of floats.
        let (shift, tiny) = (random.choice([0u32, 30, 45, 52, 60, 700]).unwrap(), random.i8(-1..=1));
        a = Table::new(a.cols, a.cols, |i, j| (a.rows[i][j].clone() << shift) + tiny * i8::from(i == j && shift > 0));
        for tuning in [&Tuning::TUNED, &Tuning::SHRUNK, &NO_FLOATS, &SPARSE_MINORS] {
            let context = Context { tuning, ..by_primes(random.choice(kernels()).unwrap()) };
            assert_eq!(ldu_engine::inertia(&a.storage(random.bool()), &context), Ok(inertia_by_signs(&a)));
        }
    }

    #[test]
    fn minimal_polynomials(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (size, copies) = (random.usize(..4), random.usize(1..4));
        let (block, order) = (generate::awkward(random, size, size), size * copies + random.usize(..3));
        let links = Vec::from_iter((0..order).map(|_| random.u8(..4) == 0));
        let mut a = Table::new(order, order, |i, j| match size > 0 && i / size == j / size && i < size * copies {
            true => block.rows[i % size][j % size].clone(),
            false => (links[i] && j == i + size.max(1)).into(),
        });
        if random.bool() {
            let [left, right] = generate::unimodular(random, order, 6);
            a = left.times(&a).times(&right);
        }
        let modulus = random.choice([None, None, Some(2), Some(3), Some(65_521), Some(u64::MAX - 58)]).unwrap();
        let options = modulus.into_iter().fold(Options::new(), Options::modulus);
        let expected = minpoly_by_powers(&a, modulus);
        assert_eq!(a.matrix().minpoly(&options).as_ref(), Ok(&expected));
        for tuning in [&Tuning::SHRUNK, &SPARSE].into_iter().filter(|_| modulus.is_none()) {
            let context = Context { tuning, first_primes: &[3, 5], ..by_primes(Kernel::Portable) };
            let found = ldu_engine::minpoly(&a.storage(random.bool()), &context).unwrap();
            assert_eq!(Vec::from_iter(found.into_entries().map(Integer::from)), expected);
        }
    }

    #[test]
    fn integer_solutions(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = if random.bool() { pattern(random, 12) } else { generate::any(random, 7) };
        let (b, options) = (generate::sides(random, &a), Options::new());
        let a = a.scaled(&random.choice([1, 1, 2]).unwrap().into());
        let lattice = |columns: &Table| Vec::from_iter(naive::hermite(&columns.transposed()).rows.into_iter().filter(|row| row.iter().any(|entry| *entry != 0)));
        match a.matrix().solve_in_integers(&b.matrix(), &options) {
            Ok(x) => {
                let x = Table::of(&x);
                assert_eq!(a.times(&x), b);
                for vector in Table::of(&a.matrix().lattice_nullspace(&options).unwrap()).rows {
                    let pivot = vector.iter().position(|entry| *entry != 0).unwrap();
                    assert!(x.rows[pivot].iter().all(|entry| *entry >= 0 && *entry < vector[pivot]));
                }
            }
            Err(Error::NoIntegerSolution { has_rational, .. }) => {
                assert_ne!(lattice(&a), lattice(&a.beside(&b)));
                assert_eq!(has_rational, naive::solve(&a, &b, None).is_some());
            }
            Err(error) => panic!("{error}"),
        }
    }

    #[test]
    fn homology_of_planted_complexes(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let b = if random.bool() { pattern(random, 16) } else { generate::any(random, 7) };
        let cycles = Table::of(&b.transposed().matrix().lattice_nullspace(&Options::new()).unwrap());
        let weights = Table::new(random.usize(..9), cycles.height(), |_, _| random.choice([0, 0, 0, 1, -1, 2, 6, -4]).unwrap());
        check_homology(&weights.times(&cycles).matrix(), &b.matrix(), &Options::new());
    }
}

#[test]
fn each_method_for_the_inertia_runs() {
    let b = generate::dense(&mut random(), 60, 70, 8);
    let gram = |rows: usize, cols: usize, sign: fn(usize) -> i8| {
        let part = Table::new(rows, cols, |row, col| &b.rows[row][col]);
        part.transposed()
            .times(&Table::new(rows, cols, |row, col| part.rows[row][col].clone() * sign(row)))
            .matrix()
    };
    let hyperbolic =
        Matrix::from_fn(40, 40, |i, j| b.rows[i.min(j)][i.max(j)].clone() * u8::from((i < 20) != (j < 20)))
            .unwrap();
    let graded =
        Matrix::from_fn(30, 30, |i, j| Integer::from(1 + 40 * u8::from(i == j)) << (100 * (i + j))).unwrap();
    for (a, expected, method) in [
        (gram(60, 60, |_| 1), (60, 0, 0), "congruence in floats"),
        (gram(60, 60, |_| -1), (0, 60, 0), "congruence in floats"),
        (gram(50, 70, |row| if row % 5 == 0 { -1 } else { 1 }), (40, 10, 20), "congruence in floats"),
        (hyperbolic, (20, 20, 0), "congruence in floats"),
        (graded, (30, 0, 0), "congruence in floats"),
        (hilbert(30), (30, 0, 0), "signs of minors"),
        (grid(1, 3000), (2999, 0, 0), "signs of minors"),
    ] {
        let stats = Stats::new();
        let found = a.inertia(&Options::new().stats(stats.clone())).unwrap();
        assert_eq!(
            ((found.positive, found.negative, found.zero), stats.methods().last()),
            (expected, Some(&method))
        );
    }
}

#[test]
fn a_minimal_polynomial_names_its_method() {
    for (a, degree, method) in [
        (generate::dense(&mut random(), 30, 30, 4).matrix(), 30, "cyclic vector"),
        (
            Matrix::from_triplets(3000, 3000, (0..3000).map(|k| (k, k / 6 * 6 + (k + 1) % 6, 1))).unwrap(),
            6,
            "annihilators",
        ),
    ] {
        let stats = Stats::new();
        assert_eq!(a.minpoly(&Options::new().stats(stats.clone())).unwrap().len(), degree + 1);
        assert!(stats.methods().contains(&method));
    }
}

#[test]
fn known_spaces() {
    let (options, orders) =
        (Options::new(), |orders: &[u8]| Vec::from_iter(orders.iter().map(|&order| Integer::from(order))));
    let triangles = [
        [0, 1, 2],
        [0, 2, 3],
        [0, 3, 4],
        [0, 4, 5],
        [0, 1, 5],
        [1, 2, 4],
        [2, 3, 5],
        [1, 3, 4],
        [2, 4, 5],
        [1, 3, 5],
    ];
    let edge = |a: usize, b: usize| b * (b - 1) / 2 + a;
    let sides = triangles
        .iter()
        .zip(0..)
        .flat_map(|(&[a, b, c], row)| [(row, edge(b, c), 1), (row, edge(a, c), -1), (row, edge(a, b), 1)]);
    let ends = (0..6).flat_map(|b| (0..b).flat_map(move |a| [(edge(a, b), b, 1), (edge(a, b), a, -1)]));
    let plane = [Matrix::from_triplets(10, 15, sides).unwrap(), Matrix::from_triplets(15, 6, ends).unwrap()];
    assert_eq!(check_homology(&plane[0], &plane[1], &options), (0, orders(&[2])));
    assert_eq!(check_homology(&plane[1], &Matrix::zeros(6, 0), &options), (1, orders(&[])));
    let klein_bottle = Matrix::from_rows([[1, 1, -1], [1, -1, 1]]).unwrap();
    assert_eq!(check_homology(&klein_bottle, &Matrix::zeros(3, 1), &options), (1, orders(&[2])));
    // The lens space L(7, 2), from the cells of its covering sphere with the group's action made trivial.
    assert_eq!(
        check_homology(&Matrix::from_rows([[7]]).unwrap(), &Matrix::zeros(1, 1), &options),
        (0, orders(&[7]))
    );
    // The 3×4 chessboard complex is a torus, and the 5×5 one has H₂ = Z/3.
    assert_eq!(check_homology(&chessboard(3, 4, 2), &chessboard(3, 4, 1), &options), (2, orders(&[])));
    assert_eq!(check_homology(&chessboard(5, 5, 3), &chessboard(5, 5, 2), &options), (0, orders(&[3])));
}

#[test]
fn wrong_input_is_named() {
    let (options, a) = (Options::new(), Matrix::from_rows([[1, 2, 3], [2, 4, 6]]).unwrap());
    let halves = RationalMatrix::from_rows(
        [["1", "1/2"], ["1/3", "1"]].map(|row| row.map(|text| text.parse::<ldu::Fraction>().unwrap())),
    )
    .unwrap();
    let column = |rows| Matrix::from_fn(rows, 1, |_, _| 1).unwrap();
    for (error, kind, words) in [
        (
            halves.inertia(&options).unwrap_err(),
            "not_symmetric",
            "row 1, column 2 holds 1/2, but row 2, column 1 holds 1/3",
        ),
        (a.homology(Some(&column(3)), &options).unwrap_err(), "not_complex", "row 1, column 1 holds 6"),
        (a.homology(Some(&Matrix::zeros(5, 2)), &options).unwrap_err(), "shape", "the transposes would fit"),
        (a.solve_in_integers(&column(2), &options).unwrap_err(), "inconsistent", "no rational one either"),
        (
            halves.solve_in_integers(&column(2).into(), &options).unwrap_err(),
            "inconsistent",
            "it has a rational one",
        ),
        (column(1).minpoly(&Options::new().modulus(6)).unwrap_err(), "not_prime", "not a prime"),
    ] {
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn huge_empty_shapes_take_no_room() {
    let (options, huge) = (Options::new().max_memory(1 << 20), 1 << 40);
    assert_eq!(
        Matrix::from_triplets(huge, huge, [(0, 0, 2)]).unwrap().minpoly(&options).unwrap(),
        [0, -2, 1]
    );
    assert_eq!(Matrix::zeros(huge, huge).minpoly(&options).unwrap(), [0, 1]);
    let next = Matrix::from_fn(0, huge, |_, _| 0).unwrap();
    for a in [Matrix::zeros(3, 0), Matrix::from_fn(0, 0, |_, _| 0).unwrap()] {
        assert_eq!(a.homology(Some(&next), &options).unwrap().generators, Matrix::zeros(0, 0));
    }
}
