//! The matrix: the first process reads it, and sends it to the others in blocks.

use crate::args::Cli;
use crate::console::Console;
use crate::words::{Unread, push_integer};
use crate::world::World;
use ldu::internal::{Assembly, outline, parts};
use ldu::{Integer, RationalMatrix};
use ldu_front::Failure;
use ldu_io::{Item, ReadOptions, Reader};

/// Besides the matrix, a process holds one block of about this many words.
const BLOCK_WORDS: usize = 1 << 17;

pub fn read(cli: &Cli, max_memory: Option<u64>, console: &Console) -> Result<Item, Failure> {
    let not_one =
        || Failure::usage("ldu-mpi takes one matrix, but this is a folder or a batch; use ldu for those");
    let options = max_memory.into_iter().fold(cli.flags.reading.options(), ReadOptions::max_memory);
    let mut reader = match &cli.input {
        Some(path) if path.is_dir() => return Err(not_one()),
        Some(path) => Reader::open(path, &options),
        None => Reader::new(std::io::stdin(), &options),
    }?;
    if reader.is_batch() {
        return Err(not_one());
    }
    let item = reader.next().ok_or_else(not_one)??;
    item.warnings.iter().for_each(|warning| console.note(&format!("{}: {warning}", console.name)));
    Ok(item)
}

/// Gives every process the modulus of the first one's matrix.
pub fn share_modulus(modulus: Option<Integer>, world: &World) -> Option<Integer> {
    // No modulus is 0.
    let mut words = Vec::new();
    push_integer(&mut words, &modulus.unwrap_or_default().into());
    Some(Integer::from(Unread(&world.broadcast(words)).integer())).filter(|modulus| !modulus.is_zero())
}

/// Gives every process the first one's matrix, and the bytes that it takes. The first builds its own copy
/// from the same blocks, so all hold the same storage.
pub fn share(
    matrix: Option<RationalMatrix>,
    max_memory: Option<u64>,
    world: &World,
) -> Result<(RationalMatrix, u64), Failure> {
    let outline = world.broadcast(matrix.iter().flat_map(outline).collect());
    let mut copy = Assembly::new(outline.try_into().expect("an outline has four words"), max_memory)?;
    let mut unsent = matrix.iter().flat_map(parts);
    while !copy.is_whole() {
        let mut block = Vec::new();
        while block.len() < BLOCK_WORDS
            && let Some((row, col, value)) = unsent.next()
        {
            block.extend([row as u64, col as u64]);
            push_integer(&mut block, &value);
        }
        let block = world.broadcast(block);
        let mut unread = Unread(&block);
        while !unread.is_empty() {
            copy.push(unread.word() as usize, unread.word() as usize, unread.integer());
        }
    }
    let bytes = copy.bytes();
    Ok((copy.finish(), bytes))
}
