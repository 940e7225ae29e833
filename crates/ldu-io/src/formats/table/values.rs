//! The value of a cell, which may depend on the other cells of its table.

use super::cells::{BLANKS, Cell, Cells, next_filled};
use super::sheet::Table;
use crate::DecimalMark::{self, Comma, Point};
use crate::error::{Result, ambiguous, quote, syntax};
use crate::number::{self, mixed_parts, respell};
use crate::sink::{Sink, Value};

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
        if let Some(parts) = mixed_parts(cell.text) {
            return self.mixed_number(cell, parts, sink);
        } else if respell(cell.text, Point).or_else(|| respell(cell.text, Comma)).is_none() {
            return number::parse(cell.text, cell.at, sink);
        }
        let delimiter = &self.table.delimiter;
        if cell.text.contains(&b' ') && !cell.quoted && !delimiter.is_stated && delimiter.byte != b';' {
            let cause = format!("{} may be one number with grouped thousands, or several", quote(cell.text));
            let remedy = format!("say {} for one, or --delimiter ' ' for several", delimiter.option());
            return Err(ambiguous(cell.at, cause).with_hint(remedy));
        }
        if self.mark.is_none() && (has_point || cell.text.contains(&b',')) {
            let (mark, evidence) = self.find_decimal_mark(cell, row, sink)?;
            (self.mark, self.inferred_comma) = (Some(mark), (mark == Comma).then_some(evidence));
        }
        let mark = self.mark.unwrap_or(Point);
        let Some(plain) = respell(cell.text, mark) else {
            let cause = format!("{} is not a number with a decimal {mark}", quote(cell.text));
            return Err(syntax(cell.at, cause).with_hint("use one mark throughout, or set --decimal"));
        };
        number::parse_respelled(&plain, cell.text, cell.at, sink)
    }

    fn mixed_number(&self, cell: Cell, (whole, fraction): (&[u8], &[u8]), sink: &mut Sink) -> Result<Value> {
        let delimiter = &self.table.delimiter;
        if !(delimiter.is_stated || cell.quoted || delimiter.byte == b',') {
            let cause = format!("{} may be one mixed number or two entries", quote(cell.text));
            let remedy = format!("say {} for one, or --delimiter ' ' for two", delimiter.option());
            return Err(ambiguous(cell.at, cause).with_hint(remedy));
        }
        let magnitude = whole.strip_prefix(b"-").unwrap_or(whole);
        let (top, bottom) = number::parse(fraction, cell.at, sink)?.into_ratio();
        let value =
            Value::Ratio(number::parse(magnitude, cell.at, sink)?.into_ratio().0 * &bottom + top, bottom);
        Ok(if magnitude.len() < whole.len() { value.negated() } else { value })
    }

    /// Looks for a cell that tells which mark is the decimal one, from `first` in the line at `row` on, and
    /// returns its place too.
    fn find_decimal_mark(&self, first: Cell, row: usize, sink: &mut Sink) -> Result<(DecimalMark, usize)> {
        let (text, delimiter) = (self.table.text, self.table.delimiter.byte);
        let (mut at, mut comma_cell, mut has_integers) = (row, None, false);
        while let Some(line) = next_filled(text, at, delimiter) {
            sink.budget.poll()?;
            let mut cells = Cells::new(text, line, delimiter);
            for cell in cells.by_ref().skip(self.skipped) {
                sink.allow_digits(cell.text.len())?;
                match evidence(cell.text) {
                    Some(mark) => return Ok((mark, cell.at)),
                    None if cell.text.contains(&b',') => comma_cell = comma_cell.or(Some(cell)),
                    None => has_integers |= !cell.text.is_empty() && !cell.text.contains(&b'.'),
                }
            }
            at = cells.at;
        }
        // Semicolons come from places where 1.234 is a whole number; elsewhere a point is decimal.
        if let Some(cell) = comma_cell.or((delimiter == b';').then_some(first)) {
            let (decimal, grouping) = if comma_cell.is_some() { (Comma, Point) } else { (Point, Comma) };
            let cause =
                format!("in {} the {decimal} may be decimal or may group thousands", quote(cell.text));
            let remedy =
                format!("say --decimal {decimal} if it is decimal, or --decimal {grouping} if it groups");
            return Err(ambiguous(cell.at, cause).with_hint(remedy));
        }
        if has_integers && !matches!(delimiter, BLANKS | b',') {
            let remedy = "if the point groups thousands, say --decimal comma";
            sink.warn(first.at, format!("{} is read as a decimal; {remedy}", quote(first.text)));
        }
        Ok((Point, first.at))
    }

    /// Among numbers, truth values may be a header or labels.
    pub fn check_truth_values(&self, entries: usize) -> Result<()> {
        let Some((at, _)) = self.truth_values.filter(|&(_, count)| count < entries) else { return Ok(()) };
        Err(ambiguous(at, "truth values stand among numbers")
            .with_hint("write 1 and 0, or for names say --header yes or --index yes"))
    }
}

/// The only mark under which the cell is well formed, if there is just one.
fn evidence(text: &[u8]) -> Option<DecimalMark> {
    memchr::memchr2(b'.', b',', text)?;
    match (respell(text, Point), respell(text, Comma)) {
        (Some(_), None) => Some(Point),
        (None, Some(_)) => Some(Comma),
        _ => None,
    }
}
