//! The methods on both sides of each cutoff: `cargo bench -p ldu-benches -- cutoffs`.
//!
//! A benchmark is named `cutoffs/CUTOFF/MATRIX/SETTING`. A cutoff belongs where the settings tie.
//! `exchange_words` is not here, as it acts only between processes, nor are the cutoffs that name their own
//! measurement. `LDU_KERNEL` chooses the kernel.

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, criterion_group, criterion_main};
use ldu::internal::default_kernel;
use ldu::{Algorithm, Options};
use ldu_benches::{matrices, modular};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Tuning};
use ldu_field::{Blocking, MAX_LANES_ORDER, speed};
use std::fmt::Display;
use std::hint::black_box;
use std::time::Duration;

type Group<'a> = BenchmarkGroup<'a, WallTime>;
type Work = fn(&Storage, &DenseMatrix, &Context<'_>);

const DET: Work = |a, _, context| drop(black_box(ldu_engine::det(a, context).unwrap()));
const RANK: Work = |a, _, context| _ = black_box(ldu_engine::rank(a, context).unwrap());
const THREADED_RANK: Work =
    |a, dense, context| context.with_threads(None, f64::MAX, |context| RANK(a, dense, context));
const ECHELON: Work = |_, a, context| drop(black_box(ldu_engine::echelon(a, 0, context).unwrap()));
const FACTOR: Work =
    |a, _, context| drop(black_box(ldu_engine::factor(a, context).unwrap().1.into_values(context)));
const PRODUCT: Work = |a, _, context| drop(black_box(ldu_engine::multiply(a, a, context).unwrap()));
const CHARPOLY: Work = |_, a, context| drop(black_box(ldu_engine::charpoly(a, context).unwrap()));
const HERMITE: Work = |a, _, context| drop(black_box(ldu_engine::normal_forms::hermite(a, context).unwrap()));
const THREADED_DET: Work = |a, dense, context| {
    context.with_threads(None, context.costs().rough(a, true), |context| DET(a, dense, context));
};

/// Times `work` on each matrix with each value of one cutoff.
fn compare<T: Copy + Display>(
    group: &mut Group<'_>,
    (cutoff, field): (&str, fn(&mut Tuning) -> &mut T),
    values: &[T],
    work: Work,
    names: &[&str],
) {
    for name in names {
        for &value in values {
            group.bench_function(format!("{cutoff}/{name}/{value}"), |b| {
                let (dense, mut tuning) = (modular::dense(&matrices::named(name).unwrap()), Tuning::TUNED);
                *field(&mut tuning) = value;
                let context = Context { tuning: &tuning, ..Context::new(default_kernel()) };
                let storage = Storage::Dense(dense.clone());
                b.iter(|| work(&storage, &dense, &context));
            });
        }
    }
}

fn own_blocking(tuning: &mut Tuning) -> &mut Blocking {
    tuning.blocking.insert(speed(default_kernel()).blocking)
}

fn tunings(group: &mut Group<'_>) {
    macro_rules! compare {
        (blocking.$field:ident, $values:expr, $work:expr, $names:expr) => {
            compare(group, (stringify!(blocking.$field), |tuning| &mut own_blocking(tuning).$field), &$values, $work, &$names)
        };
        ($($field:ident).+, $values:expr, $work:expr, $names:expr) => {
            compare(group, (stringify!($($field).+), |tuning| &mut tuning.$($field).+), &$values, $work, &$names)
        };
    }
    const NEVER: usize = 1 << 20;
    compare!(blocking.depth, [96, 128, 192, 248], DET, ["dense:1000:1000:8"]);
    compare!(blocking.rows, [64, 128, 256], DET, ["dense:1000:1000:8"]);
    compare!(blocking.parallel_products, [100_000, 400_000, 1_600_000], THREADED_DET, ["dense:400:400:8"]);
    compare!(lanes_order, [0, MAX_LANES_ORDER], DET, ["dense:48:48:8", "dense:72:72:8", "dense:96:96:8"]);
    compare!(block_lanes_order, [0, NEVER], DET, ["dense:120:120:512", "dense:200:200:512"]);
    compare!(block_lanes_vectors, [0.0, f64::INFINITY], DET, ["dense:20:20:80", "dense:20:20:300"]);
    compare!(gram_order, [1, NEVER], DET, ["dense:96:96:8", "dense:128:128:8", "dense:256:256:8"]);
    compare!(gram_primes, [0.0, f64::INFINITY], DET, ["band:130:4:2", "dense:130:130:1", "dense:130:130:4"]);
    compare!(
        lifting_handicap,
        [0.0, 1.0, f64::INFINITY],
        DET,
        ["dense:80:80:8", "dense:160:160:8", "dense:100:100:64", "dense:200:200:64", "dense:100:100:512"]
    );
    compare!(lifting_handicap, [0.0, 1.0, f64::INFINITY], ECHELON, ["dense:200:204:8", "dense:200:240:8"]);
    compare!(lattice_handicap, [0.0, 1.0, f64::INFINITY], DET, ["dense:128:128:8", "dense:400:400:8"]);
    compare!(scaling_handicap, [0.0, 1.0, f64::INFINITY], ECHELON, ["dense:200:201:8", "dense:60:61:512"]);
    compare!(divisors_handicap, [0.0, 1.0, f64::INFINITY], RANK, ["product:200:100:4", "product:600:300:4"]);
    compare!(sides_handicap, [0.0, 1.0, f64::INFINITY], ECHELON, ["product:300:100:2"]);
    compare!(stage_handicap, [0.0, 1.1, f64::INFINITY], FACTOR, ["dense:96:96:8", "dense:256:256:8"]);
    compare!(transform_limbs, [32, 64, 128, 256], FACTOR, ["dense:16:16:2048"]);
    compare!(transform_terms, [200, 400, 800], FACTOR, ["dense:32:32:1024"]);
    compare!(floats_handicap, [0.0, 1.0, f64::INFINITY], PRODUCT, ["dense:8:8:8", "dense:200:200:30"]);
    compare!(terms_handicap, [0.0, 1.0, f64::INFINITY], PRODUCT, ["dense:12:12:200", "dense:24:24:20000"]);
    compare!(sequence_handicap, [0.0, 1.0, f64::INFINITY], CHARPOLY, ["dense:40:40:8", "dense:200:200:32"]);
    compare!(solved_share, [0.0, 0.25, 1.0], HERMITE, ["smith:40:100", "grid:12:12"]);
    compare!(modular_order, [0, NEVER], HERMITE, ["dense:8:8:8", "dense:16:16:8"]);
    compare!(guess_bits, [20, 40, 80], ECHELON, ["dense:200:201:8", "counting:300"]);
    compare!(guessing_rounds, [1, 4, 16], ECHELON, ["dense:200:201:8"]);
    compare!(leaf_terms, [32, 64, 128], FACTOR, ["dense:64:64:128", "dense:32:32:1024"]);
    compare!(lanes_terms, [500, 1000, 2000], FACTOR, ["dense:16:16:4096", "dense:16:16:16384"]);
    compare!(segment_words, [1 << 16, 1 << 18, 1 << 20], FACTOR, ["dense:384:384:8"]);
    compare!(lifted_vectors, [16, 32, 64], ECHELON, ["product:400:336:2"]);
    compare!(sparse_order, [0, NEVER], DET, ["band:30:0:8", "band:60:1:8"]);
    compare!(sparse_term_cost, [20.0, 45.0, 100.0], DET, ["grid:50:50", "random:2000:4"]);
    compare!(dense_handicap, [0.0, 1.0, f64::INFINITY], DET, ["random:500:10", "random:500:30"]);
    compare!(markowitz_handicap, [0.0, 1.0, f64::INFINITY], RANK, ["grid:40:40", "chessboard:5:6:3"]);
    compare!(sparse_batch_terms, [1 << 16, 1 << 18, 1 << 20], THREADED_RANK, ["matching:10:3"]);
    compare!(search_rank, [1, NEVER], FACTOR, ["dense:16:16:64", "dense:32:32:64"]);
    compare!(always_search_rank, [1, NEVER], FACTOR, ["dense:200:200:8", "dense:400:400:8"]);
    compare!(search_share, [0.0, 0.3, 0.6], FACTOR, ["dense:400:400:8", "grid:20:20"]);
    // A ratio of 1 always takes the sparse path. The bands fill 1/24, 1/12 and 1/6.
    compare!(sparse_ratio, [1, NEVER], DET, ["band:300:6:8", "band:300:12:8", "band:300:26:8"]);
    compare!(
        pool_products,
        [0.0, f64::INFINITY],
        THREADED_DET,
        ["dense:80:80:8", "dense:128:128:8", "dense:200:200:8"]
    );
}

/// The cutoffs of `prefers_bareiss`.
fn bareiss(group: &mut Group<'_>) {
    for (order, bits) in [(4, 8), (6, 8), (4, 1000), (6, 1000), (16, 8192), (24, 4096), (32, 16_384)] {
        let name = format!("dense:{order}:{order}:{bits}");
        let a = modular::dense(&matrices::named(&name).unwrap());
        let (storage, context) = (Storage::Dense(a.clone()), Context::new(default_kernel()));
        group.bench_function(format!("prefers_bareiss/{name}/bareiss"), |b| {
            b.iter(|| ldu_engine::Bareiss::run(&a, true, &context).unwrap().into_factors());
        });
        for (method, work) in [("multimodular factor", FACTOR), ("multimodular det", DET)] {
            group.bench_function(format!("prefers_bareiss/{name}/{method}"), |b| {
                b.iter(|| work(&storage, &a, &context));
            });
        }
    }
}

/// `substitution_order` acts in `ldu`, which takes no `Tuning`; its two methods are called instead.
fn substitution(group: &mut Group<'_>) {
    for order in [16, 32, 64] {
        let name = format!("dense:{order}:{order}:8");
        let [a, side] = [&name, &format!("dense:{order}:1:8")].map(|name| matrices::named(name).unwrap());
        let options = Options::new().threads(1);
        let (factors, direct) = (a.factor(&options).unwrap(), options.clone().algorithm(Algorithm::Direct));
        group.bench_function(format!("substitution_order/{name}/substitution"), |b| {
            b.iter(|| factors.solve(&side, &direct).unwrap());
        });
        group.bench_function(format!("substitution_order/{name}/primes"), |b| {
            b.iter(|| a.solve(&side, &options).unwrap());
        });
    }
}

fn all(c: &mut Criterion) {
    let group = &mut c.benchmark_group("cutoffs");
    tunings(group);
    bareiss(group);
    substitution(group);
}

criterion_group! {
    name = cutoffs;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = all
}
criterion_main!(cutoffs);
