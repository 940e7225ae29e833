//! Finished primes on disk. `docs/stored-formats.md` specifies the format.

use ldu_core::matrix::{Entry, Storage};
use ldu_core::{Context, Result, StagedFile, Stop};
use rug::integer::Order;
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;
const MAGIC: &[u8; 8] = b"LDUPIECE";
const FOLDER_PREFIX: &str = "ldu-checkpoint-v";
const UNFINISHED: &str = ".unfinished";
const CHECKSUM_BYTES: usize = 4;
/// A piece is as large as the matrix, so it passes through a buffer of this size.
const BUFFER_BYTES: usize = 256 << 10;

/// The first 16 bytes of a SHA-256 hash.
pub type Key = [u8; 16];

/// Hashes a label and a matrix. Storage does not matter, only shape and values.
pub fn key<'a>(
    label: &[u64],
    shape: (usize, usize),
    nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>,
) -> Key {
    let mut hash = Sha256::new();
    let mut put = |words: &[u64]| words.iter().for_each(|word| hash.update(word.to_le_bytes()));
    put(&[label.len() as u64]);
    put(label);
    put(&[shape.0 as u64, shape.1 as u64]);
    for (row, col, value) in nonzeros {
        put(&[row as u64, col as u64]);
        match value.to_i64() {
            Some(word) => put(&[0, word as u64]),
            None => {
                let big = value.as_integer();
                let limbs = big.to_digits::<u64>(Order::Lsf);
                put(&[2 * limbs.len() as u64 + u64::from(big.is_negative())]);
                put(&limbs);
            }
        }
    }
    let digest = hash.finalize();
    std::array::from_fn(|index| digest[index])
}

fn hex(key: &Key) -> String {
    format!("{:032x}", u128::from_be_bytes(*key))
}

/// A folder that holds the finished primes of one matrix.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint<'a> {
    /// Its name carries the version and the matrix's hash, so no file's damage can lose them.
    folder: &'a Path,
}

impl<'a> Checkpoint<'a> {
    /// The checkpoint of a computation, if it keeps one.
    pub fn of(context: &Context<'a>) -> Option<Self> {
        context.checkpoint.map(|folder| Checkpoint { folder })
    }

