//! Saved factors: the line of JSON that `ldu factor --json` prints and `ldu verify` reads.
//!
//! | field | value |
//! |---|---|
//! | `name` | where the matrix came from; optional |
//! | `rows`, `cols`, `rank` | numbers |
//! | `modulus` | a decimal string; only for factors modulo a prime |
//! | `version` | [`VERSION`] or [`SPARSE_VERSION`] |
//! | `pivots` | a list of `row`, `col` (from 0) and `minor` (a decimal string) |
//! | `L`, `U`, and both or neither of `M`, `W` | in version 1, lists of rows of decimal strings; in version 2, objects with `rows`, `cols` and `entries`, a list of `[row, col, "value"]` |
//!
//! ```
//! use ldu::{Matrix, Options};
//! use ldu_io::factors::{FactorsReader, write_factors};
//!
//! let (a, options) = (Matrix::from_rows([[0, 2], [3, 1]])?, Options::new());
//! let mut json = Vec::new();
//! write_factors(&mut json, Some("a"), &a.factor(&options)?, None)?;
//! let saved = FactorsReader::new().read(json.as_slice())?;
//! a.verify_exact(&saved, &options)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod parse;
mod read;
mod stream;
mod write;

pub use read::{FactorsError, FactorsReader, JsonFactors};
pub use write::{SPARSE_VERSION, VERSION, write_factors, write_sparse_factors};
