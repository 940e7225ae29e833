//! NumPy's arrays, its archives of them, and SciPy's sparse matrices in such archives.

mod archive;
mod array;
mod header;
mod sparse;

use crate::budget::Budget;
use crate::error::{ReadError, Result, quote};
use crate::sink::Item;

pub(crate) use archive::Archive;
pub(crate) use array::Array;

/// Reads the matrix with this index.
pub(crate) fn read_archive(archive: &Archive, index: usize, budget: &mut Budget) -> Result<Item> {
    budget.take(archive.held)?;
    if archive.is_sparse {
        let item = Item::parse(budget, |_| (1, 1), |sink| sparse::read(archive, sink))?;
        return Ok(Item { is_whole: archive.is_all_read(), ..item });
    }
    let (name, mut input) = archive.array(index, budget)?;
    let array = Array::open_whole(&mut input, budget)?;
    if array.is_batch {
        let cause = format!("the array {} has 3 dimensions; save it alone", quote(name.as_bytes()));
        return Err(ReadError::new("unsupported", cause));
    }
    Ok(Item { name: Some(name.to_owned()), ..array.item(input.bytes(), 0, budget)? })
}
