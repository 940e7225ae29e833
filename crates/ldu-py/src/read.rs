//! The command's readers.

use crate::failure::{Failure, keyword};
use crate::integer::to_python;
use crate::meter::{Meter, require};
use crate::settings::Settings;
use crate::stack::{CostedMatrix, Stack};
use crate::supervise::supervise;
use ldu_io::{ReadOptions, Reader, UnknownName};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use std::io::Cursor;
use std::path::PathBuf;

/// About what a small matrix takes, with its Python objects.
const ITEM_BYTES: u64 = 1024;

/// The keywords of `ldu.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Hints {
    format: Option<String>,
    skip_lines: u64,
    header: Option<bool>,
    index: Option<bool>,
    size_line: Option<bool>,
    delimiter: Option<char>,
    decimal: Option<String>,
}

impl Hints {
    fn options(self, max_memory: Option<u64>) -> Result<ReadOptions, UnknownName> {
        let format = self.format.map(|name| name.parse()).transpose()?;
        let decimal = self.decimal.map(|name| name.parse()).transpose()?;
        let options = ReadOptions::new().skip_lines(self.skip_lines);
        let options = max_memory.into_iter().fold(options, ReadOptions::max_memory);
        let options = format.into_iter().fold(options, ReadOptions::format);
        let options = decimal.into_iter().fold(options, ReadOptions::decimal);
        let options = self.header.into_iter().fold(options, ReadOptions::header);
        let options = self.index.into_iter().fold(options, ReadOptions::index);
        let options = self.size_line.into_iter().fold(options, ReadOptions::size_line);
        Ok(self.delimiter.into_iter().fold(options, ReadOptions::delimiter))
    }
}

enum Source {
    Content(Vec<u8>),
    File(PathBuf),
}

/// Whether `source`, a path or the `bytes` of a file, is a batch; and each matrix with its modulus,
/// its name and its warnings. The entries are not yet reduced.
#[pyfunction]
pub fn read<'py>(
    source: &Bound<'py, PyAny>,
    hints: Hints,
    settings: &Settings,
) -> PyResult<(bool, Bound<'py, PyList>)> {
    let py = source.py();
    let options = hints.options(settings.max_memory).map_err(|error| Failure::new("option", error))?;
    let options = options.threads(ldu_core::thread_count(settings.threads));
    let source = match source.cast::<PyBytes>().map(|content| content.as_bytes()) {
        Ok(content) => require(content.len() as u64).map(|()| Source::Content(content.to_vec()))?,
        Err(_) => Source::File(source.extract()?),
    };
    let (is_batch, items) = supervise(py, settings, f64::INFINITY, move |watch| {
        let options = options.cancel(watch.cancel.clone());
        let reader = match source {
            Source::Content(content) => Reader::new(Cursor::new(content), &options),
            Source::File(path) => Reader::open(path, &options),
        }?;
        let (is_batch, mut items) = (reader.is_batch(), Vec::new());
        for item in reader {
            let item = item?;
            // The reader checks the memory of one matrix, but not that of many small ones.
            let entries = item.matrix.nrows().saturating_mul(item.matrix.ncols()).min(1 << 16);
            require(ITEM_BYTES + if is_batch { 16 * entries as u64 } else { 0 })?;
            let warnings: Vec<String> =
                item.warnings.iter().map(|warning| warning.to_string_with(keyword)).collect();
            items.push((Stack::of(CostedMatrix::new(item.matrix)), item.modulus, item.name, warnings));
        }
        Ok((is_batch, items))
    })?;
    let (list, mut meter) = (PyList::empty(py), Meter::new(py, None));
    for (stack, modulus, name, warnings) in items {
        meter.take(ITEM_BYTES)?;
        let modulus = modulus.map(|modulus| to_python(&modulus.into(), &mut meter)).transpose()?;
        list.append((stack, modulus, name, warnings))?;
    }
    Ok((is_batch, list))
}
