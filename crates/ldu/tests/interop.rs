//! The optional features. `scripts/test` turns them all on.

#![cfg(all(
    feature = "nalgebra",
    feature = "ndarray",
    feature = "num-bigint",
    feature = "rug-rational",
    feature = "serde",
    feature = "sprs"
))]

use ldu::{Fraction, Integer, Matrix, RationalMatrix, Result, ScaledMatrix};
use nalgebra::{DMatrix, Matrix2x3};
use ndarray::{Array2, array, s};
use num_bigint::BigInt;
use rug::Rational;
use sprs::{CsMat, TriMat};

const SAMPLE: &str = include_str!("samples/serde-version-1.json");

fn wide() -> Matrix {
    Matrix::from_rows([[1, 0, -3], [0, 500, 6]]).unwrap()
}

fn fractions() -> RationalMatrix {
    let rows = [["1/2", "0", "0"], ["0", "-3", "1180591620717411303424"]];
    RationalMatrix::from_rows(rows.map(|row| row.map(|text| text.parse::<Fraction>().unwrap()))).unwrap()
}

#[test]
fn big_integers_keep_their_digits() -> Result<()> {
    for text in ["0", "-1", "18446744073709551616", "-340282366920938463463374607431768211457"] {
        let (ours, theirs) = (text.parse::<Fraction>()?, text.parse::<BigInt>().unwrap());
        assert_eq!((Fraction::from(&theirs), BigInt::try_from(ours.clone())?), (ours, theirs));
    }
    assert_eq!(BigInt::try_from(Fraction::new(1, 2)?).unwrap_err().kind(), "does_not_fit");
    Ok(())
}

#[test]
fn ndarray_goes_both_ways_with_any_strides() -> Result<()> {
    let array = array![[1, 0, -3], [0, 500, 6]];
    assert_eq!((Matrix::try_from(&array)?, Array2::try_from(&wide())?), (wide(), array.clone()));
    assert_eq!(Matrix::try_from(&array.slice(s![.., ..;-2]).t())?.to_string(), "[[-3, 6], [1, 0]]");
    let rationals = Array2::<Rational>::try_from(&fractions())?;
    assert_eq!(rationals[(0, 0)], Rational::from((1, 2)));
    assert_eq!(RationalMatrix::try_from(&rationals)?, fractions());
    assert_eq!(Matrix::try_from(&Array2::<Integer>::try_from(&Matrix::zeros(0, 4))?)?, Matrix::zeros(0, 4));
    Ok(())
}

#[test]
fn nalgebra_goes_both_ways() -> Result<()> {
    let fixed = Matrix2x3::new(1, 0, -3, 0, 500, 6);
    assert_eq!(Matrix::try_from(&fixed)?, wide());
    assert_eq!(DMatrix::<i32>::try_from(&wide())?, fixed);
    assert_eq!(RationalMatrix::try_from(&DMatrix::<Fraction>::try_from(&fractions())?)?, fractions());
    Ok(())
}

#[test]
fn sprs_goes_both_ways_by_rows_or_columns() -> Result<()> {
    let triplets = TriMat::from_triplets((2, 3), vec![0, 0, 1, 1], vec![0, 2, 1, 2], vec![1, -3, 500, 6]);
    let (by_rows, by_cols): (CsMat<i32>, CsMat<i32>) = (triplets.to_csr(), triplets.to_csc());
    assert_eq!((Matrix::try_from(&by_rows)?, Matrix::try_from(&by_cols.view())?), (wide(), wide()));
    assert_eq!(CsMat::try_from(&wide())?, by_rows);
    assert_eq!(RationalMatrix::try_from(&CsMat::<Fraction>::try_from(&fractions())?)?, fractions());
    let gaps = Matrix::from_triplets(5, 1 << 50, [(1, 1 << 49, 7), (3, 0, 8)])?;
    assert_eq!(Matrix::try_from(&CsMat::<u8>::try_from(&gaps)?)?, gaps);
    Ok(())
}

#[test]
fn nothing_is_rounded_or_wrapped() {
    let errors = [
        Array2::<i8>::try_from(&wide()).unwrap_err(),
        DMatrix::<i8>::try_from(&wide()).unwrap_err(),
        CsMat::<i8>::try_from(&wide()).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.to_string(), "the value 500 in row 2, column 2 does not fit the type i8");
    }
    assert_eq!(Array2::<BigInt>::try_from(&fractions()).unwrap_err().kind(), "does_not_fit");
}

#[test]
fn what_cannot_fit_in_memory_is_refused() {
    let (vast, one) = (Matrix::zeros(usize::MAX, usize::MAX), array![[1]]);
    let repeated = one.broadcast((1 << 28, 1 << 28)).unwrap();
    let errors = [
        Array2::<i8>::try_from(&vast).unwrap_err(),
        DMatrix::<i8>::try_from(&vast).unwrap_err(),
        CsMat::<i8>::try_from(&vast).unwrap_err(),
        Matrix::try_from(&repeated).unwrap_err(),
        RationalMatrix::try_from(&repeated).unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), ["memory"; 5]);
}

#[test]
fn version_1_is_written_and_read() -> serde_json::Result<()> {
    assert_eq!(serde_json::from_str::<RationalMatrix>(SAMPLE)?, fractions());
    let scaled: ScaledMatrix = serde_json::from_str(SAMPLE)?;
    assert_eq!(*scaled.denominator(), 2);
    assert_eq!([serde_json::to_string(&fractions())?, serde_json::to_string(&scaled)?], [SAMPLE.trim(); 2]);
    for a in [wide(), Matrix::zeros(0, 3), Matrix::zeros(1 << 60, 1 << 60)] {
        assert_eq!(serde_json::from_str::<Matrix>(&serde_json::to_string(&a)?)?, a);
    }
    Ok(())
}

#[test]
fn a_wrong_serialized_matrix_is_explained() {
    for (old, new, cause) in [
        ("1/2", "1/2", "the entry 1/2 in row 1, column 1 is not an integer"),
        ("1/2", "1/0", "a denominator is zero"),
        ("1/2", "0.5", "\"0.5\" is not an integer or a fraction"),
        ("\"cols\":3", "\"cols\":2", "row 2, column 3 lies outside"),
        ("\"version\":1", "\"version\":2", "stored in version 2"),
    ] {
        let message = serde_json::from_str::<Matrix>(&SAMPLE.replace(old, new)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[cfg(feature = "num-bigint-04")]
fn the_older_num_bigint_converts_too() {
    let long = num_bigint_04::BigInt::from(-3) << 200u8;
    let a = ldu::RationalMatrix::from_rows([[long.clone()]]).unwrap();
    assert_eq!(ldu::det(&a).unwrap().try_into(), Ok(long));
}
