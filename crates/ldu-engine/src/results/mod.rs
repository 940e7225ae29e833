//! The forms in which methods give their answers, and what is read off them.

mod echelon;
mod envelope;
mod factors;
mod index;
mod inverse_factors;
mod scaled;
mod sizes;

pub use echelon::{Echelon, primitive_rows, primitive_rows_bytes, uses_earlier_pivots};
pub use envelope::Envelope;
pub use factors::{Factorization, ProvedFactors, Stripe, Stripes};
pub use index::{FactorIndex, Side};
pub use inverse_factors::{assemble_inverse_factors, require_inverse_factors, times_last_minor};
pub use scaled::Scaled;
pub use sizes::{minor_bits, pivot_bits};
