//! Harwell–Boeing and Rutherford–Boeing: compressed columns in the fixed-width fields of Fortran.

use super::fortran::{self, Descriptor};
use super::symmetry::Symmetry;
use crate::error::{COMPLEX, ReadError, Result, ambiguous, quote, syntax, unsupported};
use crate::sink::{Order, Sink, Value};
use crate::text::{
    first_visible, line_start, natural, next_line, offset_in, rest_of_line, skip_while, words,
};
use ldu::RationalMatrix;
use std::collections::VecDeque;

/// A line of the header has 80 characters; this leaves room for careless writers.
const MAX_HEADER_BYTES: usize = 1024;

/// The starts of the title, the counts of lines, the type and sizes, the formats, and the next line.
fn header_lines(text: &[u8]) -> [usize; 5] {
    let mut next = 0;
    [(); 5].map(|()| {
        let line = next;
        next = next_line(text, line);
        line
    })
}

pub(crate) fn is_harwell_boeing(text: &[u8]) -> bool {
    let text = &text[..text.len().min(MAX_HEADER_BYTES)];
    let [_, _, kind, formats, _] = header_lines(text).map(|at| rest_of_line(text, at).trim_ascii());
    matches!(
        words(kind).next().map(<[u8]>::to_ascii_uppercase).as_deref(),
        Some([b'R' | b'I' | b'P' | b'Q' | b'C', b'U' | b'R' | b'S' | b'H' | b'Z', b'A' | b'E'])
    ) && formats.starts_with(b"(")
}

/// The fields of one of the three lists.
struct Section<'a> {
    text: &'a [u8],
    format: &'a [Descriptor],
    name: &'static str,
    /// How many fields lie from the line at `next` on.
    left: usize,
    next: usize,
    /// The rest of the line before it.
    fields: VecDeque<(&'a [u8], Descriptor)>,
}

impl<'a> Section<'a> {
    /// Also moves `start` past the list.
    fn new(
        text: &'a [u8],
        start: &mut usize,
        format: &'a [Descriptor],
        count: usize,
        name: &'static str,
    ) -> Result<Self> {
        let next = *start;
        for _ in 0..count.div_ceil(format.len()) {
            if *start == text.len() {
                return Err(ReadError::expected(text, *start, &format!("{count} {name}")));
            }
            *start = next_line(text, *start);
        }
        Ok(Section { text, format, name, left: count, next, fields: VecDeque::new() })
    }

    fn field(&mut self) -> Result<(usize, &'a [u8], Descriptor)> {
        if let Some((field, format)) = self.fields.pop_front() {
            return Ok((offset_in(self.text, field), field, format));
        }
        let mut rest = rest_of_line(self.text, self.next).trim_ascii_end();
        let formats = &self.format[..self.left.min(self.format.len())];
        // Some writers, SciPy among them, do not keep to the width that they declare.
        let is_spaced = words(rest).count() == formats.len()
            && words(rest).zip(formats).all(|(word, format)| word.len() <= format.width);
        // SciPy's floats are one character short, and the longest touch.
        let is_narrow = formats.iter().all(|format| format.decimals > 0)
            && formats.iter().map(|format| format.width - 1).sum::<usize>() == rest.len();
        for &format in formats {
            let word_end = || skip_while(rest, first_visible(rest, 0), |byte| !byte.is_ascii_whitespace());
            let len =
                if is_spaced { word_end() } else { rest.len().min(format.width - usize::from(is_narrow)) };
            self.fields.push_back((rest[..len].trim_ascii(), format));
            rest = &rest[len..];
        }
        if formats.is_empty() || !rest.is_empty() || self.fields.iter().any(|field| field.0.is_empty()) {
            let cause = format!("the {} in this line are not as many as the header declares", self.name);
            return Err(syntax(self.next, cause));
        }
        (self.left, self.next) = (self.left - formats.len(), next_line(self.text, self.next));
        self.field()
    }

    fn index(&mut self, least: usize, most: usize) -> Result<usize> {
        let (at, field, _) = self.field()?;
        natural(field).filter(|index| (least..=most).contains(index)).ok_or_else(|| {
            let cause = format!(
                "among the {}, expected {least} to {most} here, but found {}",
                self.name,
                quote(field)
            );
            syntax(at, cause)
        })
    }
}

