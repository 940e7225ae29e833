//! Texts with two meanings are refused, and their neighbours with one are read.

mod common;

use common::{check, npy, read};
use ldu_io::ReadOptions;

#[test]
fn operators_and_calls_that_systems_read_differently() {
    check(&[
        ("[[9//2, 1], [1, 1]]", "error: rounds down"),
        ("sage: matrix(QQ, [[2*(9//2)]])", "error: rounds down"),
        ("[9//2 1; 1 1]", "9/2 1; 1 1"),
        ("julia> [9//2, 1]", "9/2 1"),
        (r#"[["9//2"]]"#, "9/2"),
        ("np.array([[2^3]])", "error: no power in Python"),
        ("[3^2^2 1]", "error: parentheses"),
        ("[(2^3)^2 2^(3^2) 2**3**2]", "64 512 512"),
        ("SparseMatrix(2, 2, [1, 1,5, 0])", "error: Magma"),
        (">>> SparseMatrix(2, 2, [1, 1, 5, 0])", "1 1; 5 0"),
        ("Matrix([4, 5])", "error: a column in SymPy"),
        ("Matrix(ZZ, [4, 5])", "4 5"),
        ("sympy.Matrix([4, 5])", "4; 5"),
        (r#"{"rows": 1, "cols": 1, "base": 1, "entries": []}"#, "error: `base` beside"),
        (r#"{"matrix": {"rows": 1, "cols": 1, "skew": true, "entries": []}}"#, "error: `skew` beside"),
    ]);
}

#[test]
fn tables() {
    let octave = |kind, rest| format!("# name: B\n# type: {kind}\n# rows: 3\n# columns: 2\n{rest}");
    check(&[
        ("\"7\",1,2\n\"9\",4,5\n", "error: --index yes"),
        ("\"1,234.5\",1\n\"2,000.5\",4\n", "2469/2 1; 4001/2 4"),
        ("3 2\n1 2\n3 4\n5 6\n", "error: --size-line"),
        ("2 3\n1 2\n3 4\n5 6\n", "error: --format flint"),
        ("2\n2\n5\n6\n7\n8\n", "error: --format flint"),
        ("0x10 0xff\n0x0a 0x00\n", "16 255; 10 0"),
        ("Key\n0x02 0x01\n0x03 0x05\n", "2 1; 3 5 ! skipped"),
        ("2×2 Matrix{UInt8}:\n 0x01  0x02\n 0x03  0x0b\n", "1 2; 3 11 ! title"),
        (&octave("diagonal matrix", "4\n-5\n"), "4 0; 0 -5; 0 0"),
        (&octave("diagonal matrix", "4\n"), "error: 2 entries"),
        (&octave("matrix", " 2 2\n 5 6\n 7 8\n"), "2 2; 5 6; 7 8"),
    ]);
}

#[test]
fn matrix_market_and_fortran() {
    let market = |rest| format!("%%MatrixMarket {rest}\n");
    let boeing =
        |format, values| format!("t\n3 1 1 1\nRUA 2 1 2 0\n(2I2) (2(I2)) {format}\n 1 3\n 1 2\n{values}\n");
    check(&[
        (market("vector array real general\n3\n1\n0.5\n2"), "1; 1/2; 2"),
        (market("vector coordinate integer general\n3 1\n2 9"), "0; 9; 0"),
        (market("matrix coordinate pattern symmetric\n2 2 1\n2 1 1.0"), "0 1; 1 0"),
        (market("matrix coordinate pattern general\n2 2 1\n2 1 4"), "error: only ones"),
        (boeing("(2(1X,F4.1))", " 12.5 -3.0"), "25/2; -3"),
        (boeing("(1X,2F4.1)", " 12.5-3.0"), "25/2; -3"),
        (boeing("(2(1PE8.1))", "-1.5E+01-2.0E+00"), "-15; -2"),
        (boeing("(2E9.1)", "-1.5E+01-2.0E+00"), "-15; -2"),
        (boeing("(1P,2G8.1)", "     1.5     2.0"), "error: remove the scale"),
        (boeing("(99999(99999(1X)))", "1.5 2.0"), "error: formats such as"),
    ]);
}

#[test]
fn floats_that_stand_for_several_integers() {
    let double = |value: f64| npy("<f8", false, "()", &value.to_le_bytes());
    let single = |value: f32| npy("<f4", false, "()", &value.to_le_bytes());
    let half = |bits: u16| npy("<f2", false, "()", &bits.to_le_bytes());
    check(&[
        (double(9007199254740991.0), "9007199254740991"),
        (double(-9007199254740992.0), "error: 2^53"),
        (single(16777215.0), "16777215"),
        (single(16777216.0), "error: 2^24"),
        (half(0x67ff), "2047"),
        (half(0x6800), "error: 2^11"),
    ]);
    check(&[
        ("1.23457E+11,1", "error: rounded away"),
        ("9.007199254740992000e+15", "error: rounded away"),
        ("9.007199254740991000e+15", "9007199254740991 ! exactly"),
        ("1.23457E11", "123457000000 ! exactly"),
    ]);
}

#[test]
fn sparse_archives() {
    let sample = |name| {
        std::fs::read(format!("{}/tests/reader_samples/{name}.npz", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    check(&[
        (sample("vector-coo"), "0; -2; 0; 7"),
        (sample("vector-csr"), "0; -2; 0; 7"),
        (sample("repeats"), "9007199254740993"),
        (sample("parts"), "error: save_npz"),
    ]);
    let is_whole = |name| read(sample(name), &ReadOptions::new()).unwrap().is_whole;
    // The second has a member `note`.
    assert_eq!(["vector-coo", "vector-csr"].map(is_whole), [true, false]);
}
