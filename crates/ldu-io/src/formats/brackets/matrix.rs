//! A whole matrix: a call, a list, or rows in brackets of their own; and what may follow it.

use super::comments::Stage;
use super::list::{Junctions, List};
use super::parser::{Parser, closer_of};
use super::start;
use crate::error::{ReadError, Result, ambiguous, quote, syntax};
use crate::lines::is_bare_prompt;
use crate::sink::{Grid, Order, Shape};
use crate::text::{byte_at, rest_of_line, skip_blanks, skip_while};

impl Parser<'_, '_> {
    pub fn matrix(&mut self) -> Result<Shape> {
        if !self.name().is_empty() {
            return self.call(0)?.shape();
        } else if closer_of(self.peek()).is_none() {
            return self.flat(None)?.unwrapped()?.shape();
        }
        let (start, opener) = (self.at, self.peek());
        // A `MatrixForm` that is copied as text has parentheses around its list of rows.
        let inner = self.next_from(start + 1);
        if opener == b'('
            && byte_at(self.text, inner) == b'{'
            && byte_at(self.text, self.next_from(inner + 1)) == b'{'
        {
            self.at = inner;
            let shape = self.list()?.shape()?;
            return self.expect(b')').map(|()| shape);
        }
        let label = start::maple_label(self.text, start);
        let first = match self.list()? {
            List::Flat(flat) if self.row_follows(opener, label) => flat,
            List::Flat(flat) => return flat.unwrapped()?.shape(),
            list => return list.shape(),
        };
        // Rows that each have their own brackets, as Sage, PARI and Magma print them.
        let (mut grid, mut row, mut at) = (Grid::default(), first, start);
        let (mut gap, mut has_adjacent_rows, mut rule) = (None, false, None);
        let mut junctions = Junctions::default();
        junctions.add(&row, self.text, self.at)?;
        loop {
            // SymPy and Maple draw empty brackets between the rows, and Sage a rule between blocks.
            if row.count > 0 {
                grid.add(row.as_row(at)?, at);
            } else if byte_at(self.text, at + 1) == b'-' {
                rule = rule.or(Some(at));
            }
            if !self.row_follows(opener, label) {
                let shape = grid.shape()?;
                if let Some(rule) = rule.filter(|_| shape.cols == 1) {
                    let cause = "this line may be the bar of a fraction or a rule between blocks";
                    return Err(ambiguous(rule, cause)
                        .with_hint("write a fraction on one line, as in `1/10`, or remove the rule"));
                }
                if let Some(gap) = gap.filter(|_| has_adjacent_rows) {
                    self.sink.warn_of_gap(gap);
                }
                return Ok(shape);
            }
            at = self.at;
            self.seen.excludes_python |= !self.text[..at].trim_ascii_end().ends_with(b",");
            junctions.add(&row, self.text, at)?;
            let space = &self.text[self.text[..at].trim_ascii_end().len()..at];
            match space.iter().filter(|&&byte| byte == b'\n').count() {
                0 | 1 => has_adjacent_rows = true,
                _ => gap = gap.or(Some(at - space.len() + 1)),
            }
            row = self.row()?;
        }
    }

    /// Moves to the next list, if one with the same bracket follows. A `label` spans text to pass over.
    fn row_follows(&mut self, opener: u8, label: Option<(usize, usize)>) -> bool {
        let mut at = self.next_from(self.at);
        at = label.filter(|label| label.0 == at).map_or(at, |label| label.1);
        if byte_at(self.text, at) == b',' {
            at = self.next_from(at + 1);
        }
        let follows = byte_at(self.text, at) == opener;
        self.at = if follows { at } else { self.at };
        follows
    }

    /// Applies NumPy's `.reshape(2, 3)` or `.reshape((2, 3))`, if that follows.
    pub fn reshape(&mut self, shape: Shape) -> Result<Shape> {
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

    pub fn end(&mut self) -> Result<()> {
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

    pub fn trailing(&self) -> ReadError {
        let at = skip_blanks(self.text, self.at);
        let remedy = match self.text[at..] {
            [b'%', ..] | [b'/', b'/', ..] => "apply it and paste the result, or start a comment with #",
            [sign, ..] if b"./*^+-@'~".contains(&sign) && !self.text[..at].ends_with(b"\n") => {
                "operations are not carried out, so apply it and paste the result"
            }
            _ => "remove it; for a batch, write one JSON matrix to a line",
        };
        syntax(at, format!("{} follows the matrix; {remedy}", quote(rest_of_line(self.text, at))))
    }
}
