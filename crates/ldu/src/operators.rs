//! `+`, `-` and `*`, which call the checked methods with the default options.

use crate::any_matrix::{Narrowed, Sealed};
use crate::{AnyMatrix, Matrix, Options, RationalMatrix, Result, ScaledMatrix};
use std::ops::{Add, Mul, Neg, Sub};

type Checked = fn(&RationalMatrix, &RationalMatrix, &Options) -> Result<RationalMatrix>;

#[track_caller]
fn or_panic<T: Narrowed<RationalMatrix>>(verb: &str, result: Result<RationalMatrix>) -> T {
    match result {
        Ok(matrix) => T::narrowed(matrix),
        Err(error) => panic!("cannot {verb}: {error}"),
    }
}

fn apply(checked: Checked, a: impl Sealed, b: impl Sealed) -> Result<RationalMatrix> {
    checked(&*a.to_rational()?, &*b.to_rational()?, &Options::new())
}

fn product(a: &RationalMatrix, b: &RationalMatrix, options: &Options) -> Result<RationalMatrix> {
    a.multiply(b, options)?.to_rational_within(options)
}

macro_rules! binary {
    ($left:ty, $output:ty, $trait:ident, $method:ident, $verb:literal, $checked:path, $link:literal) => {
        #[doc = concat!("Panics where [`Matrix::", $link, "`] gives an error.")]
        impl<B: AnyMatrix> $trait<B> for $left {
            type Output = $output;

            #[track_caller]
            fn $method(self, other: B) -> Self::Output {
                or_panic($verb, apply($checked, self, other))
            }
        }
    };
}

macro_rules! operators {
    ($($left:ty => $own:ty, $output:ty;)*) => {$(
        binary!($left, $output, Add, add, "add", RationalMatrix::checked_add, "checked_add");
        binary!($left, $output, Sub, sub, "subtract", RationalMatrix::checked_sub, "checked_sub");
        binary!($left, $output, Mul, mul, "multiply", product, "multiply");

        /// Panics where [`Matrix::scale`] gives an error.
        impl Mul<i64> for $left {
            type Output = $own;

            #[track_caller]
            fn mul(self, factor: i64) -> Self::Output {
                or_panic("scale", self.to_rational().and_then(|a| a.scale(factor, &Options::new())))
            }
        }

        /// Panics where [`Matrix::scale`] gives an error.
        impl Mul<$left> for i64 {
            type Output = $own;

            #[track_caller]
            fn mul(self, matrix: $left) -> Self::Output {
                matrix * self
            }
        }

        /// Panics where [`Matrix::scale`] gives an error.
        impl Neg for $left {
            type Output = $own;

            #[track_caller]
            fn neg(self) -> Self::Output {
                self * -1
            }
        }
    )*};
}

// The left operand, its multiple, and its sum or product with a `B`.
operators! {
    Matrix => Matrix, B::Matrix;
    &Matrix => Matrix, B::Matrix;
    RationalMatrix => RationalMatrix, RationalMatrix;
    &RationalMatrix => RationalMatrix, RationalMatrix;
    ScaledMatrix => RationalMatrix, RationalMatrix;
    &ScaledMatrix => RationalMatrix, RationalMatrix;
}
