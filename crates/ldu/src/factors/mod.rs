//! A finished factorization.

mod direct;
mod long_prime;
mod substitution;

use crate::modulus::{Modulus, clamped, negated};
use crate::run::{Job, Method};
use crate::{Entry, Error, Integer, Matrix, Options, RationalMatrix, Result, ScaledMatrix};
use ldu_core::matrix::Values;
use ldu_core::{Context, PivotOrder};
use ldu_engine::{FactorIndex, KeptSystem, Side};
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A pivot: a nonzero position of D, and the minor that ends there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pivot {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub col: usize,
    /// The determinant of A on the rows and columns of the pivots up to this one, in their order.
    pub minor: Integer,
}

impl Pivot {
    /// A pivot as read from saved factors.
    pub fn new(row: usize, col: usize, minor: Integer) -> Self {
        Pivot { row, col, minor }
    }
}

/// The factorization A = L·D·U of an m×n matrix of rank r, from [`Matrix::factor`].
///
/// L (m×m, lower) and U (n×n, upper) are nonsingular integer matrices. D is m×n, with
/// 1/(dₖ₋₁·dₖ) at the k-th pivot, where dₖ is that pivot's minor and d₀ = 1. Only the r
/// pivot columns of L and rows of U are stored; the others are the identity's.
///
/// ```
/// # use ldu::{Matrix, Options};
/// let options = Options::new();
/// let factors = Matrix::from_rows([[2, 1], [4, 5]])?.factor(&options)?;
/// assert_eq!(factors.l().to_string(), "[[2, 0], [4, 6]]");
/// assert_eq!(factors.d().to_string(), "[[1/2, 0], [0, 1/12]]");
/// assert_eq!(factors.u().to_string(), "[[2, 1], [0, 6]]");
/// assert_eq!(factors.det()?, 6);
/// let x = factors.solve(&Matrix::from_rows([[1], [0]])?, &options)?;
/// assert_eq!(x.to_string(), "[[5/6], [-2/3]]");
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone)]
pub struct Ldu {
    matrix: Matrix,
    modulus: Option<Integer>,
    index: Cow<'static, FactorIndex>,
    values: Values,
    /// Made when first asked for, as copying the minors takes as long as factoring a tiny matrix.
    pivots: OnceLock<Vec<Pivot>>,
    /// Set by the first `solve` that lifts.
    kept: OnceLock<Option<Arc<KeptSystem>>>,
}

/// The paper's integer matrices M and W, of order max(m, n), from [`Ldu::inverse_factors`].
///
/// With L and U padded by the identity, L·D̂·M = I and W·D̂·U = I. Here D̂ = (D + D̄)/d_r,
/// and D̄ pairs D's t-th zero row with its t-th zero column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InverseFactors {
    m: Matrix,
    w: Matrix,
}

impl InverseFactors {
    /// M.
    pub fn m(&self) -> &Matrix {
        &self.m
    }

    /// W.
    pub fn w(&self) -> &Matrix {
        &self.w
    }
}

impl Ldu {
    pub(crate) fn compute(matrix: &Matrix, method: Method, context: &Context<'_>) -> Result<Self> {
        let (index, values) = if method == Method::Multimodular {
            let (index, factors) = ldu_engine::factor(matrix.storage(), context)?;
            (index, factors.into_values(context)?)
        } else {
            let dense = matrix.storage().to_dense(context)?;
            direct::factor(&dense, method, &context.holding(matrix.storage().dense_copy_bytes()))?
        };
        Ok(Ldu::new(matrix, context.modulus.map(Integer::from), Cow::Owned(index), values))
    }

    #[inline]
    pub(crate) fn new(
        matrix: &Matrix,
        modulus: Option<Integer>,
        index: Cow<'static, FactorIndex>,
        values: Values,
    ) -> Self {
        Ldu { matrix: matrix.clone(), modulus, index, values, pivots: OnceLock::new(), kept: OnceLock::new() }
    }

