//! The matrix environments of LaTeX, and plain TeX's `\pmatrix`.

use super::digit_rows;
use crate::error::{ReadError, Result, limit, quote, syntax, unsupported};
use crate::sink::{Grid, Order, Sink, Value};
use crate::text::{
    self, byte_at, content_lines, head, is_among, line_end, line_start, rest_of_line, skip_while,
    starts_comment,
};
use crate::{number, prose};
use ldu::RationalMatrix;

const ENVIRONMENTS: &str = "matrix bmatrix pmatrix Bmatrix vmatrix Vmatrix smallmatrix psmallmatrix bsmallmatrix \
    bNiceMatrix pNiceMatrix array";
/// Commands that only make space or choose a style.
const SPACES: &str = ", ; : ! quad qquad displaystyle textstyle hline hdashline";
/// Commands whose argument is not shown.
const INVISIBLE: &str = "phantom hphantom vphantom hspace vspace noalign label tag documentclass usepackage";
/// Commands that may surround a matrix.
const FRAMES: &str = "[ ] ( ) { } | left right big Big bigl bigr Bigl Bigr bigg Bigg biggl biggr Biggl Biggr \
    lbrack rbrack lvert rvert nonumber notag \\";
const DISPLAYS: &str = "equation align gather displaymath math eqnarray aligned document";
const FONTS: &str = "mathbf bm boldsymbol mathrm";
const FRACTIONS: &str = "frac dfrac tfrac cfrac nicefrac sfrac";

