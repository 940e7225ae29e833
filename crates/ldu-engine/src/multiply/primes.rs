//! The product modulo enough primes to determine it.

use super::sizes::{Sizes, product_bits};
use crate::primes::Workspace;
use ldu_core::cost::Costs;
use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Result};
use ldu_crt::Basis;
use ldu_crt::Reducer;
use ldu_crt::driver::{self, Image, Layout, Part, Task, Verdict};
use ldu_field::{Field, Left, Mat};
use rug::Integer;

/// The cost with p = `primes`, for entries of these numbers of words:
/// 30,000 + `Basis::cost`(p) + p·(5000 + (0.7·m·k·n + 2·`reduced`) products + `rebuilt`).
///
/// `reduced` counts digits + 8 for each entry of the two factors. `rebuilt` is 20 + min(p, 2000) products for
/// each entry of the result.
pub fn cost((m, k, n): Sizes, (left, right): (f64, f64), primes: f64, costs: Costs) -> f64 {
    let reduced = m * k * (costs.digits(left) + 8.0) + k * n * (costs.digits(right) + 8.0);
    let rebuilt = m * n * (20.0 + costs.products(primes.min(2000.0)));
    30_000.0
        + Basis::cost(primes)
        + primes * (5000.0 + costs.products(0.7 * m * k * n + 2.0 * reduced) + rebuilt)
}

struct Product<'a> {
    factors: [Reducer<'a>; 2],
    shape: (usize, usize, usize),
    layout: Layout,
}

/// The product, or its least residues.
pub fn multiply(
    a: &DenseMatrix,
    b: &DenseMatrix,
    modulus: Option<&Integer>,
    context: &Context<'_>,
) -> Result<DenseMatrix> {
    let row = Part { len: b.ncols(), bits: product_bits(a.values(), b.values(), a.ncols()) as f64 };
    let left = context.timed("reduction", || Reducer::new(a, context))?;
    let right = context.timed("reduction", || Reducer::new(b, &context.holding(left.bytes())))?;
    let layout = Layout::new(&vec![row; a.nrows()], 0.0, context)?;
    let task = Product { factors: [left, right], shape: (a.nrows(), a.ncols(), b.ncols()), layout };
    let residues = driver::residues(&task, Default::default(), context)?;
    drop(task);
    Ok(DenseMatrix::new(a.nrows(), b.ncols(), residues.into_values_modulo(modulus, context)?))
}

impl Task for Product<'_> {
    type Workspace = [Workspace; 2];

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        let ((m, k, n), [left, right]) = (self.shape, &self.factors);
        let matrices = Mat::bytes(m, k) + Mat::bytes(k, n) + Mat::bytes(m, n);
        (matrices + left.batch_bytes() + right.batch_bytes(), left.bytes() + right.bytes())
    }

    fn batch(&self, primes: usize) -> usize {
        self.factors[0].batch_for(primes).min(self.factors[1].batch_for(primes))
    }

    fn prepare(&self, fields: Vec<Field>, workspaces: &mut [Workspace; 2], context: &Context<'_>) {
        for (workspace, factor) in workspaces.iter_mut().zip(&self.factors) {
            workspace.reduce_ahead(factor, fields.clone(), context);
        }
    }

    fn image(
        &self,
        field: &Field,
        [left, right]: &mut [Workspace; 2],
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        left.reduce(&self.factors[0], field, context);
        right.reduce(&self.factors[1], field, context);
        let (a, b, negated) = (&left.elimination.matrix, &right.elimination.matrix, &mut left.spare[0]);
        negated.clear(a.nrows(), b.ncols());
        context.timed("product", || {
            field.subtract_product(&context.exec(), negated.as_mut(), 0, Left::Apart(a.as_ref()), b.as_ref())
        });
        for row in 0..a.nrows() {
            if let Some(residues) = image.part(row) {
                residues.copy_from_slice(&negated[row]);
                field.scale(residues, field.neg(1));
            }
        }
        context.count_primes(1);
        Ok(Verdict::Accepted)
    }
}
