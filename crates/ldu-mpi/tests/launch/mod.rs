//! Starting Open MPI's `mpirun` on this machine alone.

use std::path::Path;
use std::process::Command;

/// `mpirun` with the settings of the script beside this file. `folder` is a fresh one.
pub fn mpirun(folder: &Path) -> Command {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/launch/mpirun"));
    // Two launchers that start together race to make one session folder.
    command.current_dir(folder).env("TMPDIR", folder);
    command
}
