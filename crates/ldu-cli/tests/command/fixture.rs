//! A temporary folder to run the command in.

use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fs, thread};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);
pub const LDU: &str = env!("CARGO_BIN_EXE_ldu");
/// The example of Malaschonok's paper; its determinant is 45.
pub const PAPER: &str = "0 2 3 0\n0 0 0 -3\n5 3 2 1\n0 -1 0 0\n";

pub struct Fixture(tempfile::TempDir);

#[derive(Debug)]
pub struct Done {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Fixture {
    /// A folder with `a` (the paper's example), `two` (determinant -2), `flat` (rank 1) and `bad`.
    pub fn new() -> Fixture {
        let fixture = Fixture(tempfile::tempdir().unwrap());
        fixture.write("a", PAPER);
        fixture.write("two", "[[1, 2], [3, 4]]");
        fixture.write("flat", "[[1, 2, 3], [2, 4, 6]]");
        fixture.write("bad", "1 2 3\n4 x 6\n7 8 9\n");
        fixture
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files in which `--output` is put together.
    pub fn hidden_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
        entries
            .filter(|entry| entry.file_name().as_encoded_bytes()[0] == b'.')
            .map(|entry| entry.path())
            .collect()
    }

    /// Whether such a file has more than this many bytes.
    pub fn has_begun_output(&self, bytes: u64) -> bool {
        self.hidden_files().iter().any(|path| path.metadata().is_ok_and(|metadata| metadata.len() > bytes))
    }

    /// Any program, with pipes, and `$LDU` set. It ignores no signal that the tests send.
    #[allow(unsafe_code, reason = "tests that run in the background inherit ignored signals")]
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("LDU", LDU);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // SAFETY: `signal` is async-signal-safe, so it may be called between `fork` and `exec`.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            });
        }
        command
    }

    /// The arguments are the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(LDU);
        command.args(line.split_whitespace());
        command
    }

    pub fn start(&self, line: &str) -> Child {
        self.command(line).spawn().unwrap()
    }

    pub fn run(&self, line: &str) -> Done {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: &str) -> Done {
        let mut child = self.start(line);
        let mut stdin = child.stdin.take().unwrap();
        thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input.as_bytes()));
            child.wait_with_output().unwrap().into()
        })
    }

    /// Runs a script in which `$LDU` is the command.
    pub fn shell(&self, script: &str) -> Done {
        self.program("sh").args(["-c", script]).stdin(Stdio::null()).output().unwrap().into()
    }
}

impl From<Output> for Done {
    fn from(output: Output) -> Done {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Done {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    /// The one line of JSON of a run that succeeded.
    #[track_caller]
    pub fn json(self) -> Value {
        let out = self.ok();
        assert_eq!(out.lines().count(), 1);
        serde_json::from_str(&out).unwrap()
    }

    #[track_caller]
    pub fn refused(self, status: i32, words: &str) {
        assert!(self.status == Some(status) && self.out.is_empty() && self.err.contains(words), "{self:?}");
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A square matrix of random 30-bit entries, as one line of JSON.
pub fn random(order: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(order as u64);
    let rows: Vec<Vec<i32>> =
        (0..order).map(|_| (0..order).map(|_| rng.i32(-1 << 29..1 << 29)).collect()).collect();
    format!("{}\n", Value::from(rows))
}

/// A dense matrix with this determinant, as one line of JSON: min(i, j), whose determinant is 1, with
/// its first row scaled.
pub fn planted(order: usize, det: i64) -> String {
    let entry = |i: usize, j: usize| if i == 1 { det } else { i.min(j) as i64 };
    let rows: Vec<Vec<i64>> = (1..=order).map(|i| (1..=order).map(|j| entry(i, j)).collect()).collect();
    format!("{}\n", Value::from(rows))
}

/// Gives the lines of a stream one at a time, and fails if one does not come.
pub fn lines_of(stream: impl Read + Send + 'static) -> impl FnMut() -> String {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        BufReader::new(stream).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    move || lines.recv_timeout(PATIENCE).expect("a line comes")
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "the wait did not end");
        thread::sleep(Duration::from_millis(5));
    }
}

pub fn send(child: &Child, signal: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

/// Sends a signal, and gives the exit status without reading from or closing the child's pipes.
pub fn signal(child: &mut Child, name: &str) -> Option<i32> {
    send(child, name);
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE / 4 {
        thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap().code()
}
