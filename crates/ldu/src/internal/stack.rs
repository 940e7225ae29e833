//! Determinants and ranks of many tiny matrices, with no allocation for each.

use crate::{Entry, Options};

/// Matrices of one shape with at least one entry, one after another and each row by row.
#[derive(Clone, Copy, Debug)]
pub struct WordStack<'a> {
    /// The entries.
    pub words: &'a [i64],
    /// The rows and columns of each matrix.
    pub shape: (usize, usize),
}

impl WordStack<'_> {
    /// With more entries, a matrix gains nothing from being in a stack.
    pub const MOST_ENTRIES: usize = ldu_engine::STACKED_ENTRIES;

    /// Appends each matrix's determinant, or `None` if [`Matrix::det`](crate::Matrix::det) must be asked.
    pub fn dets(self, options: &Options, answers: &mut Vec<Option<Entry<'static>>>) {
        let (rows, cols) = self.shape;
        if rows != cols
            || options.run(|context| Ok(ldu_engine::stacked_dets(self.words, rows, answers, context)))
                != Ok(true)
        {
            self.decline(answers);
        }
    }

    /// The same for the ranks.
    pub fn ranks(self, options: &Options, answers: &mut Vec<Option<Entry<'static>>>) {
        if options.run(|context| Ok(ldu_engine::stacked_ranks(self.words, self.shape, answers, context)))
            != Ok(true)
        {
            self.decline(answers);
        }
    }

    fn decline(self, answers: &mut Vec<Option<Entry<'static>>>) {
        answers.resize(answers.len() + self.words.len() / (self.shape.0 * self.shape.1), None);
    }
}
