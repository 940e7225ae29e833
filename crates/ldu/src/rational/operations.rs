//! The operations on a rational matrix A = S⁻¹·N, where S is the diagonal of row denominators.

use super::RationalMatrix;
use crate::operations::primitive_rows;
use crate::run::Job;
use crate::{Entry, Error, Fraction, Integer, Matrix, Options, Profile, Result, ScaledMatrix};
use ldu_core::Quotients;
use ldu_core::matrix::{DenseMatrix, bit_length};
use rug::ops::RemRounding;
use std::borrow::Cow;

/// Each operation has the meaning, cost and errors of its namesake on [`Matrix`]. With a
/// modulus that divides a denominator, each also fails with [`Error::NotInvertibleModulo`].
impl RationalMatrix {
    /// See [`Matrix::det`], and [`Entries`](crate::Entries) for an example.
    pub fn det(&self, options: &Options) -> Result<Fraction> {
        let a = self.reduced(options)?;
        let det = a.numerator.det(options)?;
        Ok(if a.denominators.is_empty() { det.into() } else { Fraction::new(det, &a.scale_det()) })
    }

    /// See [`Matrix::rank`].
    pub fn rank(&self, options: &Options) -> Result<usize> {
        self.reduced(options)?.numerator.rank(options)
    }

    /// See [`Matrix::profile`].
    pub fn profile(&self, options: &Options) -> Result<Profile> {
        self.reduced(options)?.numerator.profile(options)
    }

    /// See [`Matrix::rref`].
    pub fn rref(&self, options: &Options) -> Result<ScaledMatrix> {
        self.reduced(options)?.numerator.rref(options)
    }

    /// See [`Matrix::nullspace`].
    pub fn nullspace(&self, options: &Options) -> Result<Matrix> {
        self.reduced(options)?.numerator.nullspace(options)
    }

    /// See [`Matrix::left_nullspace`].
    pub fn left_nullspace(&self, options: &Options) -> Result<Matrix> {
        let a = self.reduced(options)?;
        let basis = a.numerator.left_nullspace(options)?;
        if a.denominators.is_empty() {
            return Ok(basis);
        }
        // y·N = 0 gives y·S·A = 0. A vector's last nonzero is at its own free place.
        let mut rows = vec![Vec::new(); basis.rows()];
        for (row, col, value) in basis.nonzeros() {
            rows[row].push((col, Entry::from(Integer::from(value) * a.denominator(col))));
        }
        options.run(&basis, Job::Other, |_, context| primitive_rows(rows, basis.cols(), context))
    }

    /// See [`Matrix::inverse`].
    pub fn inverse(&self, options: &Options) -> Result<ScaledMatrix> {
        let a = self.reduced(options)?;
        let inverse = a.numerator.inverse(options)?;
        if a.denominators.is_empty() {
            return Ok(inverse);
        }
        scaled_columns(inverse.numerator(), |col| a.denominator(col), inverse.denominator().clone(), options)
    }

    /// See [`Matrix::adjugate`]. Here the cofactors are fractions.
    pub fn adjugate(&self, options: &Options) -> Result<ScaledMatrix> {
        let a = self.reduced(options)?;
        let adjugate = a.numerator.adjugate(options)?;
        if a.denominators.is_empty() {
            return Ok(ScaledMatrix::new(adjugate, 1.into()));
        }
        scaled_columns(&adjugate, |col| a.denominator(col), a.scale_det(), options)
    }

