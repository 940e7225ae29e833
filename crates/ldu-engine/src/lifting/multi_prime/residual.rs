//! One step: a digit of the solution in the radix X, and the residual that it leaves modulo Q.

use super::primes::Primes;
use crate::lifting::combinations::WEIGHT_BITS;
use ldu_core::matrix::{DenseMatrix, Values, montgomery_form};
use ldu_core::{Context, Result};
use ldu_crt::Basis;
use ldu_field::{Exec, Field, Mat, PackedResidues};
use rug::Integer;

/// Integer vectors by their Montgomery forms: for each prime a matrix, with a row for each vector.
pub type Vectors = Vec<Mat>;

/// The state of lifting A·Y = s·B, which takes a digit σ of s at each step: r becomes (r + σ·B − A·x)/X.
///
/// Why its residues give r exactly, where n·|A| and |B| are at most Q/16:
/// 1. The digit x comes from a base extension, which rounds in floats, so |x| < 0.51·X. Also 0 ≤ σ < X.
/// 2. Then r stays below |r|/X + |B| + 0.51·n·|A|. As X ≥ 3, that keeps it below 2.3·Q/16.
/// 3. A base extension is exact up to Q/4. The primes of X so get the true r, and the division by X is exact.
pub struct Residual {
    forms: Vectors,
    rhs: Vectors,
    /// The digits of s that are still to come.
    scale: Integer,
}

/// The bits of Q for `count` right-hand sides of these bits. A random combination of them is longer by its weights.
pub fn carrying_bits(bits: f64, count: usize) -> f64 {
    4.0 + bits + if count > 1 { f64::from(WEIGHT_BITS) + (count as f64).log2() } else { 0.0 }
}

/// A digit of each unknown, modulo the primes of X and then those of Q.
pub struct Digits(Vectors);

impl Residual {
    /// `rhs` is B modulo the primes of Q. The `scale` is positive.
    pub fn new(rhs: Vectors, scale: Integer) -> Self {
        Residual { forms: rhs.iter().map(|rhs| Mat::zeros(rhs.nrows(), rhs.ncols())).collect(), rhs, scale }
    }

    pub fn step(&mut self, primes: &Primes<'_>, context: &Context<'_>) -> Result<Digits> {
        let Primes { lifting, carrying, radix: (radix, _), .. } = primes;
        let mut digits = carrying.extend(&self.forms, lifting.fields());
        if !self.scale.is_zero() {
            let mut digit = radix.clone();
            self.scale.div_rem_mut(&mut digit);
            add_multiple(
                &mut digits,
                &digit,
                &carrying.extend(&self.rhs, lifting.fields()),
                lifting.fields(),
            );
            add_multiple(&mut self.forms, &digit, &self.rhs, carrying.fields());
        }
        for_primes(primes.inverses.iter().zip(&mut digits), context, |(inverse, vectors), exec| {
            inverse.apply(vectors, exec)
        })?;
        let carried = lifting.extend(&digits, carrying.fields());
        let each = carrying
            .fields()
            .iter()
            .zip(&primes.matrices)
            .zip(&primes.reciprocals)
            .zip(carried.iter().zip(&mut self.forms));
        for_primes(each, context, |(((field, matrix), &reciprocal), (digits, forms)), exec| {
            let mut product = Mat::default();
            matrix.multiply(field, exec, digits.as_ref(), &mut product);
            for row in 0..forms.nrows() {
                field.scale(&mut forms[row], reciprocal);
                field.subtract_multiple(&mut forms[row], reciprocal, &product[row]);
            }
        })?;
        digits.extend(carried);
        Ok(Digits(digits))
    }

    /// Whether the digits so far solve the system exactly.
    pub fn is_solved(&self) -> bool {
        let is_zero = |forms: &Mat| (0..forms.nrows()).all(|row| forms[row].iter().all(|&form| form == 0));
        self.scale.is_zero() && self.forms.iter().all(is_zero)
    }

    /// The residual with a row for each vector, once every digit of the scale has been taken.
    pub fn into_matrix(self, primes: &Primes<'_>, context: &Context<'_>) -> Result<DenseMatrix> {
        assert!(self.scale.is_zero());
        let (fields, first) = (primes.carrying.fields(), &self.forms[0]);
        let values = rebuild(&Basis::for_residues(fields, context), fields.iter().zip(&self.forms), context)?;
        Ok(DenseMatrix::new(first.nrows(), first.ncols(), values))
    }
}

impl Digits {
    /// The digits as integers, vector by vector.
    pub fn into_values(self, primes: &Primes<'_>, context: &Context<'_>) -> Result<Values> {
        rebuild(&primes.basis, primes.fields().zip(&self.0), context)
    }

    /// Each vector times a matrix of `weights`, which is given modulo each prime. The products must be below X·Q/4.
    pub fn combined(
        mut self,
        weights: &[PackedResidues],
        primes: &Primes<'_>,
        context: &Context<'_>,
    ) -> Result<Values> {
        for ((forms, weights), field) in self.0.iter_mut().zip(weights).zip(primes.fields()) {
            weights.multiply(field, &context.exec(), std::mem::take(forms).as_ref(), forms);
        }
        self.into_values(primes, context)
    }
}

/// The integers with these Montgomery forms modulo each prime of the basis, vector by vector.
fn rebuild<'a>(
    basis: &Basis,
    vectors: impl Iterator<Item = (&'a Field, &'a Mat)>,
    context: &Context<'_>,
) -> Result<Values> {
    let residues = Vec::from_iter(vectors.map(|(field, forms)| {
        let mut entries = Vec::from_iter((0..forms.nrows()).map(|row| &forms[row])).concat();
        field.scale(&mut entries, 1);
        entries
    }));
    basis.rebuild(&Vec::from_iter(residues.iter().map(Vec::as_slice)), context)
}

fn add_multiple(sums: &mut [Mat], factor: &Integer, vectors: &[Mat], fields: &[Field]) {
    for ((sums, vectors), field) in sums.iter_mut().zip(vectors).zip(fields) {
        let negated = field.neg(montgomery_form(&factor.into(), field));
        (0..sums.nrows()).for_each(|row| field.subtract_multiple(&mut sums[row], negated, &vectors[row]));
    }
}

/// Gives each thread a run of the primes if they share out evenly enough, or else a share of each matrix.
fn for_primes<T: Send>(
    items: impl ExactSizeIterator<Item = T>,
    context: &Context<'_>,
    work: impl Fn(T, &Exec<'_>) + Sync,
) -> Result<()> {
    let (mut items, exec) = (items, context.exec());
    let share = items.len().div_ceil(context.threads);
    if context.threads == 1 || 4 * items.len() < 3 * share * context.threads {
        items.for_each(|item| work(item, &exec));
    } else {
        let runs = (0..context.threads).map(|_| Vec::from_iter(items.by_ref().take(share))).collect();
        context.map(runs, |run| {
            run.into_iter().for_each(|item| work(item, &exec.serial()));
            Ok(())
        })?;
    }
    context.check()
}
