//! Checkpoints: going on after a kill, damage, other matrices, and the stored samples.

use ldu::{Algorithm, Integer, Matrix, Options, Stats};
use ldu_test_support::kernels;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/checkpoint_samples/version-1");

/// A path for a checkpoint, which is removed afterwards.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("checkpoint-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        Scratch(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name))
    }

    fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Entries of up to `bits` bits from a formula, since the stored samples depend on them.
fn matrix(order: usize, bits: u32) -> Matrix {
    let entry = |i: usize, j: usize| {
        let power = Integer::from(3 + order * i + j).pow_mod(&1001.into(), &((Integer::from(1) << bits) - 1));
        power.unwrap() - (Integer::from(1) << (bits - 1))
    };
    Matrix::from_fn(order, order, entry).unwrap()
}

/// The same with its second half of rows repeating the first.
fn singular(order: usize, bits: u32) -> Matrix {
    let a = matrix(order, bits);
    Matrix::from_fn(order, order, |i, j| a.get(i % (order / 2), j).unwrap()).unwrap()
}

/// Runs `work` with a checkpoint, checks its answer, and counts the eliminations after the first.
fn further_primes<T: PartialEq>(folder: &Path, options: Options, work: impl Fn(&Options) -> T) -> usize {
    let stats = Stats::new();
    let options = options.algorithm(Algorithm::Multimodular).checkpoint(folder).stats(stats.clone());
    assert!(work(&options) == work(&Options::new()));
    stats.primes() as usize - 1
}

fn factors(a: &Matrix) -> impl Fn(&Options) -> (Matrix, Matrix) {
    |options| a.factor(options).map(|factors| (factors.l(), factors.u())).unwrap()
}

/// The files one folder down, by their paths from `root`.
fn pieces(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let within = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let piece = |path: PathBuf| (path.strip_prefix(root).unwrap().into(), fs::read(&path).unwrap());
    within(root.into()).flat_map(within).map(piece).collect()
}

#[test]
fn a_killed_run_goes_on_without_redoing_its_primes() {
    const FOLDER: &str = "LDU_TEST_FOLDER_OF_KILLED_RUN";
    const FINISHED: usize = 25;
    let a = matrix(24, 130);
    if let Some(folder) = env::var_os(FOLDER) {
        // Like a kill, this runs no destructor.
        let die = |progress: ldu::Progress| {
            if progress.stage == "primes" && progress.done == FINISHED as u64 {
                process::exit(9);
            }
        };
        let options = Options::new().algorithm(Algorithm::Multimodular).threads(1);
        a.factor(&options.checkpoint(folder).progress(die)).unwrap();
        return;
    }
    let (killed, whole) = (Scratch::new(), Scratch::new());
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", "a_killed_run_goes_on_without_redoing_its_primes"]).env(FOLDER, killed.path());
    assert_eq!(command.output().unwrap().status.code(), Some(9));
    let saved = pieces(killed.path());
    assert_eq!(saved.len(), FINISHED);
    let leftover = killed.path().join(saved.keys().next().unwrap()).with_extension("1.unfinished");
    fs::write(leftover, "half a piece").unwrap();

    further_primes(whole.path(), Options::new(), factors(&a));
    let all = pieces(whole.path());
    assert_eq!(further_primes(killed.path(), Options::new().threads(3), factors(&a)), all.len() - FINISHED);
    assert!(pieces(killed.path()) == all);
    assert_eq!(further_primes(killed.path(), Options::new(), factors(&a)), 0);
}

#[test]
fn a_damaged_piece_is_computed_again() {
    let (folder, a) = (Scratch::new(), matrix(8, 100));
    further_primes(folder.path(), Options::new(), factors(&a));
    let whole = pieces(folder.path());
    let ((name, bytes), other) = (whole.iter().nth(3).unwrap(), whole.values().nth(4).unwrap());
    let flipped = |place: usize| [&bytes[..place], &[bytes[place] ^ 1], &bytes[place + 1..]].concat();
    let cut = [0, 20, bytes.len() - 8, bytes.len() - 1].map(|length| bytes[..length].to_vec());
    let replaced = [other.clone(), vec![0; bytes.len()], bytes.repeat(2)];
    for damaged in [0, 8, 16, 32, 40, 48, bytes.len() - 1].map(flipped).into_iter().chain(cut).chain(replaced)
    {
        fs::write(folder.path().join(name), damaged).unwrap();
        assert_eq!(further_primes(folder.path(), Options::new(), factors(&a)), 1);
        assert!(pieces(folder.path()) == whole);
    }
}

