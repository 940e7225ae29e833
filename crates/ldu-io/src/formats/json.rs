//! JSON: a list of rows, an object with `entries`, or an object that holds either, such as the command's own results.

use super::{brackets, whole};
use crate::error::{ReadError, Result, ambiguous, quote, syntax, unsupported};
use crate::number;
use crate::sink::{Order, Sink};
use crate::text::{byte_at, first_visible, is_object, natural, offset_in};
use ldu::RationalMatrix;
use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;

const KEYS: &str = "matrix basis numerator denominator name rows cols error id entries";
/// A number under one of these keys may scale the entries.
const SCALE_KEYS: &str = "scale scaling scalefactor scalingfactor factor multiplier divisor den denom denominators \
    commondenominator exponent";
const MODULUS_KEYS: &str = "modulus mod modulo prime characteristic";
/// These may declare a modulus in words.
const RING_KEYS: &str = "field ring basering";

/// Numbers stay text, so none is rounded.
#[derive(Default)]
struct Object<'a> {
    /// In the order of `KEYS`.
    fields: [Option<&'a str>; 10],
    /// The first of the `SCALE_KEYS` that holds a factor.
    scale_key: Option<&'a str>,
    /// The values of the `MODULUS_KEYS`.
    moduli: Vec<&'a str>,
    /// The first of the `RING_KEYS` that may hold a modulus.
    ring: Option<&'a str>,
    /// The first key that is neither one of the `KEYS` nor a modulus.
    unknown_key: Option<&'a str>,
}

impl<'a> Object<'a> {
    fn parse(text: &'a str) -> serde_json::Result<Self> {
        let mut parser = serde_json::Deserializer::from_str(text);
        parser.deserialize_map(Object::default()).and_then(|object| parser.end().map(|()| object))
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        self.fields[KEYS.split(' ').position(|known| known == key)?]
    }

    /// The object is a part of `text`.
    fn declare_modulus(&self, text: &str, sink: &mut Sink) -> Result<()> {
        if let Some(ring) = self.ring {
            let cause = format!("the ring {} is not understood", quote(ring.as_bytes()));
            return Err(unsupported(offset_in(text, ring), cause)
                .with_hint("remove it, and for residues give their `modulus`"));
        }
        self.moduli.iter().try_for_each(|&field| {
            let (at, digits) = (offset_in(text, field), field.trim_matches('"').trim().as_bytes());
            let found = number::scan(digits, 0, at, sink)?.filter(|found| found.1 == digits.len());
            sink.declare_modulus(found.map(|found| found.0), at).map(drop)
        })
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with `matrix`")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            let written = key.get().trim_matches('"').trim();
            let unescaped = written.contains('\\').then(|| serde_json::from_str::<String>(key.get()).ok());
            let key = unescaped.as_ref().and_then(Option::as_deref).map_or(written, str::trim);
            if let Some(index) = KEYS.split(' ').position(|known| known.eq_ignore_ascii_case(key)) {
                if self.fields[index].replace(value.get()).is_some() {
                    return Err(A::Error::custom(format!("`{key}` is given twice")));
                }
            } else if is_key_among(MODULUS_KEYS, key)
                && !(key == "prime" && value.get().parse::<bool>().is_ok())
            {
                let is_zero = is_key_among("characteristic", key) && value.get().trim_matches('"') == "0";
                if value.get() != "null" && !is_zero && !self.moduli.contains(&value.get()) {
                    self.moduli.push(value.get());
                }
                if self.moduli.len() > MODULUS_KEYS.split(' ').count() {
                    return Err(A::Error::custom("the modulus is given too often"));
                }
            } else {
                let (value, is_number) = (value.get(), is_other_than_one(value.get()));
                self.unknown_key.get_or_insert(written);
                if is_number && is_key_among(SCALE_KEYS, key) {
                    self.scale_key.get_or_insert(written);
                } else if is_key_among(RING_KEYS, key)
                    && value.contains(|c: char| c.is_ascii_digit())
                    && !["int", "float"].iter().any(|kind| value.contains(kind))
                {
                    self.ring.get_or_insert(value);
                }
            }
        }
        Ok(self)
    }
}

/// Case, blanks and underscores do not count.
fn is_key_among(keys: &str, key: &str) -> bool {
    let letters = || key.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase());
    keys.split(' ').any(|known| known.bytes().eq(letters()))
}

