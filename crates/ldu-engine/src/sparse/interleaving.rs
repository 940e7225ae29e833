//! The choice among the eliminations.
//!
//! Fill cannot be foreseen, so they take turns, with a limit on their work that doubles each round.
//! The time is then within a small factor of the best one's.

use super::contexts::reproducible;
use super::image::{EchelonImage, EchelonRun, Goal};
use super::lifted::lifting_cost;
use super::markowitz::{SINGLE_PRIME_TERM, SPARSE_TERM_COST, start_markowitz};
use super::suitability::dense_cost;
use ldu_core::Cutoff;
use ldu_core::{Context, Result, Stop};
use ldu_field::Field;
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Csr, Markowitz, Residues, SparseLu};

/// 0 leaves an echelon form to Markowitz's elimination, and infinity to Gauss–Jordan.
pub const MARKOWITZ_HANDICAP: Cutoff = Cutoff::handicap("markowitz_handicap");

// To measure these again, compare the stages that `ldu-bench` reports for the families of
// `benches/src/families.rs`, such as `ldu-bench rank random:2000:30`.
/// The first limit on the work of each elimination, in terms for each entry of the matrix.
const FIRST_LIMIT: f64 = 16.0;
/// Up to this many terms for each entry, Gauss–Jordan runs alone while most rows turn out to be redundant. Such
/// rows are cheap for it, and expensive for Markowitz's elimination.
const GAUSS_JORDAN_LIMIT: f64 = 1024.0;
/// Where most rows are not redundant, Markowitz's sparse steps get `MARKOWITZ_SHARE` times the limit of
/// Gauss–Jordan. Its core and lifting always get `MARKOWITZ_SHARE` times the limit of its sparse steps.
const MARKOWITZ_SHARE: f64 = 6.0;
/// Lifting takes this many steps even for the shortest answer.
const LEAST_STEPS: f64 = 6.0;
/// Sparse factors are used only if they save this share of a dense elimination.
const LEAST_SAVING: f64 = 0.4;

pub enum Chosen<'a> {
    /// With the matrix that it eliminated.
    GaussJordan(&'a Csr, EchelonImage),
    /// Of the first matrix, without right-hand sides.
    Markowitz(Box<SparseLu>),
    /// Modulo 2 it may still be worth some exact steps before the bits.
    Dense,
}

enum Factoring {
    Waiting(Field),
    Sparse(Box<Markowitz<Residues>>),
    Finished(Box<SparseLu>),
    /// Modulo 2, the core is for the bits.
    ForBits,
    Out,
}

/// Makes another matrix that would serve as well, if it is worth a try now that the first has taken
/// this many times the first limit.
pub type Alternative<'a> = &'a dyn Fn(f64) -> Option<&'a Csr>;

pub struct Interleaving<'a> {
    pub matrix: &'a Csr,
    pub alternative: Alternative<'a>,
    pub goal: Goal,
    /// For Gauss–Jordan.
    pub scalar_field: Field,
    /// For Markowitz, unless it stays out.
    pub lifting_field: Option<Field>,
}

