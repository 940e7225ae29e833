//! Each test starts this test program again under `mpirun`, to run its own body in three processes.

#[path = "../../tests/launch/mod.rs"]
mod launch;

use super::{World, run};
use crate::console;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Cluster, Context, Tuning};
use ldu_front::Failure;
use std::{env, thread};

const INSIDE: &str = "LDU_TEST_INSIDE_MPIRUN";
/// So short that messages of a few words are split.
const SHORT_MESSAGE_WORDS: usize = 3;

/// Returns the exit status and the lines that the processes ended with.
fn in_three_processes(body: fn(&World) -> Result<(), Failure>) -> (Option<i32>, Vec<String>) {
    if env::var_os(INSIDE).is_some() {
        run(
            SHORT_MESSAGE_WORDS,
            |failure| console::line(&format!("ended: {failure:?}")),
            |world| body(world),
        );
        console::line("ended: well");
        std::process::exit(0);
    }
    let folder = tempfile::tempdir().unwrap();
    let mut command = launch::mpirun(folder.path());
    command.env(INSIDE, "1").args(["-np", "3"]).arg(env::current_exe().unwrap());
    let output =
        command.args(["--exact", thread::current().name().unwrap(), "--nocapture"]).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    println!("{errors}");
    (
        output.status.code(),
        errors.lines().filter_map(|line| line.strip_prefix("ended: ")).map(Into::into).collect(),
    )
}

fn all_ended_well() -> (Option<i32>, Vec<String>) {
    (Some(0), vec!["well".into(); 3])
}

#[test]
fn split_messages_arrive_whole_and_in_order() {
    let ended = in_three_processes(|world| {
        let me = world.index();
        for round in 0..8 {
            let message = |from: usize, to: usize| -> Vec<u64> {
                (0..(round + 2 * from + to) % 8).map(|word| (100 * from + 10 * to + word) as u64).collect()
            };
            let incoming = world.exchange((0..3).map(|to| message(me, to)).collect());
            assert_eq!(incoming, (0..3).map(|from| message(from, me)).collect::<Vec<_>>());
            assert_eq!(world.broadcast(Some(message(me, 0).repeat(9))), message(0, 0).repeat(9));
        }
        Ok(())
    });
    assert_eq!(ended, all_ended_well());
}

#[test]
fn stripes_of_many_rounds_cover_the_factors_once_whatever_the_threads() {
    let ended = in_three_processes(|world| {
        let mut random = fastrand::Rng::with_seed(1);
        let a = Storage::Dense(DenseMatrix::from_fn(9, 400, |_, _| random.i32(..)));
        // Tiny primes are often unlucky, so there are restarts and dropped primes.
        let kernel = ldu_field::best_kernel();
        let alone = Context { tuning: &Tuning::SHRUNK, first_primes: &[2, 3, 5, 7], ..Context::new(kernel) };
        let expected = ldu_engine::factor(&a, &alone).unwrap().values;
        let mut entries = Vec::new();
        let shared = Context { cluster: Some(world), wanted_threads: Some(1 + world.index()), ..alone };
        ldu_engine::factor_in_stripes(&a, &shared, &mut |stripe| {
            match stripe {
                ldu_engine::Stripe::Run(_, first, values) => {
                    entries.extend((first..).zip(values.into_entries()))
                }
                ldu_engine::Stripe::Restart => entries.clear(),
            }
            Ok(())
        })
        .map_err(ldu::Error::from)?;
        assert!(entries.iter().all(|(place, value)| *value == expected.get(*place)));
        let places = Vec::from_iter(entries.iter().map(|entry| entry.0 as u64));
        assert!(places.len().abs_diff(expected.len() / 3) < expected.len() / 20);
        let mut all = world.share(&places).concat();
        all.sort_unstable();
        assert!(all.into_iter().eq(0..expected.len() as u64));
        Ok(())
    });
    assert_eq!(ended, all_ended_well());
}

#[test]
fn a_panic_in_one_thread_ends_processes_that_never_look_up() {
    let (status, ended) = in_three_processes(|world| {
        if world.index() == 2 {
            thread::spawn(|| panic!("planted"));
        }
        loop {
            thread::park();
        }
    });
    assert_eq!((status, ended.len()), (Some(1), 1));
    assert!(["\"internal\"", "planted", "process 2"].iter().all(|part| ended[0].contains(part)));
}

#[test]
fn processes_that_part_ways_do_not_hang() {
    let (status, ended) = in_three_processes(|world| {
        if world.index() == 1 {
            world.meet();
        }
        Ok(())
    });
    assert_eq!((status, ended.len()), (Some(1), 1));
    assert!(ended[0].contains("different steps"));
}
