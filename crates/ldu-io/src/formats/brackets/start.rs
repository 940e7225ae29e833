//! Finds where the matrix starts, after prompts, assignments and titles.

use super::call;
use super::comments::{self, Context, Stage};
use super::list::list_opens;
use super::parser::closer_of;
use crate::lines::prompt_end;
use crate::number::{is_constructor, truth};
use crate::pattern::{groups, pattern};
use crate::text::{
    byte_at, contains, digits_end, head, line_start, name_end, next_content, next_line, rest_of_line,
    skip_blanks, skip_while,
};

/// The most prompts, assignments and title lines before the matrix.
const MAX_PREFIXES: usize = 64;

pub(super) struct Start {
    pub at: usize,
    /// The lines that were skipped as titles, with their prompts and assignments.
    pub titles: Vec<usize>,
}

/// The span of the `A := ` that Maple prints before the middle one of the lines that start at `first`.
pub(super) fn maple_label(text: &[u8], first: usize) -> Option<(usize, usize)> {
    let before = text[..first].iter().rfind(|&&byte| byte != b' ');
    if byte_at(text, first) != b'[' || before.is_some_and(|&byte| byte != b'\n') {
        return None;
    }
    let (mut at, mut lines, mut label) = (first, 0usize, None);
    loop {
        let name = name_end(text, at);
        if label.is_none() && name > at && text[name..].starts_with(b" := [") {
            label = Some((lines, at, name + " := ".len()));
        } else if byte_at(text, at) != b'[' {
            let is_middle = |line: usize| lines > 2 && (2 * line + 1).abs_diff(lines) <= 1;
            return label.filter(|label| is_middle(label.0)).map(|label| (label.1, label.2));
        }
        (at, lines) = (skip_blanks(text, next_line(text, at)), lines + 1);
    }
}

/// `1 2; 3 4` on one line. In `1 234; 5 678` the blanks may group thousands instead.
fn is_bare_rows(text: &[u8]) -> bool {
    let line = text.trim_ascii();
    let line = line.strip_suffix(b";").unwrap_or(line);
    let is_row =
        |row| pattern!(r"^\s*-?\d+(?:\s+\d{3})*\s+(?:-\d+|\d\d?|\d{4,})(?:\s+-?\d+)*\s*$").is_match(row);
    matches!(line, [b'-' | b'0'..=b'9', ..])
        && !line.contains(&b'\n')
        && line.contains(&b';')
        && line.split(|&byte| byte == b';').all(is_row)
}

/// The end of a prompt, of `A :=`, `%1 =`, `Out[3]=` or the like.
fn prefix_end(text: &[u8], at: usize) -> Option<usize> {
    const PREFIX: &str = r"(?x) ^(?: return\ | local\ |
        (?: %\d* | (?:In|Out)[\ \[]*\d*[\ \]]*(?://MatrixForm)? | [A-Za-z][\w.]* ) [\ \t]* (?::=|<-|=|:)
        # wxMaxima labels a result with its name.
        | \([A-Za-z][\w.]*\)(\tmatrix\() )";
    prompt_end(text, at).or_else(|| {
        let line = Some(head(&text[at..]))
            .filter(|line| matches!(line, [b'%' | b'(' | b'A'..=b'Z' | b'a'..=b'z', ..]))?;
        groups(pattern!(PREFIX), line).map(|[prefix, call]| at + prefix.len() - call.len())
    })
}

pub(super) fn follows_sage_or_pari_prompt(text: &[u8], at: usize) -> bool {
    let before = text[line_start(text, at)..at].trim_ascii_start();
    before.starts_with(b"sage:") || before.starts_with(b"?") || contains(before, "gp >")
}

/// A title holds no list, so that `transpose([[1, 2]])` is never taken for one.
fn is_title(line: &[u8]) -> bool {
    let count = |wanted: u8| line.iter().filter(|&&byte| byte == wanted).count();
    let is_operand = matches!(line.trim_ascii_end().last(), Some(b'*' | b'+' | b'-' | b'/' | b'\\'));
    line.first().is_some_and(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
        && !line.iter().any(|byte| b"[]{}<".contains(byte))
        && count(b'(') == count(b')')
        && !is_operand
}

pub(super) fn find(text: &[u8]) -> Start {
    let mut start = Start { at: 0, titles: Vec::new() };
    for _ in 0..MAX_PREFIXES {
        start.at = comments::skip(text, start.at, Context { stage: Stage::Before, has_call: false }).0;
        let line = rest_of_line(text, start.at);
        if let Some(end) = prefix_end(text, start.at) {
            start.at = end;
        } else if !call::starts_at(text, start.at) && is_title(line) {
            start.titles.push(line_start(text, start.at));
            start.at = next_line(text, start.at);
        } else {
            break;
        }
    }
    start
}

/// Whether the text is for this grammar, rather than a table with brackets in its labels.
pub(crate) fn is_bracketed(text: &[u8]) -> bool {
    let at = find(text).at;
    let line = rest_of_line(text, at);
    // `[,1] [,2]` or `[1,] 5 6`
    let is_printed_by_r = line.starts_with(b"[,1]")
        || line.starts_with(b"[") && line[digits_end(line, 1)..].starts_with(b",] ");
    if call::starts_at(text, at) || is_bare_rows(&text[at..]) {
        return true;
    } else if is_printed_by_r || line.starts_with(b"(") && !list_opens(text, at) {
        return false;
    }
    let inside = skip_while(text, at, |byte| closer_of(byte).is_some() || b" \t\n\"'".contains(&byte));
    let opens = closer_of(byte_at(text, at)).is_some();
    let holds_numbers =
        matches!(byte_at(text, inside), b'0'..=b'9' | b'-' | b'+' | b'.' | b';' | b']' | b'}')
            || is_constructor(&text[inside..name_end(text, inside)])
            || text[inside..].starts_with(b"Mod(")
            || truth(&text[inside..name_end(text, inside)]).is_some();
    if opens && (holds_numbers || inside == text.len()) {
        return true;
    }
    let last = text.iter().rfind(|byte| !byte.is_ascii_whitespace() && !b";:".contains(byte));
    let has_list = line.iter().any(|&byte| closer_of(byte).is_some());
    let next_is_row = next_content(text, next_line(text, at))
        .is_some_and(|next| matches!(byte_at(text, skip_blanks(text, next)), b'0'..=b'9' | b'-'));
    has_list && last.is_some_and(|byte| b"]})>".contains(byte)) && (opens || !next_is_row)
}
