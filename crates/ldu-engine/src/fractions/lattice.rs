//! A denominator from several residues at once, by reducing a lattice of order 4. It is a guess, unless `is_proved`.
//!
//! Let R hold k columns of solutions, each through m = 4 − k random combinations of its entries, modulo M.
//! The vectors (q, y) with y ≡ R·q form a lattice. Those q for which the solutions times q are integers
//! give k short vectors, whose q have the denominator d as their determinant. They stand out once M
//! exceeds d^(4/(k·m)), where Euclid's algorithm on one residue needs d².
//!
//! As in Lehmer's algorithm, floats find the steps and the integers follow. The weight of q starts at M
//! and falls a few bits in each round, so that the basis is never far from reduced. A few rounds need
//! only the leading limbs, and the whole integers follow once the steps have filled a word.

use ldu_core::matrix::{bit_length, residue};
use ldu_core::{Context, Result};
use rug::{Assign, Integer};
use std::array::from_fn;

/// The order of the lattice.
pub const ORDER: usize = 4;

/// The fall of the weight in one round. The floats lose as many bits.
const ROUND_BITS: u64 = 38;

/// The leading bits of a column. Steps that fill a word cancel some, and spoil as many at the other end.
const LEADING_BITS: u64 = 250;

/// Vectors count as short if the next orthogonalised one is 2^`GAP_BITS` times as long.
pub const GAP_BITS: i32 = 20;

type Vector = [f64; ORDER];
type Basis = [[Integer; ORDER]; ORDER];
type Steps = [[i64; ORDER]; ORDER];

/// A basis in which the short vectors stand out, where q counts 2^`weight` times.
pub struct Reduced {
    basis: Basis,
    weight: u64,
    pub denominator: Integer,
}

impl Reduced {
    /// For one column: whether `denominator` divides the q of each vector whose q and y have at most these bits.
    ///
    /// 1. The determinant of four vectors of the lattice is a multiple of M³. By Hadamard's bound, that of such a vector,
    ///    the first one and any two others is smaller, and so is 0.
    /// 2. The basis is independent, so such a vector is a rational multiple of the first one.
    /// 3. It is then a whole multiple of the first one divided by its content.
    pub fn is_proved(&self, (q_bits, y_bits): (f64, f64), modulus: &Integer) -> bool {
        let norm_bits = |q_bits: f64, y_bits: f64| (q_bits + self.weight as f64).max(y_bits) + 1.0;
        let [first, others @ ..] = self.basis.each_ref().map(|vector| {
            norm_bits(
                bit_length(&vector[0]) as f64,
                vector[1..].iter().map(bit_length).fold(0, u64::max) as f64,
            )
        });
        let two_longest = others.iter().sum::<f64>() - others.into_iter().fold(f64::INFINITY, f64::min);
        let volume_bits = (3 * (bit_length(modulus) - 1) + self.weight) as f64;
        norm_bits(q_bits, y_bits) + first + two_longest < volume_bits && self.is_independent()
    }

    /// The steps came from floats, so this is checked: by Laplace's expansion, modulo a word.
    fn is_independent(&self) -> bool {
        const PRIME: u64 = (1 << 61) - 1;
        let [a, b, c, d] = self
            .basis
            .each_ref()
            .map(|row| row.each_ref().map(|value| i128::from(residue(&value.into(), PRIME))));
        let minor = |top: &[i128], bottom: &[i128], i: usize, j: usize| {
            (top[i] * bottom[j] - top[j] * bottom[i]) % i128::from(PRIME)
        };
        let even_orders =
            [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]];
        let terms = even_orders.map(|[i, j, k, l]| minor(&a, &b, i, j) * minor(&c, &d, k, l));
        terms.iter().sum::<i128>() % i128::from(PRIME) != 0
    }
}

