//! The determinant of a small matrix of polynomials (Mulders and Storjohann, 2003).

use super::multiply;
use crate::Field;

/// A row, with its last column apart.
struct Row {
    /// With c other columns, the coefficient of xᵏ in column j stands at k·c + j. The last is not 0.
    terms: Vec<u64>,
    last: Vec<u64>,
}

/// The determinant of a nonsingular matrix, made monic. Each row is given as `Row::terms`.
///
/// Row operations that cancel leading terms clear all but the last column of one row. Its last entry is then
/// a factor, and the other rows without that column give the rest. The cost is the order times degree².
pub fn polynomial_det(field: &Field, mut rows: Vec<Vec<u64>>) -> Vec<u64> {
    let mut det = vec![field.one()];
    for cols in (0..rows.len()).rev() {
        // For each column, the row whose leading term is in it, and the inverse of that term.
        let mut leaders: Vec<Option<(Row, u64)>> = (0..cols).map(|_| None).collect();
        for terms in std::mem::take(&mut rows) {
            let mut row = Row { terms: Vec::with_capacity(terms.len()), last: Vec::new() };
            for power in terms.chunks(cols + 1) {
                row.terms.extend(&power[..power.len().min(cols)]);
                row.last.extend(power.get(cols));
            }
            if let Some(factor) = insert(field, row, &mut leaders) {
                det = multiply(field, &factor, &det);
            }
        }
        rows.extend(leaders.into_iter().flatten().map(|(row, _)| row.terms));
    }
    let inverse = field.inverse(det[det.len() - 1]);
    field.scale(&mut det, inverse);
    det
}

/// Reduces a row until it leads in a column of its own, or some row has only its last entry, which it returns.
fn insert(field: &Field, mut row: Row, leaders: &mut [Option<(Row, u64)>]) -> Option<Vec<u64>> {
    let (cols, trim) =
        (leaders.len(), |terms: &mut Vec<u64>| while terms.pop_if(|term| *term == 0).is_some() {});
    loop {
        trim(&mut row.terms);
        let Some(&leading) = row.terms.last() else {
            trim(&mut row.last);
            return Some(row.last);
        };
        let leader = &mut leaders[(row.terms.len() - 1) % cols];
        let Some((other, inverse)) = leader.as_ref().filter(|other| other.0.terms.len() <= row.terms.len())
        else {
            row = leader.replace((row, field.inverse(leading)))?.0;
            continue;
        };
        let (factor, start) = (field.mul(leading, *inverse), row.terms.len() - other.terms.len());
        field.subtract_multiple(&mut row.terms[start..], factor, &other.terms);
        let span = start / cols..start / cols + other.last.len();
        row.last.resize(row.last.len().max(span.end), 0);
        field.subtract_multiple(&mut row.last[span], factor, &other.last);
    }
}
