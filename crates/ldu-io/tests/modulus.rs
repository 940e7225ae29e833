//! The modulus that an input declares, and whether an input is whole.

mod common;

use common::{check, npy, read, read_all, show};
use ldu::{Integer, Matrix, RationalMatrix};
use ldu_io::{OutputFormat, ReadOptions, Reader, write_matrix, write_matrix_modulo};

#[test]
fn a_declared_modulus_is_kept_and_the_entries_stay() {
    for (text, matrix, modulus) in [
        (r#"{"modulus": "7", "matrix": [[9]]}"#, "9", Some(7)),
        (r#"{"Prime": 7, "mod": "7", "matrix": [[9]]}"#, "9", Some(7)),
        (r#"{"characteristic": 0, "modulus": null, "prime": true, "matrix": [[9]]}"#, "9", None),
        (r#"{"rows": 1, "cols": 1, "modulo": 6, "entries": [[0, 0, 9]]}"#, "9", Some(6)),
        (r#"{"matrix": {"rows": 1, "cols": 1, "modulus": 6, "entries": [[0, 0, 9]]}}"#, "9", Some(6)),
        (r#"{"rank": 1, "modulus": "5", "basis": [["1", "4"]]}"#, "1 4", Some(5)),
        ("matrix(GF(7), [[1, 9], [3, 4]])", "1 9; 3 4", Some(7)),
        ("matrix(GF(2^31-1), 1, 2, {(0, 1): 5})", "0 5", Some(i32::MAX)),
        ("matrix([[1, 2]], ring=Zmod(12))", "1 2", Some(12)),
        ("Matrix(Integers(6), 1, 1, [1])", "1", Some(6)),
        ("sage: matrix(IntegerModRing(9), [[1, 2]])\n[1 2]", "1 2", Some(9)),
        ("Mod([1, 2; 3, -4], 7)", "1 2; 3 -4", Some(7)),
        ("Mod([1, 2]~, 7)", "1; 2", Some(7)),
        ("A = [1, 2; 3, 4] * Mod(1, 7);", "1 2; 3 4", Some(7)),
        ("Mod(1,7)*[1, 2; 3, 4]", "1 2; 3 4", Some(7)),
        ("%1 = \n[Mod(1, 7) Mod(2, 7)]\n\n[Mod(3, 7) Mod(4, 7)]\n", "1 2; 3 4", Some(7)),
        ("[Mod(1, 7), 0; 0, Mod(4, 7)]", "1 0; 0 4", Some(7)),
        ("Mat(Mod(3, 7))", "3", Some(7)),
    ] {
        let item = read(text, &ReadOptions::new()).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!((&show(&item)[..], item.modulus), (matrix, modulus.map(Integer::from)), "{text}");
    }
}

#[test]
fn a_bad_modulus_is_refused() {
    check(&[
        (r#"{"modulus": 1, "matrix": [[3]]}"#, "error: at least 2"),
        (r#"{"mod": -7, "matrix": [[3]]}"#, "error: at least 2"),
        (r#"{"modulus": 7.5, "matrix": [[3]]}"#, "error: at least 2"),
        (r#"{"modulus": "p", "matrix": [[3]]}"#, "error: at least 2"),
        (r#"{"modulus": 7, "prime": 5, "matrix": [[3]]}"#, "error: differs"),
        (r#"{"mod": 7, "matrix": {"rows": 1, "cols": 1, "mod": 5, "entries": []}}"#, "error: differs"),
        (r#"{"field": "GF(7)", "matrix": [[3]]}"#, "error: give their `modulus`"),
        ("matrix(GF(9), [[1]])", "error: prime order"),
        ("matrix(GF(3, 2), [[1]])", "error: residues"),
        ("matrix(Zmod(0), [[1]])", "error: at least 2"),
        ("matrix(QQ, matrix(GF(7), [[1]]))", "error: drop the modulus"),
        ("[Mod(1, 7), Mod(1, 5)]", "error: differs"),
        ("[1, 2; 3, 4]*Mod(2, 7)", "error: not 1"),
        ("[1, 2; 3, 4]\n[Mod(1, 7), 2; 3, 4]", "error: line"),
        ("? Mat([1, 2])\n%1 = Mod([1, 2], 7)", "error: different matrix"),
    ]);
}

#[test]
fn what_is_written_reads_back_whole_and_with_its_modulus() {
    let dense =
        |rows: &[&[i64]]| Matrix::from_rows(rows.iter().map(|row| row.iter().copied())).unwrap().into();
    let parsed = |text: &str| read(text, &ReadOptions::new()).unwrap().matrix;
    let mut matrices: Vec<RationalMatrix> = vec![
        dense(&[&[0, 1, 2], &[1, 5, -6], &[2, 0, 1]]),
        dense(&[&[2, 2], &[1, 2], &[3, 4]]),
        dense(&[&[1, 234], &[5, 678]]),
        dense(&[&[3; 12]]),
        parsed("[[-1/2, 1/1024^5]]"),
        parsed("matrix(ZZ, 30, 30, {(2, 3): -5})"),
    ];
    matrices.extend(["0, 0", "0, 3", "3, 0"].map(|shape| parsed(&format!("matrix(ZZ, {shape}, [])"))));
    let moduli = [None, Some(7.into()), Some(12.into()), Some((Integer::from(1) << 521) - 1)];
    for (matrix, modulus) in matrices.iter().flat_map(|matrix| moduli.iter().map(move |m| (matrix, m))) {
        for &format in OutputFormat::ALL {
            let mut text = Vec::new();
            let written = match modulus {
                Some(modulus) => write_matrix_modulo(&mut text, matrix, modulus, format),
                None => write_matrix(&mut text, matrix, format),
            };
            let holds_it = matches!(format, OutputFormat::Json | OutputFormat::Sage | OutputFormat::Pari);
            if written.is_err() {
                assert!(format != OutputFormat::Json && matrix.nrows() * matrix.ncols() == 0);
                continue;
            }
            let text = String::from_utf8(text).unwrap();
            let item = read(&text, &ReadOptions::new()).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert!(item.matrix == *matrix && item.is_whole, "{text}");
            assert_eq!(item.modulus, modulus.clone().filter(|_| holds_it), "{text}");
        }
    }
    assert!(write_matrix_modulo(&mut Vec::new(), &matrices[0], &1.into(), OutputFormat::Json).is_err());
}

#[test]
fn anything_beside_the_matrix_makes_an_input_not_whole() {
    for text in [
        "Yields\n1 2\n3 4\n",
        "a,b\n1,5\n3,4\n",
        "\"1\",\"2\"\n1,5\n3,4\n",
        ",0,1\n0,5,6\n1,7,8\n",
        "1 2\n3 4\n# 5\n",
        "M = [1, 2; 3, 4]",
        "M: matrix([1, 2], [3, 4])",
        "? [1, 2; 3, 4]",
        "{{1, 2}, (* 5 *) {3, 4}}",
        "[[1, 2], // 5\n[3, 4]]",
        "```\n1 2\n3 4\n```",
        "%%MatrixMarket matrix array integer general\n% 5\n1 1\n2\n",
        "%%MatrixMarket matrix array integer general % mine\n1 1\n2\n",
        "\\begin{bmatrix} 1 % 5\n\\end{bmatrix}",
        "# mine\n{\"matrix\": [[1]]}",
        r#"{"matrix": [[1]], "rank": 1}"#,
        r#"{"matrix": [[1]], "name": "a", "id": 5}"#,
        r#"{"matrix": [[1]], "rows": 4, "cols": 1}"#,
        r#"{"matrix": {"name": "a", "rows": 1, "cols": 1, "entries": []}}"#,
    ] {
        let item = read(text, &ReadOptions::new()).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(!item.is_whole, "{text}");
    }
    assert!(!read("7\n1 2\n3 4\n", &ReadOptions::new().skip_lines(1)).unwrap().is_whole);
    for text in ["1.5e3;2\r\n3;4\r\n", r#"{"name": "a", "rows": 1, "cols": 1, "entries": []}"#] {
        assert!(read(text, &ReadOptions::new()).unwrap().is_whole, "{text}");
    }
    assert!(read_all(npy("|i1", false, "(1, 1)", &[5]), &ReadOptions::new())[0].as_ref().unwrap().is_whole);
}

#[test]
fn a_batch_is_whole_only_without_comments_and_keeps_each_modulus() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let lines = "[[1]]\r\n\n{\"modulus\":7,\"matrix\":[[2]]}\n[[3]]\n";
    for (text, is_whole) in [
        (lines.to_owned(), true),
        (format!("# first\n{lines}"), false),
        (format!("{lines}# between\n{lines}"), false),
        (format!("{lines}\n# last"), false),
        (format!("{lines}[[4]] # beside\n"), false),
    ] {
        std::fs::write(&file, &text).unwrap();
        for most in [0, 1, 9] {
            let (mut reader, mut items) = (Reader::open(&file, &ReadOptions::new()).unwrap(), Vec::new());
            loop {
                if let Some(chunk) = reader.chunk(most) {
                    for index in 0..chunk.count() {
                        let item = chunk.item(index).unwrap();
                        assert!(item.modulus.is_none() || chunk.push_words(index, &mut Vec::new()).is_none());
                        items.push(item);
                    }
                } else if let Some(item) = reader.next() {
                    items.push(item.unwrap());
                } else {
                    break;
                }
            }
            assert_eq!(items.iter().all(|item| item.is_whole), is_whole, "{text}");
            assert_eq!((&items[0].modulus, &items[1].modulus), (&None, &Some(7.into())));
        }
    }
}
