//! The types that a system casts entries to, as in `dtype=uint8` or `int(2.5)`.

use crate::error::{ReadError, Result};
use crate::text::{contains, is_among, natural, unqualified};
use ldu::Integer;

/// A type with one of these in its name keeps an entry as it is written.
const KEEPING_PARTS: &str = "float double single half real complex numeric decimal object anything algebraic \
    rational fraction str";
const KEEPING_NAMES: &str = "f d e g o f2 f4 f8 f16 c8 c16 none s big qq fmpq mpq";
/// Names that do not tell their width: the bits, and whether there is a sign.
const WIDTHS: [(&str, usize, bool); 9] = [
    ("bool bool_ bool8 b1 ? truefalse", 1, false),
    ("byte b integer[1]", 8, true),
    ("ubyte", 8, false),
    ("short h integer[2]", 16, true),
    ("ushort", 16, false),
    ("intc i integer[4]", 32, true),
    ("uintc", 32, false),
    ("uint uintp ulong ulonglong", 64, false),
    ("l q p", 64, true),
];

/// A type that holds only integers, perhaps within bounds.
#[derive(Clone, Copy)]
pub(crate) struct IntegerType {
    bounds: Option<(i128, i128)>,
    at: usize,
}

impl IntegerType {
    /// An unknown name counts as one, since it may round.
    pub fn named(name: &[u8], at: usize) -> Option<Self> {
        let name = unqualified(name);
        let is_text = matches!(name, [b'<' | b'>' | b'|', b'U' | b'S', ..]);
        // NumPy's one-letter codes are unsigned in upper case.
        let is_signed_code =
            !matches!(name, [.., b'B' | b'H' | b'I' | b'L' | b'Q' | b'P'] if name.len() <= 2);
        let name = name
            .strip_prefix(b"<")
            .or(name.strip_prefix(b">"))
            .or(name.strip_prefix(b"|"))
            .unwrap_or(name)
            .to_ascii_lowercase();
        if is_text
            || is_among(KEEPING_NAMES, &name)
            || KEEPING_PARTS.split(' ').any(|part| contains(&name, part))
        {
            return None;
        }
        let sized = [("int", 1, true), ("uint", 1, false), ("i", 8, true), ("u", 8, false)]
            .into_iter()
            .find_map(|(prefix, unit, signed)| {
                Some((natural(name.strip_prefix(prefix.as_bytes())?)?.checked_mul(unit)?, signed))
            });
        let listed = WIDTHS
            .iter()
            .find(|known| is_among(known.0, &name))
            .map(|known| (known.1, known.2 && is_signed_code));
        let bounds =
            sized.or(listed).filter(|width| (1..=64).contains(&width.0)).map(|(bits, signed)| match signed {
                true => (-1 << (bits - 1), (1 << (bits - 1)) - 1),
                false => (0, (1 << bits) - 1),
            });
        Some(IntegerType { bounds, at })
    }

    /// What both types hold.
    pub fn and(self, other: Self) -> Self {
        let both = self.bounds.zip(other.bounds).map(|(a, b)| (a.0.max(b.0), a.1.min(b.1)));
        IntegerType { bounds: both.or(self.bounds).or(other.bounds), ..other }
    }

    pub fn check(self, numerator: &Integer, denominator: &Integer) -> Result<()> {
        let is_within = |(least, most)| {
            (least..=most).contains(&Integer::from(numerator / denominator).to_i128().unwrap_or(i128::MAX))
        };
        if numerator.is_divisible(denominator) && self.bounds.is_none_or(is_within) {
            return Ok(());
        }
        let cause = "an entry does not fit this type, which would round it or wrap it around";
        Err(ReadError::ambiguous(self.at, cause)
            .with_hint("remove the type, or write the entries that it yields"))
    }
}
