//! A sparse matrix held as its residues modulo a batch of primes.

use super::field::Field;
use super::remainder_tree::RemainderTree;
use super::run::{PARALLEL_PRODUCTS, Run};
use super::scan::Size;
use crate::{Entry, Integer, Result};
use ldu_core::Threads;

/// Long entries wait until there are this many bytes of them, to be reduced on all threads.
const QUEUE_BYTES: usize = 1 << 18;

/// What the allocator and the queue add to each long entry.
const QUEUE_OVERHEAD: usize = 64;

struct Cell {
    row: usize,
    col: usize,
    value: Value,
}

enum Value {
    Word(i64),
    /// Where its residues start.
    Long(usize),
}

pub struct ResidueMatrix<'a> {
    tree: &'a RemainderTree<'a>,
    threads: &'a Threads,
    run: &'a Run<'a>,
    cells: Vec<Cell>,
    residues: Vec<u64>,
    queue: Vec<Integer>,
    queue_bytes: usize,
    /// Where each row starts in `cells`, once they are sorted.
    starts: Vec<usize>,
}

/// A `ResidueMatrix` modulo one of its primes.
pub struct Image<'a> {
    cells: &'a [Cell],
    starts: &'a [usize],
    pub residues: Vec<u64>,
}

impl<'a> ResidueMatrix<'a> {
    /// The memory of a matrix with one image, without the residues of its long entries.
    pub fn fixed_bytes(size: Size, rows: usize) -> f64 {
        let longest = (size.bits / 8) as f64 + QUEUE_OVERHEAD as f64;
        let queue = (size.big as f64 * longest).min(QUEUE_BYTES as f64 + longest);
        size.nonzeros as f64 * (size_of::<Cell>() + 8) as f64 + rows as f64 * 8.0 + queue
    }

    pub fn new(size: Size, tree: &'a RemainderTree, threads: &'a Threads, run: &'a Run) -> Self {
        ResidueMatrix {
            tree,
            threads,
            run,
            cells: Vec::with_capacity(size.nonzeros),
            residues: Vec::with_capacity(size.big * tree.primes()),
            queue: Vec::new(),
            queue_bytes: 0,
            starts: Vec::new(),
        }
    }

    pub fn push(&mut self, row: usize, col: usize, entry: Entry) -> Result<()> {
        let value = match entry.to_i64() {
            Some(word) => Value::Word(word),
            None => {
                let start = self.residues.len() + self.queue.len() * self.tree.primes();
                self.queue_bytes += (entry.bits() / 8) as usize + QUEUE_OVERHEAD;
                self.queue.push(entry.into());
                Value::Long(start)
            }
        };
        self.cells.push(Cell { row, col, value });
        if self.queue_bytes >= QUEUE_BYTES { self.reduce_queue() } else { Ok(()) }
    }

    /// Follows the last `push`.
    pub fn finish(&mut self, rows: usize) -> Result<()> {
        self.reduce_queue()?;
        self.run.check_cancelled()?;
        self.cells.sort_unstable_by_key(|cell| cell.row);
        self.starts = (0..=rows).map(|row| self.cells.partition_point(|cell| cell.row < row)).collect();
        Ok(())
    }

    fn reduce_queue(&mut self) -> Result<()> {
        let (tree, run, start) = (self.tree, self.run, self.residues.len());
        self.residues.resize(start + self.queue.len() * tree.primes(), 0);
        let work = std::mem::take(&mut self.queue_bytes) / 8 * tree.primes();
        let tasks = self.queue.drain(..).zip(self.residues[start..].chunks_mut(tree.primes()));
        self.threads.try_each(work >= PARALLEL_PRODUCTS, tasks.collect(), |(value, residues)| {
            tree.reduce(&value, residues, run)
        })
    }

    /// `field` is the prime of this number in the batch.
    pub fn image(&self, number: usize, field: Field) -> Image<'_> {
        let residue = |cell: &Cell| match cell.value {
            Value::Word(word) => field.of_word(word),
            Value::Long(start) => self.residues[start + number],
        };
        Image { cells: &self.cells, starts: &self.starts, residues: self.cells.iter().map(residue).collect() }
    }
}

impl Image<'_> {
    /// The columns and residues of a row, in no order.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, u64)> + Clone {
        let range = self.starts[row]..self.starts[row + 1];
        self.cells[range.clone()].iter().zip(&self.residues[range]).map(|(cell, &x)| (cell.col, x))
    }
}
