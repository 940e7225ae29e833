//! The lines of JSON, byte for byte, and the kinds of failure in them.

use crate::fixture::{Fixture, json_lines, random};

#[test]
fn fields_keep_their_order_and_spelling() {
    let fixture = Fixture::new();
    fixture.run("factor two --modulus 7 --output f.json").ok();
    for (line, fields) in [
        ("det two --modulus 7", r#""modulus":"7","det":"5""#),
        ("rank two", r#""rank":2"#),
        ("rank two --probable", r#""rank":2,"error_bits":null"#),
        (
            "profile two",
            r#""rank":2,"row_profile":[0,1],"col_profile":[0,1],"pivots":[{"row":0,"col":0},{"row":1,"col":1}]"#,
        ),
        ("inverse two", r#""numerator":[["-4","2"],["3","-1"]],"denominator":"2""#),
        ("smith two", r#""rank":2,"invariants":[{"value":"1","count":1},{"value":"2","count":1}]"#),
        ("hermite two --transform", r#""matrix":[["1","0"],["0","2"]],"transform":[["-2","1"],["3","-1"]]"#),
        ("charpoly two", r#""coefficients":["-2","-5","1"]"#),
        ("verify two f.json --exact", r#""modulus":"7","valid":true,"proved":true,"error_bits":null"#),
    ] {
        let expected = format!("{{\"name\":\"two\",\"rows\":2,\"cols\":2,{fields}}}\n");
        assert_eq!(fixture.run(&format!("{line} --json")).ok(), expected);
    }
    let failure = fixture.run("det flat --json").out;
    assert!(
        failure.starts_with(r#"{"name":"flat","error":{"kind":"not_square","message":"the"#),
        "{failure}"
    );
}

#[test]
fn each_cause_has_its_kind() {
    let fixture = Fixture::new();
    for (name, text) in [
        ("half", "[[1/2]]"),
        ("singular", "[[1, 2], [2, 4]]"),
        ("doubtful", "1,234\n"),
        ("complex", "%%MatrixMarket matrix array complex general\n1 1\n1 2\n"),
        ("long", "[[1e99999999999]]"),
        ("later", r#"{"version": 999}"#),
        ("large", &random(60)),
    ] {
        fixture.write(name, text);
    }
    for (line, kind) in [
        ("det missing", "io"),
        ("det bad", "syntax"),
        ("det doubtful", "ambiguous"),
        ("det complex", "unsupported"),
        ("det flat", "not_square"),
        ("solve two half", "shape"),
        ("factor half", "not_integer"),
        ("det half --modulus 2", "not_invertible_modulo"),
        ("inverse singular", "singular"),
        ("solve singular two", "inconsistent"),
        ("det large --max-memory 1K", "memory"),
        ("det long", "limit"),
        ("verify two bad", "malformed"),
        ("verify two later", "version"),
        ("factor large --checkpoint two/primes", "checkpoint"),
    ] {
        let done = fixture.run(&format!("{line} --json"));
        let error = &json_lines(&done.out)[0]["error"];
        assert!(done.status == Some(1) && error["kind"] == kind && error["message"].is_string(), "{done:?}");
    }
}
