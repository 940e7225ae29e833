//! Printing large grids of numbers in order, in parallel and in bounded memory.
//!
//! This module is shared with the `ldu` command, and is not a stable interface.

use ldu::Entry;
use rayon::prelude::*;
use std::io::{self, Write};

/// The text that one task makes: long enough to hide the cost of scheduling it.
const BLOCK_BYTES: u64 = 32 << 10;
/// Blocks for each thread in one wave. Two waves are held at a time.
const BLOCKS_PER_THREAD: usize = 8;
/// What a cell adds to its digits: a sign, quotes and a separator.
const CELL_BYTES: u64 = 4;

/// Writes the text of each cell, row by row. `cell` appends one cell and its separators, and
/// `bits` says how large its numbers are.
///
/// Inside a rayon pool, one wave of blocks is converted while the one before it is written.
/// Elsewhere, all happens on the calling thread.
pub fn write_cells(
    out: &mut (impl Write + Send),
    (rows, cols): (usize, usize),
    bits: impl Fn(usize, usize) -> u64,
    cell: impl Fn(&mut Vec<u8>, usize, usize) + Sync,
) -> io::Result<()> {
    let mut rest = Cells { row: 0, col: 0, rows: if cols == 0 { 0 } else { rows }, cols };
    let mut blocks = std::iter::from_fn(|| rest.take_block(&bits)).peekable();
    let convert = |block: Block| {
        let mut text = Vec::with_capacity(block.bytes as usize);
        block.start.take(block.len).for_each(|(row, col)| cell(&mut text, row, col));
        text
    };
    let Some(first) = blocks.next() else { return Ok(()) };
    if blocks.peek().is_none() || rayon::current_thread_index().is_none() {
        return [first].into_iter().chain(blocks).try_for_each(|block| out.write_all(&convert(block)));
    }
    let mut blocks = [first].into_iter().chain(blocks);
    let mut ready: Vec<Vec<u8>> = Vec::new();
    loop {
        let wave: Vec<Block> =
            blocks.by_ref().take(BLOCKS_PER_THREAD * rayon::current_num_threads()).collect();
        let (written, converted): (_, Vec<_>) = rayon::join(
            || ready.iter().try_for_each(|text| out.write_all(text)),
            || wave.into_par_iter().with_max_len(1).map(convert).collect(),
        );
        written?;
        if converted.is_empty() {
            return Ok(());
        }
        ready = converted;
    }
}

/// Writes a JSON list of rows of strings. `value` appends the text of one number.
pub fn write_json_rows(
    out: &mut (impl Write + Send),
    (rows, cols): (usize, usize),
    bits: impl Fn(usize, usize) -> u64,
    value: impl Fn(&mut Vec<u8>, usize, usize) + Sync,
) -> io::Result<()> {
    out.write_all(b"[")?;
    if cols == 0 {
        (0..rows).try_for_each(|row| out.write_all(if row == 0 { b"[]" } else { b",[]" }))?;
    }
    write_cells(out, (rows, cols), bits, |text, row, col| {
        text.extend_from_slice(match (row, col) {
            (0, 0) => b"[\"",
            (_, 0) => b",[\"",
            _ => b",\"",
        });
        value(text, row, col);
        text.extend_from_slice(if col + 1 == cols { b"\"]" } else { b"\"" });
    })?;
    out.write_all(b"]")
}

/// Appends an integer in decimal.
pub fn push_decimal(text: &mut Vec<u8>, value: &Entry<'_>) {
    match value.to_i64() {
        Some(word) => text.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
        None => text.extend_from_slice(value.as_integer().to_string_radix(10).as_bytes()),
    }
}

/// The positions from one cell to the end of the grid. Rows times columns may overflow.
#[derive(Clone, Copy)]
struct Cells {
    row: usize,
    col: usize,
    rows: usize,
    cols: usize,
}

struct Block {
    start: Cells,
    len: usize,
    bytes: u64,
}

impl Cells {
    fn take_block(&mut self, bits: impl Fn(usize, usize) -> u64) -> Option<Block> {
        let mut block = Block { start: *self, len: 0, bytes: 0 };
        while block.bytes < BLOCK_BYTES
            && let Some((row, col)) = self.next()
        {
            block.len += 1;
            block.bytes += bits(row, col) / 3 + 1 + CELL_BYTES;
        }
        (block.len > 0).then_some(block)
    }
}

impl Iterator for Cells {
    type Item = (usize, usize);

    fn next(&mut self) -> Option<(usize, usize)> {
        let position = (self.row < self.rows).then_some((self.row, self.col))?;
        self.col += 1;
        if self.col == self.cols {
            (self.row, self.col) = (self.row + 1, 0);
        }
        Some(position)
    }
}
