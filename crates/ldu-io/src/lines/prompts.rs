//! Prompts, and the marks of continued or quoted lines.

use crate::text::{byte_at, contains, digits_end, head, lines, lines_mut, name_end, skip_blanks, skip_while};

/// What stands before a command. `N` is any run of digits.
const PROMPTS: [&str; 14] = [
    "sage:",
    "julia>",
    "gap>",
    "gp >",
    "(N:N) gp >",
    "(N:N:N) gp >",
    "octave:N>",
    "(%iN)",
    "iN :",
    "In [N]:",
    ">>>",
    ">>",
    ">",
    "?",
];
/// What stands before the rest of a command, and a prompt without which it means something else.
const CONTINUATIONS: [(&str, &str); 5] =
    [("....:", ""), ("...:", ""), ("...", ">>>"), (">", ""), ("+", "> ")];
/// What reprex, knitr and people put before each line of R's output.
const OUTPUT_MARKS: [&str; 3] = ["#>", "##", "#"];

/// The end of `pattern`, if it stands at `at`.
pub(super) fn match_end(text: &[u8], at: usize, pattern: &str) -> Option<usize> {
    pattern.bytes().try_fold(at, |at, wanted| match wanted {
        b'N' => Some(digits_end(text, at)).filter(|&end| end > at),
        _ => (text.get(at) == Some(&wanted)).then_some(at + 1),
    })
}

pub(crate) fn prompt_end(text: &[u8], at: usize) -> Option<usize> {
    // `In [1]:=` is Mathematica's, and `i1 := 5` an assignment.
    PROMPTS.iter().find_map(|prompt| match_end(text, at, prompt)).filter(|&end| byte_at(text, end) != b'=')
}

pub(crate) fn is_bare_prompt(rest: &[u8]) -> bool {
    let rest = rest.trim_ascii();
    prompt_end(rest, 0) == Some(rest.len())
}

/// Whether the line is a prompt and an expression that names something, so that it is no row.
pub(crate) fn is_command(line: &[u8]) -> bool {
    let Some(start) = prompt_end(line, 0).map(|end| skip_blanks(line, end)) else { return false };
    let sign = skip_blanks(line, name_end(line, start));
    let assigned = ["=", ":=", "<-"].iter().find_map(|known| match_end(line, sign, known));
    line[assigned.unwrap_or(start)..].iter().any(u8::is_ascii_alphabetic)
}

fn starts_with_number(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
}

fn blank_prefix(text: &mut [u8], mark: &[u8]) {
    lines_mut(text).filter(|line| line.starts_with(mark)).for_each(|line| line[..mark.len()].fill(b' '));
}

/// Such marks also start comments, so they go only if the matrix can be nowhere else.
pub(super) fn strip_output_marks(text: &mut [u8]) {
    let is_everywhere = |mark: &[u8]| {
        let is_marked = |line: &[u8]| matches!(line.strip_prefix(mark), Some([] | [b' ' | b'[', ..]));
        let start = text.trim_ascii_start();
        start.starts_with(mark) && lines(start).all(|line| is_marked(line) || line.trim_ascii().is_empty())
    };
    let holds_rows = |mark: &[u8]| {
        let is_first_row = |line: &[u8]| {
            line.strip_prefix(mark).is_some_and(|rest| rest.trim_ascii_start().starts_with(b"[1,]"))
        };
        contains(head(text), "[1,]")
            && lines(head(text)).any(is_first_row)
            && !lines(text).any(starts_with_number)
    };
    // Rows that were quoted in a message.
    let quoted = text.trim_ascii_start().strip_prefix(b">");
    let is_quoted =
        quoted.is_some_and(|rest| starts_with_number(rest) || rest.trim_ascii_start().starts_with(b"["));
    let mark = OUTPUT_MARKS
        .map(str::as_bytes)
        .into_iter()
        .find(|mark| mark.len() > 1 && is_everywhere(mark) || holds_rows(mark));
    if let Some(mark) = mark.or((is_quoted && is_everywhere(b">")).then_some(b">")) {
        blank_prefix(text, mark);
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
        let end = marks.iter().find_map(|mark| match_end(line, at, mark));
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
