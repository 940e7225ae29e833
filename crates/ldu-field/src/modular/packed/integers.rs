//! A packed matrix of digits, for exact products.

use super::{Panel, RowVectors, for_panels, for_vectors, map_panels, nonzero_steps, with_words};
use crate::matrix::{Mat, MatRef};
use crate::simd::{Backend, MAX_WIDTH, Simd, dispatch};
use crate::word::Word;
use crate::{Exec, Field, PrimeRadix};
use std::ops::Range;

/// A packed matrix of integers that differ by at most a field's prime, from each other and from 0.
/// The prime is below 2⁵¹.
#[derive(Debug)]
pub struct PackedIntegers {
    panels: Vec<SignedPanel>,
    cols: usize,
    /// How many words the panels have.
    words: usize,
    /// The vectors that it is multiplied by hold their entries plus this, in `0..p`. Where it is 0, vectors that
    /// are too short end in zeros.
    shift: u64,
    backend: Backend,
}

/// Kernels multiply unsigned words, so within its steps this holds each integer plus `offset`.
#[derive(Debug)]
struct SignedPanel {
    shifted: Panel,
    offset: i64,
    /// The sum of the words of each column, times the vectors' shift.
    excess: [i128; MAX_WIDTH],
}

impl SignedPanel {
    /// Each row of `columns` is a column in two's complement. All are 0 afterwards, ready for the next panel.
    fn take(field: &Field, columns: &mut Mat, shift: u64) -> Self {
        let (steps, lanes) = (nonzero_steps(columns.as_ref()), 0..columns.nrows());
        // With this bound no sum reaches 2¹²⁷.
        assert!(2 * field.prime().ilog2() + columns.ncols().max(1).ilog2() < 124);
        let (mut least, mut most, mut sums) = (0, 0, [0; MAX_WIDTH]);
        // The compiler puts these loops in the kernel's vectors.
        dispatch!(field.backend, |_simd| {
            for lane in lanes.clone() {
                for &word in &columns[lane][steps.clone()] {
                    (least, most) = (least.min(word as i64), most.max(word as i64));
                }
            }
            for lane in lanes.clone() {
                // The words are now at most p < 2⁵¹, so this many sum up in one.
                for words in columns[lane][steps.clone()].chunks_mut(1 << 11) {
                    words.iter_mut().for_each(|word| *word = word.wrapping_sub(least as u64));
                    sums[lane] += i128::from(words.iter().sum::<u64>());
                }
            }
        });
        assert!(most.abs_diff(least) <= field.prime().min(1 << 51));
        let shifted = Panel::new(field.backend, columns.as_ref(), steps.clone(), most.abs_diff(least));
        lanes.for_each(|lane| columns[lane][steps.clone()].fill(0));
        SignedPanel { shifted, offset: -least, excess: sums.map(|sum| sum * i128::from(shift)) }
    }
}

impl PackedIntegers {
    /// `column(col)` gives the entries of a column. Vectors will be given plus `shift`.
    pub fn new<C: Iterator<Item = i64>>(
        field: &Field,
        exec: &Exec<'_>,
        shape: (usize, usize),
        shift: u64,
        column: impl Fn(usize) -> C + Sync,
    ) -> Self {
        let scratch = || Mat::zeros(field.backend.width(), shape.0);
        let panels = map_panels(exec, field.backend, shape, scratch, |columns, cols| {
            for (lane, col) in cols.enumerate() {
                columns[lane].iter_mut().zip(column(col)).for_each(|(word, entry)| *word = entry as u64);
            }
            SignedPanel::take(field, columns, shift)
        });
        PackedIntegers::of_panels(field, panels, shape.1, shift)
    }

    /// A matrix for each place of the balanced digits in base p, up to the last that is not 0. `entry(row, col)`
    /// tells whether an entry is negative, and gives the limbs of its magnitude, which has at most `bits` bits.
    /// Those are within [`PrimeRadix::max_bits`]. Once the work is cancelled, the digits mean nothing.
    pub fn planes<L: AsRef<[u64]>>(
        field: &Field,
        exec: &Exec<'_>,
        ((rows, cols), bits): ((usize, usize), u64),
        shift: u64,
        entry: impl Fn(usize, usize) -> (bool, L) + Sync,
    ) -> Vec<Self> {
        let (width, places) = (field.backend.width(), PrimeRadix::places(field, bits));
        let scratch =
            || (PrimeRadix::new(field, bits), Vec::from_iter((0..places).map(|_| Mat::zeros(width, rows))));
        let pack = |(radix, planes): &mut (PrimeRadix, Vec<Mat>), cols: Range<usize>| {
            let mut entries = Vec::with_capacity(width);
            for row in (0..rows).take_while(|_| !exec.is_cancelled()) {
                entries.clear();
                entries.extend(cols.clone().map(|col| entry(row, col)));
                radix.expand(&entries, |place, digits| {
                    planes[place].column_mut(row).zip(digits).for_each(|(word, digit)| *word = digit as u64)
                });
            }
            Vec::from_iter(planes.iter_mut().map(|columns| SignedPanel::take(field, columns, shift)))
        };
        let mut planes = Vec::from_iter((0..places).map(|_| Vec::new()));
        for panels in map_panels(exec, field.backend, (places * rows, cols), scratch, pack) {
            planes.iter_mut().zip(panels).for_each(|(plane, panel)| plane.push(panel));
        }
        let plane = |panels| PackedIntegers::of_panels(field, panels, cols, shift);
        let mut planes = Vec::from_iter(planes.into_iter().map(plane));
        while planes.pop_if(|plane| plane.words == 0).is_some() {}
        planes
    }

