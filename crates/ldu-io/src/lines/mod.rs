//! The second stage: text in one spelling, without what a terminal or a worksheet puts around a matrix.
//!
//! Marks are overwritten with blanks, so that every entry keeps its line and column.

mod bars;
mod displays;
mod normalize;
mod prompts;

use crate::ReadOptions;
use crate::error::Result;
use crate::sink::Declared;

pub(crate) use normalize::Normalized;
pub(crate) use prompts::{is_bare_prompt, is_command, prompt_end};

/// Returns the shape that a line which was taken out declares.
pub(crate) fn strip_paste(text: &mut [u8], options: &ReadOptions) -> Result<Option<Declared>> {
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
