//! Prompts, and the marks of continued or quoted lines.

use crate::pattern::{groups, match_end, pattern};
use crate::text::{byte_at, contains, head, lines, lines_mut, skip_blanks, skip_while};

/// What stands before a command.
const PROMPT: &str = r"(?x) ^(?: sage: | julia> | gap> | (?:\(\d+(?::\d+){1,2}\)\ )?gp\ > | octave:\d+>
    | \(%i\d+\) | i\d+\ : | In\ \[\d+\]: | >{1,3} | \? )";
/// The bytes that those start with.
const PROMPT_STARTS: &[u8] = b"sjg(oiI>?";
/// What stands before the rest of a command, and a prompt without which it means something else.
const CONTINUATIONS: [(&str, &str); 5] =
    [("....:", ""), ("...:", ""), ("...", ">>>"), (">", ""), ("+", "> ")];

pub(crate) fn prompt_end(text: &[u8], at: usize) -> Option<usize> {
    PROMPT_STARTS.contains(&byte_at(text, at)).then_some(())?;
    // `In [1]:=` is Mathematica's, and `i1 := 5` an assignment.
    Some(at + match_end(pattern!(PROMPT), &text[at..])?).filter(|&end| byte_at(text, end) != b'=')
}

pub(crate) fn is_bare_prompt(rest: &[u8]) -> bool {
    let rest = rest.trim_ascii();
    prompt_end(rest, 0) == Some(rest.len())
}

/// Whether the line is a prompt and an expression that names something, so that it is no row.
pub(crate) fn is_command(line: &[u8]) -> bool {
    let start =
        |end| end + match_end(pattern!(r"^\s*(?:[A-Za-z][\w.]*)?\s*(?::?=|<-)"), &line[end..]).unwrap_or(0);
    prompt_end(line, 0).is_some_and(|end| line[start(end)..].iter().any(u8::is_ascii_alphabetic))
}

/// Such marks also start comments, so they go only if the matrix can be nowhere else.
pub(super) fn strip_output_marks(text: &mut [u8]) {
    let start = text.trim_ascii_start();
    let is_everywhere = |mark: &[u8]| {
        let is_marked = |line: &[u8]| matches!(line.strip_prefix(mark), Some([] | [b' ' | b'[', ..]));
        lines(start).all(|line| is_marked(line) || line.trim_ascii().is_empty())
    };
    // What reprex, knitr and people put before R's output, or before rows that they quote in a message.
    let first = matches!(start, [b'#' | b'>', ..])
        .then(|| groups(pattern!(r"^(#[#>])|^(>)\s*(?:-?\d|\[)"), head(start)));
    let everywhere = first.flatten().map(|[_, r, quote]| r.max(quote)).filter(|mark| is_everywhere(mark));
    let before_rows = || {
        contains(head(text), "[1,]").then_some(())?;
        let [_, mark] = groups(pattern!(r"(?m)^(#[#>]?)[ \t]*\[1,\]"), head(text))?;
        (!pattern!(r"(?m)^[ \t]*-?\d").is_match(text)).then_some(mark)
    };
    if let Some(mark) = everywhere.or_else(before_rows).map(<[u8]>::to_vec) {
        lines_mut(text).filter(|line| line.starts_with(&mark)).for_each(|line| line[..mark.len()].fill(b' '));
    }
}

fn depth_after(depth: usize, line: &[u8]) -> usize {
    line.iter().fold(depth, |depth, byte| match byte {
        b'(' | b'[' | b'{' => depth + 1,
        b')' | b']' | b'}' => depth.saturating_sub(1),
        _ => depth,
    })
}

/// A command goes on only while a bracket is open.
pub(super) fn strip_continuation_prompts(text: &mut [u8]) {
    let start = head(text);
    let is_used = |&(mark, prompt): &(&str, &str)| {
        let starts_line =
            |at: usize| at > 0 && start[..at].iter().rfind(|&&byte| byte != b' ') == Some(&b'\n');
        memchr::memmem::find_iter(start, mark).any(starts_line) && contains(start, prompt)
    };
    let marks: Vec<&str> = CONTINUATIONS.into_iter().filter(is_used).map(|known| known.0).collect();
    if marks.is_empty() {
        return;
    }
    let (mut depth, mut last) = (0, b' ');
    for line in lines_mut(text) {
        // Only IPython indents its mark. NumPy indents the dots that stand for rows which it left out.
        let at = if line.trim_ascii_start().starts_with(b"...:") { skip_blanks(line, 0) } else { 0 };
        let end =
            marks.iter().find(|mark| line[at..].starts_with(mark.as_bytes())).map(|mark| at + mark.len());
        // After a backslash, a number goes on.
        if let Some(end) =
            end.filter(|&end| depth > 0 && last != b'\\' && byte_at(line, end).is_ascii_whitespace())
        {
            line[at..end].fill(b' ');
        }
        (depth, last) = (depth_after(depth, line), *line.trim_ascii_end().last().unwrap_or(&last));
    }
}

/// Turns MATLAB's `...` at the end of a line into a backslash. Elsewhere dots stand for lost entries.
pub(super) fn join_dotted_lines(text: &mut [u8]) {
    let start = head(text);
    if !contains(start, "...") || !(start.contains(&b';') || start.contains(&b'=') && !contains(start, "[["))
    {
        return;
    }
    let mut depth = 0;
    for line in lines_mut(text) {
        let dots = memchr::memmem::find(line, b"...").unwrap_or(line.len());
        let rest = skip_blanks(line, skip_while(line, dots, |byte| byte == b'.'));
        let (before, open) = (line[..dots].trim_ascii(), depth_after(depth, &line[..dots]));
        let goes_on = match before {
            [] | [.., b']'] | [.., b']', b','] => false,
            [.., b'='] => true,
            _ => open == 1,
        };
        if dots < line.len() && goes_on && matches!(byte_at(line, rest), b'\n' | b'%') {
            line[dots..].fill(b' ');
            line[line.len() - 1] = b'\\';
        }
        depth = depth_after(depth, line);
    }
}
