//! What lifting needs of an elimination, and the two eliminations that give it.

mod dense;
mod factorization;
mod sparse;

pub use dense::DenseImage;
pub use factorization::{Factored, Solver};
pub use sparse::SparseImage;
