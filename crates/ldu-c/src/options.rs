//! How operations run.

use crate::status::{Status, c_string, given, giving, guarded};
use ldu::CancelToken;
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

/// Threads, memory, progress and cancellation. None of them changes an answer.
pub struct Options {
    settings: ldu::Options,
    token: CancelToken,
}

impl Options {
    /// The defaults for null.
    pub fn of(options: Option<&Options>) -> ldu::Options {
        options
            .map_or_else(ldu::Options::new, |options| options.settings.clone().cancel(options.token.clone()))
    }
}

fn set(options: Option<&mut Options>, change: impl FnOnce(ldu::Options) -> ldu::Options) -> Status {
    guarded(|| given(options, "options").map(|options| options.settings = change(options.settings.clone())))
}

/// Gives the defaults: a thread for each core, and the memory that is available. The caller owns them.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_options_new(out: Option<&mut MaybeUninit<Box<Options>>>) -> Status {
    giving(out, || Ok(Box::new(Options { settings: ldu::Options::new(), token: CancelToken::new() })))
}

/// Sets the most threads that an operation computes on. 0 is one for each core.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_options_threads(options: Option<&mut Options>, threads: usize) -> Status {
    set(options, |settings| settings.threads(threads))
}

/// Sets the most bytes that an operation may take. One that needs more fails with LDU_MEMORY.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_options_max_memory(options: Option<&mut Options>, bytes: u64) -> Status {
    set(options, |settings| settings.max_memory(bytes))
}

/// Has `report` called with `data` as the work goes on, from any of the work's threads and perhaps from several at once.
/// Both are kept. `stage` is in words for a person, and is lent only for that call.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_options_progress(
    options: Option<&mut Options>,
    report: Option<extern "C" fn(data: *mut c_void, stage: *const c_char, done: u64, total: u64)>,
    data: *mut c_void,
) -> Status {
    let Some(report) = report else { return guarded(|| given(None, "report")) };
    let address = data.expose_provenance();
    set(options, |settings| {
        settings.progress(move |progress| {
            let data = std::ptr::with_exposed_provenance_mut(address);
            report(data, c_string(progress.stage).as_ptr(), progress.done, progress.total);
        })
    })
}

/// Makes each operation with these options fail soon with LDU_CANCELLED, now and later. It may be called while they run,
/// from another thread or from their `report`.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_options_cancel(options: Option<&Options>) -> Status {
    guarded(|| given(options, "options").map(|options| options.token.cancel()))
}

/// Frees options that no operation is using. They may be null.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_options_free(options: Option<Box<Options>>) {
    drop(options);
}
