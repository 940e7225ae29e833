//! The answers are the library's, for any number of processes.

use crate::fixture::{Done, Fixture, of_rank, primes, random};
use ldu::{Integer, Matrix, Options, Stats};
use ldu_io::shards::Shards;
use serde_json::json;
use std::fs::{self, File};

fn assert_answers(a: &Matrix, counts: &[usize]) {
    let (fixture, options) = (Fixture::with(a), Options::new());
    let rank = a.rank(&options).unwrap();
    for &count in counts {
        assert_eq!(fixture.run(count, "factor a --output f").ok(), format!("rank {rank}\n"));
        fixture.assert_factors("f", a, &options);
        assert_eq!(fixture.run(count, "rank a").ok(), format!("{rank}\n"));
        if let Ok(det) = a.det(&options) {
            assert_eq!(fixture.run(count, "det a").ok(), format!("{det}\n"));
        }
    }
}

#[test]
fn regular() {
    assert_answers(&random(30, 30, 3), &[1, 2, 3]);
}

#[test]
fn singular() {
    assert_answers(&of_rank(20, 20, 11, 2), &[1, 2, 3]);
}

#[test]
fn rectangular() {
    assert_answers(&of_rank(7, 19, 5, 2), &[1, 3]);
    assert_answers(&random(19, 7, 1), &[2]);
}

#[test]
fn more_processes_than_primes() {
    assert_answers(
        &Matrix::from_rows([[0, 2, 3, 0], [0, 0, 0, -3], [5, 3, 2, 1], [0, -1, 0, 0]]).unwrap(),
        &[2, 3],
    );
}

#[test]
fn empty_and_zero() {
    for (rows, cols, count) in [(0, 0, 2), (3, 0, 3), (2, 3, 2)] {
        assert_answers(&Matrix::from_fn(rows, cols, |_, _| 0).unwrap(), &[count]);
    }
}

#[test]
fn an_unlucky_first_prime() {
    // The first prime of lifting may be smaller than the kernel's first, so each size is planted.
    let firsts = (primes().next().unwrap().ilog2() - 10..=primes().next().unwrap().ilog2() + 1)
        .map(|bits| Integer::from(ldu_crt::primes(&[], bits).next().unwrap()));
    let (planted, dense): (Integer, _) = (firsts.product(), random(8, 8, 1));
    // Modulo those primes the first column vanishes: a pivot is lost and the others move.
    let entry = |i, j| dense.get(i, j).unwrap().to_integer() * if j == 0 { &planted } else { Integer::ONE };
    let a = Matrix::from_fn(8, 8, entry).unwrap();
    assert_eq!(a.rank(&Options::new().modulus(primes().next().unwrap())), Ok(7));
    assert_answers(&a, &[1, 2, 3]);
}

#[test]
fn later_unlucky_primes_are_dropped_by_all() {
    let (planted, dense): (Integer, _) =
        (primes().skip(1).take(2).map(Integer::from).product(), random(8, 8, 1));
    let entry = |i, j| if (i, j) == (0, 0) { planted.clone() } else { dense.get(i, j).unwrap().into() };
    assert_answers(&Matrix::from_fn(8, 8, entry).unwrap(), &[3]);
}

#[test]
fn sparse_input_stays_sparse() {
    // Dense, this would take 8 TB in each process.
    const ORDER: usize = 1_000_000;
    let block = of_rank(12, 12, 9, 2);
    let scattered = block.nonzeros().map(|(i, j, value)| (i * 80_000, j * 70_001, value));
    let fixture =
        Fixture::with(&Matrix::from_triplets(ORDER, ORDER, scattered.chain([(5, 7, 3.into())])).unwrap());
    assert_eq!(fixture.run(3, "rank a --max-memory 64M").ok(), "10\n");

    let band = (0..90).flat_map(|i| [(i, i, 1000 + i), (i, (i + 1) % 90, 7), (i, (i + 89) % 90, 900)]);
    assert_answers(&Matrix::from_triplets(90, 90, band).unwrap(), &[2]);
}

#[test]
fn a_matrix_of_several_blocks_and_rounds_is_shared_evenly() {
    let a = random(210, 220, 1);
    let fixture = Fixture::with(&a);
    let done = fixture.run(2, "factor a -o f --threads 2 --json --stats");
    a.verify(&Shards::open(fixture.path("f")).unwrap(), &Options::new()).unwrap();
    let bytes = |shard: usize| done.json()["shards"][shard]["bytes"].as_f64().unwrap();
    assert!((0.9..1.1).contains(&(bytes(0) / bytes(1))));

    // Only the elimination that finds the pivots is run by both.
    let (stats, local) = (done.stats(), Stats::new());
    a.factor(&Options::new().stats(local.clone())).unwrap();
    assert!((local.primes()..=local.primes() + 2).contains(&stats["primes"].as_u64().unwrap()));
    assert_eq!((&stats["threads"], &stats["processes"]), (&json!(4), &json!(2)));
    assert!(stats["seconds"].as_f64() > Some(0.0));
    assert!(stats["methods"].as_array().is_some_and(|methods| !methods.is_empty()), "{stats}");
}

