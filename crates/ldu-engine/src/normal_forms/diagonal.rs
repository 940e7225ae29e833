//! A sparse matrix, brought to its Smith form by recorded steps.
//!
//! Pivots of ±1 come first, then Euclid's steps where they are cheap, and then the dense method on what is left. No
//! choice depends on the kernel, the threads or the memory, so the multipliers are the same on every run.

use super::chain::{Chain, combining_steps};
use super::invariants::Invariants;
use super::smith_transform::smith_with_transform;
use super::sparse_hermite::{rows_of, sparse_hermite_with_transform};
use crate::multiply::multiply;
use crate::sparse::{advance_exact, all_pivots, has_units, start_exact, trial_terms};
use ldu_core::cost::Costs;
use ldu_core::matrix::{Arithmetic, Entry, SparseMatrix, Storage};
use ldu_core::pivots::{all, completed};
use ldu_core::{Context, Result};
use ldu_sparse::{Blocks, Compacted, Csr, Exact, Markowitz, SparseVector, Steps, Sums, Unimodular};
use rug::Integer;

/// A vector in a list that doubles, and its two allocations.
const VECTOR_BYTES: f64 = 300.0;

/// The multipliers are `lines` times `steps`. Axis 0 is the left one by rows, and axis 1 the right one by columns.
struct Diagonal {
    invariants: Invariants,
    /// The combinations of the lines after the steps: first those of the invariants, then those that meet only zeros.
    lines: [Vec<SparseVector>; 2],
    steps: [Steps; 2],
}

/// A multiple of a matrix that is yet to be reduced, and its lines in the whole one.
struct Part {
    scale: Integer,
    matrix: Csr,
    lines: [Vec<u32>; 2],
}

struct Reduction {
    chain: Chain<[SparseVector; 2]>,
    steps: [Steps; 2],
    null: [Vec<SparseVector>; 2],
    /// Whether a line is in the chain or in `null`.
    is_placed: [Vec<bool>; 2],
    sums: Sums,
    bytes: f64,
}

impl Diagonal {
    fn new(matrix: Csr, context: &Context<'_>) -> Result<Self> {
        let lens = [matrix.nrows(), matrix.ncols()];
        let bytes = (VECTOR_BYTES + Sums::BYTES) * (lens[0] + lens[1]) as f64 + 4.0 * matrix.bytes();
        context.require(bytes)?;
        let mut run = Reduction {
            chain: Chain::new(),
            steps: Default::default(),
            null: Default::default(),
            is_placed: lens.map(|len| vec![false; len]),
            sums: Sums::new(lens[0].max(lens[1])),
            bytes,
        };
        let mut parts =
            vec![Part { scale: 1.into(), matrix, lines: lens.map(|len| (0..len as u32).collect()) }];
        while let Some(mut part) = parts.pop() {
            if has_units(&part.matrix) {
                let mut elimination = run.start(&part.matrix, context)?;
                advance_exact(&mut elimination, u64::MAX, &context.holding(run.bytes))?;
                part = run.absorb(part, elimination.finish(), context)?;
                context.record("exact steps");
            }
            for (mut matrix, places) in Blocks::connected(&part.matrix).iter() {
                let (content, lines) = (matrix.remove_content(), part.lines_at(places));
                let block = Part { scale: Integer::from(&content * &part.scale), matrix, lines };
                if content == 1 {
                    run.finish(block, context)?;
                } else {
                    parts.push(block);
                }
            }
        }
        let (invariants, members) = run.chain.into_parts();
        let mut lines: [Vec<_>; 2] = members.into_iter().map(<(_, _)>::from).unzip().into();
        for ((lines, null), is_placed) in lines.iter_mut().zip(run.null).zip(run.is_placed) {
            lines.extend(null);
            lines.extend((0..).zip(is_placed).filter(|line| !line.1).map(|line| SparseVector::unit(line.0)));
        }
        Ok(Diagonal { invariants, lines, steps: run.steps })
    }

