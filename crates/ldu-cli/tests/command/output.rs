//! `--output` and `--to`.

use crate::fixture::{Fixture, json_lines};
use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

#[test]
fn each_format_reads_back() {
    let fixture = Fixture::new();
    let (inverse, input) =
        (fixture.run("inverse two --to pari").ok(), fixture.run("convert a --to pari").ok());
    assert_eq!(inverse, "[-2, 1; 3/2, -1/2]\n");
    for extension in ["json", "mtx", "sms", "csv", "tsv", "txt", "sage", "gp", "wl"] {
        for (line, expected) in [("inverse two", &inverse), ("convert a", &input)] {
            assert_eq!(fixture.run(&format!("{line} --output out.{extension}")).ok(), "");
            assert_eq!(
                &fixture.run(&format!("convert out.{extension} --to pari")).ok(),
                expected,
                "{extension}"
            );
        }
    }
    assert!(fixture.read("out.mtx").starts_with("%%MatrixMarket") && fixture.hidden_files().is_empty());
}

#[test]
fn each_extension_names_its_format() {
    let fixture = Fixture::new();
    let json = "{\"name\":\"two\",\"rows\":2,\"cols\":2,\"matrix\":[[\"1\",\"2\"],[\"3\",\"4\"]]}\n";
    for (format, extensions, text) in [
        ("plain", "txt", "1 2\n3 4\n"),
        ("json", "json jsonl ndjson", json),
        ("csv", "csv", "1,2\n3,4\n"),
        ("tsv", "tsv tab", "1\t2\n3\t4\n"),
        ("mtx", "mtx mm", "%%MatrixMarket matrix array integer general\n2 2\n1\n3\n2\n4\n"),
        ("sms", "sms", "2 2 M\n1 1 1\n1 2 2\n2 1 3\n2 2 4\n0 0 0\n"),
        ("sage", "sage", "matrix(ZZ, 2, 2, [[1, 2], [3, 4]])\n"),
        ("pari", "gp", "[1, 2; 3, 4]\n"),
        ("mathematica", "wl m", "{{1, 2}, {3, 4}}\n"),
    ] {
        assert_eq!(fixture.run(&format!("convert two --to {format}")).ok(), text);
        for file in extensions.split(' ').map(|extension| format!("out.{extension}")) {
            fixture.run(&format!("convert two --output {file}")).ok();
            assert_eq!(fixture.read(&file), text);
        }
    }
}

#[test]
fn numbers_factors_and_profiles_in_other_formats() {
    let fixture = Fixture::new();
    fixture.run("det a two --output out.csv").ok();
    assert_eq!(fixture.read("out.csv"), "name,det\n\"a\",45\n\"two\",-2\n");
    fixture.run("rank a --output out.csv --to tsv").ok();
    assert_eq!(fixture.read("out.csv"), "a\t4\n");
    assert_eq!(fixture.run("det a --to sage").ok(), "45\n");
    assert_eq!(
        fixture.run("factor two --to pari").ok(),
        "L = [1, 0; 3, -2]\nD = [1, 0; 0, -1/2]\nU = [1, 2; 0, -2]\n"
    );
    assert!(fixture.run("factor two --to mathematica").ok().contains("\nd = {{1, 0}, {0, -1/2}}\n"));
    assert_eq!(fixture.run("profile flat --to csv").ok(), "1,0,0\n0,0,0\n");
    fixture.run("inverse a --output third.mtx").refused(1, "cannot hold the fraction");
    assert!(!fixture.path("third.mtx").exists());
}

#[test]
fn a_run_without_a_success_leaves_the_old_file() {
    let fixture = Fixture::new();
    fixture.write("out.json", "old");
    fixture.run("det bad missing --output out.json").refused(1, "missing");
    assert_eq!(fixture.read("out.json"), "old");
    fixture.run("det bad a --output new.json").refused(1, "bad");
    let lines = json_lines(&fixture.read("new.json"));
    assert!(lines[0]["error"].is_object() && lines[1]["det"] == "45" && fixture.hidden_files().is_empty());
}

#[test]
fn links_and_permissions_survive() {
    let fixture = Fixture::new();
    fixture.write("real", "old");
    fs::set_permissions(fixture.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", fixture.path("link")).unwrap();
    fixture.run("det a --output link").ok();
    assert!(fixture.path("link").is_symlink() && fixture.read("real") == "45\n");
    assert_eq!(fs::metadata(fixture.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn streams_are_written_directly() {
    let fixture = Fixture::new();
    assert_eq!(fixture.shell("mkfifo pipe; cat pipe & $LDU det a --output pipe; wait").ok(), "45\n");
    assert!(fs::metadata(fixture.path("pipe")).unwrap().file_type().is_fifo());
    fixture.shell("{ echo before; $LDU det a --output /dev/stdout; echo after; } > log").ok();
    assert_eq!(fixture.read("log"), "before\n45\nafter\n");
    fixture.shell("$LDU det two --output /dev/fd/3 3>> log").ok();
    assert_eq!(fixture.read("log"), "before\n45\nafter\n-2\n");
}

#[test]
fn a_path_that_cannot_be_written_is_reported() {
    let fixture = Fixture::new();
    fixture.run("det a --output nowhere/out").refused(1, "cannot write nowhere/out");
    fixture.run("det a --output .").refused(1, "cannot write .");
}

#[test]
fn a_write_that_fails_midway_leaves_the_old_file() {
    let fixture = Fixture::new();
    fixture.write("many", "[[1]]\n".repeat(5000));
    fixture.write("out", "old");
    fixture.shell("ulimit -f 16; $LDU det many --output out").refused(1, "cannot write");
    assert!(fixture.read("out") == "old" && fixture.hidden_files().is_empty());
}
