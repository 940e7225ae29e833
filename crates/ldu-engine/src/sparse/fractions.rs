//! From an echelon form modulo M to the true one, with a proof that forms no product.
//!
//! Let x be a free column's coefficients modulo M. Any integer d ≠ 0 and integers y ≡ d·x make a
//! vector v, of −y at the pivots and d at the column, with A·v ≡ 0. No entry of A·v exceeds
//! N·max|v|, where N is the largest sum of magnitudes in a row. If that is below M, then A·v = 0.
//! Rational reconstruction only proposes a d for which y is small; nothing rests on it.

use super::echelon_form::SparseEchelon;
use super::image::{EchelonImage, Goal};
use crate::fractions::{INTEGER_MARGIN, word_fraction};
use ldu_core::matrix::balanced;
use ldu_core::{Context, Result};
use ldu_field::Field;
use ldu_sparse::Lists;
use ldu_sparse::{Csr, Term, places_of};
use num_integer::Integer as _;

/// N < 2 to this power.
pub fn norm_bits(matrix: &Csr) -> u64 {
    matrix.values().max_bits() + ldu_core::products::sum_bits(matrix.longest_row())
}

/// A column's d, and a bound on max|v| for the entries seen so far.
#[derive(Clone, Copy)]
struct Scale {
    denominator: u64,
    largest: u64,
}

impl Scale {
    const ONE: Scale = Scale { denominator: 1, largest: 1 };

    /// `None` if v outgrows a word.
    fn times(self, factor: u64) -> Option<Scale> {
        Some(Scale { largest: self.largest.checked_mul(factor)?, denominator: self.denominator * factor })
    }

    fn joined(self, other: Scale) -> Option<Scale> {
        let common = self.denominator.gcd(&other.denominator);
        let (this, other) =
            (self.times(other.denominator / common)?, other.times(self.denominator / common)?);
        Some(Scale { largest: this.largest.max(other.largest), ..this })
    }
}

/// The scale of each of `cols` columns for these rows.
fn scales(rows: &[Box<[Term]>], cols: usize, field: &Field) -> Option<Vec<Scale>> {
    let prime = field.prime();
    let (mut scales, integers) = (vec![(Scale::ONE, field.one()); cols], (prime >> INTEGER_MARGIN).max(1));
    let field = *field;
    for row in rows {
        for &Term { col, value } in row {
            let (scale, multiplier) = &mut scales[col as usize];
            let scaled = field.mul(value, *multiplier);
            let mut magnitude = scaled.min(prime - scaled);
            if magnitude > integers {
                let factor;
                (magnitude, factor) = word_fraction(magnitude, prime);
                *scale = scale.times(factor).filter(|scale| scale.largest < prime)?;
                *multiplier = field.to_montgomery(scale.denominator);
            }
            scale.largest = scale.largest.max(magnitude);
        }
    }
    Some(scales.into_iter().map(|scale| scale.0).collect())
}

/// The echelon form, if this one prime proves it. With a modulus it always does.
pub fn from_one_prime(
    matrix: &Csr,
    goal: Goal,
    image: &EchelonImage,
    context: &Context<'_>,
) -> Result<Option<SparseEchelon>> {
    let EchelonImage { field, pivot_cols, free_cols, rows, .. } = image;
    let (prime, mut echelon) = (field.prime(), SparseEchelon::new(pivot_cols.clone()));
    let mut denominators = vec![1; free_cols.len()];
    if context.prime().is_none() && !free_cols.is_empty() {
        // Runs of rows with equal numbers of terms.
        let (share, mut seen) = (image.terms() / context.threads + 1, 0);
        let runs = rows.chunk_by(|row, _| {
            seen += row.len();
            (seen - row.len()) / share == seen / share
        });
        let found = context.map(runs.collect(), |rows| Ok(scales(rows, matrix.ncols(), field)))?;
        // As `norm_bits` is at least 1, this also keeps y below p/2, so that it is the residue nearest 0.
        let most = prime.checked_shr(norm_bits(matrix).try_into().unwrap_or(u32::MAX)).unwrap_or(0);
        for (&col, denominator) in free_cols.iter().zip(&mut denominators) {
            let scale = found.iter().try_fold(Scale::ONE, |all, one| all.joined(one.as_ref()?[col as usize]));
            let Some(scale) = scale.filter(|scale| scale.largest <= most) else {
                return Ok(None);
            };
            *denominator = scale.denominator;
        }
    }
    if goal == Goal::Rank {
        return Ok(Some(echelon));
    }
    // Those before the right-hand sides served only the proof.
    let skipped = if let Goal::Solve(first) = goal {
        free_cols.partition_point(|&col| (col as usize) < first)
    } else {
        0
    };
    let (free_cols, denominators) = (&free_cols[skipped..], &denominators[skipped..]);
    let first = free_cols.first().copied().unwrap_or(u32::MAX);
    let wanted = rows.iter().zip(0..).flat_map(|(row, place)| row.iter().map(move |term| (place, *term)));
    let wanted = wanted.filter(|(_, term)| term.col >= first);
    let count = wanted.clone().count();
    context.require(24.0 * count as f64)?;
    let index = places_of(free_cols, matrix.ncols());
    let columns = Lists::grouped(
        free_cols.len(),
        wanted.map(|(col, term)| (index[term.col as usize] as usize, Term { col, ..term })),
    );
    echelon.places = Lists::with_capacity(free_cols.len(), count);
    echelon.numerators.try_reserve_words(count);
    for (column, &denominator) in columns.iter().zip(denominators) {
        context.check()?;
        echelon.places.push(column.iter().map(|term| term.col));
        let multiplier = field.to_montgomery(denominator);
        let numerator = |term: &Term| match context.prime() {
            Some(_) => term.value as i64,
            None => balanced(field.mul(term.value, multiplier), prime),
        };
        let smaller = |common: i64, term| {
            Some(common).filter(|&common| common > 1).map(|common| numerator(term).gcd(&common))
        };
        let common = column.iter().try_fold(denominator as i64, smaller).unwrap_or(1);
        for value in column.iter().map(numerator) {
            echelon.numerators.push(if common == 1 { value } else { value / common }.into());
        }
        echelon.denominators.push((denominator as i64 / common).into());
    }
    echelon.free_cols = free_cols.to_vec();
    Ok(Some(echelon))
}
