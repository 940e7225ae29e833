//! Any failure ends all processes with one message, and spoils no earlier result.

use crate::desk::{Desk, random};
use ldu::Options;
use serde_json::Value;
use std::fs;

#[test]
fn bad_input_has_the_kinds_of_ldu() {
    let desk = Desk::with(&random(2, 3, 1));
    fs::write(desk.path("ragged"), "[[1, 2], [3]]").unwrap();
    fs::write(desk.path("half"), "[[1/2]]").unwrap();
    for (line, kind, cause) in [
        ("det a", "not_square", "a: the matrix is 2×3"),
        ("rank missing", "io", "missing: "),
        ("rank ragged", "syntax", "ragged: line 1"),
        ("factor half -o f", "not_integer", "1/2"),
    ] {
        let done = desk.run(2, &format!("{line} --json --quiet"));
        done.refused(1, cause);
        assert_eq!(serde_json::from_str::<Value>(&done.out).unwrap()["error"]["kind"], kind);
    }
}

#[test]
fn wrong_usage_and_help_are_printed_once() {
    let desk = Desk::with(&random(2, 2, 1));
    fs::write(desk.path("batch"), "[[1]]\n[[2]]\n").unwrap();
    desk.run(3, "factor a").refused(2, "required");
    desk.run(3, "det a --modulus 6").refused(2, "not a prime");
    desk.run(2, "det batch -q").refused(2, "one matrix");
    assert_eq!(desk.run(3, "--help").ok().matches("Usage:").count(), 1);
}

#[test]
fn processes_with_different_tasks_are_refused() {
    let desk = Desk::with(&random(2, 2, 1));
    desk.launch("-np 1 @ det a : -np 1 @ det a --modulus 7").refused(2, "process 1 runs");
    desk.launch("-np 1 @ det a : -np 1 @ det a --nonsense").refused(2, "--nonsense");
}

#[test]
fn a_failure_in_one_process_keeps_the_result_before_it() {
    let (a, b) = (random(6, 6, 1), random(40, 40, 8));
    let desk = Desk::with(&a);
    desk.put("b", &b);
    desk.run(3, "factor a -o f").ok();
    let before = desk.files("f");

    // The matrix fits this limit, and its residues do not.
    let done = desk.launch("-np 2 @ factor b -o f -q : -np 1 @ factor b -o f --max-memory 400K");
    done.refused(1, "not enough memory");
    done.refused(1, "(process 2 on ");
    desk.launch("-np 1 @ factor b -o f -q : -np 1 @ factor b -o elsewhere").refused(1, "elsewhere");
    assert!(desk.files("f") == before);
    assert_eq!(fs::read_dir(desk.path("f")).unwrap().count(), 2);

    desk.run(2, "factor b -o f").ok();
    desk.assert_factors("f", &b, &Options::new());
    assert_eq!(desk.files("f").len(), 3);
}

#[test]
fn an_output_that_cannot_be_used_is_refused_before_any_prime() {
    let desk = Desk::with(&random(6, 6, 1));
    desk.run(2, "factor a -o a/f --checkpoint c -q").refused(1, "cannot create a/f");
    assert!(desk.files("c").is_empty());
}
