//! The rank profile matrix of a matrix with a few dense rows, such as a star's.
//!
//! A row's pivot is the first column that it adds to an echelon basis of the rows above it. Any such basis will do.
//! So where two rows start in the same column, the shorter one stays in the basis and the longer one goes on, in
//! place. A step then costs only the terms of the shorter row, and no dense row is ever copied.

use crate::csr::Csr;
use crate::scalars::Scalars;
use crate::vector::product_work;
use ldu_core::matrix::{Arithmetic, Entry, nearest_residue, residue};
use ldu_core::{Context, GeneralModulus, Position, Result, Stop};
use ldu_field::Field;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The arithmetic of the exchange: that of a word prime, of a longer one, or of the [`Rationals`].
pub trait Division {
    /// A nonzero number.
    type Value;

    /// An entry of the matrix.
    fn of(&self, entry: Entry<'_>) -> Option<Self::Value>;
    /// `a / b`, made ready to multiply others. It fails if `b` is no unit.
    fn quotient(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    /// Fails if a value is no unit.
    fn require_unit(&self, _value: &Self::Value) -> Result<()> {
        Ok(())
    }
    /// `sum − quotient·value`, where `None` is 0.
    fn subtracted(
        &self,
        sum: Option<Self::Value>,
        quotient: &Self::Value,
        value: &Self::Value,
    ) -> Option<Self::Value>;
    /// The length of a number.
    fn bits(value: &Self::Value) -> u64;
}

impl Division for Field {
    type Value = u64;

    fn of(&self, entry: Entry<'_>) -> Option<u64> {
        Some(residue(&entry, self.prime())).filter(|&value| value != 0)
    }

    fn quotient(&self, &a: &u64, &b: &u64) -> Result<u64> {
        Ok(self.multiplier(Scalars::mul(self, Scalars::inverse(self, b), a)))
    }

    fn subtracted(&self, sum: Option<u64>, &quotient: &u64, &value: &u64) -> Option<u64> {
        Some(self.sub(sum.unwrap_or(0), Scalars::mul(self, quotient, value))).filter(|&value| value != 0)
    }

    fn bits(_: &u64) -> u64 {
        0
    }
}

/// The values are the residues nearest 0.
impl Division for GeneralModulus {
    type Value = Entry<'static>;

    fn of(&self, entry: Entry<'_>) -> Option<Self::Value> {
        Some(nearest_residue(entry, self.value()).into_owned()).filter(|value| !value.is_zero())
    }

    fn quotient(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        let inverse =
            b.to_integer().invert(self.value()).map_err(|_| Stop::NotPrime(self.value().clone()))?;
        Ok(nearest_residue(a.clone().times(&inverse.into()), self.value()))
    }

    fn require_unit(&self, value: &Self::Value) -> Result<()> {
        self.quotient(value, value).map(drop)
    }

    fn subtracted(
        &self,
        sum: Option<Self::Value>,
        quotient: &Self::Value,
        value: &Self::Value,
    ) -> Option<Self::Value> {
        self.of(value.clone().times(quotient).subtracted_from(&sum.unwrap_or(0.into())))
    }

    fn bits(value: &Self::Value) -> u64 {
        value.bits()
    }
}

/// Fractions of any length, each in lowest terms.
pub struct Rationals;

impl Division for Rationals {
    type Value = [Entry<'static>; 2];

    fn of(&self, entry: Entry<'_>) -> Option<Self::Value> {
        Some([entry.into_owned(), 1.into()])
    }

    fn quotient(&self, [a, b]: &Self::Value, [c, d]: &Self::Value) -> Result<Self::Value> {
        Ok(in_lowest_terms([a.clone().times(d), b.clone().times(c)]))
    }

    fn subtracted(
        &self,
        sum: Option<Self::Value>,
        [a, b]: &Self::Value,
        [c, d]: &Self::Value,
    ) -> Option<Self::Value> {
        let ([above, below], common) = (sum.unwrap_or([0.into(), 1.into()]), b.clone().times(d));
        let difference = a.clone().times(c).times(&below).subtracted_from(&above.times(&common));
        (!difference.is_zero()).then(|| in_lowest_terms([difference, common.times(&below)]))
    }

    fn bits([above, below]: &Self::Value) -> u64 {
        above.bits() + below.bits()
    }
}

fn in_lowest_terms(parts: [Entry<'static>; 2]) -> [Entry<'static>; 2] {
    let common = parts[1].gcd(&parts[0]);
    parts.map(|part| part.div_exact(&common))
}

/// The pivots and the bytes that finding them took. `None` if it takes more than `limit` terms.
pub fn pivots_by_exchange<D: Division>(
    matrix: &Csr,
    numbers: &D,
    limit: u64,
    context: &Context<'_>,
) -> Result<Option<(Vec<Position>, f64)>> {
    // A tree's first node has room for 11 terms, and later ones may be half empty.
    let term_bytes = (4 + size_of::<D::Value>()) as f64;
    let (budget, mut bytes) = (context.budget(), (60.0 + 11.0 * term_bytes) * matrix.ncols() as f64);
    let bytes_of = |value: &D::Value| 2.0 * term_bytes + D::bits(value) as f64 / 4.0;
    budget.require(bytes)?;
    let mut basis = Vec::from_iter((0..matrix.ncols()).map(|_| BTreeMap::<u32, D::Value>::new()));
    let (mut pivots, mut work, mut peak) = (Vec::new(), 0, bytes);
    // Of two equally long rows, the one that leads further shortens the way for later ones.
    let order = |row: &BTreeMap<u32, D::Value>| (row.len(), Reverse(row.keys().nth(1).copied()));
    for index in 0..matrix.nrows() {
        let entries = matrix.row(index).filter_map(|(col, entry)| Some((col as u32, numbers.of(entry)?)));
        let mut row: BTreeMap<u32, D::Value> = entries.collect();
        bytes += row.values().map(bytes_of).sum::<f64>();
        budget.require(bytes).and(context.check())?;
        while let Some(&col) = row.keys().next() {
            let other = &mut basis[col as usize];
            if other.is_empty() {
                numbers.require_unit(&row[&col])?;
                *other = std::mem::take(&mut row);
                pivots.push((index, col as usize));
                break;
            }
            if order(&row) < order(other) {
                std::mem::swap(&mut row, other);
            }
            let quotient = numbers.quotient(&row[&col], &other[&col])?;
            for (&col, value) in other.iter() {
                let old = row.remove(&col).inspect(|old| bytes -= bytes_of(old));
                let new = numbers.subtracted(old, &quotient, value).inspect(|new| bytes += bytes_of(new));
                let bits = new.as_ref().map_or(0, D::bits) + D::bits(&quotient);
                work += product_work(bits, bits);
                row.extend(new.map(|new| (col, new)));
            }
            if work > limit {
                return Ok(None);
            }
            peak = peak.max(bytes);
            budget.require(peak).and(context.check())?;
        }
    }
    Ok(Some((pivots, peak.max(bytes))))
}
