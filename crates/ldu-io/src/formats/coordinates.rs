//! Sparse matrices as SciPy, MATLAB, Octave and Julia print them: `(0, 2)  -6`, an entry to a line.

use crate::error::{ReadError, Result, ambiguous, entries, quote, syntax};
use crate::lines::is_bare_prompt;
use crate::sink::{Declared, Order, Sink};
use crate::text::{byte_at, contains, content_lines, digits_end, head, natural, rest_of_line, skip_blanks};
use crate::{number, prose};
use ldu::RationalMatrix;

/// The most lines before the first entry.
const MAX_HEADER_LINES: usize = 8;

/// How a system states the size.
struct Dialect {
    /// The line holds all of these.
    marks: &'static [&'static str],
    origin: usize,
    /// Which of the line's numbers are the rows, the columns and the count of entries.
    places: (usize, usize, Option<usize>),
    sums_repeats: bool,
}

const DIALECTS: [Dialect; 7] = [
    // SciPy counts the zeros of its diagonals, but does not print them.
    Dialect { marks: &["diagonals) and shape ("], origin: 0, places: (2, 3, None), sums_repeats: false },
    Dialect { marks: &[") and shape ("], origin: 0, places: (3, 4, Some(0)), sums_repeats: true },
    Dialect { marks: &[" and shape ("], origin: 0, places: (1, 2, Some(0)), sums_repeats: true },
    Dialect { marks: &[" sparse matrix of type"], origin: 0, places: (0, 1, None), sums_repeats: true },
    Dialect { marks: &["Sparse (rows = "], origin: 1, places: (0, 1, Some(2)), sums_repeats: false },
    Dialect { marks: &["Sparse", " stored entr"], origin: 1, places: (0, 1, Some(2)), sums_repeats: false },
    Dialect { marks: &[" sparse ", " nonzero"], origin: 1, places: (0, 1, Some(2)), sums_repeats: false },
];

struct Header {
    dialect: &'static Dialect,
    shape: (usize, usize),
    count: Option<usize>,
}

fn header(line: &[u8]) -> Option<Header> {
    let dialect = DIALECTS.iter().find(|dialect| dialect.marks.iter().all(|mark| contains(line, mark)))?;
    // Octave ends with the density, as in `[25%]`.
    let line = &line[..memchr::memchr(b'[', line).filter(|_| contains(line, "%]")).unwrap_or(line.len())];
    let words = line.split(|&byte| !byte.is_ascii_alphanumeric() || byte == b'x');
    let numbers: Vec<usize> = words.filter_map(natural).take(6).collect();
    let number = |place: usize| numbers.get(place).copied().filter(|&size| isize::try_from(size).is_ok());
    let (rows, cols, count) = dialect.places;
    // With more numbers or fewer, the line is a title that happens to hold the marks.
    if numbers.len() != 1 + count.unwrap_or(0).max(cols) {
        return None;
    }
    Some(Header { dialect, shape: (number(rows)?, number(cols)?), count: count.and_then(number) })
}

struct Entry {
    position: (usize, usize),
    /// Where the value starts.
    value: usize,
    /// What the spelling tells: MATLAB puts no blank after the comma, and SciPy a tab before the value.
    origin: Option<usize>,
}

