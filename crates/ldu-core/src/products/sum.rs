//! Sums of products of entries.

use crate::matrix::Entry;
use rug::Integer;
use rug::ops::NegAssign;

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

    /// Changes the sign.
    #[inline]
    pub fn negate(&mut self) {
        self.short = self.short.checked_neg().unwrap_or_else(|| {
            self.long += self.short;
            0
        });
        self.long.neg_assign();
    }

    /// The sum, which is reset.
    #[inline]
    pub fn take(&mut self) -> Entry<'static> {
        let short = std::mem::take(&mut self.short);
        match short {
            _ if self.long.is_zero() => short.into(),
            0 => std::mem::take(&mut self.long).into(),
            _ => (std::mem::take(&mut self.long) + short).into(),
        }
    }
}
