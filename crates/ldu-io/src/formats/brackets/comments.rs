//! White space and comments, and the one rule that tells `%` and `//` as operators from comments.

use crate::text::{
    byte_at, digits_end, is_among, line_end, line_start, name_end, next_line, rest_of_line, skip_blanks,
    skip_while,
};

/// What a modulus or a divisor is usually called.
const DIVISOR_NAMES: &str =
    "d g k m n N p q det den denom denominator divisor factor gcd lcm mod MOD modulus prime scale";

/// What the parser knows of the text before a comment.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// The matrix has not started.
    Before,
    Inside,
    /// Its last bracket has been closed.
    After,
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    pub stage: Stage,
    /// Whether a constructor or an element type was named. MATLAB, whose comment `%` is, has none of them.
    pub has_call: bool,
}

/// Passes over white space and comments, and says whether a line ended.
#[inline]
pub(super) fn skip(text: &[u8], mut at: usize, context: Context) -> (usize, bool) {
    let mut line_ended = false;
    loop {
        match text.get(at) {
            Some(b' ' | b'\t' | b'\r' | b'\x0c') => at += 1,
            Some(b'\n') => (at, line_ended) = (at + 1, true),
            // A continued line, or Magma's `\[1, 2]`.
            Some(b'\\') if text.get(at + 1) == Some(&b'\n') => at += 2,
            Some(b'\\') if text.get(at + 1) == Some(&b'[') => at += 1,
            // Macaulay2's comment. Before a number, the dashes may be signs.
            Some(b'-') if matches!(text[at + 1..], [b'-', b' ', b'a'..=b'z' | b'A'..=b'Z', ..]) => {
                at = line_end(text, at)
            }
            Some(b'#' | b'\\' | b'/' | b'%' | b'(') => match comment_end(text, at, context) {
                Some(end) => at = end,
                None => return (at, line_ended),
            },
            _ => return (at, line_ended),
        }
    }
}

/// Whether the text starts with `%` or `//`. Where [`skip`] stops at one, it may be an operator.
pub(super) fn starts_with_mark(rest: &[u8]) -> bool {
    matches!(rest, [b'%', ..] | [b'/', b'/', ..])
}

/// The end of the comment that starts at `at`, if one does.
fn comment_end(text: &[u8], at: usize, context: Context) -> Option<usize> {
    let until = |closer: &[u8]| memchr::memmem::find(&text[at + 2..], closer).map(|found| at + found + 4);
    match &text[at..] {
        [b'#', ..] | [b'\\', b'\\', ..] => Some(line_end(text, at)),
        [b'/', b'*', ..] => until(b"*/"),
        [b'(', b'*', ..] => until(b"*)"),
        rest if starts_with_mark(rest) && !may_be_code(text, at, context) => Some(line_end(text, at)),
        _ => None,
    }
}

/// Whether the `%` or `//` at `at` may be something other than the start of a comment.
fn may_be_code(text: &[u8], at: usize, Context { stage, has_call }: Context) -> bool {
    let is_percent = text[at] == b'%';
    if stage == Stage::Before {
        // PARI's `%1 =`.
        let end = digits_end(text, at + 1);
        return end > at + 1 && b"=:".contains(&byte_at(text, skip_blanks(text, end)));
    }
    let before = text[..at].iter().copied().rfind(|byte| !b" \t".contains(byte)).unwrap_or(b'\n');
    let right = rest_of_line(text, at + if is_percent { 1 } else { 2 }).trim_ascii();
    let follows_operand = before.is_ascii_alphanumeric() || b")]}>.'~".contains(&before);
    if b",;([{".contains(&before) || is_remark(right) {
        return false;
    } else if !follows_operand {
        return starts_with_operand(right);
    }
    let operand = right.strip_prefix(b"-").or(right.strip_prefix(b"+")).unwrap_or(right);
    let name = &operand[..name_end(operand, 0)];
    let is_list = operand.starts_with(b"[")
        && starts_with_operand(&operand[skip_while(operand, 0, |byte| byte == b'[')..]);
    let is_row_label =
        || stage == Stage::Inside && is_percent && name == right && has_labelled_neighbour(text, at);
    starts_with_operand(operand)
        || is_list
        || is_among(DIVISOR_NAMES, name) && !is_row_label()
        || has_call && (is_percent || is_identifier(name, byte_at(operand, name.len())))
        || stage == Stage::After && !is_percent && applies_function(&text[..at], right)
}

/// Whether the row above or below the one at `at` ends in a name that is surely a comment, as `% H` above `% N`.
fn has_labelled_neighbour(text: &[u8], at: usize) -> bool {
    let above = line_start(text, at).checked_sub(1).map(|end| line_start(text, end));
    above.into_iter().chain([next_line(text, at)]).any(|start| {
        let line = rest_of_line(text, start);
        memchr::memchr(b'%', line).is_some_and(|mark| {
            let label = line[mark + 1..].trim_ascii();
            line[..mark].iter().any(u8::is_ascii_digit)
                && !label.is_empty()
                && name_end(label, 0) == label.len()
                && !is_among(DIVISOR_NAMES, label)
        })
    })
}

/// `first row`, `2x2 matrix`, `n = 3` or `p: prime`, none of which can be an operand.
fn is_remark(text: &[u8]) -> bool {
    let end = skip_while(text, 0, |byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    match text[skip_blanks(text, end)..] {
        // Python's `% p == 0`, and the colon that ends Maple's statement.
        [] | [b'=', b'=', ..] | [b':'] => false,
        [b'=' | b':', ..] => name_end(text, 0) > 0,
        [next, ..] => end > 0 && (next.is_ascii_alphabetic() || !next.is_ascii()),
    }
}

fn starts_with_operand(text: &[u8]) -> bool {
    matches!(text, [b'0'..=b'9' | b'(', ..] | [b'-' | b'.', b'0'..=b'9', ..])
}

/// `x`, `row_sum`, `np.pi` or `f(`, rather than a word.
fn is_identifier(name: &[u8], next: u8) -> bool {
    matches!(name, [_] | [_, b'0'..=b'9'])
        || name.strip_suffix(b".").unwrap_or(name).iter().any(|byte| b"_.".contains(byte))
        || !name.is_empty() && b"([".contains(&next)
}

/// Mathematica's `// Transpose`. A function such as `MatrixForm` only shows the matrix.
fn applies_function(matrix: &[u8], functions: &[u8]) -> bool {
    let only_shows =
        |name: &[u8]| name.is_empty() || name.ends_with(b"Form") && name_end(name, 0) == name.len();
    matches!(functions, [b'A'..=b'Z' | b'#', ..])
        && matrix.iter().rfind(|byte| !b" \t\n)]".contains(byte)) == Some(&b'}')
        && !functions.split(|byte| b"/;".contains(byte)).map(<[u8]>::trim_ascii).all(only_shows)
}