fn entry(text: &[u8], line: usize) -> Option<Entry> {
    let index = |at: usize| {
        // With NumPy 2, some versions of SciPy print `np.int32(0)`.
        let is_typed = [b"np.int32(", b"np.int64("].iter().any(|name| text[at..].starts_with(*name));
        let start = if is_typed { at + "np.int32(".len() } else { at };
        let end = Some(digits_end(text, start)).filter(|&end| !is_typed || byte_at(text, end) == b')')?;
        let index = natural(&text[start..end]).filter(|&index| index < isize::MAX as usize)?;
        Some((index, end + usize::from(is_typed)))
    };
    let start = skip_blanks(text, line);
    let closer = [*b"()", *b"[]"].iter().find(|pair| pair[0] == byte_at(text, start))?[1];
    let (row, comma) = index(skip_blanks(text, start + 1)).filter(|found| byte_at(text, found.1) == b',')?;
    let (col, end) = index(skip_blanks(text, comma + 1))?;
    let end = Some(skip_blanks(text, end)).filter(|&end| byte_at(text, end) == closer)? + 1;
    let sign = skip_blanks(text, end);
    let (value, origin) = match text[sign..] {
        [b'-', b'>', ..] => (sign + 2, Some(1)),
        [b'=', ..] if closer == b']' => (sign + 1, Some(1)),
        [b'0'..=b'9' | b'-' | b'T' | b'F', ..] if closer == b')' && sign > end => {
            (sign, if text[comma + 1] != b' ' { Some(1) } else { (text[end] == b'\t').then_some(0) })
        }
        _ => return None,
    };
    Some(Entry { position: (row, col), value: skip_blanks(text, value), origin })
}

pub(crate) fn is_printed(text: &[u8]) -> bool {
    let text = head(text);
    let is_empty = |line| {
        header(rest_of_line(text, line))
            .is_some_and(|header| header.count == Some(0) && header.dialect.origin == 0)
    };
    content_lines(text, 0).take(MAX_HEADER_LINES).any(|line| entry(text, line).is_some() || is_empty(line))
}

/// `is_stated` tells whether the user has named the format, and so allows a matrix without a size.
pub(crate) fn read(text: &[u8], is_stated: bool, sink: &mut Sink) -> Result<RationalMatrix> {
    let (mut titles, mut stated, mut first) = (Vec::new(), None, None);
    let (mut least, mut extent) = (usize::MAX, (0, 0));
    for at in content_lines(text, 0) {
        let line = rest_of_line(text, at);
        if let Some(Entry { position: (row, col), value, origin }) = entry(text, at) {
            let word = rest_of_line(text, value).trim_ascii();
            let value = number::truth(word).map_or_else(|| number::parse(word, value, sink), Ok)?;
            sink.push_at(row, col, value)?;
            (least, extent) = (least.min(row).min(col), (extent.0.max(row + 1), extent.1.max(col + 1)));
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
        Some((_, header)) if header.dialect.origin == 1 && first.is_some() && spelled == Some(0) => None,
        Some((_, header)) => Some(header.dialect.origin),
        None => (least == 0).then_some(0).or(spelled),
    };
    let remedy = "put a line `rows cols count` above lines `row col value`, and say --format triplets";
    let origin = origin
        .ok_or_else(|| ambiguous(start, "these positions may count from 0 or from 1").with_hint(remedy))?;
    let extent = (extent.0.saturating_sub(origin), extent.1.saturating_sub(origin));
    let (rows, cols) = stated.as_ref().map_or(extent, |(_, header)| header.shape);
    if least < origin || extent.0 > rows || extent.1 > cols {
        return Err(ReadError::outside(start, (rows, cols)));
    } else if origin == 1 {
        sink.shift_positions();
    }
    titles.iter().try_for_each(|&at| prose::check_title(text, at, (rows, cols)))?;
    match stated {
        Some((at, Header { count: Some(count), .. })) if count != sink.len() => {
            let cause = format!("this line declares {}, but there are {}", entries(count), sink.len());
            return Err(syntax(at, cause));
        }
        Some((_, header)) if header.dialect.sums_repeats => {}
        Some(_) => sink.refuse_repeats(start)?,
        None => {
            sink.refuse_repeats(start)?;
            let mut has_size = false;
            for at in titles {
                let line = rest_of_line(text, at);
                let mut starts = (0..line.len())
                    .filter(|&k| line[k].is_ascii_digit() && (k == 0 || !line[k - 1].is_ascii_digit()));
                if let Some((m, n, _)) = starts.find_map(|k| prose::size_at(line, k)) {
                    Declared { rows: m, cols: n, at }.check((rows, cols))?;
                    has_size = true;
                }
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
