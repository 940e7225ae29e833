//! Products by the method of the Four Russians (Arlazarov, Dinic, Kronrod and Faradžev, 1970).
//!
//! A table holds all sums of a few rows, so that one addition stands for that many bits of the left factor. Many tables
//! are used together, as by Albrecht, Bard and Hart (2010).

use super::matrix::{BitMatrix, Line, STRIPE};
use crate::{Exec, Kernel, vectorized};
use rayon::prelude::*;

/// The tables that are used together. With 8 rows to each they take 256 KiB, and with 4 they stay in L1.
const TABLES: usize = 16;
/// From this many target rows on, a table has 8 rows. To measure it again: `ldu-bench rank dense:4000:4000:1 modulus=2`.
const LARGE_TABLES_FROM: usize = 700;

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
        let mut product = BitMatrix::zeros(rows, cols);
        let stripes = product.stripes.iter_mut().zip(&right.stripes).collect();
        for_each_stripe(
            stripes,
            rows.saturating_mul(inner),
            exec,
            &mut Scratch::default(),
            |(target, right), scratch| {
                for (weights, sources) in
                    self.stripes.iter().zip(right.chunks(STRIPE)).take_while(|_| !exec.is_cancelled())
                {
                    scratch.sources.clear();
                    scratch.sources.extend(sources);
                    scratch.add_sums(kernel, target, weights);
                }
            },
        );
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
    /// Adds to each target the sources that its line of `weights` picks.
    pub fn add_sums(&mut self, kernel: Kernel, targets: &mut [Line], weights: &[Line]) {
        vectorized(
            kernel,
            #[inline(always)]
            || match targets.len() < LARGE_TABLES_FROM {
                true => self.add_by_tables::<16>(targets, weights),
                false => self.add_by_tables::<256>(targets, weights),
            },
        );
    }

    #[inline(always)]
    fn add_by_tables<const SIZE: usize>(&mut self, targets: &mut [Line], weights: &[Line]) {
        let bits = SIZE.ilog2() as usize;
        let words = TABLES * bits / 64;
        for (sources, first) in self.sources.chunks(TABLES * bits).zip((0..).step_by(words)) {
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
            // A full set has a loop of known length, which is unrolled.
            match <&[_; TABLES]>::try_from(&*tables) {
                Ok(tables) => look_up(tables, targets, weights, first),
                Err(_) => look_up(tables, targets, weights, first),
            }
        }
    }
}

/// The indices into the tables start at word `first` of the weights.
#[inline(always)]
fn look_up<const SIZE: usize>(tables: &[[Line; SIZE]], targets: &mut [Line], weights: &[Line], first: usize) {
    let bits = SIZE.ilog2() as usize;
    for (target, weights) in targets.iter_mut().zip(weights) {
        let indices = [weights.0[first], if TABLES * bits > 64 { weights.0[first + 1] } else { 0 }];
        if indices == [0; 2] {
            continue;
        }
        let mut sum = *target;
        for (place, table) in tables.iter().enumerate() {
            sum = sum.plus(&table[(indices[place * bits / 64 % 2] >> (place * bits % 64)) as usize % SIZE]);
        }
        *target = sum;
    }
}
