//! Sparse vectors of integers of any length, and their linear combinations.

use ldu_core::matrix::{Entry, Values, nearest_residue};
use ldu_core::products::ProductSum;
use rug::Integer;

/// The nonzero entries of a vector, by ascending column.
#[derive(Clone, Debug, Default)]
pub struct SparseVector {
    cols: Vec<u32>,
    values: Values,
}

impl SparseVector {
    /// A single 1.
    pub fn unit(col: u32) -> Self {
        SparseVector::from_iter([(col, 1.into())])
    }

    /// The columns of the entries.
    #[inline]
    pub fn cols(&self) -> &[u32] {
        &self.cols
    }

    /// Whether all is zero.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.cols.is_empty()
    }

    /// The first entry and its column.
    #[inline]
    pub fn first(&self) -> Option<(u32, Entry<'_>)> {
        self.terms().next()
    }

    /// The entries and their columns.
    #[inline]
    pub fn terms(&self) -> impl Iterator<Item = (u32, Entry<'_>)> {
        self.cols.iter().copied().zip(self.values.iter())
    }

    /// The same without copying the big integers.
    pub fn into_terms(self) -> impl Iterator<Item = (u32, Entry<'static>)> {
        self.cols.into_iter().zip(self.values.into_entries())
    }

    /// The length of the longest entry.
    pub fn max_bits(&self) -> u64 {
        self.values.max_bits()
    }

    /// Roughly the bytes held beside the struct itself. A big integer keeps the room of the products in its sum.
    pub fn bytes(&self) -> f64 {
        let headers = if self.is_empty() { 0 } else { 64 };
        (headers + 12 * self.cols.len() as u64 + 2 * self.values.long_bytes()) as f64
    }
}

/// The columns must ascend. Zeros are left out.
impl<'a> FromIterator<(u32, Entry<'a>)> for SparseVector {
    fn from_iter<I: IntoIterator<Item = (u32, Entry<'a>)>>(terms: I) -> Self {
        let (terms, mut vector) = (terms.into_iter(), SparseVector::default());
        vector.cols.reserve_exact(terms.size_hint().0);
        vector.values.try_reserve_words(terms.size_hint().0);
        for (col, value) in terms.filter(|term| !term.1.is_zero()) {
            debug_assert!(vector.cols.last().is_none_or(|&last| last < col));
            vector.cols.push(col);
            vector.values.push(value);
        }
        vector
    }
}

/// The work of a product of integers with these bits, as a number of terms with words.
#[inline]
pub(crate) fn product_work(left: u64, right: u64) -> u64 {
    if left.max(right) < 63 { 1 } else { 16 + (1 + left / 64) * (1 + right / 64) / 4 }
}

/// A dense row in which sparse ones are added up (Gustavson, 1978). Its time follows the terms, not its width.
pub struct Sums {
    sums: Vec<ProductSum>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
    /// The terms that were added so far, where long ones count as several.
    pub work: u64,
}

impl Sums {
    /// The bytes for each column.
    pub const BYTES: f64 = (size_of::<ProductSum>() + 9) as f64;

    /// A row of zeros.
    pub fn new(cols: usize) -> Self {
        let sums = vec![ProductSum::default(); cols];
        Sums { sums, is_touched: vec![false; cols], touched: Vec::new(), work: 0 }
    }

    #[inline]
    fn at(&mut self, col: u32) -> &mut ProductSum {
        if !std::mem::replace(&mut self.is_touched[col as usize], true) {
            self.touched.push(col);
        }
        &mut self.sums[col as usize]
    }

    /// Adds a·b in one column.
    #[inline]
    pub fn add_term(&mut self, col: u32, a: &Entry<'_>, b: &Entry<'_>) {
        self.work += product_work(a.bits(), b.bits());
        self.at(col).add(a, b);
    }

    /// Adds a multiple of a vector.
    pub fn add(&mut self, factor: &Entry<'_>, vector: &SparseVector) {
        let Some((factor, words)) = factor.to_i64().zip(vector.values.as_words()) else {
            return vector.terms().for_each(|(col, value)| self.add_term(col, factor, &value));
        };
        self.work += words.len() as u64;
        vector.cols.iter().zip(words).for_each(|(&col, &word)| self.at(col).add_words(factor, word));
    }

    /// The columns that have had a term, in the order of their first.
    pub(crate) fn touched(&self) -> &[u32] {
        &self.touched
    }

    /// The sum in one column, which is reset.
    pub(crate) fn take_at(&mut self, col: u32) -> Entry<'static> {
        self.sums[col as usize].take()
    }

    /// The sums by ascending column, of which some may be 0. Each is reset when it is reached.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, Entry<'static>)> {
        /// A pass over all columns is faster than sorting one in this many.
        const SORTED_SHARE: usize = 8;
        let Sums { sums, is_touched, touched, .. } = self;
        if SORTED_SHARE * touched.len() < sums.len() {
            touched.sort_unstable();
        } else {
            touched.clear();
            touched.extend((0..sums.len() as u32).filter(|&col| is_touched[col as usize]));
        }
        touched.drain(..).map(|col| {
            is_touched[col as usize] = false;
            (col, sums[col as usize].take())
        })
    }

    /// The sum, which is reset.
    pub fn take(&mut self) -> SparseVector {
        self.drain().collect()
    }

    /// The same as residues nearest 0, if there is a modulus.
    pub fn take_modulo(&mut self, modulus: Option<&Integer>) -> SparseVector {
        let Some(modulus) = modulus else { return self.take() };
        self.drain().map(|(col, sum)| (col, nearest_residue(sum, modulus))).collect()
    }
}
