//! Finished integers in a checkpoint. `docs/stored-formats.md` specifies the pieces.
//!
//! With so few primes, most of the time goes to rebuilding, so that is what a checkpoint must keep. A task's parts are
//! cut into *stretches*, and each process saves its share of each. A piece names the index of every integer, so any
//! number of processes can resume from it.

use super::runs::{self, Run};
use crate::checkpoint::{self, Checkpoint, Key};
use crate::driver::{Layout, Task};
use ldu_core::matrix::{Entry, Values};
use ldu_core::{Context, Cutoff, Result};
use rug::Integer;
use std::ops::Range;

/// A stretch has at least this many integers,
pub const SAVED_ENTRIES: Cutoff = Cutoff::new("saved_entries", 4096.0, 12.0);
/// ... and a task has at most this many stretches.
const MOST_STRETCHES: usize = 512;
/// Tells these pieces from those of primes, and carries the version of their words.
const LABEL: [u64; 2] = [u64::from_le_bytes(*b"integers"), 1];

pub struct Journal<'a> {
    checkpoint: Checkpoint<'a>,
    key: Key,
    /// The index of the first integer of each stretch, and the end of the last.
    starts: Vec<usize>,
    /// The pieces that there were at the start: the first index of the stretch, and the share.
    names: Vec<[u64; 2]>,
    /// This process's share: the number of processes times 2³², plus its own.
    share: u64,
    /// The stretch that was last read, and what was found of it.
    found: (Range<usize>, Vec<Option<Entry<'static>>>),
    /// The runs of the current stretch that are not saved yet.
    words: Vec<u64>,
}

impl<'a> Journal<'a> {
    /// For a task's integers in these `parts`, times `factor`. `None` without a checkpoint.
    pub fn open(
        task: &impl Task,
        parts: Range<usize>,
        factor: &Integer,
        context: &Context<'a>,
    ) -> Result<Option<Self>> {
        let Some(checkpoint) = Checkpoint::of(context) else { return Ok(None) };
        let Some(task_key) = task.key() else { return Ok(None) };
        let label = LABEL.into_iter().chain(task_key.as_chunks().0.iter().copied().map(u64::from_le_bytes));
        let label = Vec::from_iter(label.chain([parts.start as u64]));
        let key = checkpoint::key(&label, (1, 1), [(0, 0, factor.into())].into_iter());
        let (names, (process, processes)) = (checkpoint.list(&key)?, context.place());
        // No process may save a piece while another still clears away unfinished ones.
        context.gather(Vec::new());
        let (starts, share) =
            (stretches(task.layout(), parts, context), (processes as u64) << 32 | process as u64);
        Ok(Some(Journal {
            checkpoint,
            key,
            starts,
            names,
            share,
            found: (0..0, Vec::new()),
            words: Vec::new(),
        }))
    }

    /// The indices of the stretch that holds `index`.
    pub fn stretch(&self, index: usize) -> Range<usize> {
        let next = self.starts.partition_point(|&start| start <= index).min(self.starts.len() - 1);
        self.starts[next - 1]..self.starts[next]
    }

    /// The integers at these indices, all in one stretch, if every process finds its own.
    pub fn recall(&mut self, wanted: &[Range<usize>], context: &Context<'_>) -> Option<Vec<Run>> {
        if let Some(first) = wanted.first().filter(|first| !self.found.0.contains(&first.start)) {
            context.timed("checkpoint", || self.read(self.stretch(first.start)));
        }
        let (stretch, entries) = &mut self.found;
        let take = |indices: &Range<usize>| {
            let values: Option<Values> =
                indices.clone().map(|index| entries[index - stretch.start].take()).collect();
            Some((indices.start, values?))
        };
        let runs: Option<Vec<Run>> = wanted.iter().map(take).collect();
        context.everywhere(runs.is_some()).then_some(runs)?
    }

    fn read(&mut self, stretch: Range<usize>) {
        let (own, mut entries) = ([stretch.start as u64, self.share], vec![None; stretch.len()]);
        let has_own = self.names.contains(&own);
        for &name in self.names.iter().filter(|&&name| name == own || !has_own && name[0] == own[0]) {
            let runs = self.checkpoint.load(&self.key, name).and_then(|words| runs::decode(&words));
            for (first, values) in runs.into_iter().flatten().filter(|run| stretch.contains(&run.0)) {
                let places = entries[first - stretch.start..].iter_mut();
                places.zip(values.into_entries()).for_each(|(entry, value)| *entry = Some(value));
            }
        }
        self.found = (stretch, entries);
    }

    /// Keeps runs that were just computed. With them, this process is done with the `indices`.
    pub fn record(&mut self, runs: &[Run], indices: Range<usize>, context: &Context<'_>) -> Result<()> {
        runs::encode(runs, &mut self.words);
        let stretch = self.stretch(indices.start);
        if indices.end < stretch.end || self.words.is_empty() {
            return Ok(());
        }
        let (name, words) = ([stretch.start as u64, self.share], [std::mem::take(&mut self.words)]);
        context.timed("checkpoint", || self.checkpoint.save(&self.key, name, &words))
    }

    /// Roughly the bytes that it holds, if an integer takes `each`.
    pub fn bytes(&self, index: usize, each: f64) -> f64 {
        3.0 * each * self.stretch(index).len() as f64
    }
}

/// They rest on the lengths of the parts alone, so every kernel cuts alike.
fn stretches(layout: &Layout, parts: Range<usize>, context: &Context<'_>) -> Vec<usize> {
    let all = layout.indices(parts.clone());
    let (least, mut starts) = (SAVED_ENTRIES.count(context).max(all.len() / MOST_STRETCHES), vec![all.start]);
    for start in parts.map(|part| layout.indices(part..part).start) {
        if start >= starts[starts.len() - 1] + least {
            starts.push(start);
        }
    }
    starts.push(all.end);
    starts
}
