//! What the processes tell each other while they write factors as shards.

use crate::words::{Unread, push_integer};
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
        let id = world.broadcast(Vec::from_iter(begun.map(|draft| slot.get_or_init(|| draft).id())))[0];
        start = Instant::now();
        Ok(slot.get_or_init(|| Draft::join(folder, id)))
    })?;
    world.meet();
    Ok((written, start.elapsed()))
}

/// The first process gets the parts of all.
pub fn collect(Part { receipt, minors }: Part, world: &World) -> Option<Vec<Part>> {
    let mut report = vec![receipt.bytes, receipt.crc32.into()];
    for (pivot, minor) in minors {
        report.push(pivot as u64);
        push_integer(&mut report, &minor.into());
    }
    let reports = world.collect(report);
    let part = |report: Vec<u64>| {
        let mut unread = Unread(&report);
        let receipt = Receipt { bytes: unread.word(), crc32: unread.word() as u32 };
        let minor = || (!unread.is_empty()).then(|| (unread.word() as usize, unread.integer().into()));
        Part { receipt, minors: std::iter::from_fn(minor).collect() }
    };
    world.is_first().then(|| reports.into_iter().map(part).collect())
}
