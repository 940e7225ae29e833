//! Matrix Market, SMS, triplets, FLINT's format, `.npy`, gzip and encodings.

mod common;

use common::{check, check_with, gzip, npy};
use ldu_io::{Format, ReadOptions};

#[test]
fn matrix_market() {
    let cases = [
        ("array integer general\n2 3\n1\n4\n2\n5\n3\n6\n", "1 2 3; 4 5 6"),
        ("ARRAY\tReal  General \n% note\n\n 1 2 \n1.5e1\n% note\n0.5", "15 1/2"),
        ("array integer general\n2 2\n1 2\n3 4\n", "1 3; 2 4 ! column by column"),
        ("array integer general\n3 0\n", "3×0"),
        ("array integer symmetric\n3 3\n1\n2\n3\n% note\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6"),
        ("array integer skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"),
        ("array integer skew-symmetric\n3 3\n0\n1\n2\n0\n3\n0\n", "0 -1 -2; 1 0 -3; 2 3 0"),
        ("coordinate integer general\n2 2 4\n2 1 5\n1 2 1\n2 1 2\n1 2 -1\n", "0 0; 7 0"),
        ("coordinate real general\n1 1 2\n1 1 0.5\n1 1 0.5\n", "1"),
        ("coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", "0 1; 1 1"),
        ("coordinate integer symmetric\n2 2 2\n2 1 3\n1 2 3\n", "error: both (1, 2) and (2, 1)"),
        ("coordinate integer skew-symmetric\n2 2 1\n1 2 5\n", "0 5; -5 0"),
        ("coordinate integer skew-symmetric\n2 2 1\n1 1 5\n", "error: line 3, column 1: a skew"),
        ("coordinate integer symmetric\n2 3 0\n", "error: not square"),
        ("coordinate complex general\n1 1 0\n", "error: complex"),
        (
            "coordinate integer general\n2 2 3\n1 1 1\n",
            "error: declares 3 entries, but the input ends after 1",
        ),
        ("coordinate integer general\n2 2 1\n1 1 1\n2 2 1\n", "error: line 4"),
        ("coordinate integer general\n2 2 1\n0 1 1\n", "error: count from 1"),
        ("coordinate integer general\n2 2 1\n1 3 1\n", "error: outside"),
        ("coordinate integer general\n2 2 2\n1 1\n2 2 1\n", "error: line 3, column 4"),
        ("coordinate real general\n2 2 1\n1 1 1 2\n", "error: too many"),
        ("coordinate pattern general\n2 2 1\n1 1 1 7\n", "error: too many"),
        ("array integer general\n1 2\n1\n", "error: cut short"),
        ("array integer general\n1 1\n1\n2\n", "error: line 4"),
        ("array integer symmetric\n2 2\n1\n2\n2\n3\n", "error: `general`"),
        ("array integer general\n", "error: size"),
    ];
    check(&cases.map(|(rest, expected)| (format!("%%MatrixMarket matrix {rest}"), expected)));
    check(&[
        ("\n% made by us\n  %matrixmarket matrix array integer general\r\n1 1\r\n5\r\n", "5"),
        ("Ours\n%%MatrixMarket matrix coordinate integer general\n9 9 0\n", "error: before the banner"),
        ("% MatrixMarket is not used here\n1 2\n", "1 2"),
    ]);
}

#[test]
fn sms_triplets_and_flint() {
    check(&[
        ("% note\n2 3 M\n\n2\t3 -5\n1 1 1/2\n0 0 0\n", "1/2 0 0; 0 0 -5"),
        ("0 4 M\n0 0 0", "0×4"),
        ("2 2 M\n1 1 1\n", "error: `0 0 0` is missing"),
        ("2 2 M\n0 0 0\n1 1 1\n", "error: line 3"),
        ("2 2 M\n0 0 5\n0 0 0\n", "error: count from 1"),
    ]);
    let triplets = [("1 2 2\n1 2 3\n1 2 4\n", "0 7"), ("1 2 2\n1 2 3\n", "error: cut short")];
    check_with(&ReadOptions::new().format(Format::Triplets), &triplets);
    let flint = [("2\n2\n1 2 3\n4", "1 2; 3 4"), ("0 2  ", "0×2"), ("1 1  2 3", "error: more follow")];
    check_with(&ReadOptions::new().format(Format::Flint), &flint);
}

