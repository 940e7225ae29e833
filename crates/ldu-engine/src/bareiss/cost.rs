//! Where Bareiss's elimination on big integers beats the primes.

use crate::results::pivot_bits;
use ldu_core::cost::{elimination_products, mean_words};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Cutoff, Ring};
use std::ops::Range;

/// The handicap of this elimination, against the primes.
pub const BAREISS_HANDICAP: Cutoff = Cutoff::handicap("bareiss_handicap");
/// From this order on, a matrix that is nearly a triangle is eliminated over the integers.
pub const TRIANGLE_ORDER: Cutoff = Cutoff::new("triangle_order", 12.0, 9.0);

/// What is wanted of an elimination.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The number of pivots.
    Rank,
    /// The last minor.
    Det,
    /// All the minors.
    Factors,
    /// The factors, and then substitution in them for this many right-hand sides.
    Solutions(usize),
}

impl Wanted {
    pub fn right_hand_sides(self) -> usize {
        if let Wanted::Solutions(count) = self { count } else { 0 }
    }
}

/// Whether Bareiss's elimination on big integers is faster than the multimodular method. It is at small orders,
/// where the elimination is short beside the reduction and reconstruction that primes need.
///
/// The constants of both estimates are fitted to dense matrices, wide ones and those with one long column. To measure
/// again: `cargo bench -p ldu-benches -- cutoffs/bareiss`.
pub fn beats_primes(matrix: &Storage, wanted: Wanted, context: &Context<'_>) -> bool {
    /// The lengths of the minors are estimated from so many lines beyond the pivots.
    const SPARE_LINES: usize = 16;
    let ((rows, cols), values) = (matrix.shape(), matrix.values());
    let order = rows.min(cols);
    // A sparse matrix has its own methods, and a large one needs no estimate. Primes in lanes take a determinant sooner.
    let most_area = if matches!(wanted, Wanted::Det | Wanted::Rank) { 200.0 } else { 500.0 };
    if order == 0
        || (order as f64).powi(2) > most_area + values.max_bits() as f64
        || (values.len() as f64) * 16.0 < rows as f64 * cols as f64
    {
        return false;
    }
    // Below these sizes primes never win, and the estimate would take a good part of the time.
    if order <= 5
        && rows.max(cols).saturating_add(wanted.right_hand_sides()) <= 12
        && values.long_bytes() <= 4096
    {
        return BAREISS_HANDICAP.of(context).is_finite();
    }
    let corner = (rows.min(order + SPARE_LINES), cols.min(order + SPARE_LINES));
    let mut added = pivot_bits(corner, |row, col| matrix.get(row, col));
    if rows == cols && matches!(wanted, Wanted::Det | Wanted::Solutions(1..)) {
        // Long lines go last.
        added.sort_unstable();
    }
    let mut limbs = 0.5;
    let minors = Vec::from_iter(added.into_iter().map(|bits| {
        limbs += bits as f64 / 64.0;
        limbs
    }));
    let sizes = Sizes {
        shape: (rows, cols),
        words: mean_words(values),
        solved: if let Wanted::Solutions(count) = wanted {
            count as f64 + (cols - order) as f64
        } else {
            0.0
        },
        minors,
        wanted,
    };
    sizes.by_bareiss(context) * BAREISS_HANDICAP.of(context) < sizes.by_primes(context)
}

struct Sizes {
    shape: (usize, usize),
    /// The mean words of an entry, and the limbs of each pivot's minor.
    words: f64,
    minors: Vec<f64>,
    /// The columns that are expressed by those of the pivots.
    solved: f64,
    wanted: Wanted,
}

