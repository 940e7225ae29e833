//! Matrix Market, as it is found rather than as it is specified.

use super::fields::{Fields, inside};
use super::symmetry::Symmetry;
use crate::error::{COMPLEX, Result, ambiguous, quote, syntax, unsupported};
use crate::pattern::{groups, pattern};
use crate::sink::{Order, Sink, Value};
use crate::text::{content_lines, next_content, next_line, offset_in};
use ldu::RationalMatrix;

const BANNER: &str = "%%MatrixMarket matrix coordinate integer general";
/// A banner is noticed after this many other lines, so that its entries are not taken for plain rows.
const MAX_TITLE_LINES: usize = 3;

struct Banner {
    is_array: bool,
    is_pattern: bool,
    is_vector: bool,
    symmetry: Symmetry,
}

/// Where the banner's words start. Comments and blank lines may come before it.
pub(crate) fn find_banner(text: &[u8]) -> Option<usize> {
    const USUAL: &str = "%%MatrixMarket";
    if text.starts_with(USUAL.as_bytes()) {
        return Some(USUAL.len());
    }
    let end = content_lines(text, 0).nth(MAX_TITLE_LINES).map_or(text.len(), |last| next_line(text, last));
    let ends_mark = |&at: &usize| {
        text[..=at].last_chunk().is_some_and(|word: &[u8; 4]| word.eq_ignore_ascii_case(b"mark"))
    };
    memchr::memchr2_iter(b'k', b'K', &text[..end]).find(ends_mark)?;
    // A comment may well start with the format's name, but hardly with the next words too.
    let banner = pattern!(
        r#"(?imx) ^[%\ \t"]* (?: %%MatrixMarket | MatrixMarket([\ \t]*matrix\s)
            | Matrix[\ \t_-]+Market([\ \t]*(?:\S+[\ \t]+)?(?:array|coordinate)\s) )"#
    );
    groups(banner, &text[..end])
        .map(|[all, object, layout]| offset_in(text, all) + all.len() - object.len() - layout.len())
}

fn parse_banner(text: &[u8], at: usize) -> Result<Banner> {
    let (mut is_array, mut is_pattern, mut symmetry) = (None, false, Symmetry::General);
    let (mut fields, mut is_vector) = (Fields::new(text, at), false);
    while !fields.line_is_over() {
        let (at, word) = (fields.at, fields.word());
        match &word[..word.len().min(BANNER.len())].to_ascii_lowercase()[..] {
            b"matrix" | b"integer" | b"unsigned-integer" | b"real" | b"double" | b"rational" | b"general" => {
            }
            b"vector" => is_vector = true,
            b"array" => is_array = Some(true),
            b"coordinate" => is_array = Some(false),
            b"pattern" => is_pattern = true,
            b"symmetric" | b"hermitian" => symmetry = Symmetry::Symmetric,
            b"skew-symmetric" => symmetry = Symmetry::Skew,
            b"complex" => return Err(unsupported(at, COMPLEX)),
            _ => {
                let cause =
                    format!("{} is not understood in the banner; expected one like `{BANNER}`", quote(word));
                return Err(unsupported(at, cause));
            }
        }
    }
    match is_array {
        Some(true) if is_pattern => Err(syntax(at, "a `pattern` matrix must be `coordinate`")),
        Some(is_array) => Ok(Banner { is_array, is_pattern, is_vector, symmetry }),
        None => Err(syntax(at, "the banner must say `array` or `coordinate`")),
    }
}

pub(crate) fn read(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let Some(at) = find_banner(text) else {
        let cause = format!("a Matrix Market file starts with a banner like `{BANNER}`");
        return Err(syntax(0, cause).with_hint("without one, say --format triplets"));
    };
    if let Some(line) = next_content(text, 0).filter(|&line| next_line(text, line) < at) {
        return Err(syntax(line, "this line comes before the banner; remove it, or start it with %"));
    }
    let mut banner = parse_banner(text, at)?;
    let mut fields = Fields::new(text, next_line(text, at));
    // A vector has no number of columns, unless it is written as a matrix.
    let mut ahead = fields.clone();
    banner.is_vector &= ahead.start_line() && {
        (0..if banner.is_array { 1 } else { 2 }).for_each(|_| _ = ahead.word());
        ahead.line_is_over()
    };
    let (rows, cols) = match banner.is_vector && fields.start_line() {
        true => (fields.natural("the length")?, 1),
        false => fields.shape()?,
    };
    banner.symmetry.check_shape((rows, cols), "the banner", fields.at)?;
    if !banner.is_array {
        read_coordinates(fields, &banner, (rows, cols), sink)?;
        return sink.finish(rows, cols, Order::Positions);
    }
    let size_end = fields.at;
    fields.end_line("rows cols")?;
    fields.at = size_end;
    if banner.symmetry != Symmetry::General {
        read_triangle(fields, banner.symmetry, rows, sink)?;
        return sink.finish(rows, cols, Order::Rows);
    }
    let crowded = fields.push_values(rows as u128 * cols as u128, sink)?;
    if let Some(at) = crowded.filter(|_| rows > 1 && cols > 1) {
        let message =
            "several values share a line; they fill the matrix column by column, as the format has it";
        sink.warn(at, message);
    }
    sink.finish(rows, cols, Order::Columns)
}

