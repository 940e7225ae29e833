//! Rows or columns, listed by their number of entries.

use crate::csr::NONE;

/// A doubly linked ring for each count. The nodes are the lines, and then one head for each count.
pub struct Buckets {
    counts: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// How many lines have an entry.
    pub occupied: usize,
}

impl Buckets {
    /// No line will ever have more than `most` entries.
    pub fn new(counts: impl ExactSizeIterator<Item = usize> + DoubleEndedIterator, most: usize) -> Self {
        let alone: Vec<u32> = (0..(counts.len() + most + 1) as u32).collect();
        let mut buckets =
            Buckets { counts: vec![0; counts.len()], next: alone.clone(), previous: alone, occupied: 0 };
        counts.enumerate().rev().for_each(|(line, count)| buckets.set(line as u32, count));
        buckets
    }

    #[inline]
    pub fn count(&self, line: u32) -> usize {
        self.counts[line as usize] as usize
    }

    /// Lists a line first among those of its new count.
    #[inline]
    pub fn set(&mut self, line: u32, count: usize) {
        self.hide(line);
        self.occupied = self.occupied + usize::from(count > 0) - usize::from(self.count(line) > 0);
        self.counts[line as usize] = count as u32;
        if count > 0 {
            let head = self.counts.len() + count;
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

    /// The first line with this count, or `NONE`.
    #[inline]
    pub fn first(&self, count: usize) -> u32 {
        self.after((self.counts.len() + count) as u32)
    }

    /// The next line with the same count, or `NONE`.
    #[inline]
    pub fn after(&self, line: u32) -> u32 {
        self.next
            .get(line as usize)
            .copied()
            .filter(|&next| (next as usize) < self.counts.len())
            .unwrap_or(NONE)
    }
}
