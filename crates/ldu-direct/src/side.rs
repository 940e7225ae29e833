//! One side of a factorization: L with M, or, transposed, U with W.
//!
//! The comments speak of L, M and rows. For the other side read Uᵀ, Wᵀ and columns.
//!
//! Only the columns of pivots are stored, since the others are the identity's (times α_r in M).
//! M is kept without the permutation and the factor α_r/α that D̂⁻¹ puts on its pivot rows:
//!
//! - the row of pivot k is dₖ₋₁·dₖ·L⁻¹\[iₖ\], where d₀ = α;
//! - any other row i is α_r·L⁻¹\[i\].
//!
//! These are minors of the whole matrix with an identity beside it, and so lie in the domain.
//! The paper's M does only for α = 1.

use crate::vector::Context;
use crate::{Cancelled, Dense, Domain};

/// The rows of J·M·B/α_k, or the columns of B·W·I/α_k: for each line of B, one entry per pivot.
/// They are the entries of U₂ and L₃.
pub(crate) type Border<T> = Vec<Vec<T>>;

/// The column of M that belongs to a pivot.
struct InverseColumn<T> {
    /// The entries in this pivot's row and in those of the later pivots.
    at_pivots: Vec<T>,
    /// The whole column, with zeros in the pivots' rows.
    elsewhere: Vec<T>,
}

pub(crate) struct Side<T> {
    alpha: T,
    /// The row of each pivot.
    pub lines: Vec<usize>,
    /// The column of L for each pivot.
    pub triangular: Vec<Vec<T>>,
    /// The column of M for each pivot, or nothing if M is not needed.
    inverse: Vec<InverseColumn<T>>,
}

impl<T: Clone + Send + Sync> Side<T> {
    /// L = I and M = α·I.
    pub fn identity(alpha: &T) -> Self {
        Self { alpha: alpha.clone(), lines: Vec::new(), triangular: Vec::new(), inverse: Vec::new() }
    }

    /// L = M = \[a\].
    pub fn single<D: Domain<Element = T>>(cx: &Context<D>, a: T, alpha: &T, with_m: bool) -> Self {
        let mut side = Self::identity(alpha);
        side.lines.push(0);
        side.triangular.push(vec![a]);
        if with_m {
            side.inverse.push(InverseColumn { at_pivots: vec![alpha.clone()], elsewhere: cx.zeros(1) });
        }
        side
    }

    pub fn rank(&self) -> usize {
        self.lines.len()
    }

    /// The minor of a pivot, counted from 0. It stands on the diagonal.
    pub fn minor(&self, pivot: usize) -> &T {
        &self.triangular[pivot][self.lines[pivot]]
    }

    /// α_r: the last minor, or α if there is none.
    pub fn last_minor(&self) -> &T {
        self.rank().checked_sub(1).map_or(&self.alpha, |last| self.minor(last))
    }

    /// Frees M unless it is still needed.
    pub fn keep_inverse(&mut self, needed: bool) {
        if !needed {
            self.inverse = Vec::new();
        }
    }

    /// Multiplies by M a block B whose columns are the rows of `block`. It leaves D̄·M·B/α in
    /// `block`, each row in its old place, and returns J·M·B/α_r.
    ///
    /// M may be missing if B is zero in the pivots' rows.
    pub fn eliminate<D: Domain<Element = T>>(
        &self,
        cx: &Context<D>,
        block: &mut Dense<T>,
    ) -> Result<Border<T>, Cancelled> {
        if self.rank() == 0 {
            return Ok(Vec::new());
        }
        let by_alpha = cx.domain.exact_divider(&self.alpha);
        let products = self.rank() * block.ncols();
        cx.control.map(block.rows_mut(), products, |b| self.eliminate_column(cx, b, &by_alpha))
    }

    /// Both results are minors of the whole matrix (the paper's Theorem 4), so α divides.
    fn eliminate_column<D: Domain<Element = T>>(
        &self,
        cx: &Context<D>,
        b: &mut [T],
        by_alpha: &impl Fn(&mut T),
    ) -> Result<Vec<T>, Cancelled> {
        let weights: Vec<T> = self.lines.iter().map(|&i| cx.take(&mut b[i])).collect();
        let mut at_pivots = cx.zeros(self.rank());
        cx.scale(b, self.last_minor())?;
        for (k, weight) in weights.iter().enumerate().filter(|(_, w)| !cx.domain.is_zero(w)) {
            cx.add_multiple(&mut at_pivots[k..], weight, &self.inverse[k].at_pivots)?;
            cx.add_multiple(b, weight, &self.inverse[k].elsewhere)?;
        }
        cx.update(&mut at_pivots, by_alpha)?;
        cx.update(b, by_alpha)?;
        Ok(at_pivots)
    }

    /// Takes in the rows below the block: L gains L₃, and M gains −α_r·L₃·L⁻¹.
    pub fn extend<D: Domain<Element = T>>(
        &mut self,
        cx: &Context<D>,
        l3: Border<T>,
    ) -> Result<(), Cancelled> {
        if !self.inverse.is_empty() {
            for row in self.inverse_rows_below(cx, &l3)? {
                for (column, x) in self.inverse.iter_mut().zip(row) {
                    column.elsewhere.push(x);
                }
            }
        }
        for column in &mut self.triangular {
            column.reserve_exact(l3.len());
        }
        for row in l3 {
            for (column, x) in self.triangular.iter_mut().zip(row) {
                column.push(x);
            }
        }
        Ok(())
    }

