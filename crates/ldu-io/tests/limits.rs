//! Small inputs that ask for much, and large ones that must stay cheap.

mod common;

use common::{check, check_with, gzip, npy, read};
use ldu::{CancelToken, Integer};
use ldu_io::{ReadOptions, Reader};
use std::io::{self, Read};

const MARKET: &str = "%%MatrixMarket matrix";

#[test]
fn a_huge_sparse_matrix_costs_only_its_entries() {
    let text = format!("{MARKET} coordinate real general\n1000000000 1000000000 1\n7 999999999 0.5\n");
    let matrix = read(text, &ReadOptions::new().max_memory(256 << 10)).unwrap().matrix;
    assert_eq!(
        (matrix.nrows(), matrix.ncols(), matrix.nonzeros().count()),
        (1_000_000_000, 1_000_000_000, 1)
    );
    assert_eq!(matrix.get(6, 999_999_998).unwrap().to_string(), "1/2");
}

#[test]
fn a_declared_size_reserves_nothing() {
    check(&[
        (
            format!("{MARKET} array integer general\n1000000000 1000000000\n1\n").into_bytes(),
            "error: too large",
        ),
        (
            format!("{MARKET} array integer symmetric\n9000000000000 9000000000000\n1\n").into(),
            "error: too large",
        ),
        (format!("{MARKET} coordinate integer general\n2 2 1000000000000000\n").into(), "error: too large"),
        ("99999999999999999999999 1 M\n0 0 0\n".into(), "error: too large"),
        ("matrix(99999999999999999999999, 1)".into(), "error: too large"),
        (npy("<i8", false, "(1000000000, 1000000000)", &[]), "error: memory"),
        (npy("<i8", false, "(99999999999, 99999999999)", &[]), "error: memory"),
        (npy("<i8", false, "(1000000000000, 0, 0)", &[]), "error: without entries"),
    ]);
}

#[test]
fn exponents_are_bounded_alone_and_together() {
    let absurd = ["1e1000001", "1e-99999999999999999999999", "2^99999999999", "9^(9^9)", "(10^999999)^9"];
    check(&absurd.map(|number| (format!("[[{number}]]"), "error: exponent is too large")));
    check(&[("1e9999 ".repeat(10_000), "error: the exponents up to here")]);
    let doubles = read("1e308 ".repeat(200_000), &ReadOptions::new()).unwrap();
    assert_eq!((doubles.matrix.ncols(), doubles.warnings.len()), (200_000, 1));
}

#[test]
fn deep_nesting_is_refused() {
    check(&[
        ("[".repeat(1_000_000), "error: nested"),
        ("{".repeat(1_000_000) + "1", "error: nested"),
        (format!("{{\"matrix\": {}", "[".repeat(1_000_000)), "error: not valid JSON"),
        (format!("{{\"matrix\": {}{}}}", "[".repeat(1_000_000), "]".repeat(1_000_000)), "error: nested"),
        ("{\"a\":".repeat(100_000), "error: not valid JSON"),
        ("matrix(".repeat(100_000), "error: nested"),
        (format!("1 {}", "(".repeat(1_000_000)), "error: nested"),
        (format!("1{}", "**1".repeat(1_000_000)), "error: operands"),
    ]);
}

#[test]
fn memory_is_counted() {
    let cases = [
        ("2 ".repeat(300_000).into_bytes(), "error: --max-memory"),
        ("1 ".repeat(300_000).into_bytes(), "error: not enough memory"),
        (" ".repeat(3 << 20).into(), "error: --max-memory"),
        ("1e300 ".repeat(20_000).into(), "error: --max-memory"),
        (format!("9 9 M\n{}0 0 0", "1 1 1\n".repeat(40_000)).into(), "error: --max-memory"),
        (gzip(&vec![b'0'; 8 << 20]), "error: the gzip data expands"),
    ];
    check_with(&ReadOptions::new().max_memory(2 << 20), &cases);
}

#[test]
fn an_enormous_gzip_expansion_is_refused_whatever_the_memory() {
    let bomb = gzip(&vec![b'0'; 16 << 20]).repeat(1000);
    let error = read(bomb, &ReadOptions::new().max_memory(u64::MAX)).unwrap_err();
    assert!(error.kind() == "limit" && error.to_string().contains("gunzip"), "{error}");
}

#[test]
fn a_long_number_is_read_exactly() {
    let number = Integer::from(Integer::u_pow_u(7, 300_000));
    let matrix = read(format!("-{number}\n"), &ReadOptions::new()).unwrap().matrix;
    assert_eq!(*matrix.get(0, 0).unwrap().numerator(), -number);
}

/// Rows without end, which cancels its token once it is well under way.
struct Cancelling(CancelToken, usize);

impl Read for Cancelling {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 += buffer.len();
        if self.1 > 1 << 20 {
            self.0.cancel();
        }
        buffer.iter_mut().zip(b"1\n".iter().cycle()).for_each(|(byte, value)| *byte = *value);
        Ok(buffer.len())
    }
}

#[test]
fn reading_notices_the_cancel_token() {
    let token = CancelToken::new();
    let options = ReadOptions::new().cancel(token.clone()).max_memory(64 << 20);
    let mut reader = Reader::new(Cancelling(token, 0), &options).unwrap();
    assert_eq!(reader.next().unwrap().unwrap_err().kind(), "cancelled");
    assert!(reader.next().is_none());
}
