//! What computer algebra systems read and print, and the numbers in it.

mod common;

use common::check;

const M: &str = "1 2 3; 4 5 -6";

#[test]
fn every_system_spells_the_same_matrix() {
    let spellings = [
        "[1 2  3]\n[4 5 -6]\n",
        "[1 2|3]\n[---+-]\n[4 5|-6]\n",
        "sage: A = matrix(ZZ, 2, 3, [1, 2, 3, 4, 5, -6])",
        "matrix(QQ, 2, [1, 2, 3, 4, 5, -6], sparse=True)",
        "Matrix(ZZ, [(1, 2, 3), (4, 5, -6)])",
        "matrix(ZZ, 2, 3, {(1, 2): -6, (0, 0): 1, (0, 1): 2, (0, 2): 3, (1, 0): 4, (1, 1): 5})",
        "%1 = \n[1 2  3]\n\n[4 5 -6]\n\n? ",
        "\\\\ a comment\nA = [1, 2, 3; 4, 5, -6];",
        "[1, 4; 2, 5; 3, -6]~",
        "Out[3]= {{1, 2, 3},\n {4, 5, -6}}",
        "(* note *) m = {{1, 2, 3}, {4, 5, -6}} // MatrixForm",
        "SparseArray[{{1,1}->1, {1,2}->2, {1,3}->3, {2,1}->4, {2,2}->5, {2,3}->-6}, {2, 3}]",
        "<<1, 4>|<2, 5>|<3, -6>>",
        "A := <<1|2|3>, <4|5|-6>>:",
        "<1, 2, 3; 4, 5, -6>",
        "<1, 4 | 2, 5 | 3, -6>",
        "Matrix(2,3,{(1, 1) = 1, (1, 2) = 2, (1, 3) = 3, (2, 1) = 4, (2, 2) = 5, (2, 3) = -6},\
         datatype = anything,storage = rectangular,order = Fortran_order,shape = [])",
        "> A := Matrix(Integers(), 2, 3, [1, 2, 3,\n 4, 5, -6]);",
        "Matrix(IntegerRing(), 2, 3, \\[ 1, 2, 3, 4, 5, -6 ])",
        "[1 2\n    3]\n[4 5\n    -6]\n",
        "gap> m := [ [ 1, 2, 3 ], \n  [ 4, 5, -6 ] ];;",
        "julia> A = BigInt[1 2 3\n 4 5 -6]",
        "Rational{Int64}[1//1 2 3; 4 5 -6]",
        "ZZ[1 2 3; 4 5 -6]",
        "matrix(ZZ, [1 2 3; 4 5 -6])",
        "[1 4; 2 5; 3 -6]'",
        "A = [\n 1, 2, 3; % first\n 4, 5, -6;\n];",
        "matrix([1, 2, 3], [4, 5, -6])$",
        "m <- matrix(c(1L, 4, 2, 5, 3, -6), nrow = 2)",
        "matrix(c(1, 2, 3, 4, 5, -6), ncol=3, byrow=TRUE)",
        ">>> np.array([[ 1.,  2.,  3.],\n       [ 4.,  5., -6.]], dtype=np.float32)",
        "[[ 1  2\n   3]\n [ 4  5\n  -6]]",
        "[[np.int64(1), 2, 3], [4, 5, Integer(-6)],]",
        "Matrix(array([[1, 2, 3], [4, 5, -6]], dtype=object))",
        "⎡1  2  3 ⎤\n⎢        ⎥\n⎣4  5  -6⎦\n",
        "[[1 2 3]\n[4 5 -6]\n]\n",
        "[[1 2 3][4 5 -6]]",
        "[1, 2, 3],\n[4, 5, -6]\n",
        "[['1', \"2\", 3], [4, 5, \"−6\"]]",
    ];
    check(&spellings.map(|text| (text, M)));
    check(&[("sage: A.echelon_form()\n[1 2  3]\n[4 5 -6]\n", "1 2 3; 4 5 -6 ! skipped the text before")]);
}

#[test]
fn small_and_empty_shapes() {
    check(&[
        ("[]", "0×0"),
        ("[;]", "0×0"),
        ("{}", "0×0"),
        ("[[], []]", "2×0"),
        ("matrix(0, 3)", "0×3"),
        ("Matrix(0, 3, [])", "0×3"),
        ("array([], shape=(0, 3), dtype=int64)", "0×3"),
        ("matrix(ZZ, 1, 2)", "0 0"),
        ("Mat(5)", "5"),
        ("Mat(-1/2)", "-1/2"),
        ("Mat([1, 2])", "1 2"),
        ("Mat([1, 2]~)", "1; 2"),
        ("[1, 2]", "1 2"),
        ("[1; 2;;]", "1; 2"),
        ("<1, 2>", "1; 2"),
        ("vector(ZZ, [1, 2])", "1; 2"),
        ("[1]\n[2]\n\n[3]\n[4]", "1; 2; 3; 4 ! line 3: skipped an empty line"),
        ("[ [ 1 ] ]\ngap> ", "1"),
        ("Matrix([1, 2])", "error: a column in SymPy"),
    ]);
}

