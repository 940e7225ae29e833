//! Every operation over a range of shapes and limits: it ends in the answer or a `memory` error,
//! what it really allocates stays within `SLACK` of the limit, and its estimate within `CAUTION` of that.
//!
//! This is a program of its own, with one test, since it counts all allocations of its process.

mod allocator;
mod cases;

use cases::{OPERATIONS, Operation, matrices};
use ldu::{Algorithm, Error, Options, RationalMatrix};

/// Estimates leave out small tables and buffers, which the system's reserve covers.
const FIXED_SLACK: f64 = (256 << 10) as f64;
/// By this factor a real peak may exceed an estimate.
const SLACK: f64 = 1.25;
/// Work is not refused under a limit of this many times its real peak, and these bytes more.
const CAUTION: f64 = 8.0;
const FIXED_CAUTION: f64 = (2 << 20) as f64;
const LOWEST_LIMIT: u64 = 64 << 10;
/// Larger work only has to be refused, which keeps the test short.
const HIGHEST_LIMIT: u64 = 24 << 20;

/// Raises the limit to what each refusal asks for, so the last run is at most a quarter above the least
/// limit that is accepted. Returns what went wrong, and whether there was an answer.
fn run_under_rising_limits(
    operation: Operation,
    a: &RationalMatrix,
    options: &Options,
    is_direct: bool,
) -> Result<bool, String> {
    let mut limit = LOWEST_LIMIT;
    while limit <= HIGHEST_LIMIT {
        let options = options.clone().max_memory(limit);
        allocator::restart();
        let (outcome, peak) = (operation(a, &options), allocator::peak());
        if peak as f64 > SLACK * limit as f64 + FIXED_SLACK {
            return Err(format!("took {} KiB under a limit of {} KiB: {outcome:?}", peak >> 10, limit >> 10));
        }
        match outcome {
            Err(Error::Memory { needed, limit: stated, .. }) if needed >= limit && stated == limit => {
                // A growing structure asks only for its next step.
                limit = (needed + 1).max(limit + limit / 4);
            }
            // The recursion cannot be refused halfway, so it gets room for its bound.
            Ok(()) if !is_direct && limit as f64 > CAUTION * peak as f64 + FIXED_CAUTION => {
                return Err(format!("needed a limit of {} KiB to take {} KiB", limit >> 10, peak >> 10));
            }
            Ok(()) => return Ok(true),
            Err(
                Error::NotSquare { .. }
                | Error::NotInvertibleModulo { .. }
                | Error::Singular
                | Error::Inconsistent
                | Error::NoIntegerSolution { .. }
                | Error::Unsupported { .. },
            ) => break,
            Err(error) => return Err(format!("{error:?} under a limit of {limit}")),
        }
    }
    Ok(false)
}

#[test]
fn real_peaks_stay_within_the_limit() {
    allocator::count_gmp();
    let plain = Options::new().threads(1);
    let (mut failures, mut answered) = (Vec::new(), [0; OPERATIONS.len()]);
    for (shape, a) in matrices() {
        let mut ways = vec![("", plain.clone()), (" modulo p", plain.clone().modulus((1 << 63) - 25))];
        if a.nrows() == a.ncols() {
            ways.push((" on two threads", Options::new().threads(2)));
        }
        if a.nrows().max(a.ncols()) <= cases::DIRECT_ORDER {
            ways.push((" direct", plain.clone().algorithm(Algorithm::Direct)));
        }
        ways.retain(|(way, _)| shape != cases::ONLY_MODULO_P || *way == " modulo p");
        for ((name, operation), answered) in OPERATIONS.into_iter().zip(&mut answered) {
            for (way, options) in &ways {
                match run_under_rising_limits(operation, &a, options, *way == " direct") {
                    Ok(has_answer) => *answered += usize::from(has_answer),
                    Err(failure) => failures.push(format!("{name}{way} of {shape}: {failure}")),
                }
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    assert!(answered.iter().all(|&count| count >= 5), "too few answers: {answered:?}");
}
