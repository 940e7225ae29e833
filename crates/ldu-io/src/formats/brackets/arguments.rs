//! The matrix that a constructor makes of its sizes and lists, on which the systems differ.

use super::list::{Flat, List};
use super::parser::Parser;
use crate::error::{Result, ambiguous, quote, syntax, unsupported};
use crate::sink::{Grid, Order, Shape};
use crate::text::{is_among, unqualified};
use std::ops::Range;

/// These take a bare number as an entry or a length, so two of them are not the size of a zero matrix.
const FILLED_CONSTRUCTORS: &str = "vector Vector array asarray Array tensor mat structure";

/// The module before a name does not count.
pub(super) fn is_one_of(names: &str, name: &[u8]) -> bool {
    is_among(names, unqualified(name))
}

#[derive(Default)]
pub(super) struct Arguments {
    pub sizes: Vec<usize>,
    pub rows: Option<usize>,
    pub cols: Option<usize>,
    pub body: Option<List>,
    pub body_text: Range<usize>,
    /// Maxima gives each row as an argument.
    pub lists: Grid,
    /// R's `c(…)` fills columns, unless `byrow` is set.
    pub is_from_r: bool,
    pub by_row: bool,
    /// Whether there is a ring or a keyword that R does not have.
    pub excludes_r: bool,
}

impl Parser<'_, '_> {
    pub fn assemble(&mut self, name: &[u8], start: usize, mut arguments: Arguments) -> Result<List> {
        // After `nrow = 2`, R takes a bare size for the columns.
        if arguments.is_from_r && arguments.rows.is_some() && arguments.cols.is_none() {
            arguments.cols = arguments.sizes.pop();
        }
        // A size that a keyword overrules would be lost.
        if arguments.rows.is_some() && !arguments.sizes.is_empty()
            || arguments.cols.is_some() && arguments.sizes.len() > 1
        {
            return Err(syntax(start, "this call has no list of entries, or gives a size twice"));
        }
        let rows = arguments.rows.or(arguments.sizes.first().copied());
        let cols = arguments.cols.or(arguments.sizes.get(1).copied());
        let lists = arguments.lists.shape()?;
        let shape = match (&arguments.body, rows, cols) {
            // R's `matrix(5, nrow = 2, ncol = 2)` is not zero.
            (None, Some(rows), Some(cols))
                if arguments.sizes.is_empty()
                    || arguments.rows.or(arguments.cols).is_none()
                        && !is_one_of(FILLED_CONSTRUCTORS, name) =>
            {
                // PARI has no other way to write a matrix without entries.
                if name == b"matrix" && rows.min(cols) > 0 && !(self.seen.excludes_r || arguments.excludes_r)
                {
                    let cause =
                        format!("this is the {rows}×{cols} zero matrix in Sage and PARI, but not in R");
                    let remedy = "for zeros, put `ZZ,` before the sizes or say --format sage; otherwise list the entries";
                    return Err(ambiguous(start, cause).with_hint(remedy));
                }
                Shape { rows, cols, order: Order::Positions }
            }
            (None, ..) => {
                return Err(syntax(start, format!("{} has no list of entries", quote(name))));
            }
            (Some(List::Flat(flat)), ..) if lists.rows == 1 => {
                return self.fold(name, start, flat, &arguments);
            }
            (Some(List::Flat(_)), ..) if lists.rows > 1 => lists,
            (Some(List::Nested(_)), ..) if arguments.by_row => {
                let cause = "`byrow` rearranges the entries of the inner matrix; give that matrix alone, or one vector";
                return Err(unsupported(start, cause));
            }
            (Some(List::Nested(inner)), None, None)
                if name == b"matrix" && self.seen.has_r_vector && inner.cols > 1 =>
            {
                let cause = "R makes one column of the inner matrix; give that matrix alone, or one vector";
                return Err(unsupported(start, cause));
            }
            (Some(list), ..) => list.shape()?,
        };
        if shape.order == Order::Positions {
            let (rows, cols) = (rows.unwrap_or(shape.rows), cols.or(rows).unwrap_or(shape.cols));
            return self.sparse_shape((rows, cols), start).map(List::Nested);
        } else if rows.is_some_and(|rows| rows != shape.rows) || cols.is_some_and(|cols| cols != shape.cols) {
            let cause = format!(
                "the rows make a {}×{} matrix, which is not the size stated here",
                shape.rows, shape.cols
            );
            return Err(syntax(start, cause));
        }
        Ok(List::Nested(shape))
    }

    /// Shapes a single list of entries.
    fn fold(&mut self, name: &[u8], start: usize, flat: &Flat, arguments: &Arguments) -> Result<List> {
        let count = flat.count;
        if is_one_of(FILLED_CONSTRUCTORS, name) && !arguments.sizes.is_empty() && arguments.sizes != [count] {
            let cause = format!("a bare size in {} can only be the length of the list", quote(name));
            return Err(syntax(start, cause).with_hint("give the list of rows"));
        }
        if name == b"SparseMatrix" && count > 0 && !self.shows_python() {
            let cause = "a single list holds all entries in SymPy, but counts and columns in Magma";
            return Err(ambiguous(start, cause).with_hint("give `Matrix` of it"));
        }
        let other = |size: usize| count.checked_div(size).unwrap_or(0);
        let stated = |keyword: Option<usize>, place| keyword.or(arguments.sizes.get(place).copied());
        let (rows, cols) = match (stated(arguments.rows, 0), stated(arguments.cols, 1)) {
            (Some(rows), Some(cols)) => (rows, cols),
            (Some(size), None) if name == b"Matrix" && arguments.rows.is_none() && other(size) != size => {
                let cause = "one size counts the columns in Magma but the rows in Sage; give both sizes";
                return Err(ambiguous(start, cause));
            }
            (Some(rows), None) => (rows, other(rows)),
            (None, Some(cols)) => (other(cols), cols),
            (None, None) if count == 0 => return Ok(List::Flat(*flat)),
            (None, None) if arguments.is_from_r || matches!(name, b"vector" | b"Vector") => (count, 1),
            (None, None) if name.ends_with(b"Matrix") && count > 1 => {
                if name == b"Matrix" && (arguments.excludes_r || self.shows(&["sage:"])) {
                    (1, count)
                } else if name != b"Matrix" || self.shows_python() {
                    (count, 1)
                } else {
                    let cause = "a single list is a column in SymPy, but a row in Sage and Maple";
                    return Err(ambiguous(start, cause).with_hint("write a list of rows"));
                }
            }
            (None, None) => return Ok(List::Flat(*flat)),
        };
        let order = if arguments.is_from_r && !arguments.by_row { Order::Columns } else { Order::Rows };
        Shape { rows, cols, order }.filled_by(count, start).map(List::Nested)
    }
}
