//! Inputs with two readings, which are refused, beside their neighbours with only one.

mod common;

use common::{check, check_with, read, show};
use ldu_io::{Format, ReadOptions};
use ldu_test_support::seeded;
use proptest::prelude::*;

#[test]
fn entries_are_neither_joined_nor_split() {
    check(&[
        ("0011\n1100\n", "error: --delimiter ' '"),
        ("120\n021\n", "error: line 2, column 1: `021`"),
        ("0011 01\n1100 10\n", "error: row of digits"),
        ("1 0110\n0 1001\n", "error: row of digits"),
        ("2\n0011\n1100\n", "error: row of digits"),
        ("[0011]\n[1100]\n", "error: row of digits"),
        (r#"["0011", "1100"]"#, "error: row of digits"),
        (r#"[["0011"], ["1100"]]"#, "error: row of digits"),
        (r#"{"matrix": [["0011"], ["1100"]], "seed": 7}"#, "error: row of digits"),
        ("\"0011\"\n\"1100\"\n", "error: row of digits"),
        (r#"[["11"], ["1100"]]"#, "11; 1100"),
        ("01 02\n03 04\n", "1 2; 3 4"),
        ("100\n101\n", "100; 101"),
        ("1 1/2\t6\n2 1/4\t9\n", "error: --delimiter tab"),
        ("1 1/2   6\n3   2 1/4\n", "error: mixed number"),
        ("1 1/2 | 6\n2 1/4 | 9\n", "error: mixed number"),
        ("1  1/16\t6\n2  3/16\t9\n", "error: --delimiter tab"),
        ("1  1/16,6\n2 11/16,9\n", "17/16 6; 43/16 9"),
        ("1  1/2 | 6\n2  1/4 | 9\n", "1 1/2 6; 2 1/4 9"),
        ("-1 1/2,6\n2,9\n", "-3/2 6; 2 9"),
        ("1 1/2\n2 1/4\n", "1 1/2; 2 1/4"),
        ("1,2|3\n4,5|6\n", "error: --delimiter ,"),
        ("0 5\n", "error: --size-line yes"),
        ("[1 ]\n[--]\n[10]\n[  ]\n[3 ]\n", "error: line 2, column 1: this line may be the bar of a fraction"),
        ("[1 2]\n[---]\n[3 4]\n", "1 2; 3 4"),
    ]);
    check_with(
        &ReadOptions::new().delimiter(' '),
        &[("0011\n1100\n", "11; 1100"), ("1 1/2\t6\n", "1 1/2 6")],
    );
    check_with(&ReadOptions::new().delimiter('\t'), &[("1 1/2\t6\n", "3/2 6")]);
    check_with(&ReadOptions::new().delimiter(','), &[("1,2|3\n4,5|6\n", "1 2 3; 4 5 6")]);
}

#[test]
fn rows_are_neither_joined_nor_stacked() {
    check(&[
        ("[1, 2,\n 3, 4]", "error: line 1, column 6: this line ends in a comma"),
        ("[1, 2,\n 3, 4;\n 5, 6,\n 7, 8]", "error: ends in a comma"),
        ("[1, 2,\n 3]", "1 2 3"),
        ("[1, 2,\n 3; 4, 5, 6]", "1 2 3; 4 5 6"),
        ("julia> [[1 2] [3 4]]", "error: into one row"),
        ("A = [[1 2] [3 4]];", "error: into one row"),
        ("[[1 2] [3 4]]", "1 2; 3 4"),
        ("[[1 2] [3 4]; [5 6] [7 8]]", "error: blocks"),
        ("[[1, 2], [3, 4]; [5, 6], [7, 8]]", "error: blocks"),
        ("[1 2]  [5 6]\n[3 4]  [7 8]\n", "error: blocks"),
        ("(\n[1 2]  [5 6]\n[3 4], [7 8]\n)", "error: blocks"),
        ("[[1 2\n3 4] [5 6\n7 8]]", "error: blocks"),
        ("[\n[1 2]\n[3 4],\n\n[5 6]\n[7 8]\n]", "error: several matrices"),
        ("[[1 2\n  3]\n [4 5\n  6]]", "1 2 3; 4 5 6"),
        ("[[1, 2,\n 3, 4]]", "1 2 3 4"),
        ("[[1, 2], [3, 4],\n [5, 6]]", "1 2; 3 4; 5 6"),
    ]);
}

#[test]
fn positions_are_not_taken_for_rows() {
    let legends = [
        "x y value",
        "u v weight",
        "line column value",
        "matrix_row matrix_col value",
        "# format: row col value",
        "% i j a(i,j)\n% from ours",
        "As row, column, entry:",
    ];
    check(&legends.map(|legend| (format!("{legend}\n1 1 5\n2 3 7\n"), "error: --format triplets")));
    check(&[
        ("id,row,col,value\n1,1,1,5\n2,2,3,7\n", "error: position of an entry"),
        ("row, col, value\n(1, 1, 5)\n(2, 3, 7)\n", "error: --skip-lines 1"),
        ("% type: sparse matrix\n% nnz: 1\n% rows: 2\n% columns: 2\n1 1 4\n", "error: Octave's sparse"),
        (
            "# type: scalar\n3\n# type: sparse matrix\n# nnz: 3\n# rows: 3\n# columns: 3\n1 1 4\n2 2 5\n3 3 6\n",
            "error: line 3",
        ),
        ("i,j,value\n1.0,2.0,3.5\n2.0,1.0,6.5\n", "error: --format triplets"),
        ("# row col value\n1.00e+00 2.00e+00 3.50e+00\n", "error: --format triplets"),
        (r#"{"columns": ["row", "col", "value"], "matrix": [[1, 1, 5]]}"#, "1 1 5"),
        ("# i j value\nmatrix(ZZ, 2, 3, {(0, 1): 5})", "0 5 0; 0 0 0"),
        ("C,I,G\n5,1,1\n2,3,7\n", "5 1 1; 2 3 7 ! header"),
        ("R,L,C\n5,1,1\n2,3,7\n", "5 1 1; 2 3 7 ! header"),
        (",source,target\nsource,5,1\ntarget,2,3\n", "5 1; 2 3 ! labels"),
        ("x,y,value\n1,1,5\n-2,3,7\n", "1 1 5; -2 3 7 ! header"),
        ("x,y,value\n4,1,5\n2,0.5,7\n", "4 1 5; 2 1/2 7 ! header"),
        ("row,col,value\n1,1,5\n-2,3,7\n", "error: position of an entry"),
        ("{0 1 2}\n{1 2 3}\n", "error: --format brackets"),
        ("{{0 1} {0 2} {1 2}}", "error: sets of columns"),
        ("{1 2}\n{3 4}\n", "1 2; 3 4"),
        ("{0 1}\n{1 0}\n", "0 1; 1 0"),
        ("{{0, 1}, {2, 3}}", "0 1; 2 3"),
        ("x y z\n5 1 1\n2 3 7\n", "5 1 1; 2 3 7 ! header"),
        ("# rows, columns, values\n2 3\n1 1 5\n2 3 7\n", "1 1 5; 2 3 7 ! size"),
    ]);
    check_with(&ReadOptions::new().format(Format::Brackets), &[("{0 1}\n{1 2}\n", "0 1; 1 2")]);
    let triplets = ReadOptions::new().format(Format::Triplets);
    check_with(&triplets, &[("i,j,value\n1.0,2.0,3.5\n", "0 7/2 ! no size")]);
    check_with(&triplets, &[("x y value\n1 1 5\n2 3 7\n", "5 0 0; 0 0 7 ! no size")]);
}

#[test]
fn a_type_that_would_change_an_entry_is_refused() {
    let casts = [
        "[[2.5]], dtype=int",
        "[[-1]], dtype=np.uint8",
        "[[128]], dtype='i1'",
        "[[2]], dtype=bool",
        "[[0.5]], dtype=torch.long",
        "[[int(2.5)]]",
        "[[2.5]], int",
        "[[2.5]], np.int64",
        "[[16777217]], dtype=np.float32",
        "[[-16777217]], dtype=torch.float",
        "[[0.123456789]], dtype='<f4'",
        "[[1/3]], dtype='single'",
        "[[1e39]], dtype=np.float32",
        "[[2049]], dtype=torch.float16",
        "[[4110]], dtype=np.half",
        "[[65536]], dtype=np.float16",
        "[[1e-8]], dtype=np.float16",
        "[[257]], dtype=torch.bfloat16",
        "[[2**53+1]], dtype=float",
        "[[np.float32(16777217)]]",
        "[[12, 3]], dtype='<U1'",
        "[[12, 3]], dtype='U1'",
        "[[12, 3]], dtype='c'",
        "[['-12']], dtype='|S2'",
        "[[2**70]], dtype='U9'",
        "[[.25]], dtype='U3'",
    ];
    check(&casts.map(|cast| (format!("np.array({cast})"), "error: does not fit this type")));
    let typed =
        ["Int[2.5]", "UInt8[256 1]", "ZZ[1//2 1]", "matrix(ZZ, [[5/2]])", "Matrix(Integers(), 1, 1, [1/2])"];
    check(&typed.map(|text| (text, "error: does not fit this type")));
    let kept = ["Any[2.5]", "QQ[5//2]", "Rational{Int}[5//2]", "Float64[2.5]", "matrix(QQ, [[5/2]])"];
    check(&kept.map(|text| (text, "5/2")));
    let long = ["BigInt[2^70]", "ZZ[2^70]", "matrix(Z, [[2^70]])", "Matrix(IntegerRing(), 1, 1, [2^70])"];
    check(&long.map(|text| (text, "1180591620717411303424")));
    check(&[
        ("np.array([[255, 2.0]], dtype=np.uint8)", "255 2"),
        ("np.array([[0.5]], dtype='<f8')", "1/2"),
        ("array([['1/8', '1e2'],\n       ['-12', '3']], dtype='<U3')", "1/8 100; -12 3"),
        ("np.array([[-300, 2.25]], dtype='U4')", "-300 9/4"),
        ("np.array([[0.5]], dtype='U')", "1/2"),
        ("array([[0.1, 16777216, -16777218, 0]], dtype=float32)", "1/10 16777216 -16777218 0"),
        ("tensor([[0.3333, 65504, 6e-8]], dtype=torch.float16)", "3333/10000 65504 3/50000000"),
        ("np.array([[1/3, 16777217]], dtype=float)", "1/3 16777217"),
        ("Matrix([[1, 2], [3, 4]], storage = diagonal)", "error: `storage`"),
    ]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_float_fits_its_type_as_it_is_printed(single in -1e7f32..1e7, power in -50..0, double in prop::num::f64::NORMAL) {
        let single = single * 10f32.powi(power / 2) * 10f32.powi(power / 2);
        for text in [format!("array([[{single:e}]], dtype=float32)"), format!("[[np.float64({double:e})]]")] {
            prop_assert!(read(&text, &ReadOptions::new()).is_ok(), "{text}");
        }
    }

    #[test]
    fn an_integer_fits_a_float_only_if_it_is_exact(odd in 0i64..1 << 26, shift in 0..20) {
        let value = odd << shift;
        let found = read(format!("array([[{value}]], dtype=float32)"), &ReadOptions::new());
        prop_assert_eq!(found.is_ok(), value as f32 as i64 == value);
    }
}

#[test]
fn a_json_field_that_may_scale_the_entries_is_refused() {
    let with = |field: &str| format!(r#"{{"matrix": [[3]], {field}}}"#);
    let sparse = |field: &str| format!(r#"{{"rows": 1, "cols": 1, "entries": [[0, 0, 3]], {field}}}"#);
    check(&[
        (with(r#""scale": 1000"#), "error: column 20: `scale` may scale"),
        (with(r#""Scale_Factor": "-1/2""#), "error: may scale"),
        (with(r#""denominators": [5]"#), "error: may scale"),
        (with(r#""scale": {"num": 1, "den": 2}"#), "error: may scale"),
        (with(r#""\u0073cale": 2"#), "error: may scale"),
        (with(r#""scale": {"type": "linear"}"#), "3"),
        (sparse(r#""columns": ["a"], "data": [[4]]"#), "error: `columns` beside"),
        (with(r#""scale": 1, "factor": "log10", "seed": 42, "det": "3""#), "3"),
        (sparse(r#""denominator": 2"#), "3/2"),
        (format!(r#"{{"matrix": {}}}"#, sparse(r#""denominator": 2"#)), "error: may scale"),
    ]);
}

#[test]
fn two_bare_sizes_make_a_zero_matrix_only_outside_r() {
    let zeros = [
        "matrix(ZZ, 1, 2)",
        "Matrix(1, 2)",
        "sage: A = matrix(1, 2)",
        "? matrix(1, 2)",
        "matrix(1, 2, sparse=True)",
    ];
    check(&zeros.map(|text| (text, "0 0")));
    check(
        &["matrix(7, 3)", "> m <- matrix(7, 3)", "matrix(nrow = 2, ncol = 3)"]
            .map(|text| (text, "error: --format sage")),
    );
    check_with(&ReadOptions::new().format(Format::Brackets), &[("matrix(1, 2)", "0 0")]);
}

#[test]
fn a_table_of_triplets_takes_the_decimal_mark_and_the_delimiter() {
    let options =
        ReadOptions::new().format(Format::Triplets).decimal(ldu_io::DecimalMark::Comma).delimiter(':');
    let item = read("row:col:value\n1:1:1.500\n1:2:0,250\n", &options).unwrap();
    assert_eq!(show(&item), "1500 1/4");
    assert!(item.warnings.iter().all(|warning| !warning.to_string().contains("ignored")));
}

#[test]
fn a_comment_is_not_taken_for_an_operation() {
    let comments = [
        "[[1, 2 // first\n], [3, 4 // second.\n]]",
        "Matrix(2, 2, [1, 2, 3, 4]) // example",
        "Matrix(2, 2, [1, 2, 3, 4]) // Example: from the book",
        "Matrix(2, 2, [1, 2, 3, 4]) % a remark",
        "{{1, 2}, // First\n {3, 4} // Second\n}",
        "[1 2 % x + y = 2\n3 4 % [m/s]\n] % A",
        "[1 2 % 1st row\n3 4] % 2x2 matrix",
        "[1, 2; % 5, 6\n3, 4]; % p",
        "[1 2; 3 4] % p is prime",
        "[1 2 % n = 1\n3 4 % n: 2\n] % K",
        "[1 2; 3 4] %% ----",
        "[1 2 % H\n3 4 % N\n]",
        "[1 2 % N\n3 4 % O\n]",
        "% 2024\n// 5\n%1 = [1, 2; 3, 4]",
    ];
    check(&comments.map(|text| (text, "1 2; 3 4")));
}

#[test]
fn an_operation_is_not_taken_for_a_comment() {
    check(&[
        ("SparseArray[{{1,2}->5},{2,2}] // Transpose", "error: apply it"),
        ("({{1,2},{3,4}}) // Inverse", "error: apply it"),
        ("{{1,2},{3,4}} // MatrixForm // Transpose", "error: apply it"),
        ("{{1,2},{3,4}} // #.#&", "error: apply it"),
        ("np.array([[10,20],[30,40]]) // n", "error: apply it"),
        ("np.array([[10,20],[30,40]]) // x", "error: apply it"),
        ("np.array([[10,20],[30,40]]) // np.gcd(a, b)", "error: apply it"),
        ("np.array([[10,20],[30,40]]) % base", "error: apply it"),
        ("[[10,20],[30,40]] // det", "error: start a comment with #"),
        ("np.array([[1, 2], [3, 4]]) % p == 0", "error: apply it"),
        ("[1,2;3,4] % p", "error: apply it"),
        ("[1,2;3,4]~ % -N", "error: apply it"),
        ("[1,2;3,4] % 7", "error: apply it"),
        ("[1,2;3,4] % [5,6;7,8]", "error: apply it"),
        ("ZZ[7 8; 9 10] % ZZ(5)", "error: apply it"),
        ("rbind(c(1, 7 %% 3\n), c(2, 3))", "error: line 1"),
        ("matrix(c(7 %% 3,\n8 %/% 3\n))", "error: line 1"),
        ("np.array([[1, 7 % n\n], [2, 3]])", "error: line 1"),
        ("[1 7 % p\n2 3 % p\n]", "error: line 1"),
        ("[[1, 7 // n\n],[2,3]]", "error: line 1"),
        ("{{1,2},{3,4}} // MatrixForm;", "1 2; 3 4"),
        ("{{1,2},{3,4}} // the identity", "1 2; 3 4"),
        ("Matrix([[1,2], // first\n[3,4]]); // Done", "1 2; 3 4"),
        ("[[1, 2 // the first row\n], [3, 4]] // note", "1 2; 3 4"),
        ("[1 2 % x\n3 4 % y\n]", "1 2; 3 4"),
    ]);
}

#[test]
fn no_argument_or_row_is_lost() {
    check(&[
        ("Matrix([7\n1, 7], [0, 13, 4, 4])", "error: this is a second"),
        ("matrix([1, 2; 3, 4], [])", "error: this is a second"),
        ("Vector(2, 3)", "error: no list of entries"),
        ("np.array(2, 3)", "error: no list of entries"),
        ("matrix(vector([1, 2, 3]))", "1 2 3"),
        ("matrix(c(1, 2, 3), nrow=2, nrow=3)", "error: twice"),
        ("np.array([[-1, 2]], dtype=\"Q\")", "error: does not fit"),
        ("np.array([[-1, 2]], dtype=\"<L\")", "error: does not fit"),
        ("np.array([[-1, 2]], dtype=\"q\")", "-1 2"),
        ("| 1  - 2 |\n| 7|\n| 5  6 |", "error: line 2"),
    ]);
}

#[test]
fn wrapped_blocks_keep_to_the_options_and_the_declared_size() {
    let blocks = |first| format!("Columns 1 through 2\n{first} 2\n3 4\nColumn 3\n5\n6\n");
    let comma = ReadOptions::new().decimal(ldu_io::DecimalMark::Comma);
    check_with(&comma, &[(blocks("1.500"), "1500 2 5; 3 4 6 ! joined")]);
    check_with(
        &ReadOptions::new().index(false),
        &[("  [,1]\n[1,] 5\n     [,2]\n[1,]    6\n", "error: line ")],
    );
    check(&[
        ("  a b c d e\n# A tibble: 0 x 1152921504606846976\n  f\n# x\n".into(), "error: line "),
        (blocks("1,5"), "error: --decimal comma"),
        (format!("2×4 int64 matrix\n\n{}", blocks("1")), "error: 2×4"),
        (format!("# rows: 2\n# columns: 4\n{}", blocks("1")), "error: 2×4"),
        (format!("2×3 int64 matrix\n\n{}", blocks("1")), "1 2 5; 3 4 6 ! joined"),
    ]);
}

#[test]
fn triplets_are_not_read_against_their_names() {
    let headers = ["col,row,k", "value,x,y", "row,value,k"];
    let cases = headers.map(|header| (format!("{header}\n1,2,3\n"), "error: name them"));
    check_with(&ReadOptions::new().format(Format::Triplets), &cases);
}
