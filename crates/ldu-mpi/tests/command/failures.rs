//! Any failure ends all processes with one message, and spoils no earlier result.

use crate::fixture::{Done, Fixture, PROGRAM, random};
use ldu::Options;
use serde_json::Value;
use std::fs;

#[test]
fn bad_input_has_the_kinds_of_ldu() {
    let fixture = Fixture::with(&random(2, 3, 1));
    fs::write(fixture.path("ragged"), "[[1, 2], [3]]").unwrap();
    fs::write(fixture.path("half"), "[[1/2]]").unwrap();
    fs::write(fixture.path("doubtful"), "1,234\n").unwrap();
    fixture.put("large", &random(40, 40, 1));
    for (line, kind, cause) in [
        ("det a", "not_square", "a: the matrix is 2×3"),
        ("rank missing", "io", "missing: "),
        ("rank ragged", "syntax", "ragged: line 1"),
        ("factor half -o f", "not_integer", "1/2"),
        ("det doubtful", "ambiguous", "--delimiter"),
        ("det half --modulus 2", "not_invertible_modulo", "1/2"),
        ("det large --max-memory 1K", "memory", "not enough memory"),
        ("factor large -o f --checkpoint a/primes", "checkpoint", "a/primes"),
    ] {
        let done = fixture.run(2, &format!("{line} --json --quiet"));
        done.refused(1, cause);
        assert_eq!(serde_json::from_str::<Value>(&done.out).unwrap()["error"]["kind"], kind);
    }
}

#[test]
fn wrong_usage_and_help_are_printed_once() {
    let fixture = Fixture::with(&random(2, 2, 1));
    fs::write(fixture.path("batch"), "[[1]]\n[[2]]\n").unwrap();
    fixture.run(3, "factor a").refused(2, "required");
    fixture.run(3, "rank a --modulus 6").refused(2, "not a prime");
    fixture.run(2, "det batch -q").refused(2, "one matrix");
    assert_eq!(fixture.run(3, "--help").ok().matches("Usage:").count(), 1);
    assert_eq!(fixture.run(2, "-V").ok(), concat!("ldu-mpi ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn processes_with_different_tasks_are_refused() {
    let fixture = Fixture::with(&random(2, 2, 1));
    fixture.launch("-np 1 @ det a : -np 1 @ det a --modulus 7").refused(2, "process 1 runs");
    fixture.launch("-np 1 @ det a : -np 1 @ det a --nonsense").refused(2, "--nonsense");
}

#[test]
fn a_failure_in_one_process_keeps_the_result_before_it() {
    let (a, b) = (random(6, 6, 1), random(40, 40, 8));
    let fixture = Fixture::with(&a);
    fixture.put("b", &b);
    fixture.run(3, "factor a -o f").ok();
    let before = fixture.files("f");

    // The matrix fits this limit, and its residues do not.
    let done = fixture.launch("-np 2 @ factor b -o f -q : -np 1 @ factor b -o f --max-memory 400K");
    done.refused(1, "not enough memory");
    done.refused(1, "(process 2 on ");
    fixture.launch("-np 1 @ factor b -o f -q : -np 1 @ factor b -o elsewhere").refused(1, "elsewhere");
    assert!(fixture.files("f") == before);
    assert_eq!(fs::read_dir(fixture.path("f")).unwrap().count(), 2);

    fixture.run(2, "factor b -o f").ok();
    fixture.assert_factors("f", &b, &Options::new());
    assert_eq!(fixture.files("f").len(), 3);
}

#[test]
fn an_input_among_the_shards_stays() {
    let (fixture, input) = (Fixture::with(&random(2, 2, 1)), "shards-0123456789abcdef/a");
    fs::create_dir(fixture.path(input).parent().unwrap()).unwrap();
    fs::rename(fixture.path("a"), fixture.path(input)).unwrap();
    fixture.run(2, &format!("factor {input} -o . -q")).refused(2, "which is no shard");
    assert!(fixture.path(input).exists());
}

#[test]
fn an_output_that_cannot_be_used_is_refused_before_any_prime() {
    let fixture = Fixture::with(&random(6, 6, 1));
    fixture.run(2, "factor a -o a/f --checkpoint c -q").refused(1, "cannot create a/f");
    assert!(fixture.files("c").is_empty());
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_of_each_process_is_not_divided_among_them() {
    let fixture = Fixture::with(&ldu::Matrix::from_triplets(100_000_000, 100_000_000, [(0, 0, 1)]).unwrap());
    let mut command = fixture.command("-np 3 sh -c");
    command.arg(r#"ulimit -d 400000; exec "$0" factor a -o f -q --threads 1"#).arg(PROGRAM);
    let done = Done::from(command.output().unwrap());
    done.refused(1, "not enough memory");
    let stated = done.err.split_once("the limit is ").and_then(|parts| parts.1.split_once(" MiB")).unwrap().0;
    assert!((200.0..400.0).contains(&stated.parse::<f64>().unwrap()), "{}", done.err);
}
