//! UTF-16 and UTF-32 as a stream of UTF-8.

use std::io::{self, Read};

/// How much of the start is looked at when there is no byte-order mark.
const SAMPLE: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Encoding {
    width: usize,
    big_endian: bool,
}

impl Encoding {
    pub fn detect(start: &[u8]) -> Option<Self> {
        let (width, big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, 1..=127, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, 0, 0, 0, 1..=127, ..] => (4, true),
            [0xff, 0xfe, ..] => (2, false),
            [0xfe, 0xff, ..] => (2, true),
            _ => {
                // Digits and separators are ASCII, which leaves the high byte of many units zero.
                let sample = &start[..start.len().min(SAMPLE)];
                memchr::memchr(0, sample)?;
                let ascii_units = |low: usize| {
                    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
                    sample.chunks_exact(2).filter(|unit| unit[1 - low] == 0 && is_text(unit[low])).count()
                };
                let (little, big) = (ascii_units(0), ascii_units(1));
                if little.max(big) * 6 < sample.len() || little.min(big) * 4 > little.max(big) {
                    return None;
                }
                (2, big > little)
            }
        };
        Some(Encoding { width, big_endian })
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }
}

pub(super) struct Decoder<R> {
    inner: R,
    encoding: Encoding,
    undecoded: Vec<u8>,
    decoded: String,
    delivered: usize,
}

impl<R: Read> Decoder<R> {
    pub fn new(inner: R, encoding: Encoding) -> Self {
        Decoder { inner, encoding, undecoded: Vec::new(), decoded: String::new(), delivered: 0 }
    }

    /// Decodes the whole characters that have arrived.
    fn decode(&mut self) {
        let encoding = self.encoding;
        let mut units = self.undecoded.chunks_exact(encoding.width).map(|bytes| encoding.unit(bytes));
        let mut count = units.len();
        if encoding.width == 4 {
            self.decoded
                .extend(units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)));
        } else {
            let half_a_pair = units.clone().next_back().is_some_and(|unit| (0xd800..0xdc00).contains(&unit));
            count -= usize::from(half_a_pair);
            let chars = char::decode_utf16(units.by_ref().take(count).map(|unit| unit as u16));
            self.decoded.extend(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
        }
        self.undecoded.drain(..count * encoding.width);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.delivered == self.decoded.len() {
            self.decoded.clear();
            self.delivered = 0;
            let mut chunk = [0; 16 << 10];
            let count = self.inner.read(&mut chunk)?;
            if count == 0 && self.undecoded.is_empty() {
                return Ok(0);
            } else if count == 0 {
                let cause = format!("the UTF-{} text ends inside a character", 8 * self.encoding.width);
                return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
            }
            self.undecoded.extend_from_slice(&chunk[..count]);
            self.decode();
        }
        let count = (&self.decoded.as_bytes()[self.delivered..]).read(buffer)?;
        self.delivered += count;
        Ok(count)
    }
}
