//! Factors as shards: each process writes its own stripes of L and U, and the first the manifest.

use crate::words::{Unread, push_integer};
use crate::world::World;
use ldu::internal::{Stripes, factor_in_stripes};
use ldu::{Integer, Matrix, Options, Pivot};
use ldu_front::Failure;
use ldu_io::shards::write::{Draft, Receipt, ShardWriter, Summary};
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// A shard with all its entries, which may not be on disk yet.
pub struct Written<'a> {
    draft: &'a Draft,
    shard: ShardWriter,
    stripes: Stripes,
    shape: (usize, usize),
    /// Until every process had come this far.
    pub time: Duration,
}

/// Factors `matrix` into a new result in `folder`. That goes into `slot` before any wait for the other
/// processes, so that it can be discarded if one of them fails.
pub fn write<'a>(
    matrix: &Matrix,
    options: &Options,
    folder: &Path,
    slot: &'a OnceLock<Draft>,
    world: &World,
) -> Result<Written<'a>, Failure> {
    let open = || {
        let begun = world.is_first().then(|| Draft::begin(folder)).transpose()?;
        let id = world.broadcast(Vec::from_iter(begun.map(|draft| slot.get_or_init(|| draft).id())))[0];
        let draft = slot.get_or_init(|| Draft::join(folder, id));
        Ok::<_, Failure>((draft, draft.shard(world.place.index)?, Instant::now()))
    };
    let ((draft, shard, start), stripes) =
        factor_in_stripes(matrix, options, open, |(_, shard, _), factor, row, col, value| {
            Ok(shard.push(factor, row, col, value)?)
        })?;
    world.meet();
    Ok(Written { draft, shard, stripes, shape: (matrix.rows(), matrix.cols()), time: start.elapsed() })
}

impl Written<'_> {
    pub fn rank(&self) -> usize {
        self.stripes.pivots.len()
    }

    /// Waits until every shard is on disk. Then the first process writes the manifest, and returns it.
    pub fn commit(self, name: &str, modulus: Option<u64>, world: &World) -> Result<String, Failure> {
        let Receipt { bytes, crc32 } = self.shard.finish()?;
        let mut report = vec![bytes, crc32.into()];
        for (pivot, minor) in self.stripes.minors {
            report.push(pivot as u64);
            push_integer(&mut report, &minor.into());
        }
        let reports = world.collect(report);
        if !world.is_first() {
            return Ok(String::new());
        }
        let mut pivots: Vec<Pivot> =
            self.stripes.pivots.into_iter().map(|(row, col)| Pivot::new(row, col, Integer::new())).collect();
        let mut receipts = Vec::new();
        for report in reports {
            let mut unread = Unread(&report);
            receipts.push(Receipt { bytes: unread.word(), crc32: unread.word() as u32 });
            while !unread.is_empty() {
                let pivot = unread.word() as usize;
                pivots[pivot].minor = unread.integer().into();
            }
        }
        let summary = Summary { name: Some(name), shape: self.shape, modulus, pivots: &pivots };
        Ok(self.draft.commit(summary, &receipts)?)
    }
}
