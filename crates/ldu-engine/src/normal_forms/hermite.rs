//! The Hermite form of any matrix: that of its earliest independent columns, times the reduced echelon form.

use super::content::{with_content, without_content};
use super::full_rank::{MODULAR_ORDER, full_rank_lattice, tiny_or_triangular_lattice};
use super::lattice::Lattice;
use crate::dense::echelon;
use crate::multiply::dense_multiply;
use crate::results::Echelon;
use crate::tiny;
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_core::pivots::all;
use ldu_core::{Context, Quotients, Result};
use rug::Integer;
use std::borrow::Cow;

/// The lattice of the rows of a matrix.
pub struct RowLattice {
    /// The columns of the pivots, ascending.
    pub pivot_cols: Vec<usize>,
    /// The lattice on those columns.
    pub lattice: Lattice,
    /// As `full_rank_lattice` gives it.
    pub exponent: Integer,
    free_cols: Vec<usize>,
    /// The echelon form on the other columns, and its denominator.
    coefficients: (DenseMatrix, Integer),
}

impl RowLattice {
    /// `known` is as for `full_rank_lattice`.
    pub fn new(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<Self> {
        if let Some((lattice, exponent)) = tiny_or_triangular_lattice(matrix, context)? {
            let coefficients = (DenseMatrix::new(matrix.ncols(), 0, Default::default()), 1.into());
            return Ok(RowLattice {
                pivot_cols: all(matrix.ncols()),
                lattice,
                exponent,
                free_cols: Vec::new(),
                coefficients,
            });
        }
        let small = (matrix.ncols() <= MODULAR_ORDER.count(context)).then(|| tiny::echelon(matrix)).flatten();
        let found = small.map_or_else(|| echelon(matrix, 0, context), Ok)?;
        let ((ascending, rows), Echelon { free_cols, mut coefficients, .. }) = (found.sorted_pivots(), found);
        coefficients.cancel_common_factor(context)?;
        let (rank, free) = (ascending.len(), free_cols.len());
        let Quotients { numerators, denominator } = coefficients.placed(&rows, rank, free);
        let copy = if free == 0 { 0.0 } else { matrix.values().bytes() as f64 };
        let context = &context.holding(numerators.bytes() as f64).reserving(copy)?;
        let independent = if free == 0 {
            Cow::Borrowed(matrix)
        } else {
            Cow::Owned(matrix.select(&all(matrix.nrows()), &ascending))
        };
        let (lattice, exponent) = full_rank_lattice(&independent, known, context)?;
        let coefficients = (DenseMatrix::new(rank, free, numerators), denominator);
        Ok(RowLattice { pivot_cols: ascending, lattice, exponent, free_cols, coefficients })
    }

    /// Whether every column has a pivot.
    pub fn is_full(&self) -> bool {
        self.free_cols.is_empty()
    }

    /// These rows of the Hermite form on the pivots' columns, and on the others.
    pub fn rows(&self, rows: &[usize], context: &Context<'_>) -> Result<[DenseMatrix; 2]> {
        let (rank, (coefficients, denominator)) = (self.pivot_cols.len(), &self.coefficients);
        let basis =
            Lattice::bytes(rank, self.lattice.cols.len(), self.lattice.diagonal().map(bit_length).sum());
        let context = context.holding(basis + coefficients.values().bytes() as f64);
        let context = &context.reserving(basis + 8.0 * (rows.len() * rank) as f64)?;
        let left = DenseMatrix::from_entries(rows.len(), rank, self.lattice.entries(rows));
        let mut right = dense_multiply(&left, coefficients, context)?.into_values();
        right.divide_exact(denominator, context)?;
        Ok([left, DenseMatrix::new(rows.len(), self.free_cols.len(), right)])
    }

    /// The nonzero rows of the Hermite form.
    fn basis(&self, context: &Context<'_>) -> Result<DenseMatrix> {
        let (rank, cols) = (self.pivot_cols.len(), self.pivot_cols.len() + self.free_cols.len());
        let [left, right] = self.rows(&all(rank), context)?;
        if self.is_full() {
            return Ok(left);
        }
        context
            .require((left.values().bytes() + right.values().bytes()) as f64 + 8.0 * (rank * cols) as f64)?;
        let placed =
            [(left, &self.pivot_cols), (right, &self.free_cols)].into_iter().flat_map(|(part, places)| {
                let entries = part.into_values().into_entries().enumerate();
                entries.map(move |(index, value)| (index / places.len(), places[index % places.len()], value))
            });
        Ok(DenseMatrix::from_entries(rank, cols, placed))
    }
}

/// The Hermite form without its zero rows.
pub fn hermite_basis(matrix: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    let Some((content, primitive)) = without_content(matrix, context)? else {
        return RowLattice::new(matrix, f64::INFINITY, context)?.basis(context);
    };
    let context = &context.holding(matrix.values().bytes() as f64);
    let basis = RowLattice::new(&primitive, f64::INFINITY, context)?.basis(context)?;
    with_content(basis, &content, context)
}

/// The Hermite form H, and a unimodular U with U·A = H. Together they are the Hermite form of (A | I), so
/// U is canonical, and no entry exceeds the order times a minor of A.
pub fn hermite_with_transform(matrix: &DenseMatrix, context: &Context<'_>) -> Result<[DenseMatrix; 2]> {
    // A positive multiple of some columns of a Hermite form leaves it one, so U is the same.
    if let Some((content, primitive)) = without_content(matrix, context)? {
        let context = &context.holding(matrix.values().bytes() as f64);
        let [form, transform] = hermite_with_transform(&primitive, context)?;
        let form = with_content(form, &content, &context.holding(transform.values().bytes() as f64))?;
        return Ok([form, transform]);
    }
    let (rows, cols) = (matrix.nrows(), matrix.ncols());
    let joined = matrix.values().bytes() as f64 + 8.0 * rows as f64 * rows as f64;
    context.require(3.0 * joined)?;
    let context = &context.holding(joined);
    let both = RowLattice::new(&matrix.beside(&DenseMatrix::identity(rows)), f64::INFINITY, context)?
        .basis(context)?;
    context.require(2.0 * both.values().bytes() as f64)?;
    let (form, transform) = both.transposed().split_rows(cols);
    Ok([form.transposed(), transform.transposed()])
}
