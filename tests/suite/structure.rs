//! Every operation follows a sparse matrix's structure, and gives the answer of the dense methods.

use crate::methods::{in_any_context, parts};
use crate::naive::{self, Table};
use crate::normal_forms::check_forms;
use crate::seeded;
use crate::sparse::{SPARSE, pattern};
use fastrand::Rng;
use ldu::{Integer, Kernel, Matrix, Options, Stats};
use ldu_benches::families;
use ldu_core::{Context, GeneralModulus, Ring, Tuning};
use ldu_engine::cutoffs::*;
use proptest::prelude::*;

const NEVER: f64 = f64::INFINITY;
const DENSE: Tuning = Tuning::TUNED.with(SPARSE_ORDER, NEVER).with(SPLIT_ORDER, NEVER);

fn dense() -> Context<'static> {
    Context { tuning: &DENSE, ..Context::new(Kernel::Portable) }
}

/// A band, a tree, a cycle or a star, with few distinct entries or with some that are about to outgrow a word.
fn graph(random: &mut Rng, largest: usize) -> Table {
    let (order, kind, width) = (random.usize(2..=largest), random.u8(..4), random.usize(1..4));
    let parents = Vec::from_iter((0..order).map(|k| random.usize(..k.max(1))));
    let is_edge = |low: usize, high: usize| match kind {
        0 => high - low <= width,
        1 => parents[high] == low,
        2 => high - low == 1 || high - low == order - 1,
        _ => low < width,
    };
    let values =
        [&[1][..], &[1, -1], &[2, 3, -6], &[0, 1, -2, 5], &[1, 3, 1 << 30, (1 << 31) - 1], &[-1, i64::MAX]];
    let (values, diagonal) = (values[random.usize(..values.len())], [0, 0, 2][random.usize(..3)]);
    let (has_loops, is_symmetric) = (random.bool(), random.bool());
    let a = Table::new(order, order, |row, col| match row == col {
        true if !has_loops => diagonal,
        false if !is_edge(row.min(col), row.max(col)) => 0,
        _ => values[random.usize(..values.len())],
    });
    let [mut rows, mut cols] = [(); 2].map(|()| Vec::from_iter(0..order));
    random.shuffle(&mut rows);
    random.shuffle(&mut cols);
    let cols = if random.u8(..4) == 0 { &cols } else { &rows };
    Table::new(order, order, |row, col| {
        let (row, col) = (rows[row], cols[col]);
        if is_symmetric { &a.rows[row.min(col)][row.max(col)] } else { &a.rows[row][col] }
    })
}

fn any(random: &mut Rng, largest: usize) -> Table {
    if random.bool() { graph(random, largest) } else { pattern(random, largest) }
}

fn check_normal_forms(random: &mut Rng, a: &Table) {
    let form = Table::stored(&ldu_engine::hermite(&a.storage(false), &dense()).unwrap());
    let runs = ldu_engine::smith(&a.storage(false), &dense()).unwrap().0;
    let invariants = Vec::from_iter(runs.into_iter().flat_map(|(value, count)| vec![value; count]));
    for euclid_handicap in [0.01, NEVER] {
        let mut multipliers = Vec::new();
        for (insertion_handicap, markowitz_handicap) in [(0.0, 1.0), (NEVER, 0.0), (NEVER, NEVER)] {
            let tuning = SPARSE
                .with(EUCLID_HANDICAP, euclid_handicap)
                .with(INSERTION_HANDICAP, insertion_handicap)
                .with(MARKOWITZ_HANDICAP, markowitz_handicap);
            in_any_context(random, &tuning, |context| {
                multipliers.push(check_forms(a, (&form, &invariants), true, context))
            });
        }
        assert!(multipliers.iter().all(|found| *found == multipliers[0]));
    }
}

