//! The factorization A = L·D·U.

mod bareiss;
mod index;
mod inverse;
mod long_step;
mod lowest_terms;

pub use bareiss::Bareiss;
pub use index::{FactorIndex, Side};
pub use inverse::inverse_factors;
pub(crate) use lowest_terms::{LowestTerms, Search, may_be_short, search};

use crate::dense::FirstImage;
use crate::{rank_profile, sparse};
use ldu_core::matrix::{Storage, Values};
use ldu_core::{Context, Result};
use ldu_crt::driver::{self, Outcome, Residues, Task};
use ldu_field::Field;

/// Proved factors, in the order of their [`FactorIndex`].
pub enum Factors {
    /// They have yet to be rebuilt, and each process holds those of its own primes.
    Residues(Residues),
    /// Every process holds them all.
    Integers(Values),
}

impl Factors {
    /// All the integers, on every process.
    pub fn into_values(self, context: &Context<'_>) -> Result<Values> {
        match self {
            Factors::Residues(residues) => residues.into_values(context),
            Factors::Integers(values) => Ok(values),
        }
    }

    /// As `Residues::for_each_stripe`.
    pub fn for_each_stripe<E: From<ldu_core::Stop>>(
        self,
        context: &Context<'_>,
        mut emit: impl FnMut(usize, Values) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        match self {
            Factors::Residues(residues) => residues.for_each_stripe(context, emit),
            Factors::Integers(values) => {
                let (index, size) = context.place();
                let share = values.len().div_ceil(size);
                emit(index * share, values.into_entries().skip(index * share).take(share).collect())
            }
        }
    }
}

/// The factors of a matrix of any shape and rank.
pub fn factor(matrix: &Storage, context: &Context<'_>) -> Result<(FactorIndex, Factors)> {
    let of_triangle = |dense, context| -> Result<_> {
        let factors = Bareiss::of_triangle(dense, true, context)?.map(Bareiss::into_factors);
        Ok(factors.map(|(index, values)| (index, Factors::Integers(values))))
    };
    // The sparse method would take many primes for long entries.
    if let Storage::Dense(dense) = matrix
        && dense.values().as_words().is_none()
        && let Some(factors) = of_triangle(dense, context)?
    {
        return Ok(factors);
    }
    if let Some(factors) = sparse::factor(matrix, context)? {
        return Ok(factors);
    }
    let (dense, context) = (matrix.to_dense(context)?, &context.holding(matrix.dense_copy_bytes()));
    if let Some(factors) = of_triangle(&dense, context)? {
        return Ok(factors);
    }
    let first = FirstImage::new(&dense, context)?;
    let is_searched =
        first.rank() >= context.tuning.always_search_rank || may_be_short(&dense, &first, context)?;
    rank_profile::factor(&dense, first, is_searched, context)
}

/// Runs a task whose integers are those of `index`, to the proof that takes fewer primes. The other
/// case is a prime that refutes the task. `entry_bits` is as for `search`, or `None` for no search.
pub(crate) fn run<T: Task>(
    task: &T,
    index: &FactorIndex,
    entry_bits: Option<u64>,
    mut first: T::Workspace,
    context: &Context<'_>,
) -> Result<std::result::Result<Factors, Field>> {
    let earlier = match entry_bits
        .map(|bits| search(task, index, bits, f64::INFINITY, &mut first, context))
        .transpose()?
    {
        Some(Search::Found(terms)) => return Ok(Ok(Factors::Integers(terms.into_factors(context)?))),
        Some(Search::Refuted(field)) => return Ok(Err(field)),
        Some(Search::Open(earlier)) => earlier,
        None => None,
    };
    Ok(match driver::resume(task, task.layout(), earlier, first, context)? {
        Outcome::Done(residues) => Ok(Factors::Residues(residues)),
        Outcome::Refuted(field) => Err(field),
    })
}
