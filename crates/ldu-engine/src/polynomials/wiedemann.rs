//! The characteristic polynomial of a sparse matrix, from products with vectors alone (Wiedemann, 1986).
//!
//! Write χ(z) for det(I − z·A), whose degree is at most the rank. Modulo each prime:
//!
//! 1. The numbers v·Aⁱ·u follow a shortest recurrence of some length L, with the polynomial C(z). It divides χ, and
//!    the quotient has a degree of at most n − L, and at most the rank less the degree of C. That many are *missing*.
//! 2. Adding u·v to A multiplies χ by the series 1 − Σ v·Aⁱ·u·zⁱ⁺¹, which can be divided out again. For most u and v
//!    it lowers the multiplicity of each eigenvalue by one, so fewer are missing. It may be done several times.
//! 3. The first coefficients of χ are short, and follow from the traces of powers. Divided by C, k + 1 of them give a
//!    quotient of degree k.
//!
//! All of this holds for any u and v. A prime with more missing than the traces make up for is left out.

use crate::primes::with_lane_values;
use crate::sparse::{self, DENSE_HANDICAP};
use ldu_core::matrix::{Values, montgomery_form};
use ldu_core::{Context, Cutoff, Result};
use ldu_crt::bounds;
use ldu_crt::driver::{self, Image, Layout, Part, Task, Verdict};
use ldu_field::{Field, LaneMatrix, Probe, RowPattern};
use ldu_sparse::Csr;
use rug::Integer;

/// The handicap of traces, against more changes of rank one.
pub const TRACES_HANDICAP: Cutoff = Cutoff::handicap("traces_handicap");

/// The cost of an entry and of a row in a product with a vector, for all lanes.
const LANE_ENTRY: f64 = 20.0;
const LANE_ROW: f64 = 120.0;

/// A square matrix, and what the method costs for it.
pub struct Wiedemann<'a> {
    matrix: &'a Csr,
    is_symmetric: bool,
    /// A bound on the coefficients over the integers.
    pub bits: f64,
    rank: usize,
    /// The vectors of each change, and then those of the last sequence.
    probes: Vec<[Vec<i64>; 2]>,
}

/// What each prime gives.
enum Wanted {
    /// The traces of this many powers.
    Traces(usize),
    /// χ, of which these are the first coefficients.
    Coefficients(Vec<Integer>),
}

struct Run<'a> {
    method: &'a Wiedemann<'a>,
    wanted: Wanted,
    layout: Layout,
    lanes: usize,
}

impl<'a> Wiedemann<'a> {
    pub fn new(matrix: &'a Csr) -> Self {
        let transposed = matrix.transposed();
        Wiedemann {
            is_symmetric: matrix.nonzeros().eq(transposed.nonzeros()),
            bits: bounds::sparse_charpoly_bits(matrix.nrows(), matrix.nonzeros()),
            rank: matrix.nrows(),
            probes: Vec::new(),
            matrix,
        }
    }

    /// The cost of this many products with a vector after so many `changes`, for integers of these `bits`.
    fn products_cost(&self, count: f64, changes: usize, bits: f64, context: &Context<'_>) -> f64 {
        let (order, lanes) = (self.matrix.nrows() as f64, ldu_field::limits(context.kernel).lanes as f64);
        let vectors = (primes(bits, context) / lanes).ceil();
        let entries = self.matrix.values().len() as f64 + 2.0 * changes as f64 * order;
        vectors * count * (LANE_ENTRY * entries + LANE_ROW * order)
            / if self.is_symmetric { 2.0 } else { 1.0 }
    }

    /// The cost of the sequences with this many changes, and of the arithmetic on their series.
    pub fn cost(&self, changes: usize, context: &Context<'_>) -> f64 {
        let (stages, rank) = ((changes + 2) as f64, self.rank as f64);
        self.products_cost(stages * rank, changes.div_ceil(2), self.bits, context)
            + primes(self.bits, context) * context.costs().products(4.0 * stages * rank * rank)
    }

    /// The cost of the dense method.
    pub fn dense_cost(&self, context: &Context<'_>) -> f64 {
        let image = context.costs().image(self.matrix.shape(), self.matrix.nrows(), 1.0);
        4.0 * primes(self.bits, context) * image * DENSE_HANDICAP.of(context)
    }

    /// No entry of Aᵏ exceeds the k-th power of the largest sum of magnitudes in a row.
    fn trace_bits(&self, count: usize) -> f64 {
        (self.matrix.nrows() as f64).log2()
            + 1.0
            + count as f64 * bounds::row_sum_bits(self.matrix.nonzeros())
    }

