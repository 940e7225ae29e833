//! Sparse elimination, modulo a prime and in exact small numbers.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.
//!
//! There are three eliminations. [`GaussJordan`] keeps the order of the columns, and yields the
//! reduced echelon form. [`Markowitz`] chooses its pivots to avoid fill, and yields triangular
//! factors and a dense core. Both can stop at a limit on their work and go on later.
//! [`OrderedLu`] takes pivots that are given, and yields the factors for them.

mod block_triangular;
mod blocks;
mod compacted;
pub mod cost;
mod csr;
mod fill;
mod gauss_jordan;
mod lists;
mod lu;
mod markowitz;
mod ordered;
mod ordering;
mod scalars;

pub use block_triangular::{BlockTriangular, components};
pub use blocks::Blocks;
pub use compacted::Compacted;
pub use csr::{Csr, NONE, places_of};
pub use fill::{FillPattern, fill_pattern};
pub use gauss_jordan::{GaussJordan, RowOrder};
pub use lists::Lists;
pub use lu::{SparseLu, Substitution};
pub use markowitz::{Markowitz, Unimodular};
pub use ordered::OrderedLu;
pub use ordering::triangular_order;
pub use scalars::{Scalars, SmallFractions, SmallIntegers, Term};
