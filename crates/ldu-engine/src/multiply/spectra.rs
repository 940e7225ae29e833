//! The product of matrices with very long entries. Each entry is transformed once, and each sum once back.

use super::terms;
use ldu_core::matrix::DenseMatrix;
use ldu_core::products::Multiplier;
use ldu_core::{Context, Result, integer_bytes};
use ldu_field::Transform;
use rug::Integer;

/// Without room for the spectra of `b`, it goes term by term.
pub fn multiply(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    let (inner, bits) = (a.cols(), super::product_bits(a.values(), b.values(), a.cols()));
    let spectra = b.values().len() + context.threads * (inner + 4);
    let bytes = spectra as f64 * (Multiplier::prepared_bytes(bits as f64) + integer_bytes(bits) + 1024.0)
        + a.rows() as f64 * b.cols() as f64 * integer_bytes(bits + 256);
    if context.require(bytes).is_err() {
        return terms::dense_multiply(a, b, context);
    }
    let together = inner.clamp(1, Transform::MAX_TERMS);
    let multiplier = Multiplier::new([a, b].map(|factor| factor.values().max_bits()), together, context);
    let right = context.map(b.values().iter().collect(), |entry| Ok(multiplier.prepare(entry.into())))?;
    let rows = context.map((0..a.rows()).collect(), |row| {
        let left = Vec::from_iter((0..inner).map(|k| multiplier.prepare(a.get(row, k).into())));
        let entry = |col: usize| {
            let terms = left.iter().zip(right[col..].iter().step_by(b.cols())).map(<[_; 2]>::from);
            context
                .check()
                .map(|()| Vec::from_iter(terms).chunks(together).map(|terms| multiplier.sum(terms)).sum())
        };
        context.report("product", row, a.rows());
        (0..b.cols()).map(entry).collect::<Result<Vec<Integer>>>()
    })?;
    Ok(DenseMatrix::new(a.rows(), b.cols(), rows.into_iter().flatten().collect()))
}
