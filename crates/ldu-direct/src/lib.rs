//! The recursive LDU factorization of G. Malaschonok ("LDU factorization", 2020), over any
//! commutative domain with exact division, and Bareiss's elimination in the same pivot order.
//!
//! An m×n matrix of rank r is written A = L·D·U. L is lower and U upper triangular, with minors
//! of A as entries. D has r nonzero entries, 1/(dₖ₋₁·dₖ) at the k-th pivot, where dₖ is the minor
//! on the first k pivots. No fraction is ever formed: D is given by its [`Pivot`]s.
//!
//! ```
//! use ldu_direct::{Control, Dense, Integers, factor};
//! use rug::Integer;
//!
//! let rows = [[0, 2], [3, 1]];
//! let a = Dense::from_fn(2, 2, |i, j| Integer::from(rows[i][j]));
//! let factors = factor(&Integers, a, &Control::new())?;
//! let pivots: Vec<_> = factors.pivots.iter().map(|p| (p.row, p.col)).collect();
//! assert_eq!(pivots, [(1, 0), (0, 1)]);
//! assert_eq!(factors.pivots[1].minor, 6);
//! # Ok::<(), ldu_direct::Cancelled>(())
//! ```
//!
//! [`Integers`] and [`PrimeField`] are provided; [`Domain`] shows how to add another.

mod bareiss;
mod control;
mod dense;
mod domain;
mod factors;
mod integers;
mod prime_field;
mod recursion;
mod side;
mod vector;

pub use bareiss::bareiss;
pub use control::{Cancelled, Control};
pub use dense::Dense;
pub use domain::Domain;
pub use factors::{Factors, InverseFactors, Pivot, factor, factor_with_inverses};
pub use integers::Integers;
pub use prime_field::PrimeField;
