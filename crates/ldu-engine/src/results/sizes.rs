//! How long the minors will be, from the lengths of the entries alone.

use ldu_core::matrix::Entry;

/// A bound on the minors of up to this `order`, from the nonzero entries row by row. A minor has at
/// most the bits of the longest entry of each of its rows, and a few more.
pub fn minor_bits<'a>(nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>, order: usize) -> f64 {
    let (mut sum, mut longest, mut current) = (0, 0, (0, 0));
    for (row, _, entry) in nonzeros {
        let before = if row == current.0 { current.1 } else { 0 };
        current = (row, entry.bits().max(before));
        (sum, longest) = (sum + current.1 - before, current.1.max(longest));
    }
    let order = order.max(1);
    (sum as f64).min(order as f64 * longest as f64) + order as f64 * (order as f64).log2() / 2.0
}

/// About the bits that each pivot adds to the minors: those of the longest entry of each row, or of each column if
/// they sum to less. So one long line counts once.
pub fn pivot_bits<'a>((rows, cols): (usize, usize), entry: impl Fn(usize, usize) -> Entry<'a>) -> Vec<u64> {
    let longest = |len: usize, bits: &dyn Fn(usize) -> u64| (0..len).map(bits).fold(0, u64::max) + 1;
    let by_rows = Vec::from_iter((0..rows.min(cols)).map(|row| longest(cols, &|col| entry(row, col).bits())));
    let by_cols = Vec::from_iter((0..rows.min(cols)).map(|col| longest(rows, &|row| entry(row, col).bits())));
    std::cmp::min_by_key(by_rows, by_cols, |bits| bits.iter().sum::<u64>())
}
