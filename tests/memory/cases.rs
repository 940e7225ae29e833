//! The operations, and matrices that each make another part of the work the largest.

use fastrand::Rng;
use ldu::internal::numerator;
use ldu::{Entries, Integer, Ldu, Matrix, Options, RationalMatrix, Result};
use rug::ops::Pow;

/// The paper's recursion takes too long on larger matrices.
pub const DIRECT_ORDER: usize = 16;

/// A copy of its entries shows beside their residues. Over the integers it takes too long, as its minors fill 40 MB.
pub const ONLY_MODULO_P: &str = "a larger sparse matrix of long entries";

pub type Operation = fn(&RationalMatrix, &Options) -> Result<()>;

pub const OPERATIONS: [(&str, Operation); 33] = [
    ("factor", |a, options| numerator(a).factor(options).map(drop)),
    ("inverse factors", |a, options| {
        after_factoring(a, |ldu| ldu.inverse_factors(options).map(drop), options)
    }),
    ("generalized inverse", |a, options| {
        after_factoring(a, |ldu| ldu.generalized_inverse(options).map(drop), options)
    }),
    ("verify", |a, options| after_factoring(a, |ldu| numerator(a).verify(ldu, options).map(drop), options)),
    ("det", |a, options| a.det(options).map(drop)),
    ("rank", |a, options| a.rank(options).map(drop)),
    ("probable rank", |a, options| a.probable_rank(options).map(drop)),
    ("profile", |a, options| a.profile(options).map(drop)),
    ("rref", |a, options| a.rref(options).map(drop)),
    ("nullspace", |a, options| a.nullspace(options).map(drop)),
    ("left nullspace", |a, options| a.left_nullspace(options).map(drop)),
    ("inverse", |a, options| a.inverse(options).map(drop)),
    ("adjugate", |a, options| a.adjugate(options).map(drop)),
    ("pinv", |a, options| a.pinv(options).map(drop)),
    ("multiply", |a, options| {
        let transpose = a.transpose_within(options)?;
        crate::allocator::restart();
        a.multiply(&transpose, options).map(drop)
    }),
    ("charpoly", |a, options| a.charpoly(options).map(drop)),
    ("hermite", |a, options| numerator(a).hermite(options).map(drop)),
    ("hermite with transform", |a, options| numerator(a).hermite_with_transform(options).map(drop)),
    ("smith", |a, options| numerator(a).smith(options).map(drop)),
    ("smith with transform", |a, options| numerator(a).smith_with_transform(options).map(drop)),
    ("lattice", |a, options| a.lattice_nullspace(options).map(drop)),
    ("inverse modulo a composite", |a, options| {
        a.inverse(&options.clone().modulus(1_000_003 << 30)).map(drop)
    }),
    ("rref modulo a long prime", |a, options| a.rref(&options.clone().modulus(u64::MAX - 58)).map(drop)),
    ("nullspace modulo 12", |a, options| numerator(a).nullspace(&options.clone().modulus(12)).map(drop)),
    ("rref modulo 2", |a, options| numerator(a).rref(&options.clone().modulus(2)).map(drop)),
    ("minpoly", |a, options| a.minpoly(options).map(drop)),
    ("inertia", |a, options| {
        let a = numerator(a);
        let symmetric = if a.nrows() == a.ncols() { a + a.transpose() } else { a.clone() };
        crate::allocator::restart();
        symmetric.inertia(options).map(drop)
    }),
    ("homology", |a, options| numerator(a).homology(None, options).map(drop)),
    ("solve in integers", |a, options| {
        a.solve_in_integers(&Matrix::from_triplets(a.nrows(), 1, [(0, 0, 1)])?.into(), options).map(drop)
    }),
    ("transpose", |a, options| a.transpose_within(options).map(drop)),
    ("solve for itself", |a, options| a.solve(a, options).map(drop)),
    ("solve for a unit vector", |a, options| {
        a.solve(&Matrix::from_triplets(a.nrows(), 1, [(0, 0, 1)])?.into(), options).map(drop)
    }),
    ("solve for a long vector", |a, options| {
        let b = Matrix::from_triplets(a.nrows(), 1, [(0, 0, Integer::from(3).pow(3000))])?;
        a.solve(&b.into(), options).map(drop)
    }),
];

/// The factors are the input of `work`, so they do not count against its limit.
fn after_factoring(
    a: &RationalMatrix,
    work: impl FnOnce(&Ldu) -> Result<()>,
    options: &Options,
) -> Result<()> {
    let factors = numerator(a).factor(&options.clone().max_memory(u64::MAX))?;
    crate::allocator::restart();
    work(&factors)
}

