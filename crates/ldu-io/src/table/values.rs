//! The value of a cell, which may depend on the other cells of its table.

use super::cells::{BLANKS, Cell};
use super::decimal_marks::respell;
use super::{Table, mixed_numbers};
use crate::DecimalMark::{self, Comma, Point};
use crate::error::{ReadError, Result, quote};
use crate::message::naming;
use crate::number;
use crate::setting::{DECIMAL, DELIMITER, HEADER, INDEX};
use crate::sink::Sink;
use crate::value::Value;

/// Reads the cells of one table, which all have the same decimal mark.
pub(super) struct Values<'a> {
    table: &'a Table<'a>,
    /// The cells before the entries of each row.
    skipped: usize,
    mark: Option<DecimalMark>,
    /// The cell from which a decimal comma was concluded.
    pub inferred_comma: Option<usize>,
    /// The first truth value, and their number.
    truth_values: Option<(usize, usize)>,
}

impl<'a> Values<'a> {
    pub fn new(table: &'a Table<'a>, skipped: usize) -> Self {
        Values { table, skipped, mark: table.options.decimal, inferred_comma: None, truth_values: None }
    }

    /// Reads a cell of the row that starts at `row`.
    pub fn read(&mut self, cell: Cell, row: usize, sink: &mut Sink) -> Result<Value> {
        if cell.text == b"." && self.table.delimiter.byte == BLANKS {
            // Between commas or tabs, a dot is how statistics packages write a missing value.
            return Ok(Value::Small(0));
        } else if let Some(value) = number::truth(cell.text) {
            self.truth_values.get_or_insert((cell.at, 0)).1 += 1;
            return Ok(value);
        }
        let has_point = memchr::memchr(b'.', cell.text).is_some();
        let has_other = memchr::memchr3(b',', b' ', b'\'', cell.text).is_some();
        if !has_other && (!has_point || self.mark == Some(Point)) {
            return number::parse(cell.text, cell.at, sink);
        }
        sink.allow_digits(cell.text.len())?;
        if let Some(parts) = mixed_numbers::split(cell.text) {
            return self.table.mixed_number(cell, parts, sink);
        } else if respell(cell.text, Point).or_else(|| respell(cell.text, Comma)).is_none() {
            return number::parse(cell.text, cell.at, sink);
        }
        let delimiter = &self.table.delimiter;
        if cell.text.contains(&b' ') && !cell.quoted && !delimiter.is_stated && delimiter.byte != b';' {
            let cause = format!("{} may be one number with grouped thousands, or several", quote(cell.text));
            let (one, several) = (DELIMITER.char(delimiter.byte.into()), DELIMITER.char(' '));
            let remedy = naming("say {} for one, or {} for several", [one, several]);
            return Err(ReadError::ambiguous(cell.at, cause).with_hint(remedy));
        }
        if self.mark.is_none() && (has_point || cell.text.contains(&b',')) {
            let (mark, evidence) = self.table.find_decimal_mark(cell, row, self.skipped, sink)?;
            (self.mark, self.inferred_comma) = (Some(mark), (mark == Comma).then_some(evidence));
        }
        let mark = self.mark.unwrap_or(Point);
        let Some(plain) = respell(cell.text, mark) else {
            let cause = format!("{} is not a number with a decimal {mark}", quote(cell.text));
            return Err(ReadError::syntax(cell.at, cause)
                .with_hint(naming("use one mark throughout, or set {}", [DECIMAL])));
        };
        number::parse_respelled(&plain, cell.text, cell.at, sink)
    }

    /// Among numbers, truth values may be a header or labels.
    pub fn check_truth_values(&self, entries: usize) -> Result<()> {
        match self.truth_values {
            Some((at, count)) if count < entries => Err(ReadError::ambiguous(
                at,
                "truth values stand among numbers",
            )
            .with_hint(naming("write 1 and 0, or for names say {} or {}", [HEADER.yes(), INDEX.yes()]))),
            _ => Ok(()),
        }
    }
}
