//! `verify` and `verify_exact` accept the right factors, and nothing else.

use Factor::{L, M, U, W};
use fastrand::Rng;
use ldu::{
    CancelToken, Entry, Error, Factor, Integer, Matrix, Options, Pivot, Result, SavedFactors, Verdict,
};
use ldu_direct::{Control, Dense, Domain, Integers, PrimeField, factor_with_inverses};
use std::cell::Cell;

type Check = fn(&Matrix, &dyn SavedFactors, &Options) -> Result<Verdict>;
const CHECKS: [Check; 2] = [Matrix::verify, Matrix::verify_exact];
const MODULI: [Option<u64>; 4] = [None, Some(2), Some(5), Some((1 << 63) - 25)];

/// Factors as a list that a test can spoil. Zeros are listed but not given out.
#[derive(Clone, Debug)]
struct Listed {
    shape: (usize, usize),
    pivots: Vec<Pivot>,
    modulus: Option<u64>,
    has_inverses: bool,
    entries: Vec<(Factor, usize, usize, Integer)>,
    passes: Cell<usize>,
    /// Cancelled at the start of this pass.
    cancel: Option<(usize, CancelToken)>,
}

impl SavedFactors for Listed {
    fn nrows(&self) -> usize {
        self.shape.0
    }
    fn ncols(&self) -> usize {
        self.shape.1
    }
    fn pivots(&self) -> &[Pivot] {
        &self.pivots
    }
    fn modulus(&self) -> Option<Integer> {
        self.modulus.map(Integer::from)
    }
    fn has_inverse_factors(&self) -> bool {
        self.has_inverses
    }
    /// In another order each time.
    fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> Result<()> {
        self.passes.set(self.passes.get() + 1);
        self.cancel.iter().filter(|at| at.0 == self.passes.get()).for_each(|at| at.1.cancel());
        let mut nonzeros: Vec<_> = self.entries.iter().filter(|entry| entry.3 != 0).collect();
        Rng::with_seed(self.passes.get() as u64).shuffle(&mut nonzeros);
        nonzeros.into_iter().for_each(|(factor, row, col, value)| visit(*factor, *row, *col, value.into()));
        Ok(())
    }
}

impl Listed {
    fn of(a: &Matrix, modulus: Option<u64>) -> Self {
        let Some(prime) = modulus else { return Self::over(&Integers, a, |x| x) };
        let residue = |x: Integer| x.modulo(&prime.into()).to_u64().unwrap();
        Listed { modulus, ..Self::over(&PrimeField::new(prime).unwrap(), a, residue) }
    }

    fn over<D: Domain<Element: Into<Integer>>>(
        domain: &D,
        a: &Matrix,
        embed: impl Fn(Integer) -> D::Element,
    ) -> Self {
        let dense = Dense::from_fn(a.nrows(), a.ncols(), |i, j| embed(a.get(i, j).unwrap().into()));
        let (factors, inverses) = factor_with_inverses(domain, dense, &Control::new()).unwrap();
        let mut entries = Vec::new();
        for (factor, order) in
            [(L, a.nrows()), (U, a.ncols()), (M, inverses.m.nrows()), (W, inverses.w.nrows())]
        {
            for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
                let stored = match factor {
                    L => factors.pivots.iter().position(|p| p.row == j).map(|k| &factors.lower[k][i]),
                    U => factors.pivots.iter().position(|p| p.col == i).map(|k| &factors.upper[k][j]),
                    M => Some(&inverses.m[(i, j)]),
                    W => Some(&inverses.w[(i, j)]),
                    _ => None,
                };
                entries.push((factor, i, j, stored.map_or(Integer::from(i == j), |x| x.clone().into())));
            }
        }
        let pivots = factors.pivots.into_iter().map(|p| Pivot::new(p.row, p.col, p.minor.into())).collect();
        Listed {
            shape: (a.nrows(), a.ncols()),
            pivots,
            modulus: None,
            has_inverses: true,
            entries,
            passes: 0.into(),
            cancel: None,
        }
    }

    fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    fn without_inverses(mut self) -> Self {
        self.has_inverses = false;
        self.entries.retain(|entry| matches!(entry.0, L | U));
        self
    }

    fn at(&mut self, factor: Factor, row: usize, col: usize) -> &mut Integer {
        &mut self.entries.iter_mut().find(|e| (e.0, e.1, e.2) == (factor, row, col)).unwrap().3
    }
}

