//! The settings that a message recommends, as data, so that each front end can spell them its own way.

use std::fmt;

pub(crate) const FORMAT: Setting = Setting::named("format");
pub(crate) const HEADER: Setting = Setting::named("header");
pub(crate) const INDEX: Setting = Setting::named("index");
pub(crate) const SIZE_LINE: Setting = Setting::named("size_line");
pub(crate) const SKIP_LINES: Setting = Setting::named("skip_lines");
pub(crate) const DELIMITER: Setting = Setting::named("delimiter");
pub(crate) const DECIMAL: Setting = Setting::named("decimal");
pub(crate) const MAX_MEMORY: Setting = Setting::named("max_memory");
pub(crate) const MODULUS: Setting = Setting::named("modulus");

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

impl Setting {
    const fn named(name: &'static str) -> Self {
        Setting { name, value: None }
    }

    pub(crate) fn yes(self) -> Self {
        Setting { value: Some(SettingValue::Bool(true)), ..self }
    }

    pub(crate) fn no(self) -> Self {
        Setting { value: Some(SettingValue::Bool(false)), ..self }
    }

    pub(crate) fn char(self, value: char) -> Self {
        Setting { value: Some(SettingValue::Char(value)), ..self }
    }

    pub(crate) fn count(self, value: u64) -> Self {
        Setting { value: Some(SettingValue::Count(value)), ..self }
    }

    pub(crate) fn to(self, name: &'static str) -> Self {
        Setting { value: Some(SettingValue::Name(name)), ..self }
    }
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
