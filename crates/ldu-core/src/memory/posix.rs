//! What any Unix system tells, with or without `/proc`.

#![allow(unsafe_code, reason = "the C library is the only source of these figures")]
#![allow(clippy::unnecessary_cast, reason = "the C types differ between systems")]

#[cfg(not(target_os = "openbsd"))]
use libc::RLIMIT_AS;
/// OpenBSD has no limit on address space, and counts mappings as data.
#[cfg(target_os = "openbsd")]
use libc::RLIMIT_DATA as RLIMIT_AS;

/// The room under `ulimit -v` and `ulimit -d`. `used` looks up a field of `/proc/self/status`;
/// where it cannot, the peak resident size stands in.
pub fn ulimit_room(used: impl Fn(&'static str) -> Option<u64>) -> u64 {
    let room = |resource, label| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call writes only to `limit`, and leaves it as it is if it fails.
        unsafe { libc::getrlimit(resource, &mut limit) };
        match limit.rlim_cur {
            libc::RLIM_INFINITY => u64::MAX,
            limit => (limit as u64).saturating_sub(used(label).unwrap_or_else(peak_resident)),
        }
    };
    room(RLIMIT_AS, "VmSize:").min(room(libc::RLIMIT_DATA, "VmData:"))
}

/// Keeps glibc from making a heap for each new thread.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn share_heap() {
    // SAFETY: `mallopt` takes two integers, and sets the parameter under the allocator's lock.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
}

/// The physical memory, less the most that this process has held.
pub fn physical_room() -> u64 {
    // SAFETY: `sysconf` takes and returns plain integers.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok().filter(|&answer| answer > 0);
    match (ask(libc::_SC_PHYS_PAGES), ask(libc::_SC_PAGESIZE)) {
        (Some(pages), Some(size)) => pages.saturating_mul(size).saturating_sub(peak_resident()),
        _ => u64::MAX,
    }
}

fn peak_resident() -> u64 {
    const UNIT: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    // SAFETY: `rusage` holds only integers, so zeros are valid, and the call writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * UNIT
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::super::text;
    use super::*;

    #[test]
    fn the_figures_without_proc_agree_with_it() {
        let field = |file, label| text::field(&text::read(file).unwrap(), label).unwrap();
        let (resident, total) = (field("/proc/self/status", "VmRSS:"), field("/proc/meminfo", "MemTotal:"));
        assert!((resident / 2..total).contains(&peak_resident()));
        // A container may show less in /proc than the machine has.
        assert!((total / 2..u64::MAX).contains(&physical_room()));
    }
}
