//! `.npz` files: zip archives of `.npy` files.

use crate::budget::Budget;
use crate::error::{ReadError, Result};
use crate::input::{Input, check_expansion};
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use std::fmt::Display;
use std::io::Read;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// What is unpacked between two looks at the cancel token.
const STEP: u64 = 4 << 20;

/// The names of the arrays that the layouts use, and that people give them.
const PARTS: [&str; 12] = [
    "format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets", "rows", "cols",
    "values",
];

pub(crate) struct Archive {
    zip: ZipSliceArchive<Vec<u8>>,
    members: Vec<Member>,
    /// The memory of the above.
    pub(super) held: u64,
    /// Whether the members are the parts of one sparse matrix.
    pub(super) is_sparse: bool,
}

struct Member {
    name: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_read: AtomicBool,
}

fn damaged(cause: impl Display) -> ReadError {
    let cause = format!("the zip archive, such as an .npz or .xlsx file, is damaged or cut short ({cause})");
    ReadError::new("io", cause)
}

impl Archive {
    pub fn open(bytes: Vec<u8>, budget: &mut Budget) -> Result<Self> {
        let (packed, mut held) = (bytes.len() as u64, bytes.capacity() as u64);
        let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let (mut entries, mut members, mut unpacked) = (zip.entries(), Vec::new(), 0u64);
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let path = entry.file_path();
            let Some(name) = path.as_ref().strip_suffix(b".npy") else {
                let cause = "this is a zip archive but no NumPy .npz, such as an Excel workbook (.xlsx) or an .ods sheet";
                return Err(ReadError::new("unsupported", cause)
                    .with_hint("save the sheet as CSV, or unzip the archive"));
            };
            let bytes = (2 * size_of::<Member>() + 3 * name.len()) as u64;
            budget.take(bytes)?;
            (held, unpacked) = (held + bytes, unpacked.saturating_add(entry.uncompressed_size_hint()));
            let name = String::from_utf8_lossy(name).into_owned();
            let (place, method) = (entry.wayfinder(), entry.compression_method());
            members.push(Member { name, place, method, is_read: false.into() });
        }
        check_expansion(packed, unpacked, ("zip", "unzip"))?;
        if members.is_empty() {
            return Err(ReadError::new("syntax", "the zip archive is empty; expected a matrix"));
        }
        // Parts that were saved by hand must not pass for a batch of columns.
        let has = |name: &&&str| members.iter().any(|member| member.name == **name);
        let is_sparse = PARTS.iter().filter(has).count() > 2;
        Ok(Archive { zip, members, held, is_sparse })
    }

    /// The number of matrices.
    pub fn count(&self) -> usize {
        if self.is_sparse { 1 } else { self.members.len() }
    }

    /// Whether the first array has the name that NumPy makes up.
    pub fn is_unnamed(&self) -> bool {
        self.members[0].name == "arr_0"
    }

    /// The `.npy` file, if that is all the archive holds.
    pub fn only_array(&self, budget: &mut Budget) -> Result<Option<Input>> {
        let [member] = &self.members[..] else { return Ok(None) };
        self.unpack(member, budget).map(Some)
    }

    /// One of the arrays of a sparse matrix.
    pub(super) fn part(&self, name: &str, budget: &mut Budget) -> Result<Option<Input>> {
        self.members
            .iter()
            .find(|member| member.name == name)
            .map(|member| self.unpack(member, budget))
            .transpose()
    }

    fn unpack(&self, member: &Member, budget: &mut Budget) -> Result<Input> {
        member.is_read.store(true, Relaxed);
        let entry = self.zip.get_entry(member.place).map_err(damaged)?;
        let source: Box<dyn Read> = match member.method {
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.data())),
            _ => {
                let cause = "the .npz file is packed by a method that NumPy does not use; unzip it";
                return Err(ReadError::new("unsupported", cause));
            }
        };
        // One byte more shows a member that is longer than it declares.
        let room = member.place.uncompressed_size_hint().saturating_add(1);
        let mut bytes = budget.vector(room)?;
        let mut source = entry.verifying_reader(source).take(room);
        while source.by_ref().take(STEP).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            budget.poll()?;
        }
        if bytes.len() as u64 + 1 != room {
            return Err(damaged("an array is not as long as declared"));
        }
        Ok(Input::from_bytes(bytes))
    }

    /// Whether each array has been asked for, but for SciPy's flag that says nothing of the entries.
    pub(super) fn is_all_read(&self) -> bool {
        self.members.iter().all(|member| member.is_read.load(Relaxed) || member.name == "_is_array")
    }

    /// The name and the `.npy` file of the array with this index.
    pub(super) fn array(&self, index: usize, budget: &mut Budget) -> Result<(&str, Input)> {
        Ok((&self.members[index].name, self.unpack(&self.members[index], budget)?))
    }
}
