//! The header of a `.npy` file.

use crate::budget::Budget;
use crate::error::{ReadError, Result, quote};
use crate::input::{Input, NPY_MAGIC};

/// NumPy's own headers take about a hundred bytes.
const MAX_HEADER: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Bool,
    Signed,
    Unsigned,
    Float { fraction_bits: u32 },
}

pub(super) struct Header {
    pub kind: Kind,
    /// The bytes of one element.
    pub width: usize,
    pub big_endian: bool,
    pub fortran_order: bool,
    pub sizes: Vec<usize>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Dictionary {
    descr: String,
    fortran_order: bool,
    shape: Vec<usize>,
}

impl Header {
    pub fn read(input: &mut Input, budget: &mut Budget) -> Result<Self> {
        /// With these, Python's literal is JSON5. Python 2 wrote the size 3 as `3L`.
        const SPELLINGS: [[&str; 2]; 5] =
            [["(", "["], [")", "]"], ["True", "true"], ["False", "false"], ["L", ""]];
        let text = read_text(input, budget)?;
        if text.contains("[(") {
            return Err(holds("records", "save a plain array of numbers"));
        }
        let text = SPELLINGS.iter().fold(text, |text, [python, json]| text.replace(python, json));
        let Dictionary { descr, fortran_order, shape: sizes } =
            json5::from_str(&text).map_err(|_| damaged("has a damaged header, or too large a shape"))?;
        let ((kind, width), big_endian) = (element_type(&descr)?, descr.starts_with('>'));
        Ok(Header { kind, width, big_endian, fortran_order, sizes })
    }
}

pub(super) fn damaged(cause: &str) -> ReadError {
    ReadError::new("syntax", format!("the .npy file {cause}; save it again with numpy.save"))
}

pub(super) fn cut_short() -> ReadError {
    damaged("is cut short: it holds less than its header declares")
}

fn holds(what: &str, remedy: &str) -> ReadError {
    ReadError::new("unsupported", format!("the .npy file holds {what}; {remedy}"))
}

pub(super) fn read_text(input: &mut Input, budget: &mut Budget) -> Result<String> {
    const LENGTH_AT: usize = NPY_MAGIC.len() + 2;
    if !input.bytes().starts_with(NPY_MAGIC) {
        return Err(ReadError::new("syntax", "this is not a .npy file; leave out --format"));
    }
    input.fill_to(LENGTH_AT + 4, budget)?;
    let (start, len) = match input.bytes()[NPY_MAGIC.len()..] {
        [1, _, a, b, ..] => (LENGTH_AT + 2, usize::from(u16::from_le_bytes([a, b]))),
        [2 | 3, _, a, b, c, d, ..] => (LENGTH_AT + 4, u32::from_le_bytes([a, b, c, d]) as usize),
        [0 | 4.., ..] => return Err(damaged("has an unknown version")),
        _ => return Err(cut_short()),
    };
    if len > MAX_HEADER {
        return Err(damaged("declares a header that is too large"));
    }
    if !input.fill_to(start + len, budget)? {
        return Err(cut_short());
    }
    let header = String::from_utf8_lossy(&input.bytes()[start..start + len]).into_owned();
    input.consume(start + len);
    Ok(header)
}

/// The kind and the width in bytes.
fn element_type(name: &str) -> Result<(Kind, usize)> {
    match name.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
        b"b1" | b"?" => Ok((Kind::Bool, 1)),
        [b'i', width @ (b'1' | b'2' | b'4' | b'8')] => Ok((Kind::Signed, (width - b'0').into())),
        [b'u', width @ (b'1' | b'2' | b'4' | b'8')] => Ok((Kind::Unsigned, (width - b'0').into())),
        b"f2" => Ok((Kind::Float { fraction_bits: 10 }, 2)),
        b"f4" => Ok((Kind::Float { fraction_bits: 23 }, 4)),
        b"f8" => Ok((Kind::Float { fraction_bits: 52 }, 8)),
        [b'f', ..] => Err(holds(
            "long doubles, whose layout it does not record",
            "convert them with astype, or save text",
        )),
        [b'c', ..] => Err(holds("complex numbers", "only integers, booleans and floats are read")),
        [b'O', ..] => Err(holds("pickled Python objects", "save json.dumps(a.tolist()) instead")),
        other => Err(holds(&format!("values of type {}", quote(other)), "save an array of numbers")),
    }
}