#[test]
fn npy_integers_of_every_width_and_byte_order() {
    for width in [1, 2, 4, 8] {
        let least = i64::MIN >> (64 - 8 * width);
        let values = [1, -1, least, !least];
        let little: Vec<u8> = values.iter().flat_map(|x| x.to_le_bytes()[..width].to_vec()).collect();
        let big: Vec<u8> = values.iter().flat_map(|x| x.to_be_bytes()[8 - width..].to_vec()).collect();
        let (top, half) = (u64::MAX >> (64 - 8 * width), least.unsigned_abs());
        check(&[
            (npy(&format!("<i{width}"), false, "(2, 2)", &little), &format!("1 -1; {least} {}", !least)[..]),
            (npy(&format!(">i{width}"), true, "(2, 2)", &big), &format!("1 {least}; -1 {}", !least)),
            (npy(&format!(">u{width}"), false, "(2L, 2L)", &big), &format!("1 {top}; {half} {}", !least)),
        ]);
    }
}

#[test]
fn npy_floats_shapes_and_faults() {
    let doubles = |values: &[f64]| values.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>();
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (1, 1)}";
    let version =
        |n: u8| [b"\x93NUMPY", &[n, 0, header.len() as u8, 0, 0, 0][..], header.as_bytes(), &[7]].concat();
    check(&[
        (
            npy("<f8", false, "(1, 4)", &doubles(&[-3.0, 0.375, -0.0, 9007199254740991.0])),
            "-3 3/8 0 9007199254740991",
        ),
        (npy("<f8", false, "()", &doubles(&[0.1])), "3602879701896397/36028797018963968 ! lost digits"),
        (npy("<f8", false, "()", &doubles(&[1e20])), "error: from_floats"),
        (npy(">f4", false, "()", &(-2.5f32).to_be_bytes()), "-5/2"),
        (npy("<f2", false, "(3,)", &[0x00, 0x3c, 0x00, 0xc5, 0x01, 0x00]), "1; -5; 1/16777216"),
        (npy("|b1", false, "(1, 2)", &[1, 0]), "1 0"),
        (npy("<i8", false, "(0, 3)", &[]), "0×3"),
        (version(2), "7"),
        (version(3), "7"),
        (version(9), "error: version"),
        (npy("<f8", true, "(2, 2)", &doubles(&[1.0, f64::NAN, 1.0, 1.0])), "error: row 2, column 1 is NaN"),
        (npy("<c16", false, "(1, 1)", &[0; 16]), "error: complex"),
        (npy("<f16", false, "(1, 1)", &[0; 16]), "error: long doubles"),
        (npy("|O", false, "(1, 1)", &[]), "error: pickled"),
        (npy("", false, "(1,), 'descr': [('a', '<i4')]", &[0; 4]), "error: records"),
        (npy("|u1", false, &"(".repeat(60_000), &[]), "error: damaged header"),
        (npy("|u1", false, "(1, -1)", &[0]), "error: damaged header"),
        (npy("|u1", false, "(1, 1, 1, 1)", &[0]), "error: 4 dimensions"),
        (npy("|u1", false, "(2, 2)", &[0; 3]), "error: cut short"),
        (npy("|u1", false, "(2, 2)", &[0; 5]), "error: goes on"),
    ]);
}

#[test]
fn plain_triplets_and_other_lines_mix_in_every_sparse_format() {
    let lines = "2 1 5\n1 2 -4611686018427387904\n1 1 3\n 2  2 1/2\n% note\n00000001 1 4\n2 1 -5\n1 2 1\n";
    let expected = "7 -4611686018427387903; 0 1/2";
    let market = |size| format!("%%MatrixMarket matrix coordinate integer general\n{size}\n{lines}");
    check(&[
        (market("2 2 7"), expected),
        (format!("2 2 M\n{lines}0 0 0\n"), expected),
        (market("2 2 2"), "error: line 5, column 1: the size line declares 2 entries, but more follow"),
        (market("2 1 7"), "error: line 4, column 1: row 1, column 2 lies outside"),
        (market("2 2 99999999999"), "error: the input ends after 7"),
    ]);
    check_with(&ReadOptions::new().format(Format::Triplets), &[(format!("2 2 7\n{lines}"), expected)]);
}

