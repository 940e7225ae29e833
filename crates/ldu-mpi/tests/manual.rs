//! The Python in `docs/clusters.md` reads what the command writes.

mod launch;

use ldu::{Factor, Integer, Matrix, Options, SavedFactors};
use std::fs;
use std::process::Command;

#[test]
fn the_python_reader_gets_every_entry() {
    let manual = include_str!("../../../docs/clusters.md");
    let script = manual.split("```python\n").nth(1).unwrap().split("```").next().unwrap();
    // Large enough for several blocks in each shard, and oblong so that U has rows of the identity.
    let mut random = fastrand::Rng::with_seed(1);
    let a = Matrix::from_fn(60, 70, |_, _| random.i64(..)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a"), a.to_string()).unwrap();
    let mut factor = launch::mpirun(folder.path());
    factor.args(["-np", "2", env!("CARGO_BIN_EXE_ldu-mpi"), "factor", "a", "--output", "factors"]);
    assert!(factor.output().unwrap().status.success());

    let output = Command::new("python3").args(["-c", script]).current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut found: Vec<&str> = str::from_utf8(&output.stdout).unwrap().lines().collect();
    let mut expected = Vec::new();
    let mut line = |factor: Factor, row, col, value: ldu::Entry<'_>| {
        expected.push(format!("{factor} {row} {col} {:#x}", Integer::from(value)));
    };
    a.factor(&Options::new()).unwrap().for_each_entry(&mut line).unwrap();
    found.sort_unstable();
    expected.sort_unstable();
    assert!(found == expected);
}
