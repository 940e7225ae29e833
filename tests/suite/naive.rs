//! Slow, plain definitions that share no code with the library.

use ldu::{Integer, Matrix};
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Storage};
use rug::ops::{DivRounding, RemRounding};

/// A matrix that knows its width even with no rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub rows: Vec<Vec<Integer>>,
    pub cols: usize,
}

impl Table {
    pub fn new<T: Into<Integer>>(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Table {
            rows: (0..rows).map(|row| (0..cols).map(|col| entry(row, col).into()).collect()).collect(),
            cols,
        }
    }

    pub fn of(matrix: &Matrix) -> Self {
        Table::new(matrix.nrows(), matrix.ncols(), |row, col| matrix.get(row, col).unwrap())
    }

    pub fn identity(order: usize) -> Self {
        Table::new(order, order, |row, col| row == col)
    }

    pub fn stored(matrix: &Storage) -> Self {
        let mut table = Table::new(matrix.shape().0, matrix.shape().1, |_, _| 0);
        matrix.nonzeros().for_each(|(row, col, value)| table.rows[row][col] = value.into());
        table
    }

    pub fn modulo(&self, modulus: &Integer) -> Self {
        Table::new(self.height(), self.cols, |row, col| (&self.rows[row][col]).rem_euc(modulus))
    }