/// Whether the value is a number other than 1, a list that starts with a number, or an object with one in it.
fn is_other_than_one(value: &str) -> bool {
    if value.starts_with('{') {
        return value.split(':').skip(1).any(is_other_than_one);
    }
    let number = value.trim_start_matches(|c: char| c.is_ascii_whitespace() || "[\"-+.".contains(c));
    number.starts_with(|c: char| c.is_ascii_digit()) && !matches!(value.trim_matches('"'), "1" | "1.0")
}

/// `field` is a part of `text`.
fn unused_scale(text: &str, field: &str) -> ReadError {
    ambiguous(offset_in(text, field), format!("{} may scale the entries", quote(field.as_bytes())))
        .with_hint("apply it or remove it; a `denominator` beside `matrix` divides them")
}

/// Whether a trimmed line starts as a matrix of JSON Lines does.
pub(crate) fn opens_record(line: &[u8]) -> bool {
    is_object(line) || line.starts_with(b"[") && byte_at(line, first_visible(line, 1)) == b'['
}

/// Whether it also ends as one does.
pub(crate) fn is_record(line: &[u8]) -> bool {
    opens_record(line)
        && match line {
            [b'{', .., b'}'] => true,
            [b'[', inner @ .., b']'] => inner.trim_ascii_end().ends_with(b"]"),
            _ => false,
        }
}

/// Reads one document.
pub(crate) fn read(text: &str, sink: &mut Sink) -> Result<RationalMatrix> {
    let start = first_visible(text.as_bytes(), 0);
    match byte_at(text.as_bytes(), start) {
        b'{' => read_object(text, sink),
        b'[' => {
            let (rows, cols) = brackets::json::read_rows(text.as_bytes(), start, sink)?;
            sink.is_whole &= whole::is_bare(text.as_bytes());
            sink.finish(rows, cols, Order::Rows)
        }
        _ => {
            let found = quote(&text.as_bytes()[start..]);
            let cause = format!("expected a JSON list of rows or an object with `matrix`, but found {found}");
            Err(syntax(start, cause))
        }
    }
}

fn read_object(text: &str, sink: &mut Sink) -> Result<RationalMatrix> {
    // The JSON parser keeps a byte for each level of nesting.
    sink.budget.check(2 * memchr::memchr2_iter(b'[', b'{', text.as_bytes()).count() as u64)?;
    let object = Object::parse(text).map_err(|error| invalid(text, &error))?;
    let [matrix, basis, numerator, denominator, label, rows, cols, error, id, entries] = object.fields;
    let offset = |part| offset_in(text, part);
    if let Some(label) = label.or(id).filter(|label| *label != "null") {
        sink.budget.take(2 * label.len() as u64)?;
        sink.name = Some(serde_json::from_str(label).unwrap_or_else(|_| label.to_owned()));
    }
    let mut bodies = [matrix, basis, numerator].into_iter().flatten();
    let Some(body) = bodies.next().or(entries.map(|_| text.trim_ascii())) else {
        let cause = match error {
            Some(_) => "this object records an error and holds no matrix",
            None => "this object has no `matrix`; give the list of rows under that key",
        };
        return Err(syntax(first_visible(text.as_bytes(), 0), cause));
    };
    if let Some(second) = bodies.next() {
        return Err(syntax(offset(second), "keep only one of `matrix`, `basis` and `numerator`"));
    }
    if let Some(key) = object.scale_key {
        return Err(unused_scale(text, key));
    }
    object.declare_modulus(text, sink)?;
    let is_sparse = body.starts_with('{');
    if let Some(denominator) = denominator {
        let value = number::parse(denominator.trim_matches('"').as_bytes(), offset(denominator), sink)?;
        let (top, bottom) = value.into_ratio();
        if bottom != 1 || top.is_zero() {
            return Err(syntax(offset(denominator), "`denominator` must be a nonzero integer"));
        }
        // Each entry takes a copy of it until the row's denominators are cleared.
        let copies =
            memchr::memchr_iter(b',', body.as_bytes()).count() as u64 / if is_sparse { 3 } else { 1 };
        sink.budget.check(copies.saturating_mul(size_of_val(top.as_limbs()) as u64))?;
        sink.divide_by(top);
    } else if numerator.is_some() {
        return Err(syntax(offset(body), "`numerator` needs a `denominator` beside it"));
    }
    if !is_sparse && !body.starts_with('[') {
        let cause = format!("expected a list of rows, but found {}", quote(body.as_bytes()));
        return Err(syntax(offset(body), cause));
    }
    let mut shape = match is_sparse {
        true => read_entries(text, body, sink)?,
        false => {
            brackets::json::read_rows(&text.as_bytes()[..offset(body) + body.len()], offset(body), sink)?
        }
    };
    // In a result, `rows` and `cols` describe the input, so they only shape a list that is empty.
    let stated = [rows, cols];
    let (rows, cols) = if is_sparse { (None, None) } else { (rows, cols) };
    if let (Some(_), (0, 0), Some(rows), Some(cols)) = (matrix, shape, size(rows), size(cols)) {
        if rows != 0 && cols != 0 {
            let cause = format!("`matrix` is empty, but `rows` and `cols` declare {rows}×{cols}");
            return Err(syntax(offset(body), cause));
        }
        shape = (rows, cols);
    } else if let (Some(_), (0, 0), Some(rows), Some(cols)) = (basis, shape, size(rows), size(cols)) {
        // A kernel on either side is trivial only if its vectors have the shorter length.
        shape = (0, rows.min(cols));
    }
    let is_shape = |(field, len): (Option<&str>, usize)| field.is_none() || size(field) == Some(len);
    sink.is_whole &= object.unknown_key.or(basis).or(error).or(id).is_none()
        && (entries.is_none() || matrix.or(numerator).is_none())
        && label.is_none_or(|label| label.starts_with('"') || label == "null")
        && stated.into_iter().zip([shape.0, shape.1]).all(is_shape);
    sink.finish(shape.0, shape.1, if is_sparse { Order::Positions } else { Order::Rows })
}

