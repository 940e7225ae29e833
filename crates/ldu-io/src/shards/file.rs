//! One shard: a header, then blocks of entries, each with the checksum of the entries so far.

use super::error::{Result, VERSION, cannot, file_length, malformed, require_memory};
use ldu::{CancelToken, Entry, Factor, Integer};
use ldu_core::matrix::limbs;
use rug::integer::Order;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const MAGIC: &[u8; 8] = b"LDUSHARD";
const HEADER_BYTES: u64 = 16;
/// A block's length and checksum.
const FRAME_BYTES: u64 = 16;
/// A block ends with the entry that takes it past this size. It should stay in the cache.
const BLOCK_BYTES: usize = 256 << 10;

/// The third word of an entry is its number of limbs, shifted past these flags.
const IS_UPPER: u64 = 1;
const IS_NEGATIVE: u64 = 2;
const FLAG_BITS: u32 = 2;

/// What the manifest records of a finished shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Receipt {
    /// The length of the file.
    pub bytes: u64,
    /// The CRC-32 of all its entries.
    pub crc32: u32,
}

fn header() -> Vec<u8> {
    [*MAGIC, VERSION.to_le_bytes()].concat()
}

fn checksum_after(previous: u32, entries: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(previous);
    hasher.update(entries);
    hasher.finalize()
}

/// Streams entries to one shard, holding one block at a time.
#[derive(Debug)]
pub struct ShardWriter {
    path: PathBuf,
    file: File,
    /// Room for the block's length, then its entries.
    block: Vec<u8>,
    written: Receipt,
}

impl ShardWriter {
    pub(super) fn create(path: PathBuf) -> Result<Self> {
        let mut file = File::create_new(&path).map_err(cannot("create", &path))?;
        file.write_all(&header()).map_err(cannot("write", &path))?;
        let written = Receipt { bytes: HEADER_BYTES, crc32: 0 };
        Ok(ShardWriter { path, file, block: vec![0; 8], written })
    }

    /// Adds an entry of L or U. Zeros are left out.
    pub fn push(&mut self, factor: Factor, row: usize, col: usize, value: &Entry<'_>) -> Result<()> {
        assert!(matches!(factor, Factor::L | Factor::U), "shards hold L and U only");
        if value.is_zero() {
            return Ok(());
        }
        let value = value.as_integer();
        let flags = u64::from(factor == Factor::U) * IS_UPPER + u64::from(value.is_negative()) * IS_NEGATIVE;
        let limbs = limbs(&value);
        for words in [&[row as u64, col as u64, (limbs.len() as u64) << FLAG_BITS | flags], &limbs[..]] {
            self.block.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        }
        if self.block.len() > BLOCK_BYTES { self.end_block() } else { Ok(()) }
    }

    /// Drops the entries so far.
    pub fn clear(&mut self) -> Result<()> {
        let emptied = self.file.set_len(HEADER_BYTES).and_then(|()| self.file.seek(SeekFrom::End(0)));
        emptied.map_err(cannot("write", &self.path))?;
        self.block.truncate(8);
        self.written = Receipt { bytes: HEADER_BYTES, crc32: 0 };
        Ok(())
    }

    /// Writes the last block, and waits until the shard is on disk.
    pub fn finish(mut self) -> Result<Receipt> {
        self.end_block()?;
        ldu_core::sync_to_disk(&self.file).map_err(cannot("write", &self.path))?;
        Ok(self.written)
    }

    fn end_block(&mut self) -> Result<()> {
        let (length, entries) = self.block.split_at_mut(8);
        if entries.is_empty() {
            return Ok(());
        }
        length.copy_from_slice(&(entries.len() as u64).to_le_bytes());
        self.written.crc32 = checksum_after(self.written.crc32, entries);
        self.block.extend(u64::from(self.written.crc32).to_le_bytes());
        self.file.write_all(&self.block).map_err(cannot("write", &self.path))?;
        self.written.bytes += self.block.len() as u64;
        self.block.truncate(8);
        Ok(())
    }
}

/// Visits the entries of one shard, none of them before its block's checksum is found right. Returns false if it
/// was cancelled.
pub(super) fn read_shard(
    path: &Path,
    expected: Receipt,
    cancel: &CancelToken,
    visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>),
) -> Result<bool> {
    check_length(path, expected)?;
    let mut file = File::open(path).map_err(cannot("read", path))?;
    let mut start = [0; HEADER_BYTES as usize];
    if file.read_exact(&mut start).is_err() || start[..] != header() {
        return Err(malformed(path, format!("this is not a shard of version {VERSION}")));
    }
    let mut fill = |bytes: &mut [u8]| file.read_exact(bytes).map_err(cannot("read", path));
    let (mut read, mut word, mut block) = (Receipt { bytes: HEADER_BYTES, crc32: 0 }, [0; 8], Vec::new());
    while read.bytes < expected.bytes {
        let start = read.bytes;
        let damaged = || malformed(path, format!("the block at byte {start} is damaged"));
        let room = (expected.bytes - start).checked_sub(FRAME_BYTES).ok_or_else(damaged)?;
        fill(&mut word)?;
        let length = u64::from_le_bytes(word);
        if length > room || length % 8 != 0 {
            return Err(damaged());
        }
        // The bytes, the limbs and the integer of a block that is one entry.
        require_memory(path, length.saturating_mul(3))?;
        block.resize(usize::try_from(length).map_err(|_| damaged())?, 0);
        fill(&mut block).and_then(|()| fill(&mut word))?;
        read = Receipt { bytes: start + FRAME_BYTES + length, crc32: checksum_after(read.crc32, &block) };
        let is_sound = u64::from_le_bytes(word) == u64::from(read.crc32);
        is_sound.then(|| visit_entries(block.as_chunks().0, visit)).flatten().ok_or_else(damaged)?;
        if cancel.is_cancelled() {
            return Ok(false);
        }
    }
    if read == expected { Ok(true) } else { Err(malformed(path, "this is not the manifest's shard")) }
}

pub(super) fn check_length(path: &Path, expected: Receipt) -> Result<()> {
    match file_length(path)? {
        found if found == expected.bytes => Ok(()),
        found => Err(malformed(
            path,
            format!("the shard's length in bytes is {found}, but should be {}", expected.bytes),
        )),
    }
}

/// `None` if the words are not a whole number of entries.
fn visit_entries(
    mut words: &[[u8; 8]],
    visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>),
) -> Option<()> {
    let (mut limbs, mut value) = (Vec::new(), Integer::new());
    while !words.is_empty() {
        let (head, rest) = words.split_first_chunk()?;
        let [row, col, tag] = head.map(u64::from_le_bytes);
        let magnitude;
        (magnitude, words) = rest.split_at_checked((tag >> FLAG_BITS).try_into().ok()?)?;
        limbs.clear();
        limbs.extend(magnitude.iter().copied().map(u64::from_le_bytes));
        value.assign_digits(&limbs, Order::Lsf);
        if tag & IS_NEGATIVE != 0 {
            value = -value;
        }
        let factor = if tag & IS_UPPER != 0 { Factor::U } else { Factor::L };
        visit(factor, row.try_into().ok()?, col.try_into().ok()?, (&value).into());
    }
    Some(())
}
