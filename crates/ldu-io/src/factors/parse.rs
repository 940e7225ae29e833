//! The JSON of saved factors, parsed as it streams by.

use ldu::{CancelToken, Entry, Integer, Pivot};
use ldu_core::MemoryBudget;
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

/// Bytes held for each byte of a number that is being parsed: the parser's growing buffer,
/// the digits, and GMP's work.
const BYTES_PER_UNPARSED: u64 = 4;
/// How much of a bad value a message shows.
const SHOWN_CHARS: usize = 40;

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

    fn take(&self, bytes: u64) {
        self.taken.set(self.taken.get() + bytes);
        self.unparsed.set(0);
    }
}

/// A matrix as the nonzero entries of each row, with their columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    pub nonzeros: Vec<Box<[(usize, Entry<'static>)]>>,
    pub width: usize,
}

/// The fields seen so far. They outlive a failed parse, so that the version can be told.
pub(super) struct Fields<'a> {
    limits: &'a Limits<'a>,
    pub version: Option<u64>,
    pub rows: Option<usize>,
    pub cols: Option<usize>,
    pub rank: Option<usize>,
    pub modulus: Option<u64>,
    pub pivots: Option<Vec<Pivot>>,
    pub l: Option<Rows>,
    pub u: Option<Rows>,
    pub m: Option<Rows>,
    pub w: Option<Rows>,
}

impl<'a> Fields<'a> {
    pub fn new(limits: &'a Limits<'a>) -> Self {
        Fields {
            limits,
            version: None,
            rows: None,
            cols: None,
            rank: None,
            modulus: None,
            pivots: None,
            l: None,
            u: None,
            m: None,
            w: None,
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Fields<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for &mut Fields<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let matrix = || List(MatrixBuilder { limits: self.limits, rows: Rows::default() });
        while let Some(key) = map.next_key::<String>()? {
            let repeated = match key.as_str() {
                "version" => self.version.replace(map.next_value()?).is_some(),
                "rows" => self.rows.replace(map.next_value()?).is_some(),
                "cols" => self.cols.replace(map.next_value()?).is_some(),
                "rank" => self.rank.replace(map.next_value()?).is_some(),
                "modulus" => {
                    let modulus = map.next_value::<Decimal>()?.0.as_integer().to_u64();
                    let modulus = modulus.ok_or_else(|| de::Error::custom("the modulus is out of range"))?;
                    self.modulus.replace(modulus).is_some()
                }
                "pivots" => {
                    let pivots = PivotsBuilder { limits: self.limits, pivots: Vec::new() };
                    self.pivots.replace(map.next_value_seed(List(pivots))?.pivots).is_some()
                }
                "L" => self.l.replace(map.next_value_seed(matrix())?.rows).is_some(),
                "U" => self.u.replace(map.next_value_seed(matrix())?.rows).is_some(),
                "M" => self.m.replace(map.next_value_seed(matrix())?.rows).is_some(),
                "W" => self.w.replace(map.next_value_seed(matrix())?.rows).is_some(),
                "error" => return Err(de::Error::custom("this is the record of a failure")),
                _ => map.next_value::<IgnoredAny>().map(|_| false)?,
            };
            if repeated {
                return Err(de::Error::custom(format_args!("the field `{key}` comes twice")));
            }
        }
        Ok(())
    }
}

/// Takes in a JSON list one element at a time.
trait Builder<'de> {
    type Seed: DeserializeSeed<'de>;
    const EXPECTING: &'static str;
    fn seed(&self) -> Self::Seed;
    fn push(&mut self, element: <Self::Seed as DeserializeSeed<'de>>::Value) -> Result<(), String>;
}

struct List<B>(B);

impl<'de, B: Builder<'de>> DeserializeSeed<'de> for List<B> {
    type Value = B;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<B, D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de, B: Builder<'de>> Visitor<'de> for List<B> {
    type Value = B;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(B::EXPECTING)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<B, A::Error> {
        while let Some(element) = list.next_element_seed(self.0.seed())? {
            self.0.push(element).map_err(de::Error::custom)?;
        }
        Ok(self.0)
    }
}

struct MatrixBuilder<'a> {
    limits: &'a Limits<'a>,
    rows: Rows,
}

impl<'a> Builder<'_> for MatrixBuilder<'a> {
    type Seed = List<RowBuilder<'a>>;
    const EXPECTING: &'static str = "a list of rows";

    fn seed(&self) -> Self::Seed {
        List(RowBuilder { limits: self.limits, nonzeros: Vec::new(), len: 0 })
    }

    fn push(&mut self, row: RowBuilder<'a>) -> Result<(), String> {
        let Rows { nonzeros, width } = &mut self.rows;
        if !nonzeros.is_empty() && row.len != *width {
            return Err(format!(
                "row {} has {} entries, but the first row has {width}",
                nonzeros.len() + 1,
                row.len
            ));
        }
        *width = row.len;
        self.limits.take(size_of_val(&row.nonzeros) as u64);
        nonzeros.push(row.nonzeros.into());
        Ok(())
    }
}

struct RowBuilder<'a> {
    limits: &'a Limits<'a>,
    nonzeros: Vec<(usize, Entry<'static>)>,
    len: usize,
}

impl Builder<'_> for RowBuilder<'_> {
    type Seed = PhantomData<Decimal>;
    const EXPECTING: &'static str = "a row of decimal strings";

    fn seed(&self) -> Self::Seed {
        PhantomData
    }

    fn push(&mut self, Decimal(value): Decimal) -> Result<(), String> {
        if value.is_zero() {
            self.limits.take(0);
        } else {
            self.limits.take(size_of::<(usize, Entry<'_>)>() as u64 + value.bits() / 8);
            self.nonzeros.push((self.len, value));
        }
        self.len += 1;
        Ok(())
    }
}

struct PivotsBuilder<'a> {
    limits: &'a Limits<'a>,
    pivots: Vec<Pivot>,
}

#[derive(serde::Deserialize)]
#[serde(expecting = "a pivot with `row`, `col` and `minor`")]
struct SavedPivot {
    row: usize,
    col: usize,
    minor: Decimal,
}

impl Builder<'_> for PivotsBuilder<'_> {
    type Seed = PhantomData<SavedPivot>;
    const EXPECTING: &'static str = "a list of pivots";

    fn seed(&self) -> Self::Seed {
        PhantomData
    }

    fn push(&mut self, SavedPivot { row, col, minor }: SavedPivot) -> Result<(), String> {
        self.limits.take(size_of::<Pivot>() as u64 + minor.0.bits() / 8);
        self.pivots.push(Pivot::new(row, col, minor.0.into()));
        Ok(())
    }
}

/// An integer as a decimal string, or as a JSON number that is exact.
struct Decimal(Entry<'static>);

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
            let shown: String = text.chars().take(SHOWN_CHARS).collect();
            return Err(E::invalid_value(de::Unexpected::Str(&shown), &self));
        }
        match text.parse::<i64>() {
            Ok(word) => Ok(word.into()),
            Err(_) => text.parse::<Integer>().map(Entry::from).map_err(E::custom),
        }
    }
}