fn check_charpoly(random: &mut Rng, a: &Table) {
    let expected = Vec::from_iter(ldu_engine::charpoly(&a.storage(false), &dense()).unwrap().into_entries());
    let (composite, sequences) =
        (GeneralModulus::new(Integer::from(6) << 70u32), SPARSE.with(NARROW_HANDICAP, NEVER));
    for tuning in [
        SPARSE.with(NARROW_HANDICAP, 0.0),
        SPARSE.with(NARROW_HANDICAP, 0.0).with(KRONECKER_TERMS, NEVER),
        sequences.with(TRACES_HANDICAP, 0.0),
        sequences.with(TRACES_HANDICAP, NEVER),
        sequences,
    ] {
        let rings = [
            Ring::WordPrime(2),
            Ring::WordPrime(3),
            Ring::WordPrime((1 << 63) - 25),
            Ring::General(&composite),
        ];
        let ring = rings.get(random.usize(..10)).copied().unwrap_or(Ring::Integers);
        in_any_context(random, &tuning, |context| {
            let found = ldu_engine::charpoly(&a.storage(true), &Context { ring, ..*context }).unwrap();
            assert_eq!(
                Vec::from_iter(found.iter()),
                Vec::from_iter(expected.iter().map(|value| ring.reduced(value.clone())))
            );
        });
    }
}

fn check_inverses(random: &mut Rng, a: &Table) {
    let (storage, ring) =
        (a.storage(true), [Ring::Integers, Ring::Integers, Ring::WordPrime(3)][random.usize(..3)]);
    let tuning =
        SPARSE.with(NARROW_HANDICAP, if random.bool() { 0.0 } else { NEVER }).with(PATTERN_HANDICAP, 0.0);
    in_any_context(random, &tuning, |context| {
        let pinv = |context: &Context<'_>| parts(ldu_engine::pinv(&storage, context).unwrap());
        assert_eq!(pinv(context), pinv(&dense()));
        if a.height() == a.cols {
            let of = |context: &Context<'_>| {
                let context = &Context { ring, ..*context };
                (
                    Table::stored(&ldu_engine::adjugate(&storage, context).unwrap()),
                    ldu_engine::det(&storage, context),
                )
            };
            assert_eq!(of(context), of(&dense()));
        }
    });
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn normal_forms(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = any(random, 14);
        check_normal_forms(random, &a);
    }

    #[test]
    fn characteristic_polynomials(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = std::iter::repeat_with(|| any(random, 22)).find(|a| a.height() == a.cols).unwrap();
        check_charpoly(random, &a);
    }

    #[test]
    fn determinants_and_inverses(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = any(random, 24);
        check_inverses(random, &a);
    }

    #[test]
    fn pivots_and_factors(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let a = graph(random, 14);
        let expected = naive::factor(&a, None);
        for exchange_handicap in [0.0, NEVER] {
            in_any_context(random, &SPARSE.with(EXCHANGE_HANDICAP, exchange_handicap), |context| {
                assert_eq!(ldu_engine::profile(&a.storage(true), context), Ok(expected.positions()));
                assert_eq!(crate::methods::factor(&a, context), expected);
            });
        }
    }
}

/// The answer within 100 MiB, which no dense copy fits, and by this method.
#[track_caller]
fn by<T>(method: &str, operation: impl FnOnce(&Options) -> ldu::Result<T>) -> T {
    let stats = Stats::new();
    let answer = operation(&Options::new().max_memory(100 << 20).stats(stats.clone())).unwrap();
    assert!(stats.methods().contains(&method), "{:?}", stats.methods());
    answer
}

fn band(order: usize, diagonals: &[(isize, i64)]) -> Matrix {
    let row = |k: usize| {
        diagonals.iter().filter_map(move |&(offset, value)| Some((k, k.checked_add_signed(offset)?, value)))
    };
    Matrix::from_triplets(order, order, (0..order).flat_map(row).filter(|entry| entry.1 < order)).unwrap()
}

