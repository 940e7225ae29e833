//! Names the true cause when a text is refused that is of a known kind, and a way that works.

use crate::error::{COMPLEX, ReadError, unsupported};
use crate::text::{byte_at, contains, digits_end, head, line_start, next_line, rest_of_line};

/// A mark of the kind, and what to say.
const KNOWN: [(&str, &str); 11] = [
    ("     -----", "Macaulay2's wrapped output is not read; paste `toString A`"),
    ("} | ", "Macaulay2's degrees beside the rows are not read; paste `toString A`"),
    ("(use the '.str()'", "this is Sage's summary of a matrix, without its entries; paste `print(A.str())`"),
    (
        "stored elements in ",
        "this is SciPy's summary of a matrix, without its entries; paste `print(A)`, or use `save_npz`",
    ),
    (
        "\nbegin\n",
        "this is the format of cdd and lrs, which is not read; keep only the rows, without the line of sizes after `begin`",
    ),
    ("amb_space", "this is an input of Normaliz, which is not read; keep only the rows of one matrix"),
    ("SparseArray[Automatic", "this is Mathematica's internal form of a sparse array; paste `Normal[A]`"),
    ("structure(list(", "this is a data frame of R; paste `dput(as.matrix(A))`"),
    ("\\begin{tabular", "LaTeX's `tabular` is not read; put the rows in a `bmatrix`"),
    ("# type: complex", COMPLEX),
    ("# ndims: ", "Octave has saved this array column by column, which is not read; save `double(A)`"),
];

const DRAWN_FRACTIONS: &str = "fractions that are drawn on several lines are not read; paste SymPy's `print(A)`, \
    Maxima's `string(A)` or Maple's `lprint(A)`";

pub(crate) fn explained(error: ReadError, text: &[u8]) -> ReadError {
    let start = head(text);
    let known = KNOWN.iter().find_map(|&(mark, cause)| {
        let at = memchr::memmem::find(start, mark.as_bytes())? + usize::from(mark.starts_with('\n'));
        // A table may be ruled with the same lines.
        let is_confirmed = match mark {
            "     -----" => contains(start, "= | "),
            "} | " => contains(start, "= {"),
            _ => true,
        };
        is_confirmed.then_some((at, cause))
    });
    let polymake = (0, "this is polymake's sparse form, which is not read; paste `print dense($A);`");
    let drawn = || fraction_bar(start).map(|at| (at, DRAWN_FRACTIONS));
    match known.or(is_polymake(start).then_some(polymake)).or_else(drawn) {
        Some((at, cause)) if matches!(error.kind(), "syntax" | "ambiguous" | "unsupported") => {
            unsupported(at, cause)
        }
        _ => error,
    }
}

/// The first bar of a fraction in a frame. A dash is one only between digits above and below it.
fn fraction_bar(text: &[u8]) -> Option<usize> {
    let is_bar = |&at: &usize| {
        let line = line_start(text, at);
        let has_digit = |start| byte_at(rest_of_line(text, start), at - line).is_ascii_digit();
        matches!(byte_at(text, at + 1), b' ' | b'-')
            && line > 0
            && has_digit(line_start(text, line - 1))
            && has_digit(next_line(text, at))
            // Sage's rule between blocks fills its line.
            && rest_of_line(text, line).trim_ascii().contains(&b' ')
    };
    text.trim_ascii_start().starts_with(b"[").then_some(())?;
    memchr::memmem::find(text, "─".as_bytes()).or_else(|| memchr::memchr_iter(b'-', text).find(is_bar))
}

/// Its rows start with their length, as in `(3) (1 -6)`.
fn is_polymake(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    let row = text.strip_prefix(b"<").unwrap_or(text).strip_prefix(b"(");
    row.is_some_and(|row| row[digits_end(row, 0)..].starts_with(b") ("))
}