    /// Opens or creates the folder for `Context::checkpoint`. One of another matrix or version is refused untouched.
    pub fn open(root: &Path, matrix: &Storage) -> Result<PathBuf> {
        let version = format!("{FOLDER_PREFIX}{VERSION}-");
        let name = format!("{version}{}", hex(&key(&[], matrix.shape(), matrix.nonzeros())));
        let present = match file_names(root) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            names => names.map_err(|error| failure("read", root, &error))?,
        };
        if let Some(other) = present.iter().find(|other| other.starts_with(FOLDER_PREFIX) && **other != name)
        {
            let owner = if other.starts_with(&version) { "another matrix" } else { "a later version of ldu" };
            return Err(Stop::Checkpoint(format!(
                "the checkpoint in {} belongs to {owner}; choose another folder",
                root.display()
            )));
        }
        let folder = root.join(name);
        fs::create_dir_all(&folder).map_err(|error| failure("create", &folder, &error))?;
        Ok(folder)
    }

    /// The names of a task's pieces. For residues they are the prime and the first part that is saved. It removes
    /// those that a killed run left unfinished, so it must come before the task's first `save`.
    pub fn list(&self, task: &Key) -> Result<Vec<[u64; 2]>> {
        let prefix = format!("{}-", hex(task));
        let parse = |name: &String| {
            let (prime, first) = name.strip_prefix(&prefix)?.strip_suffix(".piece")?.split_once('-')?;
            Some([prime.parse().ok()?, first.parse().ok()?])
        };
        let names = file_names(self.folder).map_err(|error| failure("read", self.folder, &error))?;
        let unfinished = names.iter().filter(|name| name.starts_with(&prefix) && name.ends_with(UNFINISHED));
        for path in unfinished.map(|name| self.folder.join(name)).filter(|path| path.is_file()) {
            let _ = fs::remove_file(path);
        }
        Ok(names.iter().filter_map(parse).collect())
    }

    /// A piece's words, or `None` if it is missing or damaged.
    pub fn load(&self, task: &Key, name: [u64; 2]) -> Option<Vec<u64>> {
        self.load_runs(task, name, |words| Some(vec![words]))?.pop()
    }

    /// The same, cut into runs of the lengths that `cut` gives for the number of words.
    pub(crate) fn load_runs(
        &self,
        task: &Key,
        name: [u64; 2],
        cut: impl FnOnce(usize) -> Option<Vec<usize>>,
    ) -> Option<Vec<Vec<u64>>> {
        let (path, header) = (self.path(task, name), header(task, name));
        let length = usize::try_from(path.metadata().ok().filter(fs::Metadata::is_file)?.len()).ok()?;
        let bytes = length.checked_sub(header.len() + CHECKSUM_BYTES).filter(|bytes| bytes % 8 == 0)?;
        let (lengths, mut file) = (cut(bytes / 8)?, File::open(path).ok()?);
        let (mut buffer, mut hasher) = (vec![0; header.len()], crc32fast::Hasher::new());
        file.read_exact(&mut buffer).ok().filter(|()| buffer == header)?;
        hasher.update(&header);
        let mut runs = Vec::new();
        for length in lengths {
            let mut run = Vec::new();
            run.try_reserve_exact(length).ok()?;
            while run.len() < length {
                buffer.resize(BUFFER_BYTES.min(8 * (length - run.len())), 0);
                file.read_exact(&mut buffer).ok()?;
                hasher.update(&buffer);
                run.extend(buffer.as_chunks().0.iter().copied().map(u64::from_le_bytes));
            }
            runs.push(run);
        }
        let mut checksum = [0; CHECKSUM_BYTES];
        file.read_exact(&mut checksum).ok()?;
        (hasher.finalize() == u32::from_le_bytes(checksum)).then_some(runs)
    }

    /// Writes a piece under another name and then renames it. A crash of the machine may
    /// still tear it, which the checksum shows.
    pub fn save(&self, task: &Key, name: [u64; 2], runs: &[Vec<u64>]) -> Result<()> {
        let path = self.path(task, name);
        let write = |staged: StagedFile| {
            write_piece(staged.as_file(), header(task, name), runs)?;
            match staged.rename() {
                // Another run on this folder took it for a leftover, and will compute it too.
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
                renamed => renamed,
            }
        };
        StagedFile::with_extension(&path, &format!("{}{UNFINISHED}", std::process::id()))
            .and_then(write)
            .map_err(|error| failure("write", &path, &error))
    }

    fn path(&self, task: &Key, [prime, first]: [u64; 2]) -> PathBuf {
        self.folder.join(format!("{}-{prime}-{first}.piece", hex(task)))
    }
}

fn header(task: &Key, [prime, first]: [u64; 2]) -> Vec<u8> {
    [&MAGIC[..], &VERSION.to_le_bytes(), task, &prime.to_le_bytes(), &first.to_le_bytes()].concat()
}

fn write_piece(mut file: &File, mut buffer: Vec<u8>, runs: &[Vec<u64>]) -> io::Result<()> {
    let mut hasher = crc32fast::Hasher::new();
    for words in runs.iter().flat_map(|run| run.chunks(BUFFER_BYTES / 8)) {
        if buffer.len() >= BUFFER_BYTES {
            hasher.update(&buffer);
            file.write_all(&buffer)?;
            buffer.clear();
        }
        buffer.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    }
    hasher.update(&buffer);
    buffer.extend(hasher.finalize().to_le_bytes());
    file.write_all(&buffer)
}

fn file_names(folder: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}

fn failure(verb: &str, path: &Path, error: &io::Error) -> Stop {
    Stop::Checkpoint(format!("cannot {verb} the checkpoint {}: {error}", path.display()))
}
