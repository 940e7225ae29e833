//! One rational number.

use rug::Integer;
use std::fmt;

/// A rational number in lowest terms, with a positive denominator.
///
/// ```
/// # use ldu::{Matrix, Options};
/// let inverse = Matrix::from_rows([[-4]])?.inverse(&Options::new())?;
/// assert_eq!(inverse.get(0, 0).unwrap().to_string(), "-1/4");
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    numerator: Integer,
    /// `None` for 1, which spares integers an allocation.
    denominator: Option<Integer>,
}

impl Fraction {
    /// `denominator` must not be 0.
    pub(crate) fn new(numerator: Integer, denominator: &Integer) -> Self {
        if *denominator == 1 {
            return numerator.into();
        }
        let mut common = Integer::from(numerator.gcd_ref(denominator));
        if denominator.is_negative() {
            common = -common;
        }
        let denominator = Integer::from(denominator.div_exact_ref(&common));
        Fraction {
            numerator: numerator.div_exact(&common),
            denominator: (denominator != 1).then_some(denominator),
        }
    }

    /// The numerator, which carries the sign.
    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    /// The denominator, which is 1 for an integer.
    pub fn denominator(&self) -> &Integer {
        self.denominator.as_ref().unwrap_or(Integer::ONE)
    }
}

impl From<Integer> for Fraction {
    fn from(numerator: Integer) -> Self {
        Fraction { numerator, denominator: None }
    }
}

/// Writes `-3` or `5/2`.
impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.denominator {
            None => fmt::Display::fmt(&self.numerator, f),
            Some(denominator) => f.pad(&format!("{}/{denominator}", self.numerator)),
        }
    }
}
