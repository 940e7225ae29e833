//! The microkernel for integers of up to 16 bits. One instruction multiplies a pair of them in each half of a lane.

use crate::Kernel;
use crate::matrix::Aligned;
use crate::simd::{Backend, MAX_WIDTH, Short, Simd, dispatch};
use crate::tile::store_line;

/// Whether a kernel has that instruction.
pub fn has_short_products(kernel: Kernel) -> bool {
    dispatch!(Backend::for_prime(kernel, 2), |simd| simd.has_short_products())
}

/// Two neighbours in a row, as one factor of all pairs.
pub type Pair = u32;

/// One row's sum with each row of a panel, modulo 2³².
pub type Sums = [i32; 2 * MAX_WIDTH];

/// A matrix in panels of rows that fill two vectors. A *step* of a panel holds two columns. Zeros pad both ways.
#[derive(Debug)]
pub struct ShortPanels<T> {
    entries: Aligned<T>,
    /// The rows of a panel.
    pub height: usize,
    pub steps: usize,
}

impl<T: Short> ShortPanels<T> {
    /// `fill(row, target)` writes a row.
    #[inline(always)]
    pub fn new(
        backend: Backend,
        (rows, cols): (usize, usize),
        mut fill: impl FnMut(usize, &mut [T]),
    ) -> Self {
        let (height, steps) = (2 * backend.width(), cols.div_ceil(2).max(1));
        let mut entries = Aligned::zeros(2 * steps * rows.next_multiple_of(height));
        let mut pairs = vec![[T::default(); 2]; steps];
        for row in 0..rows {
            fill(row, &mut pairs.as_flattened_mut()[..cols]);
            let panel = &mut entries.as_chunks_mut().0[row / height * height * steps..];
            panel.chunks_exact_mut(height).zip(&pairs).for_each(|(step, &pair)| step[row % height] = pair);
        }
        ShortPanels { entries, height, steps }
    }

    pub fn count(&self) -> usize {
        self.entries.len() / (2 * self.steps * self.height)
    }

    #[inline(always)]
    pub fn panel(&self, index: usize) -> &[T] {
        &self.entries[index * 2 * self.steps * self.height..][..2 * self.steps * self.height]
    }
}

#[inline(always)]
pub fn pair([first, second]: [i16; 2]) -> Pair {
    u32::from(first as u16) | u32::from(second as u16) << 16
}

/// The inner products of each of the `rows`, all of one length, with the rows of a panel over as many steps.
#[inline(always)]
pub fn product<S: Simd, T: Short, const ROWS: usize>(
    simd: S,
    mut rows: [&[Pair]; ROWS],
    panel: &[T],
) -> [Sums; ROWS] {
    let (depth, mut tile) = (rows[0].len(), [[simd.splat(0); 2]; ROWS]);
    for row in &mut rows {
        *row = &row[..depth];
    }
    for (step, line) in (0..depth).zip(panel[..depth * 4 * S::WIDTH].chunks_exact(4 * S::WIDTH)) {
        simd.prefetch(line.as_ptr().wrapping_byte_add(2048));
        let b = [simd.load_shorts(line), simd.load_shorts(&line[4 * S::LANES..])];
        for row in 0..ROWS {
            let a = simd.splat_halves(rows[row][step]);
            tile[row] =
                [simd.short_mul_add(tile[row][0], a, b[0]), simd.short_mul_add(tile[row][1], a, b[1])];
        }
    }
    let mut sums = [[0; 2 * MAX_WIDTH]; ROWS];
    for (sums, line) in sums.iter_mut().zip(tile) {
        let mut words = [0; MAX_WIDTH];
        store_line(simd, &mut words, line);
        for (halves, word) in sums.as_chunks_mut().0.iter_mut().zip(words) {
            *halves = [word as i32, (word >> 32) as i32];
        }
    }
    sums
}
