//! Each operation's values and fields.

use crate::fixture::{Fixture, PAPER, json_lines, planted, random};
use serde_json::json;

#[test]
fn one_matrix_gives_its_value_alone() {
    let fixture = Fixture::new();
    assert_eq!(fixture.run("det a").ok(), "45\n");
    assert_eq!(fixture.feed("det", PAPER).ok(), "45\n");
    assert_eq!(fixture.feed("rank -", "[[1, 2], [2, 4]]\n").ok(), "1\n");
    assert_eq!(fixture.feed("det", "1/2 1/3\n1/4 1/5\n").ok(), "1/60\n");
    assert_eq!(fixture.run("det a --json").json(), json!({"name": "a", "rows": 4, "cols": 4, "det": "45"}));
    assert_eq!(
        fixture.run("rank flat --json").json(),
        json!({"name": "flat", "rows": 2, "cols": 3, "rank": 1})
    );
}

#[test]
fn options_stand_anywhere() {
    let fixture = Fixture::new();
    for line in
        ["--modulus 7 det a two", "det --modulus 7 a two", "det a --modulus 7 two", "det a two --modulus=7"]
    {
        assert_eq!(fixture.run(line).ok(), "a\t3\ntwo\t5\n");
    }
}

#[test]
fn factors_have_the_promised_fields() {
    let fixture = Fixture::new();
    let expected = json!({
        "name": "two", "rows": 2, "cols": 2, "version": 1, "rank": 2,
        "pivots": [{"row": 0, "col": 0, "minor": "1"}, {"row": 1, "col": 1, "minor": "-2"}],
        "L": [["1", "0"], ["3", "-2"]], "U": [["1", "2"], ["0", "-2"]],
        "M": [["-2", "0"], ["6", "-2"]], "W": [["-2", "4"], ["0", "-2"]],
    });
    for algorithm in ["auto", "direct", "multimodular"] {
        assert_eq!(
            fixture.run(&format!("factor two --json --inverse-factors --algorithm {algorithm}")).json(),
            expected
        );
    }
    assert_eq!(
        fixture.run("factor two").ok(),
        "rank 2\n\nL =\n1  0\n3 -2\n\nD =\n1    0\n0 -1/2\n\nU =\n1  2\n0 -2\n"
    );
    fixture.feed("factor", "[[1, 2], [1/2, 3]]").refused(1, "1/2 in row 2, column 1");
}

#[test]
fn matrix_results() {
    let fixture = Fixture::new();
    let scaled = |line: &str| {
        let result = fixture.run(line).json();
        json!([result["numerator"], result["denominator"]])
    };
    assert_eq!(scaled("inverse --json two"), json!([[["-4", "2"], ["3", "-1"]], "2"]));
    assert_eq!(scaled("rref --json flat"), json!([[["1", "2", "3"], ["0", "0", "0"]], "1"]));
    assert_eq!(scaled("pinv --json flat"), json!([[["1", "2"], ["2", "4"], ["3", "6"]], "70"]));
    assert_eq!(scaled("inverse --json two --modulus 5"), json!([[["3", "1"], ["4", "2"]], "1"]));
    assert_eq!(fixture.run("inverse --json two --modulus 5").json()["modulus"], "5");
    assert_eq!(fixture.run("inverse two").ok(), " -2    1\n3/2 -1/2\n");
    assert_eq!(fixture.run("adjugate --json two").json()["matrix"], json!([["4", "-2"], ["-3", "1"]]));
    assert_eq!(
        fixture.feed("adjugate --json", "[[1/2, 0], [0, 3]]").json()["matrix"],
        json!([["3", "0"], ["0", "1/2"]])
    );
    assert_eq!(
        fixture.run("nullspace --json flat").json()["basis"],
        json!([["-2", "1", "0"], ["-3", "0", "1"]])
    );
    assert_eq!(fixture.run("nullspace --left flat").ok(), "-2 1\n");
    assert_eq!(fixture.run("nullspace --json a").json()["basis"], json!([]));
    assert_eq!(fixture.run("nullspace a").ok(), "# empty 0×4 matrix\n");
}

