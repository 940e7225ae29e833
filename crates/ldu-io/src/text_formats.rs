//! Tells the format of a text that holds one matrix, and hands it to its parser.

use crate::budget::Budget;
use crate::diagnosis::explained;
use crate::error::{ReadError, Result};
use crate::fields::Fields;
use crate::item::Item;
use crate::normalize::Normalized;
use crate::sink::Sink;
use crate::text::is_object;
use crate::{
    Format, ReadOptions, brackets, coordinates, harwell_boeing, json_lines, latex, market, octave, paste,
    sized, table, whole,
};

pub(crate) fn read(bytes: Vec<u8>, options: &ReadOptions, budget: &mut Budget) -> Result<Item> {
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
    let mut format = options.format.or_else(|| detect_file(&normalized.bytes));
    let is_paste =
        |format| matches!(format, None | Some(Format::Plain | Format::Csv | Format::Tsv | Format::Brackets));
    let stripped = if is_paste(format) { paste::strip(&mut normalized.bytes, options) } else { Ok(None) };
    let text = &normalized.bytes[..];
    if text.trim_ascii().is_empty() {
        return Err(ReadError::new("syntax", "the input is empty; expected a matrix"));
    }
    let is_printed = matches!(format, None | Some(Format::Triplets)) && coordinates::is_printed(text);
    let octave = octave::sparse_sizes(text).filter(|_| matches!(format, None | Some(Format::Triplets)));
    if is_printed || octave.is_some() {
        format = Some(Format::Triplets);
    }
    let format = format.or_else(|| brackets::is_bracketed(text).then_some(Format::Brackets));
    let is_triplet_table = format == Some(Format::Triplets)
        && !is_printed
        && octave.is_none()
        && table::triplets::has_header(text);
    let parse = |sink: &mut Sink| match (format, octave) {
        (_, Some([rows, cols, count])) => {
            sized::read_entries(Fields::new(text, 0), (rows, cols), count, sink)
        }
        (Some(Format::Triplets), _) if is_printed => coordinates::read(text, options.format.is_some(), sink),
        _ if is_triplet_table => table::triplets::read(text, options, sink),
        (Some(Format::Triplets), _) => sized::read_triplets(text, sink),
        (Some(Format::MatrixMarket), _) => market::read(text, sink),
        (Some(Format::HarwellBoeing), _) => harwell_boeing::read(text, sink),
        (Some(Format::Sms), _) => sized::read_sms(text, sink),
        (Some(Format::Flint), _) => sized::read_flint(text, sink),
        (Some(Format::Latex), _) => latex::read(text, sink),
        (Some(Format::Brackets), _) => brackets::read(text, options.format.is_some(), sink),
        _ => table::read(text, options, sink),
    };
    let mut item = Item::parse(
        budget,
        |offset| normalized.locate(offset),
        |_, sink| {
            let declared = stripped?;
            sink.is_display = is_paste(format) || is_printed;
            let matrix = parse(sink).map_err(|error| explained(error, text))?;
            declared.map_or(Ok(()), |declared| declared.check((matrix.nrows(), matrix.ncols())))?;
            Ok(matrix)
        },
    )?;
    item.is_whole &= is_bare;
    if is_triplet_table {
        let rest = ReadOptions { decimal: None, delimiter: None, ..options.clone() };
        item.warnings.extend(rest.unused_by_other_formats());
    } else if !matches!(format, None | Some(Format::Plain | Format::Csv | Format::Tsv)) {
        item.warnings.extend(options.unused_by_other_formats());
    }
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
