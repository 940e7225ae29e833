//! The state of the parser, and its smallest steps.

use super::comments::{self, Context, Stage};
use crate::error::{ReadError, Result, limit, quote};
use crate::number::ElementType;
use crate::pattern::groups;
use crate::sink::Sink;
use crate::text::{self, byte_at, contains, digits_end, head, name_end, natural};
use regex::bytes::Regex;

pub(super) struct Parser<'a, 'b> {
    pub text: &'a [u8],
    pub at: usize,
    pub sink: &'a mut Sink<'b>,
    /// In JSON only commas separate, and only square brackets enclose.
    pub is_json: bool,
    pub context: Context,
    pub seen: Seen,
}

/// What the text has shown of its system and its types.
#[derive(Default)]
pub(super) struct Seen {
    /// What the entries are cast to.
    pub casts: Vec<ElementType>,
    /// Whether a prompt or the user has said that the text is not R's.
    pub excludes_r: bool,
    /// Whether R's `c(…)` or a range was read.
    pub has_r_vector: bool,
    /// Whether entries or rows are written as Python cannot have them.
    pub excludes_python: bool,
    /// The first entries with `//` and with `^`, which are other operations in Python.
    pub operators: [Option<usize>; 2],
    /// Where a ring or a type without a modulus is named.
    pub plain_ring: Option<usize>,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(text: &'a [u8], at: usize, sink: &'a mut Sink<'b>) -> Self {
        let context = Context { stage: Stage::Inside, has_call: false };
        Parser { text, at, sink, is_json: false, context, seen: Seen::default() }
    }

    #[inline]
    pub fn peek(&self) -> u8 {
        byte_at(self.text, self.at)
    }

    #[inline]
    pub fn skip(&mut self) -> bool {
        let (at, line_ended) = comments::skip(self.text, self.at, self.context);
        self.at = at;
        line_ended
    }

    /// Where the next thing after white space and comments starts, from `at` on.
    #[inline]
    pub fn next_from(&self, at: usize) -> usize {
        comments::skip(self.text, at, self.context).0
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        text::eat(self.text, &mut self.at, &[byte])
    }

    /// Passes over what the pattern, which starts with `^`, matches here.
    pub fn take<const N: usize>(&mut self, pattern: &Regex, what: &str) -> Result<[&'a [u8]; N]> {
        let found = groups(pattern, &self.text[self.at..]).ok_or_else(|| self.expected(what))?;
        self.at += found[0].len();
        Ok(found)
    }

    pub fn expect(&mut self, byte: u8) -> Result<()> {
        self.skip();
        if self.eat(byte) { Ok(()) } else { Err(self.expected(&format!("`{}`", byte as char))) }
    }

    pub fn name(&self) -> &'a [u8] {
        &self.text[self.at..name_end(self.text, self.at)]
    }

    pub fn expected(&self, what: &str) -> ReadError {
        ReadError::expected(self.text, self.at, what)
    }

    pub fn size(&mut self) -> Result<usize> {
        self.skip();
        let digits = &self.text[self.at..digits_end(self.text, self.at)];
        match natural(digits).filter(|&size| isize::try_from(size).is_ok()) {
            Some(size) => {
                self.at += digits.len();
                self.eat(b'L');
                Ok(size)
            }
            None if digits.is_empty() => Err(self.expected("a size or an index")),
            None => Err(limit(self.at, format!("the size {} is too large for any memory", quote(digits)))),
        }
    }

    /// Reads `1, 2` and the closing bracket.
    pub fn pair(&mut self, closer: u8) -> Result<(usize, usize)> {
        let first = self.size()?;
        self.expect(b',')?;
        let second = self.size()?;
        self.expect(closer).map(|()| (first, second))
    }

    /// Whether one of these prompts or names stands near the start of the text.
    pub fn shows(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| contains(head(self.text), mark))
    }

    pub fn shows_python(&self) -> bool {
        self.shows(&[">>>", "In [", "array(", "tensor(", "np.", "sympy.", "sp."]) && !self.shows(&["sage:"])
    }
}

pub(super) fn closer_of(opener: u8) -> Option<u8> {
    match opener {
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        b'(' => Some(b')'),
        b'<' => Some(b'>'),
        _ => None,
    }
}
