//! Rebuilds the lines of one step after another, with as many primes as each turns out to need.

use super::cost::usual_bits;
use super::journal::Journal;
use super::line::Line;
use super::moduli::{self, Moduli, quotient_modulo};
use super::runs::{self, Run};
use super::step::{Step, quotient_bits};
use super::work::{Span, Work, mirrored, spans};
use crate::Basis;
use crate::driver::{Halt, MARGIN_BITS, Supply, Task};
use ldu_core::matrix::{Arithmetic, Entry, Values, bit_length, residue};
use ldu_core::{Context, MemoryBudget, Result, integer_bytes};
use ldu_field::{Congruence, Field};
use rug::Integer;
use std::ops::Range;

/// Where the integers go, in the order of their indices.
pub enum Destination<'a> {
    /// All of them are appended here, on every process.
    Whole(&'a mut Values),
    /// This process's share is passed on and not kept: the index of a run's first integer, and the run.
    Stripes(&'a mut (dyn FnMut(usize, Values) -> Result<()> + Send)),
}

/// This process's share of a finished step. There is a run for each span.
#[derive(Default)]
pub struct Finished {
    pub spans: Vec<Span>,
    pub runs: Vec<Run>,
    /// The indices of the whole step, unless it came from a checkpoint.
    unsaved: Option<Range<usize>>,
}

impl Finished {
    /// The places and the entries of one side.
    pub fn entries(&self, side: usize) -> impl Iterator<Item = (usize, Entry<'_>)> {
        self.of_side(side).flat_map(|(span, values)| span.places.clone().zip(values.iter()))
    }

    pub fn of_side(&self, side: usize) -> impl Iterator<Item = (&Span, &Values)> {
        self.spans
            .iter()
            .zip(&self.runs)
            .filter(move |(span, _)| span.side == side)
            .map(|(span, run)| (span, &run.1))
    }
}

/// What a step takes: `Step::modulus` unless primes alone do, and primes of these bits.
struct Need {
    modulus: Option<(Integer, Integer)>,
    bits: f64,
}

/// How the integers of a step are found from their residues.
enum Method {
    /// Modulo m and a few primes, with the multiplier of `Step::modulus`.
    Congruence(Moduli, Integer),
    /// By Chinese remaindering alone.
    Primes,
}

/// What is fixed for all steps.
pub struct Settings {
    /// The places that a line of each side may have.
    pub lens: [usize; 2],
    /// Whether the second side is the first without its first place.
    pub is_symmetric: bool,
    /// What each minor is multiplied by on its way out.
    pub scale: Integer,
    pub entry_bits: u64,
    /// As `useful_share` gives it.
    pub share: f64,
}

pub struct Recurrence<'a, 'b> {
    settings: Settings,
    steps: usize,
    pub step: Step,
    /// The latest step. It is passed on while the next is computed.
    pub finished: Finished,
    /// Its lines, divided by σ, if they are in the lanes.
    lines: Option<[Line; 2]>,
    tables: [Congruence; 2],
    basis: Option<(Vec<u64>, Basis)>,
    has_used_modulus: bool,
    destination: Destination<'a>,
    journal: Option<Journal<'b>>,
    /// One for all steps: a step is too short to ask the system for its room each time.
    budget: MemoryBudget,
}

impl<'a, 'b> Recurrence<'a, 'b> {
    /// For the first `steps` parts of a task.
    pub fn new(
        (task, steps): (&impl Task, usize),
        settings: Settings,
        mut destination: Destination<'a>,
        context: &Context<'b>,
    ) -> Result<Self> {
        let budget = context.budget();
        if let Destination::Whole(values) = &mut destination {
            let count = task.layout().indices(0..task.layout().parts()).len();
            budget.require((size_of::<u64>() + size_of::<Integer>()) as f64 * count as f64)?;
            values.reserve(count);
        }
        let (step, journal) =
            (Step::first(settings.entry_bits), Journal::open(task, 0..steps, &settings.scale, context)?);
        let (finished, tables) = Default::default();
        Ok(Recurrence {
            settings,
            steps,
            step,
            finished,
            lines: None,
            tables,
            basis: None,
            has_used_modulus: false,
            destination,
            journal,
            budget,
        })
    }

    /// Rebuilds part k, which holds these `places` of the first side and then of the second. The lines of the step
    /// before had one more entry each, if there is a `border`: its place and value. `next_ratio` is as in `Work`.
    ///
    /// Returns false if the pivot has more than the settings' share in common with the one before.
    pub fn rebuild<T: Task>(
        &mut self,
        (k, places): (usize, [Range<usize>; 2]),
        (border, next_ratio): (Option<(usize, Entry<'_>)>, Option<&Integer>),
        supply: &mut Supply<'_, T>,
        context: &Context<'_>,
    ) -> Result<bool, Halt> {
        let layout = supply.task.layout();
        let (indices, bits) =
            (layout.indices(k..k + 1), self.step.bits().min(layout.bits_of_part(k) as u64 + 1));
        let context = &self.with_room(k, bits, supply, context)?;
        let products = indices.len().saturating_mul(moduli::digits(bits, context).pow(2));
        let is_shared = products >= 2 * context.exec().blocking.parallel_products;
        let workers = &Context { threads: if is_shared { context.threads } else { 1 }, ..*context };
        let spans = spans(&places, indices.start, workers);

        let wanted = Vec::from_iter(spans.iter().map(|span| span.first..span.first + span.places.len()));
        if let Some(runs) = self.journal.as_mut().and_then(|journal| journal.recall(&wanted, context)) {
            self.lines = None;
            self.pass_on(Finished { spans, runs, unsaved: None }, context)?;
            return Ok(true);
        }
        let Some(need) = self.run_primes(k, bits, supply, context)? else {
            return Ok(false);
        };
        let (fields, residues) = supply.part(k, need.bits, context);
        let method = self.prepare(need.modulus, &fields, bits, border, context);

        let Recurrence { settings, step, lines, tables, basis, destination, journal, finished, .. } = self;
        let work =
            Work { scale: &settings.scale, step, residues: &residues, first: indices.start, next_ratio };
        let mut compute = || {
            let own = &spans[..spans.partition_point(|span| span.side == 0 || !settings.is_symmetric)];
            match &method {
                Method::Congruence(moduli, multiplier) => {
                    let lines = lines.as_mut().expect("`prepare` loaded them");
                    work.by_congruence((moduli, multiplier), lines, tables, own, workers)
                }
                Method::Primes => work.by_primes(&basis.as_ref().expect("`prepare` made it").1, own, workers),
            }
        };
        let before = std::mem::take(finished);
        // Processes gather from one thread at a time, but a file can be written meanwhile.
        let is_overlapped = workers.threads > 1
            && (context.cluster.is_none() || matches!(destination, Destination::Stripes(_)));
        let pass_on = || deliver(before, destination, journal, context);
        let (runs, passed) =
            if is_overlapped { rayon::join(compute, pass_on) } else { (compute(), pass_on()) };
        let mut runs = passed.and(runs)?;
        if settings.is_symmetric {
            runs.extend(mirrored(&spans, &runs, workers)?);
        }
        // A side without places has left its last line in the lanes, where the next step expects zeros.
        for (line, side) in lines.iter_mut().flatten().zip(0..).filter(|(_, side)| places[*side].is_empty()) {
            *line = Line::new(settings.lens[side], context);
        }
        self.finished = Finished { spans, runs, unsaved: Some(indices) };
        Ok(true)
    }

    /// Passes on the last step.
    pub fn finish(mut self, context: &Context<'_>) -> Result<()> {
        context.record(if self.has_used_modulus { "pivot modulus" } else { "primes" });
        self.pass_on(Finished::default(), context)
    }

    fn pass_on(&mut self, next: Finished, context: &Context<'_>) -> Result<()> {
        deliver(
            std::mem::replace(&mut self.finished, next),
            &mut self.destination,
            &mut self.journal,
            context,
        )
    }

    /// The context that counts what is held during step k, whose minors have these bits. It fails early if integers
    /// that are kept will not fit: their length is taken to grow with k as it has so far, within its bound.
    fn with_room<'c>(
        &self,
        k: usize,
        bits: u64,
        supply: &Supply<'_, impl Task>,
        context: &Context<'c>,
    ) -> Result<Context<'c>> {
        let (layout, scale_bits) = (supply.task.layout(), bit_length(&self.settings.scale));
        let (indices, each) = (layout.indices(k..k + 1), integer_bytes(bits + scale_bits));
        let lanes =
            self.settings.lens.map(|len| Line::bytes(len, moduli::digits(bits, context), context.threads));
        let saved = self.journal.as_ref().map_or(0.0, |journal| journal.bytes(indices.start, each));
        let kept = if let Destination::Whole(values) = &self.destination { values.bytes() } else { 0 };
        let held = kept as f64 + lanes[0] + lanes[1] + saved + 2.0 * each * indices.len() as f64;
        self.budget.require(held + supply.bytes())?;
        let context = context.holding(held);
        if kept > 0 && (k.is_power_of_two() || k.is_multiple_of(64)) {
            let so_far = bit_length(&self.step.contents[0]) + self.step.x_bits[0].min(self.step.x_bits[1]);
            let expected = |part: usize| {
                let bits = (so_far as f64 * part as f64 / k as f64).min(layout.bits_of_part(part));
                layout.indices(part..part + 1).len() as f64 * integer_bytes(bits as u64 + scale_bits)
            };
            context.require((k..layout.parts()).map(expected).sum())?;
        }
        Ok(context)
    }

    /// Runs the primes for step k, whose minors have these bits. `None` if it would take too many.
    fn run_primes<T: Task>(
        &self,
        k: usize,
        bits: u64,
        supply: &mut Supply<'_, T>,
        context: &Context<'_>,
    ) -> Result<Option<Need>, Halt> {
        /// Once primes are needed beyond the usual ones, each round adds at least this share.
        const GROWTH: f64 = 1.06;
        const SPARE_PRIMES: f64 = 4.0;
        let (prime_bits, present) = (f64::from(context.prime_bits()), supply.bits(k, context));
        let usual = usual_bits(self.settings.entry_bits, prime_bits);
        let bound = supply.task.layout().bits_of_part(k);
        let alone = (bits as f64).min(bound) + MARGIN_BITS;
        let mut need = Need { modulus: None, bits: alone };
        if present < alone {
            let modulus = context.timed("moduli", || self.step.modulus());
            let x_bits = self.step.x_bits[0].max(self.step.x_bits[1]);
            let with_modulus = moduli::prime_bits(
                [x_bits, quotient_bits(bits, &self.step.contents[1])],
                &modulus.0,
                context,
            );
            if with_modulus < alone {
                need = Need { modulus: Some(modulus), bits: with_modulus };
            }
        }
        if present < need.bits {
            // Any matrix may need a few primes more than usual. Only those beyond tell of its pivots.
            let beyond = need.bits - usual - SPARE_PRIMES * prime_bits;
            // Primes alone would go to the task's own bound. Starting again gains less as the work goes on, and from
            // half of the steps on nothing.
            let progress = (2.0 * k as f64 / self.steps as f64).min(1.0).powi(2);
            let most = 1.0 - (1.0 - self.settings.share) * (1.0 - progress);
            if beyond > 0.0 && most < 1.0 && need.bits - usual > most * (bound + MARGIN_BITS - usual) {
                return Ok(None);
            }
            supply.reach_bits(
                k,
                need.bits.max(if beyond > 0.0 { GROWTH * present } else { usual }),
                context,
            )?;
        }
        Ok(Some(need))
    }

    fn prepare(
        &mut self,
        modulus: Option<(Integer, Integer)>,
        fields: &[Field],
        bits: u64,
        border: Option<(usize, Entry<'_>)>,
        context: &Context<'_>,
    ) -> Method {
        let Some((modulus, multiplier)) = modulus else {
            let primes = Vec::from_iter(fields.iter().map(Field::prime));
            if self.basis.as_ref().is_none_or(|basis| basis.0 != primes) {
                self.basis =
                    Some((primes, context.timed("reconstruction", || Basis::for_residues(fields, context))));
            }
            self.lines = None;
            return Method::Primes;
        };
        self.has_used_modulus = true;
        let [before, content] = &self.step.contents;
        let lines = self.lines.get_or_insert_with(|| {
            let (divisor, sign) =
                (Integer::from(before * &self.settings.scale), self.settings.scale.signum_ref());
            let (divisor, sign) = (Entry::from(divisor.abs()), Entry::from(Integer::from(sign)));
            [0, 1].map(|side| {
                let mut line = Line::new(self.settings.lens[side], context);
                for (place, entry) in self.finished.entries(side) {
                    line.set(place, &entry.div_exact(&divisor).times(&sign), context);
                }
                line
            })
        });
        if let Some((place, value)) = border {
            lines.iter_mut().for_each(|line| line.set(place, &value, context));
        }
        // An accepted prime divides no pivot, and so neither m nor σ.
        let over_content =
            |j: usize| quotient_modulo(&fields[j], 1, residue(&content.into(), fields[j].prime()));
        let moduli =
            || Moduli::new(modulus, fields, Some(quotient_bits(bits, content)), over_content, context);
        Method::Congruence(context.timed("moduli", moduli), multiplier)
    }
}

fn deliver(
    finished: Finished,
    destination: &mut Destination<'_>,
    journal: &mut Option<Journal<'_>>,
    context: &Context<'_>,
) -> Result<()> {
    if let Some((journal, indices)) = journal.as_mut().zip(finished.unsaved) {
        journal.record(&finished.runs, indices, context)?;
    }
    match destination {
        Destination::Whole(all) => {
            runs::gather(finished.runs, context).into_iter().for_each(|run| all.append(run.1))
        }
        Destination::Stripes(push) => {
            finished.runs.into_iter().try_for_each(|(first, values)| push(first, values))?
        }
    }
    Ok(())
}