/// Pushes the entries of the object `body`, a part of `text`, and returns the shape that it declares.
fn read_entries(text: &str, body: &str, sink: &mut Sink) -> Result<(usize, usize)> {
    let object = Object::parse(body).unwrap_or_default();
    let [rows, cols, Some(entries)] = ["rows", "cols", "entries"].map(|key| object.get(key)) else {
        let cause = format!(
            "expected a list of rows, or `rows`, `cols` and `entries` once each, but found {}",
            quote(body.as_bytes())
        );
        return Err(syntax(offset_in(text, body), cause));
    };
    let is_nested = body.len() < text.trim_ascii().len();
    let denominator = object.get("denominator").filter(|value| is_nested && is_other_than_one(value));
    if let Some(field) = object.scale_key.or(denominator) {
        return Err(unused_scale(text, field));
    }
    // A field such as `symmetric` or `base` would change what the entries mean.
    let mut unused = ["error", "matrix", "basis", "numerator"].into_iter();
    if let Some(field) = object.unknown_key.or_else(|| unused.find_map(|key| object.get(key))) {
        let cause = format!("{} beside `entries` may change their meaning", quote(field.as_bytes()));
        return Err(ambiguous(offset_in(text, field), cause)
            .with_hint("list every nonzero entry, counting from 0, and remove the field"));
    }
    object.declare_modulus(text, sink)?;
    sink.is_whole &= !is_nested || object.get("name").or(object.get("id")).is_none();
    let at = offset_in(text, entries);
    let shape = size(rows).zip(size(cols));
    let shape = shape.ok_or_else(|| syntax(at, "`entries` needs the counts `rows` and `cols` beside it"))?;
    brackets::json::read_entries(&text.as_bytes()[..at + entries.len()], at, shape, sink).map(|()| shape)
}

fn size(field: Option<&str>) -> Option<usize> {
    natural(field?.trim_matches('"').as_bytes())
}

fn invalid(text: &str, error: &serde_json::Error) -> ReadError {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let at = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    let (cause, remedy) = match message.rsplit_once(" at line ").map_or(&message[..], |parts| parts.0) {
        _ if error.is_eof() => ("it ends too early", "it may be cut short"),
        "trailing characters" => ("more follows the object", "for a batch, write one matrix to a line"),
        cause => (cause, "correct it"),
    };
    let found = quote(text.as_bytes().get(at..).unwrap_or_default());
    syntax(at, format!("this is not valid JSON at {found}: {cause}; {remedy}"))
}
