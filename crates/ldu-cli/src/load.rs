//! Rough costs of a job. They decide how it is scheduled, and never what its answer is.
//!
//! To measure the limits again, time a batch of equal matrices on each side of them.

use crate::operation::Operation;
use ldu::{Algorithm, Integer, RationalMatrix};

/// Up to this many estimated seconds, a matrix does better on one thread beside other matrices
/// than with all threads to itself.
const SMALL_SECONDS: f64 = 0.02;
/// Below this, a lone matrix gains nothing from starting threads.
const POOL_SECONDS: f64 = 50e-6;
/// The work of a round, for each thread: several small matrices, so that threads end together.
const ROUND_SECONDS: f64 = 4.0 * SMALL_SECONDS;
/// The inputs, results and text of a round, for each thread.
const ROUND_BYTES: f64 = (4 << 20) as f64;
/// A round takes at most this part of the memory.
const ROUND_PART: f64 = 1.0 / 8.0;
/// What a job takes however small its matrix is.
const JOB_BYTES: f64 = 1024.0;
const PRIME_BITS: f64 = 50.0;
const PRODUCT_SECONDS: f64 = 0.1e-9;
const ENTRY_SECONDS: f64 = 2e-9;
const DIRECT_SLOWDOWN: f64 = 50.0;

/// What matters of a matrix for its cost.
#[derive(Clone, Copy, Default)]
pub struct Size {
    rows: f64,
    cols: f64,
    /// The length of the largest entry, once each row's denominators are cleared.
    bits: u64,
    /// About how much memory the matrix takes.
    pub bytes: u64,
}

impl Size {
    /// `file_bytes` tells how the matrix may be stored: a dense one takes a byte of its file for each entry.
    pub fn of(matrix: &RationalMatrix, file_bytes: u64) -> Size {
        let (mut bits, mut nonzeros, mut big_bytes) = (0, 0, 0);
        let mut count = |length: u64| {
            bits = bits.max(length);
            nonzeros += 1;
            big_bytes += if length > 62 { 32 + length / 8 } else { 0 };
        };
        match matrix.as_integer() {
            Ok(integers) => integers.nonzeros().for_each(|(_, _, value)| count(value.bits())),
            Err(_) => for_each_cleared_length(matrix, count),
        }
        let cells = (matrix.rows() as u64).saturating_mul(matrix.cols() as u64);
        let words = if cells <= file_bytes { cells } else { cells.min(3 * nonzeros) };
        Size { rows: matrix.rows() as f64, cols: matrix.cols() as f64, bits, bytes: 8 * words + big_bytes }
    }

    /// The size of this matrix with the columns of another beside it.
    fn beside(self, other: Size) -> Size {
        let width = if other.rows == 1.0 && self.rows != 1.0 { 1.0 } else { other.cols };
        Size { cols: self.cols + width, bits: self.bits.max(other.bits), ..self }
    }
}

fn for_each_cleared_length(matrix: &RationalMatrix, mut visit: impl FnMut(u64)) {
    let length = |value: &Integer| value.significant_digits::<bool>() as u64;
    let (mut entries, mut lengths) = (matrix.nonzeros().peekable(), Vec::new());
    while let Some(&(row, _, _)) = entries.peek() {
        let mut multiple = Integer::from(1);
        while let Some((_, _, value)) = entries.next_if(|entry| entry.0 == row) {
            multiple.lcm_mut(value.denominator());
            lengths.push((length(value.numerator()), length(value.denominator())));
        }
        lengths.drain(..).for_each(|(top, bottom)| visit(top + length(&multiple) - bottom));
    }
}

/// How a job is scheduled.
#[derive(Clone, Copy)]
pub enum Load {
    /// It fills `share` of a round, at most a half, and is printed into memory.
    Small { share: f64, gains_from_threads: bool },
    /// It runs alone on all threads, and its result is printed as a stream.
    Large,
}

#[derive(Clone, Copy)]
pub struct Scale {
    pub operation: Operation,
    pub algorithm: Algorithm,
    pub is_modular: bool,
    pub right_side: Option<Size>,
    pub threads: usize,
    pub memory: Option<u64>,
}

impl Scale {
    pub fn weigh(&self, size: Size) -> Load {
        let Size { rows, cols, bits, bytes } = self.right_side.map_or(size, |b| size.beside(b));
        let (order, side, bits) = (rows.min(cols), rows.max(cols), bits as f64);
        let result_bits = match self.operation {
            _ if self.is_modular => PRIME_BITS,
            Operation::Convert => bits,
            operation => {
                let squares =
                    matches!(operation, Operation::Pinv | Operation::Factor { inverse_factors: true });
                order * (bits + order.max(1.0).log2() / 2.0) * if squares { 2.0 } else { 1.0 }
            }
        };
        let result_entries = match self.operation {
            Operation::Det | Operation::Rank | Operation::Verify { .. } => 1.0,
            Operation::Profile => order,
            Operation::Solve => size.cols * (cols - size.cols),
            Operation::Factor { inverse_factors: true } => 3.0 * side * side,
            _ => side * side,
        };
        let primes = 1.0 + result_bits / PRIME_BITS;
        let products = rows * cols * (order / 3.0 + bits / PRIME_BITS) + result_entries * primes;
        let slowdown = if self.algorithm == Algorithm::Direct { DIRECT_SLOWDOWN } else { 1.0 };
        let seconds = slowdown * primes * (products * PRODUCT_SECONDS + rows * cols * ENTRY_SECONDS);
        // A result is held in binary and as text, which together take half a byte for each bit.
        let bytes = JOB_BYTES + bytes as f64 + result_entries * (16.0 + result_bits / 2.0);
        let threads = self.threads as f64;
        let round_bytes = (ROUND_BYTES * threads).min(self.memory.unwrap_or(u64::MAX) as f64 * ROUND_PART);
        if seconds > SMALL_SECONDS || 2.0 * threads * bytes > round_bytes {
            return Load::Large;
        }
        let share = (seconds / (ROUND_SECONDS * threads)).max(bytes / round_bytes);
        Load::Small { share, gains_from_threads: seconds > POOL_SECONDS }
    }
}
