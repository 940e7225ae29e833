//! Printing large matrices in order, in parallel and in bounded memory.

use super::decimal::{BATCH, prefetch, push_big};
use super::number::Number;
use super::view::View;
use ldu::{Entry, Matrix};
use rayon::prelude::*;
use std::io::{self, Write};

/// The text that one task makes: long enough to hide the cost of scheduling it.
const BLOCK_BYTES: u64 = 32 << 10;
/// A block holds its entries, so it has no more than this many, however short they are.
const BLOCK_CELLS: usize = 1024;
/// The text that a single thread writes at a time: enough to pass by the caller's buffer.
const STREAM_BYTES: usize = 64 << 10;
/// Blocks for each thread in one batch. Two batches are held at a time.
const BLOCKS_PER_THREAD: usize = 8;
/// What a cell adds to its digits: a sign, quotes and a separator.
const CELL_BYTES: u64 = 4;
/// What its row and column usually add to that.
const POSITION_BYTES: u64 = 16;

impl View<'_> {
    /// Writes the text of each cell, row by row. `cell` appends one cell and its separators.
    pub fn write_cells(
        self,
        out: &mut impl Write,
        cell: impl Fn(&mut Vec<u8>, usize, usize, Number<'_>) + Sync,
    ) -> io::Result<()> {
        self.write_grid::<false>(out, cell)
    }

    /// The same, row by row or column by column.
    pub(super) fn write_grid<const BY_COLUMNS: bool>(
        self,
        out: &mut impl Write,
        cell: impl Fn(&mut Vec<u8>, usize, usize, Number<'_>) + Sync,
    ) -> io::Result<()> {
        let turned = |(first, second)| if BY_COLUMNS { (second, first) } else { (first, second) };
        let (rows, cols) = turned(self.shape());
        let mut rest =
            (0..if cols == 0 { 0 } else { rows }).flat_map(|row| (0..cols).map(move |col| (row, col)));
        let capacity = self.cells().min(BLOCK_CELLS as u128) as usize;
        let blocks = std::iter::from_fn(|| {
            let (start, mut numerators, mut bytes) = (rest.clone(), Vec::with_capacity(capacity), 0);
            while bytes < BLOCK_BYTES
                && numerators.len() < BLOCK_CELLS
                && let Some((row, col)) = rest.next().map(turned)
            {
                let numerator = self.numerator(row, col);
                bytes += cell_bytes(self.rough_bits(row, &numerator));
                numerators.push(numerator);
            }
            (!numerators.is_empty()).then_some((start, numerators, bytes))
        });
        write_blocks(out, blocks, |text, (start, numerators, bytes)| {
            text.reserve(bytes as usize);
            prefetch(&numerators[..BATCH.min(numerators.len())]);
            let (mut places, mut rest) = (start.map(turned), numerators.into_iter());
            let mut spelled: [Vec<u8>; BATCH] = Default::default();
            loop {
                if let Some(batch) =
                    rest.as_slice().first_chunk().filter(|batch| self.is_integer() && are_alike(batch))
                {
                    prefetch(&rest.as_slice()[BATCH..rest.len().min(2 * BATCH)]);
                    spelled.iter_mut().for_each(Vec::clear);
                    push_big(
                        &mut spelled,
                        batch.each_ref().map(Entry::as_integer).each_ref().map(|value| &**value),
                    );
                    for (digits, (row, col)) in spelled.iter().zip(&mut places) {
                        cell(text, row, col, Number::Spelled(digits));
                    }
                    rest.nth(BATCH - 1);
                } else if let Some((numerator, (row, col))) = rest.next().zip(places.next()) {
                    prefetch(rest.as_slice().get(BATCH - 1..BATCH).unwrap_or_default());
                    cell(text, row, col, self.number(row, numerator));
                } else {
                    break;
                }
            }
        })
    }

    /// Writes the text of each nonzero entry, row by row, with `separator` between them.
    pub(super) fn write_nonzeros<const N: usize>(
        self,
        out: &mut impl Write,
        separator: &[u8; N],
        entry: impl Fn(&mut Vec<u8>, u64, u64, Number<'_>) + Sync,
    ) -> io::Result<()> {
        // A word is printed in less time than it takes to hand it to another thread.
        let are_words =
            |matrix: &Matrix| self.is_integer() && matrix.nonzeros().all(|x| x.2.to_i64().is_some());
        if let Some(matrix) = self.numerators().filter(|matrix| !is_in_pool() || are_words(matrix)) {
            let (mut text, mut is_first) = (Vec::new(), true);
            matrix.nonzeros().try_for_each(|(row, col, numerator)| {
                if !std::mem::take(&mut is_first) {
                    text.extend_from_slice(separator);
                }
                entry(&mut text, row as u64, col as u64, self.number(row, numerator));
                write_if_long(out, &mut text)
            })?;
            return out.write_all(&text);
        }
        let bits = |(row, _, numerator): &(usize, usize, Entry<'_>)| self.bits(*row, numerator);
        write_list(out, self.nonzeros(), separator, bits, |text, (row, col, numerator)| {
            entry(text, row as u64, col as u64, self.number(row, numerator));
        })
    }
}

/// Whether these are big integers, none twice as long as another.
#[inline]
fn are_alike(batch: &[Entry<'_>; BATCH]) -> bool {
    batch.iter().all(|entry| entry.to_i64().is_none()) && {
        let bits = batch.each_ref().map(Entry::bits);
        bits.iter().all(|&one| bits.iter().all(|&other| one < 2 * other))
    }
}

/// Writes items that each have a position and a number of about `bits` bits, with `separator` between them.
pub(crate) fn write_list<T: Send, const N: usize>(
    out: &mut impl Write,
    mut items: impl Iterator<Item = T>,
    separator: &[u8; N],
    bits: impl Fn(&T) -> u64,
    push: impl Fn(&mut Vec<u8>, T) + Sync,
) -> io::Result<()> {
    let mut last_len = 0;
    let blocks = std::iter::from_fn(|| {
        let (mut block, mut bytes) = (Vec::with_capacity(last_len), 0);
        while bytes < BLOCK_BYTES
            && let Some(next) = items.next()
        {
            bytes += cell_bytes(bits(&next)) + POSITION_BYTES;
            block.push(next);
        }
        last_len = block.len();
        (last_len > 0).then_some((block, bytes))
    });
    write_blocks(out, blocks.enumerate(), |text, (index, (block, bytes))| {
        text.reserve(bytes as usize);
        for (place, item) in block.into_iter().enumerate() {
            if index > 0 || place > 0 {
                text.extend_from_slice(separator);
            }
            push(text, item);
        }
    })
}

/// Inside a rayon pool, one batch of blocks is converted while the one before it is written and the next
/// is gathered. Elsewhere, all happens on the calling thread. `convert` appends a block's text.
fn write_blocks<B: Send>(
    out: &mut impl Write,
    blocks: impl Iterator<Item = B>,
    convert: impl Fn(&mut Vec<u8>, B) + Sync,
) -> io::Result<()> {
    let mut blocks = blocks.peekable();
    let Some(first) = blocks.next() else { return Ok(()) };
    let is_serial = blocks.peek().is_none() || !is_in_pool();
    let mut blocks = [first].into_iter().chain(blocks);
    if is_serial {
        let mut text = Vec::new();
        for block in blocks {
            convert(&mut text, block);
            write_if_long(out, &mut text)?;
        }
        return out.write_all(&text);
    }
    let convert = |block| {
        let mut text = Vec::new();
        convert(&mut text, block);
        text
    };
    let mut gather =
        || Vec::from_iter(blocks.by_ref().take(BLOCKS_PER_THREAD * rayon::current_num_threads()));
    let (mut batch, mut ready) = (gather(), Vec::<Vec<u8>>::new());
    while !(batch.is_empty() && ready.is_empty()) {
        let mut converted = Vec::new();
        batch = rayon::in_place_scope(|scope| {
            scope.spawn(|_| converted = batch.into_par_iter().with_max_len(1).map(&convert).collect());
            ready.iter().try_for_each(|text| out.write_all(text)).map(|()| gather())
        })?;
        ready = converted;
    }
    Ok(())
}

#[inline]
fn write_if_long(out: &mut impl Write, text: &mut Vec<u8>) -> io::Result<()> {
    if text.len() >= STREAM_BYTES {
        out.write_all(text)?;
        text.clear();
    }
    Ok(())
}

fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}

fn cell_bytes(bits: u64) -> u64 {
    bits / 3 + 1 + CELL_BYTES
}
