//! Sparse matrices as SciPy, MATLAB, Octave and Julia print them: `(0, 2)  -6`, an entry to a line.

use crate::error::{Result, ambiguous, entries, quote, syntax};
use crate::lines::is_bare_prompt;
use crate::pattern::{build, groups, pattern};
use crate::sink::{Declared, Order, Sink};
use crate::text::{contains, content_lines, head, natural, offset_in, rest_of_line};
use crate::{number, prose};
use ldu::RationalMatrix;
use regex::bytes::Regex;
use std::sync::LazyLock;

/// The most lines before the first entry.
const MAX_HEADER_LINES: usize = 8;

/// How SciPy, Octave, Julia and MATLAB state the size. `~` is text without a number: with more numbers or fewer,
/// the line is a title that happens to hold the words.
const HEADERS: [&str; 6] = [
    // SciPy counts the zeros of its diagonals, but does not print them.
    r"\d+~\d+ diagonals\) and shape \((?<rows>\d+), (?<cols>\d+)",
    r"(?<count>\d+)~(?:\d+x\d+\))? and shape \((?<rows>\d+), (?<cols>\d+)",
    r"(?<rows>\d+)x(?<cols>\d+) sparse matrix of type",
    r"Sparse \(rows = (?<rows>\d+)~(?<cols>\d+)~(?<count>\d+)(?: \[.*%\])?",
    r"(?<rows>\d+)\D{1,4}(?<cols>\d+) ~Sparse~(?<count>\d+) stored entr",
    r"(?<rows>\d+)\D{1,4}(?<cols>\d+) ~sparse ~(?<count>\d+) nonzero",
];
/// The first of them are SciPy's, whose indices count from 0. Its coordinates may repeat, and are then summed.
const SCIPY_HEADERS: usize = 3;

struct Header {
    origin: usize,
    sums_repeats: bool,
    shape: (usize, usize),
    count: Option<usize>,
}

fn index(digits: &[u8]) -> Option<usize> {
    natural(digits).filter(|&index| index < isize::MAX as usize)
}

fn header(line: &[u8]) -> Option<Header> {
    static PATTERNS: LazyLock<[Regex; 6]> = LazyLock::new(|| {
        HEADERS.map(|source| build(&format!("^~{source}~$").replace('~', r"(?:[A-Za-z]\w*?|\W)*")))
    });
    PATTERNS.iter().enumerate().find_map(|(kind, pattern)| {
        let found = pattern.captures(line)?;
        let number = |name| index(found.name(name)?.as_bytes());
        let (origin, sums_repeats) = (usize::from(kind >= SCIPY_HEADERS), (1..SCIPY_HEADERS).contains(&kind));
        Some(Header {
            origin,
            sums_repeats,
            shape: (number("rows")?, number("cols")?),
            count: number("count"),
        })
    })
}

/// The position, the value, and the origin if the spelling tells it.
type Entry<'a> = ((usize, usize), &'a [u8], Option<usize>);

fn entry(line: &[u8]) -> Option<Entry<'_>> {
    let line = line.trim_ascii();
    (line.starts_with(b"(") || line.starts_with(b"[") && line.contains(&b'=')).then_some(())?;
    // With NumPy 2, some versions of SciPy print `np.int32(0)`.
    let entry = pattern!(
        r"^.\s*I,(\s*)I\s*(\)\s*->|\]\s*=|\)\s)\s*".replace('I', r"(?:np\.int(?:32|64)\((\d+)\)|(\d+))")
    );
    let [start, typed_row, row, gap, typed_col, col, sign] = groups(entry, line)?;
    let value = &line[start.len()..];
    // MATLAB puts no blank after the comma, and SciPy a tab before the value.
    let origin = match (sign, value) {
        ([.., b'>' | b'='], _) => Some(1),
        (_, [b'0'..=b'9' | b'-' | b'T' | b'F', ..]) if !gap.starts_with(b" ") => Some(1),
        (_, [b'0'..=b'9' | b'-' | b'T' | b'F', ..]) => sign.ends_with(b"\t").then_some(0),
        _ => return None,
    };
    Some(((index(row.max(typed_row))?, index(col.max(typed_col))?), value, origin))
}

