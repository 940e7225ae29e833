//! What may follow a matrix: a change of shape, a prompt, or the system's echo of it.

use super::comments::{self, Stage};
use super::{Parser, Shape, is_bracketed, read_first};
use crate::error::{ReadError, Result, quote};
use crate::paste::is_bare_prompt;
use crate::sink::{Order, Sink};
use crate::text::{byte_at, next_line, rest_of_line, skip_blanks, skip_while};
use crate::{ReadOptions, table};
use ldu::RationalMatrix;

/// Fails with `trailing` unless the text from `end` on only shows `matrix` again.
pub(super) fn check_echo(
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
        Ok(_) if is_bracketed(rest) => {
            Err(ReadError::syntax(at, "a second, different matrix follows the matrix")
                .with_hint("keep one; for a batch, write one JSON matrix to a line"))
        }
        Err(error) if matches!(error.kind(), "memory" | "cancelled") => Err(error),
        _ => Err(trailing),
    }
}

impl Parser<'_, '_> {
    /// Applies NumPy's `.reshape(2, 3)` or `.reshape((2, 3))`, if that follows.
    pub(super) fn reshape(&mut self, shape: Shape) -> Result<Shape> {
        const CALL: &[u8] = b".reshape(";
        let start = self.at;
        if shape.order != Order::Rows || !self.text[start..].starts_with(CALL) {
            return Ok(shape);
        }
        self.at += CALL.len();
        let is_tuple = self.eat(b'(');
        let (rows, cols) = self.pair(b')')?;
        if is_tuple {
            self.expect(b')')?;
        }
        Shape::by_rows(rows, cols).filled_by(self.sink.len(), start)
    }

    pub(super) fn end(&mut self) -> Result<()> {
        self.context.stage = Stage::After;
        loop {
            self.skip();
            let end = skip_while(self.text, self.at, |byte| b";:$".contains(&byte));
            if end == self.text.len() || is_bare_prompt(&self.text[end..]) {
                return Ok(());
            } else if end == self.at {
                return Err(self.trailing());
            }
            self.at = end;
        }
    }

    pub(super) fn trailing(&self) -> ReadError {
        let at = skip_blanks(self.text, self.at);
        let cause = format!("{} follows the matrix", quote(rest_of_line(self.text, at)));
        let is_operation =
            b"./*^+-@'~%".contains(&byte_at(self.text, at)) && !self.text[..at].ends_with(b"\n");
        ReadError::syntax(at, cause).with_hint(match is_operation {
            true if comments::starts_with_mark(&self.text[at..]) => {
                "operations are not carried out, so apply it and paste the result, or start a comment with #"
            }
            true => "operations are not carried out, so apply it and paste the result",
            false => "remove it; for a batch, write one JSON matrix to a line",
        })
    }
}
