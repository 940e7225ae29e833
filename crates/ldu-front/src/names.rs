//! Names of inputs, kept as harmless text in every kind of output.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

/// A path as text. A byte that is not UTF-8 becomes `\xNN`, so that two such names stay apart.
pub fn of_path(path: &Path) -> String {
    let mut name = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        name.push_str(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(name, "\\x{byte:02x}");
        }
    }
    name
}

/// Text on one line, with nothing in it that a terminal would act on.
pub fn printable(text: &str) -> Cow<'_, str> {
    let needs_escape = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if !text.contains(needs_escape) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if needs_escape(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// A field of a line with tabs. A leading quote would swallow the fields after it.
pub fn tsv_field(name: &str) -> Cow<'_, str> {
    let name = printable(name);
    if is_formula(&name) || name.starts_with('"') { format!("'{name}").into() } else { name }
}

/// A quoted field of CSV.
pub fn csv_field(name: &str) -> String {
    let name = printable(name);
    format!("\"{}{}\"", if is_formula(&name) { "'" } else { "" }, name.replace('"', "\"\""))
}

/// Whether a spreadsheet would run the text. An apostrophe in front stops that.
fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}