    /// Newton's identities divide, so with a modulus there are no traces.
    fn traces_cost(&self, count: usize, bits_of_each: f64, context: &Context<'_>) -> f64 {
        match count {
            0 => 0.0,
            _ if context.prime().is_some() => f64::INFINITY,
            _ => {
                let products = count as f64 * self.matrix.nrows() as f64;
                self.products_cost(products, 0, count as f64 * bits_of_each, context)
                    * TRACES_HANDICAP.of(context)
            }
        }
    }

    /// The coefficients of det(x·I − A) from the constant term up, unless the dense method costs less.
    pub fn run(mut self, context: &Context<'_>) -> Result<Option<Values>> {
        if context.prime() == Some(2) || self.cost(0, context) >= self.dense_cost(context) {
            return Ok(None);
        }
        self.rank = sparse::rank(self.matrix, context)?;
        let Some(missing) = self.choose_changes(context)? else { return Ok(None) };
        let mut first = vec![Integer::from(1)];
        if missing > 0 {
            let traces =
                self.integers(Wanted::Traces(missing), missing, self.trace_bits(missing), context)?;
            for k in 1..=missing {
                context.check()?;
                let sum: Integer =
                    first.iter().rev().zip(traces.iter()).map(|(c, trace)| c * trace.to_integer()).sum();
                first.push(-sum.div_exact(&k.into()));
            }
            context.record("traces");
        }
        context.record("Wiedemann");
        self.integers(Wanted::Coefficients(first), self.matrix.nrows() + 1, self.bits, context).map(Some)
    }

    /// Tries more and more changes modulo one prime, and keeps the cheapest number. Returns how many are then missing.
    /// Over the rationals no more are, and so none for all but finitely many primes.
    fn choose_changes(&mut self, context: &Context<'_>) -> Result<Option<usize>> {
        let mut primes =
            ldu_crt::primes(context.first_primes, context.prime_bits()).filter(|&prime| prime != 2);
        let field = context.field(context.prime().or_else(|| primes.next()).expect("there are odd primes"));
        let (order, mut random, each) =
            (self.matrix.nrows(), fastrand::Rng::with_seed(1), self.trace_bits(1) - self.trace_bits(0));
        let (mut best, mut least, mut before, mut gain) = (None, self.dense_cost(context), order, 1);
        for changes in 0..=order {
            let mut vector = || Vec::from_iter((0..order).map(|_| random.i64(-1 << 20..1 << 20)));
            let u = vector();
            self.probes.push([u.clone(), if self.is_symmetric { u } else { vector() }]);
            context.require(self.bytes())?;
            let (_, missing) =
                self.recurrence(&field, &self.sequences(&[field], changes, context)[0], context);
            context.check()?;
            let total = |more: usize, missing| {
                self.cost(changes + more, context) + self.traces_cost(missing, each, context)
            };
            if total(0, missing) < least {
                (best, least) = (Some((changes, missing)), total(0, missing));
            }
            // No change gains more than the one before.
            gain = Some(before.saturating_sub(missing)).filter(|&gain| gain > 0).unwrap_or(gain);
            if !(1..=missing.div_ceil(gain))
                .any(|more| total(more, missing.saturating_sub(more * gain)) < least)
            {
                break;
            }
            before = missing;
        }
        Ok(best.map(|(changes, missing)| {
            self.probes.truncate(changes + 1);
            missing
        }))
    }

    /// Roughly the bytes for the primes of one vector.
    fn bytes(&self) -> f64 {
        64.0 * (self.matrix.values().len() + (4 * self.probes.len() + 8) * self.matrix.nrows()) as f64
    }

    /// A bound on the rank after all the changes.
    fn degree(&self) -> usize {
        self.matrix.nrows().min(self.rank + self.probes.len() - 1)
    }

