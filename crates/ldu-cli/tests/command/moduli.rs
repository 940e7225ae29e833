//! A modulus that an input brings with it.

use crate::fixture::{Fixture, json_lines};

fn modulo(matrix: &str, modulus: &str) -> String {
    format!("{{\"matrix\": {matrix}, \"modulus\": \"{modulus}\"}}\n")
}

/// With `key`, which is singular modulo its 7.
fn fixture() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("key", modulo("[[3, 4], [6, 1]]", "7"));
    fixture
}

#[test]
fn it_acts_as_the_flag_does() {
    let (fixture, matrix) = (Fixture::new(), "[[10, -1], [2, 6]]");
    let lines = "det,rank,rank --probable,factor,profile,inverse,adjugate,nullspace,rref,charpoly,convert,\
        solve - two,multiply - two";
    for modulus in ["7", "618970019642690137449562111"] {
        for line in lines.split(',').flat_map(|line| ["json", "sage"].map(|to| format!("{line} --to {to}"))) {
            let flagged = format!("{line} --modulus {modulus}");
            let expected = fixture.feed(&flagged, matrix).ok();
            for line in [line, flagged] {
                assert_eq!(fixture.feed(&line, &modulo(matrix, modulus)).ok(), expected, "{line}");
            }
        }
    }
}

#[test]
fn each_matrix_of_a_long_batch_has_its_own() {
    let matrix = "[[3, 4], [6, 1]]";
    let batch = [modulo(matrix, "7"), format!("{matrix}\n"), modulo(matrix, "5")].concat().repeat(2000);
    for (command, values) in [("det", ["0", "-21", "4"]), ("rank", ["1", "2", "2"])] {
        let expected: String = (0..6000).map(|k| format!("stdin[{k}]\t{}\n", values[k % 3])).collect();
        assert!(Fixture::new().feed(command, &batch).ok() == expected, "{command}");
    }
}

#[test]
fn an_operand_without_one_takes_the_others() {
    let fixture = fixture();
    assert_eq!(fixture.run("multiply key two --to pari").ok(), "Mod([1, 1; 2, 2], 7)\n");
    assert_eq!(fixture.run("multiply two key --to pari").ok(), "Mod([1, 6; 5, 2], 7)\n");
    fixture.run("factor key --to shards -o f").ok();
    assert_eq!(fixture.run("verify key f --exact").ok(), "the factors are right modulo 7: proved\n");
    let over_integers = fixture.feed("factor --json", "[[3, 4], [6, 1]]").ok();
    fixture.feed("verify key -", &over_integers).refused(1, "not modulo 7");
}

#[test]
fn a_conflict_names_both_values() {
    let fixture = fixture();
    fixture.write("other", modulo("[[1, 0], [0, 1]]", "11"));
    fixture.run("factor other -o f.json").ok();
    for line in [
        "det key --modulus 11",
        "convert key --modulus 11",
        "solve other key",
        "multiply two key --modulus 11",
        "verify key f.json",
    ] {
        let done = fixture.run(&format!("{line} --json"));
        assert_eq!(json_lines(&done.out)[0]["error"]["kind"], "modulus", "{line}");
        assert!(
            done.status == Some(1) && ["modulus", " 7", " 11"].iter().all(|word| done.err.contains(word))
        );
    }
}

#[test]
fn what_refuses_the_flag_refuses_the_input() {
    let fixture = fixture();
    for command in ["smith", "hermite", "pinv", "nullspace --lattice"] {
        fixture.run(&format!("{command} key")).refused(1, "the input has the modulus 7");
    }
    for (line, modulus, words) in [
        ("rank", "26", "not a prime"),
        ("det --checkpoint c", "26", "saves no checkpoint"),
        ("factor --to shards -o f", "18446744073709551557", "below 2^63"),
    ] {
        fixture.feed(line, &modulo("[[1]]", modulus)).refused(1, words);
    }
    assert!(!fixture.path("c").exists() && !fixture.path("f").exists());
    assert!(fixture.run("det key --checkpoint c").err.contains("saves nothing"));
}

#[test]
fn results_carry_it() {
    let fixture = fixture();
    for line in ["convert key", "inverse two --modulus 7", "rref key", "nullspace key", "multiply key two"] {
        let residues = fixture.run(line.replace("convert", "convert --to plain").as_str()).ok();
        let expected = fixture.feed("convert --json --modulus 7", &residues).json();
        for to in ["json", "json --sparse", "sage", "pari"] {
            let text = fixture.run(&format!("{line} --to {to}")).ok();
            let found = fixture.feed("convert --json", &text).json();
            assert_eq!(found, expected, "{text}");
        }
    }
    for to in ["sage", "pari"] {
        let factors = fixture.run(&format!("factor key --to {to}")).ok();
        let moduli = factors.lines().map(|line| fixture.feed("rank --json", line).json()["modulus"].clone());
        assert_eq!(moduli.collect::<Vec<_>>(), ["7"; 3]);
        assert_eq!(fixture.run(&format!("det two --modulus 7 --to {to}")).ok(), "Mod(5, 7)\n");
        assert_eq!(fixture.run(&format!("rank key --to {to}")).ok(), "1\n");
    }
    assert_eq!(fixture.run("charpoly key --to pari").ok(), "Mod(1, 7)*(x^2 + 3*x)\n");
    assert_eq!(fixture.run("charpoly key --to sage").ok(), "PolynomialRing(Zmod(7), 'x')('x^2 + 3*x')\n");
}

#[test]
fn convert_gives_least_residues() {
    let fixture = Fixture::new();
    assert_eq!(fixture.feed("convert --to csv --modulus 7", "[[-1, 1/2], [7, 9]]").ok(), "6,4\n0,2\n");
    fixture.feed("convert --json --modulus 6 -o out", "[[1/2]]").refused(1, "no value modulo 6");
    let huge = fixture.feed("convert --to sms --modulus 7", "1000000 1000000 M\n5 9 -1\n6 6 14\n0 0 0\n");
    assert_eq!(huge.ok(), "1000000 1000000 M\n5 9 6\n0 0 0\n");
}

#[test]
fn convert_keeps_bits_packed() {
    let (fixture, text) = (Fixture::new(), format!("{}1\n", "1,0,".repeat(600)).repeat(1200));
    fixture.write("bits", &text);
    assert!(fixture.run("convert bits --modulus 2 --to csv --max-memory 8M").ok() == text);
}
