//! How much more memory the system would give this process.

use super::{cgroup, text};

/// Bytes that can still be taken, with `u64::MAX` for no known limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Room {
    /// Without swapping or being throttled. It is at most `hard`.
    pub free: u64,
    /// Without being refused or killed.
    pub hard: u64,
}

impl Room {
    pub const UNLIMITED: Room = Room::both(u64::MAX);

    pub const fn both(bytes: u64) -> Room {
        Room { free: bytes, hard: bytes }
    }

    pub fn map(self, change: impl Fn(u64) -> u64) -> Room {
        Room { free: change(self.free), hard: change(self.hard) }
    }

    pub fn least(self, other: Room) -> Room {
        Room { free: self.free.min(other.free), hard: self.hard.min(other.hard) }
    }
}

/// The two kinds of limit on a process.
#[derive(Clone, Copy)]
pub struct Rooms {
    /// Of the machine and the container, which other processes draw on too.
    pub shared: Room,
    /// Under this process's `ulimit`.
    pub own: u64,
}

impl Rooms {
    /// The room of one among `processes` that take equal parts.
    pub fn share(self, processes: usize) -> Room {
        let part = |shared| if shared == u64::MAX { shared } else { shared / processes.max(1) as u64 };
        Room { free: part(self.shared.free).min(self.own), hard: part(self.shared.hard).min(self.own) }
    }
}

#[cfg(unix)]
pub fn room() -> Rooms {
    use super::posix;
    let strict = text::number("/proc/sys/vm/overcommit_memory") == Some(2);
    let machine = text::read("/proc/meminfo").and_then(|meminfo| machine_room(&meminfo, strict));
    // Without /proc the swap space is unknown, so an explicit limit is believed.
    let machine = machine.unwrap_or_else(|| Room { free: posix::physical_room(), hard: u64::MAX });
    let used = |label| text::field(&text::read("/proc/self/status")?, label);
    Rooms { shared: machine.least(cgroup::room()), own: posix::ulimit_room(used) }
}

#[cfg(not(unix))]
pub fn room() -> Rooms {
    Rooms { shared: Room::UNLIMITED, own: u64::MAX }
}

/// Whether `ulimit -v` or `ulimit -d` is set. It takes two system calls.
pub fn is_capped() -> bool {
    #[cfg(unix)]
    return super::posix::ulimit_room(|_| Some(0)) != u64::MAX;
    #[cfg(not(unix))]
    false
}

/// Call this before starting a thread.
///
/// glibc reserves 64 MiB of address space for each thread's heap, and where that fails, a page for each
/// allocation. No estimate holds then, so under a `ulimit` the threads share one heap.
pub fn share_heap_if_capped() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if is_capped() {
        super::posix::share_heap();
    }
}

/// Under `strict` accounting the kernel refuses to promise more than its commit limit.
fn machine_room(meminfo: &str, strict: bool) -> Option<Room> {
    let field = |label| text::field(meminfo, label);
    let free = field("MemAvailable:")?;
    let mut hard = free.saturating_add(field("SwapFree:").unwrap_or(0));
    if strict && let (Some(limit), Some(promised)) = (field("CommitLimit:"), field("Committed_AS:")) {
        hard = hard.min(limit.saturating_sub(promised));
    }
    Some(Room { free: free.min(hard), hard })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn swap_raises_the_hard_limit_and_strict_accounting_lowers_it() {
        let meminfo = "MemAvailable: 5 kB\nSwapFree: 2 kB\nCommitLimit: 9 kB\nCommitted_AS: 6 kB\n";
        assert_eq!(machine_room(meminfo, false), Some(Room { free: 5 << 10, hard: 7 << 10 }));
        assert_eq!(machine_room(meminfo, true), Some(Room { free: 3 << 10, hard: 3 << 10 }));
    }
}