#[test]
fn what_would_change_the_matrix_is_refused() {
    check(&[
        ("[[1, 2], [3]]", "error: line 1, column 10: this row has 1 entry"),
        ("[1 2]\n[3 4 5]\n", "error: line 2"),
        ("[[1, 2], [3, 4]", "error: cut short"),
        ("[[1, 2], [3, 4}}", "error: expected `]`"),
        ("[[1, 2], [3,, 4]]", "error: empty"),
        ("[[1, 2], 3]", "error: column 10"),
        ("[1, [2, 3]]", "error: a list stands among numbers"),
        ("[[[1, 2]], [[3, 4]]]", "error: nested"),
        ("[[x, 2], [3, 4]]", "error: `x`"),
        ("[x 2]\n[3 4]\n[5 6]", "error: `x`"),
        ("[[1, 2], [3, 4]] * 2", "error: follows the matrix"),
        ("2 * [[1, 2], [3, 4]]", "error: line 1"),
        ("-[[1, 2], [3, 4]]", "error: line 1"),
        ("array([[1, 2], [3, 4]]).T", "error: `.T`"),
        ("{{1, 2}, {3, 4}} // Transpose", "error: Transpose"),
        ("transpose([[1, 2], [3, 4]])", "error: `transpose`"),
        ("matrix(RR, [[1, 2], [3, 4]])", "error: neither the integers"),
        ("Matrix(2, 2, [[1, 2], [3, 4]], scan=columns)", "error: `scan`"),
        ("Matrix(3, 3, [[1, 2], [3, 4]])", "error: not the size stated"),
        ("Matrix(ZZ, 3, [1, 2, 3, 4, 5, 6])", "error: give both sizes"),
        ("matrix(ZZ, 2, 2, [1, 2, 3])", "error: 3 entries"),
        ("Matrix(Integers(), 2, 3, [<1, 1, 5>, <2, 2, 7>])", "error: same kind of brackets"),
        ("matrix(2, 2, {(0, 0): 1, (0, 0): 2})", "error: twice"),
        ("matrix(2, 2, {(2, 0): 1})", "error: outside"),
        ("array([[1, ..., 2],\n ...,\n [3, ..., 4]])", "error: left out"),
        ("[1,5 2,5; 3,5 4,5]", "error: two ways"),
        ("[1 - 2; 3 - 4]", "error: sign"),
        ("[1 // 2\n 3 // 4]", "error: `// 2` may be an operation"),
        ("[[1, 2] [3, 4]]", "error: Julia"),
        ("⎡11   ⎤\n⎢──  1⎥\n⎣12   ⎦", "error: `print(A)`"),
        ("matrix(5, nrow = 2, ncol = 2)", "error: no list of entries"),
        ("[[1+2j, 1], [0, 1]]", "error: complex"),
    ]);
}

#[test]
fn numbers_are_exact() {
    let cases = [
        ("-0.125", "-1/8"),
        (".5", "1/2"),
        ("2.", "2"),
        ("007", "7"),
        ("6/-4", "-3/2"),
        ("1.5/3", "1/2"),
        ("1e3", "1000"),
        ("25E-2", "1/4"),
        ("1.5D+01", "15"),
        ("1*^3", "1000"),
        ("-7.000000000000000000e+00", "-7"),
        ("0.0000000000000000000", "0"),
        ("2^70", "1180591620717411303424"),
        ("2**61-1", "2305843009213693951"),
        ("-2^2", "-4"),
        ("(-2)^3", "-8"),
        ("2^(-2)", "1/4"),
        ("3*10^2/7", "300/7"),
        ("0xff", "255"),
        ("1_000_000", "1000000"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("4611686018427387904", "4611686018427387904"),
        ("12345678901234567890\\\n123", "12345678901234567890123"),
        ("1.23457E+11", "error: rounded away"),
        ("9.007199254740992e15", "9007199254740992 ! lost digits"),
        ("0.3333333333333333", "3333333333333333/10000000000000000 ! lost digits"),
        ("1/0", "error: zero denominator"),
        ("0^-1", "error: zero denominator"),
        ("1/2/2024", "error: not a number"),
        ("2024-01-02", "error: not a number"),
        ("1.2.3", "error: not a number"),
        ("2^0.5", "error: not a number"),
        ("1e", "error: not a number"),
        ("--1", "error: not a number"),
        ("-inf", "error: finite"),
    ];
    check(&cases.map(|(number, value)| (format!("[[{number}]]"), value)));
    check(&cases.map(|(number, value)| (format!("{number}\n"), value)));
    check(&[
        ("Matrix([[Rational(1, 2), S(1)/3, Fraction(-2, 4), big\"5\"]])", "1/2 1/3 -1/2 5"),
        ("1,(5)\n2,3\n", "error: parentheses"),
        ("(5),(6)\n(7),(8)\n", "error: parentheses"),
        ("1,5%\n2,3\n", "error: percentage"),
        ("[1\\\n2\\\n3 x]", "error: line 3, column 3"),
    ]);
}
