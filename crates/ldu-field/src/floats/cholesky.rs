//! A floating-point Cholesky factorization of a Gram matrix, on the same block multiply.
//! `ldu-crt` turns its diagonal into proved bounds on minors.

use crate::matrix::{Mat, MatMut};
use crate::modular::multiply::{Left, Numbers, subtract_product};
use crate::shorts::{self, ShortPanels, pair};
use crate::simd::{Backend, ROUNDER, dispatch};
use crate::{Exec, Kernel};
use std::ops::Range;

/// Rows that are finished one by one.
const STRIP: usize = 16;

/// Rows that are updated together. Only the upper triangle is wanted, so taller runs waste more.
const RUN: usize = 96;

/// Two inner products below this share a float, and every partial sum is exact. By the Cauchy–Schwarz inequality
/// none of them exceeds the larger of its rows' sums of squares.
pub const SHORT_SQUARES: f64 = (1 << 25) as f64;

/// The weight of the second of them.
const SECOND: f64 = 2.0 * SHORT_SQUARES;

/// The diagonal of R, where RᵀR = A·Aᵀ + diag(`shifts`), or `None` if a pivot is not positive.
///
/// A has a row for each shift and `cols` columns; `fill(row, cols, target)` writes the bits
/// of some of its entries. Each entry of the Gram matrix and of R is a sum, in some order,
/// of rounded or fused products, and R's is then divided by a rounded square root.
///
/// `is_short` promises that A holds integers, and that each row's squares sum to less than [`SHORT_SQUARES`].
pub fn gram_cholesky(
    kernel: Kernel,
    exec: &Exec<'_>,
    shifts: &[f64],
    (cols, is_short): (usize, bool),
    fill: impl Fn(usize, Range<usize>, &mut [u64]) + Sync,
) -> Option<Vec<f64>> {
    let (backend, order) = (Backend::for_prime(kernel, 2), shifts.len());
    let mut gram = match is_short && shorts::has_short_products(kernel) {
        true => gram_of_shorts(backend, exec, (order, cols), fill),
        false => gram_of_floats(backend, exec, (order, cols), is_short, fill),
    };
    for (row, shift) in shifts.iter().enumerate() {
        gram[row][row] = (f64::from_bits(gram[row][row]) + shift).to_bits();
    }
    signed_cholesky(kernel, exec, &mut gram).filter(|diagonal| diagonal.iter().all(|&entry| entry > 0.0))
}

/// Replaces the upper triangle of a symmetric matrix of floats by R, where it is Rᵀ·J·R and J holds the signs of R's
/// diagonal. Returns that diagonal, or `None` if a pivot is 0 or not finite. The rounding is as in `gram_cholesky`.
pub fn signed_cholesky(kernel: Kernel, exec: &Exec<'_>, matrix: &mut Mat) -> Option<Vec<f64>> {
    factor(Backend::for_prime(kernel, 2), exec, matrix, 0..matrix.nrows())?;
    Some((0..matrix.nrows()).map(|row| f64::from_bits(matrix[row][row])).collect())
}

/// The upper triangle of A·Aᵀ, exactly. Entries fit 16 bits, and all sums 32.
fn gram_of_shorts(
    backend: Backend,
    exec: &Exec<'_>,
    (order, cols): (usize, usize),
    fill: impl Fn(usize, Range<usize>, &mut [u64]) + Sync,
) -> Mat {
    const TILE_ROWS: usize = 4;
    let (steps, mut floats, mut gram) = (cols.div_ceil(2).max(1), vec![0; cols], Mat::zeros(order, order));
    let mut pairs = vec![0; (order + TILE_ROWS) * steps];
    let panels = dispatch!(backend, |_simd| ShortPanels::new(
        backend,
        (order, cols),
        #[inline(always)]
        |row, target| {
            fill(row, 0..cols, &mut floats);
            let entries = target.iter_mut().zip(&floats);
            entries.for_each(|(short, &bits)| *short = (f64::from_bits(bits) + ROUNDER).to_bits() as i16);
            let (own, (whole, odd)) = (&mut pairs[row * steps..][..steps], target.as_chunks());
            own.iter_mut().zip(whole).for_each(|(own, &two)| *own = pair(two));
            odd.iter().for_each(|&last| own[steps - 1] = pair([last, 0]));
        }
    ));
    gram.as_mut().for_row_runs(exec, RUN, order * order * cols / 8, |first, mut run| {
        for index in (first / panels.height..panels.count()).take_while(|_| !exec.is_cancelled()) {
            let places = index * panels.height..order.min((index + 1) * panels.height);
            let rows = run.rows.min(places.end - first);
            exec.progress.into_iter().for_each(|progress| progress(rows * places.len() * cols / 2));
            dispatch!(backend, |simd| {
                for top in (0..rows).step_by(TILE_ROWS) {
                    let factors = [0, 1, 2, 3].map(|row| &pairs[(first + top + row) * steps..][..steps]);
                    for (row, sums) in (top..rows).zip(shorts::product(simd, factors, panels.panel(index))) {
                        let entries = run.row_mut(row)[places.clone()].iter_mut().zip(sums);
                        entries.for_each(|(bits, sum)| *bits = f64::from(sum).to_bits());
                    }
                }
            });
        }
    });
    gram
}