    fn of_panels(field: &Field, panels: Vec<SignedPanel>, cols: usize, shift: u64) -> Self {
        let steps: usize = panels.iter().map(|panel| panel.shifted.steps.len()).sum();
        let words = field.backend.width() * steps;
        PackedIntegers { panels, cols, words, shift, backend: field.backend }
    }

    /// Subtracts the exact product of two polynomials from a third. The `matrices` come with their degrees, and
    /// have one shape and shift. Each of `sums` holds some rows, and so many `vectors` make a coefficient.
    pub fn subtract_products<'a>(
        exec: &Exec<'_>,
        vectors: MatRef<'_>,
        matrices: impl Iterator<Item = (usize, &'a Self)>,
        sums: &mut [Vec<i128>],
    ) {
        let (mut matrices, count) = (matrices.peekable(), vectors.rows);
        let Some(&(_, &PackedIntegers { cols: cols @ 1.., shift, backend, .. })) = matrices.peek() else {
            return;
        };
        let (factors, width) = (RowVectors::new(backend, vectors), backend.width());
        // For each vector and each k, the sum of its first k entries without their shift.
        let mut partial_sums = vec![0; count * (vectors.cols + 1)];
        for (row, sums) in partial_sums.chunks_exact_mut(vectors.cols + 1).enumerate() {
            let mut total = 0;
            for (sum, &word) in sums[1..].iter_mut().zip(vectors.row(row)) {
                total += i128::from(word as i64 - shift as i64);
                *sum = total;
            }
        }
        let mut lines = vec![0; cols.next_multiple_of(width) * count];
        for (degree, matrix) in matrices {
            for_panels(exec, (&matrix.panels, matrix.words), count, &mut lines, |panel, lines| {
                let SignedPanel { shifted, offset, excess } = panel;
                let [start, end] =
                    [shifted.steps.start, shifted.steps.end].map(|step| step.min(vectors.cols));
                // (a + offset)·(x + shift) exceeds a·x by shift·(a + offset) + offset·x.
                for (line, sums) in lines.chunks_exact_mut(width).zip(partial_sums.chunks(vectors.cols + 1)) {
                    let shared = (sums[start] - sums[end]) * i128::from(*offset);
                    line.iter_mut().zip(excess).for_each(|(value, excess)| *value = shared - excess);
                }
                with_words!(shifted, |words| dispatch!(backend, |simd| {
                    add_product(simd, &factors, (shifted, words), lines)
                }))
            });
            let targets = sums[degree..].iter_mut().flat_map(|sums| sums.chunks_exact_mut(cols));
            for (row, target) in (0..count).zip(targets) {
                for (target, lines) in target.chunks_mut(width).zip(lines.chunks_exact(count * width)) {
                    target
                        .iter_mut()
                        .zip(&lines[row * width..])
                        .for_each(|(value, product)| *value -= product);
                }
            }
        }
    }
}

#[inline(always)]
fn add_product<S: Simd, W: Word>(
    simd: S,
    factors: &RowVectors<'_>,
    (panel, words): (&Panel, &[W]),
    lines: &mut [i128],
) {
    for (steps, words) in panel.runs::<S, W>(words, factors.vectors.cols) {
        for_vectors!(S, factors.vectors.rows, |first, ROWS| {
            let sums = panel.product::<S, W, ROWS>(simd, (factors, first), (steps.clone(), words));
            for (row, sums) in sums.into_iter().enumerate() {
                let mut exact = [0; MAX_WIDTH];
                simd.store_sum(&mut exact, sums[0]);
                simd.store_sum(&mut exact[S::LANES..], sums[1]);
                lines[(first + row) * S::WIDTH..][..S::WIDTH]
                    .iter_mut()
                    .zip(exact)
                    .for_each(|(total, part)| *total += part);
            }
        });
    }
}
