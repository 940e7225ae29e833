//! Measures reading: `cargo run --release -p ldu-io --example speed -- 10 100`, with sizes in megabytes.
//! An argument that is no number is a file to read.

use ldu::{Integer, Matrix, RationalMatrix};
use ldu_io::{OutputFormat, ReadOptions, Reader, write_matrix};
use std::error::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 3;

fn random(seed: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    seed.hash(&mut hasher);
    hasher.finish()
}

fn matrix(order: usize, bits: u32) -> Result<RationalMatrix> {
    let entry = |i, j| {
        let limbs: Vec<_> = (0..bits.div_ceil(64)).map(|limb| random((i, j, limb))).collect();
        Integer::from_digits(&limbs, rug::integer::Order::Lsf).keep_signed_bits(bits)
    };
    Ok(Matrix::from_fn(order, order, entry)?.into())
}

fn text(matrix: &RationalMatrix, format: OutputFormat) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write_matrix(&mut bytes, matrix, format)?;
    Ok(bytes)
}

/// This thread's processor time on Linux, which other work disturbs little; elsewhere the clock's.
fn seconds(origin: Instant) -> f64 {
    // The kernel brings its count up to date when the thread yields.
    std::thread::yield_now();
    let counts = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = counts.split(' ').next().and_then(|count| count.parse::<f64>().ok());
    nanoseconds.map_or_else(|| origin.elapsed().as_secs_f64(), |nanoseconds| nanoseconds / 1e9)
}

fn measure(name: &str, bytes: &[u8], path: &Path) -> Result<()> {
    std::fs::write(path, bytes)?;
    let (best, count) = best_time(path)?;
    let megabytes = bytes.len() as f64 / 1e6;
    println!("{name:24} {megabytes:7.1} MB {count:8} matrices {best:9.6} s {:6.0} MB/s", megabytes / best);
    Ok(())
}

fn measure_file(path: &str) -> Result<()> {
    let (best, _) = best_time(path.as_ref())?;
    let mut items = Reader::open(path, &ReadOptions::new())?;
    let count = items.try_fold(0, |count, item| {
        item.map(|item| count + ldu::internal::numerator(&item.matrix).nonzeros().count())
    })?;
    println!("{path} {count:8} entries {best:9.6} s {:5.1} million/s", count as f64 / 1e6 / best);
    Ok(())
}

/// The least time that reading took, and the number of matrices.
fn best_time(path: &Path) -> Result<(f64, usize)> {
    let (mut best, mut count) = (f64::MAX, 0);
    for _ in 0..RUNS {
        let origin = Instant::now();
        let start = seconds(origin);
        count =
            Reader::open(path, &ReadOptions::new())?.try_fold(0, |count, item| item.map(|_| count + 1))?;
        best = best.min(seconds(origin) - start);
    }
    Ok((best, count))
}

fn main() -> Result<()> {
    use OutputFormat::{Csv, Json, MatrixMarket, Pari, Plain, Sms};
    let file = tempfile::NamedTempFile::new()?;

    for argument in std::env::args().skip(1) {
        let Ok(size) = argument.parse().map(|megabytes: f64| megabytes * 1e6) else {
            measure_file(&argument)?;
            continue;
        };
        let cases = [(Csv, 8), (MatrixMarket, 8), (Sms, 8), (Pari, 8), (Json, 8), (Plain, 64), (Plain, 1024)];
        for (format, bits) in cases {
            let bytes_each = text(&matrix(200, bits)?, format)?.len() as f64 / 200f64.powi(2);
            let bytes = text(&matrix((size / bytes_each).sqrt() as usize, bits)?, format)?;
            measure(&format!("{format}, {bits} bits"), &bytes, file.path())?;
        }
        let line = format!("{}\n", matrix(4, 8)?);
        measure("jsonl, 4×4, 8 bits", line.repeat(size as usize / line.len()).as_bytes(), file.path())?;
        let row = format!("{}\n", "-1.270000000000000000e+02 ".repeat(1000));
        measure("numpy.savetxt", row.repeat(size as usize / row.len()).as_bytes(), file.path())?;
    }
    Ok(())
}
