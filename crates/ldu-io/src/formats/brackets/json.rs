//! The lists inside a JSON document, whose numbers must stay text.

use super::list::List;
use super::parser::Parser;
use crate::error::{Result, syntax};
use crate::formats::digit_rows;
use crate::sink::Sink;

/// Pushes the list of rows that fills `text` from `at` on, and returns its shape.
pub(crate) fn read_rows(text: &[u8], at: usize, sink: &mut Sink) -> Result<(usize, usize)> {
    let mut parser = Parser { is_json: true, ..Parser::new(text, at, sink) };
    let shape = match parser.list()? {
        List::Nested(shape) => (shape.rows, shape.cols),
        List::Flat(flat) if flat.count == 0 => (0, 0),
        List::Flat(_) => return Err(syntax(at, "expected a list of rows, such as [[1, 2], [3, 4]]")),
    };
    parser.check_operators()?;
    parser.skip();
    if parser.at < text.len() {
        Err(parser.trailing())
    } else {
        digit_rows::check(text, at, shape).map(|()| shape)
    }
}

/// Pushes the list of `[row, col, value]` at `start`, which is valid JSON, for a matrix of this shape.
pub(crate) fn read_entries(
    text: &[u8],
    start: usize,
    (rows, cols): (usize, usize),
    sink: &mut Sink,
) -> Result<()> {
    let mut parser = Parser { is_json: true, ..Parser::new(text, start, sink) };
    parser.expect(b'[')?;
    parser.skip();
    while !parser.eat(b']') {
        let at = parser.at;
        parser.expect(b'[')?;
        let (row, col) = parser.pair(b',')?;
        if row >= rows || col >= cols {
            let cause = format!("this entry lies outside the {rows}×{cols} matrix; indices count from 0");
            return Err(syntax(at, cause));
        }
        parser.skip();
        let value = parser.value()?;
        parser.sink.push_at(row, col, value)?;
        parser.expect(b']')?;
        parser.skip();
        parser.eat(b',');
        parser.skip();
    }
    parser.sink.refuse_repeats(start)
}
