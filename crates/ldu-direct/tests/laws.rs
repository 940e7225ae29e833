//! One suite of laws, run by every domain.

#[path = "../examples/characteristic_polynomial/polynomials.rs"]
mod polynomials;

use std::fmt::Debug;

use fastrand::Rng;
use ldu_direct::{
    Control, Dense, Domain, Factors, Integers, PrimeField, bareiss, factor, factor_with_inverses,
};
use polynomials::{Polynomials, polynomial};
use rug::Integer;

trait Sampled: Domain<Element: PartialEq + Debug> {
    /// The largest order that is quick to check.
    const MAX_ORDER: usize;
    fn embed(&self, x: i64) -> Self::Element;
    fn sample(&self, rng: &mut Rng) -> Self::Element;
}

impl Sampled for Integers {
    const MAX_ORDER: usize = 19;
    fn embed(&self, x: i64) -> Integer {
        x.into()
    }
    fn sample(&self, rng: &mut Rng) -> Integer {
        rng.i64(-9..10).into()
    }
}

impl Sampled for PrimeField {
    const MAX_ORDER: usize = 35;
    fn embed(&self, x: i64) -> u64 {
        x.rem_euclid(self.modulus() as i64) as u64
    }
    fn sample(&self, rng: &mut Rng) -> u64 {
        rng.u64(..self.modulus())
    }
}

impl Sampled for Polynomials {
    const MAX_ORDER: usize = 7;
    fn embed(&self, x: i64) -> Vec<Integer> {
        polynomial(&[x])
    }
    fn sample(&self, rng: &mut Rng) -> Vec<Integer> {
        polynomial(&[rng.i64(-3..4), rng.i64(-2..3)])
    }
}

type Matrix<D> = Dense<<D as Domain>::Element>;

fn times<D: Domain>(domain: &D, x: &D::Element, y: &D::Element) -> D::Element {
    let mut result = x.clone();
    domain.multiply(&mut result, y);
    result
}

fn product<D: Domain>(domain: &D, a: &Matrix<D>, b: &Matrix<D>) -> Matrix<D> {
    Dense::from_fn(a.nrows(), b.ncols(), |i, j| {
        let mut sum = domain.zero();
        (0..a.ncols()).for_each(|k| domain.add_product(&mut sum, &a[(i, k)], &b[(k, j)]));
        sum
    })
}

fn scalar<D: Domain>(domain: &D, order: usize, x: &D::Element) -> Matrix<D> {
    Dense::from_fn(order, order, |i, j| if i == j { x.clone() } else { domain.zero() })
}

/// A product of two factors of any density, so that every rank and rank profile turns up.
fn random_matrix<D: Sampled>(domain: &D, rng: &mut Rng) -> Matrix<D> {
    let [rows, inner, cols] = [(); 3].map(|()| rng.usize(..=D::MAX_ORDER));
    let (sparsity, is_product) = (rng.usize(1..8), rng.bool());
    let mut entry = |_, _| if rng.usize(..sparsity) == 0 { domain.sample(rng) } else { domain.zero() };
    if is_product {
        let left = Dense::from_fn(rows, inner, &mut entry);
        product(domain, &left, &Dense::from_fn(inner, cols, entry))
    } else {
        Dense::from_fn(rows, cols, entry)
    }
}

/// L and U, padded with the identity.
fn triangles<D: Domain>(domain: &D, factors: &Factors<D::Element>, order: usize) -> [Matrix<D>; 2] {
    let entry = |line: Option<&Vec<D::Element>>, at: usize, on_diagonal: bool| match line {
        Some(line) if at < line.len() => line[at].clone(),
        None if on_diagonal => domain.one(),
        _ => domain.zero(),
    };
    let column = |j| factors.pivots.iter().position(|p| p.row == j).map(|k| &factors.lower[k]);
    let row = |i| factors.pivots.iter().position(|p| p.col == i).map(|k| &factors.upper[k]);
    [
        Dense::from_fn(order, order, |i, j| entry(column(j), i, i == j)),
        Dense::from_fn(order, order, |i, j| entry(row(i), j, i == j)),
    ]
}

