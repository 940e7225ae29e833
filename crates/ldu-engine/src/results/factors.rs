//! The factorization A = L·D·U, as the methods give it.

use super::index::{FactorIndex, Side};
use ldu_core::matrix::{Entry, Values};
use ldu_core::{Context, Result, Ring};
use ldu_crt::driver::Residues;
use rug::Integer;
use std::borrow::Cow;

/// Finished factors. Only the pivots' columns of L and rows of U are held.
#[derive(Clone, Debug)]
pub struct Factorization {
    /// The pivots, and where each entry stands among the `values`.
    pub index: Cow<'static, FactorIndex>,
    /// The entries.
    pub values: Values,
}

impl Factorization {
    pub(crate) fn new(index: FactorIndex, values: Values) -> Self {
        Factorization { index: Cow::Owned(index), values }
    }

    /// The number of pivots.
    pub fn rank(&self) -> usize {
        self.index.order.rank
    }

    /// dₖ, with d₀ = 1.
    pub fn minor(&self, k: usize) -> Entry<'_> {
        k.checked_sub(1).map_or(1.into(), |k| self.values.get(self.index.minor(k)))
    }

    /// With rows and columns in pivot order, the entry of pivot k's column of L or row of U.
    pub(crate) fn permuted(&self, side: Side, k: usize, place: usize) -> Entry<'_> {
        self.index.permuted(side, k, place).map_or(0.into(), |index| self.values.get(index))
    }

    /// `value` times the sign of the pivots' permutation.
    pub(crate) fn signed(&self, value: Entry<'_>, ring: Ring<'_>) -> Integer {
        if self.index.order.is_odd() { ring.negated(value) } else { value }.into()
    }

    /// The determinant of a square matrix.
    pub fn det(&self, ring: Ring<'_>) -> Integer {
        let is_regular = self.rank() == self.index.order.rows.len();
        if is_regular { self.signed(self.minor(self.rank()), ring) } else { Integer::new() }
    }
}

/// A message to whoever takes one process's share of the factors.
pub enum Stripe<'a> {
    /// The index of the first of some consecutive entries, and those. The indices ascend.
    Run(&'a FactorIndex, usize, Values),
    /// All runs so far are void.
    Restart,
}

/// Takes those messages.
pub type Stripes<'a> = &'a mut (dyn FnMut(Stripe<'_>) -> Result<()> + Send);

/// Proved factors, in the order of their [`FactorIndex`].
pub enum ProvedFactors {
    /// They have yet to be rebuilt, and each process holds those of its own primes.
    Residues(Residues),
    /// Every process holds them all.
    Integers(Values),
}

impl ProvedFactors {
    /// All the integers, on every process.
    pub fn into_values(self, context: &Context<'_>) -> Result<Values> {
        match self {
            ProvedFactors::Residues(residues) => residues.into_values(context),
            ProvedFactors::Integers(values) => Ok(values),
        }
    }

    /// As `Residues::for_each_stripe`.
    pub fn for_each_stripe(
        self,
        context: &Context<'_>,
        mut emit: impl FnMut(usize, Values) -> Result<()>,
    ) -> Result<()> {
        match self {
            ProvedFactors::Residues(residues) => residues.for_each_stripe(context, emit),
            ProvedFactors::Integers(values) => {
                let (index, size) = context.place();
                let share = values.len().div_ceil(size);
                emit(index * share, values.into_entries().skip(index * share).take(share).collect())
            }
        }
    }
}
