//! Matrices of residues: Sage's `GF(7)` and `Zmod(12)`, and PARI's `Mod`.

use super::list::List;
use super::parser::{Parser, closer_of};
use crate::error::{Result, unsupported};
use crate::factoring::is_prime;
use crate::pattern::pattern;
use crate::sink::Value;
use crate::text::{byte_at, is_among, skip_blanks};
use ldu::Integer;

impl Parser<'_, '_> {
    /// Reads a modulus and the parenthesis after it.
    fn modulus(&mut self) -> Result<Integer> {
        self.skip();
        let (at, value) = (self.at, self.number()?);
        let modulus = self.sink.declare_modulus(Some(value), at)?.clone();
        self.expect(b')').map(|()| modulus)
    }

    /// After the `name` of a ring at `start`, reads its modulus. Returns whether it is a ring with one.
    pub(super) fn residue_ring(&mut self, name: &[u8], start: usize) -> Result<bool> {
        if !is_among("GF Zmod Integers IntegerModRing", name) || !self.eat(b'(') {
            return Ok(false);
        }
        let order = self.modulus().map_err(|error| error.with_hint("the ring must be one of residues"))?;
        if name == b"GF" && !is_prime(&order) {
            let cause = "this field is not known to have prime order, so its elements may not be residues";
            return Err(unsupported(start, cause).with_hint("for residues, write `Zmod`"));
        }
        Ok(true)
    }

    /// Reads `3, 7)`, the rest of an entry `Mod(3, 7)`.
    pub(super) fn residue(&mut self) -> Result<Value> {
        self.skip();
        let value = self.number()?;
        self.expect(b',')?;
        self.modulus().map(|_| value)
    }

    /// After `Mod(`, reads `A, 7)` or `1, 7) * A`.
    pub(super) fn reduced(&mut self, depth: usize) -> Result<List> {
        self.seen.excludes_r = true;
        let is_factor = self.peek().is_ascii_digit();
        if is_factor {
            self.unit()?;
            self.take::<1>(pattern!(r"^[ \t]*\*"), "`*` and a matrix")?;
            self.skip();
        }
        let list = if closer_of(self.peek()).is_some() { self.list() } else { self.call(depth + 1) }?;
        let mut shape = list.shape()?;
        if matches!(list, List::Flat(flat) if flat.is_one_part()) && self.eat(b'~') {
            (shape.rows, shape.cols) = (shape.cols, shape.rows);
        }
        if !is_factor {
            self.expect(b',')?;
            self.modulus()?;
        }
        Ok(List::Nested(shape))
    }

    /// Reads `* Mod(1, 7)`, if that follows.
    pub(super) fn times_unit(&mut self) -> Result<()> {
        let is_product = byte_at(self.text, skip_blanks(self.text, self.at)) == b'*';
        if is_product && self.take::<1>(pattern!(r"^[ \t]*\*[ \t]*Mod\("), "").is_ok() {
            self.unit()
        } else {
            Ok(())
        }
    }

    /// Reads `1, 7)`.
    fn unit(&mut self) -> Result<()> {
        let at = self.at;
        match self.residue()? {
            Value::Small(1) => Ok(()),
            _ => Err(unsupported(at, "this factor is not 1; apply it and paste the result")),
        }
    }
}
