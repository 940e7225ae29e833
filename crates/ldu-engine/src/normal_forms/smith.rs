//! The Smith form of a dense matrix, from the essential part of its Hermite form.

use super::content::without_content;
use super::hermite::RowLattice;
use super::invariants::Invariants;
use crate::modular::{Elimination, NonUnits};
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::pivot_modulus::coprime_part;
use rug::Integer;
use rug::ops::Pow;

/// A long modulus is rid of its prime factors below this, which are gathered in parts of up to `PART_BITS`.
/// Products modulo such a part are exact in floats.
const SMALL_PRIMES: u32 = 1 << 12;
const PART_BITS: u64 = 21;

/// `known` is as for `full_rank_lattice`.
pub fn dense_smith(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<Invariants> {
    if let Some((content, primitive)) = without_content(matrix, context)? {
        let mut invariants =
            dense_smith(&primitive, known, &context.holding(matrix.values().bytes() as f64))?;
        invariants.0.iter_mut().for_each(|(value, _)| *value *= &content);
        return Ok(invariants);
    }
    if matrix.nrows() < matrix.ncols() {
        // The transpose has fewer columns without a pivot.
        context.require(2.0 * matrix.values().bytes() as f64)?;
        return dense_smith(
            &matrix.clone().transposed(),
            known,
            &context.holding(matrix.values().bytes() as f64),
        );
    }
    let (found, mut invariants) = (RowLattice::new(matrix, known, context)?, Invariants::default());
    // A pivot of 1 is alone in its column, so column operations clear its row and change nothing else.
    let essential = &found.lattice.cols;
    invariants.push(1.into(), found.pivot_cols.len() - essential.len());
    let rest = match essential.len() {
        0 => return Ok(invariants),
        _ if found.is_full() => triangular_smith(&found, context)?,
        _ => {
            let [_, free] = found.rows(essential, context)?;
            let columns = found.lattice.essential_block().transposed().above(free.transposed());
            drop(found);
            dense_smith(&columns, f64::INFINITY, &context.holding(columns.values().bytes() as f64))?
        }
    };
    invariants.append(rest);
    Ok(invariants)
}

/// The invariants of the essential block.
///
/// All but the last divide `exponent`, and their product divides each minor of order one less, such as the
/// product of the diagonal without its largest entry. So they are found modulo the gcd of these two numbers,
/// which is mostly short. The last is what remains of the determinant.
fn triangular_smith(
    RowLattice { lattice, exponent, .. }: &RowLattice,
    context: &Context<'_>,
) -> Result<Invariants> {
    let (block, index) = (lattice.essential_block(), lattice.index());
    let context = &context.holding(3.0 * block.values().bytes() as f64);
    let largest = lattice.diagonal().max().expect("the block is not empty");
    let parts = coprime_parts(Integer::from(index.div_exact_ref(largest)).gcd(exponent));
    let local = |modulus| {
        context.timed("modular elimination", || local_smith(&block, block.nrows(), modulus, context))
    };
    Ok(with_last(from_parts(parts, block.nrows() - 1, local)?, index))
}

/// The first `count` invariants, which divide the product of the coprime `parts`. Each part comes with a divisor that
/// has all its primes. `local` gives the gcds of the invariants and a modulus.
pub(super) fn from_parts(
    parts: Vec<(Integer, Integer)>,
    count: usize,
    local: impl Fn(Integer) -> Result<Vec<Integer>>,
) -> Result<Invariants> {
    let mut values = vec![Integer::from(1); count];
    for (part, mut modulus) in parts.into_iter().filter(|_| count > 0) {
        // A divisor of the part is enough, if the invariants have less of each prime than it has.
        let local = loop {
            let local = local(modulus.clone())?;
            let room = Integer::from(modulus.div_exact_ref(&local[count - 1]));
            if modulus == part || coprime_part(part.clone(), &room) == 1 {
                break local;
            }
            modulus = modulus.square().gcd(&part);
        };
        values.iter_mut().zip(local).for_each(|(value, factor)| *value *= factor);
    }
    let mut invariants = Invariants::default();
    values.into_iter().for_each(|value| invariants.push(value, 1));
    Ok(invariants)
}

/// Appends the last invariant of a matrix with this positive determinant.
pub(super) fn with_last(mut invariants: Invariants, mut det: Integer) -> Invariants {
    invariants
        .0
        .iter()
        .for_each(|(value, count)| det.div_exact_mut(&Integer::from(value.pow(*count as u32))));
    invariants.push(det, 1);
    invariants
}

/// The highest power of a prime within `PART_BITS`.
pub(super) fn short_power(prime: u32) -> Integer {
    prime.pow((1u32 << PART_BITS).ilog(prime)).into()
}

/// Pairwise coprime factors other than 1 that make up the number, as short as trial division gets them. Each
/// comes with a divisor that has all its primes, and is short if the part is a power of a small prime.
fn coprime_parts(mut number: Integer) -> Vec<(Integer, Integer)> {
    let (mut parts, mut powers) = (Vec::<Integer>::new(), Vec::new());
    for divisor in 2..SMALL_PRIMES {
        if bit_length(&number) <= PART_BITS {
            break;
        }
        if number.is_divisible_u(divisor) {
            let power = Integer::from(divisor).pow(number.remove_factor_mut(&divisor.into()));
            match parts.last_mut().filter(|last| bit_length(last) + bit_length(&power) <= PART_BITS) {
                Some(last) => *last *= power,
                None if bit_length(&power) <= PART_BITS => parts.push(power),
                None => powers.push((power, short_power(divisor))),
            }
        }
    }
    let whole = parts.into_iter().chain((number != 1).then_some(number));
    whole.map(|part| (part.clone(), part)).chain(powers).collect()
}

/// The gcd of the modulus and each of the first `count` invariants, where the missing ones are 0.
pub(super) fn local_smith(
    matrix: &DenseMatrix,
    count: usize,
    mut modulus: Integer,
    context: &Context<'_>,
) -> Result<Vec<Integer>> {
    // Throughout, the invariants that remain are `scale` times those of `core` modulo `modulus`.
    let (mut values, mut scale, mut core) = (Vec::new(), Integer::from(1), None);
    while values.len() < count && modulus != 1 {
        let current = core.as_ref().unwrap_or(matrix);
        let found = Elimination::new(current, &modulus, NonUnits::Skipped, context)?;
        values.extend(found.pivots.iter().map(|_| scale.clone()));
        let next = found.into_core(context)?;
        // An entry that has only some of the modulus's primes splits it.
        let mut parts = next.nonzeros().map(|entry| coprime_part(modulus.clone(), &entry.2.as_integer()));
        if let Some(first) = parts.find(|part| *part != 1 && *part != modulus) {
            let (left, context) = (count - values.len(), &context.holding(next.values().bytes() as f64));
            let second = Integer::from(modulus.div_exact_ref(&first));
            let (low, high) =
                (local_smith(&next, left, first, context)?, local_smith(&next, left, second, context)?);
            values.extend(low.into_iter().zip(high).map(|(low, high)| low * high * &scale));
            break;
        }
        drop(parts);
        let (rows, cols) = (next.nrows(), next.ncols());
        let mut quotients = Quotients { numerators: next.into_values(), denominator: modulus.clone() };
        quotients.cancel_common_factor(context)?;
        scale *= modulus.div_exact(&quotients.denominator);
        (modulus, core) = (quotients.denominator, Some(DenseMatrix::new(rows, cols, quotients.numerators)));
    }
    values.resize(count, scale);
    Ok(values)
}
