//! Plain arithmetic, sharing nothing with the kernels.

use ldu_field::{Field, Mat};

pub type Rows = Vec<Vec<u64>>;

pub fn mul(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

pub fn product(a: &Rows, b: &Rows, cols: usize, p: u64) -> Rows {
    let entry = |row: &Vec<u64>, col: usize| {
        row.iter().zip(b).fold(0, |sum, (&x, other)| (sum + mul(x, other[col], p)) % p)
    };
    a.iter().map(|row| (0..cols).map(|col| entry(row, col)).collect()).collect()
}

/// Dense, sparse, banded or triangular, by chance.
pub fn random(random: &mut fastrand::Rng, rows: usize, cols: usize, p: u64) -> Rows {
    let (pattern, width) = (random.u8(..6), random.usize(..20));
    let mut entry = |row: usize, col: usize| {
        let kept =
            [random.u8(..12) == 0, row.abs_diff(col) <= width, row <= col, true][usize::from(pattern.min(3))];
        if kept { random.u64(..p) } else { 0 }
    };
    (0..rows).map(|row| (0..cols).map(|col| entry(row, col)).collect()).collect()
}

/// The rank profile matrix by rows, and for a square matrix the determinant.
pub fn eliminate(mut a: Rows, p: u64) -> (Vec<(usize, usize)>, u64) {
    let inverse =
        |x| (0..64).rev().fold(1, |y, bit| mul(mul(y, y, p), if (p - 2) >> bit & 1 == 1 { x } else { 1 }, p));
    let (mut pivots, mut det): (Vec<(usize, usize)>, _) = (Vec::new(), 1);
    for row in 0..a.len() {
        let (top, later) = a.split_at_mut(row + 1);
        let Some(col) = top[row].iter().position(|&entry| entry != 0) else {
            det = 0;
            continue;
        };
        let inversions = pivots.iter().filter(|pivot| pivot.1 > col).count();
        det = mul(det, if inversions % 2 == 0 { top[row][col] } else { p - top[row][col] }, p);
        pivots.push((row, col));
        let inverse = inverse(top[row][col]);
        for other in later {
            let factor = p - mul(other[col], inverse, p);
            other
                .iter_mut()
                .zip(&top[row])
                .for_each(|(entry, &above)| *entry = (*entry + mul(factor, above, p)) % p);
        }
    }
    (pivots, det)
}

pub fn montgomery(field: &Field, a: &Rows, cols: usize) -> Mat {
    Mat::from_fn(a.len(), cols, |row, col| field.to_montgomery(a[row][col]))
}

pub fn plain(field: &Field, a: &Mat) -> Rows {
    (0..a.nrows()).map(|row| a[row].iter().map(|&entry| field.to_plain(entry)).collect()).collect()
}
