//! `factor`, then `verify`.

use crate::desk::{Desk, json_lines};
use serde_json::json;

#[test]
fn right_factors_pass_with_their_error_bound() {
    let desk = Desk::new();
    desk.run("factor a --inverse-factors --output f.json").ok();
    assert!(desk.run("verify a f.json").ok().contains("probability below 2^-"));
    assert_eq!(desk.run("verify a f.json --exact").ok(), "the factors are right: proved\n");
    let verdict = desk.feed("verify a - --json", &desk.read("f.json")).json();
    assert!(
        verdict["valid"] == true && verdict["proved"] == false && verdict["error_bits"].as_u64() >= Some(100)
    );
}

#[test]
fn any_changed_entry_is_caught() {
    let desk = Desk::new();
    let factors = desk.run("factor flat --json").json();
    for (field, order) in [("L", 2), ("U", 3)] {
        for (row, col) in (0..order * order).map(|k| (k / order, k % order)) {
            let mut changed = factors.clone();
            changed[field][row][col] = json!("17");
            for line in ["verify flat -", "verify flat - --exact"] {
                desk.feed(line, &changed.to_string()).refused(1, "wrong");
            }
        }
    }
    let done = desk.feed("verify two - --json", &factors.to_string());
    assert_eq!((done.status, &json_lines(&done.out)[0]["error"]["kind"]), (Some(1), &json!("invalid")));
}

#[test]
fn the_saved_modulus_is_honoured() {
    let desk = Desk::new();
    desk.run("factor a --modulus 7 --output f.json").ok();
    assert_eq!(desk.run("verify a f.json --exact").ok(), "the factors are right modulo 7: proved\n");
    assert_eq!(desk.run("verify a f.json --json").json()["modulus"], "7");
    desk.run("verify a f.json --modulus 11").refused(1, "modul");
}

#[test]
fn files_that_are_not_factors_are_named() {
    let desk = Desk::new();
    desk.run("verify a two").refused(1, "two: ");
    desk.run("verify a missing").refused(1, "missing: cannot read");
    desk.feed("verify a -", &desk.run("factor a").ok()).refused(1, "without --json");
    desk.feed("verify a -", &desk.run("factor --json a two").ok()).refused(1, "one matrix");
}

#[test]
fn a_folder_of_shards_is_checked() {
    const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ldu-io/tests/shards_samples/version-1");
    let desk = Desk::new();
    std::os::unix::fs::symlink(SAMPLE, desk.path("shards")).unwrap();
    desk.write("right", "[[0, -2^70, 3, 0], [5, 3, 2^70, 1], [0, 0, 0, 0]]");
    desk.write("wrong", "[[0, -2^70, 3, 0], [5, 3, 2^70, 1], [0, 0, 0, 1]]");
    for factors in ["shards", "shards/manifest.json"] {
        assert_eq!(
            desk.run(&format!("verify right {factors} --exact")).ok(),
            "the factors are right: proved\n"
        );
        desk.run(&format!("verify wrong {factors}")).refused(1, "wrong");
    }
}
