//! A sparse elimination of known pattern, modulo several primes at once: one in each lane.

use crate::modular::prime_lanes::{from_lanes, times_power, word_reducer};
use crate::modular::reduce::WordReducer;
use crate::simd::{Lanes, MAX_LANES, Simd, dispatch, to_lanes};
use crate::{Exec, Field, Mat};
use std::ops::{Index, Range};

/// The columns of each row of a sparse matrix.
#[derive(Clone, Copy, Debug)]
pub struct RowPattern<'a> {
    /// Where each row starts in `cols`, and where the last one ends.
    pub starts: &'a [usize],
    /// The rows, end to end.
    pub cols: &'a [u32],
}

impl RowPattern<'_> {
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(super) fn span(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }
}

impl Index<usize> for RowPattern<'_> {
    type Output = [u32];

    #[inline(always)]
    fn index(&self, row: usize) -> &[u32] {
        &self.cols[self.span(row)]
    }
}

/// Where a square matrix and its factors may be nonzero. The pivots are the leading diagonal
/// entries. The rows and columns after them are the *core*, which is taken to be dense.
#[derive(Clone, Copy, Debug)]
pub struct LanePattern<'a> {
    /// The columns of each row of the matrix.
    pub entries: RowPattern<'a>,
    /// For each row, the pivots that are subtracted from it, ascending.
    pub lower: RowPattern<'a>,
    /// For each pivot, the later columns of its row of U.
    pub upper: RowPattern<'a>,
}

/// The values that go with `LanePattern::entries`.
#[derive(Clone, Copy)]
pub enum LaneValues<'a> {
    /// Words with magnitudes below 2 to the given power, which is at most 62.
    Words(&'a [i64], u32),
    /// Gives the entry at an index, in the Montgomery form of a field.
    Reduced(&'a dyn Fn(usize, &Field) -> u64),
}

impl LaneValues<'_> {
    /// What `word_reducer` must be ready for.
    pub(super) fn bits(self) -> u32 {
        if let LaneValues::Words(_, bits) = self { bits } else { 0 }
    }

    /// An entry in the Montgomery form of each field.
    #[inline(always)]
    pub(super) fn get<S: Simd>(
        self,
        simd: S,
        (fields, reducer): (&[Field], &WordReducer<S>),
        index: usize,
    ) -> S::Vector {
        match self {
            LaneValues::Words(words, _) => reducer.reduce(simd, simd.splat(words[index] as u64)),
            LaneValues::Reduced(reduce) => from_lanes(simd, fields, |field| reduce(index, field)),
        }
    }
}

