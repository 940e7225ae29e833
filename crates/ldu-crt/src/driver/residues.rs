//! The residues of a finished task, and their way back to integers.

use super::compact::Compaction;
use super::{Assignment, Layout, Runs};
use crate::primes::bits_of;
use crate::reconstruct::Basis;
use crate::weights::nested_weights;
use ldu_core::matrix::Values;
use ldu_core::{Context, Result};
use ldu_field::Field;
use rug::Integer;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The residues of some consecutive integers.
#[derive(Clone)]
pub(super) struct Block {
    pub values: Range<usize>,
    /// Indices into the accepted primes.
    pub primes: Vec<usize>,
    /// One run for each prime. It is empty where another process holds it, and may be compacted.
    pub runs: Runs,
}

impl Block {
    /// The number of residues, on all processes together.
    pub fn words(&self) -> usize {
        self.values.len() * self.primes.len()
    }
}

/// Enough residues to determine each integer of a task. Each process holds its own primes'.
#[derive(Clone)]
pub struct Residues {
    /// Each accepted prime, with the process that computed it.
    pub(super) accepted: Vec<(Assignment, usize)>,
    pub(super) blocks: Vec<Block>,
    /// The threads that there is room for in reconstruction.
    pub(super) threads: usize,
}

impl Residues {
    pub(super) fn new(layout: &Layout, threads: usize) -> Self {
        let block =
            |values: &Range<usize>| Block { values: values.clone(), primes: Vec::new(), runs: Vec::new() };
        Residues {
            threads,
            accepted: Vec::new(),
            blocks: layout.segments.iter().map(|segment| block(&segment.values)).collect(),
        }
    }

    /// The product of the accepted primes.
    pub fn product(&self) -> Integer {
        self.product_of(0..self.accepted.len())
    }

    fn product_of(&self, primes: impl Iterator<Item = usize>) -> Integer {
        primes.fold(1.into(), |product: Integer, prime| product * self.accepted[prime].0.field.prime())
    }

    /// A number modulo which all the integers are known, or `None` if their bounds determine them.
    /// Those before the first open segment are determined, and those after it have its primes too.
    pub fn modulus(&self, layout: &Layout) -> Option<Integer> {
        let needs = layout.needed_bits().take(self.blocks.len());
        let open = &self.blocks
            [needs.enumerate().position(|(segment, needed)| self.bits(segment, |_| true) < needed)?];
        Some(self.product_of(open.primes.iter().copied()))
    }

    /// The bits of the product of those of a segment's primes that count; past the last segment, of all primes.
    pub(super) fn bits(&self, segment: usize, counts: impl Fn(&Assignment) -> bool) -> f64 {
        let serving =
            self.accepted().filter(|assignment| assignment.first_segment <= segment && counts(assignment));
        serving.map(|assignment| bits_of(assignment.field.prime())).sum()
    }

    /// As `Supply::part`, for these integers of a segment.
    pub(super) fn of_range(
        &self,
        segment: usize,
        values: Range<usize>,
        bits: f64,
        context: &Context<'_>,
    ) -> (Vec<Field>, Runs) {
        let (whole, mut fields, mut sum) = (&self.blocks[segment], Vec::new(), 0.0);
        let within = values.start - whole.values.start..values.end - whole.values.start;
        let mut block = Block { values: values.clone(), primes: Vec::new(), runs: Vec::new() };
        let runs = whole.runs.iter().zip(&whole.primes);
        for (run, &prime) in runs.filter(|(_, prime)| self.accepted[**prime].0.is_in_lanes(context)) {
            let (field, compaction) =
                (self.accepted[prime].0.field, self.compaction(prime, whole.values.len()));
            block.runs.push(match run.len() {
                0 => Vec::new(),
                len if len == whole.values.len() => run[within.clone()].to_vec(),
                _ => within.clone().map(|index| compaction.get(run, index)).collect(),
            });
            block.primes.push(prime);
            fields.push(field);
            sum += bits_of(field.prime());
            if sum >= bits {
                break;
            }
        }
        if let Some(cluster) = context.cluster.filter(|_| !values.is_empty()) {
            let exchange = || self.exchange(vec![block], &vec![values; cluster.size()], cluster);
            block = context.timed("exchange", exchange).remove(0);
        }
        (fields, block.runs)
    }

    /// The bytes of this process's residues.
    pub(super) fn bytes(&self) -> f64 {
        self.blocks.iter().flat_map(|block| &block.runs).map(|run| size_of_val(&run[..]) as f64).sum()
    }

