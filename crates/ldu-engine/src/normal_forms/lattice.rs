//! A lattice of full rank, as its Hermite basis.

use crate::multiply::dense_multiply;
use ldu_core::Ring;
use ldu_core::matrix::{DenseMatrix, Entry, bit_length};
use ldu_core::pivots::all;
use ldu_core::products::product;
use ldu_core::{Context, Result, integer_bytes};
use rug::Integer;
use rug::ops::{DivRounding, RemRounding};

/// A column of the basis is *essential* if its diagonal entry is not 1. The others are the identity's.
pub struct Lattice {
    /// The essential columns, ascending.
    pub cols: Vec<usize>,
    /// Each row of the basis, on those columns.
    pub rows: Vec<Vec<Integer>>,
}

/// `target −= factor·row`.
fn subtract_multiple(target: &mut [Integer], factor: &Integer, row: &[Integer]) {
    target
        .iter_mut()
        .zip(row)
        .filter(|pair| !pair.1.is_zero())
        .for_each(|(target, value)| *target -= factor * value);
}

impl Lattice {
    /// All integer vectors of this length.
    pub fn whole(rank: usize) -> Self {
        Lattice { cols: Vec::new(), rows: vec![Vec::new(); rank] }
    }

    /// The lattice of an upper triangular matrix with no 0 on its diagonal.
    pub fn of_triangle(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Self> {
        let order = matrix.nrows();
        // Each entry has a header, and the limbs are counted as the rows are made.
        let (budget, mut bytes) = (context.budget(), (order as f64).powi(2) * size_of::<Integer>() as f64);
        budget.require(bytes + matrix.values().long_bytes() as f64)?;
        let mut lattice = Lattice { cols: all(order), rows: vec![Vec::new(); order] };
        for row in (0..order).rev() {
            context.check()?;
            let sign = matrix.get(row, row).as_integer().cmp0() as i8;
            let signed =
                |entry: Entry<'_>| if entry.is_zero() { Integer::new() } else { Integer::from(entry) * sign };
            let mut entries: Vec<Integer> = (0..order).map(|col| signed(matrix.get(row, col))).collect();
            lattice.reduce(&mut entries, row + 1);
            let limbs = entries.iter().filter(|entry| entry.capacity() > 0);
            bytes += limbs.map(|entry| 32.0 + entry.capacity() as f64 / 8.0).sum::<f64>();
            budget.require(bytes)?;
            lattice.rows[row] = entries;
        }
        let cols: Vec<usize> = (0..order).filter(|&col| lattice.rows[col][col] != 1).collect();
        let essential =
            |mut row: Vec<Integer>| cols.iter().map(|&col| std::mem::take(&mut row[col])).collect();
        context.record("triangular lattice");
        Ok(Lattice { rows: lattice.rows.into_iter().map(essential).collect(), cols })
    }

    /// The diagonal entries of the essential columns.
    pub fn diagonal(&self) -> impl Iterator<Item = &Integer> {
        self.cols.iter().enumerate().map(|(place, &col)| &self.rows[col][place])
    }

    /// The determinant, which is its index among all integer vectors.
    pub fn index(&self) -> Integer {
        product(&mut self.diagonal().cloned().collect::<Vec<_>>(), Ring::Integers)
    }

    /// About the bytes of a basis with this many essential columns, and an index of `bits` bits.
    pub fn bytes(rank: usize, essential: usize, bits: u64) -> f64 {
        // An entry keeps the room of the product that it was reduced from.
        rank as f64 * (24.0 + essential as f64 * 48.0 + integer_bytes(3 * bits))
    }

    /// The nonzero entries of these rows of the basis, which are numbered anew.
    pub fn entries<'a>(&'a self, rows: &'a [usize]) -> impl Iterator<Item = (usize, usize, Entry<'a>)> {
        rows.iter().enumerate().flat_map(move |(index, &row)| {
            let one = self.cols.binary_search(&row).is_err().then(|| (index, row, 1.into()));
            let others = self.cols.iter().zip(&self.rows[row]).filter(|entry| !entry.1.is_zero());
            one.into_iter().chain(others.map(move |(&col, value)| (index, col, value.into())))
        })
    }

