//! The work for one prime: eliminate, hold its pivots against the expected ones, and write its residues.

use super::output::{Output, OutputWriter};
use super::stage::Stage;
use crate::primes::{Workspace, pivots_label};
use ldu_core::matrix::DenseMatrix;
use ldu_core::pivots::{self, PivotOrder};
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_crt::checkpoint::{self, Key};
use ldu_crt::driver::{Image, Layout, Task, Verdict};
use ldu_field::{Elimination, Exec, Field, Mat};

pub(super) struct Plan<'a> {
    pub permuted: &'a DenseMatrix,
    pub order: &'a PivotOrder,
    pub writer: OutputWriter<'a>,
    pub layout: Layout,
    pub reducer: Reducer<'a>,
    pub stage: Option<Stage>,
    /// As `useful_share` gives it, if the pivots are to serve as moduli.
    pub share: Option<f64>,
}

impl Task for Plan<'_> {
    type Workspace = Workspace;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn batch(&self, primes: usize) -> usize {
        self.current_reducer().batch_for(primes)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut Workspace, context: &Context<'_>) {
        workspace.reduce_ahead(self.current_reducer(), fields, context);
    }

    fn pause_at(&self) -> Option<f64> {
        self.stage.as_ref()?.pause_at()
    }

    fn restart(&self, context: &Context<'_>) -> Result<()> {
        self.stage.iter().try_for_each(|stage| context.timed("extension", || stage.restart(context)))
    }

    fn bytes(&self) -> (f64, f64) {
        let (rows, cols) = (self.permuted.nrows(), self.permuted.ncols());
        let spare = self.writer.output.spare_matrices() * Mat::bytes(rows, cols);
        let copy = if self.order.is_identity() { 0.0 } else { self.permuted.values().bytes() as f64 };
        let staged = self.stage.as_ref().map_or((0.0, 0.0), |stage| stage.bytes);
        let batch = self.reducer.batch_bytes().max(staged.0);
        (Elimination::bytes(rows, cols) + spare + batch, copy + self.reducer.bytes() + staged.1)
    }

    fn key(&self) -> Option<Key> {
        let label = pivots_label(self.writer.output as u64, &self.order.pivots());
        Some(checkpoint::key(
            &label,
            (self.permuted.nrows(), self.permuted.ncols()),
            self.permuted.nonzeros(),
        ))
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        let exec = &context.exec();
        let (mut skipped, mut minors) = (None, None);
        match self.stage.as_ref().map(|stage| (stage, stage.later_start())) {
            Some((stage, Some(restart))) => {
                let Some(scale) = restart.scale(field) else { return Ok(Verdict::Unlucky) };
                workspace.factor(&restart.reducer, field, context);
                context.record("staged primes");
                skipped = Some((stage.steps, scale));
            }
            Some((stage, None)) if stage.wants_minors() => {
                workspace.factor_by(&self.reducer, field, context, |elimination| {
                    minors =
                        elimination.factor_in_two(field, exec, stage.steps, |rest| stage.minors(field, rest));
                });
            }
            _ => workspace.factor(&self.reducer, field, context),
        }
        if !self.agrees_with(&workspace.elimination, skipped.map_or(0, |skipped| skipped.0)) {
            return Ok(self.compare_pivots(field, exec, workspace));
        }
        if let Some((stage, minors)) = self.stage.as_ref().zip(minors) {
            stage.keep(minors);
        }
        if !image.is_empty() {
            context.timed("scaling", || match self.writer.output {
                Output::Factors => {
                    self.writer.write_factors(field, &workspace.elimination.matrix, skipped, image)
                }
                _ => self.writer.write(field, exec, workspace, image),
            });
        }
        Ok(Verdict::Accepted)
    }
}

impl Plan<'_> {
    /// That of the matrix which primes start from now.
    fn current_reducer(&self) -> &Reducer<'_> {
        self.stage.as_ref().and_then(Stage::later_start).map_or(&self.reducer, |restart| &restart.reducer)
    }

    /// Whether the pivots are nonzero, the trailing block is zero, and L and U are triangular in the
    /// original indices. The elimination leaves out `skipped` steps, whose zeros earlier primes proved.
    fn agrees_with(&self, elimination: &Elimination, skipped: usize) -> bool {
        let (rows, cols) = (&self.order.rows[skipped..], &self.order.cols[skipped..]);
        let (rank, lu) = (self.order.rank - skipped, &elimination.matrix);
        if !elimination.pivots().eq((0..rank).map(|k| (k, k))) {
            return false;
        }
        let lower_row_fits = |i: usize| {
            lu[i][..i.min(rank)]
                .iter()
                .zip(rows)
                .fold(true, |fits, (&entry, &row)| fits & ((entry == 0) | (row < rows[i])))
        };
        let upper_row_fits = |k: usize| {
            lu[k][k..]
                .iter()
                .zip(&cols[k..])
                .fold(true, |fits, (&entry, &col)| fits & ((entry == 0) | (col >= cols[k])))
        };
        (rows.is_sorted() || (0..rows.len()).all(lower_row_fits))
            && (cols.is_sorted() || (0..rank).all(upper_row_fits))
    }

    /// Finds a disagreeing prime's own pivots, to see which of the two was unlucky.
    fn compare_pivots(&self, field: &Field, exec: &Exec<'_>, workspace: &mut Workspace) -> Verdict {
        let elimination = &mut workspace.elimination;
        self.reducer.reduce(field, &mut elimination.matrix);
        elimination.matrix.unpermute(&self.order.rows, &self.order.cols);
        elimination.find_pivots(field, exec);
        let own = pivots::sorted(elimination.pivots());
        if pivots::beats(&own, &self.order.pivots()) { Verdict::Refutes } else { Verdict::Unlucky }
    }
}
