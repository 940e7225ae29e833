//! The operations on a rational matrix A = S⁻¹·N, where S is the diagonal of row denominators.

use super::{RationalMatrix, clear_denominators, row_bytes};
use crate::modulus::NO_MODULAR_INTEGERS;
use crate::{
    Entry, Error, Fraction, Inertia, Integer, Matrix, Options, ProbableRank, Profile, Result, ScaledMatrix,
};
use ldu_core::matrix::least_residue;
use ldu_core::matrix::{Arithmetic, bit_length};
use ldu_core::products::product;
use ldu_core::{Context, Quotients, Ring, integer_bytes, scratch_bytes};
use ldu_engine::{primitive_rows, primitive_rows_bytes, with_threads_for};
use rug::ops::Pow;
use std::collections::BTreeMap;

/// Each operation has the meaning, cost and errors of its namesake on [`Matrix`]. With a
/// modulus that shares a factor with a denominator, each also fails with [`Error::NotInvertibleModulo`].
impl RationalMatrix {
    /// See [`Matrix::det`], and [`Entries`](crate::Entries) for an example.
    pub fn det(&self, options: &Options) -> Result<Fraction> {
        self.with_residues(options, |a, options| {
            let det = a.numerator.det(options)?;
            if a.denominators.is_empty() {
                return Ok(det.into());
            }
            let scale = a.scale_det(bit_length(&det), options)?;
            Ok(Fraction::reduced(det, &scale))
        })
    }

    /// See [`Matrix::rank`].
    pub fn rank(&self, options: &Options) -> Result<usize> {
        self.with_residues(options, |a, options| a.numerator.rank(options))
    }

    /// See [`Matrix::probable_rank`].
    pub fn probable_rank(&self, options: &Options) -> Result<ProbableRank> {
        self.with_residues(options, |a, options| a.numerator.probable_rank(options))
    }

    /// See [`Matrix::profile`].
    pub fn profile(&self, options: &Options) -> Result<Profile> {
        self.with_residues(options, |a, options| a.numerator.profile(options))
    }

    /// See [`Matrix::rref`].
    pub fn rref(&self, options: &Options) -> Result<ScaledMatrix> {
        self.with_residues(options, |a, options| a.numerator.rref(options))
    }

    /// See [`Matrix::nullspace`].
    pub fn nullspace(&self, options: &Options) -> Result<Matrix> {
        self.with_residues(options, |a, options| a.numerator.nullspace(options))
    }

    /// See [`Matrix::lattice_nullspace`].
    pub fn lattice_nullspace(&self, options: &Options) -> Result<Matrix> {
        self.numerator.lattice_nullspace(options)
    }

    /// See [`Matrix::charpoly`].
    pub fn charpoly(&self, options: &Options) -> Result<Vec<Fraction>> {
        self.polynomial(Matrix::charpoly, options)
    }

    /// See [`Matrix::minpoly`].
    pub fn minpoly(&self, options: &Options) -> Result<Vec<Fraction>> {
        self.polynomial(Matrix::minpoly, options)
    }

    /// See [`Matrix::inertia`].
    pub fn inertia(&self, options: &Options) -> Result<Inertia> {
        self.numerator.order()?;
        if self.denominators.is_empty() {
            return self.numerator.inertia(options);
        }
        // A is congruent to S·A·S = N·S.
        options
            .require(self.numerator.copy_bytes(|_, col, bits| bits + bit_length(self.denominator(col))))?;
        let scaled = self.numerator.map_nonzeros(|_, col, value| value.times(&self.denominator(col).into()));
        let entry = |row, col| {
            Fraction::reduced(self.numerator.storage().get(row, col).into(), self.denominator(row))
                .to_string()
        };
        scaled.inertia_naming(entry, &options.holding(scaled.storage().bytes()))
    }

    /// See [`Matrix::solve_in_integers`].
    pub fn solve_in_integers(&self, b: &RationalMatrix, options: &Options) -> Result<Matrix> {
        self.numerator.check_rhs(&b.numerator)?;
        options.refuse_modulus(NO_MODULAR_INTEGERS)?;
        let scaled = self.scale_times(b, options)?;
        let options = &options.holding(scaled.bytes());
        // N times integers has no fractions.
        match scaled.as_integer() {
            Ok(whole) => self.numerator.solve_in_integers(whole, options),
            Err(_) => Err(match self.solve(b, options) {
                Ok(_) => Error::NoIntegerSolution { has_rational: true },
                Err(Error::Inconsistent) => Error::NoIntegerSolution { has_rational: false },
                Err(error) => error,
            }),
        }
    }

