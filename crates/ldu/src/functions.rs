//! The operations with the default options, for any kind of matrix.

use crate::any_matrix::{Narrowed, Sealed};
use crate::{
    AnyMatrix, Homology, Inertia, Ldu, Matrix, Options, Profile, Result, RightSide, ScaledMatrix, Smith,
};

/// The determinant. [`Matrix::det`] takes options, and gives the cost and the errors.
///
/// ```
/// assert_eq!(ldu::det(&ldu::Matrix::from_rows([[2, 1], [4, 5]])?)?, 6);
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn det<A: AnyMatrix>(a: &A) -> Result<A::Number> {
    a.to_rational()?.det(&Options::new()).map(Narrowed::narrowed)
}

/// The adjugate. [`Matrix::adjugate`] takes options, and gives the cost and the errors.
///
/// ```
/// let a = ldu::Matrix::from_rows([[1, 2], [2, 4]])?;
/// assert_eq!(ldu::adjugate(&a)?.to_string(), "[[4, -2], [-2, 1]]");
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn adjugate<A: AnyMatrix>(a: &A) -> Result<A::Matrix> {
    Ok(Narrowed::narrowed(a.to_rational()?.adjugate(&Options::new())?.to_rational()?.into_owned()))
}

/// The factorization A = L·D·U. [`Matrix::factor`] takes options, and gives the cost and the errors.
/// A fraction is [`Error::NotInteger`](crate::Error::NotInteger).
///
/// ```
/// let factors = ldu::factor(&ldu::Matrix::from_rows([[2, 1], [4, 5]])?)?;
/// assert_eq!(factors.u().to_string(), "[[2, 1], [0, 6]]");
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn factor(a: &impl AnyMatrix) -> Result<Ldu> {
    a.to_rational()?.as_integer()?.factor(&Options::new())
}

/// The coefficients of det(x·I − A), from the constant term up. [`Matrix::charpoly`] takes options,
/// and gives the cost and the errors.
///
/// ```
/// assert_eq!(ldu::charpoly(&ldu::Matrix::from_rows([[1, 2], [3, 4]])?)?, [-2, -5, 1]);
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn charpoly<A: AnyMatrix>(a: &A) -> Result<Vec<A::Number>> {
    Ok(a.to_rational()?.charpoly(&Options::new())?.into_iter().map(Narrowed::narrowed).collect())
}

/// The minimal polynomial, from the constant term up. [`Matrix::minpoly`] takes options, and gives the cost and the errors.
///
/// ```
/// assert_eq!(ldu::minpoly(&ldu::Matrix::from_rows([[2, 0], [0, 2]])?)?, [-2, 1]);
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn minpoly<A: AnyMatrix>(a: &A) -> Result<Vec<A::Number>> {
    Ok(a.to_rational()?.minpoly(&Options::new())?.into_iter().map(Narrowed::narrowed).collect())
}

/// An integer X with A·X = B. [`Matrix::solve_in_integers`] takes options, and gives the cost and the errors.
///
/// ```
/// let (a, b) = (ldu::Matrix::from_rows([[2, 3]])?, ldu::Matrix::from_rows([[1]])?);
/// assert_eq!(ldu::solve_in_integers(&a, &b)?.to_string(), "[[2], [-1]]");
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn solve_in_integers(a: &impl AnyMatrix, b: &impl AnyMatrix) -> Result<Matrix> {
    a.to_rational()?.solve_in_integers(&*b.to_rational()?, &Options::new())
}

/// The group {x : x·B = 0} modulo the rows of A. [`Matrix::homology`] takes options or no B, and gives the cost and the errors.
///
/// ```
/// let (a, b) = (ldu::Matrix::from_rows([[3, 3]])?, ldu::Matrix::from_rows([[1], [-1]])?);
/// assert_eq!(ldu::homology(&a, &b)?.torsion, [3]);
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn homology(a: &impl AnyMatrix, b: &impl AnyMatrix) -> Result<Homology> {
    a.to_rational()?.as_integer()?.homology(Some(b.to_rational()?.as_integer()?), &Options::new())
}

