//! No run costs an input, a stored file or an earlier result.

use crate::fixture::{Fixture, json_lines, signal, wait_until};
use std::fs;
use std::io::Write;

/// Checks that the script ends with this status and these words, and that `file` stays.
#[track_caller]
fn keeps(fixture: &Fixture, file: &str, script: &str, status: i32, words: &str) {
    let before = fs::read(fixture.path(file)).unwrap();
    let done = fixture.shell(script);
    assert!(done.status == Some(status) && done.err.contains(words), "{script}: {done:?}");
    assert!(fs::read(fixture.path(file)).unwrap() == before, "{script}");
}

#[test]
fn no_route_leads_the_output_onto_an_input() {
    let fixture = Fixture::new();
    fixture.write("d/deep/m", "[[1, 2], [3, 4]]");
    let links =
        "ln d/deep/m hard; ln -s d/deep/m soft; ln -s d door; mkdir e f; ln -s ../d e/in; ln -s ../soft f/m";
    fixture.shell(links).ok();
    for line in [
        "det d -o d/deep/m",
        "det d -o hard",
        "det d -o soft",
        "det door -o d/deep/m",
        "det e -o door/deep/m",
        "det f -o d/deep/m",
        "det hard -o soft",
        "det -o soft < hard",
        "det /dev/stdin -o soft < soft",
        "det soft >> hard",
        "det d >> hard",
        "det d -o /dev/stdout >> hard",
        "det soft -o /dev/fd/3 3>> hard",
        "solve two soft -o hard",
        "multiply two - -o soft < soft",
        "factor soft --to shards -o new >> hard",
        "convert soft --json >> soft",
        "convert --json -o soft < soft",
        "convert d --json -o soft",
    ] {
        keeps(&fixture, "d/deep/m", &format!("$LDU {line}"), 2, "an input");
    }
    assert!(fixture.hidden_files().is_empty());
}

#[test]
fn saved_factors_and_checkpoints_are_not_written_over() {
    let fixture = Fixture::new();
    fixture.write("long", crate::fixture::random(40));
    fixture.run("factor long --to shards -o f --checkpoint c --algorithm multimodular").ok();
    fixture.run("factor a -o f.json").ok();
    fixture.shell("ln f/shards-*/0.shard shard; ln -s $(ls c/*/*.piece | head -n 1) piece").ok();
    for (file, line, words) in [
        ("f.json", "verify a f.json -o f.json", "an input"),
        ("f/manifest.json", "verify long f -o f/manifest.json", "an input"),
        ("f/manifest.json", "verify long f >> f/manifest.json", "an input"),
        ("f/manifest.json", "det a -o f/manifest.json", "the manifest"),
        ("shard", "verify long f/manifest.json -o shard", "a shard"),
        ("piece", "det long --checkpoint c -o piece", "a checkpoint"),
    ] {
        keeps(&fixture, file, &format!("$LDU {line}"), 2, words);
    }
}

#[test]
fn shards_remove_no_file_that_only_has_their_names() {
    for name in ["", "/0.shard", "/manifest.json", ".unfinished/notes", ".discarded/deep/m"] {
        let (fixture, file) = (Fixture::new(), format!("f/shards-0123456789abcdef{name}"));
        fixture.write(&file, "[[2]]");
        keeps(&fixture, &file, "$LDU factor a --to shards -o f", 2, "which is no shard");
    }
    let fixture = Fixture::new();
    fixture.write("f/manifest.json", "[[2]]");
    keeps(&fixture, "f/manifest.json", "$LDU factor f/manifest.json --to shards -o f", 1, "not a manifest");
    assert_eq!(fixture.run("factor a --to shards -o .").ok(), "rank 4\n");
}

#[test]
fn shards_remove_what_a_killed_run_left() {
    let fixture = Fixture::new();
    for (name, text) in [("0.shard", "LDUSHARD"), ("1.shard", ""), (".ldu-a1B2c3.part", "{\"form")] {
        fixture.write(format!("f/shards-0123456789abcdef.unfinished/{name}"), text);
    }
    assert_eq!(fixture.run("factor a --to shards -o f").ok(), "rank 4\n");
    assert!(!fixture.path("f/shards-0123456789abcdef.unfinished").exists());
}

#[test]
fn a_rerun_replaces_its_own_result_in_the_input_folder() {
    for (line, extension) in [
        ("det d", "csv"),
        ("rank d", "tsv"),
        ("inverse d", "txt"),
        ("inverse d", "json"),
        ("convert d", "json"),
        ("factor d", "json"),
        ("multiply d two", "txt"),
    ] {
        let (fixture, out) = (Fixture::new(), format!("d/sub/out.{extension}"));
        for matrix in ["[[2, 0], [0, 1]]", "[[1, 1], [1, 5]]"] {
            fixture.write("d/sub/m", matrix);
            fixture.run(&format!("{line} -o {out}")).ok();
        }
        let rerun = fixture.read(&out);
        fs::remove_file(fixture.path(&out)).unwrap();
        fixture.run(&format!("{line} -o out.{extension}")).ok();
        assert_eq!(rerun, fixture.read(&format!("out.{extension}")));
    }
    let fixture = Fixture::new();
    fixture.write("d/m", "[[2]]");
    assert_eq!(fixture.shell("for run in 1 2; do $LDU det d > d/out; done; cat d/out").ok(), "d/m\t2\n");
}

