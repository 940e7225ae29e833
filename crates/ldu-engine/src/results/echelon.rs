//! Columns as combinations of the earliest independent ones, and the answers that are read off those.

use super::scaled::Scaled;
use ldu_core::matrix::{Arithmetic, Entry, Storage, Values, bit_length};
use ldu_core::{
    Context, DIVISORS_BATCH, PivotOrder, Quotients, Result, Stop, common_divisors, integer_bytes,
};
use rug::Integer;

/// Columns of a matrix as combinations of the earliest independent ones.
#[derive(Debug)]
pub struct Echelon {
    /// The column rank profile, in any order.
    pub pivot_cols: Vec<usize>,
    /// The columns that are expressed, ascending.
    pub free_cols: Vec<usize>,
    /// For each of `free_cols`, its coefficient on each of `pivot_cols`.
    pub coefficients: Quotients,
}

impl Echelon {
    pub(crate) fn new(order: &PivotOrder, coefficients: Quotients) -> Self {
        let (pivot_cols, free_cols) = order.cols.split_at(order.rank);
        Echelon { pivot_cols: pivot_cols.to_vec(), free_cols: free_cols.to_vec(), coefficients }
    }

    /// The pivots' columns in ascending order, and the place among them of each of `pivot_cols`.
    pub fn sorted_pivots(&self) -> (Vec<usize>, Vec<usize>) {
        let mut ascending = self.pivot_cols.clone();
        ascending.sort_unstable();
        let places =
            self.pivot_cols.iter().map(|col| ascending.partition_point(|other| other < col)).collect();
        (ascending, places)
    }

    pub(crate) fn has_earliest_pivots(&self) -> bool {
        uses_earlier_pivots(&self.coefficients, &self.free_cols, &self.pivot_cols)
    }

    /// The reduced row echelon form of a matrix of this shape. All free columns must be expressed.
    pub(crate) fn into_rref(self, shape: (usize, usize), context: &Context<'_>) -> Result<Scaled> {
        let ((ascending, rows), Echelon { free_cols, mut coefficients, .. }) = (self.sorted_pivots(), self);
        coefficients.cancel_common_factor(context)?;
        let (Quotients { numerators, denominator }, rank) = (coefficients, ascending.len());
        let count = numerators.count_nonzeros() + rank;
        let ones = rank as f64 * integer_bytes(bit_length(&denominator));
        context.holding(numerators.bytes() as f64).require(ones + Storage::placed_bytes(shape, count))?;
        let free = numerators
            .into_entries()
            .enumerate()
            .map(|(index, value)| (rows[index % rank], free_cols[index / rank], value));
        let ones = ascending.iter().enumerate().map(|(row, &col)| (row, col, denominator.clone().into()));
        Ok(Scaled { numerator: Storage::placed(shape, count, free.chain(ones)), denominator })
    }

    /// For each of the `cols` columns without a pivot, the primitive kernel vector that is positive there and 0 at
    /// the other such columns.
    pub(crate) fn into_nullspace(self, cols: usize, context: &Context<'_>) -> Result<Storage> {
        let Echelon { pivot_cols, free_cols, coefficients: Quotients { numerators, denominator } } = self;
        let (nonzeros, height) = (numerators.count_nonzeros(), cols - pivot_cols.len());
        context.holding(numerators.bytes() as f64).require(
            primitive_rows_bytes(height, nonzeros)
                + free_cols.len() as f64 * integer_bytes(bit_length(&denominator))
                + Storage::placed_bytes((height, cols), nonzeros + height),
        )?;
        let (mut numerators, mut is_pivot) = (numerators.into_entries(), vec![false; cols]);
        pivot_cols.iter().for_each(|&col| is_pivot[col] = true);
        let mut expressed = free_cols.iter().peekable();
        let vector = |free: usize| {
            let count = expressed.next_if_eq(&&free).map_or(0, |_| pivot_cols.len());
            let entries = numerators.by_ref().take(count).zip(&pivot_cols).filter(|entry| !entry.0.is_zero());
            let entries = entries.map(|(value, &col)| (col, context.ring.negated(value)));
            entries.chain([(free, if count == 0 { 1.into() } else { denominator.clone().into() })]).collect()
        };
        primitive_rows((0..cols).filter(|&col| !is_pivot[col]).map(vector).collect(), cols, context)
    }

