//! One step of lifting: a digit of the solution, and the exact residual that it leaves.

use super::expansion::Expansion;
use crate::dense::FirstImage;
use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Result};
use ldu_field::{Exec, Field, Mat, PackedIntegers, PackedResidues};
use std::borrow::Cow;
use std::collections::VecDeque;

/// The pivot columns A of a matrix, ready for lifting. Rows are in the elimination's order,
/// so the first `rank` of them are invertible modulo p.
pub struct System {
    pub(super) field: Field,
    pub(super) rank: usize,
    pub(super) row_order: Vec<usize>,
    /// Vectors are rows, so these are L⁻ᵀ and U⁻ᵀ.
    inverses: [PackedResidues; 2],
    /// The digits of A in base p.
    planes: Vec<Plane>,
}

enum Plane {
    /// Kernels multiply unsigned words, so this holds each digit plus `offset`.
    Dense { shifted: PackedIntegers, offset: i64, row_sums: Vec<i128> },
    /// The nonzero digits of each row, with their columns.
    Sparse(Vec<Vec<(usize, i64)>>),
}

impl System {
    /// Roughly the peak bytes of `new`, with the elimination.
    pub fn bytes(rows: usize, cols: usize, rank: usize, digits: f64) -> f64 {
        Mat::bytes(rows, cols)
            + (3.0 * Mat::bytes(rank, rank))
                .max(Mat::bytes(rank, rank) + (1.0 + 3.0 * digits) * Mat::bytes(rows, rank))
    }

    /// The prime of `first` must be odd.
    pub fn new(matrix: &DenseMatrix, first: &FirstImage, context: &Context<'_>) -> Result<Self> {
        let FirstImage { field, elimination } = first;
        let (rank, row_order) = (elimination.rank(), elimination.row_order().to_vec());
        let invert = |exec: &Exec<'_>| {
            let (mut inverse, mut other) = (Mat::default(), Mat::default());
            elimination.invert_lower_transposed(field, exec, &mut inverse, &mut other);
            drop(other);
            let lower = PackedResidues::new(field, exec, &inverse);
            elimination.invert_upper(field, exec, &mut inverse);
            [lower, PackedResidues::transposed(field, exec, &inverse)]
        };
        let inverses =
            context.timed("inversion", || context.tracked("inversion", (rank as f64).powi(3) / 3.0, invert));
        context.check()?;
        let planes = context.timed("expansion", || {
            let cols = &elimination.col_order()[..rank];
            let whole = rank == matrix.cols() && cols.is_sorted() && row_order.is_sorted();
            let block =
                if whole { Cow::Borrowed(matrix) } else { Cow::Owned(matrix.select(&row_order, cols)) };
            let values = block.values();
            match values.as_words().filter(|_| values.max_bits() < u64::from(field.prime().ilog2())) {
                Some(digits) => vec![Plane::new(digits, rank, field, context)],
                None => {
                    let planes = Expansion::new(field.prime(), values.len(), values.iter()).planes;
                    planes.into_iter().map(|digits| Plane::new(&digits, rank, field, context)).collect()
                }
            }
        });
        Ok(System { field: *field, rank, row_order, inverses, planes })
    }

    pub(super) fn plane_count(&self) -> usize {
        self.planes.len()
    }
}

impl Plane {
    fn new(digits: &[i64], rank: usize, field: &Field, context: &Context<'_>) -> Self {
        let rows = digits.chunks_exact(rank);
        if digits.iter().filter(|&&digit| digit != 0).count() * context.tuning.sparse_ratio <= digits.len() {
            return Plane::Sparse(
                rows.map(|row| row.iter().copied().enumerate().filter(|entry| entry.1 != 0).collect())
                    .collect(),
            );
        }
        let (least, most) =
            digits.iter().fold((0, 0), |(least, most), &digit| (digit.min(least), digit.max(most)));
        let fill = |row: usize, target: &mut [u64]| {
            target
                .iter_mut()
                .zip(&digits[row * rank..])
                .for_each(|(word, digit)| *word = (digit - least) as u64);
        };
        let shifted =
            PackedIntegers::new(field, &context.exec(), (rank, rows.len()), (most - least) as u64, fill);
        let row_sums = rows.map(|row| row.iter().map(|&digit| i128::from(digit - least)).sum()).collect();
        Plane::Dense { shifted, offset: -least, row_sums }
    }

    /// Subtracts this plane times the digits, which are given plus `half`.
    fn subtract(&self, exec: &Exec<'_>, shifted_digits: &Mat, half: i64, residual: &mut [i128]) {
        match self {
            Plane::Dense { shifted, offset, row_sums } => {
                // (a + offset)·(x + half) exceeds a·x by half·(a + offset) + offset·x.
                shifted.subtract_product(exec, shifted_digits, residual);
                for (vector, residual) in residual.chunks_exact_mut(row_sums.len()).enumerate() {
                    let digit_sum: i128 =
                        shifted_digits[vector].iter().map(|&digit| i128::from(digit as i64 - half)).sum();
                    let shared = digit_sum * i128::from(*offset);
                    residual
                        .iter_mut()
                        .zip(row_sums)
                        .for_each(|(value, sum)| *value += shared + sum * i128::from(half));
                }
            }
            Plane::Sparse(rows) => {
                for (vector, residual) in residual.chunks_exact_mut(rows.len()).enumerate() {
                    let digits = &shifted_digits[vector];
                    for (value, row) in residual.iter_mut().zip(rows) {
                        *value -= row
                            .iter()
                            .map(|&(col, entry)| i128::from(entry) * i128::from(digits[col] as i64 - half))
                            .sum::<i128>();
                    }
                }
            }
        }
    }
}

