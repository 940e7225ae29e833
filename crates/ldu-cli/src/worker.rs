//! One thread's work on a chunk of small matrices: it parses, computes and prints into memory.
//!
//! What needs the console, more memory or more threads is left to the batch, in its place.

use crate::engine::{Engine, Outcome};
use crate::inputs::{Followers, Job, indexed_name};
use crate::output::{ATOMIC_BYTES, Printer, Template, in_place};
use crate::schedule::{Load, Scheduler};
use ldu::internal::WordStack;
use ldu::{Entry, Error, Options};
use ldu_front::{Failure, Stacked};
use ldu_io::WordMatrix;
use std::io;
use std::ops::Range;
use std::time::{Duration, Instant};

/// Prints an answer, or prints nothing and returns the failure.
pub fn print(
    printer: &Printer,
    out: &mut (impl io::Write + Send),
    job: &Job,
    outcome: &Outcome,
) -> io::Result<Option<Failure>> {
    match (&job.matrix, outcome) {
        (Ok(matrix), Ok(answer)) => {
            let mut name = &job.name;
            if printer.is_in_place {
                if let Err(loss) =
                    in_place::check(job, matrix, answer, printer.format, printer.modulus.as_ref())
                {
                    return Ok(Some(loss));
                }
                name = job.own_name.as_ref().unwrap_or(name);
            }
            printer.answer(out, name, (matrix.nrows(), matrix.ncols()), printer.modulus_of(job), answer)
        }
        (_, outcome) => Ok(outcome.as_ref().err().cloned()),
    }
}

/// A job, and the matrices after it that go to the same thread.
pub struct Task {
    pub job: Job,
    pub load: Load,
    /// With the share of a round that they may take.
    pub followers: Option<(Followers, f64)>,
}

/// What became of a task's matrices, in their order.
#[derive(Default)]
pub struct Printed {
    pub text: Vec<u8>,
    pub parts: Vec<Part>,
    /// The time of computing alone.
    pub time: Duration,
}

pub enum Part {
    /// Whole results in the text. Several together are no longer than `ATOMIC_BYTES`.
    Results { bytes: Range<usize>, count: u64 },
    /// With the name of the matrix.
    Failed(Box<(String, Failure)>),
    /// The follower with this index, or else the job, is yet to be done.
    Deferred(Option<usize>),
}

impl Printed {
    /// Books the text from `start` on as a result.
    #[inline]
    fn end_result(&mut self, start: usize) {
        let end = self.text.len();
        match self.parts.last_mut() {
            Some(Part::Results { bytes, count }) if end - bytes.start <= ATOMIC_BYTES => {
                (bytes.end, *count) = (end, *count + 1);
            }
            _ => self.parts.push(Part::Results { bytes: start..end, count: 1 }),
        }
    }
}

pub struct Worker<'a> {
    pub engine: &'a Engine<'a>,
    pub printer: &'a Printer,
    pub scheduler: Scheduler,
    pub options: Options,
    pub has_noted_turn: bool,
}

