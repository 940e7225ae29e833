//! Markowitz's elimination modulo one prime.

use ldu_core::{Context, Cutoff, Result};
use ldu_field::{Field, Kernel};
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Csr, Markowitz, Residues, SparseLu};

/// The cost of a term, by which Markowitz's elimination decides where its dense core starts.
pub const SPARSE_TERM_COST: Cutoff = Cutoff::new("sparse_term_cost", SPARSE_TERM, 500.0);
/// For factors modulo a single prime, the cost of a term counts this many times, so the dense core starts
/// earlier.
pub const SINGLE_PRIME_TERM: f64 = 2.0;

pub fn start_markowitz(matrix: &Csr, field: Field, context: &Context<'_>) -> Result<Markowitz<Residues>> {
    let prime = field.prime();
    context.timed("reduction", || {
        Markowitz::new(
            matrix,
            Residues::new(Field::new(prime, Kernel::Portable)),
            &matrix.residues(prime),
            context,
        )
    })
}

/// The factors, unless their sparse part takes more than `limit` terms.
pub fn factor_modulo(
    matrix: &Csr,
    field: Field,
    limit: u64,
    context: &Context<'_>,
) -> Result<Option<SparseLu>> {
    let mut sparse = start_markowitz(matrix, field, context)?;
    let finished = context.timed("sparse elimination", || {
        sparse.advance(limit, SINGLE_PRIME_TERM * SPARSE_TERM_COST.of(context), context)
    })?;
    finished.then(|| SparseLu::new(sparse, context)).transpose()
}
