//! The echelon form from more and more primes, until their product proves it.

use super::contexts::scalar;
use super::echelon_form::SparseEchelon;
use super::fractions;
use super::image::{EchelonImage, Goal};
use crate::fractions::common_denominator;
use ldu_core::matrix::Entry;
use ldu_core::{Context, Quotients, Result};
use ldu_crt::checkpoint::{self, Key};
use ldu_crt::driver::{self, Image, Layout, Outcome, Part, Task, Verdict};
use ldu_field::Field;
use ldu_sparse::Lists;
use ldu_sparse::{Csr, NONE, places_of};
use rug::Integer;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Names the task in checkpoints.
const LABEL: u64 = 9;
/// Each round has g = `GROWTH` times the primes of the last. Reconstruction is quadratic, so all rounds cost
/// g²/(g² − 1) ≈ 2 times the last. On average, a sixth of the last round's primes are not needed.
const GROWTH: f64 = 1.4;
/// The terms in a part of the layout. Checkpoints do not depend on it, as all parts share all primes.
const PART_TERMS: usize = 1 << 12;

/// The terms of the first image, row by row.
struct Coefficients<'a> {
    matrix: &'a Csr,
    goal: Goal,
    first: &'a EchelonImage,
    terms: usize,
    layout: Layout,
}

/// `None` if the prime of `first` hid a pivot or a coefficient.
pub fn echelon(
    matrix: &Csr,
    goal: Goal,
    mut first: EchelonImage,
    context: &Context<'_>,
) -> Result<Option<SparseEchelon>> {
    let (context, terms, norm_bits) = (&scalar(context), first.terms(), fractions::norm_bits(matrix));
    context.require(24.0 * terms as f64)?;
    first.rows.iter_mut().for_each(|row| row.sort_unstable_by_key(|term| term.col));
    // For each free column, the places of its pivots and the indices of its terms.
    let index = places_of(&first.free_cols, matrix.ncols());
    let placed =
        first.rows.iter().zip(0u32..).flat_map(|(row, place)| row.iter().map(move |term| (term.col, place)));
    let columns = Lists::grouped(
        first.free_cols.len(),
        placed.zip(0usize..).map(|((col, place), term)| (index[col as usize] as usize, (place, term))),
    );
    let context = &context.holding(16.0 * terms as f64);

    let mut bits = (norm_bits + u64::from(context.prime_bits())) as f64;
    let parts: Vec<Part> = (0..terms)
        .step_by(PART_TERMS)
        .map(|start| Part { len: PART_TERMS.min(terms - start), bits })
        .collect();
    let mut task =
        Coefficients { matrix, goal, first: &first, terms, layout: Layout::new(&parts, bits, context)? };
    let mut earlier = None;
    let mut proved: Vec<Option<Quotients>> = vec![None; columns.len()];
    while !context.everywhere(proved.iter().all(Option::is_some)) {
        let Outcome::Done(residues) = driver::resume(&task, &task.layout, earlier, (), context)? else {
            return Ok(None);
        };
        let modulus = residues.product();
        // The residues, their copy that becomes the integers, and the numerators.
        let length = modulus.significant_digits::<u8>() as f64;
        context.holding(terms as f64 * length).require(terms as f64 * (2.0 * length + 128.0))?;
        let (values, failed) = (residues.clone().into_values(context)?, AtomicBool::new(false));
        let open = proved.iter_mut().zip(columns.iter()).filter(|column| column.0.is_none());
        context.timed("fractions", || {
            context.map(open.collect(), |(proved, column)| {
                if !failed.load(Relaxed) {
                    let entries: Vec<Entry<'_>> = column.iter().map(|&(_, term)| values.get(term)).collect();
                    *proved = common_denominator(&entries, Integer::ONE, &modulus, norm_bits, context)?;
                    failed.fetch_or(proved.is_none(), Relaxed);
                }
                Ok(())
            })
        })?;
        (earlier, bits) = (Some(residues), GROWTH * 8.0 * length);
        task.layout.raise_to(bits)?;
    }
    let mut echelon = SparseEchelon::new(first.pivot_cols.clone());
    for ((&col, column), coefficients) in
        first.free_cols.iter().zip(columns.iter()).zip(proved.into_iter().flatten())
    {
        if goal == Goal::Kernel || col as usize >= goal.unknowns(matrix) {
            echelon.push(col, column.iter().map(|term| term.0), coefficients, context)?;
        }
    }
    context.record("sparse Gauss–Jordan");
    context.record("primes");
    Ok(Some(echelon))
}

impl Task for Coefficients<'_> {
    type Workspace = ();

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        (2.0 * self.first.bytes() + 40.0 * self.matrix.values().len() as f64, 0.0)
    }

    fn key(&self) -> Option<Key> {
        let EchelonImage { pivot_cols, free_cols, rows, .. } = self.first;
        let mut label = vec![LABEL, pivot_cols.len() as u64, free_cols.len() as u64];
        label.extend(pivot_cols.iter().chain(free_cols).map(|&col| u64::from(col)));
        label
            .extend(rows.iter().flat_map(|row| row.iter().map(|term| term.col).chain([NONE]).map(u64::from)));
        Some(checkpoint::key(&label, self.matrix.shape(), self.matrix.nonzeros()))
    }

    fn image(
        &self,
        field: &Field,
        (): &mut (),
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        let other = (field.prime() != self.first.field.prime())
            .then(|| EchelonImage::new(self.matrix, self.goal, *field, context));
        let other = other.transpose()?;
        let (first, own) = (self.first, other.as_ref().unwrap_or(self.first));
        if own.pivot_cols != first.pivot_cols {
            // A prime can only delay or lose a pivot.
            let closed =
                |image: &EchelonImage| image.pivot_cols.iter().copied().chain([NONE]).collect::<Vec<_>>();
            return Ok(if closed(own) < closed(first) { Verdict::Refutes } else { Verdict::Unlucky });
        }
        let (mut residues, mut scattered) = (Vec::with_capacity(self.terms), vec![0; self.matrix.ncols()]);
        for (pattern, row) in first.rows.iter().zip(&own.rows) {
            row.iter().for_each(|term| scattered[term.col as usize] = term.value);
            residues.extend(pattern.iter().map(|term| std::mem::take(&mut scattered[term.col as usize])));
            if row.iter().any(|term| scattered[term.col as usize] != 0) {
                return Ok(Verdict::Refutes);
            }
        }
        for (part, residues) in residues.chunks(PART_TERMS).enumerate() {
            image.part(part).into_iter().for_each(|target| target.copy_from_slice(residues));
        }
        Ok(Verdict::Accepted)
    }
}
