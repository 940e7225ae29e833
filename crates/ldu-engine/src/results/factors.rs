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

/// A bound on the minors of up to this `order`, from the nonzero entries row by row. A minor has at
/// most the bits of the longest entry of each of its rows, and a few more.
pub fn minor_bits<'a>(nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>, order: usize) -> f64 {
    let (mut sum, mut longest, mut current) = (0, 0, (0, 0));
    for (row, _, entry) in nonzeros {
        let before = if row == current.0 { current.1 } else { 0 };
        current = (row, entry.bits().max(before));
        (sum, longest) = (sum + current.1 - before, current.1.max(longest));
    }
    let order = order.max(1);
    (sum as f64).min(order as f64 * longest as f64) + order as f64 * (order as f64).log2() / 2.0
}

/// About the bits that each pivot adds to the minors: those of the longest entry of each row, or of each column if
/// they sum to less. So one long line counts once.
pub fn pivot_bits<'a>((rows, cols): (usize, usize), entry: impl Fn(usize, usize) -> Entry<'a>) -> Vec<u64> {
    let longest = |len: usize, bits: &dyn Fn(usize) -> u64| (0..len).map(bits).fold(0, u64::max) + 1;
    let by_rows = Vec::from_iter((0..rows.min(cols)).map(|row| longest(cols, &|col| entry(row, col).bits())));
    let by_cols = Vec::from_iter((0..rows.min(cols)).map(|col| longest(rows, &|row| entry(row, col).bits())));
    std::cmp::min_by_key(by_rows, by_cols, |bits| bits.iter().sum::<u64>())
}
