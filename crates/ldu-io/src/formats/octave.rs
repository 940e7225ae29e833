//! What the comments of Octave's `save` say about the numbers below them.

use super::fields::Fields;
use crate::error::{Result, unsupported};
use crate::sink::{Declared, Order, Sink};
use crate::text::{contains, head, natural, next_content, rest_of_line};
use ldu::RationalMatrix;

/// The number after `label` in the comments that Octave's `save` puts first, and where it stands.
fn field(text: &[u8], label: &str) -> Option<(usize, usize)> {
    let comments = &text[..next_content(text, 0).unwrap_or(text.len())];
    let at = memchr::memmem::find(comments, label.as_bytes())?;
    Some((natural(rest_of_line(comments, at + label.len()).trim_ascii())?, at))
}

/// The rows, columns and entries that Octave declares for a sparse matrix.
pub(crate) fn sparse_sizes(text: &[u8]) -> Option<[usize; 3]> {
    let size = |label| field(text, label).map(|field| field.0).filter(|&size| isize::try_from(size).is_ok());
    let count = size("# nnz:")?;
    Some([size("# rows:")?, size("# columns:")?, count])
}

/// The shape of any other matrix. A diagonal one lists fewer entries.
pub(crate) fn shape(text: &[u8]) -> Option<Declared> {
    let (rows, at) = field(text, "# rows:")?;
    Some(Declared { rows, cols: field(text, "# columns:")?.0, at })
}

/// The shape of a matrix of which only the diagonal is listed.
pub(crate) fn diagonal_shape(text: &[u8]) -> Option<Declared> {
    let is_diagonal = |kind| contains(head(text), &format!("# type: {kind}diagonal matrix"));
    shape(text).filter(|shape| {
        isize::try_from(shape.rows | shape.cols).is_ok() && ["", "float "].into_iter().any(is_diagonal)
    })
}

pub(crate) fn read_diagonal(text: &[u8], shape: Declared, sink: &mut Sink) -> Result<RationalMatrix> {
    let mut fields = Fields::new(text, 0);
    fields.start_line();
    fields.push_values(shape.rows.min(shape.cols) as u128, sink)?;
    (0..sink.len()).try_for_each(|index| sink.push_position(index, index))?;
    sink.finish(shape.rows, shape.cols, Order::Positions)
}

/// Fails if the numbers are not the rows of a matrix.
pub(crate) fn check_rows(text: &[u8]) -> Result<()> {
    let find = |mark: &str| memchr::memmem::find(head(text), mark.as_bytes());
    for (mark, cause) in [
        ("# base, limit, increment", "Octave has saved a range by its ends; write it with `dlmwrite`"),
        ("# type: permutation matrix", "Octave has saved only the places of the ones; save `full(A)`"),
    ] {
        find(mark).map_or(Ok(()), |at| Err(unsupported(at, cause)))?;
    }
    match find(" type: sparse ").filter(|_| contains(head(text), " nnz: ")) {
        Some(at) => {
            Err(unsupported(at, "the lines below are the positions and values of Octave's sparse matrix")
                .with_hint("save it alone, with `#` before its comments, and give no format"))
        }
        None => Ok(()),
    }
}
