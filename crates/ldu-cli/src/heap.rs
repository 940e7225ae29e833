//! The allocator, for Rust and for GMP.
//!
//! It is mimalloc, which keeps freed memory and asks for huge pages: with the C library's, page faults
//! take a fifth of a factorization. But mimalloc reserves far more address space than it uses, so under
//! `ulimit -v` or `ulimit -d` the C library's serves.
#![allow(unsafe_code, reason = "an allocator hands out raw memory")]

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout, System, handle_alloc_error};
use std::ffi::c_void;
use std::sync::LazyLock;

#[global_allocator]
static HEAP: Heap = Heap;

/// Settled by the first allocation.
static IS_LIMITED: LazyLock<bool> = LazyLock::new(|| {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: `getrlimit` writes only to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY }
    })
});

struct Heap;

macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        unsafe fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: the caller's promises are passed on.
            unsafe { if *IS_LIMITED { System.$name($($argument),*) } else { MiMalloc.$name($($argument),*) } }
        }
    )*};
}

// SAFETY: `IS_LIMITED` never changes, so each block returns to the allocator that it came from.
unsafe impl GlobalAlloc for Heap {
    forward! {
        alloc(layout: Layout) -> *mut u8;
        alloc_zeroed(layout: Layout) -> *mut u8;
        realloc(block: *mut u8, layout: Layout, size: usize) -> *mut u8;
        dealloc(block: *mut u8, layout: Layout) -> ();
    }
}

/// Call this before the first big integer is made, and before a thread is started.
pub fn set_up() {
    if !*IS_LIMITED {
        // SAFETY: GMP holds no memory yet, and no other thread can be inside it.
        unsafe { gmp_mpfr_sys::gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free)) };
    }
    ldu_core::share_heap_if_capped();
}

/// Whether a limit leaves room for the arguments and for the stacks of three helping threads. Only the work after that
/// counts its memory.
pub fn has_room_to_start() -> bool {
    const BYTES: usize = 7 << 20;
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // A trial by `malloc` would make it keep more memory afterwards.
    // SAFETY: the mapping is a new one, which nothing uses before it is removed.
    !*IS_LIMITED
        || unsafe {
            let trial = libc::mmap(std::ptr::null_mut(), BYTES, access, kind, -1, 0);
            trial != libc::MAP_FAILED && libc::munmap(trial, BYTES) == 0
        }
}

fn limbs(bytes: usize) -> Layout {
    Layout::array::<u64>(bytes.div_ceil(8).max(1)).expect("GMP's sizes are far below the address space")
}

/// GMP cannot go on without its memory.
fn granted(block: *mut u8, bytes: usize) -> *mut c_void {
    if block.is_null() { handle_alloc_error(limbs(bytes)) } else { block.cast() }
}

extern "C" fn allocate(bytes: usize) -> *mut c_void {
    // SAFETY: the layout is not empty.
    granted(unsafe { MiMalloc.alloc(limbs(bytes)) }, bytes)
}

unsafe extern "C" fn reallocate(block: *mut c_void, old: usize, bytes: usize) -> *mut c_void {
    // SAFETY: GMP passes a block from these functions, with the size that it asked for.
    granted(unsafe { MiMalloc.realloc(block.cast(), limbs(old), limbs(bytes).size()) }, bytes)
}

unsafe extern "C" fn free(block: *mut c_void, bytes: usize) {
    // SAFETY: as in `reallocate`.
    unsafe { MiMalloc.dealloc(block.cast(), limbs(bytes)) }
}
