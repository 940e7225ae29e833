//! The rank and the kernel of a sparse matrix modulo 2, a long prime or a composite.
//!
//! Two eliminations take turns. One inserts the rows with the columns in order, which gives an echelon form with Howell's
//! property. The other takes units in the order that fills least, and leaves a dense core. The core's kernel, with the
//! steps replayed, spans the whole kernel, and its own echelon form is the answer.

use super::exact_steps::{advance_units, start_units};
use super::interleaving::MARKOWITZ_HANDICAP;
use super::suitability::{DENSE_HANDICAP, compacted, dense_cost, is_sparse_block};
use crate::{bits, modular};
use ldu_core::matrix::{Arithmetic, Entry, Storage, least_residue};
use ldu_core::pivots::completed;
use ldu_core::{Context, Result, Stop};
use ldu_field::BitMatrix;
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Compacted, Csr, HermiteBasis, SparseVector, Sums, Unimodular, triangular_order};

/// The first limit on the work of each elimination, in terms for each entry.
const FIRST_LIMIT: f64 = 8.0;
/// The cost of a term on integers of any length, while they are short.
const TERM: f64 = 2.0 * SPARSE_TERM;

enum Reduced {
    /// For each column, the row that has its pivot there or an empty one.
    Echelon(Vec<SparseVector>),
    Core(Box<Unimodular>),
    Dense,
}

/// `wants_kernel` says what will follow. Modulo 2, Gauss–Jordan on words has been tried in place of the insertion.
fn reduce(matrix: &Csr, wants_kernel: bool, context: &Context<'_>) -> Result<Reduced> {
    if !is_sparse_block(matrix, context) {
        return Ok(Reduced::Dense);
    }
    let (dense, costs) = (dense_cost(matrix, 0, context) / TERM, context.costs().in_ring(context.ring));
    let (handicap, mut limit) = (MARKOWITZ_HANDICAP.of(context), FIRST_LIMIT * matrix.values().len() as f64);
    let inserts = !context.ring.is_binary() && handicap > 0.0;
    let mut basis = inserts.then(|| HermiteBasis::of_matrix(matrix, context)).transpose()?;
    let (mut units, mut rest) = (None, None);
    loop {
        let beside = &context.holding(units.as_ref().map_or(0.0, ldu_sparse::Markowitz::bytes));
        match basis
            .as_mut()
            .map(|basis| context.timed("exact steps", || basis.insert_all(limit as u64, beside)))
        {
            Some(Ok(true)) => {
                context.record("insertion of rows");
                return Ok(Reduced::Echelon(basis.expect("it has run").into_rows()));
            }
            Some(Err(stop)) if context.may_retry_after(&stop) => basis = None,
            Some(Err(stop)) => return Err(stop),
            _ => {}
        }
        let beside = &context.holding(basis.as_ref().map_or(0.0, HermiteBasis::bytes));
        if rest.is_none() && (handicap.is_finite() || basis.is_none()) {
            let units = match &mut units {
                Some(units) => units,
                None => units.insert(start_units(matrix, [false, wants_kernel], beside)?),
            };
            rest = advance_units(units, limit as u64, beside)?.then(|| {
                let core @ (rows, cols) = units.core_shape();
                let nullity = if wants_kernel { matrix.ncols() - units.rank() - rows.min(cols) } else { 0 };
                // The kernel's echelon form is found on bits, or else term by term.
                let terms = (nullity as f64).powi(2) * matrix.ncols() as f64;
                let kernel = if context.ring.is_binary() {
                    costs.products(terms)
                } else {
                    terms * TERM * costs.entry_words
                };
                (costs.image(core, rows.min(cols), 1.0) + kernel) / TERM
            });
        }
        limit *= 4.0;
        let least = rest.unwrap_or(f64::INFINITY).min(dense);
        if limit > least / 2.0 || (basis.is_none() && rest.is_some()) {
            let is_worth = rest.is_some_and(|rest| rest < dense || DENSE_HANDICAP.of(context).is_infinite());
            let found = units.filter(|_| is_worth).inspect(|_| context.record("exact steps"));
            return Ok(found.map_or(Reduced::Dense, |units| Reduced::Core(Box::new(units.finish()))));
        }
    }
}

