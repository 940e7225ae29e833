//! Keeps positions and values from being read as rows.

use super::names::{are_coordinates, legend, names_in, position_columns};
use crate::error::{ReadError, Result, ambiguous, quote};
use crate::formats::table::ambiguity;
use crate::formats::table::cells::{Cells, summaries};
use crate::formats::table::sheet::{Layout, Table};
use crate::text::{byte_at, last_line, locate, natural, rest_of_line, starts_comment};
use ldu::RationalMatrix;

fn refusal(text: &[u8], at: usize) -> ReadError {
    let cause =
        format!("by the names in {}, each line is the position of an entry", quote(rest_of_line(text, at)));
    ambiguous(at, cause)
}

/// NumPy and pandas write a position as `2.0` or `2.000e+00` if the values are floats.
fn is_whole(cell: &[u8]) -> bool {
    let float = || str::from_utf8(cell).ok()?.parse::<f64>().ok();
    natural(cell).is_some() || float().is_some_and(|value| value >= 0.0 && value.fract() == 0.0)
}

/// Objects if a line above `start` says that the lists from there on are positions and values.
pub(crate) fn refuse_lists(text: &[u8], start: usize, matrix: &RationalMatrix) -> Result<()> {
    let above = &text[..memchr::memrchr(b'\n', &text[..start]).unwrap_or(0)];
    let is_position = |row| (0..2).all(|col| ambiguity::natural(matrix, row, col).is_some());
    match (matrix.ncols() == 3).then(|| legend(above)).flatten() {
        Some(at) if (0..matrix.nrows()).all(is_position) => {
            let remedy = "for that, remove the brackets and say --format triplets; for plain rows say";
            Err(refusal(text, at).with_hint(format!("{remedy} --skip-lines {}", locate(text, at).0)))
        }
        _ => Ok(()),
    }
}

/// Objects if the lists from `start` on may be sets of columns, such as polymake's `{0 2 5}`.
pub(crate) fn refuse_sets(text: &[u8], start: usize, matrix: &RationalMatrix) -> Result<()> {
    let index = |row, col| ambiguity::natural(matrix, row, col);
    // `None` is below any index.
    let ascends =
        |row| index(row, 0).is_some() && (1..matrix.ncols()).all(|col| index(row, col - 1) < index(row, col));
    if byte_at(text, start) != b'{'
        || text[start..].contains(&b',')
        || matrix.nrows() < 2
        || !(0..matrix.nrows()).all(ascends)
        || (0..matrix.nrows()).all(|row| index(row, 0) != Some(0))
    {
        return Ok(());
    }
    let cause =
        "these lists may be rows, or the sets of columns by which polymake prints an incidence matrix";
    let remedy = "for sets, paste `print dense($A);`; for rows, say --format brackets";
    Err(ambiguous(start, cause).with_hint(remedy))
}

impl Table<'_> {
    /// Objects if the header, or a comment or a title in its place, names a row and a column.
    pub fn refuse_triplets(&self, layout: &Layout) -> Result<()> {
        let cells = |at| Cells::new(self.text, at, self.delimiter.byte).map(|cell| cell.text).take(5);
        let width = cells(layout.start).filter(|cell| !cell.is_empty()).count();
        if self.options.header.is_some()
            || width > 4
            || cells(layout.start).filter(|cell| is_whole(cell)).count() < 2
        {
            return Ok(());
        }
        // In a square table with labels, the rows have the names of the columns.
        let label = cells(layout.start).next();
        if layout.header.is_some_and(|header| cells(header.at).find(|name| !name.is_empty()) == label) {
            return Ok(());
        }
        // Under `x,y,value`, one point that is no position makes them all points.
        let is_position = |at| cells(at).take(2).all(is_whole);
        if layout.header.is_some_and(|header| are_coordinates(cells(header.at)))
            && summaries(self.text, layout.start, self.delimiter.byte)
                .any(|line| line.is_row() && !is_position(line.at))
        {
            return Ok(());
        }
        let above = last_line(&self.text[..layout.start]);
        let comment = Some(rest_of_line(self.text, above)).filter(|line| starts_comment(line) && width <= 3);
        let names = comment.into_iter().flat_map(names_in);
        let is_header = names.clone().take(5).count() == width && position_columns(names).is_some();
        let is_unnamed = layout.header.is_none() && layout.declared.is_none();
        let legend = match is_header {
            true => Some(above),
            false => legend(&self.text[..layout.start]).filter(|_| width == 3),
        };
        if let Some(header) = layout.header.filter(|header| position_columns(cells(header.at)).is_some()) {
            let remedy = "say --format triplets for that, or --header yes --index no for plain rows";
            return Err(refusal(self.text, header.at).with_hint(remedy));
        }
        let Some(at) = legend.filter(|_| is_unnamed) else { return Ok(()) };
        let remedy = "for that, start with a line `rows cols count` and say --format triplets; \
                      for plain rows say --header no";
        Err(refusal(self.text, at).with_hint(remedy))
    }
}
