//! A line in one spelling, so that a pattern can state a phrase. Each token is followed by a blank:
//!
//! | Token | Stands for |
//! |---|---|
//! | `sales` | a word in lower case; also a date, an ordinal, a range, an address or a size such as `3x4` |
//! | `#2.1` | a count: digits, perhaps with points |
//! | `@2024` | a year |
//! | `%` | a quantity: a signed number, a fraction or a power |
//! | `!` | a number that only describes the matrix |
//! | `*`, `=` | any sign of a product, and any of an assignment |
//! | `~` | a rule, an emphasis or another mark that means nothing |
//!
//! Other operators, brackets and punctuation stand for themselves. Only a word starts at a `\b` after a blank.

use crate::pattern::pattern;
use crate::text::{digits_end, natural, skip_blanks};

/// The `3×4` or `3 x 4` at `at`, and its end.
pub(crate) fn size_at(line: &[u8], at: usize) -> Option<(usize, usize, usize)> {
    let sign = skip_blanks(line, digits_end(line, at));
    let len = ["×", "x", "by"].iter().find(|known| line[sign..].starts_with(known.as_bytes()))?.len();
    let cols = skip_blanks(line, sign + len);
    let end = digits_end(line, cols);
    Some((natural(&line[at..digits_end(line, at)])?, natural(&line[cols..end])?, end))
}

/// The first group that matches tells the kind of the token.
const TOKEN: &str = r#"(?x)
      (?<address> (?:https?://|www\.|doi:)[^\s,;"]* | [[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){4}[[:xdigit:]]{8}
        | \d[\w.:/-]*:\d\d\ [-+][01]\d{3}\b )
    | (?<power> \d+\s*(?:×|x|by)\s*\d+\^ | x100\w* | \\\w*frac\w* )
    | (?<size> \d+\s*(?:×|x|by)\s*\d+ )
    | (?<number> (?:\B[-+]|\.)?\d[[:alnum:]]*(?:[./:^+-]\d[[:alnum:]]*)* )
    | (?<rule> \*{2,} | -{2,} | \+{2,} | ={2,} | /{2,} )
    | (?<equals> :?= | <- )
    | (?<product> [*@] | × | · | ⋅ | ÷ )
      # The exponent in `A^-1` is part of a name, like the number in `COVID-19`.
    | (?<word> FY\d+/\d\d+ | (?u:[A-Za-z[^\x00-\x7f×·⋅÷]]) (?:\^[-({]-?|-\d|[\w^]|(?u:[^\x00-\x7f×·⋅÷]))* )
    | (?<mark> [-+/\\^,;|&:()\[\]{}'$] )
    | [^\s"]"#;

fn number(text: &str) -> String {
    let is_year = |digits: &str| digits.len() == 4 && matches!(digits.parse::<u16>(), Ok(1800..2200));
    let is_fraction = text.matches('/').count() == 1 && !text.split('/').any(is_year);
    // A hash such as `3e45a1f` has more letters than a number with an exponent.
    let is_quantity = pattern!(r"^[-+]|\^|\dx$").is_match(text.as_bytes())
        || pattern!(r"\d[eE][\d+-]").is_match(text.as_bytes())
            && text.matches(char::is_alphabetic).count() < 3;
    match text {
        _ if is_fraction || is_quantity => "%".into(),
        _ if is_year(text) => format!("@{text}"),
        _ if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => format!("#{text}"),
        _ => word(text),
    }
}

fn word(text: &str) -> String {
    let letter = |c: char| if c.is_ascii_alphanumeric() || c == '_' { c.to_ascii_lowercase() } else { 'q' };
    match text {
        // It is likelier a name than `x` is.
        "X" => text.into(),
        "€" | "£" => "eur".into(),
        _ if text.starts_with("€000") || text.starts_with("£000") => "000s".into(),
        _ => text.chars().map(letter).collect(),
    }
}

pub(super) fn spell(line: &[u8]) -> Vec<u8> {
    let line = String::from_utf8_lossy(line);
    let tokens = pattern!(TOKEN).captures_iter(line.as_bytes()).map(|found| {
        let (text, is) = (String::from_utf8_lossy(&found[0]), |kind| found.name(kind).is_some());
        match size_at(&found[0], 0).filter(|_| is("size")) {
            Some((rows, cols, _)) => format!("{rows}x{cols}"),
            _ if is("power") || is("size") => "%".into(),
            _ if is("word") && text.starts_with(|c: char| c.is_numeric() || c == '√') => "%".into(),
            _ if is("word") || is("address") => word(&text),
            _ if is("number") => number(&text),
            _ if is("equals") => "=".into(),
            _ if is("product") => "*".into(),
            _ if is("mark") => text.into(),
            _ => "~".into(),
        }
    });
    tokens.flat_map(|token| (token + " ").into_bytes()).collect()
}
