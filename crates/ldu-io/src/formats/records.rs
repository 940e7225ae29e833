//! Parses the plain stretches of a long text on several threads.
//!
//! A format calls [`push`] where it expects many like records, such as rows. The text ahead is cut into
//! pieces where records seem to start. A piece counts only if the one before it has ended exactly there, so
//! a wrong cut costs nothing but time. Whatever is not plain is left to the format's own parser, which
//! alone reports errors and warnings.
#![allow(unexpected_cfgs, reason = "cargo-fuzz sets `fuzzing`")]

use crate::budget::Budget;
use crate::error::Result;
use crate::number;
use crate::sink::{Sink, Value};
use ldu_core::Threads;

/// The text that a thread takes at a time. Its entries stay in the cache until they are handed on.
/// To measure these again: the `speed` example. A fuzzer's short texts are cut too.
const PIECE_BYTES: usize = if cfg!(fuzzing) { 8 } else { 64 << 10 };
const PIECES_PER_THREAD: usize = 4;
/// A shorter text is parsed before threads would have started.
const LEAST_BYTES: usize = if cfg!(fuzzing) { 16 } else { 1 << 20 };
/// A longer record is left to the format.
const RECORD_BYTES: usize = 1 << 20;
/// A byte of text takes at most this much in the lists of a piece, which double.
const EXPANSION: u64 = 8;

/// The entries of successive records.
#[derive(Default)]
struct Piece {
    /// With 0 in the place of a long one.
    words: Vec<i64>,
    long: Vec<(usize, Value)>,
    positions: Vec<(usize, usize)>,
    records: usize,
    end: usize,
}

/// What a record is parsed from, and into.
pub(crate) struct Record<'a, 'b> {
    /// It may stop short of the whole text, so its end must not be taken for the end of a line.
    pub text: &'a [u8],
    piece: Piece,
    scratch: Sink<'b>,
}

impl Record<'_, '_> {
    /// Takes the plain integer at `at`, and returns its end. The caller checks what follows.
    #[inline(always)]
    pub fn integer(&mut self, at: usize) -> Option<usize> {
        let (word, end) = number::small(self.text, at).or_else(|| self.long_integer(at))?;
        self.piece.words.push(word);
        Some(end)
    }

    #[inline(never)]
    fn long_integer(&mut self, at: usize) -> Option<(i64, usize)> {
        let (value, end) = number::plain_integer(self.text, at, &mut self.scratch).ok()??;
        self.piece.long.push((self.piece.words.len(), value));
        Some((0, end))
    }

    /// Says where the record's one entry goes.
    #[inline(always)]
    pub fn position(&mut self, row: usize, col: usize) {
        self.piece.positions.push((row, col));
    }
}

/// Pushes up to `most` records from `at` on. Returns their number, and where the next one starts.
///
/// `parse` reads the record at an offset, and returns the start of the next; or `None` if it is not plain.
/// `next_start` looks for the start of a record in a text that begins anywhere.
#[inline]
pub(crate) fn push(
    text: &[u8],
    at: usize,
    most: usize,
    sink: &mut Sink,
    next_start: impl Fn(&[u8]) -> Option<usize> + Sync,
    parse: impl Fn(&mut Record, usize) -> Option<usize> + Sync,
) -> Result<(usize, usize)> {
    if sink.budget.threads < 2 || at < sink.next_split || text.len() - at < LEAST_BYTES {
        return Ok((0, at));
    }
    let (threads, budget) = (Threads::new(sink.budget.threads), sink.budget.fork());
    let found = threads.run(true, |running| {
        let (mut at, mut count, mut parsed, mut goes_on) = (at, 0, Vec::new(), running > 1);
        while goes_on {
            let ranges = cut(text, at, PIECES_PER_THREAD * running, &next_start);
            // Two windows are held at once.
            let len = ranges.last().map_or(0, |last| last.1 - at);
            if len == 0 || sink.budget.check(2 * EXPANSION * len as u64).is_err() {
                break;
            }
            let work = |(start, end)| (parse_piece(text, start, end, &budget, &parse), end);
            let (handed, pieces) = rayon::join(|| hand_on(&mut parsed, sink), || threads.map(ranges, work));
            handed?;
            for (piece, end) in pieces {
                goes_on = goes_on && piece.records <= most - count;
                if goes_on {
                    (at, count, goes_on) = (piece.end, count + piece.records, piece.end == end);
                    parsed.push(piece);
                }
            }
        }
        hand_on(&mut parsed, sink).map(|()| (count, at))
    })?;
    // A text that is seldom plain is tried only a logarithmic number of times.
    sink.next_split = found.1 + LEAST_BYTES.max(found.1 / 4);
    Ok(found)
}

/// The start of the line after the first.
pub(crate) fn second_line(text: &[u8]) -> Option<usize> {
    memchr::memchr(b'\n', text).map(|end| end + 1)
}

/// The starts and ends of up to `count` pieces.
fn cut(
    text: &[u8],
    mut start: usize,
    count: usize,
    next_start: impl Fn(&[u8]) -> Option<usize>,
) -> Vec<(usize, usize)> {
    let next = || {
        let ahead = text.get(start + PIECE_BYTES..)?;
        let end = start + PIECE_BYTES + next_start(&ahead[..ahead.len().min(RECORD_BYTES)])?;
        Some((std::mem::replace(&mut start, end), end))
    };
    std::iter::from_fn(next).take(count).collect()
}

fn parse_piece(
    text: &[u8],
    start: usize,
    end: usize,
    budget: &Budget,
    parse: impl Fn(&mut Record, usize) -> Option<usize>,
) -> Piece {
    /// A record may look this far into the next.
    const LOOKAHEAD: usize = 16;
    let (text, budget) = (&text[..text.len().min(end + LOOKAHEAD)], &mut budget.fork());
    let piece = Piece { end: start, words: Vec::with_capacity(PIECE_BYTES / 4), ..Piece::default() };
    let mut record = Record { text, piece, scratch: Sink::new(budget) };
    while record.piece.end < end {
        let (at, len) = (record.piece.end, record.piece.words.len());
        let Some(next) = parse(&mut record, at) else {
            record.piece.words.truncate(len);
            record.piece.positions.truncate(len);
            record.piece.long.retain(|long| long.0 < len);
            break;
        };
        (record.piece.end, record.piece.records) = (next, record.piece.records + 1);
    }
    record.piece
}

fn hand_on(pieces: &mut Vec<Piece>, sink: &mut Sink) -> Result<()> {
    for Piece { words, long, positions, .. } in pieces.drain(..) {
        positions.into_iter().try_for_each(|(row, col)| sink.push_position(row, col))?;
        let mut done = 0;
        for (index, value) in long {
            words[done..index].iter().try_for_each(|&word| sink.push_small(word))?;
            sink.push(value)?;
            done = index + 1;
        }
        words[done..].iter().try_for_each(|&word| sink.push_small(word))?;
    }
    Ok(())
}
