//! The characteristic polynomial as the product of those of the strong components.

use super::polynomial::Polynomial;
use ldu_core::matrix::{Arithmetic, Storage, Values};
use ldu_core::{Context, Cutoff, Result};
use ldu_sparse::{Lists, Minor, components, places_of};

/// From this order on, a characteristic polynomial is taken block by block.
pub const SPLIT_ORDER: Cutoff = Cutoff::new("split_order", 20.0, 2.0);

/// The coefficients of det(x·I − A), from the constant term up, where `of_irreducible` gives those of a block.
pub fn by_blocks(
    matrix: &Storage,
    of_irreducible: fn(&Storage, &Context<'_>) -> Result<Values>,
    context: &Context<'_>,
) -> Result<Values> {
    let (order, values) = (matrix.shape().0, matrix.values());
    let beside = &context.reserving(8.0 * values.len() as f64 + 200.0 * order as f64)?;
    let (mut pattern, mut entries) = (Lists::default(), matrix.nonzeros().peekable());
    for row in 0..order {
        pattern
            .push(std::iter::from_fn(|| entries.next_if(|entry| entry.0 == row)).map(|entry| entry.1 as u32));
    }
    // In the order of these components the matrix is block triangular.
    let (blocks, count) = components(&pattern, &Vec::from_iter(0..order as u32));
    if count == 1 {
        drop((pattern, blocks));
        return of_irreducible(matrix, context);
    }
    let lines = Lists::grouped(count, blocks.iter().map(|&block| block as usize).zip(0u32..));
    let (places, mut factors, mut held) = (places_of(lines.items(), order), Vec::new(), 0.0);
    for (block, rows) in lines.iter().enumerate() {
        let (blocks, pattern, first) = (&blocks, &pattern, lines.span(block).start);
        let place = |line: usize| places[line] as usize - first;
        let own = rows.iter().map(|&row| row as usize).flat_map(|row| {
            let entries = pattern[row].iter().map(|&col| col as usize).zip(pattern.span(row));
            entries.filter(move |entry| blocks[entry.0] as usize == block).map(move |(col, index)| {
                (
                    place(row),
                    place(col),
                    values.get(if let Storage::Sparse(_) = matrix { index } else { row * order + col }),
                )
            })
        });
        let factor = if rows.len() == 1 {
            let constant = own.clone().next().map_or(0.into(), |entry| entry.2.negated());
            Polynomial::from_iter([context.ring.reduced(constant), 1.into()])
        } else {
            let (shape, count) = ((rows.len(), rows.len()), own.clone().count());
            let context = &beside
                .holding(held)
                .reserving(Storage::placed_bytes(shape, count) + values.long_bytes() as f64)?;
            of_irreducible(&Storage::placed(shape, count, own), context)?.into_entries().collect()
        };
        held += factor.bytes();
        factors.push(factor);
    }
    context.record("strong components");
    Ok(context.timed("product", || Polynomial::product(&mut factors, &beside.holding(held)))?.into_values())
}
