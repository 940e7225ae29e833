//! Matrices that are drawn in a frame, with a label beside them: Maxima's and Macaulay2's.

use crate::error::{Result, quote, unsupported};
use crate::pattern::{groups, match_end, pattern};
use crate::sink::Declared;
use crate::text::{contains, head, line_start, lines, lines_mut, natural, offset_in, skip_blanks, words};

fn is_framed(line: &[u8]) -> bool {
    matches!(line.trim_ascii(), [b'[', b' ', .., b']'] | [b'|', b' ', .., b'|']) && !line.contains(&b',')
}

/// An empty frame, which Maxima draws between two rows.
fn is_spacer(line: &[u8]) -> bool {
    is_framed(line) && words(line).count() == 2
}

fn output_label_end(line: &[u8]) -> Option<usize> {
    line.trim_ascii_start().starts_with(b"(%o").then(|| match_end(pattern!(r"^\s*\(%o\d+\)"), line))?
}

/// Where spacers part the rows, lines that touch are one row, with exponents or fractions in it.
pub(super) fn check_maxima_rows(text: &[u8]) -> Result<()> {
    let is_row = |line: &[u8]| {
        let rest = &line[output_label_end(line).unwrap_or(0)..];
        is_framed(rest) && !is_spacer(rest)
    };
    let start = head(text);
    let follows_row = |(above, below)| is_row(above) && is_spacer(below);
    if !contains(start, "(%o") && !lines(start).zip(lines(start).skip(1)).any(follows_row) {
        return Ok(());
    }
    let mut at = 0;
    for (above, below) in lines(text).zip(lines(text).skip(1)) {
        let are_two_outputs = output_label_end(above).and(output_label_end(below)).is_some();
        if is_row(above) && is_row(below) && !are_two_outputs {
            let cause = "entries that are drawn on several lines are not read; paste Maxima's `string(A)`";
            return Err(unsupported(skip_blanks(text, at), cause));
        }
        at += above.len() + 1;
    }
    Ok(())
}

/// Takes out `(%o1)`, and joins `- 3`: within a frame, two blanks or more separate the entries.
pub(super) fn strip_maxima(text: &mut [u8]) {
    let start = head(text);
    let has_loose_signs =
        || contains(start, " - ") && lines(start).filter(|line| is_framed(line)).count() > 1;
    if !contains(start, "(%o") && !has_loose_signs() {
        return;
    }
    for line in lines_mut(text) {
        if let Some(end) = output_label_end(line) {
            line[..end].fill(b' ');
        }
        if !is_framed(line) {
            continue;
        }
        let frame = skip_blanks(line, 0);
        if words(line).eq([b"|", b"|"]) {
            line.fill(b' ');
        }
        for at in frame..line.len() {
            if matches!(line[at..], [before, b' ', b'-', b' ', b'0'..=b'9', ..] if before == b' ' || at == frame)
            {
                line.swap(at + 2, at + 3);
            }
        }
    }
}

/// Takes out the `o7 =` before a row between bars. Several labels mean several matrices, and stay.
pub(super) fn strip_label(text: &mut [u8]) {
    let label = || pattern!(r"(?m)^([ \t]*[A-Za-z][\w.]*[ \t]*:?=)[ \t]*\| [^,\n]*\|[ \t]*$");
    if contains(head(text), "= |") && label().find_iter(text).count() == 1 {
        let found = label().captures(text).and_then(|found| Some(found.get(1)?.range()));
        text[found.unwrap_or_default()].fill(b' ');
    }
}

/// Takes out `o7 : Matrix ZZ <-- ZZ`, and the sizes that stand above it as exponents.
pub(super) fn strip_macaulay2_type(text: &mut [u8]) -> Result<Option<Declared>> {
    let kind = || pattern!(r"(?m)^(?:[ \t]*(\d+)[ \t]+(\d+)[ \t]*\n)?o\d+ : (?:Mutable)?Matrix(.*)");
    let found = (head(text).contains(&b'|') && contains(text, " : M")).then(|| groups(kind(), text));
    let Some([all, rows, cols, rings]) = found.flatten() else { return Ok(None) };
    let (at, line) = (offset_in(&*text, all), line_start(text, offset_in(&*text, rings)));
    if words(rings).any(|word| !matches!(word, b"ZZ" | b"QQ" | b"<--" | b"<---")) {
        let cause = format!("{} is over neither the integers nor the rationals", quote(&all[line - at..]));
        return Err(
            unsupported(line, cause).with_hint("keep only the rows, and for a prime field give --modulus")
        );
    }
    let (declared, len) = (natural(rows).zip(natural(cols)), all.len());
    lines_mut(&mut text[at..][..len]).for_each(|line| line.fill(b' '));
    Ok(declared.map(|(rows, cols)| Declared { rows, cols, at }))
}
