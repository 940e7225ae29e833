//! Sparse elimination, modulo a prime and in exact numbers.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.
//!
//! [`GaussJordan`] keeps the order of the columns, and yields the reduced echelon form over a field.
//! [`HermiteBasis`] does the same over the integers. [`Markowitz`] chooses its pivots to avoid fill, and yields
//! triangular factors or [`Unimodular`] steps, and a core. Each can stop at a limit on its work and go on later.
//! [`OrderedLu`] takes pivots that are given, and [`NarrowPlan`] needs none.

mod block_triangular;
mod blocks;
mod compacted;
pub mod cost;
mod csr;
mod exchange;
mod fill;
mod gauss_jordan;
mod hermite;
mod lists;
mod lu;
mod markowitz;
mod matched;
mod minimum_degree;
mod narrow;
mod ordered;
mod ordering;
mod pattern_pivots;
mod scalars;
mod steps;
mod unimodular;
mod vector;

pub use block_triangular::{BlockTriangular, components};
pub use blocks::Blocks;
pub use compacted::Compacted;
pub use csr::{Csr, NONE, places_of};
pub use exchange::{Division, Rationals, pivots_by_exchange};
pub use fill::{FillPattern, fill_pattern};
pub use gauss_jordan::{GaussJordan, RowOrder};
pub use hermite::HermiteBasis;
pub use lists::Lists;
pub use lu::{SparseLu, Substitution};
pub use markowitz::{Exact, Markowitz, Residues};
pub use matched::are_matched_pivots;
pub use minimum_degree::minimum_degree_order;
pub use narrow::{Minor, NarrowPlan};
pub use ordered::OrderedLu;
pub use ordering::triangular_order;
pub use pattern_pivots::PatternPivots;
pub use scalars::{Scalars, SmallFractions, Term};
pub use steps::Steps;
pub use unimodular::Unimodular;
pub use vector::{SparseVector, Sums};
