//! Checkpoints across runs with different numbers of processes.

use crate::desk::{Desk, Done, of_rank, paths_under, primes, random};
use ldu::{Algorithm, Options, Stats};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

/// Left to choose, the library takes no primes for matrices as small as these.
fn saving(desk: &Desk) -> Options {
    Options::new().algorithm(Algorithm::Multimodular).checkpoint(desk.path("c"))
}

fn pieces(desk: &Desk) -> Vec<PathBuf> {
    let mut paths = paths_under(&desk.path("c"));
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
    let desk = Desk::with(&a);
    a.factor(&saving(&desk)).unwrap();
    let (all, stuck) = (pieces(&desk), format!("-{}-", primes().nth(21).unwrap()));
    let stuck = all.iter().find(|path| path.file_name().unwrap().to_string_lossy().contains(&stuck)).unwrap();
    all.iter().for_each(|path| fs::remove_file(path).unwrap());

    // The second process blocks for good when it comes to save its 11th prime into this pipe.
    let mut command = desk.command("-np 1 @ factor a -o f --checkpoint c : -np 1 sh -c");
    let script =
        r#"echo $$ > pid && mkfifo "$0.$$.unfinished" && exec "$1" factor a -o f --checkpoint c --threads 1"#;
    let mut run =
        command.arg(script).arg(stuck.with_extension("")).arg(crate::desk::PROGRAM).spawn().unwrap();
    let finished = all.len().div_ceil(2) + 10;
    while pieces(&desk).len() < finished {
        assert!(run.try_wait().unwrap().is_none(), "{}", Done::from(run.wait_with_output().unwrap()).err);
        sleep(Duration::from_millis(10));
    }
    assert!(
        Command::new("sh")
            .args(["-c", "kill -9 $(cat pid)"])
            .current_dir(desk.path(""))
            .status()
            .unwrap()
            .success()
    );
    assert!(!run.wait_with_output().unwrap().status.success());
    assert!(pieces(&desk).len() == finished && finished < all.len());
    assert!(!desk.path("f/manifest.json").exists());

    let done = desk.run(3, "factor a -o f --checkpoint c --stats");
    assert_eq!(further_primes(&done), all.len() - finished);
    desk.assert_factors("f", &a, &Options::new());
    assert_eq!(desk.files("f").len(), 4, "the killed run's shards are gone");
}

#[test]
fn a_damaged_piece_is_computed_again() {
    let a = random(12, 12, 4);
    let desk = Desk::with(&a);
    desk.run(3, "factor a -o f --checkpoint c").ok();
    let whole = desk.files("c");
    let (path, bytes) = whole.iter().nth(4).unwrap();
    let mut damaged = bytes.clone();
    damaged[60] ^= 1;
    fs::write(path, damaged).unwrap();
    assert_eq!(further_primes(&desk.run(2, "factor a -o f --checkpoint c --stats")), 1);
    desk.assert_factors("f", &a, &Options::new());
    assert!(desk.files("c") == whole);
}

#[test]
fn det_and_rank_share_their_checkpoints_with_the_library() {
    let (regular, singular) = (random(12, 12, 4), of_rank(14, 14, 7, 4));
    let resumed = |desk: &Desk, stats: &Stats| saving(desk).stats(stats.clone());

    let (desk, stats) = (Desk::with(&regular), Stats::new());
    let done = desk.run(3, "det a --checkpoint c --stats");
    assert!(further_primes(&done) > 10);
    assert_eq!(done.out, format!("{}\n", regular.det(&resumed(&desk, &stats)).unwrap()));
    assert_eq!(done.out, format!("{}\n", regular.det(&Options::new()).unwrap()));
    assert_eq!(stats.primes(), 1);

    let (desk, stats) = (Desk::with(&singular), Stats::new());
    assert_eq!(singular.rank(&resumed(&desk, &stats)), Ok(7));
    assert!(stats.primes() > 10);
    let done = desk.run(2, "rank a --checkpoint c --stats");
    assert_eq!((done.ok(), further_primes(&done)), ("7\n", 0));
}

#[test]
fn the_folder_of_another_matrix_is_refused_untouched() {
    let desk = Desk::with(&random(8, 8, 4));
    random(9, 9, 4).factor(&saving(&desk)).unwrap();
    let before = desk.files("c");
    desk.run(3, "factor a -o f --checkpoint c -q").refused(1, "another matrix");
    assert!(!before.is_empty() && desk.files("c") == before);
    assert_eq!(fs::read_dir(desk.path("c")).unwrap().count(), 1);
    assert!(!desk.path("f").exists());
}
