//! One step's integers, on the threads of one process.

use super::line::{Line, Source, Successor};
use super::moduli::{Moduli, lane_factor};
use super::runs::{Run, own_places};
use super::step::Step;
use crate::Basis;
use ldu_core::matrix::{Arithmetic, Entry, Values};
use ldu_core::{Context, Result};
use ldu_field::Congruence;
use rug::Integer;
use std::ops::Range;

/// A run of one side's places, and the index of its first integer.
#[derive(Clone)]
pub struct Span {
    pub side: usize,
    pub places: Range<usize>,
    pub first: usize,
}

/// This process's spans of a part that starts at index `first`.
pub fn spans(places: &[Range<usize>; 2], first: usize, context: &Context<'_>) -> Vec<Span> {
    let of_side = |side: usize| {
        let (start, first) = (places[side].start, first + side * places[0].len());
        let span = move |places: Range<usize>| Span { side, first: first + places.start - start, places };
        own_places(places[side].clone(), context).into_iter().map(span)
    };
    of_side(0).chain(of_side(1)).collect()
}

/// The runs of the second side, copied from the `runs` of the first.
pub fn mirrored(spans: &[Span], runs: &[Run], context: &Context<'_>) -> Result<Vec<Run>> {
    let (first_side, second_side) = spans.split_at(runs.len());
    let source = Vec::from_iter(
        first_side.iter().zip(runs).flat_map(|(span, run)| span.places.clone().zip(run.1.iter())),
    );
    context.map(second_side.to_vec(), |span| {
        let entries =
            &source[source.partition_point(|entry| entry.0 < span.places.start)..][..span.places.len()];
        Ok((span.first, entries.iter().map(|entry| entry.1.clone()).collect()))
    })
}

/// What the threads of one step share. The `residues` start at the index `first`.
pub struct Work<'a> {
    /// What each minor is multiplied by on its way out.
    pub scale: &'a Integer,
    pub step: &'a Step,
    pub residues: &'a [Vec<u64>],
    pub first: usize,
    /// If the first integer is the next pivot's minor, the ratio for `Step::look_ahead`.
    pub next_ratio: Option<&'a Integer>,
}

impl Work<'_> {
    pub fn by_congruence(
        &self,
        (moduli, multiplier): (&Moduli, &Integer),
        lines: &mut [Line; 2],
        tables: &mut [Congruence; 2],
        spans: &[Span],
        context: &Context<'_>,
    ) -> Result<Vec<Run>> {
        let factor = lane_factor(&Integer::from(&self.step.contents[1] * self.scale), context);
        let (first_side, second_side) = spans.split_at(spans.partition_point(|span| span.side == 0));
        let sides = [first_side, second_side].into_iter().zip(lines.iter_mut().zip(tables));
        let sides =
            context.map(sides.filter(|side| !side.0.is_empty()).collect(), |(spans, (line, table))| {
                let side = spans[0].side;
                let fill = || {
                    moduli.fill(table, self.step.factor(side, multiplier), self.step.x_bits[side], context)
                };
                context.timed("tables", fill);
                let successor = Successor { moduli, table, residues: self.residues, factor: factor.as_ref() };
                let panels =
                    line.split(&Vec::from_iter(spans.iter().map(|span| span.places.clone())), context);
                context.map(spans.iter().zip(panels).collect(), |(span, panels)| {
                    let run = || {
                        successor.run(
                            Source::Replaced(panels),
                            span.places.clone(),
                            span.first - self.first,
                            context,
                        )
                    };
                    let values = context.timed("recurrence", run)?;
                    if let Some(ratio) =
                        self.next_ratio.filter(|_| span.first == self.first && context.threads > 1)
                    {
                        context.timed("moduli", || self.step.look_ahead(&values.get(0).as_integer(), ratio));
                    }
                    Ok((span.first, values))
                })
            })?;
        Ok(sides.into_iter().flatten().collect())
    }

    pub fn by_primes(&self, basis: &Basis, spans: &[Span], context: &Context<'_>) -> Result<Vec<Run>> {
        let scale = Entry::from(self.scale);
        context.map(spans.to_vec(), |span| {
            let columns =
                self.residues.iter().map(|run| &run[span.first - self.first..][..span.places.len()]);
            let values =
                context.timed("reconstruction", || basis.rebuild(&Vec::from_iter(columns), context))?;
            let scaled = |values: Values| values.into_entries().map(|value| value.times(&scale)).collect();
            Ok((span.first, if scale == 1.into() { values } else { scaled(values) }))
        })
    }
}
