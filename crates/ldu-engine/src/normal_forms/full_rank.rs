//! The lattice of the rows of a matrix whose columns are independent.

use super::lattice::Lattice;
use super::modular_hermite::{SHORT_MODULUS_BITS, hermite_modulo};
use crate::dense::{det_with_divisor, echelon};
use crate::lifting::WEIGHT_BITS;
use crate::primes::{FirstImage, lifting_fields};
use crate::tiny;
use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_core::pivots::all;
use ldu_core::{Context, Quotients, Result};
use ldu_crt::pivot_modulus::coprime_part;
use rug::Integer;

/// At order n, random systems are solved while about `SOLVED_SHARE`·n of them are expected to give the Hermite
/// form. Otherwise an elimination modulo a long number finds it.
pub const SOLVED_SHARE: Cutoff = Cutoff::new("solved_share", 0.25, 1.0);
/// Up to this order a Hermite form is found modulo the determinant, if that needs no primes.
pub const MODULAR_ORDER: Cutoff = Cutoff::new("modular_order", 16.0, 0.0);

/// The lattice, and a positive number whose product with each integer vector lies in it.
///
/// No minor exceeds 2^`known`, which may be infinite. For what exact steps leave, it is far below Hadamard's bound.
pub fn full_rank_lattice(
    matrix: &DenseMatrix,
    known: f64,
    context: &Context<'_>,
) -> Result<(Lattice, Integer)> {
    /// The other rows are added in batches that grow fourfold, from the first size to the second. The first few
    /// rows mostly complete the lattice.
    const BATCHES: (usize, usize) = (8, 2048);
    let (rank, cols) = (matrix.ncols(), all(matrix.ncols()));
    if rank == 0 {
        return Ok((Lattice::whole(0), 1.into()));
    }
    if matrix.nrows() == rank {
        return square_lattice(matrix, known, context);
    }
    let order = independent_rows_first(matrix, context)?;
    let context = &context.holding(matrix.values().bytes() as f64);
    let (mut lattice, mut exponent) = square_lattice(&matrix.select(&order[..rank], &cols), known, context)?;
    let (mut rest, mut batch) = (&order[rank..], BATCHES.0);
    while !rest.is_empty() && !lattice.cols.is_empty() {
        context.report("rows", order.len() - rest.len(), order.len());
        let rows;
        (rows, rest) = rest.split_at(batch.min(rest.len()));
        extend(&mut lattice, &matrix.select(rows, &cols), &exponent, &context.quiet())?;
        exponent.gcd_mut(&lattice.index());
        batch = BATCHES.1.min(4 * batch);
    }
    Ok((lattice, exponent))
}

/// `full_rank_lattice` without solving a system, for a square matrix that is tiny or upper triangular.
/// `None` for any other, and for a singular one.
pub fn tiny_or_triangular_lattice(
    matrix: &DenseMatrix,
    context: &Context<'_>,
) -> Result<Option<(Lattice, Integer)>> {
    let order = matrix.nrows();
    if order != matrix.ncols() {
        return Ok(None);
    }
    if let Some(det) = (order <= MODULAR_ORDER.count(context)).then(|| tiny::det(matrix)).flatten() {
        let det = Integer::from(det).abs();
        return Ok(if det == 0 { None } else { Some((hermite_modulo(matrix, &det, context)?, det)) });
    }
    let is_triangular =
        (0..order).all(|row| matrix.row_pattern(row).iter().position(|&word| word != 0) == Some(row));
    let lattice = is_triangular.then(|| Lattice::of_triangle(matrix, context)).transpose()?;
    Ok(lattice.map(|lattice| {
        let index = lattice.index();
        (lattice, index)
    }))
}

/// Adds these vectors. The lattice must hold `exponent` times each unit vector.
fn extend(
    lattice: &mut Lattice,
    vectors: &DenseMatrix,
    exponent: &Integer,
    context: &Context<'_>,
) -> Result<()> {
    let (width, index) = (lattice.cols.len(), lattice.index());
    let context = &context.holding(2.0 * Lattice::bytes(lattice.rows.len(), width, bit_length(&index)));
    let inner = hermite_modulo(
        &lattice.essential_block().above(lattice.projected(vectors, context)?),
        exponent,
        context,
    )?;
    if inner.index() == index {
        return Ok(());
    }
    let old = DenseMatrix::from_fn(lattice.rows.len(), width, |row, place| &lattice.rows[row][place]);
    let projected = inner.projected(&old, context)?;
    for (row, entries) in lattice.rows.iter_mut().enumerate() {
        context.check()?;
        *entries = match lattice.cols.binary_search(&row) {
            Ok(place) => inner.rows[place].clone(),
            Err(_) => {
                let mut entries: Vec<Integer> =
                    (0..inner.cols.len()).map(|place| projected.get(row, place).into()).collect();
                inner.reduce(&mut entries, 0);
                entries
            }
        };
    }
    lattice.cols = inner.cols.iter().map(|&place| lattice.cols[place]).collect();
    Ok(())
}

