//! A dense matrix and its elimination, as lifting uses them.

use super::factorization::{Factored, Solver, as_digits, planes};
use crate::lifting::cost;
use crate::lifting::expansion::Expansion;
use crate::lifting::plane::Plane;
use crate::primes::FirstImage;
use ldu_core::cost::{Costs, mean_words};
use ldu_core::matrix::{DenseMatrix, signed_limbs};
use ldu_core::{Context, Result};
use ldu_field::{Elimination, Field, Mat, PackedIntegers, PrimeRadix};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub struct DenseImage<'a> {
    pub matrix: &'a DenseMatrix,
    pub first: &'a FirstImage,
    entry_bits: u64,
}

impl<'a> DenseImage<'a> {
    pub fn new(matrix: &'a DenseMatrix, first: &'a FirstImage) -> Self {
        let (pivots, others) = first.elimination.col_order().split_at(first.rank());
        let longest = |cols: &[usize]| {
            let row = |row| cols.iter().map(move |&col| matrix.get(row, col).bits());
            (0..matrix.nrows()).flat_map(row).max().unwrap_or(0)
        };
        // A right-hand side may be far longer than the rest.
        let (values, bits) = (matrix.values(), matrix.values().max_bits());
        let is_outside = values.as_words().is_none() && longest(others) == bits;
        DenseImage { matrix, first, entry_bits: if is_outside { longest(pivots) } else { bits } }
    }

    fn mean_bits(&self) -> f64 {
        let values = self.matrix.values();
        64.0 + 8.0 * values.long_bytes() as f64 / values.len().max(1) as f64
    }

    /// The length above which entries are outliers, whose high digits are listed one by one: `RATIO` times the
    /// mean length. `None` unless the longest entry has over twice that length.
    pub fn outlier_bits(&self) -> Option<u64> {
        /// At most one entry in `RATIO` can be `RATIO` times as long as the mean.
        const RATIO: f64 = 4.0;
        Some((RATIO * self.mean_bits()) as u64).filter(|&bits| self.entry_bits > 2 * bits)
    }

    /// The planes of the entries at these indices, where those above `bits` are expanded apart.
    fn planes_with_outliers(
        &self,
        indices: impl Iterator<Item = usize> + Clone,
        bits: u64,
        context: &Context<'_>,
    ) -> Vec<Plane> {
        let (field, rank, values) = (&self.first.field, self.rank(), self.matrix.values());
        let entries = indices.map(|index| values.get(index));
        let (places, outliers): (Vec<usize>, Vec<_>) =
            entries.clone().enumerate().filter(|entry| entry.1.bits() > bits).unzip();
        let others = entries.map(|entry| if entry.bits() > bits { 0.into() } else { entry });
        let low = Expansion::new(field, self.matrix.nrows() * rank, others, context).planes;
        let mut high = Expansion::new(field, places.len(), outliers.into_iter(), context).planes.into_iter();
        let merged = |mut digits: Vec<i64>| {
            places
                .iter()
                .zip(high.next().unwrap_or_default())
                .for_each(|(&place, digit)| digits[place] = digit);
            Plane::new(&digits, (rank, rank), false, field, context)
        };
        let mut planes: Vec<Plane> = low.into_iter().map(merged).collect();
        planes.extend(high.map(|digits| {
            let terms = places.iter().zip(digits).filter(|term| term.1 != 0);
            Plane::Scattered(terms.map(|(place, digit)| (place / rank, place % rank, digit)).collect())
        }));
        planes
    }

    /// The digits of a mean entry, and at most `digits`. They decide the cost, as a packed panel does not store
    /// the zeros at its ends.
    fn typical(&self, digits: f64) -> f64 {
        digits.min(self.mean_bits() / f64::from(self.first.field.prime().ilog2()))
    }
}

