//! The reduced echelon form modulo one prime, as far as an operation needs it.

use ldu_core::{Context, Result};
use ldu_field::Field;
use ldu_sparse::{Csr, GaussJordan, RowOrder, Term};

/// What is asked of the columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// How many are independent.
    Rank,
    /// Each as a combination of the earliest independent ones.
    Kernel,
    /// The same for those from this one on, the right-hand sides.
    Solve(usize),
}

impl Goal {
    /// The number of columns before the right-hand sides.
    pub fn unknowns(self, matrix: &Csr) -> usize {
        if let Goal::Solve(unknowns) = self { unknowns } else { matrix.ncols() }
    }

    /// The columns that have to be expressed, for the answer or for the proof that these pivots,
    /// which ascend, are the true ones. Columns that are independent modulo a prime are independent.
    pub fn needed(self, matrix: &Csr, pivots: &[u32], is_modular: bool) -> Vec<u32> {
        let (cols, unknowns) = (matrix.ncols(), self.unknowns(matrix));
        let last = pivots.last().map_or(0, |&col| col as usize + 1);
        let (proof_end, answer_start) = match self {
            Goal::Kernel => (0, 0),
            Goal::Rank => (if pivots.len() < matrix.nrows() { cols } else { 0 }, cols),
            // There is no solution if a right-hand side holds a pivot, and the other columns hide none.
            Goal::Solve(_) if last > unknowns => (unknowns, cols),
            // A pivot is the earliest only if the free columns before it depend on earlier ones.
            Goal::Solve(_) => (last, unknowns),
        };
        let mut pivots = pivots.iter().peekable();
        let free = (0..cols as u32).filter(|col| pivots.next_if_eq(&col).is_none());
        free.filter(|&col| col as usize >= answer_start || (!is_modular && (col as usize) < proof_end))
            .collect()
    }
}

/// A finished elimination.
pub struct EchelonImage {
    pub field: Field,
    /// The pivots' columns, ascending.
    pub pivot_cols: Vec<u32>,
    /// The columns that `Goal::needed` names.
    pub free_cols: Vec<u32>,
    /// For each pivot, its row of the echelon form on `free_cols`.
    pub rows: Vec<Box<[Term]>>,
    /// The terms that it took.
    pub work: u64,
}

impl EchelonImage {
    /// Eliminates to the end.
    pub fn new(matrix: &Csr, goal: Goal, field: Field, context: &Context<'_>) -> Result<Self> {
        let mut run = EchelonRun::new(matrix, goal, field, context)?;
        run.advance(u64::MAX, context)?;
        Ok(run.into_image(context))
    }

    pub fn terms(&self) -> usize {
        self.rows.iter().map(|row| row.len()).sum()
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        (size_of::<Term>() * self.terms() + 40 * self.rows.len()) as f64
    }
}

/// An elimination under way.
pub struct EchelonRun<'a> {
    pub matrix: &'a Csr,
    pub elimination: GaussJordan<'a, Field>,
    goal: Goal,
    field: Field,
    /// The pivots and the needed columns, once they are known.
    columns: Option<[Vec<u32>; 2]>,
}

impl<'a> EchelonRun<'a> {
    pub fn new(matrix: &'a Csr, goal: Goal, field: Field, context: &Context<'_>) -> Result<Self> {
        let start =
            || GaussJordan::new(matrix, field, matrix.residues(field.prime()), RowOrder::Fastest, context);
        Ok(EchelonRun { matrix, elimination: context.timed("reduction", start)?, goal, field, columns: None })
    }

    /// Goes on until it is finished, which it returns, or the work in all passes `limit`.
    pub fn advance(&mut self, limit: u64, context: &Context<'_>) -> Result<bool> {
        context.timed("sparse elimination", || {
            if self.columns.is_none() {
                if !self.elimination.advance(limit, context)? {
                    return Ok(false);
                }
                let mut pivots: Vec<u32> =
                    self.elimination.pivots().iter().map(|pivot| pivot.1 as u32).collect();
                pivots.sort_unstable();
                let needed = self.goal.needed(self.matrix, &pivots, context.prime().is_some());
                if !needed.is_empty() {
                    self.elimination.keep_columns(&needed);
                }
                self.columns = Some([pivots, needed]);
            }
            Ok(self.columns.as_ref().is_some_and(|[_, needed]| needed.is_empty())
                || self.elimination.finish(limit, context)?)
        })
    }

    /// After `advance` has finished.
    pub fn into_image(self, context: &Context<'_>) -> EchelonImage {
        context.count_primes(1);
        let ([pivot_cols, free_cols], work) =
            (self.columns.expect("it is finished"), self.elimination.work());
        let mut all = self.elimination.into_rows();
        let row = |&col: &u32| {
            if free_cols.is_empty() { Box::default() } else { std::mem::take(&mut all[col as usize]) }
        };
        EchelonImage {
            field: self.field,
            rows: pivot_cols.iter().map(row).collect(),
            pivot_cols,
            free_cols,
            work,
        }
    }
}
