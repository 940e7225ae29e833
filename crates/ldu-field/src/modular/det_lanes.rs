//! The determinant of a small matrix modulo several primes at once, one in each lane.

use crate::Field;
use crate::modular::prime_lanes::word_reducer;
use crate::simd::{Lanes, MAX_LANES, Simd, dispatch, to_lanes};

/// The largest order that every kernel can sum unreduced.
pub const MAX_LANES_ORDER: usize = 254;

/// Appends to `dets` the determinant modulo each of `fields`, as plain residues.
///
/// The fields share a kernel and are no more than its lanes. `words` holds the matrix row
/// by row, with magnitudes below 2^`bits` ≤ 2⁶². Returns false, having appended nothing,
/// if no row offers a pivot to all the primes while some row does to one.
pub fn det_in_lanes(fields: &[Field], words: &[i64], order: usize, bits: u32, dets: &mut Vec<u64>) -> bool {
    assert!(order <= MAX_LANES_ORDER && words.len() == order * order && bits <= 62);
    assert!((1..=fields[0].backend.limits().lanes).contains(&fields.len()));
    let Some((numerators, denominators)) =
        dispatch!(fields[0].backend, |simd| eliminate(simd, fields, words, order, bits))
    else {
        return false;
    };
    let quotients = fields.iter().zip(numerators.into_iter().zip(denominators));
    dets.extend(
        quotients.map(|(field, (above, below))| field.to_plain(field.mul(above, field.inverse(below)))),
    );
    true
}

/// Crout's order without divisions. With c the product of the pivots so far, and w[t] that
/// of the pivots after the t-th, c times the Schur complement is c·A − Σ w[t]·l[t]·u[t].
/// Returns the determinant as a quotient.
#[inline(always)]
fn eliminate<S: Simd>(
    simd: S,
    fields: &[Field],
    words: &[i64],
    n: usize,
    bits: u32,
) -> Option<(Lanes, Lanes)> {
    let (reducer, one) = word_reducer(simd, fields, bits);
    let modulus = reducer.modulus;

    // An odd stride spreads a column over all cache sets.
    let stride = n | 1;
    let mut buffer = vec![simd.splat(0); (n + 2) * stride];
    let (a, rest) = buffer.split_at_mut(n * stride);
    let (w, weighted) = rest.split_at_mut(stride);
    for (index, row) in words.chunks_exact(n.max(1)).enumerate() {
        for (target, &word) in a[index * stride..].iter_mut().zip(row) {
            *target = reducer.reduce(simd, simd.splat(word as u64));
        }
    }

    let (mut c, mut denominator) = (one, one);
    for k in 0..n {
        weighted[k] = c;
        for t in 0..k {
            weighted[t] = simd.mul_mod(a[t * stride + k], w[t], &modulus);
        }
        update(simd, &modulus, &mut a[k * stride..], (n - k, stride), 1, &weighted[..=k]);

        let (mut pivot_row, mut any) = (k, simd.splat(0));
        while pivot_row < n && to_lanes(simd, a[pivot_row * stride + k])[..S::LANES].contains(&0) {
            any = simd.or(any, a[pivot_row * stride + k]);
            pivot_row += 1;
        }
        if pivot_row == n {
            return if simd.is_zero(any) { Some(([0; MAX_LANES], to_lanes(simd, one))) } else { None };
        }
        if pivot_row != k {
            let (top, bottom) = a.split_at_mut(pivot_row * stride);
            top[k * stride..][..n].swap_with_slice(&mut bottom[..n]);
            denominator = simd.neg_mod(denominator, &modulus);
        }

        let pivot = a[k * stride + k];
        for t in 0..k {
            weighted[t] = simd.mul_mod(a[k * stride + t], w[t], &modulus);
            w[t] = simd.mul_mod(w[t], pivot, &modulus);
        }
        update(simd, &modulus, &mut a[k + 1..], (n - k - 1, 1), stride, &weighted[..=k]);
        // The minus sign of the sum is kept in w.
        w[k] = simd.neg_mod(one, &modulus);
        denominator = simd.mul_mod(denominator, c, &modulus);
        c = simd.mul_mod(c, pivot, &modulus);
    }
    Some((to_lanes(simd, c), to_lanes(simd, denominator)))
}

/// For `count` lines that start `gap` apart and whose entries are `step` apart: replaces
/// the entry that meets the last weight by the line's inner product with `weights`.
#[inline(always)]
fn update<S: Simd>(
    simd: S,
    modulus: &S::Modulus,
    a: &mut [S::Vector],
    (count, gap): (usize, usize),
    step: usize,
    weights: &[S::Vector],
) {
    const LINES: usize = 4;
    for first in (0..count).step_by(LINES) {
        // A short last group computes its last line more than once.
        let starts: [usize; LINES] = std::array::from_fn(|line| (first + line).min(count - 1) * gap);
        let mut sums = [simd.zero_sum(); LINES];
        for (t, &weight) in weights.iter().enumerate() {
            for line in 0..LINES {
                sums[line] = simd.mul_add(sums[line], a[starts[line] + t * step], weight);
            }
        }
        for line in 0..LINES {
            a[starts[line] + (weights.len() - 1) * step] = simd.reduce(sums[line], modulus);
        }
    }
}