impl Factored for DenseImage<'_> {
    fn field(&self) -> Field {
        self.first.field
    }

    fn rank(&self) -> usize {
        self.first.rank()
    }

    fn row_order(&self) -> &[usize] {
        self.first.elimination.row_order()
    }

    fn entry_bits(&self) -> u64 {
        self.entry_bits
    }

    fn column_bits(&self) -> u64 {
        self.matrix.values().max_bits()
    }

    fn longest_row(&self) -> usize {
        self.rank()
    }

    fn prime_cost(&self, costs: Costs) -> f64 {
        costs.image(
            (self.matrix.nrows(), self.matrix.ncols()),
            self.rank(),
            costs.digits(mean_words(self.matrix.values())),
        )
    }

    fn setup_cost(&self, digits: f64, costs: Costs) -> f64 {
        let mostly_zeros = if self.outlier_bits().is_some() { 0.0 } else { digits / 8.0 };
        cost::lifting_setup(costs, self.matrix.nrows(), self.rank(), self.typical(digits).max(mostly_zeros))
    }

    fn step_cost(&self, digits: f64, rhs_count: usize, costs: Costs) -> f64 {
        let (rows, typical) = (self.matrix.nrows(), self.typical(digits));
        /// Listed digits of this many bytes cost as much as one row of one plane.
        const ROW_BYTES: f64 = 24.0;
        // The cost is a full step for the `typical` planes, plus half the residual's update for `passed` more
        // planes, which are mostly zero.
        let passed = match self.outlier_bits() {
            Some(_) => self.matrix.values().long_bytes() as f64 / (ROW_BYTES * rows as f64),
            None => digits - typical,
        };
        let stored = (self.entry_bits.next_multiple_of(8) as f64 / costs.prime_bits).min(typical);
        cost::lifting_step(costs, rows, self.rank(), stored, rhs_count)
            + cost::lifting_step(costs, rows, 0, passed, rhs_count) / 2.0
    }

    fn bytes(&self, digits: f64) -> f64 {
        let (rows, cols, rank) = (self.matrix.nrows(), self.matrix.ncols(), self.rank());
        // Outliers leave only the low planes full. Of L bits in long entries, at most L/`bits` outliers are
        // expanded to all the `digits`, in words, and each digit is listed in 24 bytes of a list that doubles.
        let (full, listed) = self.outlier_bits().map_or((digits, 0.0), |bits| {
            let (long_bits, bits) = (8.0 * self.matrix.values().long_bytes() as f64, bits as f64);
            let digits_per_bit = digits / self.entry_bits as f64;
            ((bits * digits_per_bit).ceil(), long_bits * (8.0 * digits / bits + 48.0 * digits_per_bit))
        });
        let planes = (1.0 + 3.0 * full) * Mat::bytes(rows, rank) + listed;
        2.0 * Elimination::bytes(rows, cols)
            + Mat::bytes(rank, rank)
            + planes.max(2.0 * Mat::bytes(rank, rank))
    }

    fn solver(&self, context: &Context<'_>) -> Result<Solver> {
        Solver::new(&self.first.field, None, &self.first.elimination, context)
    }

    fn planes(&self, context: &Context<'_>) -> Vec<Plane> {
        let (matrix, rows, rank) = (self.matrix, self.row_order(), self.rank());
        let cols = &self.first.elimination.col_order()[..rank];
        let plane = |digits: &[i64]| Plane::new(digits, (rank, rank), false, &self.first.field, context);
        if matrix.values().as_words().is_none() {
            // A block of big integers would be a copy of each.
            let indices =
                rows.iter().flat_map(|&row| cols.iter().map(move |&col| row * matrix.ncols() + col));
            if let Some(bits) = self.outlier_bits() {
                return self.planes_with_outliers(indices, bits, context);
            }
            let (field, values, len) = (&self.first.field, matrix.values(), rows.len() * rank);
            let expansion = match values.as_double_words() {
                Some(values) => Expansion::of_double_words(field, (values, self.entry_bits), indices, len),
                None if self.entry_bits <= PrimeRadix::max_bits(field) => {
                    let entry = |col: usize, row: usize| signed_limbs(&matrix.get(rows[row], cols[col]));
                    let sizes = ((rank, rows.len()), self.entry_bits);
                    let planes =
                        PackedIntegers::planes(field, &context.exec(), sizes, field.prime() / 2, entry);
                    return planes.into_iter().map(Plane::Dense).collect();
                }
                None => Expansion::new(field, len, indices.map(|index| values.get(index)), context),
            };
            return expansion.planes.into_iter().map(|digits| plane(&digits)).collect();
        }
        let (field, is_leading) = (&self.first.field, cols.iter().copied().eq(0..rank) && rows.is_sorted());
        let is_whole = is_leading && (rank == matrix.ncols() || as_digits(matrix.values(), field).is_some());
        let block = if is_whole { Cow::Borrowed(matrix) } else { Cow::Owned(matrix.select(rows, cols)) };
        match as_digits(block.values(), field) {
            Some(digits) => vec![Plane::new(digits, (rank, block.ncols()), true, field, context)],
            None => planes(block.values(), field, context, plane),
        }
    }
}