    /// Runs `work` on the factors of `matrix`, with their memory counted.
    pub(crate) fn using<R>(
        matrix: &Matrix,
        method: Method,
        context: &Context<'_>,
        work: impl FnOnce(&Ldu, &Context<'_>) -> Result<R>,
    ) -> Result<R> {
        let factors = Ldu::compute(matrix, method, context)?;
        work(&factors, &context.holding(factors.values.bytes() as f64))
    }

    /// The number of rows of A.
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    /// The number of columns of A.
    pub fn cols(&self) -> usize {
        self.matrix.cols()
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.index.order.rank
    }

    /// The prime that the factors are modulo, if any. One that does not fit is given as `u64::MAX`, which is no prime.
    pub fn modulus(&self) -> Option<u64> {
        self.modulus.as_ref().map(clamped)
    }

    /// That prime, of any size.
    pub fn big_modulus(&self) -> Option<Integer> {
        self.modulus.clone()
    }

    /// The pivots, in the order of elimination.
    pub fn pivots(&self) -> &[Pivot] {
        let PivotOrder { rank, rows, cols } = &self.index.order;
        let pivot = |k| Pivot::new(rows[k], cols[k], self.values.get(self.index.minor(k)).into());
        self.pivots.get_or_init(|| (0..*rank).map(pivot).collect())
    }

    /// The determinant of A: the last minor, times the sign of the pivots' permutation.
    ///
    /// # Errors
    /// [`Error::NotSquare`].
    pub fn det(&self) -> Result<Integer> {
        Ok(if self.rank() < self.matrix.order()? {
            Integer::new()
        } else {
            self.signed(self.minor(self.rank()).clone())
        })
    }

    /// An entry of L without a copy, or `None` outside it.
    #[inline]
    pub fn l_entry(&self, row: usize, col: usize) -> Option<Entry<'_>> {
        self.index.entry(&self.values, Side::Lower, row, col)
    }