fn read_coordinates(
    mut fields: Fields,
    banner: &Banner,
    shape: (usize, usize),
    sink: &mut Sink,
) -> Result<()> {
    let count = fields.natural("the number of entries")?;
    fields.end_line("rows cols count")?;
    let start = fields.clone();
    let (mut first_above, mut first_below) = (None, None);
    fields.push_entries(shape, count, sink, |fields, sink| {
        let at = fields.at;
        let position = if banner.is_vector { (fields.natural("an index")?, 1) } else { fields.position()? };
        let (row, col) = inside(position, shape, at)?;
        let has_value = !banner.is_pattern || !fields.clone().line_is_over();
        let value = if has_value { fields.value(sink)? } else { Value::Small(1) };
        if banner.is_pattern && !matches!(value, Value::Small(1)) {
            let cause = "a `pattern` has only ones, but this line has another value";
            return Err(ambiguous(at, cause).with_hint("for the values, the banner must say `real`"));
        }
        fields.end_line(if banner.is_pattern { "row column" } else { "row column value" })?;
        if banner.symmetry.push((row, col), value, at, sink)? {
            if row < col { &mut first_above } else { &mut first_below }.get_or_insert(at);
        }
        Ok(!banner.is_pattern && !banner.is_vector && banner.symmetry == Symmetry::General)
    })?;
    if let Some((above, below)) = first_above.zip(first_below) {
        refuse_mirror_images(start, count, sink)?;
        let message = "entries lie on both sides of the diagonal; each is mirrored, so if the file lists the \
                       whole matrix, its banner must say `general`";
        sink.warn(above.max(below), message);
    }
    Ok(())
}

/// Mirroring a file that lists both (i, j) and (j, i) would add each to the other.
fn refuse_mirror_images(mut fields: Fields, count: usize, sink: &mut Sink) -> Result<()> {
    sink.budget.check(count as u64 * size_of::<(usize, usize, usize)>() as u64)?;
    let mut listed = Vec::with_capacity(count);
    while fields.start_line() {
        let (at, (row, col)) = (fields.at, fields.position()?);
        listed.push((row, col, at));
        while !fields.line_is_over() {
            fields.word();
        }
    }
    listed.sort_unstable_by_key(|&(row, col, at)| (row.min(col), row.max(col), at));
    let images = listed
        .windows(2)
        .filter(|pair| pair[0].0 != pair[1].0 && (pair[0].0, pair[0].1) == (pair[1].1, pair[1].0));
    let Some((row, col, at)) = images.map(|pair| pair[1]).min_by_key(|image| image.2) else { return Ok(()) };
    let cause = format!(
        "both ({row}, {col}) and ({col}, {row}) are listed, but the banner makes each stand for both"
    );
    Err(ambiguous(at, cause).with_hint("if the file lists the whole matrix, its banner must say `general`"))
}

fn read_triangle(mut fields: Fields, symmetry: Symmetry, order: usize, sink: &mut Sink) -> Result<()> {
    let (mut counter, mut found) = (fields.clone(), 0);
    while counter.advance() {
        counter.word();
        found += 1;
    }
    // Writers disagree on whether a skew array lists its diagonal; the count tells.
    let with_diagonal = order as u128 * (order as u128 + 1) / 2;
    let skipped = usize::from(symmetry == Symmetry::Skew && found != with_diagonal);
    let count = with_diagonal - (skipped * order) as u128;
    if found > with_diagonal && found == order as u128 * order as u128 {
        let cause =
            format!("all {found} entries follow, but the banner declares a symmetry, which lists a triangle");
        return Err(syntax(fields.at, cause).with_hint("the banner must say `general`"));
    } else if found < count {
        return fields.check_count(count, found);
    }
    // Row i is the next entry of each earlier column, then column i; so each column keeps a cursor.
    let mut cursors = Vec::new();
    for row in 0..order {
        for cursor in &mut cursors {
            let (_, value) = next_value(cursor, sink)?;
            sink.push(value)?;
        }
        let (at, diagonal) = if skipped == 0 { next_value(&mut fields, sink)? } else { (0, Value::Small(0)) };
        symmetry.check_diagonal(&diagonal, at)?;
        sink.push(diagonal)?;
        cursors.push(fields.clone());
        for _ in row + 1..order {
            let (_, value) = next_value(&mut fields, sink)?;
            sink.push(symmetry.mirrored(value))?;
        }
    }
    if fields.advance() { Err(fields.surplus(count)) } else { Ok(()) }
}

fn next_value(fields: &mut Fields, sink: &mut Sink) -> Result<(usize, Value)> {
    fields.advance();
    Ok((fields.at, fields.value(sink)?))
}
