//! Integers in messages.

use ldu::{Entry, Integer};
use rug::integer::Order;
use serde::{Deserialize, Serialize};

/// An integer in binary: rug's own serde form is text.
#[derive(Serialize, Deserialize)]
pub enum Number {
    Word(i64),
    Long { is_negative: bool, limbs: Vec<u64> },
}

impl Number {
    pub fn of(value: &Entry<'_>) -> Self {
        value.to_i64().map(Number::Word).unwrap_or_else(|| {
            let long = value.as_integer();
            Number::Long { is_negative: long.is_negative(), limbs: long.to_digits(Order::Lsf) }
        })
    }

    pub fn into_entry(self) -> Entry<'static> {
        match self {
            Number::Word(word) => word.into(),
            Number::Long { is_negative, limbs } => {
                let magnitude = Integer::from_digits(&limbs, Order::Lsf);
                if is_negative { -magnitude } else { magnitude }.into()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_on_both_sides_of_each_limit_come_back() {
        let near = |bits: u32| (-1..=1).map(move |offset| (Integer::from(1) << bits) + offset);
        let values = [0, 62, 63, 64, 128].into_iter().flat_map(near);
        for value in values.flat_map(|value: Integer| [-value.clone(), value]).map(Entry::from) {
            assert_eq!(Number::of(&value).into_entry(), value);
        }
    }
}