/// `residues[j]` holds at least m combinations of column j. There are one or two columns.
pub fn reduced(
    residues: &[Vec<Integer>],
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<Option<Reduced>> {
    let columns = residues.len();
    let entry = |row: usize, col: usize| match (row < columns, col < columns) {
        (true, true) => Integer::from(row == col),
        (true, false) => Integer::from(&residues[row][col - columns] % modulus),
        (false, _) => Integer::from(row == col) * modulus,
    };
    let mut basis: Basis = from_fn(|row| from_fn(|col| entry(row, col)));
    let mut spare = Basis::default();
    let mut leading = Leading { columns, weight: bit_length(modulus), ..Leading::default() };
    while leading.weight > 0 {
        context.check()?;
        let Some((steps, short)) = leading.rounds(&basis) else { break };
        apply(&steps, &mut basis, &mut spare);
        let denominator = match (short, &basis) {
            (None, _) => continue,
            // A lone short vector may belong to a first column whose solution is shorter than the second's.
            (Some(1), [first, ..]) if columns == 2 => first[0].clone(),
            (Some(1), [first, ..]) => first[0].clone().div_exact(
                &first.iter().fold(Integer::new(), |common, value| common.gcd(value)).max(1.into()),
            ),
            (Some(2), [first, second, ..]) if columns == 2 => {
                Integer::from(&first[0] * &second[1]) - &first[1] * &second[0]
            }
            _ => break,
        };
        return Ok((denominator != 0).then(|| Reduced {
            basis,
            weight: leading.weight,
            denominator: denominator.abs(),
        }));
    }
    Ok(None)
}

fn apply(steps: &Steps, basis: &mut Basis, spare: &mut Basis) {
    for (row, steps) in spare.iter_mut().zip(steps) {
        for (col, value) in row.iter_mut().enumerate() {
            value.assign(&basis[0][col] * steps[0]);
            (1..ORDER).for_each(|other| *value += &basis[other][col] * steps[other]);
        }
    }
    std::mem::swap(basis, spare);
}

/// The leading bits of a basis, whose first `columns` are q and count 2^`weight` times.
#[derive(Default)]
struct Leading {
    columns: usize,
    weight: u64,
    basis: Basis,
    spare: Basis,
}

impl Leading {
    /// The steps of some rounds on `whole`, and the number of short vectors if any stand out after them.
    fn rounds(&mut self, whole: &Basis) -> Option<(Steps, Option<usize>)> {
        let dropped: [u64; ORDER] = from_fn(|col| {
            whole.iter().map(|row| bit_length(&row[col]).saturating_sub(LEADING_BITS)).fold(0, u64::max)
        });
        for (index, value) in self.basis.as_flattened_mut().iter_mut().enumerate() {
            value.assign(&whole.as_flattened()[index] >> dropped[index % ORDER] as usize);
        }
        let mut all: Steps = from_fn(|row| from_fn(|col| i64::from(row == col)));
        let first_weight = self.weight;
        loop {
            let weight = self.weight.saturating_sub(ROUND_BITS);
            let shifts = from_fn(|col| dropped[col] + if col < self.columns { weight } else { 0 });
            let Some((steps, squares)) = reduce(self.floats(shifts)) else {
                return (self.weight < first_weight).then_some((all, None));
            };
            let steps: Steps = steps.map(|row| row.map(|step| step as i64));
            let product = steps.map(|row| {
                from_fn(|col| (0..ORDER).map(|k| i128::from(row[k]) * i128::from(all[k][col])).sum::<i128>())
            });
            // The first round always fits, so each call lowers the weight.
            if product.as_flattened().iter().any(|&step| i64::try_from(step).is_err()) {
                return Some((all, None));
            }
            (all, self.weight) = (product.map(|row| row.map(|step| step as i64)), weight);
            let short = (1..ORDER).find(|&short| squares[short] > squares[short - 1] * 4f64.powi(GAP_BITS));
            let bits = |steps: &Steps| {
                steps.as_flattened().iter().fold(1, |all, step| all | step.unsigned_abs()).ilog2()
            };
            if short.is_some() || weight == 0 || bits(&all) + bits(&steps) > 63 {
                return Some((all, short));
            }
            apply(&steps, &mut self.basis, &mut self.spare);
        }
    }

    /// The basis with each column shifted left, and all scaled so that the largest entry is about 1.
    fn floats(&self, shifts: [u64; ORDER]) -> [Vector; ORDER] {
        let parts = self.basis.each_ref().map(|row| {
            from_fn::<_, ORDER, _>(|col| {
                let (mantissa, exponent) = row[col].to_f64_exp();
                (mantissa, u64::from(exponent) + if mantissa != 0.0 { shifts[col] } else { 0 })
            })
        });
        let top = parts.as_flattened().iter().map(|part| part.1).max().unwrap_or(0);
        let scaled = |(mantissa, exponent): (f64, u64)| {
            mantissa * f64::from_bits((1023 - (top - exponent).min(400)) << 52)
        };
        parts.map(|row| row.map(scaled))
    }
}

fn dot(a: &Vector, b: &Vector) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

fn subtract(target: &mut Vector, factor: f64, other: Vector) {
    (0..ORDER).for_each(|col| target[col] -= factor * other[col]);
}

/// The reduction of Lenstra, Lenstra and Lovász (1982), with Siegel's condition. Returns the integer matrix of
/// its steps, and the squared lengths of the orthogonalised vectors; `None` where floats do not suffice.
fn reduce(mut basis: [Vector; ORDER]) -> Option<([Vector; ORDER], Vector)> {
    /// A limit on the passes, of which a round needs about fifty.
    const MOST_PASSES: usize = 2000;
    /// Adding this and taking it off again rounds a smaller number to an integer.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let mut steps: [Vector; ORDER] = from_fn(|row| from_fn(|col| f64::from(u8::from(row == col))));
    let (mut orthogonal, mut squares, mut inverses, mut row) = (basis, [0.0; ORDER], [0.0; ORDER], 0);
    for _ in 0..MOST_PASSES {
        let mut rest = basis[row];
        for earlier in (0..row).rev() {
            let share = dot(&basis[row], &orthogonal[earlier]) * inverses[earlier];
            let (multiple, vector, step) = (share + ROUNDER - ROUNDER, basis[earlier], steps[earlier]);
            let along = dot(&rest, &orthogonal[earlier]) * inverses[earlier];
            subtract(&mut rest, along, orthogonal[earlier]);
            subtract(&mut basis[row], multiple, vector);
            subtract(&mut steps[row], multiple, step);
        }
        (orthogonal[row], squares[row]) = (rest, dot(&rest, &rest));
        inverses[row] = 1.0 / squares[row];
        if row > 0 && 2.0 * squares[row] < squares[row - 1] {
            basis.swap(row - 1, row);
            steps.swap(row - 1, row);
            row -= 1;
        } else if row + 1 < ORDER {
            row += 1;
        } else {
            return steps
                .as_flattened()
                .iter()
                .all(|step| step.abs() < ROUNDER / 4.0)
                .then_some((steps, squares));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_crt::power;
    use ldu_field::Kernel;

    #[test]
    fn a_planted_denominator_shows_long_before_its_square() {
        let (context, mut random) = (Context::new(Kernel::Portable), ldu_test_support::random());
        let mut number = |words| (0..words).fold(Integer::from(1), |all, _| (all << 64) + random.u64(..));
        for (columns, words) in [(1, 3), (1, 40), (2, 2), (2, 30)] {
            // The solutions are Y·Q⁻¹. A prime denominator leaves no factor to be missed.
            let (q, det) = loop {
                let q: [[Integer; 2]; 2] = from_fn(|_| from_fn(|_| number(words)));
                let det = if columns == 1 {
                    q[0][0].clone()
                } else {
                    Integer::from(&q[0][0] * &q[1][1]) - &q[0][1] * &q[1][0]
                };
                if det.is_probably_prime(5) != rug::integer::IsPrime::No {
                    break (q, det);
                }
            };
            let bits = 64 * words * ORDER / (ORDER - columns) + 3 * GAP_BITS as usize;
            let (modulus, [[a, b], [c, d]]) = (power(257, bits / 8), q);
            let adjugate = if columns == 1 { vec![vec![1.into()]] } else { vec![vec![d, -c], vec![-b, a]] };
            let y: Vec<Vec<Integer>> =
                (columns..ORDER).map(|_| (0..columns).map(|_| number(words)).collect()).collect();
            let inverse = det.clone().invert(&modulus).unwrap();
            let combine = |column: &Vec<Integer>| {
                Vec::from_iter(
                    y.iter().map(|y| y.iter().zip(column).map(|(a, b)| a * b).sum::<Integer>() * &inverse),
                )
            };
            let residues: Vec<_> = adjugate.iter().map(combine).collect();
            let found = reduced(&residues, &modulus, &context).unwrap().unwrap();
            assert_eq!(found.denominator, det.abs());
            // With 100 more bits, other vectors are within the bounds.
            let proves = |spare: usize| {
                found.is_proved(((64 * words + spare) as f64, (64 * words + spare) as f64), &modulus)
            };
            assert!(columns == 2 || proves(1) && !proves(100));
        }
    }
}