fn assert_right(a: &Matrix, saved: &dyn SavedFactors, options: &Options) {
    assert!(a.verify(saved, options).unwrap().error_bits() >= Some(100), "{a:?}");
    assert_eq!(a.verify_exact(saved, options).unwrap().error_bits(), None, "{a:?}");
}

#[track_caller]
fn assert_wrong(a: &Matrix, saved: &Listed, words: &str) {
    for check in CHECKS {
        let result = check(a, saved, &Options::new().threads(1));
        let is_refused = matches!(&result, Err(Error::Invalid { reason }) if reason.contains(words));
        assert!(is_refused, "{result:?} for {a:?} with {saved:?}");
    }
}

/// Every shape up to 4×4, with every rank and with scattered pivots.
fn small_matrices() -> Vec<Matrix> {
    let mut rng = ldu_test_support::random();
    let mut matrices = Vec::new();
    for (rows, cols) in (0..=4).flat_map(|rows| (0..=4).map(move |cols| (rows, cols))) {
        for rank in 0..=usize::min(rows, cols) {
            let [x, y] = [(); 2].map(|()| Dense::from_fn(4, 4, |_, _| rng.i64(-3..4)));
            let product = |i, j| (0..rank).map(|k| x[(i, k)] * y[(k, j)]).sum::<i64>();
            matrices.push(Matrix::from_fn(rows, cols, product).unwrap());
        }
        matrices.push(Matrix::from_fn(rows, cols, |_, _| rng.i64(-9..9) * i64::from(rng.bool())).unwrap());
    }
    matrices
}

fn random_matrix(rows: usize, cols: usize, bytes: usize) -> Matrix {
    let mut rng = ldu_test_support::random();
    let entry = |_, _| {
        let digits: Vec<u8> = (0..bytes).map(|_| rng.u8(..)).collect();
        Integer::from_digits(&digits, rug::integer::Order::Lsf) * if rng.bool() { 1 } else { -1 }
    };
    Matrix::from_fn(rows, cols, entry).unwrap()
}

fn for_each_small_case(test: impl Fn(&Matrix, &Listed)) {
    for a in small_matrices() {
        for modulus in MODULI {
            let saved = Listed::of(&a, modulus);
            test(&a, &saved);
            test(&a, &saved.without_inverses());
        }
    }
}

#[test]
fn right_factors_pass() {
    for_each_small_case(|a, saved| assert_right(a, saved, &Options::new()));
    for (rows, cols, bytes) in [(70, 70, 1), (3, 130, 9), (130, 3, 9), (3, 3, 2000)] {
        let a = random_matrix(rows, cols, bytes);
        for modulus in MODULI {
            assert_right(&a, &Listed::of(&a, modulus), &Options::new().threads(3));
        }
    }
}

#[test]
fn an_ldu_is_a_source() {
    for a in small_matrices() {
        for options in [Options::new(), Options::new().modulus(3)] {
            assert_right(&a, &a.factor(&options).unwrap(), &options);
        }
    }
}

#[test]
fn every_changed_entry_is_caught() {
    for_each_small_case(|a, saved| {
        for (k, (_, _, _, old)) in saved.entries.iter().enumerate() {
            let next = Integer::from(old + 1);
            let values = match saved.modulus {
                Some(prime) => [next % prime, Integer::from(old + prime), Integer::new()],
                None => [next, Integer::from(-old), Integer::new()],
            };
            for value in values.into_iter().filter(|value| value != old) {
                assert_wrong(a, &saved.changed(|s| s.entries[k].3 = value), "row ");
            }
        }
    });
}

#[test]
fn every_changed_pivot_is_caught() {
    for_each_small_case(|a, saved| {
        for (k, pivot) in saved.pivots.iter().enumerate() {
            for index in [0, 1, 2, 3, 4, usize::MAX] {
                if index != pivot.row {
                    assert_wrong(a, &saved.changed(|s| s.pivots[k].row = index), "row ");
                }
                if index != pivot.col {
                    assert_wrong(a, &saved.changed(|s| s.pivots[k].col = index), "row ");
                }
            }
            assert_wrong(a, &saved.changed(|s| s.pivots[k].minor += 1), "row ");
            assert_wrong(a, &saved.changed(|s| s.pivots[k].minor = Integer::new()), "minor 0");
            assert_wrong(a, &saved.changed(|s| drop(s.pivots.remove(k))), "row ");
            assert_wrong(a, &saved.changed(|s| s.pivots.insert(k, pivot.clone())), "shares a row");
            if k > 0 {
                assert_wrong(a, &saved.changed(|s| s.pivots.swap(k - 1, k)), "Z-order");
            }
        }
    });
}

