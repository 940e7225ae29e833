//! The echelon form of a sparse matrix, without its zeros.

use ldu_core::matrix::{Entry, Values};
use ldu_core::{Context, Quotients, Result};
use ldu_sparse::Lists;

/// Columns as combinations of the earliest independent ones. For `Goal::Rank`, only the number of
/// pivots means anything.
#[derive(Default)]
pub struct SparseEchelon {
    /// Ascending.
    pub pivot_cols: Vec<u32>,
    /// The columns that are expressed, ascending.
    pub free_cols: Vec<u32>,
    /// For each of them, the places in `pivot_cols` that it uses, ascending.
    pub places: Lists<u32>,
    /// The coefficient of each of those, over the free column's denominator.
    pub numerators: Values,
    /// The least positive denominator of each free column.
    pub denominators: Values,
}

impl SparseEchelon {
    pub fn new(pivot_cols: Vec<u32>) -> Self {
        SparseEchelon { pivot_cols, ..SparseEchelon::default() }
    }

    /// Appends a column from its nonzero coefficients, at ascending places.
    pub fn push(
        &mut self,
        col: u32,
        places: impl IntoIterator<Item = u32>,
        mut coefficients: Quotients,
        context: &Context<'_>,
    ) -> Result<()> {
        coefficients.cancel_common_factor(&Context { threads: 1, ..*context })?;
        self.free_cols.push(col);
        self.places.push(places);
        coefficients.numerators.into_entries().for_each(|value| self.numerators.push(value));
        self.denominators.push(coefficients.denominator.into());
        Ok(())
    }

    /// Appends columns that each have a coefficient for every one of `places`, which come in any order.
    pub fn push_dense(
        &mut self,
        cols: &[u32],
        places: &[u32],
        coefficients: Quotients,
        context: &Context<'_>,
    ) -> Result<()> {
        let mut numerators = coefficients.numerators.into_entries();
        for &col in cols {
            let all = places.iter().copied().zip(numerators.by_ref().take(places.len()));
            let mut terms: Vec<(u32, Entry<'_>)> = all.filter(|term| !term.1.is_zero()).collect();
            terms.sort_unstable_by_key(|term| term.0);
            let (places, values): (Vec<u32>, Vec<Entry<'_>>) = terms.into_iter().unzip();
            let denominator = coefficients.denominator.clone();
            self.push(
                col,
                places,
                Quotients { numerators: values.into_iter().collect(), denominator },
                context,
            )?;
        }
        Ok(())
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        (self.numerators.bytes() + self.denominators.bytes()) as f64 + 4.0 * self.places.items().len() as f64
    }
}