#[test]
fn any_other_result_in_the_folder_is_an_input() {
    let fixture = Fixture::new();
    fixture.write("d/m", "[[2]]");
    fixture.run("inverse d -o d/out.json").ok();
    keeps(&fixture, "d/out.json", "$LDU rref d -o d/out.json", 2, "remove the file first");
    fixture.write("d/out.json", fixture.read("d/out.json").replace('2', "3"));
    keeps(&fixture, "d/out.json", "$LDU inverse d -o d/out.json", 2, "remove the file first");
    fixture.run("inverse two -o d/two.json").ok();
    keeps(&fixture, "d/two.json", "$LDU inverse d -o d/two.json", 2, "remove the file first");
}

#[test]
fn a_receipt_of_version_1_is_known() {
    let fixture = Fixture::new();
    fixture.write("d/m", "[[2]]");
    fixture.write("d/out", "123456789");
    fixture.write("d/.out.ldu", "ldu-receipt 1 det 9 cbf43926\n");
    fixture.run("det d -o d/out").ok();
    assert_eq!(fixture.read("d/out"), "d/m\t2\n");
    assert_eq!(fixture.read("d/.out.ldu"), "ldu-receipt 1 det 6 aa0efd04\n");
}

#[test]
fn an_interrupted_rerun_puts_its_part_beside_the_result() {
    let fixture = Fixture::new();
    fixture.write("out.tsv", "whole");
    fixture.write("out.partial-1.tsv", "taken");
    let mut child = fixture.start("det --format jsonl -o out.tsv");
    child.stdin.as_mut().unwrap().write_all(b"[[2]]\n").unwrap();
    wait_until(|| fixture.has_begun_output(0));
    assert_eq!(signal(&mut child, "TERM"), Some(143));
    let message = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(message.contains("the finished part is in out.partial-2.tsv"), "{message}");
    let found = ["out.tsv", "out.partial-1.tsv", "out.partial-2.tsv"].map(|name| fixture.read(name));
    assert_eq!(found, ["whole", "taken", "stdin[0]\t2\n"]);
}

#[test]
fn a_rerun_with_failures_replaces_only_what_it_includes() {
    let fixture = Fixture::new();
    let count = |name| json_lines(&fixture.read(name)).iter().filter(|line| line["det"].is_string()).count();
    fixture.write("d/y", "[[2]]");
    fixture.write("d/z", "no matrix");
    for (name, results) in [("d/m", 2), ("d/n", 3)] {
        fixture.write(name, "[[3]]");
        fixture.run("det d -o d/out.json").refused(1, "1 of ");
        assert_eq!(count("d/out.json"), results);
    }
    fixture.write("d/n", "[[3, 4]]");
    for part in ["d/.out.partial-1.json", "d/.out.partial-2.json"] {
        keeps(&fixture, "d/out.json", "$LDU det d -q -o d/out.json", 1, part);
        assert_eq!((count(part), fixture.read(part).lines().count()), (2, 4));
    }
}

#[test]
fn convert_in_place_drops_nothing() {
    let fixture = Fixture::new();
    for (text, flags, words) in [
        ("name,x,y\nleft,1,2\nright,3,4\n", "--to csv", "besides the matrix"),
        ("# from Ann\n1 2\n3 4\n", "--to plain", "besides the matrix"),
        ("5 6\n1 2\n3 4\n", "--to plain --skip-lines 1", "besides the matrix"),
        (r#"{"matrix": [[1]], "source": "Ann"}"#, "--json", "besides the matrix"),
        ("[[1]]\n{\"matrix\": [[1]], \"source\": \"Ann\"}\n", "--json", "besides the matrix"),
        (r#"{"matrix": [[1]], "name": "key"}"#, "--to sage", "name"),
        (r#"{"matrix": [[1]], "modulus": 7}"#, "--to csv", "the modulus 7"),
        ("[[8]]", "--json --modulus 7", "--modulus"),
    ] {
        fixture.write("m", text);
        keeps(&fixture, "m", &format!("$LDU convert m {flags} -o m"), 1, words);
    }
    fixture.shell("gzip < two > two.gz; ln -s two.gz link").ok();
    for output in ["two.gz", "link"] {
        keeps(&fixture, "two.gz", &format!("$LDU convert two.gz --to mtx -o {output}"), 2, ".gz");
    }

    fixture.write("m", r#"{"matrix": [[1]], "name": "key", "modulus": 7}"#);
    fixture.run("convert m --json -o m").ok();
    assert_eq!(
        fixture.read("m"),
        "{\"name\":\"key\",\"rows\":1,\"cols\":1,\"modulus\":\"7\",\"matrix\":[[\"1\"]]}\n"
    );
    for flags in ["--to mtx", "--json", "--to csv", "--to pari --modulus 7"] {
        fixture.run(&format!("convert two {flags} -o two")).ok();
    }
    assert_eq!(fixture.read("two"), "Mod([1, 2; 3, 4], 7)\n");
}
