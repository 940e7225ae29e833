//! Harwell–Boeing, triplets, and sparse matrices as they are printed.

mod common;

use common::{check, check_with};
use ldu_io::{Format, ReadOptions};

fn boeing(kind: &str, formats: &str, body: &str) -> String {
    format!("# 1 title\n 3 1 1 1\n{kind}\n{formats}\n{body}")
}

#[test]
fn harwell_boeing() {
    let integers = "(3I1) (3I1) (3I2)";
    let reals = |format: &str, values: &str| {
        boeing("RUA 2 2 3 0", &format!("(3I1)(3I1){format}"), &format!("134\n122\n{values}"))
    };
    check(&[
        (boeing("iua 2 2 3 0", integers, "134\n122\n-5-617\n"), "-5 0; -6 17"),
        (boeing("ISA 2 2 3", integers, "1 3 4\n1 2 2\n5 6 7\n"), "5 6; 6 7"),
        (boeing("IZA 2 2 1 0", integers, "122\n2\n 6\n"), "0 -6; 6 0"),
        (boeing("PRA 2 3 2 0", "(2I2) (2I2)", " 1 2\n 2 3\n 2 1\n"), "0 0 1; 1 0 0"),
        (reals("(1P,2D8.1)", "-1.5D+01-2.0E 01\n  3.0-01\n"), "-15 0; -20 3/10"),
        (reals("(1P3F5.1)", " 15.0 20.0  0.0\n"), "3/2 0; 2 0"),
        (reals("(3F5.1)", "   15 20.0  0.0\n"), "error: line 7, column 4: `15` has no point"),
        (reals("(3A4)", ""), "error: formats such as"),
        (
            "t\n4 1 1 1 1\nIUA 1 1 1 0\n(2I2) (1I2) (1I2) (1I2)\nF 1 0\n 1 2\n 1\n 5\n 9\n".into(),
            "5 ! right-hand",
        ),
        (boeing("ISA 2 2 2 0", integers, "123\n21\n 5 5\n"), "error: both sides"),
        (
            boeing("IUA 2 2 3 0", integers, "134\n132\n 5 6 7\n"),
            "error: line 6, column 2: among the row numbers",
        ),
        (boeing("IUA 2 2 3 0", integers, "133\n122\n 5 6 7\n"), "error: column pointers"),
        (boeing("IUA 2 2 3 0", integers, "134\n122\n 5 6 7 8\n"), "error: not as many"),
        (boeing("IUA 2 2 3 0", integers, "134\n122\n 5 6 7\n 8\n"), "error: more follows"),
        (boeing("IUA 2 2 99999999999999 0", integers, "134\n122\n"), "error: cut short"),
        (boeing("CUA 2 2 3 0", integers, ""), "error: complex"),
        (boeing("RSE 2 2 3 4", integers, ""), "error: finite elements"),
    ]);
}

#[test]
fn fortran_drops_the_letter_of_a_long_exponent() {
    let file = |value| format!("%%MatrixMarket matrix array real general\n1 1\n{value}\n");
    check(&[
        (file("0.5+100"), &format!("5{} ! lost digits", "0".repeat(99))[..]),
        (file("-0.1-100"), &format!("-1/1{}", "0".repeat(101))),
        (file("5+100"), "error: not a number"),
    ]);
}

#[test]
fn triplets_count_from_zero_if_one_index_is_zero() {
    check_with(
        &ReadOptions::new().format(Format::Triplets),
        &[
            ("2 2 2\n1 1 5\n0 1 7\n", "0 7; 0 5 ! from 0"),
            ("2 2 2\n2 1 5\n0 1 7\n", "error: line 3, column 1: an index is 0"),
            ("2 2 2\n0 1 5\n2 1 7\n", "error: line 3, column 1: an index is 0"),
            ("row,col,value\n1,1,5\n2,3,7\n", "5 0 0; 0 0 7 ! no size is stated"),
            ("x j i\n5 0 0\n7 2 1\n", "5 0 0; 0 0 7 ! no size is stated"),
            ("i,j,x\n1,1.5,5\n", "error: no index"),
        ],
    );
}

#[test]
fn a_header_that_names_positions_is_heeded() {
    let headers = [
        "row,col,value",
        "\"i\",\"j\",\"x\"",
        "Row_Index,Column Index,data",
        "source,target,weight",
        "# row col value",
    ];
    check(&headers.map(|header| (format!("{header}\n1,1,5\n2,3,7\n3,1,4\n"), "error: --format triplets")));
    check(&[
        ("  i j x\n1 1 1 5\n2 2 2 7\n", "error: --format triplets"),
        ("i,j,k\n4,1,5\n2,3,7\n", "4 1 5; 2 3 7 ! header"),
    ]);
    check_with(
        &ReadOptions::new().header(true).index(false),
        &[("row,col,value\n1,1,5\n", "1 1 5 ! header")],
    );
}

