//! A list of integers in which a small one costs a single word.

use super::double_words::{DoubleWords, Gathered};
use super::entry::{Entry, Repr};
use super::limbs::{bit_length, from_limbs, native_limbs};
use crate::{Context, Result};
use rug::Integer;
use rug::ops::NegAssign;
use std::borrow::Cow;
use std::hint::select_unpredictable;

/// Words from here up are indices into the list of big integers.
const FIRST_TAG: i64 = 1 << 62;

/// Big integers that are worked on between two looks at the cancellation flag.
const CANCELLABLE_CHUNK: usize = 64;

/// A list of integers. Those below 2⁶² in magnitude are stored inline.
#[derive(Clone, Debug, Default)]
pub struct Values {
    words: Vec<i64>,
    big: Vec<Integer>,
    lengths: Lengths,
    /// The bitwise or of the inline magnitudes: it is at least as long as the largest.
    magnitudes: u64,
    pub(super) gathered: Gathered,
}

/// The lengths of the big integers in bits, which would take a cache miss each to look up.
#[derive(Clone, Copy, Debug, Default)]
struct Lengths {
    longest: u64,
    total: u64,
}

impl Lengths {
    fn of(values: &[Integer]) -> Self {
        let lengths = values.iter().map(bit_length).map(|bits| Lengths { longest: bits, total: bits });
        lengths.fold(Lengths::default(), Lengths::and)
    }

    fn and(self, other: Lengths) -> Self {
        Lengths { longest: self.longest.max(other.longest), total: self.total + other.total }
    }
}

/// A value's word, once `shift` more big integers stand before its own.
fn shifted(word: i64, shift: i64) -> i64 {
    if word < FIRST_TAG { word } else { word + shift }
}

impl Values {
    /// An empty list with room for `len` small values, or `None` if there is no such room.
    pub fn try_with_capacity(len: usize) -> Option<Self> {
        let mut values = Values::default();
        values.try_reserve_words(len).then_some(values)
    }

