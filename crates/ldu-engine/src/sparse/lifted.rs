//! The echelon form by lifting through sparse factors. Lifting ends in an exact check of every row.

use super::contexts::reproducible;
use super::echelon_form::SparseEchelon;
use super::image::{EchelonImage, Goal};
use super::markowitz::factor_modulo;
use crate::lifting::{Factored, LIFTED_VECTORS, LIFTING_HANDICAP, LiftingPlan, SparseImage, cost};
use crate::results::uses_earlier_pivots;
use ldu_core::cost::{Costs, elimination_products};
use ldu_core::matrix::{Entry, residue};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::bounds;
use ldu_field::{Elimination, Field, Mat};
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Csr, SparseLu};

/// Markowitz's factors for lifting may cost as much as this many eliminations by Gauss–Jordan.
const TRIAL_PRIMES: u64 = 8;
/// Setting a sparse elimination up takes as long as this many terms for each entry.
const SPARSE_SETUP_TERMS: u64 = 10;

pub enum Attempt {
    Done(Box<SparseEchelon>),
    /// The prime hid a pivot.
    Unlucky,
    /// It would take too long, or too much memory.
    Impossible,
}

/// The cost of one digit of the answer to `goal`, from factors of these sizes.
///
/// It is a `sparse_step` with a vector for each free column and each right-hand side. Unless only the rank is
/// asked, the elimination of the kernel's basis is added, which finds the earliest independent columns.
pub fn lifting_cost(
    matrix: &Csr,
    goal: Goal,
    terms: usize,
    sparse_rank: usize,
    core_rank: usize,
    costs: Costs,
) -> f64 {
    let (rank, unknowns) = (sparse_rank + core_rank, goal.unknowns(matrix));
    let nullity = if goal == Goal::Rank && rank == matrix.nrows() { 0 } else { unknowns - rank };
    let vectors = nullity + matrix.ncols() - unknowns;
    let profile = if goal == Goal::Rank { 0.0 } else { elimination_products((nullity, unknowns), nullity) };
    costs.products(profile)
        + cost::sparse_step(costs, matrix.nrows(), terms + matrix.values().len(), core_rank, vectors)
}

/// Lifts with the pivots of `image`, if a digit costs less that way than another elimination like it.
pub fn if_cheaper(
    matrix: &Csr,
    goal: Goal,
    image: &EchelonImage,
    field: Field,
    context: &Context<'_>,
) -> Result<Attempt> {
    let work = image.work + SPARSE_SETUP_TERMS * matrix.values().len() as u64;
    // Primes are dealt to all processes, while each of them would lift alone.
    let by_prime = SPARSE_TERM * work as f64 / context.place().1 as f64;
    let is_cheaper = |terms: usize, core_rank| {
        let step = cost::sparse_step(
            context.costs(),
            matrix.nrows(),
            terms + matrix.values().len(),
            core_rank,
            image.free_cols.len(),
        );
        step * LIFTING_HANDICAP.of(context) < by_prime
    };
    if !is_cheaper(matrix.values().len(), 0) {
        return Ok(Attempt::Impossible);
    }
    let cols: Vec<u32> =
        image.pivot_cols.iter().copied().filter(|&col| (col as usize) < goal.unknowns(matrix)).collect();
    let part = matrix.columns(&cols);
    match factor_modulo(&part, field, TRIAL_PRIMES * work, context)? {
        Some(lu) if lu.order.rank < cols.len() => Ok(Attempt::Unlucky),
        Some(lu) if is_cheaper(lu.terms(), lu.core.rank()) => {
            FactoredColumns::new(matrix, cols, part, lu).echelon(goal, context)
        }
        _ => Ok(Attempt::Impossible),
    }
}

