//! One run from start to end, as every process goes through it.

use crate::args::{Cli, Command};
use crate::console::{Console, Outcome};
use crate::factor;
use crate::failure::Failure;
use crate::input;
use crate::setup::Setup;
use crate::world::World;
use ldu::{Entries, Fraction, Integer, Options, Progress, RationalMatrix, Stats};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Stop};
use ldu_crt::Checkpoint;
use ldu_io::shards::write::Draft;
use serde_json::{Map, Value};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub struct Job<'a> {
    cli: &'a Cli,
    console: &'a Console,
    stats: Stats,
    /// The shards that a failure must not leave behind.
    draft: OnceLock<Draft>,
}

/// The line to print, which only the first process has right, and the time that computing took.
type Answer = (String, Duration);

impl<'a> Job<'a> {
    pub fn new(cli: &'a Cli, console: &'a Console) -> Self {
        Job { cli, console, stats: Stats::new(), draft: OnceLock::new() }
    }

    /// Cleans up after a failure. It may be called while the work goes on.
    pub fn discard(&self) {
        self.draft.get().into_iter().for_each(Draft::discard);
    }

    /// The first process gets the outcome.
    pub fn run(&self, world: &World) -> Result<Option<Outcome>, Failure> {
        let setup = Setup::agree(self.cli, world, self.console)?;
        let read = || input::read(self.cli, setup.max_memory, self.console);
        let matrix = world.is_first().then(read).transpose()?;
        let (answer, time) = match (&self.cli.command, &matrix) {
            (Command::Det(_) | Command::Rank(_), None) if self.cli.modulus.is_some() => Answer::default(),
            (Command::Det(_) | Command::Rank(_), Some(a)) if self.cli.modulus.is_some() => {
                self.alone(a, &setup)?
            }
            // The library words the refusal.
            (Command::Det(_), Some(a)) if a.rows() != a.cols() => self.alone(a, &setup)?,
            (Command::Factor { .. }, Some(a)) => {
                a.as_integer()?;
                self.together(matrix, &setup, world)?
            }
            _ => self.together(matrix, &setup, world)?,
        };
        let counts = world.collect(vec![self.stats.primes(), self.stats.threads() as u64]);
        Ok(world
            .is_first()
            .then(|| Outcome { answer, stats: self.cli.stats.then(|| self.stats_line(time, &counts)) }))
    }

    /// A determinant or rank modulo a prime is one elimination, which cannot be dealt out.
    fn alone(&self, matrix: &RationalMatrix, setup: &Setup) -> Result<Answer, Failure> {
        let mut options =
            Options::new().kernel(setup.kernel).threads(setup.threads).stats(self.stats.clone());
        options = self.cli.modulus.into_iter().fold(options, Options::modulus);
        options = self.cli.checkpoint.iter().fold(options, Options::checkpoint);
        options = setup.max_memory.into_iter().fold(options, Options::max_memory);
        let (shape, start) = ((matrix.rows(), matrix.cols()), Instant::now());
        let line = match self.cli.command {
            Command::Det(_) => self.det_line(shape, &matrix.det(&options)?),
            _ => self.rank_line(shape, matrix.rank(&options)?),
        };
        Ok((line, start.elapsed()))
    }

    fn together(
        &self,
        matrix: Option<RationalMatrix>,
        setup: &Setup,
        world: &World,
    ) -> Result<Answer, Failure> {
        let (matrix, scale) = input::share(matrix, setup.max_memory, world)?;
        let checkpoint =
            self.cli.checkpoint.as_ref().map(|root| Checkpoint::open(root, &matrix)).transpose()?;
        world.meet();
        // The algorithms' limit leaves out their input; the command's covers it.
        let held = matrix.values().bytes();
        let restated = |stop| match stop {
            Stop::Memory { needed, limit } => {
                Stop::Memory { needed: needed.saturating_add(held), limit: setup.max_memory.unwrap_or(limit) }
            }
            other => other,
        };
        let progress = |progress: Progress| self.console.progress(progress);
        let context = Context {
            modulus: self.cli.modulus,
            max_memory: setup.max_memory.map(|limit| limit.saturating_sub(held)),
            progress: world.is_first().then_some(&progress),
            stats: Some(&self.stats),
            checkpoint: checkpoint.as_deref(),
            cluster: Some(world),
            ..Context::new(setup.kernel)
        };
        let all_primes = self.cli.modulus.is_none() && !matches!(self.cli.command, Command::Rank(_));
        context.with_threads(
            Some(setup.threads),
            ldu_core::cost::rough_cost(&matrix, all_primes),
            |context| self.compute(&matrix, scale, context, world, restated),
        )
    }

