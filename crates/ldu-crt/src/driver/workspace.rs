//! One thread's memory, kept from prime to prime.

use crate::Context;
use crate::reducer::{FirstImage, Reducer};
use ldu_field::{Elimination, Exec, Field, Mat};

/// One thread's memory. It serves a single task.
#[derive(Default)]
pub struct Workspace {
    pub elimination: Elimination,
    pub spare: [Mat; 3],
    /// The prime for which `elimination` already holds the task's matrix, factored.
    factored: Option<u64>,
    /// Primes that were reduced ahead of their turn, and their matrices.
    ahead: (Vec<Field>, Vec<Mat>),
}

impl Workspace {
    /// Takes over an elimination's memory, and if it is `of_the_task`, its result too.
    pub fn new(first: FirstImage, of_the_task: bool) -> Self {
        Workspace {
            elimination: first.elimination,
            factored: of_the_task.then_some(first.field.prime()),
            ..Workspace::default()
        }
    }

    /// Reduces the matrix for the primes that come next.
    pub(super) fn reduce_ahead(&mut self, reducer: &Reducer<'_>, fields: Vec<Field>, context: &Context<'_>) {
        if fields.len() > 1 {
            self.ahead.1.resize_with(fields.len(), Mat::default);
            context.timed("reduction", || reducer.reduce_batch(&fields, &mut self.ahead.1));
            self.ahead.0 = fields;
        }
    }

    /// Reduces and eliminates the task's matrix, unless that is done.
    pub fn factor(&mut self, reducer: &Reducer<'_>, field: &Field, exec: &Exec<'_>, context: &Context<'_>) {
        if self.factored.take() == Some(field.prime()) {
            return;
        }
        // A task meets each prime once, so a matrix that was swapped out is not asked for again.
        match self.ahead.0.iter().position(|ahead| ahead.prime() == field.prime()) {
            Some(place) => std::mem::swap(&mut self.elimination.matrix, &mut self.ahead.1[place]),
            None => context.timed("reduction", || reducer.reduce(field, &mut self.elimination.matrix)),
        }
        context.timed("elimination", || self.elimination.factor(field, exec));
        context.count_primes(1);
    }
}