    /// A monic polynomial whose roots are eigenvalues.
    fn polynomial(
        &self,
        of_integers: fn(&Matrix, &Options) -> Result<Vec<Integer>>,
        options: &Options,
    ) -> Result<Vec<Fraction>> {
        self.numerator.order()?;
        self.with_residues(options, |a, options| {
            // For A = N/c, the coefficient of xᵏ is that of N over cⁿ⁻ᵏ, for the degree n.
            let (numerator, common) = a.over_one_denominator(options)?;
            let held = if common == 1 { 0.0 } else { numerator.storage().bytes() };
            let (coefficients, require) =
                (of_integers(&numerator, &options.holding(held))?, options.memory_check());
            let order = coefficients.len() - 1;
            let bits = order as u64 * (bit_length(&common) - 1);
            let total = coefficients
                .iter()
                .map(|value| 2.0 * integer_bytes(bit_length(value)) + integer_bytes(2 * bits))
                .sum::<f64>();
            let fraction = |(k, value)| {
                require(total + scratch_bytes(2 * bits))?;
                Ok(Fraction::reduced(value, &Integer::from((&common).pow((order - k) as u32))))
            };
            coefficients.into_iter().enumerate().map(fraction).collect()
        })
    }

    /// See [`Matrix::left_nullspace`].
    pub fn left_nullspace(&self, options: &Options) -> Result<Matrix> {
        self.with_residues(options, |a, options| {
            let basis = a.numerator.left_nullspace(options)?;
            if a.denominators.is_empty() {
                return Ok(basis);
            }
            let options = options.holding(basis.storage().bytes());
            let lists = primitive_rows_bytes(basis.nrows(), basis.nonzeros().count());
            options
                .require(lists + basis.copy_bytes(|_, col, bits| bits + bit_length(a.denominator(col))))?;
            // y·N = 0 gives y·S·A = 0. A vector's last nonzero is at its own free place.
            let mut rows = vec![Vec::new(); basis.nrows()];
            for (row, col, value) in basis.nonzeros() {
                rows[row].push((col, Entry::from(Integer::from(value) * a.denominator(col))));
            }
            let primitive = |context: &Context<'_>| primitive_rows(rows, basis.ncols(), context);
            options.run(|context| with_threads_for(basis.storage(), context, primitive)).map(Matrix::stored)
        })
    }

    /// See [`Matrix::inverse`].
    pub fn inverse(&self, options: &Options) -> Result<ScaledMatrix> {
        self.with_residues(options, |a, options| {
            let inverse = a.numerator.inverse(options)?;
            if a.denominators.is_empty() {
                return Ok(inverse);
            }
            scaled_columns(
                inverse.numerator(),
                |col| a.denominator(col),
                inverse.denominator().clone(),
                options,
            )
        })
    }

    /// See [`Matrix::adjugate`]. Here the cofactors are fractions.
    pub fn adjugate(&self, options: &Options) -> Result<ScaledMatrix> {
        self.with_residues(options, |a, options| {
            let adjugate = a.numerator.adjugate(options)?;
            if a.denominators.is_empty() {
                return Ok(ScaledMatrix::new(adjugate, 1.into()));
            }
            let scale = a.scale_det(0, &options.holding(adjugate.storage().bytes()))?;
            scaled_columns(&adjugate, |col| a.denominator(col), scale, options)
        })
    }

    /// See [`Matrix::solve`].
    pub fn solve(&self, b: &RationalMatrix, options: &Options) -> Result<ScaledMatrix> {
        self.numerator.check_rhs(&b.numerator)?;
        self.with_residues(options, |a, options| {
            b.with_residues(options, |b, options| {
                if a.denominators.is_empty() && b.denominators.is_empty() {
                    return a.numerator.solve(&b.numerator, options);
                }
                // One denominator for all of S·b leaves N's entries as short as they are.
                let scaled = a.scale_times(b, options)?;
                let (rhs, common) = scaled.over_one_denominator(&options.holding(scaled.bytes()))?;
                drop(scaled);
                let solution = a.numerator.solve(&rhs, &options.holding(rhs.storage().bytes()))?;
                drop(rhs);
                scaled_columns(
                    solution.numerator(),
                    |_| Integer::ONE,
                    common * solution.denominator(),
                    options,
                )
            })
        })
    }

    /// See [`Matrix::multiply`].
    pub fn multiply(&self, b: &RationalMatrix, options: &Options) -> Result<ScaledMatrix> {
        self.numerator.check_right_factor(&b.numerator)?;
        self.with_residues(options, |a, options| {
            b.with_residues(options, |b, options| {
                let (right, below) = b.over_one_denominator(options)?;
                let options = options.holding(if below == 1 { 0.0 } else { right.storage().bytes() });
                let product = a.numerator.multiply(&right, &options)?;
                if a.denominators.is_empty() && below == 1 {
                    return Ok(ScaledMatrix::new(product, below));
                }
                let rows = RationalMatrix::new(product, a.denominators.clone());
                let (numerator, common) = rows.over_one_denominator(&options.holding(rows.bytes()))?;
                drop(rows);
                scaled_columns(&numerator, |_| Integer::ONE, common * below, &options)
            })
        })
    }

    /// See [`Matrix::pinv`].
    pub fn pinv(&self, options: &Options) -> Result<ScaledMatrix> {
        if self.denominators.is_empty() {
            return self.numerator.pinv(options);
        }
        // Scaling rows apart would change the least-squares problem.
        let (numerator, common) = self.over_one_denominator(options)?;
        let inverse = numerator.pinv(&options.holding(numerator.storage().bytes()))?;
        drop(numerator);
        scaled_columns(inverse.numerator(), |_| &common, inverse.denominator().clone(), options)
    }