/// The rank modulo a prime.
pub fn rank(matrix: &Csr, context: &Context<'_>) -> Result<usize> {
    // A tall matrix has the smaller kernel.
    let transposed = (matrix.nrows() < matrix.ncols()).then(|| matrix.transposed());
    let tall = transposed.as_ref().unwrap_or(matrix);
    let ordered = context.timed("ordering", || tall.columns(&triangular_order(tall).0));
    let of_dense =
        |core: &Csr| Ok(modular::pivots(&core.to_storage(), &context.holding(4.0 * core.bytes()))?.len());
    match reduce(&ordered, false, context)? {
        Reduced::Echelon(rows) => {
            rows.iter().filter_map(SparseVector::first).try_fold(0, |rank, (_, pivot)| {
                if pivot == 1.into() {
                    Ok(rank + 1)
                } else {
                    Err(Stop::NotPrime(context.ring.modulus().unwrap_or_default()))
                }
            })
        }
        Reduced::Core(exact) => Ok(exact.pivots.len() + of_dense(&exact.core)?),
        Reduced::Dense => of_dense(&ordered),
    }
}

/// `modular::kernel` of a matrix that may be sparse.
pub fn kernel(matrix: &Storage, first: usize, context: &Context<'_>) -> Result<Storage> {
    let Some(Compacted { matrix: part, cols, .. }) = compacted(matrix, context)? else {
        return modular::kernel(matrix, first, context);
    };
    let (start, context) = (cols.partition_point(|&col| col < first), &context.holding(3.0 * part.bytes()));
    let found = match reduce(&part, true, context)? {
        Reduced::Echelon(rows) => by_substitution(&rows, start, context)?,
        Reduced::Core(exact) => from_core(&exact, part.ncols(), start, &context.holding(exact.bytes()))?,
        Reduced::Dense => modular::kernel(&part.to_storage(), start, context)?,
    };
    let width = matrix.shape().1;
    if cols.len() == width {
        return Ok(found);
    }
    // Each empty column has its unit vector.
    let empty = (width - first) - (cols.len() - start);
    let (shape, count) =
        ((found.shape().0.saturating_add(empty), width), found.count_nonzeros().saturating_add(empty));
    context
        .holding(found.bytes())
        .require(Storage::placed_bytes(shape, count) + found.long_bytes() as f64 + 8.0 * shape.0 as f64)?;
    let mut ends = vec![0; found.shape().0];
    found.nonzeros().for_each(|(row, col, _)| ends[row] = col);
    let entries = found
        .nonzeros()
        .map(|(row, col, value)| (row + (cols[ends[row]] - first) - (ends[row] - start), cols[col], value));
    let units = (first..width).filter(|col| cols.binary_search(col).is_err()).enumerate();
    let units =
        units.map(|(index, col)| (index + ends.partition_point(|&end| cols[end] < col), col, 1.into()));
    Ok(Storage::placed(shape, count, entries.chain(units)))
}

/// The kernel from an echelon form with Howell's property, as in `modular::kernel`.
fn by_substitution(rows: &[SparseVector], first: usize, context: &Context<'_>) -> Result<Storage> {
    let modulus = context.ring.modulus().expect("there is a modulus");
    let period =
        |row: &SparseVector| row.first().map_or(1.into(), |first| Entry::from(&modulus).div_exact(&first.1));
    let is_end = |row: &SparseVector| row.first().is_none_or(|first| first.1 != 1.into());
    let (height, budget) = (rows[first..].iter().filter(|row| is_end(row)).count(), context.budget());
    let mut bytes = rows.iter().map(|row| 250.0 + row.bytes()).sum::<f64>();
    budget.require(bytes)?;
    // For each column, its entries in the kernel's rows.
    let (mut columns, mut sums, mut own) =
        (vec![SparseVector::default(); rows.len()], Sums::new(height), height as u32);
    for (col, row) in rows.iter().enumerate().rev() {
        row.terms().skip(1).for_each(|(other, value)| sums.add(&value.negated(), &columns[other as usize]));
        let (pivot, period) = (row.first().map_or(1.into(), |first| first.1), period(row));
        let (is_wanted, divisor) = (col >= first && is_end(row), period.as_integer());
        own -= u32::from(is_wanted);
        let least = sums.drain().map(|(index, sum)| (index, least_residue(sum.div_exact(&pivot), &divisor)));
        columns[col] = is_wanted.then(|| (own, period.clone())).into_iter().chain(least).collect();
        bytes += columns[col].bytes();
        budget.require(bytes).and(context.check())?;
    }
    of_columns(columns, height, &context.holding(bytes))
}