    fn compute(
        &self,
        matrix: &Storage,
        scale: Integer,
        context: &Context<'_>,
        world: &World,
        restated: impl Fn(Stop) -> Stop,
    ) -> Result<Answer, Failure> {
        let (shape, start) = (matrix.shape(), Instant::now());
        match &self.cli.command {
            Command::Det(_) => {
                let (det, time) = (ldu_engine::det(matrix, context).map_err(restated)?, start.elapsed());
                let mut quotient = Entries::new();
                quotient.push_fraction(det, scale)?;
                let line = quotient.get(0).filter(|_| world.is_first()).map(|det| self.det_line(shape, &det));
                Ok((line.unwrap_or_default(), time))
            }
            Command::Rank(_) => {
                let rank = ldu_engine::rank(matrix, context).map_err(restated)?;
                Ok((self.rank_line(shape, rank), start.elapsed()))
            }
            Command::Factor { output, .. } => {
                let dense = matrix.to_dense(context).map_err(&restated)?;
                let draft = factor::begin(output, &self.draft, world)?;
                let (shard, start) = (draft.shard(world.place.index)?, Instant::now());
                let proved =
                    ldu_engine::prove(&dense, ldu_engine::Output::Factors, context).map_err(restated)?;
                let written = factor::write(proved, shard, context)?;
                world.meet();
                let (time, rank) = (start.elapsed(), written.rank());
                let manifest = written.commit(draft, &self.console.name, self.cli.modulus, world)?;
                let modulo = self.cli.modulus.map_or(String::new(), |modulus| format!(" modulo {modulus}"));
                Ok((if self.cli.json { manifest } else { format!("rank {rank}{modulo}\n") }, time))
            }
        }
    }

    fn det_line(&self, shape: (usize, usize), det: &Fraction) -> String {
        if self.cli.json { self.json_line(shape, format!("\"det\":\"{det}\"")) } else { format!("{det}\n") }
    }

    fn rank_line(&self, shape: (usize, usize), rank: usize) -> String {
        if self.cli.json { self.json_line(shape, format!("\"rank\":{rank}")) } else { format!("{rank}\n") }
    }

    fn json_line(&self, (rows, cols): (usize, usize), field: String) -> String {
        let name = Value::from(&*self.console.name);
        let modulus = self.cli.modulus.map_or(String::new(), |modulus| format!("\"modulus\":\"{modulus}\","));
        format!("{{\"name\":{name},\"rows\":{rows},\"cols\":{cols},{modulus}{field}}}\n")
    }

    /// `counts` are each process's primes and threads.
    fn stats_line(&self, time: Duration, counts: &[Vec<u64>]) -> String {
        let total = |which: usize| counts.iter().map(|count| count[which]).sum::<u64>();
        let kernel = Value::from(self.stats.kernel().map(|kernel| kernel.to_string()));
        let mut line = format!(
            "{{\"seconds\":{:.9},\"primes\":{},\"kernel\":{kernel},\"threads\":{},\"processes\":{}",
            time.as_secs_f64(),
            total(0),
            total(1).max(1),
            counts.len()
        );
        if self.cli.stage_times {
            let stages = self
                .stats
                .stages()
                .into_iter()
                .map(|(stage, time)| (stage.into(), time.as_secs_f64().into()));
            line += &format!(",\"stages\":{}", Value::from(stages.collect::<Map<_, _>>()));
        }
        line + "}"
    }
}
