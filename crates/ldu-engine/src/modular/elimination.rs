//! Gauss–Jordan elimination with the units of any modulus as pivots. It halves the rows, so that its
//! arithmetic is exact products of matrices.

use super::residues::{coprime_part, dense_reduced, residue_bytes};
use crate::multiply::dense_multiply;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values, least_residue};
use ldu_core::{Context, Position, Result};
use rug::Integer;
use std::ops::Range;

/// The rows are taken in order, and each one's pivot is its first unit. A row without one is still
/// reduced by the later pivots.
pub struct UnitElimination {
    /// The rows that did not vanish at their turn, ascending, each with the column of its pivot.
    pub lines: Vec<(usize, Option<usize>)>,
    /// The columns without a pivot, ascending.
    pub cols: Vec<usize>,
    /// The residues on those rows and columns. A pivot's row is divided by it.
    pub rows: DenseMatrix,
    /// The product of the pivots.
    pub product: Integer,
    /// Two coprime factors that make up the modulus, if a row without a unit showed them. Otherwise
    /// each prime factor of the modulus divides all the candidates for a pivot in such rows.
    pub parts: Option<[Integer; 2]>,
    /// Whether each row's first nonzero was a unit, as in a field.
    pub is_as_in_a_field: bool,
    /// For each of `lines`, if they were asked for: the row at its turn, on the columns that had no pivot then.
    pub schur_rows: Vec<Values>,
}

/// Some rows after their own elimination, as the first three fields of `UnitElimination`.
struct Block {
    lines: Vec<(usize, Option<usize>)>,
    cols: Vec<usize>,
    rows: DenseMatrix,
}

struct Run<'a> {
    unknowns: usize,
    total: usize,
    modulus: &'a Integer,
    product: Integer,
    parts: Option<[Integer; 2]>,
    is_as_in_a_field: bool,
    schur_rows: Option<Vec<Values>>,
}

impl UnitElimination {
    /// Only the first `unknowns` columns may have a pivot.
    pub fn new(
        matrix: &DenseMatrix,
        unknowns: usize,
        modulus: &Integer,
        context: &Context<'_>,
    ) -> Result<Self> {
        UnitElimination::run(matrix, (unknowns, false), modulus, context)
    }

    /// The same, with `schur_rows`.
    pub fn keeping_rows(
        matrix: &DenseMatrix,
        unknowns: usize,
        modulus: &Integer,
        context: &Context<'_>,
    ) -> Result<Self> {
        let context = &context.reserving(residue_bytes(matrix.values().len(), modulus))?;
        UnitElimination::run(matrix, (unknowns, true), modulus, context)
    }

    fn run(
        matrix: &DenseMatrix,
        (unknowns, keeps_rows): (usize, bool),
        modulus: &Integer,
        context: &Context<'_>,
    ) -> Result<Self> {
        let context = &context.reserving(40.0 * (matrix.nrows() as f64 + matrix.ncols() as f64))?;
        let residues = dense_reduced(matrix, modulus, context)?;
        let (total, product, schur_rows) = (matrix.nrows(), Integer::from(1), keeps_rows.then(Vec::new));
        let mut run =
            Run { unknowns, total, modulus, product, parts: None, is_as_in_a_field: true, schur_rows };
        let Block { lines, cols, rows } =
            run.eliminate(residues, 0, (0..matrix.ncols()).collect(), context)?;
        let Run { product, parts, is_as_in_a_field, schur_rows, .. } = run;
        let schur_rows = schur_rows.unwrap_or_default();
        context.record("unit pivots");
        Ok(UnitElimination { lines, cols, rows, product, parts, is_as_in_a_field, schur_rows })
    }

    /// The pivots, by row.
    pub fn pivots(&self) -> impl Iterator<Item = Position> {
        self.lines.iter().filter_map(|&(row, col)| Some((row, col?)))
    }

    /// The Schur complement, without the rows that vanished.
    pub fn core(&self) -> DenseMatrix {
        let rest: Vec<usize> = (0..self.lines.len()).filter(|&line| self.lines[line].1.is_none()).collect();
        self.rows.select(&rest, &Vec::from_iter(0..self.cols.len()))
    }

    /// Frees all but `parts`.
    pub fn into_parts(self) -> Option<[Integer; 2]> {
        self.parts
    }
}

/// Divides the entries and the modulus by their gcd, which it returns too.
pub fn divided_by_content(
    core: DenseMatrix,
    modulus: &mut Integer,
    context: &Context<'_>,
) -> Result<(Integer, DenseMatrix)> {
    let (rows, cols, before) = (core.nrows(), core.ncols(), modulus.clone());
    let mut quotients = ldu_core::Quotients { numerators: core.into_values(), denominator: before.clone() };
    quotients.cancel_common_factor(context)?;
    *modulus = quotients.denominator;
    Ok((before.div_exact(modulus), DenseMatrix::new(rows, cols, quotients.numerators)))
}