fn check_laws<D: Sampled>(domain: &D, a: &Matrix<D>) {
    let (serial, parallel) = (Control::new(), Control::new().parallel(true));
    let (factors, inverses) = factor_with_inverses(domain, a.clone(), &serial).unwrap();
    for control in [serial, parallel] {
        assert_eq!(factor(domain, a.clone(), &control).unwrap(), factors, "{a:?}");
        assert_eq!(bareiss(domain, a.clone(), &control).unwrap(), factors, "{a:?}");
    }
    assert_eq!(factor_with_inverses(domain, a.clone(), &parallel).unwrap().1, inverses);

    let (pivots, order) = (&factors.pivots, a.nrows().max(a.ncols()));
    let [l, u] = triangles(domain, &factors, order);
    for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
        assert!(domain.is_zero(&l[(i, j)]) && domain.is_zero(&u[(j, i)]), "{a:?}");
    }
    for p in pivots {
        assert!(!domain.is_zero(&p.minor));
        assert_eq!((&l[(p.row, p.row)], &u[(p.col, p.col)]), (&p.minor, &p.minor));
    }

    // The product of all minors clears the denominators of D.
    let mut minors = vec![domain.one()];
    minors.extend(pivots.iter().map(|p| p.minor.clone()));
    let common = minors.iter().fold(domain.one(), |x, y| times(domain, &x, y));
    let d_entry = |i, j| match pivots.iter().position(|p| (p.row, p.col) == (i, j)) {
        Some(k) => {
            let mut weight = common.clone();
            domain.exact_divider(&times(domain, &minors[k], &minors[k + 1]))(&mut weight);
            weight
        }
        None => domain.zero(),
    };
    let triple = |x, y, z| product(domain, &product(domain, x, y), z);
    let d = Dense::from_fn(order, order, d_entry);
    let scaled_a = Dense::from_fn(order, order, |i, j| {
        let inside = i < a.nrows() && j < a.ncols();
        if inside { times(domain, &a[(i, j)], &common) } else { domain.zero() }
    });
    assert_eq!(triple(&l, &d, &u), scaled_a, "L·D·U for {a:?}");

    let free_rows = (0..order).filter(|&i| pivots.iter().all(|p| p.row != i));
    let free_cols = (0..order).filter(|&j| pivots.iter().all(|p| p.col != j));
    let d_bar: Vec<_> = free_rows.zip(free_cols).collect();
    let d_hat =
        Dense::from_fn(
            order,
            order,
            |i, j| {
                if d_bar.contains(&(i, j)) { common.clone() } else { d_entry(i, j) }
            },
        );
    let identity = scalar(domain, order, &times(domain, &common, &minors[pivots.len()]));
    assert_eq!(triple(&l, &d_hat, &inverses.m), identity, "L·D̂·M for {a:?}");
    assert_eq!(triple(&inverses.w, &d_hat, &u), identity, "W·D̂·U for {a:?}");
}

fn embed<D: Sampled, const N: usize>(domain: &D, rows: [[i64; N]; N]) -> Matrix<D> {
    Dense::from_fn(N, N, |i, j| domain.embed(rows[i][j]))
}

const EXAMPLE: [[i64; 4]; 4] = [[0, 2, 3, 0], [0, 0, 0, -3], [5, 3, 2, 1], [0, -1, 0, 0]];

fn check_example_of_the_paper<D: Sampled>(domain: &D) {
    let l = [[2, 0, 0, 0], [0, -30, 0, 0], [3, 0, 10, 0], [-1, 0, 0, -45]];
    let u = [[10, 0, -5, 2], [0, 2, 3, 0], [0, 0, -45, 0], [0, 0, 0, -30]];
    let m = [[135, 0, -90, 0], [-45, 0, 0, 0], [675, 0, 0, 1350], [0, -450, 0, 0]];
    let w = [[0, 90, -90, 675], [-45, 0, 0, -2025], [0, 0, 0, 1350], [0, -450, 0, 0]];
    let (factors, inverses) = factor_with_inverses(domain, embed(domain, EXAMPLE), &Control::new()).unwrap();
    let places: Vec<_> = factors.pivots.iter().map(|p| (p.row, p.col)).collect();
    assert_eq!(places, [(0, 1), (2, 0), (1, 3), (3, 2)]);
    assert_eq!(triangles(domain, &factors, 4), [embed(domain, l), embed(domain, u)]);
    assert_eq!([inverses.m, inverses.w], [embed(domain, m), embed(domain, w)]);
}

fn check_domain<D: Sampled>(domain: &D) {
    check_laws(domain, &embed(domain, EXAMPLE));
    for (rows, cols) in [(0, 0), (5, 0), (0, 5), (1, 1), (1, 6), (6, 1)] {
        check_laws(domain, &Dense::from_fn(rows, cols, |i, j| domain.embed((i + j) as i64)));
    }
    let mut rng = ldu_test_support::random();
    for _ in 0..200 {
        check_laws(domain, &random_matrix(domain, &mut rng));
    }
}

#[test]
fn integers() {
    check_example_of_the_paper(&Integers);
    check_domain(&Integers);
}

#[test]
fn polynomials() {
    check_example_of_the_paper(&Polynomials);
    check_domain(&Polynomials);
}

#[test]
fn small_prime_fields() {
    for modulus in [2, 3] {
        check_domain(&PrimeField::new(modulus).unwrap());
    }
}

#[test]
fn largest_prime_field() {
    let field = PrimeField::new((1 << 63) - 25).unwrap();
    check_example_of_the_paper(&field);
    check_domain(&field);
}

#[test]
fn a_field_needs_a_prime_below_two_to_the_63() {
    // The fourth is a strong pseudoprime to all prime bases up to 23; the last is a prime.
    for modulus in [0, 1, 561, 3_825_123_056_546_413_051, (1 << 63) + 29] {
        assert_eq!(PrimeField::new(modulus), None, "{modulus}");
    }
}

/// Block 22 is factored with α = 2, and its M as printed would hold ±1/2.
#[test]
fn inner_inverse_factors_need_no_fraction() {
    let a = [[2, 0, 1, 1], [0, 1, 0, 0], [1, 0, 1, 1], [1, 0, 1, 2]];
    check_laws(&Integers, &embed(&Integers, a));
}
