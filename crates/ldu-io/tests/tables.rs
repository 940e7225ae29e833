//! Plain rows, CSV and TSV.

mod common;

use common::{check, check_with};
use ldu_io::{DecimalMark, Format, ReadOptions};

const M: &str = "4 -1; 7 9";

#[test]
fn delimiters_quotes_and_padding() {
    check(&[
        ("4 -1\n7 9", M),
        ("  4   -1  \n\t7\t 9\n\n\n", M),
        ("4\t-1\n7 9\n", M),
        ("4,-1\r\n7,9\r\n,\r\n", M),
        ("4,-1\r7,9\r", M),
        ("4,-1\r\r\n7,9\r\r\n", M),
        ("4, -1,\n7 , 9\n", M),
        ("```csv\n4,-1\n7,9\n```\n", M),
        ("\x1b[1;32m4\x1b[0m -1\n7 9\x1b[K\n", M),
        ("4,\t-1\n7,\t9\n", M),
        ("4;-1;;\n7;9;;\n", "4 -1; 7 9 ! empty cells"),
        ("4 -1;\n7 9;\n", M),
        ("4,-1;\n7,9\n", M),
        ("sep=;\n4;-1\n7;9\n", M),
        ("\"4\",\"-1\"\n\" 7\", \"9\" \n", M),
        ("=\"4\",'-1\n'7',+9\n", M),
        (",,\n,4,-1\n,7,9\n", M),
        ("\t4\t-1\n\t7\t9\n", M),
        ("# a, b\n4 -1 # first\n% more\n7 9\n", M),
        ("| 4 -1 |\n| 7 9  |\n", M),
        ("4 -1\n\n7 9\n\n", M),
        ("4,-1\n7,9\n\x1a", M),
        ("5", "5"),
        ("1\n2\n3\n", "1; 2; 3"),
        ("1,\n2,\n", "1; 2 ! empty cells"),
        ("1 2\n3 4\n\n5 6\n7 8\n", "1 2; 3 4; 5 6; 7 8 ! line 3: skipped an empty line"),
    ]);
}

