//! The settings that a message recommends, as data, so that each front end can spell them its own way.

use crate::pattern::pattern;
use crate::text::natural;
use std::fmt;

const NAMES: &str = "format header index size_line skip_lines delimiter decimal max_memory modulus";
const VALUES: &str = "brackets flint sage triplets point comma";

/// A setting that an error or a warning names. It displays as the command's option, such as
/// `--size-line no`. See [`ReadError::to_string_with`](crate::ReadError::to_string_with).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The method of [`ReadOptions`](crate::ReadOptions) or [`ldu::Options`] that sets it.
    pub name: &'static str,
    /// The value that is recommended, if one is.
    pub value: Option<SettingValue>,
}

/// The value of a [`Setting`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingValue {
    /// Yes or no.
    Bool(bool),
    /// A delimiter.
    Char(char),
    /// A name that parses as a [`Format`](crate::Format) or a [`DecimalMark`](crate::DecimalMark).
    Name(&'static str),
    /// A number of lines.
    Count(u64),
}

/// Messages are written with the command's options. This has `spell` write each, except in quoted input.
pub(super) fn respell(message: &str, mut spell: impl FnMut(Setting) -> String) -> String {
    let option = pattern!(format!(
        r"`[^`]*`|--({})(?: (yes\b|no\b|tab\b|,|'.'|\d+|{}))?",
        NAMES.replace(' ', "|").replace('_', "-"),
        VALUES.replace(' ', "|")
    ));
    let known = |names: &'static str, word: &[u8]| {
        names.split(' ').find(|name| name.replace('_', "-").as_bytes() == word)
    };
    let text = option.replace_all(message.as_bytes(), |found: &regex::bytes::Captures| {
        let Some(name) = found.get(1).and_then(|name| known(NAMES, name.as_bytes())) else {
            return found[0].to_vec();
        };
        let value = found.get(2).and_then(|value| match value.as_bytes() {
            word @ (b"yes" | b"no") => Some(SettingValue::Bool(word == b"yes")),
            b"tab" => Some(SettingValue::Char('\t')),
            &[byte @ b','] | &[b'\'', byte, _] => Some(SettingValue::Char(byte.into())),
            count @ [b'0'..=b'9', ..] => natural(count).map(|count| SettingValue::Count(count as u64)),
            word => known(VALUES, word).map(SettingValue::Name),
        });
        spell(Setting { name, value }).into_bytes()
    });
    String::from_utf8_lossy(&text).into_owned()
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.name.replace('_', "-"))?;
        match self.value {
            None => Ok(()),
            Some(SettingValue::Bool(value)) => f.write_str(if value { " yes" } else { " no" }),
            Some(SettingValue::Char('\t')) => f.write_str(" tab"),
            Some(SettingValue::Char(',')) => f.write_str(" ,"),
            Some(SettingValue::Char(value)) => write!(f, " '{value}'"),
            Some(SettingValue::Name(name)) => write!(f, " {name}"),
            Some(SettingValue::Count(count)) => write!(f, " {count}"),
        }
    }
}