/// The matrix with these columns.
fn of_columns(columns: Vec<SparseVector>, height: usize, context: &Context<'_>) -> Result<Storage> {
    let (shape, count) = ((height, columns.len()), columns.iter().map(|column| column.cols().len()).sum());
    context.require(Storage::placed_bytes(shape, count))?;
    let entries = columns
        .into_iter()
        .enumerate()
        .flat_map(|(col, column)| column.into_terms().map(move |(row, value)| (row as usize, col, value)));
    Ok(Storage::placed(shape, count, entries))
}

/// The kernel of a matrix of this `width`, from what `exact` steps have left of it.
fn from_core(exact: &Unimodular, width: usize, first: usize, context: &Context<'_>) -> Result<Storage> {
    let inner = modular::kernel(&exact.core.to_storage(), 0, &context.holding(3.0 * exact.core.bytes()))?;
    let taken = exact.pivots.iter().map(|pivot| pivot.1).chain(exact.lines[1].iter().copied());
    let empty =
        completed(taken.map(|col| col as usize), width).split_off(exact.pivots.len() + exact.core.ncols());
    let (height, context) = (inner.shape().0 + empty.len(), &context.holding(inner.bytes()));
    // Vectors that span the kernel after the steps, as the column, the vector and the entry.
    let entries = inner.nonzeros().map(|(row, col, value)| (exact.lines[1][col] as usize, row, value));
    let entries = entries.chain(empty.iter().zip(inner.shape().0..).map(|(&col, row)| (col, row, 1.into())));
    context.record("replayed steps");
    let reversed = Vec::from_iter((0..width).rev());
    if context.ring.is_binary() {
        let context = &context
            .reserving(2.0 * BitMatrix::bytes(width, height) + 3.0 * BitMatrix::bytes(height, width))?;
        let mut columns = BitMatrix::zeros(width, height);
        entries.for_each(|(col, row, _)| columns.flip(col, row));
        for (source, targets) in exact.steps[1].iter().rev() {
            context.check()?;
            targets.for_each(|target| columns.add_row(source, target.0));
        }
        let turned = columns.select(reversed.iter().copied(), &Vec::from_iter(0..height)).transposed();
        let form = bits::rref(&Storage::of_bits(turned), context)?;
        let form = bits::of(&form, context)?;
        let wanted = (0..height)
            .take_while(|&row| form.ones(row).next().is_some_and(|col| width - col > first))
            .count();
        return Ok(Storage::of_bits(form.select((0..wanted).rev(), &reversed)));
    }
    let context =
        &context.reserving(250.0 * width as f64 + 100.0 * inner.count_nonzeros() as f64 + inner.bytes())?;
    let mut lists = vec![Vec::new(); width];
    entries.for_each(|(col, row, value)| lists[col].push((row as u32, value)));
    let mut columns = Vec::from_iter(lists.into_iter().map(SparseVector::from_iter));
    context.timed("substitution", || exact.steps[1].replay(&mut columns, height, Ok, context))?;
    let context = &context.reserving(3.0 * columns.iter().map(SparseVector::bytes).sum::<f64>())?;
    let turned = Csr::of_vectors(columns.into_iter().rev(), height).transposed();
    let basis =
        context.timed("exact steps", || HermiteBasis::of_matrix(&turned, context)?.finished(context))?;
    let form = Vec::from_iter(basis.into_rows().into_iter().filter(|row| !row.is_empty()));
    let wanted = form.iter().take_while(|row| width - row.cols()[0] as usize > first).count();
    let count = form[..wanted].iter().map(|row| row.cols().len()).sum();
    context.require(Storage::placed_bytes((wanted, width), count))?;
    let entries = form.into_iter().take(wanted).enumerate().flat_map(|(row, vector)| {
        vector.into_terms().map(move |(col, value)| {
            (wanted - 1 - row, width - 1 - col as usize, context.ring.reduced(value))
        })
    });
    Ok(Storage::placed((wanted, width), count, entries))
}
