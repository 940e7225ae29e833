//! Matrices of residues.

use ldu_core::matrix::{DenseMatrix, SparseMatrix, Storage, bit_length, least_residue};
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// What `count` residues take.
pub fn residue_bytes(count: usize, modulus: &Integer) -> f64 {
    count as f64 * integer_bytes(bit_length(modulus)) + scratch_bytes(2 * bit_length(modulus))
}

/// The matrix of the residues in `0..modulus`.
pub fn reduced(matrix: &Storage, modulus: &Integer, context: &Context<'_>) -> Result<Storage> {
    match matrix {
        Storage::Dense(dense) => dense_reduced(dense, modulus, context).map(Storage::Dense),
        Storage::Packed(_) => context.require(matrix.bytes()).map(|()| matrix.clone()),
        Storage::Sparse(sparse) => {
            let count = sparse.values().len();
            context.require(residue_bytes(count, modulus) + 64.0 * count as f64)?;
            let entries =
                sparse.nonzeros().map(|(row, col, value)| (row, col, least_residue(value, modulus)));
            Ok(Storage::Sparse(SparseMatrix::from_entries(sparse.nrows(), sparse.ncols(), entries)))
        }
    }
}

/// The same, unless the entries are no longer than residues and can serve as they are.
pub fn shortened(matrix: &Storage, modulus: &Integer, context: &Context<'_>) -> Result<Option<Storage>> {
    (matrix.max_bits() > bit_length(modulus)).then(|| reduced(matrix, modulus, context)).transpose()
}

/// `reduced` for a dense matrix.
pub fn dense_reduced(matrix: &DenseMatrix, modulus: &Integer, context: &Context<'_>) -> Result<DenseMatrix> {
    let values = matrix.values();
    context.require(8.0 * values.len() as f64 + residue_bytes(values.count_nonzeros(), modulus))?;
    let values = values.iter().map(|value| context.check().map(|()| least_residue(value, modulus)));
    Ok(DenseMatrix::new(matrix.nrows(), matrix.ncols(), values.collect::<Result<_>>()?))
}
