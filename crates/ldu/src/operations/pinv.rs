//! The Moore–Penrose pseudoinverse.

use crate::run::Job;
use crate::{Error, Integer, Matrix, Options, Result, ScaledMatrix};
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, Quotients};

impl Matrix {
    /// The Moore–Penrose pseudoinverse, n×m. It costs about as much as the inverse of a
    /// matrix with entries three times as long.
    ///
    /// # Errors
    /// [`Error::Unsupported`] with a modulus, where it need not exist.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_rows([[1, 2]])?.pinv(&Options::new())?.to_string(), "[[1/5], [2/5]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn pinv(&self, options: &Options) -> Result<ScaledMatrix> {
        if options.prime()?.is_some() {
            return Err(Error::Unsupported { reason: "the pseudoinverse need not exist modulo a prime" });
        }
        let (rows, cols) = (self.rows(), self.cols());
        let profile = self.profile(options)?;
        if (profile.rank(), profile.rank()) == (rows, cols) {
            return self.inverse(options);
        }
        if profile.rank() == rows {
            let wide = self.transpose_within(options)?.pinv(&options.holding(self.storage().bytes()))?;
            let numerator =
                wide.numerator().transpose_within(&options.holding(wide.numerator().storage().bytes()))?;
            return Ok(ScaledMatrix::new(numerator, wide.denominator().clone()));
        }
        // With C the pivot columns and R the pivot rows, A⁺ = Rᵀ·(Cᵀ·A·Rᵀ)⁻¹·Cᵀ. At full
        // column rank the identity serves as R.
        options.run(self, Job::Other, |method, context| {
            let a = self.storage().to_dense(context)?;
            context.require(4.0 * a.values().bytes() as f64 + 8.0 * (rows + cols) as f64)?;
            let left = a.select(&Vec::from_iter(0..rows), &profile.col_profile()).transposed();
            let right = (profile.rank() < cols)
                .then(|| a.select(&profile.row_profile(), &Vec::from_iter(0..cols)).transposed());
            let mut core = product(&left, &a, context)?;
            if let Some(right) = &right {
                core = product(&core, right, context)?;
            }
            let solution = Matrix::dense(core).solve_by(&Matrix::dense(left), method, context)?;
            let Some(right) = &right else {
                return Ok(solution);
            };
            let numerators =
                product(right, &*solution.numerator().storage().to_dense(context)?, context)?.into_values();
            ScaledMatrix::from_quotients(
                cols,
                rows,
                Quotients { numerators, denominator: solution.denominator().clone() },
                context,
            )
        })
    }
}

fn product(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    let bits = a.values().max_bits() + b.values().max_bits() + u64::from(a.cols().max(1).ilog2()) + 1;
    context.require(a.rows() as f64 * b.cols() as f64 * (64.0 + bits as f64 / 8.0))?;
    let words = a.values().as_words().zip(b.values().as_words()).filter(|_| bits < 127);
    let row = |row: usize| -> ldu_core::Result<Values> {
        let factors = (0..a.cols()).filter(|&step| !a.get(row, step).is_zero());
        if let Some((left, right)) = words {
            let mut sums = vec![0i128; b.cols()];
            for step in factors {
                let factor = i128::from(left[row * a.cols() + step]);
                sums.iter_mut()
                    .zip(&right[step * b.cols()..])
                    .for_each(|(sum, &word)| *sum += factor * i128::from(word));
            }
            return Ok(sums.into_iter().collect());
        }
        let mut sums = vec![Integer::new(); b.cols()];
        for step in factors {
            context.check()?;
            let factor = a.get(row, step).to_integer();
            sums.iter_mut()
                .enumerate()
                .for_each(|(col, sum)| *sum += &factor * &*b.get(step, col).as_integer());
        }
        Ok(sums.into_iter().collect())
    };
    Ok(DenseMatrix::new(a.rows(), b.cols(), Values::concat(context.map((0..a.rows()).collect(), row)?)))
}
