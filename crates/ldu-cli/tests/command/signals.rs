//! Signals, closed pipes and full disks.

use crate::fixture::{Fixture, json_lines, lines_of, random, send, signal, wait_until};
use std::io::{Read, Write};

#[test]
fn ctrl_c_keeps_finished_results_while_computing() {
    let fixture = Fixture::new();
    fixture.write("slow", random(500));
    for (name, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let mut child = fixture.start(&format!("det a two slow a --algorithm direct --output {name}"));
        wait_until(|| fixture.has_begun_output("a\t45\n".len() as u64));
        assert_eq!(signal(&mut child, name), Some(status));
        assert!(fixture.read(name) == "a\t45\ntwo\t-2\n" && fixture.hidden_files().is_empty());
    }
}

#[test]
fn ctrl_c_drops_a_result_that_is_half_printed() {
    let fixture = Fixture::new();
    // It is factored at once, and its U has 10^8 entries to print.
    fixture.write("wide", "%%MatrixMarket matrix coordinate integer general\n1 10000 1\n1 1 1\n");
    let mut child = fixture.start("factor two wide --output out.json");
    wait_until(|| fixture.has_begun_output(100_000));
    assert_eq!(signal(&mut child, "INT"), Some(130));
    let lines = json_lines(&fixture.read("out.json"));
    assert!(lines.len() == 1 && lines[0]["name"] == "two");
}

#[test]
fn ctrl_c_ends_a_wait_for_input() {
    let fixture = Fixture::new();
    fixture.write("out", "old");
    let mut child = fixture.start("det --output out");
    wait_until(|| !fixture.hidden_files().is_empty());
    assert_eq!(signal(&mut child, "INT"), Some(130));
    assert!(fixture.read("out") == "old" && fixture.hidden_files().is_empty());

    let mut child = fixture.start("det --format jsonl");
    child.stdin.as_mut().unwrap().write_all(b"[[3]]\n").unwrap();
    assert_eq!(lines_of(child.stdout.take().unwrap())(), "stdin[0]\t3");
    assert_eq!(signal(&mut child, "INT"), Some(130));
}

#[test]
fn ctrl_c_ends_a_wait_for_a_full_pipe_at_the_end_of_a_line() {
    let fixture = Fixture::new();
    fixture.write("many", "[[12345]]\n".repeat(50_000));
    let mut child = fixture.start("det many");
    let (mut stdout, mut rest) = (child.stdout.take().unwrap(), String::new());
    stdout.read_exact(&mut [0]).unwrap();
    assert_eq!(signal(&mut child, "INT"), Some(130));
    stdout.read_to_string(&mut rest).unwrap();
    assert!(rest.ends_with("\t12345\n"));
}

#[test]
fn inherited_ignored_signals_stay_ignored() {
    let fixture = Fixture::new();
    let mut shell = fixture.program("sh");
    let mut child = shell.args(["-c", "trap '' INT HUP; exec $LDU det --output out"]).spawn().unwrap();
    wait_until(|| !fixture.hidden_files().is_empty());
    ["INT", "HUP"].into_iter().for_each(|name| send(&child, name));
    child.stdin.take().unwrap().write_all(b"[[3]]").unwrap();
    assert!(child.wait().unwrap().success() && fixture.read("out") == "3\n");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let fixture = Fixture::new();
    fixture.write("many", "[[1]]\n".repeat(50_000));
    fixture.write("large", random(60));
    for line in ["det many", "factor --json large"] {
        let mut child = fixture.start(line);
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let fixture = Fixture::new();
    for line in ["det a", "det a two --json", "completions bash"] {
        fixture.shell(&format!("$LDU {line} > /dev/full")).refused(1, "No space left");
    }
}

#[test]
fn quiet_silences_warnings_but_not_errors() {
    let fixture = Fixture::new();
    fixture.write("labelled", "x,y\n1,2\n3,4\n");
    assert!(fixture.run("det labelled").err.contains("labelled: line 1: skipped"));
    let done = fixture.run("det labelled bad --quiet");
    assert!(done.err.lines().count() == 1 && done.err.contains("bad: line 2"), "{}", done.err);
}
