//! A task's primes, run only as far as they are asked for.

use super::{Layout, Outcome, Residues, Task, resume};
use ldu_core::{Context, Result, Stop};
use ldu_field::Field;

/// Why work on a task's residues ended early.
#[derive(Debug)]
pub enum Halt {
    /// The computation ends.
    Stop(Stop),
    /// This prime refuted the task.
    Refuted(Field),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stop(stop)
    }
}

/// The value, or the prime that refutes the task.
pub fn settled<R>(result: Result<R, Halt>) -> Result<Result<R, Field>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Halt::Refuted(field)) => Ok(Err(field)),
        Err(Halt::Stop(stop)) => Err(stop),
    }
}

/// A task, and the residues that it has given so far.
pub struct Supply<'a, T: Task> {
    /// The task.
    pub task: &'a T,
    residues: Option<Residues>,
    first: T::Workspace,
    /// What the task shares among threads, and the residues.
    bytes: f64,
}

impl<'a, T: Task> Supply<'a, T> {
    /// `first` may hold the elimination of the first prime.
    pub fn new(task: &'a T, first: T::Workspace) -> Self {
        Supply { task, residues: None, first, bytes: task.bytes().1 }
    }

    /// Runs the primes that are missing for `layout`, which is the task's own or made from it.
    pub fn reach(&mut self, layout: &Layout, context: &Context<'_>) -> Result<&Residues, Halt> {
        match resume(self.task, layout, self.residues.take(), std::mem::take(&mut self.first), context)? {
            Outcome::Done(residues) => {
                self.bytes = self.task.bytes().1 + residues.bytes();
                Ok(self.residues.insert(residues))
            }
            Outcome::Refuted(field) => Err(Halt::Refuted(field)),
        }
    }

    /// Gives up the residues. A later call of `reach` would start anew.
    pub fn take(&mut self) -> Residues {
        self.residues.take().expect("primes were run")
    }

    /// Runs the primes up to the task's own bounds.
    pub fn finish(mut self, context: &Context<'_>) -> Result<Residues, Halt> {
        self.reach(self.task.layout(), context)?;
        context.record("primes");
        Ok(self.take())
    }

    /// The bits of the product of the primes that serve this part. Past the last part, that is all primes. Here and
    /// below, only those count that the kernel holds.
    pub(crate) fn bits(&self, part: usize, context: &Context<'_>) -> f64 {
        let segment = self.task.layout().segment_of(part);
        self.residues
            .as_ref()
            .map_or(0.0, |residues| residues.bits(segment, |prime| prime.is_in_lanes(context)))
    }

    /// Runs primes until those of this part and all later ones have these bits, or meet the task's own bounds.
    pub(crate) fn reach_bits(&mut self, part: usize, bits: f64, context: &Context<'_>) -> Result<(), Halt> {
        self.reach(&self.task.layout().window(part, bits), context).map(drop)
    }

    /// A part's plain residues modulo as few of its primes as have these bits, or else all. Every process gets them.
    pub(crate) fn part(&self, part: usize, bits: f64, context: &Context<'_>) -> (Vec<Field>, Vec<Vec<u64>>) {
        let (layout, residues) = (self.task.layout(), self.residues.as_ref().expect("primes were run"));
        residues.of_range(layout.segment_of(part), layout.indices(part..part + 1), bits, context)
    }

    /// Roughly what the task and its residues hold.
    pub(crate) fn bytes(&self) -> f64 {
        self.bytes
    }

    /// Runs primes until one refutes the task, for a caller who knows that the task is wrong. All primes that are
    /// accepted then divide some nonzero minor, so the task's own bound on the proof is never reached.
    pub(crate) fn refute(&mut self, context: &Context<'_>) -> Halt {
        let end = self.task.layout().parts();
        loop {
            let bits = self.bits(end, context);
            if let Err(halt) = self.reach_bits(end, 1.5 * bits + 1.0, context) {
                return halt;
            }
            assert!(self.bits(end, context) > bits, "a nonzero minor is within its bound");
        }
    }
}
