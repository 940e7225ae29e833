//! Memory is counted before it is taken, since GMP aborts where an allocation fails.

mod cgroup;
#[cfg(unix)]
mod posix;
mod system;
mod text;

use crate::{Result, Stop};
use std::sync::OnceLock;
use system::Room;

pub use system::share_heap_if_capped;

/// Up to this many bytes are granted without asking the system, which costs about 100 µs, unless a `ulimit` is
/// set. A larger need must leave as much free, for such small ones and for the allocator's slack.
pub const ALWAYS_AVAILABLE: u64 = 4 << 20;

/// Up to this many are granted under any `ulimit`.
const NEGLIGIBLE: u64 = 128 << 10;

/// The share of the room under a `ulimit` that estimates may fill. Address space also counts the unused ends of
/// growing lists and the holes in the heap, and a real peak may pass its estimate by a quarter.
const USABLE_ADDRESS_SPACE: f64 = 0.7;

/// What is assumed where the system says nothing: a 47-bit address space.
const ADDRESS_SPACE: u64 = 1 << 47;

/// The room that one computation had at its start.
///
/// A stage may count on bytes that it has not allocated yet, so the system's later answers do not show them. All
/// that the stages count is therefore held against the first answer.
#[derive(Debug, Default)]
pub struct InitialRoom {
    /// What the caller held at the start, which the system has counted.
    held: u64,
    room: OnceLock<Room>,
}

impl InitialRoom {
    /// The system is asked when the computation first outgrows what is granted without asking.
    pub fn new(held: u64) -> Self {
        InitialRoom { held, room: OnceLock::new() }
    }
}

/// The limit for one piece of work, which may check its growing total as often as it likes.
///
/// The system is asked once, when a total first exceeds [`ALWAYS_AVAILABLE`]. Its answer is kept,
/// since it falls as the work takes memory. Every other check is a comparison.
///
/// ```
/// let budget = ldu_core::MemoryBudget::new(Some(1000));
/// assert!((1..=1000).all(|total| budget.require(total as f64).is_ok()));
/// assert!(budget.require(1001.0).is_err());
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryBudget {
    explicit: Option<u64>,
    held: u64,
    /// The part of `held` that the computation has added since its start, and the room at that start.
    added: u64,
    initial: Option<Room>,
    is_capped: OnceLock<bool>,
    current: OnceLock<Room>,
}

impl MemoryBudget {
    /// Without an `explicit` limit, the limit is [`available_memory`]. An explicit one may be
    /// higher, at the cost of swapping, but never above what the system would refuse or kill for.
    pub fn new(explicit: Option<u64>) -> Self {
        MemoryBudget { explicit, ..MemoryBudget::default() }
    }

    /// For work that starts while its caller holds `bytes`. They count against the explicit limit
    /// only, as the system has counted them already.
    pub fn holding(self, bytes: u64) -> Self {
        MemoryBudget { held: self.held.saturating_add(bytes), ..self }
    }

    /// For a stage of the computation that had this room, and is about to take `bytes`.
    pub(crate) fn within(mut self, initial: &InitialRoom, bytes: f64) -> Self {
        self.added = self.held.saturating_sub(initial.held);
        if self.must_ask(bytes + self.added as f64) {
            self.initial = Some(*initial.room.get_or_init(|| self.current()));
        }
        self
    }

    /// Fails unless the work may hold `total` bytes, those that it holds already included.
    /// Totals are floats so that an absurd shape cannot overflow them.
    #[inline]
    pub fn require(&self, total: f64) -> Result<()> {
        if total > self.limit_for(total) as f64 { Err(self.refusal(total)) } else { Ok(()) }
    }

    /// A limit that is good enough to judge `total` by: for a small total it may be too low.
    #[inline]
    pub fn limit_for(&self, total: f64) -> u64 {
        let system = self.system_limit(total).saturating_sub(self.added);
        self.explicit.map_or(system, |limit| system.min(limit.saturating_sub(self.held)))
    }

    /// The most that `total` and the added bytes may be together.
    #[inline]
    fn system_limit(&self, total: f64) -> u64 {
        let room = self.room(total);
        if self.explicit.is_some() { room.hard } else { room.free }
    }

    #[inline]
    fn room(&self, total: f64) -> Room {
        let current = match self.must_ask(total) {
            true => self.current(),
            false => Room::both((total as u64).saturating_add(1).max(NEGLIGIBLE)),
        };
        current.map(|bytes| bytes.saturating_add(self.added)).least(self.initial.unwrap_or(Room::UNLIMITED))
    }

    #[inline]
    fn must_ask(&self, total: f64) -> bool {
        total > ALWAYS_AVAILABLE as f64
            || total > NEGLIGIBLE as f64 && *self.is_capped.get_or_init(system::is_capped)
    }

    fn current(&self) -> Room {
        *self.current.get_or_init(|| usable(system::room()))
    }

    #[cold]
    fn refusal(&self, total: f64) -> Stop {
        let needed = |beside: u64| (total as u64).saturating_add(beside);
        let is_hard = needed(self.added) > self.room(total).hard;
        match self.explicit.filter(|limit| limit.saturating_sub(self.held) == self.limit_for(total)) {
            Some(limit) => Stop::Memory { needed: needed(self.held), limit, is_hard },
            None => Stop::Memory { needed: needed(self.added), limit: self.system_limit(total), is_hard },
        }
    }
}

