//! From a stored matrix to compressed sparse rows, without its empty lines.

use crate::Lists;
use crate::csr::{Csr, NONE};
use ldu_core::matrix::{Entry, Storage, Values, balanced, nearest_residue, residue};
use ldu_core::{Context, Result, Ring, Stop};

/// What the copies, transposes and orders of a matrix take for each entry, besides long values.
const BYTES_PER_ENTRY: f64 = 100.0;

/// The occupied part of a matrix. Leaving out empty lines changes no dependence among the others.
pub struct Compacted {
    /// The part itself.
    pub matrix: Csr,
    /// The original index of each of its rows, ascending.
    pub rows: Vec<usize>,
    /// The original index of each of its columns, ascending.
    pub cols: Vec<usize>,
}

impl Compacted {
    /// With a modulus, the entries are the nonzero residues nearest 0.
    pub fn new(matrix: &Storage, context: &Context<'_>) -> Result<Self> {
        let count = matrix.count_nonzeros();
        let long_bytes = if context.prime().is_some() { 0 } else { matrix.long_bytes() };
        let bytes = BYTES_PER_ENTRY * count as f64 + 4.0 * long_bytes as f64;
        context.require(bytes)?;
        if count >= NONE as usize {
            return Err(Stop::Memory {
                needed: bytes as u64,
                limit: BYTES_PER_ENTRY as u64 * u64::from(NONE),
                is_hard: true,
            });
        }
        let (mut rows, mut starts, mut columns) = (Vec::new(), Vec::new(), Vec::with_capacity(count));
        let mut values = Values::try_with_capacity(count).unwrap_or_default();
        matrix.nonzeros().for_each(|(row, col, value)| {
            let value = match context.ring {
                Ring::Integers => value,
                Ring::WordPrime(prime) => balanced_residue(&value, prime),
                Ring::General(modulus) => nearest_residue(value, modulus.value()),
            };
            if value.is_zero() {
                return;
            }
            if rows.last() != Some(&row) {
                rows.push(row);
                starts.push(columns.len());
            }
            columns.push(col);
            values.push(value);
        });
        starts.push(columns.len());
        let (cols, places) = renumbered(&columns, matrix.shape().1);
        let mut pattern = Lists::with_capacity(rows.len(), places.len());
        starts.windows(2).for_each(|span| pattern.push(places[span[0]..span[1]].iter().copied()));
        context.check()?;
        Ok(Compacted { matrix: Csr::new(pattern, cols.len(), values), rows, cols })
    }
}

fn balanced_residue(value: &Entry<'_>, prime: u64) -> Entry<'static> {
    balanced(residue(value, prime), prime).into()
}

/// The distinct indices, which are below `len`, and the place of each index among them.
fn renumbered(indices: &[usize], len: usize) -> (Vec<usize>, Vec<u32>) {
    if len / 4 > indices.len() {
        let mut distinct = indices.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let places =
            indices.iter().map(|index| distinct.partition_point(|other| other < index) as u32).collect();
        return (distinct, places);
    }
    let mut places = vec![NONE; len];
    indices.iter().for_each(|&index| places[index] = 0);
    let distinct: Vec<usize> = (0..len).filter(|&index| places[index] == 0).collect();
    distinct.iter().zip(0..).for_each(|(&index, place)| places[index] = place);
    (distinct, indices.iter().map(|&index| places[index]).collect())
}
