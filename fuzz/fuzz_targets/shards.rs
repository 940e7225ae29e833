//! A manifest, or the entries of a shard, and then `verify` on them. The input's last byte picks which.
#![no_main]

use ldu::{Matrix, Options};
use ldu_io::shards::Shards;
use std::fs;

/// A mutation rarely keeps a checksum right, so this makes the bytes one block. Gives the shard and its CRC.
fn shard(entries: &[u8]) -> (Vec<u8>, u32) {
    let mut crc = flate2::Crc::new();
    crc.update(entries);
    let [version, len, sum] = [1, entries.len() as u64, crc.sum().into()].map(u64::to_le_bytes);
    ([b"LDUSHARD", &version[..], &len, entries, &sum].concat(), crc.sum())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    thread_local! {
        static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap();
    }
    let Some((&route, bytes)) = data.split_last() else { return };
    // Small words make positions and lengths that are in range.
    let words = Vec::from_iter(bytes.iter().flat_map(|&byte| u64::from(byte % 8).to_le_bytes()));
    let (framed, crc) = shard(if route % 4 == 0 { &words } else { bytes });
    let file = if route % 4 == 1 { bytes } else { &framed };
    let listing = format!(
        r#"{{"format":"ldu-shards","version":1,"rows":2,"cols":2,"rank":1,"pivots":[{{"row":0,"col":0,"minor":"2"}}],
        "shards":[{{"file":"0.shard","bytes":{},"crc32":{crc}}}]}}"#,
        file.len()
    );
    let folder = FOLDER.with(|folder| folder.path().to_owned());
    fs::write(folder.join("0.shard"), file).unwrap();
    fs::write(folder.join("manifest.json"), if route % 4 == 2 { bytes } else { listing.as_bytes() }).unwrap();
    let (a, options) = (Matrix::from_rows([[2, 1], [4, 2]]).unwrap(), Options::new().threads(1));
    let verdict =
        Shards::open(folder).map(|shards| a.verify(&shards, &options.max_memory(ldu_fuzz::MAX_MEMORY)));
    _ = verdict.map_err(|error| error.to_string());
});
