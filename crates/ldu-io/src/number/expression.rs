//! The little arithmetic that people write in an entry: `-1/2`, `1//2`, `2^61-1`, `Rational(1, 2)`.

use super::element_type::ElementType;
use super::literal;
use crate::error::{ReadError, Result, ambiguous, limit, syntax};
use crate::sink::{Sink, Value};
use crate::text::{self, byte_at, is_among, name_end, skip_blanks, unqualified};
use ldu::Integer;
use ldu_core::matrix::bit_length;
use rug::ops::Pow;

/// Bounds both the recursion and the work that one entry can ask for.
const MAX_OPERANDS: usize = 16;

/// Whether `name(…)` only wraps a number, or makes a fraction of two.
pub(crate) fn is_constructor(name: &[u8]) -> bool {
    const NAMES: &str = "Rational Fraction Integer BigInt big int S ZZ QQ fmpz fmpq mpz mpq MPZ MPQ \
                         float16 float32 float64 int8 int16 int32 int64 uint8 uint16 uint32 uint64";
    is_among(NAMES, unqualified(name))
}

/// Reads the number at `at` and finds its end. `text` starts at `base` in the input.
pub(crate) fn scan(text: &[u8], at: usize, base: usize, sink: &mut Sink) -> Result<Option<(Value, usize)>> {
    if let Some(found) = literal::plain_integer(text, at, sink)? {
        return Ok(Some(found));
    }
    let mut scanner =
        Scanner { text, at, offset: base + at, sink, operands: 0, has_power: false, has_sum: false };
    match scanner.sum() {
        // Without a power, `2024-01-02` or `3-4` is more likely a date or a range.
        Ok(_) if scanner.has_sum && !scanner.has_power => Ok(None),
        Ok(value) => Ok(Some((value, scanner.at))),
        Err(Stop::NoNumber) => Ok(None),
        Err(Stop::Refused(error)) => Err(error),
    }
}

/// The numerators and denominators of two values, if there is room to multiply them.
fn terms(left: Value, right: Value, sink: &mut Sink) -> Result<[Integer; 4]> {
    let ((a, b), (c, d)) = (left.into_ratio(), right.into_ratio());
    let terms = [a, b, c, d];
    // A digit is more than three bits.
    sink.allow_digits((terms.iter().map(bit_length).sum::<u64>() / 3) as usize)?;
    Ok(terms)
}

pub(crate) fn quotient(dividend: Value, divisor: Value, offset: usize, sink: &mut Sink) -> Result<Value> {
    if divisor.is_zero() {
        return Err(syntax(offset, "this entry has a zero denominator"));
    }
    Ok(match (dividend, divisor) {
        (Value::Small(a), Value::Small(b)) => Value::Ratio(a.into(), b.into()),
        (dividend, divisor) => {
            let [a, b, c, d] = terms(dividend, divisor, sink)?;
            Value::Ratio(a * d, b * c)
        }
    })
}

enum Stop {
    NoNumber,
    Refused(ReadError),
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Stop::Refused(error)
    }
}

struct Scanner<'a, 'b> {
    text: &'a [u8],
    at: usize,
    offset: usize,
    sink: &'a mut Sink<'b>,
    operands: usize,
    has_power: bool,
    has_sum: bool,
}

impl Scanner<'_, '_> {
    fn eat(&mut self, token: &str) -> bool {
        text::eat(self.text, &mut self.at, token.as_bytes())
    }