/// What estimates may add up to in these rooms.
fn usable(rooms: system::Rooms) -> Room {
    let own = (USABLE_ADDRESS_SPACE * rooms.own as f64) as u64;
    let room = system::Rooms { own, ..rooms }.share(1);
    room.map(|bytes| bytes.min(ADDRESS_SPACE).saturating_sub(ALWAYS_AVAILABLE).max(NEGLIGIBLE))
}

/// Checks one estimate of the bytes that are about to be taken against a new [`MemoryBudget`].
pub fn require_memory(bytes: f64, limit: Option<u64>) -> Result<()> {
    MemoryBudget::new(limit).require(bytes)
}

/// What an integer of this length takes in a list of values: a word, and for a big one also its
/// limbs, its header in a list that doubles, and the allocator's.
#[inline]
pub fn integer_bytes(bits: u64) -> f64 {
    if bits <= 62 { 8.0 } else { 64.0 + bits as f64 / 8.0 }
}

/// What GMP takes for a while to multiply, divide or find a gcd, where the longest number involved
/// has these bits: up to eight times that number.
#[inline]
pub fn scratch_bytes(bits: u64) -> f64 {
    bits as f64
}

/// The bytes that this process can still take: the least of the free memory, the room
/// left in its container, and the room left under `ulimit -v` and `ulimit -d`.
///
/// On Linux it reads a few small files of `/proc` and `/sys`. On other Unix systems all physical
/// memory that this process has not used counts as free. Elsewhere it is `None`.
pub fn available_memory() -> Option<u64> {
    memory_share(1)
}

/// [`available_memory`] for each of several `processes` on one machine. They divide its free memory
/// and their container's, but each has all of its own `ulimit`.
pub fn memory_share(processes: usize) -> Option<u64> {
    Some(system::room().share(processes).free).filter(|&free| free < ADDRESS_SPACE)
}

#[cfg(test)]
mod tests {
    use super::system::Rooms;
    use super::*;

    const GIB: u64 = 1 << 30;
    const SHARED: Room = Room { free: 4 * GIB, hard: 6 * GIB };

    fn refusal(needed: u64, limit: u64, is_hard: bool) -> Result<()> {
        Err(Stop::Memory { needed, limit, is_hard })
    }

    /// A budget to which the system gives this answer.
    fn budget(explicit: Option<u64>, room: Room) -> MemoryBudget {
        MemoryBudget { current: room.into(), ..MemoryBudget::new(explicit) }
    }

    #[test]
    fn an_explicit_limit_may_pass_the_free_memory_but_no_hard_limit() {
        let require = |explicit, bytes: u64| budget(explicit, SHARED).require(bytes as f64);
        assert_eq!(require(None, 5 * GIB), refusal(5 * GIB, 4 * GIB, false));
        assert_eq!(require(Some(5 * GIB), 5 * GIB), Ok(()));
        assert_eq!(require(Some(GIB), 5 * GIB), refusal(5 * GIB, GIB, false));
        assert_eq!(require(Some(GIB), 7 * GIB), refusal(7 * GIB, GIB, true));
        assert_eq!(require(Some(9 * GIB), 7 * GIB), refusal(7 * GIB, 6 * GIB, true));
    }

    #[test]
    fn a_cap_on_address_space_is_not_filled() {
        let hard = |own| usable(Rooms { shared: SHARED, own }).hard;
        assert_eq!(hard(u64::MAX), 6 * GIB - ALWAYS_AVAILABLE);
        assert!((GIB / 2..GIB * 3 / 4).contains(&hard(GIB)));
        assert_eq!(hard(1 << 20), NEGLIGIBLE);
    }

    #[test]
    fn what_the_caller_holds_counts_against_an_explicit_limit() {
        let budget = MemoryBudget::new(Some(1000)).holding(300).holding(400);
        assert_eq!(budget.require(300.0), Ok(()));
        assert_eq!(budget.require(301.0), refusal(1001, 1000, false));
        assert_eq!(budget.holding(400).require(1.0), refusal(1101, 1000, false));
    }

    #[test]
    fn bytes_that_are_only_promised_count_against_the_system() {
        let initial = InitialRoom::new(GIB);
        let require = |held, bytes: u64| {
            budget(None, SHARED).holding(held).within(&initial, bytes as f64).require(bytes as f64)
        };
        assert_eq!(require(GIB, 4 * GIB), Ok(()));
        assert_eq!(require(4 * GIB, 2 * GIB), refusal(5 * GIB, 4 * GIB, false));
        assert_eq!(require(81 * GIB, 1), refusal(80 * GIB + 1, 4 * GIB, true));
    }

    #[test]
    fn processes_divide_only_what_they_share() {
        let rooms = Rooms { shared: SHARED, own: GIB };
        assert_eq!([2, 4, 8].map(|processes| rooms.share(processes).free), [GIB, GIB, GIB / 2]);
    }

    #[test]
    fn the_system_is_asked_only_for_a_large_total() {
        for explicit in [None, Some(u64::MAX)] {
            let budget = MemoryBudget::new(explicit);
            budget.require(ALWAYS_AVAILABLE as f64).unwrap();
            assert_eq!(budget.current.get().is_some(), system::is_capped());
            let Err(Stop::Memory { needed: u64::MAX, limit, is_hard: true }) = budget.require(1e30) else {
                panic!("no system has that much");
            };
            assert!((NEGLIGIBLE..=budget.current.get().unwrap().hard).contains(&limit));
        }
    }
}
