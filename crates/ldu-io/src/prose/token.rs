//! The words, numbers and signs of a line.

use crate::text::{byte_at, contains, digits_end, first_char, is_among, natural, skip_blanks, skip_while};

const ADDRESS_STARTS: [&str; 4] = ["http://", "https://", "www.", "doi:"];
const UUID: &[u8] = b"00000000-0000-0000-0000-000000000000";
const PRODUCT_SIGNS: [&str; 6] = ["*", "×", "·", "⋅", "÷", "@"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    /// Also a date, an ordinal or a range.
    Word(&'a [u8]),
    /// Digits, perhaps with points: what numbers a table or a run.
    Count(&'a [u8]),
    Year(&'a [u8]),
    /// The number in `seed = 42`, or one that is part of a name or a range.
    Remark,
    /// `3x4`
    Size(usize, usize),
    /// A signed number, a fraction or a power.
    Quantity,
    Product,
    Operator(u8),
    Equals,
    Mark(u8),
}

pub(super) fn is_named(names: &str, token: Token) -> bool {
    matches!(token, Token::Word(word) if is_among(names, &word.to_ascii_lowercase()))
}

fn is_year(digits: &[u8]) -> bool {
    digits.len() == 4 && natural(digits).is_some_and(|year| (1800..2200).contains(&year))
}

fn is_uuid(text: &[u8]) -> bool {
    text.iter()
        .zip(UUID)
        .all(|(byte, &shape)| if shape == b'-' { *byte == shape } else { byte.is_ascii_hexdigit() })
}

fn product_sign(rest: &[u8]) -> Option<usize> {
    PRODUCT_SIGNS.iter().find(|sign| rest.starts_with(sign.as_bytes())).map(|sign| sign.len())
}

/// The `3×4` or `3 x 4` at `at`, and its end.
pub(crate) fn size_at(line: &[u8], at: usize) -> Option<(usize, usize, usize)> {
    let sign = skip_blanks(line, digits_end(line, at));
    let len = ["×", "x", "by"].iter().find(|known| line[sign..].starts_with(known.as_bytes()))?.len();
    let cols = skip_blanks(line, sign + len);
    let end = digits_end(line, cols);
    Some((natural(&line[at..digits_end(line, at)])?, natural(&line[cols..end])?, end))
}

fn number(line: &[u8], at: usize) -> (Token<'_>, usize) {
    if let Some((rows, cols, end)) = size_at(line, at).filter(|size| byte_at(line, size.2) != b'^') {
        return (Token::Size(rows, cols), end);
    }
    let mut end = skip_while(line, at, |byte| byte.is_ascii_alphanumeric());
    while matches!(line[end..], [b'.' | b'/' | b':' | b'-' | b'+' | b'^', b'0'..=b'9', ..]) {
        end = skip_while(line, end + 1, |byte| byte.is_ascii_alphanumeric());
    }
    let text = &line[at..end];
    let parts = || text.split(|&byte| byte == b'/');
    let is_fraction = parts().count() == 2 && !parts().any(is_year);
    let has_exponent =
        text.windows(3).any(|three| matches!(three, [b'0'..=b'9', b'e' | b'E', b'0'..=b'9' | b'+' | b'-']));
    // A hash such as `3e45a1f` has more letters.
    let has_exponent = has_exponent && text.iter().filter(|byte| byte.is_ascii_alphabetic()).count() < 3;
    if text == b"10"
        && ["¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"]
            .iter()
            .any(|power| line[end..].starts_with(power.as_bytes()))
    {
        return (Token::Quantity, end);
    }
    let token = match text {
        _ if is_year(text) => Token::Year(text),
        _ if text.iter().all(|&byte| byte.is_ascii_digit() || byte == b'.') => Token::Count(text),
        [.., b'0'..=b'9', b'x'] => Token::Quantity,
        _ if is_fraction || has_exponent || text.contains(&b'^') => Token::Quantity,
        _ => Token::Word(text),
    };
    (token, end)
}

fn word(line: &[u8], at: usize) -> (Token<'_>, usize) {
    let mut end = at + 1;
    loop {
        end += match line[end..] {
            _ if product_sign(&line[end..]).is_some() => break,
            // The exponent in `A^-1` is part of a name, like the number in `COVID-19`.
            [b'^', b'-' | b'(' | b'{', b'-', ..] => 3,
            [b'^', b'-' | b'(' | b'{', ..] => 2,
            [b'/', b'0'..=b'9', b'0'..=b'9', ..] if line[at..].starts_with(b"FY") => 3,
            [b'^' | b'_' | 128.., ..] | [b'-', b'0'..=b'9', ..] => 1,
            [byte, ..] if byte.is_ascii_alphanumeric() => 1,
            _ => break,
        };
    }
    let text = &line[at..end];
    let is_latex_fraction = line[..at].ends_with(b"\\") && contains(text, "frac");
    (if text.starts_with(b"x100") || is_latex_fraction { Token::Quantity } else { Token::Word(text) }, end)
}

pub(super) fn token(line: &[u8], at: usize) -> (Token<'_>, usize) {
    let rest = &line[at..];
    let first = first_char(rest);
    let follows_time = matches!(line[..at], [.., b'0'..=b'9', b':', b'0'..=b'9', b'0'..=b'9', b' ']);
    match *rest {
        _ if ADDRESS_STARTS.iter().any(|start| rest.starts_with(start.as_bytes())) => {
            let end = skip_while(line, at, |byte| !byte.is_ascii_whitespace() && !b",;\"".contains(&byte));
            (Token::Word(&line[at..end]), end)
        }
        _ if rest.get(..UUID.len()).is_some_and(is_uuid) => {
            (Token::Word(&rest[..UUID.len()]), at + UUID.len())
        }
        // A time zone.
        [b'-' | b'+', b'0' | b'1', ..] if follows_time && digits_end(line, at + 1) == at + 5 => {
            (Token::Remark, at + 5)
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(line, at),
        [b'-' | b'+', b'0'..=b'9', ..] if at == 0 || !line[at - 1].is_ascii_alphanumeric() => {
            (Token::Quantity, number(line, at + 1).1)
        }
        [b':', b'=', ..] | [b'<', b'-', ..] => (Token::Equals, at + 2),
        // A run of signs is a rule or an emphasis.
        [sign @ (b'*' | b'-' | b'+' | b'=' | b'/'), next, ..] if sign == next => {
            (Token::Mark(sign), skip_while(line, at, |byte| byte == sign))
        }
        [b'=', ..] => (Token::Equals, at + 1),
        [sign @ (b'-' | b'+' | b'/' | b'\\' | b'^'), ..] => (Token::Operator(sign), at + 1),
        _ if first.is_some_and(|c| c.is_numeric() || c == '√') => (Token::Quantity, word(line, at).1),
        _ => match product_sign(rest) {
            Some(len) => (Token::Product, at + len),
            None if rest[0].is_ascii_alphabetic() || !rest[0].is_ascii() => word(line, at),
            None => (Token::Mark(rest[0]), at + 1),
        },
    }
}
