//! Ctrl-C, a terminal that hangs up, and the SIGTERM that a job scheduler sends at its time limit.

use crate::console::Console;
use crate::output::{ShardFolder, Sink};
use ldu::CancelToken;
use libc::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ, c_int, siginfo_t};
use signal_hook::iterator::Signals;
use std::fs::File;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::Duration;
use std::{io, thread};

/// How long the run has to write its finished results before it is ended from outside.
const GRACE: Duration = Duration::from_millis(400);
/// How long it then waits for the disk to take the output, and again for its folder.
const DISK_PATIENCE: Duration = Duration::from_millis(150);
/// How long the last message may wait on a terminal or pipe that takes nothing.
const MESSAGE_PATIENCE: Duration = Duration::from_millis(100);

/// The first signal, or 0. The handler itself sets it, before the run can see its input end from the
/// same Ctrl-C.
static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// Added to the number of a signal that the terminal sent.
const FROM_TERMINAL: c_int = 1 << 8;

/// Cancels the run on a signal, and ends the process if the run is blocked and cannot notice.
pub struct Interrupt {
    pub token: CancelToken,
    sink: OnceLock<Arc<Sink>>,
    shards: Option<Arc<ShardFolder>>,
    console: Arc<Console>,
}

impl Interrupt {
    /// Unfinished `shards` are removed on a signal.
    pub fn watch(console: Arc<Console>, shards: Option<Arc<ShardFolder>>) -> io::Result<Arc<Self>> {
        let interrupt =
            Arc::new(Interrupt { token: CancelToken::new(), sink: OnceLock::new(), shards, console });
        // `nohup`, and a shell's `&`, hand down signals that are to stay ignored.
        let heeded: Vec<c_int> =
            [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)).collect();
        heeded.iter().try_for_each(|&signal| record(signal))?;
        // With SIGXFSZ caught, a write past `ulimit -f` is an error like a full disk.
        let mut signals = Signals::new(heeded.into_iter().chain([SIGXFSZ]))?;
        let (watcher, (started, wait)) = (Arc::clone(&interrupt), mpsc::channel::<()>());
        thread::Builder::new().name("signals".into()).spawn(move || {
            drop(started);
            if RECEIVED.load(SeqCst) != 0 || signals.forever().any(|signal| signal != SIGXFSZ) {
                watcher.token.cancel();
                thread::sleep(GRACE);
                watcher.exit();
            }
        })?;
        // Its start then falls outside the measured time, and its stack inside the measured memory.
        let _ = wait.recv();
        Ok(interrupt)
    }

    /// Has the whole results in `sink` kept on a signal.
    pub fn protect(&self, sink: &Arc<Sink>) {
        self.sink.get_or_init(|| Arc::clone(sink));
    }

    /// Ends the process if a signal has come.
    pub fn exit_if_signalled(&self) {
        if RECEIVED.load(SeqCst) != 0 {
            self.exit();
        }
    }

    fn exit(&self) -> ! {
        // Both the run and the watcher may get here. The second waits for the first to exit.
        static EXITING: Mutex<()> = Mutex::new(());
        let _first = EXITING.lock();
        self.shards.iter().for_each(|folder| folder.discard());
        let sync =
            |file: File| within(DISK_PATIENCE, move || ldu_core::sync_to_disk(&file)).unwrap_or(Ok(()));
        let message = match self.sink.get().map(|sink| sink.close(sync)) {
            Some(Err(error)) => format!("interrupted, and cannot keep the output: {error}"),
            Some(Ok(Some(message))) => format!("interrupted; {message}"),
            _ => "interrupted".into(),
        };
        let console = Arc::clone(&self.console);
        within(MESSAGE_PATIENCE, move || {
            console.close();
            console.error(&message);
        });
        let received = RECEIVED.load(SeqCst);
        let signal = received & !FROM_TERMINAL;
        if received != signal {
            // A shell ends its loop only if the command dies by the signal that the shell got too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        signal_hook::low_level::exit(128 + signal)
    }
}

/// The result of `work`, unless it takes longer than `patience`.
fn within<T: Send + 'static>(patience: Duration, work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (done, wait) = mpsc::channel();
    thread::Builder::new().spawn(move || done.send(work())).ok()?;
    wait.recv_timeout(patience).ok()
}

#[allow(unsafe_code, reason = "only the C library tells how a signal is handled")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`. Without a new action the call only writes to `current`.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

#[allow(unsafe_code, reason = "only a handler sees who sent a signal")]
fn record(signal: c_int) -> io::Result<()> {
    let handler = move |info: &siginfo_t| {
        let origin = if is_from_terminal(info) { FROM_TERMINAL } else { 0 };
        let _ = RECEIVED.compare_exchange(0, signal | origin, SeqCst, SeqCst);
    };
    // SAFETY: the handler is async-signal-safe, since it only reads `info` and sets an atomic.
    unsafe { signal_hook_registry::register_sigaction(signal, handler) }.map(drop)
}

#[cfg(target_os = "linux")]
fn is_from_terminal(info: &siginfo_t) -> bool {
    info.si_code == libc::SI_KERNEL
}

/// macOS names as the sender the program that shows the terminal, which lives in another session.
#[cfg(target_vendor = "apple")]
#[allow(unsafe_code, reason = "only the C library tells the session of a process")]
fn is_from_terminal(info: &siginfo_t) -> bool {
    // SAFETY: `getsid` is a bare system call on plain integers, so a handler may make it.
    let (own, senders) = unsafe { (libc::getsid(0), libc::getsid(info.si_pid)) };
    info.si_signo == SIGINT && (info.si_pid == 0 || ![-1, own].contains(&senders))
}

/// Other systems have no common mark for it.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn is_from_terminal(info: &siginfo_t) -> bool {
    info.si_signo == SIGINT
}
