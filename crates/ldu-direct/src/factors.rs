//! The results, and the entry points of the recursion.

use crate::recursion::{Ldu, Needs, ldu};
use crate::vector::Context;
use crate::{Cancelled, Control, Dense, Domain};

/// A nonzero of D. The k-th is 1/(dₖ₋₁·dₖ), where dₖ is the k-th pivot's minor and d₀ = 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pivot<T> {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub col: usize,
    /// The minor of A on the rows and columns of the pivots up to this one, in their order.
    pub minor: T,
}

/// A = L·D·U. The columns of L and the rows of U that belong to no pivot are the identity's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factors<T> {
    /// The ones of A's rank profile matrix, in Z-order with quadrants taken 11, 21, 12, 22.
    pub pivots: Vec<Pivot<T>>,
    /// For each pivot, the whole column `row` of L: one entry for each row of A.
    pub lower: Vec<Vec<T>>,
    /// For each pivot, the whole row `col` of U: one entry for each column of A.
    pub upper: Vec<Vec<T>>,
}

/// The matrices with L·D̂·M = I and W·D̂·U = I, where D̂ = (D + D̄)/d_r.
///
/// Their order is max(m, n): L and U are padded with the identity, and D̄ pairs the t-th zero row
/// of the padded D with its t-th zero column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InverseFactors<T> {
    /// M.
    pub m: Dense<T>,
    /// W.
    pub w: Dense<T>,
}

/// Factors an m×n matrix of any rank r by the paper's recursion.
///
/// It takes O(m·n·r) operations on minors of `a`, and room for O(m·n) of them. The
/// [crate's page](crate) has an example.
///
/// # Errors
///
/// [`Cancelled`], if `control` says so.
pub fn factor<D: Domain>(
    domain: &D,
    a: Dense<D::Element>,
    control: &Control,
) -> Result<Factors<D::Element>, Cancelled> {
    let cx = Context { domain, control: *control };
    ldu(&cx, a, &domain.one(), Needs { m: false, w: false }).map(into_factors)
}

/// Like [`factor`], with M and W. They add O(s²·r) operations and 2·s² entries, s = max(m, n).
///
/// ```
/// use ldu_direct::{Control, Dense, PrimeField, factor_with_inverses};
///
/// let field = PrimeField::new(7).unwrap();
/// let a = Dense::from_fn(1, 2, |_, j| [2, 3][j]);
/// let (_, inverses) = factor_with_inverses(&field, a, &Control::new())?;
/// // The column of W without a pivot spans the kernel: 2·4 + 3·2 = 0 modulo 7.
/// assert_eq!((inverses.w[(0, 1)], inverses.w[(1, 1)]), (4, 2));
/// # Ok::<(), ldu_direct::Cancelled>(())
/// ```
///
/// # Errors
///
/// [`Cancelled`], if `control` says so.
#[expect(clippy::type_complexity, reason = "an alias would hide a plain pair")]
pub fn factor_with_inverses<D: Domain>(
    domain: &D,
    a: Dense<D::Element>,
    control: &Control,
) -> Result<(Factors<D::Element>, InverseFactors<D::Element>), Cancelled> {
    let cx = Context { domain, control: *control };
    let order = a.nrows().max(a.ncols());
    let mut result = ldu(&cx, a, &domain.one(), Needs { m: true, w: true })?;
    let m = result.lm.take_inverse(&cx, &result.uw.lines, order)?;
    let w = result.uw.take_inverse(&cx, &result.lm.lines, order)?.transposed();
    Ok((into_factors(result), InverseFactors { m, w }))
}

fn into_factors<T: Clone + Send + Sync>(Ldu { lm, uw }: Ldu<T>) -> Factors<T> {
    let pivot = |k| Pivot { row: lm.lines[k], col: uw.lines[k], minor: lm.minor(k).clone() };
    let pivots = (0..lm.rank()).map(pivot).collect();
    Factors { pivots, lower: lm.triangular, upper: uw.triangular }
}