    /// Dense or sparse.
    pub fn storage(&self, is_sparse: bool) -> Storage {
        match is_sparse {
            true => {
                Storage::Sparse(SparseMatrix::from_entries(self.height(), self.cols, self.dense().nonzeros()))
            }
            false => Storage::Dense(self.dense()),
        }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn matrix(&self) -> Matrix {
        Matrix::from_fn(self.height(), self.cols, |row, col| &self.rows[row][col]).unwrap()
    }

    pub fn dense(&self) -> DenseMatrix {
        DenseMatrix::from_fn(self.height(), self.cols, |row, col| &self.rows[row][col])
    }

    pub fn transposed(&self) -> Self {
        Table::new(self.cols, self.height(), |row, col| &self.rows[col][row])
    }

    pub fn times(&self, other: &Table) -> Self {
        assert_eq!(self.cols, other.height());
        let entry = |row: usize, col: usize| {
            self.rows[row].iter().zip(&other.rows).map(|(a, b)| a * &b[col]).sum::<Integer>()
        };
        Table::new(self.height(), other.cols, entry)
    }

    pub fn scaled(&self, factor: &Integer) -> Self {
        Table::new(self.height(), self.cols, |row, col| &self.rows[row][col] * factor)
    }

    pub fn reduced(&self, modulus: Option<u64>) -> Self {
        modulus.map_or_else(|| self.clone(), |prime| self.modulo(&prime.into()))
    }

    pub fn beside(&self, right: &Table) -> Self {
        Table {
            rows: self.rows.iter().zip(&right.rows).map(|(a, b)| [&a[..], b].concat()).collect(),
            cols: self.cols + right.cols,
        }
    }
}

pub fn reduce(value: Integer, modulus: Option<u64>) -> Integer {
    modulus.map_or(value.clone(), |prime| value.rem_euc(Integer::from(prime)))
}

fn divide(value: Integer, divisor: &Integer, modulus: Option<u64>) -> Integer {
    match modulus {
        Some(prime) => reduce(value * divisor.clone().invert(&prime.into()).unwrap(), modulus),
        None => value.div_exact(divisor),
    }
}

/// One fraction-free step on every row but `skipped`.
fn eliminate(
    a: &Table,
    (p, q): (usize, usize),
    previous: &Integer,
    skipped: Option<usize>,
    modulus: Option<u64>,
) -> Table {
    Table::new(a.height(), a.cols, |row, col| match Some(row) == skipped {
        true => a.rows[row][col].clone(),
        false => divide(
            Integer::from(&a.rows[p][q] * &a.rows[row][col]) - &a.rows[row][q] * &a.rows[p][col],
            previous,
            modulus,
        ),
    })
}

#[derive(Debug, PartialEq)]
pub struct Factors {
    pub lower: Table,
    pub upper: Table,
    pub pivots: Vec<(usize, usize, Integer)>,
}

impl Factors {
    /// The row and the column of each pivot.
    pub fn positions(&self) -> Vec<(usize, usize)> {
        self.pivots.iter().map(|pivot| (pivot.0, pivot.1)).collect()
    }
}

/// Always takes the nonzero entry that comes first when the bits of row and column are interleaved.
pub fn factor(a: &Table, modulus: Option<u64>) -> Factors {
    let mut places: Vec<_> = (0..a.height()).flat_map(|row| (0..a.cols).map(move |col| (row, col))).collect();
    places.sort_by_cached_key(|&(row, col)| {
        (0..16).map(|bit| (row >> bit & 1 | (col >> bit & 1) << 1) << (2 * bit)).sum::<usize>()
    });
    let mut factors =
        Factors { lower: Table::identity(a.height()), upper: Table::identity(a.cols), pivots: Vec::new() };
    let (mut a, mut previous) = (a.reduced(modulus), Integer::from(1));
    while let Some(&(p, q)) = places.iter().find(|&&(row, col)| a.rows[row][col] != 0) {
        (0..a.height()).for_each(|row| factors.lower.rows[row][p] = a.rows[row][q].clone());
        factors.upper.rows[q] = a.rows[p].clone();
        let minor = a.rows[p][q].clone();
        a = eliminate(&a, (p, q), &previous, None, modulus);
        factors.pivots.push((p, q, minor.clone()));
        previous = minor;
    }
    factors
}

pub fn det(a: &Table, modulus: Option<u64>) -> Integer {
    let pivots = factor(a, modulus).pivots;
    let inversions: usize =
        pivots.iter().map(|a| pivots.iter().filter(|b| a.0 < b.0 && a.1 > b.1).count()).sum();
    let last =
        pivots.last().map_or(Integer::from(1), |pivot| pivot.2.clone()) * u8::from(pivots.len() == a.cols);
    reduce(if inversions.is_multiple_of(2) { last } else { -last }, modulus)
}

pub fn adjugate(a: &Table, modulus: Option<u64>) -> Table {
    Table::new(a.cols, a.cols, |i, j| {
        let rest = Table::new(a.cols - 1, a.cols - 1, |row, col| {
            &a.rows[row + usize::from(row >= j)][col + usize::from(col >= i)]
        });
        reduce(det(&rest, modulus) * (1 - 2 * ((i + j) % 2) as i32), modulus)
    })
}

/// A table over its least positive denominator.
pub fn lowest_terms(a: &Table, denominator: &Integer, modulus: Option<u64>) -> (Table, Integer) {
    let common = match modulus {
        Some(_) => denominator.clone(),
        None => {
            a.rows.iter().flatten().fold(denominator.clone().abs(), Integer::gcd)
                * denominator.clone().signum()
        }
    };
    (
        Table::new(a.height(), a.cols, |row, col| divide(a.rows[row][col].clone(), &common, modulus)),
        denominator.clone() / common,
    )
}

/// The reduced echelon form over its least denominator, and its pivot columns.
pub fn rref(a: &Table, modulus: Option<u64>) -> ((Table, Integer), Vec<usize>) {
    let (mut a, mut previous, mut pivots) = (a.reduced(modulus), Integer::from(1), Vec::new());
    for col in 0..a.cols {
        let rank = pivots.len();
        if let Some(row) = (rank..a.height()).find(|&row| a.rows[row][col] != 0) {
            a.rows.swap(rank, row);
            a = eliminate(&a, (rank, col), &previous, Some(rank), modulus);
            previous = a.rows[rank][col].clone();
            pivots.push(col);
        }
    }
    (lowest_terms(&a, &previous, modulus), pivots)
}

pub fn nullspace(a: &Table, modulus: Option<u64>) -> Table {
    let ((echelon, denominator), pivots) = rref(a, modulus);
    let vector = |free: usize| {
        let entry = |_, col: usize| match pivots.binary_search(&col) {
            Ok(row) => -echelon.rows[row][free].clone(),
            Err(_) => denominator.clone() * u8::from(col == free),
        };
        lowest_terms(&Table::new(1, a.cols, entry), &denominator, modulus).0.rows.remove(0)
    };
    Table { rows: (0..a.cols).filter(|col| !pivots.contains(col)).map(vector).collect(), cols: a.cols }
}

/// The solution with free variables at 0, if there is one.
pub fn solve(a: &Table, b: &Table, modulus: Option<u64>) -> Option<(Table, Integer)> {
    let ((echelon, denominator), pivots) = rref(&a.beside(b), modulus);
    let entry = |unknown: usize, side: usize| {
        pivots.binary_search(&unknown).map_or(Integer::new(), |row| echelon.rows[row][a.cols + side].clone())
    };
    pivots
        .iter()
        .all(|&col| col < a.cols)
        .then(|| lowest_terms(&Table::new(a.cols, b.cols, entry), &denominator, modulus))
}

/// The Hermite form, by Euclid's algorithm on the rows. Each row is taken into a reduced basis in turn.
pub fn hermite(a: &Table) -> Table {
    let subtract = |target: &mut Vec<Integer>, row: &[Integer], col: usize| {
        let quotient = Integer::from((&target[col]).div_floor(&row[col]));
        target.iter_mut().zip(row).for_each(|(target, value)| *target -= &quotient * value);
    };
    let mut basis = std::collections::BTreeMap::<usize, Vec<Integer>>::new();
    for mut row in a.rows.iter().cloned() {
        while let Some(col) = row.iter().position(|value| *value != 0) {
            let sign = row[col].clone().signum();
            row.iter_mut().for_each(|value| *value *= &sign);
            let Some(mut other) = basis.insert(col, row) else { break };
            subtract(&mut other, &basis[&col], col);
            row = other;
        }
        for (col, row) in basis.clone() {
            basis.range_mut(..col).for_each(|(_, earlier)| subtract(earlier, &row, col));
        }
    }
    let mut rows: Vec<_> = basis.into_values().collect();
    rows.resize(a.height(), vec![Integer::new(); a.cols]);
    Table { rows, cols: a.cols }
}

/// The nonzero invariant factors, by Hermite forms until the matrix is diagonal.
pub fn smith(a: &Table) -> Vec<Integer> {
    let mut a = hermite(a);
    while a.matrix().nonzeros().any(|(row, col, _)| row != col) {
        a = hermite(&a.transposed());
    }
    let mut values: Vec<Integer> = a.matrix().nonzeros().map(|entry| entry.2.into()).collect();
    for (first, second) in (0..values.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
    {
        let (a, b) = (values[first].clone(), values[second].clone());
        (values[first], values[second]) = (a.clone().gcd(&b), a.lcm(&b));
    }
    values
}

/// By the traces of Faddeev and LeVerrier, from the constant term up.
pub fn charpoly(a: &Table) -> Vec<Integer> {
    let (mut power, mut coefficients) = (Table::identity(a.cols), vec![Integer::from(1)]);
    for k in 1..=a.cols {
        power = a.times(&power);
        let coefficient = -(0..a.cols).map(|i| &power.rows[i][i]).sum::<Integer>() / k;
        (0..a.cols).for_each(|i| power.rows[i][i] += &coefficient);
        coefficients.insert(0, coefficient);
    }
    coefficients
}