    fn in_lanes<R>(&self, work: impl FnOnce(LaneMatrix<'_>) -> R) -> R {
        let pattern =
            RowPattern { starts: self.matrix.pattern().starts(), cols: self.matrix.pattern().items() };
        with_lane_values(self.matrix.values(), |values| {
            work(LaneMatrix { pattern, values, is_symmetric: self.is_symmetric })
        })
    }

    /// For each field, the sequence after this many changes. A recurrence of length L is fixed by 2L terms, and the
    /// last one has L ≤ rank + 1.
    fn sequences(&self, fields: &[Field], changes: usize, context: &Context<'_>) -> Vec<Vec<u64>> {
        let len = if changes + 1 < self.probes.len() { self.degree() } else { 2 * self.degree() + 2 };
        let probes = Vec::from_iter(self.probes[..=changes].iter().map(|[u, v]| Probe { u, v }));
        context.timed("sequence", || {
            self.in_lanes(|matrix| matrix.sequences(fields, &context.exec(), &probes, len))
        })
    }

    /// C for the last sequence, and how many are missing.
    fn recurrence(&self, field: &Field, sequence: &[u64], context: &Context<'_>) -> (Vec<u64>, usize) {
        let (polynomial, len) =
            context.timed("recurrence", || field.shortest_recurrence(sequence, &context.exec()));
        // After a cancellation these mean nothing.
        let missing =
            self.matrix.nrows().saturating_sub(len).min((self.degree() + 1).saturating_sub(polynomial.len()));
        (polynomial, missing)
    }

    /// χ in Montgomery form, from the sequences of one prime. `None` if the `first` coefficients are too few.
    fn reversed(
        &self,
        field: &Field,
        sequences: &[Vec<u64>],
        first: &[Integer],
        context: &Context<'_>,
    ) -> Option<Vec<u64>> {
        let (last, earlier) = sequences.split_last()?;
        let ((recurrence, missing), len) = (self.recurrence(field, last, context), self.degree() + 1);
        let first = first.get(..=missing)?.iter().map(|value| montgomery_form(&value.into(), field));
        let changes = earlier.iter().fold(vec![field.one()], |product, sequence| {
            let series =
                Vec::from_iter([field.one()].into_iter().chain(sequence.iter().map(|&term| field.neg(term))));
            field.series_product(&product, &series, len)
        });
        let changed = field.series_product(&Vec::from_iter(first), &changes, missing + 1);
        let quotient = field.series_quotient(&changed, &recurrence, missing + 1);
        Some(field.series_quotient(&field.series_product(&recurrence, &quotient, len), &changes, len))
    }

    fn integers(&self, wanted: Wanted, len: usize, bits: f64, context: &Context<'_>) -> Result<Values> {
        let layout = Layout::new(
            &[Part { len, bits: if context.prime().is_some() { 0.0 } else { bits } }],
            0.0,
            context,
        )?;
        let task = Run { method: self, wanted, layout, lanes: ldu_field::limits(context.kernel).lanes };
        let residues = driver::residues(&task, Vec::new(), context)?;
        residues.into_values(context)
    }
}

fn primes(bits: f64, context: &Context<'_>) -> f64 {
    if context.prime().is_some() { 1.0 } else { 1.0 + bits / f64::from(context.prime_bits()) }
}

impl Task for Run<'_> {
    /// The primes of one vector, each with its traces or its sequences.
    type Workspace = Vec<(u64, Vec<Vec<u64>>)>;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        (self.method.bytes(), 0.0)
    }

    fn batch(&self, primes: usize) -> usize {
        self.lanes.min(primes)
    }

    fn prepare(&self, mut fields: Vec<Field>, workspace: &mut Self::Workspace, context: &Context<'_>) {
        // The arithmetic modulo 2 cannot reduce a long sum.
        fields.retain(|field| field.prime() != 2);
        *workspace = fields.iter().map(|field| (field.prime(), Vec::new())).collect();
        let stages = if let Wanted::Traces(_) = self.wanted { 1 } else { self.method.probes.len() };
        for changes in (0..stages).filter(|_| !fields.is_empty()) {
            let found = match self.wanted {
                Wanted::Traces(count) => context.timed("traces", || {
                    self.method.in_lanes(|matrix| matrix.traces(&fields, &context.exec(), count))
                }),
                Wanted::Coefficients(_) => self.method.sequences(&fields, changes, context),
            };
            workspace.iter_mut().zip(found).for_each(|(own, found)| own.1.push(found));
        }
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut Self::Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        if workspace.iter().all(|own| own.0 != field.prime()) {
            self.prepare(vec![*field], workspace, context);
        }
        context.check()?;
        let found =
            workspace.iter().find(|own| own.0 == field.prime()).and_then(|(_, found)| match &self.wanted {
                Wanted::Traces(_) => found.first().cloned(),
                Wanted::Coefficients(first) => {
                    self.method.reversed(field, found, first, context).map(|mut reversed| {
                        reversed.resize(self.method.matrix.nrows() + 1, 0);
                        reversed.into_iter().rev().collect()
                    })
                }
            });
        context.check()?;
        let Some(found) = found else { return Ok(Verdict::Unlucky) };
        image
            .part(0)
            .into_iter()
            .flatten()
            .zip(found)
            .for_each(|(residue, value)| *residue = field.to_plain(value));
        context.count_primes(1);
        Ok(Verdict::Accepted)
    }
}
