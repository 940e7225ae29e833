//! The integers and pivots in the JSON of saved factors and of shards.

use crate::error::quote;
use ldu::{Entry, Integer, Pivot};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a pivot with `row`, `col` and `minor`")]
pub(crate) struct SavedPivot {
    pub row: usize,
    pub col: usize,
    pub minor: Decimal,
}

impl From<SavedPivot> for Pivot {
    fn from(SavedPivot { row, col, minor }: SavedPivot) -> Self {
        Pivot::new(row, col, minor.0.into())
    }
}

/// An integer as a decimal string. A JSON number that is exact is read too.
pub(crate) struct Decimal(pub Entry<'static>);

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        json.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(DecimalVisitor).map(Decimal)
    }
}

struct DecimalVisitor;

impl Visitor<'_> for DecimalVisitor {
    type Value = Entry<'static>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer as a decimal string")
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
        Ok(value.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        // rug alone would also take spaces and underscores between the digits.
        let digits = text.strip_prefix('-').unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(E::invalid_value(de::Unexpected::Other(&quote(text.as_bytes())), &self));
        }
        text.parse::<i64>()
            .map(Entry::from)
            .or_else(|_| text.parse::<Integer>().map(Entry::from).map_err(E::custom))
    }
}
