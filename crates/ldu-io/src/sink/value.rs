//! A number as it was written, not yet in lowest terms.

use ldu::{Integer, RationalMatrix};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Small(i64),
    Big(Integer),
    /// The denominator is not zero.
    Ratio(Integer, Integer),
}

impl Value {
    /// The position must lie inside the matrix.
    pub fn of_entry(matrix: &RationalMatrix, row: usize, col: usize) -> Self {
        let entry = matrix.get(row, col).expect("the position lies inside the matrix");
        match entry.numerator().to_i64() {
            Some(word) if *entry.denominator() == 1 => Value::Small(word),
            _ => Value::Ratio(entry.numerator().clone(), entry.denominator().clone()),
        }
    }

    pub fn into_ratio(self) -> (Integer, Integer) {
        match self {
            Value::Small(word) => (word.into(), 1.into()),
            Value::Big(big) => (big, 1.into()),
            Value::Ratio(numerator, denominator) => (numerator, denominator),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Value::Small(word) => *word == 0,
            Value::Big(numerator) | Value::Ratio(numerator, _) => numerator.is_zero(),
        }
    }

    pub fn negated(self) -> Value {
        match self {
            Value::Small(word) => {
                word.checked_neg().map_or_else(|| Value::Big(-Integer::from(word)), Value::Small)
            }
            Value::Big(big) => Value::Big(-big),
            Value::Ratio(numerator, denominator) => Value::Ratio(-numerator, denominator),
        }
    }
}
