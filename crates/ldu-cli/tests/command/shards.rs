//! `factor --to shards`.

use crate::fixture::{Fixture, random, signal, wait_until};
use ldu::SavedFactors;
use ldu_io::factors::FactorsReader;
use ldu_io::shards::Shards;
use std::fs;

const PROVED: &str = "the factors are right: proved\n";

fn nonzeros(saved: &dyn SavedFactors) -> Vec<String> {
    let mut entries = Vec::new();
    let mut list = |factor, row, col, value: ldu::Entry<'_>| {
        entries.extend((!value.is_zero()).then(|| format!("{factor} {row} {col} {value}")));
    };
    saved.for_each_entry(&mut list).unwrap();
    entries.sort();
    entries
}

fn names_in(fixture: &Fixture, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(fixture.path(folder)).into_iter().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn shards_and_both_forms_of_json_hold_the_same_factors() {
    let fixture = Fixture::new();
    fixture.write("long", random(40));
    fixture.write("zero", "[[0, 0, 0], [0, 0, 0]]");
    fixture.write("tall", "[[0, 0], [0, 2^70], [0, 3], [-5, 1]]");
    for (input, flags) in [
        ("a", ""),
        ("a", "--modulus 7"),
        ("flat", ""),
        ("zero", ""),
        ("tall", ""),
        ("long", "--threads 1"),
        ("long", "--threads 3 --checkpoint primes"),
    ] {
        let manifest = fixture.run(&format!("factor {input} {flags} --to shards -o f --json")).ok();
        assert_eq!(manifest, fixture.read("f/manifest.json"));
        assert_eq!(names_in(&fixture, "f").len(), 2, "the shards of the run before are gone");
        assert!(fixture.run(&format!("verify {input} f --exact")).ok().ends_with("proved\n"));
        let shards = Shards::open(fixture.path("f")).unwrap();
        for form in ["--json", "--json --sparse"] {
            let json = fixture.run(&format!("factor {input} {flags} {form}")).ok();
            assert!(fixture.feed(&format!("verify {input} - --exact"), &json).ok().ends_with("proved\n"));
            let saved = FactorsReader::new().read(json.as_bytes()).unwrap();
            assert_eq!((shards.pivots(), shards.modulus()), (saved.pivots(), saved.modulus()));
            assert_eq!(nonzeros(&shards), nonzeros(&saved), "{input} {flags} {form}");
        }
    }
}

#[test]
fn what_shards_cannot_hold_is_wrong_usage() {
    let fixture = Fixture::new();
    fixture.write("many", "[[1]]\n[[2]]\n");
    for (line, words) in [
        ("factor a", "--output DIR"),
        ("factor a -o -", "--output DIR"),
        ("inverse a -o f", "only `ldu factor`"),
        ("factor a two -o f", "batch"),
        ("factor many -o f", "batch"),
        ("factor a -o f --inverse-factors", "L and U only"),
        ("factor a -o f --json --sparse", "--sparse"),
        ("factor a -o f --algorithm direct", "--algorithm"),
    ] {
        fixture.run(&format!("{line} --to shards")).refused(2, words);
    }
    assert!(!fixture.path("f").exists());
}

#[test]
fn a_failure_leaves_what_was_there() {
    let fixture = Fixture::new();
    fixture.write("long", random(60));
    fixture.write("half", "[[1/2]]");
    assert_eq!(fixture.run("factor a --to shards -o old").ok(), "rank 4\n");
    let before = names_in(&fixture, "old");
    for folder in ["old", "new"] {
        for (script, words) in [
            ("$LDU factor bad", "line 2"),
            ("$LDU factor half", "integer"),
            ("$LDU factor long --max-memory 200K", "not enough memory"),
            ("ulimit -f 16; $LDU factor long", "cannot write"),
        ] {
            fixture.shell(&format!("{script} --to shards -o {folder}")).refused(1, words);
            assert!(names_in(&fixture, "old") == before && !fixture.path("new").exists(), "{script}");
        }
    }
    assert_eq!(fixture.run("verify a old --exact").ok(), PROVED);
    fixture.run("factor a --to shards -o two").refused(1, "cannot create two");
}

#[test]
fn a_signal_removes_the_unfinished_shards() {
    let fixture = Fixture::new();
    fixture.write("slow", random(600));
    fixture.run("factor a --to shards -o f").ok();
    let before = names_in(&fixture, "f");
    for (name, status) in [("INT", 130), ("TERM", 143)] {
        let mut child = fixture.start("factor slow --threads 1 --to shards -o f");
        wait_until(|| names_in(&fixture, "f") != before);
        assert_eq!(signal(&mut child, name), Some(status));
        assert_eq!(names_in(&fixture, "f"), before);
    }
    assert_eq!(fixture.run("verify a f --exact").ok(), PROVED);
}
