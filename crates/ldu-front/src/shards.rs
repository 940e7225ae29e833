//! Factors as shards, from one process or many: each writes its own entries, and the first the manifest.

use crate::{Failure, text};
use ldu::internal::{Stripes, factor_in_stripes};
use ldu::{Integer, Matrix, Options, Pivot};
use ldu_io::shards::write::{Draft, Receipt, ShardWriter, Summary};

/// A shard with all its entries, which may not be on disk yet.
pub struct Written<'a> {
    draft: &'a Draft,
    shard: ShardWriter,
    stripes: Stripes,
    shape: (usize, usize),
}

/// What the manifest needs of one process.
pub struct Part {
    /// Its shard.
    pub receipt: Receipt,
    /// The minors that it rebuilt, each with the number of its pivot.
    pub minors: Vec<(usize, Integer)>,
}

/// Factors `matrix` into the shard with this `index`. `open` gives the draft, once the options are
/// accepted and before the work. After a failure, the caller discards it.
pub fn write<'a>(
    matrix: &Matrix,
    options: &Options,
    index: usize,
    open: impl FnOnce() -> Result<&'a Draft, Failure> + Send,
) -> Result<Written<'a>, Failure> {
    let open = || open().and_then(|draft| Ok((draft, draft.shard(index)?)));
    let ((draft, shard), stripes) = factor_in_stripes(
        matrix,
        options,
        open,
        |(_, shard), factor, row, col, value| Ok(shard.push(factor, row, col, value)?),
        |(_, shard)| Ok(shard.clear()?),
    )?;
    Ok(Written { draft, shard, stripes, shape: (matrix.nrows(), matrix.ncols()) })
}

impl Written<'_> {
    /// Waits until the shard is on disk. The process to which `collect` gives the parts of all, in order,
    /// writes the manifest. It gets the text to print: the manifest if `is_json`, and otherwise the rank.
    pub fn commit(
        self,
        name: &str,
        modulus: Option<&Integer>,
        is_json: bool,
        collect: impl FnOnce(Part) -> Option<Vec<Part>>,
    ) -> Result<String, Failure> {
        let own = Part { receipt: self.shard.finish()?, minors: self.stripes.minors };
        let Some(parts) = collect(own) else { return Ok(String::new()) };
        let receipts: Vec<Receipt> = parts.iter().map(|part| part.receipt).collect();
        let mut pivots: Vec<Pivot> =
            self.stripes.pivots.into_iter().map(|(row, col)| Pivot::new(row, col, Integer::new())).collect();
        for (pivot, minor) in parts.into_iter().flat_map(|part| part.minors) {
            pivots[pivot].minor = minor;
        }
        let summary = Summary { name: Some(name), shape: self.shape, modulus, pivots: &pivots };
        let manifest = self.draft.commit(summary, &receipts)?;
        Ok(if is_json { manifest } else { text::rank_line(pivots.len(), modulus) })
    }
}
