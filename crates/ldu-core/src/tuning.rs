//! Cutoffs, and how tests and benchmarks move them. None changes an answer.
//!
//! Each method declares its own, beside the code that reads them. `cargo bench -p ldu-benches -- cutoffs` times
//! the methods on both sides of most.

use crate::Context;
use ldu_field::Blocking;

/// A number by which a method is chosen or sized.
#[derive(Clone, Copy, Debug)]
pub struct Cutoff {
    /// Tells it from all others.
    pub name: &'static str,
    /// The measured best.
    pub tuned: f64,
    /// The value with which matrices of order 10 fall on both sides of it.
    pub shrunk: f64,
}

impl Cutoff {
    /// From the three fields in their order.
    pub const fn new(name: &'static str, tuned: f64, shrunk: f64) -> Self {
        Cutoff { name, tuned, shrunk }
    }

    /// A factor on a method's estimated cost: 0 forces the method, and infinity forbids it.
    pub const fn handicap(name: &'static str) -> Self {
        Cutoff::new(name, 1.0, 1.0)
    }

    /// Its value in a computation.
    #[inline]
    pub fn of(self, context: &Context<'_>) -> f64 {
        let Tuning { is_shrunk, forced, count, .. } = context.tuning;
        let forced = forced[..*count].iter().rfind(|forced| forced.0 == self.name);
        forced.map_or(if *is_shrunk { self.shrunk } else { self.tuned }, |forced| forced.1)
    }

    /// The same as a whole number. Infinity gives the largest.
    #[inline]
    pub fn count(self, context: &Context<'_>) -> usize {
        self.of(context) as usize
    }
}

/// The values of all cutoffs.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Block sizes of the arithmetic modulo a prime, in place of the kernel's own.
    pub blocking: Option<Blocking>,
    is_shrunk: bool,
    /// The first `count` of these overrule the cutoffs of their names.
    forced: [(&'static str, f64); 12],
    count: usize,
}

impl Tuning {
    /// The measured best.
    pub const TUNED: Tuning = Tuning { blocking: None, is_shrunk: false, forced: [("", 0.0); 12], count: 0 };

    /// Cutoffs so small that matrices of order 10 fall on both sides of each.
    pub const SHRUNK: Tuning = Tuning {
        blocking: Some(Blocking { depth: 19, rows: 18, parallel_products: 16 }),
        is_shrunk: true,
        ..Tuning::TUNED
    };

    /// The same with one cutoff set to `value`. Up to twelve can be.
    pub const fn with(mut self, cutoff: Cutoff, value: f64) -> Self {
        self.forced[self.count] = (cutoff.name, value);
        self.count += 1;
        self
    }
}
