//! Takes out what a terminal or a worksheet puts around a matrix, in one pass before the parsers.
//!
//! Marks are overwritten with blanks, so that every entry keeps its line and column.

mod bars;
mod displays;
mod prompts;

use crate::ReadOptions;
use crate::error::Result;
use crate::sink::Declared;

pub(crate) use prompts::{is_bare_prompt, is_command, prompt_end};

/// A kind of mark is looked for in all of the text only if it occurs this early.
const HEAD_BYTES: usize = 16 << 10;

pub(crate) fn head(text: &[u8]) -> &[u8] {
    &text[..text.len().min(HEAD_BYTES)]
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|&byte| byte == b'\n')
}

fn lines_mut(text: &mut [u8]) -> impl Iterator<Item = &mut [u8]> {
    text.split_mut(|&byte| byte == b'\n')
}

/// Returns the shape that a line which was taken out declares.
pub(crate) fn strip(text: &mut [u8], options: &ReadOptions) -> Result<Option<Declared>> {
    prompts::strip_output_marks(text);
    prompts::strip_continuation_prompts(text);
    prompts::join_dotted_lines(text);
    displays::check_maxima_rows(text)?;
    displays::strip_maxima(text);
    displays::strip_label(text);
    let declared = displays::strip_macaulay2_type(text)?;
    bars::strip(text, options);
    Ok(declared)
}
