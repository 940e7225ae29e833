//! Collecting values before their shape is known.

use crate::error::check_count;
use crate::matrix::check_positions;
use crate::rational::{Quotient, RowDenominators, clear_denominators};
use crate::{CancelToken, Entry, Fraction, Integer, Matrix, Options, RationalMatrix, Result};
use ldu_core::matrix::{DenseMatrix, PackedMatrix, SparseMatrix, Storage, Values};
use ldu_field::BitMatrix;

/// A growing list of integers and fractions that ends as a [`RationalMatrix`].
///
/// An integer below 2⁶² in magnitude takes 8 bytes.
///
/// ```
/// # use ldu::{Entries, Options};
/// let mut entries = Entries::new();
/// entries.push_fraction(1.into(), 2.into())?;
/// [3, 1, 5].into_iter().for_each(|value| entries.push(value));
/// let a = entries.into_rows(2, 2)?;
/// assert_eq!(a.det(&Options::new())?.to_string(), "-1/2");
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Entries {
    /// The first values, while they were all 0 or 1. The `numerators` follow them.
    packed: Packed,
    numerators: Values,
    /// The denominators other than 1, and the indices that they belong to.
    denominators: Values,
    fractions: Vec<usize>,
    max_memory: Option<u64>,
    cancel: Option<CancelToken>,
}

impl Entries {
    /// An empty list.
    pub fn new() -> Self {
        Entries::default()
    }

    /// Applies the memory limit and the cancel token of `options` to clearing denominators,
    /// which can make each entry as long as all the denominators of its row together.
    #[must_use]
    pub fn within(self, options: &Options) -> Self {
        Entries { max_memory: options.max_memory, cancel: options.cancel.clone(), ..self }
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        self.packed.len + self.numerators.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Makes room for exactly `more` small integers, if the system has it.
    #[doc(hidden)]
    pub fn try_reserve(&mut self, more: usize) -> bool {
        self.numerators.try_reserve_words(more)
    }

    /// Appends an integer.
    #[inline]
    pub fn push<'a>(&mut self, value: impl Into<Entry<'a>>) {
        self.numerators.push(value.into());
    }

    /// Appends a fraction, at the cost of a gcd.
    ///
    /// # Errors
    /// [`Error::ZeroDenominator`](crate::Error::ZeroDenominator).
    pub fn push_fraction(&mut self, numerator: Integer, denominator: Integer) -> Result<()> {
        Fraction::new(numerator, denominator).map(|value| self.push_reduced(value))
    }

    pub(crate) fn push_reduced(&mut self, value: Fraction) {
        if *value.denominator() != 1 {
            self.fractions.push(self.len());
            self.denominators.push(value.denominator().into());
        }
        self.push(value.numerator());
    }

