//! Counts the bytes that Rust and GMP hold.

#![allow(unsafe_code, reason = "allocators have unsafe interfaces")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static HELD: AtomicUsize = AtomicUsize::new(0);
static BASE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// What glibc takes for a block: a header, rounded up.
fn footprint(size: usize) -> usize {
    (size + 8).next_multiple_of(16).max(32)
}

fn take(size: usize) {
    PEAK.fetch_max(HELD.fetch_add(footprint(size), Relaxed) + footprint(size), Relaxed);
}

fn give_back(size: usize) {
    HELD.fetch_sub(footprint(size), Relaxed);
}

/// Measures the peak from here on, beyond what is held now.
pub fn restart() {
    BASE.store(HELD.load(Relaxed), Relaxed);
    PEAK.store(HELD.load(Relaxed), Relaxed);
}

/// The most bytes that were held at once since `restart`.
pub fn peak() -> usize {
    PEAK.load(Relaxed) - BASE.load(Relaxed)
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each call goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        take(layout.size());
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        give_back(layout.size());
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        give_back(layout.size());
        take(size);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }
}

/// Call this before GMP has allocated anything.
pub fn count_gmp() {
    extern "C" fn allocate(size: usize) -> *mut c_void {
        take(size);
        // SAFETY: `malloc` takes any size.
        unsafe { libc::malloc(size) }
    }
    unsafe extern "C" fn reallocate(block: *mut c_void, old: usize, size: usize) -> *mut c_void {
        give_back(old);
        take(size);
        // SAFETY: GMP passes a live block, which came from `malloc`.
        unsafe { libc::realloc(block, size) }
    }
    unsafe extern "C" fn free(block: *mut c_void, size: usize) {
        give_back(size);
        // SAFETY: as above.
        unsafe { libc::free(block) }
    }
    // SAFETY: no other thread uses GMP, and these wrap the same functions as its defaults.
    unsafe { gmp_mpfr_sys::gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free)) }
}
