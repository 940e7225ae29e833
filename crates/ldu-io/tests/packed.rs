//! bzip2, xz, zstd and `.npz`, on samples that the usual commands, NumPy and SciPy wrote.

mod common;

use common::{check, check_with, gzip, read, read_all, show};
use ldu_io::{Format, ReadOptions};

const SPARSE: &str = "1 0 -2 0 0 0; 0 3 0 0 0 4; 5 0 0 6 0 0; 0 0 0 7 8 0";
const PACKED: [(&str, &str); 3] = [("rows.bz2", "bzip2"), ("rows.xz", "xz"), ("rows.zst", "zstd")];
const ARCHIVES: [&str; 6] = ["csr.npz", "csc.npz", "coo.npz", "dia.npz", "bsr.npz", "dense.npz"];

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/reader_samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn each_codec_reads_joined_streams_and_counts_its_window() {
    for (name, codec) in PACKED {
        let whole = sample(name);
        check(&[
            (whole.clone(), "1 2; 3 4"),
            (whole.repeat(2), "1 2; 3 4; 1 2; 3 4"),
            (whole[..whole.len() - 2].to_vec(), &format!("error: the {codec} data is damaged or cut short")),
            ([&whole[..], b"5 6\n"].concat(), "error: damaged"),
            (gzip(&whole), "error: inside gzip"),
        ]);
        check_with(&ReadOptions::new().max_memory(1 << 20), &[(whole, "error: --max-memory")]);
    }
    check(&[([b"\x50\x2a\x4d\x18\x02\0\0\0ab", &sample("rows.zst")[..]].concat(), "1 2; 3 4")]);
}

#[test]
fn an_enormous_expansion_is_refused_whatever_the_memory() {
    // A frame with a window of 128 KiB, in which each block repeats one byte that often.
    let bomb = [&b"\x28\xb5\x2f\xfd\x00\x38"[..], &b"\x02\x00\x10\x30".repeat(100_000)].concat();
    check_with(&ReadOptions::new().max_memory(u64::MAX), &[(bomb, "error: unzstd")]);
}

#[test]
fn every_layout_of_scipy_is_read() {
    check(&ARCHIVES.map(|name| (sample(name), SPARSE)));
    check_with(&ReadOptions::new().format(Format::Npy), &[(gzip(&sample("csr.npz")), SPARSE)]);
}

#[test]
fn several_arrays_make_a_batch() {
    let items = read_all(sample("two.npz"), &ReadOptions::new()).into_iter().map(Result::unwrap);
    let found: Vec<_> =
        items.map(|item| format!("{}: {}", item.name.as_deref().unwrap(), show(&item))).collect();
    assert_eq!(found, [format!("A: {SPARSE}"), "b: 1; 2".into()]);
}

#[test]
fn no_damaged_byte_yields_another_matrix() {
    let packed = PACKED.map(|(name, _)| (name, "1 2; 3 4"));
    for (name, expected) in packed.into_iter().chain([("csr.npz", SPARSE), ("dense.npz", SPARSE)]) {
        let whole = sample(name);
        assert!(read(&whole[..whole.len() / 2], &ReadOptions::new()).is_err(), "{name}");
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 4;
            for item in read_all(damaged, &ReadOptions::new().max_memory(64 << 20)).into_iter().flatten() {
                assert_eq!(show(&item), expected, "{name}, byte {at}");
            }
        }
    }
}
