//! A folder to run in, and the matrices and checks that the tests share.

use crate::launch::mpirun;
use ldu::{Factor, Integer, Kernel, Matrix, Options, SavedFactors};
use ldu_io::shards::Shards;
use ldu_io::{OutputFormat, write_matrix};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_ldu-mpi");

pub struct Fixture(TempDir);

pub struct Done {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Fixture {
    /// A folder that holds the matrix as `a`.
    pub fn with(a: &Matrix) -> Self {
        let fixture = Fixture(tempfile::tempdir().unwrap());
        fixture.put("a", a);
        fixture
    }

    pub fn put(&self, name: &str, a: &Matrix) {
        write_matrix(
            &mut File::create(self.path(name)).unwrap(),
            &a.clone().into(),
            OutputFormat::MatrixMarket,
        )
        .unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `line` is what follows `mpirun`, with `@` for the program.
    pub fn command(&self, line: &str) -> Command {
        let mut command = mpirun(self.0.path());
        command.args(line.split_whitespace().map(|word| if word == "@" { PROGRAM } else { word }));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn launch(&self, line: &str) -> Done {
        self.command(line).output().unwrap().into()
    }

    pub fn run(&self, processes: usize, arguments: &str) -> Done {
        self.launch(&format!("-np {processes} @ {arguments}"))
    }

    /// Every file at any depth, with its content.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        paths_under(&self.path(folder))
            .into_iter()
            .map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect()
    }

    /// Checks that a folder holds exactly the library's factors, each entry once.
    pub fn assert_factors(&self, folder: &str, a: &Matrix, options: &Options) {
        let (shards, local) = (Shards::open(self.path(folder)).unwrap(), a.factor(options).unwrap());
        assert_eq!(
            (shards.nrows(), shards.ncols(), shards.modulus()),
            (a.nrows(), a.ncols(), local.modulus())
        );
        assert_eq!(shards.pivots(), local.pivots());
        assert!(entries(&shards) == entries(&local));
    }
}

pub fn paths_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { paths_under(&path) } else { vec![path] }).collect()
}

fn entries(factors: &dyn SavedFactors) -> Vec<(bool, usize, usize, Integer)> {
    let mut all = Vec::new();
    factors
        .for_each_entry(&mut |factor, row, col, value| {
            all.push((factor == Factor::U, row, col, value.into()))
        })
        .unwrap();
    all.sort();
    all
}

impl From<Output> for Done {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Done {
    #[track_caller]
    pub fn ok(&self) -> &str {
        assert_eq!(self.status, Some(0), "{}", self.err);
        &self.out
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.ok()).unwrap()
    }

    #[track_caller]
    pub fn stats(&self) -> Value {
        self.ok();
        serde_json::from_str(self.err.lines().last().unwrap()).unwrap()
    }

    /// Checks the status, and that there is one message and it has this in it.
    #[track_caller]
    pub fn refused(&self, status: i32, cause: &str) {
        let is_message = |line: &&str| line.starts_with("ldu-mpi: ") || line.starts_with("error: ");
        let messages: Vec<&str> = self.err.lines().filter(is_message).collect();
        assert_eq!((self.status, messages.len()), (Some(status), 1), "{}", self.err);
        assert!(messages[0].contains(cause), "{}", self.err);
    }
}

/// Entries of about `32 · words` bits, of either sign.
pub fn random(rows: usize, cols: usize, words: usize) -> Matrix {
    let mut random = fastrand::Rng::with_seed((1000 * rows + cols) as u64);
    Matrix::from_fn(rows, cols, |_, _| (0..words).fold(Integer::new(), |sum, _| (sum << 32) + random.i32(..)))
        .unwrap()
}

/// A product through `rank` dimensions.
pub fn of_rank(rows: usize, cols: usize, rank: usize, words: usize) -> Matrix {
    let (left, right) = (random(rows, rank, words), random(rank, cols, words));
    let term = |i, j, k| left.get(i, k).unwrap().to_integer() * right.get(k, j).unwrap().to_integer();
    Matrix::from_fn(rows, cols, |i, j| (0..rank).map(|k| term(i, j, k)).sum::<Integer>()).unwrap()
}

/// The primes that a run takes, in order.
pub fn primes() -> impl Iterator<Item = u64> {
    let forced = std::env::var("LDU_KERNEL").ok().and_then(|name| name.parse::<Kernel>().ok());
    ldu_crt::primes(&[], ldu_field::limits(forced.unwrap_or_else(ldu_field::best_kernel)).prime_bits)
}