    /// An entry of U without a copy, or `None` outside it.
    #[inline]
    pub fn u_entry(&self, row: usize, col: usize) -> Option<Entry<'_>> {
        self.index.entry(&self.values, Side::Upper, row, col)
    }

    /// A copy of L.
    pub fn l(&self) -> Matrix {
        self.triangle(Side::Lower)
    }

    /// A copy of U.
    pub fn u(&self) -> Matrix {
        self.triangle(Side::Upper)
    }

    /// D, at the cost of r products. Modulo a prime its entries are the inverses in `0..p`.
    pub fn d(&self) -> RationalMatrix {
        let product = |k| Integer::from(self.minor(k) * self.minor(k + 1));
        let numerator = |k| match &self.modulus {
            Some(prime) => product(k).invert(prime).expect("minors are nonzero modulo the prime"),
            None => product(k).signum(),
        };
        let entries =
            self.pivots().iter().enumerate().map(|(k, pivot)| (pivot.row, pivot.col, numerator(k).into()));
        let denominators = self.pivots().iter().enumerate().map(|(k, pivot)| (pivot.row, product(k).abs()));
        let denominators = denominators.filter(|(_, product)| self.modulus.is_none() && *product != 1);
        RationalMatrix::new(Matrix::from_entries(self.rows(), self.cols(), entries), denominators.collect())
    }

    /// Computes M and W, in about three times the time of the factorization.
    ///
    /// # Errors
    /// As [`solve`](Self::solve), apart from those about the right-hand side.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let options = Options::new();
    /// let inverses = Matrix::from_rows([[2, 1], [4, 5]])?.factor(&options)?.inverse_factors(&options)?;
    /// assert_eq!(inverses.m().to_string(), "[[6, 0], [-24, 12]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn inverse_factors(&self, options: &Options) -> Result<InverseFactors> {
        self.run(options, Job::Other, |method, context| {
            let dense = self.matrix.storage().to_dense(context)?;
            let [m, w] = if let Some(prime) = self.long_prime(context) {
                long_prime::inverse_factors(&dense, prime, context)?
            } else if method == Method::Recursion {
                direct::inverse_factors(&dense, context)?
            } else {
                let minors: Vec<&Integer> = self.pivots().iter().map(|pivot| &pivot.minor).collect();
                ldu_engine::inverse_factors(&dense, &minors, context)?.map(Matrix::sparse)
            };
            Ok(InverseFactors { m, w })
        })
    }

    /// Solves A·X = `b` as [`Matrix::solve`] does, without factoring over the integers again.
    ///
    /// Substitution in L and U takes about r² big products for each column of `b`. From order
    /// 32 on, `auto` lifts from factors modulo a word-size prime instead, which is far cheaper. The
    /// first call makes those and keeps them, in about twice the memory of A. See [`Ldu`] for an example.
    ///
    /// # Errors
    /// As [`Matrix::solve`]. The factors' own modulus applies, and [`Error::Unsupported`]
    /// reports options with another one.
    pub fn solve(&self, b: &Matrix, options: &Options) -> Result<ScaledMatrix> {
        self.matrix.check_sides(b)?;
        self.run(options, Job::Solve(b.cols()), |method, context| {
            if method == Method::Multimodular
                && context.modulus.is_none()
                && self.rank() >= context.tuning.substitution_order
            {
                let (sides, holding) =
                    (b.storage().to_dense(context)?, &context.holding(b.storage().dense_copy_bytes()));
                let kept = self.kept_system(holding)?.map(|kept| kept.solve(&sides, self.cols(), holding));
                if let Some(solution) = kept.transpose()?.flatten() {
                    return ScaledMatrix::from_quotients(self.cols(), b.cols(), solution, holding);
                }
                drop(sides);
                return self.matrix.solve_by(b, method, context);
            }
            let solution = self.substitute(&*b.storage().to_dense(context)?, context)?;
            ScaledMatrix::from_quotients(self.cols(), b.cols(), solution, context)
        })
    }

    /// The paper's G = W·D·M/d_r², for which A·G·A = A and G·A·G = G. It holds the inverse
    /// of A's block on the pivot rows and columns, so it is A⁻¹ where that exists.
    /// It costs about as much as [`Matrix::inverse`].
    ///
    /// # Errors
    /// As [`inverse_factors`](Self::inverse_factors).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let options = Options::new();
    /// let g = Matrix::from_rows([[2, 4], [1, 2]])?.factor(&options)?.generalized_inverse(&options)?;
    /// assert_eq!(g.to_string(), "[[1/2, 0], [0, 0]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn generalized_inverse(&self, options: &Options) -> Result<ScaledMatrix> {
        self.run(options, Job::Other, |method, context| {
            let inverse = match method {
                Method::Multimodular => {
                    ldu_engine::pivot_inverse(&*self.matrix.storage().to_dense(context)?, context)?
                }
                _ => self.pivot_inverse(context)?,
            };
            ScaledMatrix::from_quotients(self.cols(), self.rows(), inverse, context)
        })
    }

    fn kept_system(&self, context: &Context<'_>) -> Result<Option<&KeptSystem>> {
        if self.kept.get().is_none() {
            let mut profile = self.index.order.cols[..self.rank()].to_vec();
            profile.sort_unstable();
            let kept = match KeptSystem::new(self.matrix.storage(), &profile, context) {
                // Another method may need less, and a later call may have more.
                Err(ldu_core::Stop::Memory { .. }) => return Ok(None),
                kept => kept?,
            };
            self.kept.get_or_init(|| kept.map(Arc::new));
        }
        Ok(self.kept.get().and_then(Option::as_deref))
    }

    fn run<R: Send>(
        &self,
        options: &Options,
        job: Job<'_>,
        work: impl FnOnce(Method, &Context<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        if options.modulus_value()?.is_some_and(|prime| Some(prime) != self.modulus) {
            return Err(Error::Unsupported { reason: "the factors were not computed modulo this prime" });
        }
        match self.modulus.clone().map(Modulus::new) {
            // Substitution is the only method for such a prime.
            Some(Modulus::Other(_)) => {
                options.over_integers().run(&self.matrix, job, |_, context| work(Method::Bareiss, context))
            }
            modulus => Options { modulus, ..options.clone() }.run(&self.matrix, job, work),
        }
    }

    /// The prime of the factors, if it is too long for `context` to have it.
    fn long_prime(&self, context: &Context<'_>) -> Option<&Integer> {
        self.modulus.as_ref().filter(|_| context.modulus.is_none())
    }

    /// dₖ, with d₀ = 1.
    fn minor(&self, k: usize) -> &Integer {
        k.checked_sub(1).map_or(Integer::ONE, |k| &self.pivots()[k].minor)
    }

    /// `value` times the sign of the pivots' permutation.
    fn signed(&self, value: Integer) -> Integer {
        if self.index.order.is_odd() { negated(value, self.modulus.as_ref()) } else { value }
    }

    /// With rows and columns in pivot order, the entry of pivot k's column of L or row of U.
    fn permuted(&self, side: Side, k: usize, place: usize) -> Entry<'_> {
        self.index.permuted(side, k, place).map_or(0.into(), |index| self.values.get(index))
    }

    /// The nonzero entries of L or U, row by row.
    pub(crate) fn nonzeros(&self, side: Side) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        self.index.nonzeros(&self.values, side)
    }

    fn triangle(&self, side: Side) -> Matrix {
        let order = if side == Side::Lower { self.rows() } else { self.cols() };
        let stored: usize = (0..self.rank()).map(|k| self.index.line(side, k).len()).sum();
        Matrix::from_placed(order, order, order + stored, self.nonzeros(side))
    }
}

impl fmt::Debug for Ldu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ldu")
            .field("rows", &self.rows())
            .field("cols", &self.cols())
            .field("rank", &self.rank())
            .field("modulus", &self.modulus)
            .finish_non_exhaustive()
    }
}