/// Where the first matrix starts.
pub(crate) fn find(text: &[u8]) -> Option<usize> {
    let text = head(text);
    let is_commented = |at| starts_comment(text[line_start(text, at)..].trim_ascii_start());
    memchr::memchr_iter(b'\\', text).find(|&at| Parser { text, at }.opening().is_some() && !is_commented(at))
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> u8 {
        byte_at(self.text, self.at)
    }

    fn eat(&mut self, byte: u8) -> bool {
        text::eat(self.text, &mut self.at, &[byte])
    }

    /// Passes over the next command if it is one of `names`, and returns its name.
    fn command(&mut self, names: &str) -> Option<&'a [u8]> {
        let rest = self.text[self.at..].strip_prefix(b"\\")?;
        let name = rest.get(..skip_while(rest, 0, |byte| byte.is_ascii_alphabetic()).max(1))?;
        is_among(names, name).then(|| {
            self.at += 1 + name.len();
            name
        })
    }

    /// The inside of the short group that opens here, which holds no entries.
    fn group(&mut self, [opener, closer]: [u8; 2]) -> Option<&'a [u8]> {
        const MAX_LEN: usize = 4096;
        let mut depth = 0;
        let rest = self.text[self.at..].strip_prefix(&[opener])?;
        let len = rest.iter().take(MAX_LEN).take_while(|&&byte| byte != b'&').position(|&byte| {
            depth += i32::from(byte == opener) - i32::from(byte == closer);
            depth < 0
        })?;
        self.at += len + 2;
        Some(&rest[..len])
    }

    /// Passes over `\begin{name}` or `\end{name}`, if the name is one of `names`.
    fn environment(&mut self, commands: &str, names: &str) -> Option<&'a [u8]> {
        let mut ahead = *self;
        ahead.command(commands)?;
        // Maple writes `\begin {array}`.
        ahead.eat(b' ');
        let name =
            ahead.group(*b"{}").filter(|name| is_among(names, name.strip_suffix(b"*").unwrap_or(name)))?;
        *self = ahead;
        Some(name)
    }

    /// Passes over the start of a matrix, and returns its environment, which is empty in plain TeX.
    fn opening(&mut self) -> Option<&'a [u8]> {
        self.environment("begin", ENVIRONMENTS)
            .or_else(|| self.command("matrix pmatrix").filter(|_| self.eat(b'{')).map(|_| &[][..]))
    }

    fn skip(&mut self) {
        loop {
            match self.text[self.at..] {
                [b' ' | b'\t' | b'\n' | b'~', ..] => self.at += 1,
                [b'\\', b' ' | b'\n', ..] => self.at += 2,
                [b'%', ..] => self.at = line_end(self.text, self.at),
                [b'\\', ..] if self.command(SPACES).is_some() => {}
                [b'\\', ..] if self.command(INVISIBLE).is_some() => _ = self.group(*b"{}"),
                _ => return,
            }
        }
    }

    /// Passes over brackets, punctuation and the marks of a formula.
    fn skip_frame(&mut self) {
        loop {
            self.skip();
            if b"$()[]{}|&.,;".contains(&self.peek()) {
                self.at += 1;
            } else if self.command(FRAMES).or_else(|| self.environment("begin end", DISPLAYS)).is_none() {
                return;
            }
        }
    }

    /// Fails unless the rest of the text only frames the matrix.
    fn frame(&mut self) -> Result<()> {
        self.skip_frame();
        if self.at == self.text.len() {
            return Ok(());
        }
        let cause =
            format!("{} stands beside the matrix and may change it", quote(rest_of_line(self.text, self.at)));
        Err(unsupported(self.at, cause).with_hint("operations are not carried out, so apply it or remove it"))
    }

    fn expected(&self, what: &str) -> ReadError {
        ReadError::expected(self.text, self.at, what)
    }

    /// Passes over a sign, and says whether it is a minus.
    fn sign(&mut self) -> bool {
        self.skip();
        let is_negative = !self.eat(b'+') && self.eat(b'-');
        self.skip();
        is_negative
    }

    fn entry(&mut self, depth: usize, sink: &mut Sink) -> Result<Value> {
        const MAX_DEPTH: usize = 8;
        if depth > MAX_DEPTH {
            return Err(limit(self.at, format!("this entry is nested more than {MAX_DEPTH} deep")));
        }
        let (is_negative, start) = (self.sign(), self.at);
        let value = if self.command(FRACTIONS).is_some() {
            let (top, bottom) = (self.argument(depth, sink)?, self.argument(depth, sink)?);
            number::quotient(top, bottom, start, sink)?
        } else if self.command(FONTS).is_some() || self.peek() == b'{' {
            self.argument(depth, sink)?
        } else {
            self.literal(sink)?
        };
        self.skip();
        Ok(if is_negative { value.negated() } else { value })
    }

    /// A group, perhaps with Maxima's `\over`, or a single digit as in `\frac12`.
    fn argument(&mut self, depth: usize, sink: &mut Sink) -> Result<Value> {
        self.skip();
        if let digit @ b'0'..=b'9' = self.peek() {
            self.at += 1;
            return Ok(Value::Small((digit - b'0').into()));
        } else if !self.eat(b'{') {
            return Err(self.expected("a number in braces"));
        }
        let (start, mut value) = (self.at, self.entry(depth + 1, sink)?);
        if self.command("over").is_some() {
            value = number::quotient(value, self.entry(depth + 1, sink)?, start, sink)?;
        }
        if self.eat(b'}') { Ok(value) } else { Err(self.expected("`}`")) }
    }

    /// `12`, `0.5`, `1/2` or `3 \cdot 10^{20}`.
    fn literal(&mut self, sink: &mut Sink) -> Result<Value> {
        let (start, mut spelled) = (self.at, Vec::new());
        loop {
            let end =
                skip_while(self.text, self.at, |byte| byte.is_ascii_alphanumeric() || b"./^".contains(&byte));
            sink.allow_digits(spelled.len() + end - self.at)?;
            spelled.extend_from_slice(&self.text[self.at..end]);
            self.at = end;
            if let Some(exponent) = spelled.ends_with(b"^").then(|| self.group(*b"{}")).flatten() {
                let digits = exponent.trim_ascii().strip_prefix(b"-").unwrap_or(exponent.trim_ascii());
                if !digits.iter().all(u8::is_ascii_digit) {
                    return Err(number::not_a_number(&self.text[start..self.at], start));
                }
                spelled.extend_from_slice(exponent.trim_ascii());
            }
            self.skip();
            if self.command("cdot times").is_none() {
                break;
            }
            spelled.push(b'*');
            self.skip();
        }
        if spelled.is_empty() && self.peek() != b'&' && !self.text[self.at..].starts_with(b"\\\\") {
            return Err(self.expected("a number"));
        }
        number::parse(&spelled, start, sink)
    }

    fn closes(&mut self, environment: &[u8]) -> bool {
        self.skip();
        let mut ahead = *self;
        let closes = if environment.is_empty() {
            ahead.eat(b'}')
        } else {
            ahead.environment("end", ENVIRONMENTS) == Some(environment)
        };
        self.at = if closes { ahead.at } else { self.at };
        closes
    }

    /// Passes over `&`, and over a cell that holds only the bar of an augmented matrix.
    fn next_cell(&mut self) -> bool {
        if !self.eat(b'&') {
            return false;
        }
        let mut ahead = *self;
        ahead.skip();
        if ahead.eat(b'|') || ahead.command("vert mid vline").is_some() {
            ahead.skip();
            *self = if ahead.eat(b'&') { ahead } else { *self };
        }
        true
    }

    fn rows(&mut self, environment: &[u8], sink: &mut Sink) -> Result<(usize, usize)> {
        let mut grid = Grid::default();
        while !self.closes(environment) {
            let (start, before) = (self.at, sink.len());
            while {
                let value = self.entry(0, sink)?;
                sink.push(value)?;
                self.next_cell()
            } {}
            grid.add(sink.len() - before, start);
            if self.command("\\ cr").is_some() {
                // The space between two rows, as in `\\[2pt]`.
                let mut ahead = *self;
                let is_length = |inside: &[u8]| inside.last().is_some_and(u8::is_ascii_alphabetic);
                self.at =
                    ahead.group(*b"[]").filter(|inside| is_length(inside)).map_or(self.at, |_| ahead.at);
            } else if !{ *self }.closes(environment) {
                return Err(self.expected("`&`, `\\\\` or the end of the matrix"));
            }
        }
        grid.shape().map(|shape| (shape.rows, shape.cols))
    }
}

