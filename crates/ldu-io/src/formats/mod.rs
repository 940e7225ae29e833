//! One parser for each format, and what several of them share.

pub(crate) mod alist;
pub(crate) mod brackets;
pub(crate) mod coordinates;
mod digit_rows;
pub(crate) mod fields;
mod fortran;
pub(crate) mod harwell_boeing;
pub(crate) mod json;
pub(crate) mod json_lines;
pub(crate) mod latex;
pub(crate) mod market;
pub(crate) mod numpy;
pub(crate) mod octave;
pub(crate) mod plain_json;
mod records;
pub(crate) mod sized;
mod symmetry;
pub(crate) mod table;
pub(crate) mod whole;
