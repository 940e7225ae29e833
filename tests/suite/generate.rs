//! Matrices that are awkward on purpose.

use crate::naive::Table;
use fastrand::Rng;
use ldu::Integer;
use std::ops::Range;

/// Lengths at which a kernel or the storage changes its ways.
const EDGES: [u32; 11] = [26, 27, 28, 29, 51, 52, 53, 62, 63, 64, 2000];

pub fn integer(random: &mut Rng, bits: u32) -> Integer {
    let words = (0..bits.div_ceil(64)).fold(Integer::new(), |high, _| (high << 64) + random.u64(..));
    words.keep_bits(bits) - (Integer::from(1) << (bits - 1))
}

pub fn dense(random: &mut Rng, rows: usize, cols: usize, bits: u32) -> Table {
    Table::new(rows, cols, |_, _| integer(random, bits))
}

/// Any rank, density and size of entry.
pub fn awkward(random: &mut Rng, rows: usize, cols: usize) -> Table {
    let edge = EDGES[random.usize(..EDGES.len() - usize::from(rows.min(cols) > 5))];
    let (bits, inner) = ([2, 2, 3, 8, edge][random.usize(..5)], random.usize(..=rows.min(cols)));
    let mut a = match random.u8(..5) {
        0 | 1 => dense(random, rows, inner, bits).times(&dense(random, inner, cols, 2)),
        2 => Table::new(rows, cols, |_, _| {
            ((Integer::from(1) << edge) + random.i8(-1..=1)) * random.i8(-1..=1)
        }),
        _ => dense(random, rows, cols, bits),
    };
    let kept = [1, 3, 6, 12, 12, 12][random.usize(..6)];
    a.rows.iter_mut().flatten().for_each(|entry| *entry *= u8::from(random.u8(..12) < kept));
    a
}

/// Half of the shapes are square.
pub fn any(random: &mut Rng, largest: usize) -> Table {
    let rows = random.usize(..=largest);
    let cols = if random.bool() { rows } else { random.usize(..=largest) };
    awkward(random, rows, cols)
}

/// Right-hand sides, which half of the time are sure to have a solution.
pub fn sides(random: &mut Rng, a: &Table) -> Table {
    let (count, bits) = (random.usize(..5), [3, 9, 300][random.usize(..3)]);
    if random.bool() {
        a.times(&dense(random, a.cols, count, bits))
    } else {
        dense(random, a.height(), count, bits)
    }
}

/// L·diag·U with unit triangles, so that its leading minors are the products of `diagonal`.
pub fn planted(random: &mut Rng, rows: usize, cols: usize, diagonal: &[Integer]) -> Table {
    let mut unit = |rows, cols| {
        Table::new(rows, cols, |row, col| if col < row { random.i8(-3..=3) } else { i8::from(row == col) })
    };
    let middle =
        Table::new(diagonal.len(), diagonal.len(), |row, col| diagonal[row].clone() * u8::from(row == col));
    unit(rows, diagonal.len()).times(&middle).times(&unit(cols, diagonal.len()).transposed())
}

pub fn primes(among: Range<u64>) -> Vec<u64> {
    among.filter(|&candidate| ldu_field::is_modulus(candidate)).collect()
}

/// A matrix of determinant ±1 and its inverse, made by about `steps` operations on each row.
pub fn unimodular(random: &mut Rng, order: usize, steps: usize) -> [Table; 2] {
    let (mut matrix, mut inverse) = (Table::identity(order), Table::identity(order));
    for _ in 0..steps * order {
        let (target, source, factor) = (random.usize(..order), random.usize(..order), random.i8(-2..=2));
        for k in (0..order).filter(|_| target != source) {
            let (added, taken) = (matrix.rows[source][k].clone(), inverse.rows[k][target].clone());
            matrix.rows[target][k] += added * factor;
            inverse.rows[k][source] -= taken * factor;
        }
    }
    [matrix, inverse]
}
