//! Matrices and fractions as values: building, slicing, adding and comparing them.

use fastrand::Rng;
use ldu::{CancelToken, Error, Fraction, Integer, Matrix, Options, RationalMatrix, Result};

const VAST: usize = 1 << 50;

type Rows = Vec<Vec<Fraction>>;

fn fraction(text: &str) -> Fraction {
    text.parse().unwrap()
}

/// Entries on both sides of a word's limit, in either storage.
fn draw(random: &mut Rng, rows: usize, cols: usize) -> (RationalMatrix, Rows) {
    let (zeros, largest_denominator) = (random.f64(), random.choice([1, 6]).unwrap());
    let shifts = &[0u32, 59, 61, 62, 200][..random.usize(1..=5)];
    let mut entry = || match random.f64() < zeros {
        true => Fraction::default(),
        false => {
            let numerator = Integer::from(random.i8(-2..=2)) << *random.choice(shifts).unwrap();
            Fraction::new(numerator, random.u8(1..=largest_denominator)).unwrap()
        }
    };
    let entries: Rows = (0..rows).map(|_| (0..cols).map(|_| entry()).collect()).collect();
    let matrix = match random.bool() && rows > 0 {
        true => RationalMatrix::from_rows(&entries).unwrap(),
        false => tabulate(rows, cols, |i, j| entries[i][j].clone()),
    };
    (matrix, entries)
}

fn tabulate(rows: usize, cols: usize, entry: impl Fn(usize, usize) -> Fraction) -> RationalMatrix {
    let triplets = (0..rows * cols).map(|k| (k / cols, k % cols, entry(k / cols, k % cols)));
    RationalMatrix::from_triplets(rows, cols, triplets).unwrap()
}

#[test]
fn sums_and_multiples_are_those_of_the_entries() -> Result<()> {
    let (mut random, options) = (ldu_test_support::random(), Options::new());
    for _ in 0..300 {
        let (rows, cols) = (random.usize(..5), random.usize(..9));
        let ((a, x), (b, y)) = (draw(&mut random, rows, cols), draw(&mut random, rows, cols));
        let sum = |sign: i32| {
            tabulate(rows, cols, |i, j| {
                let (x, y) = (&x[i][j], &y[i][j]);
                let top =
                    x.numerator().clone() * y.denominator() + y.numerator().clone() * x.denominator() * sign;
                Fraction::new(top, x.denominator() * y.denominator()).unwrap()
            })
        };
        assert_eq!((a.checked_add(&b, &options)?, a.checked_sub(&b, &options)?), (sum(1), sum(-1)));
        let (top, bottom) = (random.i32(-4..5), random.i32(1..5));
        let multiple = tabulate(rows, cols, |i, j| {
            Fraction::new(x[i][j].numerator() * top, x[i][j].denominator() * bottom).unwrap()
        });
        assert_eq!(a.scale(Fraction::new(top, bottom)?, &options)?, multiple);
    }
    Ok(())
}

#[test]
fn sums_follow_the_options() -> Result<()> {
    let a = RationalMatrix::from_rows([["1/2", "-1"].map(fraction)])?;
    assert_eq!(a.scale(3, &Options::new().modulus(7))?.to_string(), "[[5, 4]]");
    let odd = Integer::from(1) << 100u32 | 1u32;
    assert_eq!(a.scale(2, &Options::new().modulus(odd.clone()))?.get(0, 1), Some((odd - 2u32).into()));
    assert_eq!(a.scale(3, &Options::new().modulus(2)).unwrap_err().kind(), "not_invertible_modulo");
    let message = a.checked_add(&Matrix::zeros(1, 3).into(), &Options::new()).unwrap_err().to_string();
    assert_eq!(message, "expected 2 columns in the second matrix, found 3");

    let (a, small) = (Matrix::from_fn(100, 100, |i, j| i + j)?, Options::new().max_memory(100_000));
    assert_eq!(a.checked_add(&a, &small)?, a.scale(2, &small)?);
    assert_eq!(a.checked_sub(&a, &small)?, Matrix::zeros(100, 100));
    assert_eq!(a.scale(Integer::from(1) << 1000u32, &small).unwrap_err().kind(), "memory");
    assert_eq!(a.checked_add(&a, &Options::new().max_memory(10_000)).unwrap_err().kind(), "memory");
    let token = CancelToken::new();
    token.cancel();
    assert_eq!(a.checked_sub(&a, &Options::new().cancel(token)), Err(Error::Cancelled));
    Ok(())
}

#[test]
fn operators_mix_the_three_kinds_of_matrix() -> Result<()> {
    let (a, identity) = (Matrix::from_rows([[2, 1], [4, 5]])?, Matrix::identity(2)?);
    assert_eq!(&a * &a - 7 * &a + &identity * 6, Matrix::zeros(2, 2));
    let inverse = ldu::inverse(&a)?;
    assert_eq!(&a * &inverse, identity.clone().into());
    assert_eq!(-&inverse * 6 + &identity * 7, a.clone().into());
    assert_eq!((&inverse - &a) * a, RationalMatrix::from_rows([[-7, -7], [-28, -28]])?);
    Ok(())
}

#[test]
#[should_panic = "cannot add: expected 2 rows in the second matrix, found 3"]
fn an_operator_panics_with_the_error() {
    let _ = Matrix::zeros(2, 2) + Matrix::zeros(3, 2);
}

