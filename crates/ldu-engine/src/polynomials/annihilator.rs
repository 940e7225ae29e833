//! The minimal polynomial, over the integers or a field.
//!
//! The first relation among v, v·A, v·A², … is the least polynomial that annihilates v, and divides the minimal one. If m
//! divides that too, then so does its product with the annihilator of v·m(A). Factors are taken in this way until m(A)
//! vanishes on vectors whose sequences span the whole space. Modulo a prime, that span is no larger than over the integers.

use super::polynomial::Polynomial;
use crate::modular::reduced;
use crate::primes::first_field;
use crate::sparse::is_sparse;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, SparseMatrix, Storage, Values, residue};
use ldu_core::pivots::completed;
use ldu_core::{Context, Position, Result, Ring};
use ldu_crt::Reducer;
use ldu_field::{Field, Mat, PackedResidues};

/// The whole operations that it takes.
#[derive(Clone, Copy)]
pub struct Operations {
    pub multiply: fn(&Storage, &Storage, &Context<'_>) -> Result<Storage>,
    pub nullspace: fn(&Storage, &Context<'_>) -> Result<Storage>,
    pub profile: fn(&Storage, &Context<'_>) -> Result<Vec<Position>>,
    pub charpoly: fn(&Storage, &Context<'_>) -> Result<Values>,
}

/// A matrix in a ring, ready to multiply rows.
struct Map<'a> {
    matrix: &'a Storage,
    packed: Option<(Field, PackedResidues)>,
    operations: Operations,
    context: Context<'a>,
}

/// The coefficients, from the constant term up.
pub fn by_annihilators(matrix: &Storage, operations: Operations, context: &Context<'_>) -> Result<Values> {
    let (order, mut random) = (matrix.shape().0, fastrand::Rng::with_seed(1));
    context.require(200.0 * order as f64)?;
    let is_whole = context.ring == Ring::Integers;
    let ring = if is_whole { Ring::WordPrime(first_field(context).prime()) } else { context.ring };
    let modular = Map::new(matrix, operations, Context { ring, ..*context })?;
    let exact =
        is_whole.then(|| Map::new(matrix, operations, modular.context.over_integers())).transpose()?;
    let (exact, context) =
        (exact.as_ref().unwrap_or(&modular), &Context { ring: context.ring, ..modular.context });
    let mut vectors = |count| Storage::Dense(DenseMatrix::from_fn(count, order, |_, _| random.u8(..)));
    let start = vectors(1);
    let mut first = modular.annihilator(&start, 4, 0.0)?;
    if is_whole && first.len() > order {
        context.record("cyclic vector");
        return (operations.charpoly)(matrix, context);
    } else if is_whole {
        first = exact.annihilator(&start, first.len(), 0.0)?;
    }
    context.record("annihilators");
    if first.len() > order {
        return Ok(first);
    }

    /// A term of a sparse product costs this many of the elimination that finds fewer vectors.
    const TERM: f64 = 20.0;
    let degree = first.len().max(2) - 1;
    let mut rest = if is_sparse(matrix, context)
        && TERM * degree as f64 * (matrix.stored_len() as f64) < (order as f64).powi(2)
    {
        Storage::identity(order, context)?
    } else {
        context.require(4.0 * Mat::bytes(order / degree + 1, order))?;
        modular.generators(vectors(order / degree + 1), degree)?
    };
    let (mut factor, mut factors) = (first, Vec::new());
    loop {
        rest = exact.evaluated(&factor, &rest)?;
        factors.push(Polynomial::from_iter(factor.into_entries()));
        let Some((row, ..)) = rest.nonzeros().next() else { break };
        factor = exact.annihilator(&rest.select(Some(&[row]), None), 2, rest.bytes())?;
    }
    Ok(Polynomial::product(&mut factors, context)?.into_values())
}

impl<'a> Map<'a> {
    fn new(matrix: &'a Storage, operations: Operations, context: Context<'a>) -> Result<Self> {
        let Some(prime) = context.prime().filter(|_| !is_sparse(matrix, &context)) else {
            return Ok(Map { matrix, packed: None, operations, context });
        };
        let (field, bytes) = (context.field(prime), Mat::bytes(matrix.shape().0 + 32, matrix.shape().0));
        let packed = matrix.with_dense(&context, |matrix, context| {
            context.require(2.0 * bytes)?;
            let mut forms = Mat::default();
            Reducer::once(matrix).reduce(&field, &mut forms);
            Ok(PackedResidues::new(&field, &context.exec(), &forms))
        })?;
        Ok(Map { matrix, packed: Some((field, packed)), operations, context: context.holding(bytes) })
    }

    /// `rows` times the matrix, beside `held` bytes.
    fn times(&self, rows: &Storage, held: f64) -> Result<Storage> {
        let ((count, order), context) = (rows.shape(), &self.context.holding(held).quiet());
        let Some((field, packed)) = &self.packed else {
            return (self.operations.multiply)(rows, self.matrix, context);
        };
        context.require(5.0 * Mat::bytes(count, order)).and(context.check())?;
        let (rows, mut product) = (
            Mat::from_fn(count, order, |row, col| residue(&rows.get(row, col), field.prime())),
            Mat::default(),
        );
        packed.multiply(field, &context.exec(), rows.as_ref(), &mut product);
        Ok(Storage::Dense(DenseMatrix::from_fn(count, order, |row, col| product[row][col])))
    }

    /// Extends a sequence to this length, and gives all its rows as columns.
    fn sequence(&self, terms: &mut Vec<Storage>, len: usize, held: f64) -> Result<Storage> {
        let mut bytes: f64 = terms.iter().map(|term| term.bytes() + 200.0).sum();
        while terms.len() < len {
            self.context.report("sequence", terms.len(), len);
            terms.push(self.times(&terms[terms.len() - 1], held + bytes)?);
            bytes += terms[terms.len() - 1].bytes() + 200.0;
        }
        let ((height, order), count) = (terms[0].shape(), terms.iter().map(Storage::count_nonzeros).sum());
        self.context.require(held + 2.0 * bytes + Storage::placed_bytes((order, height * len), count))?;
        let entries = terms.iter().enumerate().flat_map(|(power, term)| {
            term.nonzeros().map(move |(row, col, value)| (col, power * height + row, value))
        });
        Ok(Storage::placed((order, height * len), count, entries))
    }

    /// The least monic polynomial that annihilates a row. It is first sought with `len` coefficients.
    fn annihilator(&self, row: &Storage, mut len: usize, held: f64) -> Result<Values> {
        let (order, mut terms) = (row.shape().1, vec![row.clone()]);
        loop {
            let columns = self.sequence(&mut terms, len.min(order + 1), held)?;
            let kernel =
                (self.operations.nullspace)(&columns, &self.context.holding(held + 2.0 * columns.bytes()))?;
            // The first vector is primitive and divides a monic polynomial, so by Gauss's lemma it ends in 1.
            if let Some((_, degree, _)) = kernel.nonzeros().take_while(|entry| entry.0 == 0).last() {
                return Ok((0..=degree).map(|power| kernel.get(0, power)).collect());
            }
            len *= 2;
        }
    }

    /// `rows`, and the unit vectors that their sequences of this length leave out.
    fn generators(&self, rows: Storage, len: usize) -> Result<Storage> {
        let ((count, order), columns) =
            (rows.shape(), self.sequence(&mut vec![rows.clone()], len, rows.bytes())?);
        let pivots =
            (self.operations.profile)(&columns, &self.context.holding(rows.bytes() + columns.bytes()))?;
        let missing = completed(pivots.iter().map(|pivot| pivot.0), order).split_off(pivots.len());
        let (shape, most) = ((count + missing.len(), order), count * order + missing.len());
        self.context.require(rows.bytes() + columns.bytes() + Storage::placed_bytes(shape, most))?;
        let units = missing.iter().zip(count..).map(|(&col, row)| (row, col, 1.into()));
        Ok(Storage::placed(shape, most, rows.nonzeros().chain(units)))
    }

    /// `rows` times a monic polynomial in the matrix, by Horner's rule.
    fn evaluated(&self, polynomial: &Values, rows: &Storage) -> Result<Storage> {
        let (shape, context) = (rows.shape(), &self.context.reserving(2.0 * rows.bytes())?);
        let mut sum = rows.clone();
        for power in (0..polynomial.len() - 1).rev() {
            context.report("checking", polynomial.len() - power, polynomial.len());
            let (product, weight) =
                (self.times(&sum, 2.0 * rows.bytes() + sum.bytes())?, polynomial.get(power));
            let more = rows.count_nonzeros() as f64
                * (ldu_core::integer_bytes(weight.bits() + rows.max_bits()) + 80.0);
            context.require(sum.bytes() + 4.0 * product.bytes() + more)?;
            sum = if let Storage::Dense(_) = product {
                let negated = weight.negated();
                let entry =
                    |row, col| rows.get(row, col).times(&negated).subtracted_from(&product.get(row, col));
                Storage::Dense(DenseMatrix::from_fn(shape.0, shape.1, entry))
            } else {
                context
                    .require(sum.bytes() + product.bytes() + more + 80.0 * product.count_nonzeros() as f64)?;
                let multiples =
                    rows.nonzeros().map(|(row, col, value)| (row, col, Entry::times(value, &weight)));
                Storage::Sparse(SparseMatrix::from_entries(
                    shape.0,
                    shape.1,
                    product.nonzeros().chain(multiples),
                ))
            };
        }
        // Each product has reduced the sum before it.
        let Some(modulus) = context.ring.modulus() else { return Ok(sum) };
        reduced(&sum, &modulus, &context.holding(sum.bytes()))
    }
}
