//! Plain rows, CSV and TSV.

pub(crate) mod ambiguity;
mod block;
mod cells;
mod delimiter;
mod labels;
mod layout;
mod rows;
mod sheet;
mod split_numbers;
pub(crate) mod triplets;
mod values;
mod wrapped;

use super::octave;
use crate::ReadOptions;
use crate::error::{Result, quote, unsupported};
use crate::lines::is_bare_prompt;
use crate::pattern::{groups, pattern};
use crate::sink::{Declared, Sink};
use crate::text::{head, last_line, natural, offset_in, words};
use block::read_block;
use ldu::RationalMatrix;

pub(crate) fn read(text: &[u8], options: &ReadOptions, sink: &mut Sink) -> Result<RationalMatrix> {
    refuse_scale_factor(text)?;
    octave::check_rows(text)?;
    if let Some(shape) = octave::diagonal_shape(text) {
        return octave::read_diagonal(text, shape, sink);
    }
    let (text, declared) = without_ending(text);
    let matrix = match wrapped::Heading::find(text).filter(|heading| heading.suits(options)) {
        Some(heading) => wrapped::read(text, heading, options, sink),
        None => read_block(text, options, sink),
    }?;
    Declared::check(declared, (matrix.nrows(), matrix.ncols())).map(|()| matrix)
}

/// Takes a prompt and pandas' `[3 rows x 4 columns]` off the end.
fn without_ending(text: &[u8]) -> (&[u8], Option<Declared>) {
    let (rest, last) = text.split_at(last_line(text));
    // A question mark may also be a missing entry.
    let text = if is_bare_prompt(last) && last.trim_ascii() != b"?" { rest } else { text };
    let at = last_line(text);
    let declared = match words(&text[at..]).take(6).collect::<Vec<_>>()[..] {
        [[b'[', rows @ ..], b"rows", b"x", cols, b"columns]"] => natural(rows).zip(natural(cols)),
        _ => None,
    };
    declared.map_or((text, None), |(rows, cols)| (&text[..at], Some(Declared { rows, cols, at })))
}

/// MATLAB and Octave print `1.0e+03 *` above entries that they have divided by it and rounded.
fn refuse_scale_factor(text: &[u8]) -> Result<()> {
    let found = head(text)
        .contains(&b'*')
        .then(|| groups(pattern!(r"(?m)^[ \t]*(\d[\d.eE+-]*)[ \t]*\*[ \t]*$"), head(text)));
    let Some([_, factor]) = found.flatten() else { return Ok(()) };
    let cause = format!("{} is a scale factor, and the entries under it may be rounded", quote(factor));
    Err(unsupported(offset_in(text, factor), cause)
        .with_hint("print the matrix in full, as `mat2str(A, 17)` does"))
}
