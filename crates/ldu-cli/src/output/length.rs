//! How long the text of an answer is.

use ldu_front::{Answer, Grid};
use ldu_io::View;
use std::f64::consts::LOG10_2;

/// The most entries that are printed for one matrix, zeros included: 20 GB of text at the least.
pub const MAX_PRINTED_ENTRIES: u128 = 10_000_000_000;
/// From here on a matrix that is nearly all zeros gets a note: 200 MB of them.
const NOTED_ENTRIES: u128 = 100_000_000;
/// Nearly all means all but one in this many.
const SPARSE_RATIO: u128 = 10;

/// The shape of the answer's largest matrix, if it has more than `limit` entries. Empty rows count.
pub fn shape_beyond(answer: &Answer, limit: u128) -> Option<(usize, usize)> {
    let (rows, cols) = match answer {
        Answer::Factors(factors, _) => {
            let order = factors.nrows().max(factors.ncols());
            (order, order)
        }
        _ => answer.matrices().into_iter().max_by_key(|view| (view.cells(), view.shape()))?.shape(),
    };
    (rows as u128 * cols.max(1) as u128 > limit).then_some((rows, cols))
}

/// The shape of an answer that can be printed with its zeros, but is huge and has little else.
pub fn shape_if_wasteful(answer: &Answer) -> Option<(usize, usize)> {
    let is_sparse = |view: &View<'_>| {
        view.cells() > NOTED_ENTRIES && view.count_nonzeros() as u128 <= view.cells() / SPARSE_RATIO
    };
    let is_refused = shape_beyond(answer, MAX_PRINTED_ENTRIES).is_some();
    answer.matrices().into_iter().find(|view| !is_refused && is_sparse(view)).map(View::shape)
}

/// The options that print only the nonzero entries of this answer.
pub fn sparse_options(answer: &Answer) -> &'static str {
    match answer {
        Answer::Factors(..) | Answer::Smith(..) | Answer::Hermite(_) | Answer::Homology(_) => {
            "--json --sparse or --to sage"
        }
        _ => "--to sms, --to mtx or --json --sparse",
    }
}

/// About how many bytes are printed, for a progress bar.
pub fn expected_bytes(answer: &Answer, splits_denominator: bool, is_sparse: bool) -> u64 {
    let parts = match answer {
        Answer::Matrix(Grid::Scaled(matrix)) if splits_denominator => {
            vec![View::integers(matrix.numerator())]
        }
        _ => answer.matrices(),
    };
    parts.into_iter().map(if is_sparse { sparse_bytes } else { dense_bytes }).sum::<f64>() as u64
}

/// Judged from a sample of the entries.
fn dense_bytes(view: View<'_>) -> f64 {
    const SAMPLES: usize = 64;
    const SEPARATOR_BYTES: f64 = 4.0;
    let (rows, cols) = view.shape();
    let spread = |len: usize| (0..len).step_by(len.div_ceil(SAMPLES).max(1));
    let bits = |row, col| view.bits(row, &view.numerator(row, col)) as f64;
    let sample = spread(rows).flat_map(|row| spread(cols).map(move |col| bits(row, col)));
    let mean_bits = sample.sum::<f64>() / (spread(rows).len() * spread(cols).len()).max(1) as f64;
    view.cells() as f64 * (mean_bits * LOG10_2 + SEPARATOR_BYTES)
}

fn sparse_bytes(view: View<'_>) -> f64 {
    const SEPARATOR_BYTES: f64 = 5.0;
    let position_bytes = (view.cells() as f64).log10() + SEPARATOR_BYTES;
    view.nonzeros().map(|(row, _, value)| view.bits(row, &value) as f64 * LOG10_2 + position_bytes).sum()
}
