//! The matrix: the first process reads it, and sends it to the others in blocks.

use crate::args::Cli;
use crate::console::Console;
use crate::failure::Failure;
use crate::words::{Unread, push_integer};
use crate::world::World;
use ldu::{Entry, Integer, RationalMatrix};
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Storage, Values};
use ldu_io::{ReadOptions, Reader};
use std::collections::BTreeMap;

/// Besides the matrix, a process holds one block of about this many words.
const BLOCK_WORDS: usize = 1 << 17;
/// A sparse entry takes this many words, and a dense one takes one.
const SPARSE_WORDS: u64 = 3;

pub fn read(cli: &Cli, max_memory: Option<u64>, console: &Console) -> Result<RationalMatrix, Failure> {
    let not_one =
        || Failure::usage("ldu-mpi takes one matrix, but this is a folder or a batch; use ldu for those");
    let options = max_memory.into_iter().fold(cli.reading.options(), ReadOptions::max_memory);
    let mut reader = match cli.command.input() {
        Some(path) if path.is_dir() => return Err(not_one()),
        Some(path) => Reader::open(path, &options),
        None => Reader::new(std::io::stdin(), &options),
    }?;
    if reader.is_batch() {
        return Err(not_one());
    }
    let item = reader.next().ok_or_else(not_one)??;
    item.warnings.iter().for_each(|warning| console.note(&format!("{}: {warning}", console.name)));
    Ok(item.matrix)
}

/// Gives every process the first one's matrix, with each row's denominators cleared as the library clears
/// them, so that a checkpoint serves both. The first also gets the product of the rows' multipliers.
pub fn share(
    matrix: Option<RationalMatrix>,
    max_memory: Option<u64>,
    world: &World,
) -> Result<(Storage, Integer), Failure> {
    let Some(matrix) = matrix else {
        let mut copy = Assembly::new(&world.broadcast(Vec::new()), max_memory)?;
        while copy.missing > 0 {
            copy.add(&world.broadcast(Vec::new()));
        }
        return Ok((copy.finish(), 1.into()));
    };
    let shape = (matrix.rows(), matrix.cols());
    if let Ok(integers) = matrix.as_integer() {
        return Ok((send(shape, || integers.nonzeros(), max_memory, world)?, 1.into()));
    }
    let mut multipliers = BTreeMap::<usize, Integer>::new();
    for (row, _, value) in matrix.nonzeros() {
        multipliers.entry(row).or_insert_with(|| 1.into()).lcm_mut(value.denominator());
    }
    let cleared = || {
        matrix.nonzeros().map(|(row, col, value)| {
            let multiplier = multipliers[&row].clone().div_exact(value.denominator());
            (row, col, Entry::from(multiplier * value.numerator()))
        })
    };
    Ok((send(shape, cleared, max_memory, world)?, multipliers.values().product()))
}

/// The sender builds its own copy from the same blocks, so all processes hold the same storage.
fn send<'a, Nonzeros: Iterator<Item = (usize, usize, Entry<'a>)>>(
    (rows, cols): (usize, usize),
    nonzeros: impl Fn() -> Nonzeros,
    max_memory: Option<u64>,
    world: &World,
) -> Result<Storage, Failure> {
    let (mut count, mut big_bytes) = (0, 0);
    for (_, _, value) in nonzeros() {
        count += 1;
        big_bytes += if value.to_i64().is_none() { 32 + value.bits() / 8 } else { 0 };
    }
    let mut copy =
        Assembly::new(&world.broadcast(vec![rows as u64, cols as u64, count, big_bytes]), max_memory)?;
    let mut nonzeros = nonzeros();
    while copy.missing > 0 {
        let mut block = Vec::new();
        while block.len() < BLOCK_WORDS
            && let Some((row, col, value)) = nonzeros.next()
        {
            block.extend([row as u64, col as u64]);
            push_integer(&mut block, &value);
        }
        copy.add(&world.broadcast(block));
    }
    Ok(copy.finish())
}

/// A matrix whose nonzero entries are arriving, in whichever storage is smaller.
struct Assembly {
    rows: usize,
    cols: usize,
    missing: u64,
    /// `None` for dense storage.
    positions: Option<Vec<(usize, usize)>>,
    values: Values,
}

impl Assembly {
    fn new(outline: &[u64], max_memory: Option<u64>) -> Result<Self, Failure> {
        let [rows, cols, count, big_bytes] = outline.try_into().expect("an outline has four words");
        let (dense_words, sparse_words) = (rows.saturating_mul(cols), count * SPARSE_WORDS);
        ldu_core::require_memory(8.0 * dense_words.min(sparse_words) as f64 + big_bytes as f64, max_memory)?;
        let (positions, values) = match sparse_words < dense_words {
            true => (Some(Vec::with_capacity(count as usize)), Values::default()),
            false => (None, Values::zeros(dense_words as usize)),
        };
        Ok(Assembly { rows: rows as usize, cols: cols as usize, missing: count, positions, values })
    }

    fn add(&mut self, block: &[u64]) {
        let mut unread = Unread(block);
        while !unread.is_empty() {
            let (row, col, value) = (unread.word() as usize, unread.word() as usize, unread.integer());
            match &mut self.positions {
                Some(positions) => {
                    positions.push((row, col));
                    self.values.push(value);
                }
                None => self.values.set(row * self.cols + col, value),
            }
            self.missing -= 1;
        }
    }

    fn finish(self) -> Storage {
        match self.positions {
            Some(positions) => {
                Storage::Sparse(SparseMatrix::new(self.rows, self.cols, positions, self.values))
            }
            None => Storage::Dense(DenseMatrix::new(self.rows, self.cols, self.values)),
        }
    }
}
