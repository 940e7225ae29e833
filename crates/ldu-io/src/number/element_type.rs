//! The types that a system casts entries to, as in `dtype=uint8` or `int(2.5)`.

use crate::error::{ReadError, Result, ambiguous};
use crate::factoring::decimal_places;
use crate::pattern::pattern;
use crate::text::{contains, is_among, natural, unqualified};
use ldu::Integer;
use ldu_core::matrix::bit_length;

/// Beyond `FLOATS`, a type with one of these in its name keeps an entry as it is written.
const KEEPING_PARTS: &str = "float double single half real complex numeric decimal object anything algebraic \
    rational fraction str";
const KEEPING_NAMES: &str = "g o f16 none s big qq fmpq mpq";
const FLOATS: [(&str, Float); 4] = [
    ("float16 half e f2 complex32", Float { bits: 11, max_exponent: 15 }),
    ("bfloat16", Float { bits: 8, max_exponent: 127 }),
    ("float32 single f f4 float[4] complex64 csingle c8", SINGLE),
    ("float64 double d f8 float[8] float float_ complex128 complex c16", DOUBLE),
];
const SINGLE: Float = Float { bits: 24, max_exponent: 127 };
const DOUBLE: Float = Float { bits: 53, max_exponent: 1023 };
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

/// A type that may change an entry, and where it is named.
#[derive(Clone, Copy)]
pub(crate) struct ElementType {
    pub values: Values,
    at: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Values {
    /// Perhaps within bounds.
    Integers(Option<(i128, i128)>),
    Floats(Float),
}

/// A binary format of IEEE 754, by the bits of its significand.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Float {
    bits: i64,
    max_exponent: i64,
}

impl ElementType {
    /// An unknown name counts as a type of integers, since it may round.
    pub fn named(name: &[u8], at: usize) -> Option<Self> {
        let name = if name == b"torch.float" { b"float32" } else { unqualified(name) };
        if string_width(name).is_some() {
            return None;
        }
        // NumPy's one-letter codes are unsigned in upper case.
        let is_signed_code =
            !matches!(name, [.., b'B' | b'H' | b'I' | b'L' | b'Q' | b'P'] if name.len() <= 2);
        let name = without_byte_order(name).to_ascii_lowercase();
        if let Some(&(_, float)) = FLOATS.iter().find(|known| is_among(known.0, &name)) {
            return Some(ElementType { values: Values::Floats(float), at });
        } else if is_among(KEEPING_NAMES, &name) || KEEPING_PARTS.split(' ').any(|part| contains(&name, part))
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
        Some(ElementType { values: Values::Integers(bounds), at })
    }

    pub fn check(self, numerator: &Integer, denominator: &Integer) -> Result<()> {
        let is_within = |(least, most)| {
            (least..=most).contains(&Integer::from(numerator / denominator).to_i128().unwrap_or(i128::MAX))
        };
        let fits = match self.values {
            Values::Integers(bounds) => numerator.is_divisible(denominator) && bounds.is_none_or(is_within),
            Values::Floats(float) => float.keeps(numerator, denominator),
        };
        if fits { Ok(()) } else { Err(misfit(self.at, "would round it or wrap it around")) }
    }

    /// NumPy's strings, such as `<U2`, cut an entry off at their width, so the text of `list` must fit.
    pub fn check_strings(name: &[u8], list: &[u8], at: usize) -> Result<()> {
        let Some(width @ 1..) = string_width(name) else { return Ok(()) };
        // Without quotes, Python spells `.5` and `2**70` anew, and longer.
        let fits = |entry: &[u8]| match entry.trim_ascii() {
            [b'\'' | b'"', string @ .., _] => string.len() <= width,
            bare => bare.len() <= width && pattern!(r"^(?:-?\d[\d.]*)?$").is_match(bare),
        };
        let mut entries = list.split(|byte| b"[](),".contains(byte));
        if entries.all(fits) { Ok(()) } else { Err(misfit(at, "may cut it short")) }
    }
}

fn misfit(at: usize, effect: &str) -> ReadError {
    ambiguous(at, format!("an entry does not fit this type, which {effect}"))
        .with_hint("remove the type, or write the entries that it yields")
}

fn without_byte_order(name: &[u8]) -> &[u8] {
    if let [b'<' | b'>' | b'|' | b'=', code @ ..] = name { code } else { name }
}

/// The width of one of NumPy's types of strings, where 0 sets no limit.
fn string_width(name: &[u8]) -> Option<usize> {
    match without_byte_order(name) {
        [b'U' | b'S'] => Some(0),
        [b'c'] => Some(1),
        [b'U' | b'S' | b'a', digits @ ..] => natural(digits),
        _ => None,
    }
}

impl Float {
    /// Whether the nearest float has all the digits of the entry, as it has for `0.1`.
    fn keeps(self, numerator: &Integer, denominator: &Integer) -> bool {
        /// From here on, systems print a float with an exponent, so zeros at its end are no digits.
        const EXPONENT_FORM: u64 = 10u64.pow(16);
        if numerator.is_zero() {
            return true;
        }
        let common = Integer::from(numerator.gcd_ref(denominator));
        let [top, bottom] = [numerator, denominator].map(|term| Integer::from(term / &common).abs());
        // The fraction's two terms, after it is divided by a power of 2.
        let scaled =
            |power: i64| (top.clone() << (-power).max(0) as usize, bottom.clone() << power.max(0) as usize);
        let estimate = bit_length(&top) as i64 - bit_length(&bottom) as i64;
        let (high, low) = scaled(estimate);
        let exponent = estimate - i64::from(high < low);
        if exponent > self.max_exponent {
            return false;
        }
        // Floats near the entry are the multiples of 2^spacing. The nearest is off by error/scale.
        let spacing = exponent.max(1 - self.max_exponent) + 1 - self.bits;
        let (high, low) = scaled(spacing);
        let error = high.div_rem_round(low).1.abs();
        let scale = bottom.clone() << (-spacing).max(0) as usize;
        let power_of_ten = |digits| Integer::from(Integer::u_pow_u(10, digits));
        match decimal_places(&bottom) {
            Some(0) if top < EXPONENT_FORM => error.is_zero(),
            Some(0) => error < power_of_ten(top.remove_factor(&10.into()).1),
            Some(places) => error * power_of_ten(places) < scale,
            // `1/3` is a double with no type named too, and is read as it is meant.
            None => self == DOUBLE,
        }
    }
}
