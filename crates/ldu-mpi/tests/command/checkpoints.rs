//! Checkpoints across runs with different numbers of processes.

use crate::fixture::{Done, Fixture, of_rank, paths_under, primes, random};
use ldu::{Algorithm, Matrix, Options, Stats};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

/// Left to choose, the library takes no primes for matrices as small as these.
fn saving(fixture: &Fixture) -> Options {
    Options::new().algorithm(Algorithm::Multimodular).checkpoint(fixture.path("c"))
}

fn pieces(fixture: &Fixture) -> Vec<PathBuf> {
    let mut paths = paths_under(&fixture.path("c"));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "piece"));
    paths
}

/// The eliminations beyond the one with which each process starts.
fn further_primes(done: &Done) -> usize {
    let stats = done.stats();
    (stats["primes"].as_u64().unwrap() - stats["processes"].as_u64().unwrap()) as usize
}

#[test]
fn a_killed_run_goes_on_with_more_processes() {
    let a = random(24, 24, 4);
    let fixture = Fixture::with(&a);
    a.factor(&saving(&fixture)).unwrap();
    let (all, stuck) = (pieces(&fixture), format!("-{}-", primes().nth(21).unwrap()));
    let stuck = all.iter().find(|path| path.file_name().unwrap().to_string_lossy().contains(&stuck)).unwrap();
    all.iter().for_each(|path| fs::remove_file(path).unwrap());

    // The second process blocks for good when it comes to save its 11th prime into this pipe.
    let mut command = fixture.command("-np 1 @ factor a -o f --checkpoint c : -np 1 sh -c");
    let script =
        r#"echo $$ > pid && mkfifo "$0.$$.unfinished" && exec "$1" factor a -o f --checkpoint c --threads 1"#;
    let mut run =
        command.arg(script).arg(stuck.with_extension("")).arg(crate::fixture::PROGRAM).spawn().unwrap();
    let finished = all.len().div_ceil(2) + 10;
    while pieces(&fixture).len() < finished {
        assert!(run.try_wait().unwrap().is_none(), "{}", Done::from(run.wait_with_output().unwrap()).err);
        sleep(Duration::from_millis(10));
    }
    assert!(
        Command::new("sh")
            .args(["-c", "kill -9 $(cat pid)"])
            .current_dir(fixture.path(""))
            .status()
            .unwrap()
            .success()
    );
    assert!(!run.wait_with_output().unwrap().status.success());
    assert!(pieces(&fixture).len() == finished && finished < all.len());
    assert!(!fixture.path("f/manifest.json").exists());

    let done = fixture.run(3, "factor a -o f --checkpoint c --stats");
    assert_eq!(further_primes(&done), all.len() - finished);
    fixture.assert_factors("f", &a, &Options::new());
    assert_eq!(fixture.files("f").len(), 4, "the killed run's shards are gone");
}

#[test]
fn a_damaged_piece_is_computed_again() {
    let a = random(12, 12, 4);
    let fixture = Fixture::with(&a);
    fixture.run(3, "factor a -o f --checkpoint c").ok();
    let whole = fixture.files("c");
    let (path, bytes) = whole.iter().nth(4).unwrap();
    let mut damaged = bytes.clone();
    damaged[60] ^= 1;
    fs::write(path, damaged).unwrap();
    assert_eq!(further_primes(&fixture.run(2, "factor a -o f --checkpoint c --stats")), 1);
    fixture.assert_factors("f", &a, &Options::new());
    assert!(fixture.files("c") == whole);
}

#[test]
fn det_and_rank_share_their_checkpoints_with_the_library() {
    let (regular, singular) = (random(12, 12, 4), of_rank(14, 14, 7, 4));
    let resumed = |fixture: &Fixture, stats: &Stats| saving(fixture).stats(stats.clone());

    let (fixture, stats) = (Fixture::with(&regular), Stats::new());
    let done = fixture.run(3, "det a --checkpoint c --stats");
    assert!(further_primes(&done) > 10);
    assert_eq!(done.out, format!("{}\n", regular.det(&resumed(&fixture, &stats)).unwrap()));
    assert_eq!(done.out, format!("{}\n", regular.det(&Options::new()).unwrap()));
    assert_eq!(stats.primes(), 1);

    let (fixture, stats) = (Fixture::with(&singular), Stats::new());
    assert_eq!(singular.rank(&resumed(&fixture, &stats)), Ok(7));
    assert!(stats.primes() > 10);
    let done = fixture.run(2, "rank a --checkpoint c --stats");
    assert_eq!((done.ok(), further_primes(&done)), ("7\n", 0));
}

/// Runs an operation twice on two processes. The first run computes each prime once, and the second none.
fn assert_shared_and_saved(a: &Matrix, operation: &str, answer: &str) {
    let (fixture, line) = (Fixture::with(a), format!("{operation} a --checkpoint c --stats"));
    let [first, second] = [(); 2].map(|()| fixture.run(2, &line));
    assert_eq!((first.ok().trim_end(), second.ok().trim_end()), (answer, answer));
    let (computed, saved) = (further_primes(&first), pieces(&fixture).len());
    assert!(computed > 10 && computed <= saved, "{computed} primes, and {saved} pieces");
    assert_eq!(further_primes(&second), 0);
}

#[test]
fn the_primes_of_a_sparse_det_are_shared_and_saved() {
    const ORDER: usize = 90;
    let values = random(ORDER, 3, 1);
    // A band would be expanded without primes.
    let spread = values.nonzeros().map(|(row, k, value)| (row, (row * [1, 7, 11][k] + k) % ORDER, value));
    let a = Matrix::from_triplets(ORDER, ORDER, spread).unwrap();
    let det = a.det(&Options::new().algorithm(Algorithm::Direct)).unwrap();
    assert_shared_and_saved(&a, "det", &det.to_string());
}

#[test]
fn the_primes_of_a_sparse_rank_are_shared_and_saved() {
    // The rows come in pairs. Both are combinations of two neighbouring rows of [I | C], for a band C.
    const RANK: usize = 60;
    let (weights, band) = (random(2 * RANK, 2, 8), random(RANK, 2, 8));
    let entries = weights.nonzeros().flat_map(|(row, offset, weight)| {
        let source = (row / 2 + offset) % RANK;
        let scaled = |k| weight.to_integer() * band.get(source, k).unwrap().to_integer();
        let right = [0, 1].map(|k| (row, RANK + (source + k) % RANK, scaled(k)));
        right.into_iter().chain([(row, source, weight.to_integer())])
    });
    let a = Matrix::from_triplets(2 * RANK, 2 * RANK, entries).unwrap();
    assert_shared_and_saved(&a, "rank", &RANK.to_string());
}

#[test]
fn the_folder_of_another_matrix_is_refused_untouched() {
    let fixture = Fixture::with(&random(8, 8, 4));
    random(9, 9, 4).factor(&saving(&fixture)).unwrap();
    let before = fixture.files("c");
    fixture.run(3, "factor a -o f --checkpoint c -q").refused(1, "another matrix");
    assert!(!before.is_empty() && fixture.files("c") == before);
    assert_eq!(fs::read_dir(fixture.path("c")).unwrap().count(), 1);
    assert!(!fixture.path("f").exists());
}
