//! The reduced row echelon form and the kernels.

use crate::run::{Job, Method};
use crate::{Entry, Integer, Ldu, Matrix, Options, Result, ScaledMatrix};
use ldu_core::matrix::{Arithmetic, bit_length};
use ldu_core::{Context, Quotients, integer_bytes};
use ldu_engine::{Echelon, sparse, tiny};

impl Matrix {
    /// The reduced row echelon form, m×n with its zero rows. It costs as much as
    /// [`solve`](Self::solve) with a right-hand side for each column without a pivot.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let rref = Matrix::from_rows([[2, 1], [4, 2]])?.rref(&Options::new())?;
    /// assert_eq!(rref.to_string(), "[[1, 1/2], [0, 0]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn rref(&self, options: &Options) -> Result<ScaledMatrix> {
        if let Some(prime) = options.other_modulus() {
            return options.run_echelon((self, None), prime, |echelon, context| {
                echelon.rref(context).map(ScaledMatrix::whole)
            });
        }
        options.run(self, Job::Other, |method, context| {
            if let Some(rref) = method.try_sparse(|| sparse::rref(self.storage(), context))? {
                return Ok(ScaledMatrix::stored(rref));
            }
            let found = self.echelon(method, options, context)?;
            let ((ascending, rows), Echelon { free_cols, mut coefficients, .. }) =
                (found.sorted_pivots(), found);
            coefficients.cancel_common_factor(context)?;
            let (Quotients { numerators, denominator }, rank) = (coefficients, ascending.len());
            let count = numerators.len() + rank;
            let ones = rank as f64 * integer_bytes(bit_length(&denominator));
            let placing = Matrix::placed_bytes(self.rows(), self.cols(), count);
            context.holding(numerators.bytes() as f64).require(ones + placing)?;
            let free = numerators
                .into_entries()
                .enumerate()
                .map(|(index, value)| (rows[index % rank], free_cols[index / rank], value));
            let ones = ascending.iter().enumerate().map(|(row, &col)| (row, col, denominator.clone().into()));
            let numerator = Matrix::from_placed(self.rows(), self.cols(), count, free.chain(ones));
            Ok(ScaledMatrix::new(numerator, denominator))
        })
    }

    /// A basis of the vectors x with A·x = 0, one to a **row**. It costs as much as
    /// [`rref`](Self::rref).
    ///
    /// For each column without a pivot, in order, it holds the primitive integer vector that
    /// is positive there and 0 at the other such columns; modulo a prime, 1 there. The rows
    /// span the rational kernel, but need not generate all integer vectors in it, as
    /// those of [`lattice_nullspace`](Self::lattice_nullspace) do.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let basis = Matrix::from_rows([[2, 1, 1]])?.nullspace(&Options::new())?;
    /// // (0, 1, −1) is in the kernel too, and is half the difference of these.
    /// assert_eq!(basis.to_string(), "[[-1, 2, 0], [-1, 0, 2]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn nullspace(&self, options: &Options) -> Result<Matrix> {
        if let Some(prime) = options.other_modulus() {
            return options.run_echelon((self, None), prime, |echelon, context| {
                echelon.nullspace(context).map(Matrix::dense)
            });
        }
        options.run(self, Job::Other, |method, context| {
            if let Some(basis) = method.try_sparse(|| sparse::nullspace(self.storage(), context))? {
                return Ok(Matrix::stored(basis));
            }
            context.require(VECTOR_BYTES * self.cols() as f64)?;
            let Echelon { pivot_cols, free_cols, coefficients } = self.echelon(method, options, context)?;
            let nonzeros = coefficients.numerators.count_nonzeros();
            let height = self.cols() - pivot_cols.len();
            context.holding(coefficients.numerators.bytes() as f64).require(
                VECTOR_BYTES * height as f64
                    + LISTED_BYTES * nonzeros as f64
                    + free_cols.len() as f64 * integer_bytes(bit_length(&coefficients.denominator))
                    + Matrix::placed_bytes(height, self.cols(), nonzeros + height),
            )?;
            let (mut numerators, denominator) =
                (coefficients.numerators.into_entries(), &coefficients.denominator);
            let mut is_pivot = vec![false; self.cols()];
            pivot_cols.iter().for_each(|&col| is_pivot[col] = true);
            let mut expressed = free_cols.iter().peekable();
            let vector = |free: usize| {
                let count = expressed.next_if_eq(&&free).map_or(0, |_| pivot_cols.len());
                let entries =
                    numerators.by_ref().take(count).zip(&pivot_cols).filter(|entry| !entry.0.is_zero());
                let entries = entries.map(|(value, &col)| (col, value.negated(context.modulus)));
                entries
                    .chain([(free, if count == 0 { 1.into() } else { denominator.clone().into() })])
                    .collect()
            };
            primitive_rows(
                (0..self.cols()).filter(|&col| !is_pivot[col]).map(vector).collect(),
                self.cols(),
                context,
            )
        })
    }

    /// A basis of the vectors y with y·A = 0: the [`nullspace`](Self::nullspace) of the transpose.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let basis = Matrix::from_rows([[1], [3]])?.left_nullspace(&Options::new())?;
    /// assert_eq!(basis.to_string(), "[[-3, 1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn left_nullspace(&self, options: &Options) -> Result<Matrix> {
        self.transpose_within(options)?.nullspace(&options.holding(self.storage().bytes()))
    }

    fn echelon(&self, method: Method, options: &Options, context: &Context<'_>) -> Result<Echelon> {
        if let Some(found) = options.try_tiny(self, |a, _| tiny::echelon(a)) {
            return Ok(found);
        }
        if method != Method::Multimodular {
            return Ldu::using(self, method, context, Ldu::echelon);
        }
        Ok(ldu_engine::echelon(
            &*self.storage().to_dense(context)?,
            0,
            &context.holding(self.storage().dense_copy_bytes()),
        )?)
    }
}

/// What a vector takes besides its entries, while it is made primitive.
pub(crate) const VECTOR_BYTES: f64 = 320.0;
/// An entry and its column in a list that doubles.
pub(crate) const LISTED_BYTES: f64 = 64.0;

/// Divides each row, given as `(col, value)`, by the gcd of its values, with the sign that
/// makes the last one positive. Modulo a prime the last must be 1 already.
pub(crate) fn primitive_rows(
    rows: Vec<Vec<(usize, Entry<'static>)>>,
    cols: usize,
    context: &Context<'_>,
) -> Result<Matrix> {
    let (height, count) = (rows.len(), rows.iter().map(Vec::len).sum());
    let serial = Context { threads: 1, ..*context };
    let rows = context.map(rows, |row| {
        let denominator = row.last().map_or(Integer::from(1), |last| last.1.to_integer());
        let (cols, values): (Vec<usize>, Vec<Entry<'_>>) = row.into_iter().unzip();
        let mut quotients = Quotients { numerators: values.into_iter().collect(), denominator };
        quotients.cancel_common_factor(&serial)?;
        Ok(cols.into_iter().zip(quotients.numerators.into_entries()))
    })?;
    let entries = rows
        .into_iter()
        .enumerate()
        .flat_map(|(row, entries)| entries.map(move |(col, value)| (row, col, value)));
    Ok(Matrix::from_placed(height, cols, count, entries))
}
