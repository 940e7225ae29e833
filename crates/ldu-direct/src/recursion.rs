//! (L, D, U, M, D̂, W, α_r) = LDU(A, α): section 5 of the paper, with its step numbers.
//!
//! A's entries are the minors that surround a minor α of some larger matrix. The result satisfies
//! α·L·D·U = A, L·D̂·M = I and W·D̂·U = I.

use crate::side::Side;
use crate::vector::Context;
use crate::{Cancelled, Dense, Domain};

/// The paper's seven results. D, D̂ and α_r are read from the pivots and the diagonals.
pub(crate) struct Ldu<T> {
    /// L and M.
    pub lm: Side<T>,
    /// Uᵀ and Wᵀ.
    pub uw: Side<T>,
}

/// Which of M and W the caller will use. The other is not computed.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub m: bool,
    pub w: bool,
}

impl Needs {
    fn and_m(self, m: bool) -> Self {
        Self { m: self.m || m, ..self }
    }

    fn and_w(self, w: bool) -> Self {
        Self { w: self.w || w, ..self }
    }
}

pub(crate) fn ldu<D: Domain>(
    cx: &Context<D>,
    mut a: Dense<D::Element>,
    alpha: &D::Element,
    needs: Needs,
) -> Result<Ldu<D::Element>, Cancelled> {
    cx.control.check()?;
    // (1) A = 0: L = U = I and M = W = α·I.
    if cx.is_zero(&a) {
        return Ok(Ldu { lm: Side::identity(alpha), uw: Side::identity(alpha) });
    }
    // (2) A = [a]: L = U = M = W = [a].
    if (a.nrows(), a.ncols()) == (1, 1) {
        let a = cx.take(&mut a.row_mut(0)[0]);
        return Ok(Ldu {
            lm: Side::single(cx, a.clone(), alpha, needs.m),
            uw: Side::single(cx, a, alpha, needs.w),
        });
    }
    ldu_of_quadrants(cx, a, alpha, needs)
}

/// Step (3). A name that ends in `_t` holds the transpose, since M acts on columns.
fn ldu_of_quadrants<D: Domain>(
    cx: &Context<D>,
    a: Dense<D::Element>,
    alpha: &D::Element,
    needs: Needs,
) -> Result<Ldu<D::Element>, Cancelled> {
    // The cuts are those of A padded to a power of two. The padding is not stored, so blocks may
    // be oblong or empty.
    let half = a.nrows().max(a.ncols()).next_power_of_two() / 2;
    let (left, right) = a.split_cols(half);
    let (a11, mut a21) = left.split_rows(half);
    let (top_rows, left_cols) = (a11.nrows(), a11.ncols());
    let a12_is_zero = right.entries()[..top_rows * right.ncols()].iter().all(|x| cx.domain.is_zero(x));

    // (3.1) LDU(A₁₁, α).
    let mut f11 = ldu(cx, a11, alpha, needs.and_m(!a12_is_zero).and_w(!cx.is_zero(&a21)))?;
    let alpha_k = f11.lm.last_minor().clone();

    // A₂₁⁰ = A₂₁·W₁₁ splits into A₂₁² = A₂₁⁰·D̄₁₁/α and the term A₂₁⁰·I₁₁/α_k of L₃.
    let l3_of_11 = f11.uw.eliminate(cx, &mut a21)?;
    f11.lm.extend(cx, l3_of_11)?;

    // A₁₂⁰ = M₁₁·A₁₂ splits into A₁₂² = D̄₁₁·A₁₂⁰/α and the term J₁₁·A₁₂⁰/α_k of U₂. M₁₁ now reaches
    // the lower rows too, where the same product gives A₂₂¹/α = (α·α_k²·A₂₂ − A₂₂⁰)/(α²·α_k).
    let mut right_t = right.transposed();
    let u2_of_11 = f11.lm.eliminate(cx, &mut right_t)?;
    f11.lm.keep_inverse(needs.m);
    f11.uw.keep_inverse(needs.w);
    f11.uw.extend(cx, u2_of_11)?;
    let (a12_t, mut a22_t) = right_t.split_cols(half);
    let a12 = a12_t.transposed();

    // (3.2) LDU(A₂₁², α_k) and (3.3) LDU(A₁₂², α_k) share no row or column.
    let has_a22 = !cx.is_zero(&a22_t);
    let (mut f21, mut f12) = cx.control.join(
        half > 1 && !cx.is_zero(&a21) && !cx.is_zero(&a12),
        || ldu(cx, a21, &alpha_k, needs.and_m(has_a22)),
        || ldu(cx, a12, &alpha_k, needs.and_w(has_a22)),
    )?;

    // A₂₂³ = D̄₂₁·M₂₁·A₂₂¹·W₁₂·D̄₁₂/(α_k²·α), dividing after each product. The parts that D̄₂₁ and
    // D̄₁₂ drop are the second terms of U₂ and L₃.
    let u2_of_21 = f21.lm.eliminate(cx, &mut a22_t)?;
    let mut a22 = a22_t.transposed();
    let l3_of_12 = f12.uw.eliminate(cx, &mut a22)?;
    f21.lm.keep_inverse(needs.m);
    f12.uw.keep_inverse(needs.w);

    // The pivots of block 12 follow those of 21, which scales their minors by λ = α_l/α_k.
    if f21.lm.rank() > 0 {
        let alpha_l = f21.lm.last_minor();
        f12.lm.scale_by_lambda(cx, alpha_l)?;
        f12.uw.scale_by_lambda(cx, alpha_l)?;
    }
    let alpha_s = f12.lm.last_minor();

    // (3.4) LDU(A₂₂³, α_s).
    let mut f22 = ldu(cx, a22, alpha_s, needs)?;

    // Formulas (19), (23) and (24): each block's factors grow to A's size, and are multiplied.
    f21.lm.shift(cx, top_rows);
    f21.uw.extend(cx, u2_of_21)?;
    f12.lm.extend(cx, l3_of_12)?;
    f12.uw.shift(cx, left_cols);
    f22.lm.shift(cx, top_rows);
    f22.uw.shift(cx, left_cols);
    let mut product = f11;
    for block in [f21, f12, f22] {
        product.lm.append(cx, block.lm)?;
        product.uw.append(cx, block.uw)?;
    }
    Ok(product)
}
