//! JSON matrices that list their nonzero entries.

mod common;

use common::check;

#[test]
fn entries_are_read_bare_and_in_every_field_of_a_result() {
    check(&[
        (r#"{"rows": 2, "cols": 3, "entries": [[1, 2, "-1/2"], [0, 0, 7]]}"#, "7 0 0; 0 0 -1/2"),
        (r#"{"entries": [ ], "cols": 4, "rows": 0}"#, "0×4"),
        (r#"{"rows": 9, "cols": 0, "matrix": {"rows": 0, "cols": 0, "entries": []}}"#, "0×0"),
        (r#"{"rows": 5, "cols": 2, "basis": {"rows": 1, "cols": 2, "entries": [[0, 1, "3"]]}}"#, "0 3"),
        (r#"{"numerator": {"rows": 1, "cols": 2, "entries": [[0, 0, "3"]]}, "denominator": "6"}"#, "1/2 0"),
        (r#"{"matrix": [[1]], "entries": 1}"#, "1"),
    ]);
}

#[test]
fn faults_are_named() {
    let with = |entries: &str| format!(r#"{{"rows": 2, "cols": 2, "entries": {entries}}}"#);
    check(&[
        (with("[[2, 0, 1]]"), "error: outside the 2×2"),
        (with("[[0, 2, 1]]"), "error: count from 0"),
        (with("[[0, 1, 1], [0, 1, 1]]"), "error: given twice"),
        (with("[[0, -1, 1]]"), "error: line 1"),
        (with("[[0, 1.5, 1]]"), "error: line 1"),
        (with("[[0, 99999999999999999999999, 1]]"), "error: line 1"),
        (with("[[0, 1]]"), "error: expected `,`"),
        (with("[[0, 1, 2, 3]]"), "error: expected `]`"),
        (with(r#"[[0, 1, "x"]]"#), "error: `x`"),
        (with("7"), "error: expected `[`"),
        (r#"{"rows": 2, "entries": []}"#.into(), "error: `rows` and `cols` beside it"),
        (r#"{"matrix": {"a": 1}}"#.into(), "error: expected a list of rows"),
    ]);
}