    /// A copy of the value at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<Fraction> {
        let numerator = (index < self.len()).then(|| match index.checked_sub(self.packed.len) {
            Some(index) => self.numerators.get(index).to_integer(),
            None => self.packed.get(index).into(),
        })?;
        Some(match self.fractions.binary_search(&index) {
            Ok(place) => Fraction::reduced(numerator, &self.denominators.get(place).as_integer()),
            Err(_) => numerator.into(),
        })
    }

    /// Reads the list row by row. Integers are not copied.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless there are `rows · cols` values;
    /// [`Error::Memory`](crate::Error::Memory) if clearing each row's denominators needs more than the limit;
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn into_rows(mut self, rows: usize, cols: usize) -> Result<RationalMatrix> {
        self.check_len(rows as u128 * cols as u128)?;
        if let Some(bits) = self.take_bits(rows, cols) {
            return Ok(Matrix::stored(Storage::of_bits(bits)).into());
        }
        let (values, denominators) = self.clear_denominators(|index| index / cols)?;
        Ok(RationalMatrix::new(Matrix::dense(DenseMatrix::new(rows, cols, values)), denominators))
    }

    /// Reads the list column by column, at the cost of a transposition.
    ///
    /// # Errors
    /// As [`into_rows`](Self::into_rows).
    pub fn into_columns(mut self, rows: usize, cols: usize) -> Result<RationalMatrix> {
        self.check_len(rows as u128 * cols as u128)?;
        if let Some(bits) = self.take_bits(cols, rows) {
            return Ok(Matrix::stored(Storage::of_bits(bits.transposed())).into());
        }
        let (values, denominators) = self.clear_denominators(|index| index % rows)?;
        Ok(RationalMatrix::new(
            Matrix::dense(DenseMatrix::new(cols, rows, values).transposed()),
            denominators,
        ))
    }

    /// Puts each value at its `(row, col)` in a sparse matrix, at the cost of a sort.
    /// Values at one position are summed.
    ///
    /// # Errors
    /// As [`into_rows`](Self::into_rows), and [`Error::OutOfRange`](crate::Error::OutOfRange).
    pub fn into_positions(
        self,
        rows: usize,
        cols: usize,
        positions: Vec<(usize, usize)>,
    ) -> Result<RationalMatrix> {
        self.check_len(positions.len() as u128)?;
        check_positions(rows, cols, &positions)?;
        let options = self.options();
        let (values, denominators) = self.clear_denominators(|index| positions[index].0)?;
        let len = values.len();
        let numerator = Matrix::sparse(SparseMatrix::new(rows, cols, positions, values));
        // Only a sum can share a factor with its row's denominator.
        if denominators.is_empty() || numerator.storage().values().len() == len {
            return Ok(RationalMatrix::new(numerator, denominators));
        }
        RationalMatrix::new(numerator, denominators).in_lowest_terms_within(&options)
    }

    /// Keeps the values so far as bits, if they are many and each is 0 or 1. Returns how many values are not kept so.
    #[doc(hidden)]
    pub fn pack(&mut self) -> usize {
        if self.numerators.len() >= PackedMatrix::LEAST_ENTRIES {
            self.pack_all();
        }
        self.numerators.len()
    }

    /// Takes bytes as the first values, if they are many and each is 0 or 1.
    #[doc(hidden)]
    pub fn start_with_bits(&mut self, bytes: &[u8]) -> bool {
        let are_bits = |bytes: &[u8]| bytes.iter().fold(0, |all, byte| all | byte) <= 1;
        let fits = self.is_empty()
            && bytes.len() >= PackedMatrix::LEAST_ENTRIES
            && bytes.chunks(1 << 12).all(are_bits);
        if fits {
            self.packed = Packed::of_bytes(bytes);
        }
        fits
    }

    /// Whether all values are now bits.
    fn pack_all(&mut self) -> bool {
        let words = self
            .numerators
            .as_words()
            .filter(|_| self.numerators.max_bits() <= 1 && self.fractions.is_empty());
        // A −1 is looked for only once.
        self.packed.is_closed = self.packed.is_closed || words.is_none_or(|words| words.contains(&-1));
        if let Some(words) = words.filter(|_| !self.packed.is_closed) {
            words.iter().for_each(|&word| self.packed.push(word as u64));
            self.numerators.clear();
        }
        !self.packed.is_closed
    }

    fn take_bits(&mut self, rows: usize, cols: usize) -> Option<BitMatrix> {
        let is_packed = self.packed.len > 0 && PackedMatrix::suits((rows, cols)) && self.pack_all();
        is_packed.then(|| BitMatrix::from_stream(rows, cols, &std::mem::take(&mut self.packed).words))
    }

    fn check_len(&self, expected: u128) -> Result<()> {
        check_count("entries", expected, self.len())
    }

    fn options(&self) -> Options {
        Options { max_memory: self.max_memory, cancel: self.cancel.clone(), ..Options::new() }
    }

    /// Multiplies each row by the least common multiple of its denominators.
    fn clear_denominators(mut self, row_of: impl Fn(usize) -> usize) -> Result<(Values, RowDenominators)> {
        if self.packed.len > 0 {
            self.options().require(8.0 * self.len() as f64)?;
            let (packed, mut all) = (std::mem::take(&mut self.packed), Values::default());
            all.try_reserve_words(packed.len + self.numerators.len());
            (0..packed.len).for_each(|index| all.push(packed.get(index).into()));
            all.append(std::mem::take(&mut self.numerators));
            self.numerators = all;
        }
        if self.fractions.is_empty() {
            return Ok((self.numerators, RowDenominators::new()));
        }
        let fractions = || self.fractions.iter().copied().zip(self.denominators.iter());
        let quotients = || {
            let (mut fractions, row_of) = (fractions().peekable(), &row_of);
            self.numerators.iter().enumerate().map(move |(index, numerator)| {
                let fraction = fractions.next_if(|fraction| fraction.0 == index);
                Quotient {
                    row: row_of(index),
                    numerator,
                    denominator: fraction.map_or(1.into(), |found| found.1),
                }
            })
        };
        let denominators = fractions().map(|(index, denominator)| (row_of(index), denominator));
        clear_denominators(denominators, quotients, self.options().memory_check())
    }
}

/// Zeros and ones, 64 to a word.
#[derive(Clone, Debug, Default)]
struct Packed {
    words: Vec<u64>,
    len: usize,
    /// Whether some other value has followed them.
    is_closed: bool,
}

impl Packed {
    fn of_bytes(bytes: &[u8]) -> Self {
        /// It moves the lowest bits of eight bytes to the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let (runs, rest) = bytes.as_chunks::<64>();
        let word = |run: &[u8; 64]| {
            u64::from_le_bytes(std::array::from_fn(|k| {
                (u64::from_le_bytes(run.as_chunks::<8>().0[k]).wrapping_mul(GATHER) >> 56) as u8
            }))
        };
        let mut packed =
            Packed { words: Vec::with_capacity(runs.len() + 1), len: 64 * runs.len(), is_closed: false };
        packed.words.extend(runs.iter().map(word));
        rest.iter().for_each(|&byte| packed.push(byte.into()));
        packed
    }

    #[inline]
    fn push(&mut self, bit: u64) {
        if self.len.is_multiple_of(64) {
            self.words.push(0);
        }
        self.words[self.len / 64] |= bit << (self.len % 64);
        self.len += 1;
    }

    fn get(&self, index: usize) -> bool {
        self.words[index / 64] >> (index % 64) & 1 == 1
    }
}
