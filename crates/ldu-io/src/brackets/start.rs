//! Finds where the matrix starts, after prompts, assignments and titles.

use super::list::list_opens;
use super::{call, closer_of, skip};
use crate::number::is_constructor;
use crate::text::{
    byte_at, digits_end, name_end, next_content, next_line, rest_of_line, skip_blanks, skip_while,
};

const PROMPTS: [&str; 10] = ["sage:", "julia>", "gap>", "gp >", ">>>", ">>", ">", "?", "return ", "local "];
/// The most prompts, assignments and title lines before the matrix.
const MAX_PREFIXES: usize = 64;

pub(super) struct Start {
    pub at: usize,
    /// The first line that was skipped as a title.
    pub title: Option<usize>,
}

pub(crate) fn is_bare_prompt(rest: &[u8]) -> bool {
    PROMPTS.iter().any(|prompt| prompt.as_bytes() == rest.trim_ascii())
}

/// The end of a prompt, of `A :=`, `%1 =`, `Out[3]=` or the like.
fn prefix_end(text: &[u8], at: usize) -> Option<usize> {
    if let Some(prompt) = PROMPTS.iter().find(|prompt| text[at..].starts_with(prompt.as_bytes())) {
        return Some(at + prompt.len());
    }
    let mut end = if byte_at(text, at) == b'%' { digits_end(text, at + 1) } else { name_end(text, at) };
    if matches!(&text[at..end], b"In" | b"Out") {
        end = skip_while(text, end, |byte| byte.is_ascii_digit() || b" []".contains(&byte));
        end += if text[end..].starts_with(b"//MatrixForm") { "//MatrixForm".len() } else { 0 };
    }
    let sign = skip_blanks(text, end);
    let found = [":=", "<-", "=", ":"].iter().find(|known| text[sign..].starts_with(known.as_bytes()));
    found.filter(|_| end > at).map(|found| sign + found.len())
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
    let mut start = Start { at: 0, title: None };
    for _ in 0..MAX_PREFIXES {
        start.at = skip(text, start.at).0;
        let line = rest_of_line(text, start.at);
        if let Some(end) = prefix_end(text, start.at) {
            start.at = end;
        } else if line.starts_with(b"%") || line.starts_with(b"//") {
            start.at += line.len();
        } else if !call::starts_at(text, start.at) && is_title(line) {
            start.title.get_or_insert(start.at);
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
    if call::starts_at(text, at) {
        return true;
    } else if is_printed_by_r(line) || line.starts_with(b"(") && !list_opens(text, at) {
        return false;
    }
    let inside = skip_while(text, at, |byte| closer_of(byte).is_some() || b" \t\n\"'".contains(&byte));
    let opens = closer_of(byte_at(text, at)).is_some();
    let holds_numbers =
        matches!(byte_at(text, inside), b'0'..=b'9' | b'-' | b'+' | b'.' | b';' | b']' | b'}')
            || is_constructor(&text[inside..name_end(text, inside)]);
    if opens && (holds_numbers || inside == text.len()) {
        return true;
    }
    let last = text.iter().rfind(|byte| !byte.is_ascii_whitespace() && !b";:".contains(byte));
    let has_list = line.iter().any(|&byte| closer_of(byte).is_some());
    let next_is_row = next_content(text, next_line(text, at))
        .is_some_and(|next| matches!(byte_at(text, skip_blanks(text, next)), b'0'..=b'9' | b'-'));
    has_list && last.is_some_and(|byte| b"]})>".contains(byte)) && (opens || !next_is_row)
}

/// R's `[,1] [,2]` or `[1,] 5 6`.
fn is_printed_by_r(line: &[u8]) -> bool {
    let row_label = line.starts_with(b"[") && line[digits_end(line, 1)..].starts_with(b",] ");
    line.starts_with(b"[,1]") || row_label
}
