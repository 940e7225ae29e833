//! Collects the values and warnings of one matrix, with their memory counted.

use super::shape::Order;
use super::value::Value;
use crate::budget::Budget;
use crate::error::{Place, Result, Warning, limit, syntax};
use ldu::{Entries, Integer, RationalMatrix};
use ldu_core::matrix::SparseMatrix;

/// Entries between two looks at the cancel token.
const POLL_INTERVAL: usize = 1 << 14;
const WORD_BYTES: u64 = 8;
const POSITION_BYTES: u64 = 16;
/// A big integer's place in a growing list, and the allocator's header.
const BIG_BYTES: u64 = 64;
/// A denominator and its index in growing lists.
const FRACTION_BYTES: u64 = 32;
/// Larger words are stored as big integers.
const INLINE_LIMIT: u64 = 1 << 62;

/// The most digits that one exponent may add to a number.
const MAX_EXPONENT_DIGITS: u64 = 1_000_000;
/// The most digits that all exponents of a matrix may add, beyond the range of a double in each.
const MAX_TOTAL_EXPONENT_DIGITS: u64 = 20_000_000;
const DOUBLE_RANGE_DIGITS: u64 = 400;

pub(crate) struct Sink<'a> {
    pub budget: &'a mut Budget,
    pub warnings: Vec<Warning>,
    pub modulus: Option<Integer>,
    pub name: Option<String>,
    /// False once a parser has passed over something.
    pub is_whole: bool,
    /// Whether the text may come from a screen or a spreadsheet, which round what they show.
    pub is_display: bool,
    /// Before this offset, the text is not split among threads again.
    pub next_split: usize,
    entries: Entries,
    positions: Vec<(usize, usize)>,
    divisor: Option<Integer>,
    /// The length at which `grow` is due.
    checked: usize,
    /// The values that have room as words, and those that are kept as bits.
    capacity: usize,
    packed: usize,
    has_fractions: bool,
    exponent_digits: u64,
    warned_of_rounding: bool,
}