    /// The rows and columns of the basis that are essential.
    pub fn essential_block(&self) -> DenseMatrix {
        DenseMatrix::from_fn(self.cols.len(), self.cols.len(), |row, place| &self.rows[self.cols[row]][place])
    }

    /// Brings each entry from `place` on below its diagonal entry, by rows of the basis.
    pub fn reduce(&self, vector: &mut [Integer], place: usize) {
        for place in place..self.cols.len() {
            let row = &self.rows[self.cols[place]];
            if vector[place].is_negative() || vector[place] >= row[place] {
                let quotient = Integer::from((&vector[place]).div_floor(&row[place]));
                subtract_multiple(&mut vector[place..], &quotient, &row[place..]);
            }
        }
    }

    /// Keeps the vectors whose product with `weights` is a multiple of the positive `modulus`.
    ///
    /// The rows are taken from the last one up. Those so far reach the multiples of some g as products, and
    /// `carrier` reaches g itself. With w as the next row's product, the least multiple of that row which they
    /// can cancel is g/gcd(g, w) times it.
    pub fn restrict(&mut self, weights: &[Integer], modulus: &Integer, context: &Context<'_>) -> Result<()> {
        let product = |(row, entries): (usize, &Vec<Integer>)| {
            let own =
                if self.cols.binary_search(&row).is_ok() { Integer::new() } else { weights[row].clone() };
            let terms = entries.iter().zip(&self.cols).filter(|term| !term.0.is_zero());
            let sum = terms.fold(own, |sum, (entry, &col)| sum + entry * &weights[col]);
            context.check().map(|()| sum.rem_euc(modulus))
        };
        let products: Vec<Integer> = self.rows.iter().enumerate().map(product).collect::<Result<_>>()?;
        let (mut reached, mut steps) = (modulus.clone(), Vec::new());
        for (row, product) in products.iter().enumerate().rev() {
            if !product.is_divisible(&reached) {
                let (common, old, new) = reached.extended_gcd(product.clone(), Integer::new());
                steps.push((row, common.clone(), old, new));
                reached = common;
            }
        }
        if steps.is_empty() {
            return Ok(());
        }
        let bits = self.diagonal().chain([modulus]).map(bit_length).sum();
        context.require(Lattice::bytes(self.rows.len(), self.cols.len() + steps.len(), bits))?;
        steps.iter().for_each(|step| self.make_essential(step.0));
        let (mut reached, mut carrier) = (modulus.clone(), vec![Integer::new(); self.cols.len()]);
        let mut steps = steps.into_iter().peekable();
        for (row, product) in products.into_iter().enumerate().rev() {
            context.check()?;
            let (mut entries, after) =
                (std::mem::take(&mut self.rows[row]), self.cols.partition_point(|&col| col <= row));
            if let Some((_, common, old, new)) = steps.next_if(|step| step.0 == row) {
                let (multiple, factor) = (reached.div_exact(&common), product.div_exact(&common));
                for (entry, carried) in entries.iter_mut().zip(&mut carrier) {
                    let next = Integer::from(&old * &*carried) + &new * &*entry;
                    *entry *= &multiple;
                    *entry -= &factor * &std::mem::replace(carried, next);
                }
                self.reduce(&mut carrier, after);
                reached = common;
            } else if !product.is_zero() {
                subtract_multiple(&mut entries, &product.div_exact(&reached), &carrier);
            }
            self.reduce(&mut entries, after);
            self.rows[row] = entries;
        }
        Ok(())
    }

    fn make_essential(&mut self, col: usize) {
        if let Err(place) = self.cols.binary_search(&col) {
            self.cols.insert(place, col);
            for (row, entries) in self.rows.iter_mut().enumerate() {
                entries.insert(place, if row == col { 1.into() } else { Integer::new() });
            }
        }
    }

    /// For each unit vector, one on the essential columns that differs from it by a vector of the lattice.
    pub fn images(&self) -> DenseMatrix {
        DenseMatrix::from_fn(self.rows.len(), self.cols.len(), |row, place| {
            match self.cols.binary_search(&row) {
                Ok(own) => Integer::from(own == place),
                Err(_) => Integer::from(-&self.rows[row][place]),
            }
        })
    }

    /// The same for these vectors.
    pub fn projected(&self, vectors: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
        dense_multiply(vectors, &self.images(), context)
    }
}
