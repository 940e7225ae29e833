//! The Hermite basis of some rows together with a multiple of each unit vector, by elimination modulo that
//! multiple (Domich, Kannan and Trotter, 1987).

use super::lattice::Lattice;
use ldu_core::matrix::{DenseMatrix, Entry, bit_length, least_residue};
use ldu_core::{Context, Result, integer_bytes};
use rug::Integer;
use rug::ops::{RemRounding, RemRoundingAssign};

/// Modulo a number of up to this many bits, 2²⁶ products of residues add up in an `i128`. A sum takes one
/// for each column, and no basis of more columns fits in memory.
pub const SHORT_MODULUS_BITS: u64 = 50;

/// A sum of products of residues, which is reduced only when it is needed.
trait Sum: Clone + Default + PartialEq + Into<Integer> {
    fn of(residue: Entry<'_>) -> Self;
    fn is_zero(&self) -> bool;
    fn reduce(&mut self, modulus: &Self);
    /// For two residues.
    fn subtract_product(&mut self, a: &Self, b: &Self);
    /// The quotient and the remainder of a residue.
    fn divided(&self, divisor: &Self) -> (Self, Self);
}

impl Sum for i128 {
    fn of(residue: Entry<'_>) -> Self {
        residue.to_i64().expect("the modulus is a word").into()
    }

    fn is_zero(&self) -> bool {
        *self == 0
    }

    #[inline]
    fn reduce(&mut self, modulus: &Self) {
        if !(0..*modulus).contains(self) {
            *self = self.rem_euclid(*modulus);
        }
    }

    #[inline]
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        *self -= i128::from(*a as i64) * i128::from(*b as i64);
    }

    fn divided(&self, divisor: &Self) -> (Self, Self) {
        ((*self as u64 / *divisor as u64).into(), (*self as u64 % *divisor as u64).into())
    }
}

impl Sum for Integer {
    fn of(residue: Entry<'_>) -> Self {
        residue.into()
    }

    fn is_zero(&self) -> bool {
        Integer::is_zero(self)
    }

    fn reduce(&mut self, modulus: &Self) {
        self.rem_euc_assign(modulus);
    }

    #[inline]
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        if !Integer::is_zero(b) {
            *self -= a * b;
        }
    }

    fn divided(&self, divisor: &Self) -> (Self, Self) {
        self.div_rem_ref(divisor).into()
    }
}

/// The lattice of the rows and of the positive `modulus` times each unit vector.
pub fn hermite_modulo(rows: &DenseMatrix, modulus: &Integer, context: &Context<'_>) -> Result<Lattice> {
    let (bits, entries) = (bit_length(modulus), (rows.ncols() as f64).powi(2));
    context
        .require(entries * (64.0 + if bits <= SHORT_MODULUS_BITS { 0.0 } else { integer_bytes(2 * bits) }))?;
    context.record("Hermite modulo");
    context.timed("modular elimination", || match bits <= SHORT_MODULUS_BITS {
        true => into_lattice(triangular::<i128>(rows, modulus, context)?, modulus, context),
        false => into_lattice(triangular::<Integer>(rows, modulus, context)?, modulus, context),
    })
}

/// A triangular basis, with each row from its diagonal on.
///
/// The rows after any place always span `modulus` times the unit vectors there, so entries may be reduced.
fn triangular<S: Sum>(rows: &DenseMatrix, modulus: &Integer, context: &Context<'_>) -> Result<Vec<Vec<S>>> {
    let (rank, limit, residue) =
        (rows.ncols(), S::of(modulus.into()), |value: Integer| S::of(value.rem_euc(modulus).into()));
    let start = |col: usize| [vec![limit.clone()], vec![S::default(); rank - col - 1]].concat();
    let mut basis: Vec<Vec<S>> = (0..rank).map(start).collect();
    for row in 0..rows.nrows() {
        context.report("modular elimination", row, rows.nrows());
        let mut vector: Vec<S> =
            (0..rank).map(|col| S::of(least_residue(rows.get(row, col), modulus))).collect();
        for (col, own) in basis.iter_mut().enumerate() {
            vector[col].reduce(&limit);
            if vector[col].is_zero() {
                continue;
            }
            context.check()?;
            let (quotient, remainder) = vector[col].divided(&own[0]);
            if remainder.is_zero() {
                vector[col + 1..]
                    .iter_mut()
                    .zip(&own[1..])
                    .for_each(|(sum, entry)| sum.subtract_product(&quotient, entry));
                continue;
            }
            // With g = s·h + t·v, the rows (s, t) and (−v/g, h/g) are a step of determinant 1.
            let (h, v): (Integer, Integer) = (own[0].clone().into(), vector[col].clone().into());
            let (g, s, t) = h.clone().extended_gcd(v.clone(), Integer::new());
            let negated = [[-s, -t], [v.div_exact(&g), -h.div_exact(&g)]].map(|weights| weights.map(residue));
            own[0] = S::of(g.into());
            for (entry, sum) in own[1..].iter_mut().zip(&mut vector[col + 1..]) {
                sum.reduce(&limit);
                [*entry, *sum] = negated.each_ref().map(|[first, second]| {
                    let mut new = S::default();
                    new.subtract_product(first, entry);
                    new.subtract_product(second, sum);
                    new.reduce(&limit);
                    new
                });
            }
        }
    }
    Ok(basis)
}

/// Brings each entry below the diagonal entry of its column, from the last row up.
fn into_lattice<S: Sum>(mut basis: Vec<Vec<S>>, modulus: &Integer, context: &Context<'_>) -> Result<Lattice> {
    let (limit, one) = (S::of(modulus.into()), S::of(1.into()));
    let cols: Vec<usize> = (0..basis.len()).filter(|&col| basis[col][0] != one).collect();
    let mut rows = vec![Vec::new(); basis.len()];
    for row in (0..basis.len()).rev() {
        context.check()?;
        let ([.., vector], later) = basis.split_at_mut(row + 1) else { unreachable!("it has this row") };
        for (own, col) in later.iter().zip(row + 1..) {
            vector[col - row].reduce(&limit);
            let quotient;
            (quotient, vector[col - row]) = vector[col - row].divided(&own[0]);
            let others =
                if quotient.is_zero() { &[] } else { &cols[cols.partition_point(|&other| other <= col)..] };
            others
                .iter()
                .for_each(|&other| vector[other - row].subtract_product(&quotient, &own[other - col]));
        }
        let entry = |&col: &usize| {
            col.checked_sub(row).map_or_else(Integer::new, |place| vector[place].clone().into())
        };
        rows[row] = cols.iter().map(entry).collect();
    }
    Ok(Lattice { cols, rows })
}
