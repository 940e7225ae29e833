//! Dense elimination modulo the first prime, and modulo the primes of a task.

use super::fields::first_field;
use ldu_core::cost::elimination_products;
use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Result};
use ldu_crt::Reducer;
use ldu_field::{Elimination, Exec, Field, Mat};

/// An elimination and its prime.
pub struct FirstImage {
    pub field: Field,
    pub elimination: Elimination,
}

impl FirstImage {
    /// Eliminates modulo the context's first prime.
    pub fn new(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Self> {
        FirstImage::with(matrix, first_field(context), context, Elimination::factor)
    }

    /// The same, but at full column rank only the pivots are valid.
    pub fn for_rank(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Self> {
        FirstImage::for_rank_in(matrix, first_field(context), context)
    }

    /// `for_rank`, modulo another prime.
    pub fn for_rank_in(matrix: &DenseMatrix, field: Field, context: &Context<'_>) -> Result<Self> {
        FirstImage::with(matrix, field, context, Elimination::find_pivots)
    }

    fn with(
        matrix: &DenseMatrix,
        field: Field,
        context: &Context<'_>,
        eliminate: fn(&mut Elimination, &Field, &Exec<'_>),
    ) -> Result<Self> {
        context.require(Elimination::bytes(matrix.nrows(), matrix.ncols()))?;
        let mut elimination = Elimination::default();
        context.timed("reduction", || Reducer::once(matrix).reduce(&field, &mut elimination.matrix));
        let products =
            elimination_products((matrix.nrows(), matrix.ncols()), matrix.nrows().min(matrix.ncols()));
        let work = |exec: &Exec<'_>| eliminate(&mut elimination, &field, exec);
        context.timed("elimination", || context.tracked("elimination", products, work));
        context.count_primes(1);
        context.check()?;
        Ok(FirstImage { field, elimination })
    }

    /// The rank modulo the prime, which the true rank is no less than.
    pub fn rank(&self) -> usize {
        self.elimination.rank()
    }
}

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
    pub fn reduce_ahead(&mut self, reducer: &Reducer<'_>, fields: Vec<Field>, context: &Context<'_>) {
        if fields.len() > 1 {
            self.ahead.1.resize_with(fields.len(), Mat::default);
            context.timed("reduction", || reducer.reduce_batch(&fields, &mut self.ahead.1));
            self.ahead.0 = fields;
        }
    }

    /// Reduces and eliminates the task's matrix, unless that is done.
    pub fn factor(&mut self, reducer: &Reducer<'_>, field: &Field, context: &Context<'_>) {
        self.factor_by(reducer, field, context, |elimination| elimination.factor(field, &context.exec()));
    }

    /// The same, by this way of eliminating.
    pub fn factor_by(
        &mut self,
        reducer: &Reducer<'_>,
        field: &Field,
        context: &Context<'_>,
        eliminate: impl FnOnce(&mut Elimination),
    ) {
        if self.factored.take() == Some(field.prime()) {
            return;
        }
        self.reduce(reducer, field, context);
        context.timed("elimination", || eliminate(&mut self.elimination));
        context.count_primes(1);
    }

    /// Puts the task's matrix modulo this prime into `elimination`.
    pub fn reduce(&mut self, reducer: &Reducer<'_>, field: &Field, context: &Context<'_>) {
        // A task meets each prime once, so a matrix that was swapped out is not asked for again.
        match self.ahead.0.iter().position(|ahead| ahead.prime() == field.prime()) {
            Some(place) => std::mem::swap(&mut self.elimination.matrix, &mut self.ahead.1[place]),
            None => context.timed("reduction", || reducer.reduce(field, &mut self.elimination.matrix)),
        }
    }
}
