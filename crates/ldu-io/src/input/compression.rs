//! Unpacks gzip, bzip2, xz and zstd, under one set of limits.

use crate::budget::Budget;
use crate::error::{ReadError, Result};
use flate2::bufread::MultiGzDecoder;
use ldu_core::ByteSize;
use lzma_rust2::{Action, Status, XzStream};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// One matrix may unpack to this much whatever the ratio, and to more below the ratio.
const FREE_EXPANSION: u64 = 512 << 20;
/// What a decoder reads at a time.
const PACKED_BYTES: usize = 32 << 10;

pub(super) type Stream = Box<dyn Read + Send>;
const MAX_EXPANSION_RATIO: u64 = 100;
/// Four bytes for each of the 900,000 in the largest block, and the tables.
const BZIP2_BYTES: u64 = 3_700_000;
const ZSTD_TABLE_BYTES: u64 = 2 << 20;

#[derive(Clone, Copy)]
pub(super) enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Codec {
    /// The most bytes that `detect` looks at.
    pub const MAGIC_LEN: usize = 10;

    pub fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Codec::Gzip),
            // A block or the end of the stream follows the level.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Codec::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Codec::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Codec::Zstd),
            _ => None,
        }
    }

    /// The format, and the command that unpacks it.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Codec::Gzip => ("gzip", "gunzip"),
            Codec::Bzip2 => ("bzip2", "bunzip2"),
            Codec::Xz => ("xz", "unxz"),
            Codec::Zstd => ("zstd", "unzstd"),
        }
    }
}

/// Refuses data that is far larger than its packed form.
pub(crate) fn check_expansion(packed: u64, unpacked: u64, (name, command): (&str, &str)) -> Result<()> {
    if unpacked <= FREE_EXPANSION.max(packed.saturating_mul(MAX_EXPANSION_RATIO)) {
        return Ok(());
    }
    let cause = format!(
        "the {name} data expands more than {MAX_EXPANSION_RATIO}-fold, past the memory limit of {} for such data",
        ByteSize(FREE_EXPANSION)
    );
    Err(ReadError::new("limit", cause).with_hint(format!("if that is meant, unpack it with {command}")))
}

/// What a decoder reports from inside its stream.
#[derive(Default)]
struct Meter {
    packed: AtomicU64,
    window: AtomicU64,
}

/// Bytes into and out of a decoder since the last matrix, and the decoder's own memory.
pub(super) struct Expansion {
    pub codec: Codec,
    pub unpacked: u64,
    /// How much of the decoder's memory the reader's budget holds.
    pub window: u64,
    meter: Arc<Meter>,
}

impl Expansion {
    pub fn new(codec: Codec) -> Self {
        Expansion { codec, unpacked: 0, window: 0, meter: Arc::default() }
    }

    pub fn decoder(&self, packed: Stream, budget: &mut Budget) -> Result<Stream> {
        let source = BufReader::with_capacity(PACKED_BYTES, Counted(packed, self.meter.clone()));
        let mut window = Window { budget: budget.fork(), meter: self.meter.clone() };
        if let Codec::Bzip2 = self.codec {
            window.allow(BZIP2_BYTES).map_err(|error| self.explain(error))?;
        }
        Ok(match self.codec {
            Codec::Gzip => Box::new(MultiGzDecoder::new(source)),
            Codec::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
            Codec::Xz => Box::new(Unxz { source, window, stream: XzStream::new_mem_limit(true, 0) }),
            Codec::Zstd => Box::new(Unzstd { source, window, frame: None }),
        })
    }

    pub fn restart(&mut self) {
        self.meter.packed.store(0, Relaxed);
        self.unpacked = 0;
    }

    pub fn count(&mut self, unpacked: usize, budget: &mut Budget) -> Result<()> {
        let window = self.meter.window.load(Relaxed);
        budget.take(window - self.window)?;
        (self.window, self.unpacked) = (window, self.unpacked + unpacked as u64);
        check_expansion(self.meter.packed.load(Relaxed), self.unpacked, self.codec.names())
    }

