//! Sparse and classical dense matrices, from their definitions.

use fastrand::Rng;
use ldu::{Integer, Matrix};
use rug::ops::Pow;
use std::collections::HashMap;

type Triplets = Vec<(usize, usize, i64)>;

fn matrix(rows: usize, cols: usize, entries: Triplets) -> Matrix {
    Matrix::from_triplets(rows, cols, entries).expect("the positions are inside")
}

/// The boundary map from the matchings of `dimension` + 1 edges to those of one edge less.
fn matching_boundary(edges: &[(usize, usize)], dimension: usize) -> Matrix {
    let is_disjoint =
        |a: (usize, usize), b: (usize, usize)| a.0 != b.0 && a.0 != b.1 && a.1 != b.0 && a.1 != b.1;
    let larger = |faces: &[Vec<usize>]| -> Vec<Vec<usize>> {
        let extended = faces.iter().flat_map(|face| {
            let later = face.last().map_or(0, |last| last + 1)..edges.len();
            let free = later.filter(|&edge| face.iter().all(|&other| is_disjoint(edges[edge], edges[other])));
            free.map(|edge| [&face[..], &[edge]].concat())
        });
        extended.collect()
    };
    let faces = (0..dimension).fold(vec![Vec::new()], |faces, _| larger(&faces));
    let (cells, places): (_, HashMap<&[usize], usize>) =
        (larger(&faces), faces.iter().map(Vec::as_slice).zip(0..).collect());
    let mut entries = Triplets::new();
    for (row, cell) in cells.iter().enumerate() {
        let face = |left_out: usize| places[&[&cell[..left_out], &cell[left_out + 1..]].concat()[..]];
        entries.extend((0..cell.len()).map(|left_out| (row, face(left_out), 1 - 2 * (left_out as i64 % 2))));
    }
    matrix(cells.len(), faces.len(), entries)
}

/// A boundary map of the chessboard complex: its rows are the placements of `dimension` + 1 rooks.
pub fn chessboard(rows: usize, cols: usize, dimension: usize) -> Matrix {
    matching_boundary(
        &Vec::from_iter((0..rows * cols).map(|square| (square / cols, rows + square % cols))),
        dimension,
    )
}

/// A boundary map of the matching complex of the complete graph.
pub fn matching(points: usize, dimension: usize) -> Matrix {
    matching_boundary(
        &Vec::from_iter((0..points).flat_map(|a| (a + 1..points).map(move |b| (a, b)))),
        dimension,
    )
}

/// The Laplacian of a grid without its last vertex. Its determinant counts the spanning trees.
pub fn grid(rows: usize, cols: usize) -> Matrix {
    let (order, mut entries) = ((rows * cols).saturating_sub(1), Triplets::new());
    for a in 0..order {
        for b in [(a % cols + 1 < cols).then_some(a + 1), (a + cols <= order).then_some(a + cols)]
            .into_iter()
            .flatten()
        {
            entries.extend(
                [(a, a, 1), (b, b, 1), (a, b, -1), (b, a, -1)]
                    .into_iter()
                    .filter(|entry| entry.0.max(entry.1) < order),
            );
        }
    }
    matrix(order, order, entries)
}

/// Manin's relations among the modular symbols of weight 2 and prime level, which are the points
/// of the projective line: x + x·σ = 0 and x + x·τ + x·τ² = 0.
pub fn manin(level: usize) -> Matrix {
    // Point t is (t : 1), and point `level` is (1 : 0). σ takes t to −1/t, and τ to −1/(t + 1).
    let sigma = |t: usize| match Integer::from(t).invert(&level.into()) {
        Ok(inverse) => level - inverse.to_usize_wrapping(),
        Err(_) => level - t,
    };
    let tau = |t: usize| sigma(if t == level { t } else { (t + 1) % level });
    let orbits = (0..=level).flat_map(|t| [vec![t, sigma(t)], vec![t, tau(t), tau(tau(t))]]);
    let orbits: Vec<Vec<usize>> = orbits.filter(|orbit| orbit.iter().all(|&t| t >= orbit[0])).collect();
    let entries = orbits.iter().enumerate().flat_map(|(row, orbit)| orbit.iter().map(move |&t| (row, t, 1)));
    matrix(orbits.len(), level + 1, entries.collect())
}

/// The identity with a first row and column of twos. Its determinant is 5 − 4·`order`.
pub fn arrow(order: usize) -> Matrix {
    let border = (1..order).flat_map(|k| [(0, k, 2), (k, 0, 2)]);
    matrix(order, order, (0..order).map(|k| (k, k, 1)).chain(border).collect())
}

/// A full diagonal and `more` entries at random places in each row, all of 8 bits and none a unit.
pub fn random(order: usize, more: usize, rng: &mut Rng) -> Matrix {
    let entry = |index: usize| {
        let (row, value) = (index / (more + 1), rng.i64(2..128) * (1 - 2 * rng.i64(..2).rem_euclid(2)));
        (row, if index.is_multiple_of(more + 1) { row } else { rng.usize(..order) }, value)
    };
    matrix(order, order, (0..order * (more + 1)).map(entry).collect())
}

fn square<T: Into<Integer>>(order: usize, entry: impl Fn(u32, u32) -> T) -> Matrix {
    Matrix::from_fn(order, order, |i, j| entry(i as u32, j as u32).into()).expect("it fits in memory")
}

/// Pascal's symmetric matrix. Its factors are Pascal's triangle, and its determinant is 1.
pub fn pascal(order: usize) -> Matrix {
    square(order, |i, j| Integer::binomial_u(i + j, i))
}

/// The Hankel matrix of the Catalan numbers. Its determinant is 1.
pub fn catalan(order: usize) -> Matrix {
    square(order, |i, j| Integer::from(Integer::binomial_u(2 * (i + j), i + j)) / (i + j + 1))
}

/// The powers of 1 to `order`. Its determinant is the product of the factorials below `order`.
pub fn vandermonde(order: usize) -> Matrix {
    square(order, |i, j| Integer::from(i + 1).pow(j))
}

/// Sylvester's Hadamard matrix, if `order` is a power of 2.
pub fn hadamard(order: usize) -> Matrix {
    square(order, |i, j| (-1i32).pow((i & j).count_ones()))
}

/// The Laplacian of the complete graph on `order` + 1 vertices, without the last one.
pub fn complete(order: usize) -> Matrix {
    square(order, |i, j| if i == j { order as i64 } else { -1 })
}

/// Hilbert's matrix times the least common multiple of its denominators.
pub fn hilbert(order: usize) -> Matrix {
    let multiple = (1..2 * order as u32).fold(Integer::from(1), Integer::lcm_u);
    square(order, |i, j| &multiple / (i + j + 1))
}

/// The rows and the columns in a random order, each times a random factor from 1 to `largest`.
pub fn disguised(a: &Matrix, shuffle: [bool; 2], largest: [u32; 2], rng: &mut Rng) -> Matrix {
    let [rows, cols] = [0, 1].map(|axis| {
        let mut lines =
            Vec::from_iter((0..[a.nrows(), a.ncols()][axis]).map(|line| (line, rng.u32(1..=largest[axis]))));
        if shuffle[axis] {
            rng.shuffle(&mut lines);
        }
        lines
    });
    let entries = a.nonzeros().map(|(row, col, value)| {
        (rows[row].0, cols[col].0, Integer::from(value) * rows[row].1 * cols[col].1)
    });
    Matrix::from_triplets(a.nrows(), a.ncols(), entries).expect("the positions are inside")
}
