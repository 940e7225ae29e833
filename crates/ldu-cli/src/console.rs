//! Standard error: messages, and progress bars on a terminal.

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use ldu_front::names::printable;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// Work shorter than this shows no bar.
const FIRST_DRAW: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const WITH_TOTAL: &str = "[{bar:24}] {percent:>3}%  {eta} left  {wide_msg}";
const WITHOUT_TOTAL: &str = "{spinner} {elapsed}  {wide_msg}";

pub struct Console {
    quiet: bool,
    shows_progress: bool,
    state: Mutex<State>,
    /// `None` while nothing is drawn. Held during any other write to the terminal.
    screen: Mutex<Option<Screen>>,
}

/// What the bars would show. The work only updates this; another thread draws it.
#[derive(Clone, Default)]
struct State {
    /// How many matrices of a batch are done, and how many bytes of input they came from.
    batch: Option<(u64, u64)>,
    /// The large matrix that is being worked on, and how far that has come.
    task: Option<(String, Option<Stage>)>,
    closed: bool,
}

#[derive(Clone, Copy)]
struct Stage {
    name: &'static str,
    done: u64,
    total: u64,
}

#[derive(Default)]
struct Screen {
    bars: MultiProgress,
    batch: Option<ProgressBar>,
    task: Option<ProgressBar>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let shows_progress = !quiet && io::stderr().is_terminal();
        Console { quiet, shows_progress, state: Mutex::default(), screen: Mutex::default() }
    }

    pub fn error(&self, message: &str) {
        self.line(&format!("ldu: {}", printable(message)));
    }

    /// A warning or a note, which `--quiet` silences.
    pub fn note(&self, message: &str) {
        if !self.quiet {
            self.error(message);
        }
    }

    pub fn line(&self, line: &str) {
        // There is nowhere left to report that standard error has failed.
        let _ = self.without_bars(|| io::stderr().write_all(format!("{line}\n").as_bytes()));
    }

    /// Keeps the bars off the terminal while `write` runs.
    pub fn without_bars<T>(&self, write: impl FnOnce() -> T) -> T {
        let screen = lock(&self.screen);
        if let Some(screen) = screen.as_ref() {
            let _ = screen.bars.clear();
        }
        write()
    }

    pub fn shows_progress(&self) -> bool {
        self.shows_progress
    }

    pub fn batch_progress(&self, matrices: u64, bytes: u64) {
        lock(&self.state).batch = Some((matrices, bytes));
    }

    /// Names the long task that now runs, or with `None` says that it has ended.
    pub fn task(&self, name: Option<&str>) {
        lock(&self.state).task = name.map(|name| (printable(name).into_owned(), None));
    }

    pub fn task_progress(&self, name: &'static str, done: u64, total: u64) {
        if let Some((_, latest)) = &mut lock(&self.state).task {
            *latest = Some(Stage { name, done, total });
        }
    }

    /// Starts to draw. `input_bytes` sizes the batch, and is called only if the work is long.
    pub fn start(self: &Arc<Self>, input_bytes: impl FnOnce() -> Option<u64> + Send + 'static) {
        if !self.shows_progress {
            return;
        }
        let console = Arc::clone(self);
        // Without a thread to spare, the work goes on without a bar.
        let _ = thread::Builder::new().name("progress".into()).spawn(move || {
            thread::sleep(FIRST_DRAW);
            let input_bytes = input_bytes();
            while console.draw(input_bytes) {
                thread::sleep(REDRAW);
            }
        });
    }

    /// Removes the bars for good.
    pub fn close(&self) {
        lock(&self.state).closed = true;
        if let Some(screen) = lock(&self.screen).take() {
            screen.batch.iter().chain(&screen.task).for_each(ProgressBar::finish_and_clear);
        }
    }

    fn draw(&self, input_bytes: Option<u64>) -> bool {
        let mut screen = lock(&self.screen);
        let state = lock(&self.state).clone();
        if state.closed {
            return false;
        }
        let Screen { bars, batch, task } = screen.get_or_insert_default();
        let line = state.batch.map(|(matrices, bytes)| (format!("{matrices} done"), bytes, input_bytes));
        update(bars, batch, line, false);
        let line = state.task.map(|(name, progress)| match progress {
            Some(Stage { name: stage, done, total }) => (format!("{name}: {stage}"), done, Some(total)),
            None => (name, 0, None),
        });
        let is_new_stage =
            task.as_ref().zip(line.as_ref()).is_some_and(|(bar, line)| bar.message() != line.0);
        update(bars, task, line, is_new_stage);
        true
    }
}

/// Shows a message with the work done and its total, or with `None` removes the bar.
fn update(
    bars: &MultiProgress,
    slot: &mut Option<ProgressBar>,
    line: Option<(String, u64, Option<u64>)>,
    restart: bool,
) {
    if let Some(bar) = slot.take_if(|_| restart || line.is_none()) {
        bar.finish_and_clear();
        bars.remove(&bar);
    }
    let Some((message, done, total)) = line else { return };
    let is_new = slot.is_none();
    let bar = slot.get_or_insert_with(|| bars.add(ProgressBar::no_length()));
    // The time left is known only once the work has been seen to advance.
    let has_rate = !is_new && total.is_some() && (done > bar.position() || bar.per_sec() > 0.0);
    let style = ProgressStyle::with_template(if has_rate { WITH_TOTAL } else { WITHOUT_TOTAL });
    bar.set_style(style.expect("the templates are well formed").progress_chars("=> "));
    bar.update(|state| {
        state.set_len(total.unwrap_or(u64::MAX));
        state.set_pos(done);
    });
    if is_new {
        bar.reset_eta();
    }
    bar.set_message(message);
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
