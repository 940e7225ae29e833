//! Numbers with a blank or a comma in them: grouped thousands, decimal commas and mixed numbers.

use crate::DecimalMark::{self, Comma, Point};
use crate::pattern::{groups, pattern};
use crate::text::{byte_at, contains, digits_end};

/// A longer line is not taken for one number.
pub(crate) const MAX_SPLIT_NUMBER: usize = 64;

/// The cell without grouping and with a decimal point, if it is well formed under `mark`.
pub(crate) fn respell(text: &[u8], mark: DecimalMark) -> Option<Vec<u8>> {
    let (decimal, group) = if mark == Point { (b'.', b',') } else { (b',', b'.') };
    let start = usize::from(matches!(text.first(), Some(b'-' | b'+')));
    let mut end = digits_end(text, start);
    let mut plain = text[..end].to_vec();
    let separator = byte_at(text, end);
    if (separator == group || b" '_".contains(&separator))
        && (1..=3).contains(&(end - start))
        && text[start] != b'0'
    {
        while byte_at(text, end) == separator && digits_end(text, end + 1) == end + 4 {
            plain.extend_from_slice(&text[end + 1..end + 4]);
            end += 4;
        }
    }
    if byte_at(text, end) == decimal && (mark == Point || byte_at(text, end + 1).is_ascii_digit()) {
        plain.push(b'.');
        end += 1;
    }
    plain.extend_from_slice(&text[end..]);
    (!text[end..].iter().any(|byte| b".,' ".contains(byte))).then_some(plain)
}

/// The whole part and the fraction of `1 1/2`, which is one number to a spreadsheet and two to all else.
pub(crate) fn mixed_parts(text: &[u8]) -> Option<(&[u8], &[u8])> {
    (text.contains(&b' ') && text.contains(&b'/')).then_some(())?;
    // A spreadsheet pads the numerator to line up the bars.
    groups(pattern!(r"^(-?\d+) +(\d+/\d+)$"), text).map(|[_, whole, fraction]| (whole, fraction))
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
        && (respell(text, Point).or_else(|| respell(text, Comma)).is_some() || mixed_parts(text).is_some())
}
