//! Tells an earlier result in an input folder from an input.
//!
//! The content cannot: a result may read as a matrix, and an input may be another command's result. So a
//! hidden file beside the result holds its command, its length and its checksum.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

const FORMAT: &str = "ldu-receipt 1 ";

/// The receipt of an output file, which need not exist.
pub struct Receipt {
    result: PathBuf,
    path: PathBuf,
    command: &'static str,
}

impl Receipt {
    pub(super) fn beside(result: &Path, command: &'static str) -> Self {
        let name =
            OsString::from_iter([".".as_ref(), result.file_name().unwrap_or_default(), ".ldu".as_ref()]);
        Receipt { result: result.into(), path: result.with_file_name(name), command }
    }

    /// Whether this command wrote the result, and no one has changed it since.
    pub(super) fn matches(&self) -> bool {
        self.saved().is_some_and(|saved| self.text().is_ok_and(|text| text == saved))
    }

    /// Records the result as it is now. A file of the receipt's name that is no receipt stays.
    pub fn write(&self) -> io::Result<()> {
        let text = self.text()?;
        if self.saved().is_some() {
            fs::remove_file(&self.path)?;
        }
        OpenOptions::new().write(true).create_new(true).open(&self.path)?.write_all(text.as_bytes())
    }

    fn saved(&self) -> Option<String> {
        String::from_utf8(super::stored::start(&self.path)?).ok().filter(|text| text.starts_with(FORMAT))
    }

    fn text(&self) -> io::Result<String> {
        let mut file = BufReader::with_capacity(64 << 10, File::open(&self.result)?);
        let (mut hasher, mut length) = (crc32fast::Hasher::new(), 0u64);
        while let bytes @ [_, ..] = file.fill_buf()? {
            let count = bytes.len();
            hasher.update(bytes);
            file.consume(count);
            length += count as u64;
        }
        Ok(format!("{FORMAT}{} {length} {:08x}\n", self.command, hasher.finalize()))
    }
}