pub(crate) fn read(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let start =
        find(text).ok_or_else(|| syntax(0, "expected a matrix environment such as `\\begin{bmatrix}`"))?;
    let mut parser = Parser { text, at: start };
    let environment = parser.opening().unwrap_or_default();
    // The alignment of the columns.
    let is_alignment = |inside: &[u8]| inside.iter().any(|byte| b"lcrtb".contains(byte));
    for brackets in [*b"[]", *b"{}"].into_iter().take(if environment == b"array" { 2 } else { 1 }) {
        let mut ahead = parser;
        ahead.skip();
        parser = if ahead.group(brackets).is_some_and(is_alignment) { ahead } else { parser };
    }
    let body = parser.at;
    let (rows, cols) = parser.rows(environment, sink)?;
    digit_rows::check(&text[..parser.at], body, (rows, cols))?;
    parser.frame()?;
    check_start(&text[..start], (rows, cols), sink)?;
    sink.finish(rows, cols, Order::Rows)
}

/// Before the matrix may stand titles, a name with `=`, and a frame.
fn check_start(text: &[u8], shape: (usize, usize), sink: &mut Sink) -> Result<()> {
    let name_end = memchr::memrchr(b'=', text).map(|sign| sign + 1);
    let is_title = |&at: &usize| {
        let line = rest_of_line(text, at);
        at + line.len() < name_end.unwrap_or(text.len())
            && !line.contains(&b'\\')
            && line.iter().any(u8::is_ascii_alphabetic)
    };
    let mut at = 0;
    for title in content_lines(text, 0).take_while(is_title) {
        prose::check_title(text, title, shape)?;
        if std::mem::replace(&mut at, line_end(text, title)) == 0 {
            sink.warn(title, format!("skipped the title {}", quote(rest_of_line(text, title))));
        }
    }
    // A name has no sign, and numbers only in its subscripts and exponents.
    let (mut name, mut last) = (Parser { text: &text[..name_end.unwrap_or(at)], at }, b' ');
    let first = first_symbol(name.text, at);
    if byte_at(name.text, first) == b'-' {
        return Parser { text, at: first }.frame();
    }
    while name.at < name.text.len() {
        let (before, byte) = (name.at, name.peek());
        name.skip();
        if name.at > before {
            last = b' ';
            continue;
        } else if byte.is_ascii_digit() && !(last.is_ascii_alphanumeric() || b"_^".contains(&last))
            || name.command(FRACTIONS).is_some()
        {
            return Parser { text, at: name.at }.frame();
        } else if !b"_^".contains(&last) || name.group(*b"{}").is_none() {
            name.at += 1;
        }
        last = byte;
    }
    Parser { text, at: name.at }.frame()
}

/// Where the first symbol of the name that ends `text` stands. Words, or a list's dash, may precede its formula.
fn first_symbol(text: &[u8], start: usize) -> usize {
    let ends_dollars = |&at: &usize| text[at] == b'$' && byte_at(text, at + 1) != b'$';
    // Every other run of dollars closes a formula.
    let dollars = (start..text.len()).filter(ends_dollars).step_by(2).last();
    let brackets = (start..text.len()).rfind(|&at| matches!(text[at..], [b'\\', b'(' | b'[', ..]));
    // `Let -A` has a sign, unlike `xI -A`, `\lambda -A` and `Example - A`.
    let ends_word = |at: usize| {
        let word = text[start..at].rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
        matches!(word, [.., b',' | b':' | b'.'] | [.., b'A'..=b'Z' | b'a'..=b'z', b'a'..=b'z'])
            && !word.contains(&b'\\')
    };
    let words = (start..text.len())
        .rfind(|&at| matches!(text[at..], [b' ', b'-', next, ..] if next != b' ') && ends_word(at));
    let mut name = Parser { text, at: dollars.max(brackets).max(words).unwrap_or(start) };
    name.skip_frame();
    while name.command(FONTS).is_some() {
        name.skip_frame();
    }
    name.at
}
