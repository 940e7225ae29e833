//! Signals that a terminal sends, through a pseudo-terminal of the test's own.
#![cfg(target_os = "linux")]
#![allow(unsafe_code, reason = "terminals are set up through the C library")]

use crate::fixture::{Fixture, wait_until};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

/// Starts `command` in a session with a new terminal, and gives the terminal's other end.
fn start_on_terminal(mut command: Command) -> (Child, File) {
    let keyboard = File::options().read(true).write(true).open("/dev/ptmx").unwrap();
    let descriptor = keyboard.as_raw_fd();
    // SAFETY: `descriptor` is open until `spawn` returns. Between `fork` and `exec` the closure only makes
    // system calls, on integers.
    unsafe {
        assert_eq!(libc::unlockpt(descriptor), 0);
        command.pre_exec(move || {
            let terminal = libc::ioctl(descriptor, libc::TIOCGPTPEER, libc::O_RDWR | libc::O_NOCTTY);
            let is_ready = libc::setsid() >= 0 && libc::ioctl(terminal, libc::TIOCSCTTY, 0) == 0;
            if is_ready { Ok(()) } else { Err(io::Error::last_os_error()) }
        });
    }
    (command.spawn().unwrap(), keyboard)
}

/// Unlike `wait`, this leaves the child's input open.
fn status_of(mut child: Child) -> ExitStatus {
    wait_until(|| child.try_wait().unwrap().is_some());
    child.wait().unwrap()
}

#[test]
fn ctrl_c_ends_the_loop_of_a_shell_after_cleaning_up() {
    let fixture = Fixture::new();
    let mut shell = fixture.program("bash");
    shell.args(["-c", "for i in 1 2; do $LDU det --output out; echo > went-on; exit; done"]);
    let (child, mut keyboard) = start_on_terminal(shell);
    wait_until(|| !fixture.hidden_files().is_empty());
    keyboard.write_all(b"\x03").unwrap();
    assert_eq!(status_of(child).signal(), Some(libc::SIGINT));
    assert!(!fixture.path("went-on").exists() && fixture.hidden_files().is_empty());
}

#[test]
fn a_hangup_keeps_the_finished_results() {
    let fixture = Fixture::new();
    let (child, keyboard) = start_on_terminal(fixture.command("det a - --output out"));
    wait_until(|| fixture.has_begun_output(0));
    drop(keyboard);
    assert_eq!(status_of(child).signal(), Some(libc::SIGHUP));
    assert!(fixture.read("out") == "a\t45\n" && fixture.hidden_files().is_empty());
}
