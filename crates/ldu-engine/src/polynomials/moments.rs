//! The characteristic polynomial from moments U·Aʲ·V that are found once, over the integers.
//!
//! Each prime then takes about 4·w·n² products for a width w, where a Krylov sequence takes n³/3. The width must divide
//! the order, so a nilpotent block pads A. That only multiplies the polynomial by a power of x.

use super::lengths::Lengths;
use crate::multiply::{self, Entries, dense_multiply};
use crate::primes::{Workspace, first_field};
use ldu_core::cost::ELIMINATED_ROW;
use ldu_core::matrix::{DenseMatrix, Entry, Values};
use ldu_core::{Context, Cutoff, Result, integer_bytes};
use ldu_crt::Reducer;
use ldu_crt::driver::{self, Image, Layout, Task, Verdict};
use ldu_field::{Field, Mat, PackedResidues, charpoly_of_moments};

/// The handicap of this method, against Krylov sequences.
pub const MOMENTS_HANDICAP: Cutoff = Cutoff::handicap("moments_handicap");
/// A greater width makes the moments fewer and shorter, and gives each prime more to do.
const WIDTHS: [usize; 4] = [8, 16, 24, 32];

/// The coefficients. `None` if they would cost more than `ceiling` or not fit in memory, or if the moments do not
/// determine them, as for a matrix with many invariant factors.
pub fn by_moments(
    matrix: &DenseMatrix,
    (layout, lengths): (&Layout, Lengths),
    ceiling: f64,
    context: &Context<'_>,
) -> Result<Option<Values>> {
    let (order, ceiling) = (matrix.nrows(), ceiling / MOMENTS_HANDICAP.of(context));
    let plans = WIDTHS.into_iter().map(|width| (width, cost(matrix, width, lengths, context)));
    let Some((width, _)) = plans.filter(|plan| plan.1 < ceiling).min_by(|a, b| a.1.total_cmp(&b.1)) else {
        return Ok(None);
    };
    // The moments as integers and as digits, two blocks of the sequence, and the copies of the matrix.
    let size = order.next_multiple_of(width) + width;
    let longest = 2.0 * lengths.power / order as f64 * (size / width) as f64 + 64.0;
    let blocks = (2 * size * width) as f64 * (2.0 * integer_bytes(longest as u64) + longest / 4.0);
    let held = blocks + matrix.values().bytes() as f64 + Mat::bytes(size, size);
    let workspaces =
        2.0 * Mat::bytes(size, size) + context.threads as f64 * 24.0 * Mat::bytes(width, 2 * size);
    if !context.everywhere(context.require(2.0 * held + workspaces).is_ok()) {
        return Ok(None);
    }
    let (context, sequence) = (&context.holding(held), Sequence::new(matrix, width));
    // If the minors are nonzero modulo one prime, they are nonzero integers, so only a few primes are unlucky.
    if !context.timed("elimination", || sequence.suits(&first_field(context), context)) {
        return context.check().map(|()| None);
    }
    let moments = context.timed("sequence", || sequence.into_moments(context))?;
    let reducer = context.timed("reduction", || Reducer::new(&moments, context))?;
    let task = Moments { reducer, shape: (moments.nrows(), moments.ncols()), layout };
    let residues = driver::residues(&task, Default::default(), context)?;
    context.record("moments");
    residues.into_values(context).map(Some)
}

/// The cost of the 2n/w products, and of the primes. To measure it again:
/// `cargo bench -p ldu-benches -- cutoffs/moments`.
fn cost(matrix: &DenseMatrix, width: usize, lengths: Lengths, context: &Context<'_>) -> f64 {
    /// Such thin products take this many times their estimate.
    const THIN: f64 = 2.0;
    /// The recurrence takes 3·w·n² products, in thin blocks. The determinant takes w·n² in rows, which cost more.
    const PRODUCTS: f64 = 10.0;
    let (order, costs) = (matrix.nrows(), context.costs());
    let (n, w) = (order.next_multiple_of(width) as f64, width as f64);
    let block = Entries::uniform(order * width, (lengths.likely_power() / w) as u64);
    let step = multiply::cost_of((order, order, width), matrix.values().into(), block, context);
    let prime = costs.products(PRODUCTS * w * n * n) + 8.0 * ELIMINATED_ROW * n;
    THIN * step * 2.0 * n / w + prime * lengths.coefficients / costs.prime_bits / context.place().1 as f64
}

