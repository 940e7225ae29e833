use super::*;
use ldu_core::Tuning;
use ldu_core::matrix::Entry;
use ldu_field::Kernel;
use ldu_test_support::{kernels, seeded};
use proptest::prelude::*;
use rug::Integer;

fn sharpened_step_bits(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> Vec<f64> {
    let mut bits = step_bits(matrix, rank, context).unwrap();
    sharpen_step_bits(matrix, &mut bits, context).unwrap();
    bits
}

fn log2(value: &Integer) -> f64 {
    let (mantissa, exponent) = value.to_f64_exp();
    mantissa.abs().log2() + f64::from(exponent)
}

/// By expansion along the first row.
fn minor(matrix: &DenseMatrix, rows: &[usize], cols: &[usize]) -> Integer {
    let Some((&row, rest)) = rows.split_first() else {
        return 1.into();
    };
    let term = |k: usize| {
        minor(matrix, rest, &[&cols[..k], &cols[k + 1..]].concat())
            * matrix.get(row, cols[k]).to_integer()
            * (1 - 2 * (k as i32 % 2))
    };
    (0..cols.len()).map(term).sum()
}

fn subsets(len: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << len).map(move |mask| (0..len).filter(|index| mask >> index & 1 == 1).collect())
}

fn shrunk(kernel: Kernel) -> Context<'static> {
    Context { tuning: &Tuning::SHRUNK, ..Context::new(kernel) }
}