#[test]
fn gzip_wraps_anything() {
    let whole = gzip(b"1 2\n3 4\n");
    let mut wrong_sum = whole.clone();
    wrong_sum[whole.len() - 6] ^= 1;
    check(&[
        (whole.clone(), "1 2; 3 4"),
        ([gzip(b"1 2\n"), gzip(b""), gzip(b"3 4\n")].concat(), "1 2; 3 4"),
        (gzip(&npy("|i1", false, "(1, 1)", &[255])), "-1"),
        (gzip(b"\xff\xfe5\0"), "5"),
        (whole[..whole.len() - 3].to_vec(), "error: gzip data is damaged or cut short"),
        ([&whole[..], b"\0\0 5 6"].concat(), "error: gzip data is damaged"),
        ([&whole[..whole.len() - 8], &[0; 512]].concat(), "error: gzip data is damaged"),
        (wrong_sum, "error: gzip"),
        (gzip(&whole), "error: gzip inside gzip"),
    ]);
}

#[test]
fn encodings() {
    let text = "größe 😀\tb\r\n1\t−2\r\n3\t4\r\n";
    let expected = "1 -2; 3 4 ! größe 😀";
    let (marked, refused) = (format!("\u{feff}{text}"), "error: save the matrix as UTF-8");
    for (text, utf16) in [(text, refused), (&marked, expected)] {
        check(&[
            (text.as_bytes().to_vec(), expected),
            (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), utf16),
            (text.encode_utf16().flat_map(u16::to_be_bytes).collect(), utf16),
            (text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), refused),
            (text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(), refused),
        ]);
    }
    check(&[
        (&b"Gr\xf6\xdfe;\xe9\n1000;-2\n3;4\n"[..], "1000 -2; 3 4 ! header"),
        (b"\xc4pfel,1,2\n\xd6l,3,4\n", "1 2; 3 4 ! labels"),
        (b"\x95\x5c,\x83\x7c\n1,2\n3,4\n", "1 2; 3 4 ! header"),
        (b"\xef\xbb\xbf{\"matrix\": [[5]]}", "5"),
        (b"1,2\n3,\xbd\n", "error: UTF-8"),
        // A no-break space and dashes of Windows-1252 make no label and no header.
        (b"1\xa0000;2\n3;4\n", "error: UTF-8"),
        (b"\x961;\x962\n3;4\n5;6\n", "error: UTF-8"),
        (b"\x961;2;3\n\x964;5;6\n", "error: UTF-8"),
        (b"\x96.5;2;3\n\x96.5;5;6\n", "error: UTF-8"),
        (b"\xff\xfe1\0 \x002\x003", "error: line 1, column 3"),
        ("1\u{a0}2\n３\u{3000}\u{200b}–4\n".as_bytes(), "1 2; 3 -4"),
        ("a,b,c\né,−1,ü\n".as_bytes(), "error: line 2"),
        ("1 2 3\n−1 −2 ü\n".as_bytes(), "error: line 2, column 7"),
    ]);
}

#[test]
fn other_files_are_named() {
    check(&[
        (&b"PK\x03\x04\x14\0\0\0"[..], "error: .xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "error: .xls"),
        (b"BZh91AY&SY", "error: bzip2"),
        (b"<!DOCTYPE html>", "error: HTML"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0", "error: binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "error: .png"),
        (b"%PDF-1.7\n", "error: PDF"),
        (b"[1 2; 3 4] %PDF of the samples\n", "1 2; 3 4"),
        (b"MATLAB 5.0 MAT-file", "error: writematrix"),
        (b"BMI,MZ\n1,2\n3,4\n", "1 2; 3 4 ! header"),
    ]);
}
