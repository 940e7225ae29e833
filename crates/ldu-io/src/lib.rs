//! Reads and writes exact matrices in the formats that people have.
//!
//! A [`Reader`] tells the format from the content, unpacks it, and never rounds. The titles, headers and
//! labels that it skips around a table or a list it reports as a [`Warning`], and where the input is ambiguous its
//! [`ReadError`] names the ambiguity and the setting that settles it. [`write_matrix`] writes formats that read back.
//!
//! ```
//! use ldu_io::{OutputFormat, ReadOptions, Reader, write_matrix};
//!
//! let csv = ",a,b\nfirst,1,0.5\nsecond,3,4\n";
//! let item = Reader::new(csv.as_bytes(), &ReadOptions::new())?.next().unwrap()?;
//! assert_eq!(item.warnings[0].to_string(), "line 1: skipped the header `,a,b`");
//!
//! let mut text = Vec::new();
//! write_matrix(&mut text, &item.matrix, OutputFormat::Mathematica)?;
//! assert_eq!(text, b"{{1, 1/2}, {3, 4}}\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod brackets;
mod budget;
mod chunk;
mod coordinates;
mod diagnosis;
mod digit_rows;
mod error;
pub mod factors;
mod fields;
mod fortran;
mod gzip;
mod harwell_boeing;
mod input;
mod item;
mod json;
mod json_lines;
mod latex;
mod market;
mod message;
mod modulus;
mod normalize;
mod number;
mod numpy;
mod octave;
mod options;
mod paste;
mod plain_json;
mod prose;
mod reader;
mod records;
mod setting;
pub mod shards;
mod sink;
mod sized;
mod symmetry;
mod table;
mod text;
mod text_formats;
mod value;
mod whole;
mod write;

#[doc(hidden)]
pub use chunk::Chunk;
pub use error::{ReadError, Warning};
pub use item::Item;
pub use ldu::UnknownName;
pub use options::{DecimalMark, Format, ReadOptions};
#[doc(hidden)]
pub use plain_json::WordMatrix;
pub use reader::Reader;
pub use setting::{Setting, SettingValue};
pub use write::{OutputFormat, WriteError, write_matrix, write_matrix_modulo};
#[doc(hidden)]
pub use write::{View, write_view};
