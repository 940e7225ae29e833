//! Fortran's formats, such as `(16I5)`, `(1P,4E20.12)` or `(4(1X,E19.12))`.

use crate::error::{Result, ambiguous, quote};
use crate::number;
use crate::pattern::{groups, pattern};
use crate::sink::{Sink, Value};
use crate::text::natural;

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
    let mut rest = &text[..];
    let next = |_| {
        let mut line = Line::default();
        rest = line.group(rest.strip_prefix(b"(")?, 0)?;
        Some(line.fields).filter(|fields| !fields.is_empty())
    };
    (0..count).map(next).collect()
}

#[derive(Default)]
struct Line {
    fields: Vec<Descriptor>,
    blanks: usize,
    scale: usize,
    /// Bounds the work, which repeats multiply.
    steps: usize,
}

impl Line {
    /// Reads up to the closing parenthesis, and returns what follows it.
    fn group<'a>(&mut self, mut text: &'a [u8], depth: usize) -> Option<&'a [u8]> {
        let edit =
            pattern!(r"^,?(\d{0,9})(?:([PX()])|(E[SN]?|[DFGI])(0*[1-9]\d{0,8})(?:\.(\d{1,9}))?(?:E\d+)?)");
        loop {
            let [all, digits, mark, letter, width, decimals] = groups(edit, text)?;
            let (count, rest) = (natural(digits).unwrap_or(1), &text[all.len()..]);
            (text, self.steps) = (rest, self.steps + if letter.is_empty() { 1 } else { count });
            // Later lines start again at the last group, so they would differ from the first.
            let is_late = depth == 0 && self.blanks + self.fields.len() > 0;
            match mark {
                _ if self.steps > MAX_FIELDS => return None,
                b")" => return digits.is_empty().then_some(rest),
                b"P" => self.scale = count,
                b"X" => self.blanks += count,
                _ if count == 0 || depth == MAX_DEPTH || mark == b"(" && is_late => return None,
                b"(" => text = (0..count).try_fold(rest, |_, _| self.group(rest, depth + 1))?,
                _ => (0..count).try_for_each(|_| {
                    let width = natural(width)? + std::mem::take(&mut self.blanks);
                    let (decimals, scale) =
                        if letter == b"I" { (0, 0) } else { (natural(decimals).unwrap_or(0), self.scale) };
                    self.fields.push(Descriptor { width, decimals, scale, is_general: letter == b"G" });
                    Some(())
                })?,
            }
        }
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
