//! A chain of invariant factors, with each repeated one held once.

use rug::Integer;

/// The nonzero invariant factors, ascending, each with its count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invariants(pub Vec<(Integer, usize)>);

impl Invariants {
    /// How many there are.
    pub fn rank(&self) -> usize {
        self.0.iter().map(|run| run.1).sum()
    }

    /// Appends a multiple of the last.
    pub fn push(&mut self, value: Integer, count: usize) {
        match self.0.last_mut() {
            _ if count == 0 => {}
            Some(last) if last.0 == value => last.1 += count,
            _ => self.0.push((value, count)),
        }
    }

    /// Appends a chain of multiples of the last.
    pub fn append(&mut self, later: Invariants) {
        later.0.into_iter().for_each(|(value, count)| self.push(value, count));
    }
}
