//! What the processes tell each other while they write factors as shards.

use crate::number::Number;
use crate::world::World;
use ldu::{Matrix, Options};
use ldu_front::Failure;
use ldu_front::shards::{self, Part, Written};
use ldu_io::shards::write::{Draft, Receipt};
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// Factors `matrix` into a new result in `folder`. That goes into `slot` before any wait for the other
/// processes, so that it can be discarded if one of them fails. The time is until all have written.
pub fn write<'a>(
    matrix: &Matrix,
    options: &Options,
    folder: &Path,
    slot: &'a OnceLock<Draft>,
    world: &World,
) -> Result<(Written<'a>, Duration), Failure> {
    let mut start = Instant::now();
    let written = shards::write(matrix, options, world.place.index, || {
        let begun = world.is_first().then(|| Draft::begin(folder)).transpose()?;
        let id = world.broadcast(begun.map(|draft| slot.get_or_init(|| draft).id()));
        start = Instant::now();
        Ok(slot.get_or_init(|| Draft::join(folder, id)))
    })?;
    world.meet();
    Ok((written, start.elapsed()))
}

/// The first process gets the parts of all.
pub fn collect(Part { receipt, minors }: Part, world: &World) -> Option<Vec<Part>> {
    let minors: Vec<_> =
        minors.into_iter().map(|(pivot, minor)| (pivot, Number::of(&minor.into()))).collect();
    let parts =
        world.collect(&(receipt.bytes, receipt.crc32, minors))?.into_iter().map(|(bytes, crc32, minors)| {
            let minors =
                minors.into_iter().map(|(pivot, minor)| (pivot, minor.into_entry().into())).collect();
            Part { receipt: Receipt { bytes, crc32 }, minors }
        });
    Some(parts.collect())
}
