//! The serialized forms. A number is a string such as `"-5/2"`, which no format rounds.

use crate::{Fraction, Matrix, Options, RationalMatrix, Result, ScaledMatrix};
use serde::de::Error as _;
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

/// The form of all three kinds of matrix, so that each reads what another wrote.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Matrix")]
struct Stored<Entries> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    rows: usize,
    cols: usize,
    entries: Entries,
}

const VERSION: u32 = 1;

/// Checked as it is read, before a later version's fields can give a stranger error.
fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        found => Err(D::Error::custom(format!(
            "the matrix is stored in version {found}, and only {VERSION} is known; update ldu"
        ))),
    }
}

/// A list that is streamed. Binary formats need its length first.
struct Nonzeros<F>(usize, F);

impl<F: Fn() -> I, I: Iterator<Item = (usize, usize, T)>, T: Into<Fraction>> Serialize for Nonzeros<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0))?;
        self.1().try_for_each(|(row, col, value)| list.serialize_element(&(row, col, value.into())))?;
        list.end()
    }
}

fn read(stored: Stored<Vec<(usize, usize, Fraction)>>) -> Result<RationalMatrix> {
    let mut a = RationalMatrix::from_triplets(stored.rows, stored.cols, stored.entries)?;
    // A copy chooses the smaller storage, so a dense matrix comes back dense.
    Options::new().require(a.copy_bytes())?;
    a.numerator = a.numerator.map_nonzeros(|_, _, value| value);
    Ok(a)
}

macro_rules! matrices {
    ($($type:ty: |$a:ident| $numerator:expr, $from_rational:expr;)*) => {$(
        /// Writes `version`, `rows`, `cols`, and the nonzero `entries` as `(row, col, value)`.
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $a = self;
                let entries = Nonzeros($numerator.nonzeros().count(), || self.nonzeros());
                Stored { version: VERSION, rows: self.nrows(), cols: self.ncols(), entries }.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                read(Stored::deserialize(deserializer)?).and_then(|$a| $from_rational).map_err(D::Error::custom)
            }
        }
    )*};
}

matrices! {
    Matrix: |a| a, a.as_integer().cloned();
    RationalMatrix: |a| a.numerator, Ok(a);
    ScaledMatrix: |a| a.numerator(), a.to_scaled_within(&Options::new());
}
