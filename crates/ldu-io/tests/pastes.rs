//! Inputs that are easily taken for another matrix, and whole sessions as they are pasted.

mod common;

use common::{check, check_with, read_all};
use ldu_io::ReadOptions;

#[test]
fn a_symmetric_file_lists_each_pair_once() {
    let file = |symmetry, body| format!("%%MatrixMarket matrix coordinate integer {symmetry}\n{body}");
    check(&[
        (
            file("symmetric", "2 2 3\n1 2 5\n1 1 1\n2 1 5\n"),
            "error: line 5, column 1: both (2, 1) and (1, 2)",
        ),
        (file("skew-symmetric", "2 2 2\n2 1 5\n1 2 -5\n"), "error: `general`"),
        (file("symmetric", "3 3 3\n2 1 5\n2 1 1\n1 3 7\n"), "0 6 7; 6 0 0; 7 0 0 ! both sides"),
        ("%%MatrixMarket matrix array integer symmetric\n2 2\n1\n2\n2\n3\n".into(), "error: `general`"),
    ]);
}

#[test]
fn nothing_between_rows_is_lost_in_silence() {
    check(&[
        ("# a\n1 2\n3 4\n\n# b\n5 6\n7 8\n", "error: line 5, column 1: after an empty line"),
        ("# a\n# empty 0×2 matrix\n\n# b\n1 2\n", "error: line 2, column 1: this comment"),
        ("1 2\n# note\n3 4\n\n# end\n", "1 2; 3 4"),
        ("1,2,3\n,,\n7,8,9\n", "1 2 3; 7 8 9 ! line 2: skipped a row of empty cells"),
        ("1\t2\t3\n\t\t\n7\t8\t9\n", "1 2 3; 7 8 9 ! empty cells"),
        ("1\n\"\"\n3\n", "error: line 2, column 1: this entry is empty"),
        ("1\n3\n\"\"\n", "error: line 3, column 1: this entry is empty"),
    ]);
}

#[test]
fn a_first_line_that_alone_is_quoted_is_a_header() {
    check(&[
        ("\"1\",\"2\"\n5,6\n7,8\n", "5 6; 7 8 ! header"),
        ("\"1\",\"2\"\n\"5\",\"6\"\n", "1 2; 5 6"),
        ("\"1,234,567\",\"2,000,000\"\n5,6\n", "1234567 2000000; 5 6"),
    ]);
    check_with(&ReadOptions::new().header(false), &[("\"1\",\"2\"\n5,6\n", "1 2; 5 6")]);
}

#[test]
fn sparse_entries_are_not_taken_for_rows() {
    check(&[
        ("%%Matrix Market matrix coordinate integer general\n2 2 2\n1 1 5\n2 2 1\n", "5 0; 0 1"),
        ("% Matrix Market is not used here\n1 5\n", "1 5"),
        ("% sym unweighted\n2 2 2\n1 1 5\n2 2 1\n", "error: --format triplets"),
        ("2 2 7\n1 1 5\n2 2 1\n0 0 0\n", "error: `rows cols M`"),
        ("2 2 7\n1 3 5\n2 2 1\n0 0 0\n", "2 2 7; 1 3 5; 2 2 1; 0 0 0"),
    ]);
}

#[test]
fn a_scale_factor_is_never_skipped() {
    let cases =
        [("A =\n\n   1.0e+03 *\n\n1.0000 2.0000\n3.0000 4.0000\n", "error: `1.0e+03` is a scale factor")];
    check(&cases);
    check_with(&ReadOptions::new().header(true), &cases);
}