    fn sum(&mut self) -> Result<Value, Stop> {
        let mut value = self.product()?;
        while matches!(byte_at(self.text, self.at), b'+' | b'-') {
            self.has_sum = true;
            let term = self.product()?;
            let [a, b, c, d] = terms(value, term, self.sink)?;
            value = Value::Ratio(a * &d + c * &b, b * d);
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<Value, Stop> {
        let mut value = self.signed(false)?;
        while self.eat("*") {
            let factor = self.signed(false)?;
            let [a, b, c, d] = terms(value, factor, self.sink)?;
            value = Value::Ratio(a * c, b * d);
        }
        // Only one division: `1/2/2024` is a date.
        if self.eat("//") || self.eat("/") {
            let divisor = self.signed(false)?;
            value = self.divide(value, divisor)?;
        }
        Ok(value)
    }

    fn divide(&mut self, dividend: Value, divisor: Value) -> Result<Value, Stop> {
        Ok(quotient(dividend, divisor, self.offset, self.sink)?)
    }

    fn signed(&mut self, is_exponent: bool) -> Result<Value, Stop> {
        let negative = !self.eat("+") && self.eat("-");
        let mut value = self.operand()?;
        let is_caret = self.eat("^");
        if is_caret && is_exponent {
            let cause = "MATLAB takes a chain of powers from the left, and others from the right";
            return Err(ambiguous(self.offset, cause).with_hint("add parentheses").into());
        } else if is_caret || self.eat("**") {
            self.has_power = true;
            let exponent = self.signed(true)?;
            value = self.power(value, exponent)?;
        }
        Ok(if negative { value.negated() } else { value })
    }

    fn power(&mut self, base: Value, exponent: Value) -> Result<Value, Stop> {
        let (top, bottom) = exponent.into_ratio();
        if !top.is_divisible(&bottom) {
            return Err(Stop::NoNumber);
        }
        let exponent = top.div_exact(&bottom);
        let magnitude = exponent.as_abs().to_u32().unwrap_or(u32::MAX);
        let (numerator, denominator) = base.into_ratio();
        let larger = std::cmp::max_by(&numerator, &denominator, |a, b| a.cmp_abs(b));
        let (mantissa, bits) = larger.to_f64_exp();
        let digits_each = (mantissa.abs().log2() + f64::from(bits)).max(1.0) * std::f64::consts::LOG10_2;
        self.sink.allow_power(self.offset, (digits_each * f64::from(magnitude)) as u64)?;
        let value = match (numerator.pow(magnitude), denominator.pow(magnitude)) {
            (numerator, denominator) if denominator == 1 => Value::Big(numerator),
            (numerator, denominator) => Value::Ratio(numerator, denominator),
        };
        if exponent.is_negative() { self.divide(Value::Small(1), value) } else { Ok(value) }
    }

    fn operand(&mut self) -> Result<Value, Stop> {
        self.operands += 1;
        if self.operands > MAX_OPERANDS {
            let cause = format!("this entry is nested too deeply or has more than {MAX_OPERANDS} operands");
            return Err(limit(self.offset, cause).with_hint("write its value").into());
        }
        if let Some((value, end)) = literal::scan(self.text, self.at, self.offset, self.sink)? {
            self.at = end;
            return Ok(value);
        }
        let name = &self.text[self.at..name_end(self.text, self.at)];
        self.at += name.len();
        let closer = match byte_at(self.text, self.at) {
            b'(' if name.is_empty() || is_constructor(name) => ")",
            b'[' if name == b"Rational" => "]",
            b'"' if name == b"big" => "\"",
            _ => return Err(Stop::NoNumber),
        };
        self.at += 1;
        let mut value = self.argument()?;
        let takes_two =
            matches!(unqualified(name), b"Rational" | b"Fraction" | b"QQ" | b"fmpq" | b"mpq" | b"MPQ");
        if takes_two && self.eat(",") {
            let divisor = self.argument()?;
            value = self.divide(value, divisor)?;
        }
        if let Some(cast) = ElementType::named(name, self.offset).filter(|_| !name.is_empty()) {
            let (numerator, denominator) = value.clone().into_ratio();
            cast.check(&numerator, &denominator)?;
        }
        // A spreadsheet writes -5 as (5), so parentheses count only within an expression.
        let is_bare = name.is_empty() && self.operands == 2 && !self.text[self.at..].starts_with(b")^");
        if self.eat(closer) && !is_bare { Ok(value) } else { Err(Stop::NoNumber) }
    }

    fn argument(&mut self) -> Result<Value, Stop> {
        self.at = skip_blanks(self.text, self.at);
        let value = self.sum()?;
        self.at = skip_blanks(self.text, self.at);
        Ok(value)
    }
}