impl<'a> Interleaving<'a> {
    pub fn run(&self, context: &Context<'_>) -> Result<Chosen<'a>> {
        let (context, matrix) = (&reproducible(context), self.matrix);
        let (entries, rhs_count) =
            (matrix.values().len() as f64, matrix.ncols() - self.goal.unknowns(matrix));
        let dense = dense_cost(matrix, rhs_count, context) / SPARSE_TERM;
        let handicap = MARKOWITZ_HANDICAP.of(context);
        let mut factoring =
            self.lifting_field.filter(|_| handicap.is_finite()).map_or(Factoring::Out, Factoring::Waiting);
        let (mut runs, mut shortage) = (Vec::new(), None);
        // One that runs out of memory drops out.
        let mut tolerate = |stop: Stop| {
            if !context.may_retry_after(&stop) {
                return Err(stop);
            }
            shortage = Some(stop);
            Ok(())
        };
        let mut unstarted =
            Vec::from_iter((handicap > 0.0 || self.lifting_field.is_none()).then_some(matrix));
        let (mut limit, mut has_alternative) = ((FIRST_LIMIT * entries).min(dense / 16.0).max(1.0), true);
        loop {
            for matrix in unstarted.drain(..) {
                match EchelonRun::new(
                    matrix,
                    self.goal,
                    self.scalar_field,
                    &beside(&runs, &factoring, context),
                ) {
                    Ok(run) => runs.push(run),
                    Err(stop) => tolerate(stop)?,
                }
            }
            for _ in 0..runs.len() {
                let mut run = runs.remove(0);
                match run.advance(limit as u64, &beside(&runs, &factoring, context)) {
                    Ok(true) => return Ok(Chosen::GaussJordan(run.matrix, run.into_image(context))),
                    Ok(false) => runs.push(run),
                    Err(stop) => tolerate(stop)?,
                }
            }
            let promising = runs.iter().any(|run| run.elimination.is_mostly_redundant());
            if promising && has_alternative {
                unstarted.extend((self.alternative)(limit / (FIRST_LIMIT * entries)));
                has_alternative = unstarted.is_empty();
            }
            if !promising || limit > (GAUSS_JORDAN_LIMIT * entries).min(dense / 16.0) {
                let share = if promising { 1.0 } else { MARKOWITZ_SHARE };
                let beside = beside(&runs, &Factoring::Out, context);
                match self.factor(factoring, (share * limit, MARKOWITZ_SHARE * share * limit), dense, &beside)
                {
                    Ok((Factoring::Finished(lu), true)) => return Ok(Chosen::Markowitz(lu)),
                    Ok((Factoring::ForBits, _)) => return Ok(Chosen::Dense),
                    Ok((next, _)) => factoring = next,
                    Err(stop) => factoring = tolerate(stop).map(|()| Factoring::Out)?,
                }
            }
            let alone = matches!(factoring, Factoring::Out);
            if alone && runs.is_empty() {
                return shortage.filter(|_| dense.is_infinite()).map_or(Ok(Chosen::Dense), Err);
            }
            limit *= 2.0;
            if limit * if alone && !promising { 8.0 } else { 2.0 } > dense {
                return Ok(Chosen::Dense);
            }
        }
    }

    /// Takes the factors further, within limits on the sparse part and on the rest. Also returns
    /// whether lifting from them is within the second.
    fn factor(
        &self,
        mut factoring: Factoring,
        (sparse_limit, rest_limit): (f64, f64),
        dense: f64,
        context: &Context<'_>,
    ) -> Result<(Factoring, bool)> {
        if let Factoring::Waiting(field) = factoring {
            let unknowns: Vec<u32> = (0..self.goal.unknowns(self.matrix) as u32).collect();
            factoring = Factoring::Sparse(Box::new(start_markowitz(
                &self.matrix.columns(&unknowns),
                field,
                context,
            )?));
        }
        // In terms, `elimination` + s·`lifting_cost`. With s = 1 it compares with one dense elimination, which
        // also gives one digit. With s = `LEAST_STEPS`·`MARKOWITZ_SHARE` it compares with `rest_limit`.
        let rest = |terms, sparse_rank, core_rank, elimination: f64| {
            let lifting = match context.ring.is_binary() {
                true => 0.0,
                false => lifting_cost(self.matrix, self.goal, terms, sparse_rank, core_rank, context.costs()),
            };
            [1.0, LEAST_STEPS * MARKOWITZ_SHARE].map(|steps| (elimination + steps * lifting) / SPARSE_TERM)
        };
        if let Factoring::Sparse(mut sparse) = factoring {
            let advance = || {
                sparse.advance(sparse_limit as u64, SINGLE_PRIME_TERM * SPARSE_TERM_COST.of(context), context)
            };
            if !context.timed("sparse elimination", advance)? {
                return Ok((Factoring::Sparse(sparse), false));
            }
            let core = sparse.core_shape();
            let most = core.0.min(core.1);
            match rest(
                sparse.numbers.terms(),
                sparse.rank(),
                most,
                context.costs().in_ring(context.ring).image(core, most, 0.0),
            ) {
                [cost, _] if cost > (1.0 - LEAST_SAVING) * dense => return Ok((Factoring::Out, false)),
                [_, cost] if cost > rest_limit => return Ok((Factoring::Sparse(sparse), false)),
                _ if context.ring.is_binary() => return Ok((Factoring::ForBits, true)),
                _ => factoring = Factoring::Finished(Box::new(SparseLu::new(*sparse, context)?)),
            }
        }
        let Factoring::Finished(lu) = &factoring else {
            return Ok((factoring, false));
        };
        Ok(match rest(lu.terms(), lu.sparse_rank(), lu.core.rank(), 0.0) {
            [cost, _] if cost > dense => (Factoring::Out, false),
            [_, cost] => (factoring, cost <= rest_limit),
        })
    }
}

/// The context of one elimination while the others keep their memory.
fn beside<'a>(runs: &[EchelonRun<'_>], factoring: &Factoring, context: &Context<'a>) -> Context<'a> {
    let factors = match factoring {
        Factoring::Sparse(sparse) => sparse.bytes(),
        Factoring::Finished(lu) => lu.bytes(),
        _ => 0.0,
    };
    context.holding(factors + runs.iter().map(|run| run.elimination.bytes()).sum::<f64>())
}
