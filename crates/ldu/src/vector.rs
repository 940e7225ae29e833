//! Linear systems whose right-hand side is a vector.

use crate::any_matrix::Sealed;
use crate::{Fraction, Matrix, Options, RationalMatrix, Result, ScaledMatrix};
use ldu_core::integer_bytes;
use ldu_core::matrix::bit_length;

impl Matrix {
    /// [`solve`](Self::solve) for one right-hand side of integers or fractions. It costs a gcd
    /// more for each unknown.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let x = Matrix::from_rows([[1, 2], [3, 4]])?.solve_vector([5, 6], &Options::new().modulus(7))?;
    /// assert_eq!(x, [3.into(), 1.into()]);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn solve_vector(
        &self,
        b: impl IntoIterator<Item: Into<Fraction>>,
        options: &Options,
    ) -> Result<Vec<Fraction>> {
        RationalMatrix::from(self.clone()).solve_vector(b, options)
    }
}

impl RationalMatrix {
    /// See [`Matrix::solve_vector`].
    pub fn solve_vector(
        &self,
        b: impl IntoIterator<Item: Into<Fraction>>,
        options: &Options,
    ) -> Result<Vec<Fraction>> {
        let mut column = crate::Entries::new().within(options);
        b.into_iter().for_each(|value| column.push_reduced(value.into()));
        let len = column.len();
        let x = self.solve(&column.into_rows(len, 1)?, options)?;

        let (stored, check) = (x.numerator().storage(), options.memory_check());
        let denominators = stored.values().len() as f64 * integer_bytes(bit_length(x.denominator()).max(64));
        let total = 2.0 * stored.bytes() + denominators + x.nrows() as f64 * size_of::<Fraction>() as f64;
        check(total)?;
        let mut vector = vec![Fraction::default(); x.nrows()];
        for (row, _, value) in x.nonzeros() {
            // Each gcd can take long, so cancellation is checked before the next.
            check(total)?;
            vector[row] = value;
        }
        Ok(vector)
    }
}

/// What [`solve`](crate::solve) takes as its right-hand side: a reference to a matrix, or an array,
/// slice, `Vec` or iterator of integers or fractions. No other type can implement it.
pub trait RightSide: Solve<Self::Solution> {
    /// [`ScaledMatrix`] for a matrix, and `Vec<Fraction>` for a vector.
    type Solution;
}

/// Seals `RightSide`.
pub trait Solve<Solution> {
    #[doc(hidden)]
    fn solve(self, a: &RationalMatrix) -> Result<Solution>;
}

impl<V: IntoIterator<Item: Into<Fraction>>> RightSide for V {
    type Solution = Vec<Fraction>;
}

impl<V: IntoIterator<Item: Into<Fraction>>> Solve<Vec<Fraction>> for V {
    fn solve(self, a: &RationalMatrix) -> Result<Vec<Fraction>> {
        a.solve_vector(self, &Options::new())
    }
}

macro_rules! matrices {
    ($($type:ty)*) => {$(
        impl RightSide for &$type {
            type Solution = ScaledMatrix;
        }

        impl Solve<ScaledMatrix> for &$type {
            fn solve(self, a: &RationalMatrix) -> Result<ScaledMatrix> {
                a.solve(&*self.to_rational()?, &Options::new())
            }
        }
    )*};
}
matrices!(Matrix RationalMatrix ScaledMatrix);