/// The products Aʲ·V, with the moments in further rows below them.
struct Sequence {
    /// A with its padding, above U. Columns of zeros make it square.
    step: DenseMatrix,
    start: DenseMatrix,
}

impl Sequence {
    fn new(matrix: &DenseMatrix, width: usize) -> Self {
        /// Random vectors this short are almost surely as good as any.
        const LARGEST: i64 = 1 << 7;
        let (order, mut random) = (matrix.nrows(), fastrand::Rng::with_seed(1));
        let (padded, mut random) = (order.next_multiple_of(width), || random.i64(-LARGEST..LARGEST));
        let step =
            DenseMatrix::from_fn(padded + width, padded + width, |row, col| match row.max(col) < order {
                true => matrix.get(row, col),
                false if col >= padded => 0.into(),
                false if row >= padded => random().into(),
                false => Entry::from(i64::from(row >= order && col == row + 1)),
            });
        Sequence { step, start: DenseMatrix::from_fn(padded + width, width, |_, _| random()) }
    }

    /// The width, and the order with its padding.
    fn sizes(&self) -> (usize, usize) {
        (self.start.ncols(), self.start.nrows() - self.start.ncols())
    }

    /// Whether the moments determine the polynomial modulo this prime.
    fn suits(&self, field: &Field, context: &Context<'_>) -> bool {
        let ((width, order), exec) = (self.sizes(), context.exec());
        let [mut reduced, mut block, mut next] = Default::default();
        Reducer::once(&self.start).reduce(field, &mut reduced);
        Mat::set_transposed(&mut block, reduced.as_ref());
        Reducer::once(&self.step).reduce(field, &mut reduced);
        let (packed, mut moments) =
            (PackedResidues::transposed(field, &exec, reduced.as_ref()), Mat::zeros(width, 2 * order));
        for first in (0..2 * order).step_by(width).take_while(|_| !exec.is_cancelled()) {
            packed.multiply(field, &exec, block.as_ref(), &mut next);
            std::mem::swap(&mut block, &mut next);
            for row in 0..width {
                moments[row][first..]
                    .iter_mut()
                    .zip(block.column(0, order + row))
                    .for_each(|(to, form)| *to = form);
            }
        }
        charpoly_of_moments(field, &exec, &moments).is_some()
    }

    /// The moments side by side.
    fn into_moments(self, context: &Context<'_>) -> Result<DenseMatrix> {
        let ((width, order), quiet) = (self.sizes(), context.quiet());
        let (mut block, mut columns) = (self.start, Values::default());
        for first in (0..2 * order).step_by(width) {
            context.report("sequence", first, 2 * order);
            block = dense_multiply(&self.step, &block, &quiet)?;
            (0..width * width)
                .for_each(|index| columns.push(block.get(order + index % width, index / width)));
        }
        Ok(DenseMatrix::new(2 * order, width, columns).transposed())
    }
}

struct Moments<'a> {
    reducer: Reducer<'a>,
    shape: (usize, usize),
    layout: &'a Layout,
}

impl Task for Moments<'_> {
    type Workspace = Workspace;

    fn layout(&self) -> &Layout {
        self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        (6.0 * Mat::bytes(self.shape.0, self.shape.1) + self.reducer.batch_bytes(), self.reducer.bytes())
    }

    fn batch(&self, primes: usize) -> usize {
        self.reducer.batch_for(primes)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut Workspace, context: &Context<'_>) {
        workspace.reduce_ahead(&self.reducer, fields, context);
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        workspace.reduce(&self.reducer, field, context);
        context.count_primes(1);
        let found = || charpoly_of_moments(field, &context.exec(), &workspace.elimination.matrix);
        let Some(coefficients) = context.timed("elimination", found) else { return Ok(Verdict::Unlucky) };
        // The padding gave the lowest coefficients, which are 0.
        for (residue, &form) in image.part(0).into_iter().flatten().rev().zip(coefficients.iter().rev()) {
            *residue = field.to_plain(form);
        }
        Ok(Verdict::Accepted)
    }
}
