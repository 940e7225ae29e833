//! Tells the format of a text that holds one matrix, and hands it to its parser.

use super::diagnosis::explained;
use crate::budget::Budget;
use crate::error::{ReadError, Result};
use crate::formats::{
    brackets, coordinates, harwell_boeing, json_lines, latex, market, octave, sized, table, whole,
};
use crate::lines::{Normalized, strip_paste};
use crate::sink::{Item, Sink};
use crate::text::is_object;
use crate::{Format, ReadOptions};
use ldu::RationalMatrix;

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    /// Plain rows, CSV or TSV.
    Table,
    /// Triplets under a header.
    TripletTable,
    SparsePrint,
    /// With the rows, the columns and the number of entries that its comments declare.
    OctaveSparse([usize; 3]),
    Other(Format),
}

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
    let choice = choose(text, format);
    let parser = |sink: &mut Sink| {
        let declared = stripped?;
        sink.is_display =
            matches!(choice, Choice::Table | Choice::SparsePrint | Choice::Other(Format::Brackets));
        let matrix = parse(text, choice, options, sink).map_err(|error| explained(error, text))?;
        declared.map_or(Ok(()), |declared| declared.check((matrix.nrows(), matrix.ncols()))).map(|()| matrix)
    };
    let mut item = Item::parse(budget, |offset| normalized.locate(offset), parser)?;
    item.is_whole &= is_bare;
    item.warnings.extend(match choice {
        Choice::Table => None,
        Choice::TripletTable => {
            ReadOptions { decimal: None, delimiter: None, ..options.clone() }.unused_by_other_formats()
        }
        _ => options.unused_by_other_formats(),
    });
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
    } else {
        latex::find(text).map(|_| Format::Latex)
    }
}

/// `format` is the one that the user has stated, or that the file marks.
fn choose(text: &[u8], format: Option<Format>) -> Choice {
    match (format, octave::sparse_sizes(text)) {
        (None | Some(Format::Triplets), Some(sizes)) => Choice::OctaveSparse(sizes),
        (None | Some(Format::Triplets), _) if coordinates::is_printed(text) => Choice::SparsePrint,
        (Some(Format::Triplets), _) if table::triplets::has_header(text) => Choice::TripletTable,
        (None, _) if brackets::is_bracketed(text) => Choice::Other(Format::Brackets),
        (None | Some(Format::Plain | Format::Csv | Format::Tsv), _) => Choice::Table,
        (Some(format), _) => Choice::Other(format),
    }
}

fn parse(text: &[u8], choice: Choice, options: &ReadOptions, sink: &mut Sink) -> Result<RationalMatrix> {
    match choice {
        Choice::OctaveSparse([rows, cols, count]) => sized::read_entries(text, 0, (rows, cols), count, sink),
        Choice::SparsePrint => coordinates::read(text, options.format.is_some(), sink),
        Choice::TripletTable => table::triplets::read(text, options, sink),
        Choice::Other(Format::Triplets) => sized::read_triplets(text, sink),
        Choice::Other(Format::MatrixMarket) => market::read(text, sink),
        Choice::Other(Format::HarwellBoeing) => harwell_boeing::read(text, sink),
        Choice::Other(Format::Sms) => sized::read_sms(text, sink),
        Choice::Other(Format::Flint) => sized::read_flint(text, sink),
        Choice::Other(Format::Latex) => latex::read(text, sink),
        Choice::Other(Format::Brackets) => brackets::read(text, options.format.is_some(), sink),
        _ => table::read(text, options, sink),
    }
}
