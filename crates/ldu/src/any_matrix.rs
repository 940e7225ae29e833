//! What lets one function take each kind of matrix.

use crate::{Fraction, Integer, Matrix, Options, RationalMatrix, Result, ScaledMatrix};
use std::borrow::Cow;

/// [`Matrix`], [`RationalMatrix`], [`ScaledMatrix`], or a reference to one: what the crate's
/// functions and operators take. No other type can implement it.
///
/// ```
/// # use ldu::{Fraction, Matrix};
/// let a = Matrix::from_rows([[2, 1], [4, 5]])?;
/// assert_eq!(ldu::det(&a)?, 6);
/// assert_eq!(ldu::det(&ldu::inverse(&a)?)?, Fraction::new(1, 6)?);
/// # Ok::<(), ldu::Error>(())
/// ```
pub trait AnyMatrix: Sealed {
    /// A determinant: [`Integer`] for a [`Matrix`], and otherwise [`Fraction`].
    type Number: Narrowed<Fraction>;
    /// A sum or a product: [`Matrix`] for a [`Matrix`], and otherwise [`RationalMatrix`].
    type Matrix: Narrowed<RationalMatrix>;
}

/// A bound on `AnyMatrix` lets other crates call its method, which is hidden and may change.
pub trait Sealed {
    /// Only a `ScaledMatrix` is copied.
    #[doc(hidden)]
    fn to_rational(&self) -> Result<Cow<'_, RationalMatrix>>;
}

/// A result that was computed as a `T`, and is known to lie in `Self`.
pub trait Narrowed<T> {
    #[doc(hidden)]
    fn narrowed(value: T) -> Self;
}

impl<T> Narrowed<T> for T {
    fn narrowed(value: T) -> T {
        value
    }
}

impl Narrowed<Fraction> for Integer {
    fn narrowed(value: Fraction) -> Integer {
        value.try_into().expect("integers give an integer")
    }
}

impl Narrowed<RationalMatrix> for Matrix {
    fn narrowed(value: RationalMatrix) -> Matrix {
        assert!(value.denominators.is_empty(), "integers give integers");
        value.numerator
    }
}

impl AnyMatrix for Matrix {
    type Number = Integer;
    type Matrix = Matrix;
}

impl Sealed for Matrix {
    fn to_rational(&self) -> Result<Cow<'_, RationalMatrix>> {
        Ok(Cow::Owned(self.clone().into()))
    }
}

impl AnyMatrix for RationalMatrix {
    type Number = Fraction;
    type Matrix = RationalMatrix;
}

impl Sealed for RationalMatrix {
    fn to_rational(&self) -> Result<Cow<'_, RationalMatrix>> {
        Ok(Cow::Borrowed(self))
    }
}

impl AnyMatrix for ScaledMatrix {
    type Number = Fraction;
    type Matrix = RationalMatrix;
}

impl Sealed for ScaledMatrix {
    fn to_rational(&self) -> Result<Cow<'_, RationalMatrix>> {
        self.to_rational_within(&Options::new()).map(Cow::Owned)
    }
}

impl<A: AnyMatrix> AnyMatrix for &A {
    type Number = A::Number;
    type Matrix = A::Matrix;
}

impl<A: AnyMatrix> Sealed for &A {
    fn to_rational(&self) -> Result<Cow<'_, RationalMatrix>> {
        A::to_rational(self)
    }
}
