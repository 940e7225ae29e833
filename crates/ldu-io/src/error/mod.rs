//! Refusals and warnings, each with its place in the input.

mod setting;

use crate::text::rest_of_line;
use std::{fmt, io};

pub use setting::{Setting, SettingValue};

pub(crate) const COMPLEX: &str = "the matrix is complex; only integers, fractions and decimals are read";

/// Parsers know only byte offsets; lines are counted when there is something to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Nowhere,
    Offset(usize),
    Located { line: u64, column: u64 },
}

impl Place {
    pub fn locate(&mut self, locate: impl FnOnce(usize) -> (u64, u64)) {
        if let Place::Offset(offset) = *self {
            let (line, column) = locate(offset);
            *self = Place::Located { line, column };
        }
    }

    pub fn shift(&mut self, by: usize) {
        if let Place::Offset(offset) = self {
            *offset += by;
        }
    }

    fn prefix(self) -> String {
        self.line_and_column()
            .map_or_else(String::new, |(line, column)| format!("line {line}, column {column}: "))
    }

    fn line_and_column(self) -> Option<(u64, u64)> {
        match self {
            Place::Located { line, column } => Some((line, column)),
            _ => None,
        }
    }
}

/// Why a matrix could not be read. It displays as the line, the column, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}", self.0.place.prefix(), self.0.message)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: &'static str,
    message: String,
    place: Place,
    position: Option<u64>,
}

pub(crate) type Result<T, E = ReadError> = std::result::Result<T, E>;

impl ReadError {
    /// A stable name for the cause: `io`, `syntax`, `ambiguous`, `unsupported`, `limit`, `memory` or
    /// `cancelled`.
    pub fn kind(&self) -> &'static str {
        self.0.kind
    }

    /// The line of the fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.place.line_and_column().map(|place| place.0)
    }

    /// The column of the fault in characters, from 1.
    pub fn column(&self) -> Option<u64> {
        self.0.place.line_and_column().map(|place| place.1)
    }

    /// In a batch, the position of the matrix that failed, from 0.
    pub fn position(&self) -> Option<u64> {
        self.0.position
    }

    /// The message as it is displayed, but with each setting that it names written by `spell`.
    ///
    /// ```
    /// use ldu_io::{ReadOptions, Reader};
    ///
    /// let error = Reader::new(&b"2 2\n1 2\n3 4\n"[..], &ReadOptions::new())?.next().unwrap().unwrap_err();
    /// assert!(error.to_string().ends_with("say --size-line yes or --size-line no"));
    /// let message = error.to_string_with(|setting| setting.name.to_owned());
    /// assert!(message.ends_with("say size_line or size_line"));
    /// # Ok::<(), ldu_io::ReadError>(())
    /// ```
    pub fn to_string_with(&self, spell: impl FnMut(Setting) -> String) -> String {
        setting::respell(&self.to_string(), spell)
    }

    #[cold]
    pub(crate) fn new(kind: &'static str, message: impl Into<String>) -> Self {
        ReadError(Box::new(Details { kind, message: message.into(), place: Place::Nowhere, position: None }))
    }

    /// `at` may be the end of the text.
    pub(crate) fn expected(text: &[u8], at: usize, what: &str) -> Self {
        if at >= text.len() {
            let cause = format!("expected {what}, but the matrix ends here; it may be cut short");
            return syntax(text.trim_ascii_end().len(), cause);
        }
        syntax(at, format!("expected {what}, but found {}", quote(rest_of_line(text, at))))
    }

    pub(crate) fn ragged(at: usize, found: usize, cols: usize) -> Self {
        syntax(at, format!("this row has {}, but the first row has {cols}", entries(found)))
    }

    pub(crate) fn io(error: io::Error) -> Self {
        ReadError::new("io", format!("cannot read the input: {error}"))
    }

    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.0.place = Place::Offset(offset);
        self
    }

    /// For a fault in a part of the text that starts at `start`.
    pub(crate) fn shifted(mut self, start: usize) -> Self {
        self.0.place.shift(start);
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl fmt::Display) -> Self {
        self.0.message += &format!("; {hint}");
        self
    }

    pub(crate) fn in_batch(mut self, position: u64) -> Self {
        self.0.position = Some(position);
        self
    }

    pub(crate) fn located(mut self, locate: impl FnOnce(usize) -> (u64, u64)) -> Self {
        self.0.place.locate(locate);
        self
    }
}

impl From<ldu::Error> for ReadError {
    fn from(error: ldu::Error) -> Self {
        let kind = match error {
            ldu::Error::Memory { .. } | ldu::Error::Cancelled => error.kind(),
            _ => "syntax",
        };
        ReadError::new(kind, error.to_string())
    }
}

/// Something that was skipped or assumed while a matrix was read. Show it to the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    pub(crate) place: Place,
}

impl Warning {
    /// The line that it concerns, from 1.
    pub fn line(&self) -> Option<u64> {
        self.place.line_and_column().map(|place| place.0)
    }

    /// As [`ReadError::to_string_with`].
    pub fn to_string_with(&self, spell: impl FnMut(Setting) -> String) -> String {
        setting::respell(&self.to_string(), spell)
    }

    pub(crate) fn new(place: Place, message: impl Into<String>) -> Self {
        Warning { message: message.into(), place }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line().map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        f.write_str(&self.message)
    }
}

pub(crate) fn syntax(offset: usize, message: impl Into<String>) -> ReadError {
    ReadError::new("syntax", message).at(offset)
}

pub(crate) fn ambiguous(offset: usize, message: impl Into<String>) -> ReadError {
    ReadError::new("ambiguous", message).at(offset)
}

pub(crate) fn unsupported(offset: usize, message: impl Into<String>) -> ReadError {
    ReadError::new("unsupported", message).at(offset)
}

pub(crate) fn limit(offset: usize, message: impl Into<String>) -> ReadError {
    ReadError::new("limit", message).at(offset)
}

/// A short piece of the input in backticks, safe to print on a terminal.
pub(crate) fn quote(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    let bytes = bytes.trim_ascii();
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * SHOWN + 4)]);
    let mut chars = text.chars().map(|c| match c {
        '\t' | '\n' => ' ',
        '`' => '\'',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    });
    let shown: String = chars.by_ref().take(SHOWN).collect();
    format!("`{shown}{}`", if chars.next().is_some() { "…" } else { "" })
}

/// "1 entry", "2 entries".
pub(crate) fn entries(count: impl fmt::Display) -> String {
    match count.to_string().as_str() {
        "1" => "1 entry".to_owned(),
        count => format!("{count} entries"),
    }
}
