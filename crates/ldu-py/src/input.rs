//! Builds matrices from the chunks that `ldu._convert` cuts any input into.
//!
//! A chunk is `bytes` that hold native 64-bit integers, or else an iterable of numbers. Chunks keep
//! the copies small, and leave strides and byte orders to the library that owns the array.

use crate::failure::{Failure, Outcome};
use crate::integer::{footprint, from_python};
use crate::meter::Meter;
use crate::settings::Settings;
use crate::stack::{CostedMatrix, MATRIX_BYTES, Stack};
use crate::supervise::supervise;
use ldu::{Entries, Entry};
use ldu_core::matrix::PackedMatrix;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyInt};
use std::sync::Arc;

/// A word for each entry, and as much again for the list to grow.
const ENTRY_BYTES: u64 = 16;
/// A sparse entry with its position, and the copies made in sorting.
const TRIPLET_BYTES: u64 = 96;

/// The entries of a chunk of `bytes`.
pub fn words_of<'a>(chunk: &'a Bound<'_, PyBytes>) -> impl ExactSizeIterator<Item = i64> + use<'a> {
    chunk.as_bytes().as_chunks::<8>().0.iter().map(|word| i64::from_ne_bytes(*word))
}

/// The error for chunks that hold too few entries, or too many.
pub fn wrong_count() -> PyErr {
    Failure::new("shape", "the number of entries does not fit the shape").into()
}

/// Fills lists of `len` values, one after the other.
struct Filler<'py, P> {
    lists: Vec<Entries>,
    current: Entries,
    len: usize,
    is_batch: bool,
    /// The row and column of a list's k-th value, for messages.
    place: P,
    meter: Meter<'py>,
    /// The bytes of big integers and fractions, whose denominators are yet to be cleared.
    heavy_bytes: u64,
}

impl<'py, P: Fn(usize) -> (usize, usize)> Filler<'py, P> {
    fn new(py: Python<'py>, len: usize, is_batch: bool, place: P) -> Self {
        let meter = Meter::new(py, None);
        Filler { lists: Vec::new(), current: Entries::new(), len, is_batch, place, meter, heavy_bytes: 0 }
    }

    fn fill(&mut self, chunks: &Bound<'py, PyAny>) -> PyResult<()> {
        for chunk in chunks.try_iter()? {
            let chunk = chunk?;
            if let Ok(bytes) = chunk.cast::<PyBytes>() {
                let words = words_of(bytes);
                let (count, before) = (words.len(), self.current.len());
                for word in words {
                    self.current.push(word);
                    self.advance();
                }
                // Zeros and ones are kept as bits, so only a long run of other words is counted in full.
                let has_bits = self.current.len() > before
                    && self.current.pack() < self.current.len().min(PackedMatrix::LEAST_ENTRIES);
                self.meter.take(if has_bits { count as u64 / 2 } else { ENTRY_BYTES * count as u64 })?;
            } else {
                for number in chunk.try_iter()? {
                    self.push(&number?)?;
                    self.advance();
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn advance(&mut self) {
        if self.current.len() == self.len {
            self.lists.push(std::mem::take(&mut self.current));
        }
    }

    fn push(&mut self, number: &Bound<'py, PyAny>) -> PyResult<()> {
        static RATIO: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        self.meter.take(ENTRY_BYTES)?;
        if let Ok(integer) = number.cast_exact::<PyInt>() {
            let value = self.integer(integer)?;
            self.current.push(value);
            return Ok(());
        }
        let (row, col) = (self.place)(self.current.len());
        let ratio = RATIO.import(number.py(), "ldu._numbers", "ratio")?;
        let (numerator, denominator): (Bound<'py, PyInt>, Bound<'py, PyInt>) =
            ratio.call1((number, self.is_batch.then_some(self.lists.len()), row, col))?.extract()?;
        let (numerator, denominator) = (self.integer(&numerator)?, self.integer(&denominator)?);
        if denominator.to_i64() == Some(1) {
            self.current.push(numerator);
        } else {
            self.heavy_bytes += 2 * ENTRY_BYTES;
            self.meter.take(2 * ENTRY_BYTES)?;
            self.current.push_fraction(numerator.into(), denominator.into()).map_err(Failure::from)?;
        }
        Ok(())
    }

    fn integer(&mut self, integer: &Bound<'py, PyInt>) -> PyResult<Entry<'static>> {
        let value = from_python(integer)?;
        if value.bits() > 62 {
            self.heavy_bytes += footprint(&value);
            self.meter.take(footprint(&value))?;
        }
        Ok(value)
    }

    /// Turns the `count` lists into matrices.
    fn finish(
        mut self,
        count: usize,
        mut build: impl FnMut(Entries) -> ldu::Result<ldu::RationalMatrix> + Send + 'static,
    ) -> PyResult<Stack> {
        if self.len == 0 {
            self.lists.resize_with(count, Entries::new);
        }
        if self.lists.len() != count || !self.current.is_empty() {
            return Err(wrong_count());
        }
        // Clearing denominators is quadratic at worst.
        let cost = (self.meter.taken() + MATRIX_BYTES * count as u64) as f64
            + (self.heavy_bytes as f64).powi(2) / 4096.0;
        let lists = self.lists;
        supervise(self.meter.py, &Settings::default(), cost, move |watch| {
            let costed = |entries| match watch.cancel.is_cancelled() {
                true => Err(ldu::Error::Cancelled.into()),
                false => Ok(CostedMatrix::new(build(entries)?)),
            };
            lists.into_iter().map(costed).collect::<Outcome<_>>().map(Stack)
        })
    }
}

/// One matrix, or a `batch` of so many of one shape, each given row by row.
#[pyfunction]
pub fn dense(batch: Option<usize>, rows: usize, cols: usize, chunks: &Bound<'_, PyAny>) -> PyResult<Stack> {
    let (count, len) = (batch.unwrap_or(1), rows.saturating_mul(cols));
    let mut filler =
        Filler::new(chunks.py(), len, batch.is_some(), |index| (index / cols.max(1), index % cols.max(1)));
    let least = if PackedMatrix::suits((rows, cols)) {
        len as u64 / 2
    } else {
        (len as u64).saturating_mul(ENTRY_BYTES)
    };
    let each = least.saturating_add(MATRIX_BYTES);
    filler.meter.foresee(each.saturating_mul(count as u64))?;
    filler.fill(chunks)?;
    filler.finish(count, move |entries| entries.into_rows(rows, cols))
}

/// A matrix from `len` pairs of row and column, as chunks of words, and their values.
#[pyfunction]
pub fn sparse(
    len: usize,
    rows: usize,
    cols: usize,
    positions: &Bound<'_, PyAny>,
    values: &Bound<'_, PyAny>,
) -> PyResult<Stack> {
    let py = values.py();
    Meter::new(py, None).foresee((len as u64).saturating_mul(TRIPLET_BYTES))?;
    let mut places = Vec::with_capacity(len);
    for chunk in positions.try_iter()? {
        let chunk = chunk?;
        let (pairs, _) = chunk.cast::<PyBytes>()?.as_bytes().as_chunks::<8>().0.as_chunks::<2>();
        let index = |word| usize::try_from(u64::from_ne_bytes(word)).unwrap_or(usize::MAX);
        places.extend(pairs.iter().map(|&[row, col]| (index(row), index(col))));
    }
    let places = Arc::new(places);
    let known = places.clone();
    let mut filler = Filler::new(py, len, false, move |index| known.get(index).copied().unwrap_or_default());
    filler.fill(values)?;
    filler.finish(1, move |entries| entries.into_positions(rows, cols, places.to_vec()))
}
