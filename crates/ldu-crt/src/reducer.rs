//! A matrix made ready to be reduced modulo many primes.

use ldu_core::matrix::{DenseMatrix, residue};
use ldu_core::{Context, Result};
use ldu_field::{DigitMatrix, Field, Mat};
use rug::integer::Order;

/// Reduces one matrix modulo any prime of the context's kernel.
pub struct Reducer<'a> {
    matrix: &'a DenseMatrix,
    form: Form<'a>,
}

enum Form<'a> {
    Words {
        words: &'a [i64],
        bits: u32,
    },
    Digits(DigitMatrix),
    /// For a single prime, cutting big entries into digits would not pay.
    Once,
}

impl<'a> Reducer<'a> {
    /// For many primes.
    pub fn new(matrix: &'a DenseMatrix, context: &Context<'_>) -> Result<Self> {
        let once = Reducer::once(matrix);
        if matches!(once.form, Form::Words { .. }) || context.modulus.is_some() {
            return Ok(once);
        }
        let bits = |row, col| matrix.get(row, col).bits();
        let limbs = |row, col, limbs: &mut Vec<u64>| {
            let entry = matrix.get(row, col);
            limbs.clear();
            if let Some(word) = entry.to_i64() {
                limbs.push(word.unsigned_abs());
                return word < 0;
            }
            let big = entry.as_integer();
            limbs.resize(big.significant_digits::<u64>(), 0);
            big.write_digits(limbs, Order::Lsf);
            big.is_negative()
        };
        let shape = (matrix.rows(), matrix.cols());
        let digits = DigitMatrix::new(context.kernel, shape, bits, limbs, |bytes| context.require(bytes))?;
        Ok(Reducer { matrix, form: Form::Digits(digits) })
    }

    /// For a single prime.
    pub fn once(matrix: &'a DenseMatrix) -> Self {
        let words = matrix.values().as_words();
        Reducer {
            matrix,
            form: words
                .map_or(Form::Once, |words| Form::Words { words, bits: matrix.values().max_bits() as u32 }),
        }
    }

    /// How many of a thread's `primes` `reduce_batch` should get at a time. A thread needs several
    /// batches, or the threads would end far apart.
    pub fn batch_for(&self, primes: usize) -> usize {
        if primes >= 4 * self.batch() { self.batch() } else { 1 }
    }

    fn batch(&self) -> usize {
        match &self.form {
            Form::Digits(digits) => digits.best_batch(self.matrix.values().len()),
            _ => 1,
        }
    }

    /// What it holds besides the matrix.
    pub fn bytes(&self) -> f64 {
        if let Form::Digits(digits) = &self.form { digits.bytes() } else { 0.0 }
    }

    /// What the targets of a batch take, if there are batches.
    pub fn batch_bytes(&self) -> f64 {
        Mat::bytes(self.matrix.rows(), self.matrix.cols())
            * if self.batch() > 1 { self.batch() as f64 } else { 0.0 }
    }

    /// `reduce` for each field and its target, in one pass over the matrix where that is faster.
    pub fn reduce_batch(&self, fields: &[Field], targets: &mut [Mat]) {
        let Form::Digits(digits) = &self.form else {
            return fields.iter().zip(targets).for_each(|(field, target)| self.reduce(field, target));
        };
        targets.iter_mut().for_each(|target| target.reshape(self.matrix.rows(), self.matrix.cols()));
        digits.reduce(fields, targets);
    }

    /// Gives `target` the matrix's shape and the forms of its entries.
    pub fn reduce(&self, field: &Field, target: &mut Mat) {
        target.reshape(self.matrix.rows(), self.matrix.cols());
        match &self.form {
            Form::Words { words, bits } => field.reduce_words(words, *bits, target),
            Form::Digits(digits) => digits.reduce(&[*field], std::slice::from_mut(target)),
            Form::Once => {
                target.clear(self.matrix.rows(), self.matrix.cols());
                for (row, col, value) in self.matrix.nonzeros() {
                    target[row][col] = field.to_montgomery(residue(&value, field.prime()));
                }
            }
        }
    }
}
