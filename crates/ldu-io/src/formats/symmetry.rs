//! The symmetries by which Matrix Market and Harwell–Boeing files list only a triangle.

use crate::error::{ReadError, Result};
use crate::sink::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

impl Symmetry {
    /// The entry across the diagonal.
    pub fn mirrored(self, value: Value) -> Value {
        if self == Symmetry::Skew { value.negated() } else { value }
    }

    /// `source` is what declares the symmetry.
    pub fn check_shape(self, (rows, cols): (usize, usize), source: &str, at: usize) -> Result<()> {
        if self != Symmetry::General && rows != cols {
            let cause = format!("{source} declares a symmetry, but a {rows}×{cols} matrix is not square");
            return Err(ReadError::syntax(at, cause));
        }
        Ok(())
    }

    pub fn check_diagonal(self, value: &Value, at: usize) -> Result<()> {
        if self == Symmetry::Skew && !value.is_zero() {
            let cause =
                "a skew-symmetric matrix has zeros on its diagonal; correct this entry or the symmetry";
            return Err(ReadError::syntax(at, cause));
        }
        Ok(())
    }
}
