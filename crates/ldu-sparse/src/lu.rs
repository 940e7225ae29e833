//! Sparse triangular factors modulo a prime, with a dense elimination of the core that they leave.

use crate::Lists;
use crate::csr::{Csr, NONE, places_of};
use crate::markowitz::{Markowitz, Pivot, Residues};
use crate::scalars::{Scalars, Term};
use ldu_core::pivots::{completed, inverted};
use ldu_core::{Context, PivotOrder, Result, cost};
use ldu_field::{Elimination, Exec, Field, Kernel};

/// P·A·Q = L·U modulo a prime.
pub struct SparseLu {
    /// The prime, on the context's kernel.
    pub field: Field,
    /// The sparse pivots in their order, then the core's, then the lines without one.
    pub order: PivotOrder,
    /// The elimination of the core.
    pub core: Elimination,
    pivots: Vec<Pivot>,
    lower: Lists<Term>,
    upper: Lists<Term>,
}

impl SparseLu {
    /// Eliminates what `sparse` has left, on the dense kernels.
    pub fn new(mut sparse: Markowitz<Residues>, context: &Context<'_>) -> Result<Self> {
        let ([rows, cols], shape) = (sparse.core_lines(), sparse.shape());
        context.holding(sparse.bytes()).require(Elimination::bytes(rows.len(), cols.len()))?;
        let (field, mut core) = (context.field(sparse.numbers.field.prime()), Elimination::default());
        let places = places_of(&cols, shape.1);
        core.matrix.clear(rows.len(), cols.len());
        for (place, &row) in rows.iter().enumerate() {
            for Term { col, value } in sparse.take_row(row) {
                core.matrix[place][places[col as usize] as usize] = field.to_montgomery(value);
            }
        }
        let Markowitz { numbers: Residues { pivots, lower, upper, .. }, .. } = sparse;
        let products = cost::elimination_products((rows.len(), cols.len()), rows.len().min(cols.len()));
        context.timed("elimination", || {
            context.tracked("elimination", products, |exec: &Exec<'_>| core.factor(&field, exec))
        });
        context.count_primes(1);
        context.check()?;
        let sparse_pivots = pivots.iter().map(|pivot| (pivot.row, pivot.col));
        let all = sparse_pivots.chain(core.pivots().map(|(row, col)| (rows[row], cols[col])));
        let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) =
            all.map(|(row, col)| (row as usize, col as usize)).unzip();
        let order = PivotOrder {
            rank: pivot_rows.len(),
            rows: completed(pivot_rows.into_iter(), shape.0),
            cols: completed(pivot_cols.into_iter(), shape.1),
        };
        Ok(SparseLu { field, order, core, pivots, lower, upper })
    }

    /// The number of pivots before the core.
    pub fn sparse_rank(&self) -> usize {
        self.pivots.len()
    }

    /// The entries of the sparse factors.
    pub fn terms(&self) -> usize {
        self.lower.items().len() + self.upper.items().len() + self.pivots.len()
    }

    /// The products that making the sparse factors takes.
    pub fn products(&self) -> f64 {
        self.lower
            .iter()
            .zip(self.upper.iter())
            .map(|(column, row)| column.len() as f64 * row.len() as f64)
            .sum()
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        24.0 * self.terms() as f64 + Elimination::bytes(self.core.matrix.nrows(), self.core.matrix.ncols())
    }

    /// The determinant of a square matrix, as a plain residue.
    pub fn det(&self) -> u64 {
        let field = &self.field;
        if self.order.rank < self.order.rows.len() {
            return 0;
        }
        let sparse = self.pivots.iter().map(|pivot| field.to_montgomery(pivot.value));
        let pivots = sparse.chain((0..self.core.rank()).map(|k| self.core.matrix[k][k]));
        let product = pivots.fold(1, |product, pivot| field.mul(product, pivot));
        if self.order.is_odd() { field.neg(product) } else { product }
    }

    /// The pivots' columns of the matrix that was factored, with its rows and columns in `order`.
    pub fn pivot_columns(&self, matrix: &Csr) -> Csr {
        let (PivotOrder { rank, rows, cols }, mut places) = (&self.order, vec![NONE; matrix.ncols()]);
        cols[..*rank].iter().zip(0..).for_each(|(&col, place)| places[col] = place);
        matrix.select(rows.iter().copied(), *rank, |col| places[col as usize])
    }

    /// The sparse part of solving with the block of the pivots' rows and columns.
    pub fn substitution(&self) -> Substitution {
        let (field, PivotOrder { rank, rows, cols }) =
            (Field::new(self.field.prime(), Kernel::Portable), &self.order);
        let (row_places, col_places) = (inverted(rows), inverted(cols));
        let negated = |value| field.neg(field.to_montgomery(value));
        let below = self.lower.numbered().map(|(k, term)| {
            (row_places[term.col as usize], Term { col: k as u32, value: negated(term.value) })
        });
        let mut upper = Lists::with_capacity(self.upper.len(), self.upper.items().len());
        for row in self.upper.iter() {
            let terms = row
                .iter()
                .map(|term| Term { col: col_places[term.col as usize] as u32, value: negated(term.value) });
            upper.push(terms.filter(|term| (term.col as usize) < *rank));
        }
        Substitution {
            field,
            inverses: self.pivots.iter().map(|pivot| Scalars::inverse(&field, pivot.value)).collect(),
            lower: Lists::grouped(*rank, below.filter(|entry| entry.0 < *rank)),
            upper,
        }
    }
}

/// The negated sparse factors by rows, in the order of the pivots. Vectors hold plain residues.
pub struct Substitution {
    field: Field,
    inverses: Vec<u64>,
    lower: Lists<Term>,
    upper: Lists<Term>,
}

impl Substitution {
    /// The number of pivots before the core.
    pub fn sparse_rank(&self) -> usize {
        self.inverses.len()
    }

    /// Divides by L, which leaves the core's right-hand side after the sparse pivots.
    pub fn forward(&self, vector: &mut [u64]) {
        for (row, terms) in self.lower.iter().enumerate() {
            let sum = self.add_row(vector, row, terms);
            vector[row] = self.inverses.get(row).map_or(sum, |&inverse| self.field.mul(sum, inverse));
        }
    }

    /// Divides by U, once the core's solution has replaced its right-hand side.
    pub fn backward(&self, vector: &mut [u64]) {
        for (row, terms) in self.upper.iter().enumerate().rev() {
            vector[row] = self.add_row(vector, row, terms);
        }
    }

    #[inline]
    fn add_row(&self, vector: &[u64], row: usize, terms: &[Term]) -> u64 {
        self.field.add(vector[row], self.field.dot(terms, |term| (vector[term.col as usize], term.value)))
    }
}
