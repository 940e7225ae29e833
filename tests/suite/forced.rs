//! Each method by name: on a matrix that suits it and under cutoffs that force it, it runs, and its answer is that
//! of the plain definition.

use crate::generate;
use crate::methods::{factor, inverse, parts, solve};
use crate::naive::{self, Table};
use ldu::{Algorithm, Integer, Stats};
use ldu_benches::families::{grid, hadamard, pascal};
use ldu_core::{Context, GeneralModulus, Ring, Tuning};
use ldu_engine::cutoffs::*;
use ldu_test_support::{kernels, random};

const NEVER: f64 = f64::INFINITY;
const DENSE: Tuning = Tuning::SHRUNK.with(SPARSE_ORDER, NEVER).with(SEARCH_SHARE, 0.0);
const LIFTING: Tuning = DENSE.with(LIFTING_HANDICAP, 0.0);
const PRIMES: Tuning = DENSE.with(LIFTING_HANDICAP, NEVER).with(DIVISORS_HANDICAP, NEVER);
const SPARSE: Tuning = Tuning::SHRUNK.with(SPARSE_RATIO, 1.0).with(DENSE_HANDICAP, NEVER);

type Check = fn(&Table, &Context<'_>);

const DET: Check =
    |a, context| assert_eq!(ldu_engine::det(&a.storage(false), context), Ok(naive::det(a, context.prime())));
const RANK: Check = |a, context| {
    assert_eq!(
        ldu_engine::rank(&a.storage(false), context),
        Ok(naive::factor(a, context.prime()).pivots.len())
    );
};
const FACTOR: Check = |a, context| assert_eq!(factor(a, context), naive::factor(a, context.prime()));
const RREF: Check = |a, context| {
    assert_eq!(
        parts(ldu_engine::rref(&a.storage(false), context).unwrap()),
        naive::rref(a, context.prime()).0
    );
};
const INVERSE: Check = |a, context| {
    assert_eq!(
        inverse(&a.storage(false), context),
        naive::solve(a, &Table::identity(a.cols), context.prime())
    );
};
const SQUARE: Check = |a, context| {
    assert_eq!(
        Table::stored(&ldu_engine::multiply(&a.storage(false), &a.storage(false), context).unwrap()),
        a.times(a)
    );
};
const CHARPOLY: Check = |a, context| {
    let found = ldu_engine::charpoly(&a.storage(false), context).unwrap();
    assert_eq!(Vec::from_iter(found.into_entries().map(Integer::from)), naive::charpoly(a));
};
const HERMITE: Check = |a, context| {
    assert_eq!(Table::stored(&ldu_engine::hermite(&a.storage(false), context).unwrap()), naive::hermite(a));
};

/// Runs `check` on each kernel. All of `methods` must have run, and none of `others`.
#[track_caller]
fn expect(
    methods: &[&str],
    others: &[&str],
    context: Context<'_>,
    a: &Table,
    check: impl Fn(&Table, &Context<'_>),
) {
    for kernel in kernels() {
        expect_on(methods, others, Context { kernel, ..context }, a, &check);
    }
}

/// The same on the context's own kernel.
#[track_caller]
fn expect_on(
    methods: &[&str],
    others: &[&str],
    context: Context<'_>,
    a: &Table,
    check: impl Fn(&Table, &Context<'_>),
) {
    let stats = Stats::new();
    check(a, &Context { stats: Some(&stats), ..context });
    let (ran, has_run) = (stats.methods(), |method| stats.methods().contains(method));
    assert!(methods.iter().all(has_run) && !others.iter().any(has_run), "{} ran {ran:?}", context.kernel);
}

fn under(tuning: &Tuning) -> Context<'_> {
    Context { tuning, ..crate::by_primes(ldu::Kernel::Portable) }
}

fn by(algorithm: Algorithm) -> Context<'static> {
    Context { algorithm, ..under(&Tuning::TUNED) }
}

fn dense(rows: usize, cols: usize, bits: u32) -> Table {
    generate::dense(&mut random(), rows, cols, bits)
}

#[test]
fn without_primes() {
    for check in [DET, RANK, FACTOR, RREF, INVERSE, CHARPOLY] {
        expect(&["tiny"], &["primes"], by(Algorithm::Auto), &dense(4, 4, 5), check);
    }
    expect(&["Laplace"], &[], by(Algorithm::Auto), &dense(4, 4, 3000), DET);
    expect(&["Bareiss"], &["primes"], by(Algorithm::Auto), &dense(7, 7, 3000), DET);
    expect(&["Bareiss", "substitution"], &["primes"], by(Algorithm::Auto), &dense(3, 3, 3000), INVERSE);
    expect(&["recursion", "substitution"], &["tiny"], by(Algorithm::Direct), &dense(5, 6, 9), RREF);
}

#[test]
fn determinants() {
    let a = &dense(12, 12, 40);
    expect(&["primes in lanes"], &[], under(&Tuning::TUNED), a, DET);
    expect(&["primes"], &["primes in blocked lanes"], under(&PRIMES), a, DET);
    // The portable kernel has a single lane.
    for kernel in kernels().into_iter().filter(|&kernel| kernel != ldu::Kernel::Portable) {
        expect_on(
            &["primes in blocked lanes"],
            &[],
            Context { kernel, ..under(&PRIMES) },
            &dense(8, 8, 200),
            DET,
        );
    }
    expect(&["divisor and primes"], &["primes"], under(&LIFTING), a, DET);
    expect(&["one prime"], &["primes"], Context { ring: Ring::WordPrime(251), ..under(&DENSE) }, a, DET);
}

#[test]
fn ranks() {
    let a = &dense(12, 8, 30).times(&dense(12, 8, 31).transposed());
    let by_prime = &LIFTING.with(BITS_ORDER, NEVER);
    expect(&["one prime"], &["primes", "lifting"], under(by_prime), &dense(9, 12, 8), RANK);
    let diagonal = [1, 1, 3, 3, 6, 12, 96].map(Integer::from);
    for (rows, cols) in [(7, 7), (7, 9), (12, 7)] {
        let full = &generate::planted(&mut random(), rows, cols, &diagonal);
        for a in [full, &full.scaled(&((Integer::from(-1) << 70u32) - 1u8))] {
            expect(&["halved rows"], &["one prime"], under(&DENSE), a, RANK);
        }
    }
    expect(&["lifting"], &["primes"], under(&LIFTING.with(DIVISORS_HANDICAP, NEVER)), a, RANK);
    expect(&["primes"], &["lifting"], under(&PRIMES), a, RANK);
    expect(&["divisors of minors"], &["primes"], under(&DENSE.with(LIFTING_HANDICAP, NEVER)), a, RANK);
}

#[test]
fn relations() {
    let tuned = &LIFTING.with(GUESS_BITS, GUESS_BITS.tuned).with(OUTER_PRODUCT_HANDICAP, NEVER);
    for (order, bits, sides) in [(14, 150, 1), (14, 150, 2), (40, 30, 1), (25, 64, 2)] {
        expect(
            &["lifting", "relations"],
            &["primes"],
            under(tuned),
            &dense(order, order + sides, bits),
            RREF,
        );
    }
    // A common factor lengthens the determinant, but not the denominator.
    let a = &dense(14, 15, 150).scaled(&Integer::from(6));
    expect(&["lifting", "relations"], &["primes"], under(tuned), a, RREF);
}

#[test]
fn solutions() {
    // With shrunk cutoffs, a wrong early guess would come before the lattice.
    let (a, tuned) = (&dense(14, 15, 150), &LIFTING.with(GUESS_BITS, GUESS_BITS.tuned));
    expect(&["lifting", "lattice reduction", "scaled series"], &["primes"], under(tuned), a, RREF);
    let plain = &LIFTING.with(LATTICE_HANDICAP, NEVER).with(SCALING_HANDICAP, NEVER);
    expect(&["lifting"], &["lattice reduction", "scaled series", "primes"], under(plain), a, RREF);
    expect(&["primes"], &["lifting"], under(&PRIMES), a, RREF);
    let outer = &crate::pivot_modulus::FORCED;
    expect(&["lifting", "outer product"], &["primes"], under(outer), &dense(12, 20, 40), RREF);
    expect(&["lifting", "outer product"], &["primes"], under(outer), &dense(12, 12, 40), INVERSE);
    let short = &LIFTING.with(MANY_RHS_HANDICAP, NEVER).with(OUTER_PRODUCT_HANDICAP, NEVER);
    expect(&["short quotients"], &["lifting", "primes"], under(short), &Table::of(&pascal(14)), INVERSE);
    let b = &dense(20, 1, 40_000);
    expect(&["inverse times B"], &[], by(Algorithm::Auto), &dense(20, 20, 4), |a, context| {
        let (numerator, denominator) = solve(&a.storage(false), &b.storage(false), context).unwrap();
        assert_eq!(a.times(&numerator), b.scaled(&denominator));
    });
}

#[test]
fn lifting_by_several_primes() {
    let tunings = [0.0, NEVER].map(|lattice| {
        LIFTING
            .with(MULTI_PRIME_HANDICAP, 0.0)
            .with(OUTER_PRODUCT_HANDICAP, NEVER)
            .with(GUESS_BITS, GUESS_BITS.tuned)
            .with(LATTICE_HANDICAP, lattice)
    });
    let (square, ones) = (dense(10, 10, 300), [1, 1, 1, 1, 1, 1, 2, 6].map(Integer::from));
    let small_det = generate::planted(&mut random(), 8, 8, &ones).scaled(&(Integer::from(1) << 200u32));
    // A combination of these columns lacks some prime of the denominator, which a further round finds.
    let scale: Integer = generate::primes(11..100).into_iter().product();
    let many_factors = Table::identity(1).scaled(&scale).beside(&dense(1, 6, 200));
    let short_solution = square.beside(&square.times(&dense(10, 2, 5)));
    for (tuning, first_primes) in tunings.iter().zip([&[][..], &generate::primes(101..200)]) {
        let context = Context { first_primes, ..under(tuning) };
        for a in [&square, &small_det] {
            expect(&["multi-prime lifting", "divisor and primes"], &["scaled series"], context, a, DET);
        }
        for a in [&dense(9, 10, 300), &dense(9, 14, 70), &short_solution, &many_factors] {
            expect(&["multi-prime lifting"], &["lifting", "primes"], context, a, RREF);
        }
    }
}

#[test]
fn factors() {
    let (a, alone) = (&dense(12, 14, 40), &PRIMES.with(PIVOT_MODULUS_HANDICAP, NEVER));
    expect(&["primes"], &["short factors", "pivot modulus"], under(alone), a, FACTOR);
    expect(&["staged primes"], &[], under(alone), &dense(40, 40, 30), FACTOR);
    expect(&["pivot modulus"], &["short factors", "primes"], under(&PRIMES), a, FACTOR);
    expect_on(&["pivot modulus"], &[], by(Algorithm::Auto), &dense(90, 90, 12), FACTOR);
    expect(&["short factors"], &["primes"], under(&Tuning::TUNED), &Table::of(&pascal(40)), FACTOR);
}

#[test]
fn rings() {
    let (a, sparse) = (&dense(12, 12, 70), &Table::of(&grid(5, 5)));
    let two = |tuning| Context { ring: Ring::WordPrime(2), ..under(tuning) };
    for check in [DET, RANK, FACTOR, RREF, INVERSE] {
        expect(&["Four Russians"], &["one prime"], two(&DENSE), a, check);
    }
    const PRIME: u64 = u64::MAX - 58;
    let modulus = GeneralModulus::new(PRIME.into());
    let nullspace: Check = |a, context| {
        let wide = a.beside(&dense(a.height(), 2, 3));
        let found = ldu_engine::nullspace(&wide.storage(false), context).unwrap();
        assert_eq!(Table::stored(&found), naive::nullspace(&wide, Some(PRIME)));
    };
    for (method, tuning, a) in [
        ("planes of residues", DENSE.with(PLANES_HANDICAP, 0.0), a),
        ("big residues", DENSE.with(PLANES_HANDICAP, NEVER), a),
        ("insertion of rows", SPARSE.with(MARKOWITZ_HANDICAP, NEVER), sparse),
        ("replayed steps", SPARSE.with(MARKOWITZ_HANDICAP, 0.0), sparse),
    ] {
        expect(&[method], &[], Context { ring: Ring::General(&modulus), ..under(&tuning) }, a, nullspace);
    }
}

#[test]
fn sparse_eliminations() {
    let a = &Table::of(&grid(5, 5));
    let (wide, by_rows) = (&a.beside(&dense(a.height(), 1, 90)), SPARSE.with(MARKOWITZ_HANDICAP, NEVER));
    let by_primes = &by_rows.with(LIFTING_HANDICAP, NEVER);
    expect(&["sparse Gauss–Jordan", "primes"], &["Markowitz"], under(by_primes), wide, RREF);
    expect(&["Markowitz", "lifting"], &["primes"], under(&SPARSE.with(MARKOWITZ_HANDICAP, 0.0)), wide, RREF);
    expect(&["sparse blocks", "sparse Gauss–Jordan"], &[], under(&by_rows), a, RANK);
    expect(&["sparse blocks", "Markowitz"], &[], under(&crate::sparse::BY_PRIMES), a, DET);
    expect(&["sparse LU"], &[], under(&crate::sparse::BY_PRIMES), a, FACTOR);
}

#[test]
fn sparse_structure() {
    let (a, narrow) = (&Table::of(&grid(3, 5)), &SPARSE.with(NARROW_HANDICAP, 0.0));
    expect(&["narrow expansion"], &["Markowitz"], under(narrow), a, DET);
    let pattern = &crate::sparse::BY_PRIMES.with(PATTERN_HANDICAP, 0.0);
    expect(&["pattern pivots"], &[], under(pattern), &Table::of(&grid(6, 6)), DET);
    expect(&["narrow expansion"], &["Wiedemann"], under(narrow), a, CHARPOLY);
    expect(&["exact steps"], &["sparse LU"], under(&SPARSE), a, FACTOR);
    expect(&["insertion of rows"], &[], under(&SPARSE.with(INSERTION_HANDICAP, 0.0)), a, HERMITE);
    expect(&["replayed steps"], &[], under(&SPARSE.with(INSERTION_HANDICAP, NEVER)), a, HERMITE);
    // The eigenvalues of a square grid come in pairs.
    let (a, sequences) = (&Table::of(&grid(4, 4)), SPARSE.with(NARROW_HANDICAP, NEVER));
    expect(&["Wiedemann", "traces"], &[], under(&sequences.with(TRACES_HANDICAP, 0.0)), a, CHARPOLY);
    expect(&["Wiedemann"], &["traces"], under(&sequences.with(TRACES_HANDICAP, NEVER)), a, CHARPOLY);

    let profile: Check = |a, context| {
        assert_eq!(ldu_engine::profile(&a.storage(true), context), Ok(naive::factor(a, None).positions()));
    };
    expect(&["exchange of rows"], &[], under(&SPARSE.with(EXCHANGE_HANDICAP, 0.0)), a, profile);
    let long = dense(6, 6, 90);
    let a = &Table::new(6, 6, |row, col| long.rows[row][col].clone() * u8::from((row + col).abs_diff(5) < 2));
    expect(&["matchings"], &[], under(&SPARSE), a, profile);
}

#[test]
fn products() {
    let none = DENSE.with(FLOATS_HANDICAP, NEVER).with(NTT_HANDICAP, NEVER).with(TERMS_HANDICAP, NEVER);
    for (method, tuning, bits) in [
        ("product by terms", DENSE.with(TERMS_HANDICAP, 0.0), 90),
        ("product in floats", DENSE.with(FLOATS_HANDICAP, 0.0), 20),
        ("product by NTT", DENSE.with(NTT_HANDICAP, 0.0), 900),
        ("product by primes", none, 90),
    ] {
        expect(&[method], &[], under(&tuning), &dense(6, 6, bits), SQUARE);
    }
    let b = &dense(4, 2, 5000);
    expect(
        &["product in pieces"],
        &[],
        under(&DENSE.with(PIECES_HANDICAP, 0.0)),
        &dense(3, 4, 70),
        |a, context| {
            let product = ldu_engine::multiply(&a.storage(false), &b.storage(false), context).unwrap();
            assert_eq!(Table::stored(&product), a.times(b));
        },
    );
}

#[test]
fn characteristic_polynomials() {
    let (a, whole) = (&dense(9, 9, 20), DENSE.with(SPLIT_ORDER, NEVER));
    expect(&["shared Krylov sequence"], &[], under(&whole), a, CHARPOLY);
    expect(&["Krylov sequences"], &[], under(&whole.with(SEQUENCE_HANDICAP, NEVER)), a, CHARPOLY);
    // The powers of one long entry would be far longer than the coefficients.
    let mut spike = dense(40, 40, 4);
    spike.rows[0][0] = Integer::from(1) << 3000;
    expect(&["Krylov sequences"], &[], under(&Tuning::TUNED), &spike, CHARPOLY);
    expect(
        &["minimal polynomial"],
        &["shared Krylov sequence"],
        under(&DENSE),
        &Table::of(&hadamard(8)),
        CHARPOLY,
    );
    let triangle = &Table::new(5, 5, |row, col| a.rows[row][col].clone() * u8::from(row <= col));
    expect(&["strong components"], &["minimal polynomial"], under(&DENSE), triangle, CHARPOLY);
}

#[test]
fn characteristic_polynomials_from_moments() {
    let tuning = DENSE.with(SPLIT_ORDER, NEVER).with(MOMENTS_HANDICAP, 0.0);
    // With and without padding, and with one step of the recurrence or several.
    for order in [1, 8, 9, 16, 23, 37] {
        expect(&["moments"], &[], under(&tuning), &dense(order, order, 20), CHARPOLY);
    }
    // The first prime tries the method out. Each of the tiny ones is likely to make a minor 0.
    let first_primes = &[268_435_399, 2, 3, 5, 7, 11, 13];
    expect(&["moments"], &[], Context { first_primes, ..under(&tuning) }, &dense(20, 20, 5), CHARPOLY);
    // The eigenvalue 0 has more eigenvectors than the moments have rows.
    let low = &dense(36, 2, 9).times(&dense(2, 36, 9));
    expect(&["shared Krylov sequence"], &["moments"], under(&tuning), low, CHARPOLY);
}

#[test]
fn ranks_from_short_kernels() {
    let tuning = Tuning::SHRUNK.with(BAREISS_HANDICAP, 0.0);
    let context = Context { algorithm: Algorithm::Auto, ..under(&tuning) };
    let (long, short) = (&dense(7, 4, 900), &dense(4, 6, 9));
    for a in [long.times(short), long.times(short).transposed()] {
        expect(&["short kernel"], &["Bareiss"], context, &a, RANK);
    }
    expect(&["Bareiss"], &["short kernel"], context, &long.times(&dense(4, 6, 900)), RANK);
    // Modulo both primes that are tried, this has the short kernel of the product.
    let hidden = ((Integer::from(1) << 521u32) - 1u8) * ((1u64 << 61) - 1);
    let mut a = long.times(short);
    a.rows[0][0] += hidden;
    expect(&["Bareiss"], &["short kernel"], context, &a, RANK);
}

#[test]
fn hermite_forms() {
    let a = &dense(6, 6, 5);
    expect(&["Hermite modulo"], &["lattice from solutions"], under(&Tuning::TUNED), a, HERMITE);
    expect(&["lattice from solutions"], &[], under(&DENSE), a, HERMITE);
    let triangle = &Table::new(6, 6, |row, col| (row + col + 1) * usize::from(row <= col));
    expect(&["triangular lattice"], &["Hermite modulo"], under(&DENSE), triangle, HERMITE);
}
