//! Saved factors: written, read back and refused.

use flate2::{Compression, write::GzEncoder};
use ldu::{CancelToken, Entry, Factor, Integer, Matrix, Options, SavedFactors};
use ldu_io::factors::{FactorsReader, write_factors, write_sparse_factors};
use std::io::{self, Read, Write};

/// The factors of [[1, 2], [3, 4]].
const VERSION_1: &str = include_str!("factors_samples/version-1.json");
const VERSION_2: &str = include_str!("factors_samples/version-2.json");

fn sample_matrix() -> Matrix {
    Matrix::from_rows([[1, 2], [3, 4]]).unwrap()
}

fn entries(saved: &dyn SavedFactors) -> Vec<(String, usize, usize, Integer)> {
    let mut all = Vec::new();
    let mut keep =
        |factor: Factor, row, col, value: Entry<'_>| all.push((factor.to_string(), row, col, value.into()));
    saved.for_each_entry(&mut keep).unwrap();
    all.sort();
    all
}

#[test]
fn version_1_is_read_and_written() {
    let (a, options) = (sample_matrix(), Options::new());
    let saved = FactorsReader::new().read(VERSION_1.as_bytes()).unwrap();
    assert!(saved.has_inverse_factors());
    a.verify_exact(&saved, &options).unwrap();

    let (factors, mut text) = (a.factor(&options).unwrap(), Vec::new());
    write_factors(&mut text, Some("version-1"), &factors, Some(&factors.inverse_factors(&options).unwrap()))
        .unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), VERSION_1);
}

#[test]
fn version_2_is_read_and_written() {
    let (a, options) = (sample_matrix(), Options::new());
    let saved = FactorsReader::new().read(VERSION_2.as_bytes()).unwrap();
    assert_eq!(entries(&saved), entries(&FactorsReader::new().read(VERSION_1.as_bytes()).unwrap()));
    a.verify_exact(&saved, &options).unwrap();

    let (factors, mut text) = (a.factor(&options).unwrap(), Vec::new());
    let inverse = factors.inverse_factors(&options).unwrap();
    write_sparse_factors(&mut text, Some("version-2"), &factors, Some(&inverse)).unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), VERSION_2);
}

