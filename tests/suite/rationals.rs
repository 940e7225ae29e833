//! Rational matrices against the same matrices over one denominator.

use crate::laws::parts;
use crate::naive::{self, Table};
use crate::{generate, seeded};
use fastrand::Rng;
use ldu::{Entries, Error, Integer, Options, RationalMatrix};
use proptest::prelude::*;
use rug::ops::Pow;

const COMMON: u32 = 60;

/// Divides each entry by a divisor of `COMMON`. Returns the result, and `COMMON` times it.
fn fractions(random: &mut Rng, a: &Table) -> (RationalMatrix, Table) {
    let (mut entries, mut positions) = (Entries::new(), Vec::new());
    let scaled = Table::new(a.height(), a.cols, |row, col| {
        let denominator = [1, 1, 2, -3, 4, 5][random.usize(..6)];
        entries.push_fraction(a.rows[row][col].clone(), denominator.into()).unwrap();
        positions.push((row, col));
        a.rows[row][col].clone() * COMMON / denominator
    });
    let rational = entries.clone().into_rows(a.height(), a.cols).unwrap();
    assert_eq!(entries.clone().into_columns(a.cols, a.height()).unwrap(), rational.transpose());
    assert_eq!(entries.into_positions(a.height(), a.cols, positions).unwrap(), rational);
    (rational, scaled)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn operations_agree_with_cleared_denominators(seed: u64, modular: bool) {
        let (random, modulus, common) = (&mut Rng::with_seed(seed), modular.then_some(7), Integer::from(COMMON));
        let options = modulus.map_or(Options::new(), |prime| Options::new().modulus(prime));
        let integers = generate::any(random, 5);
        let (a, scaled) = fractions(random, &integers);
        let sides = generate::sides(random, &scaled);
        let (b, sides) = fractions(random, &sides);
        prop_assert_eq!(parts(&a.rref(&options)?), naive::rref(&scaled, modulus).0);
        prop_assert_eq!(a.rank(&options)?, naive::rref(&scaled, modulus).1.len());
        prop_assert_eq!(a.profile(&options), scaled.matrix().profile(&options));
        prop_assert_eq!(Table::of(&a.nullspace(&options)?), naive::nullspace(&scaled, modulus));
        prop_assert_eq!(Table::of(&a.left_nullspace(&options)?), naive::nullspace(&scaled.transposed(), modulus));
        prop_assert_eq!(a.solve(&b, &options).ok().map(|x| parts(&x)), naive::solve(&scaled, &sides, modulus));
        if !modular {
            let (inverse, denominator) = parts(&scaled.matrix().pinv(&options)?);
            prop_assert_eq!(parts(&a.pinv(&options)?), naive::lowest_terms(&inverse.scaled(&common), &denominator, None));
        }
        if a.nrows() == a.ncols() {
            let (det, power) = (a.det(&options)?, |exponent: usize| common.clone().pow(exponent as u32));
            let expected = naive::lowest_terms(&Table::new(1, 1, |_, _| naive::det(&scaled, modulus)), &power(a.nrows()), modulus);
            prop_assert_eq!((det.numerator(), det.denominator()), (&expected.0.rows[0][0], &expected.1));
            let expected = naive::lowest_terms(&naive::adjugate(&scaled, modulus), &power(a.nrows().saturating_sub(1)), modulus);
            prop_assert_eq!(parts(&a.adjugate(&options)?), expected);
            prop_assert_eq!(a.inverse(&options).ok().map(|x| parts(&x)), naive::solve(&scaled, &Table::identity(a.nrows()).scaled(&common), modulus));
        }
    }
}

#[test]
fn a_fraction_is_named_where_it_cannot_be_used() {
    let mut entries = Entries::new();
    [(1, 1), (2, 1), (1, 2), (5, 3)]
        .into_iter()
        .for_each(|(above, below)| entries.push_fraction(above.into(), below.into()).unwrap());
    assert_eq!(entries.push_fraction(1.into(), 0.into()), Err(Error::ZeroDenominator));
    let a = entries.into_rows(2, 2).unwrap();
    assert!(matches!(a.as_integer(), Err(Error::NotInteger { row: 1, col: 0, value, .. }) if value == "1/2"));
    assert!(
        matches!(a.det(&Options::new().modulus(3)), Err(Error::NotInvertibleModulo { row: 1, col: 1, value, .. }) if value == "5/3")
    );
}

#[test]
fn halves_at_one_position_sum_to_an_integer() {
    let mut entries = Entries::new();
    (0..2).for_each(|_| entries.push_fraction(1.into(), 2.into()).unwrap());
    assert_eq!(
        entries.into_positions(1, 1, vec![(0, 0); 2]).unwrap().as_integer().unwrap().to_string(),
        "[[1]]"
    );
}

#[test]
fn a_row_of_too_many_denominators_is_refused_early() {
    let mut entries = Entries::new();
    (0..100_000u64).for_each(|k| entries.push_fraction(1.into(), (10u64.pow(17) + k).into()).unwrap());
    let refused = entries.clone().within(&Options::new().max_memory(1 << 26)).into_rows(1, 100_000);
    assert!(matches!(refused, Err(Error::Memory { needed, .. }) if needed < 1 << 28));
    let token = ldu::CancelToken::new();
    token.cancel();
    assert_eq!(entries.within(&Options::new().cancel(token)).into_rows(1, 100_000), Err(Error::Cancelled));
}

#[test]
fn long_denominators_count_as_memory_and_are_shortened_in_messages() {
    let mut entries = Entries::new();
    for index in 0..900 {
        let numerator = if index % 31 == 0 { 40 } else { 1 };
        entries.push_fraction(numerator.into(), Integer::from(3).pow(50_000)).unwrap();
    }
    let (a, options) = (entries.into_rows(30, 30).unwrap(), Options::new().max_memory(4 << 20));
    assert!(matches!(a.inverse(&options), Err(Error::Memory { .. })));
    let message = a.as_integer().unwrap_err().to_string();
    assert!(message.starts_with("the entry 40/1") && message.len() < 160, "{message}");
}