    /// A list of `len` zeros.
    pub fn zeros(len: usize) -> Self {
        Values { words: vec![0; len], ..Values::default() }
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Removes all values, and keeps the room.
    pub fn clear(&mut self) {
        self.words.clear();
        *self = Values { words: std::mem::take(&mut self.words), ..Values::default() };
    }

    /// Makes room for `more` values, big or small.
    pub fn reserve(&mut self, more: usize) {
        self.words.reserve(more);
        self.big.reserve(more);
    }

    /// Appends a value.
    #[inline]
    pub fn push(&mut self, value: Entry<'_>) {
        let word = self.encode(value);
        self.words.push(word);
    }

    /// Fills a place that still holds 0.
    #[inline]
    pub fn set(&mut self, index: usize, value: Entry<'_>) {
        debug_assert_eq!(self.words[index], 0);
        self.words[index] = self.encode(value);
    }

    #[inline]
    fn encode(&mut self, value: Entry<'_>) -> i64 {
        match value.0 {
            Repr::Word(word) if word.unsigned_abs() < FIRST_TAG as u64 => {
                self.magnitudes |= word.unsigned_abs();
                word
            }
            _ => {
                let bits = value.bits();
                self.tag(value.into(), bits)
            }
        }
    }

    /// Keeps a big integer of this length, and returns its word.
    #[inline]
    fn tag(&mut self, value: Integer, bits: u64) -> i64 {
        self.lengths = self.lengths.and(Lengths { longest: bits, total: bits });
        self.big.push(value);
        FIRST_TAG + self.big.len() as i64 - 1
    }

    /// Appends the integer with this sign and these 64-bit limbs, lowest first.
    #[inline]
    pub fn push_limbs(&mut self, negative: bool, limbs: &[u64]) {
        let limbs = &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)];
        match *limbs {
            [] => self.words.push(0),
            [limb] if limb < FIRST_TAG as u64 => {
                self.push(if negative { -(limb as i64) } else { limb as i64 }.into())
            }
            _ => {
                let bits = 64 * limbs.len() as u64 - u64::from(limbs[limbs.len() - 1].leading_zeros());
                let word = self.tag(from_limbs(negative, limbs), bits);
                self.words.push(word);
            }
        }
    }

    /// Divides each value by a divisor of them all, in place.
    pub fn divide_exact(&mut self, divisor: &Integer, context: &Context<'_>) -> Result<()> {
        // A divisor that is no word divides only those inline values that are 0.
        if let Some(divisor) = divisor.to_i64() {
            self.words.iter_mut().filter(|word| **word < FIRST_TAG).for_each(|word| *word /= divisor);
        }
        let chunks = self.big.chunks_mut(CANCELLABLE_CHUNK).collect();
        let negate = *divisor == -1;
        context.map(chunks, |chunk| {
            chunk
                .iter_mut()
                .for_each(|value| if negate { value.neg_assign() } else { value.div_exact_mut(divisor) });
            Ok(())
        })?;
        self.lengths = Lengths::of(&self.big);
        Ok(())
    }

    /// Joins lists without copying their big integers.
    pub fn concat(mut lists: Vec<Values>) -> Self {
        if lists.len() == 1 {
            return lists.remove(0);
        }
        let mut all = Values::default();
        all.words.reserve_exact(lists.iter().map(Values::len).sum());
        all.big.reserve_exact(lists.iter().map(|list| list.big.len()).sum());
        lists.into_iter().for_each(|list| all.append(list));
        all
    }

    /// Moves the values of `list` to the end of this one.
    pub fn append(&mut self, list: Values) {
        let shift = self.big.len() as i64;
        self.words.extend(list.words.iter().map(|&word| shifted(word, shift)));
        self.big.extend(list.big);
        self.magnitudes |= list.magnitudes;
        self.lengths = self.lengths.and(list.lengths);
    }

    /// One word for each value. Reordering them reorders the values.
    pub(super) fn words_mut(&mut self) -> &mut [i64] {
        &mut self.words
    }

    /// Makes room for exactly `more` small values, if the system has it.
    pub fn try_reserve_words(&mut self, more: usize) -> bool {
        self.words.try_reserve_exact(more).is_ok()
    }

    /// Moves a value out of a list that is about to be dropped.
    pub(super) fn take(&mut self, index: usize) -> Entry<'static> {
        match self.words[index] {
            word if word < FIRST_TAG => word.into(),
            tag => std::mem::take(&mut self.big[(tag - FIRST_TAG) as usize]).into(),
        }
    }

    /// Takes the first value off the list.
    pub(crate) fn remove_first(&mut self) -> Option<Entry<'static>> {
        let first = (!self.is_empty()).then(|| self.take(0))?;
        self.words.remove(0);
        Some(first)
    }

    /// The values in order, without copying the big integers.
    pub fn into_entries(mut self) -> impl ExactSizeIterator<Item = Entry<'static>> {
        (0..self.len()).map(move |index| self.take(index))
    }

    /// The value at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Entry<'_> {
        let word = self.words[index];
        if word < FIRST_TAG {
            return Entry(Repr::Word(word));
        }
        let big = &self.big[(word - FIRST_TAG) as usize];
        if size_of_val(native_limbs(big)) > 8 {
            return Entry(Repr::Big(Cow::Borrowed(big)));
        }
        Entry(big.to_i64().map_or(Repr::Big(Cow::Borrowed(big)), Repr::Word))
    }

    /// The values in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// All values as words, if each is below 2⁶² in magnitude.
    pub fn as_words(&self) -> Option<&[i64]> {
        self.big.is_empty().then_some(&self.words)
    }

    /// The values, if some are not words and all are within [`DoubleWords::BITS`].
    pub fn as_double_words(&self) -> Option<DoubleWords<'_>> {
        (!self.big.is_empty() && self.max_bits() <= DoubleWords::BITS).then(|| DoubleWords::new(self))
    }

    /// The word of a value, whether it is big, and if so its integer. It takes no branch, and there must be a big one.
    #[inline(always)]
    pub(super) fn word_or_big(&self, index: usize) -> (i64, bool, &Integer) {
        let (word, is_big) = (self.words[index], self.words[index] >= FIRST_TAG);
        (word, is_big, &self.big[select_unpredictable(is_big, word.wrapping_sub(FIRST_TAG) as usize, 0)])
    }

    /// One word for each value, which is 0 exactly where the value is.
    pub fn pattern(&self) -> &[i64] {
        &self.words
    }

    /// How many values are not 0.
    pub fn count_nonzeros(&self) -> usize {
        // Unlike a comparison of words, this has vector instructions on every x86 CPU.
        self.words.iter().map(|&word| ((word | word.wrapping_neg()) as u64 >> 63) as usize).sum()
    }

    /// The length in bits of the largest magnitude, or after a division or a removal a bound on it.
    pub fn max_bits(&self) -> u64 {
        let inline = u64::from(64 - self.magnitudes.leading_zeros());
        inline.max(self.lengths.longest)
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> u64 {
        8 * self.words.len() as u64 + self.long_bytes()
    }

    /// Roughly the bytes of the big integers.
    pub fn long_bytes(&self) -> u64 {
        32 * self.big.len() as u64 + self.lengths.total / 8
    }

    /// Copies the values at `start + offset`, for each start and within it each offset.
    pub fn gather(&self, starts: impl ExactSizeIterator<Item = usize>, offsets: &[usize]) -> Self {
        let mut words = Vec::with_capacity(starts.len() * offsets.len());
        for start in starts {
            words.extend(offsets.iter().map(|offset| self.words[start + offset]));
        }
        let mut big = Vec::new();
        if !self.big.is_empty() {
            for word in words.iter_mut().filter(|word| **word >= FIRST_TAG) {
                big.push(self.big[(*word - FIRST_TAG) as usize].clone());
                *word = FIRST_TAG + big.len() as i64 - 1;
            }
        }
        let inline = words.iter().map(|&word| if word < FIRST_TAG { word.unsigned_abs() } else { 0 });
        let (magnitudes, lengths) = (inline.fold(0, |all, one| all | one), Lengths::of(&big));
        Values { magnitudes, lengths, words, big, ..Values::default() }
    }

    /// For each of `rows`, the next values of this list and then the next of `right`.
    pub(super) fn interleaved(&self, right: &Values, rows: usize) -> Self {
        let (mut words, shift) = (Vec::with_capacity(self.len() + right.len()), self.big.len() as i64);
        let [cols, more] = [self, right].map(|list| list.len() / rows.max(1));
        for row in (0..rows).take(self.len() + right.len()) {
            words.extend_from_slice(&self.words[row * cols..][..cols]);
            words.extend(right.words[row * more..][..more].iter().map(|&word| shifted(word, shift)));
        }
        Values {
            words,
            big: [&self.big[..], &right.big].concat(),
            lengths: self.lengths.and(right.lengths),
            magnitudes: self.magnitudes | right.magnitudes,
            ..Values::default()
        }
    }

    /// A list of `len` values: each of these at its own `place(index)`, and zeros elsewhere.
    pub fn scattered(self, len: usize, place: impl Fn(usize) -> usize) -> Self {
        let mut words = vec![0; len];
        self.words.iter().enumerate().for_each(|(index, &word)| words[place(index)] = word);
        Values { words, ..self }
    }

    /// Reads the list as `rows` rows and reorders it column by column.
    pub fn transposed(self, rows: usize) -> Self {
        const BLOCK: usize = 16;
        if rows <= 1 || self.is_empty() {
            return self;
        }
        let cols = self.len() / rows;
        let mut words = vec![0; self.len()];
        for first in (0..rows).step_by(BLOCK) {
            for col in 0..cols {
                for row in first..rows.min(first + BLOCK) {
                    words[col * rows + row] = self.words[row * cols + col];
                }
            }
        }
        Values { words, ..self }
    }
}

impl<'a, T: Into<Entry<'a>>> FromIterator<T> for Values {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let values = values.into_iter();
        let mut list = Values::default();
        list.words.reserve(values.size_hint().0);
        values.for_each(|value| list.push(value.into()));
        list
    }
}