/// `lu` is of the matrix without its right-hand sides.
pub fn from_factors(matrix: &Csr, goal: Goal, lu: SparseLu, context: &Context<'_>) -> Result<Attempt> {
    let cols: Vec<u32> = (0..goal.unknowns(matrix) as u32).collect();
    let part = matrix.columns(&cols);
    let basis = FactoredColumns::new(matrix, cols, part, lu);
    let profile = if goal == Goal::Rank { basis.sorted_pivots() } else { basis.profile(context)? };
    if profile == basis.sorted_pivots() {
        return basis.echelon(goal, context);
    }
    let (field, part) = (basis.lu.field, matrix.columns(&profile));
    drop(basis);
    let lu = factor_modulo(&part, field, u64::MAX, context)?.expect("there is no limit");
    FactoredColumns::new(matrix, profile, part, lu).echelon(goal, context)
}

/// Some columns of a matrix, and their factors.
struct FactoredColumns<'a> {
    matrix: &'a Csr,
    /// The pivots' columns in the matrix, in the order of the factors.
    pivots: Vec<u32>,
    part: Csr,
    lu: SparseLu,
}

impl<'a> FactoredColumns<'a> {
    fn new(matrix: &'a Csr, cols: Vec<u32>, part: Csr, lu: SparseLu) -> Self {
        FactoredColumns {
            matrix,
            pivots: lu.order.cols[..lu.order.rank].iter().map(|&col| cols[col]).collect(),
            part,
            lu,
        }
    }

