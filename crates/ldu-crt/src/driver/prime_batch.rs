//! One batch of primes on one process's threads.

use super::compact::Compaction;
use super::saved::Saved;
use super::{Assignment, Image, Runs, Task, Verdict};
use ldu_core::{Context, Result};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// What one process tells the others of its share of a batch.
pub struct Report {
    pub accepted: Vec<bool>,
    /// A prime that refutes the task.
    pub refuting: Option<u64>,
}

impl Report {
    pub fn encode(&self) -> Vec<u64> {
        std::iter::once(self.refuting.unwrap_or(0))
            .chain(self.accepted.iter().map(|&accepted| accepted.into()))
            .collect()
    }

    pub fn decode(words: &[u64]) -> Self {
        Report {
            accepted: words[1..].iter().map(|&flag| flag == 1).collect(),
            refuting: Some(words[0]).filter(|&prime| prime != 0),
        }
    }
}

pub struct PrimeBatch<'a, T: Task> {
    pub task: &'a T,
    pub saved: Option<&'a Saved<'a>>,
    pub context: &'a Context<'a>,
    pub workers: usize,
    /// Whether the runs are compacted.
    pub is_compact: bool,
    pub spare: &'a Mutex<Vec<T::Workspace>>,
}

/// Cuts `primes` into groups of `together`. What is left after whole rounds is shared evenly, so that
/// the workers end at the same time.
fn groups(primes: usize, together: usize, workers: usize) -> Vec<Range<usize>> {
    if primes == 0 {
        return Vec::new();
    }
    let rest = primes % (together * workers);
    let whole = primes - rest;
    let last =
        (0..workers).map(|worker| whole + rest * worker / workers..whole + rest * (worker + 1) / workers);
    (0..whole)
        .step_by(together)
        .map(|start| start..start + together)
        .chain(last.filter(|group| !group.is_empty()))
        .collect()
}

impl<T: Task> PrimeBatch<'_, T> {
    /// Runs this process's share, one prime to a thread.
    pub fn run(&self, batch: &[Assignment]) -> Result<(Report, Vec<Runs>)> {
        let (context, (index, size)) = (self.context, self.context.place());
        let share: Vec<&Assignment> = batch.iter().skip(index).step_by(size).collect();
        let workers = self.workers.min(share.len());
        let together = self.task.batch(share.len().div_ceil(workers.max(1)));
        // Threads that have no prime of their own help with the block multiplies.
        let helped_from = if workers < context.threads { 0 } else { share.len() - share.len() % workers };
        let groups = groups(share.len(), together, workers);
        let (next, done, stop) = (AtomicUsize::new(workers), AtomicUsize::new(0), AtomicBool::new(false));
        let spare = || self.spare.lock().expect("no thread panics while it holds the lock");
        let starts = (0..workers).map(|worker| (worker, spare().pop().unwrap_or_default())).collect();
        context.report("primes", 0, share.len());
        let finished = context.map(starts, |(mut group, mut workspace)| {
            let mut finished = Vec::new();
            while let Some(places) = groups.get(group).filter(|_| !stop.load(Relaxed)).cloned() {
                let fresh = share[places.clone()]
                    .iter()
                    .filter(|assignment| together > 1 && assignment.saved_from.is_none());
                let fields: Vec<_> = fresh.map(|assignment| assignment.field).collect();
                if !fields.is_empty() {
                    self.task.prepare(fields, &mut workspace, context);
                }
                for place in places {
                    let threads = if place >= helped_from { context.threads } else { 1 };
                    let (verdict, mut runs) = self
                        .image(share[place], threads, &mut workspace)
                        .inspect_err(|_| stop.store(true, Relaxed))?;
                    for run in runs.iter_mut().filter(|_| self.is_compact) {
                        *run = Compaction::new(share[place].field.prime(), run.len()).compact(run);
                    }
                    stop.fetch_or(matches!(verdict, Verdict::Refutes), Relaxed);
                    finished.push((place, verdict, runs));
                    context.report("primes", done.fetch_add(1, Relaxed) + 1, share.len());
                }
                group = next.fetch_add(1, Relaxed);
            }
            spare().push(workspace);
            Ok(finished)
        })?;
        let (mut report, mut images) =
            (Report { accepted: vec![false; share.len()], refuting: None }, vec![Vec::new(); share.len()]);
        for (place, verdict, runs) in finished.into_iter().flatten() {
            match verdict {
                Verdict::Accepted => (report.accepted[place], images[place]) = (true, runs),
                Verdict::Refutes => report.refuting = Some(share[place].field.prime()),
                Verdict::Unlucky => {}
            }
        }
        Ok((report, images))
    }

    fn image(
        &self,
        assignment: &Assignment,
        threads: usize,
        workspace: &mut T::Workspace,
    ) -> Result<(Verdict, Runs)> {
        let (context, layout, field) = (self.context, self.task.layout(), &assignment.field);
        context.check()?;
        if let Some(runs) = self.saved.and_then(|saved| saved.load(assignment, layout)) {
            return Ok((Verdict::Accepted, runs));
        }
        if context.prime().is_none() && field.kernel() != context.kernel {
            // A damaged piece from another CPU: one of this kernel's primes replaces it.
            return Ok((Verdict::Unlucky, Vec::new()));
        }
        let mut image = context.timed("scaling", || Image::new(layout, assignment.first_segment));
        let verdict = self.task.image(field, workspace, &mut image, &Context { threads, ..*context })?;
        context.check()?;
        let runs = image.into_runs();
        if let (Some(saved), Verdict::Accepted) = (self.saved, &verdict) {
            context.timed("checkpoint", || saved.save(assignment, layout, &runs))?;
        }
        Ok((verdict, runs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_cover_the_primes_and_the_last_round_is_even() {
        // A process of a cluster may get no prime.
        assert!(groups(0, 0, 0).is_empty());
        assert_eq!(groups(55, 16, 2), [0..16, 16..32, 32..43, 43..55]);
        for (primes, together, workers) in (0..400).map(|case| (case % 40, 1 + case % 7, 1 + case % 3)) {
            let groups = groups(primes, together, workers);
            assert!(groups.iter().all(|group| (1..=together).contains(&group.len())));
            assert!(groups.into_iter().flatten().eq(0..primes));
        }
    }
}
