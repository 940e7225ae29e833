//! JSON, JSON Lines and three-dimensional arrays.

mod common;

use common::{check, check_with, gzip, npy, read, read_all, show};
use ldu_io::{Format, ReadOptions, Reader};
use std::io::{self, Read};

/// Each matrix, or the line of each error.
fn outcomes(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let items = read_all(bytes, &ReadOptions::new()).into_iter().enumerate();
    items
        .map(|(index, item)| {
            assert_eq!(
                item.as_ref().map_or_else(|error| error.position(), |item| item.position),
                Some(index as u64)
            );
            item.map_or_else(|error| format!("line {}", error.line().unwrap_or(0)), |item| show(&item))
        })
        .collect()
}

#[test]
fn objects_and_the_commands_own_results() {
    check(&[
        (
            r#"{"matrix": [[123456789012345678901, "1/2", 0.1]], "x": {"matrix": 1}}"#,
            "123456789012345678901 1/2 1/10",
        ),
        ("{\n \"matrix\":\n[[1, 2], [3, 4]]\n}\n", "1 2; 3 4"),
        (r#"{"rows": 0, "cols": 3, "matrix": []}"#, "0×3"),
        (r#"{"rows": 2, "cols": 3, "basis": [["1", "0", "-1"]]}"#, "1 0 -1"),
        (r#"{"rows": 2, "cols": 2, "numerator": [["1"], ["6"]], "denominator": "4"}"#, "1/4; 3/2"),
        (r#"{"columns": ["a"], "index": [0], "data": [[5]]}"#, "error: no `matrix`"),
        (r#"{"matrix": [["1\/2", "\u22123"]]}"#, "1/2 -3"),
        ("// note\n{\"matrix\": [[5]]}", "5"),
        ("```json\n{\"matrix\": [[x]]}\n```\n", "error: line 2"),
        (r#"[{"matrix": [[1]]}, {"matrix": [[2]]}]"#, "error: one object to a line"),
        (r#"{"rows": 9, "cols": 9, "data": [[0, 0, 5]]}"#, "error: no `matrix`"),
        (r#"{"numerator": [[1]]}"#, "error: denominator"),
        (r#"{"numerator": [[1]], "denominator": 0}"#, "error: nonzero"),
        (r#"{"rows": 2, "cols": 2, "matrix": []}"#, "error: empty"),
        (r#"{"matrix": [[1]], "matrix": [[2]]}"#, "error: twice"),
        (r#"{"matrix": [1, 2]}"#, "error: list of rows"),
        (r#"{"matrix": [[null]]}"#, "error: line 1, column 14: `null`"),
        (r#"{"name": "a", "error": {"kind": "singular"}}"#, "error: records an error"),
        (r#"{"name": "a"}"#, "error: no `matrix`"),
        ("{\"matrix\":\n  [[1]] x}", "error: line 2, column 9"),
        (r#"{"matrix": [[1]]"#, "error: cut short"),
    ]);
    check_with(&ReadOptions::new().format(Format::Json), &[("[[1, 2]]", "1 2"), ("[[1 2]]", "error: comma")]);
    let item = read(r#"{"name": "a − \"b\"\t\u00e9", "matrix": [[1]]}"#, &ReadOptions::new()).unwrap();
    assert_eq!((item.name.as_deref(), item.position), (Some("a − \"b\"\té"), None));
}

#[test]
fn a_bad_line_is_an_error_in_its_place() {
    let text = "[[1]]\n\n[[2], [3, 4]]\n# note\n{\"matrix\": [[5]]}\nnonsense\n[[6\n[]\n[[7, 8]]";
    let expected = ["1", "line 3", "5", "line 6", "line 7", "0×0", "7 8"];
    assert_eq!(outcomes(text), expected);
    assert_eq!(outcomes(text.replace('\n', "\r\n")), expected);
    assert_eq!(outcomes(text.replace('\n', "\r")), expected);
    assert_eq!(outcomes(gzip(text.as_bytes())), expected);
    let utf16 = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(outcomes(utf16), expected);
    assert_eq!(outcomes("oops\n[[1]]\n[[2]]\n"), ["line 1", "1", "2"]);
    assert_eq!(outcomes("[[1, 2], [3\n[[2]]\n"), ["line 1", "2"]);
    assert_eq!(outcomes(b"[[1]]\n\xff\0\xfe\n[[2]]\n"), ["1", "line 2", "2"]);
}

#[test]
fn a_line_beyond_the_memory_limit_does_not_end_the_batch() {
    let text = format!("[[1]]\n[[2]]\n[[{}1]]\n[[3]]\n", "1, ".repeat(1 << 20));
    let items = read_all(text, &ReadOptions::new().max_memory(1 << 20));
    let error = items[2].as_ref().unwrap_err();
    assert_eq!((items.len(), error.kind(), error.line()), (4, "memory", Some(3)));
    assert_eq!(show(items[3].as_ref().unwrap()), "3");
}

/// Yields its text over and over, a few bytes at a time.
struct Endless(std::iter::Cycle<std::str::Bytes<'static>>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(buffer.iter_mut().take(1000).map(|byte| *byte = self.0.next().unwrap()).count())
    }
}

#[test]
fn an_endless_batch_streams_in_bounded_memory() {
    let stream = Endless("[[1, 2], [3, 4]]\n".bytes().cycle());
    let reader = Reader::new(stream, &ReadOptions::new().max_memory(256 << 10)).unwrap();
    assert!(reader.is_batch());
    assert_eq!(
        reader.take(100_000).filter(|item| item.as_ref().is_ok_and(|x| x.matrix.ncols() == 2)).count(),
        100_000
    );
}

#[test]
fn three_dimensions_make_a_batch() {
    let data = [1, 2, 3, 4, 5, 6, 7, 8];
    assert_eq!(outcomes(npy("|u1", false, "(2, 2, 2)", &data)), ["1 2; 3 4", "5 6; 7 8"]);
    assert_eq!(outcomes(npy("|u1", true, "(2, 2, 2)", &data)), ["1 5; 3 7", "2 6; 4 8"]);
    assert_eq!(outcomes(npy("|u1", false, "(9, 2, 2)", &data[..6])), ["1 2; 3 4", "line 0"]);
    assert_eq!(outcomes(npy("<f2", false, "(2, 1, 1)", &[0, 0x7c, 0, 0x3c])), ["line 0", "1"]);
    assert!(outcomes(npy("|u1", true, "(0, 2, 2)", &[])).is_empty());
}

/// What a reader yields, as text. With `most`, it takes a chunk after each matrix; that also counts the
/// matrices that were plainly words.
fn described(bytes: &[u8], most: Option<usize>) -> (Vec<String>, usize) {
    let describe = |read: &Result<ldu_io::Item, ldu_io::ReadError>| format!("{read:?}");
    let mut reader = Reader::new(io::Cursor::new(bytes.to_vec()), &ReadOptions::new()).unwrap();
    let (mut seen, mut plain) = (Vec::new(), 0);
    while let Some(read) = reader.next() {
        seen.push(describe(&read));
        let Some(chunk) = most.and_then(|most| reader.chunk(most)) else { continue };
        for index in 0..chunk.count() {
            let (read, mut words) = (chunk.item(index), Vec::new());
            seen.push(describe(&read));
            let Some(found) = chunk.push_words(index, &mut words) else {
                assert!(words.is_empty());
                continue;
            };
            let (item, matrix) =
                (read.unwrap(), ldu::Matrix::from_rows(words.chunks(found.shape.1)).unwrap());
            assert_eq!(
                (item.matrix, item.name.as_deref(), item.warnings.len()),
                (matrix.into(), found.name, 0)
            );
            assert_eq!(words.len(), found.shape.0 * found.shape.1);
            plain += 1;
        }
    }
    (seen, plain)
}

fn check_chunks(bytes: &[u8]) {
    let (expected, _) = described(bytes, None);
    for most in [1, 7, usize::MAX] {
        let (found, plain) = described(bytes, Some(most));
        assert!(
            found == expected && plain > 0,
            "{:?}",
            found.iter().zip(&expected).find(|pair| pair.0 != pair.1)
        );
    }
}

#[test]
fn chunks_of_damaged_lines_are_read_as_the_lines_are() {
    let random = &mut ldu_test_support::random();
    let lines = [
        "[[1, -2], [30, 007]]",
        "[[\"1\",\"-0\"]]",
        "{\"name\": \"a b\", \"matrix\": [[999999999999999999], [2]]}",
        "{\"matrix\":[[1,2]],\"name\":\"7\"}",
        "{\"matrix\":[[01,2]]}",
        "[[0011], [1100]]",
        "# comment",
        "",
    ];
    let mut text = b"[[1]]\n[[2]]\n".to_vec();
    for _ in 0..8000 {
        let mut line = lines[random.usize(..lines.len())].as_bytes().to_vec();
        let (at, byte) =
            (random.usize(..=line.len()), random.choice(b"[]{},:\"\\ -09e./\r=\x7f\xff").unwrap());
        match random.u8(..4) {
            0 => line.insert(at, *byte),
            1 if at < line.len() => _ = line.remove(at),
            _ => {}
        }
        text.extend(line.iter().chain(random.choice(["\n", "\n", "\r\n", "\r"]).unwrap().as_bytes()));
    }
    check_chunks(&text);
}

#[test]
fn chunks_of_arrays_are_read_as_the_arrays_are() {
    let random = &mut ldu_test_support::random();
    let floats =
        [0.0, -0.0, 1.0, -7.0, 3.0, 4.0, 5.0, 6.0, 0.5, 16777215.0, 16777216.0, 2f64.powi(53), f64::NAN];
    for descr in ["|b1", "|i1", ">i2", "<u4", "<i8", ">u8", "<f4", ">f8"] {
        let mut element = |_| match (descr, random.choice(floats).unwrap()) {
            ("<f4", float) => (float as f32).to_le_bytes().to_vec(),
            (">f8", float) => float.to_be_bytes().to_vec(),
            _ => random.u64(..).to_le_bytes()[..descr[2..].parse().unwrap()].to_vec(),
        };
        let data: Vec<u8> = (0..1500 * 6).flat_map(&mut element).collect();
        check_chunks(&npy(descr, true, "(1500, 2, 3)", &data));
        // It is whole, goes on after its end, or is cut short.
        for shape in ["(1500, 2, 3)", "(1499, 2, 3)", "(1501, 2, 3)"] {
            check_chunks(&npy(descr, false, shape, &data));
        }
    }
}

#[test]
fn a_single_array_is_never_a_chunk() {
    let bytes = io::Cursor::new(npy("|i1", false, "(1, 2)", &[3, 4]));
    let mut reader = Reader::new(bytes, &ReadOptions::new()).unwrap();
    assert!(reader.chunk(4).is_none());
    assert_eq!(show(&reader.next().unwrap().unwrap()), "3 4");
}
