//! A packed matrix modulo a prime.

use super::{Panel, RowVectors, for_panels, for_vectors, map_panels, nonzero_steps, with_words};
use crate::matrix::{Mat, MatRef};
use crate::simd::{Simd, dispatch};
use crate::tile::{load_line, reduce_line, store_line};
use crate::word::Word;
use crate::{Exec, Field};

/// A packed matrix in Montgomery form.
#[derive(Debug)]
pub struct PackedResidues {
    panels: Vec<Panel>,
    cols: usize,
}

impl PackedResidues {
    /// Packs `matrix`.
    pub fn new(field: &Field, exec: &Exec<'_>, matrix: &Mat) -> Self {
        PackedResidues::filled(field, exec, (matrix.nrows(), matrix.ncols()), |col, column| {
            column.iter_mut().zip(matrix.column(0, col)).for_each(|(word, entry)| *word = entry)
        })
    }

    /// Packs the transpose of `matrix`.
    pub fn transposed(field: &Field, exec: &Exec<'_>, matrix: MatRef<'_>) -> Self {
        PackedResidues::filled(field, exec, (matrix.ncols(), matrix.nrows()), |col, column| {
            column.copy_from_slice(matrix.row(col))
        })
    }

    /// `fill(col, column)` writes a column.
    fn filled(
        field: &Field,
        exec: &Exec<'_>,
        shape: (usize, usize),
        fill: impl Fn(usize, &mut [u64]) + Sync,
    ) -> Self {
        let width = field.backend.width();
        let scratch = || Mat::zeros(width, shape.0);
        let panels = map_panels(exec, field.backend, shape, scratch, |columns, cols| {
            (cols.len()..width).for_each(|lane| columns[lane].fill(0));
            cols.enumerate().for_each(|(lane, col)| fill(col, &mut columns[lane]));
            Panel::new(field.backend, columns.as_ref(), nonzero_steps(columns.as_ref()), field.prime())
        });
        PackedResidues { panels, cols: shape.1 }
    }

    /// Writes `vectors` times this matrix to `product`. Plain residues stay plain.
    pub fn multiply(&self, field: &Field, exec: &Exec<'_>, vectors: MatRef<'_>, product: &mut Mat) {
        let (width, count) = (field.backend.width(), vectors.nrows());
        let factors = RowVectors::new(field.backend, vectors);
        let mut lines = vec![0; self.panels.len() * count * width];
        let words = self.panels.iter().map(|panel| panel.steps.len() * width).sum();
        for_panels(exec, (&self.panels, words), count, &mut lines, |panel, lines| {
            with_words!(panel, |words| dispatch!(field.backend, |simd| {
                add_product(simd, field, &factors, (panel, words), lines)
            }))
        });
        product.reshape(count, self.cols);
        for row in 0..count {
            for (target, lines) in product[row].chunks_mut(width).zip(lines.chunks_exact(count * width)) {
                target.copy_from_slice(&lines[row * width..][..target.len()]);
            }
        }
    }
}

#[inline(always)]
fn add_product<S: Simd, W: Word>(
    simd: S,
    field: &Field,
    factors: &RowVectors<'_>,
    (panel, words): (&Panel, &[W]),
    lines: &mut [u64],
) {
    let modulus = simd.modulus(field);
    for (steps, words) in panel.runs::<S, W>(words, factors.vectors.cols) {
        for_vectors!(S, factors.vectors.rows, |first, ROWS| {
            let sums = panel.product::<S, W, ROWS>(simd, (factors, first), (steps.clone(), words));
            for (row, sums) in sums.into_iter().enumerate() {
                let line = &mut lines[(first + row) * S::WIDTH..][..S::WIDTH];
                let (old, new) = (load_line(simd, line), reduce_line(simd, sums, &modulus));
                store_line(
                    simd,
                    line,
                    [simd.add_mod(old[0], new[0], &modulus), simd.add_mod(old[1], new[1], &modulus)],
                );
            }
        });
    }
}