#[test]
fn a_changed_entry_of_the_matrix_is_named() {
    for_each_small_case(|a, saved| {
        for (row, col) in (0..a.nrows()).flat_map(|i| (0..a.ncols()).map(move |j| (i, j))) {
            let entry = |i, j| a.get(i, j).unwrap().to_integer() + u8::from((i, j) == (row, col));
            let other = Matrix::from_fn(a.nrows(), a.ncols(), entry).unwrap();
            assert_wrong(&other, saved, &format!("row {}", row + 1));
            assert_wrong(&other, saved, &format!("column {}", col + 1));
        }
    });
}

#[test]
fn other_factors_with_the_same_product_are_refused() {
    // L·D·U = [[0, 1], [1, x + y]] for L = [[1, 0], [x, 1]] and U = [[1, y], [0, 1]].
    let a = Matrix::from_rows([[0, 1], [1, 5]]).unwrap();
    let mut saved = Listed::of(&a, None).without_inverses();
    (*saved.at(L, 1, 0), *saved.at(U, 0, 1)) = (2.into(), 3.into());
    assert_wrong(&a, &saved, "L at row 2, column 1 must be 0, as an earlier pivot");
}

/// The proof's primes are known in advance: the first ones above 2⁶².
fn product_of_first_primes(count: usize) -> Integer {
    let primes =
        std::iter::successors(Some(Integer::from(1) << 62), |p: &Integer| Some(p.clone().next_prime()));
    primes.skip(1).take(count).product()
}

#[test]
fn errors_that_vanish_modulo_many_primes_are_caught() {
    for count in [1, 2, 3, 40] {
        let multiple = product_of_first_primes(count);
        let a = Matrix::from_rows([[1, 2], [3, 7]]).unwrap();
        for (factor, row, col) in [(L, 1, 0), (U, 0, 1), (M, 1, 0), (W, 0, 1)] {
            let saved = Listed::of(&a, None).changed(|s| *s.at(factor, row, col) += &multiple);
            assert_wrong(&a, &saved, "differs");
        }
    }
}

#[test]
fn a_rank_that_is_too_low_modulo_many_primes_is_caught() {
    // Every entry has about 62 bits, and the determinant is a product of the first two primes.
    let (x, multiple) = (Integer::from(1) << 61, product_of_first_primes(2));
    let y = Integer::from(-&multiple).modulo(&x);
    let last = (multiple + &y) / &x;
    let a = Matrix::from_rows([[x, y], [1.into(), last]]).unwrap();
    let mut saved = Listed::of(&a, None).without_inverses();
    assert_eq!(saved.pivots.pop().unwrap().minor, product_of_first_primes(2));
    (*saved.at(L, 1, 1), *saved.at(U, 1, 1)) = (1.into(), 1.into());
    assert_wrong(&a, &saved, "column 2");
}

#[test]
fn primes_that_divide_a_minor_are_passed_over() {
    let a = Matrix::from_rows([[product_of_first_primes(40), 1.into()], [2.into(), 3.into()]]).unwrap();
    let saved = Listed::of(&a, None);
    assert_right(&a, &saved, &Options::new());
    assert_wrong(&a, &saved.changed(|s| *s.at(U, 0, 1) += 1), "column 2");
}

#[test]
fn a_malformed_source_is_refused() {
    let a = Matrix::from_rows([[2, 3], [5, 7]]).unwrap();
    let saved = Listed::of(&a, None);
    for (factor, row, col) in [(L, 1, 0), (U, 0, 1), (M, 1, 0), (W, 0, 1)] {
        let split = saved.changed(|s| {
            *s.at(factor, row, col) -= 100;
            s.entries.push((factor, row, col, 100.into()));
        });
        assert_wrong(&a, &split, "given twice");
        assert_wrong(&a, &saved.changed(|s| s.entries.push((factor, usize::MAX, 0, 1.into()))), "outside");
    }
    assert_wrong(&a, &saved.changed(|s| s.shape.1 = usize::MAX), "this one is 2×2");
    assert_wrong(&a, &saved.changed(|s| s.has_inverses = false), "M and W are not");
    assert_wrong(&a, &saved.clone().without_inverses().changed(|s| s.has_inverses = true), "the identity");
    for modulus in [0, 1, 9, (1 << 63) + 27] {
        assert_wrong(&a, &saved.changed(|s| s.modulus = Some(modulus)), "not a prime");
    }
}

