//! Memory is counted before it is taken, since GMP aborts where an allocation fails.

mod cgroup;
#[cfg(unix)]
mod posix;
mod size;
mod system;
mod text;

use crate::{Result, Stop};
use std::sync::OnceLock;
use system::Room;

pub use size::ByteSize;

/// Up to this many bytes are granted without asking the system, which costs about 100 µs.
/// A larger need must leave as much free, for such small ones and for the allocator's slack.
pub const ALWAYS_AVAILABLE: u64 = 4 << 20;

/// What is assumed where the system says nothing: a 47-bit address space.
const ADDRESS_SPACE: u64 = 1 << 47;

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
    settled: OnceLock<u64>,
}

impl MemoryBudget {
    /// Without an `explicit` limit, the limit is [`available_memory`]. An explicit one may be
    /// higher, at the cost of swapping, but never above what the system would refuse or kill for.
    pub fn new(explicit: Option<u64>) -> Self {
        MemoryBudget { explicit, held: 0, settled: OnceLock::new() }
    }

    /// For work that starts while its caller holds `bytes`. They count against the explicit limit
    /// only, as the system has counted them already.
    pub fn holding(self, bytes: u64) -> Self {
        MemoryBudget { held: self.held.saturating_add(bytes), settled: OnceLock::new(), ..self }
    }

    /// Fails unless the work may hold `total` bytes, those that it holds already included.
    /// Totals are floats so that an absurd shape cannot overflow them.
    #[inline]
    pub fn require(&self, total: f64) -> Result<()> {
        match self.limit_for(total) {
            limit if total > limit as f64 => Err(Stop::Memory {
                needed: (total as u64).saturating_add(self.held),
                limit: limit.saturating_add(self.held).min(self.explicit.unwrap_or(u64::MAX)),
            }),
            _ => Ok(()),
        }
    }

    /// A limit that is good enough to judge `total` by: for a small total it may be too low.
    #[inline]
    pub fn limit_for(&self, total: f64) -> u64 {
        let explicit = self.explicit.map(|limit| limit.saturating_sub(self.held));
        match explicit {
            Some(limit) if limit <= ALWAYS_AVAILABLE => limit,
            _ if total <= ALWAYS_AVAILABLE as f64 => ALWAYS_AVAILABLE,
            _ => *self.settled.get_or_init(|| settle(explicit, system::room())),
        }
    }
}

fn settle(explicit: Option<u64>, room: system::Rooms) -> u64 {
    let Room { free, hard } = room.share(1);
    let system = if explicit.is_some() { hard } else { free }.min(ADDRESS_SPACE);
    system.saturating_sub(ALWAYS_AVAILABLE).max(ALWAYS_AVAILABLE).min(explicit.unwrap_or(u64::MAX))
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

    #[test]
    fn an_explicit_limit_may_pass_the_free_memory_but_no_hard_limit() {
        let limit = |explicit, own| settle(explicit, Rooms { shared: SHARED, own });
        assert_eq!(limit(None, u64::MAX), 4 * GIB - ALWAYS_AVAILABLE);
        assert_eq!(limit(Some(5 * GIB), u64::MAX), 5 * GIB);
        assert_eq!(limit(Some(9 * GIB), u64::MAX), 6 * GIB - ALWAYS_AVAILABLE);
        assert_eq!(limit(Some(5 * GIB), GIB), GIB - ALWAYS_AVAILABLE);
    }

    #[test]
    fn what_the_caller_holds_counts_against_an_explicit_limit() {
        let budget = MemoryBudget::new(Some(1000)).holding(300).holding(400);
        assert_eq!(budget.require(300.0), Ok(()));
        assert_eq!(budget.require(301.0), Err(Stop::Memory { needed: 1001, limit: 1000 }));
        assert_eq!(budget.holding(400).require(1.0), Err(Stop::Memory { needed: 1101, limit: 1000 }));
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
            assert_eq!(budget.settled.get(), None);
            let refusal = budget.require(1e30).unwrap_err();
            assert_eq!(refusal, Stop::Memory { needed: u64::MAX, limit: *budget.settled.get().unwrap() });
        }
    }
}
