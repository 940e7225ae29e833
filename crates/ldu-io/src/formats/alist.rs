//! MacKay's alist format, in which parity-check matrices are published.
//!
//! It has the numbers of columns and of rows; the largest weights of a column and of a row; the weight of each column; that
//! of each row; and then a line for each column and for each row, with the places of its ones. Places count from 1, and
//! lines may be padded with zeros.

use super::fields::Fields;
use crate::error::{Result, syntax};
use crate::sink::{Order, Sink, Value};
use crate::text::{content_lines, natural, rest_of_line, words};
use ldu::RationalMatrix;

const SIDES: [&str; 2] = ["column", "row"];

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
    let mut next = |what: &str| match fields.advance() {
        true => Ok((fields.at, fields.natural(what)?)),
        false => Err(syntax(
            text.trim_ascii_end().len(),
            format!("the alist ends before {what}; the file may be cut short"),
        )),
    };
    let counts = [next("the number of columns")?.1, next("the number of rows")?.1];
    let largest = [next("the largest weight of a column")?.1, next("the largest weight of a row")?.1];
    let mut weights = [Vec::new(), Vec::new()];
    for side in [0, 1] {
        for _ in 0..counts[side] {
            let (at, weight) = next("a weight")?;
            if weight > largest[side] {
                let cause = format!(
                    "this {}'s weight is above the largest, {}, of line 2",
                    SIDES[side], largest[side]
                );
                return Err(syntax(at, cause));
            }
            sink.budget.take(16)?;
            weights[side].push(weight);
        }
    }
    // Each one's row, column and offset, as the columns give them and as the rows do.
    let mut lists = [Vec::new(), Vec::new()];
    for side in [0, 1] {
        for (line, &weight) in weights[side].iter().enumerate() {
            for _ in 0..weight {
                let (at, place) = std::iter::repeat_with(|| next("the place of a one"))
                    .find(|found| !matches!(found, Ok((_, 0))))
                    .expect("the numbers end in an error")?;
                if place > counts[1 - side] {
                    let cause = format!(
                        "there is no {} {place}; the matrix has {}",
                        SIDES[1 - side],
                        counts[1 - side]
                    );
                    return Err(syntax(at, cause));
                }
                sink.budget.take(48)?;
                lists[side].push((if side == 0 { (place - 1, line) } else { (line, place - 1) }, at));
            }
        }
        lists[side].sort_unstable();
    }
    while fields.advance() {
        if let (at, 1..) = (fields.at, fields.natural("padding")?) {
            return Err(syntax(at, "the alist has more places than its weights say"));
        }
    }
    for side in [0, 1] {
        for (index, &(position @ (row, col), at)) in lists[side].iter().enumerate() {
            let one = || format!("the one in row {}, column {}", row + 1, col + 1);
            if index > 0 && lists[side][index - 1].0 == position {
                return Err(syntax(at, format!("{} is given twice", one())));
            } else if lists[1 - side].binary_search_by_key(&position, |other| other.0).is_err() {
                return Err(syntax(
                    at,
                    format!("{} is missing from the line of its {}", one(), SIDES[1 - side]),
                ));
            }
        }
    }
    lists[0].iter().try_for_each(|&((row, col), _)| sink.push_at(row, col, Value::Small(1)))?;
    sink.finish(counts[1], counts[0], Order::Positions)
}
