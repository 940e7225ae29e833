//! The packed, cache-blocked multiply, C −= A·B.
//!
//! The loops are those of Goto and van de Geijn (2008), except that A is read in place:
//! its entries are broadcast one by one, so packing it would gain nothing.

use crate::matrix::{Aligned, Mat, MatMut, MatRef};
use crate::modular::row::{hull, support};
use crate::simd::{Backend, MAX_WIDTH, RowTerm, Simd, dispatch};
use crate::tile::{self, for_tiles, load_line, reduce_line, store_line};
use crate::{Exec, Field, Kernel};
use std::cell::RefCell;
use std::ops::Range;

/// Every kernel can sum this many products unreduced.
const MAX_DEPTH: usize = 255;
const MAX_ROWS: usize = 256;

/// Below this depth, height or width Winograd's corrections cost more than they save.
/// To measure it again: `cargo bench -p ldu-benches -- lu`.
pub(crate) const WINOGRAD_FROM: usize = 16;

/// Where A is.
#[derive(Clone, Copy)]
pub enum Left<'a> {
    /// In another matrix.
    Apart(MatRef<'a>),
    /// In the rows of C, from this column on.
    Beside(usize),
}

/// What the words mean.
#[derive(Clone, Copy)]
pub(crate) enum Numbers<'a> {
    Residues(&'a Field),
    /// The bits of `f64` values.
    Floats(Backend),
}

struct Scratch {
    panel: Aligned<u64>,
    row_terms: Vec<RowTerm>,
    /// At the first row of each tile, where its rows are nonzero.
    supports: Vec<Range<usize>>,
}

thread_local! {
    // Borrowed only while no rayon call is under way, so never twice.
    static SCRATCH: RefCell<Scratch> = RefCell::new(Scratch {
        panel: Aligned::zeros(MAX_DEPTH * MAX_WIDTH),
        row_terms: vec![[0; 2]; MAX_ROWS],
        supports: vec![0..0; MAX_ROWS],
    });
}

impl Field {
    /// Subtracts `a·b` from the columns of `c` that start at `first_col`.
    /// Blocks of zeros in `a` or `b` cost only the time to read them.
    pub fn subtract_product(
        &self,
        exec: &Exec<'_>,
        c: MatMut<'_>,
        first_col: usize,
        a: Left<'_>,
        b: MatRef<'_>,
    ) {
        subtract_product(Numbers::Residues(self), exec, c, first_col, a, b);
    }
}

/// Subtracts `a·b` from `c`, where the words are the bits of `f64` values. The order of the sums is open.
pub fn subtract_float_product(kernel: Kernel, exec: &Exec<'_>, c: &mut Mat, a: &Mat, b: &Mat) {
    let floats = Numbers::Floats(Backend::for_prime(kernel, 2));
    subtract_product(floats, exec, c.as_mut(), 0, Left::Apart(a.as_ref()), b.as_ref());
}

pub(crate) fn subtract_product(
    numbers: Numbers<'_>,
    exec: &Exec<'_>,
    c: MatMut<'_>,
    first_col: usize,
    a: Left<'_>,
    b: MatRef<'_>,
) {
    if b.rows == 0 || b.cols == 0 {
        return;
    }
    assert!(first_col + b.cols <= c.cols);
    let most = exec.blocking.depth.min(MAX_DEPTH);
    let depth = b.rows.div_ceil(b.rows.div_ceil(most)).next_multiple_of(8).min(most);
    let products = c.rows.saturating_mul(b.rows * b.cols);
    c.for_row_runs(exec, exec.blocking.rows.min(MAX_ROWS), products, |first_row, mut c| {
        for start in (0..b.rows).step_by(depth).take_while(|_| !exec.is_cancelled()) {
            let steps = start..b.rows.min(start + depth);
            if let Some(progress) = exec.progress {
                progress(c.rows * steps.len() * b.cols);
            }
            let a = match a {
                Left::Apart(a) => Left::Apart(a.block(first_row..first_row + c.rows, steps.clone())),
                Left::Beside(col) => Left::Beside(col + start),
            };
            let block = Block { c: c.rows_mut(0..c.rows), first_col, a, b: b.block(steps, 0..b.cols) };
            SCRATCH.with_borrow_mut(|scratch| match numbers {
                Numbers::Residues(field) => {
                    dispatch!(field.backend, |simd| block.run(simd, Some(simd.modulus(field)), scratch))
                }
                Numbers::Floats(backend) => dispatch!(backend, |simd| block.run(simd, None, scratch)),
            });
        }
    });
}

/// A product whose A fits L2 and whose depth needs a single reduction.
struct Block<'a> {
    c: MatMut<'a>,
    first_col: usize,
    a: Left<'a>,
    b: MatRef<'a>,
}

