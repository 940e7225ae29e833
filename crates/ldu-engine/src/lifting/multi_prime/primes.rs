//! The matrix modulo the primes that find digits, and modulo those that carry the residual.

use crate::primes::{FirstImage, lifting_fields};
use ldu_core::matrix::{DenseMatrix, montgomery_form};
use ldu_core::{Context, Result};
use ldu_crt::{Basis, Extension, Reducer, bits_of};
use ldu_field::{BlockSolver, Elimination, Exec, Field, Mat, PackedResidues};
use rug::Integer;

/// The most primes for which a thread reduces the matrix in one pass.
pub const BATCH: usize = 8;

/// The inverse of A modulo a prime.
pub struct Inverse {
    field: Field,
    solver: BlockSolver,
    rows: Vec<usize>,
    cols: Vec<usize>,
}

impl Inverse {
    fn new(field: Field, factors: &Elimination, cols: Vec<usize>, context: &Context<'_>) -> Self {
        let solver = context.timed("inversion", || BlockSolver::new(&field, &context.exec(), factors));
        Inverse { field, solver, rows: factors.row_order().to_vec(), cols }
    }

    /// Replaces each row b by A⁻¹·b.
    pub fn apply(&self, vectors: &mut Mat, exec: &Exec<'_>) {
        let mut ordered = Mat::from_fn(vectors.nrows(), vectors.ncols(), |row, k| vectors[row][self.rows[k]]);
        self.solver.solve(&self.field, exec, &mut ordered, vectors);
        vectors.reshape(ordered.nrows(), ordered.ncols());
        for row in 0..ordered.nrows() {
            let unknowns = &mut vectors[row];
            self.cols.iter().zip(&ordered[row]).for_each(|(&col, &value)| unknowns[col] = value);
        }
    }
}

/// A square matrix A modulo two sets of primes, whose products are X and Q.
pub struct Primes<'a> {
    reducer: Reducer<'a>,
    unused: Box<dyn Iterator<Item = Field> + 'a>,
    /// The primes of X, and A⁻¹ modulo each.
    pub lifting: Extension,
    pub inverses: Vec<Inverse>,
    /// The primes of Q, and the transpose of A modulo each.
    pub carrying: Extension,
    pub matrices: Vec<PackedResidues>,
    /// The Montgomery form of 1/X modulo each of those.
    pub reciprocals: Vec<u64>,
    /// X, and at most its logarithm.
    pub radix: (Integer, f64),
    /// For the primes of X and then those of Q.
    pub basis: Basis,
}

impl<'a> Primes<'a> {
    /// `matrix` has the pivot columns of `first` in their order, whose prime is X so far. Q gets at least `bits` bits.
    pub fn new(
        matrix: &'a DenseMatrix,
        first: &FirstImage,
        bits: f64,
        context: &'a Context<'a>,
    ) -> Result<Self> {
        let (field, reducer) =
            (first.field, context.timed("reduction", || Reducer::for_few(matrix, context))?);
        let mut unused = lifting_fields(context).filter(move |other| other.prime() != field.prime());
        let (mut carrying, mut reached) = (Vec::new(), 0.0);
        while reached < bits {
            let field = unused.next().expect("the plan asks for fewer bits than all primes have");
            reached += bits_of(field.prime());
            carrying.push(field);
        }
        let matrices = for_images(&reducer, &carrying, context, |field, image, context| {
            context.timed("expansion", || PackedResidues::transposed(field, &context.exec(), image.as_ref()))
        })?;
        Ok(Primes {
            reducer,
            unused: Box::new(unused),
            lifting: Extension::new(vec![field], context),
            inverses: vec![Inverse::new(field, &first.elimination, (0..first.rank()).collect(), context)],
            basis: Basis::for_residues(&[&[field], &carrying[..]].concat(), context),
            reciprocals: reciprocals(&field.prime().into(), &carrying),
            carrying: Extension::new(carrying, context),
            matrices,
            radix: (field.prime().into(), bits_of(field.prime())),
        })
    }

    /// The primes of X, and then those of Q.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.lifting.fields().iter().chain(self.carrying.fields())
    }

    /// Tries `count` more primes for X. Those that divide the determinant are left out.
    pub fn widen(&mut self, count: usize, context: &Context<'_>) -> Result<()> {
        let fields = Vec::from_iter(self.unused.by_ref().take(count));
        let inverses = for_images(&self.reducer, &fields, context, |field, image, context| {
            let mut factors = Elimination::default();
            factors.matrix = image;
            context.timed("elimination", || factors.factor(field, &context.exec()));
            context.count_primes(1);
            (factors.rank() == factors.matrix.nrows())
                .then(|| Inverse::new(*field, &factors, factors.col_order().to_vec(), context))
        })?;
        for inverse in inverses.into_iter().flatten() {
            self.radix.0 *= inverse.field.prime();
            self.radix.1 += bits_of(inverse.field.prime());
            self.inverses.push(inverse);
        }
        self.lifting = Extension::new(self.inverses.iter().map(|inverse| inverse.field).collect(), context);
        self.reciprocals = reciprocals(&self.radix.0, self.carrying.fields());
        self.basis = Basis::for_residues(&[self.lifting.fields(), self.carrying.fields()].concat(), context);
        Ok(())
    }
}

fn reciprocals(radix: &Integer, fields: &[Field]) -> Vec<u64> {
    fields.iter().map(|field| field.inverse(montgomery_form(&radix.into(), field))).collect()
}

/// What `work` makes of the matrix modulo each prime.
pub fn for_images<T: Send>(
    reducer: &Reducer<'_>,
    fields: &[Field],
    context: &Context<'_>,
    work: impl Fn(&Field, Mat, &Context<'_>) -> T + Sync,
) -> Result<Vec<T>> {
    let batch = fields.len().div_ceil(context.threads).clamp(1, BATCH);
    let inner = Context { threads: if fields.len() > 1 { 1 } else { context.threads }, ..*context };
    let done = context.map(fields.chunks(batch).collect(), |fields| {
        let mut images = Vec::from_iter(fields.iter().map(|_| Mat::default()));
        context.timed("reduction", || reducer.reduce_batch(fields, &mut images));
        Ok(Vec::from_iter(fields.iter().zip(images).map(|(field, image)| work(field, image, &inner))))
    })?;
    context.check().map(|()| done.into_iter().flatten().collect())
}
