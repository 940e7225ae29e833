//! The residues of a finished task, and their way back to integers.

use super::{Assignment, Layout, Runs};
use crate::basis::Basis;
use crate::matrix::Values;
use crate::{Context, Result};
use ldu_field::Field;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The residues of some consecutive integers.
pub(super) struct Pile {
    pub values: Range<usize>,
    /// Indices into the accepted primes.
    pub primes: Vec<usize>,
    /// One run for each prime. It is empty where another process holds it.
    pub runs: Runs,
}

/// Enough residues to determine each integer of a task. Each process holds its own primes'.
pub struct Residues {
    /// Each accepted prime, with the process that computed it.
    pub(super) accepted: Vec<(Assignment, usize)>,
    pub(super) piles: Vec<Pile>,
}

impl Residues {
    pub(super) fn new(layout: &Layout) -> Self {
        let pile =
            |values: &Range<usize>| Pile { values: values.clone(), primes: Vec::new(), runs: Vec::new() };
        Residues {
            accepted: Vec::new(),
            piles: layout.segments.iter().map(|segment| pile(&segment.values)).collect(),
        }
    }

    pub(super) fn accepted(&self) -> impl Iterator<Item = Assignment> {
        self.accepted.iter().map(|accepted| accepted.0)
    }

    pub(super) fn add(&mut self, assignment: Assignment, owner: usize, runs: Runs) {
        let mut runs = runs.into_iter();
        for pile in &mut self.piles[assignment.first_segment..] {
            pile.primes.push(self.accepted.len());
            pile.runs.push(runs.next().unwrap_or_default());
        }
        self.accepted.push((assignment, owner));
    }

    /// All the integers, on every process. With a modulus they are the residues themselves.
    pub fn into_values(mut self, context: &Context<'_>) -> Result<Values> {
        let mut piles = std::mem::take(&mut self.piles);
        if let Some(cluster) = context.cluster {
            let everything = 0..piles.last().map_or(0, |pile| pile.values.end);
            piles = self.exchange(piles, &vec![everything; cluster.size()], cluster);
        }
        self.rebuild(piles, context)
    }

    /// Frees each pile as soon as its integers exist.
    pub(super) fn rebuild(&self, piles: Vec<Pile>, context: &Context<'_>) -> Result<Values> {
        if context.modulus.is_some() {
            return Ok(Values::concat(piles.into_iter().map(|pile| pile.runs[0].iter().collect()).collect()));
        }
        let cost = |pile: &Pile| pile.values.len() * pile.primes.len();
        let (done, total) = (AtomicUsize::new(0), piles.iter().map(cost).sum());
        let mut groups: Vec<Vec<Pile>> = Vec::new();
        for pile in piles {
            match groups.last_mut() {
                Some(group) if group[0].primes == pile.primes => group.push(pile),
                _ => groups.push(vec![pile]),
            }
        }
        let rebuilt = context.map(groups, |group| {
            let fields: Vec<Field> =
                group[0].primes.iter().map(|&prime| self.accepted[prime].0.field).collect();
            let basis = context.timed("reconstruction", || Basis::for_residues(&fields, context));
            context.map(group, |pile| {
                let columns: Vec<&[u64]> = pile.runs.iter().map(Vec::as_slice).collect();
                let values = context.timed("reconstruction", || basis.rebuild(&columns, context))?;
                context.report("reconstruction", done.fetch_add(cost(&pile), Relaxed) + cost(&pile), total);
                Ok(values)
            })
        })?;
        Ok(Values::concat(rebuilt.into_iter().flatten().collect()))
    }
}