impl Block<'_> {
    #[inline(always)]
    fn a(&self) -> MatRef<'_> {
        match self.a {
            Left::Apart(a) => a,
            Left::Beside(col) => self.c.as_ref().block(0..self.c.rows, col..col + self.b.rows),
        }
    }

    /// Without a modulus the words are floats.
    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S, modulus: Option<S::Modulus>, scratch: &mut Scratch) {
        let (height, depth, width) = (self.c.rows, self.b.rows, self.b.cols);
        let winograd =
            modulus.is_some() && simd.has_winograd() && height.min(depth).min(width) >= WINOGRAD_FROM;
        let used = self.survey_rows(simd, winograd, scratch);
        if used.is_empty() {
            return;
        }
        let winograd = winograd && 2 * used.len() > depth;
        let packed = if winograd { 0..depth } else { used };
        let panel = &mut scratch.panel[..depth * S::WIDTH];
        for start in (0..width).step_by(S::WIDTH) {
            let cols = start..width.min(start + S::WIDTH);
            let filled = pack(simd, self.b, packed.clone(), cols.clone(), panel);
            if filled.is_empty() {
                continue;
            }
            let panel_term = if winograd { simd.winograd_panel(panel) } else { [simd.zero_sum(); 2] };
            let target = self.first_col + cols.start..self.first_col + cols.end;
            for_tiles!(S, height, |first, ROWS| {
                let support = &scratch.supports[first];
                let steps = support.start.max(filled.start)..support.end.min(filled.end);
                if !steps.is_empty() {
                    for row in first..first + ROWS {
                        let line = &self.c.as_ref().row(row)[target.clone()];
                        simd.prefetch(&line[0]);
                        simd.prefetch(&line[line.len() - 1]);
                    }
                    let trimmed = &panel[steps.start * S::WIDTH..steps.end * S::WIDTH];
                    if let Some(modulus) = &modulus {
                        let sums = if winograd && 2 * steps.len() > depth {
                            let terms = &scratch.row_terms[first..first + ROWS];
                            simd.winograd_tile(
                                self.a().row_slices::<ROWS>(first, 0..depth),
                                terms,
                                panel,
                                panel_term,
                            )
                        } else {
                            tile::product(simd, self.a().row_slices::<ROWS>(first, steps), trimmed, S::WIDTH)
                        };
                        let mut products = [[simd.splat(0); 2]; ROWS];
                        for row in 0..ROWS {
                            products[row] = reduce_line(simd, sums[row], modulus);
                        }
                        for (row, product) in products.into_iter().enumerate() {
                            let line = &mut self.c.row_mut(first + row)[target.clone()];
                            let [left, right] = load_line(simd, line);
                            store_line(
                                simd,
                                line,
                                [
                                    simd.sub_mod(left, product[0], modulus),
                                    simd.sub_mod(right, product[1], modulus),
                                ],
                            );
                        }
                    } else {
                        let sums =
                            tile::float_product(simd, self.a().row_slices::<ROWS>(first, steps), trimmed);
                        for (row, sum) in sums.into_iter().enumerate() {
                            let line = &mut self.c.row_mut(first + row)[target.clone()];
                            let [left, right] = load_line(simd, line);
                            store_line(
                                simd,
                                line,
                                [simd.float_sub(left, sum[0]), simd.float_sub(right, sum[1])],
                            );
                        }
                    }
                }
            });
        }
    }

    /// Notes where each tile of A is nonzero, and Winograd's terms. Returns where any is.
    #[inline(always)]
    fn survey_rows<S: Simd>(&self, simd: S, winograd: bool, scratch: &mut Scratch) -> Range<usize> {
        let (a, mut used) = (self.a(), 0..0);
        for_tiles!(S, a.rows, |first, ROWS| {
            let mut tile = 0..0;
            for row in first..first + ROWS {
                tile = hull(tile, support(simd, a.row(row)));
            }
            if winograd && 2 * tile.len() > a.cols {
                for row in first..first + ROWS {
                    scratch.row_terms[row] = simd.winograd_row(a.row(row));
                }
            }
            used = hull(used, tile.clone());
            scratch.supports[first] = tile;
        });
        used
    }
}

/// Copies a block of `b` to its steps of `panel`. Returns the steps that may be nonzero.
#[inline(always)]
fn pack<S: Simd>(
    simd: S,
    b: MatRef<'_>,
    steps: Range<usize>,
    cols: Range<usize>,
    panel: &mut [u64],
) -> Range<usize> {
    let packed = &mut panel[steps.start * S::WIDTH..steps.end * S::WIDTH];
    for (step, line) in steps.clone().zip(packed.chunks_exact_mut(S::WIDTH)) {
        store_line(simd, line, load_line(simd, &b.row(step)[cols.clone()]));
    }
    let nonzero = support(simd, packed);
    steps.start + nonzero.start / S::WIDTH..steps.start + nonzero.end.div_ceil(S::WIDTH)
}
