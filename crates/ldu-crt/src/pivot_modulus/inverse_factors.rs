//! M and W from finished factors: the recurrence on A with an identity matrix beside it and another below.

use super::moduli;
use super::outer_product::OuterProduct;
use super::recurrence::{Destination, Recurrence, Settings};
use super::runs::gather;
use super::step::{Pivot, quotient_bits};
use crate::driver::{Halt, MARGIN_BITS, Supply, Task};
use ldu_core::matrix::{Arithmetic, Entry, Values, bit_length};
use ldu_core::{Context, Result};
use rug::Integer;

/// Rebuilds a task that has a part for each pivot k: the first k entries of M's row and then of W's column, which the
/// task gives divided by dᵣ. Then it has a part of r entries for each other row, and for each other column.
///
/// `last` is the rest of L's last column and of U's last row, with an entry for each of those parts. `share` is as
/// `useful_share` gives it. `None` if consecutive pivots have more in common than that.
pub fn inverse_factors<T: Task>(
    (pivots, last): (Vec<Pivot>, [Values; 2]),
    (entry_bits, share): (u64, f64),
    supply: &mut Supply<'_, T>,
    context: &Context<'_>,
) -> Result<Option<Values>, Halt> {
    let (rank, mut values) = (pivots.len(), Values::default());
    let (scale, mut before) = (pivots[rank - 1].minor.clone(), [1, 1].map(Integer::from));
    let settings = Settings { lens: [rank; 2], is_symmetric: false, scale: scale.clone(), entry_bits, share };
    let mut recurrence =
        Recurrence::new((supply.task, rank), settings, Destination::Whole(&mut values), context)?;
    for (k, pivot) in pivots.into_iter().enumerate() {
        context.report("reconstruction", k, rank);
        // A line's own identity entry has become the minor before its pivot.
        let border = k.checked_sub(1).map(|place| (place, Entry::from(&before[0])));
        if !recurrence.rebuild((k, [0..k, 0..k]), (border, None), supply, context)? {
            return Ok(None);
        }
        let own = [0, 1]
            .map(|side| recurrence.finished.of_side(side).map(|run| run.1.max_bits()).max().unwrap_or(0));
        let mut bits = [bit_length(&before[1]); 2];
        for (side, told) in
            gather(own.map(|bits| Values::from_iter([bits])).into_iter().enumerate().collect(), context)
        {
            bits[side] = bits[side].max(quotient_bits(told.get(0).to_i64().unwrap_or(0) as u64, &scale));
        }
        before = [std::mem::take(&mut before[1]), pivot.minor.clone()];
        recurrence.step.advance(pivot, bits, 1.into());
    }
    let (bits, (modulus, multiplier)) = (recurrence.step.bits(), recurrence.step.modulus());
    recurrence.finish(context)?;

    // Each other line is one more step from the last pivot's, with an entry of `last` in the place of the next pivot's.
    let (start, mut first_part) = (supply.task.layout().indices(rank - 1..rank).start, rank);
    let (magnitude, sign) = (Entry::from(scale.clone().abs()), Entry::from(scale.signum()));
    for (side, factors) in last.iter().enumerate().filter(|last| !last.1.is_empty()) {
        let line = (0..rank - 1).map(|place| values.get(start + side * (rank - 1) + place));
        let line: Values =
            line.map(|entry| entry.div_exact(&magnitude).times(&sign)).chain([(&before[0]).into()]).collect();
        let needed = moduli::prime_bits([line.max_bits(), bits], &modulus, context);
        let context = &context.holding(values.bytes() as f64);
        // With a short modulus, the congruence may ask for more primes than the task's own bound.
        if needed > supply.task.layout().bits_of_part(first_part) + MARGIN_BITS {
            return Ok(None);
        }
        let outer =
            OuterProduct { line: &line, factors, multiplier: &multiplier, modulus: &modulus, first_part };
        supply.reach_bits(first_part, needed, context)?;
        let lines = outer.rebuild(supply, needed, (None, Integer::ONE), u64::MAX, context)?;
        values.append(lines.unwrap_or_else(|_| unreachable!("no integer is that long")));
        first_part += factors.len();
    }
    Ok(Some(values))
}