impl LanePattern<'_> {
    /// The order of the core.
    pub fn core_order(&self) -> usize {
        self.entries.len() - self.upper.len()
    }

    /// Roughly the bytes that `eliminate` takes besides the cores.
    pub fn scratch_bytes(&self) -> f64 {
        (8 * MAX_LANES * (self.upper.cols.len() + 5 * self.entries.len())) as f64
    }

    /// Writes the core's Schur complement for each of `fields`, which share a kernel and are no
    /// more than its lanes. Returns the plain product of the pivots for each; where that is 0,
    /// the core means nothing.
    pub fn eliminate(
        &self,
        fields: &[Field],
        exec: &Exec<'_>,
        values: LaneValues<'_>,
        cores: &mut [Mat],
    ) -> Vec<u64> {
        assert!(
            (1..=fields[0].backend.limits().lanes).contains(&fields.len()) && cores.len() == fields.len()
        );
        cores.iter_mut().for_each(|core| core.reshape(self.core_order(), self.core_order()));
        let products = dispatch!(fields[0].backend, |simd| self.run(simd, fields, exec, values, cores));
        fields.iter().zip(products).map(|(field, product)| field.to_plain(product)).collect()
    }

    /// Row by row, with an unreduced sum for each column.
    #[inline(always)]
    fn run<S: Simd>(
        &self,
        simd: S,
        fields: &[Field],
        exec: &Exec<'_>,
        values: LaneValues<'_>,
        cores: &mut [Mat],
    ) -> Lanes {
        let (reducer, one) = word_reducer(simd, fields, values.bits());
        let (modulus, order, pivots) = (&reducer.modulus, self.entries.len(), self.upper.len());
        let mut sums = vec![simd.zero_sum(); order];
        let mut upper = Vec::with_capacity(self.upper.cols.len());
        // The first `inverted` hold −1/pivot, and the others wait until one of them is needed.
        let (mut diagonal, mut inverted, mut product) = (Vec::with_capacity(pivots), 0, one);
        let mut prefixes = Vec::new();
        for row in (0..order).take_while(|_| !exec.is_cancelled()) {
            for (index, &col) in self.entries.span(row).zip(&self.entries[row]) {
                let value = values.get(simd, (fields, &reducer), index);
                sums[col as usize] = simd.mul_add(simd.zero_sum(), value, one);
            }
            if self.lower[row].last().is_some_and(|&last| last as usize >= inverted) {
                invert_all(simd, fields, (modulus, one), &mut diagonal[inverted..], &mut prefixes);
                inverted = diagonal.len();
            }
            let mut previous: &[u32] = &[];
            for steps in self.lower[row].chunks(S::LIMITS.max_depth - 1) {
                // Each sum takes one product in a step, so a long row is reduced on the way: the
                // sums that the previous steps changed, or all that are left if those are fewer.
                let changed = previous.iter().flat_map(|&step| &self.upper[step as usize]);
                if changed.clone().count() < order - steps[0] as usize {
                    for &col in changed {
                        shorten(simd, &mut sums[col as usize], (modulus, one));
                    }
                } else {
                    for sum in &mut sums[steps[0] as usize..] {
                        shorten(simd, sum, (modulus, one));
                    }
                }
                previous = steps;
                for &step in steps {
                    let step = step as usize;
                    let factor = simd.mul_mod(take(simd, &mut sums[step], modulus), diagonal[step], modulus);
                    for (&col, &value) in self.upper[step].iter().zip(&upper[self.upper.span(step)]) {
                        sums[col as usize] = simd.mul_add(sums[col as usize], factor, value);
                    }
                }
            }
            if row < pivots {
                diagonal.push(take(simd, &mut sums[row], modulus));
                product = simd.mul_mod(product, diagonal[row], modulus);
                for &col in &self.upper[row] {
                    upper.push(take(simd, &mut sums[col as usize], modulus));
                }
                continue;
            }
            for (col, sum) in sums[pivots..].iter_mut().enumerate() {
                let lanes = to_lanes(simd, take(simd, sum, modulus));
                cores.iter_mut().zip(lanes).for_each(|(core, value)| core[row - pivots][col] = value);
            }
        }
        to_lanes(simd, product)
    }
}

#[inline(always)]
fn take<S: Simd>(simd: S, sum: &mut S::Sum, modulus: &S::Modulus) -> S::Vector {
    simd.reduce(std::mem::replace(sum, simd.zero_sum()), modulus)
}

#[inline(always)]
pub(super) fn shorten<S: Simd>(simd: S, sum: &mut S::Sum, (modulus, one): (&S::Modulus, S::Vector)) {
    *sum = simd.mul_add(simd.zero_sum(), simd.reduce(*sum, modulus), one);
}

/// Replaces each value x by −1/x, from the one inverse of their product (Montgomery, 1987),
/// which is its (p − 2)-th power.
#[inline(always)]
fn invert_all<S: Simd>(
    simd: S,
    fields: &[Field],
    (modulus, one): (&S::Modulus, S::Vector),
    values: &mut [S::Vector],
    prefixes: &mut Vec<S::Vector>,
) {
    let mut product = one;
    prefixes.clear();
    for &value in values.iter() {
        prefixes.push(product);
        product = simd.mul_mod(product, value, modulus);
    }
    let exponent = from_lanes(simd, fields, |field| field.prime() - 2);
    let mut inverse = times_power(simd, (modulus, one), simd.neg_mod(one, modulus), (product, exponent));
    for (value, &prefix) in values.iter_mut().zip(prefixes.iter()).rev() {
        (*value, inverse) = (simd.mul_mod(inverse, prefix, modulus), simd.mul_mod(inverse, *value, modulus));
    }
}
