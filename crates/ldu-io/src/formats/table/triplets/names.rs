//! The names that people give to the columns of positions and values.

use crate::text::{contains, head, is_among, lines, offset_in};

const ROW_NAMES: &str = "row rows r i ii ia irow from source src var1 node1 vertex1 index1 zeile ligne fila";
const COLUMN_NAMES: &str = "col cols column columns c j jj ja jcol icol to target dst dest destination var2 node2 vertex2 index2 \
    spalte colonne columna";
/// These name a position only before a name of a value that is a whole word.
const COORDINATES: &str = "x,y u,v m,n p,q i1,i2 dim1,dim2 head,tail line,column";
const VALUE_NAMES: &str = "value values val entry weight data coefficient v x a";
/// What may follow such a name, as in `row_index`.
const SUFFIXES: &str = "index indices idx ind id no num number";

fn simplified(name: &[u8]) -> Vec<u8> {
    name.iter().filter(|byte| byte.is_ascii_alphanumeric()).take(32).map(u8::to_ascii_lowercase).collect()
}

fn are_axes(x: &[u8], y: &[u8]) -> bool {
    is_among(COORDINATES, &[x, y].join(&b','))
}

/// Whether the first two names, such as `x` and `y`, may as well be those of a point.
pub(super) fn are_coordinates<'a>(names: impl Iterator<Item = &'a [u8]>) -> bool {
    matches!(&Vec::from_iter(names.take(2).map(simplified))[..], [x, y] if are_axes(x, y))
}

/// Which of the names are the row's and the column's.
pub(super) fn position_columns<'a>(names: impl Iterator<Item = &'a [u8]>) -> Option<(usize, usize)> {
    let names: Vec<Vec<u8>> = names.take(5).map(simplified).collect();
    let find = |known: &str| {
        let has_stem = |name: &[u8], suffix: &str| {
            name.strip_suffix(suffix.as_bytes()).is_some_and(|stem| is_among(known, stem))
        };
        names.iter().position(|name| {
            is_among(known, name) || SUFFIXES.split(' ').any(|suffix| has_stem(name, suffix))
        })
    };
    // The unit vectors, and other letters in a row, name plain columns.
    let is_alphabet = names.iter().any(|name| matches!(&name[..], b"k" | b"h" | b"b"));
    let count = names.iter().filter(|name| !name.is_empty()).count();
    let is_spelled_out =
        |(row, col): (usize, usize)| names[row].starts_with(b"row") && names[col].starts_with(b"col");
    let are_positions = |x: &[u8], y: &[u8]| are_axes(x, y) || contains(x, "row") && contains(y, "col");
    // `C,I,G` and `R,L,C` name quantities.
    let are_paired = |(row, col): (usize, usize)| match (&names[row][..], &names[col][..]) {
        (b"i", b"c") | (b"r", b"j") => false,
        ([_], [_]) => row.abs_diff(col) == 1 || is_among(VALUE_NAMES, &names[row.midpoint(col)]),
        _ => true,
    };
    match &names[..] {
        [x, y, value] if are_positions(x, y) && value.len() > 1 && is_among(VALUE_NAMES, value) => {
            Some((0, 1))
        }
        _ => find(ROW_NAMES)
            .zip(find(COLUMN_NAMES))
            .filter(|&found| are_paired(found))
            .filter(|&found| (count <= 3 || count == 4 && is_spelled_out(found)) && !is_alphabet),
    }
}

pub(super) fn names_in(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').filter(|name| !name.is_empty())
}

/// The first line of `text` that names a row, a column and a value in succession, as `# format: i j value` does.
pub(super) fn legend(text: &[u8]) -> Option<usize> {
    let is_legend = |line: &[u8]| {
        let (rows, cols, values) = (names_in(line), names_in(line).skip(1), names_in(line).skip(2));
        rows.zip(cols).zip(values).any(|((row, col), value)| {
            VALUE_NAMES.split(' ').any(|known| value.eq_ignore_ascii_case(known.as_bytes()))
                && position_columns([row, col, value].into_iter()) == Some((0, 1))
        })
    };
    lines(head(text)).find(|line| is_legend(line)).map(|line| offset_in(text, line))
}

/// Whether the first two names speak against a row and then a column.
pub(super) fn are_misplaced(names: &[&[u8]]) -> bool {
    names.iter().zip([COLUMN_NAMES, ROW_NAMES]).any(|(name, other)| {
        let name = names_in(name).next().unwrap_or_default().to_ascii_lowercase();
        is_among(other, &name) || name.len() > 1 && is_among(VALUE_NAMES, &name)
    })
}