impl Sizes {
    /// An update takes two products of minors, and a division that costs 0.6 of one.
    fn by_bareiss(&self, context: &Context<'_>) -> f64 {
        const START: f64 = 26_000.0;
        const CALLS: f64 = 1400.0;
        /// GMP's product of a ≥ b limbs costs this times a·b^0.55.
        const TOOM: f64 = 68.0;
        /// For each pair of limbs of a long entry and a short minor.
        const UNEVEN: f64 = 150.0;
        /// For each limb of a product, the NTT with a factor that is prepared, and without.
        const NTT: [f64; 2] = [260.0, 480.0];
        let slowdown =
            ldu_field::speed(context.kernel).ntt_slowdown.map_or(f64::INFINITY, |slowdown| slowdown as f64);
        let ((rows, cols), last) = (self.shape, self.minors[self.minors.len() - 1]);
        // The units of the identity start late, and so cost a third.
        let sides = self.wanted.right_hand_sides() as f64;
        let sides = sides.min(1.0 + sides / 3.0);
        let step = |(k, &limbs): (usize, &f64)| {
            let by_gmp = TOOM * limbs.powf(0.55);
            let product = |long: f64, ntt: f64| (long * by_gmp).min(ntt * slowdown * (long + limbs));
            let update = |ntt| CALLS + 2.6 * product(limbs, ntt);
            let uneven = UNEVEN * limbs * (self.words - 1.0 - limbs).max(0.0);
            (rows - k - 1) as f64
                * ((cols - k - 1) as f64 * (update(NTT[0]) + uneven) + sides * update(NTT[1]))
                + self.solved
                    * (CALLS + (self.minors.len() + 1 - k) as f64 * (CALLS / 3.0 + product(last, NTT[1])))
        };
        START + self.minors.iter().enumerate().map(step).sum::<f64>()
    }

    /// Each prime reduces the entries, eliminates, and adds a term to each integer of the result.
    fn by_primes(&self, context: &Context<'_>) -> f64 {
        const START: f64 = 110_000.0;
        const PRIME: f64 = 43_000.0;
        const REBUILT: f64 = 470.0;
        let (costs, rank) = (context.costs(), self.minors.len());
        let (m, n, r) = (self.shape.0 as f64, self.shape.1 as f64, rank as f64);
        // A determinant has a prime in each lane, and the early minors of factors are short.
        let (pivot, results) = match self.wanted {
            Wanted::Det | Wanted::Rank => (3300.0, 4.0),
            Wanted::Factors => (8900.0, (r + 4.0) * (m + n - r) / 4.0),
            Wanted::Solutions(_) => (8900.0, 3.0 + r * self.solved),
        };
        let primes = 1.0 + 64.0 * self.minors[rank - 1] / costs.prime_bits;
        let products = 1.6 * (elimination_products(self.shape, rank) + r * r * self.solved)
            + 1.3 * results * primes.min(1000.0);
        // With a single result, reducing a digit is all that grows with the entries, and it waits for memory.
        let digit = if matches!(self.wanted, Wanted::Det | Wanted::Rank) { 3.2 } else { costs.products(2.6) };
        START
            + primes
                * (PRIME
                    + digit * m * n * costs.digits(self.words)
                    + pivot * r
                    + REBUILT * results
                    + costs.products(products))
    }
}

/// Whether a matrix is a triangle with so few more entries that Bareiss's elimination may update each row
/// only once. Its time is then that of writing the factors, which no primes can match.
pub fn is_nearly_triangular(matrix: &DenseMatrix, context: &Context<'_>) -> bool {
    let (rows, cols) = (0..matrix.nrows(), matrix.ncols());
    let has_more = |part: &dyn Fn(usize) -> Range<usize>, most: usize| {
        let words = rows.clone().flat_map(|row| &matrix.row_pattern(row)[part(row)]);
        words.filter(|&&word| word != 0).nth(most).is_some()
    };
    rows.len().min(cols) >= TRIANGLE_ORDER.count(context)
        && context.ring == Ring::Integers
        && context.checkpoint.is_none()
        && context.cluster.is_none()
        && !(has_more(&|row| 0..row.min(cols), rows.len()) && has_more(&|row| cols.min(row + 1)..cols, 0))
}
