//! What the comments of Octave's `save` say about the numbers below them.

use crate::error::{ReadError, Result};
use crate::paste::head;
use crate::sink::Declared;
use crate::text::{contains, natural, next_content, rest_of_line};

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

/// Fails if the numbers are not the rows of a matrix.
pub(crate) fn check_rows(text: &[u8]) -> Result<()> {
    let find = |mark: &str| memchr::memmem::find(head(text), mark.as_bytes());
    for (mark, cause) in [
        ("# base, limit, increment", "Octave has saved a range by its ends; write it with `dlmwrite`"),
        ("# type: permutation matrix", "Octave has saved only the places of the ones; save `full(A)`"),
    ] {
        find(mark).map_or(Ok(()), |at| Err(ReadError::unsupported(at, cause)))?;
    }
    match find(" type: sparse ").filter(|_| contains(head(text), " nnz: ")) {
        Some(at) => Err(ReadError::unsupported(
            at,
            "the lines below are the positions and values of Octave's sparse matrix",
        )
        .with_hint("save it alone, with `#` before its comments, and give no format")),
        None => Ok(()),
    }
}
