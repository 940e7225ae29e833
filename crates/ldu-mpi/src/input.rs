//! The matrix: the first process reads it, and sends it to the others in blocks.

use crate::args::Cli;
use crate::console::Console;
use crate::number::Number;
use crate::world::World;
use ldu::internal::{Assembly, outline, parts};
use ldu::{Integer, RationalMatrix};
use ldu_front::Failure;
use ldu_io::{Item, ReadOptions, Reader};

/// Besides the matrix, a process holds one block of about this size.
const BLOCK_BYTES: usize = 1 << 20;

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
    let modulus = modulus.map(|modulus| Number::of(&modulus.into()));
    world.broadcast(Some(modulus)).map(|modulus| modulus.into_entry().into())
}

/// Gives every process the first one's matrix, and the bytes that it takes. The first builds its own copy
/// from the same blocks, so all hold the same storage.
pub fn share(
    matrix: Option<RationalMatrix>,
    max_memory: Option<u64>,
    world: &World,
) -> Result<(RationalMatrix, u64), Failure> {
    let mut copy = Assembly::new(world.broadcast(matrix.as_ref().map(outline)), max_memory)?;
    let mut unsent = matrix.iter().flat_map(parts);
    while !copy.is_whole() {
        let (mut block, mut bytes) = (Vec::new(), 0);
        while bytes < BLOCK_BYTES
            && let Some((row, col, value)) = unsent.next()
        {
            block.push((row, col, Number::of(&value)));
            bytes += size_of::<(usize, usize, Number)>() + value.bits() as usize / 8;
        }
        for (row, col, value) in world.broadcast(Some(block)) {
            copy.push(row, col, value.into_entry());
        }
    }
    let bytes = copy.bytes();
    Ok((copy.finish(), bytes))
}