#[test]
fn a_prime_may_fill_the_word() {
    let (a, prime) = (Matrix::from_rows([[2, 3], [5, 7]]).unwrap(), (1u64 << 63) + 29);
    let unreduced = Listed::of(&a, None).changed(|s| s.modulus = Some(prime));
    assert_wrong(&a, &unreduced, "a minor that is negative");
    let mut reduced = unreduced.changed(|s| {
        let minors = s.pivots.iter_mut().map(|pivot| &mut pivot.minor);
        for value in minors.chain(s.entries.iter_mut().map(|entry| &mut entry.3)) {
            value.modulo_mut(&prime.into());
        }
    });
    assert!(a.verify_exact(&reduced, &Options::new()).is_ok());
    *reduced.at(L, 1, 0) += 1;
    assert_eq!(a.verify_exact(&reduced, &Options::new()).unwrap_err().kind(), "invalid");
}

#[test]
fn the_modulus_of_the_options_must_be_that_of_the_factors() {
    let (a, options) = (Matrix::from_rows([[1]]).unwrap(), Options::new().modulus(5));
    assert_right(&a, &Listed::of(&a, Some(5)), &options);
    for check in CHECKS {
        for modulus in [None, Some(7)] {
            assert_eq!(check(&a, &Listed::of(&a, modulus), &options).unwrap_err().kind(), "invalid");
        }
    }
}

#[test]
fn less_memory_takes_more_passes_and_then_is_refused() {
    let a = random_matrix(12, 12, 40);
    for (check, modulus, least_passes) in [(CHECKS[0], Some(2), 1), (CHECKS[1], None, 2)] {
        let saved = Listed::of(&a, modulus);
        let wrong = saved.changed(|s| *s.at(W, 0, 11) ^= 1);
        let mut passes = Vec::new();
        for limit in (10..24).rev().map(|power| 1 << power) {
            let options = Options::new().max_memory(limit);
            match check(&a, &saved, &options) {
                Ok(_) => passes.push(saved.passes.take()),
                Err(error) => {
                    assert_eq!(error.kind(), "memory");
                    break;
                }
            }
            assert_eq!(check(&a, &wrong, &options).unwrap_err().kind(), "invalid");
        }
        assert!(passes.len() < 14 && passes.is_sorted(), "{passes:?}");
        assert!(passes[0] == least_passes && passes[passes.len() - 1] > least_passes, "{passes:?}");
    }
}

#[test]
fn an_absurd_shape_is_refused() {
    let a = Matrix::from_triplets(usize::MAX, 1, [(0, 0, 1)]).unwrap();
    let saved = Listed::of(&Matrix::from_rows([[1]]).unwrap(), None).changed(|s| s.shape.0 = usize::MAX);
    for check in CHECKS {
        assert_eq!(check(&a, &saved, &Options::new()).unwrap_err().kind(), "memory");
    }
}

#[test]
fn a_check_can_be_cancelled() {
    let a = random_matrix(8, 8, 40);
    for (check, pass) in [(CHECKS[0], 1), (CHECKS[1], 1), (CHECKS[1], 2)] {
        let token = CancelToken::new();
        let saved = Listed { cancel: Some((pass, token.clone())), ..Listed::of(&a, None) };
        assert_eq!(check(&a, &saved, &Options::new().cancel(token)), Err(Error::Cancelled));
    }
}

/// `cargo test --release -p ldu --test verify -- --ignored --nocapture`
#[test]
#[ignore = "a measurement"]
fn timing() {
    for (order, bytes, modulus) in [(256, 1, None), (4, 100_000, None), (512, 1, Some(2))] {
        let a = random_matrix(order, order, bytes);
        let saved = Listed::of(&a, modulus);
        for saved in [saved.clone().without_inverses(), saved] {
            let times = CHECKS.map(|check| {
                let start = std::time::Instant::now();
                check(&a, &saved, &Options::new()).unwrap();
                start.elapsed()
            });
            println!(
                "order {order}, {bytes} bytes, {modulus:?}, M and W {}: {times:.2?}",
                saved.has_inverses
            );
        }
    }
}
