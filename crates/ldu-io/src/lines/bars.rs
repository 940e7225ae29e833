//! The bar of an augmented matrix, as in `1 2 | 3`, which must be told from bars between all cells.

use crate::number::is_one_number;
use crate::text::{head, lines, lines_mut};
use crate::{Format, ReadOptions};

fn is_numeric(line: &[u8]) -> bool {
    line.iter().any(u8::is_ascii_digit)
        && line.iter().all(|byte| byte.is_ascii_digit() || b" \t+-./,|".contains(byte))
}

/// The parts of a row between its bars, without a frame.
fn parts(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let line = line.trim_ascii();
    let line = line.strip_prefix(b"|").unwrap_or(line);
    line.strip_suffix(b"|").unwrap_or(line).split(|&byte| byte == b'|').map(<[u8]>::trim_ascii)
}

fn widths(line: &[u8]) -> impl Iterator<Item = usize> {
    parts(line)
        .map(|part| part.split(|byte| b" \t,".contains(byte)).filter(|entry| !entry.is_empty()).count())
}

pub(super) fn strip(text: &mut [u8], options: &ReadOptions) {
    let is_stated = options.delimiter == Some(' ') || options.format == Some(Format::Plain);
    if !head(text).contains(&b'|')
        || !is_stated && options.delimiter.is_some_and(|delimiter| delimiter != ',')
    {
        return;
    }
    let rows = || lines(text).filter(|line| is_numeric(line));
    let Some(first) = rows().next().filter(|first| parts(first).count() > 1) else { return };
    let has_several =
        |line: &[u8]| parts(line).zip(widths(line)).any(|(part, width)| width > 1 && !is_one_number(part));
    // In a single line, a bar may also end a row.
    let is_augmented = (options.delimiter.is_some()
        || is_stated
        || lines(head(text)).filter(|line| is_numeric(line)).any(has_several))
        && rows().nth(1).is_some()
        && widths(first).all(|width| width > 0)
        && rows().all(|row| widths(row).eq(widths(first)));
    if !is_augmented {
        return;
    }
    let has_commas =
        |part: &[u8]| part.contains(&b',') && (options.delimiter.is_some() || !is_one_number(part));
    let separator = if !is_stated && rows().any(|row| parts(row).any(has_commas)) { b',' } else { b' ' };
    for line in lines_mut(text).filter(|line| line.contains(&b'|')) {
        let (start, end) = (line.len() - line.trim_ascii_start().len(), line.trim_ascii_end().len());
        for (at, byte) in line.iter_mut().enumerate() {
            *byte = match *byte {
                b'|' if at > start && at + 1 < end => separator,
                b'|' | b'\t' => b' ',
                other => other,
            };
        }
    }
}
