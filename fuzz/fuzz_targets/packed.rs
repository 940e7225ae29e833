//! bzip2, xz, zstd and `.npz`. The input's last byte also picks a layout of SciPy's.
#![no_main]

use ldu_io::ReadOptions;
use rawzip::ZipArchiveWriter;
use std::io::Write;

const MAX_MEMORY: u64 = 16 << 20;
/// Each layout of SciPy's, with its arrays of indices.
const LAYOUTS: [(&str, &[&str]); 6] = [
    ("csr", &["indptr", "indices"]),
    ("csc", &["indptr", "indices"]),
    ("bsr", &["indptr", "indices"]),
    ("coo", &["row", "col"]),
    ("coo", &["coords"]),
    ("dia", &["offsets"]),
];

fn array(bytes: &[u8], shape: &str, is_fortran: bool) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '|i1', 'fortran_order': {order}, 'shape': ({shape})}}");
    [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), bytes].concat()
}

/// A mutation rarely keeps a checksum right, so this packs the input's lines as the arrays of an archive.
fn sparse_archive(bytes: &[u8], route: u8) -> Vec<u8> {
    let (layout, indices) = LAYOUTS[usize::from(route >> 3) % LAYOUTS.len()];
    let names = ["format", "shape", "data"].iter().chain(indices);
    let arrays = [layout.as_bytes()].into_iter().chain(bytes.split(|&byte| byte == b'\n'));
    let mut archive = Vec::new();
    let mut zip = ZipArchiveWriter::new(&mut archive);
    for (name, values) in names.zip(arrays) {
        let shape = match (*name, layout) {
            ("data", "bsr") => format!("{}, 1, 2", values.len() / 2),
            ("data", "dia") => format!("{}, 2", values.len() / 2),
            _ => format!("{},", values.len()),
        };
        let path = format!("{name}.npy");
        let (mut entry, config) = zip.new_file(path.as_str()).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(&array(values, &shape, route & 2 != 0)).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    zip.finish().unwrap();
    archive
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&route, bytes)) = data.split_last() else { return };
    ldu_fuzz::check_within(data, ReadOptions::new(), MAX_MEMORY);
    ldu_fuzz::check(&sparse_archive(bytes, route), ReadOptions::new());
});
