//! Lines that may be one number, although a delimiter stands in them.

use super::cells::BLANKS;
use super::decimal_marks::respell;
use super::layout::Layout;
use super::{Table, mixed_numbers};
use crate::DecimalMark::{Comma, Point};
use crate::error::{ReadError, Result, quote};
use crate::message::naming;
use crate::setting::{DECIMAL, DELIMITER};
use crate::sink::Sink;
use crate::text::{contains, content_lines, rest_of_line};

/// A longer line is not taken for one number.
const MAX_SPLIT_NUMBER: usize = 64;

impl Table<'_> {
    /// Objects where the delimiter that was guessed may instead stand inside numbers.
    pub fn check_split_numbers(&self, layout: &Layout, rows: usize, sink: &mut Sink) -> Result<()> {
        let lines =
            || content_lines(self.text, layout.start).map(|line| rest_of_line(self.text, line).trim_ascii());
        let delimiter = self.delimiter.byte;
        // Nobody writes an entry as `05` or `000` beside one without leading zeros.
        let has_padded_part = || {
            lines().any(|line| {
                !matches!(line, [b'0', b'0'..=b'9', ..])
                    && line
                        .windows(3)
                        .any(|three| matches!(*three, [gap, b'0', b'0'..=b'9'] if gap == delimiter))
            })
        };
        let are_numbers =
            |mark| lines().all(|line| line.len() < MAX_SPLIT_NUMBER && respell(line, mark).is_some());
        let (is_likely, remedy) = match delimiter {
            b',' if lines().all(is_grouped_number) => (
                rows == 1 || has_padded_part(),
                naming(
                    "say {} for entries, {} for a decimal, or {} {} for grouped thousands",
                    [DELIMITER.char(','), DECIMAL.to("comma"), DELIMITER.char(' '), DECIMAL.to("point")],
                ),
            ),
            b',' if are_numbers(Comma)
                && (layout.header.is_some()
                    || has_padded_part()
                    || lines().any(|line| line.contains(&b'.'))) =>
            {
                (
                    has_padded_part(),
                    naming(
                        "say {} for entries, or {} for a decimal",
                        [DELIMITER.char(','), DECIMAL.to("comma")],
                    ),
                )
            }
            BLANKS if are_numbers(Point) && has_padded_part() => (
                true,
                naming(
                    "say {} for entries, or {} for grouped thousands",
                    [DELIMITER.char(' '), DELIMITER.char(';')],
                ),
            ),
            _ => return Ok(()),
        };
        let line = quote(rest_of_line(self.text, layout.start));
        let cause = remedy.after(format!("{line} may be separate entries or one number; "));
        if is_likely {
            return Err(ReadError::ambiguous(layout.start, cause));
        }
        sink.remark(layout.start, cause.after("read as separate entries, but "));
        Ok(())
    }
}

/// Whether the whole line could be one number like `1,234` or `12,345.6`.
pub(crate) fn is_grouped_number(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let is_plain = |byte: &u8| byte.is_ascii_digit() || b",.-".contains(byte);
    line.len() < MAX_SPLIT_NUMBER
        && line.contains(&b',')
        && line.iter().all(is_plain)
        && respell(line, Point).is_some()
}

/// Whether the text may be one number, in spite of the blanks or commas in it.
pub(crate) fn is_one_number(text: &[u8]) -> bool {
    text.len() < MAX_SPLIT_NUMBER
        && !text.contains(&b'\t')
        && !contains(text, "  ")
        && (respell(text, Point).or_else(|| respell(text, Comma)).is_some()
            || mixed_numbers::split(text).is_some())
}
