//! An order for the elimination of a symmetric matrix (Tinney and Walker, 1967).

use crate::Lists;
use ldu_core::{Context, Result};
use std::collections::BTreeSet;

/// Each line has the fewest entries at its turn. `None` if the elimination takes more than `most_products`.
pub fn minimum_degree_order(
    pattern: &Lists<u32>,
    most_products: f64,
    context: &Context<'_>,
) -> Result<Option<Vec<u32>>> {
    /// An entry of a tree whose nodes may be half empty.
    const ENTRY_BYTES: f64 = 16.0;
    let (budget, mut products) = (context.budget(), 0.0);
    let mut bytes = 150.0 * pattern.len() as f64 + 2.0 * ENTRY_BYTES * pattern.items().len() as f64;
    budget.require(bytes)?;
    let others =
        |(cols, row): (&[u32], u32)| BTreeSet::from_iter(cols.iter().copied().filter(|&col| col != row));
    let mut neighbours = Vec::from_iter(pattern.iter().zip(0..).map(others));
    let mut open = BTreeSet::from_iter(neighbours.iter().map(BTreeSet::len).zip(0u32..));
    let mut order = Vec::with_capacity(pattern.len());
    while let Some((degree, line)) = open.pop_first() {
        products += (degree as f64).powi(2);
        if products > most_products {
            return Ok(None);
        }
        order.push(line);
        // Lines that are all neighbours may come in any order.
        if degree == open.len() {
            order.extend(open.iter().map(|line| line.1));
            return Ok((products + (degree as f64).powi(3) / 3.0 <= most_products).then_some(order));
        }
        let clique = std::mem::take(&mut neighbours[line as usize]);
        for &other in &clique {
            let own = &mut neighbours[other as usize];
            let before = own.len();
            open.remove(&(before, other));
            own.remove(&line);
            own.extend(clique.iter().filter(|&&member| member != other));
            open.insert((own.len(), other));
            bytes += ENTRY_BYTES * (own.len() as f64 - before as f64);
            budget.require(bytes).and(context.check())?;
        }
    }
    Ok(Some(order))
}
