//! Solving many times with finished factors, by block substitution.
//!
//! Only the diagonal blocks are inverted. Each solution then streams the factors once, in a few
//! products that threads can share.

use super::Elimination;
use crate::matrix::Mat;
use crate::modular::triangular::Upper;
use crate::{Exec, Field, PackedResidues};
use std::ops::Range;

/// With this many diagonal blocks, inverting them takes a sixteenth of the elimination.
const BLOCKS: usize = 4;

/// The unknowns of one diagonal block.
#[derive(Debug)]
struct Step {
    unknowns: Range<usize>,
    /// Those that were found before, and their coefficients.
    known: (Range<usize>, PackedResidues),
    inverse: PackedResidues,
}

/// Divides by the block of the pivots.
#[derive(Debug)]
pub struct BlockSolver(Vec<Step>);

impl BlockSolver {
    /// Packs the factors.
    pub fn new(field: &Field, exec: &Exec<'_>, factors: &Elimination) -> Self {
        let (rank, lu) = (factors.rank, &factors.matrix);
        let size = rank.div_ceil(BLOCKS).max(exec.blocking.depth / 2).next_multiple_of(Elimination::STRIP);
        let blocks = (0..rank).step_by(size).map(|start| start..rank.min(start + size));
        let (mut steps, mut inverse, mut scratch) = (Vec::new(), Mat::default(), Mat::default());
        // Vectors are rows, so each matrix is packed transposed.
        let known = |rows: &Range<usize>, cols: Range<usize>| {
            (cols.clone(), PackedResidues::transposed(field, exec, lu.block(rows.clone(), cols)))
        };
        for unknowns in blocks.clone() {
            factors.invert_lower_block(field, exec, unknowns.clone(), &mut inverse, &mut scratch);
            let inverse = PackedResidues::new(field, exec, &inverse);
            steps.push(Step { known: known(&unknowns, 0..unknowns.start), inverse, unknowns });
        }
        for unknowns in blocks.rev() {
            let matrix = lu.block(unknowns.clone(), unknowns.clone());
            let block_inverses = &factors.block_inverses[unknowns.start / Elimination::STRIP..];
            Upper { matrix, block_inverses }.invert(field, exec, unknowns.len(), &mut inverse);
            let inverse = PackedResidues::transposed(field, exec, inverse.as_ref());
            steps.push(Step { known: known(&unknowns, unknowns.end..rank), inverse, unknowns });
        }
        BlockSolver(steps)
    }

    /// Replaces each row of plain residues, in the order of the pivots, by its solution.
    pub fn solve(&self, field: &Field, exec: &Exec<'_>, vectors: &mut Mat, product: &mut Mat) {
        let rows = 0..vectors.nrows();
        for Step { unknowns, known: (known, coefficients), inverse } in &self.0 {
            if !known.is_empty() {
                coefficients.multiply(field, exec, vectors.block(rows.clone(), known.clone()), product);
                for row in rows.clone() {
                    let terms = vectors[row][unknowns.clone()].iter_mut().zip(&product[row]);
                    terms.for_each(|(value, &term)| *value = field.sub(*value, term));
                }
            }
            inverse.multiply(field, exec, vectors.block(rows.clone(), unknowns.clone()), product);
            rows.clone().for_each(|row| vectors[row][unknowns.clone()].copy_from_slice(&product[row]));
        }
    }
}
