//! How much memory this process may still take.

use crate::{Result, Stop};
use std::fs::read_to_string;
use std::path::Path;

/// Below this many bytes the system is not asked, as asking costs about 100 µs.
pub const ALWAYS_AVAILABLE: f64 = (4 << 20) as f64;

/// What is available, or where the system does not say, a 47-bit address space.
pub fn default_memory_limit() -> u64 {
    available_memory().unwrap_or(1 << 47)
}

/// Checks an estimate against `limit`, or without one against what is available.
/// Estimates are floats so that an absurd shape cannot overflow them.
pub fn require_memory(bytes: f64, limit: Option<u64>) -> Result<()> {
    if limit.is_none() && bytes <= ALWAYS_AVAILABLE {
        return Ok(());
    }
    match limit.unwrap_or_else(default_memory_limit) {
        limit if bytes > limit as f64 => Err(Stop::Memory { needed: bytes as u64, limit }),
        _ => Ok(()),
    }
}

/// The bytes that this process can still take: the least of the free memory, the room
/// left in its container, and the room left under `ulimit -v` and `ulimit -d`.
///
/// It reads a few small files of `/proc` and `/sys`, and is `None` where there are none.
pub fn available_memory() -> Option<u64> {
    let free = read("/proc/meminfo").and_then(|text| number_after(&text, "MemAvailable:"));
    [free.map(|kib| kib * 1024), container_room(), address_space_room()].into_iter().flatten().min()
}

/// The room left under `ulimit -v` and `ulimit -d`, if either is set.
fn address_space_room() -> Option<u64> {
    let (limits, status) = (read("/proc/self/limits")?, read("/proc/self/status")?);
    let room =
        |limit, used| Some(number_after(&limits, limit)?.saturating_sub(number_after(&status, used)? * 1024));
    [room("Max address space", "VmSize:"), room("Max data size", "VmData:")].into_iter().flatten().min()
}

/// The least room in the control groups, of either version, that hold this process.
fn container_room() -> Option<u64> {
    let groups = read("/proc/self/cgroup")?;
    let rooms = groups.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (root, files) = match controllers {
            "" => ("/sys/fs/cgroup", ["memory.max", "memory.current", "inactive_file"]),
            "memory" => (
                "/sys/fs/cgroup/memory",
                ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"],
            ),
            _ => return None,
        };
        let nested = Path::new(path.trim_start_matches('/')).ancestors();
        nested.filter_map(|group| group_room(&Path::new(root).join(group), files)).min()
    });
    rooms.min()
}

fn group_room(group: &Path, [limit, usage, cache]: [&str; 3]) -> Option<u64> {
    let number = |file, label| number_after(&read(group.join(file))?, label);
    // Idle page cache counts as usage, but the kernel gives it up on demand.
    let used = number(usage, "")?.saturating_sub(number("memory.stat", cache).unwrap_or(0));
    Some(number(limit, "")?.saturating_sub(used))
}

fn read(path: impl AsRef<Path>) -> Option<String> {
    read_to_string(path).ok()
}

/// `None` also where the value is a word such as "unlimited" or "max".
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_has_its_limit_less_what_cannot_be_reclaimed() {
        let group = tempfile::tempdir().unwrap();
        let write = |name, text| std::fs::write(group.path().join(name), text).unwrap();
        let room = || group_room(group.path(), ["memory.max", "memory.current", "inactive_file"]);
        write("memory.current", "700\n");
        write("memory.stat", "anon 500\ninactive_file 200\n");
        write("memory.max", "1000\n");
        assert_eq!(room(), Some(500));
        write("memory.max", "max\n");
        assert_eq!(room(), None);
    }
}