    /// Roughly the bytes held.
    fn bytes(&self) -> f64 {
        let vectors = self.lines.iter().flatten().map(|line| VECTOR_BYTES + line.bytes());
        vectors.chain(self.steps.iter().map(Steps::bytes)).sum()
    }

    /// Some of `lines[axis]` as combinations of the lines of the matrix. For each of those, its weights in them.
    fn replayed(
        &self,
        axis: usize,
        lines: &[SparseVector],
        context: &Context<'_>,
    ) -> Result<Vec<SparseVector>> {
        let copies: f64 = lines.iter().map(|line| 3.0 * line.bytes()).sum();
        let (len, context) = (self.lines[axis].len(), &context.holding(self.bytes()));
        let context = &context.reserving(copies + VECTOR_BYTES * len as f64)?;
        let mut weights = Csr::of_vectors(lines.iter().cloned(), len).transposed().vectors();
        context.timed("substitution", || self.steps[axis].replay(&mut weights, lines.len(), Ok, context))?;
        context.record("replayed steps");
        Ok(weights)
    }
}

impl Part {
    fn lines_at(&self, places: [&[u32]; 2]) -> [Vec<u32>; 2] {
        [0, 1].map(|axis| places[axis].iter().map(|&place| self.lines[axis][place as usize]).collect())
    }
}

impl Reduction {
    fn start(&self, matrix: &Csr, context: &Context<'_>) -> Result<Markowitz<Exact>> {
        let mut elimination = start_exact(matrix, [true; 2], &context.holding(self.bytes))?;
        elimination.weigh_multipliers();
        Ok(elimination)
    }

    /// Takes over the steps and the pivots in a part, and returns what they leave.
    fn absorb(&mut self, part: Part, exact: Unimodular, context: &Context<'_>) -> Result<Part> {
        self.bytes += exact.bytes();
        for (axis, steps) in exact.steps.into_iter().enumerate() {
            self.steps[axis].append(steps, &part.lines[axis]);
        }
        for (row, col, value) in exact.pivots {
            let sign = Entry::from(if value.is_negative() { -1 } else { 1 });
            let lines = [SparseVector::from_iter([(row, sign)]), SparseVector::unit(col)];
            self.take_pivot(&part, Integer::from(value).abs(), lines, context)?;
        }
        Ok(Part { lines: part.lines_at([&exact.lines[0], &exact.lines[1]]), matrix: exact.core, ..part })
    }

    /// A combination of a part's lines, on those of the whole matrix.
    fn placed(&mut self, part: &Part, axis: usize, line: SparseVector) -> SparseVector {
        self.bytes += line.bytes();
        let terms = line.into_terms().map(|(place, value)| (part.lines[axis][place as usize], value));
        terms.inspect(|term| self.is_placed[axis][term.0 as usize] = true).collect()
    }

    fn take_pivot(
        &mut self,
        part: &Part,
        value: Integer,
        [row, col]: [SparseVector; 2],
        context: &Context<'_>,
    ) -> Result<()> {
        let lines = [self.placed(part, 0, row), self.placed(part, 1, col)];
        let Reduction { chain, sums, bytes, .. } = self;
        chain.insert(value * &part.scale, lines, |[first, second], values| {
            for ((a, b), weights) in first.iter_mut().zip(second).zip(combining_steps(values)) {
                *bytes -= a.bytes() + b.bytes();
                [*a, *b] = weights.map(|[s, t]| {
                    sums.add(&s.into(), a);
                    sums.add(&t.into(), b);
                    sums.take()
                });
                *bytes += a.bytes() + b.bytes();
            }
            context.require(*bytes).and(context.check())
        })
    }

