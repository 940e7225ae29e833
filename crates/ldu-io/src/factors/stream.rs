//! Lists of JSON that are parsed as they stream by, with their memory counted.

use ldu::CancelToken;
use ldu_core::MemoryBudget;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

/// Bytes held for each byte of a number that is being parsed: the parser's growing buffer,
/// the digits, and GMP's work.
const BYTES_PER_UNPARSED: u64 = 4;

pub(super) struct Limits<'a> {
    pub budget: MemoryBudget,
    /// The bytes of the values kept so far.
    pub taken: Cell<u64>,
    /// The text read since the latest value.
    pub unparsed: Cell<u64>,
    pub cancel: &'a CancelToken,
}

impl Limits<'_> {
    fn total(&self) -> u64 {
        self.taken.get() + BYTES_PER_UNPARSED * self.unparsed.get()
    }

    pub fn limit(&self) -> u64 {
        self.budget.limit_for(self.total() as f64)
    }

    pub fn exceeded(&self) -> bool {
        self.total() > self.limit()
    }

    pub fn take(&self, bytes: u64) {
        self.taken.set(self.taken.get() + bytes);
        self.unparsed.set(0);
    }
}

/// Keeps the value of a field, which must not have come before.
pub(super) fn once<T, E: de::Error>(field: &mut Option<T>, key: &str, value: T) -> Result<(), E> {
    field.replace(value).map_or(Ok(()), |_| Err(E::custom(format_args!("the field `{key}` comes twice"))))
}

/// Hands on the elements of a list one at a time. `expecting` describes the list.
pub(super) fn for_each<T, F: FnMut(T)>(expecting: &'static str, each: F) -> ForEach<T, F> {
    ForEach(expecting, each, PhantomData)
}

pub(super) struct ForEach<T, F>(&'static str, F, PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(T)> DeserializeSeed<'de> for ForEach<T, F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de, T: Deserialize<'de>, F: FnMut(T)> Visitor<'de> for ForEach<T, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<(), A::Error> {
        while let Some(element) = list.next_element()? {
            (self.1)(element);
        }
        Ok(())
    }
}
