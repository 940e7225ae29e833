//! One run from start to end: opening the output, the inputs and the threads, and closing them.

use crate::batch::Batch;
use crate::console::Console;
use crate::engine::{Engine, Tally};
use crate::inputs::{self, Inputs, Job, name_of};
use crate::operand::LoadedOperand;
use crate::output::{Printer, ShardFolder, Sink, Writer};
use crate::plan::Plan;
use crate::schedule::Scheduler;
use crate::signals::Interrupt;
use ldu::{Algorithm, CancelToken};
use ldu_core::{Threads, thread_count};
use ldu_front::destination::Destination;
use ldu_front::overwrite::Overlap;
use ldu_front::sources::{FileId, is_stdin};
use ldu_front::{Failure, Output, Second};
use ldu_io::factors::FactorsReader;
use ldu_io::{OutputFormat, ReadOptions};
use std::io::{self, IsTerminal};
use std::sync::Arc;

/// By default, a thread is started for this much memory at most, so that stacks take little of it.
const MEMORY_PER_THREAD: u64 = 32 << 20;

/// What ends a run before all its inputs are done.
pub enum Stop {
    Output(io::Error),
    Failed(Failure),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Stop::Failed(failure)
    }
}

#[derive(Default)]
pub struct Report {
    pub failed: u64,
    /// The line of `--stats`.
    pub stats: Option<String>,
}

pub fn run(plan: Plan, console: &Arc<Console>, report: &mut Report) -> Result<(), Stop> {
    if plan.has_several_files() {
        plan.check_batch()?;
    }
    let shards = plan.shards.as_deref().map(ShardFolder::new).map(Arc::new);
    let interrupt = Interrupt::watch(Arc::clone(console), shards.clone());
    let interrupt =
        interrupt.map_err(|error| Failure::new("io", format!("cannot watch for Ctrl-C: {error}")))?;
    let destination = match &plan.output {
        None => Destination::stdout().map_err(Stop::Output)?,
        Some(path) => Destination::open(path)
            .map_err(|error| Failure::new("io", format!("cannot write {}: {error}", name_of(path))))?,
    };
    let mut overlap = plan.reads().check(&destination, plan.output.as_deref())?;
    let sink = Arc::new(Sink::new(destination, overlap.receipt.take()));
    interrupt.protect(&sink);
    let writer = Writer::new(Arc::clone(&sink), Arc::clone(console), interrupt.token.clone());
    let ended = work(&plan, &overlap, writer, shards.as_deref(), console, &interrupt.token, report);
    interrupt.exit_if_signalled();
    let ended = ended.and_then(|()| {
        if overlap.is_in_place && report.failed > 0 {
            console.note("the file is left as it was");
            return Ok(());
        }
        sink.finish(report.failed > 0);
        let message = sink.close(|file| ldu_core::sync_to_disk(&file)).map_err(Stop::Output)?;
        message.iter().for_each(|message| console.error(message));
        Ok(())
    });
    sink.discard();
    shards.iter().for_each(|folder| folder.discard());
    interrupt.exit_if_signalled();
    ended
}

fn work(
    plan: &Plan,
    overlap: &Overlap,
    mut writer: Writer,
    shards: Option<&ShardFolder>,
    console: &Arc<Console>,
    cancel: &CancelToken,
    report: &mut Report,
) -> Result<(), Stop> {
    announce(plan, overlap.skipped, console);
    let (operand, operand_failure) = match read_operand(plan, console, cancel) {
        Ok(operand) => (operand, None),
        Err(failure) => {
            (LoadedOperand::None, plan.operand.as_ref().map(|path| Job::failed(name_of(path), failure)))
        }
    };
    let reading = reading_within(plan, operand.bytes(), cancel);
    // Only a reader that has the file itself can tell that a batch is whole.
    let tracks_position = console.shows_progress() && !overlap.is_in_place;
    let mut inputs = Inputs::new(plan.inputs.clone(), reading, overlap.skipped, tracks_position);
    let is_batch = operand_failure.is_none() && (plan.has_several_files() || inputs.starts_with_batch());
    if is_batch {
        plan.check_batch()?;
        console.batch_progress(0, 0);
    }
    let printer = Printer {
        format: plan.format,
        operation: plan.request.operation,
        modulus: plan.work.modulus.as_ref().or(operand.modulus()).cloned(),
        is_sparse: plan.is_sparse,
        is_batch,
        is_in_place: overlap.is_in_place,
    };
    writer.start_with(printer.heading());
    let memory = memory(plan);
    let (threads, tally) = (threads(plan.work.threads, memory), Tally::default());
    let mut batch = Batch {
        engine: engine(plan, &operand, &threads, &tally, console, cancel),
        scheduler: scheduler(plan, &operand, &threads, memory),
        printer,
        writer,
        shards,
        console,
        cancel: cancel.clone(),
        tally,
        done: 0,
        failed: 0,
        has_noted_turn: false,
    };
    let ended = match operand_failure {
        Some(job) => batch.run_in_turn([job].into_iter()),
        None if is_batch => batch.run_streaming(inputs),
        None => batch.run_in_turn(inputs),
    };
    *report = Report { failed: batch.failed, stats: plan.stats.then(|| batch.tally.to_json()) };
    ended.map_err(Stop::Output)?;
    if is_batch && batch.done == 0 {
        console.note("the batch holds no matrices");
    } else if is_batch && batch.failed > 0 {
        console.note(&format!("{} of {} failed", batch.failed, batch.done));
    }
    Ok(())
}

