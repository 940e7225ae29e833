//! Ctrl-C, and the SIGTERM that a job scheduler sends at its time limit.

use crate::console::Console;
use crate::output::Sink;
use ldu::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::Duration;
use std::{io, thread};

/// How long the run has to write its finished results before it is ended from outside.
const GRACE: Duration = Duration::from_millis(400);
/// How long the last message may wait on a terminal or pipe that takes nothing.
const LAST_WORDS: Duration = Duration::from_millis(100);

/// Cancels the run on a signal, and ends the process if the run is blocked and cannot notice.
pub struct Interrupt {
    pub token: CancelToken,
    /// Set by the handler itself, before the run can see its input end from the same Ctrl-C.
    signal: Arc<AtomicUsize>,
    sink: OnceLock<Arc<Sink>>,
    console: Arc<Console>,
}

impl Interrupt {
    pub fn watch(console: Arc<Console>) -> io::Result<Arc<Self>> {
        let (token, signal, sink) = Default::default();
        let interrupt = Arc::new(Interrupt { token, signal, sink, console });
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(signal, Arc::clone(&interrupt.signal), signal as usize)?;
        }
        // With SIGXFSZ caught, a write past `ulimit -f` is an error like a full disk.
        let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
        let (watcher, (started, wait)) = (Arc::clone(&interrupt), mpsc::channel::<()>());
        thread::Builder::new().name("signals".into()).spawn(move || {
            drop(started);
            if signals.forever().any(|signal| signal != SIGXFSZ) {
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
        if self.signal.load(Ordering::SeqCst) != 0 {
            self.exit();
        }
    }

    fn exit(&self) -> ! {
        // Both the run and the watcher may get here. The second waits for the first to exit.
        static EXITING: Mutex<()> = Mutex::new(());
        let _first = EXITING.lock();
        let message = match self.sink.get().map(|sink| sink.close(false)) {
            Some(Err(error)) => format!("interrupted, and cannot keep the output: {error}"),
            _ => "interrupted".into(),
        };
        let (console, (said, wait)) = (Arc::clone(&self.console), mpsc::channel::<()>());
        let _ = thread::Builder::new().spawn(move || {
            console.close();
            console.error(&message);
            drop(said);
        });
        let _ = wait.recv_timeout(LAST_WORDS);
        signal_hook::low_level::exit(128 + self.signal.load(Ordering::SeqCst) as i32)
    }
}
