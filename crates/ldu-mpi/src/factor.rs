//! From proved residues to shards: each process rebuilds and writes its own stripes of L and U.

use crate::failure::Failure;
use crate::words::{Unread, push_integer};
use crate::world::World;
use ldu::{Factor, Integer, Pivot};
use ldu_core::{Context, PivotOrder};
use ldu_engine::{FactorIndex, Proved, Side};
use ldu_io::shards::write::{Draft, Receipt, ShardWriter, Summary};
use std::path::Path;
use std::sync::OnceLock;

/// Starts a result in `folder`, the same one for every process. It goes into `slot` before any wait for
/// the others, so that it can be discarded if one of them fails.
pub fn begin<'a>(folder: &Path, slot: &'a OnceLock<Draft>, world: &World) -> Result<&'a Draft, Failure> {
    let begun = world.is_first().then(|| Draft::begin(folder)).transpose()?;
    let id = world.broadcast(Vec::from_iter(begun.map(|draft| slot.get_or_init(|| draft).id())))[0];
    Ok(slot.get_or_init(|| Draft::join(folder, id)))
}

/// A shard with all its entries, which may not be on disk yet.
pub struct Written {
    shard: ShardWriter,
    order: PivotOrder,
    /// The minors that this process rebuilt, each after the number of its pivot.
    minors: Vec<u64>,
}

pub fn write(proved: Proved, mut shard: ShardWriter, context: &Context<'_>) -> Result<Written, Failure> {
    let index = FactorIndex::new(proved.order, proved.envelope);
    let (PivotOrder { rank, rows, cols }, mut minors, mut pivot) = (&index.order, Vec::new(), 0);
    if context.cluster.is_none_or(|cluster| cluster.index() == 0) {
        for (factor, lines) in [(Factor::L, rows), (Factor::U, cols)] {
            lines[*rank..].iter().try_for_each(|&line| shard.push(factor, line, line, &1.into()))?;
        }
    }
    proved.residues.for_each_stripe(context, |first, values| {
        for (place, value) in (first..).zip(values.iter()) {
            let (side, row, col) = index.position(place);
            shard.push(if side == Side::Lower { Factor::L } else { Factor::U }, row, col, &value)?;
            // A minor comes once, on U's diagonal, and stands on L's too.
            if row == col {
                while index.minor(pivot) < place {
                    pivot += 1;
                }
                shard.push(Factor::L, rows[pivot], rows[pivot], &value)?;
                minors.push(pivot as u64);
                push_integer(&mut minors, &value);
            }
        }
        Ok::<(), Failure>(())
    })?;
    Ok(Written { shard, order: index.order, minors })
}

impl Written {
    pub fn rank(&self) -> usize {
        self.order.rank
    }

    /// Waits until every shard is on disk. Then the first process writes the manifest, and returns it.
    pub fn commit(
        self,
        draft: &Draft,
        name: &str,
        modulus: Option<u64>,
        world: &World,
    ) -> Result<String, Failure> {
        let Receipt { bytes, crc32 } = self.shard.finish()?;
        let reports = world.collect([vec![bytes, crc32.into()], self.minors].concat());
        if !world.is_first() {
            return Ok(String::new());
        }
        let mut pivots: Vec<Pivot> =
            self.order.pivots().into_iter().map(|(row, col)| Pivot::new(row, col, Integer::new())).collect();
        let mut receipts = Vec::new();
        for report in reports {
            let mut unread = Unread(&report);
            receipts.push(Receipt { bytes: unread.word(), crc32: unread.word() as u32 });
            while !unread.is_empty() {
                let pivot = unread.word() as usize;
                pivots[pivot].minor = unread.integer().into();
            }
        }
        let shape = (self.order.rows.len(), self.order.cols.len());
        Ok(draft.commit(Summary { name: Some(name), shape, modulus, pivots: &pivots }, &receipts)?)
    }
}
