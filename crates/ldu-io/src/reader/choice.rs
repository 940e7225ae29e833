//! Tells the format of a text that holds one matrix, and hands it to its parser.

use super::diagnosis::explained;
use crate::budget::Budget;
use crate::error::{ReadError, Result};
use crate::formats::fields::Fields;
use crate::formats::{
    alist, brackets, coordinates, harwell_boeing, json_lines, latex, market, octave, sized, table, whole,
};
use crate::lines::{Normalized, strip_paste};
use crate::sink::{Declared, Item, Sink};
use crate::text::is_object;
use crate::{Format, ReadOptions};
use ldu::RationalMatrix;

pub(super) fn read(bytes: Vec<u8>, options: &ReadOptions, budget: &mut Budget) -> Result<Item> {
    // JSON is not normalized, which would change the names in it.
    let (document, first_line) = json_lines::document(&bytes);
    if options.format.map_or(is_object(document), |format| format == Format::Json) {
        let mut item = json_lines::read_json(document, first_line, budget)?;
        item.is_whole &= document.trim_ascii().len() == bytes.trim_ascii().len();
        item.warnings.extend(options.unused_by_other_formats());
        return Ok(item);
    }
    let is_bare = whole::is_bare(&bytes);
    let mut normalized = Normalized::new(bytes, options, budget)?;
    let format = options.format.or_else(|| detect_file(&normalized.bytes));
    let is_paste =
        matches!(format, None | Some(Format::Plain | Format::Csv | Format::Tsv | Format::Brackets));
    let stripped = if is_paste { strip_paste(&mut normalized.bytes, options) } else { Ok(None) };
    let text = &normalized.bytes[..];
    if text.trim_ascii().is_empty() {
        return Err(ReadError::new("syntax", "the input is empty; expected a matrix"));
    }
    let mut unused = options.clone();
    let parser = |sink: &mut Sink| {
        let declared = stripped?;
        let matrix = parse(text, format, &mut unused, sink).map_err(|error| explained(error, text))?;
        Declared::check(declared, (matrix.nrows(), matrix.ncols())).map(|()| matrix)
    };
    let mut item = Item::parse(budget, |offset| normalized.locate(offset), parser)?;
    item.is_whole &= is_bare;
    item.warnings.extend(unused.unused_by_other_formats());
    Ok(item)
}

/// The formats that mark themselves. The others may be pasted from a terminal, and are told apart later.
fn detect_file(text: &[u8]) -> Option<Format> {
    if market::find_banner(text).is_some() {
        Some(Format::MatrixMarket)
    } else if harwell_boeing::is_harwell_boeing(text) {
        Some(Format::HarwellBoeing)
    } else if sized::is_sms(text) {
        Some(Format::Sms)
    } else if alist::is_alist(text) {
        Some(Format::Alist)
    } else {
        latex::find(text).map(|_| Format::Latex)
    }
}

/// `format` is the one that the user has stated, or that the file marks. The options that a table uses are taken.
fn parse(
    text: &[u8],
    format: Option<Format>,
    options: &mut ReadOptions,
    sink: &mut Sink,
) -> Result<RationalMatrix> {
    let (is_stated, may_be_sparse) = (format.is_some(), matches!(format, None | Some(Format::Triplets)));
    if let Some([rows, cols, count]) = octave::sparse_sizes(text).filter(|_| may_be_sparse) {
        return sized::read_entries(Fields::new(text, 0), (rows, cols), count, sink);
    }
    match format {
        _ if may_be_sparse && coordinates::is_printed(text) => {
            coordinates::read(text, is_stated, sink.of_display())
        }
        Some(Format::Triplets) if table::triplets::has_header(text) => {
            table::triplets::read(text, options, sink)
        }
        Some(Format::Triplets) => sized::read_triplets(text, sink),
        Some(Format::MatrixMarket) => market::read(text, sink),
        Some(Format::HarwellBoeing) => harwell_boeing::read(text, sink),
        Some(Format::Sms) => sized::read_sms(text, sink),
        Some(Format::Alist) => alist::read(text, sink),
        Some(Format::Flint) => sized::read_flint(text, sink),
        Some(Format::Latex) => latex::read(text, sink),
        Some(Format::Brackets) => brackets::read(text, true, sink.of_display()),
        None if brackets::is_bracketed(text) => brackets::read(text, false, sink.of_display()),
        _ => table::read(text, &std::mem::take(options), sink.of_display()),
    }
}
