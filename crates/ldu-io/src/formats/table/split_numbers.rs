//! Lines that may be one number, although a delimiter stands in them.

use super::cells::BLANKS;
use super::sheet::{Layout, Table};
use crate::DecimalMark::{Comma, Point};
use crate::error::{Result, ambiguous, quote};
use crate::number::{MAX_SPLIT_NUMBER, is_grouped_number, respell};
use crate::pattern::{groups, pattern};
use crate::sink::Sink;
use crate::text::{content_lines, rest_of_line};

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
        let has_point = || lines().any(|line| line.contains(&b'.'));
        let (is_likely, remedy) = match delimiter {
            b',' if lines().all(is_grouped_number) => (
                rows == 1 || has_padded_part(),
                "--delimiter , for entries, --decimal comma for a decimal, \
                 or --delimiter ' ' --decimal point for grouped thousands",
            ),
            b',' if are_numbers(Comma) && (layout.header.is_some() || has_padded_part() || has_point()) => {
                (has_padded_part(), "--delimiter , for entries, or --decimal comma for a decimal")
            }
            BLANKS if are_numbers(Point) && has_padded_part() => {
                (true, "--delimiter ' ' for entries, or --delimiter ';' for grouped thousands")
            }
            _ => return Ok(()),
        };
        let line = quote(rest_of_line(self.text, layout.start));
        let cause = format!("{line} may be separate entries or one number; say {remedy}");
        if is_likely {
            return Err(ambiguous(layout.start, cause));
        }
        sink.remark(layout.start, format!("read as separate entries, but {cause}"));
        Ok(())
    }

    /// Objects if wider gaps split each row into single entries and at least one mixed number.
    pub fn check_mixed_numbers(&self, start: usize) -> Result<()> {
        let mixed_cell = |line| {
            let line =
                Some(rest_of_line(self.text, line).trim_ascii()).filter(|line| line.contains(&b'/'))?;
            let (mixed, gap) = (r"-?\d+ \d+/\d+", r"(?:\t| [ \t])\s*");
            let row = pattern!(format!(r"^(?:(?:{mixed}|\S+){gap})*({mixed})(?:{gap}(?:{mixed}|\S+))*$"));
            groups(row, line).map(|[_, cell]| cell).filter(|cell| cell.len() < line.len())
        };
        let mut cells = content_lines(self.text, start).map(mixed_cell);
        match (self.delimiter.byte == BLANKS).then(|| cells.next()).flatten().flatten() {
            Some(cell) if cells.all(|cell| cell.is_some()) => {
                Err(ambiguous(start, format!("{} may be one mixed number or two entries", quote(cell)))
                    .with_hint("write one fraction, or say --delimiter ' ' for two"))
            }
            _ => Ok(()),
        }
    }
}
