//! The five layouts that `scipy.sparse.save_npz` writes.

use super::archive::Archive;
use super::array::Array;
use super::header;
use crate::error::{ReadError, Result, quote};
use crate::input::Input;
use crate::sink::{Order, Sink};
use ldu::RationalMatrix;

fn damaged(cause: &str) -> ReadError {
    let cause = format!("the sparse .npz file {cause}; save it again with scipy.sparse.save_npz");
    ReadError::new("syntax", cause)
}

/// One of the archive's arrays.
struct Part {
    name: &'static str,
    array: Array,
    input: Input,
}

impl Part {
    fn find(archive: &Archive, name: &'static str, sink: &mut Sink) -> Result<Option<Self>> {
        let Some(mut input) = archive.part(name, sink.budget)? else { return Ok(None) };
        Ok(Some(Part { name, array: Array::open_whole(&mut input, sink.budget)?, input }))
    }

    fn open(archive: &Archive, name: &'static str, sink: &mut Sink) -> Result<Self> {
        Part::find(archive, name, sink)?.ok_or_else(|| damaged(&format!("has no `{name}`")))
    }

    fn len(&self) -> usize {
        self.array.shape().into_iter().fold(1, usize::saturating_mul)
    }

    fn misfit(&self) -> ReadError {
        damaged(&format!("has an array `{}` that does not fit the others", self.name))
    }

    fn expect_len(self, len: usize) -> Result<Self> {
        if self.len() == len { Ok(self) } else { Err(self.misfit()) }
    }

    fn integer(&self, index: usize) -> Result<i64> {
        self.array.integer(self.input.bytes(), index).ok_or_else(|| self.misfit())
    }

    /// The element at `index`, which must lie below `bound`.
    fn below(&self, index: usize, bound: usize) -> Result<usize> {
        usize::try_from(self.integer(index)?).ok().filter(|&value| value < bound).ok_or_else(|| self.misfit())
    }

    fn push(&self, index: usize, (row, col): (usize, usize), sink: &mut Sink) -> Result<()> {
        sink.push_position(row, col)?;
        self.array.push_element(self.input.bytes(), index, sink)
    }
}

pub(super) fn read(archive: &Archive, sink: &mut Sink) -> Result<RationalMatrix> {
    let mut layout = archive.part("format", sink.budget)?.ok_or_else(|| damaged("has no `format`"))?;
    header::read_text(&mut layout, sink.budget)?;
    // The name is in bytes or in UTF-32.
    let layout: Vec<u8> = layout.bytes().iter().copied().filter(|&byte| byte != 0).take(8).collect();
    let sizes = Part::open(archive, "shape", sink)?;
    let is_vector = sizes.len() == 1;
    if sizes.len() != 2 && !is_vector {
        let cause = "the sparse array does not have 1 or 2 dimensions; reshape it";
        return Err(ReadError::new("unsupported", cause));
    }
    let shape = (sizes.below(0, usize::MAX)?, if is_vector { 1 } else { sizes.below(1, usize::MAX)? });
    let data = Part::open(archive, "data", sink)?;
    sink.expect_positions(data.len())?;
    match &layout[..] {
        b"csr" if is_vector => compressed(archive, &data, (1, shape.0), (1, 1), true, sink),
        b"csr" => compressed(archive, &data, shape, (1, 1), false, sink),
        b"csc" => compressed(archive, &data, (shape.1, shape.0), (1, 1), true, sink),
        b"bsr" => compressed(archive, &data, shape, data.array.shape_of_matrix(), false, sink),
        b"coo" => coordinates(archive, &data, shape, is_vector, sink),
        b"dia" => diagonals(archive, &data, shape, sink),
        _ => Err(damaged(&format!("has the unknown format {}", quote(&layout)))),
    }?;
    // Repeated positions are summed, but the sum of truth values is another thing to SciPy.
    if data.array.is_boolean() {
        sink.refuse_repeats(0)?;
    }
    sink.finish(shape.0, shape.1, Order::Positions)
}

/// Compressed rows of blocks of this height and width.
fn compressed(
    archive: &Archive,
    data: &Part,
    (rows, cols): (usize, usize),
    (height, width): (usize, usize),
    is_transposed: bool,
    sink: &mut Sink,
) -> Result<()> {
    if rows.checked_rem(height) != Some(0) || cols.checked_rem(width) != Some(0) {
        return Err(data.misfit());
    }
    let area = height.saturating_mul(width);
    let (lines, blocks) = (rows / height, data.len() / area);
    let starts = Part::open(archive, "indptr", sink)?.expect_len(lines + 1)?;
    let indices = Part::open(archive, "indices", sink)?.expect_len(blocks)?;
    let mut done = starts.below(0, 1)?;
    for line in 0..lines {
        let end = starts.below(line + 1, blocks + 1)?;
        if end < done {
            return Err(starts.misfit());
        }
        for block in done..end {
            let left = indices.below(block, cols / width)? * width;
            for cell in 0..area {
                let (row, col) = (line * height + cell / width, left + cell % width);
                data.push(block * area + cell, if is_transposed { (col, row) } else { (row, col) }, sink)?;
            }
        }
        done = end;
    }
    if done == blocks { Ok(()) } else { Err(starts.misfit()) }
}

fn coordinates(
    archive: &Archive,
    data: &Part,
    shape: (usize, usize),
    is_vector: bool,
    sink: &mut Sink,
) -> Result<()> {
    let count = data.len();
    // The columns follow the rows, or have an array of their own. SciPy keeps a vector as one row.
    let (first, second) = match Part::find(archive, "coords", sink)? {
        Some(both) => (both.expect_len(if is_vector { count } else { 2 * count })?, None),
        None => {
            let mut part = |name| Part::open(archive, name, sink)?.expect_len(count);
            if is_vector { (part("col")?, None) } else { (part("row")?, Some(part("col")?)) }
        }
    };
    let (cols, start) = second.as_ref().map_or((&first, count), |cols| (cols, 0));
    let col = |k| if is_vector { Ok(0) } else { cols.below(start + k, shape.1) };
    (0..count).try_for_each(|k| data.push(k, (first.below(k, shape.0)?, col(k)?), sink))
}

/// Each row of `data` is a diagonal, aligned by column. What falls outside the matrix is padding.
fn diagonals(archive: &Archive, data: &Part, (rows, cols): (usize, usize), sink: &mut Sink) -> Result<()> {
    let [1, count, len] = data.array.shape() else { return Err(data.misfit()) };
    let offsets = Part::open(archive, "offsets", sink)?.expect_len(count)?;
    for diagonal in 0..count {
        let offset = i128::from(offsets.integer(diagonal)?);
        for col in 0..len.min(cols) {
            if let Some(row) = usize::try_from(col as i128 - offset).ok().filter(|&row| row < rows) {
                data.push(diagonal * len + col, (row, col), sink)?;
            }
        }
    }
    Ok(())
}
