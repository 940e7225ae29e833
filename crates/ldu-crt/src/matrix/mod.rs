//! Storage for integer matrices.

mod dense;
mod entry;
mod sparse;
mod values;

pub use dense::DenseMatrix;
pub use entry::{Entry, bit_length};
pub use sparse::SparseMatrix;
pub use values::Values;
