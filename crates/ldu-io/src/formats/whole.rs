//! Proves that a text holds nothing but numbers and the syntax of a matrix.
//!
//! It lists what may occur, so a comment, a prompt or a name of any kind fails without being known here.
//! Numbers that a parser skips, such as a header of years, are caught by the warning that reports them.

use crate::text::{byte_at, contains, is_among, rest_of_line, skip_while};

/// The words and the marks of tables, SMS and the computer algebra systems.
const SYNTAX: [&str; 2] =
    ["M matrix Matrix Mat Mod SparseArray ZZ QQ GF Zmod Integers IntegerModRing", "(){}+"];
const LATEX: [&str; 2] = ["begin end left right bmatrix pmatrix array frac r c", r"\&(){}+"];

fn is_common(byte: u8) -> bool {
    // The range is `,-./` and the digits.
    matches!(byte, b','..=b'9' | b' ' | b'\n' | b'\t' | b'\r' | b';' | b'"' | b'[' | b']')
}

pub(crate) fn is_bare(text: &[u8]) -> bool {
    /// A block without a branch is checked in vector registers.
    const BLOCK: usize = 64;
    let banner = rest_of_line(text, 0).strip_prefix(b"%%MatrixMarket");
    let is_plain = |words: &&[u8]| memchr::memchr2(b'%', b'#', words).is_none();
    let text = &text[banner.filter(is_plain).map_or(0, |_| rest_of_line(text, 0).len())..];
    let [words, marks] =
        if matches!(text.trim_ascii_start(), [b'\\', b'a'..=b'z', ..]) { LATEX } else { SYNTAX };
    let mut at = 0;
    while at < text.len() {
        let block = &text[at..text.len().min(at + BLOCK)];
        if block.iter().fold(true, |all, &byte| all & is_common(byte)) {
            at += block.len();
            continue;
        }
        at = skip_while(text, at, is_common);
        let word = &text[at..skip_while(text, at, |byte| byte.is_ascii_alphabetic())];
        let is_exponent = matches!(word, b"e" | b"E") && at > 0 && matches!(text[at - 1], b'.' | b'0'..=b'9');
        at += match byte_at(text, at) {
            _ if is_exponent || is_among(words, word) => word.len(),
            b'>' if text[..at].ends_with(b"} -") => 1,
            b':' if text[..at].ends_with(b")") => 1,
            b'*' if matches!(byte_at(text, at + 1), b'M' | b'[' | b'{') => 1,
            byte if marks.as_bytes().contains(&byte) => 1,
            _ => return false,
        };
    }
    // These start comments.
    !contains(text, "//") && !contains(text, "--")
}