    /// See [`Matrix::solve`].
    pub fn solve(&self, b: &RationalMatrix, options: &Options) -> Result<ScaledMatrix> {
        self.numerator.check_sides(&b.numerator)?;
        let (a, b) = (self.reduced(options)?, b.reduced(options)?);
        if a.denominators.is_empty() && b.denominators.is_empty() {
            return a.numerator.solve(&b.numerator, options);
        }
        let growth =
            b.numerator.nonzeros().map(|(row, _, _)| 32.0 + bit_length(a.denominator(row)) as f64 / 4.0);
        ldu_core::require_memory(growth.sum(), options.max_memory)?;
        // One denominator for all of S·b leaves N's entries as short as they are.
        let scaled =
            b.numerator.map_nonzeros(|row, _, value| (Integer::from(value) * a.denominator(row)).into());
        let (sides, common) =
            RationalMatrix::in_lowest_terms(scaled, b.denominators.clone()).over_one_denominator(options)?;
        let solution = a.numerator.solve(&sides, options)?;
        scaled_columns(solution.numerator(), |_| Integer::ONE, common * solution.denominator(), options)
    }

    /// See [`Matrix::pinv`].
    pub fn pinv(&self, options: &Options) -> Result<ScaledMatrix> {
        if self.denominators.is_empty() {
            return self.numerator.pinv(options);
        }
        // Scaling rows apart would change the least-squares problem.
        let (numerator, common) = self.over_one_denominator(options)?;
        let inverse = numerator.pinv(options)?;
        scaled_columns(inverse.numerator(), |_| &common, inverse.denominator().clone(), options)
    }

    /// With a modulus, the integer matrix with the same residues.
    fn reduced(&self, options: &Options) -> Result<Cow<'_, RationalMatrix>> {
        let Some(modulus) = options.prime()?.filter(|_| !self.denominators.is_empty()) else {
            return Ok(Cow::Borrowed(self));
        };
        let prime = Integer::from(modulus);
        if let Some((row, col, value)) = self.first_fraction(|denominator| denominator.is_divisible(&prime)) {
            return Err(Error::NotInvertibleModulo { row, col, value, modulus });
        }
        let mut inverses = self.denominators.clone();
        inverses
            .values_mut()
            .for_each(|value| value.invert_mut(&prime).expect("the prime divides no denominator"));
        let residue = |row, _, value: Entry<'_>| {
            (Integer::from(value) * inverses.get(&row).unwrap_or(Integer::ONE)).rem_euc(&prime).into()
        };
        Ok(Cow::Owned(self.numerator.map_nonzeros(residue).into()))
    }

    /// det S.
    fn scale_det(&self) -> Integer {
        ldu_engine::product(&mut self.denominators.values().cloned().collect::<Vec<_>>(), None)
    }

    fn over_one_denominator(&self, options: &Options) -> Result<(Matrix, Integer)> {
        let common = self.denominators.values().fold(Integer::from(1), Integer::lcm);
        let count = self.numerator.storage().values().len();
        ldu_core::require_memory(count as f64 * bit_length(&common) as f64 / 8.0, options.max_memory)?;
        let scaled = |row, _, value: Entry<'_>| {
            (Integer::from(common.div_exact_ref(self.denominator(row))) * Integer::from(value)).into()
        };
        Ok((self.numerator.map_nonzeros(scaled), common))
    }
}

/// Each column of `numerator` times its factor, over `denominator`, in lowest terms.
fn scaled_columns<'a>(
    numerator: &Matrix,
    factor: impl Fn(usize) -> &'a Integer + Sync,
    denominator: Integer,
    options: &Options,
) -> Result<ScaledMatrix> {
    options.run(numerator, Job::Other, |_, context| {
        let (rows, cols, dense) =
            (numerator.rows(), numerator.cols(), numerator.storage().to_dense(context)?);
        let growth: f64 =
            dense.nonzeros().map(|(_, col, _)| 32.0 + bit_length(factor(col)) as f64 / 8.0).sum();
        context.require(2.0 * dense.values().bytes() as f64 + growth)?;
        let numerators =
            DenseMatrix::from_fn(rows, cols, |row, col| Integer::from(dense.get(row, col)) * factor(col))
                .into_values();
        ScaledMatrix::from_quotients(rows, cols, Quotients { numerators, denominator }, context)
    })
}
