//! The elements of a `.npy` file.

use super::header::{Header, Kind, cut_short, damaged};
use crate::budget::Budget;
use crate::error::{Place, ReadError, Result};
use crate::input::{CHUNK, Input};
use crate::sink::{Item, Order, Sink, Value};
use ldu::Integer;
use std::cmp::Ordering;

/// Matrices without entries take no room in the file, so their count needs a limit of its own.
const MAX_EMPTY_MATRICES: usize = 10_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Array {
    kind: Kind,
    width: usize,
    big_endian: bool,
    fortran_order: bool,
    pub is_batch: bool,
    pub count: usize,
    rows: usize,
    cols: usize,
}

impl Array {
    pub fn open(input: &mut Input, budget: &mut Budget) -> Result<Self> {
        let Header { kind, width, big_endian, fortran_order, sizes } = Header::read(input, budget)?;
        let (count, rows, cols) = match sizes[..] {
            [] => (1, 1, 1),
            [rows] => (1, rows, 1),
            [rows, cols] => (1, rows, cols),
            [count, rows, cols] => (count, rows, cols),
            _ => {
                let cause =
                    format!("the array has {} dimensions; reshape it to 2, or to 3 for a batch", sizes.len());
                return Err(ReadError::new("unsupported", cause));
            }
        };
        if (rows == 0 || cols == 0) && count > MAX_EMPTY_MATRICES {
            let cause = format!("the array declares more than {MAX_EMPTY_MATRICES} matrices without entries");
            return Err(ReadError::new("limit", cause));
        }
        Ok(Array { kind, width, big_endian, fortran_order, is_batch: sizes.len() == 3, count, rows, cols })
    }

    /// Opens a file that is in memory, and checks its length.
    pub(super) fn open_whole(input: &mut Input, budget: &mut Budget) -> Result<Self> {
        let array = Array::open(input, budget)?;
        match array.shape().into_iter().fold(array.width, usize::saturating_mul).cmp(&input.bytes().len()) {
            Ordering::Equal => Ok(array),
            Ordering::Greater => Err(cut_short()),
            Ordering::Less => Err(damaged("goes on after its array")),
        }
    }

    pub(super) fn shape(&self) -> [usize; 3] {
        [self.count, self.rows, self.cols]
    }