    /// Finishes a connected block.
    fn finish(&mut self, part: Part, context: &Context<'_>) -> Result<()> {
        let (matrix, beside) = (&part.matrix, &context.holding(self.bytes));
        let spare = trial_terms(matrix.shape(), Costs::REFERENCE);
        if let Some(exact) = all_pivots(self.start(matrix, context)?, matrix.values().len(), spare, beside)? {
            return self.absorb(part, exact, context).map(drop);
        }
        let is_wide = matrix.nrows() < matrix.ncols();
        let entries = matrix
            .nonzeros()
            .map(|(row, col, value)| if is_wide { (col, row, value) } else { (row, col, value) });
        let (rows, cols) = (matrix.nrows().max(matrix.ncols()), matrix.nrows().min(matrix.ncols()));
        let (invariants, mut lines) =
            of_tall(&Storage::Sparse(SparseMatrix::from_entries(rows, cols, entries)), beside)?;
        if is_wide {
            lines.reverse();
        }
        let [mut rows, mut cols] = lines.map(Vec::into_iter);
        for (value, count) in invariants.0 {
            for pair in rows.by_ref().take(count).zip(cols.by_ref().take(count)) {
                self.take_pivot(&part, value.clone(), pair.into(), context)?;
            }
        }
        for (axis, line) in rows.map(|row| (0, row)).chain(cols.map(|col| (1, col))) {
            let line = self.placed(&part, axis, line);
            self.null[axis].push(line);
        }
        Ok(())
    }
}

/// The invariants and the lines of both multipliers, by dense methods. A Hermite form first rids the matrix of its
/// spare rows, as the sparse method keeps their multiplier sparse.
fn of_tall(matrix: &Storage, context: &Context<'_>) -> Result<(Invariants, [Vec<SparseVector>; 2])> {
    let ((rows, cols), top) = (matrix.shape(), all(matrix.shape().1));
    let [form, transform] = sparse_hermite_with_transform(matrix, context)?;
    let context = &context.holding(3.0 * (form.bytes() + transform.bytes()));
    let (invariants, [left, right]) =
        form.select(Some(&top), None).with_dense(context, smith_with_transform)?;
    let (left, right) = (Storage::Dense(left), rows_of(&right.transposed()));
    let context = &context.holding(left.bytes() + right.iter().map(SparseVector::bytes).sum::<f64>());
    let left = multiply(&left, &transform.select(Some(&top), None), context)?;
    let context = &context.holding(left.bytes());
    let mut lines = Vec::new();
    for part in [left, transform.select(Some(&Vec::from_iter(cols..rows)), None)] {
        // No row of a multiplier is empty.
        let Compacted { matrix, cols, .. } = Compacted::new(&part, context)?;
        lines.extend(matrix.select(0..matrix.nrows(), rows, |col| cols[col as usize] as u32).vectors());
    }
    Ok((invariants, [lines, right]))
}

/// The invariants, and unimodular matrices with left·A·right diagonal, from the occupied `part` of A.
pub fn sparse_smith_with_transform(
    part: Compacted,
    (rows, cols): (usize, usize),
    context: &Context<'_>,
) -> Result<(Invariants, [Storage; 2])> {
    let context = &context.reserving(16.0 * (rows as f64 + cols as f64))?;
    let diagonal = Diagonal::new(part.matrix, context)?;
    let multiplier = |axis: usize, occupied: &[usize], order: usize, context: &Context<'_>| {
        let weights = diagonal.replayed(axis, &diagonal.lines[axis], context)?;
        let count = order - occupied.len() + weights.iter().map(|line| line.cols().len()).sum::<usize>();
        let held = diagonal.bytes() + weights.iter().map(SparseVector::bytes).sum::<f64>();
        context.holding(held).require(Storage::placed_bytes((order, order), count))?;
        let entries = weights.into_iter().zip(occupied).flat_map(|(weights, &line)| {
            weights.into_terms().map(move |(index, value)| (index as usize, line, value))
        });
        let empty = completed(occupied.iter().copied(), order).into_iter().enumerate().skip(occupied.len());
        let entries = entries.chain(empty.map(|(index, line)| (index, line, 1.into())));
        let entries = entries
            .map(|(index, line, value)| if axis == 0 { (index, line, value) } else { (line, index, value) });
        Ok(Storage::placed((order, order), count, entries))
    };
    let left = multiplier(0, &part.rows, rows, context)?;
    let right = multiplier(1, &part.cols, cols, &context.holding(left.bytes()))?;
    Ok((diagonal.invariants, [left, right]))
}