#[test]
fn titles_headers_and_labels_are_skipped_aloud() {
    check(&[
        ("a,b\n4,-1\n7,9\n", "4 -1; 7 9 ! line 1: skipped the header `a,b`"),
        ("\"a, \"\"x\"\"\",\"b\nc\"\n4,-1\n7,9\n", "4 -1; 7 9 ! header"),
        ("Yields, week 7\n\n4,-1\n7,9\n", "4 -1; 7 9 ! skipped"),
        ("Week 7 of 12\n4 -1\n7 9\n", "4 -1; 7 9 ! skipped the title `Week 7 of 12`"),
        ("Matrix (draft),\n,\nx,y\n4,-1\n7,9\n", "4 -1; 7 9 ! title"),
        ("[mm],[kg]\n4,-1\n7,9\n", "4 -1; 7 9 ! header"),
        ("A =\n\n   4  -1\n   7   9\n", "4 -1; 7 9 ! title"),
        ("4,-1\n7,9\n\nSource: our survey\n", "4 -1; 7 9 ! line 4: skipped the text after"),
        ("p 4 -1\nq 7 9\n", "4 -1; 7 9 ! row labels"),
        (",a,b\n10,4,-1\n20,7,9\n", "4 -1; 7 9 ! row labels"),
        (",0,1\n0,4,-1\n1,7,9\n", "4 -1; 7 9 ! row labels"),
        (",2020,2021\np,4,-1\nq,7,9\n", "4 -1; 7 9 ! header"),
        (",5,8\n5,4,-1\n8,7,9\n", "4 -1; 7 9 ! header"),
        ("id,a,b\n1,4,-1\n2,7,9\n", "4 -1; 7 9 ! row labels"),
        ("#,a,b\n1,4,-1\n2,7,9\n", "4 -1; 7 9 ! row labels"),
        ("node,0,1\n0,4,-1\n1,7,9\n", "4 -1; 7 9 ! row labels"),
        ("name;a;b\nrow one;4;-1\nrow two;7;9\n", "4 -1; 7 9 ! row labels"),
        ("   0  1\n0  4 -1\n1  7  9\n\n[2 rows x 2 columns]\n", "4 -1; 7 9 ! row labels"),
        ("\"\",\"V1\",\"V2\"\n\"1\",4,-1\n\"2\",7,9\n", "4 -1; 7 9 ! row labels"),
        ("\"V1\" \"V2\"\n\"1\" 4 -1\n\"2\" 7 9\n", "4 -1; 7 9 ! row labels"),
        ("     [,1] [,2]\n[1,]    4   -1\n[2,]    7    9\n", "4 -1; 7 9 ! row labels"),
        ("     a  b\n[1,] 4 -1\n[2,] 7  9\n", "4 -1; 7 9 ! row labels"),
        ("| a | b |\n|---|--:|\n| 4 | -1 |\n| 7 | 9 |\n", "4 -1; 7 9 ! header"),
        ("2×2 Matrix{Rational{Int64}}:\n 1//2  ⋅\n 3//1  -1//4\n", "1/2 0; 3 -1/4 ! title"),
        ("2-element Vector{Int64}:\n 4\n 7\n", "4; 7 ! title"),
        ("x,y\n1,5\n2,7\n", "1 5; 2 7 ! --index yes"),
        ("      a  b\nnode      \n0     4 -1\n1     7  9\n", "4 -1; 7 9 ! row labels"),
        ("0,5\n1,6\n2,7\n", "0 5; 1 6; 2 7 ! --index yes"),
        ("0,1\n5,6\n7,8\n9,9\n", "0 1; 5 6; 7 8; 9 9 ! --header yes"),
        ("3 3\n1 2 3\n4 5 6\n7 8 0\n", "1 2 3; 4 5 6; 7 8 0 ! size"),
        ("2 3\n1,2,3\n4,5,6\n", "1 2 3; 4 5 6 ! size"),
        ("3 1\n4\n5\n6\n", "4; 5; 6 ! size"),
        ("2\n4 -1\n7 9\n", "4 -1; 7 9 ! size"),
    ]);
}

