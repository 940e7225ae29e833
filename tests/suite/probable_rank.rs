//! The rank modulo random primes.

use crate::generate;
use crate::naive::Table;
use ldu::{Integer, Matrix, Options, Stats};
use ldu_test_support::{kernels, random};

/// The rank and its bound, which must be the same on every kernel.
fn on_every_kernel(matrix: &Matrix) -> (usize, Option<u32>) {
    let run = |kernel| matrix.probable_rank(&Options::new().kernel(kernel)).unwrap();
    let found: Vec<_> = kernels().into_iter().map(run).collect();
    assert!(found.iter().all(|other| *other == found[0]), "{found:?}");
    assert!(found[0].error_bits.is_none_or(|bits| bits >= 100));
    (found[0].rank, found[0].error_bits)
}

#[test]
fn it_is_the_rank_of_any_matrix() {
    let random = &mut random();
    for _ in 0..100 {
        let matrix = generate::any(random, 20).matrix();
        let (rank, error_bits) = on_every_kernel(&matrix);
        assert_eq!(Ok(rank), matrix.rank(&Options::new()));
        assert!(rank < matrix.nrows().min(matrix.ncols()) || error_bits.is_none());
    }
}

#[test]
fn multiples_of_the_usual_primes_do_not_mislead_it() {
    let usual = [28, 51, 60].into_iter().flat_map(|bits| ldu_crt::primes(&[], bits).take(12));
    let diagonal = [1.into(), usual.map(Integer::from).product(), 1.into()];
    let a: Table = generate::planted(&mut random(), 6, 5, &diagonal);
    assert!(matches!(on_every_kernel(&a.matrix()), (3, Some(_))));
}

#[test]
fn a_sparse_matrix_stays_sparse_and_takes_three_primes() {
    // The differences along a cycle, whose rows add up to zero.
    let (order, len) = (1_000_000_000, 300);
    let entries = (0..len).flat_map(|k| [(k, k, 3), (k, (k + 1) % len, -3)]);
    let (matrix, stats) = (Matrix::from_triplets(order, order, entries).unwrap(), Stats::new());
    assert!(matches!(on_every_kernel(&matrix), (299, Some(_))));
    matrix.probable_rank(&Options::new().kernel(ldu::Kernel::Portable).stats(stats.clone())).unwrap();
    assert_eq!(stats.primes(), 3);
}
