//! What can be read off an accepted elimination. Each integer is a minor of the matrix.

use crate::primes::Workspace;
use crate::results::Envelope;
use ldu_core::PivotOrder;
use ldu_core::matrix::residue;
use ldu_crt::driver::{Image, Part};
use ldu_field::{Exec, Field, Left, Mat, MatRef};
use rug::Integer;

/// Up to this many columns without a pivot are expressed without inverting U. To measure again:
/// `ldu-bench nullspace dense:30:32:2000`.
const SUBSTITUTED_COLUMNS: usize = 2;

/// The integers to compute. Rows and columns are in pivot order, r is the rank, and dₖ the
/// leading minor of order k. The numbers name tasks in checkpoints and must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// None: the pivots alone are proved.
    Pivots = 1,
    /// For each pivot, U's row from the diagonal on and then L's column below it, as far
    /// as the envelope reaches.
    Factors = 2,
    /// M and W, as `times_last_minor` takes them.
    InverseFactors = 3,
    /// A denominator, and for each column without a pivot the r numerators that express
    /// it by the pivot columns.
    Echelon = 4,
    /// A denominator, and the numerators of the inverse of the pivot block, by rows.
    PivotInverse = 5,
    /// The adjugate of a square matrix by rows, with the sign of the original order;
    /// nothing if it is zero because r < n − 1.
    Adjugate = 6,
}

impl Output {
    /// `bits` is as `bounds::step_bits` gives it.
    pub(super) fn parts(self, (rows, cols): (usize, usize), envelope: &Envelope, bits: &[f64]) -> Vec<Part> {
        let rank = envelope.ends.len();
        let lines = |count, len| std::iter::repeat_n(Part { len, bits: bits[rank] }, count);
        let steps = |len: &dyn Fn(usize) -> usize| {
            (0..rank).map(|k| Part { len: len(k), bits: bits[k] }).collect::<Vec<_>>()
        };
        match self {
            Output::Pivots => Vec::new(),
            Output::Factors => steps(&|k| envelope.lengths(k).0 + envelope.lengths(k).1),
            Output::InverseFactors => {
                steps(&|k| 2 * k).into_iter().chain(lines(rows + cols - 2 * rank, rank)).collect()
            }
            Output::Echelon => lines(1, 1).chain(lines(cols - rank, rank)).collect(),
            Output::PivotInverse => lines(1, 1).chain(lines(rank, rank)).collect(),
            Output::Adjugate => lines(if rank + 1 < rows { 0 } else { rows }, rows).collect(),
        }
    }

    /// How many matrices an image needs besides the elimination.
    pub(super) fn spare_matrices(self) -> f64 {
        if matches!(self, Output::Pivots | Output::Factors) { 0.0 } else { 3.0 }
    }
}

fn copy_column(matrix: &Mat, first_row: usize, col: usize, target: &mut [u64]) {
    target.iter_mut().zip(matrix.column(first_row, col)).for_each(|(word, entry)| *word = entry);
}

/// Writes −a·b.
fn negated_product(field: &Field, exec: &Exec<'_>, a: MatRef<'_>, b: MatRef<'_>, product: &mut Mat) {
    product.clear(a.nrows(), b.ncols());
    field.subtract_product(exec, product.as_mut(), 0, Left::Apart(a), b);
}

/// Turns one prime's elimination into the residues of an output.
pub(super) struct OutputWriter<'a> {
    pub output: Output,
    pub order: &'a PivotOrder,
    pub envelope: &'a Envelope,
    /// That of the quotients, unless it is the last minor.
    pub denominator: Option<&'a Integer>,
}