    /// The residues of the integers at these ascending indices.
    pub fn select(&self, indices: &[usize]) -> Self {
        let block = |(place, &index): (usize, &usize)| {
            let block = &self.blocks[self.blocks.partition_point(|block| block.values.end <= index)];
            let runs = block.runs.iter().zip(&block.primes).map(|(run, &prime)| {
                let residue =
                    || self.compaction(prime, block.values.len()).get(run, index - block.values.start);
                Vec::from_iter((!run.is_empty()).then(residue))
            });
            Block { values: place..place + 1, primes: block.primes.clone(), runs: runs.collect() }
        };
        Residues {
            accepted: self.accepted.clone(),
            blocks: indices.iter().enumerate().map(block).collect(),
            threads: 1,
        }
    }

    fn compaction(&self, prime: usize, len: usize) -> Compaction {
        Compaction::new(self.accepted[prime].0.field.prime(), len)
    }

    /// Gives each of the block's residues a word of its own.
    pub(super) fn expand(&self, block: &mut Block) {
        for (run, &prime) in block.runs.iter_mut().zip(&block.primes) {
            self.compaction(prime, block.values.len()).expand(run);
        }
    }

    pub(super) fn accepted(&self) -> impl Iterator<Item = Assignment> {
        self.accepted.iter().map(|accepted| accepted.0)
    }

    pub(super) fn add(&mut self, assignment: Assignment, owner: usize, runs: Runs) {
        let mut runs = runs.into_iter();
        for block in &mut self.blocks[assignment.first_segment..] {
            block.primes.push(self.accepted.len());
            block.runs.push(runs.next().unwrap_or_default());
        }
        self.accepted.push((assignment, owner));
    }

    /// All the integers, on every process. With a modulus they are the residues themselves.
    pub fn into_values(self, context: &Context<'_>) -> Result<Values> {
        self.into_values_modulo(None, context)
    }

    /// The same, or the least residues of the integers.
    pub fn into_values_modulo(mut self, modulus: Option<&Integer>, context: &Context<'_>) -> Result<Values> {
        let mut blocks = std::mem::take(&mut self.blocks);
        if let Some(cluster) = context.cluster {
            let everything = 0..blocks.last().map_or(0, |block| block.values.end);
            blocks = self.exchange(blocks, &vec![everything; cluster.size()], cluster);
        }
        self.rebuild(blocks, modulus, context)
    }

    /// Frees each block as soon as its integers exist.
    pub(super) fn rebuild(
        &self,
        blocks: Vec<Block>,
        modulus: Option<&Integer>,
        context: &Context<'_>,
    ) -> Result<Values> {
        if context.prime().is_some() {
            return Ok(Values::concat(
                blocks.into_iter().map(|block| block.runs[0].iter().collect()).collect(),
            ));
        }
        let context = &Context { threads: self.threads.min(context.threads), ..*context };
        let (done, total) = (AtomicUsize::new(0), blocks.iter().map(Block::words).sum());
        let mut groups: Vec<Vec<Block>> = Vec::new();
        for block in blocks {
            match groups.last_mut() {
                Some(group) if group[0].primes == block.primes => group.push(block),
                _ => groups.push(vec![block]),
            }
        }
        let fields: Vec<Field> = self.accepted().map(|assignment| assignment.field).collect();
        let lists: Vec<&[usize]> = groups.iter().map(|group| &group[0].primes[..]).collect();
        let mut weights = context
            .timed("reconstruction", || match lists.len() {
                1 => Vec::new(),
                _ => nested_weights(&fields, &lists, context),
            })
            .into_iter();
        let groups = groups.into_iter().map(|group| (group, weights.next())).collect();
        let rebuilt = context.map(groups, |(group, weights): (Vec<Block>, _)| {
            let fields: Vec<Field> = group[0].primes.iter().map(|&prime| fields[prime]).collect();
            let basis = context.timed("reconstruction", || match modulus {
                None => Basis::with_weights(&fields, weights, context),
                Some(modulus) => Basis::modulo(&fields, modulus, context),
            });
            context.map(group, |mut block| {
                context.timed("reconstruction", || self.expand(&mut block));
                let columns: Vec<&[u64]> = block.runs.iter().map(Vec::as_slice).collect();
                let values = context.timed("reconstruction", || basis.rebuild(&columns, context))?;
                context.report(
                    "reconstruction",
                    done.fetch_add(block.words(), Relaxed) + block.words(),
                    total,
                );
                Ok(values)
            })
        })?;
        Ok(Values::concat(rebuilt.into_iter().flatten().collect()))
    }
}