impl Worker<'_> {
    pub fn run(&self, task: &Task) -> Printed {
        let mut printed = Printed::default();
        self.job(&task.job, None, &mut printed);
        let Some((followers, mut allowance)) = task.followers.as_ref().map(|(all, share)| (all, *share))
        else {
            return printed;
        };
        let mut singly = |index: usize, printed: &mut Printed| {
            let job = (allowance > 0.0).then(|| followers.job(index));
            match job.as_ref().map(|job| (job, self.scheduler.estimate(job))) {
                Some((job, Load::Small { share, share_in_chunk, .. })) => {
                    allowance -= if self.job(job, Some(index), printed) { share_in_chunk } else { share };
                }
                _ => printed.parts.push(Part::Deferred(Some(index))),
            }
        };
        let shape = task.job.matrix.as_ref().map_or((1, 1), |a| (a.nrows(), a.ncols()));
        let Some(stacked) = self.engine.request.stacked(shape) else {
            (0..followers.chunk.count()).for_each(|index| singly(index, &mut printed));
            return printed;
        };

        let (matrices, answers) = self.stack(followers, shape, stacked, &mut printed.time);
        printed.text.reserve(2 * printed.text.len().min(task.job.name.len() + 64) * matrices.len());
        let mut templates =
            Templates { printer: self.printer, source: &followers.source, stacked, known: Vec::new() };
        for (index, found) in matrices.iter().zip(&answers).enumerate() {
            let (Some(matrix), Some(value)) = found else {
                singly(index, &mut printed);
                continue;
            };
            let (start, digits) = (printed.text.len(), &mut itoa::Buffer::new());
            let label = matrix.name.unwrap_or_else(|| digits.format(followers.chunk.position(index)));
            templates.of(matrix).push(&mut printed.text, label, value);
            printed.end_result(start);
        }
        printed
    }

    /// The followers that are plainly words, and the answers that their stacks give. Most are `like` this.
    fn stack<'a>(
        &self,
        followers: &'a Followers,
        like: (usize, usize),
        stacked: Stacked,
        time: &mut Duration,
    ) -> (Vec<Option<WordMatrix<'a>>>, Vec<Option<Entry<'static>>>) {
        let count = followers.chunk.count();
        let (mut words, mut answers) =
            (Vec::with_capacity(count * like.0 * like.1), Vec::with_capacity(count));
        let matrices: Vec<_> =
            (0..count).map(|index| followers.chunk.push_words(index, &mut words)).collect();
        let (start, mut rest) = (Instant::now(), &words[..]);
        let shape_of = |matrix: &Option<WordMatrix<'_>>| matrix.map(|matrix| matrix.shape);
        for run in matrices.chunk_by(|a, b| shape_of(a) == shape_of(b)) {
            let Some(shape) = shape_of(&run[0]) else {
                answers.resize(answers.len() + run.len(), None);
                continue;
            };
            let words;
            (words, rest) = rest.split_at(run.len() * shape.0 * shape.1);
            (stacked.run)(WordStack { words, shape }, &self.options, &mut answers);
        }
        *time += start.elapsed();
        (matrices, answers)
    }

    /// Does one job in the general way, and says whether it has printed a result.
    fn job(&self, job: &Job, index: Option<usize>, printed: &mut Printed) -> bool {
        let is_turned = || job.matrix.as_ref().is_ok_and(|a| self.engine.operand.is_turned_for(a));
        let needs_note = !job.notes.is_empty() || !self.has_noted_turn && is_turned();
        let began = Instant::now();
        let outcome = (!needs_note).then(|| self.engine.answer_on_this_thread(job, &self.options));
        printed.time += began.elapsed();
        // With all the memory it may yet succeed.
        let Some(outcome) =
            outcome.filter(|outcome| !matches!(outcome, Err(Failure::Library(Error::Memory { .. }))))
        else {
            printed.parts.push(Part::Deferred(index));
            return false;
        };
        let start = printed.text.len();
        let failure =
            print(self.printer, &mut printed.text, job, &outcome).expect("writing to memory does not fail");
        let is_printed = failure.is_none();
        match failure {
            Some(failure) => printed.parts.push(Part::Failed(Box::new((job.name.clone(), failure)))),
            None => printed.end_result(start),
        }
        is_printed
    }
}

/// A chunk's templates, by shape and by whether the matrix has a name of its own.
struct Templates<'a> {
    printer: &'a Printer,
    source: &'a str,
    stacked: Stacked,
    known: Vec<((usize, usize), bool, Template)>,
}

impl Templates<'_> {
    #[inline]
    fn of(&mut self, matrix: &WordMatrix<'_>) -> &Template {
        let key @ (shape, is_named) = (matrix.shape, matrix.name.is_some());
        let place = self.known.iter().position(|known| (known.0, known.1) == key).unwrap_or_else(|| {
            let name =
                |label: u64| if is_named { label.to_string() } else { indexed_name(self.source, label) };
            self.known.push((shape, is_named, Template::new(self.printer, name, shape, self.stacked.answer)));
            self.known.len() - 1
        });
        &self.known[place].2
    }
}
