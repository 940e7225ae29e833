//! Fortran's formats, such as `(16I5)`, `(1P,4E20.12)` or `(4(1X,E19.12))`.

use crate::error::{Result, ambiguous, quote};
use crate::number;
use crate::sink::{Sink, Value};
use crate::text::{byte_at, digits_end, eat, natural};

const MAX_FIELDS: usize = 1 << 16;
const MAX_DEPTH: usize = 4;

/// One field of a line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Descriptor {
    /// With the blanks that `X` puts before it.
    pub width: usize,
    /// How many digits of a field without a point are decimals.
    pub decimals: usize,
    /// A field without an exponent is divided by this power of ten.
    scale: usize,
    is_general: bool,
}

/// The fields of a line under each of the first `count` formats.
pub(crate) fn formats(line: &[u8], count: usize) -> Option<Vec<Vec<Descriptor>>> {
    let mut text = line.to_ascii_uppercase();
    text.retain(|byte| !byte.is_ascii_whitespace());
    let mut at = 0;
    let next = |_| {
        let mut parser = Parser { text: &text, at, ..Parser::default() };
        parser.eat("(").then(|| parser.group(0))??;
        at = parser.at;
        Some(parser.fields).filter(|fields| !fields.is_empty())
    };
    (0..count).map(next).collect()
}

#[derive(Default)]
struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    fields: Vec<Descriptor>,
    blanks: usize,
    scale: usize,
    /// Bounds the work, which repeats multiply.
    steps: usize,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        eat(self.text, &mut self.at, token.as_bytes())
    }

    fn natural(&mut self) -> Option<usize> {
        let start = self.at;
        self.at = digits_end(self.text, start);
        natural(&self.text[start..self.at]).filter(|&value| u32::try_from(value).is_ok())
    }

    /// Reads up to the closing parenthesis.
    fn group(&mut self, depth: usize) -> Option<()> {
        while !self.eat(")") {
            let count = if byte_at(self.text, self.at).is_ascii_digit() { self.natural()? } else { 1 };
            if self.eat("P") {
                self.scale = count;
            } else if self.eat("X") {
                self.blanks += count;
            } else {
                let start = self.at;
                // Later lines start again at the last group, so they would differ from the first.
                let is_late =
                    depth == 0 && byte_at(self.text, start) == b'(' && self.blanks + self.fields.len() > 0;
                (count > 0 && depth < MAX_DEPTH && !is_late).then_some(())?;
                for _ in 0..count {
                    (self.at, self.steps) = (start, self.steps + 1);
                    (self.steps <= MAX_FIELDS).then_some(())?;
                    if self.eat("(") { self.group(depth + 1) } else { self.field() }?;
                }
            }
            self.eat(",");
        }
        Some(())
    }

    fn field(&mut self) -> Option<()> {
        let letter = ["ES", "EN", "E", "D", "F", "G", "I"].into_iter().find(|letter| self.eat(letter))?;
        let width = self.natural().filter(|&width| width > 0)? + std::mem::take(&mut self.blanks);
        let decimals = if self.eat(".") { self.natural()? } else { 0 };
        if self.eat("E") {
            self.natural()?;
        }
        let (decimals, scale) = if letter == "I" { (0, 0) } else { (decimals, self.scale) };
        self.fields.push(Descriptor { width, decimals, scale, is_general: letter == "G" });
        Some(())
    }
}

impl Descriptor {
    pub fn value(self, field: &[u8], at: usize, sink: &mut Sink) -> Result<Value> {
        let has_digits = field.iter().any(|byte| (b'1'..=b'9').contains(byte));
        if self.decimals > 0 && !field.contains(&b'.') && has_digits {
            let cause = format!(
                "{} has no point, so Fortran takes its last digits as decimals and C does not",
                quote(field)
            );
            return Err(ambiguous(at, cause).with_hint("write the point, or give an integer format"));
        }
        let has_exponent = field.iter().skip(1).any(|byte| b"EeDd+-".contains(byte));
        if self.is_general && self.scale > 0 && !has_exponent && has_digits {
            let cause = "under a format `G`, Fortran applies the scale `P` when it reads this number, but not when it writes it";
            return Err(ambiguous(at, cause).with_hint("to read it as it stands, remove the scale"));
        }
        number::parse_fortran(field, self.scale, at, sink)
    }
}
