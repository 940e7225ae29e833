//! The one multimodular driver: it deals primes to processes and threads until a task's
//! bounds are met, and holds the residues for reconstruction.

mod compact;
mod layout;
mod prime_batch;
mod residues;
mod saved;
mod stripes;
mod supply;

pub use layout::{Image, Layout, MARGIN_BITS, Part, SEGMENT_WORDS};
pub use residues::Residues;
pub use supply::{Halt, Supply, settled};

use crate::checkpoint::{Checkpoint, Key};
use crate::primes::{bits_of, primes};
use ldu_core::Cutoff;
use ldu_core::{Context, Result, Stop};
use ldu_field::Field;
use prime_batch::{PrimeBatch, Report};
use saved::Saved;
use std::collections::HashSet;
use std::iter::Peekable;
use std::sync::Mutex;

/// Residues are compacted if they would take this many bytes. Those of half a word gain more and cost less, and so
/// are compacted from a sixteenth of it on.
const COMPACT_BYTES: Cutoff = Cutoff::new("compact_bytes", (128 << 20) as f64, 0.0);

/// A list of integers that can be computed modulo a prime, by whatever elimination.
pub trait Task: Sync {
    /// One thread's memory, kept from prime to prime.
    type Workspace: Default + Send;

    /// The integers and their bounds.
    fn layout(&self) -> &Layout;
    /// The bytes of one thread's workspace, and those that all threads share.
    fn bytes(&self) -> (f64, f64);
    /// Names the task in a checkpoint. Without a name it keeps none.
    fn key(&self) -> Option<Key> {
        None
    }
    /// How many primes `prepare` should get, where each thread has this many.
    fn batch(&self, _primes: usize) -> usize {
        1
    }
    /// Does for the primes that come next what is cheaper for several at once.
    fn prepare(&self, _fields: Vec<Field>, _workspace: &mut Self::Workspace, _context: &Context<'_>) {}
    /// A bound that the primes should meet before the others start. `restart` is then called.
    fn pause_at(&self) -> Option<f64> {
        None
    }
    /// Turns what the primes so far have left into a shorter way for the rest. No pause follows.
    fn restart(&self, _context: &Context<'_>) -> Result<()> {
        Ok(())
    }
    /// Fills `image` with plain residues, unless the prime is refused. The context has the
    /// threads that this prime may use.
    fn image(
        &self,
        field: &Field,
        workspace: &mut Self::Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict>;
}

/// What became of a prime.
pub enum Verdict {
    /// Its residues count.
    Accepted,
    /// It divides something that the task needs to be nonzero.
    Unlucky,
    /// It shows that the task rests on what an unlucky prime found.
    Refutes,
}

/// How a run ended.
pub enum Outcome {
    /// The bounds are met.
    Done(Residues),
    /// This prime refuted the task.
    Refuted(Field),
}

/// The residues of one prime, segment by segment.
type Runs = Vec<Vec<u64>>;

/// A prime, which serves every segment from `first_segment` on.
#[derive(Clone, Copy)]
struct Assignment {
    field: Field,
    first_segment: usize,
    /// The first part of a piece that a checkpoint has for it.
    saved_from: Option<usize>,
}

impl Assignment {
    /// Whether the kernel holds the prime. A checkpoint from another CPU may bring longer ones, and the arithmetic
    /// modulo 2 cannot reduce a long sum.
    fn is_in_lanes(&self, context: &Context<'_>) -> bool {
        self.field.kernel() == context.kernel && self.field.prime() != 2
    }
}

/// Runs a task. `first` may hold the elimination of the first prime.
pub fn run<T: Task>(task: &T, first: T::Workspace, context: &Context<'_>) -> Result<Outcome> {
    resume(task, task.layout(), None, first, context)
}

/// `run` for a task that rests on no pivots, and so calls no prime a refutation.
pub fn residues<T: Task>(task: &T, first: T::Workspace, context: &Context<'_>) -> Result<Residues> {
    match run(task, first, context)? {
        Outcome::Done(residues) => Ok(residues),
        Outcome::Refuted(_) => unreachable!("the task rests on no pivots"),
    }
}

/// Adds to `earlier` residues the primes that they lack for `layout`: the task's own, or that capped.
pub fn resume<T: Task>(
    task: &T,
    layout: &Layout,
    earlier: Option<Residues>,
    first: T::Workspace,
    context: &Context<'_>,
) -> Result<Outcome> {
    let threads = (affordable_workers(task, layout, context)?, affordable_rebuilders(layout, context)?);
    let Some(bits) = task.pause_at().filter(|&bits| bits < layout.most_bits()) else {
        return run_primes(task, layout, earlier, first, threads, context);
    };
    match run_primes(task, &layout.capped(bits), earlier, first, threads, context)? {
        Outcome::Done(residues) => {
            task.restart(context)?;
            run_primes(task, layout, Some(residues), T::Workspace::default(), threads, context)
        }
        refuted => Ok(refuted),
    }
}

fn run_primes<T: Task>(
    task: &T,
    layout: &Layout,
    earlier: Option<Residues>,
    first: T::Workspace,
    (workers, rebuilders): (usize, usize),
    context: &Context<'_>,
) -> Result<Outcome> {
    let saved = Checkpoint::of(context)
        .filter(|_| context.prime().is_none())
        .and_then(|checkpoint| Some(Saved::new(checkpoint, task.key()?)));
    let mut pieces = saved.as_ref().map_or(Ok(Vec::new()), |saved| saved.assignments(layout, context))?;
    let mut residues =
        Residues { threads: rebuilders, ..earlier.unwrap_or_else(|| Residues::new(layout, rebuilders)) };
    let mut taken: HashSet<u64> = residues.accepted().map(|assignment| assignment.field.prime()).collect();
    pieces.retain(|piece| taken.insert(piece.field.prime()));
    let counts = |assignment: &Assignment| !layout.is_for_lanes || assignment.is_in_lanes(context);
    pieces.retain(counts);
    pieces.sort_by_key(|piece| piece.first_segment);
    let mut pieces = pieces.into_iter().peekable();
    let mut fresh = primes(context.first_primes, context.prime_bits()).filter(|prime| !taken.contains(prime));
    let spare = Mutex::new(vec![first]);
    let compact_from = COMPACT_BYTES.of(context) / if context.prime_bits() <= 32 { 16.0 } else { 1.0 };
    // Other processes are sent parts of runs.
    let is_compact =
        context.cluster.is_none() && context.prime().is_none() && layout.held_bytes(context) >= compact_from;
    loop {
        let batch = missing(
            layout,
            residues.accepted().filter(counts).collect(),
            (&mut pieces, &mut fresh),
            context,
        )?;
        if batch.is_empty() {
            return Ok(Outcome::Done(residues));
        }
        let (verdicts, images) =
            PrimeBatch { task, saved: saved.as_ref(), context, workers, is_compact, spare: &spare }
                .run(&batch)?;
        let (_, size) = context.place();
        let mut images = images.into_iter();
        let reports: Vec<Report> =
            context.gather(verdicts.encode()).iter().map(|words| Report::decode(words)).collect();
        if let Some(prime) = reports.iter().find_map(|report| report.refuting) {
            return Ok(Outcome::Refuted(context.field(prime)));
        }
        for (index, assignment) in batch.into_iter().enumerate() {
            let owner = index % size;
            let runs =
                if owner == context.place().0 { images.next().unwrap_or_default() } else { Vec::new() };
            if reports[owner].accepted[index / size] {
                residues.add(assignment, owner, runs);
            }
        }
    }
}

/// As many threads as memory has workspaces for.
fn affordable_workers(task: &impl Task, layout: &Layout, context: &Context<'_>) -> Result<usize> {
    let (workspace, shared) = task.bytes();
    let fixed = shared + layout.held_bytes(context) / context.place().1 as f64;
    let mut workers = context.threads;
    while workers > 1 && context.require(fixed + workers as f64 * workspace).is_err() {
        workers = workers * 3 / 4;
    }
    context.require(fixed + workspace).map(|()| workers)
}

/// All threads if each has room to rebuild a segment, and otherwise one. The workspaces are gone by then.
fn affordable_rebuilders(layout: &Layout, context: &Context<'_>) -> Result<usize> {
    let (held, each) = layout.bytes(context);
    let require = |threads: usize| {
        context.require((held + threads.min(layout.segments.len()) as f64 * each) / context.place().1 as f64)
    };
    require(context.threads).map(|()| context.threads).or_else(|_| require(1).map(|()| 1))
}

/// The primes to add to those accepted, so that the product of each segment's primes meets its need, and that of
/// all primes the bound of the proof. Saved `pieces` come before `fresh` primes.
fn missing(
    layout: &Layout,
    mut accepted: Vec<Assignment>,
    (pieces, fresh): (&mut Peekable<impl Iterator<Item = Assignment>>, &mut impl Iterator<Item = u64>),
    context: &Context<'_>,
) -> Result<Vec<Assignment>> {
    let assign =
        |prime, first_segment| Assignment { field: context.field(prime), first_segment, saved_from: None };
    if let Some(modulus) = context.prime() {
        return Ok(Vec::from_iter(accepted.is_empty().then(|| assign(modulus, 0))));
    }
    accepted.sort_by_key(|assignment| assignment.first_segment);
    let (mut accepted, mut added, mut bits) = (accepted.iter().peekable(), Vec::new(), 0.0);
    for (segment, needed) in layout.needed_bits().enumerate() {
        while let Some(assignment) = accepted.next_if(|assignment| assignment.first_segment == segment) {
            bits += bits_of(assignment.field.prime());
        }
        while bits < needed {
            let saved = pieces.next_if(|piece| piece.first_segment <= segment);
            let next = saved.or_else(|| fresh.next().map(|prime| assign(prime, segment)));
            // `Layout::new` refuses a bound that would exhaust the primes, unless very many are unlucky.
            let next = next.ok_or(Stop::TooLarge { bits: needed as u64, limit: bits as u64 })?;
            bits += bits_of(next.field.prime());
            added.push(Assignment { first_segment: segment, ..next });
        }
    }
    Ok(added)
}
