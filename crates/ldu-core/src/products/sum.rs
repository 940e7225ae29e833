//! Sums of products of entries.

use crate::matrix::Entry;
use rug::Integer;

/// A sum of products. What fits two words needs no big integer.
#[derive(Clone, Default)]
pub struct ProductSum {
    short: i128,
    long: Integer,
}

impl ProductSum {
    /// Adds a·b.
    #[inline]
    pub fn add(&mut self, a: &Entry<'_>, b: &Entry<'_>) {
        match (a.to_i64(), b.to_i64()) {
            (Some(a), Some(b)) => self.add_words(a, b),
            (Some(word), None) => self.long += &*b.as_integer() * word,
            (None, Some(word)) => self.long += &*a.as_integer() * word,
            (None, None) => self.long += &*a.as_integer() * &*b.as_integer(),
        }
    }

    /// The same for words.
    #[inline]
    pub fn add_words(&mut self, a: i64, b: i64) {
        let product = i128::from(a) * i128::from(b);
        self.short = self.short.checked_add(product).unwrap_or_else(|| {
            self.long += self.short;
            product
        });
    }

    /// The sum, which is reset.
    #[inline]
    pub fn take(&mut self) -> Entry<'static> {
        let short = std::mem::take(&mut self.short);
        if self.long.is_zero() { short.into() } else { (std::mem::take(&mut self.long) + short).into() }
    }
}