/// The state of lifting A·Y = scale·B, for a few columns of B.
///
/// After k steps, scale·B − A·Y = pᵏ·(residual + B·(the digits of scale still to come)).
/// The residual is kept as one unreduced sum for each power of p. A sum takes a product
/// of two digits, below 2¹⁰⁰, for each column and plane of A and each plane of B; the caller
/// keeps their number below `MAX_TERMS`.
pub(super) struct Run<'a> {
    system: &'a System,
    sides: &'a Expansion,
    scale: std::vec::IntoIter<i64>,
    residual: VecDeque<Vec<i128>>,
    /// p⁻¹ modulo 2¹²⁸, and the largest quotient by p that an `i128` has.
    divider: (i128, i128),
    vectors: [Mat; 2],
}

impl<'a> Run<'a> {
    /// `sides` holds the columns of B one after another; `scale` holds one integer.
    pub fn new(system: &'a System, sides: &'a Expansion, scale: &Expansion) -> Self {
        let prime = i128::from(system.field.prime());
        let newton = |x: i128, _| x.wrapping_mul(2i128.wrapping_sub(prime.wrapping_mul(x)));
        let count = sides.len / system.row_order.len();
        Run {
            system,
            sides,
            scale: scale.planes.concat().into_iter(),
            residual: vec![vec![0; sides.len]; system.planes.len().max(sides.planes.len()) + 1].into(),
            divider: ((0..6).fold(prime, newton), i128::MAX / prime),
            vectors: [Mat::zeros(count, system.rank), Mat::zeros(count, system.rank)],
        }
    }

    /// The next digit of each unknown, plus (p − 1)/2, with a row for each column of B.
    /// `None` if an equation outside the pivot rows fails, so that there is no solution.
    pub fn step(&mut self, exec: &Exec<'_>) -> Option<&Mat> {
        let System { field, rank, row_order, inverses, planes } = self.system;
        let (prime, [digits, halfway]) = (field.prime(), &mut self.vectors);
        if let Some(scale) = self.scale.next() {
            for (sums, sides) in self.residual.iter_mut().zip(&self.sides.planes) {
                sums.iter_mut()
                    .zip(sides)
                    .for_each(|(sum, &side)| *sum += i128::from(scale) * i128::from(side));
            }
        }
        for (vector, sums) in self.residual[0].chunks_exact(row_order.len()).enumerate() {
            digits[vector]
                .iter_mut()
                .zip(&sums[..*rank])
                .for_each(|(word, &sum)| *word = lowest_digit(sum, prime));
        }
        inverses[0].multiply(field, exec, digits, halfway);
        inverses[1].multiply(field, exec, halfway, digits);
        for vector in 0..digits.rows() {
            digits[vector].iter_mut().for_each(|digit| *digit = field.add(*digit, prime / 2));
        }
        for (plane, sums) in planes.iter().zip(&mut self.residual) {
            plane.subtract(exec, digits, (prime / 2) as i64, sums);
        }

        // Multiplying by p⁻¹ maps exactly the multiples of p to small numbers: their quotients.
        let ((inverse, largest), mut exact) = (self.divider, true);
        let mut lowest = self.residual.pop_front()?;
        for (sum, next) in lowest.iter_mut().zip(&mut self.residual[0]) {
            let quotient = std::mem::take(sum).wrapping_mul(inverse);
            exact &= (-largest..=largest).contains(&quotient);
            *next = next.wrapping_add(quotient);
        }
        self.residual.push_back(lowest);
        exact.then_some(&self.vectors[0])
    }

    /// Whether the digits so far solve the system exactly.
    pub fn is_solved(&self) -> bool {
        self.scale.len() == 0 && self.residual.iter().flatten().all(|&sum| sum == 0)
    }

    /// The residual, once every digit of the scale has been taken.
    pub fn into_residual(self) -> Expansion {
        assert_eq!(self.scale.len(), 0);
        Expansion::carried(self.system.field.prime(), self.sides.len, self.residual.iter())
    }
}

#[inline]
fn lowest_digit(value: i128, prime: u64) -> u64 {
    match i64::try_from(value) {
        Ok(word) if word.unsigned_abs() < prime => (word + (word >> 63 & prime as i64)) as u64,
        Ok(word) => word.rem_euclid(prime as i64) as u64,
        Err(_) => value.rem_euclid(prime.into()) as u64,
    }
}
