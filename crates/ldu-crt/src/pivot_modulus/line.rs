//! A row or a column whose entries stand in vector lanes, and the way from it to the next.

use super::moduli::Moduli;
use ldu_core::matrix::{Entry, Values, signed_limbs};
use ldu_core::{Context, Result};
use ldu_field::{Congruence, IntegerLanes, LaneFactor, LaneScratch};
use std::ops::Range;

/// The entries of a panel.
fn width(context: &Context<'_>) -> usize {
    2 * ldu_field::limits(context.kernel).lanes
}

/// Integers at the places 0, 1, …, which are 0 until they are set.
#[derive(Default)]
pub struct Line(Vec<IntegerLanes>);

impl Line {
    pub fn new(len: usize, context: &Context<'_>) -> Self {
        Line(std::iter::repeat_with(IntegerLanes::default).take(len.div_ceil(width(context))).collect())
    }

    /// Roughly the bytes of a line of `len` integers of this many digits, with a table and scratch for `threads`.
    pub fn bytes(len: usize, digits: usize, threads: usize) -> f64 {
        const SCRATCH_LANES: usize = 64;
        10.0 * (digits + 24) as f64 * (len + digits + SCRATCH_LANES * threads) as f64
    }

    /// Fills a place that holds 0.
    pub fn set(&mut self, place: usize, value: &Entry<'_>, context: &Context<'_>) {
        let ((is_negative, limbs), width) = (signed_limbs(value), width(context));
        self.0[place / width].set(context.kernel, place % width, is_negative, limbs.as_ref());
    }

    /// The panels of each of these ascending `runs` of places. No two share a panel.
    pub fn split(&mut self, runs: &[Range<usize>], context: &Context<'_>) -> Vec<&mut [IntegerLanes]> {
        let (width, mut rest, mut first) = (width(context), &mut self.0[..], 0);
        let take = |run: &Range<usize>| {
            let panels = run.start / width..run.end.div_ceil(width);
            let taken = rest.split_off_mut(..panels.end - first).expect("the runs lie in the line");
            &mut taken[panels.start - std::mem::replace(&mut first, panels.end)..]
        };
        runs.iter().map(take).collect()
    }

    pub fn panels(&self) -> &[IntegerLanes] {
        &self.0
    }
}

/// The x of a run of places.
pub enum Source<'a> {
    /// They are replaced by the y.
    Replaced(&'a mut [IntegerLanes]),
    Kept(&'a [IntegerLanes]),
}

/// All that takes a line x to the line y ≡ c·x.
pub struct Successor<'a> {
    pub moduli: &'a Moduli,
    pub table: &'a Congruence,
    /// Those of y, for each prime.
    pub residues: &'a [Vec<u64>],
    /// What y is multiplied by on its way out.
    pub factor: Option<&'a LaneFactor>,
}

impl Successor<'_> {
    /// The y of these `places`, whose residues start at `first`. The source starts with the panel of the first place.
    pub fn run(
        &self,
        mut x: Source<'_>,
        places: Range<usize>,
        first: usize,
        context: &Context<'_>,
    ) -> Result<Values> {
        let mut scratch = LaneScratch::new(context.kernel, context.exec().blocking.depth);
        let (width, mut spare, mut values) = (width(context), IntegerLanes::default(), Values::default());
        values.reserve(places.len());
        for (panel, base) in (places.start / width * width..places.end).step_by(width).enumerate() {
            context.check()?;
            let (signs, y) = match &mut x {
                Source::Replaced(x) => {
                    (self.table.load(&self.moduli.lanes, &x[panel], &mut scratch), &mut x[panel])
                }
                Source::Kept(x) => (self.table.load(&self.moduli.lanes, &x[panel], &mut scratch), &mut spare),
            };
            let lanes = places.start.saturating_sub(base)..width.min(places.end - base);
            let residues = (self.residues, first + values.len());
            self.table.solve(&self.moduli.lanes, (signs, &mut scratch), residues, lanes.clone(), y);
            y.for_each(lanes, self.factor, &mut scratch, |is_negative, limbs| {
                values.push_limbs(is_negative, limbs)
            });
        }
        Ok(values)
    }
}
