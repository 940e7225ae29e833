//! Matrices as nested lists of `int` and `Fraction`.

use crate::fraction::{FRACTION_BYTES, Fractions, coprime_fraction};
use crate::integer::to_python;
use crate::meter::Meter;
use crate::settings::Settings;
use crate::supervise::supervise;
use ldu::Fraction;
use ldu::internal::{fractions_at, storage};
use ldu_core::{Threads, thread_count};
use ldu_front::Grid;
use ldu_front::scheduling::{BRIEF_CEILING, lowest_terms_cost};
use ldu_io::View;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::ops::Range;

/// An empty list, and a place in one with its share of the spare room.
const LIST_BYTES: u64 = 96;
const SLOT_BYTES: u64 = 9;
/// Fractions are brought to lowest terms in blocks of about this size, which bounds the copies.
const BLOCK_BYTES: u64 = 4 << 20;

pub fn grid_to_python<'py>(
    grid: &Grid,
    settings: &Settings,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyList>> {
    rows_to_python(grid, 0..grid.view().shape().0, settings, meter)
}

pub fn rows_to_python<'py>(
    grid: &Grid,
    rows: Range<usize>,
    settings: &Settings,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let (view, cols) = (grid.view(), grid.view().shape().1);
    // The zeros of a sparse matrix cost nothing until here, so they are counted before the first list.
    let row_bytes = (cols as u64).saturating_mul(SLOT_BYTES).saturating_add(LIST_BYTES);
    meter.foresee(row_bytes.saturating_mul(rows.len() as u64))?;
    if let Grid::Scaled(scaled) = grid
        && let Some(denominator) = scaled.denominator().to_i64()
        && storage(scaled.numerator()).max_bits() < 64
    {
        return word_fractions_to_python(view, denominator, rows, meter);
    }
    match grid {
        Grid::Scaled(_) | Grid::Rational(_) => fractions_to_python(grid, rows, settings, meter),
        _ => lists(rows, cols, meter, |meter, i, j| to_python(&view.numerator(i, j), meter)),
    }
}

fn lists<'py>(
    rows: Range<usize>,
    cols: usize,
    meter: &mut Meter<'py>,
    mut entry: impl FnMut(&mut Meter<'py>, usize, usize) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let all = PyList::empty(meter.py);
    for row in rows {
        meter.take(LIST_BYTES)?;
        let list = PyList::empty(meter.py);
        for col in 0..cols {
            meter.take(SLOT_BYTES)?;
            list.append(entry(meter, row, col)?)?;
        }
        all.append(list)?;
    }
    Ok(all)
}

/// For words over one positive word, where a gcd takes less time than the objects that hold its result.
fn word_fractions_to_python<'py>(
    view: View<'_>,
    denominator: i64,
    rows: Range<usize>,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let shared = to_python(&denominator.into(), meter)?;
    lists(rows, view.shape().1, meter, |meter, row, col| {
        let numerator = view.numerator(row, col).to_i64().expect("the numerators are words");
        let common = num_integer::gcd(numerator % denominator, denominator);
        let top = to_python(&(numerator / common).into(), meter)?;
        match common {
            _ if common == denominator => Ok(top),
            1 => coprime_fraction(top, shared.clone(), meter),
            _ => coprime_fraction(top, to_python(&(denominator / common).into(), meter)?, meter),
        }
    })
}

/// Each entry takes a gcd, which can outweigh the whole operation, so these run on all threads.
fn fractions_to_python<'py>(
    grid: &Grid,
    rows: Range<usize>,
    settings: &Settings,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let (view, cols) = (grid.view(), grid.view().shape().1);
    // Indices count from the first of the rows, as those of a vast matrix would overflow.
    let (first, end) = (rows.start, rows.len() * cols);
    let place = move |index| (first + index / cols, index % cols);
    let (mut block, mut fractions) = (Vec::new().into_iter(), Fractions::default());
    lists(rows, cols, meter, |meter, row, col| {
        if block.len() == 0 {
            let (start, mut bytes) = ((row - first) * cols + col, 0);
            let fits = |index: &usize| {
                let room = bytes < BLOCK_BYTES;
                let (row, col) = place(*index);
                bytes += FRACTION_BYTES + view.bits(row, &view.numerator(row, col)) / 8;
                room
            };
            let places = (start..end).take_while(fits).map(place).collect();
            let cost = lowest_terms_cost(bytes);
            block = in_lowest_terms(meter.py, grid.clone(), places, cost, settings.threads)?.into_iter();
        }
        fractions.convert(&block.next().expect("a block is never empty"), meter)
    })
}

fn in_lowest_terms(
    py: Python<'_>,
    grid: Grid,
    places: Vec<(usize, usize)>,
    cost: f64,
    threads: Option<usize>,
) -> PyResult<Vec<Fraction>> {
    /// One thread takes this many entries at a time.
    const BATCH: usize = 32;
    let entries = move |places: &[(usize, usize)]| match &grid {
        Grid::Scaled(matrix) => fractions_at(matrix, places),
        Grid::Rational(matrix) => places.iter().filter_map(|&(row, col)| matrix.get(row, col)).collect(),
        integers => places.iter().map(|&(row, col)| integers.view().numerator(row, col).into()).collect(),
    };
    if cost <= BRIEF_CEILING {
        return Ok(entries(&places));
    }
    supervise(py, &Settings::default(), cost, move |watch| {
        let unless_cancelled = |places| (!watch.cancel.is_cancelled()).then(|| entries(places));
        let reduced =
            Threads::new(thread_count(threads)).map(places.chunks(BATCH).collect(), unless_cancelled);
        Ok(reduced
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .ok_or(ldu::Error::Cancelled)?
            .into_iter()
            .flatten()
            .collect())
    })
}
