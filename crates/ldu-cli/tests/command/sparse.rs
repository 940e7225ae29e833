//! Results that are given by their nonzero entries.

use crate::fixture::{Fixture, json_lines, lines_of};
use serde_json::json;

/// 10¹² cells, which no test could visit.
const HUGE: &str = "1000000 1000000 M\n1 1 2\n1 1000000 1\n999999 2 -3\n999999 7 6\n0 0 0\n";

#[test]
fn every_matrix_result_reads_back_from_sparse_json() {
    let fixture = Fixture::new();
    fixture.write("halves", "[[1/2, 0, 2^70], [0, 0, 1], [3, 1/3, 0]]");
    fixture.write("b", "[[1], [0], [2]]");
    let commands = ["inverse", "adjugate", "rref", "pinv", "convert", "nullspace", "nullspace --left"];
    let square =
        commands.into_iter().flat_map(|command| ["a", "halves"].map(|name| format!("{command} {name}")));
    for line in square.chain(["solve halves b", "nullspace flat", "rref flat --modulus 7"].map(String::from))
    {
        let sparse = fixture.run(&format!("{line} --json --sparse")).ok();
        assert!(sparse.contains("\"entries\":[") && !sparse.contains("\"0\""), "{sparse}");
        let expected = fixture.run(&format!("{line} --to sms")).ok();
        assert_eq!(fixture.feed("convert --to sms", &sparse).ok(), expected, "{line}");
    }
}

#[test]
fn the_cost_follows_the_nonzeros() {
    let fixture = Fixture::new();
    fixture.write("huge", HUGE);
    let sms = "1000000 1000000 M\n1 1 1\n1 1000000 1/2\n2 2 1\n2 7 -2\n0 0 0\n";
    assert_eq!(fixture.run("rref huge --to sms --max-memory 64M").ok(), sms);
    let mtx = fixture.run("rref huge --to mtx --max-memory 64M").ok();
    assert!(mtx.ends_with("real general\n1000000 1000000 4\n1 1 1\n1 1000000 0.5\n2 2 1\n2 7 -2\n"), "{mtx}");
    let rref = fixture.run("rref huge --json --sparse").json();
    let entries = json!([[0, 0, "2"], [0, 999999, "1"], [1, 1, "2"], [1, 6, "-4"]]);
    assert_eq!(rref["numerator"], json!({"rows": 1000000, "cols": 1000000, "entries": entries}));
    assert_eq!(fixture.feed("convert --to sms", &rref.to_string()).ok(), sms);
}

#[test]
fn long_lists_are_the_same_on_any_threads() {
    let fixture = Fixture::new();
    let entries: String =
        (1..=60_000).map(|k| format!("{k} {} {}\n", 7 * k % 60_000 + 1, 2 * k - 60_001)).collect();
    // Words are printed by one thread, and anything else by all.
    for (threads, last) in [(1, "1/3"), (3, "1/3"), (3, "1"), (3, "100000000000000000000")] {
        let sms = format!("60001 60000 M\n{entries}60001 1 {last}\n0 0 0\n");
        fixture.write("long", &sms);
        let json = fixture.run(&format!("convert long --json --sparse --threads {threads}")).ok();
        assert!(fixture.feed(&format!("convert --to sms --threads {threads}"), &json).ok() == sms);
    }
}

#[test]
fn a_huge_dense_print_names_the_sparse_options() {
    const OPTIONS: &str = "--to sms, --to mtx or --json --sparse";
    let fixture = Fixture::new();
    fixture.write("huge", HUGE);
    for line in ["rref huge", "rref huge --to csv", "convert huge --to plain", "rref huge --to pari"] {
        fixture.run(line).refused(1, OPTIONS);
    }
    assert_eq!(json_lines(&fixture.run("rref huge --json").out)[0]["error"]["kind"], "limit");

    // Below the limit it is printed, after a note.
    fixture.write("large", "50000 50000 M\n1 1 1\n0 0 0\n");
    let mut child = fixture.start("rref large");
    let note = lines_of(child.stderr.take().unwrap())();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success() && note.ends_with(OPTIONS), "{note}");
}

#[test]
fn sparse_factors_have_version_2_and_are_verified() {
    let fixture = Fixture::new();
    for name in ["a", "flat"] {
        let line = format!("factor {name} --inverse-factors --json");
        assert_eq!(fixture.run(&line).json()["version"], 1);
        let mut factors = fixture.run(&format!("{line} --sparse")).json();
        assert_eq!(factors["version"], 2);
        let verify = format!("verify {name} - --exact");
        assert_eq!(fixture.feed(&verify, &factors.to_string()).ok(), "the factors are right: proved\n");
        factors["U"]["entries"][1][2] = json!("17");
        fixture.feed(&verify, &factors.to_string()).refused(1, "wrong");
    }
}
