//! Matrices that are packed once and then multiplied by many row vectors, as in lifting.
//!
//! With one vector the time is that of streaming the matrix, so zeros at either end of
//! a panel are not stored, and small integers are stored narrow.

mod integers;
mod residues;
mod shorts;

pub use integers::PackedIntegers;
pub use residues::PackedResidues;
pub use shorts::PackedShorts;

use crate::Exec;
use crate::matrix::{Aligned, MatRef};
use crate::modular::multiply::WINOGRAD_FROM;
use crate::simd::{Backend, MAX_WIDTH, RowTerm, Simd, Tile, dispatch};
use crate::tile;
use crate::word::{LOW_52, Pair52, Word};
use rayon::prelude::*;
use std::ops::Range;

/// Streaming a word costs about as much as this many products in cache.
const STREAMING_COST: usize = 8;

/// As many columns as two vectors have lanes.
#[derive(Debug)]
struct Panel {
    steps: Range<usize>,
    words: Words,
    /// Winograd's term for each column, where his trick is of use.
    terms: Option<Box<[RowTerm; MAX_WIDTH]>>,
}

#[derive(Debug)]
enum Words {
    Byte(Aligned<u8>),
    Short(Aligned<u16>),
    Half(Aligned<u32>),
    Paired(Aligned<Pair52>),
    Full(Aligned<u64>),
}

/// Runs the body on a panel's words, whatever their type.
macro_rules! with_words {
    ($panel:expr, |$words:ident| $body:expr) => {
        match &$panel.words {
            $crate::modular::packed::Words::Byte($words) => $body,
            $crate::modular::packed::Words::Short($words) => $body,
            $crate::modular::packed::Words::Paired($words) => $body,
            $crate::modular::packed::Words::Half($words) => $body,
            $crate::modular::packed::Words::Full($words) => $body,
        }
    };
}
use with_words;

/// `for_tiles!`, but a pair of vectors shares one pass over the panel.
macro_rules! for_vectors {
    ($simd:ty, $count:expr, |$first:ident, $rows:ident| $body:block) => {
        if $count == 2 {
            const $rows: usize = 2;
            let $first = 0;
            $body;
        } else {
            $crate::tile::for_tiles!($simd, $count, |$first, $rows| $body);
        }
    };
}
use for_vectors;

impl Panel {
    /// Packs these steps of the rows of `columns`, whose entries there are at most `largest`.
    fn new(backend: Backend, columns: MatRef<'_>, steps: Range<usize>, largest: u64) -> Self {
        let columns = columns.block(0..columns.rows, steps.clone());
        let words = match largest {
            0..0x100 => Words::Byte(interleaved(columns)),
            0x100..0x1_0000 => Words::Short(interleaved(columns)),
            0x1_0000..0x1_0000_0000 => Words::Half(interleaved(columns)),
            // Only the kernel with such digits takes them apart in its vectors.
            _ if backend.limits().digit_bits == 52 && largest <= LOW_52 => {
                Words::Paired(interleaved(columns))
            }
            _ => Words::Full(interleaved(columns)),
        };
        let term = |lane| match lane < columns.rows {
            true => dispatch!(backend, |simd| simd.winograd_row(columns.row(lane))),
            false => RowTerm::default(),
        };
        // Winograd's trick adds a word to a residue. Where it is used both are at most p < 2⁵¹, so their sum
        // is within the 52 bits that are multiplied.
        let is_of_use = steps.len() >= 2 * WINOGRAD_FROM && dispatch!(backend, |simd| simd.has_winograd());
        Panel { steps, words, terms: is_of_use.then(|| Box::new(std::array::from_fn(term))) }
    }