#[test]
fn entries_of_version_2_come_in_any_order_but_once_and_inside() {
    let (a, options, first) = (sample_matrix(), Options::new(), r#"[0,0,"1"],[1,0,"3"],"#);
    let read = |from: &str, to: &str| FactorsReader::new().read(VERSION_2.replacen(from, to, 1).as_bytes());
    a.verify_exact(&read(first, r#"[1,0,3],[0,1,"0"],[0,0,"1"],"#).unwrap(), &options).unwrap();
    let split = read(first, r#"[0,0,"1"],[1,0,"1"],[1,0,"2"],"#).unwrap();
    for verdict in [a.verify(&split, &options), a.verify_exact(&split, &options)] {
        assert_eq!(verdict.unwrap_err().kind(), "invalid");
    }
    for (from, to, words) in [
        ("[1,0,", "[2,0,", "outside the 2×2"),
        ("[1,0,", "[1,18446744073709551615,", "outside the 2×2"),
        ("[1,0,", "[-1,0,", "line 1 column"),
        ("[1,0,", "[1,", "line 1 column"),
        (r#""L":{"rows":2,"#, r#""L":{"#, "missing field `rows`"),
        (r#""L":{"rows":2,"#, r#""L":{"rows":2,"rows":2,"#, "twice"),
        (r#""L":{"rows":2,"#, r#""L":{"rows":999999999999,"#, "but must be 2×2"),
        (r#""version":2"#, r#""version":1"#, "`L` must be a list of rows"),
    ] {
        let error = read(from, to).unwrap_err();
        assert!(error.kind() == "malformed" && error.to_string().contains(words), "{to}: {error}");
    }
}

#[test]
fn every_shape_survives_with_and_without_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (rows, cols) in [(0, 0), (3, 0), (0, 3), (1, 300), (7, 4), (40, 40)] {
        let entry = |i: usize, j: usize| {
            (Integer::from(Integer::u_pow_u(3 + i as u32, 20 + j as u32 % 50)) >> 9) - 1000
        };
        let a = Matrix::from_fn(rows, cols, entry).unwrap();
        for options in [Options::new(), Options::new().modulus((1 << 61) - 1)] {
            let (factors, mut serial, mut parallel) = (a.factor(&options).unwrap(), Vec::new(), Vec::new());
            write_factors(&mut serial, None, &factors, None).unwrap();
            pool.install(|| write_factors(&mut parallel, None, &factors, None)).unwrap();
            assert!(serial == parallel);
            let saved = FactorsReader::new().read(serial.as_slice()).unwrap();
            assert_eq!((saved.nrows(), saved.ncols(), saved.modulus()), (rows, cols, factors.modulus()));
            assert!(saved.pivots() == factors.pivots() && entries(&saved) == entries(&factors));

            let (mut serial, mut parallel) = (Vec::new(), Vec::new());
            write_sparse_factors(&mut serial, None, &factors, None).unwrap();
            pool.install(|| write_sparse_factors(&mut parallel, None, &factors, None)).unwrap();
            assert!(serial == parallel);
            assert!(entries(&FactorsReader::new().read(serial.as_slice()).unwrap()) == entries(&factors));
        }
    }
}

#[test]
fn other_spellings_of_the_same_json_are_read() {
    let expected = entries(&FactorsReader::new().read(VERSION_1.as_bytes()).unwrap());
    let sorted_and_indented = format!("{:#}", serde_json::from_str::<serde_json::Value>(VERSION_1).unwrap());
    let with_numbers = VERSION_1.replace("\"-2\"", "-2").replace("\"rank\"", "\"note\":[{}],\"rank\"");
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(VERSION_1.as_bytes()).unwrap();
    for text in [sorted_and_indented.into_bytes(), with_numbers.into_bytes(), packed.finish().unwrap()] {
        assert_eq!(entries(&FactorsReader::new().read(text.as_slice()).unwrap()), expected);
    }
}

#[test]
fn faults_are_named() {
    for (from, to, kind, words) in [
        ("\"version\":1", "\"version\":3,\"L\":7", "version", "version 3"),
        ("\"version\":1", "\"version\":2", "malformed", "`L` must be an object"),
        ("\"version\":1,", "", "malformed", "`version` is missing"),
        ("\"rank\":2", "\"rank\":1", "malformed", "2 pivots"),
        ("\"rank\":2", "\"rank\":2,\"rank\":2", "malformed", "twice"),
        ("\"rows\":2", "\"rows\":3", "malformed", "`L` is 2×2, but must be 3×3"),
        ("[\"3\",\"-2\"]", "[\"3\"]", "malformed", "row 2 has 1 entries"),
        ("\"3\"", "\"3 0\"", "malformed", "line 1 column"),
        ("\"3\"", "3.0", "malformed", "decimal string"),
        ("\"W\"", "\"V\"", "malformed", "`W` is missing"),
        ("]]}", "]]", "malformed", "EOF"),
        ("]]}", "]]}\n{}", "malformed", "line 2 goes on"),
    ] {
        let error = FactorsReader::new().read(VERSION_1.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{to}: {error}");
    }
}

#[test]
fn endless_input_meets_the_memory_limit() {
    let reader = FactorsReader::new().max_memory(1 << 20);
    for (start, byte) in [("{\"L\":[[\"", b'1'), ("{\"note\":", b'[')] {
        assert_eq!(reader.read(start.as_bytes().chain(io::repeat(byte))).unwrap_err().kind(), "memory");
    }
    let many = format!("{{\"L\":[[{}1]]}}", "1,".repeat(1 << 18));
    assert_eq!(reader.read(many.as_bytes()).unwrap_err().kind(), "memory");
    let many = format!("{{\"L\":{{\"entries\":[{}[0,0,1]]}}}}", "[0,0,1],".repeat(1 << 17));
    assert_eq!(reader.read(many.as_bytes()).unwrap_err().kind(), "memory");
}

#[test]
fn cancelling_stops_the_reader() {
    let token = CancelToken::new();
    token.cancel();
    assert_eq!(
        FactorsReader::new().cancel(token).read(VERSION_1.as_bytes()).unwrap_err().kind(),
        "cancelled"
    );
}