#[test]
fn a_title_is_not_taken_for_the_header_of_a_sparse_print() {
    let (matlab, scipy) = ("(1,1) 5\n(2,2) 7\n", "  (1, 1)\t5\n  (2, 2)\t7\n");
    check_with(
        &ReadOptions::new().format(Format::Triplets),
        &[
            (format!("Table 3, 2024: the nonzero entries\n{matlab}"), "5 0; 0 7 ! no size"),
            (format!("Table 3, 2024: our sparse nonzero entries\n{matlab}"), "5 0; 0 7 ! no size"),
            (format!("Run 4 of 5, stored entries:\n{scipy}"), "0 0 0; 0 5 0; 0 0 7 ! no size"),
            (format!("3x3 matrix with 2 nonzeros\n{scipy}"), "0 0 0; 0 5 0; 0 0 7 ! no size"),
            (format!("3x3 sparse matrix with 2 nonzeros\n{scipy}"), "error: from 0 or from 1"),
            (format!("2×2 sparse double matrix (2 nonzeros) times 5\n{matlab}"), "error: --skip-lines 1"),
            (
                format!("with 2 stored elements (blocksize=1x1) and shape (3, 3)>\n{scipy}"),
                "0 0 0; 0 5 0; 0 0 7",
            ),
            (
                format!("with 3 stored elements (1 diagonals) and shape (3, 3)>\n{scipy}"),
                "0 0 0; 0 5 0; 0 0 7",
            ),
        ],
    );
}

#[test]
fn printed_sparse_matrices() {
    let scipy = |count, shape| {
        format!(
            "<COOrdinate sparse array of dtype 'int64'\n\twith {count} stored elements and shape {shape}>\n  Coords\tValues\n"
        )
    };
    check(&[
        (scipy(3, "(2, 3)") + "  (1, 1)\t5\n  (1, 1)\t1\n  (1, 0)\t-2\n", "0 0 0; -2 6 0"),
        (scipy(0, "(1, 2)"), "0 0"),
        (scipy(2, "(2, 3)") + "  (1, 1)\t5\n", "error: declares 2 entries"),
        (scipy(1, "(2, 3)") + "  (2, 1)\t5\n", "error: outside"),
        (scipy(99, "(2, 3)") + "  (1, 1)\t5\n  :\t:\n", "error: left out"),
        ("  (1, 1)\t5.0\n".into(), "error: may follow these 2×2"),
        ("S =\n\n   (1,1)    5\n   (2,3)   -7\n".into(), "error: say --format triplets"),
        ("S =\n  2×2 sparse double matrix (1 nonzero)\n   (1,1)    5\n".into(), "5 0; 0 0"),
        ("S =\n   1.0e+03 *\n   (1,1)    5\n".into(), "error: line 2"),
        (
            "Compressed Column Sparse (rows = 2, cols = 2, nnz = 1 [25%])\n\n  (2, 1) -> 4\n".into(),
            "0 0; 4 0",
        ),
        ("2×2 SparseMatrixCSC{Int64,Int64} with 1 stored entry:\n  [1, 2]  =  3\n".into(), "0 3; 0 0"),
        ("<1x2 sparse matrix of type '<class 'numpy.int64'>'\n  (0, 0)\t1\n".into(), "1 0"),
        ("A 3x3 example\n(1,1) 5\n".into(), "error: declares a 3×3"),
        ("(1, 1) 5\n(2, 2) 7\n".into(), "error: from 0 or from 1"),
        ("(1,1) 5\n(1,1) 7\n".into(), "error: twice"),
        ("# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 3\n2 1 -2\n1 2 6\n".into(), "0 6 0; -2 0 0"),
        (
            "2 x 2 sparse Matrix of class \"dgCMatrix\"\n        \n[1,] 1 .\n[2,] . 2\n".into(),
            "1 0; 0 2 ! labels",
        ),
    ]);
}

#[test]
fn alist() {
    let alist = |lists: &str| format!("3 2\n2 2\n1 2 1\n2 2\n{lists}");
    check(&[
        (alist("1 0\n1 2\n2 0\n1 2\n2 3\n"), "1 1 0; 0 1 1"),
        (alist("1\r\n2 1\r\n2\r\n1 2 \r\n2 3"), "1 1 0; 0 1 1"),
        (alist("1\n1 2\n2\n1 2\n"), "error: expected a column number, but the matrix ends here"),
        (
            alist("1\n1 3\n2\n1 2\n2 3\n"),
            "error: line 6, column 3: expected a row number, of at most 2, but found 3",
        ),
        (alist("1\n1 1\n2\n1 2\n2 3\n"), "error: the one in row 1, column 2 is given twice"),
        (alist("1\n1 2\n2\n1 2\n1 3\n"), "error: row 2, column 2 is missing from the line of its row"),
        (alist("1\n1 2\n2\n1 2\n2 3\n1\n"), "error: more places than its weights say"),
        ("2 2\n1 1\n1 1\n1 1\n".into(), "2 2; 1 1; 1 1; 1 1"),
    ]);
    check_with(
        &ReadOptions::new().format(Format::Alist),
        &[("2 2\n1 1\n1 1\n1 1\n2\n1\n2\n1\n", "0 1; 1 0")],
    );
}