#[test]
fn a_path_takes_linear_room() {
    let order = 20_000;
    let laplacian = &band(order, &[(-1, -1), (0, 2), (1, -1)]);
    assert_eq!(by("exact steps", |options| laplacian.det(options)), order + 1);
    assert_eq!(by("exact steps", |options| laplacian.factor(options)).det().unwrap(), order + 1);
    assert_eq!(
        by("exact steps", |options| laplacian.smith(options)).invariants()[1],
        ((order + 1).into(), 1)
    );

    let edges = (0..order).flat_map(|k| [(k, k, 1), (k, k + 1, -1)]);
    let path = &Matrix::from_triplets(order, order + 1, edges).unwrap();
    let form = Matrix::from_triplets(order, order + 1, (0..order).flat_map(|k| [(k, k, 1), (k, order, -1)]));
    assert!(Ok(by("insertion of rows", |options| path.hermite(options))) == form);
    let found = by("replayed steps", |options| path.smith_with_transform(options));
    assert!(found.left.nonzeros().count() + found.right.nonzeros().count() < 40 * order);
    assert!(&found.left * &(path * &found.right) == found.form.to_matrix());
}

#[test]
fn stars_and_cycles_take_linear_room() {
    let order = 20_000;
    let edge = |k| [(k, k, 1), (k, 0, -1), (0, k, -1), (0, 0, 1)];
    let star = &Matrix::from_triplets(order, order, (1..order).flat_map(edge)).unwrap();
    assert!(
        by("exchange of rows", |options| star.profile(options))
            .pivots()
            .iter()
            .copied()
            .eq((0..order - 1).map(|k| (k, k)))
    );

    let cycle = &band(order, &[(1, 1), (1 - order as isize, -7)]);
    let coefficients = by("narrow expansion", |options| cycle.charpoly(options));
    assert!(
        coefficients[0] == 7
            && coefficients[order] == 1
            && coefficients[1..order].iter().all(Integer::is_zero)
    );
    let adjugate = by("sparse blocks", |options| cycle.adjugate(options));
    assert!(cycle * &adjugate == band(order, &[(0, 7)]));
}

#[test]
fn pivots_that_are_no_units() {
    let order = 5000;
    let last = Integer::from(1) << order;
    let a = &band(order, &[(0, 2), (1, 3)]);
    assert!(by("local forms", |options| a.smith(options)).invariants() == [(1.into(), order - 1), (last, 1)]);
    // The minors of this band are 3ᵏ⁺¹ − 2ᵏ⁺¹.
    let expected = Integer::from(Integer::u_pow_u(3, order as u32 + 1)) - (Integer::from(2) << order);
    assert!(
        by("narrow expansion", |options| band(order, &[(-1, 2), (0, 5), (1, 3)]).det(options)) == expected
    );
    let weight = |k: usize| [2, 3][k % 2];
    let edge =
        |k| [(k, k, weight(k)), (k, k / 2, -weight(k)), (k / 2, k, -weight(k)), (k / 2, k / 2, weight(k))];
    let tree = Matrix::from_triplets(order + 1, order + 1, (1..=order).flat_map(edge)).unwrap();
    let found = by("Euclid's steps", |options| tree.smith(options));
    assert_eq!(found.invariants(), [(1.into(), order / 2), (6.into(), order / 2)]);
    let a = &families::disguised(
        &band(order, &[(-1, 5), (0, 7), (1, 3)]),
        [true; 2],
        [1 << 20; 2],
        &mut Rng::with_seed(1),
    );
    assert_eq!(by("sparse blocks", |options| a.profile(options)).rank(), order);
}

#[test]
fn equations_that_share_no_unknown() {
    let count = 10_000;
    let spread = |rows: &[[i64; 3]]| {
        let entries = (0..count * rows.len() * 3)
            .map(|k| (k / 3, k / 3 / rows.len() * 3 + k % 3, rows[k / 3 % rows.len()][k % 3]));
        Matrix::from_triplets(count * rows.len(), 3 * count, entries).unwrap()
    };
    let basis = by("sparse Gauss–Jordan", |options| spread(&[[2, 3, 5]]).lattice_nullspace(options));
    assert!(basis == spread(&[[1, 1, -1], [0, 5, -3]]));
    let inverse = by("sparse Gauss–Jordan", |options| spread(&[[1, 2, 2], [2, 4, 4]]).pinv(options));
    assert!(
        *inverse.denominator() == 45 && *inverse.numerator() == spread(&[[1, 2, 2], [2, 4, 4]]).transpose()
    );
}
