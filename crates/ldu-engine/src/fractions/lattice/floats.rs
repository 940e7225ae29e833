//! The reduction of Lenstra, Lenstra and Lovász (1982) in floats, with Siegel's condition.

use ldu_field::ROUNDER;
use std::array::from_fn;

#[inline(always)]
fn subtract<const N: usize>(target: &mut [f64; N], factor: f64, other: &[f64; N]) {
    (0..N).for_each(|col| target[col] -= factor * other[col]);
}

/// The coordinates of each vector on the orthogonalised ones, and the squared lengths of those.
#[inline(always)]
fn orthogonalised<const N: usize>(mut basis: [[f64; N]; N]) -> ([[f64; N]; N], [f64; N]) {
    let dot = |a: &[f64; N], b: &[f64; N]| (0..N).map(|col| a[col] * b[col]).sum::<f64>();
    let (mut coordinates, mut squares) = ([[0.0; N]; N], [0.0; N]);
    for (k, square) in squares.iter_mut().enumerate() {
        let vector = basis[k];
        (*square, coordinates[k][k]) = (dot(&vector, &vector), 1.0);
        for row in k + 1..N {
            coordinates[row][k] = dot(&basis[row], &vector) / *square;
            subtract(&mut basis[row], coordinates[row][k], &vector);
        }
    }
    (coordinates, squares)
}

/// The steps that reduce a basis, and the squared lengths of its orthogonalised vectors after them. `None` where
/// floats do not suffice.
pub fn reduce<const N: usize>(basis: [[f64; N]; N]) -> Option<([[i64; N]; N], [f64; N])> {
    let (mut coordinates, mut squares) = orthogonalised(basis);
    let mut steps: [[f64; N]; N] = from_fn(|row| from_fn(|col| f64::from(u8::from(row == col))));
    // Each sweep reduces all vectors, and then swaps neighbours. A round needs some dozens.
    for _ in 0..40 * N {
        for earlier in (0..N - 1).rev() {
            let (vector, step) = (coordinates[earlier], steps[earlier]);
            for row in earlier + 1..N {
                let multiple = coordinates[row][earlier] + ROUNDER - ROUNDER;
                subtract(&mut coordinates[row], multiple, &vector);
                subtract(&mut steps[row], multiple, &step);
            }
        }
        let mut is_reduced = true;
        for first in [1, 2] {
            for row in (first..N).step_by(2) {
                if 2.0 * squares[row] >= squares[row - 1] {
                    continue;
                }
                let (multiple, vector, step) =
                    (coordinates[row][row - 1] + ROUNDER - ROUNDER, coordinates[row - 1], steps[row - 1]);
                subtract(&mut coordinates[row], multiple, &vector);
                subtract(&mut steps[row], multiple, &step);
                let along = coordinates[row][row - 1];
                let square = squares[row] + along * along * squares[row - 1];
                let share = squares[row - 1] / square;
                (squares[row - 1], squares[row], is_reduced) = (square, squares[row] * share, false);
                coordinates.swap(row - 1, row);
                steps.swap(row - 1, row);
                for later in &mut coordinates[row - 1..] {
                    let second = later[row - 1] - along * later[row];
                    (later[row - 1], later[row]) = (later[row] + along * share * second, second);
                }
            }
        }
        if is_reduced {
            let is_exact = steps.as_flattened().iter().all(|step| step.abs() < ROUNDER / 4.0);
            return is_exact.then(|| (steps.map(|row| row.map(|step| step as i64)), squares));
        }
    }
    None
}
