//! Rows or columns, listed by their number of entries.

use crate::csr::NONE;
use crate::scalars::Term;

/// A key exceeds its count by at most this.
const MOST_PENALTY: usize = 15;

/// A doubly linked ring for each key. The nodes are the lines, and then one head for each key.
pub struct Buckets {
    counts: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// If the lines are weighed: for each, a bound on the entries in its line of the multiplier.
    weights: Vec<u32>,
    /// How many lines have an entry.
    pub occupied: usize,
}

impl Buckets {
    /// No line will ever have more than `most` entries.
    pub fn new(counts: impl ExactSizeIterator<Item = usize> + DoubleEndedIterator, most: usize) -> Self {
        let alone: Vec<u32> = (0..(counts.len() + most + MOST_PENALTY + 1) as u32).collect();
        let mut buckets = Buckets {
            counts: vec![0; counts.len()],
            next: alone.clone(),
            previous: alone,
            weights: Vec::new(),
            occupied: 0,
        };
        counts.enumerate().rev().for_each(|(line, count)| buckets.set(line as u32, count));
        buckets
    }

    #[inline]
    pub fn count(&self, line: u32) -> usize {
        self.counts[line as usize] as usize
    }

    /// A line's count, plus one for each factor of 4 in its weight. So a line that has taken in many others waits.
    #[inline]
    pub fn key(&self, line: u32) -> usize {
        self.count(line) + self.weights.get(line as usize).map_or(0, |weight| weight.ilog2() as usize / 2)
    }

    /// No line across these has a larger key.
    pub fn longest_key(&self) -> usize {
        self.occupied + if self.weights.is_empty() { 0 } else { MOST_PENALTY }
    }

    /// Starts to weigh the lines.
    pub fn weigh(&mut self) {
        self.weights = vec![1; self.counts.len()];
    }

    /// Notes that multiples of `source` are added to the `targets`. It takes effect when they are next `set`.
    #[inline]
    pub fn inherit(&mut self, source: u32, targets: &[Term]) {
        let (Some(&added), most) = (self.weights.get(source as usize), self.counts.len() as u32) else {
            return;
        };
        for target in targets {
            let weight = &mut self.weights[target.col as usize];
            *weight = weight.saturating_add(added).min(most);
        }
    }

    /// Gives a line a new count, and lists it first among those of its key.
    #[inline]
    pub fn set(&mut self, line: u32, count: usize) {
        self.hide(line);
        self.occupied = self.occupied + usize::from(count > 0) - usize::from(self.count(line) > 0);
        self.counts[line as usize] = count as u32;
        if count > 0 {
            let head = self.counts.len() + self.key(line);
            let first = std::mem::replace(&mut self.next[head], line);
            (self.next[line as usize], self.previous[line as usize]) = (first, head as u32);
            self.previous[first as usize] = line;
        }
    }

    /// Leaves a line out of the lists until it is next `set`.
    #[inline]
    pub fn hide(&mut self, line: u32) {
        let (previous, next) = (self.previous[line as usize], self.next[line as usize]);
        (self.next[previous as usize], self.previous[next as usize]) = (next, previous);
        (self.next[line as usize], self.previous[line as usize]) = (line, line);
    }

    /// The first line with this key, or `NONE`.
    #[inline]
    pub fn first(&self, key: usize) -> u32 {
        self.after((self.counts.len() + key) as u32)
    }

    /// The next line with the same key, or `NONE`.
    #[inline]
    pub fn after(&self, line: u32) -> u32 {
        self.next
            .get(line as usize)
            .copied()
            .filter(|&next| (next as usize) < self.counts.len())
            .unwrap_or(NONE)
    }
}
