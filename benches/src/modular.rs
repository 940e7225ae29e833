//! Operands for the arithmetic modulo one prime.

use ldu::Matrix;
use ldu_core::matrix::{DenseMatrix, residue};
use ldu_field::{Field, Kernel, Mat};

/// The fields of the first primes that the multimodular method takes on `kernel`.
pub fn fields(kernel: Kernel) -> impl Iterator<Item = Field> {
    ldu_crt::primes(&[], ldu_field::limits(kernel).prime_bits).map(move |prime| Field::new(prime, kernel))
}

/// The first of them.
pub fn widest_field(kernel: Kernel) -> Field {
    fields(kernel).next().expect("there are primes below each kernel's limit")
}

/// The matrix in the storage of `ldu-core`.
pub fn dense(matrix: &Matrix) -> DenseMatrix {
    DenseMatrix::new(matrix.nrows(), matrix.ncols(), crate::matrices::entries(matrix).collect())
}

/// The matrix's entries modulo the field's prime, in Montgomery form.
pub fn reduced(matrix: &DenseMatrix, field: &Field) -> Mat {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| {
        field.to_montgomery(residue(&matrix.get(i, j), field.prime()))
    })
}

/// Makes `target` a copy of `source`, in the memory that it has.
pub fn copy(source: &Mat, target: &mut Mat) {
    target.reshape(source.nrows(), source.ncols());
    (0..source.nrows()).for_each(|row| target[row].copy_from_slice(&source[row]));
}

/// For each field, `count` random residues.
pub fn columns(fields: &[Field], count: usize) -> Vec<Vec<u64>> {
    let mut rng = fastrand::Rng::with_seed(1);
    fields.iter().map(|field| (0..count).map(|_| rng.u64(..field.prime())).collect()).collect()
}