#[test]
fn pieces_of_many_buffers_serve_any_kernel() {
    let a = matrix(200, 31);
    let (folder, kernels) = (Scratch::new(), kernels());
    let all = further_primes(folder.path(), Options::new().kernel(kernels[0]), factors(&a));
    let saved = pieces(folder.path());
    assert!(all <= 3 && saved.values().any(|bytes| bytes.len() > 300_000));
    for kernel in kernels {
        assert_eq!(further_primes(folder.path(), Options::new().kernel(kernel), factors(&a)), 0);
        assert!(pieces(folder.path()) == saved);
    }
}

#[test]
fn the_folder_of_another_matrix_or_version_is_refused_untouched() {
    let (folder, a) = (Scratch::new(), matrix(8, 100));
    further_primes(folder.path(), Options::new(), factors(&a));
    let (before, options) = (pieces(folder.path()), Options::new().checkpoint(folder.path()));
    let other = a.transpose();
    for error in [other.factor(&options).err(), other.det(&options).err(), other.rank(&options).err()] {
        assert!(error.is_some_and(
            |error| error.kind() == "checkpoint" && error.to_string().contains("another matrix")
        ));
    }
    assert!(pieces(folder.path()) == before && fs::read_dir(folder.path()).unwrap().count() == 1);

    fs::create_dir(folder.path().join("ldu-checkpoint-v2-00")).unwrap();
    assert!(a.det(&options).unwrap_err().to_string().contains("later version"));
}

/// Checks that a copy of the sample leaves only `repeated` eliminations after the first, and gains no piece.
fn assert_resumed<T: PartialEq>(sample: &str, repeated: usize, work: impl Fn(&Options) -> T) {
    let stored = pieces(&Path::new(SAMPLES).join(sample));
    for kernel in kernels() {
        let (copy, fresh) = (Scratch::new(), Scratch::new());
        for (name, bytes) in &stored {
            fs::create_dir_all(copy.path().join(name).parent().unwrap()).unwrap();
            fs::write(copy.path().join(name), bytes).unwrap();
        }
        let primes = |folder: &Scratch| further_primes(folder.path(), Options::new().kernel(kernel), &work);
        assert!(primes(&fresh) > 1, "{sample}, {kernel}");
        assert_eq!(primes(&copy), repeated, "{sample}, {kernel}");
        assert!(pieces(copy.path()) == stored);
    }
}

#[test]
fn the_version_1_sample_is_resumed_under_any_kernel() {
    let (regular, singular) = (matrix(4, 70), singular(4, 70));
    assert_resumed("regular", 0, factors(&regular));
    assert_resumed("regular", 0, |options| regular.det(options).unwrap());
    assert_resumed("singular", 0, |options| singular.rank(options).unwrap());
}

#[test]
fn the_sample_of_sparse_factors_is_resumed_under_any_kernel() {
    let values = matrix(40, 12);
    let places = (0..40).map(|k| (k, k)).chain((0..39).map(|k| (k, k + 1))).chain([(39, 37)]);
    let a = Matrix::from_triplets(40, 40, places.map(|(i, j)| (i, j, values.get(i, j).unwrap()))).unwrap();
    // One elimination finds the pivots, and a second the pattern of L and U.
    assert_resumed("sparse-factor", 1, factors(&a));
}

#[test]
fn the_sample_of_a_sparse_echelon_form_is_resumed_under_any_kernel() {
    // Each four columns have rank 2. Many free columns with few, long coefficients suit primes, not lifting.
    let values = matrix(96, 30);
    let value = |i, j| values.get(i, j).unwrap().to_integer();
    let entry = |i: usize, j: usize| match (j / 4).checked_sub(i / 4) {
        Some(0 | 1) => [0, 1].map(|k| j / 4 * 2 + k).into_iter().map(|k| value(i, k) * value(k, j)).sum(),
        _ => Integer::new(),
    };
    let a = Matrix::from_fn(96, 96, entry).unwrap();
    assert_resumed("sparse-rank", 0, |options| a.rank(options).unwrap());
}
