//! Power series modulo an odd prime, from the constant term up and in Montgomery form.

use crate::simd::{Simd, dispatch, to_lanes};
use crate::{Exec, Field};

impl Field {
    /// The first `len` terms of a·b.
    pub fn series_product(&self, a: &[u64], b: &[u64], len: usize) -> Vec<u64> {
        let reversed = Vec::from_iter(b.iter().rev().copied());
        let term = |degree: usize| {
            let skipped = (degree + 1).saturating_sub(b.len());
            self.inner_product(
                a.get(skipped..).unwrap_or_default(),
                &reversed[b.len() + skipped - 1 - degree..],
            )
        };
        (0..len).map(term).collect()
    }

    /// The first `len` terms of a/b, where b starts with 1.
    pub fn series_quotient(&self, a: &[u64], b: &[u64], len: usize) -> Vec<u64> {
        let mut reversed = vec![0; len];
        for (degree, place) in (0..len).rev().enumerate() {
            let known = self.inner_product(&b[1..], &reversed[place + 1..]);
            reversed[place] = self.sub(a.get(degree).copied().unwrap_or(0), known);
        }
        reversed.reverse();
        reversed
    }

    /// The least L, and a polynomial C of degree at most L that starts with 1, for which the terms of C times the
    /// sequence vanish from degree L on (Berlekamp, 1968; Massey, 1969). C ends in a nonzero term.
    pub fn shortest_recurrence(&self, sequence: &[u64], exec: &Exec<'_>) -> (Vec<u64>, usize) {
        let reversed = Vec::from_iter(sequence.iter().rev().copied());
        let (mut current, mut len) = (vec![self.one()], 0);
        // The polynomial before L last grew, the inverse of its error, and the steps since.
        let (mut earlier, mut inverse, mut gap) = (vec![self.one()], self.one(), 0);
        for step in (0..sequence.len()).take_while(|_| !exec.is_cancelled()) {
            let error = self.inner_product(&current, &reversed[sequence.len() - 1 - step..]);
            gap += 1;
            if error == 0 {
                continue;
            }
            let before = (2 * len <= step).then(|| current.clone());
            current.resize(current.len().max(gap + earlier.len()), 0);
            self.subtract_multiple(&mut current[gap..][..earlier.len()], self.mul(error, inverse), &earlier);
            if let Some(before) = before {
                (earlier, inverse, gap, len) = (before, self.inverse(error), 0, step + 1 - len);
            }
        }
        while current.pop_if(|term| *term == 0).is_some() {}
        (current, len)
    }

    /// Σ aᵢ·bᵢ, as far as both reach.
    fn inner_product(&self, a: &[u64], b: &[u64]) -> u64 {
        let len = a.len().min(b.len());
        dispatch!(self.backend, |simd| inner_product(simd, self, &a[..len], &b[..len]))
    }
}

#[inline(always)]
fn inner_product<S: Simd>(simd: S, field: &Field, a: &[u64], b: &[u64]) -> u64 {
    let (modulus, run, mut total) = (simd.modulus(field), S::LANES * S::LIMITS.max_depth, simd.splat(0));
    for (a, b) in a.chunks(run).zip(b.chunks(run)) {
        let (mut a, mut b, mut sum) = (a.chunks_exact(S::LANES), b.chunks_exact(S::LANES), simd.zero_sum());
        for (a, b) in (&mut a).zip(&mut b) {
            sum = simd.mul_add(sum, simd.load(a), simd.load(b));
        }
        sum = simd.mul_add(sum, simd.load_partial(a.remainder()), simd.load_partial(b.remainder()));
        total = simd.add_mod(total, simd.reduce(sum, &modulus), &modulus);
    }
    to_lanes(simd, total)[..S::LANES].iter().fold(0, |all, &lane| field.add(all, lane))
}
