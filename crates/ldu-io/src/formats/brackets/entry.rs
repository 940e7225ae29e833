//! The entries of a list.

use super::parser::Parser;
use crate::error::{Result, ambiguous, syntax};
use crate::number;
use crate::sink::Value;
use crate::text::{byte_at, eat, skip_blanks, skip_while};

impl Parser<'_, '_> {
    /// The fast path: takes `1, -2, ` or `"1","-2",` and stops before an entry.
    pub fn push_run(&mut self) -> Result<()> {
        let text = self.text;
        let starts_number = |at: usize| matches!(byte_at(text, at), b'-' | b'0'..=b'9');
        if self.peek() == b'"' {
            let step = |end: usize| text[end..].starts_with(b"\",\"").then_some(end + 3);
            self.at = number::push_run(text, self.at + 1, usize::MAX, self.sink, step)? - 1;
        } else {
            let gap = 1 + usize::from(text[self.at - 1] == b' ');
            let step = |end: usize| {
                (byte_at(text, end) == b','
                    && (gap == 1 || byte_at(text, end + 1) == b' ')
                    && starts_number(end + gap))
                .then_some(end + gap)
            };
            self.at = number::push_run(text, self.at, usize::MAX, self.sink, step)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn entry(&mut self) -> Result<()> {
        let quoted = usize::from(self.peek() == b'"');
        if let Some((value, end)) = number::small(self.text, self.at + quoted)
            && if quoted == 1 { byte_at(self.text, end) == b'"' } else { ends_entry(byte_at(self.text, end)) }
        {
            self.at = end + quoted;
            return self.sink.push_small(value);
        }
        let value = self.value()?;
        self.sink.push(value)
    }

    /// Fails if an entry has an operator that may be Python's.
    pub fn check_operators(&self) -> Result<()> {
        let is_julia = || self.shows(&["julia>"]) || self.seen.excludes_python && !self.shows_python();
        let (at, cause, remedy) = match self.seen.operators {
            [Some(at), _] if !is_julia() => {
                (at, "`//` makes a fraction in Julia, but rounds down in Python", "write `/`, or the value")
            }
            [_, Some(at)] if self.shows_python() => {
                (at, "`^` is no power in Python", "write `**`, or the value")
            }
            _ => return Ok(()),
        };
        Err(ambiguous(at, cause).with_hint(remedy))
    }

    /// Reads a number or a residue.
    pub fn value(&mut self) -> Result<Value> {
        if !self.is_json && eat(self.text, &mut self.at, b"Mod(") { self.residue() } else { self.number() }
    }

    /// Reads a number, which may be in quotes.
    pub fn number(&mut self) -> Result<Value> {
        let (start, quote) = (self.at, self.peek());
        if start >= self.text.len() {
            return Err(self.expected("an entry"));
        } else if matches!(quote, b'"' | b'\'') {
            let len =
                memchr::memchr2(quote, b'\n', &self.text[start + 1..]).unwrap_or(self.text.len() - start - 1);
            self.at = start + 1 + len;
            let word = self.text[start + 1..self.at].trim_ascii();
            if !self.eat(quote) {
                return Err(self.expected("a closing quote"));
            }
            // JSON is not normalized, and may escape any character.
            return match ["−", "\\u2212"].iter().find_map(|minus| word.strip_prefix(minus.as_bytes())) {
                Some(rest @ [b'0'..=b'9', ..]) => number::parse(rest, start, self.sink).map(Value::negated),
                _ if word.contains(&b'\\') => {
                    self.sink.allow_digits(word.len())?;
                    let word: String = serde_json::from_slice(&self.text[start..self.at])
                        .map_err(|_| number::not_a_number(word, start))?;
                    number::parse(word.trim().as_bytes(), start, self.sink)
                }
                _ => number::parse(word, start, self.sink),
            };
        }
        if let Some((value, mut end)) = number::scan(self.text, start, 0, self.sink)? {
            // R and Python 2 write `1L`.
            end += usize::from(byte_at(self.text, end) == b'L');
            if ends_entry(byte_at(self.text, end)) {
                if end - start > 2 && memchr::memchr2(b'/', b'^', &self.text[start..end]).is_some() {
                    for (first, sign) in self.seen.operators.iter_mut().zip([&b"//"[..], b"^"]) {
                        let has_it = self.text[start..end].windows(sign.len()).any(|part| part == sign);
                        *first = first.or(has_it.then_some(start));
                    }
                }
                self.at = end;
                return Ok(value);
            }
        }
        if matches!(quote, b'[' | b'{') {
            return Err(syntax(start, "a list stands among numbers; expected one row to each list"));
        }
        let end = skip_while(self.text, skip_blanks(self.text, start), |byte| !ends_entry(byte));
        let word = &self.text[start..end];
        self.at = end;
        let dot = (word == b"." && !self.is_json).then_some(Value::Small(0));
        number::truth(word).or(dot).ok_or_else(|| number::not_a_number(word, start))
    }
}

#[inline(always)]
fn ends_entry(byte: u8) -> bool {
    matches!(byte, b',' | b' ' | b']' | b'}' | b')' | b'>' | b';' | b'|' | b'\n' | b'\t' | b'\r' | b'\\')
}
