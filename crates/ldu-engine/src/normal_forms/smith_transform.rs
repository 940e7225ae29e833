//! The Smith form with its multipliers, by Hermite forms of the rows and the columns in turn (Kannan and
//! Bachem, 1979). Each step is canonical, and so the multipliers are the same on every run.

use super::chain::{Chain, Weights, combining_steps};
use super::hermite::hermite_with_transform;
use super::invariants::Invariants;
use crate::multiply::dense_multiply;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry};
use ldu_core::pivots::{all, completed};
use ldu_core::{Context, Result};
use rug::Integer;

/// The rows of one multiplier: the left one, or the transpose of the right one.
struct MultiplierRows {
    /// The lines that belong to the diagonal entries so far.
    done: Vec<Vec<Integer>>,
    /// The lines of the block that is still worked on, unless they are the identity's.
    open: Option<DenseMatrix>,
    /// The lines that meet only zeros.
    null: Vec<Vec<Integer>>,
}

impl MultiplierRows {
    /// Applies `step` to the open lines. The first `done` of the new ones are finished, and those from `null` on.
    fn advance(&mut self, step: DenseMatrix, done: usize, null: usize, context: &Context<'_>) -> Result<()> {
        let lines = match self.open.take() {
            Some(open) => dense_multiply(&step, &open, context)?,
            None => step,
        };
        let (rest, last) = lines.split_rows(null);
        let (first, open) = rest.split_rows(done);
        for (list, part) in [(&mut self.done, first), (&mut self.null, last)] {
            list.extend(
                (0..part.nrows()).map(|row| (0..part.ncols()).map(|col| part.get(row, col).into()).collect()),
            );
        }
        self.open = Some(open);
        Ok(())
    }

    fn bytes(&self) -> f64 {
        let lines =
            self.done.iter().chain(&self.null).flatten().map(|value| 48.0 + value.capacity() as f64 / 8.0);
        lines.sum::<f64>() + self.open.as_ref().map_or(0.0, |open| open.values().bytes() as f64)
    }

    /// Replaces two finished lines by these combinations of them, and returns by how many bytes they grew.
    fn combine(&mut self, lines: [usize; 2], weights: Weights) -> f64 {
        let ([upper, lower], mut bits) =
            (self.done.get_disjoint_mut(lines).expect("they are two finished lines"), 0.0);
        for (a, b) in upper.iter_mut().zip(lower).filter(|(a, b)| !a.is_zero() || !b.is_zero()) {
            bits -= (a.capacity() + b.capacity()) as f64;
            [*a, *b] = weights.each_ref().map(|[first, second]| Integer::from(first * &*a) + second * &*b);
            bits += (a.capacity() + b.capacity()) as f64;
        }
        bits / 8.0
    }

    fn into_matrix(self, order: usize) -> DenseMatrix {
        let finished = self.done.into_iter().flatten().map(Entry::from);
        let open = self.open.unwrap_or_else(|| DenseMatrix::identity(order)).into_values().into_entries();
        let null = self.null.into_iter().flatten().map(Entry::from);
        DenseMatrix::new(order, order, finished.chain(open).chain(null).collect())
    }
}

/// The invariants, and unimodular matrices with left·A·right diagonal.
pub fn smith_with_transform(
    matrix: &DenseMatrix,
    context: &Context<'_>,
) -> Result<(Invariants, [DenseMatrix; 2])> {
    let orders = [matrix.nrows(), matrix.ncols()];
    context.require(
        orders.iter().map(|&order| 96.0 * (order as f64).powi(2)).sum::<f64>()
            + matrix.values().bytes() as f64,
    )?;
    let mut multipliers = [(); 2].map(|()| MultiplierRows { done: Vec::new(), open: None, null: Vec::new() });
    let (mut block, mut diagonal, mut turn) = (matrix.clone(), Vec::new(), 0);
    while !block.values().is_empty() {
        let context = &context
            .holding(2.0 * (multipliers[0].bytes() + multipliers[1].bytes()) + block.values().bytes() as f64);
        let [hermite, transform] = hermite_with_transform(&block, context)?;
        let found = (hermite.values().bytes() + transform.values().bytes()) as f64;
        let context = &context.holding(found).reserving(2.0 * found)?;
        let pivot_col = |row| hermite.row_pattern(row).iter().position(|&word| word != 0);
        let pivot_cols: Vec<usize> = (0..hermite.nrows()).map_while(pivot_col).collect();
        // A pivot that is alone in its column and divides its row is finished by column operations.
        let is_finished = |&row: &usize| {
            let pivot = hermite.get(row, pivot_cols[row]).to_integer();
            (0..row).all(|other| hermite.row_pattern(other)[pivot_cols[row]] == 0)
                && (0..hermite.ncols())
                    .all(|col| pivot == 1 || hermite.get(row, col).as_integer().is_divisible(&pivot))
        };
        let finished: Vec<usize> = (0..pivot_cols.len()).filter(is_finished).collect();
        let (count, rank) = (finished.len(), pivot_cols.len());
        let rows = completed(finished.iter().copied(), hermite.nrows());
        let cols = completed(finished.iter().map(|&row| pivot_cols[row]), hermite.ncols());
        let pivots: Vec<Entry<'_>> = (0..count).map(|k| hermite.get(rows[k], cols[k])).collect();
        let units = cols.iter().enumerate().map(|(line, &col)| (line, col, 1.into()));
        let clearing = (count..cols.len()).flat_map(|line| (0..count).map(move |k| (line, k)));
        let clearing = clearing.map(|(line, k)| {
            (line, cols[k], hermite.get(rows[k], cols[line]).div_exact(&pivots[k]).negated())
        });
        let column_step = DenseMatrix::from_entries(cols.len(), cols.len(), units.chain(clearing));
        multipliers[turn].advance(transform.select(&rows, &all(hermite.nrows())), count, rank, context)?;
        multipliers[1 - turn].advance(column_step, count, cols.len(), context)?;
        diagonal.extend(pivots.iter().map(Entry::to_integer));
        (block, turn) = (hermite.select(&rows[count..rank], &cols[count..]).transposed(), 1 - turn);
    }
    let invariants = make_chain(diagonal, &mut multipliers, context)?;
    context.record("alternating Hermite forms");
    let [left, right] = multipliers;
    Ok((invariants, [left.into_matrix(orders[0]), right.into_matrix(orders[1]).transposed()]))
}

/// Replaces pairs of diagonal entries by their gcd and lcm until each divides the next.
fn make_chain(
    diagonal: Vec<Integer>,
    multipliers: &mut [MultiplierRows; 2],
    context: &Context<'_>,
) -> Result<Invariants> {
    let (mut chain, mut bytes, budget) =
        (Chain::new(), multipliers[0].bytes() + multipliers[1].bytes(), context.budget());
    for (line, value) in diagonal.into_iter().enumerate() {
        chain.insert(value, line, |lines, values| {
            let lines = lines.map(|line| *line);
            for (multiplier, weights) in multipliers.iter_mut().zip(combining_steps(values)) {
                bytes += multiplier.combine(lines, weights);
            }
            budget.require(1.5 * bytes).and(context.check())
        })?;
    }
    let (invariants, lines) = chain.into_parts();
    for MultiplierRows { done, .. } in multipliers {
        *done = lines.iter().map(|&line| std::mem::take(&mut done[line])).collect();
    }
    Ok(invariants)
}
