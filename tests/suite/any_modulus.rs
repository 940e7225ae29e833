//! Moduli that the kernels do not hold: composite numbers, and long primes.

use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Error, Integer, Matrix, Options, Result, ScaledMatrix};
use proptest::prelude::*;
use rug::ops::{Pow, RemRounding};

fn whole(result: Result<ScaledMatrix>) -> Result<Table> {
    result.inspect(|scaled| assert_eq!(*scaled.denominator(), 1)).map(|scaled| Table::of(scaled.numerator()))
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn composite_moduli(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let mersenne = |bits: u32| (Integer::from(1) << bits) - 1u8;
        let moduli = [4.into(), 26.into(), 256.into(), 30_030.into(), 360.into(), Integer::from(10).pow(30), mersenne(61) * mersenne(89)];
        let (modulus, order) = (random.choice(&moduli).unwrap(), random.usize(..7));
        let a = match random.u8(..3) {
            0 => generate::unimodular(random, order, 4)[0].clone(),
            1 => generate::awkward(random, order, order),
            // Entries that share factors with the modulus.
            _ => Table::new(order, order, |_, _| random.choice([2.into(), 3.into(), 5.into(), 13.into(), mersenne(61), mersenne(89)]).unwrap() * random.i8(-3..4)),
        };
        let (b, options) = (generate::sides(random, &a), Options::new().modulus(modulus.clone()));
        let (matrix, det) = (a.matrix(), naive::det(&a, None).rem_euc(modulus));
        assert_eq!(matrix.det(&options), Ok(det.clone()));
        assert_eq!(Table::of(&matrix.adjugate(&options).unwrap()), naive::adjugate(&a, None).modulo(modulus));
        assert_eq!(Table::of(&matrix.multiply(&b.matrix(), &options).unwrap()), a.times(&b).modulo(modulus));
        let inverse = det.invert(modulus).map(|scale| naive::adjugate(&a, None).scaled(&scale)).map_err(|_| Error::Singular);
        assert_eq!(whole(matrix.inverse(&options)), inverse.clone().map(|inverse| inverse.modulo(modulus)));
        if let Ok(inverse) = inverse {
            assert_eq!(whole(matrix.solve(&b.matrix(), &options)), Ok(inverse.times(&b).modulo(modulus)));
        }
        let results = [matrix.rank(&options).map(drop), matrix.factor(&options).map(drop), matrix.rref(&options).map(drop)];
        assert!(results.iter().all(|result| matches!(result, Err(Error::NotPrime { modulus: named, .. }) if named == modulus)));
    }

    /// The plain definitions take a prime of 64 bits, which the kernels do not.
    #[test]
    fn a_long_prime(seed: u64) {
        const PRIME: u64 = u64::MAX - (1 << 32) + 2;
        let (random, options, modulus) = (&mut Rng::with_seed(seed), Options::new().modulus(PRIME), Some(PRIME));
        let mut a = generate::any(random, 7);
        a.rows.iter_mut().flatten().for_each(|entry| *entry += Integer::from(PRIME) * random.i8(-1..=1));
        let (b, matrix, expected) = (generate::sides(random, &a), a.matrix(), naive::factor(&a, modulus));
        assert_eq!(matrix.profile(&options).unwrap().pivots(), expected.positions());
        let factors = matrix.factor(&options).unwrap();
        assert_eq!((Table::of(&factors.l()), Table::of(&factors.u())), (expected.lower, expected.upper));
        assert_eq!(whole(matrix.rref(&options)), Ok(naive::rref(&a, modulus).0.0));
        assert_eq!(Table::of(&matrix.nullspace(&options).unwrap()), naive::nullspace(&a, modulus));
        let solution = naive::solve(&a, &b, modulus).map(|solution| solution.0).ok_or(Error::Inconsistent);
        assert_eq!(whole(matrix.solve(&b.matrix(), &options)), solution);
        assert_eq!(whole(factors.solve(&b.matrix(), &Options::new())), solution);
        // The factors over the integers have the same residues, unless the prime divides a minor.
        let (plain, inverses) = (a.reduced(modulus).matrix().factor(&Options::new()).unwrap(), factors.inverse_factors(&options).unwrap());
        if plain.rank() == factors.rank() && plain.pivots().iter().all(|pivot| !pivot.minor.is_divisible(&PRIME.into())) {
            let expected = plain.inverse_factors(&Options::new()).unwrap();
            assert_eq!([inverses.m(), inverses.w()].map(Table::of), [expected.m(), expected.w()].map(|whole| Table::of(whole).reduced(modulus)));
        }
        let generalized = whole(factors.generalized_inverse(&options)).unwrap();
        assert_eq!(a.times(&generalized).times(&a).reduced(modulus), a.reduced(modulus));
        assert_eq!(matrix.verify(&factors, &options).map(|verdict| verdict.error_bits()), Ok(None));
        if !a.rows.is_empty() && a.cols > 0 {
            a.rows[random.usize(..b.height())][random.usize(..a.cols)] += 1;
            assert!(matches!(a.matrix().verify(&factors, &options), Err(Error::Invalid { .. })));
        }
    }
}

#[test]
fn a_modulus_beyond_a_word_is_reported_whole() {
    let (a, prime) = (Matrix::from_rows([[2, 1]]).unwrap(), (Integer::from(1) << 127u32) - 1u8);
    let factors = a.factor(&Options::new().modulus(prime.clone())).unwrap();
    assert_eq!(factors.modulus(), Some(prime.clone()));
    let error = a.rank(&Options::new().modulus(prime + 1)).unwrap_err();
    assert!(
        error.to_string().starts_with("the modulus 170141183460469231731687303715884105728 is not a prime")
    );
}

#[test]
fn a_composite_too_long_to_test_still_solves() {
    let [first, second] = [3217, 4253].map(|bits: u32| (Integer::from(1) << bits) - 1u8);
    let (a, options) = (
        Matrix::from_rows([[first.clone(), 1.into()], [1.into(), 0.into()]]).unwrap(),
        Options::new().modulus(first * second),
    );
    assert_eq!(whole(a.solve(&a, &options)), Ok(Table::identity(2)));
    assert!(matches!(a.rank(&options), Err(Error::NotPrime { .. })));
}
