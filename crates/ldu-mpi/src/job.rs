//! One run from start to end, as every process goes through it.

use crate::args::Cli;
use crate::console::{Console, Outcome};
use crate::setup::Setup;
use crate::world::World;
use crate::{factor, input};
use ldu::{Integer, Options, RationalMatrix, Stats};
use ldu_front::destination::Destination;
use ldu_front::json::{self, Record, StatsLine};
use ldu_front::modulus::ModulusRules;
use ldu_front::overwrite::{self, Reads};
use ldu_front::{Failure, SecondOperand, text};
use ldu_io::shards::write::Draft;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

pub struct Job<'a> {
    cli: &'a Cli,
    console: &'a Arc<Console>,
    stats: Stats,
    /// The shards that a failure must not leave behind.
    draft: OnceLock<Draft>,
    /// That of `--modulus` or of the matrix, once that is read.
    modulus: OnceLock<Integer>,
}

/// The text to print, which only the first process has, and the time that computing took.
type Printed = (Vec<u8>, Duration);

impl<'a> Job<'a> {
    pub fn new(cli: &'a Cli, console: &'a Arc<Console>) -> Self {
        Job { cli, console, stats: Stats::new(), draft: OnceLock::new(), modulus: OnceLock::new() }
    }

    /// Cleans up after a failure. It may be called while the work goes on.
    pub fn discard(&self) {
        self.draft.get().into_iter().for_each(Draft::discard);
    }

    /// The first process gets the outcome.
    pub fn run(&self, world: &Arc<World>) -> Result<Option<Outcome>, Failure> {
        let (cli, flags) = (self.cli, &self.cli.flags);
        let moduli = ModulusRules {
            request: cli.request,
            flag: flags.work.modulus.clone(),
            has_checkpoint: flags.checkpoint.is_some(),
            has_shards: cli.output.is_some(),
        };
        let options = flags.checkpoint.iter().fold(moduli.options()?, Options::checkpoint);
        let Setup { kernel, threads, max_memory } = Setup::agree(cli, world, self.console)?;
        let options = options.kernel(kernel).threads(threads).stats(self.stats.clone());
        let options = max_memory.into_iter().fold(options, Options::max_memory);
        let read = || self.check_outputs().and_then(|()| input::read(cli, max_memory, self.console));
        let (matrix, own) =
            world.is_first().then(read).transpose()?.map(|item| (item.matrix, item.modulus)).unzip();
        let own = own.flatten();
        // The first process words a refusal, before the others can meet it too.
        moduli.options_for(&options, own.as_ref(), None)?;
        let own = input::share_modulus(own, world);
        let options = moduli.options_for(&options, own.as_ref(), None)?.into_owned();
        let modulus = own.or(moduli.flag.clone()).map(|modulus| self.modulus.get_or_init(|| modulus));
        if let Some(note) = moduli.checkpoint_note(modulus).filter(|_| world.is_first()) {
            self.console.note(note);
        }
        // Modulo a prime there is one elimination, which cannot be dealt out; factors still become shards.
        let is_alone = modulus.is_some() && cli.output.is_none();
        let (answer, time) = match &matrix {
            None if is_alone => Printed::default(),
            // The library words a refusal here, before the others can meet it too.
            Some(a) if is_alone || cli.request.operation.needs_square && a.nrows() != a.ncols() => {
                self.answer(a, &options, world)?
            }
            Some(a) if cli.output.is_some() => {
                a.as_integer()?;
                self.together(matrix, options, max_memory, world)?
            }
            _ => self.together(matrix, options, max_memory, world)?,
        };
        let counts = world.collect(&(self.stats.primes(), self.stats.threads()));
        Ok(counts.map(|counts| Outcome {
            answer,
            stats: flags.reporting.stats.then(|| self.stats_line(time, &counts)),
        }))
    }

    /// Refuses to write over what is read, or over a file that is no shard.
    fn check_outputs(&self) -> Result<(), Failure> {
        let inputs = [self.cli.input.clone().unwrap_or_else(|| "-".into())];
        let reads = Reads { operation: self.cli.request.operation, inputs: &inputs, operand: None };
        let stdout = Destination::stdout()
            .map_err(|error| Failure::new("io", format!("cannot write the output: {error}")))?;
        reads.check(&stdout, None)?;
        self.cli.output.as_deref().map_or(Ok(()), overwrite::check_shard_folder)
    }

    fn together(
        &self,
        matrix: Option<RationalMatrix>,
        options: Options,
        max_memory: Option<u64>,
        world: &Arc<World>,
    ) -> Result<Printed, Failure> {
        let (matrix, held) = input::share(matrix, max_memory, world)?;
        world.meet();
        let room = max_memory.map(|limit| limit.saturating_sub(held));
        let mut options =
            room.into_iter().fold(ldu::internal::on_cluster(options, world.clone()), Options::max_memory);
        if world.is_first() {
            let console = Arc::clone(self.console);
            options = options.progress(move |progress| console.progress(progress));
        }
        let printed = match &self.cli.output {
            Some(folder) => self.shards(&matrix, &options, folder, world),
            None => self.answer(&matrix, &options, world),
        };
        printed.map_err(|failure| failure.restated(max_memory, held))
    }

    fn answer(&self, a: &RationalMatrix, options: &Options, world: &World) -> Result<Printed, Failure> {
        let (Cli { request, flags, .. }, start) = (self.cli, Instant::now());
        let (answer, time) = (request.run(a, SecondOperand::None, options)?, start.elapsed());
        let record = Record {
            operation: request.operation,
            name: &self.console.name,
            shape: (a.nrows(), a.ncols()),
            modulus: self.modulus.get(),
            is_sparse: false,
        };
        let mut out = Vec::new();
        let written = match flags.reporting.json {
            _ if !world.is_first() => Ok(()),
            true => json::answer(&mut out, record, &answer),
            false => text::answer(&mut out, &answer),
        };
        written.map(|()| (out, time)).map_err(Failure::bug)
    }

    fn shards(
        &self,
        a: &RationalMatrix,
        options: &Options,
        folder: &Path,
        world: &World,
    ) -> Result<Printed, Failure> {
        let (written, time) = factor::write(a.as_integer()?, options, folder, &self.draft, world)?;
        let (modulus, is_json) = (self.modulus.get(), self.cli.flags.reporting.json);
        let text =
            written.commit(&self.console.name, modulus, is_json, |part| factor::collect(part, world))?;
        Ok((text.into(), time))
    }

    /// `counts` are each process's primes and threads.
    fn stats_line(&self, time: Duration, counts: &[(u64, usize)]) -> String {
        let (primes, threads) = (counts.iter().map(|own| own.0).sum(), counts.iter().map(|own| own.1).sum());
        let mut line = StatsLine::new(&self.stats, time, primes, threads);
        line.processes = Some(counts.len());
        line.to_string()
    }
}
