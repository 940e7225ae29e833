//! The timing rule, which the peers' drivers follow too.

use std::time::Instant;

/// After this many runs, a fifth of the budget is enough.
const MANY_RUNS: usize = 200;

/// Keeps the best time of repeated runs.
#[derive(Debug)]
pub struct Stopwatch {
    budget: f64,
    total: f64,
    runs: usize,
    /// The least seconds so far.
    pub best: f64,
}

impl Stopwatch {
    /// For runs that add up to `budget` seconds.
    pub fn new(budget: f64) -> Self {
        Stopwatch { budget, total: 0.0, runs: 0, best: f64::INFINITY }
    }

    /// Times one run.
    pub fn time<R>(&mut self, work: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        let seconds = start.elapsed().as_secs_f64();
        (self.total, self.runs, self.best) = (self.total + seconds, self.runs + 1, self.best.min(seconds));
        result
    }

    /// Whether the budget is spent.
    pub fn is_done(&self) -> bool {
        self.total >= if self.runs < MANY_RUNS { self.budget } else { self.budget / 5.0 }
    }
}

/// The most memory that this process has had resident, where the system tells.
pub fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.split_whitespace().next()?.parse::<u64>().ok()?)
}
