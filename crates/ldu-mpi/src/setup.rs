//! What the processes settle before they compute: one task, one kernel, and each one's part of its node.

use crate::args::Cli;
use crate::console::Console;
use crate::cores;
use crate::world::World;
use ldu::Kernel;
use ldu_front::Failure;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

pub struct Setup {
    /// The fastest that every process can run, since the kernel decides the primes.
    pub kernel: Kernel,
    pub threads: usize,
    pub max_memory: Option<u64>,
}

/// What a process tells the others.
#[derive(Serialize, Deserialize)]
struct Report {
    /// All that must be the same everywhere.
    task: String,
    host: String,
    kernels: Vec<String>,
    cores: Vec<usize>,
}

impl Setup {
    pub fn agree(cli: &Cli, world: &World, console: &Console) -> Result<Setup, Failure> {
        // Threads that were asked for must not queue on the one core that mpirun binds to by default.
        let (asked, launchers) = (cli.flags.work.threads, cores::launchers());
        if asked.is_some_and(|threads| threads > cores::own().len()) && launchers.len() > cores::own().len() {
            cores::rebind(&launchers);
        }
        let kernels = usable_kernels();
        let own = Report {
            task: task(cli),
            host: world.place.host.clone(),
            kernels: kernels.iter().map(Kernel::to_string).collect(),
            cores: cores::own(),
        };
        let reports = world.share(&own);
        if let Some(other) = reports.iter().position(|report| report.task != reports[0].task) {
            let (first, differing) = (&reports[0].task, &reports[other].task);
            return Err(Failure::usage(format!(
                "process 0 runs `{first}`, but process {other} runs `{differing}`"
            )));
        }
        let is_usable =
            |kernel: &Kernel| reports.iter().all(|report| report.kernels.contains(&kernel.to_string()));
        let kernel = kernels.into_iter().rfind(is_usable).unwrap_or(Kernel::Portable);

        let node: Vec<&[usize]> =
            reports.iter().filter(|report| report.host == own.host).map(|report| &report.cores[..]).collect();
        let quota = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = asked.unwrap_or_else(|| cores::fair_share(&own.cores, &node).min(quota));
        if world.is_first() {
            let used = node.iter().copied().flatten().collect::<BTreeSet<_>>().len();
            if asked.is_none() && used < launchers.len() {
                let (host, all) = (&own.host, launchers.len());
                console.note(&format!(
                    "the processes on {host} are bound to {used} of its {all} cores; to use more, give --threads"
                ));
            }
        }
        let part = || ldu::internal::memory_share(node.len());
        Ok(Setup { kernel, threads, max_memory: cli.flags.work.max_memory.or_else(part) })
    }
}

fn task(cli: &Cli) -> String {
    let modulus =
        cli.flags.work.modulus.as_ref().map_or(String::new(), |modulus| format!(" --modulus {modulus}"));
    let checkpoint = if cli.flags.checkpoint.is_some() { " --checkpoint" } else { "" };
    format!("ldu-mpi {} {}{modulus}{checkpoint}", env!("CARGO_PKG_VERSION"), cli.request.operation.name)
}

/// The kernels of this CPU from the slowest on, up to the one that `LDU_KERNEL` names.
fn usable_kernels() -> Vec<Kernel> {
    let forced = std::env::var("LDU_KERNEL").ok().and_then(|name| name.parse::<Kernel>().ok());
    let mut kernels = Kernel::available();
    if let Some(place) = kernels.iter().position(|&kernel| Some(kernel) == forced) {
        kernels.truncate(place + 1);
    }
    kernels
}