#[test]
fn the_profile() {
    let found = Fixture::new().feed("profile --json", "[[1,0,1,0],[1,0,0,0],[1,0,0,0],[0,1,0,0]]").json();
    assert_eq!(
        json!([found["rank"], found["row_profile"], found["col_profile"]]),
        json!([3, [0, 1, 3], [0, 1, 2]])
    );
    assert_eq!(found["pivots"], json!([{"row": 0, "col": 0}, {"row": 3, "col": 1}, {"row": 1, "col": 2}]));
}

#[test]
fn shapes_without_entries() {
    let fixture = Fixture::new();
    fixture.write("tall", "%%MatrixMarket matrix coordinate integer general\n2 0 0\n");
    let factors = fixture.run("factor --json tall").json();
    assert_eq!(json!([factors["L"], factors["U"]]), json!([[["1", "0"], ["0", "1"]], []]));
    assert_eq!(fixture.run("rref --json tall").json()["numerator"], json!([[], []]));
}

#[test]
fn solve_takes_a_row_as_a_column_only_where_nothing_else_fits() {
    let fixture = Fixture::new();
    let column = fixture.feed("solve two -", "5\n6\n");
    assert_eq!((&*column.out, &*column.err), (" -4\n9/2\n", ""));
    let row = fixture.feed("solve two -", "5 6\n");
    assert!(row.out == column.out && row.err.contains("read as a column"), "{row:?}");
    assert_eq!(fixture.feed("solve two - --quiet", "5 6\n").err, "");
    assert!(fixture.feed("multiply two -", "5 6\n").err.contains("as long as A's rows"));
    fixture.write("one", "[[2]]");
    assert_eq!(fixture.feed("solve one -", "4 6\n").ok(), "2 3\n");
    fixture.run("solve a two").refused(1, "A is 4×4 and B is 2×2");
    fixture.feed("solve flat -", "1\n1\n").refused(1, "inconsistent");
    fixture.run("solve two bad").refused(1, "bad: line 2");
    fixture.feed("solve two -", "[[1],[2]]\n[[3],[4]]\n").refused(1, "B must be one matrix");
}

