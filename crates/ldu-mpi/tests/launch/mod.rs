//! Starting Open MPI's `mpirun` on this machine alone.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;

/// A hang ends as a failed test after this long.
const TIMEOUT_SECONDS: &str = "300";

/// `mpirun` with room for three processes, and no network but loopback. `folder` is a fresh one.
pub fn mpirun(folder: &Path) -> Command {
    let mut command = Command::new("mpirun");
    command.args(["--host", "localhost:3", "--oversubscribe", "--timeout", TIMEOUT_SECONDS]);
    let settings = [
        ("btl", "self,vader"),
        ("oob_tcp_if_include", "lo"),
        ("pml", "ob1"),
        // Containers may forbid one process to read another's memory.
        ("btl_vader_single_copy_mechanism", "none"),
        // Ending a failed run otherwise takes two seconds of grace.
        ("odls_base_sigkill_timeout", "0"),
    ];
    for (name, value) in settings {
        command.args(["--mca", name, value]);
    }
    // Whoever runs the tests made the folder.
    if folder.metadata().unwrap().uid() == 0 {
        command.arg("--allow-run-as-root");
    }
    // Two launchers that start together race to make one session folder.
    command.current_dir(folder).env("TMPDIR", folder);
    command
}
