//! A finished factorization.

use crate::{Entry, Error, Integer, Matrix, Modulus, Options, RationalMatrix, Result, ScaledMatrix};
use ldu_core::{Context, PivotOrder, Ring};
use ldu_engine::{Factorization, KeptLifting, Side};
use std::fmt;
use std::sync::OnceLock;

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
    modulus: Option<Modulus>,
    factors: Factorization,
    /// Made when first asked for, as copying the minors takes as long as factoring a tiny matrix.
    pivots: OnceLock<Vec<Pivot>>,
    kept: KeptLifting,
    /// The same for the transpose, once it is asked for.
    transposed: OnceLock<Box<(Matrix, KeptLifting)>>,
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
    #[inline]
    pub(crate) fn new(matrix: &Matrix, modulus: Option<Modulus>, factors: Factorization) -> Self {
        Ldu {
            matrix: matrix.clone(),
            modulus,
            factors,
            pivots: OnceLock::new(),
            kept: KeptLifting::default(),
            transposed: OnceLock::new(),
        }
    }

    /// The number of rows of A.
    pub fn nrows(&self) -> usize {
        self.matrix.nrows()
    }

    /// The number of columns of A.
    pub fn ncols(&self) -> usize {
        self.matrix.ncols()
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.factors.rank()
    }

    /// The prime that the factors are modulo, if any.
    pub fn modulus(&self) -> Option<Integer> {
        self.modulus.as_ref().map(Modulus::value)
    }

    /// The pivots, in the order of elimination.
    pub fn pivots(&self) -> &[Pivot] {
        let PivotOrder { rank, rows, cols } = &self.factors.index.order;
        let pivot = |k| Pivot::new(rows[k], cols[k], self.factors.minor(k + 1).into());
        self.pivots.get_or_init(|| (0..*rank).map(pivot).collect())
    }

    /// The memory that `pivots` will take for its copies of the minors.
    pub(crate) fn pending_pivot_bytes(&self) -> u64 {
        /// What the allocator adds to the limbs of a minor, at most.
        const BLOCK_BYTES: u64 = 32;
        let bytes = |k| size_of::<Pivot>() as u64 + BLOCK_BYTES + self.factors.minor(k).bits() / 8;
        if self.pivots.get().is_some() { 0 } else { (1..=self.rank()).map(bytes).sum() }
    }

    /// The determinant of A: the last minor, times the sign of the pivots' permutation.
    ///
    /// # Errors
    /// [`Error::NotSquare`].
    pub fn det(&self) -> Result<Integer> {
        self.matrix.order()?;
        Ok(self.factors.det(self.modulus.as_ref().map_or(Ok(Ring::Integers), Modulus::ring)?))
    }

    /// An entry of L without a copy, or `None` outside it.
    #[inline]
    pub fn l_entry(&self, row: usize, col: usize) -> Option<Entry<'_>> {
        self.factors.index.entry(&self.factors.values, Side::Lower, row, col)
    }

    /// An entry of U without a copy, or `None` outside it.
    #[inline]
    pub fn u_entry(&self, row: usize, col: usize) -> Option<Entry<'_>> {
        self.factors.index.entry(&self.factors.values, Side::Upper, row, col)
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
        let modulus = self.modulus();
        let numerator = |k| match &modulus {
            Some(prime) => product(k).invert(prime).expect("minors are nonzero modulo the prime"),
            None => product(k).signum(),
        };
        let entries =
            self.pivots().iter().enumerate().map(|(k, pivot)| (pivot.row, pivot.col, numerator(k).into()));
        let denominators = self.pivots().iter().enumerate().map(|(k, pivot)| (pivot.row, product(k).abs()));
        let denominators = denominators.filter(|(_, product)| self.modulus.is_none() && *product != 1);
        RationalMatrix::new(Matrix::from_entries(self.nrows(), self.ncols(), entries), denominators.collect())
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
        let found = self.run(options, |context| {
            ldu_engine::inverse_factors(self.matrix.storage(), &self.factors, context)
        })?;
        let [m, w] = found.map(Matrix::stored);
        Ok(InverseFactors { m, w })
    }

    /// Solves A·X = `b` as [`Matrix::solve`] does.
    ///
    /// Below order 32 it substitutes in L and U. From there on it lifts from factors modulo a word-size prime, which the first
    /// call makes and keeps in about twice the memory of A. That saves much only where the solution is short: for a
    /// long one, lifting takes nearly all the time. See [`Ldu`] for an example.
    ///
    /// # Errors
    /// As [`Matrix::solve`]. The factors' own modulus applies, and [`Error::Unsupported`]
    /// reports options with another one.
    pub fn solve(&self, b: &Matrix, options: &Options) -> Result<ScaledMatrix> {
        self.matrix.check_rhs(b)?;
        let (a, factors) = (self.matrix.storage(), (&self.factors, &self.kept));
        self.run(options, |context| ldu_engine::solve_from_factors(a, factors, b.storage(), context))
            .map(ScaledMatrix::stored)
    }

    /// Solves Aᵀ·X = `b` in the same way. The first call copies A.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, options) = (Matrix::from_rows([[2, 1], [4, 5]])?, Options::new());
    /// let y = a.factor(&options)?.solve_transposed(&Matrix::from_rows([[6], [6]])?, &options)?;
    /// assert_eq!(y.to_string(), "[[1], [1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn solve_transposed(&self, b: &Matrix, options: &Options) -> Result<ScaledMatrix> {
        if self.transposed.get().is_none() {
            options.require(self.matrix.storage().transposing_bytes())?;
        }
        let (a, kept) =
            &**self.transposed.get_or_init(|| Box::new((self.matrix.transpose(), KeptLifting::default())));
        a.check_rhs(b)?;
        self.run(options, |context| {
            ldu_engine::solve_transposed(a.storage(), (&self.factors, kept), b.storage(), context)
        })
        .map(ScaledMatrix::stored)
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
        self.run(options, |context| {
            ldu_engine::generalized_inverse(self.matrix.storage(), &self.factors, context)
        })
        .map(ScaledMatrix::stored)
    }

    /// Runs `work` over the ring of the factors.
    fn run<R>(&self, options: &Options, work: impl FnOnce(&Context<'_>) -> ldu_core::Result<R>) -> Result<R> {
        options.validate()?;
        if options.modulus.is_some() && options.modulus != self.modulus {
            return Err(Error::Unsupported { reason: "the factors were not computed modulo this prime" });
        }
        Options { modulus: self.modulus.clone(), ..options.clone() }.run(work)
    }

    /// dₖ, with d₀ = 1.
    fn minor(&self, k: usize) -> &Integer {
        k.checked_sub(1).map_or(Integer::ONE, |k| &self.pivots()[k].minor)
    }

    /// The nonzero entries of L or U, row by row.
    pub(crate) fn nonzeros(&self, side: Side) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        self.factors.index.nonzeros(&self.factors.values, side)
    }

    fn triangle(&self, side: Side) -> Matrix {
        let order = if side == Side::Lower { self.nrows() } else { self.ncols() };
        let stored: usize = (0..self.rank()).map(|k| self.factors.index.line(side, k).len()).sum();
        Matrix::from_placed(order, order, order + stored, self.nonzeros(side))
    }
}

impl fmt::Debug for Ldu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ldu")
            .field("rows", &self.nrows())
            .field("cols", &self.ncols())
            .field("rank", &self.rank())
            .field("modulus", &self.modulus())
            .finish_non_exhaustive()
    }
}