#[test]
fn reader_flags_settle_doubts() {
    let fixture = Fixture::new();
    for (flags, input, rows) in [
        ("--header yes", "1,2\n3,4\n5,6\n", "3 4\n5 6\n"),
        ("--skip-lines 1", "B = 1/5 *\n1 9\n3 4\n", "1 9\n3 4\n"),
        ("--index yes", "7,1,9\n8,3,4\n", "1 9\n3 4\n"),
        ("--size-line yes", "2 2\n1 9\n3 4\n", "1 9\n3 4\n"),
        ("--decimal comma", "1,250;3\n", "5/4 3\n"),
        ("--delimiter |", "1|9\n3|4\n", "1 9\n3 4\n"),
        ("--format flint", "2 2 1 9 3 4", "1 9\n3 4\n"),
        ("--format mtx", "%%MatrixMarket matrix array integer general\n1 2\n1\n9\n", "1 9\n"),
        ("--format sms", "1 3 M\n1 2 9\n0 0 0\n", "0 9 0\n"),
        ("--format triplets", "1 3 1\n1 2 9\n", "0 9 0\n"),
        ("--format plain --size-line yes --delimiter space", "1 2\n1 9\n", "1 9\n"),
        ("--format csv --header no --index no --size-line no --decimal point", "2.0,1\n", "2 1\n"),
        ("--format tsv --delimiter tab", "1\t9\n", "1 9\n"),
        ("--format brackets", "{{1, 9}}", "1 9\n"),
        ("--format json", r#"{"matrix": [[1, 9]]}"#, "1 9\n"),
    ] {
        assert_eq!(fixture.feed(&format!("convert --to plain {flags}"), input).ok(), rows);
    }
}

#[test]
fn large_results_do_not_depend_on_the_threads() {
    let fixture = Fixture::new();
    fixture.write("large", random(80));
    for operation in ["factor --json", "inverse --json", "adjugate"] {
        let one = fixture.run(&format!("{operation} large --threads 1")).ok();
        assert!(one.len() > 1 << 20 && one == fixture.run(&format!("{operation} large --threads 3")).ok());
    }
}

#[test]
fn stats_end_standard_error() {
    let fixture = Fixture::new();
    fixture.write("dense", planted(40, 7));
    let mut command = fixture.command("det dense bad --stats --quiet --threads 1 --algorithm multimodular");
    let done = crate::fixture::Done::from(command.env("LDU_KERNEL", "portable").output().unwrap());
    assert_eq!(done.out, "dense\t7\n");
    let stats = &json_lines(done.err.lines().last().unwrap())[0];
    assert_eq!(json!([stats["kernel"], stats["threads"]]), json!(["portable", 1]));
    assert!(stats["seconds"].as_f64() > Some(0.0) && stats["primes"].as_u64() > Some(0), "{stats}");
}

#[test]
fn stats_name_each_method_of_a_batch_once() {
    let fixture = Fixture::new();
    fixture.write("dense", planted(40, 7));
    let methods = |line: &str| json_lines(&fixture.run(&format!("{line} --stats")).err)[0]["methods"].clone();
    assert_eq!(methods("det two two"), json!(["tiny"]));
    assert_eq!(methods("det dense dense --modulus 5"), json!(["one prime"]));
    assert_eq!(methods("det dense --algorithm direct"), json!(["recursion"]));
    assert_eq!(methods("convert two --to csv"), json!([]));
}

#[test]
fn a_checkpoint_is_used_again_and_belongs_to_one_matrix() {
    let fixture = Fixture::new();
    fixture.write("large", random(60));
    fixture.write("other", random(61));
    let expected = fixture.run("factor --json large").ok();
    let primes = || {
        let done = fixture.run("factor --json large --checkpoint saved --stats");
        assert!(done.out == expected, "{}", done.err);
        json_lines(&done.err)[0]["primes"].as_u64().unwrap()
    };
    assert!(primes() > 2 * primes());
    fixture.run("factor other --checkpoint saved").refused(1, "matrix");
}

#[test]
fn a_checkpoint_with_a_modulus_says_that_it_saves_nothing() {
    let fixture = Fixture::new();
    let done = fixture.run("rank two --modulus 7 --checkpoint saved");
    assert_eq!((&*done.out, done.err.matches("saves nothing").count()), ("2\n", 1));
    assert_eq!(fixture.run("rank two --modulus 7 --checkpoint saved --quiet").err, "");
}

#[test]
fn a_probable_rank_says_that_it_is_no_proof() {
    let fixture = Fixture::new();
    fixture.write("twice", "[[1e90, 2e90], [\"1/3\", \"2/3\"]]");
    let done = fixture.run("rank --probable twice two");
    assert_eq!((&*done.out, done.err.matches("not a proof").count()), ("twice\t1\ntwo\t2\n", 1));
    assert!(fixture.run("rank --probable --json twice").json()["error_bits"].as_u64() >= Some(100));
    for proved in ["two", "twice --modulus 7", "twice --algorithm direct"] {
        let line = fixture.run(&format!("rank --probable --json {proved}")).json();
        assert!(line.get("error_bits").unwrap().is_null(), "{proved}");
    }
    assert!(fixture.run("rank --json twice").json().get("error_bits").is_none());
    fixture.run("rank --probable twice --checkpoint saved").refused(2, "leave out --checkpoint");
}

#[test]
fn a_batch_is_converted_in_place_only_if_all_of_it_is_read() {
    let fixture = Fixture::new();
    let damaged = "[[1, 2]]\n[[3, x]]\n[[5, 6]]\n";
    fixture.write("batch.jsonl", damaged);
    let done = fixture.run("convert batch.jsonl --json --output batch.jsonl");
    assert!(done.err.contains("left as it was"), "{}", done.err);
    assert_eq!((&*fixture.read("batch.jsonl"), fixture.hidden_files().len()), (damaged, 0));
    fixture.write("batch.jsonl", damaged.replace('x', "4"));
    fixture.run("convert batch.jsonl --json --output batch.jsonl").ok();
    assert_eq!(fixture.read("batch.jsonl").matches("\"matrix\"").count(), 3);
}