/// The symmetry that a type such as `RUA` declares, and whether the matrix is a pattern.
fn read_type(text: &[u8], at: usize) -> Result<(Symmetry, bool)> {
    let refuse = |cause| Err(unsupported(at, cause));
    let kind = text[first_visible(text, at)..][..3].to_ascii_uppercase();
    let symmetry = match kind[..] {
        [b'C', ..] => return refuse(COMPLEX),
        [b'Q', ..] => return refuse("the values of this matrix are in another file; save it with them"),
        [.., b'E'] => return refuse("the matrix is a list of finite elements; assemble it, and save that"),
        [_, b'S' | b'H', _] => Symmetry::Symmetric,
        [_, b'Z', _] => Symmetry::Skew,
        _ => Symmetry::General,
    };
    Ok((symmetry, kind[0] == b'P'))
}

pub(crate) fn read(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    if !is_harwell_boeing(text) {
        let cause = "a Harwell–Boeing file has a type such as `RUA` in line 3, and Fortran formats in line 4";
        return Err(syntax(0, cause));
    }
    let [_, counts_at, kind_at, formats_at, end] = header_lines(text);
    let naturals = |at, skipped| {
        words(rest_of_line(text, at)).skip(skipped).take(6).map(natural).collect::<Option<Vec<_>>>()
    };
    // The lines that hold right-hand sides.
    let extra_lines = match naturals(counts_at, 0).as_deref() {
        Some([_, _, _, _]) => 0,
        Some(&[_, _, _, _, extra]) => extra,
        _ => return Err(syntax(counts_at, "expected four or five counts of lines")),
    };
    let (symmetry, is_pattern) = read_type(text, kind_at)?;
    let sizes =
        naturals(kind_at, 1).filter(|sizes| sizes.iter().take(3).all(|&size| isize::try_from(size).is_ok()));
    let Some(&[rows, cols, count] | &[rows, cols, count, _]) = sizes.as_deref() else {
        return Err(syntax(kind_at, "expected the type, then the numbers of rows, columns and entries"));
    };
    symmetry.check_shape((rows, cols), "the type", kind_at)?;
    let (line, needed) = (rest_of_line(text, formats_at), if is_pattern { 2 } else { 3 });
    let Some(formats) = fortran::formats(&line[..line.len().min(MAX_HEADER_BYTES)], needed) else {
        let cause = format!(
            "expected {needed} formats such as `(16I5)` or `(1P,4E20.12)`, but found {}",
            quote(line)
        );
        return Err(unsupported(formats_at, cause));
    };
    // Right-hand sides have a line of their own in the header.
    let mut end = if extra_lines > 0 { next_line(text, end) } else { end };
    let mut pointers = Section::new(text, &mut end, &formats[0], cols + 1, "column pointers")?;
    let mut indices = Section::new(text, &mut end, &formats[1], count, "row numbers")?;
    let mut values =
        (!is_pattern).then(|| Section::new(text, &mut end, &formats[2], count, "values")).transpose()?;
    sink.expect_positions(count.min(text.len()))?;
    let (mut start, mut is_lower) = (pointers.index(1, 1)?, None);
    for col in 0..cols {
        let next = pointers.index(if col + 1 == cols { count + 1 } else { start }, count + 1)?;
        for _ in std::mem::replace(&mut start, next)..next {
            let row = indices.index(1, rows)? - 1;
            let at = line_start(text, indices.next - 1);
            let value = match &mut values {
                Some(values) => {
                    values.field().and_then(|(at, field, format)| format.value(field, at, sink))?
                }
                None => Value::Small(1),
            };
            if symmetry.push((row, col), value, at, sink)?
                && *is_lower.get_or_insert(row > col) != (row > col)
            {
                let cause =
                    "entries lie on both sides of the diagonal, but the type makes each stand for two";
                let remedy = "if the file lists the whole matrix, the type's second letter must be U";
                return Err(ambiguous(at, cause).with_hint(remedy));
            }
        }
    }
    let rest = text[end..].trim_ascii_end();
    // Writers disagree on which lines of the right-hand sides count. A second matrix would have formats.
    if start != count + 1 || !rest.is_empty() && (extra_lines == 0 || rest.contains(&b'(')) {
        return Err(syntax(end, "more follows than the header declares; keep one matrix to a file"));
    } else if !rest.is_empty() {
        sink.warn(end, "skipped the right-hand sides");
    }
    sink.finish(rows, cols, Order::Positions)
}