/// The same on the block multiply.
fn gram_of_floats(
    backend: Backend,
    exec: &Exec<'_>,
    (order, cols): (usize, usize),
    is_short: bool,
    fill: impl Fn(usize, Range<usize>, &mut [u64]) + Sync,
) -> Mat {
    let (mut gram, mut slice, mut transposed) = (Mat::zeros(order, order), Mat::default(), Mat::default());
    let (serial, share) = (exec.serial(), 1 + usize::from(is_short));
    let mut negated = Mat::default();
    // A slice of columns at a time, so that only the Gram matrix takes real memory.
    for start in (0..cols).step_by(exec.blocking.depth).take_while(|_| !exec.is_cancelled()) {
        let steps = start..cols.min(start + exec.blocking.depth);
        slice.reshape(order, steps.len());
        slice.as_mut().for_row_runs(exec, RUN, 32 * order * steps.len(), |first, mut run| {
            (0..run.rows).for_each(|row| fill(first + row, steps.clone(), run.row_mut(row)));
        });
        negated.reshape(order.div_ceil(share), steps.len());
        for (row, first) in (0..order).step_by(share).enumerate() {
            let weight = if is_short && first + 1 < order { SECOND } else { 0.0 };
            let pairs = slice[first].iter().zip(&slice[(first + 1).min(order - 1)]);
            for (bits, (&low, &high)) in negated[row].iter_mut().zip(pairs) {
                *bits = (0.0 - f64::from_bits(low) - weight * f64::from_bits(high)).to_bits();
            }
        }
        transposed.set_transposed(negated.as_ref());
        gram.as_mut().for_row_runs(exec, RUN, order * order * steps.len() / 2, |first, run| {
            let (a, left) =
                (slice.block(first..first + run.rows, 0..steps.len()), first / share / STRIP * STRIP);
            subtract_product(
                Numbers::Floats(backend),
                &serial,
                run,
                left,
                Left::Apart(a),
                transposed.block(0..steps.len(), left..transposed.ncols()),
            );
        });
    }
    let mut shared = vec![0; order.div_ceil(2)];
    for row in (0..order).filter(|_| is_short) {
        shared.copy_from_slice(&gram[row][..order.div_ceil(2)]);
        separate(&shared[row / 2..], &mut gram[row][row / 2 * 2..]);
    }
    gram
}

/// Writes x and y for each x + `SECOND`·y.
fn separate(shared: &[u64], target: &mut [u64]) {
    for (target, &bits) in target.chunks_mut(2).zip(shared) {
        let high = f64::from_bits(bits) / SECOND + ROUNDER - ROUNDER;
        let pair = [f64::from_bits(bits) - high * SECOND, high];
        target.iter_mut().zip(pair).for_each(|(bits, value)| *bits = value.to_bits());
    }
}

/// Finishes `rows` of R, and mirrors those of J·R below the diagonal for later rows to use.
fn factor(backend: Backend, exec: &Exec<'_>, gram: &mut Mat, rows: Range<usize>) -> Option<()> {
    let order = gram.nrows();
    if rows.len() <= STRIP {
        let (mut top, mut bottom) = gram.as_mut().split_rows(rows.end);
        dispatch!(backend, |_simd| factor_strip(top.rows_mut(rows.clone()), rows.start))?;
        for later in rows.end..order {
            for (entry, row) in bottom.row_mut(later - rows.end)[rows.clone()].iter_mut().zip(rows.clone()) {
                let finished = top.as_ref().row(row);
                *entry = finished[later] ^ finished[row] & (-0f64).to_bits();
            }
        }
        return (!exec.is_cancelled()).then_some(());
    }
    let middle = rows.start + (rows.len() / 2).next_multiple_of(STRIP);
    factor(backend, exec, gram, rows.start..middle)?;
    let (top, mut bottom) = gram.as_mut().split_rows(middle);
    let (height, serial) = (rows.end - middle, exec.serial());
    bottom.rows_mut(0..height).for_row_runs(
        exec,
        RUN,
        height * (middle - rows.start) * (order - middle),
        |first, run| {
            let left = middle + first / STRIP * STRIP;
            let finished = top.as_ref().block(rows.start..middle, left..order);
            subtract_product(
                Numbers::Floats(backend),
                &serial,
                run,
                left,
                Left::Beside(rows.start),
                finished,
            );
        },
    );
    factor(backend, exec, gram, middle..rows.end)
}

#[inline(always)]
fn factor_strip(mut strip: MatMut<'_>, start: usize) -> Option<()> {
    for k in 0..strip.rows {
        let (mut done, mut later) = strip.rows_mut(0..strip.rows).split_rows(k + 1);
        let row = &mut done.row_mut(k)[start + k..];
        let pivot = f64::from_bits(row[0]);
        if pivot == 0.0 || !pivot.is_finite() {
            return None;
        }
        let root = pivot.abs().sqrt();
        row[0] = root.copysign(pivot).to_bits();
        for bits in &mut row[1..] {
            *bits = (f64::from_bits(*bits) / root).to_bits();
        }
        for offset in 1..=later.rows {
            let factor = f64::from_bits(row[offset]) * pivot.signum();
            if factor != 0.0 {
                for (bits, &above) in
                    later.row_mut(offset - 1)[start + k + offset..].iter_mut().zip(&row[offset..])
                {
                    *bits = (f64::from_bits(*bits) - factor * f64::from_bits(above)).to_bits();
                }
            }
        }
    }
    Some(())
}