impl OutputWriter<'_> {
    /// With `skipped` = (k, 1/dₖ), `lu` holds the factors of dₖ times the Schur complement of k steps.
    pub(super) fn write_factors(
        &self,
        field: &Field,
        lu: &Mat,
        skipped: Option<(usize, u64)>,
        image: &mut Image<'_>,
    ) {
        let (first, scale) = skipped.unwrap_or((0, field.one()));
        assert!(first == 0 || image.part(first - 1).is_none());
        // The minor before the pivot, over dₖ. It is plain, so scaling by it also makes forms plain.
        let mut before = 1;
        for k in 0..self.order.rank - first {
            let minor = field.mul(before, lu[k][k]);
            if let Some(target) = image.part(first + k) {
                let (upper, lower) = target.split_at_mut(self.envelope.lengths(first + k).0);
                upper.copy_from_slice(&lu[k][k..][..upper.len()]);
                field.scale(upper, before);
                copy_column(lu, k + 1, k, lower);
                field.scale(lower, minor);
            }
            before = field.mul(minor, scale);
        }
    }

    /// The other outputs.
    pub(super) fn write(
        &self,
        field: &Field,
        exec: &Exec<'_>,
        workspace: &mut Workspace,
        image: &mut Image<'_>,
    ) {
        let (elimination, [first, second, third]) = (&workspace.elimination, &mut workspace.spare);
        let (lu, rank) = (&elimination.matrix, self.order.rank);
        let (rows, cols) = (lu.nrows(), lu.ncols());
        // These are plain, so scaling by one also turns forms into plain residues.
        let mut minors = vec![1];
        (0..rank).for_each(|k| minors.push(field.mul(minors[k], lu[k][k])));
        let last = minors[rank];
        let denominator = self.denominator.map_or(last, |given| residue(&given.into(), field.prime()));
        let mut put = |part: usize, fill: &dyn Fn(&mut [u64])| image.part(part).map(fill);
        let scaled_row = |source: &[u64], target: &mut [u64], factor| {
            target.copy_from_slice(&source[..target.len()]);
            field.scale(target, factor);
        };
        let scaled_column = |source: &Mat, first_row, col, target: &mut [u64], factor| {
            copy_column(source, first_row, col, target);
            field.scale(target, factor);
        };
        // −U₁₁⁻¹·U₁₂, leaving U₁₁⁻¹ in `inverse`.
        let right_kernel = |inverse: &mut Mat, kernel: &mut Mat| {
            elimination.invert_upper(field, exec, inverse);
            negated_product(field, exec, inverse.as_ref(), lu.block(0..rank, rank..cols), kernel);
        };
        // −L₂₁·L₁₁⁻¹, leaving L₁₁⁻¹ in `inverse`.
        let left_kernel = |inverse: &mut Mat, kernel: &mut Mat, scratch: &mut Mat| {
            elimination.invert_lower_transposed(field, exec, scratch, inverse);
            inverse.set_transposed(scratch.as_ref());
            negated_product(field, exec, lu.block(rank..rows, 0..rank), inverse.as_ref(), kernel);
        };
        let sign = |value| if self.order.is_odd() { field.neg(value) } else { value };

        match self.output {
            Output::Pivots | Output::Factors => {}
            Output::InverseFactors => {
                left_kernel(first, second, third);
                (0..rank)
                    .for_each(|k| _ = put(k, &|target| scaled_row(&first[k], &mut target[..k], minors[k])));
                (rank..rows)
                    .for_each(|row| _ = put(row, &|target| scaled_row(&second[row - rank], target, last)));
                right_kernel(first, second);
                (0..rank).for_each(|k| {
                    _ = put(k, &|target| scaled_column(first, 0, k, &mut target[k..], minors[k + 1]))
                });
                (0..cols - rank).for_each(|col| {
                    _ = put(rows + col, &|target| scaled_column(second, 0, col, target, last))
                });
            }
            Output::Echelon => {
                match cols - rank <= SUBSTITUTED_COLUMNS {
                    true => elimination.substitute_upper(field, second),
                    false => right_kernel(first, second),
                }
                put(0, &|target| target[0] = denominator);
                (0..cols - rank).for_each(|col| {
                    _ = put(1 + col, &|target| scaled_column(second, 0, col, target, field.neg(denominator)))
                });
            }
            Output::Adjugate if rank < rows => {
                // The adjugate has rank 1: d_r times a right and a left kernel vector.
                left_kernel(first, second, third);
                let left: Vec<u64> = second[0].iter().copied().chain([field.one()]).collect();
                right_kernel(first, second);
                let right = (0..rank).map(|row| second[row][0]).chain([field.one()]);
                let last = sign(last);
                right.enumerate().for_each(|(row, entry)| {
                    _ = put(row, &|target| scaled_row(&left, target, field.mul(last, entry)))
                });
            }
            Output::PivotInverse | Output::Adjugate => {
                elimination.invert_reversed(field, exec, first, second);
                let (skipped, factor) =
                    if self.output == Output::Adjugate { (0, sign(last)) } else { (1, denominator) };
                (0..skipped).for_each(|part| _ = put(part, &|target| target[0] = denominator));
                (0..rank).for_each(|row| {
                    put(skipped + row, &|target| {
                        scaled_row(&first[row], target, factor);
                        target.reverse();
                    });
                });
            }
        }
    }
}
