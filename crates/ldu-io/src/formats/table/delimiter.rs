//! Finds what separates the cells of a table.

use super::cells::{BLANKS, Kind, Line, SAMPLE_LINES, SETTLING_ROWS};
use crate::error::{ReadError, Result};
use crate::text::{content_lines, next_line, rest_of_line};
use crate::{DecimalMark, Format, ReadOptions, Setting, SettingValue};

/// In the order in which they are tried: a comma between tabs or semicolons is part of a number.
const CANDIDATES: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];
/// How many cells of a line are looked at.
const SAMPLE_CELLS: usize = 64;

pub(super) struct Delimiter {
    pub byte: u8,
    /// Whether the user or the file named it.
    pub is_stated: bool,
}

impl Delimiter {
    /// The option that states it.
    pub fn option(&self) -> Setting {
        Setting { name: "delimiter", value: Some(SettingValue::Char(self.byte.into())) }
    }
}

/// The delimiter, and where the table starts after Excel's `sep=;` line.
pub(super) fn choose(text: &[u8], options: &ReadOptions) -> Result<(Delimiter, usize)> {
    let first = rest_of_line(text, 0);
    let first = first.strip_prefix(b"\"").unwrap_or(first);
    let announced = first.get(4).copied().filter(|_| first[..4].eq_ignore_ascii_case(b"sep="));
    let start = if announced.is_some() { next_line(text, 0) } else { 0 };
    let by_format = match options.format {
        Some(Format::Plain) => Some(' '),
        Some(Format::Tsv) => Some('\t'),
        _ => None,
    };
    let Some(stated) = options.delimiter.or(by_format).or(announced.map(char::from)) else {
        let is_csv = options.format == Some(Format::Csv);
        let allowed = |&byte: &u8| match byte {
            b',' => options.decimal != Some(DecimalMark::Comma) || text.contains(&b'"'),
            _ => byte == b';' || !is_csv,
        };
        let candidates: Vec<u8> = CANDIDATES.into_iter().filter(allowed).collect();
        return Ok((Delimiter { byte: guess(text, &candidates), is_stated: is_csv }, start));
    };
    if !matches!(stated, ' ' | '\t') && (!stated.is_ascii_punctuation() || "\"+-.".contains(stated)) {
        let cause = format!("{stated:?} cannot be the delimiter");
        let remedy = "give --delimiter a space, a tab or punctuation that is no part of a number";
        return Err(ReadError::new("unsupported", cause).with_hint(remedy));
    }
    Ok((Delimiter { byte: stated as u8, is_stated: true }, start))
}

/// Each of the first lines votes for the delimiter that makes a row of it.
fn guess(text: &[u8], candidates: &[u8]) -> u8 {
    // The weight of a candidate's votes, and its latest one: titles come first, so later lines win ties.
    let mut votes = [(0, 0); CANDIDATES.len()];
    let (mut last_line, mut streak, mut previous, mut blanks_seen) = (0, 0, None, false);
    for at in content_lines(text, 0).take(SAMPLE_LINES) {
        last_line = at;
        let Some((choice, all_values)) = vote(text, at, candidates) else { continue };
        votes[choice] = (votes[choice].0 + 1 + usize::from(all_values), at);
        blanks_seen |= all_values && candidates[choice] == BLANKS;
        streak = if previous.replace(choice) == Some(choice) { streak + 1 } else { 1 };
        if streak >= SETTLING_ROWS && all_values {
            break;
        }
    }
    match votes.iter().zip(candidates).filter(|(votes, _)| votes.0 > 0).max() {
        Some((_, b'\t')) if blanks_seen => BLANKS,
        Some((_, &winner)) => winner,
        None => {
            let line = rest_of_line(text, last_line).trim_ascii();
            let present = candidates.iter().find(|&&byte| line.contains(&byte));
            *present.or(candidates.last()).unwrap_or(&BLANKS)
        }
    }
}

/// The index of the line's candidate, and whether that splits it into values alone, without a label.
fn vote(text: &[u8], at: usize, candidates: &[u8]) -> Option<(usize, bool)> {
    let (content, mut labelled) = (rest_of_line(text, at), None);
    for (index, &candidate) in candidates.iter().enumerate() {
        if memchr::memchr(candidate, content).is_none() {
            continue;
        }
        let line = Line::new(text, at, candidate, SAMPLE_CELLS);
        if line.is_row() && !line.is_labelled() && line.values() >= 2 {
            return Some((index, true));
        } else if line.is_row() && line.first == Kind::Word {
            labelled.get_or_insert((index, false));
        }
    }
    labelled
}
