//! The text of each output format.

use super::number::push_natural;
use super::view::View;
use crate::ReadOptions;
use crate::factoring::is_prime;
use crate::formats::table::ambiguity::{self, Spacing};
use crate::number::is_grouped_number;
use std::io::{self, Write};

/// What stands before a row, between its entries, after it, and between two rows.
type Punctuation = [&'static str; 4];

impl View<'_> {
    /// Writes every entry, and a plus sign before the one of the first row in column `plus`.
    fn write_rows(
        self,
        out: &mut impl Write,
        [row_start, between_entries, row_end, between_rows]: Punctuation,
        plus: Option<usize>,
    ) -> io::Result<()> {
        let (rows, cols) = self.shape();
        let before_row = |row| [if row == 0 { "" } else { between_rows }, row_start];
        if cols == 0 {
            let mut empty_rows = (0..rows).flat_map(|row| before_row(row).into_iter().chain([row_end]));
            return empty_rows.try_for_each(|mark| out.write_all(mark.as_bytes()));
        }
        self.write_cells(out, |text, row, col, value| {
            match col {
                0 => text.extend(before_row(row).into_iter().flat_map(str::bytes)),
                // A call to copy one or two bytes would cost more.
                _ => between_entries.bytes().for_each(|byte| text.push(byte)),
            }
            if row == 0 && plus == Some(col) {
                text.push(b'+');
            }
            value.push(text);
            if col + 1 == cols {
                text.extend_from_slice(row_end.as_bytes());
            }
        })
    }

    /// Writes a JSON list of rows of strings, or if `is_sparse` an object with the nonzero entries.
    pub fn write_json(self, out: &mut impl Write, is_sparse: bool) -> io::Result<()> {
        let (rows, cols) = self.shape();
        if is_sparse {
            write!(out, "{{\"rows\":{rows},\"cols\":{cols},\"entries\":[")?;
            self.write_nonzeros(out, b",", |text, row, col, value| {
                push_position(text, row, col, ["[", ",", ",\""]);
                value.push(text);
                text.extend_from_slice(b"\"]");
            })?;
            return out.write_all(b"]}");
        }
        out.write_all(b"[")?;
        let marks = if cols == 0 { ["[", "", "]", ","] } else { ["[\"", "\",\"", "\"]", ","] };
        self.write_rows(out, marks, None)?;
        out.write_all(b"]")
    }
}

pub(super) fn json(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let (rows, cols) = view.shape();
    let modulus = view.modulus.map(|modulus| format!("\"modulus\":\"{modulus}\",")).unwrap_or_default();
    write!(out, "{{\"rows\":{rows},\"cols\":{cols},{modulus}\"matrix\":")?;
    view.write_json(out, false)?;
    out.write_all(b"}\n")
}

/// The two indices, with a mark before, between and after them.
#[inline(always)]
pub(crate) fn push_position(text: &mut Vec<u8>, row: u64, col: u64, [before, between, after]: [&str; 3]) {
    text.extend_from_slice(before.as_bytes());
    push_natural(text, row);
    text.extend_from_slice(between.as_bytes());
    push_natural(text, col);
    text.extend_from_slice(after.as_bytes());
}

pub(super) fn market(out: &mut impl Write, view: View<'_>, coordinates: Option<usize>) -> io::Result<()> {
    let (field, (rows, cols)) = (if view.is_integer() { "integer" } else { "real" }, view.shape());
    let Some(count) = coordinates else {
        writeln!(out, "%%MatrixMarket matrix array {field} general\n{rows} {cols}")?;
        return view.write_grid::<true>(out, |text, _, _, value| {
            value.push_decimal(text);
            text.push(b'\n');
        });
    };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} general\n{rows} {cols} {count}")?;
    view.write_nonzeros(out, b"", |text, row, col, value| {
        push_position(text, row + 1, col + 1, ["", " ", " "]);
        value.push_decimal(text);
        text.push(b'\n');
    })
}

pub(super) fn sms(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let (rows, cols) = view.shape();
    writeln!(out, "{rows} {cols} M")?;
    view.write_nonzeros(out, b"", |text, row, col, value| {
        push_position(text, row + 1, col + 1, ["", " ", " "]);
        value.push(text);
        text.push(b'\n');
    })?;
    out.write_all(b"0 0 0\n")
}