#[test]
fn the_modulus_of_the_input() {
    let a = Matrix::from_rows([[3, 4], [6, 1]]).unwrap();
    let fixture = Fixture::with(&a);
    std::fs::write(fixture.path("key"), r#"{"matrix": [[3, 4], [6, 1]], "modulus": 7}"#).unwrap();
    let expected = json!({"name": "key", "rows": 2, "cols": 2, "modulus": "7", "rank": 1});
    assert_eq!(fixture.run(2, "rank key --json").json(), expected);
    assert_eq!(fixture.run(2, "factor key -o f").ok(), "rank 1 modulo 7\n");
    fixture.assert_factors("f", &a, &Options::new().modulus(7));
    fixture.run(2, "det key --modulus 5").refused(1, "the modulus 7, but --modulus is 5");
}

#[test]
fn json_prints_the_manifest() {
    let fixture = Fixture::with(&Matrix::from_rows([[2, 1], [4, 5]]).unwrap());
    let done = fixture.run(2, "factor a -o f --modulus 7 --json");
    assert_eq!(done.ok(), fs::read_to_string(fixture.path("f/manifest.json")).unwrap());
    let mut manifest = done.json();
    assert_eq!(manifest["shards"].take().as_array().unwrap().len(), 2);
    let expected = json!({
        "format": "ldu-shards", "version": 1, "name": "a", "rows": 2, "cols": 2, "modulus": "7", "rank": 2,
        "pivots": [{"row": 0, "col": 0, "minor": "2"}, {"row": 1, "col": 1, "minor": "6"}], "shards": null,
    });
    assert_eq!(manifest, expected);
}

#[test]
fn a_long_modulus_of_the_input_reaches_every_process() {
    let fixture = Fixture::with(&random(1, 1, 1));
    fs::write(fixture.path("key"), r#"{"matrix": [[-1]], "modulus": "18446744073709551629"}"#).unwrap();
    assert_eq!(fixture.run(2, "det key").ok(), "18446744073709551628\n");
}

#[test]
fn quiet_silences_the_readers_warnings() {
    let fixture = Fixture::with(&random(1, 1, 1));
    fs::write(fixture.path("table"), "x,y\n2,1\n4,5\n").unwrap();
    for (line, warnings) in [("det table", 1), ("det table -q", 0)] {
        let done = fixture.run(2, line);
        assert_eq!(
            (done.ok(), done.err.lines().filter(|line| line.contains("header")).count()),
            ("6\n", warnings)
        );
    }
}

#[test]
fn a_modulus() {
    let (a, options) = (random(12, 12, 3), Options::new().modulus(3));
    let (fixture, rank) = (Fixture::with(&a), a.rank(&options).unwrap());
    assert_eq!(fixture.run(3, "factor a --modulus 3 -o f").ok(), format!("rank {rank} modulo 3\n"));
    fixture.assert_factors("f", &a, &options);
    let expected = json!({"name": "a", "rows": 12, "cols": 12, "modulus": "3", "rank": rank});
    assert_eq!(fixture.run(2, "rank a --modulus 3 --json").json(), expected);
    let det = a.det(&Options::new().modulus(1_000_003)).unwrap();
    assert_eq!(fixture.run(2, "det a --modulus 1000003").ok(), format!("{det}\n"));
}

#[test]
fn fractions_from_standard_input_with_reader_flags() {
    let fixture = Fixture::with(&random(1, 1, 1));
    fs::write(fixture.path("table"), "1;2\n0,5;1/3\n3;5\n").unwrap();
    let mut command =
        fixture.command("-np 2 @ det --json --header yes --delimiter ; --decimal comma --format csv");
    let done = Done::from(command.stdin(File::open(fixture.path("table")).unwrap()).output().unwrap());
    assert_eq!(done.json(), json!({"name": "stdin", "rows": 2, "cols": 2, "det": "3/2"}));
}

#[test]
fn only_the_first_process_needs_the_file_and_the_slowest_kernel_is_taken() {
    let a = random(20, 20, 2);
    let fixture = Fixture::with(&a);
    let done =
        fixture.launch("-np 1 @ factor a -o f --stats : -np 1 env LDU_KERNEL=portable @ factor missing -o f");
    assert_eq!(done.stats()["kernel"], "portable");
    fixture.assert_factors("f", &a, &Options::new());
}

#[test]
#[cfg(target_os = "linux")]
fn threads_that_are_asked_for_leave_the_core_that_mpirun_binds_to() {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let own = status.lines().find(|line| line.starts_with("Cpus_allowed_list")).unwrap();
    let fixture = Fixture::with(&random(1, 1, 1));
    // The input is a pipe, which the process opens once it has settled its threads.
    let watch =
        "mkfifo pipe; (exec > pipe; cp /proc/$$/status status; echo 5) & exec $0 det pipe --threads 8";
    let mut command = fixture.command("-np 1 --bind-to core sh -c");
    assert_eq!(Done::from(command.args([watch, crate::fixture::PROGRAM]).output().unwrap()).ok(), "5\n");
    assert!(fs::read_to_string(fixture.path("status")).unwrap().lines().any(|line| line == own));
}
