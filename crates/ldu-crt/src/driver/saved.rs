//! A task's finished primes in a checkpoint.
//!
//! A piece holds one prime's residues from some part on. It says nothing of segments or
//! bounds, so it stays usable when those are tuned, and under any kernel.

use super::{Assignment, Layout, Runs};
use crate::Checkpoint;
use crate::checkpoint::Key;
use ldu_core::{Context, Result};
use std::cmp::Reverse;

pub struct Saved<'a> {
    checkpoint: Checkpoint<'a>,
    task: Key,
}

impl<'a> Saved<'a> {
    pub fn new(checkpoint: Checkpoint<'a>, task: Key) -> Self {
        Saved { checkpoint, task }
    }

    /// The primes that any process can see a piece of.
    pub fn assignments(&self, layout: &Layout, context: &Context<'_>) -> Result<Vec<Assignment>> {
        let seen = context.gather(self.checkpoint.list(&self.task)?.into_flattened()).concat();
        let mut names = seen.as_chunks::<2>().0.to_vec();
        names.sort_unstable_by_key(|&[prime, first]| (Reverse(prime), first));
        names.dedup_by_key(|name| name[0]);
        // No kernel chooses a prime of more than 60 bits.
        names.retain(|&[prime, _]| prime >> 60 == 0 && ldu_field::is_modulus(prime));
        let assign = |[prime, first]: [u64; 2]| Assignment {
            field: context.field(prime),
            first_segment: layout.segments.partition_point(|segment| (segment.first_part as u64) < first),
            saved_from: Some(first as usize),
        };
        Ok(names.into_iter().map(assign).collect())
    }

    pub fn load(&self, assignment: &Assignment, layout: &Layout) -> Option<Runs> {
        let (prime, first) = (assignment.field.prime(), assignment.saved_from?);
        let (base, end) = (layout.start(first)?, layout.end());
        let segments = &layout.segments[assignment.first_segment..];
        // The piece may start inside a segment, of which it then holds too little to be of use.
        let unused = segments.first().map_or(end, |segment| segment.values.start) - base;
        let lengths = [unused].into_iter().chain(segments.iter().map(|segment| segment.values.len()));
        let cut = |words| (words == end - base).then(|| lengths.collect());
        let runs = self.checkpoint.load_runs(&self.task, [prime, first as u64], cut)?.split_off(1);
        runs.iter().flatten().all(|&word| word < prime).then_some(runs)
    }

    pub fn save(&self, assignment: &Assignment, layout: &Layout, runs: &Runs) -> Result<()> {
        self.checkpoint.save(
            &self.task,
            [assignment.field.prime(), layout.first_part(assignment.first_segment) as u64],
            runs,
        )
    }
}
