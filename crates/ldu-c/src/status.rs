//! Failures, and the checks of arguments.

use ldu_front::{Failure, Front};
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What a call came to. `ldu_last_message` words a failure, and `ldu_last_kind` names its cause.
#[repr(C)]
#[allow(clippy::enum_variant_names, reason = "C has no namespaces")]
pub enum Status {
    /// It succeeded.
    LduOk = 0,
    /// A pointer is null, an index lies outside the matrix, or a name is unknown.
    LduArgument = 1,
    /// A file or a number cannot be read.
    LduInput = 2,
    /// The matrix or its modulus does not suit the operation, or a value does not fit its type.
    LduUnsuited = 3,
    /// There is no inverse.
    LduSingular = 4,
    /// There is no solution.
    LduInconsistent = 5,
    /// The work does not fit in memory.
    LduMemory = 6,
    /// The work was cancelled.
    LduCancelled = 7,
    /// A bug in ldu.
    LduInternal = 8,
}

pub type Outcome<T = ()> = Result<T, Failure>;

thread_local! {
    /// The kind and the message.
    static LAST: RefCell<[CString; 2]> = RefCell::default();
}

/// Runs the body of a function, and keeps its failure or its panic.
pub fn guarded(work: impl FnOnce() -> Outcome) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(Failure::of_panic(panic)));
    let Err(failure) = outcome else { return Status::LduOk };
    // A thread that is ending has no place for them.
    let _ =
        LAST.try_with(|last| last.replace([failure.kind(), &failure.message(Front::Library)].map(c_string)));
    match failure.kind() {
        "argument" | "out_of_range" => Status::LduArgument,
        "singular" => Status::LduSingular,
        "inconsistent" => Status::LduInconsistent,
        "memory" => Status::LduMemory,
        "cancelled" => Status::LduCancelled,
        "internal" => Status::LduInternal,
        "not_number" | "zero_denominator" => Status::LduInput,
        _ if matches!(failure, Failure::Read(_)) => Status::LduInput,
        _ => Status::LduUnsuited,
    }
}

/// The same for a function whose result goes to `out`.
pub fn giving<T>(out: Option<&mut MaybeUninit<T>>, work: impl FnOnce() -> Outcome<T>) -> Status {
    guarded(|| {
        given(out, "out")?.write(work()?);
        Ok(())
    })
}

pub fn wrong_argument(message: impl ToString) -> Failure {
    Failure::new("argument", message)
}

/// The pointer with this name, unless it is null.
pub fn given<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| wrong_argument(format!("`{name}` is null")))
}

/// An array, which may be null if it is empty.
pub unsafe fn array<'a, T>(start: *const T, len: usize, name: &str) -> Outcome<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    } else if len > isize::MAX as usize / size_of::<T>() {
        return Err(wrong_argument(format!("`{name}` cannot have {len} elements")));
    }
    // SAFETY: it is not null, and the caller vouches for its length.
    given((!start.is_null()).then(|| unsafe { std::slice::from_raw_parts(start, len) }), name)
}

pub unsafe fn string<'a>(start: *const c_char, name: &str) -> Outcome<&'a CStr> {
    // SAFETY: it is not null, and the caller vouches for its end.
    given((!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }), name)
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

fn last(part: usize) -> *const c_char {
    LAST.try_with(|last| last.borrow()[part].as_ptr()).unwrap_or(c"".as_ptr())
}

/// The stable name of this thread's last failure, as in the command's JSON. The library owns it until the next one.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_last_kind() -> *const c_char {
    last(0)
}

/// That failure in words, in UTF-8. They count rows and columns from 1. The library owns them until the next one.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_last_message() -> *const c_char {
    last(1)
}

/// The library's version, which is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn ldu_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
