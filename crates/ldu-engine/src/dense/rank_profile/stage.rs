//! Later primes start from the Schur complement that the first ones found: Malaschonok's LDU(A, α).
//!
//! After k steps, dₖ times the Schur complement is a matrix of minors of order k + 1, which the primes for
//! the first k lines of the factors determine. The other primes are needed for the later lines alone. They
//! get that matrix by a base extension, and skip the first and costliest steps.

use crate::results::Envelope;
use ldu_core::Cutoff;
use ldu_core::cost::Costs;
use ldu_core::matrix::residue;
use ldu_core::{Context, Result};
use ldu_crt::driver::{Layout, MARGIN_BITS};
use ldu_crt::{Basis, Reducer, bits_of};
use ldu_field::{DigitMatrix, Elimination, Field, Mat};
use rug::Integer;
use std::sync::{Mutex, MutexGuard, OnceLock};

/// The handicap of starting later primes from a Schur complement.
pub const STAGE_HANDICAP: Cutoff = Cutoff::new("stage_handicap", 1.1, 0.0);

/// The cost of `all` primes, if those after the `first` start from the Schur complement of `steps` pivots. Each
/// entry of it is kept for each first prime, and passed from there to each later one.
fn staged_cost(
    costs: Costs,
    (shape, digits): ((usize, usize), f64),
    rank: usize,
    steps: usize,
    first: f64,
    all: f64,
) -> f64 {
    const KEPT: f64 = 60.0;
    const EXTENDED: f64 = 1.5;
    let rest = (shape.0 - steps, shape.1 - steps);
    let terms = if steps == 0 { 0.0 } else { first * rest.0 as f64 * rest.1 as f64 };
    first * costs.image(shape, rank, digits)
        + KEPT * terms
        + (all - first) * (costs.image(rest, rank - steps, 2.0) + costs.products(EXTENDED * terms))
}

/// The minors may take this share of the factors' residues. The time hardly depends on k between a third
/// and half of the rank, and with this limit the peak of memory stays within twice the result.
const MOST_MEMORY: f64 = 0.38;

/// One prime's plain residues of dₖ, and of the rows of the minors.
pub struct Minors {
    field: Field,
    leading: u64,
    rows: Vec<Vec<u64>>,
}

/// The start of the later primes.
pub struct Restart {
    /// dₖ.
    leading: Integer,
    pub reducer: Reducer<'static>,
}

impl Restart {
    /// The form of 1/dₖ, unless the prime divides dₖ.
    pub fn scale(&self, field: &Field) -> Option<u64> {
        let leading = residue(&(&self.leading).into(), field.prime());
        (leading != 0).then(|| field.inverse(field.to_montgomery(leading)))
    }
}

pub struct Stage {
    /// k.
    pub steps: usize,
    /// The bound on the minors, and the one that the first primes meet.
    bits: (f64, f64),
    /// The bytes that each thread adds, and those of the minors.
    pub bytes: (f64, f64),
    found: Mutex<Vec<Minors>>,
    /// Set at the pause; to `None` if the first primes fell short.
    restart: OnceLock<Option<Restart>>,
}