    /// The solution whose free variables are 0, row by row, if the matrix has `count` right-hand sides after the
    /// columns of its `unknowns`.
    pub(crate) fn into_solution(self, unknowns: usize, count: usize) -> Result<Quotients> {
        let Echelon { pivot_cols, free_cols, coefficients } = self;
        if pivot_cols.iter().any(|&col| col >= unknowns) {
            return Err(Stop::Inconsistent);
        }
        // The right-hand sides are the last of the free columns.
        let (rank, others) = (pivot_cols.len(), free_cols.len() - count);
        let numerators: Values = match others {
            0 => coefficients.numerators,
            _ => coefficients.numerators.into_entries().skip(others * rank).collect(),
        };
        Ok(Quotients { numerators, ..coefficients }.placed(&pivot_cols, unknowns, count))
    }
}

/// A column that depends on a later pivot shows that the prime hid an earlier one.
pub fn uses_earlier_pivots<T: Ord>(coefficients: &Quotients, free_cols: &[T], pivot_cols: &[T]) -> bool {
    let mut columns =
        free_cols.iter().zip(coefficients.numerators.pattern().chunks_exact(pivot_cols.len().max(1)));
    columns.all(|(free, words)| words.iter().zip(pivot_cols).all(|(&word, pivot)| word == 0 || pivot < free))
}

/// What the lists for `primitive_rows` take, apart from big integers.
pub fn primitive_rows_bytes(rows: usize, entries: usize) -> f64 {
    /// What a row takes besides its entries, while it is made primitive.
    const ROW_BYTES: f64 = 320.0;
    /// An entry and its column in a list that doubles.
    const ENTRY_BYTES: f64 = 64.0;
    ROW_BYTES * rows as f64 + ENTRY_BYTES * entries as f64
}

/// Divides each row, given as `(col, value)`, by the gcd of its values, with the sign that
/// makes the last one positive. Modulo a prime the last must be 1 already.
pub fn primitive_rows(
    rows: Vec<Vec<(usize, Entry<'static>)>>,
    cols: usize,
    context: &Context<'_>,
) -> Result<Storage> {
    let (height, count) = (rows.len(), rows.iter().map(Vec::len).sum());
    let serial = Context { threads: 1, ..*context };
    // The rows of a kernel mostly end in one denominator, and their first gcds with it are then found together.
    let shared = rows.first().and_then(|row| row.last()).map(|last| &last.1).filter(|&first| {
        rows.len() > 2
            && first.to_i64().is_none()
            && rows.iter().all(|row| row.last().is_some_and(|last| last.1 == *first))
    });
    let divisors = match shared.map(Entry::as_integer) {
        Some(denominator) => context.map(rows.chunks(DIVISORS_BATCH).collect(), |rows| {
            Ok(common_divisors(
                &Vec::from_iter(rows.iter().map(|row| row[0].1.to_integer())),
                &denominator.as_abs(),
            ))
        })?,
        None => Vec::new(),
    };
    let divisors = divisors.into_iter().flatten().map(Some).chain(std::iter::repeat(None));
    let rows = context.map(rows.into_iter().zip(divisors).collect(), |(row, divisor)| {
        let denominator = match (divisor, row.last()) {
            (Some(divisor), Some(last)) if last.1.is_negative() => -divisor,
            (Some(divisor), _) => divisor,
            (None, last) => last.map_or(Integer::from(1), |last| last.1.to_integer()),
        };
        let (cols, values): (Vec<usize>, Vec<Entry<'_>>) = row.into_iter().unzip();
        let mut quotients = Quotients { numerators: values.into_iter().collect(), denominator };
        quotients.cancel_common_factor(&serial)?;
        Ok(cols.into_iter().zip(quotients.numerators.into_entries()))
    })?;
    let entries = rows
        .into_iter()
        .enumerate()
        .flat_map(|(row, entries)| entries.map(move |(col, value)| (row, col, value)));
    Ok(Storage::placed((height, cols), count, entries))
}
