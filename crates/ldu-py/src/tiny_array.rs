//! Determinants and ranks of an array of tiny matrices, which are never built one by one.

use crate::failure::Outcome;
use crate::input::{words_of, wrong_count};
use crate::integer::to_python;
use crate::meter::{Meter, require};
use crate::settings::Settings;
use crate::supervise::{Watch, supervise};
use ldu::internal::WordStack;
use ldu::{Entry, Matrix};
use ldu_core::{Threads, thread_count};
use ldu_front::{Answer, Request, SecondOperand, Stacked};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

/// The entries that are copied and worked on at a time. They take some milliseconds.
const SLAB_WORDS: usize = 1 << 20;
/// A thread takes about this many of them at a time.
const BLOCK_WORDS: usize = 1 << 14;
/// With fewer blocks for each thread, starting it takes longer than its work.
const BLOCKS_PER_THREAD: usize = 4;

#[derive(Clone, Copy)]
struct Work {
    request: Request,
    stacked: Stacked,
    shape: (usize, usize),
    threads: Option<usize>,
    count: usize,
}

impl Work {
    /// The answers for a slab, block by block. `first` is the position of its first matrix.
    fn slab(self, words: &[i64], first: usize, watch: &Watch) -> Outcome<Vec<Vec<Option<Entry<'static>>>>> {
        let len = self.shape.0 * self.shape.1;
        let each = BLOCK_WORDS.div_ceil(len).next_multiple_of(8);
        let blocks: Vec<_> = words.chunks(each * len).zip((first..).step_by(each)).collect();
        let options = watch.options.clone().progress(drop).threads(1);
        let block = |(words, first): (&[i64], usize)| {
            let mut answers = Vec::with_capacity(each);
            (self.stacked.run)(WordStack { words, shape: self.shape }, &options, &mut answers);
            for (index, answer) in answers.iter_mut().enumerate().filter(|(_, answer)| answer.is_none()) {
                let found = self.one_matrix(&words[index * len..][..len], &options);
                *answer = Some(found.map_err(|failure| failure.at(first + index))?);
            }
            Ok(answers)
        };
        let threads = match blocks.len() / BLOCKS_PER_THREAD {
            0 | 1 => 1,
            most => thread_count(self.threads).min(most),
        };
        let answers = Threads::new(threads).map(blocks, block).into_iter().collect::<Outcome<_>>()?;
        watch.report(("matrices", (first + words.len() / len) as u64, self.count as u64));
        Ok(answers)
    }

    /// The answer for a matrix that the vector lanes left open.
    fn one_matrix(self, words: &[i64], options: &ldu::Options) -> Outcome<Entry<'static>> {
        let matrix = Matrix::from_rows(words.chunks_exact(self.shape.1))?;
        match self.request.run(&matrix.into(), SecondOperand::None, options)? {
            Answer::Number(value) => Ok(value.numerator().clone().into()),
            Answer::Count(count) => Ok(count.into()),
            _ => Err(ldu_front::Failure::bug("a stacked answer is no integer").into()),
        }
    }
}

/// The list of answers for `count` matrices in chunks of whole ones, as for `input::dense`. It is `None`
/// if the operation or the shape does not suit, or an entry is no word.
#[pyfunction]
pub fn apply_tiny_array<'py>(
    name: &str,
    count: usize,
    shape: (usize, usize),
    chunks: &Bound<'py, PyAny>,
    settings: &Settings,
) -> PyResult<Option<Bound<'py, PyList>>> {
    let request = Request::named(name, |_| false).filter(|_| !settings.has_checkpoint);
    let Some((request, stacked)) = request.and_then(|request| Some((request, request.stacked(shape)?)))
    else {
        return Ok(None);
    };
    let (py, len) = (chunks.py(), shape.0 * shape.1);
    let work = Work { request, stacked, shape, threads: settings.threads, count };
    let (list, mut meter) = (PyList::empty(py), Meter::new(py, settings.max_memory));
    let slab_words = count.saturating_mul(len).min(2 * SLAB_WORDS);
    require((count.saturating_add(slab_words) as u64).saturating_mul(8))?;
    let (mut chunks, mut words) = (chunks.try_iter()?.peekable(), Vec::new());
    while let Some(chunk) = chunks.next() {
        let Ok(bytes) = chunk?.cast_into::<PyBytes>() else { return Ok(None) };
        words.extend(words_of(&bytes));
        if words.len() < SLAB_WORDS && chunks.peek().is_some() {
            continue;
        }
        if words.len() % len != 0 {
            return Err(wrong_count());
        }
        let (first, matrices) = (list.len(), words.len() / len);
        let cost = matrices as f64 * ldu_front::scheduling::ceiling_cost(shape.0.max(shape.1), 64);
        let blocks;
        (blocks, words) =
            supervise(py, settings, cost, move |watch| Ok((work.slab(&words, first, watch)?, words)))?;
        words.clear();
        for answer in blocks.iter().flatten().flatten() {
            meter.take(8)?;
            list.append(to_python(answer, &mut meter)?)?;
        }
    }
    Ok(Some(list))
}