    pub fn shape_of_matrix(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    pub(super) fn is_boolean(&self) -> bool {
        matches!(self.kind, Kind::Bool)
    }

    /// The bits of the element that has this index when the last axis runs fastest.
    fn element(&self, bytes: &[u8], mut index: usize) -> u64 {
        if self.fortran_order {
            let (line, col) = (index / self.cols, index % self.cols);
            index = (col * self.rows + line % self.rows) * self.count + line / self.rows;
        }
        self.bits(&bytes[index * self.width..][..self.width])
    }

    pub(super) fn integer(&self, bytes: &[u8], index: usize) -> Option<i64> {
        self.word(self.element(bytes, index), self.width)
            .filter(|_| matches!(self.kind, Kind::Signed | Kind::Unsigned))
    }

    pub(super) fn push_element(&self, bytes: &[u8], index: usize, sink: &mut Sink) -> Result<()> {
        self.push_bits(self.element(bytes, index), self.width, sink)
    }

    /// How many matrices lie interleaved: Fortran order spreads each over the whole file.
    fn stride(&self) -> usize {
        if self.fortran_order { self.count } else { 1 }
    }

    /// Brings the bytes of the next matrix into the buffer, and returns their number.
    pub fn load(&self, input: &mut Input, budget: &mut Budget) -> Result<usize> {
        let len =
            [self.rows, self.cols, self.stride(), self.width].into_iter().fold(1, usize::saturating_mul);
        if input.bytes().len() < len {
            budget.check(len as u64)?;
        }
        if input.fill_to(len, budget)? { Ok(len) } else { Err(cut_short()) }
    }

    /// The bytes to drop after matrix `index`, of the `len` that were loaded.
    pub fn used(&self, index: usize, len: usize) -> usize {
        if self.fortran_order && index + 1 < self.count { 0 } else { len }
    }

    pub fn check_end(input: &mut Input, budget: &mut Budget) -> Result<()> {
        if input.fill_to(1, budget)? { Err(damaged("goes on after its array")) } else { Ok(()) }
    }

    /// Takes up to `most` matrices from `index` on out of the buffer, as an array of their own.
    pub fn take(&self, input: &mut Input, index: usize, most: usize) -> Option<(Vec<u8>, Array)> {
        let each = self.rows.checked_mul(self.cols)?.checked_mul(self.width).filter(|&each| each > 0)?;
        let len = each.checked_mul(self.stride()).filter(|&len| len <= input.bytes().len())?;
        let count = (input.bytes().len().min(CHUNK) / each).min(most).min(self.count - index);
        let last = index + count.checked_sub(1)?;
        let (bytes, used) = if self.fortran_order {
            let entries = input.bytes()[..len].chunks_exact(self.count * self.width);
            let parts: Vec<_> = entries.map(|all| &all[index * self.width..][..count * self.width]).collect();
            (parts.concat(), self.used(last, len))
        } else {
            (input.bytes()[..count * each].to_vec(), count * each)
        };
        input.consume(used);
        Some((bytes, Array { count, ..*self }))
    }

    /// Of the bytes of a whole array, those that `load` gives for matrix `index`.
    #[inline]
    pub fn part<'a>(&self, bytes: &'a [u8], index: usize) -> &'a [u8] {
        let each = self.rows * self.cols * self.width;
        if self.fortran_order { bytes } else { &bytes[index * each..][..each] }
    }

    /// Appends the entries of a matrix row by row. Returns whether `item` would have read each as this
    /// word, with no warning.
    pub fn push_words(&self, bytes: &[u8], index: usize, words: &mut Vec<i64>) -> bool {
        match self.width {
            1 => self.push_words_of::<1>(bytes, index, words),
            2 => self.push_words_of::<2>(bytes, index, words),
            4 => self.push_words_of::<4>(bytes, index, words),
            _ => self.push_words_of::<8>(bytes, index, words),
        }
    }

    fn push_words_of<const WIDTH: usize>(&self, bytes: &[u8], index: usize, words: &mut Vec<i64>) -> bool {
        let (elements, mut are_words) = (bytes.as_chunks::<WIDTH>().0, true);
        let mut word = |element: &[u8; WIDTH]| {
            let word = self.word(self.bits(element), WIDTH);
            are_words &= word.is_some();
            word.unwrap_or(0)
        };
        if let (Kind::Signed, false, false) = (self.kind, self.big_endian, self.fortran_order) {
            // The usual case, in a loop with no branch.
            let little_endian = Array { big_endian: false, ..*self };
            words.extend(elements.iter().map(|element| sign_extended(little_endian.bits(element), WIDTH)));
        } else if self.fortran_order {
            for row in 0..self.rows {
                words.extend(
                    (0..self.cols).map(|col| word(&elements[(col * self.rows + row) * self.count + index])),
                );
            }
        } else {
            words.extend(elements.iter().map(word));
        }
        are_words
    }

    /// Reads the matrix whose bytes `load` has given.
    pub fn item(&self, bytes: &[u8], index: usize, budget: &mut Budget) -> Result<Item> {
        let parser = |sink: &mut Sink| {
            match self.width {
                1 if self.stride() == 1 && sink.take_bits(bytes)? => Ok(()),
                1 => self.push_all::<1>(bytes, index, sink),
                2 => self.push_all::<2>(bytes, index, sink),
                4 => self.push_all::<4>(bytes, index, sink),
                _ => self.push_all::<8>(bytes, index, sink),
            }?;
            sink.finish(self.rows, self.cols, if self.fortran_order { Order::Columns } else { Order::Rows })
        };
        Item::parse(budget, |_| (1, 1), parser)
    }

    fn push_all<const WIDTH: usize>(&self, bytes: &[u8], index: usize, sink: &mut Sink) -> Result<()> {
        let elements = bytes.as_chunks::<WIDTH>().0.iter().skip(index % self.stride()).step_by(self.stride());
        for element in elements {
            self.push_bits(self.bits(element), WIDTH, sink)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn bits(&self, element: &[u8]) -> u64 {
        let mut word = [0; 8];
        word[..element.len()].copy_from_slice(element);
        if self.big_endian {
            u64::from_be_bytes(word) >> (64 - 8 * element.len())
        } else {
            u64::from_le_bytes(word)
        }
    }

    /// The element, if it is a word and cannot have been rounded.
    #[inline(always)]
    fn word(&self, bits: u64, width: usize) -> Option<i64> {
        let whole = |value: f64, digits: u32| {
            Some(value as i64).filter(|&word| word as f64 == value && word.unsigned_abs() < 1 << digits)
        };
        match (self.kind, width) {
            (Kind::Bool, _) => Some((bits != 0).into()),
            (Kind::Signed, _) => Some(sign_extended(bits, width)),
            (Kind::Unsigned, _) => bits.try_into().ok(),
            (_, 8) => whole(f64::from_bits(bits), f64::MANTISSA_DIGITS),
            (_, 4) => whole(f32::from_bits(bits as u32).into(), f32::MANTISSA_DIGITS),
            _ => None,
        }
    }

    #[inline(always)]
    fn push_bits(&self, bits: u64, width: usize, sink: &mut Sink) -> Result<()> {
        match (self.word(bits, width), self.kind) {
            (Some(word), _) => sink.push_small(word),
            (None, Kind::Float { fraction_bits }) => self.push_float(bits, fraction_bits, sink),
            (None, _) => sink.push(Value::Big(bits.into())),
        }
    }

    /// Takes the float apart into an integer and a power of two.
    fn push_float(&self, bits: u64, fraction_bits: u32, sink: &mut Sink) -> Result<()> {
        /// A fraction with a longer odd part than half the float's is hardly what was meant.
        const SUSPECT_SHARE: u32 = 2;
        let sign_bit = 8 * self.width as u32 - 1;
        let top_exponent = (1 << (sign_bit - fraction_bits)) - 1;
        let exponent = (bits >> fraction_bits) as i32 & top_exponent;
        let fraction = (bits & ((1 << fraction_bits) - 1)) as i64;
        let (done, position) = (sink.len(), sink.positions().last().copied());
        let name = || self.entry_name(done, position);
        if exponent == top_exponent {
            let what = if fraction == 0 { "infinite" } else { "NaN" };
            let cause = format!("{} is {what}; every entry needs a finite value", name());
            return Err(ReadError::new("syntax", cause));
        }
        let mantissa = fraction | i64::from(exponent != 0) << fraction_bits;
        if mantissa == 0 {
            return sink.push_small(0);
        }
        let last_place = exponent.max(1) - top_exponent / 2 - fraction_bits as i32;
        let zeros = mantissa.trailing_zeros();
        let (odd, shift) = (mantissa >> zeros, last_place + zeros as i32);
        if last_place > 0 {
            let cause = format!(
                "{} is a float of 2^{} or more, so it may have been rounded",
                name(),
                fraction_bits + 1
            );
            return Err(ReadError::new("ambiguous", cause).with_hint(
                "save integers, or take the floats as they are with `ldu.Matrix.from_floats` in Python",
            ));
        } else if shift < 0 && odd.ilog2() > fraction_bits / SUSPECT_SHARE {
            sink.warn_of_rounding(Place::Nowhere, name);
        }
        let odd = if bits >> sign_bit == 0 { odd } else { -odd };
        match shift {
            ..0 => sink.push(Value::Ratio(odd.into(), Integer::from(1) << shift.unsigned_abs())),
            _ => sink.push_small(odd << shift),
        }
    }

    fn entry_name(&self, index: usize, position: Option<(usize, usize)>) -> String {
        let (row, col) = position.unwrap_or_else(|| match self.fortran_order {
            true => (index % self.rows, index / self.rows),
            false => (index / self.cols, index % self.cols),
        });
        format!("the entry in row {}, column {}", row + 1, col + 1)
    }
}

/// The signed integer in the lowest `width` bytes.
#[inline(always)]
fn sign_extended(bits: u64, width: usize) -> i64 {
    let unused = 64 - 8 * width;
    (bits << unused) as i64 >> unused
}
