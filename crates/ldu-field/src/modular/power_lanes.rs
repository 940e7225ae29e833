//! Powers of a sparse matrix times vectors, modulo several odd primes at once: one in each lane.

use crate::modular::prime_lanes::word_reducer;
use crate::modular::sparse_lanes::{LaneValues, RowPattern, shorten};
use crate::simd::{Simd, dispatch, to_lanes};
use crate::{Exec, Field};

/// The magnitudes of a probe are below 2 to this power.
const PROBE_BITS: u32 = 21;

/// A square sparse matrix A. Its `fields` must share a kernel, and be no more than its lanes. All results are in
/// Montgomery form.
#[derive(Clone, Copy)]
pub struct LaneMatrix<'a> {
    /// The columns of each row.
    pub pattern: RowPattern<'a>,
    /// The entries.
    pub values: LaneValues<'a>,
    /// Whether it is symmetric and each probe has u = v. Then one product gives two terms.
    pub is_symmetric: bool,
}

/// A column and a row, with entries of up to 2²⁰ in magnitude.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    /// The column.
    pub u: &'a [i64],
    /// The row.
    pub v: &'a [i64],
}

/// A + Σ u·v, in vectors.
struct Operator<'a, S: Simd> {
    simd: S,
    pattern: RowPattern<'a>,
    modulus: S::Modulus,
    one: S::Vector,
    values: Vec<S::Vector>,
    changes: Vec<[Vec<S::Vector>; 2]>,
}

impl LaneMatrix<'_> {
    /// For each field the first `len` numbers v·Bⁱ·u of the last probe. B is A plus u·v for each of the others.
    pub fn sequences(
        &self,
        fields: &[Field],
        exec: &Exec<'_>,
        probes: &[Probe<'_>],
        len: usize,
    ) -> Vec<Vec<u64>> {
        dispatch!(fields[0].backend, |simd| {
            let mut operator = self.operator(simd, fields, probes);
            let [u, v] = operator.changes.pop().expect("there is a probe");
            let terms = operator.sequence(u, (!self.is_symmetric).then_some(&v), len, exec);
            by_field(simd, fields, &terms)
        })
    }

    /// For each field the traces of A, A², and so on to the power `count`.
    pub fn traces(&self, fields: &[Field], exec: &Exec<'_>, count: usize) -> Vec<Vec<u64>> {
        dispatch!(fields[0].backend, |simd| {
            let (operator, order) = (self.operator(simd, fields, &[]), self.pattern.len());
            let mut traces = vec![simd.splat(0); count];
            for line in (0..order).take_while(|_| !exec.is_cancelled()) {
                let mut unit = vec![simd.splat(0); order];
                unit[line] = operator.one;
                let terms =
                    operator.sequence(unit.clone(), (!self.is_symmetric).then_some(&unit), count + 1, exec);
                for (trace, &term) in traces.iter_mut().zip(&terms[1..]) {
                    *trace = simd.add_mod(*trace, term, &operator.modulus);
                }
            }
            by_field(simd, fields, &traces)
        })
    }

    #[inline(always)]
    fn operator<S: Simd>(&self, simd: S, fields: &[Field], probes: &[Probe<'_>]) -> Operator<'_, S> {
        let (reducer, one) = word_reducer(simd, fields, 0);
        let (order, mut changes) = (self.pattern.len(), Vec::new());
        for Probe { u, v } in probes {
            let u = reduced(simd, fields, LaneValues::Words(u, PROBE_BITS), order);
            changes.push([u, reduced(simd, fields, LaneValues::Words(v, PROBE_BITS), order)]);
        }
        let values = reduced(simd, fields, self.values, self.pattern.cols.len());
        Operator { simd, pattern: self.pattern, modulus: reducer.modulus, one, values, changes }
    }
}

#[inline(always)]
fn reduced<S: Simd>(simd: S, fields: &[Field], values: LaneValues<'_>, len: usize) -> Vec<S::Vector> {
    let ((reducer, _), mut vectors) = (word_reducer(simd, fields, values.bits()), Vec::with_capacity(len));
    for index in 0..len {
        vectors.push(values.get(simd, (fields, &reducer), index));
    }
    vectors
}

#[inline(always)]
fn by_field<S: Simd>(simd: S, fields: &[Field], vectors: &[S::Vector]) -> Vec<Vec<u64>> {
    let mut all = vec![Vec::with_capacity(vectors.len()); fields.len()];
    for &vector in vectors {
        all.iter_mut().zip(to_lanes(simd, vector)).for_each(|(own, value)| own.push(value));
    }
    all
}

impl<S: Simd> Operator<'_, S> {
    /// The first `len` numbers v·Bⁱ·u. Without v, B is symmetric and they are (Bʲ·u)·(Bᵏ·u) with j + k = i.
    #[inline(always)]
    fn sequence(
        &self,
        u: Vec<S::Vector>,
        v: Option<&Vec<S::Vector>>,
        len: usize,
        exec: &Exec<'_>,
    ) -> Vec<S::Vector> {
        let (mut next, mut power, mut terms) = (u.clone(), u, Vec::with_capacity(len + 1));
        while terms.len() < len && !exec.is_cancelled() {
            terms.push(self.dot(v.unwrap_or(&power), &power));
            self.apply(&power, &mut next);
            if v.is_none() {
                terms.push(self.dot(&next, &power));
            }
            std::mem::swap(&mut power, &mut next);
        }
        terms.resize(len, self.one);
        terms
    }

    #[inline(always)]
    fn dot(&self, a: &[S::Vector], b: &[S::Vector]) -> S::Vector {
        let (simd, depth, mut sum) = (self.simd, S::LIMITS.max_depth - 1, self.simd.zero_sum());
        for (a, b) in a.chunks(depth).zip(b.chunks(depth)) {
            shorten(simd, &mut sum, (&self.modulus, self.one));
            for (&a, &b) in a.iter().zip(b) {
                sum = simd.mul_add(sum, a, b);
            }
        }
        simd.reduce(sum, &self.modulus)
    }

    #[inline(always)]
    fn apply(&self, vector: &[S::Vector], product: &mut [S::Vector]) {
        let (simd, depth, mut weights) = (self.simd, S::LIMITS.max_depth - 1, Vec::new());
        for [u, v] in &self.changes {
            weights.push((u, self.dot(v, vector)));
        }
        let (RowPattern { starts, cols }, modulus) = (self.pattern, self.modulus);
        for (row, (target, span)) in product.iter_mut().zip(starts.windows(2)).enumerate() {
            let (terms, mut sum) =
                (cols[span[0]..span[1]].iter().zip(&self.values[span[0]..span[1]]), simd.zero_sum());
            if terms.len() + weights.len() <= depth {
                for (&col, &value) in terms {
                    sum = simd.mul_add(sum, value, vector[col as usize]);
                }
                for &(u, weight) in &weights {
                    sum = simd.mul_add(sum, u[row], weight);
                }
            } else {
                let terms = terms.map(|(&col, &value)| (value, vector[col as usize]));
                for (place, (a, b)) in
                    terms.chain(weights.iter().map(|&(u, weight)| (u[row], weight))).enumerate()
                {
                    sum = simd.mul_add(sum, a, b);
                    if place % depth == 0 {
                        shorten(simd, &mut sum, (&modulus, self.one));
                    }
                }
            }
            *target = simd.reduce(sum, &modulus);
        }
    }
}