    /// Runs of the steps before `end` that are short enough to sum unreduced, with their part of `words`.
    #[inline(always)]
    fn runs<'a, S: Simd, W: Word>(
        &self,
        words: &'a [W],
        end: usize,
    ) -> impl Iterator<Item = (Range<usize>, &'a [W])> {
        let end = end.min(self.steps.end);
        let starts = (self.steps.start..end).step_by(S::LIMITS.max_depth);
        let steps = starts.map(move |start| start..end.min(start + S::LIMITS.max_depth));
        steps.zip(words.chunks(S::LIMITS.max_depth * S::WIDTH / W::VALUES))
    }

    /// The sums of some of the `factors` with one of the runs.
    #[inline(always)]
    fn product<S: Simd, W: Word, const ROWS: usize>(
        &self,
        simd: S,
        (factors, first): (&RowVectors<'_>, usize),
        (steps, words): (Range<usize>, &[W]),
    ) -> Tile<S::Sum, ROWS> {
        let rows = factors.vectors.row_slices::<ROWS>(first, steps.clone());
        match &self.terms {
            // A single vector waits for memory, and gains nothing. The terms hold only for all the steps at once.
            Some(terms) if ROWS > 1 && simd.has_winograd() && steps == self.steps => {
                let mut row_terms = [RowTerm::default(); ROWS];
                for (place, (term, row)) in (first..).zip(row_terms.iter_mut().zip(rows)) {
                    *term = if row.len() == factors.vectors.cols {
                        factors.terms[place]
                    } else {
                        simd.winograd_row(row)
                    };
                }
                simd.winograd_tile(rows, &row_terms, words, simd.winograd_columns(terms))
            }
            _ => tile::product(simd, rows, words, S::WIDTH),
        }
    }
}

/// Row vectors, with Winograd's term for the whole of each.
struct RowVectors<'a> {
    vectors: MatRef<'a>,
    terms: Vec<RowTerm>,
}

impl<'a> RowVectors<'a> {
    fn new(backend: Backend, vectors: MatRef<'a>) -> Self {
        let term = |row| dispatch!(backend, |simd| simd.winograd_row(vectors.row(row)));
        RowVectors { vectors, terms: (0..vectors.rows).map(term).collect() }
    }
}

/// The places outside which all rows of `columns` are 0.
fn nonzero_steps(columns: MatRef<'_>) -> Range<usize> {
    let (mut start, mut end) = (columns.cols, 0);
    for column in (0..columns.rows).map(|lane| columns.row(lane)) {
        // Most columns of a high plane of digits are all 0, which this finds in vectors.
        if column.first() == Some(&0) && column.iter().fold(0, |any, word| any | word) == 0 {
            continue;
        }
        start = column[..start].iter().position(|&word| word != 0).unwrap_or(start);
        end += column[end..].iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
    }
    start.min(end)..end
}

/// The first entry of each row, then the second of each, and so on.
fn interleaved<W: Word>(columns: MatRef<'_>) -> Aligned<W> {
    const STRETCH: usize = 64;
    let line_words = columns.rows / W::VALUES;
    let mut words = Aligned::<W>::zeros(columns.cols * line_words);
    // A stretch at a time, which stays in L1 while each lane passes over it.
    for (start, lines) in (0..).step_by(STRETCH).zip(words.chunks_mut(STRETCH * line_words)) {
        for place in 0..line_words {
            let [first, last] =
                [0, W::VALUES - 1].map(|lane| &columns.row(place * W::VALUES + lane)[start..]);
            for (line, (&first, &last)) in lines.chunks_exact_mut(line_words).zip(first.iter().zip(last)) {
                line[place].set(&[first, last]);
            }
        }
    }
    words
}

/// What `pack` makes of each panel's columns, in a matrix of this shape. Each thread has a `scratch`.
fn map_panels<S, T: Send>(
    exec: &Exec<'_>,
    backend: Backend,
    (rows, cols): (usize, usize),
    scratch: impl Fn() -> S + Send + Sync,
    pack: impl Fn(&mut S, Range<usize>) -> T + Send + Sync,
) -> Vec<T> {
    let width = backend.width();
    let (indices, panel) = (0..cols.div_ceil(width), |scratch: &mut S, index: usize| {
        pack(scratch, index * width..cols.min((index + 1) * width))
    });
    if exec.shares(STREAMING_COST * rows * cols) {
        return indices.into_par_iter().map_init(scratch, panel).collect();
    }
    let mut scratch = scratch();
    indices.map(|index| panel(&mut scratch, index)).collect()
}

/// Gives each panel its share of `output`, where all have this many words.
fn for_panels<P: Sync, T: Send>(
    exec: &Exec<'_>,
    (panels, words): (&[P], usize),
    vectors: usize,
    output: &mut [T],
    work: impl Fn(&P, &mut [T]) + Sync,
) {
    if output.is_empty() {
        return;
    }
    let share = output.len() / panels.len();
    if exec.shares(words * vectors.max(STREAMING_COST)) {
        panels.par_iter().zip(output.par_chunks_mut(share)).for_each(|(panel, output)| work(panel, output));
    } else {
        panels.iter().zip(output.chunks_mut(share)).for_each(|(panel, output)| work(panel, output));
    }
}
