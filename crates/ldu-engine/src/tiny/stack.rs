//! Many matrices of words with one shape: side by side in vector lanes, and else one at a time.
//!
//! A stack holds its matrices one after another, each row by row. None of them is empty.

use super::bareiss::{Bareiss, Goal};
use super::single::{DET_WORK, RANK_WORK, signed_minor, suits};
use ldu_core::matrix::Entry;
use ldu_field::{Kernel, LaneAnswer, MATRIX_LANES, MatrixLanes};

/// The most entries of a matrix in a stack. A larger one mostly needs primes, beside which the allocations that a
/// stack saves are negligible.
pub const STACKED_ENTRIES: usize = 256;
/// Matrices go side by side in floats if their order times the bits of an entry is at most this. Beyond it most
/// have minors that floats cannot hold. To measure again, time such a batch.
const LANE_BITS: u64 = 52;
/// Lanes are used only if the vector has at least this many, and there are as many matrices to fill them.
const LEAST_LANES: usize = 3;

/// Gives `emit` the determinant of each matrix in turn, or `None` where it needs another method.
pub fn dets(words: &[i64], order: usize, kernel: Kernel, emit: impl FnMut(Option<Entry<'static>>)) {
    let of_lane = |answer: LaneAnswer| if answer.rank == order { answer.minor } else { 0 }.into();
    each(words, (order, order), kernel, DET_WORK, of_lane, |bareiss| signed_minor(bareiss, order), emit);
}

/// The same for the ranks.
pub fn ranks(words: &[i64], shape: (usize, usize), kernel: Kernel, emit: impl FnMut(Option<usize>)) {
    each(words, shape, kernel, RANK_WORK, |answer| answer.rank, |bareiss| bareiss.rank, emit);
}

fn each<T>(
    words: &[i64],
    shape: (usize, usize),
    kernel: Kernel,
    most_work: u64,
    of_lane: impl Fn(LaneAnswer) -> T,
    of_bareiss: impl Fn(&Bareiss) -> T,
    mut emit: impl FnMut(Option<T>),
) {
    let (len, order) = (shape.0 * shape.1, shape.0.min(shape.1) as u64);
    let bits = |words: &[i64]| {
        u64::from(64 - words.iter().fold(0, |all, word| all | word.unsigned_abs()).leading_zeros())
    };
    let (mut lanes, mut bareiss) = (MatrixLanes::new(shape, kernel), Bareiss::default());
    let has_lanes = len <= STACKED_ENTRIES && ldu_field::limits(kernel).lanes >= LEAST_LANES;
    for group in words.chunks(MATRIX_LANES * len) {
        let is_tried = has_lanes && group.len() >= LEAST_LANES * len && order * bits(group) <= LANE_BITS;
        let answers = if is_tried { lanes.eliminate(group) } else { [None; MATRIX_LANES] };
        for (matrix, answer) in group.chunks_exact(len).zip(answers) {
            emit(answer.map(&of_lane).or_else(|| {
                suits(shape, bits(matrix), most_work).then_some(())?;
                bareiss.load_words(matrix, shape);
                bareiss.eliminate(Goal::Factors).map(|()| of_bareiss(&bareiss))
            }));
        }
    }
}
