//! One digit in base p of each entry of a matrix.

use ldu_core::{Context, Cutoff};
use ldu_field::{Field, PackedIntegers, PackedShorts};
use ldu_sparse::Lists;

/// A plane is held by its nonzero digits if at most one in this many is nonzero.
const SPARSE_PLANE_RATIO: Cutoff = Cutoff::new("sparse_plane_ratio", 12.0, 2.0);

/// One digit of each entry.
pub enum Plane {
    /// The transpose, as the digits of the solution are row vectors.
    Dense(PackedIntegers),
    /// Digits of a few bits, on a kernel that multiplies more of them at once.
    Short(PackedShorts),
    /// The nonzero digits of each row, with their columns.
    Sparse(Lists<(usize, i64)>),
    /// The row, the column and the digit of a few long entries.
    Scattered(Vec<(usize, usize, i64)>),
}

impl Plane {
    /// From rows of `rank` digits, which start `stride` apart. If it `is_lowest`, its product with a step's digits is the
    /// residual modulo p on the pivots' rows.
    pub fn new(
        digits: &[i64],
        (rank, stride): (usize, usize),
        is_lowest: bool,
        field: &Field,
        context: &Context<'_>,
    ) -> Self {
        let rows = digits.chunks_exact(stride).map(|row| &row[..rank]);
        let most_nonzeros = digits.len() / SPARSE_PLANE_RATIO.count(context);
        if digits.iter().filter(|&&digit| digit != 0).nth(most_nonzeros).is_none() {
            let mut lists = Lists::default();
            rows.for_each(|row| lists.push(row.iter().copied().enumerate().filter(|entry| entry.1 != 0)));
            return Plane::Sparse(lists);
        }
        if let Some(shorts) =
            PackedShorts::new(field, digits, (rank, stride), is_lowest && rows.len() == rank)
        {
            return Plane::Short(shorts);
        }
        let column = |row: usize| digits[row * stride..][..rank].iter().copied();
        Plane::Dense(PackedIntegers::new(
            field,
            &context.exec(),
            (rank, rows.len()),
            field.prime() / 2,
            column,
        ))
    }
}