#[test]
fn what_is_ignored_is_reported() {
    check(&[
        (r#"{"rows": 5, "cols": 3, "basis": []}"#, "0×3"),
        (r#"{"rows": 2, "cols": 3, "basis": []}"#, "0×2"),
        ("[[1,2],[3,4]]\nSource: my notes\n", "error: `Source: my notes` follows"),
    ]);
    let header = ReadOptions::new().header(true);
    check_with(
        &header,
        &[("[1 2; 3 4]", "1 2; 3 4 ! ignored --header"), (r#"{"matrix": [[3]]}"#, "3 ! ignored --header")],
    );
    let batch = read_all("[[1]]\n[[2]]\n", &header).into_iter().map(|item| item.unwrap().warnings.len());
    assert_eq!(batch.collect::<Vec<_>>(), [1, 0]);
    assert_eq!(read_all("[[1]]\noops\n[[2]]\n", &ReadOptions::new()).len(), 3);
}

#[test]
fn sessions_are_read() {
    let inputs = [
        "     [2    -1]\n     [       ]\nA := [0    13]\n     [       ]\n     [5     3]\n",
        "RMatrixSpace(IntegerRing(), 3, 2) ! [2, -1, 0, 13, 5, 3];",
        "MatrixSpace(ZZ,3,2)([[2, -1], [0, 13], [5, 3]])",
        "Out[3]//MatrixForm= ( {\n {2, -1},\n {0, 13},\n {5, 3}\n} )",
        "Out[1]= {{2, -1}, {0, \n \n>    13}, {5, 3}}",
        "(12:30) gp > A = [2,-1;0,13;5,3]\n(12:31) gp > ",
        "np.array([2, -1, 0, 13, 5, 3]).reshape(3,2)",
        "np.array([[2, -1, 0], [13, 5, 3]]).reshape((3, 2))",
        "np.matrix(\"2 -1; 0 13; 5 3\")",
        "big.([2 -1; 0 13; 5 3])",
        "2 -1; 0 13; 5 3\n",
    ];
    check(&inputs.map(|input| (input, "2 -1; 0 13; 5 3")));
    check(&[
        ("     [2    -1]\nA := [       ]\n     [0    13]\n", "2 -1; 0 13"),
        ("MatrixAlgebra(IntegerRing(), 2) ! [1, 2, 3, 4]", "1 2; 3 4"),
        ("In[1]:= {{1,2},{3,4}}\n\nOut[1]= {{1, 2}, {3, 4}}\n", "1 2; 3 4 ! second copy"),
        ("julia> A = [1 2; 3 4]\n2×2 Matrix{Int64}:\n 1  2\n 3  4\n", "1 2; 3 4 ! second copy"),
        ("sage: A = matrix([[1,2],[3,4]]); A\n[1 2]\n[3 4]\n", "1 2; 3 4 ! second copy"),
    ]);
}

#[test]
fn sessions_that_mean_something_else_are_refused() {
    check(&[
        ("sage: A = matrix([[1,2],[3,4]])\nsage: A.T\n[1 3]\n[2 4]\n", "error: different matrix"),
        ("{{1,2},{3,4}}\n{{5,6},{7,8}}\n", "error: different matrix"),
        ("A := [1 2]\nB := [3 4]\n     [5 6]\n", "error: follows the matrix"),
        ("MatrixAlgebra(K, 2) ! [1, 2, 3, 4]", "error: neither the integers"),
        ("MatrixAlgebra(IntegerRing(), 2) ! 1", "error: a list of entries"),
        ("np.array([1, 2, 3, 4]).reshape(2, 2, order='F')", "error: expected `)`"),
        ("np.array([1, 2, 3]).reshape(2, 2)", "error: do not fill"),
        ("np.array([[1, 2], [3, 4]]).T", "error: apply it"),
        ("[1 2; 3 4]/2", "error: apply it"),
        ("matrix(1:4, 2) %% 3", "error: apply it"),
        ("matrix(1:4, 2) %*% B", "error: apply it"),
        ("np.array([[1, 2], [3, 4]]) % p", "error: apply it"),
        ("[1 2; 3 4] % a note", "1 2; 3 4"),
        (
            "20 x 20 dense matrix over Integer Ring (use the '.str()' method to see the entries)",
            "error: summary",
        ),
    ]);
}

#[test]
fn marks_that_look_like_wrapping_but_are_not() {
    check(&[
        ("1 2 ...\n3 4 ...\n", "error: left out"),
        (">>> a\n[[1 2 ...\n  8 9]\n ...\n [3 4 ...\n  6 7]]\n", "error: left out"),
        ("[1 2 ...\n 8 9]\n", "error: left out"),
        ("#> a note\n1 2\n3 4\n", "1 2; 3 4"),
        ("> m\n     [,1] [,2]\n[1,]    1    2\n> ", "1 2 ! title `> m`"),
        ("> 1 2\n> 3 4\n", "1 2; 3 4"),
        ("1,.\n3,4\n", "error: `.`"),
        ("True False\nFALSE true\n", "1 0; 0 1"),
        ("       0      1\n0   True  False\n1  False   True\n", "1 0; 0 1 ! header"),
        ("False,True\n1,2\n3,4\n", "error: --header yes"),
        ("1\t2\t|\t3\n4\t5\t|\t6\n", "1 2 3; 4 5 6"),
        ("1, 2 | 3\n4, 5 | 6\n", "1 2 3; 4 5 6"),
        (r"\begin{bmatrix} 1 & | & 2 \\ 3 & \vert & 4 \end{bmatrix}", "1 2; 3 4"),
        ("[1 2 | 3; 4 5 | 6]", "1 2 3; 4 5 6"),
        ("1 2 | 3\n4 | 5 6\n", "error: line 1"),
        ("| 1 2 |  | 3 4 |\n| 5 6 |  | 7 8 |\n", "error: line 1"),
        ("o1 = | 1 2 |\n\n    2    2\no1 : Matrix ZZ  <--- ZZ\n", "error: declares a 2×2"),
        ("o1 = | 1 2 |\n\n    1    2\no1 : Matrix kk  <--- kk\n", "error: --modulus"),
        (
            "i1 : matrix {{1,2}}\n\no1 = | 1 2 |\n\n    1    2\no1 : Matrix ZZ <-- ZZ\n\ni2 : ",
            "1 2 ! second copy",
        ),
        ("(%i1) A: matrix([1,-2]);\n(%o1)    [ 1  - 2 ]\n(%i2) ", "1 -2 ! second copy"),
        ("(%o1) [ 1 - 2 ]\n", "error: sign"),
        // The upper line holds exponents.
        ("      [  2   3 ]\n(%o1) [ 3   2  ]\n      [        ]\n      [ 4   5  ]\n", "error: several lines"),
        ("      [  2   3 ]\n(%o1) [ 3   2  ]\n", "error: several lines"),
        ("[ 4  ]\n[    ]\n[  2 ]\n[ 3  ]\n", "error: several lines"),
        ("(A)\tmatrix(\n\t\t[1,\t2],\n\t\t[3,\t4]\n\t)\n", "1 2; 3 4"),
        ("o1 = | 1 . |\n     | . 4 |\n\no1 : MutableMatrix\n", "1 0; 0 4"),
        ("M = matrix{{1,2}, -- row 1\n  {3,4}} -- done\n", "1 2; 3 4"),
        ("matrix{{1,2},{3,4}} -- 5\n", "error: follows the matrix"),
        ("torch.tensor([[1, 2]], device=torch.device('cuda:0'))", "1 2"),
        ("  (np.int32(0), np.int32(1))\t5\n  (np.int32(1), np.int32(0))\t7\n", "error: may follow these 2×2"),
    ]);
}

#[test]
fn blocks_of_columns_must_continue_each_other() {
    check(&[
        ("     [,1] [,2]\n[1,]    1    2\n     [,3]\n[1,]    3\n", "1 2 3 ! joined"),
        ("   0  1  \\\n0  5  6   \n1  8  9   \n\n   2  \n0  7  \n1  0  \n", "5 6 7; 8 9 0 ! joined"),
        ("     [,1] [,2]\n[1,]    1    2\n     [,1]\n[1,]    3\n", "error: line 3, column 1: the 1×1 block"),
        ("column 1 to 2\n1. 2.\ncolumn 3\n3.\n", "1 2 3 ! joined"),
        ("   a\np  1\n   b\nq  2\n", "error: does not continue"),
        ("Columns 1 through 2\n1 2\nColumn 4\n3\n", "error: does not continue"),
        ("Columns 1 through 2\n1 2\n3 4\nColumn 3\n5\n", "error: does not continue"),
        ("Columns 3 through 4\n1 2\n", "error: does not continue"),
        ("Columns 1 through 2\n1 2\nColumn 3\nNaN\n", "error: line 4, column 1: `NaN`"),
    ]);
}

#[test]
fn the_constructors_of_r() {
    check(&[
        ("cbind(a = c(1, 2), b = 4:3)", "1 4; 2 3"),
        ("matrix(1:6, 2, byrow = TRUE)", "1 2 3; 4 5 6"),
        ("structure(c(TRUE, FALSE), .Dim = c(1L, 2L), .Dimnames = list(\"a)\", NULL))", "1 0"),
        ("matrix(1:4, nrow = 2, 3)", "error: do not fill"),
        ("matrix(data = c(1, 2, 3, 4), nrow = 2)", "1 3; 2 4"),
        ("matrix(data = 1:2, 1)", "1 2"),
        ("matrix(data = 5, 2)", "error: a vector such as"),
        ("array(c(5, 6), c(2, 1))", "error: `dim =`"),
        ("matrix(cbind(1:2, 3:4), 2, 2, byrow = TRUE)", "error: `byrow`"),
        ("matrix(matrix(1:4, 2))", "error: one column"),
        ("matrix(rbind(c(1, 2), c(3, 4)))", "error: one column"),
        ("matrix(matrix(1:4, 2), 2)", "1 3; 2 4"),
        ("array(1:6, 3)", "error: the length of the list"),
        ("structure(c(1, 2, 3, 4), 2)", "error: the length of the list"),
        ("array(1:2, 2)", "1; 2"),
        ("rbind(c(1, 2), 3)", "error: a vector such as"),
        ("rbind(c(1, 2), c(3))", "error: 1 entry"),
        ("structure(1:8, dim = c(2L, 2L, 2L))", "error: expected `)`"),
        ("matrix(1:999999999999999999, 2)", "error: memory"),
    ]);
}

#[test]
fn known_forms_that_are_not_read_are_named() {
    check(&[
        ("V-representation\nbegin\n 1 2 integer\n 1 2\nend\n", "error: cdd"),
        ("amb_space 2\ncone 1\n1 2\ngrading\n1 1\n", "error: Normaliz"),
        ("o1 = | 1 2\n     | 4 5\n     -----\n     3 |\n     6 |\n", "error: `toString A`"),
        ("o1 = {0} | 1 2 |\n     {1} | 3 4 |\n", "error: `toString A`"),
        ("# type: int32 matrix\n# ndims: 2\n 2 2\n1\n2\n3\n4\n", "error: save `double(A)`"),
        ("# type: permutation matrix\n# size: 3\n# orient: c\n2\n1\n3\n", "error: save `full(A)`"),
        ("      [ 1  1  ]\n(%o1) [ -  -- ]\n      [ 2  12 ]\n", "error: Maxima's `string(A)`"),
        ("(2) (0 1)\n(2) (1 1)\n", "error: polymake"),
        ("SparseArray[Automatic, {1, 1}, 0, {1, {{0, 1}, {{1}}}, {5}}]", "error: `Normal[A]`"),
    ]);
}
