//! One tolerant grammar for what computer algebra systems read and print.

mod arguments;
mod call;
mod comments;
mod entry;
pub(crate) mod json;
mod list;
mod matrix;
mod parser;
mod r;
mod residues;
mod sparse;
mod start;

use super::digit_rows;
use super::table::{self, triplets};
use crate::error::{ReadError, Result, quote, syntax, unsupported};
use crate::sink::{Order, Sink};
use crate::text::{next_line, rest_of_line};
use crate::{ReadOptions, prose};
use ldu::RationalMatrix;
use parser::Parser;

pub(crate) use start::is_bracketed;

/// `is_stated` tells whether the user has named the format.
pub(crate) fn read(text: &[u8], is_stated: bool, sink: &mut Sink) -> Result<RationalMatrix> {
    let (matrix, end, ending) = read_first(text, is_stated, sink)?;
    ending.or_else(|trailing| check_echo(text, end, &matrix, trailing, sink))?;
    Ok(matrix)
}

/// The first matrix, where it ends, and an error if more follows.
fn read_first(text: &[u8], is_stated: bool, sink: &mut Sink) -> Result<(RationalMatrix, usize, Result<()>)> {
    let start = start::find(text);
    if let Some(&title) = start.titles.first() {
        let message =
            format!("skipped the text before the matrix, from {} on", quote(rest_of_line(text, title)));
        sink.warn(title, message);
    }
    let mut parser = Parser::new(text, start.at, sink);
    parser.seen.excludes_r = is_stated || start::follows_sage_or_pari_prompt(text, start.at);
    let shape = parser.matrix()?;
    let shape = parser.reshape(shape)?;
    let transposed = parser.eat(b'~') || parser.eat(b'\'');
    parser.times_unit()?;
    parser.check_operators()?;
    if let Some(at) = parser.seen.plain_ring.filter(|_| parser.sink.modulus.is_some()) {
        return Err(unsupported(at, "this ring or type would drop the modulus; keep one of the two"));
    }
    let (end, ending, casts) = (parser.at, parser.end(), parser.seen.casts);
    let matrix = match (transposed, shape.order) {
        (true, Order::Rows) => sink.finish(shape.cols, shape.rows, Order::Columns),
        (true, Order::Columns) => sink.finish(shape.cols, shape.rows, Order::Rows),
        (true, Order::Positions) => Err(unsupported(start.at, "a sparse matrix cannot be transposed here")),
        (false, order) => sink.finish(shape.rows, shape.cols, order),
    }?;
    for cast in casts {
        matrix.nonzeros().try_for_each(|(_, _, entry)| cast.check(entry.numerator(), entry.denominator()))?;
    }
    let (is_sparse, shape) = (shape.order == Order::Positions, (matrix.nrows(), matrix.ncols()));
    start.titles.iter().try_for_each(|&title| prose::check_title(text, title, shape))?;
    if !is_sparse {
        triplets::refuse_lists(text, start.at, &matrix)?;
    }
    if !is_sparse && !is_stated {
        triplets::refuse_sets(&text[..end], start.at, &matrix)?;
    }
    digit_rows::check(&text[..end], start.at, shape)
        .map_err(|error| error.with_hint("for a number, drop the zeros"))?;
    Ok((matrix, end, ending))
}

/// Fails with `trailing` unless the text from `end` on only shows `matrix` again.
fn check_echo(
    text: &[u8],
    end: usize,
    matrix: &RationalMatrix,
    trailing: ReadError,
    sink: &mut Sink,
) -> Result<()> {
    // `A = matrix(…); A`
    let is_quiet = |byte: &u8| byte.is_ascii_alphanumeric() || b" \t;:_".contains(byte);
    let (tail, at) = (rest_of_line(text, end).trim_ascii(), next_line(text, end));
    let has_number =
        tail.split(|byte| b" \t;:".contains(byte)).any(|word| word.first().is_some_and(u8::is_ascii_digit));
    if !(tail.is_empty() || b";:".contains(&tail[0]) && tail.iter().all(is_quiet) && !has_number) {
        return Err(trailing);
    }
    let (rest, echo_sink) = (&text[at..], &mut Sink::new(sink.budget));
    let echo = match is_bracketed(rest) {
        true => read_first(rest, true, echo_sink).and_then(|(echo, _, ending)| ending.map(|()| echo)),
        false => table::read(rest, &ReadOptions::new(), echo_sink),
    };
    // Sage prints a matrix without its ring.
    let has_same_ring = echo_sink.modulus.is_none() || echo_sink.modulus == sink.modulus;
    match echo {
        Ok(echo) if echo == *matrix && has_same_ring => {
            sink.warn(at, "skipped a second copy of the matrix");
            Ok(())
        }
        Ok(_) if is_bracketed(rest) => Err(syntax(at, "a second, different matrix follows the matrix")
            .with_hint("keep one; for a batch, write one JSON matrix to a line")),
        Err(error) if matches!(error.kind(), "memory" | "cancelled") => Err(error),
        _ => Err(trailing),
    }
}