fn integers(rows: usize, cols: usize, entry: impl FnMut(usize, usize) -> Integer) -> RationalMatrix {
    Matrix::from_fn(rows, cols, entry).unwrap().into()
}

/// A matrix of the fractions `1 / denominator(row, col)`, at the positions where there is one.
fn reciprocals(
    rows: usize,
    cols: usize,
    denominator: impl Fn(usize, usize) -> Option<Integer>,
) -> RationalMatrix {
    let (mut entries, mut positions) = (Entries::new(), Vec::new());
    for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
        if let Some(denominator) = denominator(row, col) {
            entries.push_fraction(1.into(), denominator).unwrap();
            positions.push((row, col));
        }
    }
    match positions.len() == rows * cols {
        true => entries.into_rows(rows, cols).unwrap(),
        false => entries.into_positions(rows, cols, positions).unwrap(),
    }
}

/// `per_row` small entries in each row, the first on the diagonal.
fn sparse(rows: usize, cols: usize, per_row: usize, random: &mut Rng) -> RationalMatrix {
    let triplets = (0..rows * per_row).map(|index| {
        let (row, is_first) = (index / per_row, index % per_row == 0);
        (row, if is_first { row % cols } else { random.usize(..cols) }, random.i8(1..4))
    });
    Matrix::from_triplets(rows, cols, triplets).unwrap().into()
}

/// The incidence matrix of a path with this many edges.
fn path(edges: usize) -> RationalMatrix {
    let triplets = (0..edges).flat_map(|k| [(k, k, 1), (k, k + 1, -1)]);
    Matrix::from_triplets(edges, edges + 1, triplets).unwrap().into()
}

/// The Laplacian of a star whose centre comes last.
fn star(leaves: usize) -> RationalMatrix {
    let edge = |k| [(k, k, 1), (k, leaves, -1), (leaves, k, -1), (leaves, leaves, 1)];
    Matrix::from_triplets(leaves + 1, leaves + 1, (0..leaves).flat_map(edge)).unwrap().into()
}

pub fn matrices() -> Vec<(&'static str, RationalMatrix)> {
    let mut random = Rng::with_seed(1);
    let mut dense = |rows, cols, bytes| {
        let mut digits = vec![0; bytes];
        integers(rows, cols, |_, _| {
            random.fill(&mut digits);
            Integer::from_digits(&digits, rug::integer::Order::Lsf) - 128
        })
    };
    let long = Integer::from(7).pow(6000);
    let first_long = |row, col| Some(if row + col == 0 { long.clone() } else { 1.into() });
    let long_diagonal =
        |order| Matrix::from_triplets(order, order, (0..order).map(|k| (k, k, &long))).unwrap().into();
    vec![
        ("a square", dense(100, 100, 1)),
        ("a wide matrix", dense(6, 3000, 1)),
        ("a tall matrix", dense(3000, 6, 1)),
        ("long entries", dense(10, 10, 300)),
        ("a tiny matrix of very long entries", dense(2, 2, 60_000)),
        ("a sparse matrix of long entries", long_diagonal(40)),
        (ONLY_MODULO_P, long_diagonal(200)),
        (
            "a bidiagonal of long entries",
            integers(12, 12, |row, col| if col == row + 1 { long.clone() } else { (row == col).into() }),
        ),
        ("rank 2", integers(300, 300, |row, col| (300 * row + col).into())),
        (
            "one long entry",
            integers(
                24,
                25,
                |row, col| if row + col == 0 { long.clone() } else { (row.min(col) + 1).into() },
            ),
        ),
        ("a diagonal", sparse(300, 300, 1, &mut random)),
        ("a large diagonal", sparse(30_000, 30_000, 1, &mut random)),
        ("a path", path(300)),
        ("a long path", path(30_000)),
        ("a star", star(300)),
        ("a large star", star(30_000)),
        ("a sparse square", sparse(120, 120, 3, &mut random)),
        ("a sparse wide matrix", sparse(40, 4000, 30, &mut random)),
        ("a sparse tall matrix", sparse(4000, 40, 2, &mut random)),
        ("Hilbert's matrix", reciprocals(40, 40, |row, col| Some((row + col + 1).into()))),
        ("a column with one long denominator", reciprocals(1500, 1, first_long)),
        ("a row with one long denominator", reciprocals(1, 1500, first_long)),
        ("a column of distinct denominators", reciprocals(1500, 1, |row, _| Some((row + 1_000_000).into()))),
        (
            "a diagonal of long denominators",
            reciprocals(16, 16, |row, col| (row == col).then(|| long.clone() + 2 * row)),
        ),
    ]
}