    pub fn explain(&self, error: io::Error) -> ReadError {
        let name = self.codec.names().0;
        match error.downcast::<ReadError>() {
            Ok(refusal) if refusal.kind() == "memory" => {
                refusal.with_hint(format!("the {name} decoder needs that much for this file"))
            }
            Ok(refusal) => refusal,
            Err(error) if error.raw_os_error().is_some() => ReadError::io(error),
            Err(error) => {
                let cause = error.to_string();
                let cause = cause.lines().next().unwrap_or_default();
                ReadError::new("io", format!("the {name} data is damaged or cut short ({cause:.200})"))
            }
        }
    }
}

struct Counted(Stream, Arc<Meter>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.packed.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

/// The memory that a header asks for, which is checked before the decoder takes it.
struct Window {
    budget: Budget,
    meter: Arc<Meter>,
}

impl Window {
    fn allow(&mut self, bytes: u64) -> io::Result<()> {
        self.budget.check(bytes).map_err(io::Error::other)?;
        self.meter.window.fetch_max(bytes, Relaxed);
        Ok(())
    }
}

struct Unxz<R> {
    source: R,
    window: Window,
    stream: XzStream,
}

impl<R: BufRead> Read for Unxz<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            let packed = self.source.fill_buf()?;
            let action = if packed.is_empty() { Action::Finish } else { Action::Run };
            let before = (self.stream.total_in(), self.stream.total_out());
            let outcome = self.stream.process(packed, buffer, action);
            // The totals also hold for a call that stopped at the memory limit.
            let consumed = (self.stream.total_in() - before.0) as usize;
            let produced = (self.stream.total_out() - before.1) as usize;
            self.source.consume(consumed);
            match (outcome, self.stream.memory_usage()) {
                (Err(_), Some(kib)) if kib > self.stream.mem_limit() => {
                    self.window.allow(u64::from(kib) << 10)?;
                    self.stream.set_mem_limit(kib);
                }
                (Err(error), _) => return Err(error),
                (Ok(step), _) if step.status == Status::StreamEnd => return Ok(produced),
                _ if consumed + produced == 0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                _ => {}
            }
            if produced > 0 {
                return Ok(produced);
            }
        }
        Ok(0)
    }
}

struct Unzstd<R> {
    source: R,
    window: Window,
    frame: Option<FrameDecoder>,
}

/// Keeps a copy of what is read.
struct Recorded<R>(R, Vec<u8>);

impl<R: Read> Read for Recorded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.extend_from_slice(&buffer[..count]))
    }
}

impl<R: BufRead> Unzstd<R> {
    /// Reads a frame's header. A frame of metadata is passed over.
    fn open_frame(&mut self) -> io::Result<Option<FrameDecoder>> {
        let (mut frame, mut header) = (FrameDecoder::new(), Recorded(&mut self.source, Vec::new()));
        // The decoder tells the size of the window only by refusing it.
        frame.set_max_window_size(0);
        match frame.init(&mut header) {
            Err(FrameDecoderError::WindowSizeTooBig { requested, .. }) => {
                // Its ring buffer doubles once past the window, and is copied as it does.
                self.window.allow(requested.saturating_mul(3).saturating_add(ZSTD_TABLE_BYTES))?;
                frame.set_max_window_size(requested);
                frame.init(&header.1[..])
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                let skipped = io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())?;
                let is_whole = skipped == u64::from(length);
                return if is_whole { Ok(None) } else { Err(io::ErrorKind::UnexpectedEof.into()) };
            }
            outcome => outcome,
        }
        .map_err(io::Error::other)?;
        Ok(Some(frame))
    }
}

impl<R: BufRead> Read for Unzstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            self.window.budget.poll().map_err(io::Error::other)?;
            let Some(frame) = &mut self.frame else {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.frame = self.open_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                return frame.read(buffer);
            } else if !frame.is_finished() {
                let step = BlockDecodingStrategy::UptoBlocks(1);
                frame.decode_blocks(&mut self.source, step).map_err(io::Error::other)?;
            } else if frame
                .get_checksum_from_data()
                .is_some_and(|sum| Some(sum) != frame.get_calculated_checksum())
            {
                return Err(io::Error::other("wrong checksum"));
            } else {
                self.frame = None;
            }
        }
    }
}