fn sylvester(order: usize, scale: u32) -> DenseMatrix {
    DenseMatrix::from_fn(order, order, |row, col| {
        Integer::from(1 - 2 * ((row & col).count_ones() as i32 % 2)) << scale
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_minor_is_within_its_bound((m, n) in (1..6usize, 1..6usize), spread in 0..4usize, seed: u64) {
        let (random, longest) = (&mut fastrand::Rng::with_seed(seed), [0, 20, 70, 1500][spread]);
        // A large common part makes the rows nearly dependent.
        let common = Integer::from(random.u8(..2)) << longest;
        let matrix = DenseMatrix::from_fn(m, n, |_, _| (Integer::from(random.i8(-2..=2)) << random.u32(..=longest)) + &common);
        let context = shrunk(random.choice(kernels()).unwrap());
        let steps = sharpened_step_bits(&matrix, m.min(n), &context);
        let square = (m == n).then(|| sharpened(&matrix, det_bits(&matrix), &context).unwrap());
        for order in (0..=m).filter(|_| m == n) {
            let principal = subsets(m).filter(|rows| rows.len() == order);
            let coefficient: Integer = principal.map(|rows| minor(&matrix, &rows, &rows)).sum();
            prop_assert!(log2(&coefficient) <= sharpened_charpoly_bits(&matrix, f64::MAX, &context).unwrap());
        }
        for rows in subsets(m) {
            for cols in subsets(n).filter(|cols| cols.len() == rows.len()) {
                let bits = log2(&minor(&matrix, &rows, &cols));
                let step = [&rows, &cols].map(|lines| lines.iter().rev().nth(1).map_or(0, |line| line + 1));
                prop_assert!(steps.iter().skip(step[0].max(step[1])).all(|&bound| bits <= bound));
                if let Some(square) = square {
                    prop_assert!(bits <= det_bits(&matrix));
                    prop_assert!(rows.len() + 1 < m || bits <= square.minors);
                    prop_assert!(rows.len() < m || bits <= square.det);
                }
            }
        }
    }
}

#[test]
fn hadamard_matrices_meet_the_bound() {
    for (order, scale) in [(1, 0), (4, 0), (64, 0), (16, 61), (16, 2000)] {
        let (matrix, context) = (sylvester(order, scale), shrunk(ldu_field::best_kernel()));
        let exact = order as f64 * (f64::from(scale) + (order as f64).log2() / 2.0);
        let sharp = sharpened(&matrix, f64::MAX, &context).unwrap().det;
        let steps =
            [step_bits(&matrix, order, &context).unwrap(), sharpened_step_bits(&matrix, order, &context)];
        let sparse = sparse_det_bits((order, order), matrix.nonzeros());
        for bound in
            [det_bits(&matrix), sparse, sharp, steps[0][order - 1], steps[1][order - 1], steps[1][order]]
        {
            assert!((exact..exact + 0.01).contains(&bound), "{bound} for {exact}");
        }
    }
}

#[test]
fn the_volume_bounds_the_coefficients_of_a_polynomial() {
    let context = &shrunk(ldu_field::best_kernel());
    // The identity's are the binomials, though its determinant is 1.
    let identity = DenseMatrix::from_fn(60, 60, |row, col| i64::from(row == col));
    let middle = Integer::from(Integer::binomial_u(60, 30));
    assert!(sharpened_charpoly_bits(&identity, f64::MAX, context).unwrap() >= log2(&middle));
    let mut random = ldu_test_support::random();
    let matrix = DenseMatrix::from_fn(60, 60, |_, _| random.i64(-128..128));
    let known = charpoly_bits(&matrix, 60);
    assert!(sharpened_charpoly_bits(&matrix, known, context).unwrap() < known - 30.0);
}

#[test]
fn the_quick_logarithm_is_an_upper_bound() {
    for step in 0..100_000 {
        let square = 1.0 + f64::from(step) / 20_000.0;
        assert!((-1e-15..0.005).contains(&(hadamard::half_log(square) - square.log2() / 2.0)), "{square}");
    }
}

#[test]
fn the_volume_is_far_below_hadamards_bound_for_a_laplacian() {
    for (kernel, shift) in kernels().into_iter().flat_map(|kernel| [(kernel, 0), (kernel, 20)]) {
        let path =
            DenseMatrix::from_fn(300, 300, |row, col| [2i64, -1, 0][row.abs_diff(col).min(2)] << shift);
        let scale = 300.0 * f64::from(shift);
        let bound = sharpened(&path, det_bits(&path), &Context::new(kernel)).unwrap().det - scale;
        assert!(det_bits(&path) - scale > 380.0 && (301f64.log2()..9.0).contains(&bound), "{bound}");
    }
}

#[test]
fn rounding_cannot_pull_the_volume_below_the_determinant() {
    // The determinant is 2⁴⁰·k, which floats see only through cancellation.
    for k in 1..200i64 {
        let entries = [1i64 << 40, 1 << 40, (1 << 40) + 12345, (1 << 40) + 12345 + 40_000 * k];
        let matrix = DenseMatrix::from_fn(2, 2, |row, col| Entry::from(entries[2 * row + col]));
        let bound = sharpened(&matrix, det_bits(&matrix), &shrunk(ldu_field::best_kernel())).unwrap().det;
        assert!(bound >= log2(&minor(&matrix, &[0, 1], &[0, 1])), "{k}");
    }
}

#[test]
fn inner_products_share_a_float_only_while_they_fit() {
    // Nearly parallel rows have inner products of either sign that are almost as large as their squares.
    for (order, common) in
        (2..=5).flat_map(|order| (1500..9000).step_by(97).map(move |common| (order, common)))
    {
        let matrix = DenseMatrix::from_fn(order, order, |row, col| {
            [1, -1, -1][row % 3] * (common + 9 * i64::from(row == col))
        });
        let all = Vec::from_iter(0..order);
        let exact = log2(&minor(&matrix, &all, &all));
        for kernel in kernels() {
            let bound = sharpened(&matrix, det_bits(&matrix), &shrunk(kernel)).unwrap().det;
            assert!((exact..exact + 0.01).contains(&bound), "{bound} for {exact}");
        }
    }
}

#[test]
fn a_companion_matrix_and_its_transpose_have_one_bound() {
    let companion = DenseMatrix::from_fn(50, 50, |row, col| {
        if col == 49 { Integer::from(1) << 200 } else { Integer::from(row == col + 1) }
    });
    assert!(det_bits(&companion) < 203.0);
    assert_eq!(det_bits(&companion), det_bits(&companion.transposed()));
}