impl<'a> Sink<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        Sink {
            budget,
            warnings: Vec::new(),
            modulus: None,
            name: None,
            is_whole: true,
            is_display: false,
            next_split: 0,
            entries: Entries::new(),
            positions: Vec::new(),
            divisor: None,
            checked: 0,
            capacity: 0,
            packed: 0,
            has_fractions: false,
            exponent_digits: 0,
            warned_of_rounding: false,
        }
    }

    pub fn of_display(&mut self) -> &mut Self {
        self.is_display = true;
        self
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Divides every later value by `divisor`, which is not zero.
    pub fn divide_by(&mut self, divisor: Integer) {
        self.divisor = (divisor != 1).then_some(divisor);
    }

    #[inline]
    pub fn push_small(&mut self, value: i64) -> Result<()> {
        if self.len() >= self.checked || self.divisor.is_some() || value.unsigned_abs() >= INLINE_LIMIT {
            return self.push(Value::Small(value));
        }
        self.entries.push(value);
        Ok(())
    }

    #[inline(never)]
    pub fn push(&mut self, mut value: Value) -> Result<()> {
        if self.len() >= self.checked {
            self.grow()?;
        }
        if let Some(divisor) = &self.divisor {
            let (numerator, denominator) = value.into_ratio();
            value = Value::Ratio(numerator, denominator * divisor);
        }
        match value {
            Value::Small(word) => {
                if word.unsigned_abs() >= INLINE_LIMIT {
                    self.budget.take(BIG_BYTES + WORD_BYTES)?;
                }
                self.entries.push(word);
            }
            Value::Big(big) => {
                self.budget.take(heap_bytes(&big))?;
                self.entries.push(big);
            }
            Value::Ratio(numerator, denominator) => {
                self.budget.take(FRACTION_BYTES)?;
                self.budget.take(heap_bytes(&numerator) + heap_bytes(&denominator))?;
                self.has_fractions = true;
                self.entries.push_fraction(numerator, denominator)?;
            }
        }
        Ok(())
    }

    /// Says where the next value goes.
    #[inline]
    pub fn push_position(&mut self, row: usize, col: usize) -> Result<()> {
        if self.positions.len() == self.positions.capacity() {
            self.budget.take(self.positions.len().max(4) as u64 * POSITION_BYTES)?;
        }
        self.positions.push((row, col));
        Ok(())
    }

    #[inline]
    pub fn push_at(&mut self, row: usize, col: usize, value: Value) -> Result<()> {
        self.push_position(row, col)?;
        match value {
            Value::Small(word) => self.push_small(word),
            _ => self.push(value),
        }
    }

    pub fn positions(&self) -> &[(usize, usize)] {
        &self.positions
    }

    /// Python keeps the last of two values for a position, Mathematica the first.
    pub fn refuse_repeats(&mut self, start: usize) -> Result<()> {
        if self.positions.is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        self.budget.check(size_of_val(self.positions()) as u64)?;
        let mut positions = self.positions.clone();
        positions.sort_unstable();
        match positions.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(&[(row, col), _]) => {
                let cause =
                    format!("the entry in row {}, column {} is given twice; keep one", row + 1, col + 1);
                Err(syntax(start, cause))
            }
            _ => Ok(()),
        }
    }

    /// Moves all entries along the diagonal, for indices that turn out to count from 1, or from 0.
    pub fn shift_positions(&mut self, by: isize) {
        let shifted = |index: usize| index.wrapping_add_signed(by);
        self.positions.iter_mut().for_each(|(row, col)| (*row, *col) = (shifted(*row), shifted(*col)));
    }

    /// The least shape that holds the positions.
    pub fn extent(&self) -> (usize, usize) {
        self.positions.iter().fold((0, 0), |(rows, cols), (row, col)| (rows.max(row + 1), cols.max(col + 1)))
    }

    pub fn check_inside(&self, (rows, cols): (usize, usize), at: usize) -> Result<()> {
        let is_inside = self.positions.iter().all(|&(row, col)| row < rows && col < cols);
        if is_inside {
            Ok(())
        } else {
            Err(syntax(at, format!("an entry lies outside the {rows}×{cols} matrix")))
        }
    }

    pub fn has_index_zero(&self) -> bool {
        self.positions.iter().any(|&(row, col)| row == 0 || col == 0)
    }

    /// Makes room at once for `count` entries with positions, so that the lists need not double.
    pub fn expect_positions(&mut self, count: usize) -> Result<()> {
        debug_assert_eq!(self.len(), 0);
        self.budget.take(count as u64 * (POSITION_BYTES + WORD_BYTES))?;
        // If the system refuses after all, the lists grow as usual and are counted again.
        if self.positions.try_reserve_exact(count).is_ok() && self.entries.try_reserve(count) {
            self.capacity = count;
        }
        Ok(())
    }

    /// Follows the doubling of the list, whose address space counts under `ulimit -v`.
    fn grow(&mut self) -> Result<()> {
        let words = if self.positions.is_empty() { self.entries.pack() } else { self.len() };
        self.count_packed(self.len() - words)?;
        if words >= self.capacity {
            let more = self.capacity.max(64);
            self.budget.take(more as u64 * WORD_BYTES)?;
            self.capacity += more;
        }
        self.checked = self.len() + POLL_INTERVAL.min(self.capacity - words);
        self.budget.poll()
    }

    /// Counts this many bits in all, in a list that doubles and again in the matrix.
    fn count_packed(&mut self, bits: usize) -> Result<()> {
        self.budget.take((bits - std::mem::replace(&mut self.packed, bits)) as u64 * 3 / 8)
    }

    /// Takes bytes as all the values, if they are many and each is 0 or 1.
    pub fn take_bits(&mut self, bytes: &[u8]) -> Result<bool> {
        self.budget.check(bytes.len() as u64 * 3 / 8)?;
        let is_taken = self.entries.start_with_bits(bytes);
        self.count_packed(if is_taken { bytes.len() } else { 0 }).map(|()| is_taken)
    }

    /// Asks leave to compute a power of about `digits` digits.
    pub fn allow_power(&mut self, offset: usize, digits: u64) -> Result<()> {
        if digits > MAX_EXPONENT_DIGITS {
            let cause =
                format!("this exponent is too large: it may add at most {MAX_EXPONENT_DIGITS} digits");
            return Err(limit(offset, cause).with_hint("write the number out if it is meant"));
        }
        self.exponent_digits += digits.saturating_sub(DOUBLE_RANGE_DIGITS);
        if self.exponent_digits > MAX_TOTAL_EXPONENT_DIGITS {
            let cause = format!("the exponents up to here add more than {MAX_TOTAL_EXPONENT_DIGITS} digits");
            return Err(limit(offset, cause).with_hint("write the numbers out if they are meant"));
        }
        self.allow_digits(digits as usize)
    }

    /// Asks leave to build a number of this many digits; GMP's scratch space is several times its size.
    pub fn allow_digits(&mut self, digits: usize) -> Result<()> {
        self.budget.check(6 * digits as u64)
    }

    /// Takes note of the modulus that stands at `at`. It is `None` where that is no number.
    pub fn declare_modulus(&mut self, value: Option<Value>, at: usize) -> Result<&Integer> {
        let ratio = value.map(Value::into_ratio).filter(|(top, bottom)| top.is_divisible(bottom));
        let modulus = ratio.map(|(top, bottom)| top.div_exact(&bottom)).filter(|modulus| *modulus > 1);
        let modulus = modulus.ok_or_else(|| syntax(at, "a modulus must be an integer of at least 2"))?;
        if self.modulus.as_ref().is_some_and(|known| *known != modulus) {
            return Err(syntax(at, "this modulus differs from an earlier one; a matrix has only one"));
        }
        Ok(self.modulus.insert(modulus))
    }

    /// Reports what was skipped or assumed.
    pub fn warn(&mut self, offset: usize, message: impl Into<String>) {
        self.is_whole = false;
        self.remark(offset, message);
    }

    /// The same for a reading that keeps every number as an entry.
    pub fn remark(&mut self, offset: usize, message: impl Into<String>) {
        self.warnings.push(Warning::new(Place::Offset(offset), message));
    }

    pub fn warn_of_gap(&mut self, offset: usize) {
        self.warn(offset, "skipped an empty line; the rows above and below it are read as one matrix");
    }

    pub fn warn_of_size(&mut self, offset: usize, (rows, cols): (usize, usize)) {
        let message =
            format!("no size is stated, so the matrix ends with its last entries, at {rows}×{cols}");
        self.warn(offset, message);
    }

    /// Reads a matrix of its own from the part of the text that starts at `start`. Parts are alike, so
    /// after the first they add warnings only if they are the first to hold a rounded number.
    pub fn read_part(
        &mut self,
        start: usize,
        is_first: bool,
        parser: impl FnOnce(&mut Sink) -> Result<RationalMatrix>,
    ) -> Result<RationalMatrix> {
        let mut part = Sink { is_display: self.is_display, ..Sink::new(self.budget) };
        (part.exponent_digits, part.warned_of_rounding) = (self.exponent_digits, self.warned_of_rounding);
        let matrix = parser(&mut part).map_err(|error| error.shifted(start))?;
        if is_first || part.warned_of_rounding != self.warned_of_rounding {
            part.warnings.iter_mut().for_each(|warning| warning.place.shift(start));
            self.warnings.append(&mut part.warnings);
        }
        (self.exponent_digits, self.warned_of_rounding) = (part.exponent_digits, part.warned_of_rounding);
        Ok(matrix)
    }

    /// Warns once for each matrix.
    pub fn warn_of_rounding(&mut self, place: Place, number: impl FnOnce() -> String) {
        if !std::mem::replace(&mut self.warned_of_rounding, true) {
            let message = "may have lost digits as a floating-point number; it is read exactly as it stands";
            self.warnings.push(Warning::new(place, format!("{} {message}", number())));
        }
    }

    pub fn finish(&mut self, rows: usize, cols: usize, order: Order) -> Result<RationalMatrix> {
        let len = self.len() as u64;
        let rearranging = match order {
            Order::Rows => 0,
            Order::Columns => (len - self.packed as u64) * WORD_BYTES + self.packed as u64 / 8,
            Order::Positions => len * SparseMatrix::SORTING_BYTES,
        };
        self.budget.check(rearranging)?;
        let mut entries = std::mem::take(&mut self.entries);
        if self.has_fractions || std::mem::take(&mut self.packed) > 0 {
            entries = entries.within(&self.budget.options());
        }
        Ok(match order {
            Order::Rows => entries.into_rows(rows, cols),
            Order::Columns => entries.into_columns(rows, cols),
            Order::Positions => entries.into_positions(rows, cols, std::mem::take(&mut self.positions)),
        }?)
    }
}

fn heap_bytes(value: &Integer) -> u64 {
    match value.to_i64() {
        Some(word) if word.unsigned_abs() < INLINE_LIMIT => 0,
        _ => BIG_BYTES + size_of_val(value.as_limbs()) as u64,
    }
}
