//! The JSON of saved factors, parsed as it streams by.

use super::stream::{Limits, for_each, once};
use crate::saved::{Decimal, SavedPivot};
use ldu::{Entry, Integer, Pivot};
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// The fields seen so far. They outlive a failed parse, so that the version can be told.
#[derive(Default)]
pub(super) struct Fields {
    pub version: Option<u64>,
    pub rows: Option<usize>,
    pub cols: Option<usize>,
    pub rank: Option<usize>,
    pub modulus: Option<Integer>,
    pub pivots: Option<Vec<Pivot>>,
    /// L, U, M and W.
    pub matrices: [Option<Rows>; 4],
}

/// Fills the fields from the whole object.
pub(super) struct Document<'a>(pub &'a mut Fields, pub &'a Limits<'a>);

impl<'de> Visitor<'de> for Document<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Document(Fields { version, rows, cols, rank, modulus, pivots, matrices: [l, u, m, w] }, limits) =
            self;
        while let Some(key) = &map.next_key::<String>()? {
            match key.as_str() {
                "version" => once(version, key, map.next_value()?),
                "rows" => once(rows, key, map.next_value()?),
                "cols" => once(cols, key, map.next_value()?),
                "rank" => once(rank, key, map.next_value()?),
                "modulus" => once(modulus, key, map.next_value::<Decimal>()?.0.into()),
                "pivots" => {
                    let mut found = Vec::new();
                    map.next_value_seed(for_each("a list of pivots", |pivot: SavedPivot| {
                        limits.take(size_of::<Pivot>() as u64 + pivot.minor.0.bits() / 8);
                        found.push(pivot.into());
                    }))?;
                    once(pivots, key, found)
                }
                "L" => once(l, key, map.next_value_seed(EitherForm(limits))?),
                "U" => once(u, key, map.next_value_seed(EitherForm(limits))?),
                "M" => once(m, key, map.next_value_seed(EitherForm(limits))?),
                "W" => once(w, key, map.next_value_seed(EitherForm(limits))?),
                "error" => Err(de::Error::custom("this is the record of a failure")),
                _ => map.next_value::<IgnoredAny>().map(drop),
            }?;
        }
        Ok(())
    }
}

/// A row, and some of its entries with their columns.
type Run = (usize, Vec<(usize, Entry<'static>)>);

/// A matrix as the nonzero entries of its rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    pub runs: Vec<Run>,
    pub height: usize,
    pub width: usize,
    /// Whether it was written as a list of entries.
    pub is_sparse: bool,
}

impl Rows {
    /// Nothing is allocated by a declared size. A position that comes twice is left for `verify` to refuse.
    fn push(&mut self, row: usize, col: usize, value: Entry<'static>, limits: &Limits) {
        /// A run's place in a growing list, and the allocator's header.
        const RUN_BYTES: u64 = 2 * size_of::<Run>() as u64 + 16;
        limits.take(size_of::<(usize, Entry<'_>)>() as u64 + value.bits() / 8);
        match self.runs.last_mut() {
            Some((last, run)) if *last == row => run.push((col, value)),
            ended => {
                ended.into_iter().for_each(|(_, run)| run.shrink_to_fit());
                limits.take(RUN_BYTES);
                self.runs.push((row, vec![(col, value)]));
            }
        }
    }
}

/// The version may come after the matrices, so both forms are taken here.
struct EitherForm<'a>(&'a Limits<'a>);

impl<'de> DeserializeSeed<'de> for EitherForm<'_> {
    type Value = Rows;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Rows, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for EitherForm<'_> {
    type Value = Rows;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows, or an object with `rows`, `cols` and `entries`")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Rows, A::Error> {
        let mut matrix = Rows::default();
        loop {
            let (row, width, mut len) = (matrix.height, matrix.width, 0);
            let entries = for_each("a row of decimal strings", |Decimal(value)| {
                if value.is_zero() {
                    self.0.take(0)
                } else {
                    matrix.push(row, len, value, self.0)
                }
                len += 1;
            });
            if list.next_element_seed(entries)?.is_none() {
                return Ok(matrix);
            } else if row > 0 && len != width {
                let cause = format!("row {} has {len} entries, but the first row has {width}", row + 1);
                return Err(de::Error::custom(cause));
            }
            (matrix.height, matrix.width) = (row + 1, len);
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Rows, A::Error> {
        let (mut matrix, mut rows, mut cols, mut entries) = (Rows::default(), None, None, None);
        while let Some(key) = &map.next_key::<String>()? {
            let push = |(row, col, Decimal(value))| matrix.push(row, col, value, self.0);
            let list = for_each("a list of entries `[row, col, \"value\"]`", push);
            match key.as_str() {
                "rows" => once(&mut rows, key, map.next_value()?),
                "cols" => once(&mut cols, key, map.next_value()?),
                "entries" => once(&mut entries, key, map.next_value_seed(list)?),
                _ => map.next_value::<IgnoredAny>().map(drop),
            }?;
        }
        let height = rows.ok_or_else(|| de::Error::missing_field("rows"))?;
        let width = cols.ok_or_else(|| de::Error::missing_field("cols"))?;
        entries.ok_or_else(|| de::Error::missing_field("entries"))?;
        if matrix.runs.iter().any(|(row, run)| *row >= height || run.iter().any(|entry| entry.0 >= width)) {
            return Err(de::Error::custom(format_args!("an entry lies outside the {height}×{width} matrix")));
        }
        Ok(Rows { height, width, is_sparse: true, ..matrix })
    }
}
