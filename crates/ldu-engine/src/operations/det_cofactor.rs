//! The determinant from a known divisor, with primes for the cofactor alone.

use crate::dense::{FirstImage, Workspace};
use ldu_core::matrix::{DenseMatrix, bit_length, residue};
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_crt::checkpoint::{self, Key};
use ldu_crt::driver::{self, Image, Layout, Outcome, Part, Task, Verdict};
use ldu_field::{Elimination, Field};
use rug::Integer;
use rug::integer::Order;

/// Names the task in checkpoints.
const LABEL: u64 = 8;

struct Cofactor<'a> {
    matrix: &'a DenseMatrix,
    reducer: Reducer<'a>,
    divisor: &'a Integer,
    layout: Layout,
}

/// `divisor` is positive and divides the determinant, whose magnitude is at most 2^`bits`.
pub fn det(
    matrix: &DenseMatrix,
    first: FirstImage,
    bits: f64,
    divisor: Integer,
    context: &Context<'_>,
) -> Result<Integer> {
    let bits = (bits - (bit_length(&divisor) - 1) as f64).max(0.0);
    let layout = Layout::new(&[Part { len: 1, bits }], 0.0, context)?;
    let task = Cofactor {
        matrix,
        reducer: context.timed("reduction", || Reducer::new(matrix, context))?,
        divisor: &divisor,
        layout,
    };
    let Outcome::Done(residues) = driver::run(&task, Workspace::new(first, true), context)? else {
        unreachable!("a determinant rests on no pivots");
    };
    Ok(residues.into_values(context)?.get(0).to_integer() * divisor)
}

impl Task for Cofactor<'_> {
    type Workspace = Workspace;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn batch(&self) -> usize {
        self.reducer.batch()
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut Workspace, context: &Context<'_>) {
        workspace.reduce_ahead(&self.reducer, fields, context);
    }

    fn bytes(&self) -> (f64, f64) {
        (
            Elimination::bytes(self.matrix.rows(), self.matrix.cols()) + self.reducer.batch_bytes(),
            self.reducer.bytes(),
        )
    }

    fn key(&self) -> Key {
        let label = [vec![LABEL], self.divisor.to_digits(Order::Lsf)].concat();
        checkpoint::key(&label, (self.matrix.rows(), self.matrix.cols()), self.matrix.nonzeros())
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        let divisor = residue(&self.divisor.into(), field.prime());
        if divisor == 0 {
            return Ok(Verdict::Unlucky);
        }
        workspace.factor(&self.reducer, field, context);
        if let Some([cofactor]) = image.part(0) {
            *cofactor =
                field.mul(workspace.elimination.det(field), field.inverse(field.to_montgomery(divisor)));
        }
        Ok(Verdict::Accepted)
    }
}
