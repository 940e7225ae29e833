//! The Moore–Penrose pseudoinverse.

use crate::run::Job;
use crate::{Matrix, Options, Result, ScaledMatrix};
use ldu_core::Quotients;
use ldu_engine::dense_multiply;

impl Matrix {
    /// The Moore–Penrose pseudoinverse, n×m. It costs about as much as the inverse of a
    /// matrix with entries three times as long.
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) with a modulus, where it need not exist.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_rows([[1, 2]])?.pinv(&Options::new())?.to_string(), "[[1/5], [2/5]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn pinv(&self, options: &Options) -> Result<ScaledMatrix> {
        options.refuse_modulus("the pseudoinverse need not exist modulo a number")?;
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
            let context = &context.holding(self.storage().dense_copy_bytes());
            context.require(3.0 * a.values().bytes() as f64 + 8.0 * (rows + cols) as f64)?;
            let left = a.select(&Vec::from_iter(0..rows), &profile.col_profile()).transposed();
            let right = (profile.rank() < cols)
                .then(|| a.select(&profile.row_profile(), &Vec::from_iter(0..cols)).transposed());
            let context =
                &context.holding(right.iter().chain([&left]).map(|part| part.values().bytes() as f64).sum());
            let mut core = dense_multiply(&left, &a, context)?;
            if let Some(right) = &right {
                core = dense_multiply(&core, right, &context.holding(core.values().bytes() as f64))?;
            }
            let beside_core = &context.holding(core.values().bytes() as f64);
            let solution = Matrix::dense(core).solve_by(&Matrix::dense(left), method, beside_core)?;
            let context = &context.holding(solution.numerator().storage().bytes());
            let Some(right) = &right else {
                return Ok(solution);
            };
            let numerators =
                dense_multiply(right, &*solution.numerator().storage().to_dense(context)?, context)?
                    .into_values();
            ScaledMatrix::from_quotients(
                cols,
                rows,
                Quotients { numerators, denominator: solution.denominator().clone() },
                context,
            )
        })
    }
}