#[test]
fn a_damaged_row_is_never_taken_for_a_header_or_a_label() {
    check(&[
        ("1,2,x\n4,5,6\n7,8,9\n", "error: line 1, column 5: `x`"),
        ("x,2\n3,4\n", "error: `x`"),
        ("1 2 3\n4,5,6\n7,8,9\n", "error: line 1"),
        ("A = 1 2\n3 4\n", "error: line 1"),
        ("sqrt(2) 1\nsqrt(3) 2\n", "error: `sqrt(2)`"),
        ("½ ⅓\n2 3\n", "error: `½`"),
        ("1O,2\n3,4\n", "error: `1O`"),
        ("NaN,NaN\n3,4\n", "error: `NaN`"),
        ("NA,1\nNA,4\n", "error: `NA`"),
        ("#N/A,2\n3,4\n5,6\n", "error: `#N/A`"),
        ("1,2\n#DIV/0!,4\n5,6\n", "error: line 2, column 1"),
        ("1,2\n####,4\n5,6\n", "error: line 2"),
        ("$5,1\n$6,2\n", "error: `$5`"),
        ("1,2\nx,4\n", "error: line 2, column 1"),
        ("1,2\n3,4\nx,y\n", "error: line 3"),
        (",2,3\n4,5,6\n7,8,9\n", "error: line 1, column 1: this entry is empty"),
        ("1,2,3\n4,5,\n", "error: line 2, column 5: this entry is empty"),
        ("1,2,\n4,5,6\n", "error: line 2"),
        ("a,b,c\n1,2,\n4,5,\n", "error: empty"),
        ("1\t\t3\n4\t\t6\n", "error: empty"),
        ("1 2\n3\n", "error: line 2, column 1: this row has 1 entry"),
        ("1 2 3\n4 5 6\n7 8", "error: line 3"),
        ("3 3\n1 2 3\n4 5 6\n", "error: declares a 3×3"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4\n", "error: declares a 3×2"),
        ("9×9 Matrix{Int64}:\n 1 … 2\n ⋮ ⋱ ⋮\n 3 … 4\n", "error: left out"),
        ("   1.0e+03 *\n\n 1.5 2.5\n 3.5 4.5\n", "error: scale factor"),
        ("# type: sparse matrix\n# rows: 5\n# columns: 5\n1 1 7\n2 2 8\n", "error: declares a 5×5"),
        ("a,b\n", "error: not a number"),
        ("", "error: empty"),
        ("# nothing\n,,\n", "error: empty"),
    ]);
}

#[test]
fn decimal_commas_and_thousands() {
    check(&[
        ("0,5;1\n2;-1,25\n", "1/2 1; 2 -5/4 ! decimal marks"),
        ("1,500;1\n2;0,5\n", "3/2 1; 2 1/2 ! decimal marks"),
        ("1.500;1\n2;0,5\n", "1500 1; 2 1/2 ! decimal marks"),
        ("1.234,5\t1\n2\t3\n", "2469/2 1; 2 3 ! decimal marks"),
        ("1,5 2,5\n3 4\n", "3/2 5/2; 3 4 ! decimal marks"),
        ("\"0,5\",1\n2,3\n", "1/2 1; 2 3 ! decimal marks"),
        ("\"1,234\",\"1,234,567\"\n2,3\n", "1234 1234567; 2 3"),
        ("0.5;1.250\n2;3\n", "1/2 5/4; 2 3"),
        ("1.250,2\n3,-4\n", "5/4 2; 3 -4"),
        ("price\n1,5\n2,25\n", "1 5; 2 25 ! --decimal comma"),
        ("1 234;1'000\n2;3\n", "1234 1000; 2 3"),
        ("1\u{202f}234\t5\n2\t3\n", "1234 5; 2 3"),
        ("1.250\t2\n3\t4\n", "5/4 2; 3 4 ! --decimal comma"),
        ("0,5;1\n2;0.5\n", "error: line 2, column 3"),
        ("100,200\n300,400\n", "100 200; 300 400 ! --delimiter ,"),
    ]);
}

#[test]
fn each_doubt_names_the_flag_that_settles_it() {
    let new = ReadOptions::new;
    let cases = [
        ("1,234;5\n6;7\n", "--decimal comma", new().decimal(DecimalMark::Comma), "617/500 5; 6 7"),
        ("\"1,234\",5\n6,7\n", "--decimal point", new().decimal(DecimalMark::Point), "1234 5; 6 7"),
        ("1,234 5\n6 7\n", "--decimal point", new().decimal(DecimalMark::Point), "1234 5; 6 7"),
        ("1.234;5\n6;7\n", "--decimal comma", new().decimal(DecimalMark::Comma), "1234 5; 6 7"),
        ("1,234\n", "--delimiter ,", new().delimiter(','), "1 234"),
        ("1,234\n", "--decimal comma", new().decimal(DecimalMark::Comma), "617/500"),
        ("1,000\n2,500\n", "--decimal point", new().delimiter(' ').decimal(DecimalMark::Point), "1000; 2500"),
        ("1 234\t5\n6 789\t7\n", "--delimiter tab", new().delimiter('\t'), "1234 5; 6789 7"),
        ("1\u{a0}234\n5\u{a0}678\n", "--delimiter ';'", new().delimiter(';'), "1234; 5678"),
        ("1,05\n2,50\n", "--decimal comma", new().decimal(DecimalMark::Comma), "21/20; 5/2"),
        ("1 000\n2 500\n", "--delimiter ';'", new().delimiter(';'), "1000; 2500"),
        ("1,2;3,4", "--format brackets", new().format(Format::Brackets), "1 2; 3 4"),
        ("2 2\n4 -1\n7 9\n", "--size-line yes", new().size_line(true), M),
        ("2 2\n4 -1\n7 9\n", "--size-line no", new().size_line(false), "2 2; 4 -1; 7 9"),
        ("2 2 4 -1 7 9", "--format flint", new().format(Format::Flint), M),
        ("2 2 3\n1 1 4\n2 1 7\n2 2 9\n", "--format triplets", new().format(Format::Triplets), "4 0; 7 9"),
        ("0,1\n4,-1\n7,9\n", "--header yes", new().header(true), "4 -1; 7 9 ! header"),
        ("0,1\n4,-1\n7,9\n", "--header no", new().header(false), "0 1; 4 -1; 7 9"),
        ("Run 3\n4 -1\n7 9\n", "--header yes", new().header(true), "4 -1; 7 9 ! header"),
        ("k,0,1\np,4,-1\n", "--header yes", new().header(true), "4 -1 ! labels"),
        ("k,1,2\np,4,-1\nq,7,9\n", "--header yes", new().header(true), "4 -1; 7 9 ! labels"),
        ("t,a,b\n1,4,-1\n2,7,9\n", "--index yes", new().index(true), "4 -1; 7 9 ! labels"),
        ("t,a,b\n1,4,-1\n2,7,9\n", "--index no", new().index(false), "1 4 -1; 2 7 9 ! header"),
        (",a,b\np,4,-1\nTotal,4,-1\n", "--index yes", new().index(true), "4 -1; 4 -1 ! labels"),
        ("My matrix\n1 4 -1\n2 7 9\n", "--index no", new().index(false), "1 4 -1; 2 7 9 ! skipped"),
    ];
    for (text, flag, options, expected) in cases {
        let error = common::read(text, &new()).map(|item| common::show(&item)).expect_err(text);
        assert!(error.kind() == "ambiguous" && error.to_string().contains(flag), "{text:?}: {error}");
        check_with(&options, &[(text, expected)]);
    }
}

#[test]
fn a_square_table_is_read_as_it_stands() {
    check(&[
        ("1 2\n3 4\n", "1 2; 3 4"),
        ("0,1\n1,0\n", "0 1; 1 0"),
        ("0,1,2\n3,4,5\n6,7,8\n", "0 1 2; 3 4 5; 6 7 8 ! --header yes"),
        ("3 3 2\n1 2 3\n2 1 1\n", "3 3 2; 1 2 3; 2 1 1 ! --format triplets"),
    ]);
}

#[test]
fn settings_overrule_the_content() {
    check_with(&ReadOptions::new().header(false), &[("a,b\n1,2\n", "error: `a`")]);
    check_with(&ReadOptions::new().size_line(true), &[("0 3\n", "0×3"), ("1 2 3\n", "error: rows cols")]);
    check_with(&ReadOptions::new().delimiter(':'), &[("4:-1\n7:9\n", M)]);
    check_with(&ReadOptions::new().delimiter('5'), &[("1", "error: cannot be the delimiter")]);
    check_with(&ReadOptions::new().format(Format::Csv), &[("1,234", "1 234"), ("1 2\n3 4", "error: `1 2`")]);
}

#[test]
fn a_message_yields_its_settings_and_leaves_quoted_input_alone() {
    let spelled = |text: &str| {
        let error = common::read(text, &ReadOptions::new()).unwrap_err();
        error.to_string_with(|setting| format!("{}={:?}", setting.name, setting.value))
    };
    for (text, parts) in [
        ("1 234\t5\n6 789\t7\n", [r"delimiter=Some(Char('\t'))", "delimiter=Some(Char(' '))"]),
        ("1,234\n", ["delimiter=Some(Char(','))", "decimal=Some(Name(\"point\"))"]),
        ("2 2\n1 2\n3 4\n", ["size_line=Some(Bool(true))", "size_line=Some(Bool(false))"]),
        ("a` --header no, mod 7\n\n1 2\n3 4\n", ["--header no, mod 7`", "skip_lines=Some(Count(1))"]),
        ("0,5;1\n2;0.5\n", ["`0.5`", "set decimal=None"]),
    ] {
        assert!(parts.iter().all(|part| spelled(text).contains(part)), "{}", spelled(text));
    }
}
