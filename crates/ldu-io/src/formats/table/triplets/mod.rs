//! A table whose header says that it lists positions and values.

mod names;
mod refusal;

use super::block::read_block;
use super::cells::Cells;
use super::{ambiguity, delimiter};
use crate::ReadOptions;
use crate::error::{Result, ambiguous, syntax};
use crate::sink::{Order, Sink, Value};
use crate::text::{next_content, rest_of_line};
use ldu::RationalMatrix;
use names::{are_misplaced, position_columns};

pub(crate) use refusal::{refuse_lists, refuse_sets};

/// Whether triplets start with names rather than with their size.
pub(crate) fn has_header(text: &[u8]) -> bool {
    next_content(text, 0).is_some_and(|at| {
        matches!(rest_of_line(text, at).trim_ascii(), [b'A'..=b'Z' | b'a'..=b'z' | b'"', ..])
    })
}

/// Reads three columns under a header. The matrix ends at the largest indices. It takes the options that it uses.
pub(crate) fn read(text: &[u8], given: &mut ReadOptions, sink: &mut Sink) -> Result<RationalMatrix> {
    let options = ReadOptions::new().header(true).index(false);
    let options = ReadOptions { decimal: given.decimal.take(), delimiter: given.delimiter.take(), ..options };
    let start = next_content(text, 0).unwrap_or(0);
    let table = sink.read_part(0, true, |sink| read_block(text, &options, sink))?;
    let names = Cells::new(text, start, delimiter::choose(text, &options)?.0.byte).map(|cell| cell.text);
    let names = Vec::from_iter(names.take(5));
    let (row_at, col_at) = match position_columns(names.iter().copied()) {
        Some(found) => found,
        None if are_misplaced(&names) => {
            let cause = "these names do not tell which column holds the row, the column and the value";
            return Err(ambiguous(start, cause).with_hint("name them `row`, `col` and `value`"));
        }
        None => (0, 1),
    };
    if table.ncols() != 3 || row_at.max(col_at) > 2 || row_at == col_at {
        return Err(syntax(start, "expected three columns under this header: row, column and value"));
    }
    for line in 0..table.nrows() {
        let index = |col| ambiguity::natural(&table, line, col).filter(|&index| index < isize::MAX as usize);
        let Some((row, col)) = index(row_at).zip(index(col_at)) else {
            let cause = format!("entry {} under this header has a position that is no index", line + 1);
            return Err(syntax(start, cause));
        };
        sink.push_at(row, col, Value::of_entry(&table, line, 3 - row_at - col_at))?;
    }
    if !sink.has_index_zero() {
        sink.shift_positions(-1);
    }
    let shape = sink.extent();
    sink.warn_of_size(start, shape);
    sink.finish(shape.0, shape.1, Order::Positions)
}
