//! R's ways to write a matrix: `rbind`, `cbind`, ranges, and the attributes that `dput` prints.

use super::list::{Flat, List};
use super::parser::Parser;
use crate::error::{ReadError, Result, unsupported};
use crate::sink::{Grid, Shape};
use crate::text::{byte_at, digits_end, skip_blanks};

impl Parser<'_, '_> {
    pub fn range_opens(&self) -> bool {
        let digits = self.at + usize::from(self.peek() == b'-');
        let end = digits_end(self.text, digits);
        end > digits && byte_at(self.text, end) == b':'
    }

    /// Pushes `1:6`, which may also run downwards.
    pub fn range(&mut self) -> Result<List> {
        let start = self.at;
        self.seen.has_r_vector = true;
        let first = self.bound()?;
        self.expect(b':')?;
        let last = self.bound()?;
        let count = first.abs_diff(last).saturating_add(1);
        self.sink.budget.check(count.saturating_mul(size_of::<i64>() as u64))?;
        let step = if first <= last { 1 } else { -1 };
        (0..count as i64).try_for_each(|k| self.sink.push_small(first + step * k))?;
        Ok(List::Flat(Flat::of_length(count as usize, start)))
    }

    fn bound(&mut self) -> Result<i64> {
        let sign = if self.eat(b'-') { -1 } else { 1 };
        Ok(sign * self.size()? as i64)
    }

    /// Reads the arguments of `rbind(` or `cbind(`, and the closing bracket.
    pub fn bind(&mut self, by_rows: bool) -> Result<Shape> {
        let mut grid = Grid::default();
        loop {
            self.skip();
            let sign = skip_blanks(self.text, self.at + self.name().len());
            if byte_at(self.text, sign) == b'=' {
                self.at = skip_blanks(self.text, sign + 1);
            }
            let start = self.at;
            let vector = match self.name() {
                b"c" => Some(self.call(0)?),
                _ => self.range_opens().then(|| self.range()).transpose()?,
            };
            let Some(List::Flat(vector)) = vector else {
                return Err(ReadError::expected(self.text, start, "a vector such as `c(1, 2)`"));
            };
            grid.add(vector.as_row(start)?, start);
            self.skip();
            if !self.eat(b',') {
                self.expect(b')')?;
                return if by_rows { grid.shape() } else { grid.columns() };
            }
        }
    }

    /// `c(2L, 3L)`, which `dput` shortens to `2:3`.
    pub fn dimensions(&mut self) -> Result<(usize, usize)> {
        if self.eat(b'c') {
            return self.expect(b'(').and_then(|()| self.pair(b')'));
        }
        let (start, rows) = (self.at, self.size()?);
        self.expect(b':')?;
        let cols = self.size()?;
        if rows.abs_diff(cols) == 1 {
            Ok((rows, cols))
        } else {
            Err(unsupported(start, "a matrix has two dimensions"))
        }
    }
}
