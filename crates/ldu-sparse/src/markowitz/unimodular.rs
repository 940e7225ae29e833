//! Exact elimination with pivots of ±1. Its steps keep the determinant, so they need no proof.

use super::Markowitz;
use crate::Lists;
use crate::cost;
use crate::csr::{Csr, places_of};
use crate::scalars::Words;
use ldu_core::matrix::Values;
use ldu_core::pivots::is_odd;
use ldu_core::{Context, Result};

/// Exact steps are kept only if they remove at least this share of the rows. Fewer save less than the longer
/// entries cost.
const LEAST_EXACT_SHARE: f64 = 0.2;
/// A matrix counts as diagonally dominant if at least this share of its rows have a dominant entry.
const DOMINATED_SHARE: f64 = 0.9;

/// What is left of a square matrix where no entry is a unit, or it is dense, or entries would
/// outgrow a word.
pub struct Unimodular {
    /// It has the determinant of the matrix, up to sign.
    pub core: Csr,
    /// Whether the sign differs.
    pub is_odd: bool,
}

impl Markowitz<Words> {
    /// The exact elimination of a matrix whose entries are words.
    pub fn exact(matrix: &Csr, context: &Context<'_>) -> Result<Self> {
        let words = matrix.values().as_words().expect("the entries are words");
        Markowitz::new(matrix, Words, &Vec::from_iter(words.iter().map(|&word| word as u64)), context)
    }

    /// Moves the Schur complement out, without its empty lines, and gives its columns.
    pub fn take_core(&mut self) -> (Csr, Vec<u32>) {
        let [rows, cols] = self.core_lines();
        let (places, mut pattern, mut values) =
            (places_of(&cols, self.shape().1), Lists::default(), Values::default());
        for &row in &rows {
            let terms = self.take_row(row);
            pattern.push(terms.iter().map(|term| places[term.col as usize]));
            terms.iter().for_each(|term| values.push((term.value as i64).into()));
        }
        (Csr::new(pattern, cols.len(), values), cols)
    }
}

impl Unimodular {
    /// `None` if few pivots could be taken.
    pub fn new(matrix: &Csr, context: &Context<'_>) -> Result<Option<Self>> {
        let Some(words) = matrix.values().as_words().filter(|words| words.iter().any(|word| word.abs() == 1))
        else {
            return Ok(None);
        };
        let mut elimination = Markowitz::exact(matrix, context)?;
        // Hadamard's bound is nearly sharp for such a matrix, and its best pivots are the dominant
        // entries. Other pivots would only make more fill and a worse bound.
        let dominated = (0..matrix.nrows()).filter(|&row| is_dominated(&words[matrix.pattern().span(row)]));
        if dominated.count() as f64 >= DOMINATED_SHARE * matrix.nrows() as f64 {
            elimination.most_fill = 1;
        }
        elimination.advance(u64::MAX, cost::EXACT_TERM, context)?;
        if (elimination.pivots.len() as f64) < LEAST_EXACT_SHARE * matrix.nrows() as f64 {
            return Ok(None);
        }
        let ([rows, _], (core, cols)) = (elimination.core_lines(), elimination.take_core());
        let pivots = &elimination.pivots;
        if pivots.len() + rows.len().min(cols.len()) < matrix.nrows() {
            // A line has cancelled. One empty row says as much.
            let mut pattern = Lists::default();
            pattern.push([]);
            return Ok(Some(Unimodular { core: Csr::new(pattern, 1, Values::default()), is_odd: false }));
        }
        let odd = |lines: Vec<u32>| is_odd(&lines.into_iter().map(|line| line as usize).collect::<Vec<_>>());
        let swaps = odd(pivots.iter().map(|pivot| pivot.row).chain(rows).collect())
            != odd(pivots.iter().map(|pivot| pivot.col).chain(cols).collect());
        Ok(Some(Unimodular {
            core,
            is_odd: pivots.iter().fold(swaps, |odd, pivot| odd != (pivot.value != 1)),
        }))
    }
}

/// Whether one entry is as large as the others together.
fn is_dominated(row: &[i64]) -> bool {
    let magnitudes = row.iter().map(|word| u128::from(word.unsigned_abs()));
    magnitudes.clone().max().is_some_and(|largest| 2 * largest >= magnitudes.sum::<u128>())
}
