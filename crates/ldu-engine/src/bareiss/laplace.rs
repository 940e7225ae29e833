//! The determinant of a tiny matrix of long entries, by Laplace's expansion. It divides nothing, and
//! multiplies each minor only by entries.

use super::inner_product::inner_product;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry};
use ldu_core::products::{ProductSum, prefers_ntt};
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// The expansion takes n·2ⁿ⁻¹ products at order n. Above this order, Bareiss's elimination is faster.
pub const MAX_EXPANDED_ORDER: usize = 5;

/// For a square matrix of at most that order.
pub fn expanded_det(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Integer> {
    let order = matrix.nrows();
    // The expansion goes along the rows or the columns, whichever have the fewer bits. Short lines come first, so
    // that their minors stay short.
    let mut longest = [std::array::from_fn::<_, MAX_EXPANDED_ORDER, _>(|line| (0, line)); 2];
    for row in 0..order {
        for col in 0..order {
            let bits = matrix.get(row, col).bits() + 2;
            (longest[0][row].0, longest[1][col].0) =
                (longest[0][row].0.max(bits), longest[1][col].0.max(bits));
        }
    }
    let [row_bits, col_bits] = longest.map(|lines| lines.iter().map(|line| line.0).sum::<u64>());
    let (bits, is_turned) = (row_bits.min(col_bits), col_bits < row_bits);
    let rows = &mut longest[usize::from(is_turned)][..order];
    rows.sort_unstable();
    context.require((1 << order) as f64 * integer_bytes(bits) + 4.0 * scratch_bytes(bits))?;
    // For each set of places, its minor on as many of the first lines. Subsets are smaller numbers, and so come first.
    let mut minors = Vec::with_capacity(1 << order);
    minors.push(Entry::from(1));
    let is_long = rows.last().is_some_and(|row| prefers_ntt(row.0, context));
    for set in 1..1usize << order {
        context.check()?;
        let (bits, line) = rows[set.count_ones() as usize - 1];
        let entry = |place| if is_turned { matrix.get(place, line) } else { matrix.get(line, place) };
        let places = (0..order).filter(|place| set >> place & 1 == 1);
        let terms = places.map(|place| (entry(place), &minors[set ^ 1 << place]));
        minors.push(alternating_sum(terms, is_long && prefers_ntt(bits, context), context));
    }
    context.record("Laplace");
    let inversions: usize =
        (0..order).map(|k| rows[..k].iter().filter(|row| row.1 > rows[k].1).count()).sum();
    let det = minors.swap_remove((1 << order) - 1);
    Ok(if inversions % 2 == 1 { det.negated() } else { det }.into())
}

/// The sum of the products with alternating signs, where the last is added. If it `is_long`, the NTT may multiply.
#[inline]
fn alternating_sum<'a>(
    terms: impl DoubleEndedIterator<Item = (Entry<'a>, &'a Entry<'static>)>,
    is_long: bool,
    context: &Context<'_>,
) -> Entry<'static> {
    if is_long {
        let signed = |(k, (a, b)): (usize, (Entry<'a>, _))| (if k % 2 == 1 { a.negated() } else { a }, b);
        return inner_product(terms.rev().enumerate().map(signed), true, context);
    }
    let mut sum = ProductSum::default();
    for (a, b) in terms {
        sum.negate();
        sum.add(&a, b);
    }
    sum.take()
}
