//! Names the true cause when a text is refused that is of a known kind, and a way that works.

use crate::error::{COMPLEX, ReadError, unsupported};
use crate::pattern::build;
use crate::text::head;

/// A pattern of the kind, whose last group is the place of the fault, and what to say.
const KNOWN: [(&str, &str); 13] = [
    (r"(?s)= \| .*?(     -----)", "Macaulay2's wrapped output is not read; paste `toString A`"),
    (r"= \{.*\} \| ", "Macaulay2's degrees beside the rows are not read; paste `toString A`"),
    (
        r"\(use the '.str\(\)'",
        "this is Sage's summary of a matrix, without its entries; paste `print(A.str())`",
    ),
    ("stored elements in ", "this is SciPy's summary of a matrix; paste `print(A)`, or use `save_npz`"),
    ("(?m)^begin$", "the format of cdd and lrs is not read; keep only the rows, without the line of sizes"),
    ("amb_space", "this is an input of Normaliz, which is not read; keep only the rows of one matrix"),
    (r"SparseArray\[Automatic", "this is Mathematica's internal form of a sparse array; paste `Normal[A]`"),
    (r"structure\(list\(", "this is a data frame of R; paste `dput(as.matrix(A))`"),
    (r"\\begin\{tabular", "LaTeX's `tabular` is not read; put the rows in a `bmatrix`"),
    ("# type: complex", COMPLEX),
    ("# ndims: ", "Octave has saved this array column by column, which is not read; save `double(A)`"),
    (r"^\s*<?\(\d*\) \(", "this is polymake's sparse form, which is not read; paste `print dense($A);`"),
    // A bar stands apart from the entries beside it. Sage's rule between blocks fills its line.
    (
        r"(?s)^\s*\[.*?\n.*?(─|[ \[]-+  |  -+ ?\])",
        "fractions that are drawn on several lines are not read; paste SymPy's `print(A)`, \
         Maxima's `string(A)` or Maple's `lprint(A)`",
    ),
];

pub(crate) fn explained(error: ReadError, text: &[u8]) -> ReadError {
    if !matches!(error.kind(), "syntax" | "ambiguous" | "unsupported") {
        return error;
    }
    let diagnose =
        |(kind, cause)| Some(unsupported(build(kind).captures(head(text))?.iter().last()??.start(), cause));
    KNOWN.into_iter().find_map(diagnose).unwrap_or(error)
}
