//! White space and comments, and the one rule that tells `%` and `//` as operators from comments.

use crate::pattern::{groups, pattern};
use crate::text::{line_end, line_start, name_end, next_line, rest_of_line};

/// What a modulus or a divisor is usually called.
const DIVISOR: &str =
    "(?:[dgkmnNpq]|det|den|denom|denominator|divisor|factor|gcd|lcm|mod|MOD|modulus|prime|scale)";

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
        return pattern!(r"^%\d+\s*[=:]").is_match(rest_of_line(text, at));
    }
    let before = text[..at].iter().copied().rfind(|byte| !b" \t".contains(byte)).unwrap_or(b'\n');
    let right = rest_of_line(text, at + if is_percent { 1 } else { 2 }).trim_ascii();
    // `first row`, `2x2 matrix`, `n = 3` or `p: prime`; not Python's `p == 0`, nor the colon that ends Maple's `p:`.
    let remark =
        pattern!(r"^(?:[[:alnum:]\x80-\xff]+\s+[A-Za-z\x80-\xff]|[A-Za-z][[:alnum:]]*\s*(?:=$|=[^=]|:.))");
    if b",;([{".contains(&before) || remark.is_match(right) {
        return false;
    } else if !before.is_ascii_alphanumeric() && !b")]}>.'~".contains(&before) {
        return pattern!(r"^(?:\(|[-.]?\d)").is_match(right);
    }
    // `x`, `row_sum`, `np.pi` or `f(`, rather than a word.
    let identifier = pattern!(r"^[-+]?[A-Za-z](?:\d?(?:$|[^\w.])|[\w.]*[_(\[]|[\w.]*\.[\w.])");
    let is_row_label =
        || stage == Stage::Inside && is_label(right) && is_percent && has_labelled_neighbour(text, at);
    pattern!(r"^[-+]?\[*(?:\(|[-.]?\d)").is_match(right)
        || is_divisor(right) && !is_row_label()
        || has_call && (is_percent || identifier.is_match(right))
        || stage == Stage::After && !is_percent && applies_function(&text[..at], right)
}

fn is_label(comment: &[u8]) -> bool {
    !comment.is_empty() && name_end(comment, 0) == comment.len()
}

fn is_divisor(comment: &[u8]) -> bool {
    pattern!(format!(r"^[-+]?{DIVISOR}(?:$|[^\w.])")).is_match(comment)
}

/// Whether the row above or below the one at `at` ends in a name that is surely a comment, as `% H` above `% N`.
fn has_labelled_neighbour(text: &[u8], at: usize) -> bool {
    let above = line_start(text, at).checked_sub(1).map(|end| line_start(text, end));
    let comment = |line| groups(pattern!(r"^[^%]*\d[^%]*%\s*(\S*)\s*$"), rest_of_line(text, line));
    above
        .into_iter()
        .chain([next_line(text, at)])
        .filter_map(comment)
        .any(|[_, name]| is_label(name) && !is_divisor(name))
}

/// Mathematica's `// Transpose`. A function such as `MatrixForm` only shows the matrix.
fn applies_function(matrix: &[u8], functions: &[u8]) -> bool {
    matches!(functions, [b'A'..=b'Z' | b'#', ..])
        && matrix.iter().rfind(|byte| !b" \t\n)]".contains(byte)) == Some(&b'}')
        && !pattern!(r"^(?:\w*Form\s*(?:[/;][\s/;]*|$))+$").is_match(functions)
}
