//! What lifting needs of an elimination.

use crate::lifting::expansion::Expansion;
use crate::lifting::plane::Plane;
use ldu_core::cost::Costs;
use ldu_core::matrix::Values;
use ldu_core::{Context, Result};
use ldu_field::{BlockSolver, Elimination, Exec, Field, Mat};
use ldu_sparse::Substitution;

/// An integer matrix with its factors modulo a prime. `digits` is `entry_bits` as a length
/// in base p, and costs are as in `ldu_core::cost`.
pub trait Factored {
    fn field(&self) -> Field;
    fn rank(&self) -> usize;
    /// All rows, those of the pivots first.
    fn row_order(&self) -> &[usize];
    /// A bound on the bits of an entry in the pivots' columns.
    fn entry_bits(&self) -> u64;
    /// The same in any column.
    fn column_bits(&self) -> u64;
    /// The most entries that a row has in the pivots' columns.
    fn longest_row(&self) -> usize;
    /// The cost of an elimination modulo another prime.
    fn prime_cost(&self, costs: Costs) -> f64;
    /// The cost of `solver` and `planes`.
    fn setup_cost(&self, digits: f64, costs: Costs) -> f64;
    /// The cost of one digit for this many right-hand sides.
    fn step_cost(&self, digits: f64, rhs_count: usize, costs: Costs) -> f64;
    /// Roughly the peak bytes of `solver` and `planes`, with the factors.
    fn bytes(&self, digits: f64) -> f64;
    fn solver(&self, context: &Context<'_>) -> Result<Solver>;
    /// The digits of the pivots' columns, with the lines in the order of the pivots.
    fn planes(&self, context: &Context<'_>) -> Vec<Plane>;
}

/// Divides by the block of the pivots modulo the prime: sparse factors, if any, around a dense core.
pub struct Solver {
    sparse: Option<Substitution>,
    core: BlockSolver,
}

impl Solver {
    pub(super) fn new(
        field: &Field,
        sparse: Option<Substitution>,
        core: &Elimination,
        context: &Context<'_>,
    ) -> Result<Self> {
        let core = context.timed("inversion", || BlockSolver::new(field, &context.exec(), core));
        context.check().map(|()| Solver { sparse, core })
    }

    /// Replaces each row of plain residues by its solution.
    pub fn solve(&self, field: &Field, exec: &Exec<'_>, vectors: &mut Mat, [product, core]: &mut [Mat; 2]) {
        let mut divide = |vectors: &mut Mat| self.core.solve(field, exec, vectors, product);
        let Some(sparse) = &self.sparse else {
            return divide(vectors);
        };
        let first = sparse.sparse_rank();
        core.reshape(vectors.nrows(), vectors.ncols() - first);
        for row in 0..vectors.nrows() {
            sparse.forward(&mut vectors[row]);
            core[row].copy_from_slice(&vectors[row][first..]);
        }
        divide(core);
        for row in 0..vectors.nrows() {
            vectors[row][first..].copy_from_slice(&core[row]);
            sparse.backward(&mut vectors[row]);
        }
    }

    /// `solve`, for one use.
    pub fn solve_all(&self, field: &Field, mut vectors: Mat, context: &Context<'_>) -> Result<Mat> {
        context.require(4.0 * Mat::bytes(vectors.nrows(), vectors.ncols()))?;
        self.solve(field, &context.exec(), &mut vectors, &mut Default::default());
        context.check().map(|()| vectors)
    }
}

/// The planes of these values, each made from one digit of them all.
pub(super) fn planes(
    values: &Values,
    field: &Field,
    context: &Context<'_>,
    plane: impl Fn(&[i64]) -> Plane,
) -> Vec<Plane> {
    match as_digits(values, field) {
        Some(digits) => vec![plane(digits)],
        None => Expansion::new(field, values.len(), values.iter(), context)
            .planes
            .into_iter()
            .map(|digits| plane(&digits))
            .collect(),
    }
}

/// The values, if each is a single digit.
pub(super) fn as_digits<'a>(values: &'a Values, field: &Field) -> Option<&'a [i64]> {
    values.as_words().filter(|_| values.max_bits() < u64::from(field.prime().ilog2()))
}
