//! Whether a job runs beside others or alone. This never changes its answer.

use crate::size::Size;
use ldu_core::cost::job_cost;
use ldu_core::scheduling::{POOL_JOB, ROUND, SMALL_JOB};
use ldu_front::Request;

/// The inputs, results and text of a round, for each thread.
const ROUND_BYTES: f64 = (4 << 20) as f64;
/// A round takes at most this part of the memory.
const ROUND_PART: f64 = 1.0 / 8.0;
/// What a job takes however small its matrix is.
const JOB_BYTES: f64 = 1024.0;
/// The length of a typical residue.
const RESIDUE_BITS: f64 = 50.0;

/// How a job is scheduled.
#[derive(Clone, Copy)]
pub enum Load {
    /// It fills `share` of a round, at most a half, and is printed into memory.
    Small { share: f64, gains_from_threads: bool },
    /// It runs alone on all threads, and its result is printed as a stream.
    Large,
}

#[derive(Clone, Copy)]
pub struct Scheduler {
    pub request: Request,
    pub is_direct: bool,
    pub is_modular: bool,
    pub right_side: Option<Size>,
    pub threads: usize,
    pub memory: Option<u64>,
}

impl Scheduler {
    pub fn estimate(&self, size: Size) -> Load {
        let Size { rows, cols, bits, bytes } = self.right_side.map_or(size, |b| size.beside(b));
        let (results, result_bits) = self.request.result_size((rows, cols), cols - size.cols, bits as f64);
        let result_bits = if self.is_modular { RESIDUE_BITS } else { result_bits };
        let cost = job_cost((rows, cols), bits as f64, results, result_bits, self.is_direct);
        // A result is held in binary and as text, which together take half a byte for each bit.
        let bytes = JOB_BYTES + bytes as f64 + results * (16.0 + result_bits / 2.0);
        let threads = self.threads as f64;
        let round_bytes = (ROUND_BYTES * threads).min(self.memory.unwrap_or(u64::MAX) as f64 * ROUND_PART);
        if cost > SMALL_JOB || 2.0 * threads * bytes > round_bytes {
            return Load::Large;
        }
        let share = (cost / (ROUND * threads)).max(bytes / round_bytes);
        Load::Small { share, gains_from_threads: cost > POOL_JOB }
    }
}