pub(crate) fn is_printed(text: &[u8]) -> bool {
    let is_empty = |line| contains(line, "with 0 stored elements") && header(line).is_some();
    let lines = content_lines(head(text), 0).map(|at| rest_of_line(head(text), at));
    lines.take(MAX_HEADER_LINES).any(|line| entry(line).is_some() || is_empty(line))
}

/// `is_stated` tells whether the user has named the format, and so allows a matrix without a size.
pub(crate) fn read(text: &[u8], is_stated: bool, sink: &mut Sink) -> Result<RationalMatrix> {
    let (mut titles, mut stated, mut first) = (Vec::new(), None, None);
    for at in content_lines(text, 0) {
        let line = rest_of_line(text, at);
        if let Some(((row, col), word, origin)) = entry(line) {
            let value =
                number::truth(word).map_or_else(|| number::parse(word, offset_in(text, word), sink), Ok)?;
            sink.push_at(row, col, value)?;
            first.get_or_insert((at, origin));
        } else if first.is_none() && titles.len() < MAX_HEADER_LINES {
            match header(line).filter(|_| stated.is_none()) {
                Some(header) => stated = Some((at, header)),
                None => titles.push(at),
            }
        } else if line.trim_ascii().starts_with(b":") || contains(line, "⋮") {
            return Err(syntax(at, "entries were left out here; print or save the matrix in full"));
        } else if !is_bare_prompt(line) {
            return Err(syntax(at, format!("expected `(row, column) value`, but found {}", quote(line))));
        }
    }
    let (start, spelled) = first.unwrap_or((0, Some(0)));
    let origin = match &stated {
        // Words like MATLAB's above entries like SciPy's.
        Some((_, header)) if header.origin == 1 && first.is_some() && spelled == Some(0) => None,
        Some((_, header)) => Some(header.origin),
        None => sink.has_index_zero().then_some(0).or(spelled),
    };
    let remedy = "put a line `rows cols count` above lines `row col value`, and say --format triplets";
    let origin = origin
        .ok_or_else(|| ambiguous(start, "these positions may count from 0 or from 1").with_hint(remedy))?;
    if origin == 1 && sink.has_index_zero() {
        return Err(syntax(start, "rows and columns count from 1 here, but an index is 0"));
    }
    sink.shift_positions(-(origin as isize));
    let (rows, cols) = stated.as_ref().map_or(sink.extent(), |(_, header)| header.shape);
    sink.check_inside((rows, cols), start)?;
    titles.iter().try_for_each(|&at| prose::check_title(text, at, (rows, cols)))?;
    match stated {
        Some((at, Header { count: Some(count), .. })) if count != sink.len() => {
            let cause = format!("this line declares {}, but there are {}", entries(count), sink.len());
            return Err(syntax(at, cause));
        }
        Some((_, header)) if header.sums_repeats => {}
        Some(_) => sink.refuse_repeats(start)?,
        None => {
            sink.refuse_repeats(start)?;
            let mut has_size = false;
            for at in titles {
                let size = groups(pattern!(r"(\d+)\s*(?:×|x|by)\s*(\d+)"), rest_of_line(text, at));
                let declared =
                    size.and_then(|[_, m, n]| Some(Declared { rows: natural(m)?, cols: natural(n)?, at }));
                Declared::check(declared, (rows, cols))?;
                has_size |= declared.is_some();
            }
            if !has_size && !is_stated {
                let cause =
                    format!("no size is stated, so rows or columns of zeros may follow these {rows}×{cols}");
                let remedy = "print the full matrix, or if none do, say --format triplets";
                return Err(ambiguous(start, cause).with_hint(remedy));
            }
            sink.warn_of_size(start, (rows, cols));
        }
    }
    sink.finish(rows, cols, Order::Positions)
}
