//! A denominator from several residues at once, by reducing a small lattice.
//!
//! Let R hold k columns of solutions, each through m random combinations of its entries, modulo M. The vectors
//! (q, y) with y ≡ R·q form a lattice of order k + m. Those q for which the solutions times q are integers give k
//! short vectors, whose q have the denominator d as their determinant. They stand out once M exceeds
//! d^(1/k + 1/m), where Euclid's algorithm on one residue needs d².

mod floats;
mod reduction;

use ldu_core::matrix::{bit_length, residue};
use ldu_core::{Context, Result};
use ldu_field::{Elimination, Exec, Field, Kernel, Mat};
use rug::Integer;

pub use reduction::{GAP_BITS, ROUND_BITS, Reduced};

/// The orders k + m that can be reduced.
pub const ORDERS: [usize; 3] = [4, 6, 8];

/// `residues[j]` holds at least m combinations of column j. `None` if no vectors stand out.
pub fn reduced(
    residues: &[Vec<Integer>],
    order: usize,
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<Option<Reduced>> {
    let columns = residues.len();
    let entry = |row: usize, col: usize| match (row < columns, col < columns) {
        (true, true) => Integer::from(row == col),
        (true, false) => Integer::from(&residues[row][col - columns] % modulus),
        (false, _) => Integer::from(row == col) * modulus,
    };
    let start = (columns, bit_length(modulus));
    match order {
        4 => reduction::reduce::<4>(entry, start, context),
        6 => reduction::reduce::<6>(entry, start, context),
        _ => reduction::reduce::<8>(entry, start, context),
    }
}

/// A guess at k independent combinations of the k columns that have whole entries.
pub struct Relations {
    /// The weights of each combination.
    pub weights: Vec<Vec<Integer>>,
    /// About the bits of its entries.
    pub bits: u64,
    /// The combinations times `adjugate[j]` sum to column j times `det`.
    pub adjugate: Vec<Vec<Integer>>,
    pub det: Integer,
}

impl Reduced {
    /// A guess at a multiple of the first column's denominator.
    pub fn denominator(&self) -> Option<Integer> {
        // A lone short vector may belong to a first column whose solution is shorter than the others'.
        let guess = match self.short {
            short if short == self.columns => self.leading_minor(&Vec::from_iter(0..short)),
            1 => self.basis[0][0].clone(),
            _ => return None,
        };
        (guess != 0).then(|| guess.abs())
    }

    /// The short vectors, if there is one for each column and their q are independent.
    pub fn relations(&self) -> Option<Relations> {
        let (k, short) = (self.columns, &self.basis[..self.columns]);
        let others = |place: usize| Vec::from_iter((0..k).filter(|&other| other != place));
        let cofactor = |row: usize, col: usize| {
            self.minor(&others(row), &others(col)) * if (row + col) % 2 == 1 { -1 } else { 1 }
        };
        let adjugate = Vec::from_iter((0..k).map(|col| Vec::from_iter((0..k).map(|row| cofactor(row, col)))));
        let det: Integer =
            adjugate[0].iter().zip(short).map(|(cofactor, vector)| cofactor * &vector[0]).sum();
        (self.short == k && det != 0).then(|| Relations {
            weights: short.iter().map(|vector| vector[..k].to_vec()).collect(),
            bits: short.iter().flat_map(|vector| &vector[k..]).map(bit_length).fold(0, u64::max),
            adjugate,
            det,
        })
    }

    /// A divisor of the determinant Δ of the solutions' matrix, or else about how many more bits M needs for that.
    /// Δ times a minor of order j of the true combinations must be an integer of at most `det_bits` + j·`step_bits` bits.
    ///
    /// 1. Let ω be Δ times the exterior product of the k vectors (eⱼ, column j of the true combinations). Its
    ///    coordinates are those integers, and the first is Δ.
    /// 2. Those vectors are in the lattice but for denominators that are prime to M. So the determinant of ω and any
    ///    m vectors of the basis is a multiple of Mᵐ.
    /// 3. If one of the m is short, Hadamard's bound on it is smaller, and so it is 0. The bound holds for any weight.
    /// 4. The basis is independent, so ω is a rational multiple of the exterior product of the k short vectors.
    /// 5. It is then a whole multiple of that product divided by its content, which divides each of its coordinates.
    pub fn divisor(
        &self,
        (det_bits, step_bits): (f64, f64),
        modulus: &Integer,
    ) -> std::result::Result<Integer, f64> {
        let (k, order, weight) = (self.columns, self.basis.len(), step_bits.min(self.weight as f64));
        let norm_bits = |vector: &Vec<Integer>| {
            let longest = |part: &[Integer]| part.iter().map(bit_length).fold(0, u64::max) as f64;
            (longest(&vector[..k]) + weight).max(longest(&vector[k..])) + (order as f64).log2() / 2.0
        };
        let longest_short = self.basis[..k].iter().map(norm_bits).fold(0.0, f64::max);
        let shortest_long = self.basis[k..].iter().map(norm_bits).fold(f64::INFINITY, f64::min);
        if self.short != k || longest_short > shortest_long {
            return Err(f64::INFINITY);
        }
        // ω has fewer than 2^order coordinates.
        let product_bits = det_bits + k as f64 * step_bits + order as f64 / 2.0;
        let others = self.basis[k..].iter().map(norm_bits).sum::<f64>() - shortest_long + longest_short;
        let volume_bits = ((order - k) as u64 * (bit_length(modulus) - 1)) as f64 + k as f64 * weight;
        if product_bits + others >= volume_bits {
            return Err(product_bits + others - volume_bits);
        }
        let mut cols = Vec::from_iter(0..k);
        let first = self.leading_minor(&cols).abs();
        if first == 0 || !self.is_independent() {
            return Err(f64::INFINITY);
        }
        let mut common = first.clone();
        for col in k..order {
            if common != 1 {
                cols[0] = col;
                common.gcd_mut(&self.leading_minor(&cols));
            }
        }
        Ok(first.div_exact(&common))
    }

    /// The minor of the first vectors on these columns.
    fn leading_minor(&self, cols: &[usize]) -> Integer {
        self.minor(&Vec::from_iter(0..cols.len()), cols)
    }

    /// By Laplace's expansion.
    fn minor(&self, rows: &[usize], cols: &[usize]) -> Integer {
        let Some((&last, rows)) = rows.split_last() else { return 1.into() };
        (0..cols.len()).fold(Integer::new(), |sum, place| {
            self.minor(rows, &[&cols[..place], &cols[place + 1..]].concat()) * &self.basis[last][cols[place]]
                - sum
        })
    }

    /// The steps came from floats, so this is checked, modulo a word.
    fn is_independent(&self) -> bool {
        let (field, order) = (Field::new((1 << 61) - 1, Kernel::Portable), self.basis.len());
        let mut image = Elimination::default();
        image.matrix =
            Mat::from_fn(order, order, |row, col| residue(&(&self.basis[row][col]).into(), field.prime()));
        image.factor(&field, &Exec::SERIAL);
        image.rank() == order
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_crt::power;
    use rug::ops::RemRounding;

    #[test]
    fn a_planted_denominator_shows_long_before_its_square() {
        let (context, mut random) = (Context::new(Kernel::Portable), ldu_test_support::random());
        let mut number = |words| (0..words).fold(Integer::from(1), |all, _| (all << 64) + random.u64(..));
        for (k, order, words) in
            [(1, 4, 3), (1, 4, 30), (2, 4, 9), (1, 6, 8), (2, 6, 20), (1, 8, 12), (2, 8, 16), (4, 8, 24)]
        {
            // The solutions are u·vᵀ/det plus integers, with the least residues. Their minors have the denominator det.
            let (det, m): (Integer, _) = (number(words).next_prime(), order - k);
            let [u, v] = [m, k].map(|len| Vec::from_iter((0..len).map(|_| number(words + 1))));
            let bits = 64 * words / k + 64 * words / m + 5 * GAP_BITS as usize;
            let modulus = power(257, bits / 8);
            let inverse = det.clone().invert(&modulus).unwrap();
            let column =
                |v: &Integer| Vec::from_iter(u.iter().map(|u| Integer::from(u * v).rem_euc(&det) * &inverse));
            let found =
                reduced(&Vec::from_iter(v.iter().map(column)), order, &modulus, &context).unwrap().unwrap();
            assert_eq!(found.denominator(), Some(det.clone()));
            // With 150 more bits, other vectors are within the bounds.
            let divisor = |spare: usize| found.divisor(((64 * words + spare) as f64, 2.0), &modulus);
            assert_eq!(divisor(1), Ok(det));
            assert!(divisor(150).is_err_and(|missing| (50.0..150.0).contains(&missing)));
        }
    }
}
