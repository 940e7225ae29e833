//! A matrix made ready to be reduced modulo many primes.

use crate::weights::weights;
use ldu_core::matrix::{DenseMatrix, DoubleWords, signed_limbs};
use ldu_core::{Context, Result};
use ldu_field::{DigitMatrix, DigitRow, Field, Mat};
use std::hint::select_unpredictable;
use std::ops::Range;

/// Reduces one matrix modulo any prime of the context's kernel.
pub struct Reducer<'a> {
    shape: (usize, usize),
    source: Source<'a>,
}

/// What the entries are read from.
enum Source<'a> {
    Words {
        words: &'a [i64],
        bits: u32,
    },
    Digits(DigitMatrix),
    /// For a few primes, cutting big entries into digits takes longer than it saves.
    DoubleWords(DoubleWords<'a>),
    /// The same for longer ones.
    Limbs(&'a DenseMatrix),
}

impl<'a> Reducer<'a> {
    /// For many primes.
    pub fn new(matrix: &'a DenseMatrix, context: &Context<'_>) -> Result<Self> {
        let once = Reducer::once(matrix);
        if matches!(once.source, Source::Words { .. }) || context.prime().is_some() {
            return Ok(once);
        }
        Reducer::of_digits(matrix, once.shape, |row, col| row * matrix.ncols() + col, context)
    }

    /// For a few batches of primes. Entries a little longer than words are then read in place.
    pub fn for_few(matrix: &'a DenseMatrix, context: &Context<'_>) -> Result<Self> {
        let is_short = matrix.values().as_double_words().is_some();
        if is_short { Ok(Reducer::once(matrix)) } else { Reducer::new(matrix, context) }
    }

    /// For these columns as rows, and many primes.
    pub fn of_columns(matrix: &DenseMatrix, cols: Range<usize>, context: &Context<'_>) -> Result<Self> {
        let index = |col, row| row * matrix.ncols() + cols.start + col;
        Reducer::of_digits(matrix, (cols.len(), matrix.nrows()), index, context)
    }

    /// `index` says which of the matrix's values stands at a position.
    fn of_digits(
        matrix: &DenseMatrix,
        shape: (usize, usize),
        index: impl Fn(usize, usize) -> usize,
        context: &Context<'_>,
    ) -> Result<Self> {
        let (values, require) = (matrix.values(), |bytes| context.require(bytes));
        let digits = match values.as_double_words() {
            // Words and big integers are mixed at random here, and this way takes no branch on them.
            Some(values) => {
                let entry = |row, col| {
                    let value = values.get(index(row, col));
                    let magnitude = value.unsigned_abs();
                    (value < 0, [magnitude as u64, (magnitude >> 64) as u64])
                };
                DigitMatrix::new(context.kernel, shape, entry, require)?
            }
            None => {
                let entry = |row, col| signed_limbs(&values.get(index(row, col)));
                DigitMatrix::new(context.kernel, shape, entry, require)?
            }
        };
        Ok(Reducer { shape, source: Source::Digits(digits) })
    }

    /// For a matrix that is known by its plain residues: `residues[i][row]` is a row modulo `fields[i]`.
    /// Those are of the context's kernel, and their product is at least four times each magnitude.
    pub fn of_residues(
        fields: &[Field],
        residues: Vec<Vec<Vec<u64>>>,
        context: &Context<'_>,
    ) -> Result<Self> {
        let shape = (residues[0].len(), residues[0].first().map_or(0, Vec::len));
        let mut by_row = vec![Vec::new(); shape.0];
        residues
            .into_iter()
            .for_each(|rows| by_row.iter_mut().zip(rows).for_each(|(list, row)| list.push(row)));
        let weights = fields.iter().zip(weights(fields, context));
        let weights: Vec<_> = weights.map(|(field, weight)| (*field, field.to_montgomery(weight))).collect();
        let rows = context.map(by_row, |row| {
            Ok(DigitRow::of_residues(&weights, &row.iter().map(Vec::as_slice).collect::<Vec<_>>()))
        })?;
        let digits = DigitMatrix::of_residues(fields.iter().map(Field::prime).collect(), rows);
        Ok(Reducer { shape, source: Source::Digits(digits) })
    }

    /// Without any set-up, which suits a single prime.
    pub fn once(matrix: &'a DenseMatrix) -> Self {
        let words = |words| Source::Words { words, bits: matrix.values().max_bits() as u32 };
        let long = matrix.values().as_double_words().map_or(Source::Limbs(matrix), Source::DoubleWords);
        let source = matrix.values().as_words().map_or(long, words);
        Reducer { shape: (matrix.nrows(), matrix.ncols()), source }
    }

    /// How many of a thread's `primes` `reduce_batch` should get at a time. A thread needs several
    /// batches of one size, or the threads would end far apart.
    pub fn batch_for(&self, primes: usize) -> usize {
        let batch = primes.div_ceil(primes.div_ceil(self.batch()).max(2));
        // Whole register tiles.
        if batch < 4 { 1 } else { batch.next_multiple_of(4).min(self.batch()) }
    }

    fn batch(&self) -> usize {
        /// A matrix of at most these bytes gets a whole register tile of primes, however short its entries are.
        const SMALL_BYTES: f64 = (256 << 10) as f64;
        let Source::Digits(digits) = &self.source else { return 1 };
        let least = if Mat::bytes(self.shape.0, self.shape.1) <= SMALL_BYTES { 4 } else { 1 };
        DigitMatrix::best_batch(digits.mean_digits()).max(least)
    }

    /// What it holds besides the matrix.
    pub fn bytes(&self) -> f64 {
        if let Source::Digits(digits) = &self.source { digits.bytes() } else { 0.0 }
    }

    /// What the targets of a batch take, if there are batches.
    pub fn batch_bytes(&self) -> f64 {
        Mat::bytes(self.shape.0, self.shape.1) * if self.batch() > 1 { self.batch() as f64 } else { 0.0 }
    }

    /// `reduce` for each field and its target, in one pass over the matrix where that is faster.
    pub fn reduce_batch(&self, fields: &[Field], targets: &mut [Mat]) {
        targets.iter_mut().for_each(|target| target.reshape(self.shape.0, self.shape.1));
        match &self.source {
            Source::Digits(digits) => digits.reduce(fields, targets),
            Source::DoubleWords(values) => reduce_double_words(values, self.shape, fields, targets),
            _ => fields.iter().zip(targets).for_each(|(field, target)| self.reduce(field, target)),
        }
    }

    /// Gives `target` the matrix's shape and the forms of its entries.
    pub fn reduce(&self, field: &Field, target: &mut Mat) {
        target.reshape(self.shape.0, self.shape.1);
        match &self.source {
            Source::Words { words, bits } => field.reduce_words(words, *bits, target),
            Source::Digits(digits) => digits.reduce(&[*field], std::slice::from_mut(target)),
            Source::DoubleWords(values) => {
                reduce_double_words(values, self.shape, &[*field], std::slice::from_mut(target))
            }
            Source::Limbs(matrix) => {
                // Horner's rule on runs of limbs. The last weight is the form of a run's radix.
                let weights = field.limb_weights();
                let join = |high, low| field.add(field.mul(high, weights[weights.len() - 1]), low);
                for row in 0..self.shape.0 {
                    for (col, form) in target[row].iter_mut().enumerate() {
                        let (is_negative, limbs) = signed_limbs(&matrix.get(row, col));
                        let runs = limbs.as_ref().chunks(weights.len()).rev();
                        let magnitude =
                            runs.map(|run| field.reduce_limbs(run, &weights)).reduce(join).unwrap_or(0);
                        *form = select_unpredictable(is_negative, field.neg(magnitude), magnitude);
                    }
                }
            }
        }
    }
}

/// Cuts each row into a row of low and one of high words, which the kernels reduce.
fn reduce_double_words(
    values: &DoubleWords<'_>,
    (rows, cols): (usize, usize),
    fields: &[Field],
    targets: &mut [Mat],
) {
    const LOW_BITS: u32 = DoubleWords::LOW_BITS;
    let (mut words, mut forms) = (vec![0; 2 * cols], Mat::zeros(2, cols));
    let radices = Vec::from_iter(fields.iter().map(|field| field.neg(field.to_montgomery(1 << LOW_BITS))));
    for row in 0..rows {
        let (lows, highs) = words.split_at_mut(cols);
        for (index, (low, high)) in (row * cols..).zip(lows.iter_mut().zip(highs)) {
            [*low, *high] = values.halves(index);
        }
        for ((field, &negated), target) in fields.iter().zip(&radices).zip(&mut *targets) {
            field.reduce_words(&words, LOW_BITS, &mut forms);
            target[row].copy_from_slice(&forms[0]);
            field.subtract_multiple(&mut target[row], negated, &forms[1]);
        }
    }
}