/// Says what the user should know before the wait, and starts the progress bars.
fn announce(plan: &Plan, output: Option<FileId>, console: &Arc<Console>) {
    if plan.format == OutputFormat::MatrixMarket
        && plan.request.operation.output == Output::Quotient
        && plan.work.modulus.is_none()
        && !plan.request.has("integer")
    {
        console.note(
            "Matrix Market cannot hold a fraction such as 1/3; if the result has one, nothing is written",
        );
    }
    if plan.request.has("probable") {
        console.note("--probable is not a proof: a rank may be too low, with probability below 2^-100");
    }
    if plan.inputs.iter().chain(&plan.operand).any(|path| is_stdin(path)) && io::stdin().is_terminal() {
        console.note("type or paste the matrix, then press Ctrl-D on a new line");
        // A bar would draw over what is being typed.
        return;
    }
    if let [path] = &plan.inputs[..] {
        console.task(Some(&format!("{}: reading", name_of(path))));
    }
    if console.shows_progress() {
        let paths = plan.inputs.clone();
        console.start(move || inputs::total_bytes(paths, output));
    }
}

fn memory(plan: &Plan) -> Option<u64> {
    plan.work.max_memory.into_iter().chain(ldu::available_memory()).min()
}

/// By default one for each core, or fewer if `memory` is scarce.
fn threads(wanted: Option<usize>, memory: Option<u64>) -> Threads {
    let room = usize::try_from(memory.unwrap_or(u64::MAX) / MEMORY_PER_THREAD).unwrap_or(usize::MAX);
    Threads::new(wanted.unwrap_or_else(|| thread_count(None).min(room))).awaited()
}

fn reading_within(plan: &Plan, held: u64, cancel: &CancelToken) -> ReadOptions {
    let room = plan.work.max_memory.map(|limit| limit.saturating_sub(held));
    let threads = threads(plan.work.threads, memory(plan)).count();
    let reading = plan.reading.clone().cancel(cancel.clone()).threads(threads);
    room.into_iter().fold(reading, ReadOptions::max_memory)
}

fn read_operand(plan: &Plan, console: &Console, cancel: &CancelToken) -> Result<LoadedOperand, Failure> {
    let Some((path, kind)) = plan.operand.as_ref().zip(plan.request.operation.second) else {
        return Ok(LoadedOperand::None);
    };
    if kind != Second::Factors {
        return LoadedOperand::read_matrix(
            path,
            kind,
            &reading_within(plan, 0, cancel),
            plan.work.max_memory,
            |note| console.note(note),
        );
    }
    let reader = FactorsReader::new().cancel(cancel.clone());
    LoadedOperand::read_factors(
        path,
        &plan.work.max_memory.into_iter().fold(reader, FactorsReader::max_memory),
        cancel,
    )
}

fn engine<'a>(
    plan: &'a Plan,
    operand: &'a LoadedOperand,
    threads: &'a Threads,
    tally: &Tally,
    console: &Arc<Console>,
    cancel: &CancelToken,
) -> Engine<'a> {
    let mut options = plan.options.clone().cancel(cancel.clone());
    if plan.stats {
        options = options.stats(tally.library.clone());
    }
    let mut watched_options = options.clone();
    if console.shows_progress() {
        let console = Arc::clone(console);
        watched_options = watched_options
            .progress(move |progress| console.task_progress(progress.stage, progress.done, progress.total));
    }
    let max_memory = plan.work.max_memory;
    Engine {
        request: plan.request,
        operand,
        moduli: &plan.moduli,
        threads,
        options,
        watched_options,
        max_memory,
    }
}

fn scheduler(plan: &Plan, operand: &LoadedOperand, threads: &Threads, memory: Option<u64>) -> Scheduler {
    Scheduler {
        request: plan.request,
        is_direct: plan.algorithm == Algorithm::Direct,
        costs: ldu_core::cost::Costs::new(ldu::internal::default_kernel()),
        modulus_bits: plan.work.modulus.as_ref().or(operand.modulus()).map(ldu_core::matrix::bit_length),
        second: operand.kind_and_size(),
        threads: threads.count(),
        memory,
    }
}
