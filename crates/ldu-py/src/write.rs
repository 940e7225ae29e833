//! The command's writers.

use crate::failure::Failure;
use crate::integer::from_python;
use crate::meter::require;
use crate::settings::Settings;
use crate::stack::{CostedMatrix, Stack};
use crate::supervise::supervise;
use ldu::{CancelToken, Integer};
use ldu_core::{Threads, folder_of, sync_folder, sync_to_disk, thread_count};
use ldu_front::destination::Destination;
use ldu_front::scheduling::BRIEF_CEILING;
use ldu_io::{OutputFormat, View, WriteError, write_view};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A matrix with its modulus, and the format to write them in.
struct Document {
    a: CostedMatrix,
    modulus: Option<Integer>,
    format: OutputFormat,
}

impl Document {
    fn new(a: &Stack, modulus: Option<&Bound<'_, PyInt>>, format: OutputFormat) -> PyResult<Self> {
        let modulus = modulus.map(|modulus| from_python(modulus).map(Integer::from)).transpose()?;
        Ok(Document { a: a.only()?.clone(), modulus, format })
    }
}

/// Writes a file whole, or leaves the old one.
#[pyfunction]
pub fn write_file(
    py: Python<'_>,
    a: &Stack,
    modulus: Option<&Bound<'_, PyInt>>,
    format: Option<&str>,
    path: PathBuf,
) -> PyResult<()> {
    let (document, target) = (Document::new(a, modulus, output_format(format, Some(&path))?)?, path.clone());
    // A pipe can wait for ever, so even a short text is written under supervision.
    let written = supervise(py, &Settings::default(), f64::INFINITY, move |watch| {
        Ok(replace_file(&target, &document, &watch.cancel))
    })?;
    written.map_err(|error| exception(py, error, Some(&path)))
}

/// Gives the text to `take` in pieces, once all of it is made.
#[pyfunction]
pub fn write_pieces(
    a: &Stack,
    modulus: Option<&Bound<'_, PyInt>>,
    format: Option<&str>,
    take: &Bound<'_, PyAny>,
) -> PyResult<()> {
    let (py, document) = (take.py(), Document::new(a, modulus, output_format(format, None)?)?);
    // The zeros of a sparse matrix cost nothing to hold, but take time to print.
    let written = supervise(py, &Settings::default(), f64::INFINITY, move |watch| {
        let mut pieces = Vec::new();
        let keep = |bytes: &[u8]| {
            require(bytes.len() as u64).map_err(|_| ErrorKind::OutOfMemory)?;
            pieces.push(bytes.to_vec());
            Ok(())
        };
        Ok(print(&document, &watch.cancel, keep).map(|()| pieces))
    })?;
    for piece in written.map_err(|error| exception(py, error, None))? {
        take.call1((PyBytes::new(py, &piece),))?;
    }
    Ok(())
}

fn replace_file(path: &Path, document: &Document, cancel: &CancelToken) -> Result<(), WriteError> {
    let destination = Destination::open(path)?;
    print(document, cancel, |bytes| destination.as_file().write_all(bytes))?;
    if let Destination::Staged(staged) = destination {
        sync_to_disk(staged.as_file())?;
        // After Ctrl-C the caller may have left already, and counts on the old file.
        check_cancelled(cancel)?;
        let folder = folder_of(staged.target()).to_path_buf();
        staged.rename()?;
        sync_folder(&folder);
    }
    Ok(())
}

fn print(
    document: &Document,
    cancel: &CancelToken,
    mut take: impl FnMut(&[u8]) -> io::Result<()> + Send,
) -> Result<(), WriteError> {
    let mut out = CallbackWriter(|bytes: &[u8]| check_cancelled(cancel).and_then(|()| take(bytes)));
    let threads = Threads::new(thread_count(None));
    let Document { a, modulus, format } = document;
    threads.run(a.copy_cost() > BRIEF_CEILING, |_| {
        write_view(&mut out, View::from(&a.matrix).modulo(modulus.as_ref()), *format)
    })
}

fn check_cancelled(cancel: &CancelToken) -> io::Result<()> {
    if cancel.is_cancelled() { Err(io::Error::other("cancelled")) } else { Ok(()) }
}

struct CallbackWriter<F>(F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for CallbackWriter<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.0)(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn output_format(format: Option<&str>, path: Option<&Path>) -> Result<OutputFormat, Failure> {
    match (format, path) {
        (Some(name), _) => name.parse().map_err(|error| Failure::new("option", error)),
        (None, Some(path)) if path.extension().is_some() => OutputFormat::from_path(path).ok_or_else(|| {
            let known = Vec::from_iter(OutputFormat::ALL.iter().map(ToString::to_string)).join(", ");
            let cause =
                format!("no format is known for the name {}; give format= one of {known}", path.display());
            Failure::new("option", cause)
        }),
        (None, _) => Ok(OutputFormat::Plain),
    }
}

/// An error of the system becomes the `OSError` that `open` would raise.
fn exception(py: Python<'_>, error: WriteError, path: Option<&Path>) -> PyErr {
    let WriteError::Io(error) = error else { return Failure::from(error).into() };
    let Some(code) = error.raw_os_error() else { return error.into() };
    match py.import("os").and_then(|os| os.call_method1("strerror", (code,))) {
        Ok(cause) => PyOSError::new_err((code, cause.unbind(), path.map(|path| path.as_os_str().to_owned()))),
        Err(error) => error,
    }
}
