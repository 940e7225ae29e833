//! A polynomial as algebra systems read it.

use ldu::Fraction;
use std::io::{self, Write};

/// Writes text such as `x^2 - 5/2*x + 3`. The coefficients go from the constant term up, and the last is 1.
pub fn write(out: &mut impl Write, coefficients: &[Fraction]) -> io::Result<()> {
    for (power, value) in coefficients.iter().enumerate().rev().filter(|term| !term.1.numerator().is_zero()) {
        if power + 1 < coefficients.len() {
            out.write_all(if value.numerator().is_negative() { b" - " } else { b" + " })?;
        }
        let text = value.to_string();
        match (text.trim_start_matches('-'), power) {
            (magnitude, 0) => write!(out, "{magnitude}"),
            ("1", _) => write!(out, "x"),
            (magnitude, _) => write!(out, "{magnitude}*x"),
        }?;
        if power > 1 {
            write!(out, "^{power}")?;
        }
    }
    Ok(())
}
