//! The symmetries by which Matrix Market and Harwell–Boeing files list only a triangle.

use crate::error::{Result, syntax};
use crate::sink::{Sink, Value};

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
            return Err(syntax(at, cause));
        }
        Ok(())
    }

    /// Pushes the entry that stands at `at`, and its mirror image. Returns whether it has one.
    #[inline]
    pub fn push(self, (row, col): (usize, usize), value: Value, at: usize, sink: &mut Sink) -> Result<bool> {
        let has_image = row != col && self != Symmetry::General;
        if has_image {
            sink.push_at(col, row, self.mirrored(value.clone()))?;
        } else {
            self.check_diagonal(&value, at)?;
        }
        sink.push_at(row, col, value).map(|()| has_image)
    }

    pub fn check_diagonal(self, value: &Value, at: usize) -> Result<()> {
        if self == Symmetry::Skew && !value.is_zero() {
            let cause =
                "a skew-symmetric matrix has zeros on its diagonal; correct this entry or the symmetry";
            return Err(syntax(at, cause));
        }
        Ok(())
    }
}