    /// Y = −α_r·L₃·L⁻¹. The paper writes L⁻¹ as D̂·M, a sum of fractions. Solving Y·L = −α_r·L₃
    /// from the last pivot back meets none, as each entry of Y is a minor by Cramer's rule.
    fn inverse_rows_below<D: Domain<Element = T>>(
        &self,
        cx: &Context<D>,
        l3: &Border<T>,
    ) -> Result<Border<T>, Cancelled> {
        let rank = self.rank();
        let by_minor: Vec<_> = (0..rank).map(|k| cx.domain.exact_divider(self.minor(k))).collect();
        cx.control.map(l3.iter(), rank * rank, |row| {
            let mut y = cx.zeros(rank);
            cx.sub_multiple(&mut y, self.last_minor(), row)?;
            for k in (0..rank).rev() {
                let (earlier, rest) = y.split_at_mut(k);
                if !cx.domain.is_zero(&rest[0]) {
                    cx.update(&mut rest[..1], &by_minor[k])?;
                    let row_of_l = self.triangular.iter().map(|column| &column[self.lines[k]]);
                    cx.sub_multiple(earlier, &rest[0], row_of_l)?;
                }
            }
            Ok(y)
        })
    }

    /// Takes in `count` rows above the block, which its pivots do not touch.
    pub fn shift<D: Domain<Element = T>>(&mut self, cx: &Context<D>, count: usize) {
        let of_inverse = self.inverse.iter_mut().map(|column| &mut column.elsewhere);
        for column in self.triangular.iter_mut().chain(of_inverse) {
            column.splice(..0, cx.zeros(count));
        }
        for line in &mut self.lines {
            *line += count;
        }
    }

    /// Formulas (11) and (12): multiplies every minor by λ = α_l/α_k, where α_k is this side's α.
    /// λ need not lie in the domain, so the product comes before the division.
    pub fn scale_by_lambda<D: Domain<Element = T>>(
        &mut self,
        cx: &Context<D>,
        alpha_l: &T,
    ) -> Result<(), Cancelled> {
        let alpha_k = std::mem::replace(&mut self.alpha, alpha_l.clone());
        let by_alpha_k = cx.domain.exact_divider(&alpha_k);
        let height = self.triangular.first().map_or(0, Vec::len);
        let of_inverse = self.inverse.iter_mut().flat_map(|c| [&mut c.at_pivots, &mut c.elsewhere]);
        let columns: Vec<_> = self.triangular.iter_mut().chain(of_inverse).collect();
        cx.control.map(columns.into_iter(), height, |column| {
            cx.scale(column, alpha_l)?;
            cx.update(column, &by_alpha_k)
        })?;
        Ok(())
    }

    /// Adds the pivots of `next`, which has the same rows and whose α is this side's α_r.
    /// The product of the two L only joins their columns; that of the two M is a true product.
    pub fn append<D: Domain<Element = T>>(
        &mut self,
        cx: &Context<D>,
        mut next: Self,
    ) -> Result<(), Cancelled> {
        if next.rank() > 0 && !self.inverse.is_empty() {
            let by_alpha = cx.domain.exact_divider(&next.alpha);
            let products = next.rank() * next.triangular[0].len();
            cx.control.map(self.inverse.iter_mut(), products, |column| {
                let at_next = next.eliminate_column(cx, &mut column.elsewhere, &by_alpha)?;
                column.at_pivots.extend(at_next);
                Ok(())
            })?;
        }
        self.lines.append(&mut next.lines);
        self.triangular.append(&mut next.triangular);
        self.inverse.append(&mut next.inverse);
        Ok(())
    }

    /// Moves out the paper's M = D̂⁻¹·L⁻¹ of the given order, for α = 1. `partners` are the
    /// pivots' columns.
    pub fn take_inverse<D: Domain<Element = T>>(
        &mut self,
        cx: &Context<D>,
        partners: &[usize],
        order: usize,
    ) -> Result<Dense<T>, Cancelled> {
        let columns = std::mem::take(&mut self.inverse);
        let alpha_r = self.last_minor();
        // D̄ pairs the t-th row without a pivot with the t-th column without one.
        let d_bar: Vec<_> = others(&self.lines, order).zip(others(partners, order)).collect();
        let mut m = Dense::from_fn(order, order, |_, _| cx.domain.zero());
        for &(row, partner) in &d_bar {
            m.row_mut(partner)[row] = alpha_r.clone();
        }
        for (k, mut column) in columns.into_iter().enumerate() {
            cx.scale(&mut column.at_pivots, alpha_r)?;
            for (&partner, x) in partners[k..].iter().zip(column.at_pivots) {
                m.row_mut(partner)[self.lines[k]] = x;
            }
            for &(row, partner) in &d_bar {
                if let Some(x) = column.elsewhere.get_mut(row) {
                    m.row_mut(partner)[self.lines[k]] = cx.take(x);
                }
            }
        }
        Ok(m)
    }
}

/// The indices below `order` that are not in `taken`, ascending.
fn others(taken: &[usize], order: usize) -> impl Iterator<Item = usize> {
    let mut is_taken = vec![false; order];
    for &index in taken {
        is_taken[index] = true;
    }
    (0..order).filter(move |&index| !is_taken[index])
}