/// Where the first row could be taken for a size, a header or one number, its second or only entry gets a plus sign.
pub(super) fn table(out: &mut impl Write, view: View<'_>, delimiter: &'static str) -> io::Result<()> {
    /// A longer row is not taken for one number.
    const GROUPS: usize = 32;
    let marks = ["", delimiter, "\n", ""];
    let spacing = if delimiter == " " { Spacing::Blanks } else { Spacing::Delimited };
    let natural = |row, col| view.natural(row, col);
    let mut is_ambiguous = ambiguity::find_among(view.shape(), natural, spacing, &ReadOptions::new())
        .is_some_and(|ambiguity| ambiguity.refuses);
    if matches!(view.shape(), (1, ..=GROUPS)) {
        let mut line = Vec::new();
        view.write_rows(&mut line, marks, None)?;
        is_ambiguous |= is_grouped_number(&line);
    }
    view.write_rows(out, marks, is_ambiguous.then_some(usize::from(view.shape().1 > 1)))
}

/// Each nonzero entry after its row and column, which count from `base` and stand between the two `marks`.
fn rules(out: &mut impl Write, view: View<'_>, base: u64, marks: [&str; 2]) -> io::Result<()> {
    view.write_nonzeros(out, b", ", |text, row, col, value| {
        push_position(text, base + row, base + col, [marks[0], ", ", marks[1]]);
        value.push(text);
    })
}

pub(super) fn sage(out: &mut impl Write, view: View<'_>, is_sparse: bool) -> io::Result<()> {
    let ring = match view.modulus {
        Some(prime) if prime.to_u64().is_some() && is_prime(prime) => format!("GF({prime})"),
        Some(modulus) => format!("Zmod({modulus})"),
        None => if view.is_integer() { "ZZ" } else { "QQ" }.to_owned(),
    };
    let (rows, cols) = view.shape();
    write!(out, "matrix({ring}, {rows}, {cols}, ")?;
    if is_sparse {
        out.write_all(b"{")?;
        rules(out, view, 0, ["(", "): "])?;
        return out.write_all(b"})\n");
    }
    out.write_all(b"[")?;
    if view.cells() > 0 {
        view.write_rows(out, ["[", ", ", "]", ", "], None)?;
    }
    out.write_all(b"])\n")
}

/// On one line, since GP ends an expression at a line end.
pub(super) fn pari(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let Some(modulus) = view.modulus else { return pari_matrix(out, view).and_then(|()| writeln!(out)) };
    out.write_all(b"Mod(")?;
    pari_matrix(out, view)?;
    writeln!(out, ", {modulus})")
}

fn pari_matrix(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let (start, end) = match view.shape() {
        (0, 0) => return out.write_all(b"[;]"),
        (rows, cols) if view.cells() == 0 => return write!(out, "matrix({rows}, {cols})"),
        // Without a semicolon, brackets make a vector.
        (1, _) => ("Mat([", "])"),
        _ => ("[", "]"),
    };
    out.write_all(start.as_bytes())?;
    view.write_rows(out, ["", ", ", "", "; "], None)?;
    out.write_all(end.as_bytes())
}

pub(super) fn mathematica(out: &mut impl Write, view: View<'_>, is_sparse: bool) -> io::Result<()> {
    if is_sparse {
        out.write_all(b"SparseArray[{")?;
        rules(out, view, 1, ["{", "} -> "])?;
        let (rows, cols) = view.shape();
        return writeln!(out, "}}, {{{rows}, {cols}}}]");
    }
    out.write_all(b"{")?;
    view.write_rows(out, ["{", ", ", "}", ", "], None)?;
    out.write_all(b"}\n")
}

pub(super) fn latex(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    /// amsmath refuses a wider `bmatrix`.
    const MAX_MATRIX_COLS: usize = 10;
    let (rows, cols) = view.shape();
    let end = if cols <= MAX_MATRIX_COLS {
        writeln!(out, r"\begin{{bmatrix}}").map(|()| r"\end{bmatrix}")
    } else {
        writeln!(out, r"\left[\begin{{array}}{{*{{{cols}}}{{r}}}}").map(|()| r"\end{array}\right]")
    }?;
    view.write_cells(out, |text, row, col, value| {
        value.push_latex(text);
        text.extend_from_slice(match (col + 1 < cols, row + 1 < rows) {
            (true, _) => b" & ",
            (false, true) => b" \\\\\n",
            (false, false) => b"\n",
        });
    })?;
    writeln!(out, "{end}")
}
