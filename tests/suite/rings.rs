//! The same laws in every ring of residues, by each method. Modulo a composite, the definitions are those of the
//! lattice of all solutions.

use crate::methods::{factor, inverse, parts, solve};
use crate::naive::{self, Table};
use crate::sparse::{SPARSE, pattern};
use crate::{by_primes, generate, seeded};
use fastrand::Rng;
use ldu::{Integer, Matrix, Options};
use ldu_core::{Context, GeneralModulus, Ring, Stop, Tuning};
use ldu_engine::cutoffs::*;
use ldu_test_support::{kernels, random};
use proptest::prelude::*;
use rug::ops::{Pow, RemRounding};

const NEVER: f64 = f64::INFINITY;
const DENSE: Tuning = Tuning::SHRUNK.with(SPARSE_ORDER, NEVER);
const TUNINGS: [Tuning; 7] = [
    DENSE.with(PLANES_HANDICAP, 0.0).with(WORDS_HANDICAP, 0.0),
    DENSE.with(PLANES_HANDICAP, 0.0).with(WORDS_HANDICAP, NEVER),
    DENSE.with(PLANES_HANDICAP, NEVER),
    SPARSE.with(MARKOWITZ_HANDICAP, 0.0),
    SPARSE.with(MARKOWITZ_HANDICAP, 0.0).with(PLANES_HANDICAP, 0.0),
    SPARSE.with(MARKOWITZ_HANDICAP, NEVER),
    Tuning::SHRUNK,
];

/// The prime factors of each modulus.
fn moduli() -> Vec<Vec<Integer>> {
    let below = |bits: u32, gap: u32| (Integer::from(1) << bits) - gap;
    let words: [&[u64]; 12] = [
        &[2],
        &[2],
        &[3],
        &[u64::MAX - 58],
        &[2, 2],
        &[2, 2, 3],
        &[2; 32],
        &[2; 64],
        &[3, 3, 3, 5, 5],
        // Strong pseudoprimes to base 2, to the primes up to 23, and to those up to 37.
        &[1093, 1093],
        &[149_491, 747_451, 34_233_211],
        &[399_165_290_221, 798_330_580_441],
    ];
    let long =
        [vec![below(127, 1)], vec![below(255, 19)], vec![below(61, 1), below(89, 1)], vec![below(89, 1); 3]];
    words.iter().map(|factors| factors.iter().map(|&factor| factor.into()).collect()).chain(long).collect()
}

/// The rows of the Hermite basis of {x : A·x ≡ 0}, with the columns reversed, but for those that are 0.
fn howell_kernel(a: &Table, modulus: &Integer) -> Table {
    let (rows, cols) = (a.height(), a.cols);
    let generators = Table::new(2 * cols + rows, rows + cols, |row, col| match (row < cols, col < rows) {
        (true, true) => a.rows[col][cols - 1 - row].clone().rem_euc(modulus),
        (true, false) => (row == col - rows).into(),
        (false, _) => modulus * Integer::from(row - cols == col),
    });
    let form = Table::of(&generators.matrix().hermite(&Options::new()).unwrap());
    let kept = Vec::from_iter((rows..rows + cols).rev().filter(|&row| form.rows[row][row] != *modulus));
    Table::new(kept.len(), cols, |row, col| &form.rows[kept[row]][rows + cols - 1 - col])
}

/// The vector of the kernel of (A | −b) that ends in 1 holds the least solution.
fn least_solution(a: &Table, b: &Table, modulus: &Integer) -> Option<Table> {
    let column = |col: usize| {
        let side = Table::new(b.height(), 1, |row, _| -b.rows[row][col].clone());
        howell_kernel(&a.beside(&side), modulus).rows.pop().filter(|row| row[a.cols] == 1)
    };
    let columns = (0..b.cols).map(column).collect::<Option<Vec<_>>>()?;
    Some(Table::new(a.cols, b.cols, |row, col| &columns[col][row]))
}