impl Stage {
    /// The best stage for factors with this layout, if any saves time and fits in memory beside `held` bytes.
    /// `bits` is as `bounds::step_bits` gives it, and an entry has this many `words`.
    pub fn plan(
        (shape, words): ((usize, usize), f64),
        (envelope, bits): (&Envelope, &[f64]),
        layout: &Layout,
        held: f64,
        context: &Context<'_>,
    ) -> Option<Self> {
        // A checkpoint's pieces and other processes do not bring their minors.
        if context.checkpoint.is_some() || context.cluster.is_some() || context.prime().is_some() {
            return None;
        }
        let (rank, prime_bits) = (envelope.ends.len(), f64::from(context.prime_bits()));
        // The very first prime was eliminated before there was a stage, so one more is needed.
        let pause = |steps: usize| layout.bits_of_part(steps).max(bits[steps] + prime_bits);
        let primes = |bits: f64| ((bits + MARGIN_BITS) / prime_bits).ceil();
        let all = primes(layout.most_bits());
        let costs = context.costs();
        let size = (shape, costs.digits(words));
        let cost = |steps| staged_cost(costs, size, rank, steps, primes(pause(steps)).min(all), all);
        let held_by_all = layout.held_bytes(context);
        let is_modest = |k: usize| {
            8.0 * ((shape.0 - k) * (shape.1 - k)) as f64 * primes(bits[k]) * STAGE_HANDICAP.of(context)
                <= MOST_MEMORY * held_by_all
        };
        let candidates = (Elimination::STRIP..rank).step_by(Elimination::STRIP);
        let candidates = candidates.filter(|&k| envelope.ends[k] == shape && is_modest(k));
        let steps = candidates.min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        if cost(steps) * STAGE_HANDICAP.of(context) >= staged_cost(costs, size, rank, 0, all, all) {
            return None;
        }
        let (matrix, terms) = (Mat::bytes(shape.0 - steps, shape.1 - steps), primes(bits[steps]) + 2.0);
        let bytes = (matrix * DigitMatrix::best_batch(terms + 1.0) as f64, matrix * (terms + 1.0));
        let total = held + held_by_all + bytes.1 + context.threads as f64 * bytes.0;
        // Where memory is short, threads and a later search have the better claim to it.
        context.require(2.0 * total).ok()?;
        Some(Stage {
            steps,
            bits: (bits[steps], pause(steps)),
            bytes,
            found: Mutex::default(),
            restart: OnceLock::new(),
        })
    }

    fn found(&self) -> MutexGuard<'_, Vec<Minors>> {
        self.found.lock().expect("no thread panics while it holds the lock")
    }

    fn are_enough(&self, found: &[Minors]) -> bool {
        found.iter().map(|minors| bits_of(minors.field.prime())).sum::<f64>() >= self.bits.0 + MARGIN_BITS
    }

    /// As `Task::pause_at`.
    pub fn pause_at(&self) -> Option<f64> {
        self.restart.get().is_none().then_some(self.bits.1)
    }

    /// Whether another prime's minors are of use.
    pub fn wants_minors(&self) -> bool {
        self.restart.get().is_none() && !self.are_enough(&self.found())
    }

    /// Reads the minors off an elimination that has made the stage's steps.
    pub fn minors(&self, field: &Field, matrix: &Mat) -> Minors {
        let leading = (0..self.steps).fold(1, |minor, k| field.mul(minor, matrix[k][k]));
        let scaled = |row: usize| {
            let mut row = matrix[row][self.steps..].to_vec();
            field.scale(&mut row, leading);
            row
        };
        Minors { field: *field, leading, rows: (self.steps..matrix.nrows()).map(scaled).collect() }
    }

    /// Keeps the minors of an accepted prime.
    pub fn keep(&self, minors: Minors) {
        let mut found = self.found();
        if !self.are_enough(&found) {
            found.push(minors);
        }
    }

    /// As `Task::restart`.
    pub fn restart(&self, context: &Context<'_>) -> Result<()> {
        let found = std::mem::take(&mut *self.found());
        let restart = self.are_enough(&found).then(|| {
            let fields: Vec<Field> = found.iter().map(|minors| minors.field).collect();
            let leading: Vec<&[u64]> =
                found.iter().map(|minors| std::slice::from_ref(&minors.leading)).collect();
            let leading = Basis::for_residues(&fields, context).rebuild(&leading, context)?.get(0).into();
            let rows = found.into_iter().map(|minors| minors.rows).collect();
            Ok(Restart { leading, reducer: Reducer::of_residues(&fields, rows, context)? })
        });
        let restart = restart.transpose()?;
        self.restart.get_or_init(|| restart);
        Ok(())
    }

    /// Where primes start now, unless that is the matrix itself.
    pub fn later_start(&self) -> Option<&Restart> {
        self.restart.get()?.as_ref()
    }
}
