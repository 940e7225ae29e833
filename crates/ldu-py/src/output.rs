//! Matrices as nested lists of `int` and `Fraction`.

use crate::integer::{footprint, to_python};
use crate::meter::Meter;
use crate::settings::Settings;
use crate::supervise::supervise;
use ldu::internal::values;
use ldu::{Entry, Fraction, Integer};
use ldu_core::cost::lowest_terms_cost;
use ldu_core::scheduling::BRIEF_CEILING;
use ldu_core::{Threads, thread_count};
use ldu_front::Grid;
use ldu_io::View;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyList;
use std::collections::HashMap;
use std::ops::Range;

/// An empty list, and a place in one with its share of the spare room.
const LIST_BYTES: u64 = 96;
const SLOT_BYTES: u64 = 9;
const FRACTION_BYTES: u64 = 64;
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
        && values(scaled.numerator()).max_bits() < 64
    {
        return word_fractions_to_python(view, denominator, rows, meter);
    }
    match grid {
        Grid::Scaled(_) | Grid::Rational(_) => fractions_to_python(grid, rows, settings, meter),
        _ => lists(rows, cols, meter, |meter, i, j| integer(&view.numerator(i, j), meter)),
    }
}

fn inside<T>(entry: Option<T>) -> T {
    entry.expect("the position lies inside the matrix")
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
    let shared = integer(&denominator.into(), meter)?;
    lists(rows, view.shape().1, meter, |meter, row, col| {
        let numerator = view.numerator(row, col).to_i64().expect("the numerators are words");
        let common = num_integer::gcd(numerator % denominator, denominator);
        let top = integer(&(numerator / common).into(), meter)?;
        match common {
            _ if common == denominator => Ok(top),
            1 => coprime_fraction(top, shared.clone(), meter),
            _ => coprime_fraction(top, integer(&(denominator / common).into(), meter)?, meter),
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
            block = reduce(meter.py, grid.clone(), places, cost, settings.threads)?.into_iter();
        }
        fractions.convert(&inside(block.next()), meter)
    })
}

fn reduce(
    py: Python<'_>,
    grid: Grid,
    places: Vec<(usize, usize)>,
    cost: f64,
    threads: Option<usize>,
) -> PyResult<Vec<Fraction>> {
    let entry = move |(row, col)| match &grid {
        Grid::Scaled(matrix) => inside(matrix.get(row, col)),
        Grid::Rational(matrix) => inside(matrix.get(row, col)),
        integers => integers.view().numerator(row, col).into(),
    };
    if cost <= BRIEF_CEILING {
        return Ok(places.into_iter().map(entry).collect());
    }
    supervise(py, &Settings::default(), cost, move |watch| {
        let unless_cancelled = |place| (!watch.cancel.is_cancelled()).then(|| entry(place));
        let reduced = Threads::new(thread_count(threads)).map(places, unless_cancelled);
        Ok(reduced.into_iter().collect::<Option<_>>().ok_or(ldu::Error::Cancelled)?)
    })
}

pub fn integer<'py>(value: &Entry<'_>, meter: &mut Meter<'py>) -> PyResult<Bound<'py, PyAny>> {
    meter.take(footprint(value))?;
    to_python(meter.py, value)
}

/// Makes numbers, and shares their denominators: a result has few different ones.
#[derive(Default)]
pub struct Fractions<'py> {
    denominators: HashMap<Integer, Bound<'py, PyAny>>,
}

impl<'py> Fractions<'py> {
    const MOST_SHARED: usize = 256;

    /// An `int` if the value is whole, and otherwise a `Fraction`.
    pub fn convert(&mut self, value: &Fraction, meter: &mut Meter<'py>) -> PyResult<Bound<'py, PyAny>> {
        let numerator = integer(&value.numerator().into(), meter)?;
        if *value.denominator() == 1 {
            return Ok(numerator);
        }
        let denominator = match self.denominators.get(value.denominator()) {
            Some(shared) => shared.clone(),
            None => {
                let denominator = integer(&value.denominator().into(), meter)?;
                if self.denominators.len() < Self::MOST_SHARED {
                    self.denominators.insert(value.denominator().clone(), denominator.clone());
                }
                denominator
            }
        };
        coprime_fraction(numerator, denominator, meter)
    }
}

/// A `Fraction` from coprime parts, with a positive denominator.
///
/// Its constructor would repeat the gcd, and slowly. So its slots are filled, as `fractions` does for its
/// own results, unless this version of Python has other slots.
fn coprime_fraction<'py>(
    numerator: Bound<'py, PyAny>,
    denominator: Bound<'py, PyAny>,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    static FRACTION: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static ALLOCATE: PyOnceLock<Option<Py<PyAny>>> = PyOnceLock::new();
    meter.take(FRACTION_BYTES)?;
    let py = meter.py;
    let class = FRACTION.import(py, "fractions", "Fraction")?;
    let slots = (intern!(py, "_numerator"), intern!(py, "_denominator"));
    let allocate = ALLOCATE.get_or_init(py, || {
        class.getattr("__slots__").ok()?.eq(slots).ok()?.then_some(())?;
        py.get_type::<PyAny>().getattr("__new__").ok().map(Bound::unbind)
    });
    let Some(allocate) = allocate else {
        return class.call1((numerator, denominator));
    };
    let fraction = allocate.bind(py).call1((class,))?;
    fraction.setattr(slots.0, numerator)?;
    fraction.setattr(slots.1, denominator)?;
    Ok(fraction)
}
