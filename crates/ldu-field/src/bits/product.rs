//! Products by the method of the Four Russians (Arlazarov, Dinic, Kronrod and Faradžev, 1970).
//!
//! A table holds all sums of a few rows, so that one addition stands for that many bits of the left factor. Many tables
//! are used together, as by Albrecht, Bard and Hart (2010).

use super::matrix::{BitMatrix, Line, STRIPE};
use crate::{Exec, Kernel, vectorized};
use rayon::prelude::*;

/// From this many target rows on, four tables of 256 sums are used together, and otherwise 16 of 16. To measure it
/// again: `ldu-bench rank bits:4000:4000 modulus=2`.
const LARGE_TABLES_FROM: usize = 1000;

/// A stripe of a left factor, as eight columns of words. A pass over the targets reads only one of them.
pub(super) struct Weights(Vec<u64>);

impl Weights {
    pub fn new(stripe: &[Line], cols: usize) -> Self {
        let mut words = Vec::with_capacity(stripe.len() * cols.div_ceil(64));
        (0..cols.div_ceil(64)).for_each(|word| words.extend(stripe.iter().map(|line| line.0[word])));
        Weights(words)
    }
}

/// One thread's memory.
#[derive(Default)]
pub(super) struct Scratch {
    /// The rows that are summed, on one stripe.
    pub sources: Vec<Line>,
    tables: Vec<Line>,
}

impl BitMatrix {
    /// A product of residues takes as long as this many of bits. Progress is counted in the former.
    pub const PER_PRODUCT: f64 = 256.0;

    /// The product. The columns of this matrix must be as many as the rows of `right`.
    pub fn times(&self, right: &BitMatrix, kernel: Kernel, exec: &Exec<'_>) -> BitMatrix {
        let ((rows, inner), cols) = (self.shape(), right.shape().1);
        assert_eq!(inner, right.shape().0);
        let (mut product, scratch) = (BitMatrix::zeros(rows, cols), &mut Scratch::default());
        for (left, first) in
            self.stripes.iter().zip((0..).step_by(STRIPE)).take_while(|_| !exec.is_cancelled())
        {
            let steps = first..inner.min(first + STRIPE);
            let (weights, stripes) =
                (Weights::new(left, steps.len()), product.stripes.iter_mut().zip(&right.stripes));
            for_each_stripe(
                stripes.collect(),
                rows * steps.len(),
                exec,
                scratch,
                |(target, right), scratch| {
                    scratch.sources.clear();
                    scratch.sources.extend(&right[steps.clone()]);
                    scratch.add_sums(kernel, target, &weights);
                },
            );
        }
        product
    }
}

/// Runs `work` on stripes whose left factor has this many `entries`, in parallel if that is worth it.
pub(super) fn for_each_stripe<T: Send>(
    stripes: Vec<T>,
    entries: usize,
    exec: &Exec<'_>,
    scratch: &mut Scratch,
    work: impl Fn(T, &mut Scratch) + Sync,
) {
    let products = entries.saturating_mul(STRIPE / BitMatrix::PER_PRODUCT as usize);
    let run = |scratch: &mut Scratch, stripe| {
        work(stripe, scratch);
        exec.progress.into_iter().for_each(|progress| progress(products));
    };
    if exec.shares(products.saturating_mul(stripes.len())) {
        stripes.into_par_iter().for_each_init(Scratch::default, run);
    } else {
        stripes.into_iter().for_each(|stripe| run(scratch, stripe));
    }
}

impl Scratch {
    /// Adds to each target the sources that its `weights` pick.
    pub fn add_sums(&mut self, kernel: Kernel, targets: &mut [Line], weights: &Weights) {
        let is_small = targets.len() < LARGE_TABLES_FROM;
        // With AVX-512 the compiler gathers from the 16 small tables, which takes twice as long.
        let has_gathers = matches!(kernel, Kernel::Avx512 | Kernel::Avx512Ifma | Kernel::Avx512IfmaPlain);
        vectorized(
            if is_small && has_gathers { Kernel::Avx2 } else { kernel },
            #[inline(always)]
            || match is_small {
                true => self.add_by_tables::<16, 16>(targets, weights),
                false => self.add_by_tables::<256, 4>(targets, weights),
            },
        );
    }

    #[inline(always)]
    fn add_by_tables<const SIZE: usize, const TABLES: usize>(
        &mut self,
        targets: &mut [Line],
        weights: &Weights,
    ) {
        let bits = SIZE.ilog2() as usize;
        for (sources, first) in self.sources.chunks(TABLES * bits).zip((0..).step_by(TABLES * bits)) {
            if sources.iter().all(Line::is_zero) {
                continue;
            }
            let count = sources.len().div_ceil(bits);
            self.tables.resize(self.tables.len().max(count * SIZE), Line::default());
            let tables = &mut self.tables.as_chunks_mut::<SIZE>().0[..count];
            for (table, sources) in tables.iter_mut().zip(sources.chunks(bits)) {
                table[0] = Line::default();
                for (bit, source) in sources.iter().enumerate() {
                    let (known, new) = table.split_at_mut(1 << bit);
                    for (new, known) in new.iter_mut().zip(known) {
                        *new = known.plus(source);
                    }
                }
            }
            let words = &weights.0[first / 64 * targets.len()..];
            // A full set has a loop of known length, which is unrolled.
            match <&[_; TABLES]>::try_from(&*tables) {
                Ok(tables) => look_up(tables, targets, words, first % 64),
                Err(_) => look_up(tables, targets, words, first % 64),
            }
        }
    }
}

/// The indices into the tables start at bit `first` of the words.
#[inline(always)]
fn look_up<const SIZE: usize>(tables: &[[Line; SIZE]], targets: &mut [Line], words: &[u64], first: usize) {
    for (target, word) in targets.iter_mut().zip(words) {
        let (indices, mut sum) = (word >> first, *target);
        if indices != 0 {
            for (place, table) in tables.iter().enumerate() {
                sum = sum.plus(&table[(indices >> (place * SIZE.ilog2() as usize)) as usize % SIZE]);
            }
            *target = sum;
        }
    }
}
