//! The answers of the operations.

use ldu::internal::{require_memory, to_rational};
use ldu::{
    Fraction, HermiteTransform, Homology, Inertia, Integer, InverseFactors, Ldu, Matrix, Options,
    ProbableRank, Profile, RationalMatrix, ScaledMatrix, Smith, Verdict,
};
use ldu_core::integer_bytes;
use ldu_io::View;
use std::borrow::Cow;
use std::sync::Arc;

/// What an operation gives for one matrix.
pub enum Answer {
    /// Such as a determinant.
    Number(Fraction),
    /// Such as a rank.
    Count(usize),
    /// A rank that may lack a proof.
    ProbableRank(ProbableRank),
    /// Such as an inverse or a basis.
    Matrix(Grid),
    /// With M and W, if they were asked for.
    Factors(Arc<Ldu>, Option<InverseFactors>),
    /// With the left and the right multiplier, if they were asked for.
    Smith(Smith, Option<[Matrix; 2]>),
    /// A Hermite form with its transform.
    Hermite(HermiteTransform),
    /// The coefficients, from the constant term up.
    Polynomial(Vec<Fraction>),
    /// The counts of the eigenvalues' signs.
    Inertia(Inertia),
    /// A group and its generators.
    Homology(Homology),
    /// The rank profile matrix.
    Profile(Profile),
    /// The factors are right.
    Verdict {
        /// How sure that is.
        verdict: Verdict,
        /// The prime that they are modulo, if any.
        modulus: Option<Integer>,
    },
}

impl Answer {
    pub(crate) fn matrix(matrix: impl Into<Grid>) -> Self {
        Answer::Matrix(matrix.into())
    }

    /// The matrices that it stores, for an estimate of their size.
    pub fn matrices(&self) -> Vec<View<'_>> {
        match self {
            Answer::Matrix(grid) => vec![grid.view()],
            Answer::Factors(factors, inverse) => {
                let inverse = inverse.iter().flat_map(|both| [both.m(), both.w()]).map(View::integers);
                [View::lower(factors), View::upper(factors)].into_iter().chain(inverse).collect()
            }
            Answer::Smith(_, multipliers) => multipliers.iter().flatten().map(View::integers).collect(),
            Answer::Hermite(found) => [&found.form, &found.transform].map(View::integers).into(),
            Answer::Homology(group) => vec![View::integers(&group.generators)],
            _ => Vec::new(),
        }
    }

    /// If it is several matrices, each with its name.
    pub fn named_matrices(&self) -> Vec<(&'static str, Grid)> {
        match self {
            Answer::Factors(factors, inverse) => Grid::of_factors(factors, inverse.as_ref()),
            Answer::Smith(form, Some([left, right])) => {
                vec![("S", form.to_matrix().into()), ("U", left.clone().into()), ("V", right.clone().into())]
            }
            Answer::Hermite(found) => {
                vec![("H", found.form.clone().into()), ("U", found.transform.clone().into())]
            }
            Answer::Homology(group) => {
                let torsion = group.torsion.iter().enumerate().map(|(col, order)| (0, col, order));
                // PARI has no row without entries.
                let count = group.generators.nrows();
                let orders =
                    Matrix::from_triplets(count.min(1), count, torsion).expect("each has a generator");
                vec![("orders", orders.into()), ("generators", group.generators.clone().into())]
            }
            _ => Vec::new(),
        }
    }
}

/// A matrix of any kind that the library returns. Clones share their storage.
#[derive(Clone)]
pub enum Grid {
    /// Integers.
    Integers(Matrix),
    /// With a denominator above 1.
    Scaled(Arc<ScaledMatrix>),
    /// With at least one fraction.
    Rational(Arc<RationalMatrix>),
    /// The factor L.
    Lower(Arc<Ldu>),
    /// The factor U.
    Upper(Arc<Ldu>),
}

impl Grid {
    /// The same matrix, for the writers.
    pub fn view(&self) -> View<'_> {
        match self {
            Grid::Integers(matrix) => View::integers(matrix),
            Grid::Scaled(matrix) => View::scaled(matrix),
            Grid::Rational(matrix) => View::rational(matrix),
            Grid::Lower(factors) => View::lower(factors),
            Grid::Upper(factors) => View::upper(factors),
        }
    }

    /// As an operand. Fractions over one denominator and the factors L and U are copied, if there is room.
    pub fn to_rational(&self, options: &Options) -> ldu::Result<Cow<'_, RationalMatrix>> {
        /// A sparse entry with its position, in lists that double.
        const PLACED_BYTES: f64 = 48.0;
        let require_copy = || {
            let bytes = self.view().nonzeros().map(|entry| PLACED_BYTES + integer_bytes(entry.2.bits()));
            require_memory(bytes.sum(), options)
        };
        Ok(Cow::Owned(match self {
            Grid::Integers(matrix) => matrix.clone().into(),
            Grid::Scaled(scaled) => to_rational(scaled, options)?,
            Grid::Rational(matrix) => return Ok(Cow::Borrowed(matrix)),
            Grid::Lower(factors) => require_copy().map(|()| factors.l())?.into(),
            Grid::Upper(factors) => require_copy().map(|()| factors.u())?.into(),
        }))
    }

    /// L, D and U, and M and W if they are given, each with its name.
    pub fn of_factors(factors: &Arc<Ldu>, inverse: Option<&InverseFactors>) -> Vec<(&'static str, Grid)> {
        let triangles = [Grid::Lower(factors.clone()), factors.d().into(), Grid::Upper(factors.clone())];
        let inverse = inverse.into_iter().flat_map(|both| [both.m(), both.w()]).cloned().map(Grid::Integers);
        ["L", "D", "U", "M", "W"].into_iter().zip(triangles.into_iter().chain(inverse)).collect()
    }
}

impl From<Matrix> for Grid {
    fn from(matrix: Matrix) -> Self {
        Grid::Integers(matrix)
    }
}

impl From<ScaledMatrix> for Grid {
    fn from(scaled: ScaledMatrix) -> Self {
        match *scaled.denominator() == 1 {
            true => Grid::Integers(scaled.numerator().clone()),
            false => Grid::Scaled(Arc::new(scaled)),
        }
    }
}

impl From<RationalMatrix> for Grid {
    fn from(matrix: RationalMatrix) -> Self {
        match matrix.as_integer() {
            Ok(integers) => Grid::Integers(integers.clone()),
            Err(_) => Grid::Rational(Arc::new(matrix)),
        }
    }
}
