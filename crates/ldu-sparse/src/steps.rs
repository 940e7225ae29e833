//! A record of unimodular operations on the rows, or on the columns, of a matrix.

use crate::Lists;
use crate::vector::{SparseVector, Sums};
use ldu_core::matrix::{Arithmetic, Entry, Values};
use ldu_core::{Context, Result};

/// Each step subtracts multiples of one line, its source, from some others.
#[derive(Default)]
pub struct Steps {
    sources: Vec<u32>,
    targets: Lists<u32>,
    factors: Values,
}

impl Steps {
    /// Appends a step, from each target and its factor.
    pub fn push<'a>(&mut self, source: u32, targets: impl Iterator<Item = (u32, Entry<'a>)>) {
        self.sources.push(source);
        self.targets.push(targets.map(|(target, factor)| {
            self.factors.push(factor);
            target
        }));
    }

    /// Appends the steps of a submatrix, whose k-th line is `lines[k]` here.
    pub fn append(&mut self, later: Steps, lines: &[u32]) {
        let mut factors = later.factors.into_entries();
        for (&source, targets) in later.sources.iter().zip(later.targets.iter()) {
            let targets = targets.iter().map(|&target| lines[target as usize]);
            self.push(lines[source as usize], targets.zip(factors.by_ref()));
        }
    }

    /// Roughly the bytes held, in lists that double.
    pub fn bytes(&self) -> f64 {
        24.0 * (self.sources.len() + self.factors.len()) as f64 + self.factors.long_bytes() as f64
    }

    /// Each step's source, and its targets with their factors.
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, impl Iterator<Item = (usize, Entry<'_>)>)> + ExactSizeIterator
    {
        self.sources.iter().enumerate().map(|(step, &source)| {
            let targets = self.targets[step].iter().map(|&target| target as usize);
            (source as usize, targets.zip(self.targets.span(step).map(|index| self.factors.get(index))))
        })
    }

    /// Takes `count` combinations of the lines as they are after the steps, and expresses them by the lines as they
    /// were before. `weights[line]` holds that line's weight in each combination. Each new one is taken in the
    /// context's ring, and passes through `reduced`.
    ///
    /// A step makes line t into t − q·s. So a weight w on the new line t adds −q·w to the weight of s.
    pub fn replay(
        &self,
        weights: &mut [SparseVector],
        count: usize,
        mut reduced: impl FnMut(SparseVector) -> Result<SparseVector>,
        context: &Context<'_>,
    ) -> Result<()> {
        let budget = context.budget();
        let mut bytes = Sums::BYTES * count as f64 + weights.iter().map(SparseVector::bytes).sum::<f64>();
        budget.require(bytes)?;
        let (mut sums, modulus) = (Sums::new(count), context.ring.modulus());
        for (done, (source, targets)) in self.iter().rev().enumerate() {
            for (target, factor) in targets {
                sums.add(&factor.negated(), &weights[target]);
            }
            if sums.touched().is_empty() {
                continue;
            }
            let own = &mut weights[source];
            sums.add(&1.into(), own);
            bytes -= own.bytes();
            *own = reduced(sums.take_modulo(modulus.as_ref()))?;
            bytes += own.bytes();
            budget.require(bytes)?;
            context.check()?;
            context.report("substitution", done, self.sources.len());
        }
        Ok(())
    }
}
