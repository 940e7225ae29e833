//! The limits of Linux control groups, which containers and batch schedulers set.

use super::system::Room;
use super::text;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Version 1 writes "no limit" as a number just below 2⁶³.
const NO_LIMIT: u64 = 1 << 62;

/// The names that one version of control groups uses.
#[derive(PartialEq)]
struct Version {
    /// Above this the kernel kills a process.
    max: &'static str,
    /// Above this it throttles the group.
    high: Option<&'static str>,
    usage: &'static str,
    /// The page cache in `memory.stat`. It counts as usage, but the kernel gives it up on demand.
    cache: [&'static str; 2],
}

const V1: Version = Version {
    max: "memory.limit_in_bytes",
    high: None,
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file", "total_inactive_file"],
};
const V2: Version = Version {
    max: "memory.max",
    high: Some("memory.high"),
    usage: "memory.current",
    cache: ["active_file", "inactive_file"],
};

/// A hierarchy of groups that shows the group `root` as the folder `point`.
struct Mount {
    version: &'static Version,
    root: PathBuf,
    point: PathBuf,
}

/// The least room in the groups that hold this process.
pub fn room() -> Room {
    // A host may have thousands of mounts, and these do not move.
    static MOUNTS: OnceLock<Vec<Mount>> = OnceLock::new();
    let mounts = MOUNTS.get_or_init(|| {
        text::read("/proc/self/mountinfo").unwrap_or_default().lines().filter_map(Mount::parse).collect()
    });
    room_in(mounts, &text::read("/proc/self/cgroup").unwrap_or_default())
}

/// `membership` has lines `id:controllers:group`, with no controllers for version 2.
fn room_in(mounts: &[Mount], membership: &str) -> Room {
    let groups = membership.lines().filter_map(|line| match line.split_once(':')?.1.split_once(':')? {
        ("", group) => Some((&V2, group)),
        (controllers, group) => has_memory(controllers).then_some((&V1, group)),
    });
    let mut room = Room::UNLIMITED;
    for (version, group) in groups {
        for mount in mounts.iter().filter(|mount| mount.version == version) {
            // The limit of each enclosing group applies too.
            let nested = Path::new(group).strip_prefix(&mount.root).into_iter().flat_map(Path::ancestors);
            room = nested.map(|group| version.room(&mount.point.join(group))).fold(room, Room::least);
        }
    }
    room
}

fn has_memory(controllers: &str) -> bool {
    controllers.split(',').any(|name| name == "memory")
}

impl Mount {
    /// Reads `id parent device root point … - type source options`.
    fn parse(line: &str) -> Option<Mount> {
        let (place, system) = line.split_once(" - ")?;
        let version = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => &V2,
            ["cgroup", _, options] if has_memory(options) => &V1,
            _ => return None,
        };
        let unescape = |path: &str| path.replace("\\040", " ").replace("\\134", "\\").into();
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Mount { version, root: paths.next()?, point: paths.next()? })
    }
}

impl Version {
    fn room(&self, group: &Path) -> Room {
        let limit = |file| text::number(group.join(file)).filter(|&limit| limit < NO_LIMIT);
        let (max, high) = (limit(self.max), self.high.and_then(limit));
        if max.is_none() && high.is_none() {
            return Room::UNLIMITED;
        }
        let stat = text::read(group.join("memory.stat")).unwrap_or_default();
        let cache = self.cache.iter().filter_map(|label| text::field(&stat, label)).sum();
        let used = text::number(group.join(self.usage)).unwrap_or(0).saturating_sub(cache);
        let left = |limit: Option<u64>| limit.map_or(u64::MAX, |limit| limit.saturating_sub(used));
        Room { free: left(high).min(left(max)), hard: left(max) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The room with `files` in a hierarchy of this `kind` that is mounted from the group `root`.
    fn room_with(kind: &str, root: &str, membership: &str, files: &[(&str, &str)]) -> Room {
        let folder = tempfile::Builder::new().prefix("a b").tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        let point = folder.path().to_str().unwrap().replace(' ', "\\040");
        let mount = Mount::parse(&format!("36 32 0:33 {root} {point} rw shared:9 - {kind}"));
        room_in(mount.as_slice(), membership)
    }

    #[test]
    fn version_2_has_the_least_room_of_nested_groups_with_their_page_cache() {
        let files = [
            ("job/memory.max", "1000\n"),
            ("job/memory.current", "900\n"),
            ("job/memory.stat", "anon 300\ninactive_file 200\nactive_file 400\n"),
            ("job/step/memory.max", "max\n"),
            ("job/step/memory.high", "600\n"),
            ("job/step/memory.current", "100\n"),
        ];
        let room = |membership| room_with("cgroup2 cgroup2 rw", "/", membership, &files);
        assert_eq!(room("0::/job\n"), Room { free: 700, hard: 700 });
        assert_eq!(room("0::/job/step\n"), Room { free: 500, hard: 700 });
        assert_eq!(room("0::/other\n"), Room::UNLIMITED);
    }

    #[test]
    fn version_1_is_found_beside_other_controllers_and_inside_a_container() {
        let files = [
            ("memory.limit_in_bytes", "9223372036854771712\n"),
            ("task/memory.limit_in_bytes", "1000\n"),
            ("task/memory.usage_in_bytes", "900\n"),
            ("task/memory.stat", "active_file 1\ntotal_inactive_file 200\ntotal_active_file 400\n"),
        ];
        let room = |membership| room_with("cgroup cgroup rw,cpu,memory", "/box", membership, &files);
        assert_eq!(room("5:pids:/\n4:cpu,memory:/box/task\n0::/\n"), Room { free: 700, hard: 700 });
        assert_eq!(room("5:pids:/box/task\n4:cpu,memory:/box\n"), Room::UNLIMITED);
    }
}
