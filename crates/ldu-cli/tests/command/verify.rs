//! `factor`, then `verify`.

use crate::fixture::{Fixture, json_lines};
use serde_json::json;

#[test]
fn right_factors_pass_with_their_error_bound() {
    let fixture = Fixture::new();
    fixture.run("factor a --inverse-factors --output f.json").ok();
    assert!(fixture.run("verify a f.json").ok().contains("probability below 2^-"));
    assert_eq!(fixture.run("verify a f.json --exact").ok(), "the factors are right: proved\n");
    let verdict = fixture.feed("verify a - --json", &fixture.read("f.json")).json();
    assert!(
        verdict["valid"] == true && verdict["proved"] == false && verdict["error_bits"].as_u64() >= Some(100)
    );
}

#[test]
fn any_changed_entry_is_caught() {
    let fixture = Fixture::new();
    let factors = fixture.run("factor flat --json").json();
    for (field, order) in [("L", 2), ("U", 3)] {
        for (row, col) in (0..order * order).map(|k| (k / order, k % order)) {
            let mut changed = factors.clone();
            changed[field][row][col] = json!("17");
            for line in ["verify flat -", "verify flat - --exact"] {
                fixture.feed(line, &changed.to_string()).refused(1, "wrong");
            }
        }
    }
    let done = fixture.feed("verify two - --json", &factors.to_string());
    assert_eq!((done.status, &json_lines(&done.out)[0]["error"]["kind"]), (Some(1), &json!("invalid")));
}

#[test]
fn the_saved_modulus_is_honoured() {
    let fixture = Fixture::new();
    fixture.run("factor a --modulus 7 --output f.json").ok();
    assert_eq!(fixture.run("verify a f.json --exact").ok(), "the factors are right modulo 7: proved\n");
    assert_eq!(fixture.run("verify a f.json --json").json()["modulus"], "7");
    fixture.run("verify a f.json --modulus 11").refused(1, "modul");
}

#[test]
fn files_that_are_not_factors_are_named() {
    let fixture = Fixture::new();
    fixture.run("verify a two").refused(1, "two: ");
    fixture.run("verify a missing").refused(1, "missing: cannot read");
    fixture.feed("verify a -", &fixture.run("factor a").ok()).refused(1, "without --json");
    fixture.feed("verify a -", &fixture.run("factor --json a two").ok()).refused(1, "one matrix");
}

#[test]
fn a_folder_of_shards_is_checked() {
    const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ldu-io/tests/shards_samples/version-1");
    let fixture = Fixture::new();
    std::os::unix::fs::symlink(SAMPLE, fixture.path("shards")).unwrap();
    fixture.write("right", "[[0, -2^70, 3, 0], [5, 3, 2^70, 1], [0, 0, 0, 0]]");
    fixture.write("wrong", "[[0, -2^70, 3, 0], [5, 3, 2^70, 1], [0, 0, 0, 1]]");
    for factors in ["shards", "shards/manifest.json"] {
        assert_eq!(
            fixture.run(&format!("verify right {factors} --exact")).ok(),
            "the factors are right: proved\n"
        );
        fixture.run(&format!("verify wrong {factors}")).refused(1, "wrong");
    }
}
