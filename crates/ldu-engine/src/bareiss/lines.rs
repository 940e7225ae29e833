//! The order of a matrix's rows and columns that keeps its minors short for longest.

use ldu_core::PivotOrder;
use ldu_core::matrix::DenseMatrix;

/// The rows and the columns with the far longer ones last, or `None` if they are so already.
pub fn short_lines_first(matrix: &DenseMatrix) -> Option<PivotOrder> {
    let (rows, cols, values) = (matrix.nrows(), matrix.ncols(), matrix.values());
    // Entries that are mostly as long as the longest leave nothing to gain.
    if values.max_bits() <= 64 || values.max_bits() * values.len() as u64 <= 12 * values.bytes() {
        return None;
    }
    let mut sums = [vec![0; rows], vec![0; cols]];
    for (row, col, value) in matrix.nonzeros() {
        sums[0][row] += value.bits();
        sums[1][col] += value.bits();
    }
    let [rows, cols] = sums.map(|sums| {
        let (mut lines, unit) =
            (Vec::from_iter(0..sums.len()), sums.iter().min().map_or(1, |least| least + 64));
        lines.sort_by_key(|&line| (sums[line] / unit).max(1).ilog2());
        lines
    });
    Some(PivotOrder { rank: 0, rows, cols }).filter(|order| !order.is_identity())
}