    /// Runs `work` on this matrix, or with a modulus on the integer matrix with the same residues.
    pub(crate) fn with_residues<R>(
        &self,
        options: &Options,
        work: impl FnOnce(&RationalMatrix, &Options) -> Result<R>,
    ) -> Result<R> {
        if self.denominators.is_empty() {
            return work(self, options);
        }
        let Some(modulus) = options.modulus_value()? else {
            return work(self, options);
        };
        let shares_a_factor = |denominator: &Integer| Integer::from(denominator.gcd_ref(&modulus)) != 1;
        if let Some((row, col, value)) = self.first_fraction(shares_a_factor) {
            return Err(Error::NotInvertibleModulo { row, col, value, modulus });
        }
        let residues = self.numerator.copy_bytes(|_, _, _| bit_length(&modulus));
        options.require(residues + row_bytes(bit_length(&modulus)) * self.denominators.len() as f64)?;
        let inverse = |(&row, denominator): (&usize, &Integer)| {
            (
                row,
                Integer::from(
                    denominator.invert_ref(&modulus).expect("it shares no factor with the modulus"),
                )
                .into(),
            )
        };
        let inverses: BTreeMap<usize, Entry<'_>> = self.denominators.iter().map(inverse).collect();
        let reduced = self.numerator.map_nonzeros(|row, _, value| {
            least_residue(
                least_residue(value, &modulus).times(inverses.get(&row).unwrap_or(&1.into())),
                &modulus,
            )
        });
        drop(inverses);
        let options = options.holding(reduced.storage().bytes());
        work(&reduced.into(), &options)
    }

    /// det S, if there is also room to cancel it against a number of `other_bits`.
    fn scale_det(&self, other_bits: u64, options: &Options) -> Result<Integer> {
        let bits = self.denominators.values().map(bit_length).sum::<u64>() + other_bits;
        options.require(self.denominator_bytes() + scratch_bytes(bits))?;
        Ok(product(&mut self.denominators.values().cloned().collect::<Vec<_>>(), Ring::Integers))
    }

    /// S·b.
    fn scale_times(&self, b: &RationalMatrix, options: &Options) -> Result<RationalMatrix> {
        let product = b.numerator.copy_bytes(|row, _, bits| bits + bit_length(self.denominator(row)));
        // Cancelling takes a second copy.
        let copies = if b.denominators.is_empty() { 1.0 } else { 2.0 };
        options.require(copies * (product + b.denominator_bytes()))?;
        let scaled =
            b.numerator.map_nonzeros(|row, _, value| (Integer::from(value) * self.denominator(row)).into());
        Ok(RationalMatrix::new(scaled, b.denominators.clone()).in_lowest_terms())
    }

    pub(crate) fn over_one_denominator(&self, options: &Options) -> Result<(Matrix, Integer)> {
        if self.denominators.is_empty() {
            return Ok((self.numerator.clone(), 1.into()));
        }
        let (rows, cols, count) = (self.nrows(), self.ncols(), self.numerator.storage().stored_len());
        let (placing, require) =
            (ldu_core::matrix::Storage::placed_bytes((rows, cols), count), options.memory_check());
        let denominators = self.denominators.values().map(|denominator| (0, denominator.into()));
        let (values, mut multiples) =
            clear_denominators(denominators, || self.quotients(|_, _| 0), |total| require(placing + total))?;
        let entries = self.numerator.nonzeros().zip(values.into_entries());
        let entries = entries.map(|((row, col, _), value)| (row, col, value));
        Ok((
            Matrix::from_placed(rows, cols, count, entries),
            multiples.remove(&0).unwrap_or_else(|| 1.into()),
        ))
    }
}

/// Each column of `numerator` times its factor, over `denominator`, in lowest terms.
fn scaled_columns<'a>(
    numerator: &Matrix,
    factor: impl Fn(usize) -> &'a Integer + Sync,
    denominator: Integer,
    options: &Options,
) -> Result<ScaledMatrix> {
    let scale = |context: &Context<'_>| {
        context.require(2.0 * numerator.copy_bytes(|_, col, bits| bits + bit_length(factor(col))))?;
        let products = numerator.nonzeros().map(|(_, col, value)| value.times(&factor(col).into()));
        let mut quotients = Quotients { numerators: products.collect(), denominator };
        quotients.cancel_common_factor(context)?;
        let count = quotients.numerators.len();
        let entries = numerator
            .nonzeros()
            .zip(quotients.numerators.into_entries())
            .map(|((row, col, _), value)| (row, col, value));
        Ok(ScaledMatrix::new(
            Matrix::from_placed(numerator.nrows(), numerator.ncols(), count, entries),
            quotients.denominator,
        ))
    };
    options
        .holding(numerator.storage().bytes())
        .run(|context| with_threads_for(numerator.storage(), context, scale))
}