#[test]
fn a_submatrix_holds_the_chosen_entries() -> Result<()> {
    let mut random = ldu_test_support::random();
    for _ in 0..300 {
        let (rows, cols) = (random.usize(1..7), random.usize(1..7));
        let (a, x) = draw(&mut random, rows, cols);
        let [is, js] =
            [rows, cols].map(|len| Vec::from_iter((0..random.usize(..9)).map(|_| random.usize(..len))));
        let (start, end) = (random.usize(..=rows), random.usize(..=cols));
        assert_eq!(a.submatrix(&is, &js)?, tabulate(is.len(), js.len(), |i, j| x[is[i]][js[j]].clone()));
        assert_eq!(a.submatrix(start.., ..end)?, tabulate(rows - start, end, |i, j| x[start + i][j].clone()));
        assert!(a.row(rows - 1).unwrap().eq(x[rows - 1].clone()));
        assert!(a.col(0).unwrap().eq(x.iter().map(|row| row[0].clone())));
        assert!(a.row(a.nrows()).is_none() && a.col(a.ncols()).is_none());
    }
    Ok(())
}

#[test]
fn an_index_outside_is_named() -> Result<()> {
    let a = Matrix::identity(2)?;
    let message = |result: Result<Matrix>| result.unwrap_err().to_string();
    assert_eq!(message(a.submatrix(1, [0, 4])), "row 2, column 5 lies outside the 2×2 matrix");
    assert_eq!(message(a.submatrix(..3, ..)), "row 3, column 1 lies outside the 2×2 matrix");
    assert!(a.submatrix(3.., ..).is_err() && a.submatrix(..=usize::MAX, ..).is_err());
    Ok(())
}

#[test]
fn a_vast_matrix_stays_sparse_or_is_refused() -> Result<()> {
    let a = Matrix::from_triplets(VAST, VAST, [(5, VAST - 1, 3)])?;
    let twice =
        a.checked_add(&a, &Options::new())?.checked_sub(&Matrix::zeros(VAST, VAST), &Options::new())?;
    assert!(twice.submatrix(2.., 1..)?.nonzeros().eq([(3, VAST - 2, 6.into())]));
    assert_eq!(Matrix::identity(VAST).unwrap_err().kind(), "memory");
    for a in [Matrix::from_rows([[1]])?, Matrix::from_triplets(1, 1, [(0, 0, 1)])?] {
        assert_eq!(a.submatrix(vec![0; 1 << 20], vec![0; 1 << 20]).unwrap_err().kind(), "memory");
    }
    Ok(())
}

#[test]
fn a_result_serves_as_an_input() -> Result<()> {
    let a = Matrix::from_rows([[2, 1], [4, 5]])?;
    let inverse = ldu::inverse(&a)?;
    assert_eq!(ldu::inverse(&inverse)?.as_integer()?, &a);
    assert_eq!(ldu::solve(&inverse, [fraction("1/2"), 0.into()])?, [1.into(), 2.into()]);
    assert_eq!(inverse.as_integer().unwrap_err(), ldu::factor(&inverse).unwrap_err());
    assert_eq!(ldu::solve(&a, [1, 2, 3].as_slice()).unwrap_err().kind(), "shape");
    assert_eq!(ldu::solve(&Matrix::zeros(1, 1), vec![1]), Err(Error::Inconsistent));
    assert_eq!(RationalMatrix::from_rows([vec![1], vec![]]).unwrap_err().kind(), "ragged");
    Ok(())
}

#[test]
fn fractions_are_parsed_strictly_and_ordered() {
    assert_eq!(["+10/-4", "-0", "007"].map(|text| fraction(text).to_string()), ["-5/2", "0", "7"]);
    for text in ["", "/", "1/", "-", "1 1/2", "1_0", "1.5", "1/2/3", " 1", "--1", "½"] {
        assert_eq!(text.parse::<Fraction>().unwrap_err().kind(), "not_number", "{text}");
    }
    assert_eq!("1/0".parse::<Fraction>(), Err(Error::ZeroDenominator));
    assert!(["-2", "-1/2", "-1/3", "0", "2/7", "1/3", "1"].map(fraction).is_sorted_by(|a, b| a < b));
    assert_eq!(
        i8::try_from(fraction("128")).unwrap_err().to_string(),
        "the value 128 does not fit the type i8"
    );
}

#[test]
fn a_fraction_rounds_as_a_division_of_floats_does() -> Result<()> {
    let mut random = ldu_test_support::random();
    let power = |exponent: i32| Integer::from(1) << exponent.max(0);
    for _ in 0..20_000 {
        // Both floats are exact, and their quotient runs from below the least to above the largest.
        let [top, bottom] = [(); 2].map(|()| random.i64(1..1 << 53) >> random.u32(..53) | 1);
        let (top, half) = (if random.bool() { top } else { -top }, random.i32(-580..560));
        let expected = (top as f64 * 2f64.powi(half)) / (bottom as f64 * 2f64.powi(-half));
        let value = Fraction::new(power(2 * half) * top, power(-2 * half) * bottom)?;
        assert_eq!(value.to_f64().to_bits(), expected.to_bits(), "{value}");
    }
    for tie in [(1i64 << 53) + 1, (1 << 53) + 3, 0] {
        assert_eq!(Fraction::from(tie).to_f64(), tie as f64);
    }
    Ok(())
}
