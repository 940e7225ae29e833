//! The C library's heap under `ulimit -v`.

/// glibc reserves 64 MiB of address space for each thread's heap, and where that fails, a page for
/// each allocation. Under a limit on address space, the threads share one heap instead.
///
/// Call this before a thread is started.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the allocator is set through its C interface")]
pub fn share_if_limited() {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `getrlimit` writes only to `limit`. `mallopt` takes two integers, and no other thread
    // is running that could be inside the allocator.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// Other C libraries reserve no such room.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn share_if_limited() {}
