//! Under a limit that the system enforces, a run ends in its answer or a `memory` error.

#![cfg(target_os = "linux")]

use crate::fixture::{Fixture, random};

/// A fixture with [1/7^150000, 1, 1, …] as `column` and as `row`. Clearing the row takes 200 MiB.
fn with_long_denominator() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("column", format!("[[1/7^150000]{}]", ", [1]".repeat(4000)));
    fixture.write("row", format!("[[1/7^150000{}]]", ", 1".repeat(4000)));
    fixture
}

#[test]
fn denominators_that_spread_are_counted() {
    let fixture = with_long_denominator();
    for line in ["nullspace --left column", "pinv column", "solve column row", "rank row"] {
        fixture.shell(&format!("ulimit -v 102400; $LDU {line}")).refused(1, "not enough memory");
    }
}

#[test]
fn max_memory_does_not_raise_a_hard_limit() {
    let fixture = with_long_denominator();
    for (ulimit, line) in [("-v", "rank row"), ("-d", "rank row"), ("-v", "nullspace --left column")] {
        let done = fixture.shell(&format!("ulimit {ulimit} 102400; $LDU {line} --max-memory 1G"));
        assert!(!done.err.contains("GiB"), "the message must give the limit that applied: {}", done.err);
        done.refused(1, "not enough memory");
    }
}

#[test]
fn a_name_that_the_kernel_cuts_inside_a_character_keeps_the_limit() {
    let script = "ln -s \"$LDU\" определитель; ulimit -v 102400; ./определитель rank row";
    with_long_denominator().shell(script).refused(1, "not enough memory");
}

#[test]
fn a_cap_just_above_the_program_itself_is_a_refusal() {
    let fixture = Fixture::new();
    let run = |kibibytes: u64| fixture.shell(&format!("ulimit -v {kibibytes}; $LDU det a"));
    let enough =
        (8..).map(|mebibytes| mebibytes << 10).take(200).find(|&cap| run(cap).status == Some(0)).unwrap();
    // Further down, the system cannot load the program.
    let runs = (1..).map(|step| run(enough - 128 * step));
    let refusals = Vec::from_iter(runs.take_while(|done| matches!(done.status, Some(0 | 1))));
    assert!(refusals.last().unwrap().err.contains("not enough memory to start"), "{refusals:?}");
}

#[test]
fn no_cap_aborts_an_operation() {
    let fixture = with_long_denominator();
    fixture.write("dense", random(150));
    let cycle: String = (1..=1200).map(|k| format!("{k} {k} 1/2\n{k} {} -1/2\n", k % 1200 + 1)).collect();
    fixture.write("cycle", format!("1200 1200 M\n{cycle}0 0 0\n"));
    fixture.write("short_row", format!("[[1/7^15000{}]]", ", 1".repeat(1500)));
    fixture.write("product", format!("[[{}]]", ["4^1000000"; 8].join("*")));
    let over_one = format!("{{\"denominator\": \"7^9000\", \"numerator\": [[1{}]]}}", ", 1".repeat(1500));
    fixture.write("over_one", over_one);
    fixture.write("one", "[[1]]");
    let runs = [
        ("dense", &["factor", "factor --inverse-factors", "inverse", "adjugate", "det"][..]),
        ("cycle", &["det", "rank", "profile", "rref", "nullspace", "nullspace --left"]),
        ("short_row", &["rank", "solve short_row", "nullspace --left", "rank --modulus 5"]),
        ("product", &["rank"]),
        ("over_one", &["solve one"]),
    ];
    let runs = runs.iter().flat_map(|(input, all)| all.iter().map(move |one| format!("{one} {input}")));
    run_under_caps(&fixture, runs, &[6, 9, 13, 19, 28, 42]);
}

#[test]
fn no_cap_aborts_an_operation_on_a_sparse_matrix() {
    let fixture = Fixture::new();
    for (name, order) in [("small", 200), ("large", 20_000)] {
        let path: String = (1..order).map(|k| format!("{k} {k} 1\n{k} {} -1\n", k + 1)).collect();
        fixture.write(name, format!("{order} {order} M\n{path}{order} {order} 1\n0 0 0\n"));
        fixture.write(format!("{name}_wide"), format!("{} {order} M\n{path}0 0 0\n", order - 1));
    }
    let square = ["det NAME", "inverse NAME", "adjugate NAME", "solve NAME NAME", "multiply NAME NAME"];
    let wide = "factor,factor --inverse-factors,rank,rank --probable,profile,rref,nullspace,nullspace --left,\
        nullspace --lattice,pinv,hermite,hermite --transform,smith,smith --transform,rref --modulus 2^64-59";
    let wide = wide.split(',').map(|operation| format!("{operation} NAME_wide"));
    let lines = square.into_iter().chain(["charpoly NAME"]).map(String::from).chain(wide);
    let runs =
        lines.flat_map(|line| ["small", "large"].map(|name| line.replace("NAME", name) + " --json --sparse"));
    run_under_caps(&fixture, runs, &[0, 2, 4, 7, 11, 16, 24, 36]);
}

#[test]
fn a_refusal_gives_a_true_limit_and_a_remedy_that_works() {
    let fixture = Fixture::new();
    let path: String = (1..=60_000).map(|k| format!("{k} {k} 2\n{k} {} -3\n", k + 1)).collect();
    fixture.write("path", format!("60000 60001 M\n{path}0 0 0\n"));
    for option in ["", "--max-memory 100G"] {
        let done = fixture.shell(&format!("ulimit -v 409600; $LDU hermite --transform path --json {option}"));
        assert!(done.err.contains(" MiB; ") && !done.err.contains("--max-memory"), "{done:?}");
    }
    fixture.write("dense", random(150));
    fixture.shell("$LDU inverse dense --max-memory 1M").refused(1, "raise --max-memory");
}

/// Runs each command with more and more MiB of `rooms` above what the program needs to start, until it answers.
fn run_under_caps(fixture: &Fixture, commands: impl Iterator<Item = String>, rooms: &[u64]) {
    let cap = |mebibytes: u64| format!("ulimit -v {}", mebibytes << 10);
    let starts = |&size: &u64| fixture.shell(&format!("{}; $LDU det a", cap(size))).status == Some(0);
    let least = (8..).step_by(2).take(100).find(starts).unwrap();
    let (mut answers, mut refusals) = (0, 0);
    for command in commands {
        for room in rooms {
            let script = format!("{}; $LDU {command} --threads 2 > /dev/null", cap(least + room));
            let done = fixture.shell(&script);
            if done.status == Some(0) {
                answers += 1;
                break;
            }
            assert!(done.status == Some(1) && done.err.contains("not enough memory"), "{script}: {done:?}");
            refusals += 1;
        }
    }
    assert!(answers >= 5 && refusals >= 5, "{answers} answers and {refusals} refusals");
}
