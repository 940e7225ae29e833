//! Entries by position: Sage's `{(0, 1): 5}`, Maple's `{(1, 2) = 5}`, Mathematica's `{{1, 2} -> 5}`.

use super::parser::Parser;
use crate::error::{Result, syntax};
use crate::sink::{Order, Shape};
use crate::text::byte_at;

impl Parser<'_, '_> {
    pub fn dictionary_opens(&self) -> bool {
        self.peek() == b'{' && matches!(byte_at(self.text, self.next_from(self.at + 1)), b'(' | b'}')
    }

    /// Reads the braces that open here, and returns the least shape that holds their entries.
    pub fn dictionary(&mut self) -> Result<Shape> {
        let start = self.at;
        self.expect(b'{')?;
        self.skip();
        while !self.eat(b'}') {
            let at = self.at;
            let closer = if self.eat(b'{') { b'}' } else { self.expect(b'(').map(|()| b')')? };
            let (row, col) = self.pair(closer)?;
            self.skip();
            let origin = match self.text[self.at..] {
                [b':', ..] => 0,
                [b'=', ..] | [b'-', b'>', ..] => 1,
                _ => return Err(self.expected("`:`, `=` or `->` and a value")),
            };
            self.at += if self.peek() == b'-' { 2 } else { 1 };
            let Some((row, col)) = row.checked_sub(origin).zip(col.checked_sub(origin)) else {
                return Err(syntax(at, "rows and columns count from 1 here"));
            };
            self.skip();
            let value = self.value()?;
            self.sink.push_at(row, col, value)?;
            self.skip();
            if self.peek() != b'}' {
                self.expect(b',')?;
                self.skip();
            }
        }
        self.sink.refuse_repeats(start)?;
        self.sparse_shape(self.sink.extent(), start)
    }

    /// Reads the arguments of `SparseArray[`, and its closing bracket.
    pub fn sparse_array(&mut self) -> Result<Shape> {
        let start = self.at;
        let least = self.dictionary()?;
        let mut stated = (least.rows, least.cols);
        self.skip();
        if self.eat(b',') {
            self.expect(b'{')?;
            stated = self.pair(b'}')?;
        }
        self.expect(b']')?;
        self.sparse_shape(stated, start)
    }

    pub fn sparse_shape(&self, (rows, cols): (usize, usize), start: usize) -> Result<Shape> {
        self.sink.check_inside((rows, cols), start).map(|()| Shape { rows, cols, order: Order::Positions })
    }
}
