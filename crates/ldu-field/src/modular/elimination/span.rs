//! What finished factors tell of the span of the rows.

use super::Elimination;
use crate::modular::triangular::{BLOCK, Upper};
use crate::{Exec, Field, Left, Mat};

impl Elimination {
    /// The weights with which the pivots' rows make up the rows at these places after them.
    pub(crate) fn dependencies(&self, field: &Field, exec: &Exec<'_>, places: &[usize]) -> Mat {
        let (rank, lower) = (self.rank, &self.matrix);
        // Such a row is l·U, and U is L⁻¹ times the pivots' rows.
        let mut weights = Mat::from_fn(places.len(), rank, |row, col| lower[rank + places[row]][col]);
        for start in (0..rank).step_by(BLOCK).rev() {
            let end = rank.min(start + BLOCK);
            for (col, row) in
                (start + 1..end).rev().flat_map(|col| (0..places.len()).map(move |row| (col, row)))
            {
                let factor = weights[row][col];
                field.subtract_multiple(&mut weights[row][start..col], factor, &lower[col][start..col]);
            }
            field.subtract_product(
                exec,
                weights.as_mut(),
                0,
                Left::Beside(start),
                lower.block(start..end, 0..start),
            );
        }
        weights
    }

    /// The map x ↦ x·`a` modulo the span, which it must keep. The unit vectors without a pivot are the basis.
    pub(crate) fn quotient(&self, field: &Field, exec: &Exec<'_>, a: &Mat) -> Mat {
        let (rank, order) = (self.rank, a.nrows());
        let mut images =
            Mat::from_fn(order - rank, order, |row, col| a[self.cols[rank + row]][self.cols[col]]);
        let upper = Upper { matrix: self.matrix.as_ref(), block_inverses: &self.block_inverses };
        upper.solve(field, exec, &mut images.as_mut(), 0..rank);
        field.subtract_product(
            exec,
            images.as_mut(),
            rank,
            Left::Beside(0),
            self.matrix.block(0..rank, rank..order),
        );
        Mat::from_fn(order - rank, order - rank, |row, col| images[row][rank + col])
    }
}
