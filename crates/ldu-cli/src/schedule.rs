//! Whether a job runs beside others or alone. This never changes its answer.

use crate::inputs::Job;
use crate::size::Size;
use ldu_core::cost::Costs;
use ldu_front::scheduling::{POOL_JOB, ROUND, SMALL_JOB, job_cost};
use ldu_front::{Request, Second};

/// The inputs, results and text of a round, for each thread.
const ROUND_BYTES: f64 = (4 << 20) as f64;
/// A round takes at most this part of the memory.
const ROUND_PART: f64 = 1.0 / 8.0;
/// What a job takes however small its matrix is.
const JOB_BYTES: f64 = 1024.0;
/// What a matrix of a chunk takes besides its entries, its name and its result.
const FOLLOWER_BYTES: f64 = 128.0;
/// A thread gets between these many chunks in a round, so that threads end together.
const CHUNKS_PER_THREAD: (f64, f64) = (8.0, 32.0);
/// A chunk is sized by the matrix before it. Its worker stops if the others take this many times as much.
const CHUNK_EXCESS: f64 = 4.0;

/// How a job is scheduled.
#[derive(Clone, Copy)]
pub enum Load {
    /// It fills `share` of a round, at most a half, and is printed into memory. In a chunk, where it is
    /// dropped once it is printed, it fills only `share_in_chunk`.
    Small { share: f64, share_in_chunk: f64, gains_from_threads: bool },
    /// It runs alone on all threads, and its result is printed as a stream.
    Large,
}

#[derive(Clone, Copy)]
pub struct Scheduler {
    pub request: Request,
    pub is_direct: bool,
    pub costs: Costs,
    pub modulus_bits: Option<u64>,
    /// B, if there is one.
    pub second: Option<(Second, Size)>,
    pub threads: usize,
    pub memory: Option<u64>,
}

impl Scheduler {
    pub fn estimate(&self, job: &Job) -> Load {
        let size = job.size;
        let beside = |(kind, b): (Second, Size)| size.beside(b, kind.rows_for((size.rows, size.cols)));
        let Size { rows, cols, bits, bytes } = self.second.map_or(size, beside);
        let (results, result_bits) = self.request.result_size((rows, cols), cols - size.cols, bits as f64);
        // A shorter residue costs as much as one of the usual primes.
        let modulus_bits = job.modulus.as_ref().map(ldu_core::matrix::bit_length).or(self.modulus_bits);
        let result_bits = modulus_bits.map_or(result_bits, |bits| self.costs.residue_bits().max(bits as f64));
        let cost = job_cost(self.costs, (rows, cols), bits as f64, results, result_bits, self.is_direct);
        // A result is held in binary and as text, which together take half a byte for each bit.
        let bytes = bytes as f64 + results * (16.0 + result_bits / 2.0);
        let threads = self.threads as f64;
        let round_bytes = (ROUND_BYTES * threads).min(self.memory.unwrap_or(u64::MAX) as f64 * ROUND_PART);
        if cost > SMALL_JOB || 2.0 * threads * (JOB_BYTES + bytes) > round_bytes {
            return Load::Large;
        }
        let share = |more: f64| (cost / (ROUND * threads)).max((bytes + more) / round_bytes);
        let share_in_chunk = share(FOLLOWER_BYTES + job.name.len() as f64);
        Load::Small { share: share(JOB_BYTES), share_in_chunk, gains_from_threads: cost > POOL_JOB }
    }

    /// The most matrices in a chunk, if each has this share and the batch has had `earlier` ones.
    /// Chunks grow with the batch, so that a short one is spread over the threads too.
    pub fn chunk_len(&self, share_in_chunk: f64, earlier: usize) -> usize {
        let chunks = CHUNKS_PER_THREAD.0 * self.threads as f64;
        ((1.0 / share_in_chunk).min(earlier as f64) / chunks) as usize
    }

    /// The share of a round that a chunk of `count` such matrices is given, and the most that it may take.
    pub fn chunk_shares(&self, share_in_chunk: f64, count: usize) -> (f64, f64) {
        let share = (share_in_chunk * count as f64).max(1.0 / (CHUNKS_PER_THREAD.1 * self.threads as f64));
        (share, CHUNK_EXCESS * share)
    }
}
