//! `--output` and `--to`.

use crate::desk::{Desk, json_lines};
use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

#[test]
fn each_format_reads_back() {
    let desk = Desk::new();
    let (inverse, input) = (desk.run("inverse two --to pari").ok(), desk.run("convert a --to pari").ok());
    assert_eq!(inverse, "[-2, 1; 3/2, -1/2]\n");
    for extension in ["json", "mtx", "sms", "csv", "tsv", "txt", "sage", "gp", "wl"] {
        for (line, expected) in [("inverse two", &inverse), ("convert a", &input)] {
            assert_eq!(desk.run(&format!("{line} --output out.{extension}")).ok(), "");
            assert_eq!(
                &desk.run(&format!("convert out.{extension} --to pari")).ok(),
                expected,
                "{extension}"
            );
        }
    }
    assert!(desk.read("out.mtx").starts_with("%%MatrixMarket") && desk.hidden_files().is_empty());
}

#[test]
fn numbers_factors_and_profiles_in_other_formats() {
    let desk = Desk::new();
    desk.run("det a two --output out.csv").ok();
    assert_eq!(desk.read("out.csv"), "name,det\n\"a\",45\n\"two\",-2\n");
    desk.run("rank a --output out.csv --to tsv").ok();
    assert_eq!(desk.read("out.csv"), "a\t4\n");
    assert_eq!(desk.run("det a --to sage").ok(), "45\n");
    assert_eq!(
        desk.run("factor two --to pari").ok(),
        "L = [1, 0; 3, -2]\nD = [1, 0; 0, -1/2]\nU = [1, 2; 0, -2]\n"
    );
    assert!(desk.run("factor two --to mathematica").ok().contains("\nd = {{1, 0}, {0, -1/2}}\n"));
    assert_eq!(desk.run("profile flat --to csv").ok(), "1,0,0\n0,0,0\n");
    desk.run("inverse a --output third.mtx").refused(1, "cannot hold the fraction");
    assert!(!desk.path("third.mtx").exists());
}

#[test]
fn a_run_without_a_success_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("out.json", "old");
    desk.run("det bad missing --output out.json").refused(1, "missing");
    assert_eq!(desk.read("out.json"), "old");
    desk.run("det bad a --output out.json").refused(1, "bad");
    let lines = json_lines(&desk.read("out.json"));
    assert!(lines[0]["error"].is_object() && lines[1]["det"] == "45" && desk.hidden_files().is_empty());
}

#[test]
fn links_and_permissions_survive() {
    let desk = Desk::new();
    desk.write("real", "old");
    fs::set_permissions(desk.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", desk.path("link")).unwrap();
    desk.run("det a --output link").ok();
    assert!(desk.path("link").is_symlink() && desk.read("real") == "45\n");
    assert_eq!(fs::metadata(desk.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn streams_are_written_directly() {
    let desk = Desk::new();
    assert_eq!(desk.shell("mkfifo pipe; cat pipe & $LDU det a --output pipe; wait").ok(), "45\n");
    assert!(fs::metadata(desk.path("pipe")).unwrap().file_type().is_fifo());
    desk.shell("{ echo before; $LDU det a --output /dev/stdout; echo after; } > log").ok();
    assert_eq!(desk.read("log"), "before\n45\nafter\n");
    desk.shell("$LDU det two --output /dev/fd/3 3>> log").ok();
    assert_eq!(desk.read("log"), "before\n45\nafter\n-2\n");
}

#[test]
fn a_path_that_cannot_be_written_is_reported() {
    let desk = Desk::new();
    desk.run("det a --output nowhere/out").refused(1, "cannot write nowhere/out");
    desk.run("det a --output .").refused(1, "cannot write .");
}

#[test]
fn a_write_that_fails_midway_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("many", "[[1]]\n".repeat(5000));
    desk.write("out", "old");
    desk.shell("ulimit -f 16; $LDU det many --output out").refused(1, "cannot write");
    assert!(desk.read("out") == "old" && desk.hidden_files().is_empty());
}
