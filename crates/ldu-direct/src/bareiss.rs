//! Bareiss's fraction-free elimination (1968), taking pivots in the recursion's order.

use std::cmp::Ordering;

use crate::vector::Context;
use crate::{Cancelled, Control, Dense, Domain, Factors, Pivot};

/// The same result as [`factor`](crate::factor), one pivot at a time.
///
/// Each of the O(m·n·r) updates takes two products and an exact division, in place. The search
/// for pivots adds O(m·n) comparisons in all. It is the faster of the two at small orders.
///
/// ```
/// use ldu_direct::{Control, Dense, Integers, bareiss};
///
/// let a = Dense::from_fn(3, 3, |i, j| rug::Integer::from(3 * i + j));
/// assert_eq!(bareiss(&Integers, a, &Control::new())?.pivots.len(), 2);
/// # Ok::<(), ldu_direct::Cancelled>(())
/// ```
///
/// # Errors
///
/// [`Cancelled`], if `control` says so.
pub fn bareiss<D: Domain>(
    domain: &D,
    mut a: Dense<D::Element>,
    control: &Control,
) -> Result<Factors<D::Element>, Cancelled> {
    control.check()?;
    let cx = Context { domain, control: *control };
    let cols = a.ncols();
    let mut factors = Factors { pivots: Vec::new(), lower: Vec::new(), upper: Vec::new() };
    let mut starts = vec![0; a.rows_mut().len()];
    while let Some((row, col)) = next_pivot(domain, &mut a, &mut starts) {
        let upper: Vec<_> = a.row_mut(row).iter_mut().map(|x| cx.take(x)).collect();
        let minor = &upper[col];
        let by_previous = factors.pivots.last().map(|p: &Pivot<_>| domain.exact_divider(&p.minor));
        let mut lower = control.map(a.rows_mut().zip(&starts), cols, |(line, &start)| {
            let weight = cx.take(&mut line[col]);
            cx.scale(&mut line[start..], minor)?;
            if !domain.is_zero(&weight) {
                // The pivot is the first nonzero of its row.
                cx.sub_multiple(&mut line[col + 1..], &weight, &upper[col + 1..])?;
            }
            if let Some(divide) = &by_previous {
                cx.update(&mut line[start..], divide)?;
            }
            Ok(weight)
        })?;
        drop(by_previous);
        lower[row] = minor.clone();
        factors.pivots.push(Pivot { row, col, minor: minor.clone() });
        factors.lower.push(lower);
        factors.upper.push(upper);
    }
    Ok(factors)
}

/// The first nonzero in Z-order. `starts` holds for each row a column before which it is zero;
/// a row only changes to the right of a nonzero, so these never move back.
fn next_pivot<D: Domain>(
    domain: &D,
    a: &mut Dense<D::Element>,
    starts: &mut [usize],
) -> Option<(usize, usize)> {
    let first_nonzeros = a.rows_mut().zip(starts).enumerate().filter_map(|(row, (line, start))| {
        *start += line[*start..].iter().take_while(|x| domain.is_zero(x)).count();
        (*start < line.len()).then_some((row, *start))
    });
    first_nonzeros.min_by(|&p, &q| z_order(p, q))
}

/// The highest bit in which the positions differ decides, a column's bit before a row's.
fn z_order(p: (usize, usize), q: (usize, usize)) -> Ordering {
    if (p.0 ^ q.0).leading_zeros() < (p.1 ^ q.1).leading_zeros() { p.0.cmp(&q.0) } else { p.1.cmp(&q.1) }
}
