//! The formats that are a size and then entries: SMS, triplets and FLINT's.

use super::fields::{Fields, inside};
use crate::error::{Result, quote, syntax};
use crate::sink::{Order, Sink};
use crate::text::{next_content, rest_of_line, words};
use ldu::RationalMatrix;

const ENTRY: &str = "row column value";

/// Matrix, integer, rational or pattern: the letters that LinBox takes.
fn is_sms_letter(word: &[u8]) -> bool {
    matches!(word, [letter] if b"MIRP".contains(&letter.to_ascii_uppercase()))
}

pub(crate) fn is_sms(text: &[u8]) -> bool {
    let line = next_content(text, 0).map_or(&[][..], |line| rest_of_line(text, line));
    matches!(Vec::from_iter(words(line).take(3))[..], [rows, cols, letter]
        if rows.iter().chain(cols).all(u8::is_ascii_digit) && is_sms_letter(letter))
}

pub(crate) fn read_sms(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let mut fields = Fields::new(text, 0);
    let shape = fields.shape()?;
    let (at, letter) = (fields.at, fields.word());
    if !is_sms_letter(letter) {
        let cause =
            format!("an SMS file starts with `rows cols M`, but here the third field is {}", quote(letter));
        return Err(syntax(at, cause).with_hint("for `rows cols count`, say --format triplets"));
    }
    fields.end_line("rows cols M")?;
    while fields.push_triplets(shape, usize::MAX, sink).map(|_| fields.start_line())? {
        let (at, position, value) = (fields.at, fields.position()?, fields.value(sink)?);
        fields.end_line(ENTRY)?;
        if position == (0, 0) && value.is_zero() {
            if fields.start_line() {
                let cause = "more follows the closing line `0 0 0`; keep one matrix to a file";
                return Err(syntax(fields.at, cause));
            }
            return sink.finish(shape.0, shape.1, Order::Positions);
        }
        let (row, col) = inside(position, shape, at)?;
        sink.push_at(row, col, value)?;
    }
    let cause = "the closing line `0 0 0` is missing; the file may be cut short";
    Err(syntax(text.trim_ascii_end().len(), cause))
}

pub(crate) fn read_triplets(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let mut fields = Fields::new(text, 0);
    let (shape, count) = (fields.shape()?, fields.natural("the number of entries")?);
    fields.end_line("rows cols count")?;
    read_entries(fields, shape, count, sink)
}

/// Reads `count` lines `row col value` to the end. They count from 1, unless one of them holds an index 0.
pub(crate) fn read_entries(
    mut fields: Fields,
    shape: (usize, usize),
    count: usize,
    sink: &mut Sink,
) -> Result<RationalMatrix> {
    let (mut from_zero, mut reaches_size) = (false, false);
    fields.push_entries(shape, count, sink, |fields, sink| {
        let (at, (row, col), value) = (fields.at, fields.position()?, fields.value(sink)?);
        if !from_zero && (row == 0 || col == 0) {
            sink.warn(at, "rows and columns are counted from 0, since this one is 0");
            sink.shift_positions(1);
            from_zero = true;
            reaches_size = sink.extent().0 > shape.0 || sink.extent().1 > shape.1;
        }
        if from_zero && (reaches_size || row >= shape.0 || col >= shape.1) {
            let cause = format!(
                "an index is 0, but counted from 0 an entry lies outside the {}×{} matrix",
                shape.0, shape.1
            );
            return Err(syntax(at, cause).with_hint("count all from 0 or all from 1"));
        }
        let (row, col) = if from_zero { (row, col) } else { inside((row, col), shape, at)? };
        sink.push_at(row, col, value)?;
        fields.end_line(ENTRY).map(|()| !from_zero)
    })?;
    sink.finish(shape.0, shape.1, Order::Positions)
}

pub(crate) fn read_flint(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let mut fields = Fields::new(text, 0);
    fields.start_line();
    let rows = fields.natural("the number of rows")?;
    fields.advance();
    let cols = fields.natural("the number of columns")?;
    fields.push_values(rows as u128 * cols as u128, sink)?;
    sink.finish(rows, cols, Order::Rows)
}
