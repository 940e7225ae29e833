//! LaTeX.

mod common;

use common::check;
use ldu_io::{OutputFormat, ReadOptions, write_matrix};

#[test]
fn environments_and_their_frames() {
    let rows = r"1 & -\frac{1}{2} \\ 3 & 4";
    let spellings = [
        format!(r"\begin{{bmatrix}}{rows}\end{{bmatrix}}"),
        format!(r"\[ \mathbf{{A}}_{{2 \times 2}}^{{-1}} = \begin{{pmatrix*}}[r] {rows} \\ \end{{pmatrix*}}. \]"),
        format!(r"\left[\begin{{array}}{{r|r}} {rows} \end{{array}}\right]"),
        format!("\\begin{{equation}}\\label{{eq:1}}\n% note\nA_1 &= \\begin{{matrix}}\n{rows}\n\\end{{matrix}}\n\\end{{equation}}\n"),
        r"\left[ \begin {array}{cc} 1&-{\frac {1}{2}}\\ \noalign{\medskip}3&4\end {array} \right]".into(),
        r"$$\pmatrix{1&-{{1}\over{2}}\cr 3&4\cr }$$".into(),
        r"\pmatrix{1 & - \tfrac12 \cr 3 & 4 \cr}".into(),
        r"$\begin{smallmatrix} \phantom{-}1 & \dfrac{-1}{2} \\[2pt] \hline {3} & 0.4 \cdot 10^{1} \end{smallmatrix}$".into(),
    ];
    check(&spellings.map(|text| (text, "1 -1/2; 3 4")));
    let names = [
        r"\lambda I - A =",
        "xI -A =",
        "A^{-1} =",
        "- $A =",
        r"- \(A =",
        "The $x$-axis has $A =",
        r"\lambda -A =",
        "Example - A =",
        "Let xI -A =",
    ];
    check(&names.map(|name| (format!(r"{name} \begin{{bmatrix}} 1 \end{{bmatrix}}"), "1")));
    check(&[("Our matrix is\n\\begin{bmatrix} 1 \\end{bmatrix}", "1 ! title")]);
}

#[test]
fn what_would_change_the_matrix_is_refused() {
    let around = [
        (r"\frac{1}{2}", ""),
        ("A = -", ""),
        ("2A =", ""),
        ("-A =", ""),
        ("$-A =", "$"),
        ("- A =", ""),
        (r"-\mathbf{A} =", ""),
        (r"\mathbf{-A} =", ""),
        (r"\[-A =", r"\]"),
        (r"\begin{align} & \left(-A\right)^T &=", r"\end{align}"),
        ("For any $x$, let $$ - A =", "$$"),
        ("$-A$ =", ""),
        ("Let -A =", ""),
        (r"For any $x$, -\mathbf{A} =", ""),
        ("", "^T"),
        ("", r"\pmod 7"),
        ("", r"\pmatrix{1}"),
    ];
    check(&around.map(|(before, after)| {
        (format!(r"{before}\begin{{bmatrix}} 1 \end{{bmatrix}}{after}"), "error: beside the matrix")
    }));
    let bodies = [
        (r"1 & 2 \\ 3", "error: this row has 1 entry"),
        (r"1 & \\ 3 & 4", "error: empty"),
        (r"2\frac{1}{2}", "error: expected `&`"),
        (r"0011 \\ 1100", "error: row of digits"),
        (r"1\,000", "error: expected `&`"),
        (r"1 & \cdots & 2", "error: expected a number"),
        (r"2^{1+1}", "error: not a number"),
        (r"\frac{1}{0}", "error: zero denominator"),
        (&"{".repeat(100), "error: nested"),
    ];
    check(&bodies.map(|(body, expected)| (format!(r"\begin{{bmatrix}} {body} \end{{bmatrix}}"), expected)));
    check(&[(r"\begin{bmatrix} 1 & 2 \\", "error: cut short")]);
}

#[test]
fn a_matrix_too_wide_for_bmatrix_is_written_as_an_array() {
    let matrix = ldu::Matrix::from_fn(2, 11, |i, j| (i + j) as i64).unwrap().into();
    let mut text = Vec::new();
    write_matrix(&mut text, &matrix, OutputFormat::Latex).unwrap();
    assert!(text.starts_with(br"\left[\begin{array}{*{11}{r}}"));
    assert!(common::read(text, &ReadOptions::new()).unwrap().matrix == matrix);
}
