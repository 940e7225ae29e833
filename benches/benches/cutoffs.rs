//! The methods on both sides of each cutoff: `cargo bench -p ldu-benches -- cutoffs`.
//!
//! A benchmark is named `cutoffs/CUTOFF/MATRIX/SETTING`. A cutoff belongs where the settings tie. Not every
//! cutoff is here: some name their own measurement beside their definition. `LDU_KERNEL` chooses the kernel.

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, criterion_group, criterion_main};
use ldu::Algorithm;
use ldu::internal::default_kernel;
use ldu_benches::{matrices, modular};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Cutoff, Tuning};
use ldu_engine::cutoffs::*;
use ldu_field::{Blocking, MAX_LANES_ORDER, speed};
use std::hint::black_box;
use std::time::Duration;

type Group<'a> = BenchmarkGroup<'a, WallTime>;
type Work = fn(&Storage, &Context<'_>);

const NEVER: f64 = f64::INFINITY;
/// A method forced, chosen by its cost, and forbidden.
const HANDICAPS: [f64; 3] = [0.0, 1.0, NEVER];

const DET: Work = |a, context| drop(black_box(ldu_engine::det(a, context).unwrap()));
const RANK: Work = |a, context| _ = black_box(ldu_engine::rank(a, context).unwrap());
const ECHELON: Work = |a, context| drop(black_box(ldu_engine::rref(a, context).unwrap()));
const FACTOR: Work = |a, context| drop(black_box(ldu_engine::factor(a, context).unwrap()));
const PRODUCT: Work = |a, context| drop(black_box(ldu_engine::multiply(a, a, context).unwrap()));
const CHARPOLY: Work = |a, context| drop(black_box(ldu_engine::charpoly(a, context).unwrap()));
const HERMITE: Work = |a, context| drop(black_box(ldu_engine::hermite(a, context).unwrap()));
const THREADED_RANK: Work = |a, context| context.with_threads(None, f64::MAX, |context| RANK(a, context));
const THREADED_DET: Work = |a, context| DET(a, &Context { wanted_threads: None, ..*context });

/// Times `work` on each matrix under each of these settings. The methods are those on primes, unless that is the question.
fn time(group: &mut Group<'_>, label: &str, settings: &[(f64, Tuning)], work: Work, names: &[&str]) {
    for name in names {
        for (value, tuning) in settings {
            group.bench_function(format!("{label}/{name}/{value}"), |b| {
                let storage = Storage::Dense(modular::dense(&matrices::named(name).unwrap()));
                let algorithm =
                    if label == BAREISS_HANDICAP.name { Algorithm::Auto } else { Algorithm::Multimodular };
                let context = Context { tuning, algorithm, ..Context::new(default_kernel()) };
                b.iter(|| work(&storage, &context));
            });
        }
    }
}

fn blocking(group: &mut Group<'_>) {
    let mut compare = |label, set: fn(&mut Blocking, usize), values: &[usize], work, name| {
        let setting = |&value: &usize| {
            let mut tuning = Tuning::TUNED;
            set(tuning.blocking.insert(speed(default_kernel()).blocking), value);
            (value as f64, tuning)
        };
        time(group, label, &Vec::from_iter(values.iter().map(setting)), work, &[name]);
    };
    compare("blocking.depth", |b, value| b.depth = value, &[96, 128, 192, 248], DET, "dense:1000:1000:8");
    compare("blocking.rows", |b, value| b.rows = value, &[64, 128, 256], DET, "dense:1000:1000:8");
    let products = &[100_000, 400_000, 1_600_000];
    compare(
        "blocking.parallel_products",
        |b, value| b.parallel_products = value,
        products,
        THREADED_DET,
        "dense:400:400:8",
    );
}

fn cutoffs(group: &mut Group<'_>) {
    let mut compare = |cutoff: Cutoff, values: &[f64], work, names: &[&str]| {
        let settings = Vec::from_iter(values.iter().map(|&value| (value, Tuning::TUNED.with(cutoff, value))));
        time(group, cutoff.name, &settings, work, names);
    };
    compare(
        LANES_ORDER,
        &[0.0, MAX_LANES_ORDER as f64],
        DET,
        &["dense:48:48:8", "dense:72:72:8", "dense:96:96:8"],
    );
    let small = ["dense:8:8:256", "dense:11:11:1024", "dense:16:16:4096", "column:18:1024"];
    compare(BAREISS_HANDICAP, &HANDICAPS, FACTOR, &small);
    compare(BAREISS_HANDICAP, &HANDICAPS, DET, &["dense:10:10:256", "dense:12:12:4096", "column:24:4096"]);
    compare(
        BAREISS_HANDICAP,
        &HANDICAPS,
        ECHELON,
        &["dense:8:16:256", "dense:6:12:4096", "dense:11:12:1024"],
    );
    compare(BLOCK_LANES_ORDER, &[0.0, NEVER], DET, &["dense:120:120:512", "dense:200:200:512"]);
    compare(BLOCK_LANES_VECTORS, &[0.0, NEVER], DET, &["dense:20:20:80", "dense:20:20:300"]);
    compare(GRAM_ORDER, &[1.0, NEVER], DET, &["dense:96:96:8", "dense:128:128:8", "dense:256:256:8"]);
    compare(GRAM_PRIMES, &[0.0, NEVER], DET, &["band:130:4:2", "dense:130:130:1", "dense:130:130:4"]);
    compare(
        LIFTING_HANDICAP,
        &HANDICAPS,
        DET,
        &["dense:80:80:8", "dense:160:160:8", "dense:100:100:64", "dense:200:200:64", "dense:100:100:512"],
    );
    compare(LIFTING_HANDICAP, &HANDICAPS, ECHELON, &["dense:200:204:8", "dense:200:240:8"]);
    let long = [
        "dense:200:200:64",
        "dense:500:500:64",
        "dense:100:100:256",
        "dense:50:50:1024",
        "dense:100:100:1024",
    ];
    compare(MULTI_PRIME_HANDICAP, &HANDICAPS, DET, &long);
    compare(
        MULTI_PRIME_HANDICAP,
        &HANDICAPS,
        ECHELON,
        &["dense:200:201:64", "dense:20:21:1024", "dense:100:101:1024"],
    );
    compare(
        COLUMNS_HANDICAP,
        &[0.0, 1.0, 1000.0],
        DET,
        &["dense:256:256:8", "dense:600:600:8", "dense:1000:1000:8"],
    );
    compare(
        HALVING_BITS,
        &[1500.0, 3000.0, 6000.0, NEVER],
        ECHELON,
        &["dense:40:41:256", "dense:60:61:1024"],
    );
    compare(LATTICE_HANDICAP, &HANDICAPS, DET, &["dense:128:128:8", "dense:400:400:8", "dense:200:200:256"]);
    compare(SCALING_HANDICAP, &HANDICAPS, ECHELON, &["dense:200:201:8", "dense:60:61:512"]);
    compare(DIVISORS_HANDICAP, &HANDICAPS, RANK, &["product:200:100:4", "product:600:300:4"]);
    compare(MANY_RHS_HANDICAP, &HANDICAPS, ECHELON, &["product:300:100:2"]);
    let orders =
        ["dense:24:24:8", "dense:48:48:8", "dense:48:48:256", "dense:100:100:256", "dense:100:100:1024"];
    compare(PIVOT_MODULUS_HANDICAP, &HANDICAPS, FACTOR, &orders);
    compare(
        PIVOT_MODULUS_HANDICAP,
        &HANDICAPS,
        FACTOR,
        &["dense:90:90:12", "dense:8:70:4096", "smith:59:135"],
    );
    compare(
        OUTER_PRODUCT_HANDICAP,
        &HANDICAPS,
        ECHELON,
        &["dense:48:96:8", "dense:200:206:8", "dense:64:128:128"],
    );
    compare(STAGE_HANDICAP, &[0.0, 1.1, NEVER], FACTOR, &["dense:256:256:256"]);
    compare(NTT_LIMBS, &[32.0, 64.0, 128.0, 256.0], FACTOR, &["dense:16:16:2048"]);
    compare(NTT_TERMS, &[200.0, 400.0, 800.0], FACTOR, &["dense:32:32:1024"]);
    compare(FLOATS_HANDICAP, &HANDICAPS, PRODUCT, &["dense:8:8:8", "dense:200:200:30"]);
    compare(TERMS_HANDICAP, &HANDICAPS, PRODUCT, &["dense:12:12:200", "dense:24:24:20000"]);
    compare(SEQUENCE_HANDICAP, &HANDICAPS, CHARPOLY, &["dense:40:40:8", "dense:200:200:32"]);
    compare(MOMENTS_HANDICAP, &HANDICAPS, CHARPOLY, &["dense:200:200:8", "dense:400:400:8"]);
    compare(SHORT_KERNEL_BITS, &[0.0, NEVER], RANK, &["gram:dense:5:6:4096", "lowrank:6:6:5:8192"]);
    compare(SOLVED_SHARE, &[0.0, 0.25, 1.0], HERMITE, &["smith:40:100", "grid:12:12"]);
    compare(MODULAR_ORDER, &[0.0, NEVER], HERMITE, &["dense:8:8:8", "dense:16:16:8"]);
    compare(GUESS_BITS, &[20.0, 40.0, 80.0], ECHELON, &["dense:200:201:8", "counting:300"]);
    compare(GUESSING_ROUNDS, &[1.0, 4.0, 16.0], ECHELON, &["dense:200:201:8"]);
    compare(LEAF_TERMS, &[32.0, 64.0, 128.0], FACTOR, &["dense:64:64:128", "dense:32:32:1024"]);
    compare(LANES_TERMS, &[500.0, 1000.0, 2000.0], FACTOR, &["dense:16:16:4096", "dense:16:16:16384"]);
    compare(SEGMENT_WORDS, &[65536.0, 262144.0, 1048576.0], FACTOR, &["dense:384:384:8"]);
    compare(LIFTED_VECTORS, &[16.0, 32.0, 64.0], ECHELON, &["product:400:336:2"]);
    compare(SPARSE_ORDER, &[0.0, NEVER], DET, &["band:30:0:8", "band:60:1:8"]);
    compare(SPARSE_TERM_COST, &[20.0, 45.0, 100.0], DET, &["grid:50:50", "random:2000:4"]);
    compare(DENSE_HANDICAP, &HANDICAPS, DET, &["random:500:10", "random:500:30"]);
    compare(MARKOWITZ_HANDICAP, &HANDICAPS, RANK, &["grid:40:40", "chessboard:5:6:3"]);
    compare(SPARSE_BATCH_TERMS, &[65536.0, 262144.0, 1048576.0], THREADED_RANK, &["matching:10:3"]);
    compare(SEARCH_RANK, &[1.0, NEVER], FACTOR, &["dense:16:16:64", "dense:32:32:64"]);
    compare(ALWAYS_SEARCH_RANK, &[1.0, NEVER], FACTOR, &["dense:200:200:8", "dense:400:400:8"]);
    compare(SEARCH_SHARE, &[0.0, 0.3, 0.6], FACTOR, &["dense:400:400:8", "grid:20:20"]);
    // A ratio of 1 always takes the sparse path. The bands fill 1/24, 1/12 and 1/6.
    compare(SPARSE_RATIO, &[1.0, NEVER], DET, &["band:300:6:8", "band:300:12:8", "band:300:26:8"]);
    compare(
        POOL_PRODUCTS,
        &[0.0, NEVER],
        THREADED_DET,
        &["dense:80:80:8", "dense:128:128:8", "dense:200:200:8"],
    );
}

/// Solving from finished factors, by substitution and by lifting.
fn substitution(group: &mut Group<'_>) {
    for order in [16, 32, 64] {
        let [a, b] = [order, 1].map(|cols| {
            Storage::Dense(modular::dense(&matrices::named(&format!("dense:{order}:{cols}:8")).unwrap()))
        });
        for value in [0.0, NEVER] {
            let tuning = &Tuning::TUNED.with(SUBSTITUTION_ORDER, value);
            let context = Context { tuning, ..Context::new(default_kernel()) };
            let factors = (&ldu_engine::factor(&a, &context).unwrap(), &Default::default());
            group.bench_function(format!("substitution_order/dense:{order}:{order}:8/{value}"), |bencher| {
                bencher.iter(|| ldu_engine::solve_from_factors(&a, factors, &b, &context).unwrap());
            });
        }
    }
}

fn all(c: &mut Criterion) {
    let group = &mut c.benchmark_group("cutoffs");
    blocking(group);
    cutoffs(group);
    substitution(group);
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = all
}
criterion_main!(benches);