/// The Smith form. [`Matrix::smith`] takes options, and gives the cost and the errors.
/// A fraction is [`Error::NotInteger`](crate::Error::NotInteger).
///
/// ```
/// let form = ldu::smith(&ldu::Matrix::from_rows([[2, 0], [0, 3]])?)?;
/// assert_eq!(form.to_matrix().to_string(), "[[1, 0], [0, 6]]");
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn smith(a: &impl AnyMatrix) -> Result<Smith> {
    a.to_rational()?.as_integer()?.smith(&Options::new())
}

/// The Hermite form, by row operations. [`Matrix::hermite`] takes options, and gives the cost and
/// the errors. A fraction is [`Error::NotInteger`](crate::Error::NotInteger).
///
/// ```
/// let form = ldu::hermite(&ldu::Matrix::from_rows([[4, 1], [6, 5]])?)?;
/// assert_eq!(form.to_string(), "[[2, 4], [0, 7]]");
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn hermite(a: &impl AnyMatrix) -> Result<Matrix> {
    a.to_rational()?.as_integer()?.hermite(&Options::new())
}

/// The x with A·x = `b` whose free variables are 0: a vector if `b` is one, and otherwise a matrix.
/// [`Matrix::solve`] and [`Matrix::solve_vector`] take options, and give the cost and the errors.
///
/// ```
/// # use ldu::{Fraction, Matrix};
/// let a = Matrix::from_rows([[1, 2], [3, 4]])?;
/// assert_eq!(ldu::solve(&a, [5, 6])?, [Fraction::from(-4), Fraction::new(9, 2)?]);
/// assert_eq!(ldu::solve(&a, &a)?.to_string(), "[[1, 0], [0, 1]]");
/// # Ok::<(), ldu::Error>(())
/// ```
pub fn solve<B: RightSide>(a: &impl AnyMatrix, b: B) -> Result<B::Solution> {
    b.solve(&*a.to_rational()?)
}

/// Functions that only pass on what the method of the same name gives.
macro_rules! forward {
    ($($name:ident -> $answer:ty: $about:literal, $rows:literal => $check:literal;)*) => {$(
        #[doc = concat!($about, " [`Matrix::", stringify!($name), "`] takes options, and gives the cost and the errors.")]
        ///
        /// ```
        #[doc = concat!("let answer = ldu::", stringify!($name), "(&ldu::Matrix::from_rows(", $rows, ")?)?;")]
        #[doc = concat!("assert_eq!(", $check, ");")]
        /// # Ok::<(), ldu::Error>(())
        /// ```
        pub fn $name(a: &impl AnyMatrix) -> Result<$answer> {
            a.to_rational()?.$name(&Options::new())
        }
    )*};
}

forward! {
    rank -> usize: "The rank.", "[[1, 2], [2, 4]]" => "answer, 1";
    inertia -> Inertia: "The signs of a symmetric matrix's eigenvalues.", "[[1, 2], [2, 1]]" => "answer.negative, 1";
    profile -> Profile: "The rank profile matrix.", "[[0, 1], [0, 2]]" => "answer.pivots(), [(0, 1)]";
    inverse -> ScaledMatrix: "The inverse.", "[[2]]" => r#"answer.to_string(), "[[1/2]]""#;
    pinv -> ScaledMatrix: "The Moore–Penrose inverse.", "[[1, 2]]" => r#"answer.to_string(), "[[1/5], [2/5]]""#;
    rref -> ScaledMatrix: "The reduced row echelon form.", "[[2, 1]]" => r#"answer.to_string(), "[[1, 1/2]]""#;
    nullspace -> Matrix: "A basis of A·x = 0, one vector to a row.",
        "[[2, 1]]" => r#"answer.to_string(), "[[-1, 2]]""#;
    lattice_nullspace -> Matrix: "The Hermite basis of all integer x with A·x = 0, one to a row.",
        "[[2, 1, 1]]" => r#"answer.to_string(), "[[1, 0, -2], [0, 1, -1]]""#;
    left_nullspace -> Matrix: "A basis of y·A = 0, one vector to a row.",
        "[[1], [3]]" => r#"answer.to_string(), "[[-3, 1]]""#;
}