/// Runs `check` under each tuning, with a random kernel, storage and number of threads.
fn each_method(factors: &[Integer], random: &mut Rng, check: impl Fn(bool, &Context<'_>)) {
    let general = GeneralModulus::new(factors.iter().product());
    let word = factors[0].to_i64().filter(|_| factors.len() == 1);
    let ring = word.map_or(Ring::General(&general), |prime| Ring::WordPrime(prime as u64));
    for tuning in &TUNINGS {
        check(random.bool(), &Context { ring, tuning, ..by_primes(random.choice(kernels()).unwrap()) });
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn laws(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let factors = &random.choice(moduli()).unwrap();
        let modulus: &Integer = &factors.iter().product();
        let mut a = if random.bool() { pattern(random, 14) } else { generate::any(random, 11) };
        let share = random.f64();
        for entry in a.rows.iter_mut().flatten().filter(|entry| **entry != 0) {
            if random.f64() < share {
                *entry *= random.choice(factors).unwrap().clone().pow(random.u32(1..3));
            }
        }
        let (b, order) = (generate::sides(random, &a), a.height().min(a.cols));
        let square = Table::new(order, order, |row, col| &a.rows[row][col]);
        let (kernel, one) = (howell_kernel(&a, modulus), |table: Table| (table, Integer::from(1)));
        let (solution, det) = (least_solution(&a, &b, modulus).map(one), naive::det(&square, None).rem_euc(modulus));
        let inverted = least_solution(&square, &Table::identity(order), modulus).map(one);
        each_method(factors, random, |is_sparse, context| {
            let (stored, square) = (&a.storage(is_sparse), &square.storage(is_sparse));
            assert_eq!(Table::stored(&ldu_engine::nullspace(stored, context).unwrap()), kernel);
            assert_eq!(solve(stored, &b.storage(is_sparse), context), solution);
            assert_eq!(ldu_engine::det(square, context).as_ref(), Ok(&det));
            assert_eq!(inverse(square, context), inverted);
            let product = ldu_engine::multiply(&a.transposed().storage(is_sparse), stored, context).unwrap();
            assert_eq!(Table::stored(&product), a.transposed().times(&a).modulo(modulus));
            if factors.len() > 1 {
                return assert_eq!(ldu_engine::rank(stored, context), Err(Stop::NotPrime(modulus.clone())));
            }
            let (rank, found) = (a.cols - kernel.height(), factor(&a, context));
            assert_eq!(ldu_engine::rank(stored, context), Ok(rank));
            let form = parts(ldu_engine::rref(stored, context).unwrap()).0;
            assert_eq!(howell_kernel(&form, modulus), kernel);
            assert_eq!(ldu_engine::profile(stored, context), Ok(found.positions()));
            let mut d = Table::new(a.height(), a.cols, |_, _| 0);
            found.pivots.iter().fold(Integer::from(1), |before, (row, col, minor)| {
                d.rows[*row][*col] = (before * minor).invert(modulus).unwrap();
                minor.clone()
            });
            assert_eq!(found.lower.times(&d).times(&found.upper).modulo(modulus), a.modulo(modulus));
            if let Some(prime) = modulus.to_u64() {
                assert_eq!((found, form), (naive::factor(&a, Some(prime)), naive::rref(&a, Some(prime)).0.0));
            }
        });
    }

    #[test]
    fn small_cases_against_all_vectors(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (modulus, rows, cols) = (random.u32(2..=12), random.usize(1..4), random.usize(1..4));
        let [a, b] = [cols, 1].map(|width| Table::new(rows, width, |_, _| random.u32(..modulus) * random.u32(..4)));
        let (options, reduced) = (Options::new().modulus(u64::from(modulus)), |table: Table| table.modulo(&modulus.into()));
        // They ascend when compared from the last entry.
        let vectors = |len: usize| {
            (0..modulus.pow(len as u32)).map(move |number| Table::new(len, 1, |row, _| number / modulus.pow(row as u32) % modulus))
        };
        let least = vectors(cols).find(|x| reduced(a.times(x)) == reduced(b.clone()));
        assert_eq!(a.matrix().solve(&b.matrix(), &options).ok().map(|x| Table::of(x.numerator())), least);
        let basis = Table::of(&a.matrix().nullspace(&options).unwrap()).transposed();
        let spanned = std::collections::BTreeSet::from_iter(vectors(basis.cols).map(|weights| reduced(basis.times(&weights)).rows));
        let kernel = vectors(cols).filter(|x| reduced(a.times(x)).rows.iter().all(|row| row[0] == 0));
        assert_eq!(spanned, kernel.map(|x| x.rows).collect());
    }
}

/// Unit triangles around a partial permutation keep it as the rank profile matrix. The shapes cross the words, the
/// stripes and both sizes of tables.
#[test]
fn bits_find_a_planted_profile() {
    let (mut random, two) = (random(), Options::new().modulus(2));
    for (rows, cols, rank) in
        [(63, 65, 60), (513, 511, 511), (1300, 600, 590), (130, 1100, 70), (1250, 1250, 1250)]
    {
        let [mut tops, mut lefts] = [rows, cols].map(|len| Vec::from_iter(0..len));
        [&mut tops, &mut lefts].into_iter().for_each(|lines| random.shuffle(lines));
        let mut triangle = |lines: &[usize]| {
            Matrix::from_fn(rank, lines.len(), |k, place| {
                place == lines[k] || place > lines[k] && random.bool()
            })
            .unwrap()
        };
        let (lower, upper) = (triangle(&tops).transpose(), triangle(&lefts));
        let a = lower.multiply(&upper, &Options::new()).unwrap();
        let planted = std::collections::BTreeSet::from_iter(tops.into_iter().zip(lefts).take(rank));
        for (kernel, threads) in kernels().into_iter().zip([1, 3].into_iter().cycle()) {
            let options = two.clone().kernel(kernel).threads(threads);
            let packed = lower.multiply(&upper, &options).unwrap();
            assert!(
                packed.nonzeros().map(|entry| (entry.0, entry.1)).eq(a
                    .nonzeros()
                    .filter(|entry| entry.2.to_i64().unwrap() % 2 == 1)
                    .map(|entry| (entry.0, entry.1)))
            );
            assert_eq!(planted, packed.profile(&options).unwrap().pivots().iter().copied().collect());
            let basis = a.nullspace(&options).unwrap();
            assert_eq!((basis.nrows(), basis.rank(&options)), (cols - rank, Ok(cols - rank)));
            assert_eq!(packed.multiply(&basis.transpose(), &options).unwrap().nonzeros().count(), 0);
            let x = packed.solve(&lower, &options).unwrap();
            assert_eq!(packed.multiply(x.numerator(), &options).unwrap(), lower);
        }
    }
}
