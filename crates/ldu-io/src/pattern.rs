//! Regular expressions, for the short lines around a matrix.
//!
//! Each takes some tens of microseconds to build. So where a file of plain numbers passes by, a cheap test
//! of a byte or a word comes first.

use regex::bytes::{Regex, RegexBuilder};

/// A pattern over bytes, with classes of ASCII, that is built at its first use.
macro_rules! pattern {
    ($source:expr) => {{
        static BUILT: std::sync::OnceLock<regex::bytes::Regex> = std::sync::OnceLock::new();
        BUILT.get_or_init(|| $crate::pattern::build(&$source))
    }};
}
pub(crate) use pattern;

pub(crate) fn build(source: &str) -> Regex {
    RegexBuilder::new(source).unicode(false).build().expect("the patterns are constants")
}

/// The first match, and then its groups. One that took no part in it is empty.
pub(crate) fn groups<'a, const N: usize>(pattern: &Regex, text: &'a [u8]) -> Option<[&'a [u8]; N]> {
    let found = pattern.captures(text)?;
    Some(std::array::from_fn(|index| found.get(index).map_or(&text[..0], |group| group.as_bytes())))
}

/// Where the first match ends.
pub(crate) fn match_end(pattern: &Regex, text: &[u8]) -> Option<usize> {
    pattern.find(text).map(|found| found.end())
}