    fn image(&self) -> SparseImage<'_> {
        SparseImage { matrix: &self.part, lu: &self.lu }
    }

    fn sorted_pivots(&self) -> Vec<u32> {
        let mut pivots = self.pivots.clone();
        pivots.sort_unstable();
        pivots
    }

    /// The earliest independent columns modulo the prime, where `part` is the matrix's first columns.
    /// The others are those in which the vectors of the kernel, once in echelon form, end.
    fn profile(&self, context: &Context<'_>) -> Result<Vec<u32>> {
        let (field, cols) = (&self.lu.field, self.part.ncols());
        let free: Vec<u32> = self.lu.order.cols[self.pivots.len()..].iter().map(|&col| col as u32).collect();
        if free.is_empty() {
            return Ok(self.sorted_pivots());
        }
        let context = &context.holding(self.lu.bytes());
        context.require(3.0 * Elimination::bytes(free.len(), cols))?;
        let solutions = self.image().solver(context)?.solve_all(
            field,
            self.residues(&self.matrix.transposed(), &free),
            context,
        )?;
        let mut kernel = Elimination::default();
        kernel.matrix.clear(free.len(), cols);
        for (row, &col) in free.iter().enumerate() {
            let terms = self.pivots.iter().copied().zip(solutions[row].iter().copied());
            for (col, value) in terms.chain([(col, field.neg(1))]) {
                kernel.matrix[row][cols - 1 - col as usize] = field.to_montgomery(value);
            }
        }
        kernel.find_pivots(field, &context.exec());
        context.check()?;
        let mut profile: Vec<u32> =
            kernel.col_order()[free.len()..].iter().map(|col| (cols - 1 - col) as u32).collect();
        profile.sort_unstable();
        Ok(profile)
    }

    /// These columns on the pivots' rows, modulo the prime.
    fn residues(&self, columns: &Csr, cols: &[u32]) -> Mat {
        let (rows, prime) = (&self.lu.order.rows, self.lu.field.prime());
        Mat::from_fn(cols.len(), self.pivots.len(), |rhs_col, row| {
            residue(&entry(columns, cols[rhs_col], rows[row]), prime)
        })
    }

    /// For `Goal::Kernel` and `Goal::Solve`, the pivots must be the earliest modulo the prime.
    fn echelon(&self, goal: Goal, context: &Context<'_>) -> Result<Attempt> {
        let (matrix, sorted, is_modular) = (self.matrix, self.sorted_pivots(), context.prime().is_some());
        let (needed, unknowns) = (goal.needed(matrix, &sorted, is_modular), goal.unknowns(matrix) as u32);
        let places: Vec<u32> =
            self.pivots.iter().map(|&col| sorted.partition_point(|&other| other < col) as u32).collect();
        let mut echelon = SparseEchelon::new(sorted);
        if needed.is_empty() {
            context.record("Markowitz");
            return Ok(Attempt::Done(echelon.into()));
        }
        let (columns, context) = (matrix.transposed(), &context.holding(self.lu.bytes()));
        // Processes agree on the memory for each group, so they need the same groups.
        let together = LIFTED_VECTORS.count(context) * reproducible(context).threads;
        let minor_bits = bounds::sparse_det_bits(self.part.shape(), self.part.nonzeros());
        let plan = LiftingPlan::with_bound(self.image(), minor_bits, context);
        let (solver, system) = match is_modular || self.pivots.is_empty() {
            true => (Some(self.image().solver(context)?), None),
            false => (None, plan.system(together.min(needed.len()), matrix.values().max_bits())?),
        };
        if solver.is_none() && system.is_none() {
            return Ok(Attempt::Impossible);
        }
        let express = |cols: &[u32], keep: bool, context: &Context<'_>| match (&system, &solver) {
            (Some(system), _) => system.solve(
                cols.len(),
                |row, rhs_col| entry(&columns, cols[rhs_col], row),
                plan.unlimited(),
                keep,
                context,
            ),
            (_, Some(solver)) if is_modular => {
                let solutions = solver.solve_all(&self.lu.field, self.residues(&columns, cols), context)?;
                let numerators = (0..cols.len()).flat_map(|rhs_col| &solutions[rhs_col]).collect();
                let holds = (0..cols.len()).all(|rhs_col| {
                    cols[rhs_col] < unknowns || self.solves(&columns, &solutions[rhs_col], cols[rhs_col])
                });
                Ok(holds.then(|| Quotients { numerators, denominator: 1.into() }))
            }
            // With no pivot, only an empty column is a combination.
            _ => Ok(cols
                .iter()
                .all(|&col| columns.pattern()[col as usize].is_empty())
                .then(|| Quotients { numerators: Default::default(), denominator: 1.into() })),
        };
        let (free, rhs_cols) = needed.split_at(needed.partition_point(|&col| col < unknowns));
        for cols in free.chunks(together).chain(rhs_cols.chunks(together)) {
            let context = &context.holding(echelon.bytes());
            match express(cols, goal != Goal::Rank, context)? {
                Some(_) if goal == Goal::Rank => {}
                Some(found) if !uses_earlier_pivots(&found, cols, &self.pivots) => {
                    return Ok(Attempt::Unlucky);
                }
                Some(_) if goal != Goal::Kernel && cols[0] < unknowns => {}
                Some(found) => echelon.push_dense(cols, &places, found, context)?,
                None if cols[0] < unknowns => return Ok(Attempt::Unlucky),
                None => {
                    // There is no solution, provided that the pivots span all the unknowns' columns.
                    echelon.pivot_cols.push(cols[0]);
                    for cols in
                        goal.needed(matrix, &echelon.pivot_cols, is_modular)[free.len()..].chunks(together)
                    {
                        if express(cols, false, context)?.is_none() {
                            return Ok(Attempt::Unlucky);
                        }
                    }
                    break;
                }
            }
        }
        context.record("Markowitz");
        Ok(Attempt::Done(echelon.into()))
    }

    /// Whether these coefficients of the pivots' columns make column `rhs_col`, modulo the prime.
    fn solves(&self, columns: &Csr, coefficients: &[u64], rhs_col: u32) -> bool {
        let (field, mut sums) = (&self.lu.field, vec![0; self.matrix.nrows()]);
        for (&col, &coefficient) in self.pivots.iter().zip(coefficients).chain([(&rhs_col, &field.neg(1))]) {
            let multiplier = field.to_montgomery(coefficient);
            for (row, value) in columns.row(col as usize) {
                sums[row] = field.add(sums[row], field.mul(residue(&value, field.prime()), multiplier));
            }
        }
        sums.iter().all(|&sum| sum == 0)
    }
}

/// An entry, from a transpose with ascending rows.
fn entry(columns: &Csr, col: u32, row: usize) -> Entry<'_> {
    let (pattern, col) = (columns.pattern(), col as usize);
    pattern[col]
        .binary_search(&(row as u32))
        .map_or(0.into(), |place| columns.values().get(pattern.span(col).start + place))
}
