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

// Reading flows one way: `input` gives bytes, `lines` takes out prompts and frames, `reader` chooses the
// format, and one parser of `formats` fills a `sink`.
mod budget;
mod error;
mod factoring;
pub mod factors;
mod formats;
mod input;
mod lines;
mod number;
mod options;
mod pattern;
mod prose;
mod reader;
mod saved;
pub mod shards;
mod sink;
mod text;
mod write;

pub use error::{ReadError, Setting, SettingValue, Warning};
#[doc(hidden)]
pub use formats::plain_json::WordMatrix;
pub use ldu::UnknownName;
pub use options::{DecimalMark, Format, ReadOptions};
#[doc(hidden)]
pub use reader::Chunk;
pub use reader::Reader;
pub use sink::Item;
pub use write::{OutputFormat, WriteError, write_matrix, write_matrix_modulo};
#[doc(hidden)]
pub use write::{View, write_view};