impl Run<'_> {
    /// `matrix` holds the rows from `first` on, in the columns `cols`, reduced by all earlier pivots.
    fn eliminate(
        &mut self,
        matrix: DenseMatrix,
        first: usize,
        cols: Vec<usize>,
        context: &Context<'_>,
    ) -> Result<Block> {
        context.check()?;
        context.report("elimination", first, self.total);
        if matrix.values().pattern().iter().all(|&word| word == 0) {
            return Ok(Block {
                lines: Vec::new(),
                rows: DenseMatrix::new(0, cols.len(), Values::default()),
                cols,
            });
        }
        // Fill cannot be foreseen, so each step counts what it takes beside the rows that wait.
        let beside =
            |rows: &DenseMatrix| context.holding((rows.values().bytes() + 8 * cols.len() as u64) as f64);
        if matrix.nrows() == 1 {
            beside(&matrix).require(residue_bytes(matrix.values().count_nonzeros(), self.modulus))?;
            return Ok(self.take_row(matrix, first, cols));
        }
        context.require(2.0 * matrix.values().bytes() as f64)?;
        let middle = matrix.nrows() / 2;
        let (top, bottom) = matrix.split_rows(middle);
        let upper = self.eliminate(top, first, cols.clone(), &beside(&bottom))?;
        let bottom = self.reduce(bottom, &cols, &upper, &beside(&upper.rows))?;
        let lower = self.eliminate(bottom, first + middle, upper.cols.clone(), &beside(&upper.rows))?;
        let top = self.reduce(upper.rows, &upper.cols, &lower, &beside(&lower.rows))?;
        context.require(2.0 * (top.values().bytes() + lower.rows.values().bytes()) as f64)?;
        Ok(Block {
            lines: [upper.lines, lower.lines].concat(),
            cols: lower.cols,
            rows: top.above(lower.rows),
        })
    }

    fn take_row(&mut self, row: DenseMatrix, index: usize, mut cols: Vec<usize>) -> Block {
        self.schur_rows.iter_mut().for_each(|rows| rows.push(row.values().clone()));
        let (modulus, candidates) =
            (Entry::from(self.modulus), 0..cols.partition_point(|&col| col < self.unknowns));
        let nonzeros = |places: Range<usize>| places.filter(|&place| row.row_pattern(0)[place] != 0);
        let pivot = nonzeros(candidates.clone()).find(|&place| row.get(0, place).gcd(&modulus) == 1.into());
        self.is_as_in_a_field &= pivot == nonzeros(candidates.clone()).next();
        let Some(pivot) = pivot else {
            if self.parts.is_none() {
                let mut parts = nonzeros(candidates)
                    .map(|place| coprime_part(self.modulus, &row.get(0, place).as_integer()));
                self.parts = parts
                    .find(|part| *part != 1)
                    .map(|part| [self.modulus.div_exact_ref(&part).into(), part]);
            }
            return Block { lines: vec![(index, None)], cols, rows: row };
        };
        let value = row.get(0, pivot).to_integer();
        self.product = least_residue(Integer::from(&self.product * &value).into(), self.modulus).into();
        let inverse = Entry::from(value.invert(self.modulus).expect("it is a unit"));
        let others = row.values().iter().enumerate().filter(|entry| entry.0 != pivot);
        let values = others.map(|(_, value)| least_residue(value.times(&inverse), self.modulus)).collect();
        Block {
            lines: vec![(index, Some(cols.remove(pivot)))],
            rows: DenseMatrix::new(1, cols.len(), values),
            cols,
        }
    }

    /// Clears the columns of the pivots of `by` in `rows`, whose columns are `cols`, and leaves them out.
    fn reduce(
        &self,
        rows: DenseMatrix,
        cols: &[usize],
        by: &Block,
        context: &Context<'_>,
    ) -> Result<DenseMatrix> {
        let place = |col: usize| cols.partition_point(|&other| other < col);
        let pivots = by.lines.iter().enumerate().filter_map(|(line, &(_, col))| Some((line, place(col?))));
        let (lines, places): (Vec<usize>, Vec<usize>) = pivots.unzip();
        if lines.is_empty() {
            return Ok(rows);
        }
        let selected_bytes = if lines.len() < by.lines.len() { by.rows.values().bytes() } else { 0 };
        let context = &context.quiet().reserving((2 * rows.values().bytes() + selected_bytes) as f64)?;
        let selected =
            (lines.len() < by.lines.len()).then(|| by.rows.select(&lines, &Vec::from_iter(0..by.cols.len())));
        let factors = rows.select(&Vec::from_iter(0..rows.nrows()), &places);
        let product = dense_multiply(&factors, selected.as_ref().unwrap_or(&by.rows), context)?;
        let (bytes, changed) = (product.values().bytes() as f64, product.values().count_nonzeros());
        context.require(bytes + rows.values().bytes() as f64 + residue_bytes(changed, self.modulus))?;
        let kept: Vec<usize> = by.cols.iter().map(|&col| place(col)).collect();
        let mut products = product.into_values().into_entries();
        Ok(DenseMatrix::from_fn(rows.nrows(), kept.len(), |row, col| {
            let product = products.next().expect("the product has this shape");
            least_residue(product.subtracted_from(&rows.get(row, kept[col])), self.modulus)
        }))
    }
}
