//! The first stage: the bytes of an input, unpacked and in UTF-8, in a buffer that is counted.

mod binary;
mod compression;

use crate::budget::Budget;
use crate::error::{ReadError, Result};
use compression::{Codec, Expansion, Stream};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ldu_core::ByteSize;
use std::io::{self, Cursor, Read};

pub(crate) use compression::check_expansion;

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// What one read asks for while a stream is followed.
pub(crate) const CHUNK: usize = 64 << 10;
/// What is read between two looks at the cancel token when all of the input is wanted.
const BULK: usize = 4 << 20;

pub(crate) struct Input {
    stream: Stream,
    buffer: Vec<u8>,
    /// The bytes before this have been used.
    start: usize,
    ended: bool,
    /// What is left of a plain file.
    remaining: Option<u64>,
    expansion: Option<Expansion>,
}

impl Input {
    pub fn new(stream: Stream, len: Option<u64>, budget: &mut Budget) -> Result<Self> {
        let mut input = Input::over(stream, len, None);
        input.fill_to(NPY_MAGIC.len(), budget)?;
        if input.bytes().starts_with(b"BZh") {
            input.fill_to(Codec::MAGIC_LEN, budget)?;
        }
        if let Some(codec) = Codec::detect(input.bytes()) {
            let expansion = Expansion::new(codec);
            input = Input::over(expansion.decoder(input.unread(), budget)?, None, Some(expansion));
            input.fill_to(NPY_MAGIC.len(), budget)?;
            if let Some(inner) = Codec::detect(input.bytes()) {
                let ((inner, _), (outer, command)) = (inner.names(), codec.names());
                let cause = format!("this is {inner} inside {outer}; unpack it once with {command}");
                return Err(ReadError::new("unsupported", cause));
            }
        }
        if input.is_numpy() {
            return Ok(input);
        }
        // No byte-order mark starts in ASCII, and without one the decoder would only pass the bytes on.
        if input.bytes().first().is_some_and(|byte| !byte.is_ascii()) {
            let (len, expansion) = (input.remaining.and(len), input.expansion.take());
            let text =
                DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input.unread());
            input = Input::over(Box::new(text), len, expansion);
            input.fill_to(NPY_MAGIC.len(), budget)?;
        }
        binary::refuse(input.bytes()).map(|()| input)
    }

    /// Bytes that are already unpacked and counted.
    pub fn from_bytes(buffer: Vec<u8>) -> Self {
        Input { buffer, ended: true, ..Input::over(Box::new(io::empty()), None, None) }
    }

    fn over(stream: Stream, remaining: Option<u64>, expansion: Option<Expansion>) -> Self {
        Input { stream, buffer: Vec::new(), start: 0, ended: false, remaining, expansion }
    }

    pub fn is_zip(&self) -> bool {
        self.bytes().starts_with(ZIP_MAGIC)
    }

    /// Whether this starts as a `.npy` or `.npz` file does.
    pub fn is_numpy(&self) -> bool {
        self.is_zip() || self.bytes().starts_with(NPY_MAGIC)
    }

    /// All the bytes again, for a decoder.
    fn unread(self) -> Stream {
        let seen = Cursor::new(self.buffer);
        if self.ended { Box::new(seen) } else { Box::new(seen.chain(self.stream)) }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Starts the counts for the next matrix of a batch.
    pub fn restart(&mut self, budget: &mut Budget) {
        if self.buffer.capacity() > BULK && self.bytes().len() <= CHUNK {
            self.compact();
            self.buffer.shrink_to(2 * CHUNK);
        }
        let window = self.expansion.as_ref().map_or(0, |expansion| expansion.window);
        budget.restart(self.buffer.capacity() + window as usize);
        self.expansion.iter_mut().for_each(Expansion::restart);
    }

    /// Reads once, so as not to wait on a pipe for more than is there. False at the end.
    pub fn fill(&mut self, budget: &mut Budget) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.compact();
        // One byte more than a file holds lets the read that finds its end use the same buffer.
        let wanted = self.remaining.map_or(CHUNK, |left| left.min(CHUNK as u64 - 1) as usize + 1);
        self.reserve(wanted, budget)?;
        let len = self.buffer.len();
        self.buffer.resize(len + wanted, 0);
        let outcome = loop {
            match self.stream.read(&mut self.buffer[len..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted && budget.poll().is_ok() => {}
                outcome => break outcome,
            }
        };
        self.buffer.truncate(len + *outcome.as_ref().unwrap_or(&0));
        budget.poll()?;
        self.ended = self.count(outcome, budget)? == 0;
        Ok(!self.ended)
    }

    /// Reads until `len` bytes are there. False if the input ends first.
    pub fn fill_to(&mut self, len: usize, budget: &mut Budget) -> Result<bool> {
        while self.bytes().len() < len && self.fill(budget)? {}
        Ok(self.bytes().len() >= len)
    }

    /// Where the line that goes on at `from` ends: at a line feed, a carriage return or the end.
    pub fn line_end(&mut self, mut from: usize, budget: &mut Budget) -> Result<usize> {
        loop {
            if let Some(found) = memchr::memchr2(b'\n', b'\r', &self.bytes()[from..]) {
                return Ok(from + found);
            }
            from = self.bytes().len();
            if !self.fill(budget)? {
                return Ok(from);
            }
        }
    }

    /// Overwrites the first lines with blanks, so that the others keep their numbers.
    pub fn blank_lines(&mut self, count: u64, budget: &mut Budget) -> Result<()> {
        let mut from = 0;
        for _ in 0..count {
            let end = self.line_end(from, budget)?;
            self.buffer[self.start..][from..end].fill(b' ');
            self.fill_to(end + 3, budget)?;
            from = match self.bytes()[end..] {
                [] => break,
                [b'\r', b'\r', b'\n', ..] => end + 3,
                [b'\r', b'\n', ..] => end + 2,
                _ => end + 1,
            };
        }
        Ok(())
    }

    pub fn read_all(&mut self, budget: &mut Budget) -> Result<Vec<u8>> {
        self.compact();
        if let Some(left) = self.remaining.filter(|_| !self.ended) {
            self.reserve(usize::try_from(left).unwrap_or(usize::MAX).saturating_add(1), budget)?;
        }
        while !self.ended {
            self.reserve(1, budget)?;
            let wanted = (self.buffer.capacity() - self.buffer.len()).min(BULK);
            let outcome = self.stream.by_ref().take(wanted as u64).read_to_end(&mut self.buffer);
            self.ended = self.count(outcome, budget)? < wanted;
        }
        Ok(std::mem::take(&mut self.buffer))
    }

    fn compact(&mut self) {
        self.buffer.drain(..std::mem::take(&mut self.start));
    }

    fn reserve(&mut self, room: usize, budget: &mut Budget) -> Result<()> {
        let (len, capacity) = (self.buffer.len(), self.buffer.capacity());
        if capacity - len >= room {
            return budget.poll();
        }
        let left = self.remaining.map_or(usize::MAX, |left| (left as usize).saturating_add(1));
        let room = room.max((len / 2).max(CHUNK).min(left));
        budget.grow(&mut self.buffer, room).map_err(|error| match &self.expansion {
            Some(Expansion { codec, unpacked, .. }) if error.kind() == "memory" => error.with_hint(format!(
                "the {} data expands to over {}",
                codec.names().0,
                ByteSize(*unpacked)
            )),
            _ => error,
        })
    }

    fn count(&mut self, outcome: io::Result<usize>, budget: &mut Budget) -> Result<usize> {
        let count = outcome.map_err(|error| match &self.expansion {
            Some(expansion) => expansion.explain(error),
            None => ReadError::io(error),
        })?;
        // A file that grows, or that misstates its size, is followed like a pipe.
        self.remaining = self.remaining.and_then(|left| left.checked_sub(count as u64));
        if let Some(expansion) = &mut self.expansion {
            expansion.count(count, budget)?;
        }
        Ok(count)
    }
}
