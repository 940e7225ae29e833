//! What the driver needs of a group of processes.

use crate::Context;

/// A group of processes that run the same computation. Calls come from one thread at a
/// time, though not always the same one. A failed exchange must end every process.
pub trait Cluster: Sync {
    /// This process's number, from 0.
    fn index(&self) -> usize;
    /// The number of processes.
    fn size(&self) -> usize;
    /// Sends `outgoing[k]` to process k, and returns what each process sent here.
    fn exchange(&self, outgoing: Vec<Vec<u64>>) -> Vec<Vec<u64>>;
}

impl Context<'_> {
    /// This process's number, and the number of processes.
    pub fn place(&self) -> (usize, usize) {
        self.cluster.map_or((0, 1), |cluster| (cluster.index(), cluster.size()))
    }

    /// The message of every process.
    pub fn gather(&self, message: Vec<u64>) -> Vec<Vec<u64>> {
        match self.cluster {
            Some(cluster) => cluster.exchange(vec![message; cluster.size()]),
            None => vec![message],
        }
    }

    /// Whether it holds for every process. A choice that rests on anything local must go
    /// through here, or the processes could choose different methods.
    pub fn everywhere(&self, holds: bool) -> bool {
        self.gather(vec![holds.into()]).iter().all(|message| message == &[1])
    }
}
