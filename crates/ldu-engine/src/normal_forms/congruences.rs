//! The lattice of the solutions of sparse congruences.

use ldu_core::{Context, Result};
use ldu_sparse::{HermiteBasis, SparseVector};

/// The Hermite basis of the v for which Σ vⱼ·`images[j]` lies in the lattice of the `relations`. Those have full rank,
/// and are as many as their columns.
///
/// The vectors (image, unit vector) and (relation, 0) span a lattice. Its rows that start with zeros are that basis.
pub fn solutions(
    images: Vec<SparseVector>,
    relations: Vec<SparseVector>,
    context: &Context<'_>,
) -> Result<Vec<SparseVector>> {
    let (count, width) = (images.len(), relations.len());
    let joined = |(image, own): (SparseVector, u32)| image.into_terms().chain([(own, 1.into())]).collect();
    let rows = images.into_iter().zip(width as u32..).map(joined).chain(relations).collect();
    let basis = context
        .timed("congruences", || HermiteBasis::new(width + count, rows, context)?.finished(context))?;
    let shifted =
        |row: SparseVector| row.into_terms().map(|(col, value)| (col - width as u32, value)).collect();
    Ok(basis.into_rows().into_iter().skip(width).map(shifted).collect())
}