fn independent_rows_first(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Vec<usize>> {
    for field in lifting_fields(context) {
        let image = FirstImage::for_rank_in(matrix, field, context)?;
        if image.rank() == matrix.ncols() {
            return Ok(image.elimination.row_order().to_vec());
        }
    }
    unreachable!("the primes that divide a minor do not exhaust those of the kernel")
}

/// A⁻¹ times `count` random columns, one after another.
fn random_solutions(
    matrix: &DenseMatrix,
    count: usize,
    random: &mut fastrand::Rng,
    context: &Context<'_>,
) -> Result<Quotients> {
    let (order, copy) = (matrix.nrows(), matrix.values().bytes() as f64);
    context.require(2.0 * copy + 16.0 * (order * count) as f64)?;
    let rhs = DenseMatrix::from_fn(order, count, |_, _| random.i64(..) >> (63 - WEIGHT_BITS));
    let found = echelon(&matrix.beside(&rhs), order, &context.holding(copy))?;
    let Quotients { numerators, denominator } = found.coefficients;
    // A column that an unlucky prime hid gets no pivot if no right-hand side depends on it. Its unknowns are 0.
    let (pivots, rank) = (&found.pivot_cols, found.pivot_cols.len());
    let numerators = numerators.scattered(count * order, |index| index / rank * order + pivots[index % rank]);
    let mut solutions = Quotients { numerators, denominator };
    solutions.cancel_common_factor(context)?;
    Ok(solutions)
}

/// For a nonsingular matrix A.
///
/// 1. A row of A times a column of A⁻¹·B is an integer. So the vectors with that property form a lattice
///    that holds the rows (Pauderis and Storjohann, 2013), and so do the rows with `modulus` times all
///    integer vectors. The same is true of the intersection.
/// 2. A lattice that holds the rows and has the index |det A| is theirs.
///
/// Each random column mostly accounts for one invariant factor. Where there are many, they are mostly short,
/// and the elimination finds them.
fn square_lattice(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<(Lattice, Integer)> {
    if let Some(found) = tiny_or_triangular_lattice(matrix, context)? {
        return Ok(found);
    }
    let (order, mut random) = (matrix.nrows(), fastrand::Rng::with_seed(1));
    let mut solutions = vec![random_solutions(matrix, 2, &mut random, context)?];
    let det = det_with_divisor(matrix, solutions[0].denominator.clone(), known, context)?.abs();
    let (mut lattice, mut modulus, mut exponent) =
        (Lattice::whole(order), Integer::from(1), Integer::from(1));
    // How many of the solutions the lattice meets, and the index of the rows in it.
    let (mut applied, mut missing) = (0, det.clone());
    loop {
        let context = &context.holding(solutions.iter().map(|solved| solved.numerators.bytes() as f64).sum());
        for Quotients { numerators, denominator } in &solutions[applied..] {
            exponent.lcm_mut(denominator);
            for start in (0..numerators.len()).step_by(order) {
                let weights: Vec<Integer> =
                    (start..start + order).map(|index| numerators.get(index).into()).collect();
                context.timed("congruences", || lattice.restrict(&weights, denominator, context))?;
            }
        }
        let before = std::mem::replace(&mut missing, det.clone().div_exact(&lattice.index()));
        if missing == 1 {
            context.record("lattice from solutions");
            return Ok((lattice, exponent));
        }
        let shared_part =
            |number: &Integer| number.clone().div_exact(&coprime_part(number.clone(), &missing));
        // Two moduli for the primes of that index. The first is sure to suffice.
        // The second does unless the columns missed a factor.
        let (sure, likely) =
            (shared_part(&det), shared_part(&exponent) * coprime_part(missing.clone(), &exponent));
        let solved: usize = solutions.iter().map(|solved| solved.numerators.len() / order).sum();
        // The last round shortened `missing` by `gained` bits. At that rate, `needed` columns would be solved in
        // all.
        let gained = (bit_length(&before) - bit_length(&missing)) as f64;
        let needed = solved as f64 * (1.0 + bit_length(&missing) as f64 / gained);
        if modulus == 1
            && bit_length(&likely) > SHORT_MODULUS_BITS
            && needed < SOLVED_SHARE.of(context) * order as f64
        {
            applied = solutions.len();
            solutions.push(random_solutions(matrix, solved, &mut random, context)?);
            continue;
        }
        modulus = match modulus == 1 {
            _ if bit_length(&sure) <= SHORT_MODULUS_BITS => modulus.lcm(&sure),
            true => likely,
            false => modulus * &missing,
        };
        exponent.lcm_mut(&modulus);
        (lattice, applied) = (hermite_modulo(matrix, &modulus, context)?, 0);
    }
}
