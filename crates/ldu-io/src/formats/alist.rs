//! MacKay's alist format, in which parity-check matrices are published.
//!
//! It has the numbers of columns and of rows; the largest weights of a column and of a row; the weight of each column; that
//! of each row; and then a line for each column and for each row, with the places of its ones. Places count from 1, and
//! lines may be padded with zeros.

use super::fields::Fields;
use crate::error::{ReadError, Result, syntax};
use crate::sink::{Order, Sink, Value};
use crate::text::{content_lines, natural, rest_of_line, words};
use ldu::RationalMatrix;

/// Whether the first four lines have the lengths of an alist. Where all have two numbers, they are plain rows.
pub(crate) fn is_alist(text: &[u8]) -> bool {
    let mut lines = content_lines(text, 0).map(|at| words(rest_of_line(text, at)).map(natural));
    let mut pair = || {
        lines.next().and_then(|line| line.take(3).collect::<Option<Vec<_>>>()).filter(|line| line.len() == 2)
    };
    let (Some(counts), Some(_)) = (pair(), pair()) else { return false };
    let length = |line: &mut dyn Iterator<Item = Option<usize>>| {
        line.map(|word| word.map(|_| 1)).sum::<Option<usize>>()
    };
    counts != [2, 2]
        && counts.iter().all(|&count| lines.next().and_then(|mut line| length(&mut line)) == Some(count))
}

pub(crate) fn read(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let mut fields = Fields::new(text, 0);
    let mut next = |what: &str, most: usize| {
        if !fields.advance() {
            return Err(ReadError::expected(text, text.len(), what));
        }
        match (fields.at, fields.natural(what)?) {
            (at, value) if value <= most => Ok((at, value)),
            (at, value) => Err(syntax(at, format!("expected {what}, of at most {most}, but found {value}"))),
        }
    };
    let mut pair = |what| Ok::<_, ReadError>([next(what, usize::MAX)?.1, next(what, usize::MAX)?.1]);
    let (counts, largest) = (pair("a number of columns or rows")?, pair("a largest weight")?);
    let mut weights = Vec::new();
    for side in [0, 1] {
        for line in 0..counts[side] {
            sink.budget.take(2 * size_of::<[usize; 3]>() as u64)?;
            weights.push((side, line, next("a weight", largest[side])?.1));
        }
    }
    // Each one's row, column and offset, as the columns give them and as the rows do.
    let mut lists = [Vec::new(), Vec::new()];
    for (side, line, weight) in weights {
        let end = lists[side].len().saturating_add(weight);
        while lists[side].len() < end {
            if let (at, place @ 1..) = next(["a row number", "a column number"][side], counts[1 - side])? {
                sink.budget.take(2 * size_of::<[usize; 3]>() as u64)?;
                lists[side].push((if side == 0 { (place - 1, line) } else { (line, place - 1) }, at));
            }
        }
    }
    while fields.advance() {
        if let (at, 1..) = (fields.at, fields.natural("padding")?) {
            return Err(syntax(at, "the alist has more places than its weights say"));
        }
    }
    lists.iter_mut().for_each(|list| list.sort_unstable());
    for (side, other) in ["row", "column"].into_iter().enumerate() {
        for (index, &(position @ (row, col), at)) in lists[side].iter().enumerate() {
            let fault = match lists[1 - side].binary_search_by_key(&position, |one| one.0) {
                _ if index > 0 && lists[side][index - 1].0 == position => "given twice".into(),
                Err(_) => format!("missing from the line of its {other}"),
                Ok(_) => continue,
            };
            return Err(syntax(at, format!("the one in row {}, column {} is {fault}", row + 1, col + 1)));
        }
    }
    lists[0].iter().try_for_each(|&((row, col), _)| sink.push_at(row, col, Value::Small(1)))?;
    sink.finish(counts[1], counts[0], Order::Positions)
}
